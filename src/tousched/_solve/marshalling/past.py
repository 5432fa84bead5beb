"""Where the past leaves the machines, the tools and the trucks."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Plan, Rest
from tousched._rules.account import Account
from tousched._rules.draws import rest_draws, work_draws
from tousched._rules.resources import holds_by_name
from tousched._solve.replan import Footing

Use = dict[str, float]


def use(begin: float, end: float, amount: float) -> Use:
    return {"begin": begin, "end": end, "amount": amount}


@dataclass
class MachineState:
    """Nothing is planned before it ``opens``. It may then be ``asleep_in`` a rest begun earlier."""

    family: str | None
    opens: float
    asleep_in: str | None = None
    rest_began: float = 0.0
    rests: list[Rest] = field(default_factory=list)  # Those that are settled.


class Past:
    def __init__(self, instance: Instance, footing: Footing) -> None:
        self.now = footing.now or 0.0
        self.account = account = Account(instance, footing.history)
        self.shipped = {job for trip in footing.history.shipments for job in trip.jobs}
        self.draws = [use(*draw) for draw in account.earlier_draws]  # Beyond idling.
        self.loaded = self._being_loaded(footing)
        self.held: dict[str, list[Use]] = defaultdict(list)
        self.machines = [self._state_of(machine, footing) for machine in instance.machines]
        last = 2 * max([instance._end, *account.ends.values()])  # The core takes no endless use.
        for name, holds in holds_by_name(instance, account.all_work).items():
            ahead = (hold for hold in holds if hold.end > self.now and hold.start < last)
            self.held[name] = [
                use(max(h.start, self.now), min(h.end, last), h.units) for h in ahead
            ]

    def is_made(self, job: str) -> bool:
        return job in self.account.runs or job in self.account.history.begun or job in self.shipped

    def _being_loaded(self, footing: Footing) -> set[str]:
        trips = Account(self.account.instance, footing.outlook or Plan(())).trips
        begun = (
            t for t in trips if t and t.loading < self.now - TIME_TOLERANCE <= t.shipment.departure
        )
        return {job for trip in begun for job in trip.shipment.jobs}

    def vehicles_free_from(self, kind: int, vehicles: int) -> list[float]:
        truck, times = self.account.instance._fleet[kind], [0.0] * vehicles
        for trip in self.account.trips:
            if trip and trip.truck is truck and vehicles:
                number = ((trip.vehicle or 1) - 1) % vehicles
                times[number] = max(times[number], trip.end)
        return times

    def _state_of(self, machine: Machine, footing: Footing) -> MachineState:
        works = self.account.work[machine.id]
        busy_until = max((work.run.end for work in works), default=-math.inf)
        sequence = self.account.sequence[machine.id]
        family = sequence[-1].job.family if sequence else machine.initial_family
        state = MachineState(family, max(self.now, busy_until))
        if not sequence and self.now <= TIME_TOLERANCE:
            state.asleep_in = machine.rests_in
        draws = [draw for work in works for draw in work_draws(work)]
        for rest, sleep, asleep, waking in self.account.sleeps[machine.id]:
            draws.append((rest.start, asleep, sleep.enter_kw))
            if waking >= self.now and rest.start >= busy_until - TIME_TOLERANCE:
                state.opens = max(self.now, asleep)
                state.asleep_in, state.rest_began = rest.state, rest.start
                draws.append((asleep, state.opens, sleep.power_kw))
            else:
                draws += [(asleep, waking, sleep.power_kw), (waking, rest.end, sleep.wake_kw)]
                state.opens = max(state.opens, rest.end)
                state.rests.append(rest)
        self.draws += [use(a, b, kw - machine.idle_kw) for a, b, kw in draws if b > max(a, 0.0)]
        if works and works[-1].between_pauses and footing.outlook:
            self._rest_in_pauses(machine, state, footing.outlook.rests)
        return state

    def _rest_in_pauses(self, machine: Machine, state: MachineState, rests: Sequence[Rest]) -> None:
        """The old plan's rests in the pauses that a running job has yet to make."""
        spans = self.account.work[machine.id][-1].working
        pauses = [(a[1] - TIME_TOLERANCE, b[0] + TIME_TOLERANCE) for a, b in pairwise(spans)]
        for rest in rests:
            inside = any(begin <= rest.start and rest.end <= end for begin, end in pauses)
            if rest.machine == machine.id and inside:
                sleep = next(each for each in machine.sleep if each.id == rest.state)
                asleep = rest.start + minutes(sleep.enter_minutes)
                waking = rest.end - minutes(sleep.wake_minutes)
                state.rests.append(rest)
                draws = rest_draws(sleep, rest.start, asleep, waking, rest.end)
                self.draws += [use(a, b, kw - machine.idle_kw) for a, b, kw in draws]
