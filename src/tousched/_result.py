"""What a search returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

from tousched._instance import Instance
from tousched._plan import Cost, Plan

StopReason: TypeAlias = Literal[
    "running", "optimal", "finished", "max_iterations", "time_limit", "callback", "interrupted"
]


def relative_gap(cost: float, bound: float) -> float:
    """Dividing by the larger size keeps the gap between 0 and 2, whatever the signs."""
    return (cost - bound) / max(abs(cost), abs(bound)) if cost > bound else 0.0


@dataclass(frozen=True, kw_only=True)
class NeighbourhoodStats:
    """How often one kind of move was tried, was accepted, and lowered the current cost."""

    name: str
    tried: int
    accepted: int
    improved: int


@dataclass(frozen=True, kw_only=True)
class Stats:
    """The search's effort. ``history`` holds (seconds, cost) for each new best plan."""

    seconds: float = 0.0
    iterations: int = 0
    history: tuple[tuple[float, float], ...] = ()
    neighbourhoods: tuple[NeighbourhoodStats, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Result:
    """A feasible plan, its exact cost, and a cost that no plan can beat."""

    instance: Instance = field(repr=False)
    plan: Plan = field(repr=False)
    cost: Cost
    lower_bound: float
    status: Literal["optimal", "feasible"]
    method: str
    stop_reason: StopReason
    stats: Stats = field(default_factory=Stats, repr=False, compare=False)

    @property
    def gap(self) -> float:
        """The most that any plan could save, as a fraction: 0.02 is 2 %."""
        return relative_gap(self.cost.total, self.lower_bound)
