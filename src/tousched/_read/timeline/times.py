"""Times as arrays of seconds since 1970."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta, tzinfo

import numpy as np
from numpy.typing import NDArray

from tousched._model.fields import Floats

HOUR, DAY = 3600.0, 86_400.0
EPOCH = datetime(1970, 1, 1)
Rows = NDArray[np.bool_] | NDArray[np.intp]


@dataclass(frozen=True)
class Times:
    """What the wall clock shows, and the UTC offset beside it. Either is NaN where not given."""

    wall: Floats
    offset: Floats

    def __getitem__(self, rows: Rows) -> Times:
        return Times(self.wall[rows], self.offset[rows])

    def instants(self, zone: tzinfo) -> tuple[Floats, Floats]:
        """By the offsets before and after any clock change at that time.

        The second is later where the clocks repeat the time, and earlier where they skip it.
        """

        def offset_at(wall: float, fold: int = 0) -> float:
            offset = zone.utcoffset((EPOCH + timedelta(seconds=wall)).replace(fold=fold))
            return offset.total_seconds() if offset else 0.0

        before, after = self.offset.copy(), self.offset.copy()
        local = np.flatnonzero(np.isnan(self.offset) & ~np.isnan(self.wall))
        days, day_of = np.unique(self.wall[local] // DAY * DAY, return_inverse=True)
        eve = np.array([offset_at(day - DAY) for day in days])
        morrow = np.array([offset_at(day + 2 * DAY) for day in days])
        before[local] = after[local] = eve[day_of]
        for row in local[(eve != morrow)[day_of]]:
            before[row], after[row] = offset_at(self.wall[row]), offset_at(self.wall[row], 1)
        return self.wall - before, self.wall - after


@dataclass(frozen=True)
class Stamps:
    """Each row's first time, and its second if it has one."""

    first: Times
    last: Times
    # Differs between the two passes of the hour that a clock change repeats, if the file tells.
    flags: Floats

    def __getitem__(self, rows: Rows) -> Stamps:
        return Stamps(self.first[rows], self.last[rows], self.flags[rows])

    @property
    def has_ends(self) -> bool:
        return not np.isnan(self.last.wall).all()
