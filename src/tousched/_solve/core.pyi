from collections.abc import Callable
from typing import Any

from tousched._solve.marshalling.outcome import CoreOutcome, CorePlan

METHODS: tuple[str, ...]

class Problem:
    def __init__(self, data: dict[str, Any]) -> None: ...

def solve(
    problem: Problem,
    *,
    method: str,
    seed: int,
    workers: int,
    seconds: float,
    iterations: float,
    theta_max: int,
    phi_max: int,
    initial: CorePlan | None,
    move_cost: float,
    on_tick: Callable[[float, float, float], None] | None,
    on_best: Callable[[CorePlan, float], bool] | None,
) -> CoreOutcome: ...
def lower_bound(problem: Problem, seconds: float) -> CoreOutcome: ...
def retimed(problem: Problem, plan: CorePlan) -> CorePlan: ...
