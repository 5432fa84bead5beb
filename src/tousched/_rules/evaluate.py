"""The cost of any plan and every rule it breaks, independent of the compiled core."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property

from tousched._model.fields import flag, of_type, store
from tousched._model.instance import Instance
from tousched._model.lookup import EMPTY, Lookup
from tousched._model.plan import Cost, Plan
from tousched._rules.account import Account
from tousched._rules.delivery import delivery_faults
from tousched._rules.figures import worked_out
from tousched._rules.orders import making_faults, shipping_faults, timing_faults
from tousched._rules.resources import resource_faults
from tousched._rules.rests import rest_faults, unknown_rests
from tousched._rules.shop import work_faults


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """A plan's cost, the rules it breaks, and the plan with its trucks' figures worked out.

    ``late`` gives the minutes by which jobs miss their due dates, soft and hard alike.
    """

    cost: Cost
    violations: tuple[str, ...]
    plan: Plan = field(repr=False)
    late: Mapping[str, float] = field(default=EMPTY, repr=False)
    _instance: Instance | None = field(default=None, init=False, repr=False, compare=False)

    @property
    def feasible(self) -> bool:
        return not self.violations

    @property
    def energy_kwh(self) -> float:
        """What the site takes in all: machines and base load, less solar."""
        return self._readings[0]

    @property
    def peak_kw(self) -> float:
        """The highest mean net load of a meter's interval."""
        return self._readings[1]

    @cached_property
    def _readings(self) -> tuple[float, float]:
        if self._instance is None:
            return math.nan, math.nan
        return energy_and_peak(self._instance, self.plan)


def energy_and_peak(instance: Instance, plan: Plan) -> tuple[float, float]:
    meter = Account(instance, plan).meter
    return meter.energy_kwh, meter.peak_kw


def evaluate(instance: Instance, plan: Plan, *, allow_late: bool = False) -> Evaluation:
    """Price a plan, your own included, and list every rule that it breaks.

    With ``allow_late``, any job may miss its due date or be deferred.
    """
    account = Account(of_type(instance, Instance, "instance"), of_type(plan, Plan, "plan"))
    return evaluation_of(account, allow_late=flag(allow_late, "allow_late"))


def evaluation_of(account: Account, *, allow_late: bool) -> Evaluation:
    evaluation = Evaluation(
        cost=account.cost,
        violations=tuple(_violations(account, allow_late)),
        plan=worked_out(account),
        late=Lookup(account.late) or EMPTY,
    )
    store(evaluation, _instance=account.instance)
    return evaluation


def keeps_the_rules(account: Account, *, allow_late: bool) -> bool:
    return not any(_violations(account, allow_late))


def _violations(account: Account, allow_late: bool) -> Iterator[str]:
    instance, history = account.instance, account.history
    yield from making_faults(account, allow_late=allow_late)
    yield from timing_faults(account, allow_late=allow_late)
    yield from unknown_rests(instance, account.plan, history)
    for machine in instance.machines:
        works = account.work[machine.id]
        yield from work_faults(instance, machine, account.sequence[machine.id])
        yield from rest_faults(instance, machine, account.sleeps[machine.id], works, history)
    if instance.resources or instance.crews:
        yield from resource_faults(instance, account.all_work, history.now)
    if instance.site:
        yield from account.meter.limit_faults(account.all_work, history.now)
    yield from shipping_faults(account)
    yield from delivery_faults(account, allow_late=allow_late)
