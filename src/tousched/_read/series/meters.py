"""From a meter's figures to kW: registers, running totals, samples, and nights with no rows."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from datetime import timedelta

import numpy as np
from numpy.typing import NDArray

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.series.publishers import Publisher
from tousched._read.series.series import Series
from tousched._read.timeline.headings import among_words
from tousched._read.timeline.times import HOUR, Times
from tousched._tables.cells import Cell, key

_names_a_running_total = among_words(
    r"[ck]umul|z[äa]e?hlerstand|meter ?stand|meter reading|register|index|lifetime|running|today"
    r"|(gesamt|tages)ertrag|(total|da(il)?y) yield|\b1 8 \d|累计|示数|表底"
)
_ROWS_THAT_SHOW_A_TOTAL = 24
# The hours of the day between which solar output may be left out.
_DUSK, _DAWN = 15, 10


def side_by_side(
    figures: Floats, labels: Sequence[Cell], times: Times
) -> tuple[Floats, NDArray[np.intp]]:
    """A row for each time, with a column for each label; and the new place of each old row."""
    seen, columns, places = Counter[object](), dict[Cell, int](), dict[object, int]()
    down, across = [], []
    for label, time in zip(
        labels, (times.wall - np.nan_to_num(times.offset)).tolist(), strict=True
    ):
        seen[label, time] += 1  # The hour that the clocks repeat comes twice.
        down.append(places.setdefault((time, seen[label, time]), len(places)))
        across.append(columns.setdefault(label, len(columns)))
    grid = np.full((len(places), len(columns), figures.shape[1]), np.nan)
    grid[down, across] = figures
    return grid.reshape(len(places), -1), np.array(down)


def in_kw(
    series: Series, labels: Sequence[str], publisher: Publisher, *, is_energy: bool, by_ends: bool
) -> tuple[Series, str]:
    """The series as power, and a remark on how it was made."""

    def is_described_as(pattern: str) -> bool:
        return any(re.fullmatch(pattern, key(label)) for label in labels if label)

    known = series.values[~np.isnan(series.values)]
    rises, remark = np.diff(known), ""
    is_named = any(map(_names_a_running_total, labels)) or is_described_as(publisher.running_totals)
    # A day's total falls once a day.
    if is_energy and is_named and np.sum(rises < 0) <= 0.1 * len(rises):
        rise = np.diff(series.values)
        series = _between_stamps(series, np.where(rise < 0, np.nan, rise), by_ends)
        remark = ", a running total"
    elif is_energy and _only_rises(known):
        raise InputError(
            f"{series.table.name}: {labels[0]!r} seems to be a meter's running total; if it is, "
            f"set {series.quantity.option('unit')} to 'cumulative kWh', or to its own unit so"
        )
    elif is_described_as(publisher.samples):
        ends, means = series.values[1:], (series.values[:-1] + series.values[1:]) / 2
        series = _between_stamps(series, ends if is_energy else means, by_ends)
        remark = " since the stamp before" if is_energy else " at each stamp"
    if is_energy:
        series = replace(series, values=series.values / ((series.end - series.begin) / HOUR))
    return series, remark or " per interval" * is_energy


def _only_rises(known: Floats) -> bool:
    """For a day; or for less, and by far less than it began with."""
    rises = np.diff(known)
    is_telling = len(rises) >= _ROWS_THAT_SHOW_A_TOTAL or (
        len(rises) >= 4 and known[-1] < 1.01 * known[0] and rises.min() > 0
    )
    return bool(is_telling and rises.min() >= 0 and np.mean(rises > 0) > 0.3)


def _between_stamps(series: Series, values: Floats, by_ends: bool) -> Series:
    stamps = series.end if by_ends else series.begin
    reasons = np.where(series.reasons[1:] == "", series.reasons[:-1], series.reasons[1:])
    between = replace(
        series,
        begin=stamps[:-1],
        end=stamps[1:],
        values=values,
        row=series.row[1:],
        reasons=reasons,
    )
    return between[np.flatnonzero(np.diff(stamps) > 0)]


def with_dark_nights(series: Series, clock: Clock) -> Series:
    """Zero where figures are missing from one afternoon to the next morning."""
    known, origin = series[~np.isnan(series.values) | (series.reasons != "")], clock.origin
    opens = np.append(-np.inf, np.maximum.accumulate(known.end))
    closes, nights = np.append(known.begin, np.inf), []
    for begin, end in np.transpose([opens, closes])[(closes > opens) & (len(opens) > 1)]:
        edge = clock.to_datetime(((begin if np.isfinite(begin) else end) - origin.timestamp()) / 60)
        eve = edge.replace(hour=_DUSK, minute=0, second=0) - timedelta(days=edge.hour < _DUSK)
        dusk, midnight, dawn = (
            eve.timestamp() + (h - _DUSK) * HOUR for h in (_DUSK, 24, 24 + _DAWN)
        )
        # Before the first row and after the last, it is dark only for the rest of that day.
        night = (begin if np.isfinite(begin) else midnight, end if np.isfinite(end) else midnight)
        if dusk <= night[0] < night[1] <= dawn:
            nights.append(night)
    return series.with_zero_in(nights) if nights else series
