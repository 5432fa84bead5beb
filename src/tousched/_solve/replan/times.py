"""The moment of replanning, and an old plan's times on a clock whose start has moved."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import TypeVar

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Operation, Plan, Rest, Shipment, Stop
from tousched._rules.wording import moment, period

_Timed = TypeVar("_Timed", Operation, Rest, Shipment, Stop, Plan)
# A plan's dates are rounded to the millisecond.
_DATE_ROUNDING = 1.5 / 60_000


def checked_now(instance: Instance, now: object) -> float:
    if isinstance(now, str):
        try:
            now = datetime.fromisoformat(now.strip())
        except ValueError:
            raise InputError(
                f"now {now!r} is not an ISO 8601 date such as '2026-03-03 10:00'; give minutes as "
                "a number"
            ) from None
    if isinstance(now, datetime):
        now = instance._clock_for("now: a date").to_minutes(now, "now")
    minute, horizon = check.number(check.span(now), "now"), instance._end
    if not -TIME_TOLERANCE <= minute <= horizon + TIME_TOLERANCE:
        raise InputError(
            f"now is {moment(instance, minute)}, but the plan runs from "
            f"{period(instance, (0.0, horizon))}"
        )
    return min(max(0.0, minute), horizon)


def checked_freeze(freeze: object, *, can_apply: bool) -> float:
    if freeze is None:
        return 0.0
    if not can_apply:
        raise InputError("freeze needs an old plan and a time: give initial and now")
    return check.length(freeze, "freeze")


def on_this_clock(instance: Instance, plan: Plan) -> Plan:
    if plan._carryover and (moved := plan._carryover.on_clock(instance._clock)) != plan._carryover:
        plan = replace(plan, _carryover=moved)
    return shifted(plan, shift) if (shift := _shift_of(instance, plan)) else plan


def shifted(plan: Plan, shift: float) -> Plan:
    def moved(part: _Timed, *names: str) -> _Timed:
        times = {name: time + shift for name in names if (time := getattr(part, name)) is not None}
        return check.unchecked(type(part), **(vars(part) | times))

    trips = (
        replace(trip, stops=[moved(stop, "arrival") for stop in trip.stops])
        for trip in plan.shipments
    )
    return replace(
        moved(plan, "now"),
        operations=[moved(run, "start", "end") for run in plan.operations],
        shipments=[moved(trip, "departure", "arrival", "end") for trip in trips],
        rests=[moved(rest, "start", "end") for rest in plan.rests],
    )


def _shift_of(instance: Instance, plan: Plan) -> float:
    """What most dates say. A run whose start was edited in Python still has its old date."""
    if (clock := instance._clock) is None:
        return 0.0
    dated = [(run.start_time, run.start) for run in plan.operations or plan.rests]
    dated = dated or [(trip.departure_time, trip.departure) for trip in plan.shipments]
    shifts = []
    for date, minute in dated[:: len(dated) // 100 + 1]:
        if isinstance(date, datetime):
            with suppress(InputError):
                shifts.append(clock.to_minutes(date, "start_time") - minute)
    if not shifts or min(map(abs, shifts)) <= _DATE_ROUNDING:
        return 0.0
    shift = sorted(shifts)[len(shifts) // 2]
    in_seconds = round(shift * 60) / 60
    return in_seconds if abs(shift - in_seconds) <= _DATE_ROUNDING else shift
