"""Customers from a table, each as the entry that an instance file would list."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from tousched._model.errors import InputError
from tousched._model.fleet import Customer
from tousched._model.limits import MAX_CUSTOMERS
from tousched._read import opening_hours as hours
from tousched._read.orders import looks, remarks
from tousched._read.orders.by_kind import fields_of
from tousched._read.orders.cells import Sheet
from tousched._read.orders.columns import header_finder, named_columns, no_column, with_unit
from tousched._read.orders.field import Field
from tousched._read.orders.wishes import Wishes, by_field
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, folded, is_blank, text
from tousched._tables.loading import read_table
from tousched._tables.table import Hints, Source
from tousched._tables.units import SPEED


def _degrees(cell: Cell, *, sides: str, most: float) -> float:
    """No coordinate has thousands, so either mark is the decimal one."""
    value, beside = numbers.amount(cell, "," if "," in text(cell) else ".")
    side = beside.strip("° ")
    if side not in ("", *sides) or abs(value) > most:
        raise CellError(f"{text(cell)!r} is not decimal degrees up to {most}, such as 48.137")
    return -abs(value) if side == sides[1] else value


_amounts = partial(Sheet.amounts, blank=is_blank)
FIELDS = {
    **fields_of(
        Customer,
        **dict.fromkeys(("distance", "return", "service"), _amounts),
        latitude=partial(Sheet.each, read=partial(_degrees, sides="ns", most=90)),
        longitude=partial(Sheet.each, read=partial(_degrees, sides="ew", most=180)),
    ),
    **hours.FIELDS,
    "speed": Field(
        ("|average|avg+speed geschwindigkeit 车速 速度 kmh mph",), (), SPEED, read=_amounts
    ),
    "road": Field(("road traffic road|traffic+profile verkehr verkehrsprofil 路况",)),
}
_TELLTALES = re.compile(
    r"hour|open|clos|window|unload|earli|latest|deadline|\bdue|\btw|time|day|lunch|break|dist|durat"
    r"|zeit|öffn|entlad|ruhetag|pause|时间"
)


def customers_in(
    source: Source, hints: Hints, columns: object = None, units: object = None
) -> list[dict[str, Any]]:
    """A blank cell is left out, so that the defaults for customers can fill it."""
    headings = by_field(columns, "customers columns", FIELDS)
    wishes = Wishes(FIELDS, headings, by_field(units, "customers units", FIELDS), flags=("", ""))
    table = read_table(source, header_finder(wishes), hints)
    if not table.rows:
        raise InputError(f"{table.name} has no customers under its header")
    if len(table.rows) > MAX_CUSTOMERS:
        raise InputError(f"{table.name} has more customers than the limit of {MAX_CUSTOMERS:,}")
    chosen = named_columns(table, wishes).items()
    sheet = Sheet(table, wishes, dict(with_unit(table, *each, wishes, set()) for each in chosen))
    for name in FIELDS:
        sheet.look_for(name)
    _check_columns(sheet)
    first_rows = dict[str, int]()
    for row, name in enumerate(sheet["id"]):
        if name and first_rows.setdefault(name, row) != row:
            sheet.report(row, "id", f"{name!r} is repeated from {table.place(first_rows[name])}")
    fields = {field.fills: sheet[name] for name, field in FIELDS.items() if field.fills}
    roads = zip(sheet["road"], sheet["speed"], strict=True)
    fields |= {"hours": hours.by_row(sheet), "traffic": [road or speed for road, speed in roads]}
    table.raise_problems()
    return [
        {name: value for name, value in zip(fields, row, strict=True) if value is not None}
        for row in zip(*fields.values(), strict=True)
    ]


def _check_columns(sheet: Sheet) -> None:
    table, found = sheet.table, sheet.columns
    place = () if found.keys().isdisjoint(("latitude", "longitude")) else ("latitude", "longitude")
    if missing := [name for name in ("id", *place) if name not in found]:
        raise no_column(table, missing, sheet.wishes)

    def may_matter(index: int) -> bool:
        cells = looks.sample(table, index)
        by_the_clock = any(looks.is_clock(c) or re.search(r"\d:\d\d", text(c)) for c in cells)
        return by_the_clock or bool(cells and _TELLTALES.search(folded(table.header[index])))

    alike = list(filter(may_matter, remarks.describe(sheet, f"{len(table.rows):,} customers")))
    if alike and "" not in sheet.wishes.headings.values():
        advice = 'name it in columns, or end this warning with a blank there, as in days = ""'
        remarks.warn_unread(table, alike, f", but may hold hours or distances; if so, {advice}")
