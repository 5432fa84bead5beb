"""Which columns of a table of values over time tell the time."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, tzinfo

from tousched._model.errors import InputError
from tousched._read.timeline import labels
from tousched._tables import dates
from tousched._tables.cells import Cell, CellError, is_blank, key, split_heading, text, words
from tousched._tables.money import price_divisor
from tousched._tables.table import Table

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 200, 200
_END = re.compile(
    r"\b(end|ending|he|to|until|till|bis|ende|tot|fin|fine|slut)\b|结束|截止"
    r"|(\b|interval|period|hour)end(ing|s|time|date)|(interval|period|hour)end"
)
_START = re.compile(r"start|begin|anfang|inici|inizio|début|\b(from|von|van|hb)\b|开始")
_DELIVERY = re.compile(r"mtu|delivery|settlement|trading")
_TIME = re.compile(
    r"time|date|unix|epoch|utc|start|begin|end|from|mtu|datum|zeit|时间|日期|^t[so]?$|^$|^column 1$"
)
_ABOUT_THE_FILE = re.compile(
    r"publi|creat|updat|modif|changed|issued|download|fetch|retriev|version"
)
_MARKET = (
    "(?:delivery|trad(?:e|ing)|settlement|market|opr|oper(?:ating)?|pric(?:e|ing)|time|liefer)?"
)
_HOUR = re.compile(
    rf"{_MARKET}(?:{labels.HOUR_WORD})(?:end(?:ing)?|beginning|start(?:ing)?|ofday|no|number)?"
)
_PERIOD = re.compile(
    rf"{_MARKET}(?:period[eo]?|interval|block|slot|quarter(?:hour)?|halfhour|viertelstunde|[st]p)"
    r"(?:index|id|no|nr|number)?|时段|时点|时刻|時刻コード|コマ"
)
_FLAG = re.compile(r"(is)?(dst|repeat(ed)?hour|duplicatehour|summertime|sommerzeit)(flag)?")
_ID = re.compile(r"\b(id|ptid|mrid|code|no|nr|num|number|index|position|version|node|pnode)$")
_ZONE = re.compile(r"timezone|tz|zeitzone(von)?|时区")
_ZONE_IN_TITLE = re.compile(r"\b(?:times|time ?zone|zeitzone)\W+(?:are |in )*(\S+)", re.IGNORECASE)
_ENDS_IN_TITLE = re.compile(r"(hour|interval|period)s?[ -]ending", re.IGNORECASE)
_DAY_LENGTHS = (24, 48, 96)


def is_id(heading: str) -> bool:
    """Whether numbers under this heading name something, and measure nothing."""
    return bool(_ID.search(" ".join(words(heading))))


def counts_periods(heading: str) -> bool:
    return bool(_HOUR.fullmatch(_bare(heading)) or _PERIOD.fullmatch(_bare(heading)))


def is_about_the_file(heading: str) -> bool:
    return bool(_ABOUT_THE_FILE.search(key(heading)))


def _bare(heading: str) -> str:
    return key(split_heading(heading)[0])


@dataclass(frozen=True, kw_only=True)
class TimeColumns:
    """``first`` and ``last`` hold dates with times, or the times of day to go with ``day``."""

    first: int
    last: int | None
    day: int | None
    # Whether ``first`` numbers the periods of the day, and whether it is headed as hours.
    numbered: bool
    headed_as_hours: bool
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
        sample = _Sample(table)
        counted = [k for k in sample.mostly(dates.from_count) if _TIME.search(sample.names[k])]
        if not (all_dated := sorted({*sample.mostly(labels.is_dated), *counted})):
            return None
        dated = [k for k in all_dated if not is_about_the_file(table.header[k])] or all_dated
        counters = [k for k in sample.mostly(labels.period_of) if k not in all_dated]
        counters = [k for k in counters if not price_divisor(table.header[k])]
        hours = [k for k in counters if _HOUR.fullmatch(_bare(table.header[k]))]
        periods = [k for k in counters if _PERIOD.fullmatch(_bare(table.header[k]))]
        clocks = [k for k in sample.mostly(labels.is_clock) if k not in all_dated]
        resolution = next(iter(sample.mostly(labels.resolution_of)), None)
        timed = [k for k in dated if any(map(labels.has_time_of_day, sample.cells[k]))]
        if not (timed or clocks or hours or periods):
            periods = sample.counting_through_a_day(counters, dated[0])
        # Numbers of a known length are surer than clocks, whose repeated hour has many spellings.
        numbered = not timed and bool(hours + periods) and not (clocks and resolution is None)
        within = None
        if numbered:
            first, last = (hours + periods)[0], None
            if hours and periods:
                first, within = _hour_and_interval(table, hours[0], periods[0])
        else:
            first, last = sample.start_and_end(timed or clocks or dated)
        keys = [key(name) for name in sample.names]
        flag = next((k for k, name in enumerate(keys) if _FLAG.fullmatch(name)), None)
        offset = next((k for k, name in enumerate(keys) if _ZONE.fullmatch(name)), None)
        others = (k for k in (resolution, flag, offset) if k is not None)
        return cls(
            first=first,
            last=last,
            day=None if first in dated else sample.start_and_end(dated)[0],
            numbered=numbered,
            headed_as_hours=first in hours,
            within=within,
            resolution=resolution,
            offset=offset,
            flag=flag,
            marks_ends=sample.marks_ends(first, timed, clocks, periods),
            indices=frozenset((*all_dated, *clocks, *hours, *periods, *others)),
        )

    def stated_zone(self, table: Table) -> tzinfo | None:
        """The zone named in a column of its own, in the time's heading, or above the header."""
        names = [table.header[k] for k in (self.first, self.day) if k is not None]
        if self.offset is not None:
            cells = set(map(text, set(table.column(self.offset))))
            names[:0] = [name for name in cells if len(cells) == 1 and "/" in name]
        names += _ZONE_IN_TITLE.findall(table.title)
        return next(filter(None, map(dates.zone_in_heading, names)), None)

    def require_no_unclear_zone(self, table: Table) -> None:
        """Publishers write "EST" both for the local time and for standard time all year."""
        headings = (table.header[k] for k in (self.first, self.dated))
        for label in (*headings, *_ZONE_IN_TITLE.findall(table.title)):
            if match := re.search(r"\b(?!DST)[A-Z]{1,2}[SDP][TK]\b", label):
                raise InputError(
                    f"{table.name}: the zone {match[0]!r} in {label!r} is unclear; set timezone "
                    "(--price-timezone) to an IANA name, such as America/New_York, or Etc/GMT+5 "
                    "for its standard time all year"
                )


def _hour_and_interval(table: Table, hour: int, period: int) -> tuple[int, int | None]:
    """Beside an hour, a period either starts again in each hour or counts through the day."""
    pairs = set(zip(table.column(hour), table.column(period), strict=True))
    hours, periods = (set(side) for side in zip(*pairs, strict=True))
    if len(periods) == 1:
        return hour, None
    starts_again = len(pairs) > len(periods) or len(hours) == 1
    return (hour, period) if starts_again and len(periods) <= 13 else (period, None)


class _Sample:
    """The top of each column."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.header = table.header[:_SAMPLE_COLUMNS]
        self.names = [" ".join(words(heading)) for heading in self.header]
        self.cells = [
            [cell for cell in table.column(k, _SAMPLE_ROWS) if not is_blank(cell)]
            for k in range(len(self.header))
        ]

    def mostly(self, test: Callable[[Cell], object]) -> list[int]:
        tops = [cells[:10] for cells in self.cells]
        return [k for k, top in enumerate(tops) if 2 * sum(bool(test(c)) for c in top) > len(top)]

    def counting_through_a_day(self, among: Sequence[int], day: int) -> list[int]:
        """The first column that, whatever its heading, numbers the first day's rows."""
        days = self.table.column(day)
        for k in among[:10]:
            cells = {
                c
                for c, its_day in zip(self.table.column(k), days, strict=True)
                if its_day == days[0]
            }
            counted = {period.number if (period := labels.period_of(c)) else -1 for c in cells}
            if any(counted == set(range(1, length + 1)) for length in _DAY_LENGTHS):
                return [k]
        return []

    def _is_end(self, index: int) -> bool:
        return bool(_END.search(self.names[index]))

    def _is_start(self, index: int) -> bool:
        return bool(_START.search(self.names[index]))

    def start_and_end(self, among: Sequence[int]) -> tuple[int, int | None]:
        zones = {k: dates.zone_in_heading(self.header[k]) for k in among}
        says_start = any(map(self._is_start, among))

        def merit(k: int) -> tuple[bool, ...]:
            # A column such as "downloaded at" is the same in every row.
            varies = len(set(self.cells[k])) > 1
            # "Interval" beside "GMTIntervalEnd" is the same end, on another clock.
            is_sure = bool(zones[k]) and (self._is_start(k) or (self._is_end(k) and not says_start))
            is_sure &= not any(zones[j] == zones[k] for j in among if j != k and self._is_end(k))
            start = self._is_start(k) or bool(_DELIVERY.search(self.names[k]))
            return is_sure and varies, not self._is_end(k), varies, start, bool(zones[k])

        first = max(among, key=merit)
        ends = (k for k in among if self._is_end(k) and not self._is_end(first))
        return first, next((k for k in ends if zones[k] in (zones[first], None)), None)

    def marks_ends(
        self, first: int, timed: Sequence[int], clocks: Sequence[int], periods: Sequence[int]
    ) -> bool | None:
        """By the heading, by a range or a period's number beside the stamps, or by the title."""
        if self._is_end(first) or self._is_start(first):
            return self._is_end(first)
        for stamps, ranges in ((k, j) for k in timed for j in clocks):
            sides = set(map(_side, self.cells[stamps][:5], self.cells[ranges][:5]))
            if sides in ({0}, {1}):
                return sides == {1}
        if any(_closes_its_period(self.cells[k], self.cells[j]) for k in timed for j in periods):
            return True
        return True if _ENDS_IN_TITLE.search(self.table.title) else None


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
