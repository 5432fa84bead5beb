"""A figure for each pair of names, from a matrix or from rows of from, to and the figure."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import chain
from typing import NamedTuple

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._read.names import distinct, speller
from tousched._read.orders.field import Field, name_in
from tousched._tables import numbers, units
from tousched._tables.cells import (
    Cell,
    CellError,
    folded,
    is_blank,
    key,
    split_heading,
    text,
    words,
)
from tousched._tables.loading import read_table
from tousched._tables.table import Hints, Row, Source, Table

_WHAT = (
    "|id|name|no|nr|index|code|family|familie|product|produkt|tool|werkzeug|colour|color|farbe"
    "|customer|kunde|location|ort|stop"
)
_FROM = Field((
    f"from|origin|source|start|before|previous|von|quelle|vorher+{_WHAT} inputid vorgänger "
    "family+from|before 从 起点 出发地 前 前产品 前序 换型前",
))  # fmt: skip
_TO = Field((
    f"to|destination|dest|target|end|after|next|nach|zu|ziel|nachher+{_WHAT} nachfolger "
    "family+to|after 到 至 终点 目的地 后 后产品 后序 换型后",
))  # fmt: skip
_FROM_DOWN = re.compile(r"^(to|nach|到) ?[\\/] ?(from|von|从)")
_IN_ROWS = 100_000


class Pairs(NamedTuple):
    """One column's figures, each with its two names. A blank is None."""

    origins: Sequence[str]
    targets: Sequence[str]
    figures: Sequence[float | None]


@dataclass(frozen=True)
class PairTable:
    """``figures`` are the columns that hold them: one, or all of a matrix but its labels."""

    table: Table
    origins: int | None
    targets: int | None
    figures: Sequence[int]
    # The unit that the file gives, if any.
    unit: str

    @classmethod
    def read(cls, source: Source, hints: Hints, figure: Field, noun: str) -> PairTable:
        assert figure.measure is not None
        table = read_table(source, _find_header, hints)
        table.raise_problems()
        if not table.rows:
            raise InputError(f"{table.name} has no rows under its header")
        if ends := _ends_in(table.header):
            index, unit = _figure_column(table, ends, figure, noun)
            return cls(table, *ends, [index], unit)
        unit = _unit_in(table.header[0], figure.measure) or _unit_in(table.title, figure.measure)
        if not any(table.header):
            return cls(table, None, None, range(len(table.header)), unit)
        side = set(map(folded, table.column(0)))
        shared = {
            k for k, heading in enumerate(table.header) if k and heading and folded(heading) in side
        }
        if not shared:
            raise InputError(
                f"{table.name} needs the columns From, To and {noun.capitalize()}, or a matrix "
                f"with names along its top and down its side; its headings are {table.headings()}"
            )
        # A name may be along the top only, but a column of remarks holds no figures.
        others = (k for k, heading in enumerate(table.header) if k and heading and k not in shared)
        named = shared.union(k for k in others if any(map(_is_figure, table.column(k))))
        return cls(table, 0, None, sorted(named), unit)

    @property
    def layout(self) -> str:
        header = self.table.header
        if self.origins is None or self.targets is None:
            sides = "column to each row" if self._is_turned else "row to each column"
            return f"a matrix, from each {sides}"
        origin, target, figure = (header[k] for k in (self.origins, self.targets, *self.figures))
        return f"{figure!r} from {origin!r} to {target!r}"

    @property
    def _is_turned(self) -> bool:
        return bool(_FROM_DOWN.match(folded(self.table.header[0])))

    @cached_property
    def names(self) -> Mapping[Cell, str]:
        """For each label, its name in one spelling, whatever its letter case."""
        table = self.table
        if self.origins is None:
            return {}
        labels: dict[Cell, str] = {}
        for k in (self.origins,) if self.targets is None else (self.origins, self.targets):
            labels |= {cell: text(cell) for cell in dict.fromkeys(table.column(k))}
            if "" in labels.values():
                table.parse(k, _name)
                table.raise_problems()
        if self.targets is None:
            labels |= {table.header[k]: table.header[k] for k in self.figures}
        spelled = speller(distinct(labels.values()))
        return {cell: spelled(name) for cell, name in labels.items()}

    def pairs(
        self, read: Callable[[Cell, str | None], float], labels: Sequence[str] = ()
    ) -> Iterator[Pairs]:
        """``labels`` are for a matrix that has none of its own."""
        table, figure_of, name_of = self.table, self._reader(read), self.names.__getitem__
        origins = labels if self.origins is None else [*map(name_of, table.column(self.origins))]
        for k in self.figures:
            try:
                figures = list(map(figure_of, table.column(k)))
            except InputError:  # Once more, to say where.
                figures = table.parse(k, figure_of)
                table.raise_problems()
            if self.targets is not None:
                yield Pairs(origins, [*map(name_of, table.column(self.targets))], figures)
            else:
                tops = [labels[k] if labels else name_of(table.header[k])] * len(figures)
                yield (
                    Pairs(tops, origins, figures)
                    if self._is_turned
                    else Pairs(origins, tops, figures)
                )

    def _reader(self, read: Callable[[Cell, str | None], float]) -> Callable[[Cell], float | None]:
        table = self.table
        if len(self.figures) == 1:
            decimal = table.decimal(self.figures[0])
        else:
            cells = set(chain.from_iterable(row[self.figures[0] :] for row in table.rows))
            decimal = numbers.decimal_mark(cells) or table.hints.decimal
            if not decimal and table.delimiter == "," and not any("," in text(c) for c in cells):
                decimal = "."

        @cache
        def figure_of(cell: Cell) -> float | None:
            return None if _is_unset(cell) else check.non_negative(read(cell, decimal), "it")

        return figure_of


def _name(cell: Cell) -> str:
    if not text(cell):
        raise CellError("the name is empty")
    return text(cell)


def _ends_in(row: Row) -> tuple[int, int] | None:
    """Where the headings of "from" and "to" stand."""
    headings = [text(cell) for cell in row[:30]]
    origin = next((k for k, h in enumerate(headings) if h and _FROM.match(h)), None)
    target = next((k for k, h in enumerate(headings) if h and _TO.match(h)), None)
    return None if origin is None or target is None else (origin, target)


def _find_header(rows: Sequence[Row]) -> tuple[int, int]:
    """The row that names the columns, or else the one whose names recur down the side."""
    for k, row in enumerate(rows):
        if _ends_in(row):
            return _IN_ROWS, k
    wide = [k for k, row in enumerate(rows) if any(map(text, row[1:]))]
    if not wide:
        return 0, -1
    if all(map(numbers.is_number, filter(text, rows[wide[0]]))) and text(rows[wide[0]][0]):
        return len(rows[wide[0]]), -1
    side = [folded(row[0]) if row else "" for row in rows]
    shared = {
        k: len((set(map(folded, rows[k][1:])) - {""}) & set(side[k + 1 :])) for k in wide[:10]
    }
    best = max(shared, key=shared.__getitem__)
    return 1 + shared[best], best


def _is_unset(cell: Cell) -> bool:
    return is_blank(cell) or folded(cell) == "x"


def _is_figure(cell: Cell) -> bool:
    try:
        return numbers.is_number(cell) or units.duration(cell) >= 0
    except InputError:
        return False


def _figure_column(table: Table, ends: Sequence[int], figure: Field, noun: str) -> tuple[int, str]:
    matches = {
        k: match
        for k, heading in enumerate(table.header[:200])
        if heading and k not in ends and (match := figure.match(heading))
    }
    if not matches:
        raise InputError(
            f"{table.name} has no column headed {noun.capitalize()!r}; it has {table.headings()}"
        )
    best = min(matches, key=lambda k: (not matches[k].unit, matches[k].rank))
    return best, matches[best].unit


def _unit_in(label: str, measure: units.Measure) -> str:
    """The unit in a matrix's corner or title. One letter counts only alone or in brackets."""
    bracketed = split_heading(label)[1].removeprefix("in ")
    named = [bracketed, name_in(label), *(word for word in words(label) if len(word) > 1)]
    return next((unit for unit in named if key(unit) in measure.factors), "")


def chosen_unit(table: Table, stated: str, given: object, measure: units.Measure) -> str:
    """The file's unit or the user's, which must agree; empty if there is neither."""
    if given is None:
        if stated:
            try:
                measure.factor(stated)
            except InputError as error:
                raise InputError(f"{table.name}: {error}") from None
        return stated
    unit = check.identifier(given, "unit")
    if measure.factor(unit) != measure.factors.get(key(stated), measure.factor(unit)):
        raise InputError(f"{table.name} is in {stated}, but unit is {unit}")
    return unit
