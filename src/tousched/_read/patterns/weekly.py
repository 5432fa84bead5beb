"""Values that follow the wall clock, the day of the week and the month."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time, timedelta
from functools import cache
from itertools import pairwise
from typing import Generic, NamedTuple, TypeVar

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.limits import MAX_PERIODS

V = TypeVar("V")

DAY = 1440.0
# Days count from Monday, as in `date.weekday`.
SUNDAY, HOLIDAY = 6, 7
WEEK = frozenset(range(7))
YEAR = frozenset(range(1, 13))
_MINUTE = timedelta(minutes=1)


class _Day(NamedTuple):
    kinds: frozenset[int]
    month: int


@dataclass(frozen=True)
class Window(Generic[V]):
    """Minutes from the midnight that begins one of ``days``; ``end`` may lie in the next day."""

    begin: float
    end: float
    value: V
    days: frozenset[int] = WEEK
    months: frozenset[int] = YEAR

    def opens_on(self, day: _Day) -> bool:
        return day.month in self.months and not self.days.isdisjoint(day.kinds)


@dataclass(frozen=True)
class Weekly(Generic[V]):
    """A default under windows, the later over the earlier.

    A holiday is not its day of the week, but each of ``holiday_kinds``.
    """

    default: V
    windows: Sequence[Window[V]] = ()
    holidays: frozenset[date] = frozenset()
    holiday_kinds: frozenset[int] = frozenset({SUNDAY, HOLIDAY})

    def periods(self, clock: Clock, minutes: float) -> tuple[list[float], list[V]]:
        """Period ends, in minutes elapsed from the start, and the value in each period."""
        ends: list[float] = []
        values: list[V] = []
        for end, value in self._steps(clock, minutes):
            if values and values[-1] == value:
                ends[-1] = end
            else:
                ends.append(end)
                values.append(value)
            if len(ends) > MAX_PERIODS:
                raise InputError(f"the pattern has more periods than the limit of {MAX_PERIODS:,}")
        return ends, values

    def _steps(self, clock: Clock, minutes: float) -> Iterator[tuple[float, V]]:
        """Each instant has the value for the time that the wall clock then shows."""
        steps_of = cache(self._steps_of_day)
        for begin, end, offset in _between_clock_changes(clock, minutes):
            wall_origin = clock.origin.replace(tzinfo=None) + offset
            day = (wall_origin + begin * _MINUTE).date()
            while (midnight := (datetime.combine(day, time()) - wall_origin) / _MINUTE) < end:
                for until, value in steps_of(self._day(day - timedelta(1)), self._day(day)):
                    if (stop := min(round(midnight + until, 9), end)) > begin:
                        begin = stop
                        yield stop, value
                day += timedelta(1)

    def _day(self, day: date) -> _Day:
        kinds = self.holiday_kinds if day in self.holidays else frozenset({day.weekday()})
        return _Day(kinds, day.month)

    def _steps_of_day(self, yesterday: _Day, today: _Day) -> list[tuple[float, V]]:
        spans = [
            (max(window.begin - shift, 0.0), min(window.end - shift, DAY), window.value)
            for window in self.windows
            for day, shift in ((yesterday, DAY), (today, 0.0))
            if window.end > shift and window.opens_on(day)
        ]
        edges = sorted({0.0, DAY, *(edge for span in spans for edge in span[:2])})
        values = [self.default] * (len(edges) - 1)
        for begin, end, value in spans:
            first, last = bisect_left(edges, begin), bisect_left(edges, end)
            values[first:last] = [value] * (last - first)
        return list(zip(edges[1:], values, strict=True))


def spans_of(
    opening: Weekly[bool], clock: Clock, minutes: float, *, is_open: bool = True
) -> list[tuple[float, float]]:
    """The intervals in which a pattern of opening hours is open, or shut."""
    ends, states = opening.periods(clock, minutes)
    spans = zip(pairwise([0.0, *ends]), states, strict=True)
    return [span for span, state in spans if state == is_open]


def _between_clock_changes(
    clock: Clock, minutes: float
) -> Iterator[tuple[float, float, timedelta]]:
    """Stretches of elapsed minutes with one UTC offset. zoneinfo does not list the changes."""
    # Clocks change on whole seconds, which the origin need not lie on.
    anchor = clock.origin.replace(microsecond=0)

    def offset_at(second: int) -> timedelta:
        instant = anchor + timedelta(seconds=second)
        return instant.astimezone(clock.zone).utcoffset() or timedelta(0)

    begin, offset = 0.0, offset_at(0)
    for first in range(0, int(minutes * 60) + 1, 86_400):
        if offset_at(first + 86_400) != offset:
            seconds = range(first, first + 86_401)
            second = seconds[bisect_left(seconds, True, key=lambda s: offset_at(s) != offset)]
            change = (anchor + timedelta(seconds=second) - clock.origin) / _MINUTE
            if change >= minutes:
                break
            yield begin, change, offset
            begin, offset = change, offset_at(second)
    yield begin, minutes, offset
