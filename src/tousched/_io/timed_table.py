"""Which columns of a table tell the time, and the instants that its rows stand for."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, tzinfo
from functools import cache
from typing import TypeAlias

from tousched._clock import find_zone
from tousched._errors import InputError
from tousched._io import dates, numbers
from tousched._io.cells import Cell, CellError, folded, is_blank, key, text, words
from tousched._io.pattern_sheet import role_of
from tousched._io.table import Row, Table, is_units_row

# A row's first time, and its second if it has one. Either is naive or has a fixed offset.
Stamps: TypeAlias = tuple[datetime, datetime | None]

_SAMPLE = 200
_END = re.compile(r"\b(end|ending|to|until|till|bis|ende|tot|fin)\b|结束|截止")
_START = re.compile(r"\b(start|starting|begin|beginning|from|von|mtu|delivery)\b|开始")
_TIME = re.compile(
    r"time|date|unix|epoch|start|begin|end|from|mtu|datum|zeit|index|时间|日期|^ts?$|^to$"
)
_HOUR = re.compile(r"(delivery|trading)?(hours?|hr|he|stunde|小时)(ending|beginning)?")
_ZONE = re.compile(r"timezone|tz|zeitzone(von)?|时区")


def _is_dated(cell: Cell) -> bool:
    return dates.is_moment(cell) or dates.is_moment(dates.split_range(cell)[0])


def _is_clock(cell: Cell) -> bool:
    try:
        dates.time_of_day(dates.split_range(cell)[0])
    except CellError:
        return False
    return not numbers.is_number(cell) or folded(cell).endswith(("am", "pm"))


def _counted_time(cell: Cell) -> datetime:
    """A date given as a spreadsheet's serial number, or in seconds or milliseconds from 1970."""
    count = float(text(cell).replace(",", "."))
    if int(count) in dates.SERIAL_DAYS:
        return dates.from_serial(count)
    seconds = count / 1000 if count > 1e11 else count
    if not 5e8 < seconds < 5e9:
        raise ValueError
    return datetime.fromtimestamp(seconds, UTC)


def _is_counted_time(cell: Cell) -> bool:
    try:
        return bool(_counted_time(cell))
    except (ValueError, OverflowError):
        return False


def find_header(rows: Sequence[Row]) -> tuple[int, int]:
    """The header is the row above the first data: a time beside a value."""

    def is_data(row: Row) -> bool:
        cells = row[:50]
        timed = [_is_dated(c) or _is_clock(c) or _is_counted_time(c) for c in cells]
        others = [c for c, is_time in zip(cells, timed, strict=True) if not is_time and text(c)]
        return any(timed) and any(numbers.is_number(c) or is_blank(c) for c in others)

    def is_header(row: Row) -> bool:
        filled = [cell for cell in row if text(cell)]
        has_data = any(_is_dated(cell) or _is_clock(cell) for cell in filled[:50])
        # "Hours, km/h" is a header; a row of units has none for the time.
        holds_units = is_units_row(row) and any(map(is_blank, row))
        return len(filled) > 1 and not has_data and not holds_units

    first = next((k for k, row in enumerate(rows) if is_data(row)), None)
    if first is None:  # A sheet of windows may give its hours as bare numbers.
        named = [k for k, row in enumerate(rows) if any(role_of(text(c)) for c in row[:50])]
        return (1, named[0]) if named and is_header(rows[named[0]]) else (0, -1)
    above = [k for k in range(first) if any(map(text, rows[k]))]
    # pandas leaves the heading of its index empty, so a header may have only one.
    headers = [k for k in above if is_header(rows[k])] or [k for k in above if len(rows[k]) > 1][:1]
    return 2, headers[-1] if headers else -1


@dataclass(frozen=True)
class TimeColumns:
    """``first`` and ``last`` hold dates with times, or the times of day to go with ``day``."""

    first: int
    last: int | None = None
    day: int | None = None
    offset: int | None = None
    # All columns that tell a time, whether used or not.
    indices: frozenset[int] = frozenset()

    @classmethod
    def find(cls, table: Table) -> TimeColumns | None:
        samples = [
            [cell for cell in table.column(k, _SAMPLE) if not is_blank(cell)]
            for k in range(min(len(table.header), 200))
        ]
        names = [" ".join(words(heading)) for heading in table.header]

        def mostly(test: Callable[[Cell], bool]) -> list[int]:
            return [k for k, s in enumerate(samples) if 2 * sum(map(test, s[:20])) > len(s[:20])]

        counted = [k for k in mostly(_is_counted_time) if not names[k] or _TIME.search(names[k])]
        dated = sorted({*mostly(_is_dated), *counted})
        if not dated:
            return None
        hours = [k for k in mostly(numbers.is_number) if _HOUR.fullmatch(key(names[k]))]
        clocks = [k for k in mostly(_is_clock) if k not in dated] or hours

        def merit(k: int) -> tuple[bool, int, bool, bool]:
            has_zone = dates.zone_in_heading(table.header[k]) is not None
            variety = min(len(set(map(text, samples[k]))), 3) + 3 * (
                len(samples[k]) == len(table.rows[:_SAMPLE])
            )
            return not _END.search(names[k]), variety, bool(_START.search(names[k])), has_zone

        def pick(among: list[int]) -> tuple[int, int | None]:
            first = max(among, key=merit)
            zone = dates.zone_in_heading(table.header[first])
            ends = [k for k in among if k != first and _END.search(names[k])]
            fitting = (k for k in ends if dates.zone_in_heading(table.header[k]) in (zone, None))
            return first, next(fitting, None)

        offset = next((k for k, name in enumerate(names) if _ZONE.fullmatch(key(name))), None)
        indices = frozenset((*dated, *clocks, *hours))
        timed = [k for k in dated if any(map(_has_time_of_day, samples[k]))]
        if clocks and not timed:
            return cls(*pick(clocks), pick(dated)[0], offset, indices)
        return cls(*pick(timed or dated), None, offset, indices)

    def marks_ends(self, table: Table) -> bool:
        """Whether the only time given is the end of each row's interval."""
        name = " ".join(words(table.header[self.first]))
        return self.last is None and bool(_END.search(name)) and not self._counts_hours(table)

    def stated_zone(self, table: Table) -> tzinfo | None:
        if self.offset is not None:
            names = {text(cell) for cell in table.column(self.offset)}
            if len(names) == 1 and "/" in (name := names.pop()):
                return dates.zone_in_heading(name) or find_zone(name, f"{table.name}: time zone")
        headings = [table.header[k] for k in (self.first, self.day) if k is not None]
        return dates.zone_in_heading(" ".join(headings))

    def stamps(self, table: Table, zone: tzinfo, order: str | None) -> list[Stamps | None]:
        """Each row's times; None for a row whose times are reported as bad."""
        dated = self.first if self.day is None else self.day
        order = dates.date_order(table.column(dated)) or order or table.hints.date_order

        @cache
        def read_moment(cell: Cell) -> datetime:
            try:
                return _plain(dates.as_datetime(dates.moment(cell, order)))
            except CellError:
                if _is_counted_time(cell):
                    return _counted_time(cell)
                raise

        def read_range(cell: Cell) -> Stamps:
            first, last = dates.split_range(cell)
            begin = read_moment(first)
            if last is None:
                return begin, None
            if len(text(last)) <= 8 and _is_clock(last):
                return _on_day(begin, begin - datetime.combine(begin, time(), begin.tzinfo), last)
            return begin, read_moment(last)

        found = table.parse(dated, read_range)
        if self.day is not None:
            found = self._with_times_of_day(table, [s and s[0] for s in found], zone)
        elif self.last is not None:
            ends = table.parse(self.last, lambda c: None if is_blank(c) else read_moment(c))
            found = [s and (s[0], end) for s, end in zip(found, ends, strict=True)]
        return found if self.offset is None else _with_offsets(table, self.offset, found)

    def _counts_hours(self, table: Table) -> bool:
        return self.day is not None and not any(map(_is_clock, table.column(self.first, 20)))

    def _with_times_of_day(
        self, table: Table, days: Sequence[datetime | None], zone: tzinfo
    ) -> list[Stamps | None]:
        if self._counts_hours(table):
            return _numbered_hours(table, self.first, days, zone)
        lasts = table.column(self.last) if self.last is not None else [None] * len(days)
        rest = zip(days, lasts, strict=True)

        def read(cell: Cell) -> Stamps | None:
            day, last = next(rest)
            first, own_last = dates.split_range(cell)
            return _on_day(day, dates.time_of_day(first), own_last or last) if day else None

        return table.parse(self.first, read)


def _has_time_of_day(cell: Cell) -> bool:
    try:
        moment: date = dates.moment(dates.split_range(cell)[0], dates.DAY_FIRST)
    except CellError:
        moment = _counted_time(cell) if _is_counted_time(cell) else date.min
    return isinstance(moment, datetime) and moment.time() != time()


def _plain(moment: datetime) -> datetime:
    """A datetime of the standard class, with any zone reduced to UTC."""
    if not 1900 < moment.year < 2900:
        raise CellError(f"the year {moment.year} is not between 1900 and 2900")
    if moment.tzinfo is not None:
        return datetime.fromtimestamp(moment.timestamp(), UTC) if hasattr(moment, "tz") else moment
    return datetime.combine(moment.date(), moment.time())


def _on_day(day: datetime, since_midnight: timedelta, last: Cell) -> Stamps:
    midnight = datetime.combine(day, time(), day.tzinfo)
    if is_blank(last):
        return midnight + since_midnight, None
    until = dates.time_of_day(last)
    # A time that falls back by less than an hour is the clock change, not the next day.
    overnight = since_midnight - until >= timedelta(hours=1) or not until
    return midnight + since_midnight, midnight + until + timedelta(days=overnight)


def _numbered_hours(
    table: Table, index: int, days: Sequence[datetime | None], zone: tzinfo
) -> list[Stamps | None]:
    """Hours numbered from 0 or from 1, by the wall clock or straight through a clock change."""
    hours = table.parse(index, lambda cell: min(max(numbers.number(cell), -1), 26))
    heading = key(table.header[index])
    if 0 in hours or heading.endswith("beginning"):
        first = 0
    elif 24 in hours or heading == "he" or heading.endswith("ending"):
        first = 1
    else:
        raise InputError(
            f"{table.name}, column {table.header[index]!r}: the hours may count from 0 or from 1; "
            "head the column 'hour beginning' or 'hour ending'"
        )
    numbered: dict[datetime, list[float]] = {}
    for day, hour in zip(days, hours, strict=True):
        if day and hour is not None:
            numbered.setdefault(day, []).append(hour)
    stamps: list[Stamps | None] = []
    for row, (day, hour) in enumerate(zip(days, hours, strict=True)):
        if day is None or hour is None or not 0 <= hour - first <= 24 or hour % 1:
            table.report(row, index, "the hour of the day is not usable")
            stamps.append(None)
            continue
        midnight, tomorrow = (
            (day + timedelta(days=k)).replace(tzinfo=zone).astimezone(UTC) for k in (0, 1)
        )
        in_day = round((tomorrow - midnight) / timedelta(hours=1))
        straight = sorted(numbered[day]) == list(range(first, first + in_day))
        begin = (midnight if straight else day) + timedelta(hours=hour - first)
        stamps.append((begin, begin + timedelta(hours=1)))
    return stamps


def _with_offsets(table: Table, index: int, found: list[Stamps | None]) -> list[Stamps | None]:
    def read(cell: Cell) -> tzinfo | None:
        zone = dates.fixed_zone(text(cell))
        if zone is None and not is_blank(cell) and "/" not in text(cell):
            raise CellError(f"the time zone {text(cell)!r} is unknown; write an offset, as +01:00")
        return zone

    # An end may lie beyond a clock change, where the row's offset no longer holds.
    return [
        (s[0].replace(tzinfo=zone), None) if s and zone and not s[0].tzinfo else s
        for s, zone in zip(found, table.parse(index, read), strict=True)
    ]
