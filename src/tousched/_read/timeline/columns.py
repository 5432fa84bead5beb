"""Which row heads a table of values over time, and which of its columns tell the time."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime, time, tzinfo

from tousched._model.errors import InputError
from tousched._read.patterns.sheet import role_of
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, CellError, is_blank, key, text, words
from tousched._tables.table import Row, Table, is_units_row

_SAMPLE_ROWS, _SAMPLE_COLUMNS = 200, 200
_END = re.compile(r"\b(end|ending|to|until|till|bis|ende|tot|fin)\b|结束|截止")
_START = re.compile(r"\b(start|starting|begin|beginning|from|von|mtu|delivery)\b|开始")
_TIME = re.compile(
    r"time|date|unix|epoch|start|begin|end|from|mtu|datum|zeit|时间|日期|^t[so]?$|^$"
)
_HOUR = re.compile(r"(delivery|trading)?(hours?|hr|he|stunde|小时)(ending|beginning)?")
_ZONE = re.compile(r"timezone|tz|zeitzone(von)?|时区")
_ZONE_IN_TITLE = re.compile(r"\b(?:times|time ?zone|zeitzone)\W+(?:are |in )*(\S+)", re.IGNORECASE)


def _is_dated(cell: Cell) -> bool:
    return dates.is_moment(dates.split_range(cell)[0])


def is_clock(cell: Cell) -> bool:
    """Whether it is a time of day, or a range of them, and not just a small number."""
    try:
        dates.time_of_day(dates.split_range(cell)[0])
    except CellError:
        return False
    return not numbers.is_bare_number(cell)


def _has_time_of_day(cell: Cell) -> bool:
    first = dates.split_range(cell)[0]
    moment = dates.moment(first, dates.DAY_FIRST) if _is_dated(cell) else dates.from_count(cell)
    return isinstance(moment, datetime) and moment.time() != time()


def _is_data(row: Row) -> bool:
    """Whether the row has a time beside a value."""
    cells = [cell for cell in row[:50] if text(cell)]
    stamp = next((c for c in cells if _is_dated(c) or is_clock(c) or dates.from_count(c)), None)
    values = (cell for cell in cells if cell is not stamp)
    return stamp is not None and any(numbers.is_number(c) or is_blank(c) for c in values)


def _is_header(row: Row) -> bool:
    cells = [cell for cell in row[:50] if text(cell)]
    # "Hours, km/h" is a header; a row of units has none for the time.
    holds_units = is_units_row(row) and any(map(is_blank, row))
    return (
        len(cells) > 1 and not holds_units and not any(_is_dated(c) or is_clock(c) for c in cells)
    )


def find_header(rows: Sequence[Row]) -> tuple[int, int]:
    """The header is the row above the first data."""
    first = next((k for k, row in enumerate(rows) if _is_data(row)), None)
    if first is None:  # A sheet of windows may give its hours as bare numbers.
        named = [k for k, row in enumerate(rows) if any(role_of(text(c)) for c in row[:50])]
        return (1, named[0]) if named and _is_header(rows[named[0]]) else (0, -1)
    above = [k for k in range(first) if len(rows[k]) > 1 and any(map(text, rows[k]))]
    # pandas leaves the heading of its index empty, so a header may have only one.
    headers = [k for k in above if _is_header(rows[k])] or above[:1]
    return 2, headers[-1] if headers else -1


@dataclass(frozen=True, kw_only=True)
class TimeColumns:
    """``first`` and ``last`` hold dates with times, or the times of day to go with ``day``."""

    first: int
    last: int | None
    day: int | None
    offset: int | None
    # Whether ``first`` numbers the hours of the day.
    counts_hours: bool
    # Whether the only time given is the end of each row's interval.
    marks_ends: bool
    # All columns that tell a time, whether used or not.
    indices: frozenset[int]

    @classmethod
    def find(cls, table: Table) -> TimeColumns | None:
        sample = _Sample(table)
        counted = [k for k in sample.mostly(dates.from_count) if _TIME.search(sample.names[k])]
        if not (dated := sorted({*sample.mostly(_is_dated), *counted})):
            return None
        keys = [key(name) for name in sample.names]
        hours = [k for k in sample.mostly(numbers.is_bare_number) if _HOUR.fullmatch(keys[k])]
        clocks = [k for k in sample.mostly(is_clock) if k not in dated]
        timed = [k for k in dated if any(map(_has_time_of_day, sample.cells[k]))]
        apart = [] if timed else clocks or hours
        first, last = sample.start_and_end(apart or timed or dated)
        counts_hours = bool(apart and not clocks)
        return cls(
            first=first,
            last=last,
            day=sample.start_and_end(dated)[0] if apart else None,
            offset=next((k for k, name in enumerate(keys) if _ZONE.fullmatch(name)), None),
            counts_hours=counts_hours,
            marks_ends=last is None and sample.is_end(first) and not counts_hours,
            indices=frozenset((*dated, *clocks, *hours)),
        )

    def stated_zone(self, table: Table) -> tzinfo | None:
        """The zone named in a column of its own, in the time's heading, or above the header."""
        labels = [table.header[k] for k in (self.first, self.day) if k is not None]
        if self.offset is not None:
            names = set(map(text, set(table.column(self.offset))))
            labels[:0] = [name for name in names if len(names) == 1 and "/" in name]
        labels += _ZONE_IN_TITLE.findall(table.title)
        return next(filter(None, map(dates.zone_in_heading, labels)), None)

    def require_no_unclear_zone(self, table: Table) -> None:
        """Publishers write "EST" both for the local time and for standard time all year."""
        if match := re.search(r"\b[A-Z]{1,2}[SDP][TK]\b", table.header[self.first]):
            raise InputError(
                f"{table.name}: the zone {match[0]!r} in {table.header[self.first]!r} is unclear; "
                "set timezone (--price-timezone) to an IANA name, such as America/New_York"
            )


class _Sample:
    """The top of each column."""

    def __init__(self, table: Table) -> None:
        self.header = table.header[:_SAMPLE_COLUMNS]
        self.names = [" ".join(words(heading)) for heading in self.header]
        self.cells = [
            [cell for cell in table.column(k, _SAMPLE_ROWS) if not is_blank(cell)]
            for k in range(len(self.header))
        ]

    def mostly(self, test: Callable[[Cell], object]) -> list[int]:
        tops = [cells[:10] for cells in self.cells]
        return [k for k, top in enumerate(tops) if 2 * sum(bool(test(c)) for c in top) > len(top)]

    def is_end(self, index: int) -> bool:
        return bool(_END.search(self.names[index]))

    def start_and_end(self, among: Sequence[int]) -> tuple[int, int | None]:
        zones = {k: dates.zone_in_heading(self.header[k]) for k in among}

        def merit(k: int) -> tuple[bool, ...]:
            # A column such as "downloaded at" is the same in every row.
            varies = len(set(self.cells[k])) > 1
            return not self.is_end(k), varies, bool(_START.search(self.names[k])), bool(zones[k])

        first = max(among, key=merit)
        ends = (k for k in among if k != first and self.is_end(k))
        return first, next((k for k in ends if zones[k] in (zones[first], None)), None)
