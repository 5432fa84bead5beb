"""Set-up tables: from a file of their own, or from the set-up times in an order sheet."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any, TypeAlias

from tousched._model.errors import InputError
from tousched._model.fields import minutes
from tousched._model.headings import DURATION, MACHINES
from tousched._model.jobs import Job
from tousched._model.listing import some
from tousched._model.machines import Machine, setup_table
from tousched._read.names import distinct, matched, warn_of_strangers
from tousched._read.orders import headings, looks
from tousched._read.orders.cells import LOG, Sheet
from tousched._read.orders.field import Field
from tousched._read.orders.sheet import Orders
from tousched._read.orders.wishes import Wishes, by_field
from tousched._read.pairs import ENDS, PairTable
from tousched._tables import numbers, units
from tousched._tables.cells import folded
from tousched._tables.table import Hints, Source

Setups: TypeAlias = Mapping[str, Mapping[str, float]]
_Table: TypeAlias = Mapping[str, Mapping[str, Any]]


def _owners(sheet: Sheet, name: str) -> list[list[str] | None]:
    known = sheet.wishes.names[name]
    if sheet.columns[name].tentative and not looks.names_any(sheet.of(name), known):
        raise InputError("it names no machine of the plant, so its rows hold for all")
    return sheet.each(name, lambda cell: None if _is_wild(cell) else looks.names_in(cell))


def _is_wild(name: object) -> bool:
    return folded(name) in ("*", "any", "all")


FIELDS = {
    **ENDS,
    "time": Field((
        *headings.FIELDS["setup"].further, *DURATION.ranks, "zeit minuten stunden 分钟 小时 h",
        "cleaning|clean|cip|change|transition|switch|switching|co+time|duration reinigungszeit",
    ), measure=units.TIME),
    "machines": Field(
        (*MACHINES.ranks, *MACHINES.further),
        ("line|press|cell+|id|name|no linie machine|resource+group|type",), read=_owners,
    ),
}  # fmt: skip
_EVERY_MACHINE = ""
_UNLISTED = "setup_minutes gives a time for what is not listed"


def setups_in(
    source: Source,
    hints: Hints,
    machines: Sequence[str],
    unit: object = None,
    columns: object = None,
) -> dict[str, Setups]:
    """By machine. Rows that name no machine hold for all, and those machines share one table."""
    named, flags = by_field(columns, "setups columns", FIELDS), ("--setup-column ", "")
    wishes = Wishes(FIELDS, named, {}, names={"machines": machines}, flags=flags)
    found = PairTable.read(source, hints, wishes, "time")
    sheet, table, is_list = found.sheet, found.sheet.table, "to" in found.sheet.columns
    if not found.has_names:
        raise InputError(f"{table.name} needs the families along its top and down its side")
    found.settle_unit(unit, units.TIME)
    if is_list:
        sheet.look_for("machines")
    owners = [names or [_EVERY_MACHINE] for names in sheet["machines"]]
    spelled = matched((name for names in owners for name in names), machines, table.name)
    own: dict[str, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for column in found.pairs(lambda cell, mark: units.duration(cell, found.unit or "min", mark)):
        for row, (before, after, time) in enumerate(zip(*column, strict=True)):
            if time is None and is_list and before != after:
                sheet.report(row, "time", "it is empty; write 0 if there is no set-up")
            for owner in owners[row] if time is not None else ():
                if own[spelled(owner)][before].setdefault(after, time or 0.0) != time:
                    table.report(row, None, f"another time from {before!r} to {after!r} is given")
    table.raise_problems()
    name = units.TIME.name_of(found.unit or "min")
    found.describe(f"set-up times in {name} between {len(found.names):,} families", "time")
    if strangers := [repr(name) for name in own if name and name not in machines]:
        warnings.warn(f"{table.name}: the instance has no machine {some(strangers)}", stacklevel=2)
    cells = (cell for k in found.figures for cell in table.column(k))
    if not found.unit and any(map(numbers.is_bare_number, cells)):
        advice = "so it is read in minutes; see unit (--setup-unit)"
        warnings.warn(f"{table.name} gives no unit, {advice}", stacklevel=2)
    for name in filter(_is_wild, found.names):
        warnings.warn(f"{table.name}: {name!r} is read as one family; {_UNLISTED}", stacklevel=2)
    shared = setup_table(own[_EVERY_MACHINE], table.name)
    return {name: _overlaid(shared, own.get(name, {})) for name in machines}


def _overlaid(below: Setups, above: Setups) -> Setups:
    if not (below and above):
        return setup_table(below or above, "setups")
    rows = {name: {**below.get(name, {}), **above.get(name, {})} for name in {**below, **above}}
    return setup_table(rows, "setups")


def with_sheet_setups(machines: Sequence[Machine], orders: Orders) -> list[Machine]:
    """A job's set-up time is that of changing to its family. A machine's own table outranks it."""
    if not orders.setups:
        return list(machines)
    times = _times_by_machine(machines, orders)
    families = [job.family for job in orders.jobs] + [each.initial_family for each in machines]
    known = list(dict.fromkeys(filter(None, families)))
    tables: dict[object, Setups] = {}
    equipped = []
    for machine in machines:
        to_family = times[machine.id]
        if (alike := (id(machine.setups), *to_family.items())) not in tables:
            rows = {a: {b: time for b, time in to_family.items() if b != a} for a in known}
            own = {a: {b: minutes(t) for b, t in row.items()} for a, row in machine.setups.items()}
            tables[alike] = _overlaid({a: row for a, row in rows.items() if row}, own)
        equipped.append(replace(machine, setups=tables[alike]))
    LOG.info("%s: a set-up time applies where a machine changes to that family", orders.source)
    return equipped


def _times_by_machine(machines: Sequence[Machine], orders: Orders) -> dict[str, dict[str, float]]:
    """A family's time, or where its jobs differ, the longest of those that a machine can run."""
    stated: dict[str, set[tuple[float, tuple[str, ...]]]] = defaultdict(set)
    for family, time, on in orders.setups:
        stated[family].add((time, tuple(on or ())))
    times: dict[str, dict[str, float]] = {machine.id: {} for machine in machines}
    uneven: dict[str, None] = {}
    for family, entries in stated.items():
        of_all = {time for time, _ in entries}
        for machine, of_machine in times.items():
            here = len(of_all) > 1 and {t for t, on in entries if not on or machine in on}
            of_machine[family] = max(here or of_all)
            if here and len(here) > 1:
                uneven[repr(family)] = None
    if uneven:
        differ = f"the set-up times of {some([*uneven])} differ from row to row"
        warnings.warn(f"{orders.source}: {differ}, so the longest is taken", stacklevel=2)
    return times


def families_in(machines: Sequence[Machine]) -> list[str]:
    """Those that the machines' tables name."""
    tables = {id(t): t for machine in machines for t in (machine.setups, machine.setup_costs)}
    return list({name: 0 for table in tables.values() for name in _names_in(table)})


def _names_in(table: _Table) -> list[str]:
    return list({name: 0 for before, row in table.items() for name in (before, *row)})


def _respelled(table: _Table, spelled: Callable[[str], str]) -> _Table:
    names = _names_in(table)
    if names == [*map(spelled, names)] or names != distinct(names):
        return table
    return {spelled(a): {spelled(b): row[b] for b in row} for a, row in table.items()}


def with_families(machines: Sequence[Machine], spelled: Callable[[str], str]) -> list[Machine]:
    """Each family in one spelling, but for a table that itself tells two spellings apart."""
    tables, changed = dict[int, Mapping[str, Mapping[str, Any]]](), []
    for machine in machines:
        if (alike := id(table := machine.setups)) not in tables:
            tables[alike] = setup_table(_respelled(table, spelled), "setups") if table else table
        first = machine.initial_family and spelled(machine.initial_family)
        fees = _respelled(machine.setup_costs, spelled)
        changed.append(
            replace(machine, setups=tables[alike], setup_costs=fees, initial_family=first)
        )
    return changed


def warn_of_gaps(jobs: Sequence[Job], machines: Sequence[Machine], *, from_file: bool) -> None:
    """A family that is misspelled, or half a table, would need no set-up at all."""
    listed = set(families_in(machines))
    families = [job.family for job in jobs] + [each.initial_family for each in machines]
    used = dict.fromkeys(filter(None, families))
    advice = f"need no set-up; {_UNLISTED}"
    if not from_file or any(machine.setup_minutes for machine in machines):
        warn_of_strangers(used, sorted(listed), "the plant", "the set-up table's families")
    elif jobs and not any(job.family for job in jobs):
        warnings.warn("there is a set-up table, but no job has a family", stacklevel=2)
    elif missing := [repr(family) for family in used if family not in listed]:
        warnings.warn(f"the set-up table lacks {some(missing)}, which thus {advice}", stacklevel=2)
    elif one_way := {
        f"from {b!r} to {a!r}": None
        for table in {id(machine.setups): machine.setups for machine in machines}.values()
        for a in filter(used.__contains__, table)
        for b, time in table[a].items()
        if time and b in used and a not in table.get(b, ())
    }:
        changes = f"{some([*one_way])}, though it has one the other way"
        warnings.warn(f"the set-up table has no time {changes}; these {advice}", stacklevel=2)
