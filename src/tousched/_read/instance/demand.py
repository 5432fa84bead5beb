"""The demand charges of an instance file: listed, by the clock, or those of its OpenEI rate."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from typing import Any

from tousched._model import fields as check
from tousched._model.declared import keys_of, required_of
from tousched._model.errors import InputError
from tousched._model.limits import MAX_DEMAND_CHARGES
from tousched._model.site import DemandCharge
from tousched._read.billing import Bill, Charge, Spans, bills
from tousched._read.instance.parts import PartReader, lists_windows, power
from tousched._read.patterns.notation import WINDOW_KEYS
from tousched._read.prices import openei_demand
from tousched._read.prices.openei import Rate
from tousched._tables.documents import check_keys, naming

OF_THE_TARIFF = "tariff"
_LOG = logging.getLogger("tousched")
CHARGE_KEYS = keys_of(DemandCharge, *WINDOW_KEYS)
_Billed = list[tuple[Charge, Bill | None]]


def listed_charges(entry: object) -> tuple[Any, ...]:
    """One charge needs no list, and ``true`` is "tariff"."""
    if entry is None or isinstance(entry, bool):
        return (OF_THE_TARIFF,) if entry else ()
    entries = [entry] if isinstance(entry, str | Mapping) else entry
    return check.listed(entries, "site demand_charges", MAX_DEMAND_CHARGES)


class DemandReader:
    def __init__(self, parts: PartReader, site: Mapping[str, Any], meter_minutes: float) -> None:
        self.parts, self.site, self.meter_minutes = parts, site, meter_minutes
        self.horizon = check.minutes(parts.calendar.horizon)

    def charges(self, rate: Rate | None) -> list[DemandCharge]:
        """One that has minutes or dates for its windows, or none, has one peak as it stands."""
        entries = listed_charges(self.site.get("demand_charges"))
        months = self._bills()
        found: _Billed = []
        for k, entry in enumerate(entries):
            where = f"site demand_charges[{k}]"
            if isinstance(entry, str):
                check.one_of(entry, [OF_THE_TARIFF], where)
                of_bills = zip(months, _charges_of(rate, months), strict=True)
                found += [(charge, bill) for bill, of_bill in of_bills for charge in of_bill]
                continue
            charge, is_monthly = self._charge(entry, where)
            if is_monthly or "billing_day" in self.site:
                found += [
                    (charge._replace(already_kw=None) if bill.begin else charge, bill)
                    for bill in months
                    if charge.spans is None or bill.cut(charge.spans)
                ]
            else:
                found.append((charge, None))
                if len(months) > 1 and charge.spans is None:
                    said = "%s has one peak for the whole plan; billing_day gives each month one"
                    _LOG.info(said, where)
        found = self._with_peaks_so_far(found)
        if any(bill for _, bill in found) or "already_kw" in self.site:
            self._tell(found)
        return [self._in_its_bill(charge, bill) for charge, bill in found]

    def _bills(self) -> list[Bill]:
        calendar = self.parts.calendar
        if calendar.clock_if_any is None and "billing_day" not in self.site:
            return [Bill(0.0, self.horizon, 1)]
        first_day = check.whole(self.site.get("billing_day", 1), "site billing_day", 1, 28)
        with naming("site billing_day"):
            return bills(calendar.clock, self.horizon, first_day)

    def _charge(self, entry: object, where: str) -> tuple[Charge, bool]:
        """The charge, and whether it is by the clock."""
        if isinstance(entry, DemandCharge):
            entry = {**vars(entry), "already_kw": entry.already_kw or None}
        given = check_keys(entry, where, required_of(DemandCharge), CHARGE_KEYS)
        price = check.non_negative(given["price_per_kw"], f"{where} price_per_kw")
        windows, spans = given.get("windows"), None
        if own := {key: given[key] for key in WINDOW_KEYS if key in given}:
            if windows is not None:
                raise InputError(f"{where}: give windows or {', '.join(own)}, not both")
            windows = [own]
        if is_by_the_clock := lists_windows(windows):
            with naming(where):
                spans = self.parts.within(windows)
        elif windows is not None:
            spans = self.parts.intervals(windows, f"{where} windows")
        when = "at any time" if spans is None else "in its windows"
        if (already := given.get("already_kw")) is not None:
            already = check.non_negative(already, f"{where} already_kw")
        return Charge(price, spans, when, already), is_by_the_clock

    def _with_peaks_so_far(self, found: _Billed) -> _Billed:
        """The site's ``already_kw`` is for the first bill: one figure, or one for each charge."""
        if (stated := self.site.get("already_kw")) is None:
            return found
        where = "already_kw (--already-kw)"
        if not listed_charges(self.site.get("demand_charges")):
            raise InputError(f"{where} needs demand charges (--demand-charges, --demand-price)")
        first = [k for k, (_, bill) in enumerate(found) if not (bill and bill.begin)]
        figures = stated if isinstance(stated, list | tuple) else [stated]
        peaks = [check.non_negative(power(figure, where), where) for figure in figures]
        if len(peaks) not in (1, len(first)):
            names = "; ".join(_described(found[k][0]) for k in first)
            raise InputError(
                f"{where} has {len(peaks)} figures; give one, or one for each of these: {names}"
            )
        for k, peak in zip(first, peaks * len(first), strict=False):
            charge, bill = found[k]
            if charge.already_kw is None:
                found[k] = charge._replace(already_kw=peak), bill
        return found

    def _in_its_bill(self, charge: Charge, bill: Bill | None) -> DemandCharge:
        spans = charge.spans
        if bill and (spans is not None or (bill.begin, bill.end) != (0, self.horizon)):
            spans = self._with_edge_intervals(bill.cut(spans or [(0.0, self.horizon)]))
        return DemandCharge(charge.price_per_kw, windows=spans, already_kw=charge.already_kw or 0.0)

    def _with_edge_intervals(self, spans: Spans) -> Spans:
        """The meter's first and last intervals may have their middles outside the plan."""
        margin = self.meter_minutes
        return [(a or -margin, b + margin * (b == self.horizon)) for a, b in spans]

    def _tell(self, found: _Billed) -> None:
        clock = self.parts.calendar.clock_if_any
        by_bill: dict[float, list[Charge]] = {}
        for charge, bill in found:
            by_bill.setdefault(bill.begin if bill else 0.0, []).append(charge)
        for begin, charges in sorted(by_bill.items()):
            since = f" from {clock.label(begin)}" if clock and begin else ""
            named, minutes = "; ".join(map(_described, charges)), self.meter_minutes
            _LOG.info("demand charges%s, on means of %g minutes: %s", since, minutes, named)
        if any(charge.already_kw is None for charge in by_bill.get(0.0, ())):
            _LOG.info(
                "the plan bears the whole month's demand charge; if the month has had a peak "
                "already, or is sure to, set already_kw (--already-kw)"
            )


def _charges_of(rate: Rate | None, months: list[Bill]) -> list[list[Charge]]:
    if rate is None:
        raise InputError(
            f"demand_charges = {OF_THE_TARIFF!r} (--demand-charges) needs an OpenEI rate as the "
            "tariff; otherwise give the price per kW (--demand-price)"
        )
    return openei_demand.demand_charges(rate, months)


def _described(charge: Charge) -> str:
    above = f", above {charge.already_kw:g} kW" if charge.already_kw else ""
    return f"{charge.price_per_kw:g} per kW {charge.when}{above}"
