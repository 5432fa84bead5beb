"""Routes by PyVRP, for goods whose ready times are known.

Each order is a client with a release time and a window. A counted truck reloads at the plant. A
leg has one duration and one cost, at the road's mean speed and half a load. Each vehicle's trips
then get their cheapest departures in the real traffic, for free.
"""

import math
import time
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import groupby, pairwise

import numpy as np
import pyvrp
from pyvrp.stop import MaxRuntime

import tousched as ts
from benchmarks.peers.models import Answer, CannotTakeError
from tousched._model.limits import TIME_TOLERANCE
from tousched._rules.costs import drive
from tousched._rules.trips import Roads, Trip

# PyVRP takes whole numbers: so many to a minute, a kilogram or a unit of money.
SCALE = 1000
# A soft due date is put off until lateness costs this share of a trip to that customer alone.
LATENESS_SHARE = 0.2
DELAYS = range(0, 1440, 10)  # Tried for each departure, in minutes after the earliest.


def mean_speed(traffic: ts.Traffic) -> float:
    periods = zip(pairwise([0, *traffic.ends]), traffic.speeds_kmh, strict=True)
    return sum((end - begin) * speed for (begin, end), speed in periods) / traffic.ends[-1]


def rounded_up(value: float | np.ndarray) -> np.ndarray:
    return np.ceil(SCALE * value - 1e-6).astype(np.int64)


def legs(instance: ts.Instance, truck: ts.Truck) -> tuple[np.ndarray, np.ndarray]:
    """The money and minutes between places, the plant first. Minutes count the call just made."""
    customers = instance.customers
    km = np.zeros((len(customers) + 1,) * 2)
    km[0, 1:] = [customer.distance_km for customer in customers]
    km[1:, 0] = [customer._way_home_km * truck._comes_back for customer in customers]
    km[1:, 1:] = instance.distances_km

    def per_km(load_kg: float) -> np.ndarray:
        steady = (ts.Traffic([1], [mean_speed(customer.traffic)]) for customer in customers)
        return np.array([(0, 0), *(drive(road, 1, 0, truck.fuel, load_kg) for road in steady)]).T

    minutes, litres = (km * rate for rate in per_km(truck.capacity_kg / 2))
    minutes[:, 0], litres[:, 0] = km[:, 0] * per_km(0)
    minutes[1:] += [[customer.service_minutes] for customer in customers]
    money = truck.fuel_price * litres + truck.cost_per_km * km + truck.cost_per_hour * minutes / 60
    minutes[0] += truck.loading_minutes
    if truck.count is not None:
        money[0] += truck.trip_cost
    for matrix in (money, minutes):
        np.fill_diagonal(matrix, 0)
    return money, minutes


def vehicle_type(truck: ts.Truck, profile: int, orders: int) -> pyvrp.VehicleType:
    counted = truck.count is not None
    return pyvrp.VehicleType(
        truck.count if counted else orders,
        [math.floor(SCALE * truck.capacity_kg)],
        fixed_cost=0 if counted else round(SCALE * truck.trip_cost),
        profile=profile,
        reload_depots=[0] * counted,
        **({} if truck.back_by is None else {"tw_late": math.floor(SCALE * truck.back_by)}),
    )


def opening(customer: ts.Customer) -> float:
    if len(customer.closed) > 1 or any(begin > 0 for begin, _ in customer.closed):
        raise CannotTakeError("its model has one window for a customer")
    return customer.closed[0][1] if customer.closed else 0


def problem(instance: ts.Instance, ready: Mapping[str, float]) -> pyvrp.ProblemData:
    fleet, places = instance._fleet, Roads(instance).places
    money, minutes = zip(*(legs(instance, truck) for truck in fleet), strict=True)
    clients = []
    for job in (job for job in instance.jobs if job.id in ready):
        place = places[instance._customer_of(job)] + 1
        opens, due = opening(instance.customers[place - 1]), job.due
        if job.late_cost_per_hour == 0:
            due = None
        elif due is not None and job.late_cost_per_hour:
            soonest = max(opens, ready[job.id] + max(each[0, place] for each in minutes) + 1)
            alone = min(each[0, place] + each[place, 0] for each in money)
            due = max(due, soonest) + 60 * LATENESS_SHARE * alone / job.late_cost_per_hour
        clients.append(
            pyvrp.Client(
                place,
                [int(rounded_up(job.weight_kg))],
                tw_early=int(rounded_up(opens)),
                release_time=int(rounded_up(ready[job.id])),
                name=job.id,
                **({} if due is None else {"tw_late": int(rounded_up(due))}),
            )
        )
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in range(len(places) + 1)],
        clients,
        [pyvrp.Depot(0)],
        [vehicle_type(truck, k, len(ready)) for k, truck in enumerate(fleet)],
        [np.rint(SCALE * each).astype(np.int64) for each in money],
        [rounded_up(each) for each in minutes],
    )


def cost_of(trip: Trip, jobs: Mapping[str, ts.Job]) -> float:
    """All that depends on its departure; infinite if it breaks a limit."""
    if trip.truck.back_by is not None and trip.end > trip.truck.back_by + TIME_TOLERANCE:
        return math.inf
    cost = trip.truck.fuel_price * trip.litres + trip.running_cost
    for leg in trip.legs:
        for job in (jobs[name] for name in leg.jobs):
            cost += job.holding_cost_per_hour * trip.shipment.departure / 60
            if job.due is not None and leg.unloading > job.due + TIME_TOLERANCE:
                rate = math.inf if job.late_cost_per_hour is None else job.late_cost_per_hour
                cost += rate * (leg.unloading - job.due) / 60
    return cost


def timed(
    instance: ts.Instance, ready: Mapping[str, float], truck: ts.Truck, loads: list[list[ts.Job]]
) -> list[ts.Shipment]:
    """One vehicle's trips in this order, at the departures that are cheapest together."""
    roads, jobs = Roads(instance), {job.id: job for load in loads for job in load}
    ways: list[tuple[float, float, list[ts.Shipment]]] = [(0, 0, [])]  # Cost, when back, trips.
    for load in loads:
        calls = defaultdict(list)
        for job in load:
            calls[instance._customer_of(job)].append(job.id)
        stops, names = [ts.Stop(*call) for call in calls.items()], [job.id for job in load]
        shipment = ts.Shipment(stops[0].customer, names, 0, truck=truck.id, stops=stops)
        earliest = max(min(way[1] for way in ways), *(ready[name] for name in names))
        longer = []
        for loading in (earliest + delay for delay in DELAYS):
            trip = roads.trip(replace(shipment, departure=loading + truck.loading_minutes), False)
            cost, _, before = min((way for way in ways if way[1] <= loading), key=lambda w: w[0])
            cost += cost_of(trip, jobs)
            longer.append((cost, trip.end, [*before, trip.shipment]))
        ways = longer
    return min(ways, key=lambda way: way[0])[2]


def search(data: pyvrp.ProblemData, seconds: float, seed: int) -> pyvrp.Solution:
    """Trucks that reload go first, alone: from a random start, far too many others stay hired."""
    kinds, start, began = data.vehicle_types(), None, time.perf_counter()
    own = [k for k, kind in enumerate(kinds) if kind.reload_depots]
    if 0 < len(own) < len(kinds):
        alone = data.replace(vehicle_types=[kinds[k] for k in own])
        found = pyvrp.solve(alone, MaxRuntime(seconds / 2), seed, collect_stats=False).best
        routes = [pyvrp.Route(data, list(r)[1:-1], own[r.vehicle_type()]) for r in found.routes()]
        start = pyvrp.Solution(data, routes)
    rest = MaxRuntime(max(0, seconds - (time.perf_counter() - began)))
    return pyvrp.solve(data, rest, seed, collect_stats=False, initial_solution=start).best


def route(
    instance: ts.Instance, ready: Mapping[str, float], seconds: float, seed: int
) -> tuple[list[ts.Shipment] | None, float]:
    """Trips for the jobs in `ready`, if any were found, and the solver's time."""
    data, jobs = problem(instance, ready), {job.id: job for job in instance.jobs}
    began = time.perf_counter()
    best = search(data, seconds, seed)
    spent = time.perf_counter() - began
    if not best.is_feasible():
        return None, spent
    shipments = []
    for vehicle in best.routes():
        loads = [
            [jobs[data.client(visit.idx).name] for visit in visits]
            for at_clients, visits in groupby(vehicle, lambda visit: visit.is_client())
            if at_clients
        ]
        shipments += timed(instance, ready, instance._fleet[vehicle.vehicle_type()], loads)
    return shipments, spent


def solve(instance: ts.Instance, seconds: float, seed: int) -> Answer:
    ready = {job.id: job.release or 0 for job in instance.jobs}
    shipments, spent = route(instance, ready, seconds, seed)
    return Answer(shipments and ts.Plan([], shipments), spent)
