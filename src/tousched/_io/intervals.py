"""From the times on a table's rows to true intervals, in seconds since 1970."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import datetime, timedelta, tzinfo
from itertools import groupby, pairwise
from typing import NamedTuple

from tousched._io.timed_table import Stamps

HOUR = 3600.0
_EPOCH, _SECOND = datetime(1970, 1, 1), timedelta(seconds=1)


class Interval(NamedTuple):
    """``doubtful`` marks a local time that exists twice, where the file does not say which."""

    begin: float
    end: float
    row: int
    doubtful: bool = False


def _instants(moment: datetime, zone: tzinfo) -> tuple[float, ...]:
    """The instants that a time may mean: none if the clocks skip it, two if they repeat it."""
    if moment.tzinfo is not None:
        return (moment.timestamp(),)
    before, after = zone.utcoffset(moment), zone.utcoffset(moment.replace(fold=1))
    assert before is not None
    assert after is not None
    first = (moment - _EPOCH - before) / _SECOND
    if before == after:
        return (first,)
    return (first, first + (before - after) / _SECOND) if before > after else ()


def _passes(times: Sequence[float]) -> list[int] | None:
    """For the rows in one repeated hour, whether each is in its first pass or its second."""
    setbacks = [k for k, (a, b) in enumerate(pairwise(times), 1) if b <= a]
    if len(setbacks) == 1:
        return [int(k >= setbacks[0]) for k in range(len(times))]
    counts, seen = Counter(times), Counter[float]()
    if any(count % 2 for count in counts.values()):
        return None
    passes = []
    for instant in times:
        passes.append(2 * seen[instant] // counts[instant])
        seen[instant] += 1
    return passes


def _settled(stamps: Sequence[Stamps], zone: tzinfo) -> list[tuple[float, ...]]:
    """Each row's instants, with the repeated hour told apart by the order of the rows."""
    instants = [_instants(first, zone) for first, _ in stamps]
    rows = [row for row, choices in enumerate(instants) if len(choices) == 2]
    known = [choices[0] for choices in instants if choices]
    if sum((b < a) - (b > a) for a, b in pairwise(known)) > 0:  # The newest row is on top.
        rows.reverse()
    changes: dict[object, list[int]] = {}
    for row in rows:
        changes.setdefault(stamps[row][0].date(), []).append(row)
    for change in changes.values():
        if passes := _passes([instants[row][0] for row in change]):
            for row, which in zip(change, passes, strict=True):
                instants[row] = (instants[row][which],)
    return instants


def _stated_end(begin: float, first: datetime, last: datetime, zone: tzinfo) -> float | None:
    ends = _instants(last, zone) or (last.replace(tzinfo=zone).timestamp(),)
    if first.tzinfo is None and last.tzinfo is None and len(_instants(first, zone)) == 2:
        ends = (*ends, begin + (last - first) / _SECOND)  # "02:00 - 03:00" labels both passes.
    end = min((end for end in ends if end > begin), default=None)
    if end is not None and end - begin >= 240 and end % 300 in (240, 299):
        end += -end % 300  # An end written as 00:14 or 00:14:59.
    return end


def _lengths(begins: Sequence[float]) -> list[float]:
    """How long each of these rising times holds. A left-out row must stay a gap.

    The step may change within a file, as from hours to quarter-hours, so a distance to the next
    row counts as a step where it is the shortest, or where it recurs.
    """
    gaps = [b - a for a, b in pairwise(begins)]
    if not gaps:
        return [0.0] * len(begins)
    finest = min(gaps)
    if finest != Counter(gaps).most_common(1)[0][0]:
        finest = max(finest, 300.0)  # Real-time markets put odd rows between five-minute ones.
    lengths: list[float] = []
    step = finest
    for gap, run in groupby(gaps):
        count, at = len(list(run)), len(lengths)
        recurs = count > 1 or at in (0, len(gaps) - 1)
        hourly = gap == HOUR and recurs and begins[at] % 1800 == 0
        daily = finest >= 23 * HOUR and gap <= 25 * HOUR
        if gap == finest or hourly or daily or (gap < HOUR and count >= 4):
            step = gap
        lengths += [min(gap, step)] * count
    return [*lengths, step]


def intervals(stamps: Sequence[Stamps], zone: tzinfo, *, marks_ends: bool) -> list[Interval]:
    """The rows' intervals in order of time. A row for a time that the clocks skip has none."""
    instants = _settled(stamps, zone)
    if marks_ends:  # An interval may end at 02:00 although the clocks then jump to 03:00.
        for row in [row for row, choices in enumerate(instants) if not choices]:
            instants[row] = tuple(t + 1 for t in _instants(stamps[row][0] - _SECOND, zone))
    sign = -1 if marks_ends else 1
    times = sorted({sign * instant for choices in instants for instant in choices})
    length_at = dict(zip(times, _lengths(times), strict=True))
    found = []
    for row, ((first, last), choices) in enumerate(zip(stamps, instants, strict=True)):
        for instant in choices:
            other = last and _stated_end(instant, first, last, zone)
            other = other or instant + sign * length_at[sign * instant]
            found.append(Interval(min(instant, other), max(instant, other), row, len(choices) > 1))
    return sorted(found)
