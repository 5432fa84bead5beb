"""Settling 03/04/2026 by the days that a plan covers."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date

from tousched._tables import dates
from tousched._tables.cells import Cell, CellError


def order_within(cells: Iterable[Cell], first: date, last: date) -> str | None:
    """The order in which alone some dates lie between these days, if none speaks for the other."""
    favoured = set()
    for cell in {cell for cell in cells if isinstance(cell, str)}:
        try:
            days = {o: dates.as_datetime(dates.moment(cell, o)).date() for o in dates.DATE_ORDERS}
        except CellError:
            continue
        if len(fitting := [order for order, day in days.items() if first <= day <= last]) == 1:
            favoured.update(fitting)
    return favoured.pop() if len(favoured) == 1 else None
