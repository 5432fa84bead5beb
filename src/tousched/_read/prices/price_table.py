"""Prices from any table of times and prices."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, timedelta, tzinfo

import numpy as np

from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.patterns.sheet import PatternColumns
from tousched._read.patterns.weekly import Weekly
from tousched._read.prices.intervals import Intervals, intervals
from tousched._read.prices.publishers import Publisher, recognise
from tousched._read.prices.selection import Selection
from tousched._read.prices.series import Series
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.rows import EPOCH, HOUR, Times, read_stamps
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, is_blank, key, text
from tousched._tables.money import money_divisor, price_divisor
from tousched._tables.table import Table

_UNIT_OPTION = "unit (--price-unit)"


@dataclass(frozen=True, kw_only=True)
class PriceOptions:
    """What the user says of a price file, and the plan's own zone and holidays."""

    plan_zone: tzinfo
    select: Sequence[str] = ()
    unit: str | None = None
    zone: tzinfo | None = None
    holidays: frozenset[date] = frozenset()


def divisor_of(unit: object) -> float:
    label = text(unit)
    divisor = price_divisor(label) or (key(label) in ("kwh", "mwh") and price_divisor(f"/{label}"))
    if not divisor:
        raise InputError(f"unit {unit!r} is unknown; write it as 'EUR/MWh', '$/kWh' or 'ct/kWh'")
    return divisor


def prices_in(table: Table, options: PriceOptions) -> Series | Weekly[float | None]:
    if not table.rows:
        raise InputError(f"{table.name} has no rows under its header")
    if times := TimeColumns.find(table):
        return _dated_prices(table, times, options)
    if not (layout := PatternColumns.find(table)):
        raise InputError(
            f"{table.name} has no column of dates and times, or of hours such as '22:00-06:00'; "
            f"it has {table.headings()}"
        )
    selection = Selection(table, Publisher(), options.select)
    column = selection.price_column(layout.indices)
    selection.keep_one_series(sorted(layout.indices), column)
    read = _PriceCells(table, column, Publisher(), options.unit).read
    return Weekly(None, layout.windows(table, table.parse(column, read)), options.holidays)


def _dated_prices(table: Table, times: TimeColumns, options: PriceOptions) -> Series:
    publisher = recognise(table.header)
    table.raise_problems()
    selection = Selection(table, publisher, options.select)
    column = selection.price_column(times.indices)
    selection.keep_one_series(sorted(times.indices), column)
    zone = _zone(table, times, publisher, options)
    trusted = times if publisher.trust_ends else replace(times, last=None)
    first, last = _stamps(table, trusted, zone, publisher, column)

    step = np.median(np.diff(np.unique(first.wall[:100]))) if np.ptp(first.wall[:100]) else HOUR
    marks_ends = times.marks_ends or bool(step <= publisher.end_stamped_up_to)
    spans = intervals(first, last, zone, marks_ends=marks_ends)
    if (spans.begin == spans.end).any():
        raise InputError(f"{table.name} has one time only, so its length is unknown; give its end")
    prices, reasons = _PriceCells(table, column, publisher, options.unit).prices_and_reasons()
    if publisher.dashes_fill_hours:
        _fill_hours(spans, prices, reasons)
    faults = []
    if not (times.stated_zone(table) or publisher.timezone):
        skipped = np.setdiff1d(np.flatnonzero(~np.isnan(prices)), spans.row).tolist()
        faults = [_skipped_hour(table, row, first.wall[row], zone) for row in skipped]
    return Series(table, spans, prices, reasons, faults)


def _stamps(
    table: Table, times: TimeColumns, zone: tzinfo, publisher: Publisher, price_column: int
) -> tuple[Times, Times]:
    """A row with neither a time nor a price is a note, such as the source, and is dropped."""
    first, last = read_stamps(table, times, zone, publisher.date_order)
    timed, prices = ~np.isnan(first.wall), table.column(price_column)
    untimed = np.flatnonzero(~timed).tolist()
    notes = {table.row_numbers[row] for row in untimed if is_blank(prices[row])}
    if timed.any():
        table.problems = [problem for problem in table.problems if problem[0] not in notes]
    table.raise_problems()
    table.keep(timed.tolist())
    return first[timed], last[timed]


def _skipped_hour(table: Table, row: int, wall: float, zone: tzinfo) -> tuple[float, str]:
    """A price for a time that the clocks skip suggests that the file keeps another zone."""
    moment = EPOCH + timedelta(seconds=wall)
    return moment.replace(tzinfo=zone).timestamp(), (
        f"{table.name}, {table.place(row)}: {moment:%Y-%m-%d %H:%M} does not exist in {zone}, "
        "yet has a price; set the file's own timezone (--price-timezone), such as UTC"
    )


def _zone(table: Table, times: TimeColumns, publisher: Publisher, options: PriceOptions) -> tzinfo:
    stated = times.stated_zone(table)
    seasons = (datetime(2025, 1, 15), datetime(2025, 7, 15))
    if (
        stated
        and options.zone
        and any(stated.utcoffset(s) != options.zone.utcoffset(s) for s in seasons)
    ):
        raise InputError(
            f"{table.name} gives its times in {stated}, but timezone (--price-timezone) is "
            f"{options.zone}; leave timezone out"
        )
    if not (stated or options.zone or publisher.timezone):
        times.require_no_unclear_zone(table)
    usual = find_zone(publisher.timezone) if publisher.timezone else options.plan_zone
    return stated or options.zone or usual


def _fill_hours(spans: Intervals, prices: Floats, reasons: Mapping[int, str]) -> None:
    """Spread each hourly price over its quarters, until the market turns to quarter-hours."""
    past_the_hour = spans.begin % HOUR
    filled = ~np.isnan(prices[spans.row]) | np.isin(spans.row, list(reasons))
    turned = spans.begin[(past_the_hour > 0) & filled].min(initial=np.inf)
    hour = spans.begin - past_the_hour
    on_the_hour = np.searchsorted(spans.begin, hour)
    dashes = (past_the_hour > 0) & (hour + HOUR <= turned) & (spans.begin[on_the_hour] == hour)
    prices[spans.row[dashes]] = prices[spans.row[on_the_hour[dashes]]]


class _PriceCells:
    """A column's cells as money per kWh."""

    def __init__(self, table: Table, index: int, publisher: Publisher, unit: str | None) -> None:
        self.table, self.index = table, index
        self.decimal = table.decimal(index, range(len(table.header)))
        self.divisor = self._column_divisor(publisher, unit)
        if not self.divisor and not any(price_divisor(text(c)) for c in table.column(index, 100)):
            raise InputError(
                f"{table.name}, column {table.header[index] or index + 1!r}: the file gives no "
                f"unit; set {_UNIT_OPTION}, such as 'EUR/MWh', 'EUR/kWh' or 'ct/kWh'"
            )

    def _column_divisor(self, publisher: Publisher, unit: str | None) -> float | None:
        table = self.table
        labels = {table.header[self.index]}
        for k, heading in enumerate(table.header):
            if key(heading) in ("unit", "units", "priceunit", "uom", "einheit", "单位"):
                labels |= {text(cell) for cell in set(table.column(k))}
        stated = {divisor: label for label in sorted(labels) if (divisor := price_divisor(label))}
        if unit is not None:
            stated.setdefault(divisor_of(unit), f"the {_UNIT_OPTION} {unit}")
        if len(stated) > 1:
            raise InputError(f"{table.name}: the units disagree: {' and '.join(stated.values())}")
        return next(iter(stated), None) or price_divisor(publisher.unit or table.title)

    def read(self, cell: Cell) -> float:
        value, beside = numbers.amount(cell, self.decimal)
        divisor = (beside and price_divisor(beside)) or self.divisor
        if not divisor:
            raise CellError(f"{text(cell)!r} has no unit; set {_UNIT_OPTION}")
        if beside and not price_divisor(beside):
            in_cents = divisor in (100, 100_000)
            if money_divisor(beside) != (100 if in_cents else 1):
                raise CellError(f"{text(cell)!r} is not a price in the column's unit")
        # Rounding undoes the binary error of the division: 62.51 / 1000 is 0.06251.
        return round(value * 1e12 / divisor) / 1e12

    def prices_and_reasons(self) -> tuple[Floats, dict[int, str]]:
        """NaN for a cell that is blank or bad, and what is wrong with each bad one."""
        cells = self.table.column(self.index)
        price_of, problem_of = dict.fromkeys(cells, np.nan), {}
        for cell in price_of:
            try:
                price_of[cell] = self.read(cell)
            except InputError as error:
                if not is_blank(cell):
                    problem_of[cell] = error
        bad = [(row, problem_of[cell]) for row, cell in enumerate(cells) if cell in problem_of]
        reasons = {row: f"{self.table.place(row, self.index)}: {error}" for row, error in bad}
        return np.array([price_of[cell] for cell in cells]), reasons
