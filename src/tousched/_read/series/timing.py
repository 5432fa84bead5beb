"""When each row of a dated table holds: its zone, its stamps, and what a lone stamp marks."""

from __future__ import annotations

import re
import warnings
from dataclasses import replace
from datetime import datetime, timedelta, timezone, tzinfo

import numpy as np

from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._read.series.selection import Selection
from tousched._read.series.stamps import read_stamps
from tousched._read.timeline import notes
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.times import DAY, HOUR, Stamps, Times
from tousched._tables import dates, numbers
from tousched._tables.cells import folded, text
from tousched._tables.dates import DATE_ORDERS, fixed_zone
from tousched._tables.day_or_month import order_within
from tousched._tables.table import Table

_SUMMARY = re.compile(r"min|max|avg|average|mean|total|sum|base|(off.?)?peak|mittel|平均|合计")
_EITHER_ORDER = re.compile(r"\d\d?[-/]\d\d?[-/]\d\d+")
_ROWS_OF_SOME_DAYS = 3000
_LAST_MIDNIGHT = re.compile(r"(?<![\d:])24:00|1 day, 0:00|1900-01-01 00:00")
_FIRST_MIDNIGHT = re.compile(r"(?<![\d:+-])(?<!1 day, )(?<!1900-01-01 )0?0:00")


class Timing:
    """The file's own word comes first, then the user's, then the publisher's habit."""

    def __init__(self, selection: Selection, times: TimeColumns) -> None:
        self._table, self._options = selection.table, selection.options
        self._publisher, self._option = self._options.publisher, self._options.quantity.option
        self._times = replace(times, last=None) if self._publisher.has_wrong_ends else times
        self._stated, self._usual = times.stated_zones(self._table), self._publisher.defaults
        self.remarks: list[str] = []
        self.is_zone_known = bool(self._stated or "timezone" in self._usual)
        self.zone, self._source = self._zone()
        self.stamps, self.marks_ends = self._with_their_meaning(self._stamps(selection.columns[0]))
        self._has_offsets = not (times.numbered or np.isnan(self.stamps.first.offset).any())

    def __str__(self) -> str:
        times, header = self._times, self._table.header
        used = (times.day, times.first, times.within, times.last)
        headings = " and ".join(repr(header[k] or f"column {k + 1}") for k in used if k is not None)
        kind = "ends" if self.marks_ends else "starts" + " and ends" * self.stamps.has_ends
        zone = "with UTC offsets" if self._has_offsets else f"in {self.zone} ({self._source})"
        said = f"{'numbered periods' if times.numbered else kind} from {headings}, {zone}"
        return "; ".join([said, *self.remarks])

    def require_a_clear_zone(self) -> None:
        table, given, option = self._table, self._options.zone, self._option("timezone")
        if given and self._stated and _offsets(given) not in map(_offsets, self._stated):
            said = f"gives its times in {self.zone}, but {option} is {given}; leave timezone out"
            raise InputError(f"{table.name} {said}")
        is_clear = given or self.is_zone_known or self._has_offsets
        for index in () if is_clear else (self._times.first, self._times.dated):
            if zone := notes.unclear_zone(table, table.header[index]):
                raise InputError(
                    f"{table.name}: the zone {zone!r} of its times is unclear; set {option} to an "
                    "IANA name, such as America/New_York, or Etc/GMT+5 for UTC-5 all year"
                )

    def _zone(self) -> tuple[tzinfo, str]:
        plant, given = self._options.calendar.clock.zone, self._options.zone
        if zone := next(iter(self._stated), given):
            return zone, "as the file says" if self._stated else "as set"
        if usual := self._usual.get("timezone"):
            zone = timezone(min(_offsets(plant))) if usual == "standard" else fixed_zone(usual)
            return zone or find_zone(usual), f"as {self._publisher.name} gives them"
        return plant, f"assumed, as the file names no zone; {self._option('timezone')} sets another"

    def _date_order(self) -> str | None:
        table, dated = self._table, self._times.dated
        shown = re.search(r"(?i)(?:(dd\Wmm)|mm\Wdd)\Wyy", table.header[dated])
        stated = dates.date_order(table.column(dated)) or (shown and DATE_ORDERS[not shown[1]])
        if order := stated or self._usual.get("date_order") or table.hints.date_order:
            return order
        days = {m[0] for cell in table.column(dated) if (m := _EITHER_ORDER.match(text(cell)))}
        calendar = self._options.calendar
        if not (order := order_within(days, *calendar.clock.days((calendar.horizon or 1) - 1))):
            return None
        # A run of days that this order would scatter over the year proves the other.
        read = {o: [dates.moment(d, o) for d in days if dates.is_moment(d)] for o in DATE_ORDERS}
        if max(read[order]) - min(read[order]) > min(max(r) - min(r) for r in read.values()):
            return None
        self.remarks.append(f"dates are read {order}, as only then do they fit the horizon")
        return order

    def _stamps(self, column: int) -> Stamps:
        """A row with no time is dropped if it is a note, such as the source, or a summary."""
        table = self._table
        stamps = read_stamps(table, self._times, self.zone, self._date_order(), self._options)
        timed = ~np.isnan(stamps.first.wall)
        if timed.any() and not timed.all():
            figures, labels = table.column(column), table.column(self._times.first)
            dropped = {
                table.row_numbers[row]
                for row in np.flatnonzero(~timed).tolist()
                if not numbers.is_number(figures[row]) or _SUMMARY.match(folded(labels[row]))
            }
            table.problems = [problem for problem in table.problems if problem[0] not in dropped]
            self.remarks.append(f"rows with no time, left out as notes: {len(dropped)}")
        table.raise_problems()
        table.keep(timed.tolist())
        return stamps[timed]

    def _with_their_meaning(self, stamps: Stamps) -> tuple[Stamps, bool]:
        """The stamps, and whether they are the ends of their intervals."""
        table, first, given = self._table, stamps.first, self._options.marks_ends
        said = self._times.marks_ends if given is None else given
        if stamps.has_ends or said is False:
            return stamps, False
        if corrected := _with_closing_midnights(first):
            return replace(stamps, first=corrected), True
        if said or self._usual.get("stamps") == "end" or _days_close_at_24(table, self._times):
            return stamps, True
        if self._publisher.name:
            return stamps, _usual_step(first) <= self._publisher.ends_up_to_seconds
        return stamps, _are_whole_days_of_ends(table, first, self.zone, self._option("stamps"))


def _offsets(zone: tzinfo) -> list[timedelta]:
    """From UTC, in winter and in summer."""
    return [zone.utcoffset(datetime(2025, month, 15)) or timedelta(0) for month in (1, 7)]


def _usual_step(times: Times) -> float:
    distinct = np.unique(times.wall[:_ROWS_OF_SOME_DAYS])
    return float(np.median(np.diff(distinct))) if len(distinct) > 1 else HOUR


def _with_closing_midnights(times: Times) -> Times | None:
    """The times corrected, if each day's last row says 00:00 and means 24:00."""
    wall = times.wall
    falls = np.flatnonzero(np.diff(wall) != 0) + 1
    at_midnight = falls[wall[falls] % DAY == 0]
    drop = wall[at_midnight - 1] - wall[at_midnight]
    if wall[0] % DAY == 0 or not len(drop) or not ((drop >= DAY - HOUR) & (drop < DAY)).all():
        return None
    return Times(wall + DAY * (wall % DAY == 0), times.offset)


def _days_close_at_24(table: Table, columns: TimeColumns) -> bool:
    typed = "\n".join(map(str, table.column(columns.first, _ROWS_OF_SOME_DAYS)))
    return bool(_LAST_MIDNIGHT.search(typed)) and not _FIRST_MIDNIGHT.search(typed)


def _are_whole_days_of_ends(table: Table, times: Times, zone: tzinfo, option: str) -> bool:
    """Whether the stamps run from one step after a midnight to a later midnight.

    Hourly starts do so too, where a day of Central Europe or of UTC is shown one zone east.
    """
    step, earliest = _usual_step(times), np.argmin(times.wall)
    if step > HOUR or times.wall[earliest] % DAY != step or times.wall.max() % DAY:
        return False
    if step < HOUR:
        return True
    instant = times.instants(zone)[0][earliest]
    if not np.isnan(times.offset[earliest]) and instant % DAY == 0:
        return False
    midnight = Times(times.wall[[earliest]] - HOUR, np.array([np.nan]))
    are_ends = bool(midnight.instants(find_zone("Europe/Brussels"))[0][0] != instant)
    taken, other = ("end", "start") if are_ends else ("start", "end")
    warnings.warn(
        f"{table.name} runs from 01:00 to midnight, and each time is taken as the {taken} of its "
        f"hour; if it is the {other}, set {option} to {other!r}",
        stacklevel=2,
    )
    return are_ends
