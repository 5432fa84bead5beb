"""From the core's plans to results. Every one passes through `evaluate`."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter

from tousched._model.errors import InfeasibleError, NoPlanFoundError
from tousched._model.fields import unchecked
from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._model.result import (
    Interrupted,
    NeighbourhoodStats,
    Result,
    Stats,
    StopReason,
    relative_gap,
)
from tousched._rules.account import Account
from tousched._rules.carryover import carryover_of, with_carryover
from tousched._rules.evaluate import Evaluation, evaluate, evaluation_of
from tousched._rules.figures import bare
from tousched._rules.infeasibility import ALLOW_LATE_HINT, require_possible
from tousched._solve.engine import Engine
from tousched._solve.marshalling.outcome import CoreOutcome, CorePlan
from tousched._solve.replan import Footing, changes, warn_of_unfrozen

# A gap this small is rounding error.
_PROOF_GAP = 1e-9
# A smaller saving is not worth a sentence.
_NOTABLE_GAP = 1e-4


class Reporter:
    engine: Engine

    def __init__(
        self, instance: Instance, method: str, began: float, footing: Footing, *, allow_late: bool
    ) -> None:
        self.instance, self.method, self.began = instance, method, began
        self.footing, self.allow_late = footing, allow_late
        self.core_began = 0.0
        # A plan that keeps every rule, which the result must not be worse than.
        self.fallback: Evaluation | None = None
        if footing.outlook is not None:
            carried_on = Account(instance, _carried_on(footing.history, footing.outlook))
            if not _is_set_up_in_the_past(carried_on, footing.outlook):
                self._consider(carried_on)

    def elapsed(self) -> float:
        return perf_counter() - self.began

    def start_core(self, engine: Engine) -> float:
        self.engine, self.core_began = engine, self.elapsed()
        return self.core_began

    def fall_back_on(self, outcome: CoreOutcome | None) -> bool:
        """Keep its plan in reserve. False if there is still none in reserve."""
        if outcome is not None:
            if outcome["error"] is not None:
                self.conclude(outcome)
            self._consider(self._account(outcome["plan"]))
        return self.fallback is not None

    def of_no_jobs(self) -> Result:
        return self._result(evaluate(self.instance, Plan([])), 0.0, "optimal")

    def calling(self, callback: Callable[[Result], object]) -> Callable[[CorePlan, float], bool]:
        def call(plan: CorePlan, bound: float) -> bool:
            found, offset = self._checked(plan)
            return found.feasible and bool(callback(self._result(found, bound + offset, "running")))

        return call

    def conclude(self, outcome: CoreOutcome) -> Result:
        error = outcome["error"]
        if error is not None and not isinstance(error, KeyboardInterrupt):
            raise error
        try:
            found, offset = self._checked(outcome["plan"])
        except KeyboardInterrupt as late_press:
            error, (found, offset) = late_press, self._checked(outcome["plan"])
        if not found.feasible:
            raise Interrupted() if error else self._failure(outcome, found)
        reason = "interrupted" if error else outcome["stop_reason"]
        history = zip(outcome["history"][::2], outcome["history"][1::2], strict=True)
        stats = Stats(
            seconds=self.elapsed(),
            iterations=round(outcome["iterations"]),
            history=tuple((self.core_began + time, cost + offset) for time, cost in history),
            neighbourhoods=tuple(NeighbourhoodStats(**each) for each in outcome["neighbourhoods"]),
        )
        result = replace(self._result(found, outcome["lower_bound"] + offset, reason), stats=stats)
        if error:
            raise Interrupted(result)
        if "with_free_moves" in outcome:
            result = self._with_forgone_saving(result, outcome["plan"], outcome["with_free_moves"])
        warn_of_unfrozen(result.changes)
        # With extreme prices, the exact cost can lie above the core's by more than a proof allows.
        if reason == "optimal" and result.status != "optimal":
            return replace(result, stop_reason="finished")
        return result

    def _with_forgone_saving(self, result: Result, calm: CorePlan, free: CorePlan) -> Result:
        if result.changes is None or free["cost"] >= calm["cost"] - calm["move_penalty"]:
            return result
        other = evaluate(self.instance, self.engine.plan_of(free), allow_late=self.allow_late)
        if not other.feasible or relative_gap(result.cost.total, other.cost.total) < _NOTABLE_GAP:
            return result
        ours, its = result.changes, changes(self.instance, self.footing, other.plan)
        further = {*its.moved, *its.trucks} - {*ours.moved, *ours.trucks} if its else ()
        saving = result.cost.total - other.cost.total
        told = replace(ours, further_moves=len(further), further_saving=saving)
        return replace(result, changes=told) if further else result

    def _account(self, plan: CorePlan) -> Account:
        return Account(self.instance, self.engine.plan_of(plan))

    def _consider(self, account: Account) -> None:
        verdict = _judged(account, allow_late=False)
        if verdict.feasible and (not self.fallback or _is_cheaper(verdict, self.fallback)):
            self.fallback = verdict

    def _checked(self, plan: CorePlan) -> tuple[Evaluation, float]:
        """The plan to give, and the cost of the past, of which the core knows only a part."""
        found = _judged(self._account(plan), allow_late=self.allow_late)
        has_past = self.footing.now is not None
        offset = found.cost.total - plan["cost"] + plan["move_penalty"] if has_past else 0.0
        # The core's tolerances are the tighter, so it may have set a valid earlier plan aside.
        flawed = not found.feasible or plan["overdue"] or plan["unfrozen"] or plan["left_out"]
        if self.fallback and (flawed or _is_cheaper(self.fallback, found)):
            return self.fallback, offset
        return found, offset

    def _result(self, found: Evaluation, bound: float, reason: StopReason) -> Result:
        result = Result(
            instance=self.instance,
            plan=found.plan,
            cost=found.cost,
            lower_bound=bound,
            status="feasible",
            method=self.method,
            stop_reason=reason,
            stats=Stats(seconds=self.elapsed()),
            late=found.late,
            changes=changes(self.instance, self.footing, found.plan),
        )
        return with_bound(result, bound)

    def _failure(self, outcome: CoreOutcome, attempt: Evaluation) -> Exception:
        history = self.footing.history
        require_possible(self.instance, thorough=True, allow_late=self.allow_late, history=history)
        hint = "" if self.allow_late else f" {ALLOW_LATE_HINT}."
        if outcome["lower_bound"] == math.inf:
            headline = "no plan can exist: every order and loading was tried."
            # Callers of the default search catch the second where it ends without a plan.
            kind = InfeasibleError if self.method == "exact" else NoPlanFoundError
        else:
            headline = "no plan was found, though one may exist; more time may help."
            kind = NoPlanFoundError
        return kind(f"{headline}{hint} In the best attempt:", attempt.violations)


def _judged(account: Account, *, allow_late: bool) -> Evaluation:
    verdict = evaluation_of(account, allow_late=allow_late)
    return replace(verdict, plan=with_carryover(verdict.plan, carryover_of(account)))


def _is_cheaper(one: Evaluation, other: Evaluation) -> bool:
    return relative_gap(other.cost.total, one.cost.total) > _PROOF_GAP


def _carried_on(history: Plan, outlook: Plan) -> Plan:
    return unchecked(
        Plan,
        operations=(*history.operations, *outlook.operations),
        shipments=(*history.shipments, *map(bare, outlook.shipments)),
        deferred=outlook.deferred,
        rests=(*history.rests, *outlook.rests),
        now=history.now,
        _carryover=history._carryover,
    )


def _is_set_up_in_the_past(account: Account, outlook: Plan) -> bool:
    """A set-up that the old plan did not begin has not been made, however much time there was."""
    if outlook.now is None:
        return False
    ahead = {run.job for run in outlook.operations}
    return any(account.history.is_past(w.begin) for w in account.all_work if w.job.id in ahead)


def falls_short(result: Result) -> bool:
    """Whether it is late or leaves work out as only ``allow_late`` permits."""
    if not (result.late or result.plan.deferred):
        return False
    deferred = set(result.plan.deferred)
    return any(
        (job.id in result.late and not job._may_be_late)
        or (job.id in deferred and job.defer_cost is None)
        for job in result.instance.jobs
    )


def with_bound(result: Result, bound: float) -> Result:
    """The result with this bound, and called optimal if the bound proves it and the run ended."""
    cost = result.cost.total
    proved = relative_gap(cost, bound) <= _PROOF_GAP
    cut_short = result.stop_reason in ("running", "callback", "interrupted")
    # A bound on money does not show that no plan is less late.
    cut_short |= falls_short(result)
    return replace(
        result,
        lower_bound=cost if proved else bound,
        status="optimal" if proved and not cut_short else "feasible",
    )
