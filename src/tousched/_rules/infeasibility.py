"""Proofs that an instance has no plan, each a sentence with its numbers."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Iterator, Sequence

import numpy as np

from tousched._model.errors import InfeasibleError
from tousched._model.fields import Floats, Intervals, minute_intervals, minutes
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE, LOAD_TOLERANCE, TIME_TOLERANCE
from tousched._rules.costs import arrival_time, departure_to_arrive
from tousched._rules.wording import figure, job_list, length, moment

# Job-and-window pairs to look at. The first look is on the search's clock.
_QUICK_EFFORT = 300_000
_THOROUGH_EFFORT = 3_000_000


def require_possible(instance: Instance, *, thorough: bool = False) -> None:
    """Raise InfeasibleError with every cause that can be proved."""
    effort = _THOROUGH_EFFORT if thorough else _QUICK_EFFORT
    if reasons := tuple(_Examination(instance).reasons(effort)):
        if not thorough:
            require_possible(instance, thorough=True)
        raise InfeasibleError("no plan can exist:", reasons)


class _FreeTime:
    """The stretches from minute 0 on that lie between closures."""

    def __init__(self, closures: Intervals) -> None:
        self.begins, self.ends = [0.0], []
        for shut, opened in sorted(minute_intervals(closures)):
            if shut >= self.begins[-1] - TIME_TOLERANCE:
                self.ends.append(max(shut, self.begins[-1]))
                self.begins.append(opened)
            self.begins[-1] = max(self.begins[-1], opened)
        self.ends.append(math.inf)

    def first_fit(self, start: float, duration: float = 0.0) -> float:
        k = max(0, bisect_right(self.begins, start) - 1)
        while max(start, self.begins[k]) + duration > self.ends[k] + TIME_TOLERANCE:
            k += 1
        return max(start, self.begins[k])

    def last_moment(self, time: float) -> float:
        return min(time, self.ends[max(0, bisect_right(self.begins, time + TIME_TOLERANCE) - 1)])

    def longest(self, start: float, end: float) -> float:
        pairs = zip(self.begins, self.ends, strict=True)
        return max(0.0, *(min(end, until) - max(start, since) for since, until in pairs))

    def elapsed(self, times: Floats) -> Floats:
        begins, ends = np.array(self.begins), np.array(self.ends)
        before = np.concatenate(([0.0], np.cumsum((ends - begins)[:-1])))
        k = np.maximum(np.searchsorted(begins, times, side="right") - 1, 0)
        return np.asarray(before[k] + np.minimum(times, ends[k]) - begins[k])


class _Examination:
    def __init__(self, instance: Instance) -> None:
        self.instance, self.horizon = instance, instance._end
        self.speeds = {machine.id: machine.speed_factor for machine in instance.machines}
        self.free = {machine.id: _FreeTime(machine.downtime) for machine in instance.machines}
        self.customers = {customer.id: customer for customer in instance.customers}
        self.dock = _FreeTime(instance.dock_closed if instance.customers else ())
        self.last_departure = math.inf
        if instance.dispatch == "immediate":
            self.last_departure = self.dock.last_moment(self.horizon)

    def at(self, minute: float) -> str:
        return moment(self.instance, minute)

    def reasons(self, effort: int) -> Iterator[str]:
        truck = self.instance.truck if self.customers else None
        possible, deadlines = [], []
        for job in self.instance.jobs:
            if truck and job.weight_kg > truck.capacity_kg + LOAD_TOLERANCE:
                yield (
                    f"job {job.id!r} weighs {figure(job.weight_kg)} kg, but the truck's capacity "
                    f"is {figure(truck.capacity_kg)} kg"
                )
            deadline = self.deadline(job)
            if faults := self.timing_faults(job, deadline):
                yield from (f"job {job.id!r} {fault}" for fault in faults)
            else:
                possible.append(job)
                deadlines.append(deadline)
        yield from self.crowded_windows(possible, np.array(deadlines), effort)

    def deadline(self, job: Job) -> float:
        """The latest end that its due date, the dock and the horizon allow."""
        latest = minutes(job.due, math.inf)
        if self.customers and job.due is not None:
            customer = self.customers[self.instance._customer_of(job)]
            latest = self.dock.last_moment(departure_to_arrive(customer, latest))
        return min(latest, self.horizon, self.last_departure)

    def timing_faults(self, job: Job, deadline: float) -> list[str]:
        release, duration = _release(job), minutes(job.duration)
        end = math.inf
        for name in job.machines or self.speeds:
            takes = duration / self.speeds[name]
            end = min(end, self.free[name].first_fit(release, takes) + takes)
            if end <= deadline:
                return []
        if end > self.horizon + TIME_TOLERANCE:
            return [self.no_room(job, end)]
        departure, due = self.dock.first_fit(end), minutes(job.due, math.inf)
        if departure > self.last_departure + TIME_TOLERANCE:
            return [
                f"cannot end before {self.at(end)}, and the dock is closed from then to the "
                "horizon; dispatch 'staged' would let its truck wait"
            ]
        if not self.customers:
            late = end > due + TIME_TOLERANCE
            return [f"is due at {self.at(due)}, but its earliest end is {self.at(end)}"] * late
        arrival = arrival_time(self.customers[self.instance._customer_of(job)], departure)
        if arrival <= due + ARRIVAL_TOLERANCE:
            return []
        waits = f", the dock opens at {self.at(departure)}" if departure > end else ""
        return [
            f"is due at {self.at(due)}, but its earliest arrival is {self.at(arrival)}: it cannot "
            f"end before {self.at(end)}{waits}, and the drive takes {length(arrival - departure)}"
        ]

    def no_room(self, job: Job, end: float) -> str:
        release, names = _release(job), job.machines or list(self.speeds)
        stretches = {name: self.free[name].longest(release, self.horizon) for name in names}
        best = max(names, key=lambda name: stretches[name] * self.speeds[name])
        takes = f"takes {length(minutes(job.duration) / self.speeds[best])}"
        if stretches[best] >= self.horizon - release:
            horizon = self.at(self.horizon)
            return f"{takes} and cannot end before {self.at(end)}, but the horizon is {horizon}"
        after = f" after its release at {self.at(release)}" if release else ""
        return (
            f"{takes} on {best!r}, but the longest free stretch{after} is {length(stretches[best])}"
        )

    def crowded_windows(self, jobs: Sequence[Job], deadlines: Floats, effort: int) -> Iterator[str]:
        """Sets of jobs that need more of a group of machines than it has while they must run."""
        everything = frozenset(self.speeds)
        kinds: dict[frozenset[str], int] = {}
        sets = (frozenset(job.machines) if job.machines else everything for job in jobs)
        kind = np.array([kinds.setdefault(machines, len(kinds)) for machines in sets], dtype=int)
        releases = np.array([_release(job) for job in jobs])
        work = np.array([minutes(job.duration) for job in jobs])
        unblamed = np.ones(len(jobs), dtype=bool)
        groups = sorted((group for group in kinds if group != everything), key=len)
        groups = [*groups[: effort // (10_000 + 10 * len(jobs))], everything]
        for group in groups:
            confined = np.array([machines <= group for machines in kinds], dtype=bool)[kind]
            members = np.flatnonzero(confined & unblamed)
            members = members[np.argsort(deadlines[members], kind="stable")]
            # np.unique would do, but its first call spends 15 ms on an import.
            opens = np.array(sorted(set(releases[members].tolist())))
            most = max(1, effort // (len(groups) * (len(members) + 1000)))
            opens = opens[:: -(-len(opens) // most) or 1]
            by_deadline = self.capacity(group, deadlines[members])
            for start, by_start in zip(opens[::-1], self.capacity(group, opens)[::-1], strict=True):
                while True:
                    inside = unblamed[members] & (releases[members] >= start)
                    slack = by_deadline - by_start - np.cumsum(work[members] * inside)
                    short = np.flatnonzero(inside & (slack < -2 * TIME_TOLERANCE))
                    if not len(short):
                        break
                    end = deadlines[members[short[0]]]
                    crowd = np.sort(members[inside & (deadlines[members] <= end)])
                    unblamed[crowd] = False
                    room = by_deadline[short[0]] - by_start
                    yield self.too_much([jobs[k] for k in crowd], group, end, room)

    def capacity(self, group: frozenset[str], times: Floats) -> Floats:
        """Minutes of work that the machines can do by each time."""
        total = np.zeros(len(times))
        for name, speed in self.speeds.items():
            if name in group:
                total += speed * self.free[name].elapsed(times)
        return total

    def too_much(self, jobs: Sequence[Job], group: frozenset[str], end: float, room: float) -> str:
        work = math.fsum(minutes(job.duration) for job in jobs)
        on = "" if len(group) == len(self.speeds) else f" on {', '.join(map(repr, sorted(group)))}"
        limit = "the horizon" if end == self.horizon else "the latest end that is on time"
        return (
            f"{job_list([job.id for job in jobs], 30)} need {length(work)} of machine time{on}, "
            f"but only {length(room)} lie between {self.at(min(map(_release, jobs)))} and "
            f"{limit}, {self.at(end)}"
        )


def _release(job: Job) -> float:
    return max(0.0, minutes(job.release, 0.0))
