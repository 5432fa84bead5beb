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
