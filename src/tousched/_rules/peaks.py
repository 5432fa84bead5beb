"""The peak that a demand charge has reached before ``now``, by the plans that came before."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tousched._model.carryover import Carryover, PeakLoad, PeakRecord
from tousched._model.fields import Floats, Intervals, minute_intervals
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.site import DemandCharge


class PeakSoFar(NamedTuple):
    """A plan pays for its peak above ``paid_kw``, and that peak is at least ``reached_kw``."""

    paid_kw: float
    reached_kw: float


def within(windows: Intervals | None, times: Floats) -> NDArray[np.bool_]:
    """Which of these rising times lie in a window."""
    if windows is None:
        return np.ones(len(times), dtype=bool)
    first, last = np.searchsorted(times, np.array(minute_intervals(windows)).reshape(-1, 2).T)
    depth = np.bincount(first, minlength=len(times) + 1)
    depth -= np.bincount(last, minlength=len(times) + 1)
    return np.cumsum(depth)[:-1] > 0


def peak_so_far(
    instance: Instance, charge: DemandCharge, carryover: Carryover, now: float
) -> PeakSoFar:
    """A peak from before the plan's start is paid for, like ``already_kw``."""
    loads = list(loads_so_far(instance, charge, carryover, now))
    paid = max([charge.already_kw, *(load.kw for load in loads if load.time < 0)])
    return PeakSoFar(paid, max([paid, *(load.kw for load in loads)]))


def loads_so_far(
    instance: Instance, charge: DemandCharge, carryover: Carryover, now: float
) -> Iterator[PeakLoad]:
    """The recorded loads that count in this charge."""
    half = instance._meter[1] / 2
    for record in carryover.peaks:
        goes_on = is_same_charge(instance, charge, record, carryover.horizon)
        for load in record.loads:
            if load.time + half > now + TIME_TOLERANCE:
                continue
            if charge.windows is None:
                covered = load.time > -half
            else:
                covered = any(a <= load.time < b for a, b in minute_intervals(charge.windows))
            if covered or (load.time < 0 and goes_on and is_this_month(instance, load)):
                yield load


def is_same_charge(
    instance: Instance, charge: DemandCharge, record: PeakRecord, old_horizon: float
) -> bool:
    """A charge has no name, so it is known by its windows in the time that two plans share."""
    origin, length = instance._meter
    middles = np.arange(origin + length / 2, min(instance._end, old_horizon), length)
    middles = middles[middles >= 0]
    counted = within(charge.windows, middles)
    return bool(counted.any() and (counted == within(record.windows, middles)).all())


def is_this_month(instance: Instance, load: PeakLoad) -> bool:
    """An instance does not tell when its bill began, and most begin with the month."""
    if (clock := instance._clock) is None:
        return True
    then, start = clock.to_datetime(load.time), clock.to_datetime(0)
    return (then.year, then.month) == (start.year, start.month)
