"""Dated prices cut to a plan's horizon. One that is missing matters only inside it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._model.limits import MAX_HORIZON, TIME_TOLERANCE
from tousched._model.listing import PROBLEMS_SHOWN, bulleted
from tousched._read.prices.intervals import Intervals
from tousched._read.prices.options import PRICES, Subject
from tousched._tables.table import Table

_DOUBTFUL = "the clocks go back, so this time exists twice, but the file has it once"
# Prices that end more minutes than this before the start are the wrong file, not a short one.
_LONGEST_LEAD = 7 * 1440


class _Hole(NamedTuple):
    """Minutes from the start with no price, or with two from the rows in ``conflict``."""

    begin: float
    end: float
    conflict: tuple[int, int] | None = None


@dataclass(frozen=True)
class Series:
    """A price for each row of a table. Where it is NaN, ``reasons`` may say why."""

    table: Table
    intervals: Intervals
    prices: Floats
    reasons: Mapping[int, str]
    # Instants at which the file is suspect, and why.
    faults: Sequence[tuple[float, str]] = ()
    subject: Subject = PRICES

    def periods(self, clock: Clock, horizon: float | None) -> tuple[list[float], list[float]]:
        """Period ends and prices up to the horizon; with none, as far as the prices go."""
        ends, prices, holes = self._from_the_start(clock)
        if horizon is None:
            horizon = self._unbroken_until(holes, clock)
        for instant, fault in self.faults:
            if 0 <= instant - clock.origin.timestamp() < 60 * horizon:
                raise InputError(fault)
        if needed := [hole for hole in holes if hole.begin < horizon - TIME_TOLERANCE]:
            raise self._missing(needed, clock, horizon)
        if self.faults:
            warnings.warn(self.faults[0][1], stacklevel=2)
        last = int(np.searchsorted(ends, horizon - TIME_TOLERANCE))
        return [*ends[:last].tolist(), horizon], prices[: last + 1].tolist()

    def outline(self, clock: Clock) -> str:
        """The prices' number, length, range and extent, for the user to check."""
        priced = ~np.isnan(self.prices[self.intervals.row])
        if not priced.any():
            return self._extent(clock)
        begin, end = (edge[priced] for edge in self._minutes(clock))
        shortest, longest = np.round(np.percentile(end - begin, (2, 98), method="nearest"), 1)
        length = f"{shortest:g}" if shortest == longest else f"{shortest:g} to {longest:g}"
        unit = "per kWh" if self.subject is PRICES else "kW"
        return (
            f"{priced.sum():,} intervals of {length} minutes, at {np.nanmin(self.prices):.4g} to "
            f"{np.nanmax(self.prices):.4g} {unit}; {self._extent(clock)}"
        )

    def open_end(self, clock: Clock) -> float | None:
        """The minute at which the prices end, if what follows is only not yet published."""
        _, end = self._minutes(clock)
        row = self.intervals.row
        last = float(end[~np.isnan(self.prices[row])].max(initial=-np.inf))
        has_bad_cells = any(r in self.reasons for r in row[end > last].tolist())
        return None if has_bad_cells or last < -_LONGEST_LEAD else last

    def reach(self, clock: Clock) -> tuple[float, float]:
        """The first and the last minute that have a price."""
        priced = ~np.isnan(self.prices[self.intervals.row])
        begin, end = (edge[priced] for edge in self._minutes(clock))
        return float(begin.min(initial=np.inf)), float(end.max(initial=0.0))

    def prices_at(self, clock: Clock, minutes: Floats) -> Floats:
        """NaN where there is no price, or no single one."""
        ends, prices, holes = self._from_the_start(clock)
        found = np.append(prices, np.nan)[np.searchsorted(ends, minutes, "right")]
        for hole in holes:
            found[(minutes >= hole.begin) & (minutes < hole.end)] = np.nan
        return found

    def with_zero_in(self, gaps: Sequence[tuple[float, float]]) -> Series:
        """``gaps`` are in seconds since 1970."""
        old, (begins, ends) = self.intervals, np.transpose(gaps)
        added = begins, ends, np.full(len(gaps), len(self.prices)), np.zeros(len(gaps), bool)
        parts: list[Any] = [*map(np.append, (old.begin, old.end, old.row, old.doubtful), added)]
        order = np.argsort(parts[0], kind="stable")
        spans = Intervals(*(part[order] for part in parts))
        return replace(self, intervals=spans, prices=np.append(self.prices, 0.0))

    def _extent(self, clock: Clock) -> str:
        priced = ~np.isnan(self.prices[self.intervals.row])
        if not priced.any():
            return f"it has no {self.subject.plural} at all"
        begin, end = (edge[priced] for edge in self._minutes(clock))
        first, last = clock.label(begin.min()), clock.label(end.max())
        return f"its {self.subject.plural} run from {first} to {last}"

    def _minutes(self, clock: Clock) -> tuple[Floats, Floats]:
        origin = clock.origin.timestamp()
        return (self.intervals.begin - origin) / 60, (self.intervals.end - origin) / 60

    def _from_the_start(self, clock: Clock) -> tuple[Floats, Floats, list[_Hole]]:
        (begin, end), row = self._minutes(clock), self.intervals.row
        usable = ~np.isnan(self.prices[row]) & ~self.intervals.doubtful & (end > TIME_TOLERANCE)
        begin, end, row = np.maximum(begin[usable], 0.0), end[usable], row[usable]
        # Before each interval: how far the earlier ones reach, and which of them reaches furthest.
        reach = np.maximum.accumulate(np.append(0.0, end))
        reached, price = reach[:-1], self.prices[row]
        extends = end > reached + TIME_TOLERANCE
        holder = np.roll(np.maximum.accumulate(np.where(extends, np.arange(len(row)), 0)), 1)
        gaps = np.flatnonzero(begin > reached + TIME_TOLERANCE)
        clashes = np.flatnonzero((begin < reached - TIME_TOLERANCE) & (price != price[holder]))
        holes = [
            *(_Hole(reached[k], begin[k]) for k in gaps),
            *(_Hole(begin[k], min(end[k], reached[k]), (row[holder[k]], row[k])) for k in clashes),
            _Hole(reach[-1], math.inf),
        ]
        return end[extends], price[extends], sorted(holes, key=lambda hole: hole.begin)

    def _unbroken_until(self, holes: Sequence[_Hole], clock: Clock) -> float:
        hole = holes[0]
        if hole.begin <= TIME_TOLERANCE or hole.conflict:
            raise self._missing([hole], clock, math.inf)
        if hole.end < math.inf:
            gap = self._describe(hole, clock, math.inf)
            warnings.warn(f"the plan ends early, as {self.table.name} has {gap}", stacklevel=2)
        return min(float(hole.begin), MAX_HORIZON)

    def _describe(self, hole: _Hole, clock: Clock, horizon: float) -> str:
        stop = min(hole.end, horizon)
        until = "on" if stop == math.inf else f"to {clock.label(stop)}"
        line = f"no {self.subject.noun} from {clock.label(hole.begin)} {until}"
        if hole.conflict:
            return f"{line} ({' and '.join(map(self.table.place, hole.conflict))} disagree)"
        begin, end = self._minutes(clock)
        inside = (begin < stop) & (end > hole.begin)
        reasons = [self.reasons[row] for row in self.intervals.row[inside] if row in self.reasons]
        if self.intervals.doubtful[inside].any():
            reasons.append(_DOUBTFUL)
        more = f"; and {len(reasons) - 5} more" if len(reasons) > 5 else ""
        return f"{line} ({'; '.join(reasons[:5])}{more})" if reasons else line

    def _missing(self, holes: Sequence[_Hole], clock: Clock, horizon: float) -> InputError:
        extent = self._extent(clock)
        is_too_short = holes[0].end == math.inf and horizon < math.inf
        if is_too_short and self.open_end(clock) is not None:
            extent += "; fill (--fill-prices) estimates the rest from like days"
        lines = [self._describe(hole, clock, horizon) for hole in holes[:PROBLEMS_SHOWN]]
        if len(holes) == 1:
            return InputError(f"{self.table.name} has {lines[0]}; {extent}")
        headline = f"{self.table.name} has {len(holes)} gaps in the horizon; {extent}:"
        return InputError(bulleted(headline, lines))
