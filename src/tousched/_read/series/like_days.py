"""An estimate of the values that are not yet known, from the last days like theirs."""

from __future__ import annotations

import warnings
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from itertools import pairwise

import numpy as np

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.patterns.weekly import DAY, Weekly, Window
from tousched._read.series.series import Series
from tousched._read.timeline.times import EPOCH, Times

_DAYS_BACK, _LIKE_DAYS = 28, 5
_KINDS = {"working day": frozenset(range(5)), "weekend or holiday": frozenset({5, 6})}


def like_days(
    series: Series, clock: Clock, known_until: float, horizon: float, holidays: frozenset[date]
) -> Weekly[float | None]:
    """At each time of day, the mean of the last working days, or of the last days off."""
    last = clock.to_datetime(known_until - 1).date()
    days = [last - timedelta(back) for back in range(_DAYS_BACK)]
    earlier = replace(clock, origin=clock.origin + timedelta(minutes=known_until - 30 * DAY))
    edges = _edges_of_the_day(series, earlier)
    midnights = [(datetime.combine(day, time()) - EPOCH).total_seconds() for day in days]
    walls = np.add.outer(midnights, 60 * (edges[:-1] + edges[1:]) / 2).ravel()
    instants, _ = Times(walls, np.full(len(walls), np.nan)).instants(clock.zone)
    minutes = (instants - earlier.origin.timestamp()) / 60
    history = series.values_at(earlier, minutes).reshape(len(days), -1)

    any_day = _mean_of_the_latest(history)
    if np.isnan(any_day).any():
        raise InputError(
            f"{series.table.name} needs a {series.quantity.noun} for every time of day, to fill "
            "the days after it"
        )
    first, final = (clock.to_datetime(m).date() for m in (max(known_until, 0), horizon - 1e-3))
    ahead = [first + timedelta(k) for k in range((final - first).days + 1)]
    windows: list[Window[float | None]] = []
    for kind, weekdays in _KINDS.items():
        alike = [_weekday(day, holidays) in weekdays for day in days]
        means = _mean_of_the_latest(history[alike])
        if np.isnan(means).any() and any(_weekday(day, holidays) in weekdays for day in ahead):
            warnings.warn(
                f"{series.table.name} has no whole {kind} in its last four weeks, so such days "
                "are estimated from the others",
                stacklevel=2,
            )
        means = np.where(np.isnan(means), any_day, means)
        slots = zip(pairwise(edges.tolist()), means, strict=True)
        windows += [Window(*span, round(float(mean), 12), weekdays) for span, mean in slots]
    return Weekly(None, windows, holidays)


def _weekday(day: date, holidays: frozenset[date]) -> int:
    return 6 if day in holidays else day.weekday()


def _edges_of_the_day(series: Series, earlier: Clock) -> Floats:
    """The minutes of the day at which a value has changed since ``earlier``."""
    ends = (series.end - earlier.origin.timestamp()) / 60
    recent = np.unique(np.round(ends[(ends > 0) & (ends <= 31 * DAY)]))
    shown = map(earlier.to_datetime, recent.tolist())
    return np.unique([0.0, DAY, *(60.0 * moment.hour + moment.minute for moment in shown)])


def _mean_of_the_latest(history: Floats) -> Floats:
    """For each column, over its first few known values; NaN where it has none."""
    known = ~np.isnan(history)
    used = known & (known.cumsum(axis=0) <= _LIKE_DAYS)
    count = used.sum(axis=0)
    mean: Floats = np.where(used, history, 0.0).sum(axis=0) / np.where(count, count, np.nan)
    return mean
