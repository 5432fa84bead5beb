"""A sheet of prices or speeds by the clock: one window to a row, and no dates."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import pairwise

from tousched._model.errors import InputError
from tousched._model.limits import MAX_WINDOWS
from tousched._read.patterns import notation
from tousched._read.patterns.weekly import DAY, WEEK, YEAR, Window
from tousched._tables.cells import Cell, is_blank, key, split_heading
from tousched._tables.table import Table

_HEADINGS = {
    "hours": "hours hour time times window timewindow timeofday timeslot uhrzeit zeit 时段 时间",
    "begin": "from start begin starttime fromtime timefrom starthour von beginn 开始 开始时间",
    "end": "to end until till endtime totime timeto endhour bis ende 结束 结束时间",
    "days": "days day weekday weekdays dayofweek daysofweek daytype 星期",
    "months": "months month season 月份",
}
_ROLES = {name: role for role, names in _HEADINGS.items() for name in names.split()}


def role_of(heading: str) -> str | None:
    return _ROLES.get(key(split_heading(heading)[0]))


@dataclass(frozen=True)
class PatternColumns:
    """Where a sheet gives each part of its windows."""

    hours: int | None = None
    begin: int | None = None
    end: int | None = None
    days: int | None = None
    months: int | None = None

    @classmethod
    def find(cls, table: Table) -> PatternColumns | None:
        roles = {role: k for k, heading in enumerate(table.header) if (role := role_of(heading))}
        return cls(**roles) if "hours" in roles or "begin" in roles else None

    @property
    def indices(self) -> set[int]:
        return {
            k for k in (self.hours, self.begin, self.end, self.days, self.months) if k is not None
        }

    def windows(self, table: Table, values: Sequence[float | None]) -> list[Window[float | None]]:
        if len(table.rows) > MAX_WINDOWS:
            raise InputError(f"{table.name} has more windows than the limit of {MAX_WINDOWS:,}")
        days = _chosen(table, self.days, notation.days, WEEK)
        months = _chosen(table, self.months, notation.months, YEAR)
        spans = self._spans(table, list(zip(days, months, strict=True)))
        table.raise_problems()
        return [
            Window(begin, end, value, on_days, in_months)
            for row_spans, value, on_days, in_months in zip(
                spans, values, days, months, strict=True
            )
            for begin, end in row_spans
        ]

    def _spans(self, table: Table, groups: Sequence[object]) -> list[list[tuple[float, float]]]:
        first = self.begin if self.begin is not None else self.hours
        assert first is not None
        if self.end is None and any("-" in str(c) or _is_span(c) for c in table.column(first)):
            return [spans or [] for spans in table.parse(first, notation.hours)]
        # Both columns are tried alone first, so that a bad cell is reported in its own column.
        for index in {first, first if self.end is None else self.end}:
            table.parse(index, lambda cell: notation.between(cell, cell))
        table.raise_problems()
        if self.end is not None:
            pairs = zip(table.column(first), table.column(self.end), strict=True)
            return [[notation.between(opens, closes)] for opens, closes in pairs]
        return _until_the_next(table, first, groups)


def _is_span(cell: Cell) -> bool:
    try:
        return bool(notation.hours(cell))
    except InputError:
        return False


def _chosen(
    table: Table, index: int | None, read: Callable[[Cell], frozenset[int]], every: frozenset[int]
) -> list[frozenset[int]]:
    if index is None:
        return [every] * len(table.rows)
    return [c or every for c in table.parse(index, lambda c: None if is_blank(c) else read(c))]


def _until_the_next(
    table: Table, index: int, groups: Sequence[object]
) -> list[list[tuple[float, float]]]:
    """With no ends, a row holds until the next one for the same days, round the clock."""
    cells = table.column(index)
    begins = [notation.between(cell, cell)[0] for cell in cells]
    if {key(cell) for cell in cells} == {str(hour) for hour in range(1, 25)}:
        begins = [(begin - 60) % DAY for begin in begins]  # Hour 1 is the first of the day.
    members: dict[object, list[int]] = {}
    for row in sorted(range(len(begins)), key=begins.__getitem__):
        members.setdefault(groups[row], []).append(row)
    spans: list[list[tuple[float, float]]] = [[] for _ in begins]
    for rows in members.values():
        for row, following in pairwise(rows):
            if begins[row] == begins[following]:
                table.report(following, index, f"the time repeats {table.place(row)}")
            spans[row].append((begins[row], begins[following]))
        spans[rows[-1]] += [(0.0, begins[rows[0]]), (begins[rows[-1]], DAY)]
    return spans
