"""Earliest due date first: the plan of a plant that does not look at prices.

The report measures its saving against this. It keeps the plant's rules, but may be late.
"""

from __future__ import annotations

import math
import warnings

from tousched._model.errors import InputError
from tousched._rules.account import Account
from tousched._rules.evaluate import Evaluation, evaluate
from tousched._solve import core
from tousched._solve.arrays import blank_plan
from tousched._solve.engine import Engine
from tousched._solve.replan import footing


def earliest_due_first(planned: Account) -> Evaluation:
    """What nobody can choose is as in the plan given: history, pins and fixed starts."""
    instance, now = planned.instance, planned.plan.now
    with warnings.catch_warnings(action="ignore"):
        try:
            start = footing(instance, planned.plan, now)
        except InputError:  # A user's own plan may have pins that clash.
            start = footing(instance, None, now)
    engine = Engine(instance, start, plain=False, allow_late=True, move_cost=0)
    # Work that the plan leaves undone at no price must not count against the baseline.
    spared = blank_plan(len(instance.jobs))
    spared["deferred"] = [
        k
        for k, job in enumerate(instance.jobs)
        if job.id in planned.deferred and (job.defer_cost is None or job.fixed_start is not None)
    ]
    flat = {"tariff": {"ends": [instance._end], "values": [1.0]}}
    outcome = core.solve(
        engine.data | flat,
        method="earliest due first",
        initial=spared,
        seed=0,
        workers=1,
        seconds=math.inf,
        iterations=0,
        on_tick=None,
        on_best=None,
    )
    return evaluate(instance, engine.plan_of(outcome["plan"]), allow_late=True)
