"""Whether any truck can take a job, and how late the job may be ready for it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from tousched._model.fields import Floats, minutes
from tousched._model.fleet import Customer, Truck
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE, LOAD_TOLERANCE, TIME_TOLERANCE
from tousched._model.room import overfills
from tousched._rules.closures import Closures
from tousched._rules.costs import arrival_time, departure_to_arrive
from tousched._rules.infeasibility.situation import Situation
from tousched._rules.wording import figure, length, too_large


class Roads:
    def __init__(self, situation: Situation) -> None:
        self.situation, self.instance = situation, situation.instance
        self.places = {customer.id: k for k, customer in enumerate(self.instance.customers)}
        self.closed = [Closures(customer.closed) for customer in self.instance.customers]
        self.dock = Closures(self.instance.dock_closed)
        self.kinds = [kind for kind in self.instance._fleet if kind.count != 0]
        self.capacity = max((kind.capacity_kg for kind in self.kinds), default=-math.inf)
        self.limited = any(k.back_by is not None or k.max_trip_minutes for k in self.kinds)
        self.last_departure = math.inf
        if self.instance.dispatch == "immediate":
            self.last_departure = self.dock.last_open(situation.horizon)

    def load_fault(self, job: Job, due: float) -> str | None:
        """What rules it out, whenever it is made."""
        if not self.kinds:
            return "must ship, but every kind of truck has a count of 0"
        if job.weight_kg > self.capacity + LOAD_TOLERANCE:
            return self._too_heavy(job)
        k, at = self._place_of(job), self.situation.at
        if not self._kinds_for(job):
            customer = self.instance.customers[k]
            if admitted := [kind for kind in self.kinds if customer._admits(kind)]:
                noun = f"truck that may call at {customer.id!r}" if customer.trucks else "truck"
                return too_large(job, admitted, noun)
            return f"must ship, but every kind that may call at {customer.id!r} has a count of 0"
        first = job.deliver_from and self.closed[k].next_open(minutes(job.deliver_from))
        if first and first > due + ARRIVAL_TOLERANCE:
            return (
                f"is due at {at(due)}, but by its deliver_from is not unloaded before {at(first)}"
            )
        return None

    def freshness_fault(self, job: Job) -> str | None:
        """Why no truck gets it there within its ``max_wait``."""
        if job.max_wait is None:
            return None
        k = self._place_of(job)
        loading = min(minutes(kind.loading_minutes) for kind in self._kinds_for(job))
        takes = minutes(job.wait) + loading + min(float(self._direct[k]), self._detours[k])
        if takes <= minutes(job.max_wait) + ARRIVAL_TOLERANCE:
            return None
        return (
            f"has a max_wait of {length(minutes(job.max_wait))}, but needs at least "
            f"{length(takes)} from its end to customer {self.instance.customers[k].id!r}"
        )

    def spoiling_fault(self, job: Job, end: float, fresh_until: float) -> str | None:
        """Of a job that is made."""
        if fresh_until == math.inf:
            return None
        first = min(self._soonest(kind, job, end)[-1] for kind in self._kinds_for(job))
        if first <= fresh_until + ARRIVAL_TOLERANCE:
            return None
        at = self.situation.at
        return f"cannot be unloaded before {at(first)}, but its max_wait ends at {at(fresh_until)}"

    def _place_of(self, job: Job) -> int:
        return self.places[self.instance._customer_of(job)]

    def _soonest(self, kind: Truck, job: Job, end: float) -> tuple[float, float, float, float]:
        """When a job that ends then is loaded, leaves, arrives and is unloaded."""
        k = self._place_of(job)
        loaded = end + minutes(job.wait) + minutes(kind.loading_minutes)
        departure = self.dock.next_open(max(loaded, self.situation.now))
        direct = arrival_time(self.instance.customers[k], departure)
        arrival = min(direct, departure + self._detours[k])
        unloading = self.closed[k].next_open(max(arrival, minutes(job.deliver_from, arrival)))
        return loaded, departure, arrival, unloading

    def _too_heavy(self, job: Job) -> str:
        truck = "truck's" if len(self.instance._fleet) == 1 else "largest truck's"
        weight, most = figure(job.weight_kg), figure(self.capacity)
        return f"weighs {weight} kg, but the {truck} capacity is {most} kg"

    def latest_ready(self, job: Job, due: float) -> float:
        """For loading to begin."""
        if due == math.inf and not self.limited:
            return self.last_departure
        k, latest = self._place_of(job), -math.inf
        customer = self.instance.customers[k]
        for kind in self._kinds_for(job):
            if kind.max_trip_minutes and self._too_far(k, kind):
                continue
            unloading = due
            if kind.back_by is not None:
                leaves = minutes(kind.back_by)
                if kind._comes_back:
                    leaves = _last_departure(customer, leaves, self._detours_home[k], home=True)
                unloading = min(due, leaves - minutes(customer.service_minutes))
            if unloading == math.inf:
                return self.last_departure
            arrival = self.closed[k].last_open(unloading)
            departure = self.dock.last_open(_last_departure(customer, arrival, self._detours[k]))
            latest = max(latest, departure - minutes(kind.loading_minutes))
        return min(latest, self.last_departure)

    def timing_fault(self, job: Job, due: float, end: float, *, made: bool) -> str | None:
        """Why no truck will do for a job that ends then."""
        if not made and self.dock.next_open(end) > self.last_departure + TIME_TOLERANCE:
            return (
                f"cannot end before {self.situation.at(end)}, and the dock is closed from then to "
                "the horizon; dispatch 'staged' would let its truck wait"
            )
        kinds = self._kinds_for(job)
        faults = [self._fault_with(kind, job, due, end, made) for kind in kinds]
        if not all(faults):
            return None
        if len(self.instance._fleet) == 1 or len(set(faults)) == 1:
            return faults[0]
        each = [f"with {kind.id!r} it {fault}" for kind, fault in zip(kinds, faults, strict=True)]
        return f"suits no kind of truck that can carry it: {'; '.join(each[:5])}"

    def _fault_with(self, kind: Truck, job: Job, due: float, end: float, made: bool) -> str | None:
        k, at = self._place_of(job), self.situation.at
        customer = self.instance.customers[k]
        if kind.max_trip_minutes and (takes := self._too_far(k, kind)):
            return (
                f"needs a trip of at least {length(takes)} to customer {customer.id!r}, but "
                f"max_trip_minutes is {figure(minutes(kind.max_trip_minutes))}"
            )
        loaded, departure, arrival, unloading = self._soonest(kind, job, end)
        ready = max(loaded, self.situation.now)
        trip_end = unloading + minutes(customer.service_minutes)
        if kind._comes_back:
            direct = arrival_time(customer, trip_end, home=True)
            trip_end = min(direct, trip_end + self._detours_home[k])
        back_by = minutes(kind.back_by, math.inf)
        if unloading <= due + ARRIVAL_TOLERANCE and trip_end <= back_by + ARRIVAL_TOLERANCE:
            return None

        why = [f"it cannot {'leave' if made else 'end'} before {at(ready if made else end)}"]
        why += [f"is loaded by {at(loaded)}"] * (loaded > end and not made)
        why += [f"the dock opens at {at(departure)}"] * (departure > ready)
        why += [f"the drive takes {length(arrival - departure)}"]
        refuses = "takes it only from" if unloading == job.deliver_from else "is closed until"
        why += [f"customer {customer.id!r} {refuses} {at(unloading)}"] * (unloading > arrival)
        if unloading > due + ARRIVAL_TOLERANCE:
            event = "unloading" if unloading > arrival else "arrival"
            fault = f"is due at {at(due)}, but its earliest {event} is {at(unloading)}"
        else:
            fault = (
                f"has a trip that cannot end before {at(trip_end)}, but back_by is {at(back_by)}"
            )
        return f"{fault}: {', '.join(why[:-1])}, and {why[-1]}"

    def _kinds_for(self, job: Job) -> Sequence[Truck]:
        """Of a job that some kind can carry by its weight."""
        customer = self.instance.customers[self._place_of(job)]
        if len(self.kinds) == 1 and not (job.sizes or customer.trucks):
            return self.kinds
        return [
            kind for kind in self.kinds if customer._admits(kind) and not overfills(kind, [job])
        ]

    def _too_far(self, k: int, kind: Truck) -> float | None:
        """The least that a trip there takes, if that is more than the kind may."""
        direct = float(self._direct[k])
        takes = min(direct, self._detours[k]) + minutes(self.instance.customers[k].service_minutes)
        if kind._comes_back:
            takes += min(float(self._direct_home[k]), self._detours_home[k])
        return takes if takes > minutes(kind.max_trip_minutes) + ARRIVAL_TOLERANCE else None

    @cached_property
    def _pace(self) -> Floats:
        """Minutes per km on the way to each customer, when the road is at its best."""
        roads = {id(customer.traffic): customer.traffic for customer in self.instance.customers}
        pace = {key: 60 / max(road.speeds_kmh) for key, road in roads.items()}
        return np.array([pace[id(customer.traffic)] for customer in self.instance.customers])

    @cached_property
    def _direct(self) -> Floats:
        return np.asarray(self._pace * [c.distance_km for c in self.instance.customers])

    @cached_property
    def _direct_home(self) -> Floats:
        return np.asarray(self._pace * [c._way_home_km for c in self.instance.customers])

    @cached_property
    def _between(self) -> Floats:
        return np.asarray(self._pace * np.array(self.instance.distances_km))

    @cached_property
    def _detours(self) -> list[float]:
        """The least minutes to each customer by way of others, which may beat the direct road."""
        return self._by_way_of_others(outward=True)

    @cached_property
    def _detours_home(self) -> list[float]:
        return self._by_way_of_others(outward=False)

    def _by_way_of_others(self, *, outward: bool) -> list[float]:
        customers = self.instance.customers
        detours = np.full(len(customers), math.inf)
        if self.instance.distances_km:
            legs = self._between if outward else self._between.T
            direct = self._direct if outward else self._direct_home
            unvisited = np.ones(len(customers), dtype=bool)
            for _ in customers:
                best = np.where(unvisited, np.minimum(direct, detours), math.inf)
                k = int(best.argmin())
                onward = best[k] + minutes(customers[k].service_minutes) + legs[k]
                onward[k], unvisited[k] = math.inf, False
                np.minimum(detours, onward, out=detours)
        return [float(each) for each in detours]


def _last_departure(
    customer: Customer, arrival: float, detour: float, *, home: bool = False
) -> float:
    return max(departure_to_arrive(customer, arrival, home=home), arrival - detour)
