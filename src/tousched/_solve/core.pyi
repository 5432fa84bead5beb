from collections.abc import Callable

from tousched._solve.arrays import Arrays, CoreOutcome, CorePlan

METHODS: tuple[str, ...]

def solve(
    arrays: Arrays,
    *,
    method: str,
    seed: int,
    workers: int,
    seconds: float,
    iterations: float,
    theta_max: int,
    phi_max: int,
    initial: CorePlan | None,
    on_tick: Callable[[float, float, float], None] | None,
    on_best: Callable[[CorePlan, float], bool] | None,
) -> CoreOutcome: ...
def lower_bound(arrays: Arrays, seconds: float) -> CoreOutcome: ...
def retimed(arrays: Arrays, plan: CorePlan) -> CorePlan: ...
