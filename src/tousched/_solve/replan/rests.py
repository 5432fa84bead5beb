"""The rests that are history, fitted round the runs that are."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Operation, Plan, Rest
from tousched._rules.account import Account
from tousched._rules.work import Work


def with_last_rests_extended(instance: Instance, old: Plan) -> Plan:
    """A machine that was to rest until the horizon does not wake because that has moved."""
    homes = {machine.id: machine.rests_in for machine in instance.machines if machine.rests_in}
    if not (homes and old.rests):
        return old
    spans: list[Operation | Rest] = [*old.operations, *old.rests]
    last = {span.machine: span for span in sorted(spans, key=attrgetter("end"))}
    horizon = old._carryover.horizon if old._carryover else max(span.end for span in last.values())
    rests = (
        replace(rest, end=instance._end, end_time=None)
        if rest is last[rest.machine]
        and rest.state == homes.get(rest.machine)
        and horizon - TIME_TOLERANCE <= rest.end < instance._end
        else rest
        for rest in old.rests
    )
    return replace(old, rests=list(rests))


def rests_of(instance: Instance, old: Plan, now: float | None, *, past: bool) -> Iterator[Rest]:
    """Those that began before ``now``, or the others, where the machine still has the state."""
    states = {(machine.id, state.id) for machine in instance.machines for state in machine.sleep}
    for rest in sorted(old.rests, key=attrgetter("start")):
        began = now is not None and rest.start < now - TIME_TOLERANCE
        if began == past and (rest.machine, rest.state) in states and rest.end > TIME_TOLERANCE:
            yield rest


def past_rests(instance: Instance, old: Plan, history: Plan) -> list[Rest]:
    if not any(machine.sleep for machine in instance.machines):
        return []
    account, now, planned = Account(instance, history), history.now or 0.0, defaultdict(list)
    has_run = {run.machine for run in account.history.carryover.runs if run.end > run.start}
    for rest in rests_of(instance, old, now, past=True):
        planned[rest.machine].append(rest)
    rests: list[Rest] = []
    for machine in instance.machines:
        works, horizon = account.work[machine.id], instance._end
        kept = list(_round_the_work(machine, planned[machine.id], works, horizon))
        if now > TIME_TOLERANCE and machine.id not in has_run:
            rests += _first_rest(machine, kept, works, horizon)
        rests += kept
    return sorted(rests, key=attrgetter("start"))


def _round_the_work(
    machine: Machine, rests: Sequence[Rest], works: Sequence[Work], horizon: float
) -> Iterator[Rest]:
    spans = sorted(span for work in works for span in (*work.setup, *work.working))
    ends, states = [end for _, end in spans], {state.id: state for state in machine.sleep}
    for rest in rests:
        k = bisect_right(ends, rest.start + TIME_TOLERANCE)
        end = min(horizon, spans[k][0]) if k < len(spans) else horizon
        if rest.end <= end + TIME_TOLERANCE:
            yield rest
            continue
        state, at_home = states[rest.state], rest.state == machine.rests_in
        enter = 0.0 if at_home and rest.start <= TIME_TOLERANCE else minutes(state.enter_minutes)
        wake = 0.0 if at_home and end == horizon else minutes(state.wake_minutes)
        if end - rest.start >= max(enter + wake - TIME_TOLERANCE, TIME_TOLERANCE):
            yield Rest(machine.id, rest.state, rest.start, end)


def _first_rest(
    machine: Machine, rests: Sequence[Rest], works: Sequence[Work], horizon: float
) -> Iterator[Rest]:
    """A machine that begins asleep has stayed so until it was first needed."""
    home = next((state for state in machine.sleep if state.id == machine.rests_in), None)
    if home and home.wake_minutes:
        end = min([horizon, *(rest.start for rest in rests), *(work.begin for work in works)])
        if end == horizon or end >= minutes(home.wake_minutes) - TIME_TOLERANCE:
            yield Rest(machine.id, home.id, 0.0, end)
