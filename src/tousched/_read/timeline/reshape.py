"""Tables of every layout, brought to one: a row for each value, with its date and its time."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tousched._model.errors import InputError
from tousched._read.patterns import bands, notation
from tousched._read.patterns.sheet import role_of
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.headings import is_about_the_file, is_id
from tousched._read.timeline.labels import has_time_of_day, is_clock, is_dated, period_of
from tousched._read.timeline.spellings import as_clocks, respelled, with_title_date
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, is_blank, key, split_heading, text
from tousched._tables.delimited import require_modest
from tousched._tables.table import Row, Table

# How a workbook's 24:00 comes out as a heading.
_MIDNIGHTS = dict.fromkeys(("1 day, 0:00:00", "1900-01-01 00:00:00"), "24:00")
_AROUND_A_NUMBER = re.compile(r"(\D*)(\d[\d:. -]*(?<=\d))(\D*)")
_PERIODS_IN_A_DAY = {*range(23, 26), *range(46, 51), *range(92, 101), *range(276, 301)}
_MOST_ACROSS = 400


def periods_across(row: Row) -> list[int]:
    """The places of the hours or periods of one day, if they run along this row."""
    labels = [_MIDNIGHTS.get(text(cell), text(cell)) for cell in row[:_MOST_ACROSS]]
    if len(labels) < 7 or any(map(is_dated, labels[:5])):
        return []
    clocks = [k for k, label in enumerate(labels) if is_clock(label)]
    if len({labels[k] for k in clocks}) >= 12:
        return clocks
    periods = {k: period for k, label in enumerate(labels) if (period := period_of(label))}
    counted = sorted({period.number for period in periods.values()})
    least = 23 if any(labels[k].isdigit() for k in periods) else 6
    in_turn = all(b - a <= 2 for a, b in pairwise(counted))
    return list(periods) if len(counted) >= least and counted[0] <= 1 and in_turn else []


def days_across(row: Row) -> list[int]:
    """The places of the dates, if they fill this row after the headings of its labels."""
    filled = [k for k, cell in enumerate(row) if text(cell)]
    first = next((k for k in filled[:4] if is_dated(row[k])), len(row))
    days = [k for k in filled if k >= first]
    if len(days) < 2 or first == 0:
        return []
    return days if all(is_dated(row[k]) and not has_time_of_day(row[k]) for k in days) else []


def lengthwise(table: Table, value: str, selected: Sequence[str] = ()) -> Table:
    """The table with its times running down. Values that ran across get the heading ``value``."""
    table = respelled(table)
    header = {k: _MIDNIGHTS.get(heading, heading) for k, heading in enumerate(table.header)}
    own = [k for k, heading in enumerate(table.header[:50]) if not is_about_the_file(heading)]
    stamps = [cell for k in own for cell in table.column(k, 5) if is_dated(cell)]
    across = {k: header[k] for k in periods_across(table.header)}
    # Beside times of day, columns 0 to 23 are something else, such as scenarios.
    if any(map(has_time_of_day, stamps)) and all(label.isdigit() for label in across.values()):
        return table
    names = {key(name) for heading in table.header for name in (heading, split_heading(heading)[0])}
    picks_a_column = not names.isdisjoint(map(key, selected))
    if not (across or picks_a_column or _tells_the_time_of_day(table)):
        across, value = _numbered_alike(table.header, value)
    if across:
        return _with_periods_down(table, across, value)
    if days := days_across(table.header):
        return _melted(table, {k: header[k] for k in days}, "date", value)
    if stamps:
        return table
    if picks_a_column:
        return _with_its_day(table)
    if len(across := {k: name for k, name in header.items() if bands.has_hours(name)}) > 1:
        return _melted(table, across, "hours", value)
    for heading, read in (("days", notation.days), ("months", notation.months)):
        parts = {k: split_heading(name) for k, name in header.items() if _is_named_by(read, name)}
        parts = {k: part for k, part in parts.items() if numbers.is_number(table.column(k, 1)[0])}
        if len(parts) > 1 and len(units := {unit for _, unit in parts.values()}) == 1:
            across = {k: name for k, (name, _) in parts.items()}
            return _melted(table, across, heading, f"{value} {units.pop()}".strip())
    return _with_its_day(table)


def _with_its_day(table: Table) -> Table:
    """A list of one day's hours may have its date in the title."""
    lists_a_day = len(table.rows) >= 23 and not _names_days(table)
    return with_title_date(table) if lists_a_day else table


def _names_days(table: Table) -> bool:
    return any(role_of(heading) in ("days", "months") for heading in table.header)


def _tells_the_time_of_day(table: Table) -> bool:
    is_headed = any(role_of(heading) in ("hours", "begin") for heading in table.header)
    return is_headed or bool((times := TimeColumns.find(table)) and times.day is not None)


def _numbered_alike(header: Sequence[str], value: str) -> tuple[dict[int, str], str]:
    """A day's periods under headings that differ only in a number, and the words they share."""
    groups: dict[tuple[str, str], dict[int, str]] = defaultdict(dict)
    for k, heading in enumerate(header[:_MOST_ACROSS]):
        if match := _AROUND_A_NUMBER.fullmatch(heading[:100]):
            groups[match[1], match[3]][k] = match[2]
    for (before, after), group in groups.items():
        labels = as_clocks([*group.values()]) or [*group.values()]
        if len(labels) in _PERIODS_IN_A_DAY and periods_across(labels):
            shared = " ".join(filter(None, map(str.strip, (value, before, after))))
            return dict(zip(group, labels, strict=True)), shared
    return {}, value


def _is_named_by(read: Callable[[Cell], object], heading: str) -> bool:
    return not heading.isdigit() and dates.can_read(read, split_heading(heading)[0])


def _with_periods_down(table: Table, across: Mapping[int, str], value: str) -> Table:
    first = period_of(next(iter(across.values())))
    heading = "hour ending" if first and first.number == 1 else "hour"
    table = _melted(table, across, heading, value)
    if _names_days(table):
        return table
    table = with_title_date(table)
    if not TimeColumns.find(table) and len(set(table.row_numbers)) > 1:
        raise InputError(
            f"{table.name} has a column for each time of day, but no column of dates such as "
            "'2026-03-02', and no single date in its title"
        )
    return table


def _melted(table: Table, across: Mapping[int, str], heading: str, value: str) -> Table:
    """Sums and means beside the values are left out, and so are empty cells."""
    table.raise_problems()
    others = (k for k in range(len(table.header)) if k not in across)
    kept = [k for k in others if k == 0 or is_id(table.header[k]) or not _holds_figures(table, k)]
    count = len(table.rows) * len(across)
    require_modest(count, count * (len(kept) + 2), table.name)
    fronts = zip(*map(table.column, kept), strict=True) if kept else [()] * len(table.rows)
    values = zip(*map(table.column, across), strict=True)
    rows: list[Row] = []
    row_numbers = []
    for number, front, cells in zip(table.row_numbers, fronts, values, strict=True):
        for label, cell in zip(across.values(), cells, strict=True):
            if not is_blank(cell):
                rows.append((*front, label, cell))
                row_numbers.append(number)
    if not rows:
        raise InputError(f"{table.name} has no values under its times")
    header = [*(table.header[k] for k in kept), heading, value]
    return replace(table, header=header, rows=rows, row_numbers=row_numbers)


def _holds_figures(table: Table, index: int) -> bool:
    top = table.filled(index, 10)
    is_time = role_of(table.header[index]) or any(is_dated(c) or dates.from_count(c) for c in top)
    return not is_time and all(numbers.is_bare_number(c) and numbers.is_figure(c) for c in top)
