"""Fees and levies that are added to every price."""

from __future__ import annotations

import warnings
from dataclasses import replace
from statistics import fmean

from tousched._model import fields as check
from tousched._model.site import Tariff
from tousched._tables.money import divisor_of


def with_surcharge(
    tariff: Tariff, surcharge: object = 0.0, surcharge_unit: object = None
) -> Tariff:
    extra = check.number(surcharge, "surcharge")
    if surcharge_unit is not None:
        extra /= divisor_of(surcharge_unit, "surcharge_unit")
    # In yen or rupees, a surcharge of 9 is like the prices themselves.
    elif abs(extra) > 1 and abs(extra) > 3 * (usual := fmean(map(abs, tariff.prices))):
        warnings.warn(
            f"surcharge adds {extra:g} per kWh to prices of about {usual:.3g} per kWh; set "
            "surcharge_unit (--surcharge-unit) to say which is meant: 'ct/kWh', 'EUR/MWh' or "
            "'EUR/kWh'",
            stacklevel=3,
        )
    return replace(tariff, prices=[price + extra for price in tariff.prices]) if extra else tariff
