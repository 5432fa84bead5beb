"""The room in a truck or a batch machine, and how much of it some jobs take."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from tousched._model.limits import LOAD_TOLERANCE

if TYPE_CHECKING:
    from tousched._model.fleet import Truck
    from tousched._model.instance import Instance
    from tousched._model.jobs import Job
    from tousched._model.machines import Machine

KG = "kg"


class Fill(NamedTuple):
    unit: str
    used: float
    room: float

    @property
    def share(self) -> float:
        return self.used / self.room if self.room else 0.0


def fills(holder: Machine | Truck, jobs: Sequence[Job]) -> list[Fill]:
    """In each unit that limits it."""
    found = [
        Fill(unit, math.fsum(job.sizes.get(unit, 0.0) for job in jobs), room)
        for unit, room in holder.capacities.items()
    ]
    if holder.capacity_kg is not None:
        found.insert(0, Fill(KG, math.fsum(job.weight_kg for job in jobs), holder.capacity_kg))
    return found


def overfills(holder: Machine | Truck, jobs: Sequence[Job]) -> list[Fill]:
    return [fill for fill in fills(holder, jobs) if fill.used > fill.room + LOAD_TOLERANCE]


def units_of(instance: Instance) -> list[str]:
    """Those that limit some machine or truck."""
    limited = [each.capacities for each in instance.machines]
    limited += [each.capacities for each in instance._fleet]
    return list({unit: None for capacities in limited for unit in capacities})
