"""The runs that are history: those of the old plan, as far as the jobs' statuses agree."""

from __future__ import annotations

import math
import warnings
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import MIN_DURATION, TIME_TOLERANCE
from tousched._model.plan import Operation, Plan
from tousched._rules.account import Account
from tousched._rules.closures import Closures, Span
from tousched._rules.history import begun_jobs
from tousched._rules.orders import timing_faults
from tousched._rules.wording import figure, job_list, length, period
from tousched._rules.work import resource_faults, work_faults
from tousched._solve.replan.pins import fixed_runs, refuse


def past_runs(instance: Instance, old: Plan, now: float) -> list[Operation]:
    past = _Past(instance, old, now)
    past.add_running_jobs()
    past.add_begun_runs()
    refuse("the old plan and the jobs' statuses leave the past unclear:", past.errors)
    past.add_runs_being_set_up()
    for assumption, jobs in past.assumed.items():
        warnings.warn(f"{job_list(jobs)}: {assumption}", stacklevel=4)
    return sorted(past.runs.values(), key=attrgetter("start"))


class _Past:
    def __init__(self, instance: Instance, old: Plan, now: float) -> None:
        self.instance, self.old_plan, self.now = instance, old, now
        self.jobs = {job.id: job for job in instance.jobs}
        self.machines = {machine.id: machine for machine in instance.machines}
        self.downtime = {machine.id: Closures(machine.downtime) for machine in instance.machines}
        self.begun = begun_jobs(instance)
        self.old = {
            run.job: run
            for run in sorted(old.operations, key=attrgetter("start"))
            if run.job in self.jobs and not self.jobs[run.job].in_stock
        }
        self.runs: dict[str, Operation] = {}
        self.running: dict[str, Operation] = {}  # By machine, where a status says so.
        self.errors: list[str] = []
        self.assumed: dict[str, list[str]] = defaultdict(list)

    def began(self, run: Operation) -> bool:
        return run.start < self.now - TIME_TOLERANCE

    def ended(self, run: Operation) -> bool:
        return self.began(run) and run.end <= self.now + TIME_TOLERANCE

    def add_running_jobs(self) -> None:
        running = [job for job in self.instance.jobs if job.status == "running"]
        # Those whose machine is known go first, so that no guess takes it.
        for job in sorted(running, key=lambda job: len(self.places_of(job))):
            if (machine := self.machine_running(job)) and (run := self.running_run(job, machine)):
                self.runs[job.id] = self.running[machine] = run

    def places_of(self, job: Job) -> Sequence[str]:
        eligible, old = job.machines or list(self.machines), self.old.get(job.id)
        return [old.machine] if old and old.machine in eligible else eligible

    def machine_running(self, job: Job) -> str | None:
        places = self.places_of(job)
        if not (free := [name for name in places if name not in self.running]):
            other = self.running[places[0]]
            self.errors.append(
                f"jobs {other.job!r} and {job.id!r} are both running, and on {other.machine!r}; "
                "correct a status, or name the one machine that each is on in its machines"
            )
            return None
        planned = {r.machine for r in self.old.values() if self.began(r) and not self.ended(r)}
        machine = min(free, key=lambda name: (bool(self.down_now(name)), name in planned))
        if len(places) > 1:
            self.assumed[
                f"running, and taken to be on {machine!r}; name its one machine in machines"
            ].append(job.id)
        return machine

    def down_now(self, machine: str) -> Span | None:
        return self.downtime[machine].hit_by(self.now, self.now + MIN_DURATION)

    def running_run(self, job: Job, machine: str) -> Operation | None:
        old, downtime = self.old.get(job.id), self.downtime[machine]
        left = job._duration_on(self.machines[machine])
        under_way = old and old.machine == machine and self.began(old) and not self.ended(old)
        if not job.pausable and (down := self.down_now(machine)):
            self.errors.append(self.broken_off(job, old if under_way else None, machine, down))
            return None
        if job.remaining is None and old and under_way:
            if job.pausable:
                return self.with_its_pauses(job, old)
            if not downtime.hit_by(old.start, self.now):
                self.note_overrun(job, old)
                return old
            left -= sum(b - a for a, b in downtime.free_spans(old.start, self.now))
            left = max(left, old.end - self.now)
            self.assumed[
                "running, and taken to make up the time lost to downtime; remaining would say"
            ].append(job.id)
        elif job.remaining is None:
            self.assumed[
                "running, though no old plan has it so, and taken to need its whole duration from "
                "now; give remaining to be exact"
            ].append(job.id)
        start = downtime.first_fit(self.now, MIN_DURATION)
        end = downtime.end_after(start, left) if job.pausable else start + left
        run = Operation(job.id, machine, start, end, pinned=bool(old and old.pinned))
        self.note_overrun(job, run)
        return run

    def note_overrun(self, job: Job, run: Operation) -> None:
        if not job.pausable and self.downtime[run.machine].hit_by(self.now, run.end):
            self.assumed[
                "running, and taken to go on into its machine's downtime; if it stops there, make "
                "it pausable, or give it status 'open' and remaining"
            ].append(job.id)

    def with_its_pauses(self, job: Job, run: Operation) -> Operation:
        downtime = self.downtime[run.machine]
        end = downtime.end_after(run.start, job._duration_on(self.machines[run.machine]))
        if end > run.end + TIME_TOLERANCE and downtime.hit_by(run.start, run.end):
            return replace(run, end=end, end_time=None)
        return run

    def broken_off(self, job: Job, run: Operation | None, machine: str, down: Span) -> str:
        left, where = "remaining, the minutes of its duration that are left", ""
        if run and (job.status is None or job.remaining is None):
            share = (run.end - down[0]) / (run.end - run.start)
            left = f"remaining {figure(share * minutes(job.remaining, minutes(job.duration)))}"
            left += ", the minutes that were left"
        if run:
            where = f" from {period(self.instance, (run.start, run.end))}"
        unbegun = run and down[0] <= run.start + TIME_TOLERANCE
        rest = "If it has not begun, give it status 'open'"
        if not unbegun:
            rest = f"If it is cut short, give it status 'open' and {left}"
        return (
            f"job {job.id!r} runs on {machine!r}{where}, but that machine is down from "
            f"{period(self.instance, down)}. {rest}; if it was finished, status 'done'"
        )

    def add_begun_runs(self) -> None:
        """In order of start, so that a step or a machine's earlier run is settled first."""
        delayed_until: dict[str, float] = {}
        for name, status in self.begun.items():
            if status == "done" and self.jobs[name].status == "open":
                self.assumed["open, but counted as done: a job that follows has begun"].append(name)
        for name, run in self.old.items():
            job = self.jobs[name]
            if name in self.begun:
                done = self.begun[name] == "done"
                if done and self.ended(run) and run.machine in self.machines:
                    self.runs[name] = run
            elif job.status == "open" and self.ran_its_remainder(job, run):
                self.assumed[
                    "finished in the old plan, but planned again, as it is still open with time "
                    "remaining; clear both if they are from an earlier replan"
                ].append(name)
            elif self.began(run) and job.status is None:
                if doubt := self.doubt(job, run, delayed_until.get(run.machine, -math.inf)):
                    self.assumed[
                        f"begun in the old plan, but planned afresh, as {doubt}; give a status to "
                        "say otherwise"
                    ].append(name)
                elif kept := self.as_it_ran(job, run):
                    self.runs[name] = kept
                    self.note_overtaking(run)
                    if kept.end > run.end:
                        delayed_until[run.machine] = kept.end

    def ran_its_remainder(self, job: Job, run: Operation) -> bool:
        """Whether the old plan already knew what remains of it, and has finished that."""
        if job.remaining is None or not self.ended(run) or run.machine not in self.machines:
            return False
        length = job._duration_on(self.machines[run.machine])
        return run.end <= self.downtime[run.machine].end_after(run.start, length) + TIME_TOLERANCE

    def note_overtaking(self, run: Operation) -> None:
        other = self.running.get(run.machine)
        if other and (planned := self.old.get(other.job)) and planned.start < run.start:
            self.assumed[
                f"taken as done, as in the old plan, though job {other.job!r} was to come first "
                "and is still running; give a status to say otherwise"
            ].append(run.job)

    def doubt(self, job: Job, run: Operation, machine_free: float) -> str | None:
        """Why a run that the old plan has begun cannot have been as planned."""
        other = self.running.get(run.machine)
        if other and not self.ended(run):
            return f"job {other.job!r} is running on {run.machine!r}"
        if run.start < machine_free - TIME_TOLERANCE:
            return f"downtime has delayed the job before on {run.machine!r}"
        if not all(self.step_was_ready(step, run) for step in job.after):
            return "an earlier step was not finished"
        if job.remaining is not None and (machine := self.machines.get(run.machine)):
            downtime, takes = self.downtime[run.machine], job._duration_on(machine)
            end = downtime.end_after(run.start, takes) if job.pausable else run.start + takes
            if abs(end - run.end) > MIN_DURATION:
                return f"{length(minutes(job.remaining))} remain"
        return None

    def step_was_ready(self, step: str, follower: Operation) -> bool:
        if run := self.runs.get(step):
            return run.end <= follower.start + TIME_TOLERANCE
        return self.jobs[step].in_stock or self.begun.get(step) == "done"

    def as_it_ran(self, job: Job, run: Operation) -> Operation | None:
        if run.machine not in self.machines:
            self.errors.append(
                f"job {job.id!r} began on {run.machine!r}, which is no longer in the instance; "
                "give it status 'done' or 'open', or keep the machine and give it downtime"
            )
        elif job.pausable:
            return self.with_its_pauses(job, run)
        elif down := self.downtime[run.machine].hit_by(run.start, run.end):
            self.errors.append(self.broken_off(job, run, run.machine, down))
        else:
            return run
        return None

    def add_runs_being_set_up(self) -> None:
        if not any(machine._has_setups for machine in self.instance.machines):
            return
        fixed = [*fixed_runs(self.instance), *(run for run in self.old.values() if run.pinned)]
        for work in Account(self.instance, self.old_plan).all_work:
            run, job = work.run, work.job
            if (
                work.begin < self.now - TIME_TOLERANCE <= run.start
                and job.id in self.old
                and job.id not in self.begun
                and job.status is None
                and all(self.step_was_ready(step, run) for step in job.after)
                and not any(_clash(run, other) for other in fixed if other.job not in self.runs)
                and not any(self.faults_of_adding(run))
            ):
                self.runs[job.id] = run

    def faults_of_adding(self, run: Operation) -> Iterator[str]:
        instance, last = self.instance, dict[str, Operation]()
        for each in sorted(self.runs.values(), key=attrgetter("start")):
            if self.began(each):
                last[each.machine] = each
        # Of the past, only each machine's last run and the job's steps can stand in its way.
        near = {each.job: each for each in self.runs.values() if not self.began(each)}
        near |= {each.job: each for each in last.values()}
        near |= {step: self.runs[step] for step in self.jobs[run.job].after if step in self.runs}
        account = Account(instance, Plan([*near.values(), run], now=self.now))
        works = account.work[run.machine]
        if not any(work.run is run and work.begin < self.now for work in works):
            yield "its set-up has not begun"
        yield from timing_faults(account, allow_late=True)
        yield from work_faults(instance, self.machines[run.machine], works)
        yield from resource_faults(instance, account.all_work, self.now)
        if instance.site and instance.site.limit_kw is not None:
            meter = account.meter
            if (meter.over_limit(meter.net_kw) & meter.worked_in(works, past=False)).any():
                yield "it would draw more than the limit"


def _clash(run: Operation, other: Operation) -> bool:
    overlap = min(run.end, other.end) - other.start > TIME_TOLERANCE
    return overlap and other.machine == run.machine and other.job != run.job
