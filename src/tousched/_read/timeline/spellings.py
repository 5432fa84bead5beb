"""Dates and times that are spread over columns, or written as numbers, put in the usual way."""

from __future__ import annotations

import logging
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date, timedelta
from itertools import chain, takewhile

from tousched._model.errors import InputError
from tousched._read.patterns.sheet import role_of
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.labels import is_dated
from tousched._tables import dates
from tousched._tables.cells import Cell, folded, key, text
from tousched._tables.table import Row, Table

DATE_AND_HOUR = re.compile(r"(\S{6,10}) (\d\d?[*xX]?)")
_DATE_PARTS = ("year jahr año ano anno 年", "month monat mes mese 月", "day tag día dia giorno 日")
_CLOCK_PARTS = ("hour stunde hora", "minute minuto")
# "06.50" is left out, as it may be six and a half.
_CLOCK_AS_NUMBER = re.compile(r"([01]\d|2[0-4])([0-5][05])|(\d\d?)\.(00|15|30|45)")
_DATE_IN_TITLE = re.compile(
    r"(?<![\d.:])(\d{4}[-/.年]\d\d?[-/.月]\d\d?|\d\d?[-/.]\d\d?[-/.]\d{4}"
    r"|\d\d?[- ][a-zä]{3,9}[- ]\d{4}|[a-z]{3,9} \d\d?, \d{4})(?!\d|[ ,t-]+(?!00:00)\d\d?:\d\d)"
)
_NOT_THE_DAY = re.compile(
    r"(creat|updat|generat|publish|issu|print|export|download|emisi|erstellt|stand|valid|effective"
    r"|from|since|until|gültig|\bab\b|tarif|as of|自|发布)\D{0,20}$"
)


def respelled(table: Table) -> Table:
    table = _with_hour_apart(table)
    if parts := _headed(table, _DATE_PARTS):
        days = ["-".join(map(text, day)) for day in zip(*map(table.column, parts), strict=True)]
        table = _with_columns(table, parts, {"date": days}) if is_dated(days[0]) else table
    elif (parts := _headed(table, _DATE_PARTS[1:])) and table.expected_days:
        table = _typical_year(table, parts, *table.expected_days)
    if parts := _headed(table, _CLOCK_PARTS):
        pairs = [*zip(*(map(text, table.column(k)) for k in parts), strict=True)]
        if {"0", "00"} & {hour for hour, _ in pairs}:  # Hours from 1 would be named for their end.
            table = _with_columns(table, parts, {"time": [f"{h}:{m:0>2}" for h, m in pairs]})
    for k, heading in enumerate(table.header):
        if role_of(heading) == "hours" and (clocks := as_clocks(table.column(k))):
            return _with_columns(table, [k], {heading: clocks})
    return table


def _typical_year(table: Table, parts: Sequence[int], first: date, last: date) -> Table:
    """Rows with a month and a day, but no year, hold in every year."""
    rows_of = defaultdict(list)
    for row, day in enumerate(zip(*(map(text, table.column(k)) for k in parts), strict=True)):
        rows_of["{:0>2}-{:0>2}".format(*(part.removesuffix(".0") for part in day))].append(row)
    if not is_dated(f"2024-{next(iter(rows_of))}") or TimeColumns.find(table):
        return table
    rows_of.setdefault("02-29", rows_of["02-28"])
    days = (first + timedelta(k) for k in range(-1, (last - first).days + 2))
    if not (picked := {day: rows for day in days if (rows := rows_of[f"{day:%m-%d}"])}):
        raise InputError(f"{table.name} has no row for the month and day of {first}")
    logging.getLogger("tousched").info("%s has no year, and is read as a typical one", table.name)
    order = [*chain(*picked.values())]
    numbers = [table.row_numbers[row] for row in order]
    table = replace(table, rows=[table.rows[row] for row in order], row_numbers=numbers)
    return _with_columns(table, parts, {"date": [str(d) for d in picked for _ in picked[d]]})


def as_clocks(cells: Sequence[Cell]) -> list[str] | None:
    """The times in "0630" or "6.30", if all the cells are such."""
    matches = [*takewhile(bool, (_CLOCK_AS_NUMBER.fullmatch(text(cell)) for cell in cells))]
    if len(matches) < len(cells):
        return None
    return [":".join(filter(None, match.groups())) for match in matches if match]


def with_title_date(table: Table) -> Table:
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


def _headed(table: Table, parts: Sequence[str]) -> list[int]:
    """A column for each part, or none."""
    keys = [key(heading) for heading in table.header]
    places = [next((k for k, h in enumerate(keys) if h in part.split()), -1) for part in parts]
    return [] if -1 in places else places


def _with_columns(table: Table, old: Sequence[int], new: Mapping[str, Sequence[Cell]]) -> Table:
    kept = [k for k in range(len(table.header)) if k not in old]
    rows: list[Row] = list(zip(*new.values(), *map(table.column, kept), strict=True))
    return replace(table, header=[*new, *(table.header[k] for k in kept)], rows=rows)


def _with_hour_apart(table: Table) -> Table:
    """From a date and an hour's number in one cell, as in "07/15/2025 24"."""
    for k, cell in enumerate(table.rows[0][: len(table.header)]):
        if (match := DATE_AND_HOUR.fullmatch(text(cell))) and is_dated(match[1]):
            days, _, hours = zip(*(text(c).partition(" ") for c in table.column(k)), strict=True)
            ending = re.search(r"\bhe\b|ending", folded(table.header[k]))
            new = {table.header[k] or "date": days, "hour ending" if ending else "hour": hours}
            return _with_columns(table, [k], new)
    return table
