"""The dates of a plan: its clock, how far it runs, and its holidays."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import date

from tousched._model import fields as check
from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.limits import MAX_HORIZON
from tousched._read.patterns import notation
from tousched._read.patterns.weekly import DAY, Weekly
from tousched._tables import dates
from tousched._tables.documents import naming


class UncoveredError(InputError):
    """A series does not cover the plan. It reaches from minute ``first`` to ``last``."""

    first = last = 0.0


@dataclass(frozen=True)
class Calendar:
    """``horizon`` is in minutes. It is None until the tariff gives it, if the user does not.

    A series need not cover the time before ``begin``, as the plan will be rolled past it.
    """

    clock_if_any: Clock | None
    horizon: float | None = None
    holidays: frozenset[date] = frozenset()
    begin: float = 0.0

    @classmethod
    def of(
        cls,
        start: object,
        timezone: str | None,
        horizon: object = None,
        days: object = None,
        holidays: object = (),
    ) -> Calendar:
        clock = None
        if start is not None:
            with naming("start"):
                first = dates.as_datetime(dates.written_moment(start))
            clock = Clock.starting(first, timezone)
        dated = cls(clock, None, notation.holidays(holidays))
        return cls(clock, dated._length(horizon, days), dated.holidays)

    def _length(self, horizon: object, days: object) -> float | None:
        if horizon is not None and days is not None:
            raise InputError("give horizon or days, not both")
        if days is not None:
            count = min(check.positive(days, "days"), MAX_HORIZON / DAY + 1)
            horizon = self.clock_if_any.after_days(count) if self.clock_if_any else count * DAY
        if horizon is None:
            return None
        minutes = self.minutes(horizon, "horizon", closing=True)
        if check.positive(minutes, "horizon, in minutes from the start,", 1e-3) > MAX_HORIZON:
            raise InputError("the horizon is longer than the limit of ten years")
        return minutes

    @property
    def clock(self) -> Clock:
        return self.require_clock()

    def require_clock(self) -> Clock:
        if self.clock_if_any is None:
            raise InputError("times by the clock need a start and a timezone (--start, --timezone)")
        return self.clock_if_any

    def minutes(self, value: object, where: str, *, closing: bool = False) -> float:
        """A time in minutes from the start. A date alone is its end where it is ``closing``."""
        if not isinstance(value, str | date):
            return check.number(check.span(value), where)
        with naming(where):
            moment, clock = (
                dates.as_datetime(dates.written_moment(value), closing=closing),
                self.clock,
            )
        return clock.to_minutes(moment, where)

    def expand(
        self, pattern: Weekly[float | None], noun: str, margin: float = 0.0
    ) -> tuple[list[float], list[float]]:
        """A pattern's periods, to ``margin`` minutes past the horizon."""
        clock = self.clock
        if self.horizon is None:
            raise InputError("a weekly pattern has no end of its own; set days (--days) or horizon")
        ends, values = pattern.periods(clock, self.horizon + margin)
        for begin, end, value in zip([0.0, *ends], ends, values, strict=False):
            if value is None:
                raise InputError(
                    f"there is no {noun} from {clock.label(begin)} to {clock.label(end)}; "
                    "add a window for that time, or a default"
                )
        return ends, [value for value in values if value is not None]
