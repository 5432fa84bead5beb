"""The machines that do the work."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass

from tousched._model import fields as check
from tousched._model.fields import Intervals, store


@dataclass(frozen=True)
class Machine:
    """Here a job takes ``duration / speed_factor`` and draws ``power_kw * power_factor``."""

    id: str
    _: KW_ONLY
    power_factor: float = 1.0
    speed_factor: float = 1.0
    downtime: Intervals = ()

    def __post_init__(self) -> None:
        store(self, id=check.identifier(self.id, "machine id"))
        machine = f"machine {self.id!r}:"
        store(
            self,
            power_factor=check.non_negative(self.power_factor, f"{machine} power_factor"),
            speed_factor=check.positive(self.speed_factor, f"{machine} speed_factor"),
            downtime=check.intervals(self.downtime, f"{machine} downtime"),
        )
