"""Costs that no plan can beat."""

from __future__ import annotations

from time import perf_counter

from tousched._model import fields as check
from tousched._model.instance import Instance
from tousched._model.result import Interrupted, Result
from tousched._rules.history import begun_jobs
from tousched._rules.infeasibility import require_possible
from tousched._solve.engine import Engine
from tousched._solve.methods import beyond_a_plain_plant
from tousched._solve.optimize import optimize
from tousched._solve.replan import footing
from tousched._solve.reporter import falls_short, with_bound


def lower_bound(instance: Instance, *, time_limit: float | None = None) -> float:
    """A cost that no plan can beat: the quick bound, tightened for up to ``time_limit`` seconds."""
    began = perf_counter()
    seconds = 0.0 if time_limit is None else check.non_negative(time_limit, "time_limit")
    if begun_jobs(check.of_type(instance, Instance, "instance")):
        # The core leaves out what the past costs, which takes a plan to work out.
        return optimize(instance, time_limit=time_limit).lower_bound
    require_possible(instance)
    start = footing(instance, None, None)
    plain = not any(beyond_a_plain_plant(instance, start, None))
    if plain and not instance.jobs:
        return 0.0
    engine = Engine(instance, start, plain=plain)
    outcome = engine.bound(seconds - (perf_counter() - began))
    if outcome["error"] is not None:
        raise outcome["error"]
    return outcome["lower_bound"]


def tightened(result: Result, time_limit: float) -> Result:
    """The same plan, with the best bound that this much more time can prove."""
    # The instance's own bound is for plans that have no past and keep every rule.
    if result.status == "optimal" or result.plan.now is not None or falls_short(result):
        return result
    try:
        bound = lower_bound(result.instance, time_limit=time_limit)
    except KeyboardInterrupt:
        raise Interrupted(result) from None
    return with_bound(result, max(bound, result.lower_bound))
