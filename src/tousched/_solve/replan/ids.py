"""Jobs whose ids have changed, as a sheet names a step "A/20" only while some order has several."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import replace
from operator import attrgetter

from tousched._model.carryover import Carryover
from tousched._model.instance import Instance
from tousched._model.lookup import Lookup
from tousched._model.plan import Plan


def with_present_ids(instance: Instance, old: Plan) -> Plan:
    listed = {job.id for job in instance.jobs}
    planned = [run.job for run in sorted(old.operations, key=attrgetter("start"))]
    if not (gone := [name for name in (*planned, *old.deferred) if name not in listed]):
        return old
    new = listed.difference(planned, old.deferred)
    last_steps = {order_of(name): name for name in gone}
    renamed = {last_steps[name]: name for name in new if name in last_steps}
    steps, whole = Counter(map(order_of, listed)), set(gone)
    renamed |= {o: name for name in new if (o := order_of(name)) in whole and steps[o] == 1}
    return _renamed(old, renamed) if renamed else old


def order_of(job: str) -> str:
    return job.rpartition("/")[0]


def _renamed(plan: Plan, new: Mapping[str, str]) -> Plan:
    def names(jobs: Iterable[str]) -> tuple[str, ...]:
        return tuple(new.get(job, job) for job in jobs)

    def in_carryover(carryover: Carryover) -> Carryover:
        facts = (
            each._replace(followers=names(each.followers)) for each in carryover.facts.values()
        )
        peaks = (
            peak._replace(loads=tuple(load._replace(jobs=names(load.jobs)) for load in peak.loads))
            for peak in carryover.peaks
        )
        return replace(
            carryover,
            facts=Lookup(zip(names(carryover.facts), facts, strict=True)),
            runs=tuple(run._replace(job=new.get(run.job, run.job)) for run in carryover.runs),
            peaks=tuple(peaks),
        )

    trips = (
        replace(t, jobs=names(t.jobs), stops=[replace(s, jobs=names(s.jobs)) for s in t.stops])
        for t in plan.shipments
    )
    return replace(
        plan,
        operations=[replace(run, job=new.get(run.job, run.job)) for run in plan.operations],
        shipments=list(trips),
        deferred=names(plan.deferred),
        _carryover=plan._carryover and in_carryover(plan._carryover),
    )
