from collections.abc import Callable
from typing import Any

from tousched._solve.arrays import CoreOutcome, CorePlan

METHODS: tuple[str, ...]

def solve(
    data: dict[str, Any],
    *,
    method: str,
    seed: int,
    workers: int,
    seconds: float,
    iterations: float,
    theta_max: int = ...,
    phi_max: int = ...,
    initial: CorePlan | None,
    on_tick: Callable[[float, float, float], None] | None,
    on_best: Callable[[CorePlan, float], bool] | None,
) -> CoreOutcome: ...
def lower_bound(data: dict[str, Any], seconds: float) -> CoreOutcome: ...
def retimed(data: dict[str, Any], plan: CorePlan) -> CorePlan: ...
