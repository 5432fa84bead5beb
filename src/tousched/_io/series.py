"""Dated values cut to a plan's horizon. A value that is missing matters only inside it."""

from __future__ import annotations

import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from tousched._clock import Clock
from tousched._errors import InputError
from tousched._io.intervals import Interval
from tousched._io.table import Table, bulleted
from tousched._limits import MAX_HORIZON, TIME_TOLERANCE

_DOUBTFUL = "the clocks go back, so this time exists twice, but the file has it once"


@dataclass(frozen=True)
class _Piece:
    """Minutes from the start. Where there is no value, ``value`` is the reason, or empty."""

    begin: float
    end: float
    value: float | str


@dataclass(frozen=True)
class Series:
    """A value for each row of a table, or the reason why it has none."""

    table: Table
    noun: str
    intervals: Sequence[Interval]
    values: Sequence[float | str]
    # Instants at which the file is suspect, and why.
    faults: Sequence[tuple[float, str]] = ()

    def periods(self, clock: Clock, horizon: float | None) -> tuple[list[float], list[float]]:
        """Period ends and values up to the horizon; with none, as far as the values go."""
        pieces = list(self._pieces(clock))
        if horizon is None:
            horizon = self._unbroken_until(pieces, clock)
        self._check_faults(clock, horizon)
        needed = [piece for piece in pieces if piece.begin < horizon - TIME_TOLERANCE]
        if holes := [piece for piece in needed if isinstance(piece.value, str)]:
            raise self._missing(holes, clock, horizon)
        return [*(p.end for p in needed[:-1]), horizon], [float(p.value) for p in needed]

    def _check_faults(self, clock: Clock, horizon: float) -> None:
        for instant, fault in self.faults:
            if 0 <= instant - clock.origin.timestamp() < 60 * horizon:
                raise InputError(fault)
        if self.faults:
            warnings.warn(self.faults[0][1], stacklevel=2)

    def _pieces(self, clock: Clock) -> Iterator[_Piece]:
        """All time from the start on, in order. Only a conflict overlaps other pieces."""
        origin, now = clock.origin.timestamp(), 0.0
        holder = 0
        for interval in self.intervals:
            value = self.values[interval.row]
            begin, end = (interval.begin - origin) / 60, (interval.end - origin) / 60
            if isinstance(value, str) or end <= TIME_TOLERANCE or interval.doubtful:
                continue
            if begin > now + TIME_TOLERANCE:
                yield _Piece(now, begin, "")
                now = begin
            elif 0 < now > begin + TIME_TOLERANCE and value != self.values[holder]:
                rows = f"{self.table.place(holder)} and {self.table.place(interval.row)}"
                yield _Piece(max(begin, 0.0), min(end, now), f"{rows} disagree")
            if end > now + TIME_TOLERANCE:
                yield _Piece(now, end, value)
                now, holder = end, interval.row
        yield _Piece(now, math.inf, "")

    def _unbroken_until(self, pieces: Sequence[_Piece], clock: Clock) -> float:
        holes = [piece for piece in pieces if isinstance(piece.value, str)]
        hole = min(holes, key=lambda piece: piece.begin)
        if hole.begin <= TIME_TOLERANCE or hole.value:
            raise self._missing([hole], clock, math.inf)
        if hole.end < math.inf:
            gap = self._describe([hole], clock, math.inf)[0]
            warnings.warn(f"the plan ends early, as {self.table.name} has {gap}", stacklevel=2)
        return min(hole.begin, MAX_HORIZON)

    def _describe(self, holes: Sequence[_Piece], clock: Clock, horizon: float) -> list[str]:
        origin = clock.origin.timestamp()
        # The rows that lie in a gap can say why it is one.
        reasons = [
            ((i.begin - origin) / 60, (i.end - origin) / 60, reason)
            for i in self.intervals
            if isinstance(reason := _DOUBTFUL if i.doubtful else self.values[i.row], str)
        ]
        lines = []
        for hole in holes:
            end = min(hole.end, horizon)
            until = "on" if end == math.inf else f"to {clock.label(end)}"
            line = f"no {self.noun} from {clock.label(hole.begin)} {until}"
            inside = (why for a, b, why in reasons if why and a < end and b > hole.begin)
            reason = hole.value or next(inside, "")
            lines.append(f"{line} ({reason})" if reason else line)
        return lines

    def _missing(self, holes: Sequence[_Piece], clock: Clock, horizon: float) -> InputError:
        origin = clock.origin.timestamp()
        known = [i for i in self.intervals if not isinstance(self.values[i.row], str)]
        extent = f"it has no {self.noun}s at all"
        if known:
            first, last = (clock.label((t - origin) / 60) for t in (known[0].begin, known[-1].end))
            extent = f"its {self.noun}s run from {first} to {last}"
        lines = self._describe(holes[:100], clock, horizon)
        if len(holes) == 1:
            return InputError(f"{self.table.name} has {lines[0]}; {extent}")
        headline = f"{self.table.name} has {len(holes)} gaps in the horizon; {extent}:"
        return InputError(bulleted(headline, lines))
