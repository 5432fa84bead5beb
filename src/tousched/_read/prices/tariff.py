"""A tariff from whichever source the user has."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from statistics import fmean
from typing import Any, Literal, TypeAlias

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.site import Tariff
from tousched._read.horizon import Calendar, UncoveredError
from tousched._read.patterns import notation
from tousched._read.prices import openei
from tousched._read.prices.openei import Rate
from tousched._read.series.like_days import like_days
from tousched._read.series.options import Options
from tousched._read.series.quantities import PRICE
from tousched._read.series.series import Series
from tousched._read.series.sources import Values, content_of, reader_of
from tousched._tables.documents import check_keys, naming
from tousched._tables.money import currency_in, divisor_of
from tousched._tables.table import Hints, Source

PATTERN_KEYS = (*notation.PATTERN_KEYS, "unit")
# The ends, the values, and the minute from which these are estimated.
Periods: TypeAlias = tuple[list[float], list[float], float | None]


def read_tariff(
    source: Source | Mapping[str, Any],
    *,
    start: datetime | str,
    timezone: str | None = None,
    days: float | None = None,
    horizon: float | timedelta | datetime | None = None,
    select: str | Sequence[str] | None = None,
    unit: str | None = None,
    stamps: Literal["start", "end"] | None = None,
    fill: bool = False,
    surcharge: float = 0.0,
    surcharge_unit: str | None = None,
    source_timezone: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Tariff:
    """Read prices from a file, a pandas Series or DataFrame, parsed JSON or a weekly pattern.

    The tariff runs from ``start`` for ``days`` or to ``horizon``; with neither, as far as the
    prices go unbroken. ``select`` names the zone, auction or column where there are several.
    ``unit``, such as "EUR/MWh", is needed where the source gives none, and ``source_timezone``
    where its times are not in ``timezone`` and it does not say so. ``stamps`` says whether a
    lone time starts or ends its interval. ``fill`` estimates the prices after the source's last
    from like days. ``surcharge`` is added to each price, per kWh or in ``surcharge_unit``.
    """
    calendar = Calendar.of(start, timezone, horizon, days)
    hints = Hints(sheet=sheet, encoding=encoding, decimal=decimal, date_order=date_order)
    options = Options(PRICE, calendar, hints, select, unit, source_timezone, stamps, fill)
    tariff, rate = tariff_in(source, options)
    return with_surcharge(without_demand_charges(tariff, rate), surcharge, surcharge_unit)


def tariff_in(source: Any, options: Options) -> tuple[Tariff, Rate | None]:
    """The tariff, and the OpenEI rate that it comes from, if it does."""
    (content, name), rate = content_of(source, options.hints), None
    values: Values
    if rates := openei.rates_in(content):
        with naming(name):
            rate = openei.selected(rates, options)
            values = openei.weekly_prices(rate, options, name)
        currency = "USD" if rate.entries.get("country") == "USA" else None
    elif isinstance(content, Mapping) and {"default", "windows"} & set(content):
        entries = check_keys(content, "the pattern", (), PATTERN_KEYS)
        unit, holidays = entries.get("unit", options.unit or "per kWh"), options.calendar.holidays
        divisor, currency = divisor_of(unit), currency_in([str(unit)])
        values = notation.weekly_values(
            entries, "price", lambda price, where: check.number(price, where) / divisor, holidays
        )
    else:
        values, currency = reader_of(content, name, options).values()
    ends, prices, estimated_from = periods_of(values, options)
    return Tariff(ends, prices, estimated_from=estimated_from, currency=currency), rate


def periods_of(values: Values, options: Options) -> Periods:
    """The one place where a series is cut to the plan's calendar."""
    calendar = options.calendar
    clock, begin, horizon = calendar.clock, calendar.begin, calendar.horizon
    if not isinstance(values, Series):
        own = replace(calendar, clock_if_any=replace(clock, zone=options.zone or clock.zone))
        return *own.expand(values, options.quantity.noun), None
    later = replace(clock, origin=clock.origin + timedelta(minutes=begin))
    calendar = replace(calendar, clock_if_any=later, horizon=horizon and horizon - begin)
    try:
        ends, figures, estimated = (
            _filled(values, calendar)
            if options.fill
            else (*values.periods(later, calendar.horizon), None)
        )
    except InputError as error:
        uncovered = UncoveredError(*error.args)
        uncovered.first, uncovered.last = values.known_minutes(clock)
        raise uncovered from None
    return [end + begin for end in ends], figures, None if estimated is None else estimated + begin


def _filled(values: Series, calendar: Calendar) -> Periods:
    clock, horizon, quantity = calendar.clock, calendar.horizon, values.quantity
    if horizon is None:
        option = quantity.option("fill")
        raise InputError(f"{option} needs an end to fill to; set days (--days) or horizon")
    last = values.open_end(clock)
    if last is None or last >= horizon - TIME_TOLERANCE:
        return *values.periods(clock, horizon), None
    known = last if last > TIME_TOLERANCE else 0.0
    ends, figures = values.periods(clock, known) if known else ([], [])
    pattern = like_days(values, clock, last, horizon, calendar.holidays)
    for end, figure in zip(*calendar.expand(pattern, quantity.noun), strict=True):
        if end > known + TIME_TOLERANCE:
            ends.append(end)
            figures.append(figure)
    logging.getLogger("tousched").info(
        "%s: %s from %s on are estimated from like days",
        *(values.table.name, quantity.plural, clock.label(known)),
    )
    return ends, figures, known


def without_demand_charges(tariff: Tariff, rate: Rate | None) -> Tariff:
    """The tariff, marked as only a part of the bill where its rate has such charges."""
    if rate is None or not rate.has_demand_charges:
        return tariff
    warnings.warn(
        f"{rate.name} has demand charges, which are not counted; count them with "
        '--demand-charges, or with demand_charges = "tariff" under the instance\'s site',
        stacklevel=3,
    )
    return replace(tariff, omits_demand_charges=True)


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
