"""The old plan's peaks, as far as they have come about."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import chain

from tousched._model.carryover import EarlierRun, PeakLoad, PeakRecord
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Operation, Plan
from tousched._rules.peaks import is_same_charge, is_this_month, peak_so_far
from tousched._rules.wording import figure, moment
from tousched._solve.replan.runs import PastRuns

_SAY_SO = "give it as already_kw (--already-kw)"


def past_peaks(past: PastRuns, old: Plan, earlier: Sequence[EarlierRun]) -> Iterator[PeakRecord]:
    """A load is forgotten if a job in it did not run: to count on a peak that never was is dear."""
    half = past.instance._meter[1] / 2
    runs: dict[str, list[Operation | EarlierRun]] = defaultdict(list)
    for run in chain[Operation | EarlierRun](past.runs.values(), earlier):
        runs[run.job].append(run)

    def came_about(load: PeakLoad) -> bool:
        begin, end = load.time - half, load.time + half
        return end <= past.now + TIME_TOLERANCE and all(
            any(run.start < end and run.end > begin for run in runs[job]) for job in load.jobs
        )

    for loads, windows in old._carryover.peaks if old._carryover else ():
        if settled := tuple(PeakLoad(load.time, load.kw) for load in filter(came_about, loads)):
            yield PeakRecord(settled, windows)


def note_lost_peaks(past: PastRuns, history: Plan, old: Plan) -> None:
    instance, carryover = past.instance, history._carryover
    if not (instance.site and instance.site.demand_charges and carryover):
        return
    if old._carryover is None:
        runs = (run for run in old.operations if past.began(run))
        if any(run.job not in past.jobs or run.start < 0 for run in runs):
            past.remarks.add(
                "the old plan does not say what peak its finished work set; if the bill's peak "
                f"has risen, {_SAY_SO}"
            )
    for charge in instance.site.demand_charges:
        reached = peak_so_far(instance, charge, carryover, past.now).reached_kw
        for record in carryover.peaks:
            load = record.loads[-1]
            if (
                load.kw > reached
                and not is_this_month(instance, load)
                and is_same_charge(instance, charge, record, carryover.horizon)
            ):
                past.remarks.add(
                    f"the peak of {figure(load.kw)} kW at {moment(instance, load.time)} was in an "
                    f"earlier month, and is no longer counted; if it is on the same bill, {_SAY_SO}"
                )
