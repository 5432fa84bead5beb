"""What a plan must hand on, so that the next one can do without its finished orders."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tousched._model.carryover import Carryover, JobFacts, PeakLoad, PeakRecord
from tousched._model.fields import minute_intervals, minutes, unchecked
from tousched._model.instance import Instance
from tousched._model.limits import POWER_TOLERANCE, TIME_TOLERANCE
from tousched._model.lookup import Lookup
from tousched._model.plan import Plan
from tousched._model.site import DemandCharge
from tousched._rules.account import Account
from tousched._rules.peaks import loads_so_far, within


def with_carryover(plan: Plan, carryover: Carryover | None) -> Plan:
    return unchecked(Plan, **(vars(plan) | {"_carryover": carryover}))


def handed_on(account: Account) -> Plan:
    """The plan, with all that the next one needs."""
    return with_carryover(account.plan, carryover_of(account))


def carryover_of(account: Account) -> Carryover | None:
    """None for a plant whose past leaves nothing behind."""
    instance, before = account.instance, account.history.carryover
    facts = {run.job: before.facts[run.job] for run in before.runs if run.job in before.facts}
    has_empty_calls = any(not stop.jobs for trip in account.plan.shipments for stop in trip.stops)
    if _leaves_traces(instance) or before.runs or has_empty_calls:
        facts |= facts_of(account)
    elif not (before.rolled or before.breakdowns or before.lagging):
        return None
    charges = instance.site.demand_charges if instance.site else ()
    return replace(
        before,
        start=instance.to_datetime(0) if instance._clock else None,
        horizon=instance._end,
        now=account.plan.now,
        facts=Lookup(facts),
        peaks=tuple(filter(None, (_peak_record(account, charge) for charge in charges))),
    )


def is_metered(instance: Instance) -> bool:
    """Whether the load of one meter interval can matter to the plan."""
    site = instance.site
    return bool(site and (site.demand_charges or site.limit_kw is not None))


def _leaves_traces(instance: Instance) -> bool:
    return (
        is_metered(instance)
        or any(machine._has_setups for machine in instance.machines)
        or any(job.after or job.max_wait is not None for job in instance.jobs)
        or any(kind.count is not None for kind in instance._fleet)
    )


def facts_of(account: Account) -> dict[str, JobFacts]:
    """Of each job that is made."""
    followers = defaultdict(list)
    for job in account.instance.jobs:
        for step in job.after:
            followers[step].append(job.id)
    powers = {}
    if is_metered(account.instance):
        earlier = (work for works in account.sequence.values() for work in works)
        powers = {work.job.id: work.job._power_on(work.machine) for work in earlier}
    counted = (trip for trip in account.trips if trip and trip.truck.count is not None)
    trips = {job: t.end - t.shipment.departure for t in counted for job in t.shipment.jobs}
    made = account.ends.keys() | {run.job for run in account.history.carryover.runs}
    return {
        name: JobFacts(
            job.family,
            powers.get(name, 0.0),
            job.pausable,
            minutes(job.wait),
            tuple(followers.get(name, ())),
            trips.get(name, 0.0),
            None if job.max_wait is None else minutes(job.max_wait),
        )
        for name, job in account.jobs.items()
        if name in made
    }


def _peak_record(account: Account, charge: DemandCharge) -> PeakRecord | None:
    history = account.history
    past = loads_so_far(account.instance, charge, history.carryover, history.now)
    highest, loads = charge.already_kw, []
    for load in sorted([*past, *_rising_loads(account, charge)], key=lambda x: (x.time, -x.kw)):
        if load.kw > highest + POWER_TOLERANCE:
            highest = load.kw
            loads.append(load)
    windows = None if charge.windows is None else tuple(minute_intervals(charge.windows))
    return PeakRecord(tuple(loads), windows) if loads else None


def _rising_loads(account: Account, charge: DemandCharge) -> Iterator[PeakLoad]:
    meter = account.meter
    kw = np.where(within(charge.windows, meter.middles), meter.net_kw, -np.inf)
    highest = np.maximum.accumulate(np.append(charge.already_kw, kw))
    runs = [work.run for work in account.all_work]
    starts, ends = np.array([(run.start, run.end) for run in runs]).reshape(-1, 2).T
    for k in np.flatnonzero(kw > highest[:-1] + POWER_TOLERANCE).tolist():
        begin, end = meter.edges[k] + TIME_TOLERANCE, meter.edges[k + 1] - TIME_TOLERANCE
        jobs = (runs[at].job for at in np.flatnonzero((starts < end) & (ends > begin)))
        yield PeakLoad(float(meter.middles[k]), float(kw[k]), tuple(jobs))
