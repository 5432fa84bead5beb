"""`optimize`: from an instance, through the core, to a checked result."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import nullcontext
from dataclasses import replace
from time import perf_counter

from tousched._model import fields as check
from tousched._model.errors import InfeasibleError, InputError, NoPlanFoundError
from tousched._model.instance import Instance
from tousched._model.limits import MAX_WORKERS
from tousched._model.plan import Plan, Shipment
from tousched._model.result import (
    Interrupted,
    NeighbourhoodStats,
    Result,
    Stats,
    StopReason,
    relative_gap,
)
from tousched._rules.evaluate import Evaluation, evaluate
from tousched._rules.infeasibility import require_possible
from tousched._solve import core
from tousched._solve.arrays import CoreOutcome, CorePlan, from_core_plan, to_arrays, to_core_plan
from tousched._solve.methods import require_supported
from tousched._solve.progress import ProgressBar

# For tidying the best plan and turning it into a checked result. Each job takes longer once they
# no longer fit the processor's cache.
_SECONDS_PER_JOB, _JOBS_IN_CACHE = 5.5e-5, 30_000
# A gap this small is rounding error.
_PROOF_GAP = 1e-9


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
        initial = initial.plan
    if initial is not None:
        check.of_type(initial, Plan, "initial")

    require_supported(instance, method)
    require_possible(instance)
    reporter = _Reporter(instance, method, began, initial)
    if not instance.jobs:
        return reporter.result(evaluate(instance, Plan([])), 0.0, "optimal")

    arrays = to_arrays(instance)
    start = None if initial is None else to_core_plan(instance, initial)
    with ProgressBar() if progress else nullcontext() as bar:
        outcome = core.solve(
            arrays,
            method=method,
            seed=seed,
            workers=workers,
            seconds=seconds - _held_back(instance, reporter.start_core()),
            iterations=iterations,
            theta_max=theta_max,
            phi_max=phi_max,
            initial=start,
            on_tick=None if bar is None else _drawing_on(bar),
            on_best=None if callback is None else reporter.calling(callback),
        )
    return reporter.conclude(outcome)


def _held_back(instance: Instance, setup_seconds: float) -> float:
    """What the core cannot have of a time limit. A slow set-up foretells a slow check."""
    jobs = len(instance.jobs)
    usual = _SECONDS_PER_JOB * jobs * min(1 + jobs / _JOBS_IN_CACHE, 1.8)
    return setup_seconds + min(max(usual, 3 * setup_seconds), 2 * usual)


def _drawing_on(bar: ProgressBar) -> Callable[[float, float, float], None]:
    def draw(fraction: float, cost: float, bound: float) -> None:
        if cost == math.inf:
            bar.update(fraction, None, None)
        else:
            bar.update(fraction, cost, relative_gap(cost, bound))

    return draw


class _Reporter:
    """Turns the core's plans into results. Every one passes through `evaluate`."""

    def __init__(self, instance: Instance, method: str, began: float, initial: Plan | None) -> None:
        self.instance, self.method, self.began = instance, method, began
        self.setup_seconds = 0.0
        self.earlier = None
        if initial is not None:
            trips = [
                Shipment(trip.customer, trip.jobs, trip.departure) for trip in initial.shipments
            ]
            self.earlier = evaluate(instance, Plan(initial.operations, trips))

    def elapsed(self) -> float:
        return perf_counter() - self.began

    def start_core(self) -> float:
        self.setup_seconds = self.elapsed()
        return self.setup_seconds

    def checked(self, plan: CorePlan) -> Evaluation:
        found = evaluate(self.instance, from_core_plan(self.instance, plan))
        # The core's tolerances are the tighter, so it may have set a valid earlier plan aside.
        if self.earlier and self.earlier.feasible:
            saving = relative_gap(found.cost.total, self.earlier.cost.total)
            if saving > _PROOF_GAP or not found.feasible:
                return self.earlier
        return found

    def result(self, found: Evaluation, bound: float, reason: StopReason) -> Result:
        result = Result(
            instance=self.instance,
            plan=found.plan,
            cost=found.cost,
            lower_bound=bound,
            status="feasible",
            method=self.method,
            stop_reason=reason,
            stats=Stats(seconds=self.elapsed()),
        )
        return with_bound(result, bound)

    def calling(self, callback: Callable[[Result], object]) -> Callable[[CorePlan, float], bool]:
        def call(plan: CorePlan, bound: float) -> bool:
            found = self.checked(plan)
            return found.feasible and bool(callback(self.result(found, bound, "running")))

        return call

    def conclude(self, outcome: CoreOutcome) -> Result:
        error = outcome["error"]
        if error is not None and not isinstance(error, KeyboardInterrupt):
            raise error
        try:
            found = self.checked(outcome["plan"])
        except KeyboardInterrupt as late_press:
            error, found = late_press, self.checked(outcome["plan"])
        if not found.feasible:
            raise Interrupted() if error else self.failure(outcome, found)
        reason = "interrupted" if error else outcome["stop_reason"]
        times, costs = outcome["history"][::2], outcome["history"][1::2]
        stats = Stats(
            seconds=self.elapsed(),
            iterations=round(outcome["iterations"]),
            history=tuple((self.setup_seconds + t, c) for t, c in zip(times, costs, strict=True)),
            neighbourhoods=tuple(NeighbourhoodStats(**each) for each in outcome["neighbourhoods"]),
        )
        result = replace(self.result(found, outcome["lower_bound"], reason), stats=stats)
        if error:
            raise Interrupted(result)
        # With extreme prices, the exact cost can lie above the core's by more than a proof allows.
        if reason == "optimal" and result.status != "optimal":
            return replace(result, stop_reason="finished")
        return result

    def failure(self, outcome: CoreOutcome, attempt: Evaluation) -> Exception:
        require_possible(self.instance, thorough=True)
        if outcome["lower_bound"] == math.inf:
            headline = "no plan can exist: every order and loading was tried. In the best attempt:"
            # Callers of the default search catch the second where it ends without a plan.
            kind = InfeasibleError if self.method == "exact" else NoPlanFoundError
            return kind(headline, attempt.violations)
        headline = (
            "no plan was found, though one may exist; more time may help. In the best attempt:"
        )
        return NoPlanFoundError(headline, attempt.violations)


def with_bound(result: Result, bound: float) -> Result:
    """The result with this bound, and called optimal if the bound proves it and the run ended."""
    cost = result.cost.total
    proved = cost - bound <= _PROOF_GAP * max(1.0, abs(cost))
    cut_short = result.stop_reason in ("running", "callback", "interrupted")

    return replace(
        result,
        lower_bound=cost if proved else bound,
        status="optimal" if proved and not cut_short else "feasible",
    )
