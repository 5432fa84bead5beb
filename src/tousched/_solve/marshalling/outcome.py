"""What the core gives back, and takes as a plan."""

from __future__ import annotations

from typing import Any, NotRequired, TypedDict

from tousched._model.result import StopReason


class CorePlan(TypedDict):
    """The core's `Plan`. Most lists have an entry per job; -1 is no machine or no truck."""

    machine: list[int]
    truck: list[int]
    start: list[float]
    departure: list[float]
    end: list[float]
    call: list[int]
    kind: list[int]
    vehicle: list[int]
    deferred: list[int]
    rests: list[dict[str, Any]]
    cost: float
    move_penalty: float
    overdue: float
    unfrozen: float
    left_out: float
    violation: float


def blank_plan(jobs: int) -> CorePlan:
    return CorePlan(
        machine=[-1] * jobs,
        truck=[-1] * jobs,
        start=[0.0] * jobs,
        departure=[0.0] * jobs,
        end=[],
        call=[0] * jobs,
        kind=[0] * jobs,
        vehicle=[0] * jobs,
        deferred=[],
        rests=[],
        cost=0.0,
        move_penalty=0.0,
        overdue=0.0,
        unfrozen=0.0,
        left_out=0.0,
        violation=0.0,
    )


class CoreOutcome(TypedDict):
    plan: CorePlan
    with_free_moves: NotRequired[CorePlan]
    lower_bound: float
    iterations: float
    stop_reason: StopReason
    history: list[float]
    neighbourhoods: list[dict[str, Any]]
    error: BaseException | None  # Raised by Ctrl-C or a callback while the core ran.
