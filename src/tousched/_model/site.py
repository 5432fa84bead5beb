"""What the plant pays for electricity."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY
from datetime import timedelta

from tousched._model import fields as check
from tousched._model import kinds
from tousched._model.declared import check_fields, check_periods, declare, record
from tousched._model.fields import Intervals, Time
from tousched._model.limits import MAX_DEMAND_CHARGES


@record("tariff")
class Tariff:
    """Electricity prices per kWh. Period k ends at ``ends[k]``; the first starts at 0.

    Prices from ``estimated_from`` on are an estimate, and every output says so.
    """

    # fmt: off
    ends: Sequence[Time] = declare(kinds.ENDS, "Of the periods. The first begins at minute 0.")
    prices: Sequence[float] = declare(
        kinds.figures(kinds.number("money/kWh")), "One for each period.")
    _: KW_ONLY
    estimated_from: Time | None = declare(
        kinds.TIME, "Prices from then on are an estimate.", default=None)
    currency: str | None = declare(
        kinds.TEXT, "As the price file gave it.",
        default=None, compare=False, repr=False, in_files=False)
    omits_demand_charges: bool = declare(
        kinds.FLAG, "The price file has demand charges that are not counted.",
        default=False, compare=False, repr=False, in_files=False)
    # fmt: on

    def __post_init__(self) -> None:
        check_periods(self)


@record()
class PowerProfile:
    """Kilowatts by period, as in `Tariff`. The last figure holds after the last end."""

    ends: Sequence[Time] = declare(kinds.ENDS, "Of the periods.")
    kw: Sequence[float] = declare(
        kinds.figures(kinds.number("kW")), "One for each period. The last holds for ever."
    )

    def __post_init__(self) -> None:
        check_periods(self)


@record("demand charge")
class DemandCharge:
    """A price on the highest mean load of the meter's intervals whose middle is in ``windows``.

    It is paid as far as that load exceeds ``already_kw``, the peak set earlier in the same bill.
    """

    # fmt: off
    price_per_kw: float = declare(kinds.amount("money/kW"), core="price")
    _: KW_ONLY
    windows: Intervals | None = declare(
        kinds.INTERVALS, "When it counts. None is always.", default=None)
    already_kw: float = declare(
        kinds.KW, "The peak already set in this billing period.", default=0.0)
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)


_POWER = kinds.profile(PowerProfile, kinds.number("kW"))


@record("site", kw_only=True)
class Site:
    """All else behind the meter, and what its readings cost. A profile may be one number."""

    # fmt: off
    meter_minutes: float | timedelta = declare(
        kinds.lasting(1e-3), "The interval over which load is averaged.", default=15.0)
    base_load: float | PowerProfile = declare(
        _POWER, "All that is drawn besides the machines.", default=0.0, core="base_load")
    solar: float | PowerProfile = declare(_POWER, default=0.0, core="solar")
    export_prices: float | Tariff = declare(
        kinds.profile(Tariff, kinds.number("money/kWh")),
        "What a surplus earns. The last price holds.", default=0.0, core="export_prices")
    limit_kw: float | PowerProfile | None = declare(
        _POWER, "The most that the site may draw.", default=None, core="limit")
    demand_charges: Sequence[DemandCharge] = declare(
        kinds.parts(DemandCharge, MAX_DEMAND_CHARGES, or_mappings=True), default=(), cost="demand")
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)


def steps_of(profile: float | PowerProfile | Tariff) -> tuple[Sequence[float], Sequence[float]]:
    """The ends and the values of an instance's profile. The last value holds for ever."""
    if isinstance(profile, PowerProfile):
        return check.minute_list(profile.ends), profile.kw
    if isinstance(profile, Tariff):
        return check.minute_list(profile.ends), profile.prices
    return (math.inf,), (profile,)
