"""A sheet of prices or speeds by the clock: one window to a row, and no dates."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import astuple, dataclass
from itertools import combinations, pairwise

from tousched._model.errors import InputError
from tousched._model.limits import MAX_WINDOWS
from tousched._read.patterns import bands, notation
from tousched._read.patterns.weekly import DAY, WEEK, YEAR, Window
from tousched._tables import dates
from tousched._tables.cells import Cell, is_blank, key, split_heading, text
from tousched._tables.table import Table

_HEADINGS = {
    "hours": "hours hour hourending hourbeginning time times window timewindow timeofday timeslot"
    " uhrzeit zeit 时段 时间",
    "begin": "from start begin starttime fromtime timefrom starthour von beginn 开始 开始时间",
    "end": "to end until till endtime totime timeto endhour bis ende 结束 结束时间",
    "days": "days day weekday weekdays dayofweek daysofweek daytype 星期",
    "months": "months month season 月份 执行月份 适用月份 季节",
}
_ROLES = {name: role for role, names in _HEADINGS.items() for name in names.split()}
_DATE_HEADING = re.compile("(delivery|trading)?(date|datum|fecha|data|日期)")
_MOST_WINDOWS_COMPARED = 300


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
        if "begin" not in roles:
            for k in range(len(table.header)):
                top = table.column(k, 10)
                if 2 * sum(map(bands.names_hours, top)) >= len(top) and roles.get("months") != k:
                    roles["hours"] = k
        _require_no_dates(table)
        return cls(**roles) if "hours" in roles or "begin" in roles else None

    @property
    def indices(self) -> set[int]:
        return set(astuple(self)) - {None}

    def windows(
        self, table: Table, values: Sequence[float | None], marks_ends: bool | None = None
    ) -> list[Window[float | None]]:
        """``marks_ends`` says whether a row's only time is its end."""
        if len(table.rows) > MAX_WINDOWS:
            raise InputError(f"{table.name} has more windows than the limit of {MAX_WINDOWS:,}")
        days = _chosen(table, self.days, notation.days, WEEK)
        months = _chosen(table, self.months, bands.months, YEAR)
        spans = self._spans(table, list(zip(days, months, strict=True)), marks_ends)
        table.raise_problems()
        if self.hours is not None:
            named = map(bands.months_beside, table.column(self.hours))
            months = [in_months & too for in_months, too in zip(months, named, strict=True)]
        layers = [bands.layer("".join(map(text, row))) for row in table.rows]
        by_row = {
            row: [Window(*span, values[row], days[row], months[row]) for span in spans[row]]
            for row in sorted(range(len(spans)), key=layers.__getitem__)
        }
        if sum(map(len, spans)) <= _MOST_WINDOWS_COMPARED:
            _warn_of_covered_rows(table, by_row)
        return [window for windows in by_row.values() for window in windows]

    def _spans(
        self, table: Table, groups: Sequence[object], marks_ends: bool | None
    ) -> list[list[tuple[float, float]]]:
        first = self.begin if self.begin is not None else self.hours
        assert first is not None
        are_spans = ("-" in str(c) or dates.can_read(bands.hours, c) for c in table.column(first))
        if self.end is None and any(are_spans):
            return [spans or [] for spans in table.parse(first, bands.hours)]
        # Both columns are tried alone first, so that a bad cell is reported in its own column.
        for index in {first, first if self.end is None else self.end}:
            table.parse(index, lambda cell: notation.between(cell, cell))
        table.raise_problems()
        if self.end is not None:
            pairs = zip(table.column(first), table.column(self.end), strict=True)
            return [[notation.between(opens, closes)] for opens, closes in pairs]
        return _until_the_next(table, first, groups, marks_ends)


def _require_no_dates(table: Table) -> None:
    """Rows under dates that could not be read must not pass for those of every day."""
    for k, heading in enumerate(table.header):
        has_digits = any(map(str.isdigit, text(table.column(k, 1)[0])))
        if has_digits and _DATE_HEADING.fullmatch(key(heading)):
            table.parse(k, dates.moment)
            table.raise_problems()


def _warn_of_covered_rows(table: Table, by_row: dict[int, list[Window[float | None]]]) -> None:
    def covers(upper: Window[float | None], lower: Window[float | None]) -> bool:
        is_inside = upper.begin <= lower.begin < lower.end <= upper.end
        in_time = is_inside or upper.end - upper.begin >= DAY
        in_days = lower.days <= upper.days and lower.months <= upper.months
        return in_time and in_days and upper.value != lower.value

    for (row, lower), (later, upper) in combinations(by_row.items(), 2):
        if all(any(covers(over, window) for over in upper) for window in lower):
            warnings.warn(
                f"{table.name}, {table.place(row)} never applies, as {table.place(later)} lies "
                "over it; put the narrower window last",
                stacklevel=2,
            )
            return


def _chosen(
    table: Table, index: int | None, read: Callable[[Cell], frozenset[int]], every: frozenset[int]
) -> list[frozenset[int]]:
    if index is None:
        return [every] * len(table.rows)
    return [c or every for c in table.parse(index, lambda c: None if is_blank(c) else read(c))]


def _until_the_next(
    table: Table, index: int, groups: Sequence[object], marks_ends: bool | None
) -> list[list[tuple[float, float]]]:
    """With no ends, a row holds until the next one for the same days, round the clock."""
    cells = table.column(index)
    times = [dates.time_of_day(cell).total_seconds() / 60 for cell in cells]
    if marks_ends is None:  # Hour 1 is the first of a day that runs to 24.
        closes_at_24 = DAY in times and 0 not in times and len(set(times)) >= 24
        marks_ends = closes_at_24 or key(table.header[index]).endswith("ending")
    # With the day read backwards, ends are beginnings.
    begins = [(-minute if marks_ends else minute) % DAY for minute in times]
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
    if marks_ends:
        return [[(DAY - end, DAY - begin) for begin, end in row] for row in spans]
    return spans
