"""The plant as it is this morning: its file, rolled forward, with the breakdowns that it lacks."""

from __future__ import annotations

import argparse
import logging
import math
from dataclasses import dataclass, replace

from tousched._cli import inputs
from tousched._cli.breakdowns import breakdowns_of, with_breakdowns
from tousched._cli.times import TypedTimes
from tousched._model.carryover import NO_CARRYOVER, Breakdown
from tousched._model.errors import InputError
from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._model.result import Result
from tousched._model.rolling import starting_at
from tousched._read.horizon import UncoveredError
from tousched._read.instance.file import calendar_of
from tousched._read.patterns.weekly import DAY
from tousched._read.plans.formats import carryover_in, read_plan
from tousched._rules.account import Account
from tousched._rules.carryover import handed_on, with_carryover
from tousched._solve.replan.times import shifted

_LOG = logging.getLogger("tousched")


@dataclass(frozen=True)
class Morning:
    """``plan`` and ``now`` are on the clock of ``instance``."""

    instance: Instance
    plan: Plan | None
    now: float | None
    rolled: bool
    breakdowns: tuple[Breakdown, ...]

    def noted_in(self, result: Result) -> Result:
        """So that tomorrow's command need not say it all again."""
        carryover = result.plan._carryover or NO_CARRYOVER
        noted = replace(carryover, rolled=self.rolled, breakdowns=self.breakdowns)
        if noted == carryover:
            return result
        account = Account(self.instance, with_carryover(result.plan, noted))
        return replace(result, plan=handed_on(account))


def morning_of(args: argparse.Namespace, path: str | None, typed_now: str | None) -> Morning:
    span = _Span(args, path, typed_now)
    instance = starting_at(span.read(), span.begin)
    now = None if span.now is None else span.now - span.begin
    if span.rolled and (clock := instance._clock):
        _LOG.info("the plan runs from %s to %s", clock.label(0), clock.label(instance._end))

    earlier = span.earlier.on_clock(instance._clock)
    times, since = TypedTimes(instance._clock, args.date_order), now or earlier.now or 0.0
    breakdowns = breakdowns_of(args.down, earlier.breakdowns, instance, times, since)
    instance = with_breakdowns(instance, breakdowns)

    plan = None if path is None else read_plan(path, instance)
    if plan and span.begin and not _is_dated(plan):
        plan = shifted(plan, -span.begin)
    if plan and plan._carryover:
        plan = with_carryover(plan, replace(plan._carryover, breakdowns=breakdowns))
    return Morning(instance, plan, now, span.rolled, breakdowns)


def _is_dated(plan: Plan) -> bool:
    dates = [run.start_time for run in plan.operations]
    return plan._carryover is not None or any(dates + [t.departure_time for t in plan.shipments])


class _Span:
    """How far the plan reaches, in minutes from the start that the file states.

    An ``end`` of None follows the prices. It may fall back to ``least_end`` if they stop short.
    """

    def __init__(self, args: argparse.Namespace, path: str | None, typed_now: str | None) -> None:
        self.args, self.typed_now = args, typed_now
        self.source = inputs.InstanceSource(args)
        with self.source.named():
            calendar = calendar_of(self.source.entries)
        self.clock, self.stated_end = calendar.clock_if_any, calendar.horizon
        self.times = TypedTimes(self.clock, args.date_order)
        written = (path and carryover_in(path)) or NO_CARRYOVER
        self.earlier = written.on_clock(self.clock)
        self.is_fixed = (args.days, args.hours, args.until) != (None, None, None)

        self.begin, self.end = 0.0, self.stated_end
        self.now: float | None = None
        if written.rolled and written.start and self.clock and args.start is None:
            self.begin = max(0.0, self.clock.to_minutes(written.start, "the old plan's start"))
        if written.rolled and self.end is not None and not self.is_fixed:
            self.end = max(self.end, self.earlier.horizon)
        if self.end or self.earlier.horizon or args.until:
            self.settle_now(max(self.end or 0.0, self.earlier.horizon) or 7 * DAY)
        if args.until is not None:
            self.end = self.times.end(args.until, "--until", self.now or self.earlier.now or 0.0)
        self.least_end = self.end
        if self.now and (self.begin or self.now > (self.stated_end or math.inf)):
            self.roll(self.begin)

    @property
    def rolled(self) -> bool:
        return bool(self.begin) or self.end != self.stated_end

    def settle_now(self, latest: float) -> None:
        if self.typed_now is not None and self.now is None:
            earliest = max(0.0, self.earlier.now or 0.0)
            self.now = self.times.now(self.typed_now, min(earliest, latest), latest)

    def roll(self, first: float) -> None:
        """The start moves up to today, and a horizon of so many days moves with it."""
        if self.clock is None or self.now is None:
            self.begin = first
            return
        days = (self.clock.to_datetime(self.now).date() - self.clock.to_datetime(0).date()).days
        self.begin = min(max(first, self.clock.midnight(days)), self.now)
        if self.end and not self.is_fixed and (length := self.source.entries.get("days")):
            self.end = max(self.end, self.clock.after_days(days + float(length)))

    def read(self) -> Instance:
        while True:
            self.require_time_left()
            try:
                instance = self.source.instance(self.begin, self.end if self.rolled else None)
            except UncoveredError as series:
                self.settle_now(max(series.last, 0.0))
                now = self.earlier.now if self.now is None else self.now
                if now is not None and self.begin < series.first <= now:
                    self.roll(series.first)
                elif max(self.least_end or math.inf, now or 0.0) <= series.last < (self.end or 0.0):
                    self.end = series.last
                else:
                    raise
            else:
                self.settle_now(instance._end)
                return instance

    def require_time_left(self) -> None:
        if self.clock and self.end and self.now and self.now > self.end:
            now, end = self.clock.label(self.now), self.clock.label(self.end)
            raise InputError(f"--now is {now}, but the plan ends at {end}; give a later --until")
