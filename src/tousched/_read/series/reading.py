"""From a table to a dated series or a weekly pattern, with a line on what was understood."""

from __future__ import annotations

import logging
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import timedelta, tzinfo
from typing import Any

import numpy as np

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.patterns.sheet import PatternColumns
from tousched._read.patterns.weekly import DAY, Weekly, Window
from tousched._read.series import meters
from tousched._read.series.figures import Figures, Reasons
from tousched._read.series.intervals import intervals
from tousched._read.series.options import Options
from tousched._read.series.publishers import recognise
from tousched._read.series.selection import Selection
from tousched._read.series.series import Series
from tousched._read.series.timing import Timing
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.nem12 import is_nem12, with_a_row_per_interval
from tousched._read.timeline.reshape import lengthwise
from tousched._read.timeline.times import EPOCH, HOUR, Rows, Times
from tousched._tables.cells import printable
from tousched._tables.table import Table

_DOUBTFUL = "the clocks go back, so this time exists twice, but the file has it once"


class TableReader:
    """``times`` is None for a sheet of windows, which has no dates."""

    def __init__(self, table: Table, options: Options) -> None:
        self._quantity, self._clock = options.quantity, options.calendar.clock
        if not table.rows:
            raise InputError(f"{table.name} has no rows under its header")
        for index, heading in enumerate(table.header):
            # It would hold no numbers, and so give way to another column unasked.
            if not options.select and self._quantity.unit_in(heading):
                table.require_calculated(index)
        table = with_a_row_per_interval(table) if is_nem12(table.rows) else table
        self.options = replace(options, publisher=recognise(table, self._quantity))
        if headings := self.options.publisher.headings:
            table = replace(table, header=list(headings), problems=[])
        table.expected_days = self._clock.days(options.calendar.horizon or 366 * DAY)
        self.table = lengthwise(table, self._quantity.noun, options.select)
        self.times = TimeColumns.find(self.table)

    def values(self) -> tuple[Series | Weekly[float | None], str | None]:
        """The values, and their currency."""
        if self.times is None:
            return self.weekly()
        selection, timing, figures = self.dated(self.times, self.times.identifying)
        timing.require_a_clear_zone()
        series, kind = self._series(selection, timing, figures), ""
        if self._quantity.is_power:
            series, kind = meters.in_kw(series, figures, self.options.publisher, timing.marks_ends)
        said = f"{figures}{kind}; {timing}; {series.outline(self._clock)}"
        if self._quantity.is_dark_at_night and (nights := meters.dark_nights(series, self._clock)):
            series, said = series.with_zero_in(nights), f"{said}; nights with no figures count as 0"
        self.say(selection, said)
        return series, figures.currency

    def dated(self, times: TimeColumns, unique: list[int]) -> tuple[Selection, Timing, Figures]:
        """Where the columns that should be ``unique`` repeat, one series must be chosen."""
        self.table.raise_problems()
        selection = Selection(self.table, self.options, times.indices, unique)
        return selection, Timing(selection, times), Figures(selection)

    def weekly(
        self, checked: Callable[[object, str], float] = check.number
    ) -> tuple[Weekly[float | None], str | None]:
        table, options, quantity = self.table, self.options, self._quantity
        if not (layout := PatternColumns.find(table)):
            raise InputError(
                f"{table.name} has no column of dates and times, or of hours such as "
                f"'22:00-06:00'; it has {table.headings()}"
            )
        selection = Selection(table, options, layout.indices, sorted(layout.indices))
        if selection.parted_by is not None or len(selection.columns) > 1:
            raise InputError(f"{table.name} has no dates, so its series cannot be added up")
        figures, where = Figures(selection), f"the {quantity.noun}"
        values = table.parse(selection.columns[0], lambda cell: checked(figures.read(cell), where))
        windows = layout.windows(table, values, options.marks_ends)
        if figures.unit.is_energy:
            if len({window.end - window.begin for window in windows}) > 1:
                raise InputError(f"{table.name} has kWh for windows of different lengths; give kW")
            windows = [replace(w, value=60 * (w.value or 0.0) / (w.end - w.begin)) for w in windows]
        zone = options.zone or self._clock.zone
        self.say(selection, f"{figures}; a weekly pattern by the clock of {zone}", windows)
        default = 0.0 if quantity.is_dark_at_night else None
        return Weekly(default, windows, options.calendar.holidays), figures.currency

    def say(self, what: Selection, how: str, windows: Sequence[Window[Any]] = ()) -> None:
        if levels := [window.value for window in windows]:
            how += f", at {min(levels):.4g} to {max(levels):.4g} {self._quantity.own_unit}"
        of = f" of {name}" if (name := self.options.publisher.name) else ""
        line = f"{self.table.name}: {self._quantity.noun}{of} from {what}, {how}"
        logging.getLogger("tousched").info("%s", printable(line))

    def _series(self, selection: Selection, timing: Timing, figures: Figures) -> Series:
        table, quantity = self.table, self._quantity
        values, reasons, rows = meters.added_up(selection, timing, *figures.of_the_rows())
        stamps = timing.stamps[rows]
        if timing.marks_ends:
            values[_is_padding(values, stamps.first, timing.zone)] = np.nan
        begin, end, source, doubtful = intervals(stamps, timing.zone, marks_ends=timing.marks_ends)
        if (begin == end).any():
            raise InputError(
                f"{table.name} has one time only, so its length is unknown; give its end, or a "
                "column of times such as '06:00'"
            )
        if skipped := np.setdiff1d(np.flatnonzero(~np.isnan(values)), source).tolist():
            timing.remarks.append(f"rows for times that the clocks skip, left out: {len(skipped)}")
        is_suspect = not timing.is_zone_known or (self.times and self.times.numbered)
        suspects = [k for k in skipped if is_suspect and values[k]]  # A zero is only padding.
        faults = [self._skipped(rows[k], stamps.first.wall[k], timing) for k in suspects]
        values, reasons = values[source], reasons[source]
        if self.options.publisher.dashes_fill_hours:
            _fill_hours(begin, values, reasons)
        doubtful &= ~np.isnan(values) & ~((values == 0) & quantity.is_dark_at_night)
        reasons[doubtful], values[doubtful] = _DOUBTFUL, np.nan
        return Series(table, quantity, begin, end, values, rows[source], reasons, faults)

    def _skipped(self, row: int, wall: float, timing: Timing) -> tuple[float, str]:
        """A figure for a time that the clocks skip suggests that the file keeps another zone."""
        moment, table, quantity = EPOCH + timedelta(seconds=wall), self.table, self._quantity
        advice = f"; set the file's own {quantity.option('timezone')}" * (not timing.is_zone_known)
        return moment.replace(tzinfo=timing.zone).timestamp(), (
            f"{table.name}, {table.place(row)}: {moment:%Y-%m-%d %H:%M} does not exist in "
            f"{timing.zone}, yet has a {quantity.noun}{advice}"
        )


def _is_padding(values: Floats, ends: Times, zone: tzinfo) -> Rows:
    """Where the skipped hour is padded with zeros, both 02:00 and 03:00 end the hour before it."""
    at, before = (np.greater(*Times(ends.wall - s, ends.offset).instants(zone)) for s in (0, 1))
    return np.flatnonzero((at != before) & (values == 0) & at.any() & before.any())


def _fill_hours(begin: Floats, prices: Floats, reasons: Reasons) -> None:
    """Spread each hourly price over its quarters, until the market turns to quarter-hours."""
    past_the_hour = begin % HOUR
    turned = begin[(past_the_hour > 0) & (~np.isnan(prices) | (reasons != ""))].min(initial=np.inf)
    hour = begin - past_the_hour
    on_the_hour = np.searchsorted(begin, hour)
    dashes = (past_the_hour > 0) & (hour + HOUR <= turned) & (begin[on_the_hour] == hour)
    prices[dashes] = prices[on_the_hour[dashes]]
