"""A tariff from whichever source the user has."""

from __future__ import annotations

import logging
import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any, Literal

from tousched._model import fields as check
from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.site import Tariff
from tousched._read.horizon import Calendar
from tousched._read.patterns import notation
from tousched._read.patterns.weekly import Weekly
from tousched._read.prices import openei
from tousched._read.prices.feeds import feed_table
from tousched._read.prices.like_days import like_days
from tousched._read.prices.options import STAMPS, PriceOptions
from tousched._read.prices.price_table import prices_in
from tousched._read.prices.series import Series
from tousched._read.prices.surcharge import with_surcharge
from tousched._read.timeline.header import find_header
from tousched._tables.archive import is_workbook, unzipped
from tousched._tables.documents import check_keys, naming, parse_json, parse_toml
from tousched._tables.markup import is_markup
from tousched._tables.money import divisor_of
from tousched._tables.table import NO_HINTS, Hints, Source, read_table, table_in
from tousched._tables.text import decode, read_bytes
from tousched._tables.xml_tree import parse_xml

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
    tariff = tariff_in(source, calendar, hints, select, unit, source_timezone, stamps, fill)
    return with_surcharge(tariff, surcharge, surcharge_unit)


def tariff_in(
    source: Any,
    calendar: Calendar,
    hints: Hints = NO_HINTS,
    select: object = None,
    unit: str | None = None,
    timezone: str | None = None,
    stamps: str | None = None,
    fill: bool = False,
) -> Tariff:
    clock = calendar.clock
    terms = [select] if isinstance(select, str | int) else check.listed(select or (), "select")
    options = PriceOptions(
        calendar=calendar,
        select=[check.identifier(term, "select") for term in terms],
        unit=unit,
        zone=None if timezone is None else find_zone(timezone),
        marks_ends=None if stamps is None else check.one_of(stamps, STAMPS, "stamps") == "end",
        fill=check.of_type(fill, bool, "fill"),
    )
    prices = _prices(source, hints, options)
    if isinstance(prices, Series):
        return (
            _filled(prices, calendar) if fill else Tariff(*prices.periods(clock, calendar.horizon))
        )
    own_clock = replace(clock, zone=options.zone or clock.zone)
    return Tariff(*replace(calendar, clock_if_any=own_clock).expand(prices, "price"))


def _filled(series: Series, calendar: Calendar) -> Tariff:
    clock, horizon = calendar.clock, calendar.horizon
    if horizon is None:
        raise InputError(
            "fill (--fill-prices) needs an end to fill to; set days (--days) or horizon"
        )
    last = series.open_end(clock)
    if last is None or last >= horizon - TIME_TOLERANCE:
        return Tariff(*series.periods(clock, horizon))
    known = last if last > TIME_TOLERANCE else 0.0
    ends, prices = series.periods(clock, known) if known else ([], [])
    pattern = like_days(series, clock, last, horizon, calendar.holidays)
    for end, price in zip(*calendar.expand(pattern, "price"), strict=True):
        if end > known + TIME_TOLERANCE:
            ends.append(end)
            prices.append(price)
    logging.getLogger("tousched").info(
        "%s: prices from %s on are estimated from like days", series.table.name, clock.label(known)
    )
    return Tariff(ends, prices, estimated_from=known)


def _prices(source: Any, hints: Hints, options: PriceOptions) -> Series | Weekly[float | None]:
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


def _from_document(
    document: Any, name: str, hints: Hints, options: PriceOptions
) -> Series | Weekly[float | None]:
    if rates := openei.rates_in(document):
        with naming(name):
            return openei.weekly_prices(rates, options, name)
    if not (isinstance(document, Mapping) and {"default", "windows"} & set(document)):
        return _from_feed(document, name, hints, options)
    entries = check_keys(document, "the pattern", (), PATTERN_KEYS)
    divisor = divisor_of(entries.get("unit", options.unit or "per kWh"))

    def per_kwh(price: object, where: str) -> float:
        return check.number(price, where) / divisor

    return notation.weekly_values(entries, "price", per_kwh, options.calendar.holidays)


def _from_feed(
    document: Any, name: str, hints: Hints, options: PriceOptions
) -> Series | Weekly[float | None]:
    table, terms = feed_table(document, name, hints, options.select)
    return prices_in(table, replace(options, select=terms))
