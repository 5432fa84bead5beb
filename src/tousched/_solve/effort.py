"""The limits of one call, and their division among searches that follow one another."""

from __future__ import annotations

from collections.abc import Callable
from time import perf_counter
from typing import TypedDict

from tousched._solve.marshalling.outcome import CoreOutcome, CorePlan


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


class Stages:
    """Once one is interrupted, those after it get no time."""

    def __init__(self, effort: Effort) -> None:
        self.effort, self.began = effort, perf_counter()
        self.iterations = 0.0
        self.error: BaseException | None = None

    def rest(self, *, reports: bool) -> Effort:
        rest = self.effort.copy() if reports else share_of(self.effort, 1, on_best=None)
        rest["seconds"] = 0.0 if self.error else rest["seconds"] - (perf_counter() - self.began)
        rest["iterations"] = max(0.0, rest["iterations"] - self.iterations)
        return rest

    def prepare(
        self, search: Callable[[Effort], CoreOutcome], share: float, *, reports: bool = False
    ) -> CoreOutcome:
        """Run a search on this share of what is left."""
        part = self.rest(reports=reports)
        part["seconds"], part["iterations"] = share * part["seconds"], share * part["iterations"]
        outcome = search(part)
        self.iterations += outcome["iterations"]
        self.error = self.error or outcome["error"]
        return outcome

    def finish(self, search: Callable[[Effort], CoreOutcome]) -> CoreOutcome:
        """Run the last search, whose outcome then stands for them all."""
        spent = perf_counter() - self.began
        outcome = self.prepare(search, 1, reports=True)
        outcome["error"], outcome["iterations"] = self.error, self.iterations
        outcome["history"][::2] = [spent + seconds for seconds in outcome["history"][::2]]
        return outcome
