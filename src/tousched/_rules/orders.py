"""The rules of each order: it is made and shipped once, in its time, and after its steps."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from tousched._model.fields import minutes
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE, TIME_TOLERANCE
from tousched._model.plan import Operation
from tousched._rules.account import Account
from tousched._rules.wording import length, moment


def making_faults(account: Account, *, allow_late: bool) -> Iterator[str]:
    """Each job runs once, is already made, or is deferred."""
    plan, history = account.plan, account.history
    runs, deferred = Counter([run.job for run in plan.operations]), Counter(plan.deferred)
    each_once = len(runs) == len(plan.operations) and runs.keys() == account.jobs.keys()
    if each_once and not deferred and not any(job.in_stock for job in account.instance.jobs):
        return
    for name, job in account.jobs.items():
        count = runs.get(name, 0)
        if name in deferred:
            if job.defer_cost is None and not allow_late:
                yield f"job {name!r} is deferred, but has no defer_cost"
            if deferred[name] > 1:
                yield f"job {name!r} is deferred {deferred[name]} times"
            if count and not history.holds(account.runs[name]):
                yield f"job {name!r} is both run and deferred"
            for step in job.after:
                run = account.runs.get(step)
                if run and account.jobs[step].max_wait is not None and not history.holds(run):
                    yield f"job {name!r} is deferred, but its step {step!r} runs and has a max_wait"
        elif count > 1:
            yield f"job {name!r} is run {count} times"
        elif not count and name not in account.ends:
            yield f"job {name!r} is never run"
        elif count and job.in_stock and not history.holds(account.runs[name]):
            yield f"job {name!r} is run, but is in stock"
    for name in runs:
        if name not in account.jobs and not history.holds(account.runs[name]):
            yield f"job {name!r} is run, but is not in the instance"
    for name in deferred:
        if name not in account.jobs:
            yield f"job {name!r} is deferred, but is not in the instance"


def timing_faults(account: Account, *, allow_late: bool) -> Iterator[str]:
    instance, history, horizon = account.instance, account.history, account.instance._end
    machines = {machine.id for machine in instance.machines}
    for run in account.plan.operations:
        if (job := account.jobs.get(run.job)) is None:
            continue
        if history.exists and history.holds(run):
            has_begun = job.id in history.begun or job.id in history.carryover.lagging
            if job.status == "open" and not has_begun:
                early, now = length(history.now - run.start), moment(instance, history.now)
                yield f"job {job.id!r} is open, but starts {early} before now, {now}"
            continue
        release = 0.0 if job.release is None else max(0.0, minutes(job.release))
        if run.start < release - TIME_TOLERANCE:
            early, at = length(release - run.start), moment(instance, release)
            yield f"job {job.id!r} starts {early} before its release at {at}"
        if run.end > horizon + TIME_TOLERANCE:
            over, at = length(run.end - horizon), moment(instance, horizon)
            yield f"job {job.id!r} ends {over} after the horizon, {at}"
        if run.machine not in machines:
            yield f"job {job.id!r} runs on machine {run.machine!r}, which is not in the instance"
        if job.after or job.fixed_start is not None or job.id in history.awaited:
            yield from (f"job {job.id!r} {fault}" for fault in _start_faults(account, job, run))
    if not allow_late:
        yield from _late_ends(account)


def _start_faults(account: Account, job: Job, run: Operation) -> Iterator[str]:
    fixed = minutes(job.fixed_start, run.start)
    if abs(run.start - fixed) > TIME_TOLERANCE:
        side, at = "before" if run.start < fixed else "after", moment(account.instance, fixed)
        yield f"starts {length(abs(run.start - fixed))} {side} its fixed_start, {at}"
    ready, step = account.history.awaited.get(job.id, (run.start, ""))
    if (early := ready - run.start) > TIME_TOLERANCE:
        yield f"starts {length(early)} before job {step!r}, which it follows, has had its wait"
    limit, step = account.start_by(job)
    if (over := run.start - limit) > ARRIVAL_TOLERANCE:
        yield f"starts {length(over)} after the max_wait of job {step!r}, which it follows"
    for step in job.after:
        if step not in account.ends:
            if step in account.deferred:
                yield f"runs, but follows job {step!r}, which is deferred"
            continue
        wait = minutes(account.jobs[step].wait)
        if (early := account.ends[step] + wait - run.start) > TIME_TOLERANCE:
            state = f"has had its wait of {length(wait)}" if wait else "is made"
            yield f"starts {length(early)} before job {step!r}, which it follows, {state}"


def _late_ends(account: Account) -> Iterator[str]:
    """Of the jobs that do not ship."""
    for name, late in account.lateness.items():
        job, run = account.jobs[name], account.runs.get(name)
        if late <= ARRIVAL_TOLERANCE or job._may_be_late or account.ships(name):
            continue
        if not (run and account.history.holds(run)):
            due = moment(account.instance, minutes(job.due))
            verb = "ends" if run else "is ready"
            yield f"job {name!r} {verb} {length(late)} late: it is due at {due}"


def shipping_faults(account: Account) -> Iterator[str]:
    """Each job that is made ships once, unless it is a step."""
    if not account.instance.customers:
        return
    shipments, history = account.plan.shipments, account.history
    counts = Counter([name for trip in shipments for name in trip.jobs])
    each_once = len(counts) == counts.total() and counts.keys() == account.jobs.keys()
    if each_once and not (account.steps or account.deferred):
        return
    gone = {name for trip in shipments if history.is_past(trip.departure) for name in trip.jobs}
    immediate = account.instance.dispatch == "immediate"
    for name in account.jobs:
        count = counts[name]
        if name in account.steps or name in account.deferred:
            if count and name not in gone:
                why = "deferred" if name in account.deferred else "a step that another job follows"
                yield f"job {name!r} is shipped, but is {why}"
        elif count > 1:
            yield f"job {name!r} is shipped {count} times"
        # Under immediate dispatch, a job that was done outside the plan has left already.
        elif not count and not (immediate and name in account.ends and name not in account.runs):
            yield f"job {name!r} is never shipped"
    for name in counts:
        if name not in account.jobs and name not in gone:
            yield f"job {name!r} is shipped, but is not in the instance"
