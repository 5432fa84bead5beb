"""What the machines do: each run with its set-up and pauses, and the resources that it holds."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from operator import attrgetter

from tousched._model.fields import unchecked
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Operation, Plan
from tousched._rules.closures import Closures, Span
from tousched._rules.costs import cost_per_kw
from tousched._rules.crowding import Hold, crowds
from tousched._rules.history import History
from tousched._rules.wording import figure, job_list, length, moment, period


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
        return self.machine.setup_cost_per_hour * self.setup_minutes / 60

    def electricity(self, instance: Instance) -> float:
        """What it and its set-up draw, at the tariff."""
        cost, kw = 0.0, self.job._power_on(self.machine)
        if self.between_pauses is None and not self.setup:
            return kw * cost_per_kw(instance.tariff, self.run.start, self.run.end)
        for start, end in self.working:
            cost += kw * cost_per_kw(instance.tariff, start, end)
        for start, end in self.setup:
            cost += self.machine.setup_kw * cost_per_kw(instance.tariff, start, end)
        return cost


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
    for run in runs:
        listed = not stand_ins or id(run) not in stand_ins
        job = jobs[run.job] if listed else stand_ins[id(run)]
        past = not listed or (history.exists and history.holds(run))
        start, end = run.start, run.end
        setup: Sequence[Span] = ()
        takes = 0.0 if family is None else machine._setup_between(family, job.family)
        if takes:
            setup = setup_spans(downtime, job, start, takes)
            if past and setup and setup[0][0] < free_from - TIME_TOLERANCE:
                # It took no longer than the time that there was.
                setup = [(max(a, free_from), b) for a, b in setup if b > free_from]
                takes = sum(b - a for a, b in setup)
        working = downtime.free_spans(start, end) if job.pausable else None
        yield Work(run, job, machine, setup, takes, past, working, listed)
        family, free_from = job.family, end


def setup_spans(downtime: Closures, job: Job, start: float, takes: float) -> Sequence[Span]:
    return downtime.spans_before(start, takes) if job.pausable else [(start - takes, start)]


def work_faults(instance: Instance, machine: Machine, works: Sequence[Work]) -> Iterator[str]:
    downtime = Closures(machine.downtime)
    before: Work | None = None
    for work in works:
        run = work.run
        if not (work.past or _is_plainly_right(work, downtime)):
            for fault in _run_faults(instance, work, downtime):
                yield f"job {run.job!r} {fault}"
        if before is None:
            before = work
            continue
        busy_until = before.run.end
        if busy_until > work.begin + TIME_TOLERANCE and not (work.past and before.past):
            if busy_until > run.start + TIME_TOLERANCE:
                overlap = length(min(busy_until, run.end) - run.start)
                both = f"jobs {before.job.id!r} and {run.job!r}"
                yield f"{both} overlap on {machine.id!r} by {overlap}"
            else:
                yield (
                    f"job {run.job!r} needs a set-up of {length(work.setup_minutes)} on "
                    f"{machine.id!r}, which would begin {length(busy_until - work.begin)} before "
                    f"job {before.job.id!r} ends"
                )
        if run.end > busy_until:
            before = work


def _is_plainly_right(work: Work, downtime: Closures) -> bool:
    """A quick look that clears most runs of a large plan."""
    run, job, machine = work.run, work.job, work.machine
    begin = work.begin if work.setup else run.start
    return (
        abs(run.end - run.start - job._duration_on(machine)) <= TIME_TOLERANCE
        and begin >= 0
        and (not job.machines or machine.id in job.machines)
        and not (downtime.shuts and downtime.hit_by(begin, run.end))
    )


def _run_faults(instance: Instance, work: Work, downtime: Closures) -> Iterator[str]:
    run, job, machine, spans = work.run, work.job, work.machine, work.working
    if job.machines and machine.id not in job.machines:
        yield f"runs on machine {machine.id!r}, which is not eligible for it"
    duration = job._duration_on(machine)
    worked = sum(b - a for a, b in spans) if job.pausable else run.end - run.start
    if (off := abs(worked - duration)) > TIME_TOLERANCE * len(spans):
        pauses = ", not counting its pauses" * job.pausable
        takes = f"it takes {length(duration)} on {machine.id!r}{pauses}"
        yield f"has the wrong duration by {length(off)}: {takes}"
    if work.setup and work.begin < -TIME_TOLERANCE:
        yield (
            f"needs a set-up of {length(work.setup_minutes)} on {machine.id!r}, which would begin "
            f"{length(-work.begin)} before the plan does"
        )
    if not downtime.shuts:
        return
    if not job.pausable:
        hits = {"runs": downtime.hit_by(run.start, run.end)}
        hits["is set up"] = downtime.hit_by(*work.setup[0]) if work.setup else None
    elif spans:
        hits = {
            "starts": downtime.hit_by(run.start, spans[0][0]) if spans[0][0] > run.start else None,
            "ends": downtime.hit_by(spans[-1][1], run.end) if spans[-1][1] < run.end else None,
        }
    else:
        hits = {"runs": downtime.hit_by(run.start, run.end)}
    for verb, down in hits.items():
        if down:
            yield f"{verb} in downtime of {machine.id!r}, {period(instance, down)}"


def hold_of(work: Work, resource: str) -> Hold:
    return Hold(work.begin, work.run.end, work.job.needs[resource], work.job.id, work.past)


def resource_faults(instance: Instance, works: Sequence[Work], now: float) -> Iterator[str]:
    holds = defaultdict(list)
    for work in works:
        for name in work.job.needs:
            holds[name].append(hold_of(work, name))
    for name, count in instance.resources.items():
        for crowd in crowds(holds[name], count, now):
            yield (
                f"resource {name!r} is short from {moment(instance, crowd.since)}: "
                f"{figure(crowd.units)} needed by {job_list(crowd.holders)}, against a count of "
                f"{figure(count)}"
            )
