"""The trips in a plan sheet. Rows with the same label share a truck."""

from __future__ import annotations

import math
import warnings
from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence

from tousched._model.consistency import routing_features
from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.limits import MAX_JOBS
from tousched._model.plan import Operation, Shipment, Stop
from tousched._read.plans.sheet_cells import SheetCells
from tousched._read.plans.sheet_times import SheetTimes


class SheetTrucks:
    def __init__(
        self,
        cells: SheetCells,
        times: SheetTimes,
        instance: Instance,
        job_in: Sequence[str],
        runs: Mapping[int, Operation],
    ) -> None:
        self.cells, self.times, self.instance = cells, times, instance
        self.job_in, self.runs = job_in, runs
        self.jobs = {job.id: job for job in instance.jobs}
        self.is_routed = any(routing_features(instance))
        self.kinds = cells.ids("truck_kind", [kind.id for kind in instance._fleet if kind.id])
        self.customers = cells.ids("customer", [customer.id for customer in instance.customers])
        self.vehicles, self.stops = cells.figures("vehicle"), cells.figures("stop")

    def shipments(self, rows: Sequence[int]) -> list[Shipment]:
        cargo: dict[str, list[int]] = defaultdict(list)
        trucks = self.cells.labels("truck")
        for row in rows:
            if label := trucks[row]:
                cargo[label].append(row)
        labels = sorted(cargo, key=lambda label: (len(label), label))
        trips = [self._shipment(label, cargo[label]) for label in labels]
        self.cells.table.raise_problems()
        renamed = [f"{old} is truck {k}" for k, old in enumerate(labels, 1) if old != str(k)]
        # A replan has no row for a truck whose goods are no longer among the orders.
        if renamed and not ("now" in self.cells.places and all(map(str.isdecimal, labels))):
            listing = ", ".join(renamed[:5]) + (", and so on" if renamed[5:] else "")
            name = self.cells.table.name
            warnings.warn(f"{name}: trucks count from 1, so {listing}", stacklevel=5)
        return trips

    def _shipment(self, label: str, rows: list[int]) -> Shipment:
        kind = self._kind(label, rows)
        departure = self._departure(label, rows, kind)
        rows = sorted(rows, key=lambda row: self.runs[row].start if row in self.runs else -math.inf)
        if not self.is_routed:
            known = next((row for row in rows if self.job_in[row] in self.jobs), rows[0])
            return Shipment(self._customer(known), [self.job_in[row] for row in rows], departure)
        calls: dict[str, list[str]] = defaultdict(list)
        for row in sorted(rows, key=lambda row: (self.stops[row] is None, self.stops[row] or 0)):
            calls[self._customer(row)].append(self.job_in[row])
        stops = [Stop(customer, jobs) for customer, jobs in calls.items()]
        jobs = [job for stop in stops for job in stop.jobs]
        vehicle = self._vehicle(rows)
        return Shipment(
            stops[0].customer, jobs, departure, truck=kind, stops=stops, vehicle=vehicle
        )

    def _customer(self, row: int) -> str:
        """The cell counts only for a job that the instance no longer has."""
        if job := self.jobs.get(self.job_in[row]):
            return self.instance._customer_of(job)
        return self.customers[row] or self.instance.customers[0].id

    def _kind(self, label: str, rows: list[int]) -> str | None:
        stated = [row for row in rows if self.kinds[row]]
        for row in stated:
            if self.kinds[row] != self.kinds[stated[0]]:
                problem = f"truck {label} is of another kind in {self.cells.table.place(stated[0])}"
                self.cells.report(row, "truck_kind", f"{problem}; make them agree, or empty one")
        return self.kinds[stated[0]] if stated else None

    def _vehicle(self, rows: list[int]) -> int | None:
        """A wish: `evaluate` numbers the vehicles anew where these numbers cannot hold."""
        numbers = Counter(int(n) for row in rows if 1 <= (n := self.vehicles[row] or 0) <= MAX_JOBS)
        return numbers.most_common(1)[0][0] if numbers else None

    def _departure(self, label: str, rows: list[int], kind: str | None) -> float:
        fleet = self.instance._fleet
        truck = next((each for each in fleet if each.id == kind), fleet[0])
        ready = max(map(self._ready, rows)) + minutes(truck.loading_minutes)
        is_staged, times = self.instance.dispatch == "staged", self.times
        # Under immediate dispatch, a departure that nobody touched follows an edited job.
        edits = (times.is_edited(column, row) for row in rows for column in ("start", "end"))
        if not is_staged and any(edits) and all(times.is_untouched("departure", r) for r in rows):
            return ready
        problem = f"truck {label} has another departure"
        stated = times.agreed("departure", rows, problem, ready, may_wait=is_staged)
        return ready if stated is None else stated

    def _ready(self, row: int) -> float:
        job, run = self.jobs.get(self.job_in[row]), self.runs.get(row)
        if job is None:
            return run.end if run else 0.0
        return (run.end if run else minutes(job.release, 0.0)) + minutes(job.wait)
