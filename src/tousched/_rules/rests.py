"""A machine's rests: entering a state of sleep, staying in it, and waking."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import attrgetter
from typing import NamedTuple

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine, SleepState
from tousched._model.plan import Plan, Rest
from tousched._rules.history import History
from tousched._rules.wording import length, period
from tousched._rules.work import Work


class Sleep(NamedTuple):
    """A rest, with the times at which the machine is asleep and at which it begins to wake."""

    rest: Rest
    state: SleepState
    asleep: float
    waking: float


def sleeps_of(instance: Instance, plan: Plan) -> dict[str, list[Sleep]]:
    """Each machine's rests in order of start, but for those in states that it lacks."""
    states = {(m.id, state.id): (m, state) for m in instance.machines for state in m.sleep}
    sleeps: dict[str, list[Sleep]] = {machine.id: [] for machine in instance.machines}
    horizon = instance._end
    for rest in sorted(plan.rests, key=attrgetter("start")):
        if (rest.machine, rest.state) in states:
            machine, state = states[rest.machine, rest.state]
            sleeps[machine.id].append(sleep_of(machine, state, rest, horizon))
    return sleeps


def sleep_of(machine: Machine, state: SleepState, rest: Rest, horizon: float) -> Sleep:
    first, last = _is_first(machine, rest), _is_last(machine, rest, horizon)
    asleep = rest.start + (0.0 if first else minutes(state.enter_minutes))
    waking = rest.end - (0.0 if last else minutes(state.wake_minutes))
    return Sleep(rest, state, asleep, waking)


def _is_first(machine: Machine, rest: Rest) -> bool:
    return rest.state == machine.rests_in and rest.start <= TIME_TOLERANCE


def _is_last(machine: Machine, rest: Rest, horizon: float) -> bool:
    return rest.state == machine.rests_in and rest.end >= horizon - TIME_TOLERANCE


def unknown_rests(instance: Instance, plan: Plan, history: History) -> Iterator[str]:
    states = {machine.id: {state.id for state in machine.sleep} for machine in instance.machines}
    for rest in plan.rests:
        if history.is_past(rest.start):
            continue
        if rest.machine not in states:
            yield f"machine {rest.machine!r} rests, but is not in the instance"
        elif rest.state not in states[rest.machine]:
            yield f"machine {rest.machine!r} rests in {rest.state!r}, which is not in its sleep"


def rest_faults(
    instance: Instance,
    machine: Machine,
    sleeps: Sequence[Sleep],
    works: Sequence[Work],
    history: History,
) -> Iterator[str]:
    horizon = instance._end
    for rest, _, asleep, waking in sleeps:
        if history.is_past(rest.start) and rest.end <= history.now + TIME_TOLERANCE:
            continue
        if asleep > waking + TIME_TOLERANCE:
            needed = length(asleep - rest.start + rest.end - waking)
            yield f"{_named(instance, rest)} is too short: entering and waking take {needed}"
        early = rest.start < -TIME_TOLERANCE and not history.is_past(rest.start)
        if early or rest.end > horizon + TIME_TOLERANCE:
            yield f"{_named(instance, rest)} is not within {period(instance, (0, horizon))}"
    if sleeps:
        yield from _overlaps(instance, sleeps, works, history)
    if machine.rests_in is not None:
        yield from _end_faults(machine, [sleep.rest for sleep in sleeps], works, horizon, history)


def _named(instance: Instance, rest: Rest) -> str:
    when = period(instance, (rest.start, rest.end))
    return f"the rest of {rest.machine!r} in {rest.state!r} from {when}"


def _overlaps(
    instance: Instance, sleeps: Sequence[Sleep], works: Sequence[Work], history: History
) -> Iterator[str]:
    spans: list[tuple[float, float, Rest | Work]] = [
        (sleep.rest.start, sleep.rest.end, sleep.rest) for sleep in sleeps
    ]
    spans += [(a, b, work) for work in works if work.leads for a, b in work.busy]
    spans = sorted((s for s in spans if s[1] - s[0] > TIME_TOLERANCE), key=lambda span: span[0])
    if not spans:
        return
    _, busy_until, before = spans[0]
    for start, end, what in spans[1:]:
        overlap = min(end, busy_until) - max(start, history.now)
        rest, other = (what, before) if isinstance(what, Rest) else (before, what)
        if overlap > TIME_TOLERANCE and isinstance(rest, Rest):
            name = (
                "another rest" if isinstance(other, Rest) else f"the work on job {other.job.id!r}"
            )
            yield f"{_named(instance, rest)} overlaps {name} by {length(overlap)}"
        if end > busy_until:
            busy_until, before = end, what


def _end_faults(
    machine: Machine, rests: Sequence[Rest], works: Sequence[Work], horizon: float, history: History
) -> Iterator[str]:
    """With ``rests_in``, it is in that state at minute 0 and at the horizon."""
    home = next(state for state in machine.sleep if state.id == machine.rests_in)
    wake, enter = minutes(home.wake_minutes), minutes(home.enter_minutes)
    past_ends = [work.run.end for work in works if work.past]
    woke = past_ends or any(_is_first(machine, r) or history.is_past(r.start) for r in rests)
    woke = woke or any(run.machine == machine.id for run in history.carryover.runs)
    if wake and not woke:
        yield (
            f"machine {machine.id!r} begins in {home.id!r} and takes {length(wake)} to wake, but "
            "has no such rest from minute 0"
        )
    no_time_left = max([history.now, *past_ends]) + enter > horizon + TIME_TOLERANCE
    if enter and not no_time_left and not any(_is_last(machine, r, horizon) for r in rests):
        yield (
            f"machine {machine.id!r} must end in {home.id!r}, which takes {length(enter)} to "
            "enter, but has no such rest up to the horizon"
        )
