"""An old plan's trips: those that have left, and those still to go."""

from __future__ import annotations

import math
from collections.abc import Container
from dataclasses import replace

from tousched._model.carryover import NO_CARRYOVER
from tousched._model.fields import unchecked
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Plan, Shipment, Stop
from tousched._rules.account import Account
from tousched._rules.history import History
from tousched._rules.wording import moment
from tousched._solve.replan.remarks import Remarks


def split_trips(
    instance: Instance, old: Plan, made: Plan, remarks: Remarks
) -> tuple[list[Shipment], list[Shipment]]:
    """Both without their figures, and without the jobs and customers that the instance lacks."""
    gone: list[Shipment] = []
    waiting: list[Shipment] = []
    if not old.shipments:
        return gone, waiting
    history, ends = History(instance, made), {run.job: run.end for run in made.operations}
    customers, kinds = {c.id for c in instance.customers}, {kind.id for kind in instance._fleet}
    stock = {job.id for job in instance.jobs if job.in_stock}
    stock |= {name for name, status in history.begun.items() if status == "done"}
    unshipped = {job.id for job in instance.jobs} - instance._steps()
    listed = {job.id for job in instance.jobs}
    unbegun = {run.job for run in old.operations if not history.is_past(run.start)}
    counted = {kind.id for kind in instance._fleet if kind.count is not None}
    for stated in sorted(old.shipments, key=lambda trip: trip.departure):
        left, back = history.is_past(stated.departure), _back(stated, old)
        if history.exists and not left:
            if lost := [job for job in stated.jobs if job not in listed and job not in unbegun]:
                remarks.add(
                    "made, but no longer among the orders, though its truck has not left by the "
                    "old plan. The orders are believed: it is not delivered; if it must be, keep "
                    "its row with status 'done'",
                    *lost,
                )
        elif stated.truck in counted and back > history.now:
            for name in (call.customer for call in stated._calls if call.customer not in customers):
                remarks.add(
                    f"a truck is on its way to customer {name!r}, who is no longer in the "
                    f"instance, so it may not be back before {moment(instance, back)}"
                )
        if (trip := _cut(stated, unshipped, customers, kinds, keep_calls=left)) is None:
            continue
        by = trip.departure + TIME_TOLERANCE
        if left and all(ends[job] <= by if job in ends else job in stock for job in trip.jobs):
            gone.append(replace(trip, end=back) if stated.truck in counted else trip)
        elif trip := _cut(trip, unshipped, customers, kinds, keep_calls=False) if left else trip:
            waiting.append(trip)
            if left:
                remarks.add(
                    "shipped in the old plan, but taken to be still here, as not all of the "
                    "truck's load was made",
                    *trip.jobs,
                )
        unshipped.difference_update(trip.jobs if trip else ())
    return _of_concern(instance, gone, made.now), waiting


def _back(trip: Shipment, old: Plan) -> float:
    """When it was to end, as far as the old plan tells."""
    facts = (old._carryover or NO_CARRYOVER).facts
    lengths = [facts[job].trip_minutes for job in trip.jobs if job in facts]
    return max([trip.departure + max(lengths, default=0.0), trip.end or -math.inf])


def _cut(
    trip: Shipment,
    jobs: Container[str],
    customers: Container[str],
    kinds: Container[str | None],
    *,
    keep_calls: bool,
) -> Shipment | None:
    """A truck that has left makes its calls, also where their jobs are no longer listed."""
    stops = [
        unchecked(Stop, customer=call.customer, jobs=load)
        for call in trip.stops or (trip,)
        if call.customer in customers
        and ((load := tuple([name for name in call.jobs if name in jobs])) or keep_calls)
    ]
    if not stops:
        return None
    on_board = {name for stop in stops for name in stop.jobs}
    return unchecked(
        Shipment,
        customer=stops[0].customer,
        jobs=tuple([name for name in trip.jobs if name in on_board]),
        departure=trip.departure,
        truck=trip.truck if trip.truck in kinds else None,
        stops=tuple(stops) if trip.stops else (),
        vehicle=trip.vehicle,
    )


def _of_concern(instance: Instance, gone: list[Shipment], now: float | None) -> list[Shipment]:
    """A trip with none of the instance's jobs matters only while it keeps a counted truck away."""
    if now is None or all(trip.jobs for trip in gone):
        return gone
    trips = Account(instance, Plan((), gone, now=now)).trips
    return [
        trip.shipment
        for trip in trips
        if trip and (trip.shipment.jobs or (trip.truck.count is not None and trip.end > now))
    ]
