"""A rate of the OpenEI Utility Rate Database, as a weekly pattern."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._read.patterns.weekly import Weekly, Window
from tousched._tables.cells import folded

_SCHEDULES = {
    "energyweekdayschedule": frozenset(range(5)),
    "energyweekendschedule": frozenset({5, 6}),
}
_DEMAND_CHARGES = ("demandratestructure", "flatdemandstructure", "coincidentratestructure")
_RATE_KEYS = ("energyratestructure", "eiaid", *_DEMAND_CHARGES)


def rates_in(document: object) -> list[Mapping[str, Any]]:
    """The rates of a response, or the one rate that was cut out of it."""
    items = document.get("items", document) if isinstance(document, Mapping) else document
    items = items if isinstance(items, list) else [items]
    return [i for i in items if isinstance(i, Mapping) and any(key in i for key in _RATE_KEYS)]


def weekly_prices(
    rates: Sequence[Mapping[str, Any]], select: Sequence[str], holidays: frozenset[date]
) -> Weekly[float | None]:
    rate = _selected(rates, select)
    name = f"the rate {rate.get('name') or rate.get('label', '')!r}"
    if not rate.get("energyratestructure"):
        raise InputError(f"{name} has no energy charges (energyratestructure)")
    periods = check.listed(rate["energyratestructure"], "energyratestructure")
    windows: list[Window[float | None]] = []
    for key, days in _SCHEDULES.items():
        months = [check.listed(hours, key) for hours in check.listed(rate.get(key), key)]
        if [len(hours) for hours in months] != [24] * 12:
            raise InputError(f"{key} must have 12 months of 24 hours")
        for month, hours in enumerate(months, 1):
            for hour, entry in enumerate(hours):
                whole = int(entry) if isinstance(entry, float) and entry.is_integer() else entry
                period = check.whole(whole, f"a period in {key}", 0, len(periods) - 1)
                price = _price(periods[period], f"energyratestructure[{period}]", name)
                windows.append(Window(60 * hour, 60 * hour + 60, price, days, frozenset({month})))
    if any(_charges_something(rate.get(key)) for key in _DEMAND_CHARGES):
        warnings.warn(f"{name} has demand charges, which are not counted", stacklevel=2)
    if _charges_something(rate.get("fueladjustmentsmonthly")):
        warnings.warn(f"{name} has monthly fuel adjustments, which are not counted", stacklevel=2)
    return Weekly(None, windows, holidays)


def _selected(rates: Sequence[Mapping[str, Any]], select: Sequence[str]) -> Mapping[str, Any]:
    terms = set(map(folded, select))
    fits = [r for r in rates if terms <= {folded(r.get("label")), folded(r.get("name"))}]
    if len(fits) == 1:
        return fits[0]
    listing = ", ".join(f"{r.get('name')!r} (label {r.get('label')})" for r in (fits or rates)[:60])
    problem = "there are several rates" if fits else f"there is no rate {', '.join(select)!r}"
    raise InputError(f"{problem}; set select (--select) to the name or label of one of {listing}")


def _price(tiers: object, where: str, name: str) -> float:
    prices = set()
    for tier in check.listed(tiers, where):
        if not isinstance(tier, Mapping) or not {"rate", "adj"} & set(tier):
            raise InputError(f"{where} has no rate")
        prices.add(sum(check.number(tier.get(k, 0), f"{where} {k}") for k in ("rate", "adj")))
    if not prices:
        raise InputError(f"{where} has no rate")
    if len(prices) > 1:
        raise InputError(
            f"{name} is tiered: its price depends on the month's consumption, so an hour has no "
            "price of its own. Give the prices of the tier you pay as a weekly pattern"
        )
    return round(prices.pop(), 12)


def _charges_something(structure: object, depth: int = 3) -> bool:
    if isinstance(structure, Mapping):
        return bool(structure.get("rate") or structure.get("adj"))
    if isinstance(structure, list):
        return depth > 0 and any(_charges_something(part, depth - 1) for part in structure)
    return bool(structure)
