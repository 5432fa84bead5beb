"""Whenever a machine is free, it takes the most urgent job that it can begin at once."""

from __future__ import annotations

import math
from bisect import bisect_left, insort
from collections import defaultdict, deque
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field, replace
from heapq import heappop, heappush, merge
from itertools import islice

from tousched._model.fields import minutes
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine, SleepState
from tousched._model.plan import Operation
from tousched._rules.account import Account
from tousched._rules.closures import Closures, Span
from tousched._rules.work import Work
from tousched._write.baseline.rests import awake_between, first_waking
from tousched._write.baseline.supplies import Supplies

# How far down the queue an operator looks when the first jobs cannot begin.
_LOOK_AHEAD = 8
_INSTANT = 10 * TIME_TOLERANCE


@dataclass
class _Station:
    machine: Machine
    downtime: Closures
    family: str | None
    settled: deque[Work]
    last_end: float
    asks_at: float
    asleep_in: SleepState | None = None
    never_fit: set[int] = field(default_factory=set)
    queues: list[list[int]] = field(default_factory=list)


class Shop:
    """Jobs are numbered by urgency. ``ready`` tells when each that is made can be taken on."""

    def __init__(self, planned: Account, left_out: Collection[str]) -> None:
        instance = planned.instance
        self.runs = _settled_runs(planned)
        kept = replace(planned.plan, operations=self.runs, shipments=(), rests=())
        settled = Account(instance, replace(kept, deferred=[*left_out]))
        self.history = settled.history
        self.supplies = Supplies(settled)
        self.ready = {j: end + minutes(settled.jobs[j].wait) for j, end in settled.ends.items()}
        self.jobs = [j for j in _by_urgency(settled) if j.id not in self.ready]
        self.jobs = [job for job in self.jobs if job.id not in left_out]
        immediate = instance.customers and instance.dispatch == "immediate"
        self.dock = Closures(instance.dock_closed if immediate else ())
        # Jobs that suit the same machines share a queue.
        self.queues: dict[Sequence[str] | None, list[int]] = {j.machines: [] for j in self.jobs}
        self.stations = []
        for machine in instance.machines:
            first, last = awake_between(machine, planned)
            downtime, works = Closures(machine.downtime), deque(settled.sequence[machine.id])
            station = _Station(machine, downtime, machine.initial_family, works, last, first)
            station.asleep_in = first_waking(machine, planned)
            station.queues = [q for ids, q in self.queues.items() if not ids or machine.id in ids]
            self.stations.append(station)
        self.followers = defaultdict(list)
        self.arrivals: list[tuple[float, int]] = []
        for number, job in enumerate(self.jobs):
            for step in job.after:
                self.followers[step].append(number)
            self._announce(number)
        self.calls = sorted((station.asks_at, k) for k, station in enumerate(self.stations))
        self.waiting: set[int] = set()

    def run(self) -> list[Operation]:
        while self.calls or self.arrivals:
            if self.arrivals and (not self.calls or self.arrivals[0][0] <= self.calls[0][0]):
                self._admit()
                continue
            time, k = heappop(self.calls)
            if time == self.stations[k].asks_at:
                self.waiting.discard(k)
                self._call(k, self._serve(k, time))
        return sorted(self.runs, key=lambda run: run.start)

    def _announce(self, number: int) -> None:
        job = self.jobs[number]
        if all(step in self.ready for step in job.after):
            times = [self.history.earliest_start(job), *(self.ready[step] for step in job.after)]
            heappush(self.arrivals, (max(times), number))

    def _admit(self) -> None:
        time, number = heappop(self.arrivals)
        suited = self.jobs[number].machines
        insort(self.queues[suited], number)
        for k in [k for k in self.waiting if not suited or self.stations[k].machine.id in suited]:
            self.waiting.remove(k)
            self._call(k, time)

    def _call(self, k: int, time: float) -> None:
        self.stations[k].asks_at = time
        if time < math.inf:
            heappush(self.calls, (time, k))

    def _serve(self, k: int, time: float) -> float:
        """Give a free machine its next job, if there is one, and tell when it asks again."""
        station = self.stations[k]
        again = station.settled[0].run.start if station.settled else math.inf
        if again <= time:
            work = station.settled.popleft()
            station.family, station.asleep_in = work.job.family, None
            return max(time, work.run.end)
        if time >= station.last_end:
            return again
        known = len(station.never_fit)
        suited = (n for n in merge(*station.queues) if n not in station.never_fit)
        for number in list(islice(suited, _LOOK_AHEAD)):
            work_or_later = self._attempt(station, self.jobs[number], time)
            if isinstance(work_or_later, Work):
                self._begin(station, number, work_or_later.run)
                return work_or_later.run.end
            if work_or_later == math.inf:
                station.never_fit.add(number)
            again = min(again, work_or_later)
        if len(station.never_fit) > known:
            return time
        self.waiting.add(k)
        return again

    def _begin(self, station: _Station, number: int, run: Operation) -> None:
        job = self.jobs[number]
        queue = self.queues[job.machines]
        del queue[bisect_left(queue, number)]
        self.runs.append(run)
        station.asleep_in = None
        station.family, self.ready[job.id] = job.family, run.end + minutes(job.wait)
        for follower in self.followers[job.id]:
            self._announce(follower)

    def _attempt(self, station: _Station, job: Job, time: float) -> Work | float:
        """Its work if it can begin at this time, and else the time at which it may."""
        machine, downtime = station.machine, station.downtime
        setup, length = (
            machine._setup_between(station.family, job.family),
            job._duration_on(machine),
        )
        if (opens := downtime.first_fit(time, _INSTANT if job.pausable else setup + length)) > time:
            return opens if opens + length <= station.last_end else math.inf
        start = downtime.first_fit(downtime.end_after(time, setup), _INSTANT) if setup else time
        end = downtime.end_after(start, length)
        if end > station.last_end + TIME_TOLERANCE:
            return math.inf
        if station.settled and not _leaves_room(station, job, end):
            return station.settled[0].run.start
        # Under immediate dispatch, any job may turn out to be the last on its truck.
        if (wait := self.dock.next_open(end) - end) > 0:
            return time + wait
        spans: Sequence[Span] = downtime.spans_before(start, setup)
        run = Operation(job.id, machine.id, start, end)
        work = Work(run, job, machine, spans, setup, False, downtime.free_spans(start, end))
        waking = []
        if state := station.asleep_in:
            waking.append((time - minutes(state.wake_minutes), time, state.wake_kw))
        later = self.supplies.take(work, waking)
        return work if later is None else max(later, time + _INSTANT)


def _leaves_room(station: _Station, job: Job, end: float) -> bool:
    """For the next run that is settled, and its set-up."""
    after = station.settled[0]
    setup = station.machine._setup_between(job.family, after.job.family)
    spans = station.downtime.spans_before(after.run.start, setup)
    is_broken = spans and spans[0][0] < after.run.start - setup - TIME_TOLERANCE
    if is_broken and not after.job.pausable:
        return False
    return end <= (spans[0][0] if spans else after.run.start) + TIME_TOLERANCE


def _settled_runs(planned: Account) -> list[Operation]:
    """History, pins and fixed starts, with the steps that lead up to them."""
    waiting = [
        work.job.id
        for work in planned.all_work
        if work.past or work.run.pinned or work.job.fixed_start is not None
    ]
    settled = set(waiting)
    while waiting:
        steps = set(planned.jobs[waiting.pop()].after) - settled
        settled |= steps
        waiting += steps
    return [work.run for work in planned.all_work if work.job.id in settled]


def _by_urgency(account: Account) -> Iterator[Job]:
    """By due date, which a step has from its order; then by priority, release, and as listed."""
    jobs, dues = account.instance.jobs, dict[str, float]()
    for job in sorted(jobs, key=lambda job: minutes(job.due, math.inf)):
        waiting = [job.id]
        while waiting:
            if (name := waiting.pop()) not in dues:
                dues[name] = minutes(job.due, math.inf)
                waiting += account.jobs[name].after
    yield from sorted(jobs, key=lambda j: (dues[j.id], -j.priority, minutes(j.release, 0.0)))
