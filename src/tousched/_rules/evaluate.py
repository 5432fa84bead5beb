"""The cost of any plan and every rule it breaks, independent of the compiled core."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate

from tousched._model.fields import Intervals, minute_intervals, minutes, of_type, unchecked
from tousched._model.fleet import Truck
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE, LOAD_TOLERANCE, TIME_TOLERANCE
from tousched._model.plan import Cost, Operation, Plan, Shipment
from tousched._rules.costs import arrival_time, cost_per_kw, litres
from tousched._rules.wording import figure, job_list, length, moment

_STATED_TOLERANCE = 1e-4


@dataclass(frozen=True, kw_only=True)
class Evaluation:
    """A plan's cost, the rules it breaks, and the plan with its trucks' figures worked out."""

    cost: Cost
    violations: tuple[str, ...]
    plan: Plan = field(repr=False)

    @property
    def feasible(self) -> bool:
        return not self.violations


def evaluate(instance: Instance, plan: Plan) -> Evaluation:
    """Price a plan, your own included, and list every rule that it breaks."""
    audit = _Audit(of_type(instance, Instance, "instance"), of_type(plan, Plan, "plan"))
    shipments = tuple(map(audit.worked_out, plan.shipments))
    violations = [*audit.production_faults(), *audit.delivery_faults(shipments)]
    fuel = trips = 0.0
    if instance.truck and instance.customers:
        fuel = instance.truck.fuel_price * math.fsum(s.fuel_litres or 0.0 for s in shipments)
        trips = instance.truck.trip_cost * len(shipments)
    return Evaluation(
        cost=Cost(math.fsum(map(audit.electricity, plan.operations)), fuel, trips),
        violations=tuple(violations),
        plan=unchecked(
            Plan, operations=tuple(map(audit.dated, plan.operations)), shipments=shipments
        ),
    )


def _ending_later(a: tuple[float, float], b: tuple[float, float]) -> tuple[float, float]:
    return b if b[1] > a[1] else a


class _Closures:
    """Finds an interval that a span of time reaches into."""

    def __init__(self, intervals: Intervals) -> None:
        ordered = sorted(minute_intervals(intervals))
        self.begins = [begin for begin, _ in ordered]
        self.furthest = list(accumulate(ordered, _ending_later))

    def hit_by(self, start: float, end: float) -> tuple[float, float] | None:
        begun = bisect_left(self.begins, end - TIME_TOLERANCE)
        if begun and self.furthest[begun - 1][1] > start + TIME_TOLERANCE:
            return self.furthest[begun - 1]
        return None


class _Audit:
    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.plan = instance, plan
        self.jobs = {job.id: job for job in instance.jobs}
        self.machines = {machine.id: machine for machine in instance.machines}
        self.customers = {customer.id: customer for customer in instance.customers}
        self.downtime = {m.id: _Closures(m.downtime) for m in instance.machines}
        self.horizon = instance._end
        self.dock = _Closures(instance.dock_closed)
        self.ends = {operation.job: operation.end for operation in plan.operations}
        self.rank = {job: k for k, job in enumerate(sorted(self.ends, key=self.ends.__getitem__))}

    def at(self, minute: float) -> str:
        return moment(self.instance, minute)

    def electricity(self, operation: Operation) -> float:
        job, machine = self.jobs.get(operation.job), self.machines.get(operation.machine)
        if job is None or machine is None:
            return 0.0
        per_kw = cost_per_kw(self.instance.tariff, operation.start, operation.end)
        return job.power_kw * machine.power_factor * per_kw

    def dated(self, run: Operation) -> Operation:
        if (clock := self.instance._clock) is None:
            return run
        began, ended = clock.to_datetime(run.start), clock.to_datetime(run.end)
        return unchecked(Operation, **{**vars(run), "start_time": began, "end_time": ended})

    def worked_out(self, trip: Shipment) -> Shipment:
        customer, truck = self.customers.get(trip.customer), self.instance.truck
        if customer is None or truck is None:
            return Shipment(trip.customer, trip.jobs, trip.departure)
        load = math.fsum(self.jobs[name].weight_kg for name in trip.jobs if name in self.jobs)
        # A gross overload can lie past the end of the fuel formula; it is then priced as full.
        defined = truck.fuel.load_per_kg * load < truck.fuel.load_base * (1 - 1e-7)
        burnt = litres(customer, truck.fuel, trip.departure, load if defined else truck.capacity_kg)
        arrival, clock = arrival_time(customer, trip.departure), self.instance._clock
        return unchecked(
            Shipment,
            customer=trip.customer,
            jobs=trip.jobs,
            departure=trip.departure,
            arrival=arrival,
            load_kg=load,
            fuel_litres=burnt,
            departure_time=clock.to_datetime(trip.departure) if clock else None,
            arrival_time=clock.to_datetime(arrival) if clock else None,
        )

    def count_faults(self, names: Sequence[str], done: str) -> Iterator[str]:
        counts = Counter(names)
        for name in self.jobs:
            if counts[name] != 1:
                times = f"{done} {counts[name]} times" if counts[name] else f"never {done}"
                yield f"job {name!r} is {times}"
        for name in counts:
            if name not in self.jobs:
                yield f"job {name!r} is {done}, but is not in the instance"

    def production_faults(self) -> Iterator[str]:
        yield from self.count_faults([run.job for run in self.plan.operations], "run")
        running: dict[str, Operation] = {}
        for run in sorted(self.plan.operations, key=lambda run: run.start):
            if run.job in self.jobs:
                for fault in self.run_faults(self.jobs[run.job], run):
                    yield f"job {run.job!r} {fault}"
            before = running.get(run.machine)
            if before and before.end > run.start + TIME_TOLERANCE:
                overlap = length(min(before.end, run.end) - run.start)
                yield f"jobs {before.job!r} and {run.job!r} overlap on {run.machine!r} by {overlap}"
            if not before or run.end > before.end:
                running[run.machine] = run

    def run_faults(self, job: Job, run: Operation) -> Iterator[str]:
        release, horizon = max(0.0, minutes(job.release, 0.0)), self.horizon
        if run.start < release - TIME_TOLERANCE:
            yield f"starts {length(release - run.start)} before its release at {self.at(release)}"
        if run.end > horizon + TIME_TOLERANCE:
            yield f"ends {length(run.end - horizon)} after the horizon, {self.at(horizon)}"
        due = minutes(job.due, math.inf)
        if not self.customers and run.end > due + TIME_TOLERANCE:
            yield f"ends {length(run.end - due)} late: it is due at {self.at(due)}"
        if (machine := self.machines.get(run.machine)) is None:
            yield f"runs on machine {run.machine!r}, which is not in the instance"
            return
        if job.machines and machine.id not in job.machines:
            yield f"runs on machine {machine.id!r}, which is not eligible for it"
        duration = minutes(job.duration) / machine.speed_factor
        if abs(run.end - run.start - duration) > TIME_TOLERANCE:
            off = length(abs(run.end - run.start - duration))
            yield f"has the wrong duration by {off}: it takes {length(duration)} on {machine.id!r}"
        if down := self.downtime[machine.id].hit_by(run.start, run.end):
            yield f"runs in downtime of {machine.id!r}, {self.at(down[0])} to {self.at(down[1])}"

    def delivery_faults(self, worked_out: Sequence[Shipment]) -> Iterator[str]:
        if self.customers:
            yield from self.count_faults([j for trip in worked_out for j in trip.jobs], "shipped")
        trips = zip(self.plan.shipments, worked_out, strict=True)
        for number, (stated, trip) in enumerate(trips, start=1):
            if trip.customer not in self.customers or self.instance.truck is None:
                faults = [f"goes to customer {trip.customer!r}, who is not in the instance"]
            elif not trip.jobs:
                faults = ["is empty"]
            else:
                faults = [
                    *self.load_faults(trip, self.instance.truck),
                    *self.departure_faults(trip),
                    *_misstated(stated, trip),
                ]
            yield from (f"truck {number} {fault}" for fault in faults)

    def load_faults(self, trip: Shipment, truck: Truck) -> Iterator[str]:
        load, arrival = trip.load_kg or 0.0, trip.arrival or 0.0
        if load > truck.capacity_kg + LOAD_TOLERANCE:
            yield (
                f"is overloaded: {figure(load)} kg ({job_list(trip.jobs)}) against a capacity of "
                f"{figure(truck.capacity_kg)} kg"
            )
        for job in (self.jobs[name] for name in trip.jobs if name in self.jobs):
            if (owner := self.instance._customer_of(job)) != trip.customer:
                yield f"takes job {job.id!r} to customer {trip.customer!r} instead of {owner!r}"
            due = minutes(job.due, math.inf)
            if arrival > due + ARRIVAL_TOLERANCE:
                late = length(arrival - due)
                yield f"delivers job {job.id!r} {late} late: it is due at {self.at(due)}"

    def departure_faults(self, trip: Shipment) -> Iterator[str]:
        if shut := self.dock.hit_by(trip.departure, trip.departure):
            yield f"leaves while the dock is closed, {self.at(shut[0])} to {self.at(shut[1])}"
        made = [name for name in trip.jobs if name in self.ends]
        if not made:
            return
        last = max(made, key=self.ends.__getitem__)
        wait = trip.departure - self.ends[last]
        if wait < -TIME_TOLERANCE:
            yield f"leaves {length(-wait)} before job {last!r} is made"
        if self.instance.dispatch == "immediate":
            if wait > TIME_TOLERANCE:
                yield f"waits {length(wait)} after job {last!r}, but dispatch is immediate"
            ranks = {self.rank[name] for name in made}
            if max(ranks) - min(ranks) >= len(ranks):
                yield f"takes {job_list(made)}: not consecutive, as immediate dispatch needs"


def _misstated(stated: Shipment, actual: Shipment) -> Iterator[str]:
    for name in ("arrival", "load_kg", "fuel_litres"):
        claim, truth = getattr(stated, name), getattr(actual, name)
        if claim is not None and abs(claim - truth) > _STATED_TOLERANCE:
            yield f"states {name} {claim:.4f}, but it is {truth:.4f}"
