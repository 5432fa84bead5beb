"""What the plant pays for electricity."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass

from tousched._model import fields as check
from tousched._model.fields import Time, store
from tousched._model.limits import MAX_NUMBER


@dataclass(frozen=True)
class Tariff:
    """Electricity prices per kWh. Period k ends at ``ends[k]``; the first starts at 0.

    Prices from ``estimated_from`` on are an estimate, and every output says so.
    """

    ends: Sequence[Time]
    prices: Sequence[float]
    _: KW_ONLY
    estimated_from: Time | None = None

    def __post_init__(self) -> None:
        ends = check.period_ends(self.ends, "tariff ends")
        prices = check.per_period(self.prices, ends, "tariff prices")
        if not all(type(price) is float and abs(price) <= MAX_NUMBER for price in prices):
            prices = tuple(check.number(p, f"tariff prices[{k}]") for k, p in enumerate(prices))
        store(self, ends=ends, prices=prices)
        if self.estimated_from is not None:
            store(self, estimated_from=check.time(self.estimated_from, "tariff estimated_from"))
