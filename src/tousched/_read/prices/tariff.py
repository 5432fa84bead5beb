"""A tariff from whichever source the user has."""

from __future__ import annotations

import logging
import re
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Literal, TypeAlias

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.site import Tariff
from tousched._read.horizon import Calendar, UncoveredError
from tousched._read.patterns import notation
from tousched._read.patterns.weekly import Weekly
from tousched._read.prices import openei
from tousched._read.prices.feeds import feed_table
from tousched._read.prices.like_days import like_days
from tousched._read.prices.openei import Rate
from tousched._read.prices.options import PRICES, PriceOptions
from tousched._read.prices.price_table import Reading, prices_in
from tousched._read.prices.series import Series
from tousched._read.prices.surcharge import with_surcharge
from tousched._read.timeline.header import find_header
from tousched._tables.archive import is_workbook, unzipped
from tousched._tables.documents import check_keys, naming, parse_json, parse_toml
from tousched._tables.loading import read_table, table_in
from tousched._tables.markup import is_markup
from tousched._tables.money import currency_in, divisor_of
from tousched._tables.table import Hints, Source
from tousched._tables.text import decode, read_bytes
from tousched._tables.xml_tree import parse_xml

# The ends, the values, and the minute from which these are estimated.
Periods: TypeAlias = tuple[list[float], list[float], float | None]

PATTERN_KEYS = ("default", "windows", "holidays", "unit")
_JSON_OPENING = re.compile(rb'"?(\{|\[\s*[\[{])')
_XML_OPENING = re.compile(rb"<[?!]|<[\w:.-]+(\s+[\w:]+=|>\s*<)")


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
    options = PriceOptions.of(calendar, select, unit, source_timezone, stamps, fill)
    tariff, rate = tariff_in(source, hints, options)
    return with_surcharge(without_demand_charges(tariff, rate), surcharge, surcharge_unit)


def tariff_in(source: Any, hints: Hints, options: PriceOptions) -> tuple[Tariff, Rate | None]:
    """The tariff, and the OpenEI rate that it comes from, if it does."""
    found = source_in(source, hints, options)
    ends, prices, estimated_from = periods_of(found.values, options)
    return Tariff(ends, prices, estimated_from=estimated_from, currency=found.currency), found.rate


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


def periods_of(values: Series | Weekly[float | None], options: PriceOptions) -> Periods:
    calendar = options.calendar
    clock = calendar.clock
    if not isinstance(values, Series):
        own = replace(calendar, clock_if_any=replace(clock, zone=options.zone or clock.zone))
        return *own.expand(values, options.subject.noun), None
    begin, horizon = calendar.begin, calendar.horizon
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
        uncovered.first, uncovered.last = values.reach(clock)
        raise uncovered from None
    return (
        [end + begin for end in ends],
        figures,
        estimated if estimated is None else estimated + begin,
    )


def _filled(series: Series, calendar: Calendar) -> Periods:
    clock, horizon = calendar.clock, calendar.horizon
    if horizon is None:
        raise InputError(
            "fill (--fill-prices) needs an end to fill to; set days (--days) or horizon"
        )
    last = series.open_end(clock)
    if last is None or last >= horizon - TIME_TOLERANCE:
        return *series.periods(clock, horizon), None
    known = last if last > TIME_TOLERANCE else 0.0
    ends, prices = series.periods(clock, known) if known else ([], [])
    pattern = like_days(series, clock, last, horizon, calendar.holidays)
    for end, price in zip(*calendar.expand(pattern, series.subject.noun), strict=True):
        if end > known + TIME_TOLERANCE:
            ends.append(end)
            prices.append(price)
    logging.getLogger("tousched").info(
        "%s: %s from %s on are estimated from like days",
        *(series.table.name, series.subject.plural, clock.label(known)),
    )
    return ends, prices, known


def source_in(source: Any, hints: Hints, options: PriceOptions) -> Reading:
    if isinstance(source, Mapping | list):
        return _from_document(source, "the source", hints, options)
    if hasattr(source, "reset_index"):
        return prices_in(read_table(source, find_header, hints), options)
    data, name = unzipped(read_bytes(source), str(source))
    suffix = Path(name).suffix.lower()
    opening = data[:400].replace(b"\0", b"").lstrip(b"\xff\xfe\xef\xbb\xbf \t\r\n")
    if _XML_OPENING.match(opening) and not is_markup(data):
        return _from_feed(parse_xml(data, name, hints.encoding), name, hints, options)
    if is_workbook(data) or not (suffix in (".json", ".toml") or _JSON_OPENING.match(opening)):
        return prices_in(table_in(data, name, find_header, hints, formats=False), options)
    content = decode(data, name, hints.encoding)
    with naming(name):
        document = parse_toml(content) if suffix == ".toml" else parse_json(content)
        if isinstance(document, str):  # Some tools save a response as one JSON string.
            document = parse_json(document)
    return _from_document(document, name, hints, options)


def _from_document(document: Any, name: str, hints: Hints, options: PriceOptions) -> Reading:
    if options.subject is not PRICES:
        return _from_feed(document, name, hints, options)
    if rates := openei.rates_in(document):
        with naming(name):
            rate = openei.selected(rates, options)
            return Reading(openei.weekly_prices(rate, options, name), rate.currency, rate)
    if not (isinstance(document, Mapping) and {"default", "windows"} & set(document)):
        return _from_feed(document, name, hints, options)
    entries = check_keys(document, "the pattern", (), PATTERN_KEYS)
    unit = entries.get("unit", options.unit or "per kWh")
    divisor = divisor_of(unit)

    def per_kwh(price: object, where: str) -> float:
        return check.number(price, where) / divisor

    pattern = notation.weekly_values(entries, "price", per_kwh, options.calendar.holidays)
    return Reading(pattern, currency_in([str(unit)]))


def _from_feed(document: Any, name: str, hints: Hints, options: PriceOptions) -> Reading:
    table, terms = feed_table(document, name, hints, options.select, options.subject)
    return prices_in(table, replace(options, select=terms))
