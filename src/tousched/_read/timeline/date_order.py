"""Whether a dated table puts the day or the month first."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import date, timedelta

from tousched._read.timeline.columns import TimeColumns
from tousched._tables import dates
from tousched._tables.cells import CellError, text
from tousched._tables.table import Table


def order_in_heading(heading: str) -> str | None:
    """From a format such as "dd/MM/yyyy"."""
    match = re.search(r"(?i)\b(dd?\Wmm?|mm?\Wdd?)\Wyy", heading)
    return dates.DATE_ORDERS[match[1][0] in "mM"] if match else None


def order_that_fits(table: Table, columns: TimeColumns, first: date, last: date) -> str | None:
    """The one order in which the table has the days from ``first`` to ``last``."""
    if text(table.column(columns.dated, 1)[0])[:4].isdigit():
        return None
    cells = {cell.lstrip()[:10] for cell in table.column(columns.dated) if isinstance(cell, str)}
    # Only a date that ends in its year can be read both ways, and then it has no space in it.
    typed = {words[0] for cell in cells if (words := cell.replace("T", " ").split())}
    by_order = {order: _days(typed, order) for order in dates.DATE_ORDERS}
    one, other = by_order.values()
    if one == other:
        return None
    needed = {first + timedelta(k) for k in range((last - first).days + 1)}
    # With a row or two to a date, each may hold until the next, as a month's price does.
    is_dense = len(table.rows) > 2 * len(one)

    def fits(days: set[date]) -> bool:
        return needed <= days if is_dense else min(days) <= first <= max(days)

    def spread(days: set[date]) -> timedelta:
        return max(days) - min(days)

    fitting = [order for order, days in by_order.items() if fits(days)]
    # A run of days that the other order would scatter over the year proves its own order.
    if len(fitting) != 1 or spread(by_order[fitting[0]]) > min(spread(one), spread(other)):
        return None
    return fitting[0]


def _days(typed: set[str], order: str) -> set[date]:
    days = set()
    for cell in typed:
        with suppress(CellError):
            days.add(dates.as_datetime(dates.moment(cell, order)).date())
    return days
