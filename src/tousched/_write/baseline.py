"""The plan of a plant that does not plan, against which the report measures its saving."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Iterator
from itertools import accumulate

from tousched._model.fields import Intervals, minute_intervals, minutes
from tousched._model.instance import Instance
from tousched._model.limits import LOAD_TOLERANCE, TIME_TOLERANCE
from tousched._model.plan import Operation, Plan, Shipment
from tousched._rules.evaluate import Evaluation, evaluate


def as_they_come(instance: Instance) -> Evaluation:
    """Run each order as early as it can, and fill trucks in turn. This may break rules."""
    runs = list(_earliest_runs(instance))
    return evaluate(instance, Plan(runs, list(_trucks_filled_in_turn(instance, runs))))


class _Calendar:
    def __init__(self, closed: Intervals) -> None:
        self._closed = sorted(minute_intervals(closed))
        self._closed_until = list(accumulate((end for _, end in self._closed), max))

    def first_opening(self, start: float, duration: float) -> float:
        for k in range(bisect_right(self._closed_until, start), len(self._closed)):
            begin, end = self._closed[k]
            if start + duration <= begin + TIME_TOLERANCE:
                break
            start = max(start, end)
        return start


def _earliest_runs(instance: Instance) -> Iterator[Operation]:
    """Jobs go by release, then as listed, each to the machine that finishes it first."""
    calendars = {machine.id: _Calendar(machine.downtime) for machine in instance.machines}
    free = dict.fromkeys(calendars, 0.0)
    for job in sorted(instance.jobs, key=lambda job: max(0.0, minutes(job.release, 0.0))):
        offers = []
        for machine in instance.machines:
            if job.machines is None or machine.id in job.machines:
                duration = minutes(job.duration) / machine.speed_factor
                ready = max(free[machine.id], minutes(job.release, 0.0))
                start = calendars[machine.id].first_opening(ready, duration)
                offers.append((start + duration, start, machine.id))
        end, start, chosen = min(offers, key=lambda offer: offer[0])
        free[chosen] = end
        yield Operation(job.id, chosen, start, end)


def _trucks_filled_in_turn(instance: Instance, runs: list[Operation]) -> Iterator[Shipment]:
    if not instance.customers or instance.truck is None:
        return
    jobs = {job.id: job for job in instance.jobs}
    staged = instance.dispatch == "staged"
    trucks: list[tuple[str, list[Operation]]] = []
    loading: dict[str, tuple[list[Operation], float]] = {}
    for run in sorted(runs, key=lambda run: run.end):
        customer, weight = instance._customer_of(jobs[run.job]), jobs[run.job].weight_kg
        cargo, load = loading.get(customer, ([], 0.0))
        if not cargo or load + weight > instance.truck.capacity_kg + LOAD_TOLERANCE:
            cargo, load = [], 0.0
            trucks.append((customer, cargo))
        cargo.append(run)
        if not staged:
            # A truck takes consecutive jobs only, so another customer's job closes it.
            loading.clear()
        loading[customer] = cargo, load + weight
    dock = _Calendar(instance.dock_closed if staged else ())
    for customer, cargo in trucks:
        yield Shipment(customer, [run.job for run in cargo], dock.first_opening(cargo[-1].end, 0))
