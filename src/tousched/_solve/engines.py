"""The core's two front doors: one for a plain plant, which is the faster, and one for any."""

from __future__ import annotations

import math
from functools import partial
from typing import Protocol

from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._rules.account import Account
from tousched._solve import core
from tousched._solve.arrays import CoreOutcome, CorePlan, from_core_plan, to_arrays, to_core_plan
from tousched._solve.effort import Effort, Stages
from tousched._solve.plant.data import plant_data
from tousched._solve.plant.past import Past
from tousched._solve.plant.plans import plan_from_core, plan_to_core
from tousched._solve.plant.sketch import plain_likeness
from tousched._solve.replan import Footing

# By default, a move must save this share of what the open work costs, up to so many jobs' cost.
_MOVE_COST_SHARE = 0.01
_MOST_MOVE_COST = 2.5
_SHARE_FOR_REPAIR = 0.3
_SHARE_FOR_SKETCH = 0.4
_SHARE_FOR_FREE_MOVES = 0.15


class Engine(Protocol):
    # For turning the best plan into a checked result.
    seconds_per_job: float

    def solve(self, effort: Effort) -> CoreOutcome: ...
    def bound(self, seconds: float) -> CoreOutcome: ...
    def plan_of(self, plan: CorePlan) -> Plan: ...


class PlainEngine:
    seconds_per_job = 5.5e-5

    def __init__(
        self,
        instance: Instance,
        initial: Plan | None = None,
        method: str = "avns",
        theta_max: int = 5,
        phi_max: int = 20,
    ) -> None:
        self.instance, self.arrays = instance, to_arrays(instance)
        self.initial = None if initial is None else to_core_plan(instance, initial)
        self.method, self.theta_max, self.phi_max = method, theta_max, phi_max

    def solve(self, effort: Effort) -> CoreOutcome:
        return core.solve(
            self.arrays,
            method=self.method,
            theta_max=self.theta_max,
            phi_max=self.phi_max,
            initial=self.initial,
            **effort,
        )

    def bound(self, seconds: float) -> CoreOutcome:
        return core.lower_bound(self.arrays, seconds)

    def plan_of(self, plan: CorePlan) -> Plan:
        return from_core_plan(self.instance, plan)


class PlantEngine:
    seconds_per_job = 1e-4

    def __init__(
        self,
        instance: Instance,
        footing: Footing,
        *,
        allow_late: bool = False,
        move_cost: float | None = None,
    ) -> None:
        self.instance, self.footing, self.past = instance, footing, Past(instance, footing)
        self.usual_move_cost = _usual_move_cost(instance, footing)
        self.move_cost = self.usual_move_cost if move_cost is None else move_cost
        self.initial = plan_to_core(instance, footing.outlook) if footing.outlook else None
        old = self.initial if self.move_cost or self.usual_move_cost else None
        self.data = plant_data(
            instance, footing, self.past, old, allow_late=allow_late, move_cost=self.move_cost
        )

    def solve(self, effort: Effort) -> CoreOutcome:
        if self.initial is not None and self.move_cost:
            return self._replan(effort)
        stages, initial, sketch = Stages(effort), self.initial, None
        if self.usual_move_cost:
            # So that moving freely never gives a dearer plan than a quick repair does.
            repair = partial(self._search, self.usual_move_cost, initial)
            initial = stages.prepare(repair, _SHARE_FOR_REPAIR)["plan"]
        if likeness := plain_likeness(self.instance, self.past):
            plain = PlainEngine(likeness)
            sketched = plain.plan_of(stages.prepare(plain.solve, _SHARE_FOR_SKETCH)["plan"])
            sketch = plan_to_core(self.instance, sketched)
        return stages.finish(partial(self._search, 0.0, initial, sketch=sketch))

    def _replan(self, effort: Effort) -> CoreOutcome:
        """The end of the effort goes into finding out what moving more jobs would save."""
        stages = Stages(effort)
        search = partial(self._search, self.move_cost, self.initial)
        calm = stages.prepare(search, 1 - _SHARE_FOR_FREE_MOVES, reports=True)
        rest = stages.rest(reports=False)
        if calm["stop_reason"] in ("optimal", "callback") or rest["seconds"] <= 0:
            return calm
        if min(rest["seconds"], rest["iterations"]) == math.inf:
            rest["iterations"] = _SHARE_FOR_FREE_MOVES * calm["iterations"]
        free = self._search(0.0, calm["plan"], rest)
        calm["error"], calm["with_free_moves"] = free["error"], free["plan"]
        calm["iterations"] += free["iterations"]
        if calm["plan"]["violation"] > free["plan"]["violation"]:
            calm["plan"] = free["plan"]
        return calm

    def _search(
        self,
        move_cost: float,
        initial: CorePlan | None,
        effort: Effort,
        sketch: CorePlan | None = None,
    ) -> CoreOutcome:
        data = self.data.copy()
        data["move_cost"] = move_cost
        return core.solve_plant(data, initial=initial, sketch=sketch, **effort)

    def bound(self, seconds: float) -> CoreOutcome:
        return core.bound_plant(self.data, seconds)

    def plan_of(self, plan: CorePlan) -> Plan:
        return plan_from_core(self.instance, self.footing, self.past, plan)


def _usual_move_cost(instance: Instance, footing: Footing) -> float:
    if footing.now is None or footing.outlook is None:
        return 0.0
    account = Account(instance, footing.outlook)
    making = math.fsum(
        abs(work.electricity(instance)) + work.setup_cost for work in account.all_work
    )
    driving = account.cost.fuel + account.cost.trips if footing.outlook.shipments else 0.0
    jobs = len({*account.runs, *(job for trip in footing.outlook.shipments for job in trip.jobs)})
    # Even where nothing costs anything, jobs stay put.
    return max((making + driving) * min(_MOVE_COST_SHARE, _MOST_MOVE_COST / max(jobs, 1)), 1e-6)
