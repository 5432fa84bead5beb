"""``--now``, as planners type it."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import UTC, date, datetime, timedelta

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.instance import Instance
from tousched._read.patterns.notation import DAY_NAMES
from tousched._tables import dates
from tousched._tables.documents import naming

_DAY_AND_TIME = re.compile(r"(?:([a-z]{3,9})\.?,? +)?(\d\d?(?::\d\d)?(?: ?[ap]m)?)")


def minutes_of(typed: str, instance: Instance, date_order: str | None = None) -> float:
    """Minutes, a date and time, a weekday and time, a time today, or "now"."""
    with suppress(ValueError):
        return float(typed)
    if (clock := instance._clock) is None:
        raise InputError(f"--now {typed!r}: the instance has no start, so give minutes")
    present = datetime.now(UTC).astimezone(clock.zone).replace(second=0, microsecond=0)
    words = typed.strip().lower()
    with naming("--now"):
        if words == "now":
            readings = [present]
        elif match := _DAY_AND_TIME.fullmatch(words):
            days = _days_named(match[1], clock, instance._end) if match[1] else [present.date()]
            readings = [dates.as_datetime(day) + dates.time_of_day(match[2]) for day in days]
        else:
            readings = _dates_meant(typed, date_order)
        times = {clock.to_minutes(reading, "the time") for reading in readings}
    within = {time for time in times if 0 <= time <= instance._end}
    if len(within) == 1:
        return within.pop()
    span = f"the plan, {clock.label(0)[:16]} to {clock.label(instance._end)[:16]}"
    if within:
        raise InputError(f"--now {typed!r} occurs more than once in {span}; give the year first")
    # A date that leaves no doubt may lie anywhere: `optimize` judges it.
    if len(times) == 1 and words != "now" and not _DAY_AND_TIME.fullmatch(words):
        return times.pop()
    raise InputError(f"--now {typed!r} is not within {span}; give a date and time")


def _days_named(name: str, clock: Clock, horizon: float) -> list[date]:
    first, last = clock.days(horizon)
    days = (first + timedelta(days=k) for k in range((last - first).days + 1))
    return [day for day in days if DAY_NAMES[day.weekday()].startswith(name)]


def _dates_meant(typed: str, date_order: str | None) -> list[datetime]:
    orders = [date_order] if date_order else dates.DATE_ORDERS
    readings = []
    for order in orders:
        with suppress(InputError):
            readings.append(dates.moment(typed, order))
    return list(map(dates.as_datetime, readings or [dates.moment(typed, date_order)]))
