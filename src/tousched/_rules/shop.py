"""The rules of a machine: one job or batch at a time, for its whole length, and in its hours."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.room import overfills
from tousched._rules.closures import Closures
from tousched._rules.wording import job_list, length, moment, overfill, period
from tousched._rules.work import Work


def work_faults(instance: Instance, machine: Machine, works: Sequence[Work]) -> Iterator[str]:
    downtime, unstaffed = Closures(machine.downtime), Closures(machine.unstaffed)
    before: Work | None = None
    for work in works:
        run = work.run
        if not (work.past or _is_plainly_right(work, downtime)):
            for fault in _run_faults(instance, work, downtime):
                yield f"job {run.job!r} {fault}"
        if not work.leads:
            continue
        if unstaffed.shuts and not work.past:
            yield from (f"job {run.job!r} {f}" for f in _staff_faults(instance, work, unstaffed))
        if work.batch and not work.past:
            batch = f"the batch on {machine.id!r} at {moment(instance, run.start)}"
            yield from (f"{batch} {fault}" for fault in batch_faults(machine, work.batch))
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
        abs(run.end - run.start - work.duration) <= TIME_TOLERANCE
        and begin >= 0
        and (not job.machines or machine.id in job.machines)
        and not (downtime.shuts and downtime.hit_by(begin, run.end))
    )


def _run_faults(instance: Instance, work: Work, downtime: Closures) -> Iterator[str]:
    run, job, machine, spans = work.run, work.job, work.machine, work.working
    if job.machines and machine.id not in job.machines:
        yield f"runs on machine {machine.id!r}, which is not eligible for it"
    duration, may_pause = work.duration, job._pauses_on(machine)
    worked = sum(b - a for a, b in spans) if may_pause else run.end - run.start
    if (off := abs(worked - duration)) > TIME_TOLERANCE * len(spans):
        pauses = ", not counting its pauses" * may_pause
        subject = "its batch" if len(work.batch) > 1 else "it"
        takes = f"{subject} takes {length(duration)} on {machine.id!r}{pauses}"
        yield f"has the wrong duration by {length(off)}: {takes}"
    if work.setup and work.begin < -TIME_TOLERANCE:
        yield (
            f"needs a set-up of {length(work.setup_minutes)} on {machine.id!r}, which would begin "
            f"{length(-work.begin)} before the plan does"
        )
    if not downtime.shuts:
        return
    if not may_pause:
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


def batch_faults(machine: Machine, jobs: Sequence[Job]) -> Iterator[str]:
    """Why these jobs cannot be one batch."""
    for fill in overfills(machine, jobs):
        yield f"is overloaded: {overfill(fill, [job.id for job in jobs])}"
    if other := next((job for job in jobs if job.family != jobs[0].family), None):
        yield f"mixes families: {job_list([jobs[0].id, other.id])} differ"
    takes = max(job._duration_on(machine) for job in jobs)
    for job in jobs:
        if takes > (longest := job._longest_on(machine)) + TIME_TOLERANCE:
            yield f"runs {length(takes)}, but job {job.id!r} may stay in for {length(longest)}"


def can_run(machine: Machine, batch: Sequence[Job]) -> bool:
    if not all(machine.id in (job.machines or [machine.id]) for job in batch):
        return False
    return not any(batch_faults(machine, batch)) if machine._takes_batches else len(batch) == 1


def _staff_faults(instance: Instance, work: Work, unstaffed: Closures) -> Iterator[str]:
    hits = [("starts", unstaffed.hit_by(work.run.start, work.run.start))]
    hits += [("is set up", unstaffed.hit_by(*span)) for span in work.setup]
    for verb, away in hits:
        if away:
            yield f"{verb} while {work.machine.id!r} is unstaffed, {period(instance, away)}"
