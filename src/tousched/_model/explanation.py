"""Why a job is where it is."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Literal, NamedTuple, TypeAlias

from tousched._model.plan import Cost

CauseKind: TypeAlias = Literal[
    "now",
    "release",
    "step",
    "machine",
    "downtime",
    "breakdown",
    "warm-up",
    "set-up",
    "resource",
    "limit",
    "horizon",
    "truck",
    "load",
    "dock",
    "fleet",
    "trip length",
    "customer",
    "cost",
    "unstaffed",
    "max wait",
]
State: TypeAlias = Literal["planned", "begun", "pinned", "fixed", "in stock", "left out"]


class Cause(NamedTuple):
    """What rules out each start, or each departure, from ``start`` until ``end``.

    ``name`` is the id of the thing in the way, and ``jobs`` are those that hold it. With no
    ``machine``, it applies on all.
    """

    kind: CauseKind
    start: float
    end: float
    name: str | None = None
    jobs: tuple[str, ...] = ()
    machine: str | None = None


class Alternative(NamedTuple):
    """A start on a machine, or a departure on a kind of truck, that keeps the rules.

    ``done`` is when the job then ends, or is unloaded. ``extra`` is what the plan costs more.
    """

    on: str | None
    start: float
    done: float
    extra: Cost


class Bottleneck(NamedTuple):
    """How long it keeps jobs waiting in all, and the late or left-out orders that wait for it.

    The kind "cost" is waiting by choice, and its name is the part of `Cost` that this saves.
    """

    kind: CauseKind
    name: str | None
    minutes: float
    orders: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """What the rules find when one job or batch, or its truck, is tried earlier and all else stays.

    ``causes`` rule out every start before the ``earlier`` one, or before its own if there is none.
    ``truck_causes`` and ``earlier_truck`` say the same of its departure. For a late or left-out
    order, ``chain`` explains the jobs that it waits for, the nearest first. ``hastened`` is a
    late order once all of those, itself and its truck have each taken their first free place.
    """

    job: str
    state: State
    late_minutes: float = 0.0
    causes: tuple[Cause, ...] = ()
    earlier: Alternative | None = None
    truck_causes: tuple[Cause, ...] = ()
    earlier_truck: Alternative | None = None
    own_truck: Alternative | None = None
    chain: tuple[Explanation, ...] = ()
    hastened: Alternative | None = None
    extra_if_made: Cost | None = None
    text: str = field(default="", repr=False)

    def __str__(self) -> str:
        return self.text
