"""From a table to a dated series or a weekly pattern, with a line on what was understood."""

from __future__ import annotations

import logging
from collections.abc import Callable
from dataclasses import replace
from datetime import timedelta
from typing import NamedTuple

import numpy as np

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.patterns.sheet import PatternColumns
from tousched._read.patterns.weekly import DAY, Weekly
from tousched._read.series import meters
from tousched._read.series.figures import Figures
from tousched._read.series.intervals import intervals
from tousched._read.series.options import Options
from tousched._read.series.publishers import Publisher, recognise
from tousched._read.series.selection import Selection
from tousched._read.series.series import Series
from tousched._read.series.timing import Timing
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.nem12 import is_nem12, with_a_row_per_interval
from tousched._read.timeline.reshape import lengthwise
from tousched._read.timeline.times import EPOCH, HOUR, Times
from tousched._tables.cells import printable
from tousched._tables.table import Table

_DOUBTFUL = "the clocks go back, so this time exists twice, but the file has it once"


class Reading(NamedTuple):
    values: Series | Weekly[float | None]
    currency: str | None = None


class TableReader:
    """``times`` is None for a sheet of windows, which has no dates."""

    def __init__(self, table: Table, options: Options) -> None:
        self.options, quantity, calendar = options, options.quantity, options.calendar
        if not table.rows:
            raise InputError(f"{table.name} has no rows under its header")
        for index, heading in enumerate(table.header):
            # It would hold no numbers, and so give way to another column unasked.
            if not options.select and quantity.unit_in(heading):
                table.require_calculated(index)
        table = with_a_row_per_interval(table) if is_nem12(table.rows) else table
        self.publisher: Publisher = recognise(table, quantity)
        if self.publisher.headings:
            table = replace(table, header=list(self.publisher.headings), problems=[])
        table.expected_days = calendar.clock.days(calendar.horizon or 366 * DAY)
        self.table = lengthwise(table, quantity.noun, options.select)
        self.times = TimeColumns.find(self.table)

    def reading(self) -> Reading:
        if self.times is None:
            return Reading(*self.weekly())
        selection, timing, figures = self.dated(self.times, self.times.identifying)
        timing.require_a_clear_zone()
        series, remark = self._series(selection, timing, figures), ""
        quantity, clock = self.options.quantity, self.options.calendar.clock
        if quantity.is_power:
            series, remark = meters.in_kw(
                *(series, figures.labels, self.publisher),
                is_energy=figures.unit.is_energy,
                by_ends=timing.marks_ends,
            )
        said = f"{figures}{remark}; {timing}; {series.outline(clock)}"
        if quantity.is_dark_at_night:
            by_day, series = series, meters.with_dark_nights(series, clock)
            said += "; nights with no figures count as 0" * (series is not by_day)
        self.say(selection, said)
        return Reading(series, figures.currency)

    def dated(
        self, times: TimeColumns, identifying: list[int]
    ) -> tuple[Selection, Timing, Figures]:
        """Where the columns ``identifying`` repeat themselves, one series must be chosen."""
        self.table.raise_problems()
        selection = Selection(self.table, self.publisher, self.options, times.indices, identifying)
        timing = Timing(selection, times, self.publisher, self.options)
        return selection, timing, Figures(selection, self.publisher, self.options)

    def weekly(
        self, checked: Callable[[object, str], float] = check.number
    ) -> tuple[Weekly[float | None], str | None]:
        """The pattern and its currency."""
        table, options, quantity = self.table, self.options, self.options.quantity
        if not (layout := PatternColumns.find(table)):
            raise InputError(
                f"{table.name} has no column of dates and times, or of hours such as "
                f"'22:00-06:00'; it has {table.headings()}"
            )
        selection = Selection(table, Publisher(), options, layout.indices, sorted(layout.indices))
        figures = Figures(selection, Publisher(), options)
        if selection.parted_by is not None or len(selection.columns) > 1:
            raise InputError(f"{table.name} has no dates, so only one series can be selected")
        where = f"the {quantity.noun}"
        values = table.parse(selection.columns[0], lambda cell: checked(figures.read(cell), where))
        windows = layout.windows(table, values, options.marks_ends)
        if figures.unit.is_energy:
            if len({window.end - window.begin for window in windows}) > 1:
                raise InputError(f"{table.name} has kWh for windows of different lengths; give kW")
            windows = [replace(w, value=60 * (w.value or 0.0) / (w.end - w.begin)) for w in windows]
        levels = [window.value or 0.0 for window in windows]
        self.say(
            selection,
            f"{figures}; a weekly pattern by the clock of {options.zone or options.calendar.clock.zone}"
            f", at {min(levels):.4g} to {max(levels):.4g} {quantity.own_unit}",
        )
        default = 0.0 if quantity.is_dark_at_night else None
        return Weekly(default, windows, options.calendar.holidays), figures.currency

    def say(self, selection: Selection, understood: str) -> None:
        of = f" of {self.publisher.name}" * bool(self.publisher.name)
        line = f"{self.table.name}: {self.options.quantity.noun}{of} from {selection}, {understood}"
        logging.getLogger("tousched").info("%s", printable(line))

    def _series(self, selection: Selection, timing: Timing, figures: Figures) -> Series:
        table, stamps, quantity = self.table, timing.stamps, self.options.quantity
        parts, reasons = figures.of_the_rows()
        rows = np.arange(len(parts))
        if selection.parted_by is not None:
            parts, places = meters.side_by_side(
                parts, table.column(selection.parted_by), stamps.first
            )
            rows, bad = np.unique(places, return_index=True)[1], reasons != ""
            faulty, reasons, stamps = reasons[bad], reasons[rows], stamps[rows]
            reasons[places[bad]] = faulty
        values = parts.sum(axis=1)
        if selection.are_registers:  # One that is not running may be blank.
            is_known = ~np.isnan(parts).all(axis=1) & (reasons == "")
            values = np.where(is_known, np.nansum(parts, axis=1), np.nan)
        _blank_padding(values, stamps.first, timing)
        spans = intervals(stamps, timing.zone, marks_ends=timing.marks_ends)
        if (spans.begin == spans.end).any():
            raise InputError(
                f"{table.name} has one time only, so its length is unknown; give its end, or a "
                "column of times such as '06:00'"
            )
        faults = []
        if not timing.is_zone_known or (self.times and self.times.numbered):
            skipped = np.setdiff1d(np.flatnonzero(np.nan_to_num(values)), spans.row).tolist()
            faults = [self._skipped(rows[k], stamps.first.wall[k], timing) for k in skipped]
        values, reasons = values[spans.row], reasons[spans.row]
        if self.publisher.dashes_fill_hours:
            _fill_hours(spans.begin, values, reasons != "")
        doubtful = spans.doubtful & ~((values == 0) & quantity.is_dark_at_night)
        reasons[doubtful & ~np.isnan(values)], values[doubtful] = _DOUBTFUL, np.nan
        return Series(
            table, quantity, spans.begin, spans.end, values, rows[spans.row], reasons, faults
        )

    def _skipped(self, row: int, wall: float, timing: Timing) -> tuple[float, str]:
        """A figure for a time that the clocks skip suggests that the file keeps another zone."""
        moment, table, quantity = EPOCH + timedelta(seconds=wall), self.table, self.options.quantity
        advice = f"; set the file's own {quantity.option('timezone')}" * (not timing.is_zone_known)
        return moment.replace(tzinfo=timing.zone).timestamp(), (
            f"{table.name}, {table.place(row)}: {moment:%Y-%m-%d %H:%M} does not exist in "
            f"{timing.zone}, yet has a {quantity.noun}{advice}"
        )


def _blank_padding(values: Floats, times: Times, timing: Timing) -> None:
    """Where the skipped hour is padded with zeros, both 02:00 and 03:00 end the hour before it."""
    if timing.marks_ends:
        walls = (times, Times(times.wall - 1, times.offset))
        now, just_before = (np.greater(*wall.instants(timing.zone)) for wall in walls)
        if now.any() and just_before.any():
            values[(now != just_before) & (values == 0)] = np.nan


def _fill_hours(begin: Floats, prices: Floats, is_bad: np.ndarray) -> None:
    """Spread each hourly price over its quarters, until the market turns to quarter-hours."""
    past_the_hour = begin % HOUR
    turned = begin[(past_the_hour > 0) & (~np.isnan(prices) | is_bad)].min(initial=np.inf)
    hour = begin - past_the_hour
    on_the_hour = np.searchsorted(begin, hour)
    dashes = (past_the_hour > 0) & (hour + HOUR <= turned) & (begin[on_the_hour] == hour)
    prices[dashes] = prices[on_the_hour[dashes]]
