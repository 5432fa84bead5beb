"""Which columns of a table of values over time tell the time."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, tzinfo
from itertools import compress

from tousched._read.timeline import headings, labels, notes
from tousched._tables import dates
from tousched._tables.cells import Cell, CellError, text
from tousched._tables.table import Table

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 200, 200
_DAY_LENGTHS = (24, 48, 96)


@dataclass(frozen=True, kw_only=True)
class TimeColumns:
    """``first`` and ``last`` hold dates with times, or the times of day to go with ``day``."""

    first: int
    last: int | None
    day: int | None
    # Whether ``first`` numbers the periods of the day.
    numbered: bool
    # The number of the interval within the hour, and the length of a period.
    within: int | None
    resolution: int | None
    offset: int | None
    # Tells the two passes of a repeated hour apart.
    flag: int | None
    # Whether ``first`` is the end of its interval; None where the table does not say.
    marks_ends: bool | None
    # All columns that tell a time, whether used or not.
    indices: frozenset[int]

    @property
    def dated(self) -> int:
        return self.first if self.day is None else self.day

    @property
    def identifying(self) -> list[int]:
        """The columns that together differ from one time to the next."""
        parts = (self.day, self.first, self.within, self.offset, self.flag)
        return [k for k in parts if k is not None]

    @classmethod
    def find(cls, table: Table) -> TimeColumns | None:
        sample, header = _Sample(table), table.header
        counted = [k for k in sample.mostly(dates.from_count) if headings.is_time(header[k])]
        if not (all_dated := sorted({*sample.mostly(labels.is_dated), *counted})):
            return None
        dated = [k for k in all_dated if not headings.is_about_the_file(header[k])] or all_dated
        counters = [k for k in sample.mostly(labels.period_of) if k not in all_dated]
        hours = [k for k in counters if headings.is_hour(header[k])]
        periods = [k for k in counters if headings.is_period(header[k])]
        clocks = [k for k in sample.mostly(labels.is_clock) if k not in all_dated]
        resolution = next(iter(sample.mostly(labels.resolution_of)), None)
        timed = [k for k in dated if any(map(labels.has_time_of_day, sample.cells[k]))]
        if not timed and len(set(sample.cells[dated[0]])) == min(len(table.rows), _SAMPLE_ROWS):
            periods = []  # With one row to a date, they are no parts of a day.
        elif not (timed or clocks or hours or periods):
            periods = sample.counting_through_a_day(counters, dated[0])
        # Numbers of a known length are surer than clocks, whose repeated hour has many spellings.
        numbered = not timed and bool(hours + periods) and not (clocks and resolution is None)
        within = None
        if numbered:
            first, last = (hours + periods)[0], None
            if hours and periods:
                first, within = _hour_and_interval(table, dated[0], hours[0], periods[0])
        else:
            first, last = sample.start_and_end(timed or clocks or dated)
        flag, offset = sample.headed(headings.is_flag), sample.headed(headings.is_zone)
        others = (k for k in (resolution, flag, offset) if k is not None)
        return cls(
            first=first,
            last=last,
            day=None if first in dated else sample.start_and_end(dated)[0],
            numbered=numbered,
            within=within,
            resolution=resolution,
            offset=offset,
            flag=flag,
            marks_ends=sample.marks_ends(first, timed, clocks, periods),
            indices=frozenset((*all_dated, *clocks, *hours, *periods, *others)),
        )

    def stated_zones(self, table: Table) -> list[tzinfo]:
        """Those named in a column of their own, for the times, or for the file, in that order."""
        cells = [] if self.offset is None else [*map(text, set(table.column(self.offset)))]
        named = [dates.zone_in_heading(cell) for cell in cells if len(cells) == 1 and "/" in cell]
        own = (zone for k in (self.first, self.dated) for zone in _zones_of(table, k))
        return [*filter(None, named), *own, *notes.zones(table)]


def _zones_of(table: Table, index: int) -> Iterator[tzinfo]:
    heading = table.header[index]
    return filter(None, map(dates.zone_in_heading, (heading, *notes.about(table, heading))))


def _hour_and_interval(table: Table, day: int, hour: int, period: int) -> tuple[int, int | None]:
    """Beside an hour, a period starts again in each hour, counts through the day, or is a band."""
    times = set(zip(*map(table.column, (day, hour, period)), strict=True))
    if len(times) < 1.5 * len({time[:2] for time in times}):
        return hour, None
    pairs = {time[1:] for time in times}
    hours, periods = (set(side) for side in zip(*pairs, strict=True))
    starts_again = len(pairs) > len(periods) or len(hours) == 1
    return (hour, period) if starts_again and len(periods) <= 13 else (period, None)


class _Sample:
    """The top of each column."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.header = table.header[:_SAMPLE_COLUMNS]
        self.cells = [table.filled(k, _SAMPLE_ROWS) for k in range(len(self.header))]

    def mostly(self, test: Callable[[Cell], object]) -> list[int]:
        tops = [cells[:10] for cells in self.cells]
        return [k for k, top in enumerate(tops) if 2 * sum(bool(test(c)) for c in top) > len(top)]

    def headed(self, test: Callable[[str], bool]) -> int | None:
        return next((k for k, heading in enumerate(self.header) if test(heading)), None)

    def counting_through_a_day(self, among: Sequence[int], day: int) -> list[int]:
        """The first column that, whatever its heading, numbers the first day's rows."""
        days = self.table.column(day)
        on_the_first = [its_day == days[0] for its_day in days]
        for k in among[:10]:
            cells = set(compress(self.table.column(k), on_the_first))
            counted = {period.number if (period := labels.period_of(c)) else -1 for c in cells}
            if any(counted == set(range(n, n + length)) for length in _DAY_LENGTHS for n in (0, 1)):
                return [k]
        return []

    def start_and_end(self, among: Sequence[int]) -> tuple[int, int | None]:
        zones = {k: next(_zones_of(self.table, k), None) for k in among}
        starts = [k for k in among if headings.is_start(self.header[k])]
        ends = [k for k in among if headings.is_end(self.header[k])]

        # A column such as "as of", or the end of the whole download, is the same in every row.
        varies = {k: len(set(self.cells[k])) > 1 for k in among}

        def merit(k: int) -> tuple[int, ...]:
            # "Interval" beside "GMTIntervalEnd" is the same end, on another clock.
            has_its_own_zone = bool(zones[k]) and [*zones.values()].count(zones[k]) == 1
            is_surest = k in ends and has_its_own_zone and varies[k] and not starts
            is_named = k in starts or headings.is_of_delivery(self.header[k])
            has_zone = bool(zones[k] or getattr(labels.moment_in(self.cells[k][0]), "tzinfo", None))
            # Of two that should agree, the one that repeats itself is wrong.
            distinct = len(set(self.table.column(k))) if has_zone and len(among) > 1 else 0
            return is_surest, k not in ends, varies[k], is_named, has_zone, distinct

        first = max(among, key=merit)
        ends = [k for k in ends if first not in ends and (varies[k] or len(self.cells[k]) < 4)]
        return first, next((k for k in ends if zones[k] in (zones[first], None)), None)

    def marks_ends(
        self, first: int, timed: Sequence[int], clocks: Sequence[int], periods: Sequence[int]
    ) -> bool | None:
        """By the heading, by a range or a period's number beside the stamps, or by the notes."""
        if headings.is_end(self.header[first]) or headings.is_start(self.header[first]):
            return headings.is_end(self.header[first])
        for stamps, ranges in ((k, j) for k in timed for j in clocks):
            sides = set(map(_side, self.cells[stamps][:5], self.cells[ranges][:5]))
            if sides in ({0}, {1}):
                return sides == {1}
        if any(_closes_its_period(self.cells[k], self.cells[j]) for k in timed for j in periods):
            return True
        return notes.say_that_stamps_are_ends(self.table) or None


def _closes_its_period(stamps: Sequence[Cell], periods: Sequence[Cell]) -> bool:
    """Whether period 1 is stamped one step after midnight, and period 2 two steps."""
    counts = [period.number if (period := labels.period_of(cell)) else 0 for cell in periods]
    moments = map(labels.moment_in, stamps[:5])
    if not all(counts) or len(set(counts[:5])) < 2:
        return False
    steps = {m and (60 * m.hour + m.minute) / n for m, n in zip(moments, counts, strict=False)}
    return steps in ({5}, {15}, {30}, {60})


def _side(stamp: Cell, span: Cell) -> int | None:
    """0 if the stamp's time of day begins the span, and 1 if it ends it."""
    with suppress(CellError):
        if moment := labels.moment_in(stamp):
            edges = (datetime.min + dates.time_of_day(edge) for edge in dates.split_range(span))
            times = [edge.time() for edge in edges]
            return times.index(moment.time()) if moment.time() in times else None
    return None
