"""From the times on a table's rows to true intervals, in seconds since 1970."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from datetime import tzinfo
from itertools import groupby, pairwise

import numpy as np
from numpy.typing import NDArray

from tousched._model.fields import Floats
from tousched._read.timeline.times import DAY, HOUR, Stamps, Times


def intervals(
    stamps: Stamps, zone: tzinfo, *, marks_ends: bool
) -> tuple[Floats, Floats, NDArray[np.intp], NDArray[np.bool_]]:
    """In order of time: each interval's beginning, its end, its row, and whether it is in doubt.

    A time that the clocks skip has none. One that exists twice, where the file does not say
    which is meant, has two, both in doubt.
    """
    first, last = stamps.first, stamps.last
    early, late = _end_instants(first, zone) if marks_ends else first.instants(zone)
    repeated = late > early
    _settle_repeated_hours(first.wall, stamps.flags, early, late)
    row = np.concatenate([np.flatnonzero(late >= early), np.flatnonzero(late > early)])
    instant = np.concatenate([early[late >= early], late[late > early]])

    sign = -1 if marks_ends else 1
    times, position = np.unique(sign * instant, return_inverse=True)
    inferred = sign * _reaches(times)[position]
    # "02:00 - 03:00" labels both passes of the repeated hour.
    by_the_wall = np.where(repeated & np.isnan(last.offset), last.wall - first.wall, np.nan)
    end_early, end_late = last.instants(zone)
    readings = [end_early[row], np.maximum(end_early, end_late)[row], instant + by_the_wall[row]]
    stated = _soonest_after(instant, readings)
    other = np.where(np.isnan(stated), inferred, stated)

    begin, end = np.minimum(instant, other), np.maximum(instant, other)
    begin -= ~np.isnan(stated) & (begin % 300 == 1) & (end % 300 == 0)  # 00:00:01 to 00:30:00.
    order = np.lexsort((end, begin))
    return begin[order], end[order], row[order], (late > early)[row][order]


def _end_instants(ends: Times, zone: tzinfo) -> tuple[Floats, Floats]:
    """An interval that ends as the clocks change is named by the new time, or by the old one."""
    early, late = ends.instants(zone)
    old_early, old_late = (t + 1 for t in Times(ends.wall - 1, ends.offset).instants(zone))
    # By the old time, the end of the repeated hour is there twice.
    closing = ends.wall[(old_late > old_early) & (late == early)]
    opening = ends.wall[(old_late == old_early) & (late > early)]
    by_the_old = (late < early) | ((old_late >= old_early) & (len(closing) > len(opening)))
    return np.where(by_the_old, old_early, early), np.where(by_the_old, old_late, late)


def _soonest_after(begin: Floats, readings: Sequence[Floats]) -> Floats:
    end: Floats = np.fmin.reduce(
        [np.where(reading > begin, reading, np.nan) for reading in readings]
    )
    inclusive = (end - begin >= 240) & np.isin(end % 300, (240, 299))  # 00:14, or 00:14:59.
    return np.where(inclusive, end + -end % 300, end)


def _settle_repeated_hours(wall: Floats, flags: Floats, early: Floats, late: Floats) -> None:
    """Where flags or the order of the rows tell which pass is meant, keep that instant alone."""
    is_repeated = late > early
    rows = np.flatnonzero(is_repeated)
    if np.sign(np.diff(wall)).sum() < 0:  # The newest row is on top.
        rows = rows[::-1]
    for day in np.unique(wall[rows] // DAY):
        change = rows[wall[rows] // DAY == day]
        before = np.where(~is_repeated & (wall < wall[change].min()), wall, -np.inf)
        # A flag may mark summer time or the repeat. Either way, the first pass is as the eve.
        if len(set(flags[change])) == 2 and before.max() > wall[change].min() - DAY:
            passes = (flags[change] != flags[before.argmax()]).tolist()
        else:
            passes = _passes(wall[change].tolist())
        if passes:
            early[change] = late[change] = np.where(passes, late[change], early[change])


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


def _reaches(begins: Floats) -> Floats:
    """How far each of these rising times holds. One that is seconds off leaves no gap."""
    on_time = np.round(begins / 60) * 60
    if len(begins) < 3 or np.median(np.diff(begins)) < 240:
        on_time = begins
    slots, slot_of = np.unique(on_time, return_inverse=True)
    reach = (slots + _lengths(slots.tolist()))[slot_of]
    touches = np.append(on_time[1:] <= reach[:-1], False)
    return np.where(touches, np.roll(begins, -1), reach)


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
