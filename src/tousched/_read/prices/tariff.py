"""A tariff from whichever source the user has."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from tousched._model import fields as check
from tousched._model.clock import find_zone
from tousched._model.site import Tariff
from tousched._read.horizon import Calendar
from tousched._read.patterns import notation
from tousched._read.patterns.weekly import Weekly
from tousched._read.prices import openei
from tousched._read.prices.feeds import feed_table
from tousched._read.prices.price_table import PriceOptions, divisor_of, prices_in
from tousched._read.prices.series import Series
from tousched._read.timeline.columns import find_header
from tousched._tables.archive import is_workbook
from tousched._tables.documents import check_keys, naming, parse_json, parse_toml
from tousched._tables.table import NO_HINTS, Hints, Source, read_table, table_in
from tousched._tables.text import decode, read_bytes

PATTERN_KEYS = ("default", "windows", "holidays", "unit")


def read_tariff(
    source: Source | Mapping[str, Any],
    *,
    start: datetime | str,
    timezone: str | None = None,
    days: float | None = None,
    horizon: float | timedelta | datetime | None = None,
    select: str | Sequence[str] | None = None,
    unit: str | None = None,
    surcharge: float = 0.0,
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
    where its times are not in ``timezone`` and it does not say so. ``surcharge`` is added per kWh.
    """
    calendar = Calendar.of(start, timezone, horizon, days)
    hints = Hints(sheet=sheet, encoding=encoding, decimal=decimal, date_order=date_order)
    tariff = tariff_in(source, calendar, hints, select, unit, source_timezone)
    return with_surcharge(tariff, surcharge)


def with_surcharge(tariff: Tariff, surcharge: object) -> Tariff:
    extra = check.number(surcharge, "surcharge")
    return Tariff(tariff.ends, [price + extra for price in tariff.prices]) if extra else tariff


def tariff_in(
    source: Any,
    calendar: Calendar,
    hints: Hints = NO_HINTS,
    select: object = None,
    unit: str | None = None,
    timezone: str | None = None,
) -> Tariff:
    terms = [select] if isinstance(select, str | int) else check.listed(select or (), "select")
    options = PriceOptions(
        plan_zone=calendar.clock.zone,
        select=[check.identifier(term, "select") for term in terms],
        unit=unit,
        zone=None if timezone is None else find_zone(timezone),
        holidays=calendar.holidays,
    )
    prices = _prices(source, hints, options)
    if isinstance(prices, Series):
        return Tariff(*prices.periods(calendar.clock, calendar.horizon))
    own_clock = replace(calendar.clock, zone=options.zone or options.plan_zone)
    return Tariff(*replace(calendar, clock_if_any=own_clock).expand(prices, "price"))


def _prices(source: Any, hints: Hints, options: PriceOptions) -> Series | Weekly[float | None]:
    if isinstance(source, Mapping | list):
        return _from_document(source, "the source", hints, options)
    if hasattr(source, "reset_index"):
        return prices_in(read_table(source, find_header, hints), options)
    data, name = read_bytes(source), str(source)
    suffix = Path(name).suffix.lower()
    opening = data[:100].lstrip(b"\0\xff\xfe\xef\xbb\xbf \t\r\n").replace(b"\0", b"")
    if is_workbook(data) or not (suffix in (".json", ".toml") or opening.startswith((b"{", b'"{'))):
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
            return openei.weekly_prices(rates, options.select, options.holidays)
    if not (isinstance(document, Mapping) and {"default", "windows"} & set(document)):
        return prices_in(feed_table(document, name, hints), options)
    entries = check_keys(document, "the pattern", (), PATTERN_KEYS)
    divisor = divisor_of(entries.get("unit", options.unit or "per kWh"))

    def per_kwh(price: object, where: str) -> float:
        return check.number(price, where) / divisor

    return notation.weekly_values(entries, "price", per_kwh, options.holidays)
