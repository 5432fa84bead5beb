"""From a meter's figures to kW: registers, running totals, samples, and nights with no rows."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import replace
from datetime import datetime, timedelta
from functools import cache

import numpy as np
from numpy.typing import NDArray

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.series.figures import Figures, Reasons
from tousched._read.series.publishers import Publisher
from tousched._read.series.quantities import is_running_total
from tousched._read.series.selection import Selection
from tousched._read.series.series import Series
from tousched._read.series.timing import Timing
from tousched._read.timeline.times import HOUR
from tousched._tables.cells import folded, key

# The hours of the day between which solar output may be left out.
_DUSK, _DAWN = 15, 24 + 10


def added_up(
    selection: Selection, timing: Timing, parts: Floats, reasons: Reasons
) -> tuple[Floats, Reasons, NDArray[np.intp]]:
    """For each time, the sum of the chosen columns and rows, why there is none, and its row."""
    rows, times = np.arange(len(parts)), timing.stamps.first
    if selection.parted_by is not None:
        labels = map(cache(folded), selection.table.column(selection.parted_by))
        seen, columns, places = Counter[object](), dict[object, int](), dict[object, int]()
        down, across = [], [columns.setdefault(label, len(columns)) for label in labels]
        for at in zip(across, (times.wall - np.nan_to_num(times.offset)).tolist(), strict=True):
            seen[at] += 1  # The hour that the clocks repeat comes twice.
            down.append(places.setdefault((at[1], seen[at]), len(places)))
        grid = np.full((len(places), len(columns), parts.shape[1]), np.nan)
        told = np.full(grid.shape[:2], "", dtype=object)
        grid[down, across], told[down, across] = parts, reasons
        parts, reasons = grid.reshape(len(places), -1), told.max(axis=1)
        rows = np.unique(down, return_index=True)[1]
    # A register that is not running may be blank.
    has_any = selection.are_registers & ~np.isnan(parts).all(axis=1) & (reasons == "")
    return np.where(has_any, np.nansum(parts, axis=1), parts.sum(axis=1)), reasons, rows


def in_kw(series: Series, figures: Figures, source: Publisher, by_ends: bool) -> tuple[Series, str]:
    """The series as power, and a remark on what its figures were."""
    labels, values, is_energy = figures.labels, series.values, figures.unit.is_energy
    known, kind = values[~np.isnan(values)], " per interval" * is_energy
    is_described = any(re.fullmatch(source.running_totals, key(label)) for label in labels)
    is_total = is_described or any(map(is_running_total, labels))
    if is_energy and is_total and np.sum(np.diff(known) < 0) <= len(known) / 10:
        # A day's total is reset at night, and a faulty reading dips and recovers.
        is_void = np.diff(values) < 0
        is_void[1:] |= is_void[:-1] & (values[2:] >= values[:-2])
        rises = np.where(is_void, np.nan, np.diff(values))
        series, kind = _between_stamps(series, rises, by_ends), " as a running total"
    elif (is_energy or is_total) and _only_rises(known):
        raise InputError(
            f"{series.table.name}: {labels[0]!r} seems to be a meter's running total; if it is, "
            f"set {series.quantity.option('unit')} to 'cumulative kWh' or the like"
        )
    elif any(re.fullmatch(source.samples, key(label)) for label in labels):
        kind = " since the stamp before" if is_energy else " at each stamp"
        since = values[1:] if is_energy else (values[:-1] + values[1:]) / 2
        series = _between_stamps(series, since, by_ends)
    hours = (series.end - series.begin) / HOUR if is_energy else 1.0
    return replace(series, values=series.values / hours), kind


def _only_rises(known: Floats) -> bool:
    """For a day; or for less, and by far less than it began with."""
    rises = np.diff(known)
    is_telling = len(rises) >= 24 or (len(rises) >= 4 and known[-1] < 1.01 * known[0])
    return bool(is_telling and rises.min() >= 0 and np.mean(rises > 0) > 0.3)


def _between_stamps(series: Series, values: Floats, by_ends: bool) -> Series:
    stamps, later = series.end if by_ends else series.begin, series[np.arange(1, len(series.row))]
    reasons = np.maximum(series.reasons[:-1], later.reasons)
    between = replace(later, begin=stamps[:-1], end=stamps[1:], values=values, reasons=reasons)
    return between[np.diff(stamps) > 0]


def dark_nights(series: Series, clock: Clock) -> list[tuple[float, float]]:
    """The gaps that lie between an afternoon and the next morning."""
    known, nights = series[~np.isnan(series.values) | (series.reasons != "")], []
    opens = np.maximum.accumulate(np.append(-np.inf, known.end))
    closes = np.append(known.begin, np.inf)
    for begin, end in np.transpose([opens, closes])[(closes > opens) & (len(opens) > 1)]:
        edge = datetime.fromtimestamp(begin if np.isfinite(begin) else end, clock.zone)
        eve = edge.replace(hour=_DUSK, minute=0, second=0) - timedelta(days=edge.hour < _DUSK)
        dusk, midnight, dawn = eve.timestamp() + HOUR * (np.array([_DUSK, 24, _DAWN]) - _DUSK)
        # Before the first row and after the last, it is dark only for the rest of that day.
        night = (begin if np.isfinite(begin) else midnight, end if np.isfinite(end) else midnight)
        if dusk <= night[0] < night[1] <= dawn:
            nights.append(night)
    return nights
