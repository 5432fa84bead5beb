"""The machines that do the work."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from datetime import timedelta

from tousched._model import fields as check
from tousched._model.fields import Intervals, minutes, store
from tousched._model.limits import MAX_SLEEP_STATES
from tousched._model.lookup import EMPTY, Lookup, by_name


@dataclass(frozen=True)
class SleepState:
    """A way for a machine to rest. It takes time and power to enter, and again to wake from."""

    id: str
    _: KW_ONLY
    power_kw: float = 0.0
    enter_minutes: float | timedelta = 0.0
    enter_kw: float = 0.0
    wake_minutes: float | timedelta = 0.0
    wake_kw: float = 0.0

    def __post_init__(self) -> None:
        store(self, id=check.identifier(self.id, "sleep state id"))
        state = f"sleep state {self.id!r}:"
        check.optional(self, state, check.non_negative, "power_kw", "enter_kw", "wake_kw")
        check.optional(self, state, check.length, "enter_minutes", "wake_minutes")


@dataclass(frozen=True)
class Machine:
    """Here a job takes ``duration / speed_factor`` and draws ``power_kw * power_factor``.

    A set-up takes ``setups[family before][family after]`` minutes, or where that is not listed,
    ``setup_minutes`` between two different families. With ``rests_in``, the machine is in that
    state of ``sleep`` at the start and at the horizon.
    """

    id: str
    _: KW_ONLY
    power_factor: float = 1.0
    speed_factor: float = 1.0
    downtime: Intervals = ()
    setups: Mapping[str, Mapping[str, float | timedelta]] = EMPTY
    setup_minutes: float | timedelta = 0.0
    setup_kw: float = 0.0
    setup_cost_per_hour: float = 0.0
    initial_family: str | None = None
    idle_kw: float = 0.0
    sleep: Sequence[SleepState] = ()
    rests_in: str | None = None

    def __post_init__(self) -> None:
        store(self, id=check.identifier(self.id, "machine id"))
        machine = f"machine {self.id!r}:"
        store(
            self,
            power_factor=check.non_negative(self.power_factor, f"{machine} power_factor"),
            speed_factor=check.positive(self.speed_factor, f"{machine} speed_factor"),
            downtime=check.intervals(self.downtime, f"{machine} downtime"),
            sleep=check.all_built(self.sleep, SleepState, f"{machine} sleep", MAX_SLEEP_STATES),
        )
        check.optional(self, machine, setup_table, "setups")
        check.optional(self, machine, check.length, "setup_minutes")
        rates = ("setup_kw", "setup_cost_per_hour", "idle_kw")
        check.optional(self, machine, check.non_negative, *rates)
        check.optional(self, machine, check.identifier, "initial_family", "rests_in")
        states = [state.id for state in self.sleep]
        check.require_unique(states, f"{machine} sleep")
        if self.rests_in is not None:
            check.one_of(self.rests_in, states, f"{machine} rests_in: the sleep state")

    @property
    def _has_setups(self) -> bool:
        return bool(self.setups or self.setup_minutes)

    def _setup_between(self, before: str | None, after: str | None) -> float:
        if before is None or after is None:
            return 0.0
        unlisted = 0.0 if before == after else minutes(self.setup_minutes)
        return minutes(self.setups.get(before, EMPTY).get(after), unlisted)


class _SetupTable(Lookup[Lookup[float]]):
    """Known to be checked, so that machines which share a table hold it once."""


def setup_table(rows: object, where: str) -> Mapping[str, Mapping[str, float]]:
    if isinstance(rows, _SetupTable):
        return rows
    return _SetupTable(by_name(rows, where, lambda row, at: by_name(row, at, check.length)))
