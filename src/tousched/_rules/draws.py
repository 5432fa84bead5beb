"""The power that a machine draws, whatever it is doing."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from tousched._model.machines import Machine, SleepState
from tousched._rules.rests import Sleep
from tousched._rules.work import Work

# A start, an end and kW. A large plan has very many, and the garbage collector skips plain tuples.
Draw = tuple[float, float, float]


class Draws(NamedTuple):
    """Between them they cover the time from minute 0 to the horizon."""

    busy: list[Draw]
    standby: list[Draw]


def draws_of(
    machine: Machine, works: Sequence[Work], sleeps: Sequence[Sleep], horizon: float
) -> Draws:
    busy = [draw for work in works for draw in work_draws(work) if draw[1] > draw[0]]
    standby = [draw for sleep in sleeps for draw in sleep_draws(sleep) if draw[1] > draw[0]]
    idle_from = 0.0
    for start, end, _ in sorted(busy + standby):
        if (until := min(start, horizon)) > idle_from:
            standby.append((idle_from, until, machine.idle_kw))
        idle_from = max(idle_from, end)
    if idle_from < horizon:
        standby.append((idle_from, horizon, machine.idle_kw))
    return Draws(busy, standby)


def work_draws(work: Work) -> Iterator[Draw]:
    if not work.leads:
        return
    for start, end in work.setup:
        yield start, end, work.machine.setup_kw
    for start, end in work.working:
        yield start, end, work.power_kw


def rest_draws(
    state: SleepState, start: float, asleep: float, waking: float, end: float
) -> list[Draw]:
    return [
        (start, asleep, state.enter_kw),
        (asleep, waking, state.power_kw),
        (waking, end, state.wake_kw),
    ]


def sleep_draws(sleep: Sleep) -> list[Draw]:
    rest, state, asleep, waking = sleep
    # Of a rest that is too short, the entering is cut.
    waking = max(waking, rest.start)
    return rest_draws(state, rest.start, min(asleep, waking), waking, rest.end)
