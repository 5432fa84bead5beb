"""The rules of delivery: loads, stops, departures and the size of the fleet."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter

from tousched._model.fields import minutes
from tousched._model.limits import ARRIVAL_TOLERANCE, LOAD_TOLERANCE, TIME_TOLERANCE
from tousched._model.plan import Shipment, Stop
from tousched._model.room import KG, overfills
from tousched._rules.account import Account
from tousched._rules.closures import Closures
from tousched._rules.crowding import Hold, crowds
from tousched._rules.trips import Trip
from tousched._rules.wording import figure, job_list, length, moment, overfill, period

_STATED_TOLERANCE = 1e-4
_figures = attrgetter("arrival", "load_kg", "fuel_litres", "distance_km", "end")
_UNSTATED = _figures(Shipment)


def delivery_faults(account: Account, *, allow_late: bool) -> Iterator[str]:
    if not account.plan.shipments:
        return
    rules = _Delivery(account, allow_late)
    trips = zip(account.plan.shipments, account.trips, strict=True)
    for number, (shipment, trip) in enumerate(trips, start=1):
        if not account.history.is_past(shipment.departure):
            for fault in rules.faults(shipment, trip):
                yield f"truck {number} {fault}"
    yield from _fleet_faults(account)


class _Delivery:
    def __init__(self, account: Account, allow_late: bool) -> None:
        self.account, self.instance, self.allow_late = account, account.instance, allow_late
        self.jobs, ends = account.jobs, account.ends
        waiting = [job for job in self.instance.jobs if job.wait and job.id in ends]
        self.ready = ends | {job.id: ends[job.id] + minutes(job.wait) for job in waiting}
        self.dock = Closures(self.instance.dock_closed)
        self.rank: dict[str, int] = {}
        if self.instance.dispatch == "immediate":
            gone = {job for t in account.trips if t and t.past for job in t.shipment.jobs}
            made = sorted(account.plan.operations, key=attrgetter("end"))
            here = [run.job for run in made if run.job not in gone]
            self.rank = {job: k for k, job in enumerate(here)}

    def faults(self, shipment: Shipment, trip: Trip | None) -> Iterator[str]:
        if trip is None:
            known = {customer.id for customer in self.instance.customers}
            stranger = next(c.customer for c in shipment._calls if c.customer not in known)
            yield f"goes to customer {stranger!r}, who is not in the instance"
        elif not shipment.jobs:
            yield "is empty"
        else:
            if shipment.stops:
                yield from self.stop_faults(shipment)
            yield from self.truck_faults(trip)
            yield from self.load_faults(trip)
            yield from self.departure_faults(trip)
            if shipment.stops or _figures(shipment) != _UNSTATED:
                yield from _misstated(trip)

    def stop_faults(self, shipment: Shipment) -> Iterator[str]:
        stops = shipment.stops
        if len(stops) > 1 and not self.instance.distances_km:
            yield f"has {len(stops)} stops, but the instance has no distances_km"
        if shipment.customer != stops[0].customer:
            yield f"states customer {shipment.customer!r}, but first calls at {stops[0].customer!r}"
        for customer, calls in Counter(stop.customer for stop in stops).items():
            if calls > 1:
                yield f"calls {calls} times at customer {customer!r}"
        yield from (f"leaves nothing at customer {s.customer!r}" for s in stops if not s.jobs)
        loaded, unloaded = Counter(shipment.jobs), Counter(j for stop in stops for j in stop.jobs)
        if kept := list(loaded - unloaded):
            yield f"carries {job_list(kept)} to none of its stops"
        if missing := list(unloaded - loaded):
            yield f"unloads {job_list(missing)}, which it does not carry"

    def truck_faults(self, trip: Trip) -> Iterator[str]:
        truck, stated = trip.truck, trip.shipment.truck
        if stated != truck.id and len(self.instance.fleet) > 1:
            kinds = ", ".join(repr(kind.id) for kind in self.instance.fleet)
            kind = "has no kind" if stated is None else f"is of the unknown kind {stated!r}"
            yield f"{kind}; the fleet has {kinds}"
            return
        if trip.load_kg > truck.capacity_kg + LOAD_TOLERANCE:
            yield (
                f"is overloaded: {figure(trip.load_kg)} kg ({job_list(trip.shipment.jobs)}) "
                f"against a capacity of {figure(truck.capacity_kg)} kg"
            )
        if truck.capacities:
            load = [self.jobs[name] for name in trip.shipment.jobs if name in self.jobs]
            for fill in overfills(truck, load):
                if fill.unit != KG:
                    yield f"is overloaded: {overfill(fill, trip.shipment.jobs)}"
        for leg in trip.legs:
            if leg.customer and not leg.customer._admits(truck):
                yield f"is of kind {truck.id!r}, which may not call at customer {leg.customer.id!r}"
        if truck.back_by is not None:
            back_by = minutes(truck.back_by)
            if trip.end > back_by + ARRIVAL_TOLERANCE:
                limit = moment(self.instance, back_by)
                yield f"ends its trip {length(trip.end - back_by)} after its back_by, {limit}"
        if truck.max_trip_minutes is not None:
            takes, most = trip.end - trip.shipment.departure, minutes(truck.max_trip_minutes)
            if takes > most + ARRIVAL_TOLERANCE:
                yield f"is out for {length(takes)}, but its max_trip_minutes is {figure(most)}"

    def load_faults(self, trip: Trip) -> Iterator[str]:
        for leg in trip.legs:
            for name in leg.jobs:
                if (job := self.jobs.get(name)) is None or leg.customer is None:
                    continue
                owner = job.customer or self.instance._customer_of(job)
                if owner != leg.customer.id and name not in self.account.steps:
                    yield f"takes job {name!r} to customer {leg.customer.id!r} instead of {owner!r}"
                if (over := leg.unloading - self.account.fresh_until(name)) > ARRIVAL_TOLERANCE:
                    yield f"delivers job {name!r} {length(over)} after its max_wait has run out"
                if job.due is None or job._may_be_late or self.allow_late:
                    continue
                if (late := leg.unloading - minutes(job.due)) > ARRIVAL_TOLERANCE:
                    due = moment(self.instance, minutes(job.due))
                    yield f"delivers job {name!r} {length(late)} late: it is due at {due}"

    def departure_faults(self, trip: Trip) -> Iterator[str]:
        departure = trip.shipment.departure
        if shut := self.dock.hit_by(departure, departure):
            yield f"leaves while the dock is closed, {period(self.instance, shut)}"
        if not (made := [name for name in trip.shipment.jobs if name in self.ready]):
            return
        last = max(made, key=self.ready.__getitem__)
        wait = trip.loading - self.ready[last]
        if wait < -TIME_TOLERANCE:
            state = "ready" if self.jobs[last].wait or last not in self.account.runs else "made"
            loaded = " and loaded" * bool(trip.truck.loading_minutes)
            yield f"leaves {length(-wait)} before job {last!r} is {state}{loaded}"
        if self.instance.dispatch == "immediate":
            yield from self.immediate_faults(trip.shipment.jobs, last, wait)

    def immediate_faults(self, jobs: Sequence[str], last: str, wait: float) -> Iterator[str]:
        made = [name for name in jobs if name in self.rank]
        # What history has left standing at the dock goes when it can.
        history = self.account.history
        if not made or (history.exists and all(history.holds(self.account.runs[j]) for j in made)):
            return
        if wait > TIME_TOLERANCE:
            yield f"waits {length(wait)} after job {last!r}, but dispatch is immediate"
        ranks = {self.rank[name] for name in made}
        if max(ranks) - min(ranks) >= len(ranks):
            yield f"takes {job_list(made)}: not consecutive, as immediate dispatch needs"


def _misstated(trip: Trip) -> Iterator[str]:
    def compare(stated: Shipment | Stop, where: str, **truths: float) -> Iterator[str]:
        for name, truth in truths.items():
            claim = getattr(stated, name)
            if claim is not None and abs(claim - truth) > _STATED_TOLERANCE:
                yield f"states {name} {claim:.4f}{where}, but it is {truth:.4f}"

    figures = {"load_kg": trip.load_kg, "fuel_litres": trip.litres, "distance_km": trip.km}
    yield from compare(trip.shipment, "", arrival=trip.legs[0].arrival, **figures, end=trip.end)
    for stop, leg in zip(trip.shipment.stops, trip.legs, strict=False):
        figures = {"arrival": leg.arrival, "load_kg": leg.unloaded_kg, "distance_km": leg.km}
        yield from compare(stop, f" at customer {stop.customer!r}", **figures)


def _fleet_faults(account: Account) -> Iterator[str]:
    for truck in account.instance._fleet:
        if truck.count is None:
            continue
        holds = [
            Hold(trip.loading, trip.end, 1, str(number), trip.past)
            for number, trip in enumerate(account.trips, start=1)
            if trip and trip.truck is truck
        ]
        kind = "the truck" if truck.id is None else f"kind {truck.id!r}"
        for crowd in crowds(holds, truck.count, account.history.now):
            who = f"trucks {', '.join(crowd.holders)} are" if crowd.units > 1 else None
            yield (
                f"{who or f'truck {crowd.holders[0]} is'} in use at "
                f"{moment(account.instance, crowd.since)}, but {kind} has a count of {truck.count}"
            )
