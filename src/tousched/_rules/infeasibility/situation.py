"""What every proof starts from: the past, and the time that each machine has left."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tousched._model.fields import Floats, minute_intervals, minutes
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.machines import Machine
from tousched._model.plan import Plan
from tousched._model.room import fills, overfills
from tousched._rules.closures import Closures
from tousched._rules.history import History
from tousched._rules.wording import moment


class Window(NamedTuple):
    """A job that must run. It cannot start sooner, nor end after the deadline.

    ``end`` is the earliest for a step or with a fixed start, and else one that is in time.
    """

    job: Job
    start: float
    end: float
    deadline: float


class Situation:
    def __init__(self, instance: Instance, history: Plan) -> None:
        self.instance, self.horizon, self.now = instance, instance._end, history.now or 0.0
        self.machines = {machine.id: machine for machine in instance.machines}
        self.has_batches = any(machine._takes_batches for machine in instance.machines)
        self.unstaffed = {m.id: Closures(m.unstaffed) for m in instance.machines}
        self.past = {run.job: run for run in history.operations}
        self.history = History(instance, history)
        self.begun = self.history.begun.keys() | self.past.keys()
        self.gone = {name for trip in history.shipments for name in trip.jobs}
        self.busy_until = dict.fromkeys(self.machines, self.now)
        for run in history.operations:
            self.busy_until[run.machine] = max(run.end, self.busy_until.get(run.machine, self.now))
        self.shut = {machine.id: self._closures(machine) for machine in instance.machines}

    def at(self, minute: float) -> str:
        return moment(self.instance, minute)

    def places_of(self, job: Job) -> Sequence[Machine]:
        """The machines that may run it, and are large enough."""
        if not self.has_batches:
            return self.eligible_for(job)
        return [machine for machine in self.eligible_for(job) if not overfills(machine, [job])]

    def may_share(self, job: Job) -> bool:
        return self.has_batches and any(m._takes_batches for m in self.places_of(job))

    def least_run(self, job: Job, machine: Machine) -> float:
        """Its part of the machine's time. In a batch, these add up to no more than its length."""
        if not machine._takes_batches:
            return job._duration_on(machine)
        shares = [fill.share for fill in fills(machine, [job])]
        return job._duration_on(machine) * sum(shares) / len(shares) * (1 - 1e-6)

    def eligible_for(self, job: Job) -> Sequence[Machine]:
        if job.machines is None:
            return self.instance.machines
        return [self.machines[name] for name in job.machines]

    def shortest_run(self, job: Job) -> float:
        return min(map(job._duration_on, self.places_of(job)))

    def free_minutes(self, machine: str, times: Floats) -> Floats:
        """From now until each time."""
        spans = self.shut[machine].free_spans(self.now, self.horizon)
        if not spans:
            return np.zeros(len(times))
        begins, ends = np.array(spans).T
        before = np.concatenate(([0.0], np.cumsum(ends - begins)))
        k = np.maximum(np.searchsorted(begins, times, side="right") - 1, 0)
        return np.asarray(before[k] + np.clip(times, begins[k], ends[k]) - begins[k])

    def _closures(self, machine: Machine) -> Closures:
        """Its downtime, the work that it has in hand, and its first waking and last entering."""
        shut = list(minute_intervals(machine.downtime))
        if self.busy_until[machine.id] > self.now:
            shut.append((self.now, self.busy_until[machine.id]))
        home = next((state for state in machine.sleep if state.id == machine.rests_in), None)
        if home and not (self.now or self.begun):
            shut.append((0.0, minutes(home.wake_minutes)))
            shut.append((self.horizon - minutes(home.enter_minutes), self.horizon))
        return Closures(shut)
