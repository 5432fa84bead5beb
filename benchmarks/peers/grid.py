"""An instance on a time grid, which both peers start from, and their answers as plans.

A peer only has to find a good order and good loads: tousched's kernel then times them exactly, so
the grid costs the peer little.
"""

import math
from dataclasses import dataclass

import tousched as ts
from benchmarks.peers.models import Answer, CannotTakeError
from tousched._rules.costs import arrival_time, cost_per_kw, litres
from tousched._solve import core
from tousched._solve.engine import Engine
from tousched._solve.marshalling.outcome import blank_plan
from tousched._solve.replan import footing

MOST_STARTS = 600_000
EPSILON = 1e-6


@dataclass
class Draft:
    """For each job: its machine, its start cell, and a label that its truck's jobs share."""

    machine: list[int]
    start: list[int]
    truck: list[object]


class Grid:
    def __init__(self, instance: ts.Instance) -> None:
        self.instance, self.jobs, self.machines = instance, instance.jobs, instance.machines
        self.immediate = bool(instance.customers) and instance.dispatch == "immediate"
        self.cell = self._choose_cell()
        self.cells = self.floor(instance._end)
        if self.cells * len(self.jobs) * len(self.machines) > MOST_STARTS * self._likeness():
            raise CannotTakeError("too large for its model")
        self.lengths = [
            [max(1, round(job.duration / m.speed_factor / self.cell)) for m in self.machines]
            for job in self.jobs
        ]
        self.kinds: dict[object, list[int]] = {}
        for j, job in enumerate(self.jobs):
            self.kinds.setdefault(self._kind(job), []).append(j)
        self.costs = {}  # (job, machine): {start cell: electricity}
        for kind in self.kinds.values():
            for m in range(len(self.machines)):
                self.costs.update(dict.fromkeys([(j, m) for j in kind], self._starts(kind[0], m)))
        self.orders = [
            [j for j, job in enumerate(self.jobs) if instance._customer_of(job) == customer.id]
            for customer in instance.customers
        ]
        self.trips = [self._trips(customer) for customer in instance.customers]

    def floor(self, minutes: float) -> int:
        return math.floor(minutes / self.cell + EPSILON)

    def _kind(self, job: ts.Job) -> object:
        if self.instance.customers:
            return job.id
        return job.duration, job.power_kw, job.release, job.due, job.machines

    def _likeness(self) -> float:
        return len(self.jobs) / len({self._kind(job) for job in self.jobs})

    def _choose_cell(self) -> float:
        """The data's own unit where it is coarse, or else a fraction of the average job."""
        horizon = self.instance._end
        times = {*(job.duration for job in self.jobs), *self.instance.tariff.ends}
        for cells in range(1, 301):
            if all(abs(t * cells / horizon - round(t * cells / horizon)) < EPSILON for t in times):
                return horizon / cells
        mean = sum(job.duration for job in self.jobs) / len(self.jobs)
        cells_per_day = 96 if len(self.jobs) > 100 else 144 if mean > 40 else 288
        return horizon / (cells_per_day * max(1, round(horizon / 1440)))

    def _starts(self, j: int, m: int) -> dict[int, float]:
        job, machine, length = self.jobs[j], self.machines[m], self.lengths[j][m]
        if job.machines and machine.id not in job.machines:
            return {}
        last = self.cells
        if job.due is not None and not self.instance.customers:
            last = min(last, self.floor(job.due))
        power = job.power_kw * machine.power_factor
        power *= job.duration / machine.speed_factor / (length * self.cell)  # Keep its energy.
        costs = {}
        for t in range(max(0, -self.floor(-(job.release or 0))), last - length + 1):
            start, end = t * self.cell, (t + length) * self.cell
            if all(end <= a + EPSILON or start >= b - EPSILON for a, b in machine.downtime):
                costs[t] = power * cost_per_kw(self.instance.tariff, start, end)
        return costs

    def _trips(self, customer: ts.Customer) -> dict[int, tuple[float, float, float]]:
        """By departure cell: the arrival, and the cost as a line in the share of a full load."""
        truck, trips = self.instance.truck, {}
        last = (
            self.cells if self.immediate else max(self.cells, self.floor(customer.traffic.ends[-1]))
        )
        for t in range(last + 1):
            time = t * self.cell
            if not any(a + EPSILON < time < b - EPSILON for a, b in self.instance.dock_closed):
                half, full = (
                    truck.fuel_price * litres(customer, truck.fuel, time, share * truck.capacity_kg)
                    for share in (0.5, 1)
                )
                fixed = 2 * half - full + truck.trip_cost
                trips[t] = arrival_time(customer, time), fixed, 2 * (full - half)
        return trips

    def share(self, j: int) -> float:
        return self.jobs[j].weight_kg / self.instance.truck.capacity_kg

    def on_time(self, j: int, c: int, t: int) -> bool:
        return self.jobs[j].due is None or self.trips[c][t][0] <= self.jobs[j].due + EPSILON

    def fewest_trucks(self, c: int) -> int:
        return math.ceil(sum(map(self.share, self.orders[c])) - EPSILON)

    def first_fit(self, c: int) -> list[list[int]]:
        loads: list[list[int]] = []
        for j in sorted(self.orders[c], key=self.share, reverse=True):
            fits = (load for load in loads if sum(map(self.share, [*load, j])) <= 1 + 1e-12)
            if (load := next(fits, None)) is None:
                loads.append(load := [])
            load.append(j)
        return loads

    def warm_start(self) -> Draft | None:
        """Under immediate dispatch: first-fit loads, run back to back."""
        if not self.immediate:
            return None
        size, now = len(self.jobs), 0
        draft = Draft([0] * size, [0] * size, [None] * size)
        for load in self.first_fit(0):
            for j in load:
                draft.start[j], now = now, now + self.lengths[j][0]
            for j in load:
                draft.truck[j] = now
        return draft

    def answer(self, draft: Draft | None, seconds: float) -> Answer:
        start = self.warm_start()
        return Answer(draft and self.to_plan(draft), seconds, start and self.to_plan(start))

    def to_plan(self, draft: Draft) -> ts.Plan:
        labels: dict[object, int] = {}
        plan = blank_plan(0) | {
            "machine": draft.machine,
            "truck": [labels.setdefault(label, len(labels)) for label in draft.truck],
            "start": [t * self.cell for t in draft.start],
        }
        engine = Engine(self.instance, footing(self.instance, None, None), plain=True)
        return engine.plan_of(core.retimed(engine.problem, plan))
