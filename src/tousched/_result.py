"""What a search returns."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from tousched._instance import Instance
from tousched._io.plan_file import result_to_dict
from tousched._io.plans import write_result
from tousched._io.text import FilePath
from tousched._plan import Cost, Plan
from tousched._show.frames import to_frames
from tousched._show.markup import notebook_html
from tousched._show.summary import summary

if TYPE_CHECKING:
    from pandas import DataFrame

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

    def to_dict(self) -> dict[str, Any]:
        """The plan file, ready for ``json.dump``."""
        return result_to_dict(self)

    def to_frames(self) -> tuple[DataFrame, DataFrame]:
        """The jobs and the trucks as two pandas frames."""
        return to_frames(self)

    def write(self, path: FilePath) -> None:
        """Save as a plan file (.json), a sheet (.csv, .xlsx) or a report (.html)."""
        write_result(self, path)

    def __str__(self) -> str:
        return summary(self)

    def _repr_html_(self) -> str:
        return notebook_html(self)
