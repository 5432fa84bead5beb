"""A rate of the OpenEI Utility Rate Database, as a weekly pattern."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date
from itertools import product
from typing import Any

from tousched._model import fields as check
from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._read.horizon import Calendar
from tousched._read.patterns.weekly import Weekly, Window
from tousched._read.series.options import Options
from tousched._read.series.quantities import EXPORT_PRICE
from tousched._tables import dates
from tousched._tables.cells import folded, printable

_DAYS = {"weekday": frozenset(range(5)), "weekend": frozenset({5, 6})}
_DEMAND_CHARGES = ("demandratestructure", "flatdemandstructure", "coincidentratestructure")
_PARTS = ("rate", "adj")
_RATE_KEYS = {"energyratestructure", "eiaid", *_DEMAND_CHARGES}
# The database's bulk download has other names than its API, beyond their letter case.
_API_NAMES = {"_id": "label", "ratename": "name", "effectivedate": "startdate"}
_API_ENDINGS = {"strux": "structure", "sched": "schedule", "units": "unit"}


def rates_in(document: object) -> list[Mapping[str, Any]]:
    """The rates of a response, or the one rate that was cut out of it."""
    items = document.get("items", document) if isinstance(document, Mapping) else document
    entries = [e for e in (items if isinstance(items, list) else [items]) if isinstance(e, Mapping)]
    return [_as_the_api_has_it(e) for e in entries if not _RATE_KEYS.isdisjoint(map(_api_name, e))]


def _api_name(key: object) -> str:
    name = str(key).lower()
    return _API_NAMES.get(name) or name[:-5] + _API_ENDINGS.get(name[-5:], name[-5:])


def _as_the_api_has_it(rate: Mapping[str, Any]) -> dict[str, Any]:
    entries = {_api_name(key): _unwrapped(value) for key, value in rate.items()}
    tiered = [key for key in _RATE_KEYS if isinstance(entries.get(key), list)]
    return entries | {key: [*map(_unwrapped, entries[key])] for key in tiered}


def _unwrapped(value: Any) -> Any:
    """The bulk download has {"$date": ...}, {"$oid": ...} and {"energyRateTiers": [...]}."""
    while isinstance(value, Mapping) and len(value) == 1 and "rate" not in value:
        (value,) = value.values()
    return value


@dataclass(frozen=True)
class Rate:
    """Its entries under the API's names, and the clock and holidays that its schedules follow."""

    entries: Mapping[str, Any]
    clock: Clock
    holidays: frozenset[date]

    @property
    def name(self) -> str:
        return f"the rate {self.entries.get('name') or self.entries.get('label', '')!r}"

    @property
    def has_demand_charges(self) -> bool:
        return any(charges_something(self.entries.get(key)) for key in _DEMAND_CHARGES)

    @property
    def pays_for_exports(self) -> bool:
        return charges_something(self.entries.get("energyratestructure"), ("sell",))

    def schedule(self, kind: str) -> list[Window[int]]:
        """Each hour of each month, with its period among those of "energy" or of "demand"."""
        count = len(check.listed(self.entries[f"{kind}ratestructure"], f"{kind}ratestructure"))
        windows = []
        for part, days in _DAYS.items():
            key = f"{kind}{part}schedule"
            months = [check.listed(each, key) for each in check.listed(self.entries.get(key), key)]
            if [len(hours) for hours in months] != [24] * 12:
                raise InputError(f"{key} must have 12 months of 24 hours")
            for month, hour in product(range(12), range(24)):
                period, in_month = period_number(months[month][hour], key, count), {month + 1}
                windows.append(Window(60 * hour, 60 * hour + 60, period, days, frozenset(in_month)))
        return windows


def period_number(entry: object, key: str, count: int) -> int:
    whole = int(entry) if isinstance(entry, float) and entry.is_integer() else entry
    return check.whole(whole, f"a period in {key}", 0, count - 1)


def selected(rates: Sequence[Mapping[str, Any]], options: Options) -> Rate:
    select, calendar = options.select, options.calendar
    names = [{folded(rate.get("label")), folded(rate.get("name"))} for rate in rates]
    fits = [rate for rate, own in zip(rates, names, strict=True) if {*map(folded, select)} <= own]
    if len(fits) == 1:
        clock = replace(calendar.clock, zone=options.zone or calendar.clock.zone)
        return Rate(fits[0], clock, calendar.holidays)
    listing = ", ".join(f"{r.get('name')!r} (label {r.get('label')})" for r in (fits or rates)[:60])
    problem = "there are several rates" if fits else f"there is no rate {', '.join(select)!r}"
    option = options.quantity.option("select")
    raise InputError(f"{problem}; set {option} to the name or label of one of {listing}")


def weekly_prices(rate: Rate, options: Options, source: str) -> Weekly[float | None]:
    name, periods = rate.name, rate.entries.get("energyratestructure")
    if not periods:
        raise InputError(f"{name} has no energy charges (energyratestructure)")
    windows: list[Window[float | None]] = []
    parts = ("sell",) if options.quantity is EXPORT_PRICE and rate.pays_for_exports else _PARTS
    for hour in rate.schedule("energy"):
        prices = tier_prices(periods[hour.value], f"energyratestructure[{hour.value}]", parts)
        if len(prices) > 1:
            raise InputError(
                f"{name} is tiered: its price depends on the month's consumption, so an hour has "
                "no price of its own. Give the prices of the tier you pay as a weekly pattern"
            )
        windows.append(Window(hour.begin, hour.end, prices.pop(), hour.days, hour.months))
    if charges_something(rate.entries.get("fueladjustmentsmonthly")):
        warnings.warn(f"{name} has monthly fuel adjustments, which are not counted", stacklevel=2)
    _warn_if_not_in_force(rate.entries, name, options.calendar)
    zone = options.zone or f"{options.calendar.clock.zone} (assumed)"
    said = f"{source}: {name} of OpenEI, {' + '.join(parts)} per kWh, by the clock of {zone}"
    logging.getLogger("tousched").info("%s", printable(said))
    return Weekly(None, windows, options.calendar.holidays)


def _warn_if_not_in_force(rate: Mapping[str, Any], name: str, calendar: Calendar) -> None:
    first, last = calendar.clock.days(calendar.horizon)
    if (ended := _day(rate.get("enddate"))) and ended < last:
        warnings.warn(f"{name} expires on {ended}, before the plan ends", stacklevel=2)
    if (begins := _day(rate.get("startdate"))) and begins > first:
        warnings.warn(f"{name} takes effect on {begins}, after the plan starts", stacklevel=2)


def _day(value: object) -> date | None:
    moment = dates.moment(value, dates.MONTH_FIRST) if dates.is_moment(value) else None
    moment = moment or dates.from_count(value)
    return None if moment is None else dates.as_datetime(moment).date()


def tier_prices(tiers: object, where: str, parts: Sequence[str] = _PARTS) -> set[float]:
    listed = check.listed(tiers, where)
    if not listed or not all(isinstance(t, Mapping) and {*_PARTS, *parts} & {*t} for t in listed):
        raise InputError(f"{where} has no rate")
    sums = (sum(check.number(tier.get(k, 0), f"{where} {k}") for k in parts) for tier in listed)
    return {round(price, 12) for price in sums}


def charges_something(structure: object, parts: Sequence[str] = _PARTS, depth: int = 3) -> bool:
    if isinstance(structure, Mapping):
        return any(map(structure.get, parts))
    if isinstance(structure, list):
        return depth > 0 and any(charges_something(each, parts, depth - 1) for each in structure)
    return bool(structure)
