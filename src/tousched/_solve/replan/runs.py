"""The runs that are history: those of the old plan, as far as the jobs' statuses agree."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from operator import attrgetter

from tousched._model.carryover import EarlierRun
from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import MIN_DURATION, TIME_TOLERANCE
from tousched._model.plan import Operation, Plan
from tousched._rules.closures import Closures, Span
from tousched._rules.history import begun_jobs
from tousched._rules.wording import figure, length, moment, period
from tousched._rules.work import in_one_batch
from tousched._solve.replan.remarks import Remarks, refuse

_AFRESH = "taken as not begun, and planned afresh"


class PastRuns:
    """``runs`` stay in the new plan. ``broken_off`` is work that was done on jobs that run anew."""

    def __init__(
        self, instance: Instance, old: Plan, now: float, remarks: Remarks, *, trust_status: bool
    ) -> None:
        self.instance, self.now, self.remarks = instance, now, remarks
        self.trust_status = trust_status
        self.jobs = {job.id: job for job in instance.jobs}
        self.batches: dict[str, list[str]] = defaultdict(list)  # The jobs in each running one.
        self.machines = {machine.id: machine for machine in instance.machines}
        self.downtime = {machine.id: Closures(machine.downtime) for machine in instance.machines}
        self.begun = begun_jobs(instance)
        self.old = {
            run.job: run
            for run in sorted(old.operations, key=attrgetter("start"))
            if run.job in self.jobs and not self.jobs[run.job].in_stock
        }
        self.runs: dict[str, Operation] = {}
        self.broken_off: list[EarlierRun] = []
        self.running: dict[str, Operation] = {}  # By machine, where a status says so.
        self.delayed_until: dict[str, float] = {}  # By machine.
        self.errors: list[str] = []
        self.add_running_jobs()
        self.add_old_runs()
        refuse("the old plan and the jobs' statuses leave the past unclear:", self.errors)

    def began(self, run: Operation) -> bool:
        return run.start < self.now - TIME_TOLERANCE

    def ended(self, run: Operation) -> bool:
        return self.began(run) and run.end <= self.now + TIME_TOLERANCE

    def step_was_ready(self, step: str, follower: Operation) -> bool:
        if run := self.runs.get(step):
            return run.end <= follower.start + TIME_TOLERANCE
        return self.jobs[step].in_stock or self.begun.get(step) == "done"

    def break_off(self, run: Operation, at: float = math.inf) -> None:
        if self.began(run) and (end := min(run.end, self.now, at)) > run.start:
            self.broken_off.append(EarlierRun(run.job, run.start, end, run.machine))

    def add_running_jobs(self) -> None:
        running = [job for job in self.instance.jobs if job.status == "running"]
        # Those whose machine is known go first, so that no guess takes it.
        for job in sorted(running, key=lambda job: len(self.places_of(job))):
            if machine := self.machine_running(job):
                run = self.running_run(job, machine)
                self.join_running(run)
                if not self.pauses(job, run) and self.downtime[machine].hit_by(run.start, run.end):
                    self.remarks.add(
                        "running, and taken to go on into its machine's downtime; if it stops "
                        "there, make it pausable, or give it status 'open' and remaining",
                        job.id,
                    )

    def join_running(self, run: Operation) -> None:
        """The jobs that are running on one machine are a batch, and end with the last of them."""
        batch, other = self.batches[run.machine], self.running.get(run.machine, run)
        # A run that starts later has its rest from a report, which outranks the old plan.
        last = max(run, other, key=attrgetter("start", "end"))
        batch.append(run.job)
        self.runs[run.job], self.running[run.machine] = run, last
        for name in batch:
            if (own := self.runs[name]).start != last.start or own.end != last.end:
                self.runs[name] = replace(last, job=name, pinned=own.pinned)
            old = self.old.get(name)
            is_noted = any(earlier.job == name for earlier in self.broken_off)
            if old and old.machine == run.machine and old.start != last.start and not is_noted:
                self.break_off(old)

    def was_with_running(self, run: Operation) -> bool:
        """Whether the old plan has it in a batch of which another job is said to be running."""
        mates = (self.old[name] for name in self.batches[run.machine] if name in self.old)
        return any(in_one_batch(self.machines[run.machine], mate, run) for mate in mates)

    def pauses(self, job: Job, run: Operation) -> bool:
        return job._pauses_on(self.machines[run.machine])

    def places_of(self, job: Job) -> Sequence[str]:
        eligible, old = job.machines or list(self.machines), self.old.get(job.id)
        return [old.machine] if old and old.machine in eligible else eligible

    def machine_running(self, job: Job) -> str | None:
        places = self.places_of(job)
        free = [name for name in places if name not in self.running]
        if not (free := free or [name for name in places if self.machines[name]._takes_batches]):
            other = self.running[places[0]]
            self.errors.append(
                f"jobs {other.job!r} and {job.id!r} are both running, and on {other.machine!r}; "
                "correct a status, or name the one machine that each is on in its machines"
            )
            return None
        planned = {r.machine for r in self.old.values() if self.began(r) and not self.ended(r)}
        machine = min(free, key=lambda name: (bool(self.down_now(name)), name in planned))
        if len(places) > 1:
            remark = f"running, and taken to be on {machine!r}; name its one machine in machines"
            self.remarks.add(remark, job.id)
        return machine

    def down_now(self, machine: str) -> Span | None:
        return self.downtime[machine].hit_by(self.now, self.now + MIN_DURATION)

    def running_run(self, job: Job, machine: str) -> Operation:
        old, downtime = self.old.get(job.id), self.downtime[machine]
        left = job._duration_on(self.machines[machine])
        pauses = job._pauses_on(self.machines[machine])
        stopped = None if pauses else self.down_now(machine)
        if job.remaining is not None:
            pass
        elif old and old.machine == machine and self.began(old) and not self.ended(old):
            if pauses:
                return self.with_its_pauses(job, old)
            if not (stopped or downtime.hit_by(old.start, self.now)):
                return old
            worked = sum(b - a for a, b in downtime.free_spans(old.start, self.now))
            left = old.end - old.start - worked
            remark = "running, and taken to make up the time lost to downtime; remaining would say"
            self.remarks.add(remark, job.id)
        elif old and old.machine == machine and self.now < old.start and self.was_resumed(old):
            left = old.end - old.start
        else:
            had = "which had not begun it" if old else "which does not have it"
            had = "which had finished it" if old and self.ended(old) else had
            self.remarks.add(
                f"running by its status, which is believed over the old plan, {had}. It is taken "
                "to need its whole duration from now; give remaining to be exact",
                job.id,
            )
        start = downtime.first_fit(self.now, left if stopped else MIN_DURATION)
        if stopped:
            self.remarks.add(
                f"running, but {machine!r} is down. It is taken to go on there from "
                f"{moment(self.instance, start)}; to let it start over anywhere, give it status "
                "'open'",
                job.id,
            )
        end = downtime.end_after(start, left) if pauses else start + left
        return Operation(job.id, machine, start, end, pinned=bool(old and old.pinned))

    def was_resumed(self, run: Operation) -> bool:
        """Whether the old plan had only the rest of it, to run once its machine is mended."""
        whole = self.jobs[run.job]._duration_on(self.machines[run.machine])
        return run.end - run.start < whole - MIN_DURATION and bool(self.down_now(run.machine))

    def with_its_pauses(self, job: Job, run: Operation) -> Operation:
        downtime = self.downtime[run.machine]
        end = downtime.end_after(run.start, job._duration_on(self.machines[run.machine]))
        if end > run.end + TIME_TOLERANCE and downtime.hit_by(run.start, run.end):
            return replace(run, end=end, end_time=None)
        return run

    def add_old_runs(self) -> None:
        """In order of start, so that a step or a machine's earlier run is settled first."""
        for name, status in self.begun.items():
            if status == "done" and self.jobs[name].status == "open":
                self.remarks.add("open, but counted as done: a job that follows has begun", name)
        for name, run in self.old.items():
            if not self.began(run) or name in self.runs:
                continue
            if name in self.begun:
                self.add_done(run)
            elif self.was_with_running(run) and not (self.jobs[name].status and self.trust_status):
                self.join_running(replace(self.running[run.machine], job=name, pinned=run.pinned))
            elif self.jobs[name].status == "open":
                self.add_open(self.jobs[name], run)
            else:
                self.add_as_planned(self.jobs[name], run)

    def add_done(self, run: Operation) -> None:
        if run.machine not in self.machines or self.begun[run.job] != "done":
            return
        if not self.ended(run):
            run = replace(run, end=self.now, end_time=None)
            self.remarks.add(
                "done by its status, which is believed, though the old plan has it still running. "
                "It is taken to have ended just now",
                run.job,
            )
        self.runs[run.job] = run

    def add_open(self, job: Job, run: Operation) -> None:
        """A status lags behind the shop floor, but seldom for as long as a whole run."""
        if job.remaining is not None:
            self.break_off(run)
            if self.ran_its_remainder(job, run):
                self.remarks.add(
                    "finished in the old plan, but planned again, as it is still open with time "
                    "remaining; clear both if they are from an earlier replan",
                    job.id,
                )
        elif self.ended(run):
            self.remarks.add(
                f"finished in the old plan, but still open. The status is believed: {_AFRESH}. If "
                "it did run, give it status 'done', or none",
                job.id,
            )
        elif self.trust_status:
            remark = f"under way in the old plan, but open. The status is believed: {_AFRESH}"
            self.remarks.add(remark, job.id)
        elif self.add_as_planned(job, run):
            self.remarks.add(
                "still open, but under way in the old plan, which is believed: the run stays. To "
                "believe the status instead, use trust_status (--trust-status)",
                job.id,
            )

    def ran_its_remainder(self, job: Job, run: Operation) -> bool:
        """Whether the old plan already knew what remains of it, and has finished that."""
        if not self.ended(run) or run.machine not in self.machines:
            return False
        length = job._duration_on(self.machines[run.machine])
        return run.end <= self.downtime[run.machine].end_after(run.start, length) + TIME_TOLERANCE

    def add_as_planned(self, job: Job, run: Operation) -> bool:
        if doubt := self.doubt(job, run):
            if job.remaining is not None:
                self.break_off(run)
            remark = f"begun in the old plan, but planned afresh, as {doubt}"
            self.remarks.add(f"{remark}; give a status to say otherwise", job.id)
        elif run.machine not in self.machines:
            self.errors.append(
                f"job {job.id!r} began on {run.machine!r}, which is no longer in the instance; "
                "give it status 'done' or 'open', or keep the machine and give it downtime"
            )
        elif not self.pauses(job, run) and (
            down := self.downtime[run.machine].hit_by(run.start, run.end)
        ):
            self.break_off(run, down[0] if down[0] < self.now else math.inf)
            self.remarks.add(self.cut_short(job, run, down), job.id)
        else:
            self.runs[job.id] = kept = (
                self.with_its_pauses(job, run) if self.pauses(job, run) else run
            )
            self.note_overtaking(run)
            if kept.end > run.end:
                self.delayed_until[run.machine] = kept.end
        return job.id in self.runs

    def doubt(self, job: Job, run: Operation) -> str | None:
        """Why a run that the old plan has begun cannot have been as planned."""
        other = self.running.get(run.machine)
        if other and not self.ended(run):
            return f"job {other.job!r} is running on {run.machine!r}"
        if run.start < self.delayed_until.get(run.machine, -math.inf) - TIME_TOLERANCE:
            return f"downtime has delayed the job before on {run.machine!r}"
        if not all(self.step_was_ready(step, run) for step in job.after):
            return "an earlier step was not finished"
        if job.status == "open" and run.machine not in self.machines:
            return f"it is open, and {run.machine!r} is no longer in the instance"
        machine = self.machines.get(run.machine)
        if job.remaining is not None and machine:
            downtime, takes = self.downtime[run.machine], job._duration_on(machine)
            end = (
                downtime.end_after(run.start, takes) if self.pauses(job, run) else run.start + takes
            )
            if abs(end - run.end) > MIN_DURATION:
                return f"{length(minutes(job.remaining))} remain"
        return None

    def cut_short(self, job: Job, run: Operation, down: Span) -> str:
        where = f"{run.machine!r} is down from {period(self.instance, down)}"
        if down[0] <= run.start + TIME_TOLERANCE:
            return f"begun in the old plan, but {where}: {_AFRESH}"
        share = (run.end - down[0]) / (run.end - run.start)
        left = figure(share * minutes(job.remaining, minutes(job.duration)))
        return (
            f"cut short, as {where}, and planned afresh in full. To plan only what was left, give "
            f"it status 'open' and remaining {left}, in minutes; if it was finished, status 'done'"
        )

    def note_overtaking(self, run: Operation) -> None:
        other = self.running.get(run.machine)
        if other and (planned := self.old.get(other.job)) and planned.start < run.start:
            self.remarks.add(
                f"taken as done, as in the old plan, though job {other.job!r} was to come first "
                "and is still running; give a status to say otherwise",
                run.job,
            )
