"""The core's two front doors: one for a plain plant, which is the faster, and one for any."""

from __future__ import annotations

import math
from collections.abc import Callable
from time import perf_counter
from typing import Protocol, TypedDict

from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._rules.account import Account
from tousched._solve import core
from tousched._solve.arrays import CoreOutcome, CorePlan, from_core_plan, to_arrays, to_core_plan
from tousched._solve.plant.data import plant_data
from tousched._solve.plant.past import Past
from tousched._solve.plant.plans import plan_from_core, plan_to_core
from tousched._solve.plant.sketch import plain_likeness
from tousched._solve.replan import Footing

# Of what a job costs on average.
_USUAL_MOVE_COST = 0.5
_SHARE_FOR_SKETCH = 0.4
_SHARE_FOR_FREE_MOVES = 0.15


class Effort(TypedDict):
    seed: int
    workers: int
    seconds: float
    iterations: float
    on_tick: Callable[[float, float, float], None] | None
    on_best: Callable[[CorePlan, float], bool] | None


def share_of(
    effort: Effort, share: float, on_best: Callable[[CorePlan, float], bool] | None
) -> Effort:
    """For a first search, whose progress is not the caller's concern."""
    part = effort.copy()
    part["seconds"], part["iterations"] = share * effort["seconds"], share * effort["iterations"]
    part["on_tick"], part["on_best"] = None, on_best
    return part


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
        if move_cost is None:
            move_cost = _usual_move_cost(instance, footing)
        self.initial = plan_to_core(instance, footing.outlook) if footing.outlook else None
        old = self.initial if move_cost > 0 or any(footing.frozen) else None
        self.data = plant_data(
            instance, footing, self.past, old, allow_late=allow_late, move_cost=move_cost
        )

    def solve(self, effort: Effort) -> CoreOutcome:
        began = perf_counter()
        if self.initial is not None and self.data["move_cost"] > 0:
            return self._replan(effort)
        if (likeness := plain_likeness(self.instance, self.past)) is None:
            return core.solve_plant(self.data, initial=self.initial, sketch=None, **effort)

        plain = PlainEngine(likeness)
        first = plain.solve(share_of(effort, _SHARE_FOR_SKETCH, on_best=None))
        sketch = plan_to_core(self.instance, plain.plan_of(first["plan"]))
        rest, spent = effort.copy(), perf_counter() - began
        rest["seconds"] = 0.0 if first["error"] else effort["seconds"] - spent
        rest["iterations"] = max(0.0, effort["iterations"] - first["iterations"])
        outcome = core.solve_plant(self.data, initial=self.initial, sketch=sketch, **rest)
        outcome["error"] = first["error"] or outcome["error"]
        outcome["iterations"] += first["iterations"]
        outcome["history"][::2] = [spent + seconds for seconds in outcome["history"][::2]]
        return outcome

    def _replan(self, effort: Effort) -> CoreOutcome:
        """The end of the effort goes into finding out what moving more jobs would save."""
        began, share = perf_counter(), _SHARE_FOR_FREE_MOVES
        first = share_of(effort, 1 - share, effort["on_best"])
        first["on_tick"] = effort["on_tick"]
        calm = core.solve_plant(self.data, initial=self.initial, sketch=None, **first)
        if calm["error"] or calm["stop_reason"] in ("optimal", "callback"):
            return calm

        rest = share_of(effort, share, on_best=None)
        rest["seconds"] = effort["seconds"] - (perf_counter() - began)
        if min(rest["seconds"], rest["iterations"]) == math.inf:
            rest["iterations"] = share * calm["iterations"]
        if rest["seconds"] <= 0:
            return calm
        data = self.data.copy()
        data["move_cost"] = 0.0
        free = core.solve_plant(data, initial=calm["plan"], sketch=None, **rest)
        calm["error"] = free["error"]
        calm["iterations"] += free["iterations"]
        calm["with_free_moves"] = free["plan"]
        if calm["plan"]["violation"] > free["plan"]["violation"]:
            calm["plan"] = free["plan"]
        return calm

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
    return max(_USUAL_MOVE_COST * (making + driving) / max(jobs, 1), 1e-6)
