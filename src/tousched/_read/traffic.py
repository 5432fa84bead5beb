"""Road speeds from a weekly pattern, a sheet of windows, or timestamped readings."""

from __future__ import annotations

import logging
import re
import warnings
from collections import defaultdict
from collections.abc import Collection, Mapping, Sequence
from datetime import datetime, timedelta, tzinfo
from statistics import harmonic_mean
from typing import Any

import numpy as np

from tousched._model import fields as check
from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._model.fleet import Traffic
from tousched._model.limits import MAX_HORIZON
from tousched._read.horizon import Calendar
from tousched._read.patterns import notation
from tousched._read.patterns.sheet import PatternColumns
from tousched._read.patterns.weekly import DAY, WEEK, Weekly, Window
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.ends import days_close_at_24
from tousched._read.timeline.header import find_header
from tousched._read.timeline.periods import Numbering
from tousched._read.timeline.reshape import lengthwise
from tousched._read.timeline.rows import read_stamps
from tousched._read.timeline.times import HOUR
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, folded, is_blank, key, printable, split_heading, text
from tousched._tables.documents import check_keys
from tousched._tables.loading import read_table
from tousched._tables.table import NO_HINTS, Hints, Source, Table
from tousched._tables.unit_keys import with_unit
from tousched._tables.units import SPEED

# A truck may wait past the horizon for an open dock or a clear road, but a week shows it all.
LONGEST_WAIT = 7 * DAY
_SPEED_WORD = re.compile(r"speed|velocity|geschwindigkeit|tempo|速")
_UNIT_OPTION = "unit (--traffic-unit)"


def read_traffic(
    source: Source | Mapping[str, Any],
    *,
    start: datetime | str,
    timezone: str | None = None,
    days: float | None = None,
    horizon: float | timedelta | datetime | None = None,
    select: str | None = None,
    unit: str | None = None,
    source_timezone: str | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> Traffic:
    """Read road speeds from a file, a pandas Series or DataFrame, or a weekly pattern.

    Timestamped readings become a weekly profile: the harmonic mean for each hour of the week.
    The result runs a week past ``days`` or ``horizon``, for trucks still on the road. ``select``
    names the speed column, and ``unit`` ("km/h" or "mph") is needed where its heading has none.
    """
    calendar = Calendar.of(start, timezone, horizon, days)
    hints = Hints(sheet=sheet, encoding=encoding, decimal=decimal, date_order=date_order)
    return expand(weekly_speeds(source, calendar, hints, select, unit, source_timezone), calendar)


def expand(speeds: Weekly[float | None], calendar: Calendar, distance_km: float = 0.0) -> Traffic:
    """The pattern for as long as a truck that leaves late can be on the road."""
    given = [speeds.default, *(window.value for window in speeds.windows)]
    slowest = min((speed for speed in given if speed is not None), default=1.0)
    longest_trip = min(60 * distance_km / slowest, MAX_HORIZON)
    ends, values = calendar.expand(speeds, "speed", LONGEST_WAIT + longest_trip)
    # The last speed holds for ever. Were it a fast one, waiting for it would seem to pay.
    if values[-1] > min(values):
        return Traffic([*ends, ends[-1] + DAY], [*values, min(values)])
    return Traffic(ends, values)


def weekly_speeds(
    source: Any,
    calendar: Calendar,
    hints: Hints = NO_HINTS,
    select: str | None = None,
    unit: str | None = None,
    timezone: str | None = None,
) -> Weekly[float | None]:
    if isinstance(source, Mapping):
        entries = check_keys(source, "the pattern", (), ("default", "windows", "holidays"))
        return notation.weekly_values(entries, "speed_kmh", _speed, calendar.holidays)
    table = read_table(source, find_header, hints)
    if not table.rows:
        raise InputError(f"{table.name} has no rows under its header")
    table, zone = lengthwise(table, "speed", [select] if select else []), calendar.clock.zone
    if times := TimeColumns.find(table):
        column = _speed_column(table, times.indices, select)
        speeds = _speeds(table, column, unit, readings=True)
        stated = times.stated_zone(table) or (None if timezone is None else find_zone(timezone))
        windows = _profile(table, times, speeds, stated, zone)
        own_zone = stated or f"{zone} (assumed, where they have no UTC offset)"
        form = f"{len(speeds):,} readings in {own_zone}, averaged for each hour of the week"
    elif layout := PatternColumns.find(table):
        column = _speed_column(table, layout.indices, select)
        windows = layout.windows(table, _speeds(table, column, unit, readings=False))
        form = f"a weekly pattern by the clock of {zone}"
    else:
        raise InputError(
            f"{table.name} has no column of dates and times, or of hours such as '07:00-09:00'; "
            f"it has {table.headings()}"
        )
    kmh = [window.value or 0.0 for window in windows]
    said = (
        f"{table.name}: speeds from column {table.header[column] or column + 1!r}, "
        f"{min(kmh):.3g} to {max(kmh):.3g} km/h; {form}"
    )
    logging.getLogger("tousched").info("%s", printable(said))
    return Weekly(None, windows, calendar.holidays)


def _speed(value: object, where: str) -> float:
    return check.positive(with_unit(value, SPEED, where), where)


def _unit_in(heading: str) -> str | None:
    if "m/s" in folded(heading):
        return "m/s"
    # The letters "ms" are part of too many words to stand for a unit.
    return next((unit for unit in SPEED.factors if unit != "ms" and unit in key(heading)), None)


def _speed_column(table: Table, times: Collection[int], select: str | None) -> int:
    others = {k: heading for k, heading in enumerate(table.header) if k not in times}
    if select is not None:
        fits = [k for k, h in others.items() if key(select) in (key(h), key(split_heading(h)[0]))]
    else:
        fits = [k for k, h in others.items() if _unit_in(h) or _SPEED_WORD.search(folded(h))]
        fits = fits or [k for k in others if any(map(numbers.is_number, table.column(k, 100)))]
    if len(fits) != 1:
        problem = "several columns that may hold" if fits else "no column for"
        raise InputError(
            f"{table.name} has {problem} the speed; set select to one of {table.headings()}"
        )
    return fits[0]


def _speeds(table: Table, index: int, unit: str | None, *, readings: bool) -> list[float | None]:
    heading = table.header[index]
    stated = _unit_in(heading)
    if unit is not None and SPEED.factor(unit) != SPEED.factor(stated or unit):
        raise InputError(f"{table.name}: unit is {unit}, but the heading is {heading!r}")
    unit = stated or unit or ""
    if not unit and not any(_unit_in(text(cell)) for cell in table.column(index, 100)):
        raise InputError(
            f"{table.name}, column {heading!r}: the file gives no unit; "
            f"set {_UNIT_OPTION} to 'km/h' or 'mph'"
        )
    decimal = table.decimal(index)

    def read(cell: Cell) -> float | None:
        if not readings:
            return check.positive(SPEED.read(cell, unit, decimal), "the speed")
        return None if is_blank(cell) else SPEED.read(cell, unit, decimal)

    return table.parse(index, read)


def _profile(
    table: Table,
    times: TimeColumns,
    speeds: Sequence[float | None],
    own_zone: tzinfo | None,
    zone: tzinfo,
) -> list[Window[float | None]]:
    """The harmonic mean by hour of the week: the speed that gives the mean travel time."""
    order = dates.date_order(table.column(times.dated)) or table.hints.date_order
    stamps = read_stamps(table, times, own_zone or zone, order, Numbering())
    first, last = stamps.first, stamps.last
    table.raise_problems()
    readings: dict[tuple[int, int], list[float]] = defaultdict(list)
    begins, _ = first.instants(own_zone or zone)
    if not stamps.has_ends and (times.marks_ends or days_close_at_24(table, times)):
        begins -= 1  # A reading stamped at its end belongs to the hour before.
    # A reading with an end counts in each hour that it covers, up to a week of them.
    hours = np.ceil((last.wall - first.wall + first.wall % HOUR) / HOUR)
    for begin, count, speed in zip(begins, np.nan_to_num(hours).clip(1, 168), speeds, strict=True):
        if speed is not None and speed > 0:
            for later in range(int(count)):
                local = datetime.fromtimestamp(begin + later * HOUR, zone)
                readings[local.weekday(), local.hour].append(speed)
    if not readings:
        raise InputError(f"{table.name} has no speed above zero")
    if faults := sum(speed is not None and speed <= 0 for speed in speeds):
        warnings.warn(f"{table.name}: {faults} readings of 0 or less are left out", stacklevel=2)
    if unseen := 24 - len({hour for _, hour in readings}):
        warnings.warn(
            f"{table.name} has no reading in {unseen} hours of the day; they get the mean speed",
            stacklevel=2,
        )
    overall = harmonic_mean([speed for group in readings.values() for speed in group])

    def speed_at(day: int, hour: int) -> float:
        alike = [other for other in WEEK if (other < 5) == (day < 5)]
        for days in ([day], alike, WEEK):
            if found := [speed for d in days for speed in readings.get((d, hour), ())]:
                return harmonic_mean(found)
        return overall

    return [
        Window(60 * hour, 60 * hour + 60, speed_at(day, hour), frozenset({day}))
        for day in WEEK
        for hour in range(24)
    ]
