"""The chart as data: lanes on one time axis, which chart.js draws.

A lane holds either ``curves`` or ``rows`` of bars, and nothing in the script knows what they stand
for. A further lane is one more function in `_LANES`; a new look needs an entry in looks.js.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from datetime import timedelta
from itertools import pairwise
from statistics import fmean
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from tousched._model.clock import Clock
from tousched._model.fields import minute_intervals, minute_list
from tousched._model.machines import Machine
from tousched._model.result import Result
from tousched._rules.trips import Trip
from tousched._rules.work import Work
from tousched._tables.cells import printable
from tousched._write.estimates import estimated_from
from tousched._write.features import has_site_load
from tousched._write.layout import label_of, truck_lanes, whole_span
from tousched._write.report.analysis import use_of
from tousched._write.report.entries import Entries
from tousched._write.wording import currency_of, machines_in_order

Lane: TypeAlias = dict[str, Any]
# The chart opens on about so many jobs' length, at which most labels can be read.
_JOBS_ACROSS, _FEW_JOBS = 16, 40


class Bar(NamedTuple):
    """``entry`` is what a click on it chooses. ``shade``, from 0 to 1, is a job's power."""

    look: str
    start: float
    end: float
    label: str = ""
    entry: int | None = None
    shade: float = 0.0


def chart_data(result: Result, entries: Entries) -> dict[str, Any]:
    first, last = span = whole_span(result)
    clock, now, runs = result.instance._clock, result.plan.now, result.plan.operations
    width = last - first
    if len(runs) > _FEW_JOBS:
        width = min(width, _JOBS_ACROSS * fmean(run.end - run.start for run in runs))
    begin = min((run.start for run in runs), default=first) if now is None else now
    opens = max(begin - width / 12, min(first, begin))
    if now is not None and now < last:
        width = min(width, last - opens)
    return {
        "span": [min(first, begin), max(last, begin)],
        "opening": span if width == last - first and now is None else [opens, opens + width],
        "now": now,
        "clock": clock and _clock(clock, min(first, begin), max(last, begin)),
        "lanes": [lane for lanes in _LANES for lane in lanes(entries)],
    }


def _clock(clock: Clock, first: float, last: float) -> dict[str, Any]:
    """The plant's wall clock, which the reader's browser may not share."""

    def offset(minute: float) -> float:
        return (clock.to_datetime(minute).utcoffset() or timedelta()) / timedelta(minutes=1)

    offsets = [[first, offset(first)]]
    for low, high in pairwise(range(int(first), int(last) + 2881, 1440)):
        if offset(high) != offsets[-1][1]:
            change = next(m for m in range(low, high + 1) if offset(m) == offset(high))
            offsets.append([change, offset(high)])
    return {"origin": clock.origin.timestamp() / 60, "offsets": offsets}


def _curve(look: str, edges: ArrayLike, values: ArrayLike, digits: int) -> dict[str, Any]:
    return {
        "look": look,
        "edges": np.round(np.asarray(edges, dtype=float), 2).tolist(),
        "values": np.round(np.asarray(values, dtype=float), digits).tolist(),
    }


def _row(name: str, bars: Iterable[Bar], note: str = "") -> dict[str, Any]:
    shown = (bar for bar in bars if bar.end > bar.start)
    rounded = [(b.look, round(b.start, 2), round(b.end, 2), *b[3:]) for b in shown]
    return {"name": printable(name), "note": note, "bars": rounded}


def _price(entries: Entries) -> Iterator[Lane]:
    instance, tariff = entries.instance, entries.instance.tariff
    edges, unit = [0.0, *minute_list(tariff.ends)], f"{currency_of(instance)} per kWh".strip()
    curves = [_curve("price", edges, tariff.prices, 5)]
    if (begin := estimated_from(instance)) is not None:
        curves = [
            _curve("price", np.minimum(edges, begin), tariff.prices, 5),
            _curve("estimate", np.maximum(edges, begin), tariff.prices, 5),
        ]
    yield {"name": "Price", "unit": unit, "curves": curves}


def _load(entries: Entries) -> Iterator[Lane]:
    meter = entries.account.meter
    if not has_site_load(entries.instance) and len(entries.instance.machines) == 1:
        return
    edges = np.clip(meter.edges, 0, entries.instance._end)
    curves = [_curve("solar", edges, meter.solar_kw, 1)] if meter.solar_kw.any() else []
    curves.append(_curve("load", edges, meter.net_kw, 1))
    if meter.limit_kw is not None:
        curves.append(_curve("limit", edges, meter.limit_kw, 1))
    yield {"name": "Load", "unit": "kW", "curves": curves}


def _machines(entries: Entries) -> Iterator[Lane]:
    account = entries.account
    most_kw = max((w.power_kw for w in account.all_work), default=0.0) or 1.0
    rows = []
    for machine in machines_in_order(account.instance):
        bars = list(_between_jobs(entries, machine))
        for work in account.work[machine.id]:
            bars += _work(entries, work, round(work.power_kw / most_kw, 2))
        bars += _old_places(entries, machine)
        rows.append(_row(machine.id, bars, use_of(account, machine).share))
    if account.all_work or not entries.trips:
        yield {"name": "Machines", "unit": "utilisation", "rows": rows}


def _between_jobs(entries: Entries, machine: Machine) -> Iterator[Bar]:
    account = entries.account
    yield from (Bar("closed", *span) for span in minute_intervals(machine.downtime))
    yield from (Bar("unstaffed", *span) for span in minute_intervals(machine.unstaffed))
    for rest, _, _, waking in account.sleeps[machine.id]:
        yield Bar("rest", rest.start, waking, printable(rest.state))
        yield Bar("warm-up", waking, rest.end)
    for name, start, end in account.history.carryover.breakdowns:
        if name == machine.id:
            yield Bar("breakdown", start, end, "Breakdown")


def _work(entries: Entries, work: Work, shade: float) -> Iterator[Bar]:
    name, entry = work.job.id, entries.of_job[work.job.id]
    marks = ["pinned"] * work.run.pinned + ["late"] * (name in entries.of_late_orders)
    if (change := entries.rows[name].get("change")) in ("moved", "added"):
        marks.append(change)
    for span in work.setup if work.leads else ():
        yield Bar("set-up", *span, printable(f"to {work.job.family}"), entry)
    for (_, stops), (resumes, _) in pairwise(work.working):
        yield Bar("pause", stops, resumes, "", entry)
    for span in work.working:
        if work.leads:
            yield Bar("job", *span, printable(label_of(work)), entry, shade)
        else:
            yield Bar("in-batch", *span, "", entry)
        yield from (Bar(mark, *span, "", entry) for mark in marks)


def _old_places(entries: Entries, machine: Machine) -> Iterator[Bar]:
    for run in entries.old_runs.get(machine.id, ()):
        yield Bar("before", run.start, run.end, "", entries.of_job[run.job])


def _trucks(entries: Entries) -> Iterator[Lane]:
    dock = [Bar("closed", *span) for span in minute_intervals(entries.instance.dock_closed)]
    rows = [_row("Dock", dock)] if dock else []
    for name, trips in truck_lanes(entries.account):
        rows.append(_row(name, (bar for each in trips for bar in _trip(entries, *each))))
    if entries.trips:
        yield {"name": "Trucks", "unit": "", "rows": rows}


def _trip(entries: Entries, number: int, trip: Trip) -> Iterator[Bar]:
    entry, departure = entries.of_truck.get(number), trip.shipment.departure
    yield Bar("loading", trip.loading, departure, "", entry)
    for leg in trip.legs:
        customer = printable(leg.customer.id) if leg.customer else ""
        label = f"{number}: {customer}" if leg.departure == departure else customer
        yield Bar("driving", leg.departure, leg.arrival, label, entry)
        yield Bar("waiting", leg.arrival, leg.unloading, customer, entry)
        yield Bar("unloading", leg.unloading, leg.end, customer, entry)
        if any(job in entries.late for job in leg.jobs):
            yield Bar("late", leg.departure, leg.end, "", entry)


_LANES: tuple[Callable[[Entries], Iterator[Lane]], ...] = (_price, _load, _machines, _trucks)
