"""Which column of a sheet holds which field, and in what unit."""

from __future__ import annotations

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from tousched._model.errors import InputError
from tousched._model.fields import suggestion
from tousched._read.orders import looks
from tousched._read.orders.field import Field, Match, name_in
from tousched._read.orders.unit_columns import unit_column
from tousched._read.orders.wishes import Kept, Wishes, headed
from tousched._tables.cells import is_error, key, text
from tousched._tables.grid import Row
from tousched._tables.loading import best_row
from tousched._tables.table import HeaderFinder, Table
from tousched._tables.units import ENERGY, respelled

_DAY = re.compile("(?:date|datum|termin|日期)$")
_TIME_OF_DAY = ("time", "uhrzeit", "zeit", "时间")
_FIRST_RANK_OF_NAMES = 3  # From here on, an id's heading may be that of a product.
_COMPLETE = 1000
_REQUIRED = ("id", "duration", "power")


@dataclass(frozen=True)
class Column:
    """``unit`` is empty where none is given. Other columns may add a unit or a time of day."""

    index: int
    unit: str = ""
    time_of_day: int | None = None
    unit_column: int | None = None
    tentative: bool = False


def indices_of(columns: Mapping[str, Column]) -> set[int]:
    parts = ((c.index, c.time_of_day, c.unit_column) for c in columns.values())
    return {k for part in parts for k in part if k is not None}


def header_finder(wishes: Wishes) -> HeaderFinder:
    """A row with every required field wins. Among such rows, tentative headings do not count."""
    role_of, fields = wishes.role_of, wishes.fields
    named = {key(heading): role_of(name) for name, heading in wishes.headings.items() if heading}

    @cache
    def roles_of(heading: str) -> dict[str, bool]:
        usual = ((name, field.match(heading)) for name, field in fields.items() if not field.extra)
        found = {role_of(name): match.tentative for name, match in usual if match}
        return found | ({named[key(heading)]: False} if key(heading) in named else {})

    def score(row: Row) -> int:
        known = [roles for cell in row[:200] if cell and (roles := roles_of(text(cell)))]
        if not set(_REQUIRED) <= set().union(*known):
            return len(known)
        return _COMPLETE + sum(not all(roles.values()) for roles in known)

    return best_row(score)


def find_columns(table: Table, wishes: Wishes) -> dict[str, Column]:
    """An order sheet's, by field. Of fields that stand in for each other, there is at most one."""
    found, fields = named_columns(table, wishes), wishes.fields
    taken = {column.index for column in found.values()}
    for role in dict.fromkeys(wishes.role_of(name) for name in fields if not fields[name].extra):
        if wishes.leaves_open(role) and role not in ("quantity", "pieces"):
            found |= _best_for(role, table, taken, wishes)
    _require(table, found, wishes)
    if not _counts_pieces(table, found, wishes):
        found |= _best_for("quantity", table, taken, wishes)
    elif "quantity" in found and "pieces" not in found:
        found["pieces"] = found.pop("quantity")
    if "quantity" not in found and any(fields[name].whole for name in found):
        found = _best_for("pieces", table, taken, wishes) | found
        if "pieces" not in found and "time_per_piece" in found:
            raise no_column(table, ["pieces"], wishes, ", though it gives a time per piece")
    used = {column.index for column in found.values()}
    return dict(with_unit(table, n, found[n], wishes, used) for n in fields if n in found)


def _best_for(role: str, table: Table, taken: set[int], wishes: Wishes) -> dict[str, Column]:
    """A field's own column wins over those that stand in for it, unless it is only tentative."""
    names = [n for n in wishes.fields if wishes.role_of(n) == role and n not in wishes.headings]
    best = []
    for name in names:
        found = matches(table, wishes.fields[name], taken).items()
        if fit := {k: m for k, m in found if not m.tentative or _suits(table, name, k, m, wishes)}:
            best.append((name, fit))
    best.sort(key=lambda each: all(match.tentative for match in each[1].values()))
    return {name: _best_of(table, name, fit, wishes) for name, fit in best[:1]}


def _counts_pieces(table: Table, found: Mapping[str, Column], wishes: Wishes) -> bool:
    """Whether the sheet or the user shows that a quantity is not a number of jobs."""
    named = [name for name, heading in wishes.headings.items() if heading]
    if "time_per_piece" in found or any(n == "pieces" or wishes.fields[n].whole for n in named):
        return True
    is_total = found["duration"].tentative and "quantity" not in named
    return is_total and any(map(wishes.fields["time_per_piece"].match, table.header))


def _require(table: Table, found: Mapping[str, Column], wishes: Wishes) -> None:
    is_weighed = wishes.delivery or wishes.weighs_steps
    weight = ["weight"] if is_weighed and wishes.leaves_open("weight") else []
    filled = {*map(wishes.role_of, found), *(name.partition("_")[0] for name in wishes.defaults)}
    if missing := [role for role in (*_REQUIRED, *weight) if role not in filled]:
        raise no_column(table, missing, wishes)


def no_column(table: Table, missing: Sequence[str], wishes: Wishes, more: str = "") -> InputError:
    settings = (f"{n}=HEADING" for n in wishes.fields if missing[0] in (n, wishes.role_of(n)))
    return InputError(
        f"{table.name} has no column for {' or '.join(missing)}{more}; its headings are "
        f"{table.headings()}. Name one with {wishes.option('columns', ', or '.join(settings))}"
    )


def named_columns(table: Table, wishes: Wishes) -> dict[str, Column]:
    found, role_of = dict[str, Column](), wishes.role_of
    for name, heading in wishes.headings.items():
        if not heading or wishes.has_no_use_for(role_of(name)):
            continue
        if rivals := [other for other in found if role_of(other) == role_of(name)]:
            raise InputError(f"columns: give {rivals[0]} or {name}, not both")
        if not (fits := headed(table, heading)):
            hint = suggestion(heading, table.header)
            raise InputError(f"{table.name} has no column {heading!r}; {hint}")
        if len(fits) > 1:
            raise InputError(f"{table.name} has several columns named {heading!r}; rename one")
        found[name] = Column(fits[0], wishes.fields[name].unit_in(table.header[fits[0]]))
    return found


def recognised(table: Table, name: str, taken: set[int], wishes: Wishes) -> Column | None:
    """The first of the best headings, where the user has said nothing of this field."""
    found = matches(table, wishes.fields[name], taken) if name not in wishes.headings else {}
    filled = [k for k in found if any(map(text, table.column(k)))]
    if (k := min(filled, key=lambda k: found[k].rank, default=None)) is None:
        return None
    column = Column(k, found[k].unit, tentative=found[k].tentative)
    return with_unit(table, name, column, wishes, taken)[1]


def matches(table: Table, field: Field, taken: Collection[int]) -> dict[int, Match]:
    free = ((k, heading) for k, heading in enumerate(table.header) if heading and k not in taken)
    return {k: match for k, heading in free if (match := field.match(heading))}


def _best_of(table: Table, name: str, matches: Mapping[int, Match], wishes: Wishes) -> Column:
    top = min(match.rank for match in matches.values())
    if name == "id" and top >= _FIRST_RANK_OF_NAMES:
        names = table.column(min(matches, key=lambda k: matches[k].rank))
        if len(set(map(text, names))) < len(names):
            top = min((match.rank for match in matches.values() if match.tentative), default=top)
    best = [k for k, match in matches.items() if match.rank == top]
    clocks = {k: _time_of_day(table, k, best) for k in best if wishes.fields[name].holds_dates}
    first, *others = (k for k in best if k not in clocks.values())
    if any(
        matches[k].unit != matches[first].unit or table.column(k) != table.column(first)
        for k in others
    ):
        raise InputError(
            f"{table.name} has several columns for {name}: "
            f"{', '.join(repr(table.header[k]) for k in (first, *others))}. "
            f"Choose one with columns (--column {name}=HEADING)"
        )
    return Column(first, matches[first].unit, clocks.get(first), tentative=matches[first].tentative)


def _suits(table: Table, name: str, index: int, match: Match, wishes: Wishes) -> bool:
    cells, field = looks.sample(table, index), wishes.fields[name]
    if name in wishes.names:
        return looks.names_any(table.column(index), wishes.names[name])
    if any(map(is_error, cells)):
        return True  # A formula that failed is reported, and must not hide its column.
    if field.holds_dates and not looks.is_time_unit(match.unit):
        return any(looks.is_date(cell) or looks.is_serial(cell) for cell in cells)
    if field.measure and not field.holds_dates and cells:
        return not all(map(looks.is_date, cells))
    return bool(cells) or not table.rows


def _time_of_day(table: Table, index: int, rivals: Collection[int]) -> int | None:
    """The column that completes one of dates, as "Due time" does "Due date"."""
    stem, is_day = _DAY.subn("", name_in(table.header[index]))
    names = [stem + word for word in _TIME_OF_DAY] if is_day else []
    for k, heading in enumerate(table.header):
        if name_in(heading) in names:
            cells = looks.sample(table, k)
            is_dateless = k in rivals and not any(map(looks.is_date, cells))
            if is_dateless or any(map(looks.is_clock, cells)):
                return k
    return None


def with_unit(
    table: Table, name: str, column: Column, wishes: Wishes, used: set[int]
) -> tuple[str, Column]:
    """The column with the user's unit and its unit column. A power in kWh becomes an energy."""
    given = wishes.units.get(name, wishes.units.get(wishes.role_of(name)))
    if name == "priority" or wishes.fields[name].is_rate:
        return name, replace(column, unit=given or column.unit * (name != "priority"))
    if wishes.fields[name].measure is None:
        if given is not None:
            raise InputError(f"units: {name} takes no unit")
        return name, column
    if wishes.fields[name].holds_dates and column.time_of_day is None:
        column = replace(column, time_of_day=_time_of_day(table, column.index, ()))
    if wishes.fields[name].closing and given in ("date", "time"):
        return name, replace(column, unit=given)
    if name == "power" and (
        key(column.unit or given) in ENERGY.factors
        or (not column.unit and looks.has_energy_units(table, column.index + 1))
    ):
        name = "energy"
    measure = wishes.fields[name].measure
    assert measure is not None
    own = measure.factors.get(key(column.unit))
    beside = unit_column(table, name, column.index, used, wishes, has_unit=own is not None)
    if given is not None and not (isinstance(given, Kept) and own is not None):
        given = respelled(given)
        if own is not None and measure.factors.get(key(given)) != own:
            raise InputError(
                f"{table.name}: units gives {name} in {given}, "
                f"but its heading is {table.header[column.index]!r}"
            )
        measure.factor(given)
        column = replace(column, unit=given)
    return name, replace(column, unit_column=beside)
