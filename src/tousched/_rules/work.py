"""What the machines do: each run with its set-up, its pauses and the rest of its batch."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import attrgetter, itemgetter

from tousched._model.fields import unchecked
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Operation, Plan
from tousched._rules.closures import Closures, Span
from tousched._rules.costs import cost_per_kw
from tousched._rules.history import History


@dataclass(slots=True)
class Work:
    """An operation, with the spans in which its machine is set up and in which it is working."""

    run: Operation
    job: Job
    machine: Machine
    setup: Sequence[Span]
    setup_minutes: float
    past: bool
    # Only of a job that may pause: most do not, and large plans are spared the memory.
    between_pauses: Sequence[Span] | None
    # Else it is an earlier run that the plan only carries over, and costs nothing.
    listed: bool = True
    fee: float = 0.0  # For the change of family.
    # On a batch machine, all the jobs that run together. They share its costs equally.
    batch: Sequence[Job] = ()

    @property
    def leads(self) -> bool:
        """Of a batch, one job stands for what the machine draws and holds."""
        return not self.batch or self.batch[0] is self.job

    @property
    def jobs(self) -> Sequence[Job]:
        return self.batch or [self.job]

    def of_each_job(self) -> list[Work]:
        """From the work that leads a batch."""
        if len(self.batch) < 2:
            return [self]
        runs = (unchecked(Operation, **(vars(self.run) | {"job": job.id})) for job in self.batch)
        return [replace(self, run=run, job=job) for run, job in zip(runs, self.batch, strict=True)]

    @property
    def duration(self) -> float:
        if not self.batch:
            return self.job._duration_on(self.machine)
        return max(job._duration_on(self.machine) for job in self.batch)

    @property
    def power_kw(self) -> float:
        if not self.batch:
            return self.job._power_on(self.machine)
        return max(job._power_on(self.machine) for job in self.batch)

    @property
    def needs(self) -> Mapping[str, float]:
        if not self.batch:
            return self.job.needs
        pairs = (pair for job in self.batch for pair in job.needs.items())
        return dict(sorted(pairs, key=itemgetter(1))) if self.leads else {}

    @property
    def busy(self) -> list[Span]:
        return [*self.setup, *self.working]

    @property
    def working(self) -> Sequence[Span]:
        spans = self.between_pauses
        return ((self.run.start, self.run.end),) if spans is None else spans

    @property
    def begin(self) -> float:
        """The start of its set-up, if it has one."""
        return self.setup[0][0] if self.setup else self.run.start

    @property
    def setup_cost(self) -> float:
        whole = self.machine.setup_cost_per_hour * self.setup_minutes / 60 + self.fee
        return whole / (len(self.batch) or 1)

    def electricity(self, instance: Instance) -> float:
        """What it and its set-up draw, at the tariff."""
        cost, kw = 0.0, self.power_kw
        if self.between_pauses is None and not (self.setup or self.batch):
            return kw * cost_per_kw(instance.tariff, self.run.start, self.run.end)
        for start, end in self.working:
            cost += kw * cost_per_kw(instance.tariff, start, end)
        for start, end in self.setup:
            cost += self.machine.setup_kw * cost_per_kw(instance.tariff, start, end)
        return cost / (len(self.batch) or 1)


def work_of(
    instance: Instance, plan: Plan, jobs: dict[str, Job], history: History
) -> dict[str, list[Work]]:
    """Each machine's work in order of start, but for jobs of which nothing is known."""
    earlier = list(_earlier_runs(history))
    stand_ins = {id(run): job for run, job in earlier}
    listed = (run for run in plan.operations if run.job in jobs)
    runs = defaultdict(list)
    for run in sorted([*(run for run, _ in earlier), *listed], key=attrgetter("start")):
        runs[run.machine].append(run)
    return {
        m.id: list(_work_on(m, runs[m.id], jobs, stand_ins, history)) for m in instance.machines
    }


def _earlier_runs(history: History) -> Iterator[tuple[Operation, Job]]:
    for run in history.carryover.runs:
        if run.machine is not None and (facts := history.carryover.facts.get(run.job)):
            figures = {"family": facts.family, "powers_kw": {run.machine: facts.power_kw}}
            job = unchecked(Job, id=run.job, power_kw=0.0, pausable=facts.pausable, **figures)
            yield unchecked(Operation, **run._asdict()), job


def _work_on(
    machine: Machine,
    runs: Sequence[Operation],
    jobs: dict[str, Job],
    stand_ins: dict[int, Job],
    history: History,
) -> Iterator[Work]:
    downtime, family, free_from = Closures(machine.downtime), machine.initial_family, -math.inf
    for batch in _batches(machine, runs, stand_ins):
        run = batch[0]
        listed = not stand_ins or id(run) not in stand_ins
        job = jobs[run.job] if listed else stand_ins[id(run)]
        past = not listed or (history.exists and history.holds(run))
        start, end, pauses = run.start, run.end, job._pauses_on(machine)
        setup: Sequence[Span] = ()
        takes = 0.0 if family is None else machine._setup_between(family, job.family)
        if takes:
            setup = setup_spans(downtime, start, takes, pauses=pauses)
            if past and setup and setup[0][0] < free_from - TIME_TOLERANCE:
                # It took no longer than the time that there was.
                setup = [(max(a, free_from), b) for a, b in setup if b > free_from]
                takes = sum(b - a for a, b in setup)
        working = downtime.free_spans(start, end) if pauses else None
        fee = machine._fee_between(family, job.family) if machine.setup_costs else 0.0
        work = Work(run, job, machine, setup, takes, past, working, listed, fee)
        if machine._takes_batches:
            work.batch = [stand_ins.get(id(each)) or jobs[each.job] for each in batch]
            for each, its_job in zip(batch, work.batch, strict=True):
                yield replace(work, run=each, job=its_job)
        else:
            yield work
        family, free_from = job.family, end


def _batches(
    machine: Machine, runs: Sequence[Operation], stand_ins: Mapping[int, Job]
) -> Iterator[list[Operation]]:
    """Runs that are only carried over cost nothing, so they are a batch apart."""
    batch: list[Operation] = []
    for run in runs:
        joins = batch and in_one_batch(machine, batch[0], run)
        if batch and not (joins and (id(run) in stand_ins) == (id(batch[0]) in stand_ins)):
            yield batch
            batch = []
        batch.append(run)
    if batch:
        yield batch


def in_one_batch(machine: Machine, one: Operation, other: Operation) -> bool:
    together = one.machine == other.machine and abs(one.start - other.start) <= TIME_TOLERANCE
    return together and machine._takes_batches


def setup_spans(downtime: Closures, start: float, takes: float, *, pauses: bool) -> Sequence[Span]:
    return downtime.spans_before(start, takes) if pauses else [(start - takes, start)]
