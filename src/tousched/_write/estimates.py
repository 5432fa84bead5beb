"""The part of a plan that rests on estimated prices."""

from __future__ import annotations

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Operation, Plan
from tousched._rules.costs import cost_per_kw


def estimated_from(instance: Instance) -> float | None:
    """The minute from which prices are estimated, if that is inside the horizon."""
    begin = minutes(instance.tariff.estimated_from, instance._end)
    return max(begin, 0.0) if begin < instance._end else None


def kind_of_prices(run: Operation, begin: float) -> str:
    if run.end <= begin + TIME_TOLERANCE:
        return "published"
    return "estimated" if run.start >= begin - TIME_TOLERANCE else "partly estimated"


def estimated_cost(instance: Instance, plan: Plan, begin: float) -> float:
    """What the jobs draw from ``begin`` on. An edited plan may name unknown jobs or machines."""
    powers = {job.id: job.power_kw for job in instance.jobs}
    factors = {machine.id: machine.power_factor for machine in instance.machines}
    return sum(
        powers.get(run.job, 0.0)
        * factors.get(run.machine, 1.0)
        * cost_per_kw(instance.tariff, max(run.start, begin), run.end)
        for run in plan.operations
    )
