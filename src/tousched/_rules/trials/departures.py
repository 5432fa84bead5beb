"""The earliest that a job could reach its customer, with all production where it is."""

from __future__ import annotations

import math
from dataclasses import replace

from tousched._model.explanation import Alternative, Cause
from tousched._model.fields import minutes, unchecked
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE
from tousched._model.plan import Shipment, Stop
from tousched._model.room import overfills
from tousched._rules.account import Account
from tousched._rules.closures import Closures
from tousched._rules.crowding import Hold
from tousched._rules.figures import bare
from tousched._rules.trials.edit import LEAST_GAIN, Edit, Finding
from tousched._rules.trials.pricing import Pricing
from tousched._rules.trials.shared import Pool
from tousched._rules.trips import Roads, Trip

# A trip that is too long at any hour would otherwise be tried for ever.
_MOST_TRIES = 2_000


class TripTrials:
    """For staged dispatch. Under immediate dispatch, a departure follows from the runs."""

    def __init__(self, account: Account, pricing: Pricing, roads: Roads) -> None:
        self.account, self.pricing, self.roads = account, pricing, roads
        self.dock = Closures(account.instance.dock_closed)
        trips = [(str(k), trip) for k, trip in enumerate(account.trips, start=1) if trip]
        self.numbers = {id(trip): number for number, trip in trips}
        self.pools = {
            kind.id: Pool(
                [_hold(trip, number) for number, trip in trips if trip.truck is kind],
                kind.count,
                account.history.now,
            )
            for kind in account.instance._fleet
            if kind.count is not None
        }

    def earliest(self, job: Job, trip: Trip) -> Finding:
        """The first departure of the same load, by the same route, that delivers it sooner."""
        causes, found = self._sweep(job, bare(trip.shipment), trip.unloading_of(job.id), trip)
        if found:
            return self._finding(job, causes, Edit(old_trips=[trip], new_trips=[found]))
        return Finding(causes)

    def on_its_own(self, job: Job, trip: Trip | None) -> Finding:
        """The first delivery by a further truck, which takes nothing else."""
        left = trip and self._without(trip, job)
        if trip and not left:
            return Finding()
        target = trip.unloading_of(job.id) if trip else math.inf
        customer, best = self.account.instance._customer_of(job), Finding()
        site, causes = self.account.instance.customers[self.roads.places[customer]], list[Cause]()
        for kind in self.account.instance._fleet:
            if overfills(kind, [job]) or not site._admits(kind):
                continue
            met, found = self._sweep(job, Shipment(customer, [job.id], 0, truck=kind.id), target)
            causes += met
            if found:
                edit = Edit(new_trips=[found])
                if trip and left:
                    edit = Edit(old_trips=[trip], new_trips=[found, left])
                option = self._finding(job, met, edit)
                best = min(best, option, key=_soonest_then_cheapest)
        return best if best.edit else Finding(tuple(causes))

    def _finding(self, job: Job, causes: tuple[Cause, ...], edit: Edit) -> Finding:
        trip = edit.new_trips[0]
        times = trip.shipment.departure, trip.unloading_of(job.id)
        return Finding(causes, Alternative(trip.truck.id, *times, self.pricing.extra(edit)), edit)

    def _sweep(
        self, job: Job, shipment: Shipment, target: float, old: Trip | None = None
    ) -> tuple[tuple[Cause, ...], Trip | None]:
        ready = self._loaded(shipment)
        causes, departure = [ready], ready.end
        for _ in range(_MOST_TRIES):
            trip = self._driven(shipment, departure)
            if trip.unloading_of(job.id) > target - LEAST_GAIN:
                if old and (waits := _waits_in_vain(trip, job, old.shipment.departure)):
                    causes.append(waits)
                break
            if (cause := self._obstacle(trip, old)) is None:
                return tuple(causes), trip
            if causes[-1].kind == cause.kind:
                cause = cause._replace(start=causes.pop().start)
            causes.append(cause)
            if (departure := cause.end) == math.inf:
                break
        return tuple(causes), None

    def _driven(self, shipment: Shipment, departure: float) -> Trip:
        moved = unchecked(Shipment, **(vars(shipment) | {"departure": departure}))
        trip = self.roads.trip(moved, past=False)
        assert trip is not None
        return trip

    def _loaded(self, shipment: Shipment) -> Cause:
        account = self.account
        kind = self.roads.kinds.get(shipment.truck) or account.instance._fleet[0]
        ready = {
            name: account.ends[name] + minutes(account.jobs[name].wait)
            for name in shipment.jobs
            if name in account.ends
        }
        last, loading = max(ready, key=ready.__getitem__), minutes(kind.loading_minutes)
        if account.history.now > ready[last]:
            return Cause("now", 0.0, account.history.now + loading)
        return Cause("load", 0.0, ready[last] + loading, last)

    def _obstacle(self, trip: Trip, old: Trip | None) -> Cause | None:
        kind, departure = trip.truck, trip.shipment.departure
        if shut := self.dock.hit_by(departure, departure):
            return Cause("dock", departure, shut[1])
        if trip.end > minutes(kind.back_by, math.inf) + ARRIVAL_TOLERANCE:
            return Cause("trip length", departure, math.inf, kind.id)
        for name in trip.shipment.jobs:
            fresh_until = self.account.fresh_until(name) + ARRIVAL_TOLERANCE
            if fresh_until < math.inf and trip.unloading_of(name) > fresh_until:
                return Cause("max wait", departure, math.inf, name)
        # A later departure never ends sooner.
        needed = trip.end - minutes(kind.max_trip_minutes, math.inf)
        if needed > departure + ARRIVAL_TOLERANCE:
            return Cause("trip length", departure, needed, kind.id)
        if pool := self.pools.get(kind.id):
            rivals = pool.rivals(_hold(trip, ""), {self.numbers[id(old)]: ()} if old else {})
            if rivals is not None:
                back = min((hold.end for hold in rivals), default=math.inf)
                return Cause("fleet", departure, back + minutes(kind.loading_minutes), kind.id)
        return None

    def _without(self, trip: Trip, job: Job) -> Trip | None:
        """None if nothing is left, or if the rest would fare worse for it."""
        old = trip.shipment
        calls = [(call.customer, [j for j in call.jobs if j != job.id]) for call in old._calls]
        if not (stops := [Stop(customer, jobs) for customer, jobs in calls if jobs]):
            return None
        jobs = [name for name in old.jobs if name != job.id]
        rest = replace(bare(old), customer=stops[0].customer, jobs=jobs, stops=stops)
        left = self._driven(rest, old.departure)
        delays = [left.unloading_of(name) - trip.unloading_of(name) for name in jobs]
        return left if max(left.end - trip.end, *delays) <= ARRIVAL_TOLERANCE / 10 else None


def _hold(trip: Trip, number: str) -> Hold:
    return Hold(trip.loading, trip.end, 1, number, trip.past)


def _soonest_then_cheapest(finding: Finding) -> tuple[float, float]:
    found = finding.alternative
    return (round(found.done), found.extra.total) if found else (math.inf, 0.0)


def _waits_in_vain(trip: Trip, job: Job, planned_departure: float) -> Cause | None:
    """The closed gate that takes up the time which an earlier departure would gain."""
    departure, cause = trip.shipment.departure, None
    for leg in trip.legs if departure < planned_departure - LEAST_GAIN else ():
        if leg.customer and leg.unloading > leg.arrival:
            cause = Cause("customer", departure, planned_departure, leg.customer.id)
        if job.id in leg.jobs:
            break
    return cause
