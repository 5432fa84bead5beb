"""The plan that savings are measured against: the same orders, planned with no eye on prices."""

from __future__ import annotations

import warnings
from contextlib import nullcontext
from dataclasses import replace

import numpy as np

from tousched._model.errors import TouschedError
from tousched._model.features import plant_features
from tousched._model.fields import minute_list, unchecked
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.plan import Plan
from tousched._model.result import Result, relative_gap
from tousched._model.site import Tariff
from tousched._rules.account import Account
from tousched._rules.carryover import handed_on
from tousched._rules.evaluate import keeps_the_rules
from tousched._solve.optimize import optimize

_ITERATIONS_PER_JOB, _MOST_ITERATIONS = 20_000, 2_000_000
# Checking so many takes half of the second that an output can wait.
_MANY_JOBS = 1_500
_SHARE_FOR_A_FRESH_PLAN = 0.2
# In a larger plant with a shop, a site or a fleet, a fresh plan has no chance in that time.
_MOST_JOBS_FOR_A_FRESH_PLAN = 500
# Two plans this close in cost are equally good.
_TIE = 1e-3


def price_blind(planned: Account) -> Account | None:
    """A plan made at one flat price and no demand charge, and then billed at the real ones.

    It makes the same orders, with the same history and pins. None if no such plan is found.
    """
    allow_late = not keeps_the_rules(planned, allow_late=False)
    if not planned.jobs or (allow_late and not keeps_the_rules(planned, allow_late=True)):
        return None
    flat, now = _at_a_flat_price(planned), planned.plan.now
    iterations = min(_ITERATIONS_PER_JOB * len(flat.jobs), _MOST_ITERATIONS)
    iterations //= 2 if len(flat.jobs) > _MANY_JOBS else 1

    def search(initial: Plan | None, share: float) -> Result | None:
        try:
            # Where the orders and the past disagree, the plan's own search has said so.
            with warnings.catch_warnings(action="ignore") if now is not None else nullcontext():
                found = optimize(
                    flat,
                    initial=initial,
                    now=now,
                    move_cost=0,
                    allow_late=allow_late,
                    max_iterations=round(share * iterations),
                )
        except TouschedError:
            return None
        return found if set(found.plan.deferred) == planned.deferred else None

    # A short search from nothing has worse routes and set-ups than a planner would, which would
    # inflate the saving. One from the plan has not, but may keep some of its cheap hours.
    plan = handed_on(planned)
    found = search(plan, 1 - _SHARE_FOR_A_FRESH_PLAN)
    if found is None:
        return None
    if len(flat.jobs) <= _MOST_JOBS_FOR_A_FRESH_PLAN or not any(plant_features(flat)):
        fresh = search(_settled_part(plan, planned), _SHARE_FOR_A_FRESH_PLAN)
        found = fresh if fresh and _is_as_good(fresh, found) else found
    return Account(planned.instance, found.plan)


def _at_a_flat_price(planned: Account) -> Instance:
    instance = planned.instance
    edges = np.minimum([0.0, *minute_list(instance.tariff.ends)], instance._end)
    # Below zero, a flat price would reward waste.
    price = float(np.average(np.abs(instance.tariff.prices), weights=np.diff(edges)))

    def as_decided(job: Job) -> Job:
        if job.id in planned.deferred:
            return replace(job, defer_cost=0, release=instance._end, due=None, fixed_start=None)
        return unchecked(Job, **(vars(job) | {"defer_cost": None}))

    return replace(
        instance,
        jobs=[as_decided(job) for job in instance.jobs],
        tariff=Tariff([instance._end], [price]),
        site=instance.site and replace(instance.site, export_prices=price, demand_charges=()),
    )


def _settled_part(plan: Plan, planned: Account) -> Plan | None:
    """What nobody can choose any more."""
    is_past = planned.history.is_past
    free = {w.job.id for w in planned.all_work if not (w.past or w.run.pinned or is_past(w.begin))}
    if plan.now is None and len(free) == len(plan.operations):
        return None
    return replace(
        plan,
        operations=[run for run in plan.operations if run.job not in free],
        shipments=[trip for trip in plan.shipments if is_past(trip.departure)],
        rests=[rest for rest in plan.rests if is_past(rest.start)],
    )


def _is_as_good(one: Result, other: Result) -> bool:
    is_later = sum(one.late.values()) > sum(other.late.values()) + 1
    return not is_later and relative_gap(one.cost.total, other.cost.total) <= _TIE
