"""The work to be done."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta

from tousched._model import fields as check
from tousched._model.fields import Time, store
from tousched._model.limits import MAX_MACHINES, MIN_DURATION


@dataclass(frozen=True)
class Job:
    """One order: it runs once, unbroken, and ships whole.

    ``due`` is the latest arrival at the customer, or the latest end where there is no delivery.
    ``machines`` names the machines that can run it; None means all.
    """

    id: str
    duration: float | timedelta
    power_kw: float
    _: KW_ONLY
    weight_kg: float = 0.0
    customer: str | None = None
    release: Time | None = None
    due: Time | None = None
    machines: Sequence[str] | None = None

    def __post_init__(self) -> None:
        store(self, id=check.identifier(self.id, "job id"))
        job = f"job {self.id!r}:"
        store(
            self,
            duration=check.positive(check.span(self.duration), f"{job} duration", MIN_DURATION),
            power_kw=check.non_negative(self.power_kw, f"{job} power_kw"),
            weight_kg=check.non_negative(self.weight_kg, f"{job} weight_kg"),
        )
        if self.customer is not None:
            store(self, customer=check.identifier(self.customer, f"{job} customer"))
        if self.release is not None:
            store(self, release=check.time(self.release, f"{job} release"))
        if self.due is not None:
            store(self, due=check.time(self.due, f"{job} due"))
        if self.machines is not None:
            names = check.listed(self.machines, f"{job} machines", MAX_MACHINES)
            names = tuple(check.identifier(name, f"{job} machines") for name in names)
            store(self, machines=names or None)
