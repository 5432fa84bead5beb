"""Reading the times on a table's rows."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from datetime import datetime, tzinfo
from functools import cache
from itertools import accumulate

import numpy as np

from tousched._model.fields import Floats
from tousched._read.series.options import Options
from tousched._read.series.periods import numbered_periods
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.labels import is_clock
from tousched._read.timeline.times import DAY, EPOCH, HOUR, Stamps, Times
from tousched._tables import dates
from tousched._tables.cells import Cell, CellError, folded, is_blank, text
from tousched._tables.table import Table

_NO_TIME = (math.nan, math.nan)


def read_stamps(
    table: Table, columns: TimeColumns, zone: tzinfo, order: str | None, options: Options
) -> Stamps:
    """Bad cells are reported, and their rows get no time."""
    reader, flags = _DateReader(table, order), np.zeros(len(table.rows))
    cells = table.column(columns.dated)
    if columns.day is not None:  # A report may give the date on each day's first row only.
        cells = list(accumulate(cells, _or_above))
    first, last = reader.ranges(columns.dated, cells)
    if columns.numbered:
        numbered = numbered_periods(table, columns, first, zone, options)
        first, last, flags = numbered.first, numbered.last, numbered.flags
    elif columns.day is not None:
        first, last = _times_of_day(table, columns, first)
    elif columns.last is not None:
        last = reader.times(columns.last, table.column(columns.last), required=False)
    if columns.offset is not None:
        stated = np.array(table.parse(columns.offset, cache(_offset)), dtype=float)
        first = Times(first.wall, np.where(np.isnan(first.offset), stated, first.offset))
        if columns.numbered:
            last = Times(last.wall, first.offset)
        else:  # An end may lie beyond a clock change, where the row's offset no longer holds.
            last = Times(np.where(np.isnan(stated), last.wall, np.nan), last.offset)
    if columns.flag is not None:
        codes: dict[str, int] = {}
        marks = map(folded, table.column(columns.flag))
        flags = np.array([codes.setdefault(mark, len(codes)) for mark in marks], dtype=float)
    return Stamps(first, last, flags)


def _or_above(above: Cell, cell: Cell) -> Cell:
    return above if cell in (None, "") else cell


def _seconds(moment: datetime) -> tuple[float, float]:
    if not 1900 < moment.year < 2900:
        raise CellError(f"the year {moment.year} is not between 1900 and 2900")
    wall, offset = datetime.combine(moment.date(), moment.time()), moment.utcoffset()
    return (wall - EPOCH).total_seconds(), math.nan if offset is None else offset.total_seconds()


class _DateReader:
    """Reads a column of dates at once. Its bad cells are reported."""

    def __init__(self, table: Table, order: str | None) -> None:
        self._table, self._order = table, order

    def ranges(self, index: int, cells: Sequence[Cell]) -> tuple[Times, Times]:
        """Each cell holds a time, or a range of two."""
        if not any(dates.split_range(cell)[1] for cell in cells[:20]):
            return self.times(index, cells, required=True), Times(*np.full((2, len(cells)), np.nan))
        firsts, lasts = zip(*map(dates.split_range, cells), strict=True)
        first = self.times(index, firsts, required=True)
        if not is_clock(lasts[0]):
            return first, self.times(index, lasts, required=False)
        read = cache(lambda cell: _clock_seconds(dates.split_range(cell)[1]))
        ends = np.array(self._table.parse(index, read), dtype=float)
        return first, Times(first.wall // DAY * DAY + _ends(first.wall % DAY, ends), first.offset)

    def times(self, index: int, cells: Sequence[Cell], *, required: bool) -> Times:
        if set(map(type, cells)) == {int} and all(map(dates.UNIX_SECONDS.__contains__, cells)):
            return Times(np.array(cells, dtype=float), np.zeros(len(cells)))
        times = self._by_halves([cell if isinstance(cell, str) else "" for cell in cells])
        read_text = cache(self._read)  # Dates that are equal may differ in their offsets.
        for row in np.flatnonzero(np.isnan(times.wall)).tolist():
            try:
                read = read_text if isinstance(cells[row], str) else self._read
                times.wall[row], times.offset[row] = read(cells[row])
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


def _offset(cell: Cell) -> float:
    if zone := dates.fixed_zone(text(cell)):
        return _seconds(EPOCH.replace(tzinfo=zone))[1]
    if is_blank(cell) or "/" in folded(cell):  # An IANA name holds for the whole table.
        return math.nan
    raise CellError(f"the time zone {text(cell)!r} is unknown; write an offset, such as +01:00")
