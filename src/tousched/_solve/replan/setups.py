"""A run whose set-up has begun stays, if it can still run as planned."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from tousched._model.carryover import Carryover
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Operation, Plan
from tousched._rules.account import Account
from tousched._rules.orders import timing_faults
from tousched._rules.resources import resource_faults
from tousched._rules.shop import work_faults
from tousched._solve.replan.pins import fixed_runs
from tousched._solve.replan.runs import PastRuns


def add_runs_being_set_up(past: PastRuns, planned: Account, carryover: Carryover) -> None:
    """``planned`` is the old plan as it was meant to go."""
    if not any(machine._has_setups for machine in past.instance.machines):
        return
    fixed = [*fixed_runs(past.instance), *(run for run in past.old.values() if run.pinned)]
    for work in planned.all_work:
        if not (work.leads and work.begin < past.now - TIME_TOLERANCE <= work.run.start):
            continue
        jobs = work.batch or [work.job]
        runs = [planned.runs[job.id] for job in jobs if _is_waiting(past, job, work.run)]
        others = (other for other in fixed if other.job not in past.runs)
        if (
            runs
            and not any(_clash(runs, other) for other in others)
            and not any(_faults_of_adding(past, runs, carryover))
        ):
            past.runs |= {run.job: run for run in runs}


def _is_waiting(past: PastRuns, job: Job, run: Operation) -> bool:
    return (
        job.id in past.old
        and job.id not in past.begun
        and not (job.status and past.trust_status)
        and all(past.step_was_ready(step, run) for step in job.after)
    )


def _faults_of_adding(
    past: PastRuns, batch: Sequence[Operation], carryover: Carryover
) -> Iterator[str]:
    instance, last, run = past.instance, dict[str, Operation](), batch[0]
    since = instance._interval_start(past.now)
    for each in sorted(past.runs.values(), key=attrgetter("start")):
        if each.end <= since:
            last[each.machine] = each
    # Of the distant past, only each machine's last run and the job's steps can stand in its way.
    near = {each.job: each for each in past.runs.values() if each.end > since}
    near |= {each.job: each for each in last.values()}
    steps = (step for each in batch for step in past.jobs[each.job].after)
    near |= {step: past.runs[step] for step in steps if step in past.runs}
    carryover = replace(carryover, lagging=tuple(near))
    account = Account(instance, Plan([*near.values(), *batch], now=past.now, _carryover=carryover))
    works = account.sequence[run.machine]
    if not any(work.run is run and work.begin < past.now for work in works):
        yield "its set-up has not begun"
    yield from timing_faults(account, allow_late=True)
    yield from work_faults(instance, past.machines[run.machine], works)
    yield from resource_faults(instance, account.all_work, past.now)
    if instance.site and instance.site.limit_kw is not None:
        meter = account.meter
        if (meter.over_limit(meter.net_kw) & meter.worked_in(works, past=False)).any():
            yield "it would draw more than the limit"


def _clash(batch: Sequence[Operation], other: Operation) -> bool:
    run = batch[0]
    overlap = min(run.end, other.end) - other.start > TIME_TOLERANCE
    return overlap and other.machine == run.machine and all(other.job != r.job for r in batch)
