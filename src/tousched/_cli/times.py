"""Times and lengths of time, as planners type them."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, date, datetime, timedelta

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.fields import non_negative, number
from tousched._model.listing import some
from tousched._read.patterns.notation import DAY_NAMES
from tousched._tables import dates, units
from tousched._tables.documents import naming

_DAY_AND_TIME = re.compile(r"(?:([a-z]{3,9})\.?,? +)?(\d\d?(?::\d\d)?(?: ?[ap]m)?)")
_LENGTH = re.compile(r"\+? *([\d.,]+ *(?![ap]m)[a-z]+\.?(?: *\d+ *[a-z]*)*)")


def length_of(typed: str, flag: str) -> float:
    """Such as "6h", "90 min" or "2d", in minutes."""
    with naming(flag):
        return non_negative(units.duration(typed.strip().removeprefix("+")), "the length")


@dataclass(frozen=True)
class TypedTimes:
    """Each comes out as minutes from the start."""

    clock: Clock | None
    date_order: str | None

    def now(self, typed: str, earliest: float, latest: float) -> float:
        """Minutes, a date and time, a weekday and time, a time today, or "now"."""
        if (minute := _bare_number(typed, "--now")) is not None:
            return minute
        clock, words = self._clock_for("--now", typed), typed.strip().lower()
        present = datetime.now(UTC).astimezone(clock.zone).replace(second=0, microsecond=0)
        match = _DAY_AND_TIME.fullmatch(words)
        with naming("--now"):
            if words == "now":
                readings = [present]
            elif match:
                first, last = (clock.to_datetime(edge).date() for edge in (earliest, latest))
                days = _days_named(match[1], first, last) if match[1] else [present.date()]
                readings = [dates.as_datetime(day) + dates.time_of_day(match[2]) for day in days]
            else:
                readings = list(map(dates.as_datetime, self._dates_meant(typed)))
            times = sorted({clock.to_minutes(reading, "the time") for reading in readings})
        within = [time for time in times if earliest <= time <= latest]
        is_weekday = bool(match and match[1])
        if len(within) == 1 or (len(times) == 1 and not is_weekday):
            return (within or times)[0]
        if within:
            raise InputError(f"--now {typed!r} fits {self._each(within)}; give the one you mean")
        span = f"{clock.label(earliest)[:16]} to {clock.label(latest)[:16]}"
        raise InputError(f"--now {typed!r} is not within the plan, {span}; give a date and time")

    def beginning(self, typed: str, flag: str, now: float) -> float:
        """A weekday or a time alone is the first such from the morning of ``now`` on."""
        return now if typed.strip().lower() == "now" else self._time(typed, flag, now, False)

    def end(self, typed: str, flag: str, beginning: float) -> float:
        """Also a length. A weekday or a time alone is the next such, and a date alone its end."""
        if _LENGTH.fullmatch(typed.strip().lower()):
            return beginning + length_of(typed, flag)
        return self._time(typed, flag, beginning, True)

    def _time(self, typed: str, flag: str, since: float, closing: bool) -> float:
        if (minute := _bare_number(typed, flag)) is not None and self.clock is None:
            return minute
        clock = self._clock_for(flag, typed)
        if minute is not None:
            raise InputError(f"{flag} {typed!r}: give a time such as 13:00, or a length such as 4h")
        with naming(flag):
            if match := _DAY_AND_TIME.fullmatch(typed.strip().lower()):
                first = clock.to_datetime(since).date()
                for day in _days_named(match[1] or "", first, first + timedelta(days=7)):
                    moment = dates.as_datetime(day) + dates.time_of_day(match[2])
                    if (time := clock.to_minutes(moment, "the time")) > since or not closing:
                        return time
            days = self._dates_meant(typed)
            times = {clock.to_minutes(dates.as_datetime(d, closing=closing), "it") for d in days}
        if len(times) > 1:
            raise InputError(f"{flag} {typed!r} fits {self._each(sorted(times))}; give one")
        return times.pop()

    def _clock_for(self, flag: str, typed: str) -> Clock:
        if self.clock is None:
            raise InputError(f"{flag} {typed!r}: the instance has no start, so give minutes")
        return self.clock

    def _each(self, times: list[float]) -> str:
        assert self.clock is not None
        named = [f'"{self.clock.label(time)[:16]}"' for time in times]
        return " and ".join(named) if len(named) == 2 else some(named)

    def _dates_meant(self, typed: str) -> list[date]:
        readings = []
        for order in [self.date_order] if self.date_order else dates.DATE_ORDERS:
            with suppress(InputError):
                readings.append(dates.moment(typed, order))
        return readings or [dates.moment(typed, self.date_order)]


def _bare_number(typed: str, flag: str) -> float | None:
    try:
        minute = float(typed)
    except ValueError:
        return None
    return number(minute, flag)


def _days_named(name: str, first: date, last: date) -> list[date]:
    days = (first + timedelta(days=k) for k in range((last - first).days + 1))
    return [day for day in days if DAY_NAMES[day.weekday()].startswith(name)]
