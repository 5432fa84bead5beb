"""All that follows from a plan: what machines and trucks do, and what each thing costs."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import chain
from typing import NamedTuple

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Cost, Operation, Plan
from tousched._rules.costs import Prices
from tousched._rules.draws import Draw, Draws, draws_of, work_draws
from tousched._rules.history import History
from tousched._rules.meter import Meter
from tousched._rules.rests import Sleep, sleeps_of
from tousched._rules.trips import Trip, trips_of
from tousched._rules.work import Work, work_of


class JobCost(NamedTuple):
    """A job's own costs. Its ``electricity`` is at the tariff, and includes its set-up's."""

    electricity: float
    setups: float
    lateness: float
    holding: float
    deferred: float


def late_cost(job: Job, late: float) -> float:
    fee = job.late_fee if job.late_fee and late > ARRIVAL_TOLERANCE else 0.0
    return (job.late_cost_per_hour or 0.0) * max(0.0, late) / 60 + fee


class Account:
    """Each part is worked out when it is first asked for. The plan need not be valid."""

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.instance, self.plan = instance, plan
        self.history = History(instance, plan)
        self.jobs = {job.id: job for job in instance.jobs}
        self.steps, self.deferred = instance._steps(), set(plan.deferred)

    @cached_property
    def runs(self) -> dict[str, Operation]:
        return {run.job: run for run in self.plan.operations}

    @cached_property
    def sequence(self) -> dict[str, list[Work]]:
        """By machine: its work, with the earlier runs that the plan carries over."""
        return work_of(self.instance, self.plan, self.jobs, self.history)

    @cached_property
    def work(self) -> dict[str, list[Work]]:
        """By machine: each operation, with its set-up and working spans."""
        if not self.history.carryover.runs:
            return self.sequence
        return {name: [w for w in works if w.listed] for name, works in self.sequence.items()}

    @cached_property
    def all_work(self) -> list[Work]:
        return list(chain.from_iterable(self.work.values()))

    @cached_property
    def batches(self) -> dict[str, Sequence[Job]]:
        """By job on a batch machine: all that run with it, and itself."""
        return {work.job.id: work.batch for work in self.all_work if work.batch}

    @cached_property
    def sleeps(self) -> dict[str, list[Sleep]]:
        """By machine: each rest, with the end of its entering and the start of its waking."""
        return sleeps_of(self.instance, self.plan)

    @cached_property
    def draws(self) -> dict[str, Draws]:
        """By machine: what it draws, idle time included."""
        horizon, machines = self.instance._end, self.instance.machines
        return {m.id: draws_of(m, self.work[m.id], self.sleeps[m.id], horizon) for m in machines}

    @cached_property
    def meter(self) -> Meter:
        """The site's mean load in each of the meter's intervals."""
        lists = chain.from_iterable(self.draws.values())
        draws = chain(chain.from_iterable(lists), self.earlier_draws)
        return Meter(self.instance, draws, self.history)

    @cached_property
    def earlier_draws(self) -> list[Draw]:
        """What runs that are carried over drew beyond idling, in the meter's interval of now."""
        if not self.history.carryover.runs:
            return []
        since = self.instance._interval_start(max(0.0, self.history.now))
        return [
            (max(start, since), end, kw - work.machine.idle_kw)
            for work in chain.from_iterable(self.sequence.values())
            if not work.listed
            for start, end, kw in work_draws(work)
            if end > since
        ]

    @cached_property
    def trips(self) -> list[Trip | None]:
        """Each shipment with its legs; None for one to an unknown customer."""
        return trips_of(self.instance, self.plan, self.history)

    @cached_property
    def ends(self) -> dict[str, float]:
        """When each job is made."""
        ends = {run.job: run.end for run in self.plan.operations if run.job in self.jobs}
        if len(ends) < len(self.jobs):
            for name, job in self.jobs.items():
                made = job.in_stock or self.history.begun.get(name) == "done"
                if made and name not in ends and name not in self.deferred:
                    ends[name] = self.history.made_at(job)
        return ends

    def fresh_until(self, job: str) -> float:
        """Infinite if it has no ``max_wait``, or is not made."""
        if self.jobs[job].max_wait is None or job not in self.ends:
            return math.inf
        return self.history.fresh_until(self.jobs[job], self.runs.get(job))

    def start_by(self, job: Job) -> tuple[float, str]:
        """When the first of its steps has waited as long as it may, and which that is."""
        limits = [(self.fresh_until(step), step) for step in job.after]
        return min([self.history.expiring.get(job.id, (math.inf, "")), *limits])

    def ships(self, job: str) -> bool:
        return bool(self.instance.customers) and job not in self.steps

    @cached_property
    def lateness(self) -> dict[str, float]:
        """Minutes past the due date, however few, of each job that is."""
        dues = {name: minutes(job.due) for name, job in self.jobs.items() if job.due is not None}
        if not dues:
            return {}
        legs = (leg for trip in self.trips if trip for leg in trip.legs)
        unloaded = {name: leg.unloading for leg in legs for name in leg.jobs}
        late = {}
        for name, due in dues.items():
            if self.ships(name):
                done = unloaded.get(name, due)
            elif name in self.history.begun and name not in self.runs:
                continue  # Nobody has said when it ended.
            else:
                done = self.ends.get(name, due)
            if done > due:
                late[name] = done - due
        return late

    @property
    def late(self) -> dict[str, float]:
        return {name: late for name, late in self.lateness.items() if late > ARRIVAL_TOLERANCE}

    @cached_property
    def job_costs(self) -> dict[str, JobCost]:
        """For every job of the instance. Trucks, idle machines and the site are not shared out."""
        electricity, setups = defaultdict[str, float](float), defaultdict[str, float](float)
        for work in self.all_work:
            electricity[work.job.id] += work.electricity(self.instance)
            setups[work.job.id] += work.setup_cost
        parts = electricity, setups, self._late_costs(), self._holding_costs(), self._defer_costs()
        return {name: JobCost(*(part.get(name, 0.0) for part in parts)) for name in self.jobs}

    def standby_cost(self, machine: Machine) -> float:
        """The electricity of its idle time and its rests, at the tariff."""
        if not (machine.idle_kw or machine.sleep):
            return 0.0
        return self.prices.cost_of(self.draws[machine.id].standby)

    @cached_property
    def prices(self) -> Prices:
        return Prices(self.instance.tariff)

    @cached_property
    def cost(self) -> Cost:
        fuel, trips = [], []
        for truck in self.instance._fleet:
            made = [trip for trip in self.trips if trip and trip.truck is truck]
            fuel.append(truck.fuel_price * math.fsum([trip.litres for trip in made]))
            trips.append(truck.trip_cost * len(made))
            if truck.cost_per_km or truck.cost_per_hour:
                trips += [trip.running_cost for trip in made]
        return Cost(
            math.fsum(self._electricity_costs()),
            math.fsum(fuel),
            math.fsum(trips),
            demand=self.meter.demand_cost() if self.instance.site else 0.0,
            setups=math.fsum([w.setup_cost for w in self.all_work if w.setup_minutes or w.fee]),
            lateness=math.fsum(self._late_costs().values()),
            holding=math.fsum(self._holding_costs().values()),
            deferred=math.fsum(self._defer_costs().values()),
        )

    def _electricity_costs(self) -> Iterator[float]:
        for work in self.all_work:
            yield work.electricity(self.instance)
        yield from map(self.standby_cost, self.instance.machines)
        if self.instance.site:
            yield self.meter.site_electricity()

    def _late_costs(self) -> dict[str, float]:
        return {name: late_cost(self.jobs[name], late) for name, late in self.lateness.items()}

    def _defer_costs(self) -> dict[str, float]:
        known = (name for name in self.plan.deferred if name in self.jobs)
        return {name: self.jobs[name].defer_cost or 0.0 for name in known}

    def _holding_costs(self) -> dict[str, float]:
        held = [job for job in self.instance.jobs if job.holding_cost_per_hour]
        if not held:
            return {}
        taken = {name: trip.departure for trip in self.plan.shipments for name in trip.jobs}
        for name, run in self.runs.items():
            for step in self.jobs[name].after if name in self.jobs else ():
                taken[step] = min(run.start, taken.get(step, math.inf))
        costs = {}
        for job in held:
            if (end := self.ends.get(job.id)) is not None:
                waits_for_due = not self.instance.customers and job.id not in self.steps
                until = minutes(job.due, end) if waits_for_due else taken.get(job.id, end)
                costs[job.id] = job.holding_cost_per_hour * max(0.0, until - end) / 60
        return costs
