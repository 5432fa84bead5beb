"""What a new plan changes."""

from __future__ import annotations

from collections.abc import Container, Iterator

from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Plan
from tousched._model.result import Changes
from tousched._rules.history import begun_jobs
from tousched._solve.replan.times import on_this_clock

# A plan that has been through a sheet is exact only to the second.
UNNOTICED = 1 / 60


def differences(instance: Instance, initial: Plan, plan: Plan) -> Changes:
    """What a status reports is no change of plan, and nor is begun work that is unlisted."""
    initial, begun = on_this_clock(instance, initial), begun_jobs(instance)
    jobs = {job.id: job for job in instance.jobs}
    old = {run.job: run for run in initial.operations}
    was, stays = _planned(initial), _planned(plan)
    moved = (
        run.job
        for run in plan.operations
        if (before := old.get(run.job))
        and run.job not in begun
        and (run.machine != before.machine or abs(run.start - before.start) > UNNOTICED)
    )
    past, deferred = set(_begun_by(initial, plan.now)), set(plan.deferred)
    settled = {job.id for job in instance.jobs if job.in_stock or job.id in begun}
    dropped = (
        name
        for name in was
        if name in deferred
        or (name not in stays and name not in (settled if name in jobs else past))
    )
    return Changes(
        moved=tuple(moved),
        added=tuple(name for name in stays if name not in was and name not in begun),
        dropped=tuple(dropped),
        trucks=tuple(_on_other_trucks(instance, initial, plan, jobs)),
        initial=initial,
    )


def _planned(plan: Plan) -> dict[str, None]:
    shipped = (name for trip in plan.shipments for name in trip.jobs)
    return dict.fromkeys([*(run.job for run in plan.operations), *shipped])


def _begun_by(plan: Plan, now: float | None) -> Iterator[str]:
    if now is not None:
        yield from (run.job for run in plan.operations if run.start < now - TIME_TOLERANCE)
        yield from (name for trip in plan.shipments if trip.departure < now for name in trip.jobs)


def _on_other_trucks(
    instance: Instance, initial: Plan, plan: Plan, jobs: Container[str]
) -> Iterator[str]:
    carrier = {name: k for k, trip in enumerate(initial.shipments) for name in trip.jobs}
    loads = [{name for name in trip.jobs if name in jobs} for trip in initial.shipments]
    for trip in plan.shipments:
        load = set(trip.jobs)
        for name in trip.jobs:
            if (k := carrier.get(name)) is not None:
                before = initial.shipments[k]
                if (
                    abs(trip.departure - before.departure) > UNNOTICED
                    or (len(instance._fleet) > 1 and trip.truck != before.truck)
                    or load != loads[k]
                ):
                    yield name
