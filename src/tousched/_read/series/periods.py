"""Times from a date and the number of an hour, a half-hour or a quarter-hour in it."""

from __future__ import annotations

from datetime import tzinfo
from functools import cache

import numpy as np

from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.series.options import Options
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.headings import is_hour
from tousched._read.timeline.labels import Period, period_of, seconds_of
from tousched._read.timeline.times import DAY, HOUR, Stamps, Times
from tousched._tables.cells import Cell, CellError, text
from tousched._tables.table import Table

_STEPS = (HOUR, 1800.0, 900.0, 600.0, 300.0)


def numbered_periods(
    table: Table, columns: TimeColumns, days: Times, zone: tzinfo, options: Options
) -> Stamps:
    number, quarter, again = _periods(table, columns.first)
    number[np.isnan(days.wall)] = np.nan
    if np.isnan(number).all():
        table.raise_problems()
    if "timezone" in options.publisher.defaults:  # Its days may be written as midnight in UTC.
        days = Times(days.wall, np.full(len(number), np.nan))
    where = f"{table.name}, column {table.header[columns.first]!r}"
    highest = np.nanmax(number)
    are_hours = highest <= 25 and (is_hour(table.header[columns.first]) or np.nanmax(quarter) > 0)
    are_hours &= columns.resolution is None or columns.within is not None
    if not are_hours:
        slot = number - (0 not in number)
        step = _steps(table, columns, days.wall, slot, options, where)
    else:
        hour = number - _first_hour(number, columns, options, where)
        within, parts = _within_the_hour(table, columns, quarter)
        slot, step = hour * parts + within, np.full(len(number), HOUR / parts)

    midnight, _ = days.instants(zone)
    length = Times(days.wall + DAY, days.offset).instants(zone)[0] - midnight
    offset = days.offset.copy()
    for day in np.unique(days.wall[np.abs(length - DAY) > 0]):
        if len(rows := np.flatnonzero((days.wall == day) & ~np.isnan(slot))):
            count, usual = length[rows[0]] / step[rows[0]], DAY / step[rows[0]]
            if (elapsed := _elapsed(slot[rows], count, usual, are_hours)) is not None:
                slot[rows], offset[rows] = elapsed, day - midnight[rows]
    # A date with an offset of its own does not show whether its clocks change.
    limit = np.where(np.isnan(offset), DAY, np.where(np.isnan(days.offset), length, DAY + HOUR))
    for row in np.flatnonzero((slot * step >= limit) | (slot < 0)).tolist():
        hours = f"{length[row] / HOUR:g} hours in {zone}"
        table.report(row, columns.first, f"{number[row]:g} lies outside its day, which has {hours}")
        slot[row] = np.nan
    begins = days.wall + slot * step
    return Stamps(Times(begins, offset), Times(begins + step, offset), again)


def _periods(table: Table, index: int) -> Floats:
    """The three parts of each row's `Period`."""

    @cache
    def read(cell: Cell) -> Period:
        if (period := period_of(cell)) is None:
            raise CellError(f"{text(cell)[:40]!r} is not the number of an hour or a period")
        return period

    return np.array([p or (np.nan, 0, 0) for p in table.parse(index, read)], dtype=float).T


def _first_hour(number: Floats, columns: TimeColumns, options: Options, where: str) -> int:
    if 0 in number:
        return 0
    if np.nanmax(number) >= 24:
        return 1
    stamps = options.stamps or options.publisher.defaults.get("stamps")
    marks_ends = stamps == "end" if stamps else columns.marks_ends
    if marks_ends is None:
        raise InputError(
            f"{where}: the hours may count from 0 or from 1; head the column 'hour beginning' or "
            f"'hour ending', or set {options.quantity.option('stamps')} to 'start' or 'end'"
        )
    return int(marks_ends)


def _within_the_hour(table: Table, columns: TimeColumns, quarter: Floats) -> tuple[Floats, float]:
    """Each row's place in its hour, from 0, and the number of places."""
    if columns.within is None and quarter.any():
        # Hour after hour with only Q1 and Q2 is in halves.
        are_halves = quarter.max() == 2 and len(quarter) >= 12
        return np.where(quarter > 0, quarter - 1, np.nan), 2 if are_halves else 4
    if columns.within is None:
        return quarter, 1
    place = _periods(table, columns.within)[0]
    place -= 0 not in place
    if (parts := np.nan_to_num(place).max() + 1) not in (2, 4, 6, 12):
        raise InputError(
            f"{table.name}, column {table.header[columns.within]!r}: an hour has 2, 4, 6 or 12 "
            f"intervals, not {parts:g}"
        )
    return place, parts


def _steps(
    table: Table, columns: TimeColumns, day: Floats, slot: Floats, options: Options, where: str
) -> Floats:
    """The length of each row's period: as stated, or else by how many make a day."""
    if columns.resolution is not None:
        return np.array(table.parse(columns.resolution, cache(seconds_of)), dtype=float)
    if stated := options.publisher.period_seconds:
        return np.full(len(slot), stated)
    count = np.nanmax(slot) + 1
    if not (fits := [step for step in _STEPS if count * step in (DAY - HOUR, DAY, DAY + HOUR)]):
        raise InputError(
            f"{where}: the periods count to {count:g}, so their length is unknown; give at least "
            "one whole day, of 24, 48, 96 or 288"
        )
    # A market that turned to quarter-hours has days of 24 periods before its first longer one.
    turned = day[slot >= 25].min(initial=np.inf) if fits[0] == 900 else -np.inf
    return np.where(np.isin(day, day[(slot >= 22) & (day < turned)]), HOUR, fits[0])


def _elapsed(slots: Floats, count: float, usual: float, are_hours: bool) -> Floats | None:
    """The slots of a day with a clock change as counted from midnight, or None if by the wall."""
    distinct, rank = np.unique(slots, return_inverse=True)
    if len(distinct) == count:
        # Some markets give the repeated hour the number 25, and list it in its place.
        listed = np.array([*dict.fromkeys(slots.tolist())])
        if are_hours and count > usual and (np.diff(listed[listed < usual]) > 0).all():
            return np.argsort(listed).astype(float)[rank]
        return rank.astype(float)
    repeats = len(set(np.bincount(rank).tolist())) > 1
    by_the_wall = are_hours or repeats or distinct[-1] == usual - 1
    return None if by_the_wall and distinct[-1] < usual else slots
