"""Billing months, each of which has its own peaks."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from tousched._model.clock import Clock
from tousched._model.limits import TIME_TOLERANCE

Spans = Sequence[tuple[float, float]]


class Charge(NamedTuple):
    """A demand charge before it is cut to one bill. ``spans`` of None mean at any time."""

    price_per_kw: float
    spans: Spans | None
    when: str
    already_kw: float | None = None


class Bill(NamedTuple):
    """The minutes of a plan that fall in one billing month, and that month's number."""

    begin: float
    end: float
    month: int

    def cut(self, spans: Spans) -> list[tuple[float, float]]:
        parts = ((max(begin, self.begin), min(end, self.end)) for begin, end in spans)
        return [(begin, end) for begin, end in parts if end > begin]


def bills(clock: Clock, horizon: float, first_day: int) -> list[Bill]:
    """A billing month counts as the calendar month in which its middle lies."""
    start = clock.to_datetime(0)
    count = 12 * start.year + start.month - 1 - (start.day < first_day)
    found, begin = [], 0.0
    while begin < horizon - TIME_TOLERANCE:
        opens, closes = (datetime(n // 12, n % 12 + 1, first_day) for n in (count, count + 1))
        end = (closes.replace(tzinfo=clock.zone) - clock.origin) / timedelta(minutes=1)
        found.append(Bill(begin, min(end, horizon), (opens + (closes - opens) / 2).month))
        begin, count = end, count + 1
    return found
