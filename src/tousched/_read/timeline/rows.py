"""The times on a table's rows, as arrays of seconds since 1970."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.timeline.columns import TimeColumns, is_clock
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, CellError, folded, is_blank, key, text
from tousched._tables.table import Table

HOUR, DAY = 3600.0, 86_400.0
EPOCH = datetime(1970, 1, 1)
_NO_TIME = (math.nan, math.nan)


@dataclass(frozen=True)
class Times:
    """What the wall clock shows, and the UTC offset beside it. Either is NaN where not given."""

    wall: Floats
    offset: Floats

    @classmethod
    def none(cls, count: int) -> Times:
        return cls(np.full(count, np.nan), np.full(count, np.nan))

    def __getitem__(self, rows: NDArray[np.bool_]) -> Times:
        return Times(self.wall[rows], self.offset[rows])

    def instants(self, zone: tzinfo) -> tuple[Floats, Floats]:
        """By the offsets before and after any clock change at that time.

        The second is later where the clocks repeat the time, and earlier where they skip it.
        """

        def offset_at(wall: float, fold: int = 0) -> float:
            offset = zone.utcoffset((EPOCH + timedelta(seconds=wall)).replace(fold=fold))
            return offset.total_seconds() if offset else 0.0

        before, after = self.offset.copy(), self.offset.copy()
        local = np.flatnonzero(np.isnan(self.offset) & ~np.isnan(self.wall))
        days, day_of = np.unique(self.wall[local] // DAY * DAY, return_inverse=True)
        eve = np.array([offset_at(day - DAY) for day in days])
        morrow = np.array([offset_at(day + 2 * DAY) for day in days])
        before[local] = after[local] = eve[day_of]
        for row in local[(eve != morrow)[day_of]]:
            before[row], after[row] = offset_at(self.wall[row]), offset_at(self.wall[row], 1)
        return self.wall - before, self.wall - after


def read_stamps(
    table: Table, columns: TimeColumns, zone: tzinfo, order: str | None = None
) -> tuple[Times, Times]:
    """Each row's first time, and its second if it has one. Bad cells are reported."""
    dated = columns.first if columns.day is None else columns.day
    order = dates.date_order(table.column(dated)) or order or table.hints.date_order
    reader = _DateReader(table, order)
    first, last = reader.ranges(dated)
    if columns.counts_hours:
        first, last = _numbered_hours(table, columns.first, first, zone)
    elif columns.day is not None:
        first, last = _times_of_day(table, columns, first)
    elif columns.last is not None:
        last = reader.times(columns.last, table.column(columns.last), required=False)
    if columns.offset is not None:
        stated = np.array(table.parse(columns.offset, cache(_offset)), dtype=float)
        first = Times(first.wall, np.where(np.isnan(first.offset), stated, first.offset))
        # An end may lie beyond a clock change, where the row's offset no longer holds.
        last = Times(np.where(np.isnan(stated), last.wall, np.nan), last.offset)
    return first, last


def _seconds(moment: datetime) -> tuple[float, float]:
    if not 1900 < moment.year < 2900:
        raise CellError(f"the year {moment.year} is not between 1900 and 2900")
    wall, offset = datetime.combine(moment.date(), moment.time()), moment.utcoffset()
    return (wall - EPOCH).total_seconds(), math.nan if offset is None else offset.total_seconds()


class _DateReader:
    """Reads a column of dates at once. Its bad cells are reported."""

    def __init__(self, table: Table, order: str | None) -> None:
        self._table, self._order = table, order

    def ranges(self, index: int) -> tuple[Times, Times]:
        """Each cell holds a time, or a range of two."""
        cells = self._table.column(index)
        if not any(dates.split_range(cell)[1] for cell in cells[:20]):
            return self.times(index, cells, required=True), Times.none(len(cells))
        firsts, lasts = zip(*map(dates.split_range, cells), strict=True)
        first = self.times(index, firsts, required=True)
        if not is_clock(lasts[0]):
            return first, self.times(index, lasts, required=False)
        read = cache(lambda cell: _clock_seconds(dates.split_range(cell)[1]))
        ends = np.array(self._table.parse(index, read), dtype=float)
        return first, Times(first.wall // DAY * DAY + _ends(first.wall % DAY, ends), first.offset)

    def times(self, index: int, cells: Sequence[Cell], *, required: bool) -> Times:
        times = self._by_halves([cell if isinstance(cell, str) else "" for cell in cells])
        for row in np.flatnonzero(np.isnan(times.wall)).tolist():
            try:
                times.wall[row], times.offset[row] = self._read(cells[row])
            except CellError as error:
                if required or not is_blank(cells[row]):
                    self._table.report(row, index, str(error))
        return times

    def _read(self, cell: Cell) -> tuple[float, float]:
        counted = None if isinstance(cell, datetime) else dates.from_count(cell)
        return _seconds(counted or dates.as_datetime(dates.moment(cell, self._order)))

    def _by_halves(self, texts: Sequence[str]) -> Times:
        """A year has few different days and times of day, so each is parsed only once."""
        cuts = [max(typed.find(":") - 2, 0) for typed in texts]
        days = self._looked_up("{} 00:00", [t[:cut] for t, cut in zip(texts, cuts, strict=True)])
        clocks = [t[cut:] if cut else "?" for t, cut in zip(texts, cuts, strict=True)]
        since_midnight = self._looked_up("1970-01-01 {}", clocks)
        return Times(days.wall + since_midnight.wall, since_midnight.offset)

    def _looked_up(self, template: str, halves: Sequence[str]) -> Times:
        places = {half: k for k, half in enumerate(dict.fromkeys(halves))}
        parsed = np.full((len(places), 2), np.nan)
        for half, k in places.items():
            with suppress(CellError):
                parsed[k] = self._read(template.format(half))
        return Times(*parsed[[places[half] for half in halves]].T)


def _clock_seconds(cell: Cell) -> float:
    return math.nan if is_blank(cell) else dates.time_of_day(cell).total_seconds()


def _ends(begins: Floats, ends: Floats) -> Floats:
    """An earlier end lies in the next day; but one just earlier is the clocks going back."""
    return np.where((begins - ends >= HOUR) | (ends == 0), ends + DAY, ends)


def _times_of_day(table: Table, columns: TimeColumns, days: Times) -> tuple[Times, Times]:
    @cache
    def read(cell: Cell) -> tuple[float, float]:
        first, last = dates.split_range(cell)
        return dates.time_of_day(first).total_seconds(), _clock_seconds(last)

    begins, ends = np.array([pair or _NO_TIME for pair in table.parse(columns.first, read)]).T
    if columns.last is not None:
        ends = np.array(table.parse(columns.last, cache(_clock_seconds)), dtype=float)
    ends = _ends(begins, ends)
    return Times(days.wall + begins, days.offset), Times(days.wall + ends, days.offset)


def _numbered_hours(table: Table, index: int, days: Times, zone: tzinfo) -> tuple[Times, Times]:
    """Hours numbered from 0 or from 1, by the wall clock or straight through a clock change."""

    def read(cell: Cell) -> float:
        if (hour := numbers.number(cell)) not in range(26):
            raise CellError(f"{text(cell)!r} is not an hour of the day")
        return hour

    hours, heading = (
        np.array(table.parse(index, cache(read)), dtype=float),
        key(table.header[index]),
    )
    if not (0 in hours or heading.endswith("beginning")):
        if not (24 in hours or heading == "he" or heading.endswith("ending")):
            raise InputError(
                f"{table.name}, column {table.header[index]!r}: the hours may count from 0 or "
                "from 1; head the column 'hour beginning' or 'hour ending'"
            )
        hours -= 1
    midnight, _ = days.instants(zone)
    next_midnight, _ = Times(days.wall + DAY, days.offset).instants(zone)
    in_day, offset = (next_midnight - midnight) / HOUR, days.offset.copy()
    for day in np.unique(days.wall[np.isin(in_day, (23, 25))]):
        rows = np.flatnonzero(days.wall == day)
        if np.array_equal(np.sort(hours[rows]), np.arange(in_day[rows[0]])):
            offset[rows] = day - midnight[rows]
    begins = days.wall + HOUR * hours
    return Times(begins, offset), Times(begins + HOUR, offset)


def _offset(cell: Cell) -> float:
    if zone := dates.fixed_zone(text(cell)):
        return _seconds(EPOCH.replace(tzinfo=zone))[1]
    if is_blank(cell) or "/" in folded(cell):  # An IANA name holds for the whole table.
        return math.nan
    raise CellError(f"the time zone {text(cell)!r} is unknown; write an offset, such as +01:00")
