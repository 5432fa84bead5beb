"""Dated values, and their cut to a plan's horizon. One that is missing matters only inside it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._model.limits import MAX_HORIZON, TIME_TOLERANCE
from tousched._model.listing import PROBLEMS_SHOWN, bulleted
from tousched._read.series.figures import Reasons
from tousched._read.series.quantities import Quantity
from tousched._read.timeline.times import Rows
from tousched._tables.table import Table

# Values that end more minutes than this before the start are the wrong file, not a short one.
_LONGEST_LEAD = 7 * 1440
_ARRAYS = ("begin", "end", "values", "row", "reasons")


class _Hole(NamedTuple):
    """Minutes from the start with no value, or with two from the rows in ``conflict``."""

    begin: float
    end: float
    conflict: tuple[int, int] | None = None


@dataclass(frozen=True)
class Series:
    """Intervals in order of time, in seconds since 1970, each with its value and its table row."""

    table: Table
    quantity: Quantity
    begin: Floats
    end: Floats
    values: Floats
    row: NDArray[np.intp]
    reasons: Reasons
    # Instants at which the file is suspect, and why.
    faults: Sequence[tuple[float, str]] = ()

    def __getitem__(self, chosen: Rows) -> Series:
        return replace(self, **{name: getattr(self, name)[chosen] for name in _ARRAYS})

    def known_minutes(self, clock: Clock) -> tuple[float, float]:
        """The first and the last minute that have a value; with none, infinity and its negative."""
        begin, end = (edge[~np.isnan(self.values)] for edge in self._minutes(clock))
        return float(begin.min(initial=np.inf)), float(end.max(initial=-np.inf))

    def periods(self, clock: Clock, horizon: float | None) -> tuple[list[float], list[float]]:
        """Period ends and values up to the horizon; with none, as far as the values go."""
        ends, values, holes = self._from_the_start(clock)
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
        return [*ends[:last].tolist(), horizon], values[: last + 1].tolist()

    def outline(self, clock: Clock) -> str:
        """The values' number, length, range, total and extent, for the user to check."""
        known = self[~np.isnan(self.values)]
        values, minutes = known.values, (known.end - known.begin) / 60
        if not len(values):
            return self._extent(clock)
        shortest, longest = np.round(np.percentile(minutes, (2, 98), method="nearest"), 1)
        length = f"{shortest:g}" if shortest == longest else f"{shortest:g} to {longest:g}"
        total = f"{np.average(values, weights=minutes):.4g} on average"
        if self.quantity.is_power:
            total = f"{np.dot(values, minutes) / 60:,.1f} kWh in all"
        return (
            f"{len(values):,} intervals of {length} minutes, at {values.min():.4g} to "
            f"{values.max():.4g} {self.quantity.own_unit}, {total}; {self._extent(clock)}"
        )

    def open_end(self, clock: Clock) -> float | None:
        """The minute at which the values end, if what follows is only not yet published."""
        last = self.known_minutes(clock)[1]
        has_bad_cells = any(self.reasons[self._minutes(clock)[1] > last])
        return None if has_bad_cells or last < -_LONGEST_LEAD else last

    def values_at(self, clock: Clock, minutes: Floats) -> Floats:
        """NaN where there is no value, or no single one."""
        ends, values, holes = self._from_the_start(clock)
        found = np.append(values, np.nan)[np.searchsorted(ends, minutes, "right")]
        for hole in holes:
            found[(minutes >= hole.begin) & (minutes < hole.end)] = np.nan
        return found

    def with_zero_in(self, gaps: Sequence[tuple[float, float]]) -> Series:
        added = zip(_ARRAYS, zip(*((*gap, 0.0, 0, "") for gap in gaps), strict=True), strict=True)
        arrays: dict[str, Any] = {name: np.append(getattr(self, name), new) for name, new in added}
        whole = replace(self, **arrays)
        return whole[np.argsort(whole.begin, kind="stable")]

    def _extent(self, clock: Clock) -> str:
        (first, last), plural = self.known_minutes(clock), self.quantity.plural
        if first > last:
            return f"it has no {plural} at all"
        return f"its {plural} run from {clock.label(first)} to {clock.label(last)}"

    def _minutes(self, clock: Clock) -> tuple[Floats, Floats]:
        origin = clock.origin.timestamp()
        return (self.begin - origin) / 60, (self.end - origin) / 60

    def _from_the_start(self, clock: Clock) -> tuple[Floats, Floats, list[_Hole]]:
        known = self[~np.isnan(self.values) & (self._minutes(clock)[1] > TIME_TOLERANCE)]
        (begin, end), row, value = np.maximum(known._minutes(clock), 0.0), known.row, known.values
        # Before each interval: how far the earlier ones reach, and which of them reaches furthest.
        reach = np.maximum.accumulate(np.append(0.0, end))
        reached = reach[:-1]
        extends = end > reached + TIME_TOLERANCE
        holder = np.roll(np.maximum.accumulate(np.where(extends, np.arange(len(row)), 0)), 1)
        gaps = np.flatnonzero(begin > reached + TIME_TOLERANCE)
        clashes = np.flatnonzero((begin < reached - TIME_TOLERANCE) & (value != value[holder]))
        holes = [
            *(_Hole(reached[k], begin[k]) for k in gaps),
            *(_Hole(begin[k], min(end[k], reached[k]), (row[holder[k]], row[k])) for k in clashes),
            _Hole(reach[-1], math.inf),
        ]
        return end[extends], value[extends], sorted(holes, key=lambda hole: hole.begin)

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
        line = f"no {self.quantity.noun} from {clock.label(hole.begin)} {until}"
        if hole.conflict:
            return f"{line} ({' and '.join(map(self.table.place, hole.conflict))} disagree)"
        begin, end = self._minutes(clock)
        reasons = [*filter(None, dict.fromkeys(self.reasons[(begin < stop) & (end > hole.begin)]))]
        more = f"; and {len(reasons) - 5} more" if len(reasons) > 5 else ""
        return f"{line} ({'; '.join(reasons[:5])}{more})" if reasons else line

    def _missing(self, holes: Sequence[_Hole], clock: Clock, horizon: float) -> InputError:
        extent = self._extent(clock)
        is_too_short = holes[0].end == math.inf and horizon < math.inf
        if is_too_short and self.open_end(clock) is not None:
            extent += f"; {self.quantity.option('fill')} estimates the rest from like days"
        lines = [self._describe(hole, clock, horizon) for hole in holes[:PROBLEMS_SHOWN]]
        if len(holes) == 1:
            return InputError(f"{self.table.name} has {lines[0]}; {extent}")
        headline = f"{self.table.name} has {len(holes)} gaps in the horizon; {extent}:"
        return InputError(bulleted(headline, lines))
