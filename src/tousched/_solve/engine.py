"""One instance in the core's terms, and the searches on it."""

from __future__ import annotations

import math
from functools import partial

from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._rules.account import Account
from tousched._solve import core
from tousched._solve.effort import Effort, Stages
from tousched._solve.marshalling.data import plant_data
from tousched._solve.marshalling.outcome import CoreOutcome, CorePlan
from tousched._solve.marshalling.past import Past
from tousched._solve.marshalling.plans import plan_from_core, plan_to_core
from tousched._solve.replan import Footing

# By default, a move must save this share of what the open work costs, up to so many jobs' cost.
_MOVE_COST_SHARE = 0.01
_MOST_MOVE_COST = 2.5
_SHARE_FOR_REPAIR = 0.3
_SHARE_FOR_FREE_MOVES = 0.15


class Engine:
    """A ``plain`` instance gets the core's quicker search, and may get the other methods."""

    def __init__(
        self,
        instance: Instance,
        footing: Footing,
        *,
        plain: bool,
        allow_late: bool = False,
        move_cost: float | None = None,
        method: str = "avns",
        theta_max: int = 5,
        phi_max: int = 20,
    ) -> None:
        self.instance, self.footing, self.past = instance, footing, Past(instance, footing)
        # For turning the best plan into a checked result.
        self.seconds_per_job = 6.5e-5 if plain else 1e-4
        self.usual_move_cost = _usual_move_cost(instance, footing)
        self.move_cost = self.usual_move_cost if move_cost is None else move_cost
        self.initial = plan_to_core(instance, footing.outlook) if footing.outlook else None
        old = self.initial if self.move_cost or self.usual_move_cost else None
        data = plant_data(instance, footing, self.past, old, allow_late=allow_late)
        self.problem = core.Problem(data | {"move_cost": 0.0, "plain": plain})
        self._solve = partial(core.solve, method=method, theta_max=theta_max, phi_max=phi_max)

    def solve(self, effort: Effort) -> CoreOutcome:
        if self.initial is not None and self.move_cost:
            return self._replan(effort)
        stages, initial = Stages(effort), self.initial
        if self.usual_move_cost:
            # So that moving freely never gives a dearer plan than a quick repair does.
            repair = partial(self._search, self.usual_move_cost, initial)
            initial = stages.prepare(repair, _SHARE_FOR_REPAIR)["plan"]
        return stages.finish(partial(self._search, 0.0, initial))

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

    def _search(self, move_cost: float, initial: CorePlan | None, effort: Effort) -> CoreOutcome:
        return self._solve(self.problem, move_cost=move_cost, initial=initial, **effort)

    def bound(self, seconds: float) -> CoreOutcome:
        return core.lower_bound(self.problem, seconds)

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
