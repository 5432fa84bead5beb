"""What a search returns."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

from tousched._model import kinds
from tousched._model.declared import declare, record
from tousched._model.explanation import Bottleneck, Explanation
from tousched._model.instance import Instance
from tousched._model.lookup import EMPTY
from tousched._model.plan import Cost, Plan

if TYPE_CHECKING:
    from pandas import DataFrame

StopReason: TypeAlias = Literal[
    "running", "optimal", "finished", "max_iterations", "time_limit", "callback", "interrupted"
]


# Of money. Beside a cost of 0, a bound's rounding error would otherwise be a gap of 100 %.
_ROUNDING = 1e-6


def relative_gap(cost: float, bound: float) -> float:
    """Dividing by the larger size keeps the gap between 0 and 2, whatever the signs."""
    return (cost - bound) / max(abs(cost), abs(bound)) if cost - bound > _ROUNDING else 0.0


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


@record(kw_only=True)
class Changes:
    """How a plan differs from the ``initial`` one, by job id.

    ``moved`` have another start or machine, and ``trucks`` another departure, kind of truck or
    company on board. ``added`` are planned now and were not before; ``dropped`` are the reverse.
    ``unfrozen`` changed although they were frozen. A short search that ignored the cost of moves
    found a plan that changes ``further_moves`` more jobs and costs ``further_saving`` less.
    """

    # fmt: off
    moved: tuple[str, ...] = declare(
        kinds.ids(), "Jobs with another start or machine. What a status reports is no change.",
        default=())
    added: tuple[str, ...] = declare(kinds.ids(), "Planned now, and not before.", default=())
    dropped: tuple[str, ...] = declare(kinds.ids(), "Planned before, and not now.", default=())
    trucks: tuple[str, ...] = declare(
        kinds.ids(), "Jobs with another departure, kind of truck or company on board.", default=())
    initial: Plan = declare(
        kinds.part(Plan), "The old plan, on this instance's clock.",
        default=Plan(()), repr=False, compare=False)
    unfrozen: tuple[str, ...] = declare(
        kinds.ids(), "Jobs that changed although they were frozen.", default=())
    further_moves: int = declare(
        kinds.amount("number"), "How many more jobs change in a cheaper plan that the search saw.",
        default=0)
    further_saving: float = declare(kinds.MONEY, "How much cheaper that plan is.", default=0.0)
    # fmt: on

    def __bool__(self) -> bool:
        return bool(self.moved or self.added or self.dropped or self.trucks)


@dataclass(frozen=True, kw_only=True)
class Result:
    """A feasible plan, its exact cost, and a cost that no plan can beat.

    ``late`` gives the minutes by which jobs miss their due dates. ``peak_kw`` is the highest mean
    load of a meter's interval; it and ``energy_kwh`` are net of solar, and include the base load.
    """

    instance: Instance = field(repr=False)
    plan: Plan = field(repr=False)
    cost: Cost
    lower_bound: float
    status: Literal["optimal", "feasible"]
    method: str
    stop_reason: StopReason
    stats: Stats = field(default_factory=Stats, repr=False, compare=False)
    late: Mapping[str, float] = field(default=EMPTY, repr=False)
    changes: Changes | None = field(default=None, repr=False, compare=False)

    @property
    def gap(self) -> float:
        """The most that any plan could save, as a fraction: 0.02 is 2 %."""
        return relative_gap(self.cost.total, self.lower_bound)

    @property
    def energy_kwh(self) -> float:
        return self._readings[0]

    @property
    def peak_kw(self) -> float:
        return self._readings[1]

    @cached_property
    def _readings(self) -> tuple[float, float]:
        from tousched._rules.evaluate import energy_and_peak

        return energy_and_peak(self.instance, self.plan)

    def explain(self, job_id: str) -> Explanation:
        """Why the job is not earlier, or what that would cost. Print it, or read its fields."""
        from tousched._write.reasons import explanation_of

        return explanation_of(self.instance, self.plan, job_id)

    def bottlenecks(self) -> list[Bottleneck]:
        """What jobs wait for, beginning with what holds up the most late or left-out orders."""
        from tousched._write.reasons import bottlenecks_of

        return bottlenecks_of(self.instance, self.plan)

    def to_dict(self) -> dict[str, Any]:
        """The plan file, ready for ``json.dump``."""
        from tousched._write.documents import result_to_dict

        return result_to_dict(self)

    def to_frames(self) -> tuple[DataFrame, DataFrame]:
        """The jobs and the trucks as two pandas frames."""
        from tousched._write.frames import to_frames

        return to_frames(self)

    def write(self, path: str | PathLike[str]) -> None:
        """Save the plan (.json, .csv, .xlsx), a report (.html) or the chart (.png, .svg, .pdf)."""
        from tousched._write.files import write_result

        write_result(self, path)

    def __str__(self) -> str:
        from tousched._write.summary import summary

        return summary(self)

    def _repr_html_(self) -> str:
        from tousched._write.markup import notebook_html

        return notebook_html(self)


class Interrupted(KeyboardInterrupt):
    """Ctrl-C ended a search. ``result`` is the best plan so far, or None if there was none.

    From `optimize_many`, ``results`` is its list, with None for each solve that had not finished.
    """

    def __init__(
        self, result: Result | None = None, *, results: Iterable[Result | Exception | None] = ()
    ) -> None:
        super().__init__(result)
        self.result, self.results = result, list(results)

    def __str__(self) -> str:
        return "the search was interrupted"
