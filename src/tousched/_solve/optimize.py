"""`optimize`: from an instance, through the core, to a checked result."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import nullcontext
from datetime import timedelta
from time import perf_counter

from tousched._model import fields as check
from tousched._model.errors import InfeasibleError, InputError
from tousched._model.fields import Time
from tousched._model.instance import Instance
from tousched._model.limits import MAX_WORKERS
from tousched._model.plan import Plan
from tousched._model.result import Result, relative_gap
from tousched._rules.account import Account
from tousched._rules.carryover import handed_on
from tousched._rules.infeasibility import require_possible
from tousched._solve import core
from tousched._solve.effort import Effort, share_of
from tousched._solve.engine import Engine
from tousched._solve.marshalling.outcome import CoreOutcome
from tousched._solve.methods import beyond_a_plain_plant, require_supported
from tousched._solve.progress import ProgressBar
from tousched._solve.replan import footing
from tousched._solve.reporter import Reporter

# Each job takes longer to tidy and check once they no longer fit the processor's cache.
_JOBS_IN_CACHE = 30_000
# Of the limits: how long `allow_late` looks for a plan that needs no lateness.
_SHARE_FOR_ON_TIME = 0.3


def optimize(
    instance: Instance,
    *,
    seed: int = 0,
    method: str = "avns",
    time_limit: float | None = None,
    max_iterations: int | None = None,
    workers: int = 1,
    initial: Plan | Result | None = None,
    callback: Callable[[Result], object] | None = None,
    progress: bool = False,
    theta_max: int = 5,
    phi_max: int = 20,
    allow_late: bool = False,
    now: Time | timedelta | str | None = None,
    move_cost: float | None = None,
    freeze: float | timedelta | None = None,
    trust_status: bool = False,
) -> Result:
    """Find a cheap plan.

    Args:
        seed: Without a time limit, the same seed and workers give the same plan.
        method: "avns" (the tuned search), "paper", "two-stage" or "exact".
        time_limit: Seconds of wall time for the whole call.
        max_iterations: A limit on work. With neither limit, one is set by the instance's size.
        workers: Threads for the "avns" search.
        initial: An earlier plan. Where it is still valid, the result is never dearer.
        callback: Gets a Result for each new best plan; a true return value stops the search.
        progress: Show a progress bar, if stderr is a terminal.
        theta_max, phi_max: The paper's settings, for "paper" and "two-stage".
        allow_late: Give the least bad plan where none keeps every due date. It leaves out as little
            as it can, then is as little late as it can be, and then is cheapest.
        now: What ``initial`` began before this time stays, and nothing else begins before it.
        move_cost: What moving a job from its place in ``initial`` must save. With ``now``, the
            default is 1 % of the open work's cost, up to that of 2.5 jobs; else it is 0.
        freeze: What ``initial`` begins within this time from ``now`` stays, unless it cannot.
        trust_status: Take an "open" job as not begun, also if ``initial`` has it under way.

    Raises:
        InputError: A setting is wrong, or the method cannot take the instance.
        InfeasibleError: No plan can exist.
        NoPlanFoundError: No plan was found within the limits.
        Interrupted: Ctrl-C was pressed. Its ``result`` is the best plan so far.
    """
    began = perf_counter()
    check.of_type(instance, Instance, "instance")
    check.one_of(method, core.METHODS, "method")
    seed = check.whole(seed, "seed", -(2**63), 2**64 - 1) % 2**64
    workers = check.whole(workers, "workers", 1, MAX_WORKERS)
    theta_max = check.whole(theta_max, "theta_max", 1, 10**9)
    phi_max = check.whole(phi_max, "phi_max", 1, 10**9)
    seconds = iterations = math.inf
    if time_limit is not None:
        seconds = check.non_negative(time_limit, "time_limit")
    if max_iterations is not None:
        iterations = check.whole(max_iterations, "max_iterations", 0, 2**63)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function, not {callback!r}")
    if isinstance(initial, Result):
        initial = handed_on(Account(initial.instance, initial.plan))
    if initial is not None:
        check.of_type(initial, Plan, "initial")

    allow_late = check.flag(allow_late, "allow_late")
    if move_cost is not None:
        move_cost = check.non_negative(move_cost, "move_cost")
    trust_status = check.flag(trust_status, "trust_status")

    start = footing(instance, initial, now, freeze, trust_status=trust_status)
    beyond = list(beyond_a_plain_plant(instance, start, move_cost))
    require_supported(instance, method, beyond + ["allow_late"] * allow_late)
    require_possible(instance, allow_late=allow_late, history=start.history)
    reporter = Reporter(instance, method, began, start, allow_late=allow_late)
    if not instance.jobs and not beyond:
        return reporter.of_no_jobs()

    with ProgressBar() if progress else nullcontext() as bar:

        def effort(engine: Engine) -> Effort:
            return Effort(
                seed=seed,
                workers=workers,
                seconds=seconds - reporter.start_core(engine) - _held_back(instance, engine, setup),
                iterations=iterations,
                on_tick=None if bar is None else _drawing_on(bar),
                on_best=None if callback is None else reporter.calling(callback),
            )

        engine: Engine | None = None
        if not beyond:
            engine = Engine(
                instance, start, plain=True, method=method, theta_max=theta_max, phi_max=phi_max
            )
            setup = reporter.elapsed()
            if allow_late and not reporter.fall_back_on(
                _any_plan(instance, engine, effort(engine))
            ):
                engine = None
        if engine is None:
            engine = Engine(
                instance, start, plain=False, allow_late=allow_late, move_cost=move_cost
            )
            setup = reporter.elapsed()
        outcome = engine.solve(effort(engine))
    return reporter.conclude(outcome)


def _any_plan(instance: Instance, engine: Engine, effort: Effort) -> CoreOutcome | None:
    """The search for a plain plant is the better one, if the work can all be done on time."""
    try:
        require_possible(instance)
    except InfeasibleError:
        return None
    return engine.solve(share_of(effort, _SHARE_FOR_ON_TIME, on_best=lambda *_: True))


def _held_back(instance: Instance, engine: Engine, setup_seconds: float) -> float:
    """What the check at the end needs of a time limit. A slow set-up foretells a slow check."""
    jobs = len(instance.jobs)
    usual = engine.seconds_per_job * jobs * min(1 + jobs / _JOBS_IN_CACHE, 1.8)
    return min(max(usual, 3 * setup_seconds), 2 * usual)


def _drawing_on(bar: ProgressBar) -> Callable[[float, float, float], None]:
    def draw(fraction: float, cost: float, bound: float) -> None:
        if cost == math.inf:
            bar.update(fraction, None, None)
        else:
            bar.update(fraction, cost, relative_gap(cost, bound))

    return draw
