"""Releases and due times: dates, or times elapsed from the start."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import date, datetime, time, timedelta

from tousched._model import fields as check
from tousched._model.clock import to_utc
from tousched._model.errors import InputError
from tousched._read.orders import looks
from tousched._read.orders.cells import Sheet
from tousched._tables import dates, numbers, units
from tousched._tables.cells import Cell, CellError, is_blank, text

_NO_DATE = re.compile(r"0{8}|00[./]00[./]0000|0000-00-00(?: 00:00:00)?")
_DAYS_TO_1904 = 1462


def times_of(sheet: Sheet, name: str) -> list[check.Time | None]:
    column, table = sheet.columns[name], sheet.table
    decimal = sheet.decimal(name)
    cells = [None if _NO_DATE.fullmatch(text(cell)) else cell for cell in sheet.of(name)]
    has_unit = looks.is_time_unit(column.unit) or column.unit_column is not None
    if not has_unit:
        cells = _with_serial_days(name, sheet, cells, decimal)
    row_units: Sequence[str | None] = ["min"] * len(cells)
    if any(map(_counts, cells)):
        if not column.unit and looks.counts_weeks(sheet.heading(name)):
            raise InputError(f"{sheet.place(name)}: a week's number cannot be read; give dates")
        row_units = sheet.row_units(name, units.TIME)
    dated = [c.index for each, c in sheet.columns.items() if sheet.wishes.fields[each].holds_dates]
    order = table.date_order(column.index, dated)
    zone = dates.zone_in_heading(sheet.heading(name)) or sheet.wishes.zone
    clocks: Sequence[timedelta | None] = [None] * len(cells)
    if (at := column.time_of_day) is not None:
        clocks = table.parse(at, lambda c: None if is_blank(c) else dates.time_of_day(c))
    closes = sheet.wishes.fields[name].closing
    plain_dates = _plain_dates(sheet, name, cells, clocks) if closes else set()

    def read(_: Cell, cell: Cell, unit: str | None, clock: timedelta | None) -> check.Time | None:
        if is_blank(cell) or unit is None:
            return None
        if _is_clock(cell) and not has_unit:
            raise CellError(
                f"{text(cell)!r} has no date; add one, or if it counts hours from the start, "
                f"set units (--job-unit {name}=h)"
            )
        if _counts(cell) or _is_clock(cell) or isinstance(cell, timedelta):
            return units.duration(cell, unit, decimal)
        try:
            moment = dates.as_datetime(dates.moment(cell, order), closing=closes and clock is None)
            if clock is not None:
                moment = datetime.combine(moment.date(), time(), moment.tzinfo) + clock
            if (cell, clock) in plain_dates:
                moment += timedelta(days=1)
        except OverflowError:
            raise CellError(f"{text(cell)!r} is too late to be a date") from None
        home = zone or moment.tzinfo
        return moment if home is None else to_utc(moment, home, "the time")

    return sheet.parse(name, read, cells, row_units, clocks)


def _plain_dates(
    sheet: Sheet, name: str, cells: Sequence[Cell], clocks: Sequence[timedelta | None]
) -> set[tuple[Cell, timedelta | None]]:
    """The due dates that show 00:00 and still mean the end of their day, as exports write them."""

    def is_midnight(cell: Cell, clock: timedelta | None) -> bool:
        if clock is not None or not dates.is_moment(cell):
            return clock == timedelta(0)
        moment = dates.moment(cell, dates.DAY_FIRST)
        return isinstance(moment, datetime) and moment.time() == time() and "24:" not in text(cell)

    stated = [pair for pair in zip(cells, clocks, strict=True) if not is_blank(pair[0])]
    midnights, said = {p for p in set(stated) if is_midnight(*p)}, sheet.columns[name].unit
    if midnights and said not in ("date", "time"):
        # A pandas timestamp is an instant, whatever the others are.
        is_instant = hasattr(stated[0][0], "to_pydatetime")
        is_date = len(stated) > 1 and midnights.issuperset(stated) and not is_instant
        said, other = ("date", "time") if is_date else ("time", "date")
        sheet.warn(
            name,
            f"a date at midnight (00:00) is read as the {'end' if is_date else 'start'} of that "
            f"day; confirm it with units (--job-unit {name}={said}), or reverse it with "
            f"{name}={other}",
        )
    return midnights if said == "date" else set()


def _with_serial_days(
    name: str, sheet: Sheet, cells: list[Cell], decimal: str | None
) -> list[Cell]:
    """If all the column's numbers are dates that have lost their format, they become dates."""
    try:
        days = {k: numbers.number(cell, decimal) for k, cell in enumerate(cells) if _counts(cell)}
    except InputError:
        return cells
    if not days or any(int(day) not in dates.SERIAL_DAYS for day in days.values()):
        return cells

    def as_date(day: float) -> date:
        moment = dates.from_serial(day + _DAYS_TO_1904 * sheet.table.from_1904)
        return moment.date() if day.is_integer() else moment

    first = next(iter(days.values()))
    sheet.warn(
        name,
        f"{first:g} is read as the spreadsheet date {as_date(first):%Y-%m-%d}; "
        f"if it counts minutes from the start, set units (--job-unit {name}=min)",
    )
    return [as_date(days[k]) if k in days else cell for k, cell in enumerate(cells)]


def _counts(cell: Cell) -> bool:
    return numbers.is_number(cell) and not dates.is_moment(cell)


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell, time) or units.is_clock_like(cell)
