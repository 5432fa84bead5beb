"""Earliest due date first: the plan of a plant that does not look at prices.

The report measures its saving against this. It keeps the plant's rules, but may be late.
"""

from __future__ import annotations

from dataclasses import replace

from tousched._model.plan import Plan
from tousched._rules.account import Account
from tousched._rules.evaluate import Evaluation, evaluate
from tousched._write.baseline.delivery import Dispatcher
from tousched._write.baseline.production import Shop
from tousched._write.baseline.rests import rests_in_gaps

_PASSES = 3


def earliest_due_first(planned: Account) -> Evaluation:
    """What nobody can choose is as in the plan given: history, pins and fixed starts."""
    instance, now = planned.instance, planned.plan.now
    # Work that the plan leaves undone at no price must not count against the baseline.
    undone = (job for job in instance.jobs if job.id in planned.deferred)
    left_out = {job.id for job in undone if job.defer_cost is None or job.fixed_start is not None}
    gone = [trip for trip in planned.trips if trip and trip.past]
    for _ in range(_PASSES):
        shop = Shop(planned, left_out)
        runs = shop.run()
        deferred = [name for name in planned.jobs if name not in shop.ready]
        plan = Plan(runs, deferred=deferred, now=now, _carryover=planned.plan._carryover)
        dispatcher = Dispatcher(Account(instance, plan), gone)
        plan = replace(plan, shipments=dispatcher.run())
        if left_out.issuperset(dispatcher.stranded):
            break
        left_out.update(dispatcher.stranded)
    rests = rests_in_gaps(Account(instance, plan), planned, shop.supplies)
    return evaluate(instance, replace(plan, rests=rests), allow_late=True)
