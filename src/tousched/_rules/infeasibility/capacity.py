"""Jobs that can each run alone, but need more of the machines or of a resource than there is."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np
from numpy.typing import NDArray

from tousched._model.fields import Floats, minutes
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE, TIME_TOLERANCE, UNIT_TOLERANCE
from tousched._rules.crowding import Hold, crowds
from tousched._rules.infeasibility.situation import Situation, Window
from tousched._rules.wording import figure, job_list, length


def capacity_reasons(situation: Situation, windows: Sequence[Window], effort: int) -> Iterator[str]:
    clashing: set[str] = set()
    for jobs, reason in _fixed_clashes(situation, windows):
        clashing.update(jobs)
        yield reason
    crowding = _Crowding(situation, [w for w in windows if w.job.id not in clashing])
    yield from crowding.on_machines(effort)
    if situation.instance.resources:
        yield from crowding.of_resources(effort)


def _fixed_clashes(
    situation: Situation, windows: Sequence[Window]
) -> Iterator[tuple[list[str], str]]:
    fixed = [w for w in windows if w.job.fixed_start is not None and not situation.may_share(w.job)]
    if not fixed:
        return
    on_machines: dict[frozenset[str], list[Hold]] = defaultdict(list)
    of_resources: dict[str, list[Hold]] = defaultdict(list)
    for job, start, end, _ in fixed:
        group = frozenset(job.machines or situation.machines)
        on_machines[group].append(Hold(start, end, 1, job.id, past=False))
        for name, units in job.needs.items():
            of_resources[name].append(Hold(start, end, units, job.id, past=False))
    for job in situation.instance.jobs:
        if (run := situation.past.get(job.id)) and not situation.may_share(job):
            for name, units in job.needs.items():
                of_resources[name].append(Hold(run.start, run.end, units, job.id, past=True))
    for group, holds in on_machines.items():
        for since, _, jobs in crowds(holds, len(group), situation.now):
            there = f"{job_list(jobs)} all run at {situation.at(since)}"
            yield jobs, f"by their fixed_start, {there}, but have only {_names(group)} to run on"
    for name, holds in of_resources.items():
        count = situation.instance.resources.get(name, math.inf)  # A crew is not held throughout.
        for since, units, jobs in crowds(holds, count, situation.now):
            need = f"{job_list(jobs)} need {figure(units)} of {name!r} at {situation.at(since)}"
            yield jobs, f"by their fixed_start, {need}, but its count is {figure(count)}"


class _Crowding:
    """Looks for sets of jobs that need more than there is in the time in which they must run."""

    def __init__(self, situation: Situation, windows: Sequence[Window]) -> None:
        self.situation, self.jobs = situation, [window.job for window in windows]
        self.starts = np.array([window.start for window in windows])
        self.deadlines = np.array([window.deadline for window in windows])
        self.unblamed = np.ones(len(windows), dtype=bool)

    def on_machines(self, effort: int) -> Iterator[str]:
        jobs, everything = self.jobs, frozenset(self.situation.machines)
        kinds: dict[frozenset[str], int] = {}
        sets = (frozenset(job.machines) if job.machines else everything for job in jobs)
        kind = np.array([kinds.setdefault(machines, len(kinds)) for machines in sets], dtype=int)
        work = np.array([self.work_in(job) for job in jobs])
        groups = sorted((group for group in kinds if group != everything), key=len)
        groups = [*groups[: effort // (10_000 + 10 * len(jobs))], everything]
        for group in groups:
            confined = np.array([machines <= group for machines in kinds], dtype=bool)[kind]
            members = np.flatnonzero(confined & self.unblamed)
            supply, share = partial(self.machine_time, group), effort // len(groups)
            for crowd, needed, room in self.crowds(members, work[members], supply, share):
                on = "" if group == everything else f" on {_names(group)}"
                yield self.too_much(crowd, f"{length(needed)} of machine time{on}", room)

    def work_in(self, job: Job) -> float:
        """Its least, in minutes of a machine with a speed_factor of 1."""
        situation = self.situation
        if job.durations or job.remaining or situation.has_batches:
            return min(
                situation.least_run(job, m) * m.speed_factor for m in situation.places_of(job)
            )
        return minutes(job.duration)

    def machine_time(self, group: frozenset[str], times: Floats) -> Floats:
        """Minutes of work that the machines can do by each time."""
        total = np.zeros(len(times))
        for name, machine in self.situation.machines.items():
            if name in group:
                total += machine.speed_factor * self.situation.free_minutes(name, times)
        return total

    def of_resources(self, effort: int) -> Iterator[str]:
        users: dict[str, list[tuple[int, float]]] = defaultdict(list)
        for k, job in enumerate(self.jobs):
            if job.needs:
                runs = (self.situation.least_run(job, m) for m in self.situation.places_of(job))
                held = min(runs) - 2 * ARRIVAL_TOLERANCE
                for name, units in job.needs.items():
                    if name in self.situation.instance.resources:
                        users[name].append((k, (units - UNIT_TOLERANCE) * held))
        for name, uses in users.items():
            count = self.situation.instance.resources[name]
            members, work = (np.array(column) for column in zip(*uses, strict=True))
            supply, share = partial(np.multiply, count), effort // len(users)
            for crowd, needed, room in self.crowds(members, work, supply, share):
                what = f"{length(needed)} of {name!r}, whose count is {figure(count)}"
                yield self.too_much(crowd, what, room)

    def crowds(
        self,
        members: NDArray[np.intp],
        work: Floats,
        supply: Callable[[Floats], Floats],
        effort: int,
    ) -> Iterator[tuple[NDArray[np.intp], float, float]]:
        """Each set of jobs, with what it needs and what there is. No job is in two."""
        order = np.argsort(self.deadlines[members], kind="stable")
        members, work = members[order], work[order]
        starts, deadlines = self.starts[members], self.deadlines[members]
        # np.unique would do, but its first call spends 15 ms on an import.
        opens = np.array(sorted(set(starts.tolist())))
        most = max(1, effort // (len(members) + 1000))
        opens = opens[:: -(-len(opens) // most) or 1]
        by_deadline, by_opening = np.split(supply(np.append(deadlines, opens)), [len(members)])
        for start, by_start in zip(opens[::-1], by_opening[::-1], strict=True):
            while True:
                inside = self.unblamed[members] & (starts >= start)
                slack = by_deadline - by_start - np.cumsum(work * inside)
                short = np.flatnonzero(inside & (slack < -ARRIVAL_TOLERANCE - 2 * TIME_TOLERANCE))
                if not len(short):
                    break
                inside &= deadlines <= deadlines[short[0]]
                self.unblamed[members[inside]] = False
                room = by_deadline[short[0]] - by_start
                yield np.sort(members[inside]), math.fsum(work[inside]), room

    def too_much(self, crowd: NDArray[np.intp], needed: str, room: float) -> str:
        start, end = float(self.starts[crowd].min()), float(self.deadlines[crowd].max())
        limit = "the horizon" if end == self.situation.horizon else "the latest end that is on time"
        return (
            f"{job_list([self.jobs[k].id for k in crowd], 30)} need {needed}, but only "
            f"{length(room)} lie between {self.situation.at(start)} and {limit}, "
            f"{self.situation.at(end)}"
        )


def _names(machines: frozenset[str]) -> str:
    return ", ".join(map(repr, sorted(machines)))
