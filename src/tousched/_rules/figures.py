"""A plan with its dates and its trucks' figures filled in."""

from __future__ import annotations

from datetime import datetime
from typing import TypeVar

from tousched._model.clock import Clock
from tousched._model.consistency import routing_features
from tousched._model.errors import InputError
from tousched._model.fields import unchecked
from tousched._model.plan import Operation, Plan, Rest, Shipment, Stop
from tousched._rules.account import Account
from tousched._rules.trips import Trip

_Spanning = TypeVar("_Spanning", Operation, Rest)


def worked_out(account: Account) -> Plan:
    plan, clock = account.plan, account.instance._clock
    routed = any(routing_features(account.instance))
    shipments = [
        _shipment(trip, clock, routed) if trip else bare(shipment)
        for shipment, trip in zip(plan.shipments, account.trips, strict=True)
    ]
    return unchecked(
        Plan,
        operations=tuple(_dated(run, clock) for run in plan.operations)
        if clock
        else plan.operations,
        shipments=tuple(shipments),
        deferred=plan.deferred,
        rests=tuple(_dated(rest, clock) for rest in plan.rests) if clock else plan.rests,
        now=plan.now,
        _carryover=plan._carryover,
    )


def bare(shipment: Shipment) -> Shipment:
    """What was decided of a trip, without the figures that follow from it."""
    return unchecked(
        Shipment,
        customer=shipment.customer,
        jobs=shipment.jobs,
        departure=shipment.departure,
        truck=shipment.truck,
        stops=tuple(unchecked(Stop, customer=s.customer, jobs=s.jobs) for s in shipment.stops),
        vehicle=shipment.vehicle,
    )


def _date(clock: Clock | None, minutes: float) -> datetime | None:
    try:
        return clock.to_datetime(minutes) if clock else None
    except InputError:
        return None


def _dated(span: _Spanning, clock: Clock) -> _Spanning:
    dates = {"start_time": _date(clock, span.start), "end_time": _date(clock, span.end)}
    return unchecked(type(span), **(vars(span) | dates))


def _shipment(trip: Trip, clock: Clock | None, routed: bool) -> Shipment:
    stated, arrival = trip.shipment, trip.legs[0].arrival
    figures: dict[str, object] = {}
    if kind := (stated.truck or trip.truck.id) if routed else trip.truck.id:
        figures["truck"] = kind
    if routed or len(stated.stops) > 1:
        stops = tuple(
            unchecked(
                Stop,
                customer=leg.customer.id,
                jobs=leg.jobs,
                arrival=leg.arrival,
                load_kg=leg.unloaded_kg,
                distance_km=leg.km,
                arrival_time=_date(clock, leg.arrival),
            )
            for leg in trip.legs
            if leg.customer
        )
        figures.update(stops=stops, vehicle=trip.vehicle, distance_km=trip.km)
        figures.update(end=trip.end, end_time=_date(clock, trip.end))
    return unchecked(
        Shipment,
        customer=stated.customer,
        jobs=stated.jobs,
        departure=stated.departure,
        arrival=arrival,
        load_kg=trip.load_kg,
        fuel_litres=trip.litres,
        departure_time=_date(clock, stated.departure),
        arrival_time=_date(clock, arrival),
        **figures,
    )
