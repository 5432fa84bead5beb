"""Which row heads a table of values over time."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import filterfalse, pairwise

from tousched._read.patterns import bands
from tousched._read.patterns.sheet import role_of
from tousched._read.timeline.labels import is_clock, is_dated
from tousched._read.timeline.nem12 import is_nem12
from tousched._read.timeline.reshape import days_across, periods_across
from tousched._read.timeline.spellings import DATE_AND_HOUR
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, is_blank, key, text
from tousched._tables.loading import is_units_row
from tousched._tables.table import Row

_TYPE_NAMES = {"string", "number"}


def find_header(rows: Sequence[Row]) -> tuple[int, int]:
    """The header is the row along which the times run, or else the row above the first data."""
    if is_nem12(rows):
        return 3, -1
    first = next((k for k, row in enumerate(rows) if _is_data(row) and not _is_note(rows, k)), None)
    for k, row in enumerate(rows):
        if (
            _spells_out_the_date(row[:50])
            or periods_across(row)
            or (k + 1 == first and days_across(row))
        ):
            return 2, k
    if first is None:  # A sheet of windows may give its hours as bare numbers.
        named = [k for k, row in enumerate(rows) if any(role_of(text(c)) for c in row[:50])]
        return (1, named[0]) if named and _is_header(rows[named[0]]) else (0, -1)
    above = [k for k in range(first) if len(rows[k]) > 1 and any(map(text, rows[k]))]
    # pandas leaves the heading of its index empty, so a header may have only one.
    headers = [k for k in above if _is_header(rows[k])] or above[:1]
    return 2, headers[-1] if headers else -1


def _spells_out_the_date(row: Row) -> bool:
    has_format = sum(map(bool, row)) > 1 and any(map(dates.is_format, row))
    return has_format or {"month", "day", "hour"} <= set(map(key, row))


def _is_stamp(cell: Cell) -> bool:
    if is_dated(cell) or is_clock(cell) or dates.from_count(cell):
        return True
    return bool((match := DATE_AND_HOUR.fullmatch(text(cell))) and is_dated(match[1]))


def _is_data(row: Row) -> bool:
    """Whether the row has a time beside a value."""
    cells = [cell for cell in row[:50] if text(cell)]
    if cells[4:] and len(text(cells[0])) == 4 and dates.is_moment("-".join(map(text, cells[:3]))):
        return True  # A year, a month and a day.
    stamp = next(filter(_is_stamp, cells), None)
    values = (cell for cell in cells if cell is not stamp)
    return stamp is not None and any(numbers.is_number(c) or is_blank(c) for c in values)


def _is_note(rows: Sequence[Row], k: int) -> bool:
    """Whether a table of another width follows, as after "Printed, 2026-03-01, Version, 3"."""

    def width(row: Row) -> int:
        return sum(bool(text(cell)) for cell in row)

    return any(
        (width(row) > width(rows[k]) or width(row) == width(below) < width(rows[k]))
        and _is_header(row)
        and _is_data(below)
        for row, below in pairwise(filterfalse(is_units_row, rows[k + 1 : k + 9]))
        if not any(map(numbers.is_number, row[4:50]))
    )


def _is_header(row: Row) -> bool:
    cells = [cell for cell in row[:50] if text(cell)]
    # "Hours, km/h" is a header; a row of units has none for the time.
    holds_units = is_units_row(row) and any(map(is_blank, row))
    holds_types = sum(key(cell) in _TYPE_NAMES for cell in cells) > 1
    holds_times = any(is_dated(cell) or is_clock(cell) for cell in cells)
    figures = [*map(numbers.is_bare_number, cells)]
    is_data = all(figures) or (any(figures) and any(map(bands.names_hours, cells)))
    return len(cells) > 1 and not (holds_units or holds_types or holds_times or is_data)
