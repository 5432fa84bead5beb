"""The demand charges of an OpenEI rate: a flat one by month, and others by time of use."""

from __future__ import annotations

import logging
from collections.abc import Iterator

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._read.billing import Bill, Charge
from tousched._read.patterns.weekly import Weekly, Window, spans_of
from tousched._read.prices.openei import Rate, charges_something, period_number, tier_prices
from tousched._tables.cells import folded, printable

_BY_HAND = "list the charges that apply to you under demand_charges, or use --demand-price"
_NOT_MODELLED = {
    "coincidentratestructure": "a coincident demand charge, on the load at the grid's own peak",
    "demandratchetpercentage": "a demand ratchet, which carries earlier months' peaks forward",
    "lookbackpercent": "a demand ratchet, which carries earlier months' peaks forward",
}
_UNIT_KEYS = {"flatdemandstructure": "flatdemandunit", "demandratestructure": "demandrateunit"}


def demand_window(rate: Rate) -> float | None:
    """The minutes over which the rate averages the load, if it says."""
    window = rate.entries.get("demandwindow")
    return check.positive(window, f"{rate.name}: demandwindow") if window else None


def demand_charges(rate: Rate, bills: list[Bill]) -> list[list[Charge]]:
    """For each bill: its flat charge, then one for each period that falls in it."""
    for key, what in _NOT_MODELLED.items():
        if charges_something(rate.entries.get(key)):
            raise InputError(f"{rate.name} has {what} ({key}). That is not modelled; {_BY_HAND}")
    if not rate.has_demand_charges:
        raise InputError(f"{rate.name} has no demand charges")
    if rate.entries.get("demandreactivepowercharge"):
        said = f"{rate.name}: its charge on reactive power is not counted"
        logging.getLogger("tousched").info("%s", printable(said))
    periods = list(_periods(rate, bills[-1].end))
    charges = []
    for bill in bills:
        of_bill = [Charge(_flat_price(rate, bill.month), None, "at any time")]
        for period, spans in periods:
            if bill.cut(spans):
                price = _price(rate, "demandratestructure", period)
                # OpenEI's pages count the periods from 1, and its files from 0.
                of_bill.append(Charge(price, spans, f"in the rate's period {period + 1}"))
        charges.append([charge for charge in of_bill if charge.price_per_kw])
    return charges


def _flat_price(rate: Rate, month: int) -> float:
    key = "flatdemandstructure"
    if not charges_something(rate.entries.get(key)):
        return 0.0
    count = len(check.listed(rate.entries[key], key))
    months = rate.entries.get("flatdemandmonths") or ([0] * 12 if count == 1 else [])
    if len(months := check.listed(months, "flatdemandmonths")) != 12:
        raise InputError("flatdemandmonths must have 12 months")
    return _price(rate, key, period_number(months[month - 1], "flatdemandmonths", count))


def _periods(rate: Rate, until: float) -> Iterator[tuple[int, list[tuple[float, float]]]]:
    if not charges_something(rate.entries.get("demandratestructure")):
        return
    hours = rate.schedule("demand")
    for period in sorted({hour.value for hour in hours}):
        own = [Window(h.begin, h.end, True, h.days, h.months) for h in hours if h.value == period]
        yield period, spans_of(Weekly(False, own, rate.holidays), rate.clock, until)


def _price(rate: Rate, key: str, period: int) -> float:
    prices = tier_prices(rate.entries[key][period], f"{key}[{period}]")
    if len(prices) > 1:
        raise InputError(
            f"{rate.name} has a tiered demand charge ({key}[{period}]), whose price changes with "
            f"the peak. That is not modelled; {_BY_HAND}"
        )
    unit = rate.entries.get(_UNIT_KEYS[key]) or "kW"
    if (price := prices.pop()) and folded(unit) != "kw":
        raise InputError(
            f"{rate.name} charges demand by {unit!r} ({_UNIT_KEYS[key]}), and only a month's "
            f"peak in kW is modelled; {_BY_HAND}"
        )
    return check.non_negative(price, f"{rate.name}: the price of {key}[{period}]")
