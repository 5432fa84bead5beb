"""Road speeds from a weekly pattern, a sheet of windows, or timestamped readings."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from datetime import datetime, timedelta, tzinfo
from itertools import product
from statistics import harmonic_mean
from typing import Any, Literal

import numpy as np

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._model.fleet import Traffic
from tousched._model.limits import MAX_HORIZON
from tousched._read.horizon import Calendar
from tousched._read.patterns import notation
from tousched._read.patterns.weekly import DAY, WEEK, Weekly, Window
from tousched._read.series.options import Options
from tousched._read.series.quantities import SPEED
from tousched._read.series.sources import content_of, reader_of
from tousched._read.series.timing import Timing
from tousched._read.timeline.times import HOUR
from tousched._tables import units
from tousched._tables.documents import check_keys
from tousched._tables.table import NO_HINTS, Hints, Source
from tousched._tables.unit_keys import with_unit

# A truck may wait past the horizon for an open dock or a clear road, but a week shows it all.
LONGEST_WAIT = 7 * DAY


def read_traffic(
    source: Source | Mapping[str, Any],
    *,
    start: datetime | str,
    timezone: str | None = None,
    days: float | None = None,
    horizon: float | timedelta | datetime | None = None,
    select: str | None = None,
    unit: str | None = None,
    stamps: Literal["start", "end"] | None = None,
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
    ``stamps`` says whether a lone time starts or ends its interval.
    """
    calendar = Calendar.of(start, timezone, horizon, days)
    hints = Hints(sheet=sheet, encoding=encoding, decimal=decimal, date_order=date_order)
    given = {"select": select, "unit": unit, "stamps": stamps, "timezone": source_timezone}
    return expand(weekly_speeds(source, calendar, hints, **given), calendar)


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
    source: Any, calendar: Calendar, hints: Hints = NO_HINTS, **given: Any
) -> Weekly[float | None]:
    if isinstance(source, Mapping):
        entries = check_keys(source, "the pattern", (), notation.PATTERN_KEYS)
        return notation.weekly_values(entries, "speed_kmh", _speed, calendar.holidays)
    reader = reader_of(*content_of(source, hints), Options(SPEED, calendar, hints, **given))
    if reader.times is None:
        reader.options = replace(reader.options, timezone=None)  # A sheet keeps the plant's clock.
        return reader.weekly(check.positive)[0]
    # Readings at one time, as of several lanes, are all averaged.
    selection, timing, figures = reader.dated(reader.times, unique=[])
    speeds, reasons = figures.of_the_rows()
    if reason := next(filter(None, reasons), None):
        raise InputError(f"{reader.table.name}, {reason}")
    windows = _profile(reader.table.name, timing, speeds[:, 0], calendar.clock.zone)
    means = f"{len(speeds):,} readings, averaged for each hour of the week"
    reader.say(selection, f"{figures}; {timing}; {means}", windows)
    return Weekly(None, windows, calendar.holidays)


def _speed(value: object, where: str) -> float:
    return check.positive(with_unit(value, units.SPEED, where), where)


def _profile(name: str, timing: Timing, speeds: Floats, zone: tzinfo) -> list[Window[float | None]]:
    """The harmonic mean by hour of the week: the speed that gives the mean travel time."""
    first, last = timing.stamps.first, timing.stamps.last
    # A reading stamped at its end belongs to the hour before.
    begins = first.instants(timing.zone)[0] - timing.marks_ends
    # A reading with an end counts in each hour that it covers, up to a week of them.
    hours = np.nan_to_num(np.ceil((last.wall - first.wall + first.wall % HOUR) / HOUR)).clip(1, 168)
    readings: dict[tuple[int, int], list[float]] = defaultdict(list)
    for begin, count, speed in np.transpose([begins, hours, speeds])[speeds > 0].tolist():
        for later in range(int(count)):
            local = datetime.fromtimestamp(begin + later * HOUR, zone)
            readings[local.weekday(), local.hour].append(speed)
    if not readings:
        raise InputError(f"{name} has no speed above zero")
    if faults := np.sum(speeds <= 0):
        warnings.warn(f"{name}: {faults} readings of 0 or less are left out", stacklevel=2)
    if unseen := 24 - len({hour for _, hour in readings}):
        said = f"{name} has no reading in {unseen} hours of the day; they get the mean speed"
        warnings.warn(said, stacklevel=2)
    overall = harmonic_mean([speed for group in readings.values() for speed in group])

    def speed_at(day: int, hour: int) -> float:
        alike = [other for other in WEEK if (other < 5) == (day < 5)]
        for days in ([day], alike, WEEK):
            if found := [speed for d in days for speed in readings.get((d, hour), ())]:
                return harmonic_mean(found)
        return overall

    week = product(WEEK, range(24))
    return [Window(60 * h, 60 * h + 60, speed_at(day, h), frozenset({day})) for day, h in week]
