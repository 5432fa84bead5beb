"""Costs that no plan can beat."""

from __future__ import annotations

from time import perf_counter

from tousched._model import fields as check
from tousched._model.instance import Instance
from tousched._model.result import Interrupted, Result
from tousched._rules.infeasibility import require_possible
from tousched._solve import core
from tousched._solve.arrays import to_arrays
from tousched._solve.optimize import with_bound


def lower_bound(instance: Instance, *, time_limit: float | None = None) -> float:
    """A cost that no plan can beat: the quick bound, tightened for up to ``time_limit`` seconds."""
    began = perf_counter()
    seconds = 0.0 if time_limit is None else check.non_negative(time_limit, "time_limit")
    require_possible(check.of_type(instance, Instance, "instance"))
    if not instance.jobs:
        return 0.0
    arrays = to_arrays(instance)
    outcome = core.lower_bound(arrays, seconds - (perf_counter() - began))
    if outcome["error"] is not None:
        raise outcome["error"]
    return outcome["lower_bound"]


def tightened(result: Result, time_limit: float) -> Result:
    """The same plan, with the best bound that this much more time can prove."""
    if result.status == "optimal":
        return result
    try:
        bound = lower_bound(result.instance, time_limit=time_limit)
    except KeyboardInterrupt:
        raise Interrupted(result) from None
    return with_bound(result, max(bound, result.lower_bound))
