"""What a plan hands on to the next one, beyond its own runs, trips and rests.

Tomorrow's instance no longer lists the finished orders, yet they have left a family on each
machine, parts that must cool, and a peak on the bill.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from datetime import datetime
from typing import NamedTuple

from tousched._model.clock import Clock
from tousched._model.lookup import EMPTY


class JobFacts(NamedTuple):
    """What can outlast a job's row. ``power_kw`` is what it draws on the machine that runs it."""

    family: str | None = None
    power_kw: float = 0.0
    pausable: bool = False
    wait: float = 0.0
    followers: tuple[str, ...] = ()
    trip_minutes: float = 0.0  # Of its truck, if that is of a counted kind.
    max_wait: float | None = None


class EarlierRun(NamedTuple):
    """Work that is over, and is not among the plan's operations. Its machine may be unknown."""

    job: str
    start: float
    end: float
    machine: str | None = None


class PeakLoad(NamedTuple):
    """A meter interval, by its middle. Its load holds only if these ``jobs`` ran in it."""

    time: float
    kw: float
    jobs: tuple[str, ...] = ()


class PeakRecord(NamedTuple):
    """Each load that was higher than all before it in a demand charge's windows."""

    loads: tuple[PeakLoad, ...]
    windows: tuple[tuple[float, float], ...] | None = None


class Breakdown(NamedTuple):
    machine: str
    start: float
    end: float


@dataclass(frozen=True, kw_only=True)
class Carryover:
    """Times are minutes from ``start``.

    A plan is ``rolled`` if its start and horizon are no longer those of its instance file.
    ``breakdowns`` are not in that file either. ``lagging`` names the jobs that are under way
    though their status is still open.
    """

    start: datetime | None = None
    horizon: float = 0.0
    now: float | None = None
    rolled: bool = False
    breakdowns: tuple[Breakdown, ...] = ()
    lagging: tuple[str, ...] = ()
    facts: Mapping[str, JobFacts] = EMPTY
    runs: tuple[EarlierRun, ...] = ()
    peaks: tuple[PeakRecord, ...] = ()

    def on_clock(self, clock: Clock | None) -> Carryover:
        if clock is None or self.start is None:
            return self
        if not (shift := clock.to_minutes(self.start, "the old plan's start")):
            return self
        peaks = (
            PeakRecord(
                tuple(load._replace(time=load.time + shift) for load in loads),
                windows and tuple((begin + shift, end + shift) for begin, end in windows),
            )
            for loads, windows in self.peaks
        )
        return replace(
            self,
            start=clock.to_datetime(0),
            horizon=self.horizon + shift,
            now=None if self.now is None else self.now + shift,
            breakdowns=tuple(Breakdown(m, a + shift, b + shift) for m, a, b in self.breakdowns),
            runs=tuple(EarlierRun(job, a + shift, b + shift, m) for job, a, b, m in self.runs),
            peaks=tuple(peaks),
        )


NO_CARRYOVER = Carryover()
