"""The machines that do the work, and the crews that man them."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, replace
from datetime import timedelta

from tousched._model import fields as check
from tousched._model import kinds
from tousched._model.declared import check_fields, check_periods, declare, label, record
from tousched._model.fields import Intervals, Time, minutes
from tousched._model.limits import MAX_SLEEP_STATES
from tousched._model.lookup import EMPTY, Lookup

_BY_FAMILIES = kinds.by("family", kinds.by("family", kinds.LENGTH))


class _SetupTable(Lookup[Lookup[float]]):
    """Known to be checked, so that machines which share a table hold it once."""


def setup_table(rows: object, where: str) -> Mapping[str, Mapping[str, float]]:
    return rows if isinstance(rows, _SetupTable) else _SetupTable(_BY_FAMILIES.check(rows, where))


@record("sleep state")
class SleepState:
    """A way for a machine to rest. It takes time and power to enter, and again to wake from."""

    id: str = declare(kinds.TEXT)
    _: KW_ONLY
    power_kw: float = declare(kinds.KW, "While asleep.", default=0.0)
    enter_minutes: float | timedelta = declare(kinds.LENGTH, default=0.0)
    enter_kw: float = declare(kinds.KW, default=0.0)
    wake_minutes: float | timedelta = declare(kinds.LENGTH, default=0.0)
    wake_kw: float = declare(kinds.KW, default=0.0)

    def __post_init__(self) -> None:
        check_fields(self)


@record("crew")
class Headcount:
    """The people in a crew by period, as in `Tariff`. The last figure holds after the last end."""

    ends: Sequence[Time] = declare(kinds.ENDS, "Of the periods.")
    people: Sequence[float] = declare(
        kinds.figures(kinds.PEOPLE), "One for each period. The last holds for ever."
    )

    def __post_init__(self) -> None:
        check_periods(self)


@record("machine")
class Machine:
    """Here a job takes ``duration / speed_factor`` and draws ``power_kw * power_factor``.

    A set-up takes ``setups[family before][family after]`` minutes, or where that is not listed,
    ``setup_minutes`` between two different families. With ``rests_in``, the machine is in that
    state of ``sleep`` at the start and at the horizon. With ``capacity_kg`` or ``capacities``, it
    runs jobs of one family together, as a batch.
    """

    # fmt: off
    id: str = declare(kinds.TEXT)
    _: KW_ONLY
    power_factor: float = declare(
        kinds.amount("factor"), "Multiplies a job's power.", default=1.0, core="power_factor")
    speed_factor: float = declare(
        kinds.positive("factor"), "Divides a job's duration.", default=1.0, core="speed_factor")
    downtime: Intervals = declare(kinds.INTERVALS, default=(), core="downtime")
    setups: Mapping[str, Mapping[str, float | timedelta]] = declare(
        replace(_BY_FAMILIES, unit="minutes", check=setup_table),
        "By the family before, then the family after.", default=EMPTY)
    setup_minutes: float | timedelta = declare(
        kinds.LENGTH, "Between two different families that `setups` does not list.",
        default=0.0, core="setup_minutes")
    setup_kw: float = declare(kinds.KW, default=0.0, core="setup_kw")
    setup_cost_per_hour: float = declare(
        kinds.MONEY_PER_HOUR, default=0.0, core="setup_rate", cost="setups")
    initial_family: str | None = declare(
        kinds.TEXT, "What it is set up for before its first job.", default=None)
    idle_kw: float = declare(kinds.KW, default=0.0, feature=True, core="idle_kw")
    sleep: Sequence[SleepState] = declare(
        kinds.parts(SleepState, MAX_SLEEP_STATES, or_mappings=True), "Its ways to rest.",
        default=(), feature=True)
    rests_in: str | None = declare(
        kinds.ID, "Its state at minute 0 and at the horizon. None is awake.", default=None)
    capacity_kg: float | None = declare(
        kinds.positive("kg"), "The most in one batch.", default=None, feature=True, staged=True)
    capacities: Mapping[str, float] = declare(
        kinds.SIZES, "The most in one batch, in the units of the jobs' `sizes`.", default=EMPTY,
        feature=True, staged=True)
    unstaffed: Intervals = declare(
        kinds.INTERVALS, "No job starts and no set-up runs in these, but a job runs on.",
        default=(), feature=True, core="unstaffed")
    setup_costs: Mapping[str, Mapping[str, float]] = declare(
        kinds.by("family", kinds.by("family", kinds.MONEY)),
        "For each change, by the family before, then the family after.", default=EMPTY,
        cost="setups")
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)
        states = [state.id for state in self.sleep]
        check.require_unique(states, f"{label(self)}sleep")
        if self.rests_in is not None:
            check.one_of(self.rests_in, states, f"{label(self)}rests_in: the sleep state")

    @property
    def _has_setups(self) -> bool:
        return bool(self.setups or self.setup_minutes or self.setup_costs)

    @property
    def _takes_batches(self) -> bool:
        return self.capacity_kg is not None or bool(self.capacities)

    def _fee_between(self, before: str | None, after: str | None) -> float:
        if before is None or after is None:
            return 0.0
        return self.setup_costs.get(before, {}).get(after, 0.0)

    def _setup_between(self, before: str | None, after: str | None) -> float:
        if before is None or after is None:
            return 0.0
        unlisted = 0.0 if before == after else minutes(self.setup_minutes)
        return minutes(self.setups.get(before, EMPTY).get(after), unlisted)
