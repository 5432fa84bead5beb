"""The rows of an old plan that a planner has pinned, and why one cannot be."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import MIN_DURATION, TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Operation, Plan
from tousched._model.room import overfills
from tousched._rules.closures import Closures
from tousched._rules.crowding import Hold, crowds
from tousched._rules.history import History, begun_jobs
from tousched._rules.shop import batch_faults
from tousched._rules.wording import figure, job_list, length, moment, period, too_large
from tousched._rules.work import in_one_batch
from tousched._solve.replan.remarks import refuse


def fixed_runs(instance: Instance) -> Iterator[Operation]:
    """Of the jobs that must run, and have a fixed start and one machine."""
    fixed = [j for j in instance.jobs if j.fixed_start is not None and j.defer_cost is None]
    if not fixed:
        return
    machines, begun = {machine.id: machine for machine in instance.machines}, begun_jobs(instance)
    downtime = {machine.id: Closures(machine.downtime) for machine in instance.machines}
    for job in fixed:
        name, *others = job.machines or machines
        if not others and job.id not in begun:
            start = minutes(job.fixed_start)
            yield Operation(job.id, name, start, _end(job, machines[name], downtime[name], start))


def _end(job: Job, machine: Machine, downtime: Closures, start: float) -> float:
    takes = job._duration_on(machine)
    return downtime.end_after(start, takes) if job._pauses_on(machine) else start + takes


def checked_pins(
    instance: Instance, pins: Sequence[Operation], history: Plan
) -> dict[str, Operation]:
    """By job, each with the end that follows from its start."""
    if not pins:
        return {}
    board = _Pins(instance, history)
    faults = [f"job {pin.job!r} is pinned {fault}" for pin in pins for fault in board.place(pin)]
    faults += board.clashes()
    refuse("some pinned rows cannot be:", [f"{fault}; move or unpin it" for fault in faults])
    return board.pins


class _Pins:
    def __init__(self, instance: Instance, history: Plan) -> None:
        self.instance, self.now = instance, history.now or 0.0
        self.jobs = {job.id: job for job in instance.jobs}
        self.machines = {machine.id: machine for machine in instance.machines}
        self.downtime = {machine.id: Closures(machine.downtime) for machine in instance.machines}
        self.past = {run.job: run for run in history.operations}
        self.history = History(instance, history)
        self.pins: dict[str, Operation] = {}

    def place(self, pin: Operation) -> Iterator[str]:
        instance, job = self.instance, self.jobs[pin.job]
        if pin.machine not in (job.machines or self.machines):
            why = "eligible for it" if pin.machine in self.machines else "in the instance"
            yield f"to machine {pin.machine!r}, which is not {why}"
            return
        downtime, at = self.downtime[pin.machine], f"at {moment(instance, pin.start)}"
        machine = self.machines[pin.machine]
        end = _end(job, machine, downtime, pin.start)
        in_a_longer_batch = end < pin.end <= pin.start + job._longest_on(machine) + TIME_TOLERANCE
        if (
            not (machine._takes_batches and in_a_longer_batch)
            and abs(end - pin.end) > TIME_TOLERANCE
        ):
            pin = replace(pin, end=end, end_time=None)
        pauses = job._pauses_on(machine)
        release, fixed = minutes(job.release, 0.0), minutes(job.fixed_start, pin.start)
        if pin.start < self.now - TIME_TOLERANCE:
            yield f"{at}, before {'now' if self.now else 'the start'}, {moment(instance, self.now)}"
        elif pin.start < release - TIME_TOLERANCE:
            yield f"{at}, before its release at {moment(instance, release)}"
        elif pin.start < (ready := self.ready(job)) - TIME_TOLERANCE:
            yield f"{at}, before a finished step has had its wait, at {moment(instance, ready)}"
        elif abs(pin.start - fixed) > TIME_TOLERANCE:
            yield f"{at}, but its fixed_start is {moment(instance, fixed)}"
        elif overfills(machine, [job]):
            yield f"to {pin.machine!r}, but {too_large(job, [machine], 'machine')}"
        elif away := Closures(machine.unstaffed).hit_by(pin.start, pin.start):
            yield f"{at}, while {pin.machine!r} is unstaffed, {period(instance, away)}"
        elif down := downtime.hit_by(pin.start, pin.start + MIN_DURATION if pauses else end):
            yield f"{at}, and would run in downtime of {pin.machine!r}, {period(instance, down)}"
        elif end > instance._end + TIME_TOLERANCE:
            yield f"{at}, and would end {length(end - instance._end)} after the horizon"
        else:
            self.pins[pin.job] = pin

    def ready(self, job: Job) -> float:
        """As far as the steps go that were made outside the plan."""
        steps = (self.jobs[n] for n in job.after if n in self.history.begun and n not in self.past)
        waits = (self.history.made_at(step) + minutes(step.wait) for step in steps)
        return max([self.history.earliest_start(job), *waits])

    def clashes(self) -> Iterator[str]:
        runs = {run.job: run for run in fixed_runs(self.instance)} | self.past | self.pins
        latest: dict[str, Operation] = {}
        holds, batches = defaultdict(list), dict[str, list[Job]]()
        for run in sorted(runs.values(), key=attrgetter("start")):
            job, before = self.jobs[run.job], latest.get(run.machine)
            machine = self.machines.get(run.machine)
            if not (before and machine and in_one_batch(machine, before, run)):
                batches[run.machine] = []
            batch = batches[run.machine]
            batch.append(job)
            if before and machine and len(batch) > 1:
                for fault in batch_faults(machine, batch):
                    yield from self.between(run, before, f"their batch {fault}")
            elif before and (overlap := min(before.end, run.end) - run.start) > TIME_TOLERANCE:
                fault = f"they overlap on {run.machine!r} by {length(overlap)}"
                yield from self.between(run, before, fault)
            if not before or run.end > before.end:
                latest[run.machine] = run
            for step in (runs[name] for name in job.after if name in runs):
                early = step.end + minutes(self.jobs[step.job].wait) - run.start
                if early > TIME_TOLERANCE and run.job not in self.past:
                    fault = f"{run.job!r} would start {length(early)} before {step.job!r} is ready"
                    yield from self.between(run, step, fault)
            for name, units in job.needs.items():
                more = units - max((mate.needs.get(name, 0.0) for mate in batch[:-1]), default=0.0)
                if more > 0 and name in self.instance.resources:
                    hold = Hold(run.start, run.end, more, job.id, job.id not in self.pins)
                    holds[name].append(hold)
        for name, held in holds.items():
            for crowd in crowds(held, count := self.instance.resources[name], self.now):
                pin = next(holder for holder in crowd.holders if holder in self.pins)
                yield (
                    f"job {pin!r} is pinned where {figure(crowd.units)} of {name!r} would be "
                    f"needed by {job_list(crowd.holders)}, against a count of {figure(count)}"
                )

    def between(self, first: Operation, second: Operation, fault: str) -> Iterator[str]:
        pin, other = (first, second) if first.job in self.pins else (second, first)
        if pin.job in self.pins:
            held = "has begun" if other.job in self.past else "has a fixed_start"
            held = "is pinned too" if other.job in self.pins else held
            at = moment(self.instance, pin.start)
            yield f"job {pin.job!r} is pinned at {at}, but job {other.job!r} {held}, and {fault}"
