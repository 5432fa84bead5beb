"""The site of an instance file: its meter, its profiles and its demand charges."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from tousched._model import fields as check
from tousched._model.declared import keys_of
from tousched._model.errors import InputError
from tousched._model.site import PowerProfile, Site
from tousched._read.instance.demand import OF_THE_TARIFF, DemandReader, listed_charges
from tousched._read.instance.parts import (
    SERIES_KEYS,
    PartReader,
    is_pattern,
    names_file,
    power,
)
from tousched._read.instance.tariff import tariff_of
from tousched._read.patterns import notation
from tousched._read.prices import openei_demand
from tousched._read.prices.openei import Rate
from tousched._read.prices.tariff import periods_of
from tousched._read.series.options import Options
from tousched._read.series.quantities import EXPORT_PRICE, LIMIT, LOAD, SOLAR, Quantity
from tousched._read.series.sources import content_of, reader_of
from tousched._tables.documents import check_keys, naming

SITE_KEYS = keys_of(Site, "already_kw", "billing_day")
PROFILE_FILE_KEYS = (*SERIES_KEYS, "fill", "scale")
_PROFILES = {"base_load": LOAD, "solar": SOLAR, "limit_kw": LIMIT}


def site_of(parts: PartReader, entry: object, rate: Rate | None) -> Site | None:
    """``rate`` is the tariff's, where that comes from OpenEI."""
    if entry is None or isinstance(entry, Site):
        return entry
    given = check_keys(entry, "site", (), SITE_KEYS)
    own = {name: partial(_profile, parts, quantity) for name, quantity in _PROFILES.items()}
    others = {name: value for name, value in given.items() if name != "demand_charges"}
    fields = parts.fields(Site, others, "site", **own, export_prices=partial(_prices, parts))
    if rate and rate.pays_for_exports and "solar" in given and "export_prices" not in given:
        warnings.warn(
            f"{rate.name} has a price for exports (sell), which is not counted; if the site is "
            "paid it, name the rate's file in export_prices (--export-price)",
            stacklevel=2,
        )
    fields["meter_minutes"] = _meter_minutes(fields.get("meter_minutes"), given, rate)
    site = Site(**fields)
    reader = DemandReader(parts, given, check.minutes(site.meter_minutes))
    return replace(site, demand_charges=reader.charges(rate))


def counts_demand(entry: object) -> bool:
    """Whether the site states demand charges, even if none falls within the plan."""
    if isinstance(entry, Mapping):
        return bool(listed_charges(entry.get("demand_charges")))
    return isinstance(entry, Site) and bool(entry.demand_charges)


def _meter_minutes(own: object, given: Mapping[str, Any], rate: Rate | None) -> Any:
    window = None
    if rate and OF_THE_TARIFF in listed_charges(given.get("demand_charges")):
        window = openei_demand.demand_window(rate)
        if own is not None and window not in (None, own):
            said = f"measures demand over {window:g} minutes, but meter_minutes is {own}"
            warnings.warn(f"{rate.name} {said}", stacklevel=2)
    return (window or Site.meter_minutes) if own is None else own


def _prices(parts: PartReader, entry: object, where: str) -> Any:
    return tariff_of(parts, entry, where, EXPORT_PRICE)[0] if isinstance(entry, Mapping) else entry


def _profile(parts: PartReader, quantity: Quantity, entry: object, where: str) -> Any:
    if not isinstance(entry, Mapping):
        return power(entry, where)
    if names_file(entry):
        source, hints, given = parts.file(entry, where, PROFILE_FILE_KEYS)
        with naming(where):
            scale = check.number(given.pop("scale", 1.0), "scale")
            options = Options(quantity, parts.calendar, hints, **given)
            values, _ = reader_of(*content_of(source, hints), options).values()
            ends, kw, _ = periods_of(values, options)
            if quantity is SOLAR and scale * np.dot(np.diff([0.0, *ends]), kw) < 0:
                raise InputError("it is mostly negative; if generation counts so, set scale = -1")
            return PowerProfile(ends, [scale * figure + 0.0 for figure in kw])
    if is_pattern(entry):
        given = check_keys(entry, where, (), notation.PATTERN_KEYS)
        with naming(where):
            pattern = notation.weekly_values(given, "kw", check.number, parts.calendar.holidays)
            if pattern.default is None and quantity is not LIMIT:
                pattern = replace(pattern, default=0.0)
            return PowerProfile(*parts.calendar.expand(pattern, quantity.noun))
    return parts.part(PowerProfile, entry, where)
