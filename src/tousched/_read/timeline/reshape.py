"""Tables of every layout, brought to one: a row for each value, with its date and its time."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise

from tousched._model.errors import InputError
from tousched._read.patterns import notation
from tousched._read.patterns.bands import has_hours
from tousched._read.patterns.sheet import role_of
from tousched._read.timeline.columns import TimeColumns, is_about_the_file, is_id
from tousched._read.timeline.labels import has_time_of_day, is_clock, is_dated, period_of
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, folded, is_blank, key, split_heading, text
from tousched._tables.delimited import require_modest
from tousched._tables.table import Row, Table

DATE_AND_HOUR = re.compile(r"(\S{6,10}) (\d\d?[*xX]?)")
_DATE_PARTS = ("year jahr año ano anno 年", "month monat mes mese 月", "day tag día dia giorno 日")
# How a workbook's 24:00 comes out as a heading.
_MIDNIGHTS = dict.fromkeys(("1 day, 0:00:00", "1900-01-01 00:00:00"), "24:00")
_DATE_IN_TITLE = re.compile(
    r"(?<![\d.])(\d{4}[-/.年]\d\d?[-/.月]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}"
    r"|\d\d?[- ][a-zä]{3,9}[- ]\d{4}|[a-z]{3,9} \d\d?, \d{4})(?!\d|[ ,t-]+(?!00:00)\d\d?:\d\d)"
)
_NOT_THE_DAY = re.compile(
    r"(creat|updat|generat|publish|issu|print|export|download|emisi|erstellt|stand|valid|effective"
    r"|from|since|until|gültig|\bab\b|自|发布)\D{0,20}$"
)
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
    table = _with_one_date(_with_hour_apart(table))
    stamps = [
        cell
        for k, heading in enumerate(table.header[:50])
        for cell in table.column(k, 5)
        if is_dated(cell) and not is_about_the_file(heading)
    ]
    across = periods_across(table.header)
    # Beside times of day, columns 0 to 23 are something else, such as scenarios.
    if any(map(has_time_of_day, stamps)) and all(table.header[k].isdigit() for k in across):
        return table
    if across:
        first = period_of(table.header[across[0]])
        heading = "hour ending" if first and first.number == 1 else "hour"
        table = _with_title_date(_melted(table, across, heading, value))
        names_days = any(role_of(h) in ("days", "months") for h in table.header)
        if not (names_days or TimeColumns.find(table) or len(set(table.row_numbers)) == 1):
            raise InputError(
                f"{table.name} has a column for each time of day, but no column of dates such as "
                "'2026-03-02', and no single date in its title"
            )
        return table
    if across := days_across(table.header):
        return _melted(table, across, "date", value)
    if stamps:
        return table
    if len(across := [k for k, heading in enumerate(table.header) if has_hours(heading)]) > 1:
        return _melted(table, across, "hours", value)
    for heading, read in (("days", notation.days), ("months", notation.months)):
        across = [k for k, name in enumerate(table.header) if _is_named_by(read, name)]
        if len(across) > 1 and not selected:
            return _melted_without_units(table, across, heading, value)
    lists_a_day = len(table.rows) >= 23 and not any(role_of(h) == "days" for h in table.header)
    return _with_title_date(table) if lists_a_day else table


def _is_named_by(read: Callable[[Cell], object], heading: str) -> bool:
    try:
        return not heading.isdigit() and bool(read(split_heading(heading)[0]))
    except InputError:
        return False


def _melted_without_units(table: Table, across: Sequence[int], heading: str, value: str) -> Table:
    """The unit that all of these headings have goes to that of the values."""
    parts = {k: split_heading(table.header[k]) for k in across}
    if len(units := {unit for _, unit in parts.values()}) > 1:
        raise InputError(f"{table.name}: the columns for its {heading} must have one unit")
    header = [parts[k][0] if k in parts else name for k, name in enumerate(table.header)]
    value = f"{value} ({unit})" if (unit := units.pop()) else value
    return _melted(replace(table, header=header), across, heading, value)


def _melted(table: Table, across: Sequence[int], heading: str, value: str) -> Table:
    """Sums and means beside the values are left out, and so are empty cells."""
    table.raise_problems()
    others = sorted(set(range(len(table.header))) - set(across))
    kept = [k for k in others if k == 0 or is_id(table.header[k]) or not _holds_figures(table, k)]
    count = len(table.rows) * len(across)
    require_modest(count, count * (len(kept) + 2), table.name)
    labels = [_MIDNIGHTS.get(table.header[k], table.header[k]) for k in across]
    fronts = zip(*map(table.column, kept), strict=True) if kept else [()] * len(table.rows)
    values = zip(*map(table.column, across), strict=True)
    rows: list[Row] = []
    row_numbers = []
    for number, front, cells in zip(table.row_numbers, fronts, values, strict=True):
        for label, cell in zip(labels, cells, strict=True):
            if not is_blank(cell):
                rows.append((*front, label, cell))
                row_numbers.append(number)
    if not rows:
        raise InputError(f"{table.name} has no values under its times")
    header = [*(table.header[k] for k in kept), heading, value]
    return replace(table, header=header, rows=rows, row_numbers=row_numbers)


def _holds_figures(table: Table, index: int) -> bool:
    top = [cell for cell in table.column(index, 10) if not is_blank(cell)]
    is_time = role_of(table.header[index]) or any(is_dated(c) or dates.from_count(c) for c in top)
    return not is_time and all(map(numbers.is_bare_number, top))


def _with_columns(table: Table, old: Sequence[int], new: Mapping[str, Sequence[Cell]]) -> Table:
    table.raise_problems()
    kept = [k for k in range(len(table.header)) if k not in old]
    rows: list[Row] = list(zip(*new.values(), *map(table.column, kept), strict=True))
    return replace(table, header=[*new, *(table.header[k] for k in kept)], rows=rows)


def _with_one_date(table: Table) -> Table:
    """From a year, a month and a day in columns of their own."""
    keys = [key(heading) for heading in table.header]
    parts = [next((k for k, h in enumerate(keys) if h in p.split()), -1) for p in _DATE_PARTS]
    if -1 in parts:
        return table
    days = ["-".join(map(text, day)) for day in zip(*map(table.column, parts), strict=True)]
    return _with_columns(table, parts, {"date": days}) if is_dated(days[0]) else table


def _with_hour_apart(table: Table) -> Table:
    """From a date and an hour's number in one cell, as in "07/15/2025 24"."""
    for k, cell in enumerate(table.rows[0][: len(table.header)]):
        if (match := DATE_AND_HOUR.fullmatch(text(cell))) and is_dated(match[1]):
            days, _, hours = zip(*(text(c).partition(" ") for c in table.column(k)), strict=True)
            ending = re.search(r"\bhe\b|ending", folded(table.header[k]))
            new = {table.header[k] or "date": days, "hour ending" if ending else "hour": hours}
            return _with_columns(table, [k], new)
    return table


def _with_title_date(table: Table) -> Table:
    """The one date above the header that is not that of printing, if the rows have none."""
    title = folded(table.title)[:2000]
    days = {
        match[1]
        for match in _DATE_IN_TITLE.finditer(title)
        if dates.is_moment(match[1]) and not _NOT_THE_DAY.search(title[: match.start()])
    }
    if len(days) != 1 or TimeColumns.find(table):
        return table
    return _with_columns(table, [], {"date": [*days] * len(table.rows)})
