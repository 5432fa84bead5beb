"""Trucks are filled as jobs are ready, and wait for more only while that makes nothing later."""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from heapq import heapreplace, nsmallest
from typing import NamedTuple, TypeAlias

from tousched._model.fields import minutes, unchecked
from tousched._model.fleet import Truck
from tousched._model.limits import LOAD_TOLERANCE, TIME_TOLERANCE
from tousched._model.plan import Shipment, Stop
from tousched._rules.account import Account
from tousched._rules.closures import Closures
from tousched._rules.trips import Roads, Trip
from tousched._write.columns import trip_cost
from tousched._write.features import has_routes

# A further stop is tried on the nearest few of the trucks that were last begun.
_OPEN_LOADS, _NEAREST = 30, 4

# The jobs by customer, in the order of the stops.
_Calls: TypeAlias = dict[str, list[str]]


class _Offer(NamedTuple):
    minutes_late: float
    cost: float
    trip: Trip


@dataclass(eq=False)
class _Load:
    calls: _Calls
    ready: float
    weight_kg: float
    offer: _Offer


class Dispatcher:
    """After `run`, ``stranded`` has the jobs that no truck could take."""

    def __init__(self, made: Account, gone: Sequence[Trip]) -> None:
        self.made, self.instance, self.gone = made, made.instance, gone
        self.roads, self.dock = Roads(self.instance), Closures(self.instance.dock_closed)
        self.is_staged = self.instance.dispatch == "staged"
        self.dues = {job.id: minutes(job.due) for job in self.instance.jobs if job.due is not None}
        self.only_weight_counts = not (self.dues or has_routes(self.instance))
        self.stranded: list[str] = []
        self.back_at: dict[str | None, list[float]] = {}
        for kind in self.instance._fleet:
            if kind.count is not None:
                ends = [-math.inf] * kind.count + [trip.end for trip in gone if trip.truck is kind]
                self.back_at[kind.id] = sorted(ends)[len(ends) - kind.count :]

    def run(self) -> list[Shipment]:
        shipments = [trip.shipment for trip in self.gone]
        for load in sorted(self._loads(), key=lambda load: load.ready):
            shipments += self._sent(load.calls)
        return shipments

    def _ready(self, job: str) -> float:
        return self.made.ends[job] + minutes(self.made.jobs[job].wait)

    def _waiting(self) -> list[str]:
        made, gone = self.made, {job for trip in self.gone for job in trip.shipment.jobs}
        shipping = (job for job in made.ends if made.ships(job) and job not in gone)
        return sorted((j for j in shipping if self.is_staged or j in made.runs), key=self._ready)

    def _loads(self) -> list[_Load]:
        loads, latest, recent = [], dict[str, _Load](), deque[_Load](maxlen=_OPEN_LOADS)
        for name in self._waiting():
            job, ready = self.made.jobs[name], self._ready(name)
            customer = self.instance._customer_of(job)
            if (alone := self._best_offer({customer: [name]}, ready, {})) is None:
                self.stranded.append(name)
                continue
            load = _Load({customer: [name]}, ready, job.weight_kg, alone)
            hosts = [latest[customer]] if customer in latest else []
            if self.instance.distances_km:
                hosts += nsmallest(_NEAREST, recent, key=lambda host: self._detour(host, customer))
            if (host := next((each for each in hosts if self._join(each, load)), None)) is None:
                loads.append(load)
                recent.append(load)
            if not self.is_staged:
                # A truck takes consecutive jobs only, so another customer's job closes it.
                latest.clear()
            latest[customer] = host or load
        return loads

    def _join(self, host: _Load, single: _Load) -> bool:
        """Put a job on another truck, if that is cheaper and nothing is later for it."""
        ((customer, jobs),), weight = single.calls.items(), host.weight_kg + single.weight_kg
        if weight > max(kind.capacity_kg for kind in self.instance._fleet) + LOAD_TOLERANCE:
            return False
        if self.only_weight_counts:
            host.calls[customer] += jobs
        else:
            stops = list(host.calls)
            if customer not in stops:
                stops.insert(self._detour(host, customer)[1], customer)
            calls = {stop: host.calls.get(stop, []) + jobs * (stop == customer) for stop in stops}
            offer = self._best_offer(calls, single.ready, {})
            late = host.offer.minutes_late + single.offer.minutes_late + TIME_TOLERANCE
            cost = host.offer.cost + single.offer.cost
            if offer is None or offer.minutes_late > late or offer.cost > cost:
                return False
            host.calls, host.offer = calls, offer
        host.ready, host.weight_kg = single.ready, weight
        return True

    def _detour(self, load: _Load, customer: str) -> tuple[float, int]:
        """The fewest further km to call there too, and the place among the stops."""
        km, there = self.roads.km, self.roads.places[customer]
        stops = [self.roads.places[stop] for stop in load.calls]
        between = [
            km(a, there) + km(there, b) - km(a, b)
            for a, b in zip([None, *stops], stops, strict=False)
        ]
        last = km(stops[-1], there)
        if load.offer.trip.truck._comes_back:
            customers = self.instance.customers
            last += customers[there]._way_home_km - customers[stops[-1]]._way_home_km
        return min((extra, place) for place, extra in enumerate([*between, last]))

    def _sent(self, calls: _Calls) -> Iterator[Shipment]:
        """On the best truck that can be had, or else in two halves."""
        cargo = [(customer, job) for customer, jobs in calls.items() for job in jobs]
        ready = max(self._ready(job) for _, job in cargo)
        if offer := self._best_offer(calls, ready, self.back_at):
            if back_at := self.back_at.get(offer.trip.truck.id):
                heapreplace(back_at, offer.trip.end)
            yield offer.trip.shipment
        elif len(cargo) == 1:
            self.stranded.append(cargo[0][1])
        else:
            for half in (cargo[: len(cargo) // 2], cargo[len(cargo) // 2 :]):
                yield from self._sent({at: [j for c, j in half if c == at] for at, _ in half})

    def _best_offer(
        self, calls: _Calls, ready: float, back_at: Mapping[str | None, list[float]]
    ) -> _Offer | None:
        offers = []
        for kind in self.instance._fleet:
            if kind.count != 0:
                loading = max(ready, back_at.get(kind.id, [ready])[0], self.made.history.now, 0.0)
                offers.append(self._offer(calls, kind, loading + minutes(kind.loading_minutes)))
        return min(filter(None, offers), key=lambda offer: offer[:2], default=None)

    def _offer(self, calls: _Calls, kind: Truck, earliest: float) -> _Offer | None:
        stops = tuple(unchecked(Stop, customer=at, jobs=tuple(jobs)) for at, jobs in calls.items())
        shipment = unchecked(
            Shipment,
            customer=stops[0].customer,
            jobs=tuple(job for stop in stops for job in stop.jobs),
            departure=self.dock.next_open(earliest),
            truck=kind.id,
            stops=stops,
        )
        trip = self.roads.trip(shipment, False)
        longest = shipment.departure + minutes(kind.max_trip_minutes, math.inf)
        if trip is None or trip.end > min(longest, minutes(kind.back_by, math.inf)):
            return None
        if trip.load_kg > kind.capacity_kg + LOAD_TOLERANCE:
            return None
        dues = ((leg.unloading, self.dues.get(j, math.inf)) for leg in trip.legs for j in leg.jobs)
        return _Offer(sum(max(0.0, done - due) for done, due in dues), trip_cost(trip), trip)
