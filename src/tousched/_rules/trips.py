"""Each trip, driven leg by leg: its times, fuel and cost, and the vehicle that makes it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from heapq import heappop, heappush

from tousched._model.fields import minutes
from tousched._model.fleet import Customer, Truck
from tousched._model.instance import Instance
from tousched._model.limits import ARRIVAL_TOLERANCE
from tousched._model.plan import Plan, Shipment, Stop
from tousched._rules.closures import Closures
from tousched._rules.costs import drive
from tousched._rules.history import History


@dataclass(slots=True)
class Leg:
    """The drive to a customer, and the call there. The way home has no customer and no jobs."""

    customer: Customer | None
    jobs: Sequence[str]
    km: float
    litres: float
    unloaded_kg: float
    departure: float
    arrival: float
    unloading: float
    end: float


@dataclass(slots=True)
class Trip:
    """A shipment as it is driven. ``vehicle`` is set where the kind is counted."""

    shipment: Shipment
    truck: Truck
    legs: Sequence[Leg]
    load_kg: float
    litres: float
    km: float
    past: bool
    vehicle: int | None = None

    @property
    def loading(self) -> float:
        """When loading begins."""
        return self.shipment.departure - minutes(self.truck.loading_minutes)

    @property
    def end(self) -> float:
        """One that has left may have met roads or closures that the instance no longer has."""
        stated = self.shipment.end if self.past and self.truck.count is not None else None
        return self.legs[-1].end if stated is None else max(stated, self.legs[-1].end)

    def unloading_of(self, job: str) -> float:
        return next(leg.unloading for leg in self.legs if job in leg.jobs)

    @property
    def running_cost(self) -> float:
        """By the kilometre and the hour: all but fuel and ``trip_cost``."""
        hours = (self.end - self.shipment.departure) / 60
        return self.truck.cost_per_km * self.km + self.truck.cost_per_hour * hours


def trips_of(instance: Instance, plan: Plan, history: History) -> list[Trip | None]:
    """One for each shipment; None where it calls at a customer that the instance lacks."""
    if not plan.shipments:
        return []
    roads = Roads(instance)
    trips = [roads.trip(each, history.is_past(each.departure)) for each in plan.shipments]
    counted = defaultdict(list)
    for trip in trips:
        if trip and trip.truck.count is not None:
            counted[trip.truck.id].append(trip)
    for of_a_kind in counted.values():
        _number_vehicles(sorted(of_a_kind, key=lambda trip: (trip.loading, trip.end)))
    return trips


class Roads:
    """Drives any shipment of one instance."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.weights = {job.id: job.weight_kg for job in instance.jobs}
        self.not_before = {j.id: minutes(j.deliver_from) for j in instance.jobs if j.deliver_from}
        self.places = {customer.id: k for k, customer in enumerate(instance.customers)}
        self.closed = {c.id: Closures(c.closed) for c in instance.customers if c.closed}
        self.kinds = {truck.id: truck for truck in instance._fleet}

    def trip(self, shipment: Shipment, past: bool) -> Trip | None:
        calls: Sequence[Stop | Shipment] = shipment.stops or (shipment,)
        loads = []
        for call in calls:
            if call.customer not in self.places:
                return None
            loads.append(math.fsum([self.weights.get(name, 0.0) for name in call.jobs]))
        truck = self.kinds.get(shipment.truck) or self.instance._fleet[0]
        load = on_board = math.fsum(loads)
        legs, now, here, litres, distance = [], shipment.departure, None, 0.0, 0.0
        for call, unloaded in zip(calls, loads, strict=True):
            there = self.places[call.customer]
            customer, km = self.instance.customers[there], self.km(here, there)
            arrival, burnt = drive(customer.traffic, km, now, truck.fuel, _priced(on_board, truck))
            begins = arrival
            if self.not_before:
                begins = max([begins, *(self.not_before.get(name, begins) for name in call.jobs)])
            if customer.closed:
                begins = self.closed[customer.id].next_open(begins)
            end = begins + minutes(customer.service_minutes)
            legs.append(Leg(customer, call.jobs, km, burnt, unloaded, now, arrival, begins, end))
            now, here, on_board = end, there, max(0.0, on_board - unloaded)
            litres, distance = litres + burnt, distance + km
        if truck._comes_back:
            km = customer._way_home_km
            back, burnt = drive(customer.traffic, km, now, truck.fuel, 0.0)
            legs.append(Leg(None, (), km, burnt, 0.0, now, back, back, back))
            litres, distance = litres + burnt, distance + km
        return Trip(shipment, truck, legs, load, litres, distance, past)

    def km(self, here: int | None, there: int) -> float:
        customers, table = self.instance.customers, self.instance.distances_km
        if here is None:
            return customers[there].distance_km
        # With no table, the only road known leads by the plant.
        by_the_plant = customers[here]._way_home_km + customers[there].distance_km
        return table[here][there] if table else by_the_plant


def _priced(load_kg: float, truck: Truck) -> float:
    """A gross overload can lie past the end of the fuel formula; it is then priced as full."""
    defined = truck.fuel.load_per_kg * load_kg < truck.fuel.load_base * (1 - 1e-7)
    return load_kg if defined else truck.capacity_kg


def _number_vehicles(trips: Sequence[Trip]) -> None:
    """Keep the stated numbers if they can hold; else those of the past; else none."""
    stated = [trip.shipment.vehicle for trip in trips]
    of_the_past = [trip.shipment.vehicle if trip.past else None for trip in trips]
    for wanted in (stated, of_the_past):
        within_count = all(number <= (trips[0].truck.count or 0) for number in wanted if number)
        if within_count and _assign(trips, wanted):
            return
    _assign(trips, [None] * len(trips))


def _assign(trips: Sequence[Trip], wanted: Sequence[int | None]) -> bool:
    """Give each trip the vehicle wanted, or the lowest that is free. False if one is still out."""
    out: list[tuple[float, int]] = []
    free, busy = list(range(1, len(trips) + 1)), set[int]()
    for trip, number in zip(trips, wanted, strict=True):
        while out and out[0][0] <= trip.loading + ARRIVAL_TOLERANCE:
            back = heappop(out)[1]
            busy.remove(back)
            heappush(free, back)
        if number in busy:
            return False
        while number is None or number in busy:
            number = heappop(free)
        trip.vehicle = number
        busy.add(number)
        heappush(out, (trip.end, number))
    return True
