"""A plan sheet read back, after a person may have edited, sorted and saved it."""

from __future__ import annotations

import logging
import math
from collections import defaultdict
from collections.abc import Iterator

from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Operation, Plan, Rest
from tousched._read.plans.sheet_carryover import with_what_is_carried
from tousched._read.plans.sheet_cells import SheetCells
from tousched._read.plans.sheet_layout import LEFT_OUT, NOTHING, REST, RUN
from tousched._read.plans.sheet_times import SheetTimes
from tousched._read.plans.sheet_trucks import SheetTrucks
from tousched._rules.closures import Closures
from tousched._rules.evaluate import evaluate
from tousched._rules.wording import job_list
from tousched._tables.text import FilePath


def read_plan_sheet(path: FilePath, instance: Instance) -> Plan:
    cells = SheetCells(path, instance)
    plan = with_what_is_carried(_Sheet(cells, instance).plan(), cells.table, instance)
    return evaluate(instance, plan).plan


class _Sheet:
    def __init__(self, cells: SheetCells, instance: Instance) -> None:
        self.cells, self.instance = cells, instance
        self.times = SheetTimes(cells.table, cells.places, instance)
        self.jobs = {job.id: job for job in instance.jobs}
        self.machines = {machine.id: machine for machine in instance.machines}
        self.downtime = {machine.id: Closures(machine.downtime) for machine in instance.machines}
        self.activities, self.pins = cells.activities(), cells.pins()
        self.job_in = [name or "" for name in cells.ids("job", self.jobs)]
        only = "" if "machine" in cells.places else instance.machines[0].id
        self.machine_in = [name or only for name in cells.ids("machine", self.machines)]
        self._require_filled()

    def plan(self) -> Plan:
        runs = self._operations()
        trucks = SheetTrucks(self.cells, self.times, self.instance, self.job_in, runs)
        shipped = [row for row, does in enumerate(self.activities) if does not in (REST, LEFT_OUT)]
        plan = Plan(
            [runs[row] for row in sorted(runs)],
            trucks.shipments(shipped) if self.instance.customers else [],
            deferred=[self.job_in[row] for row in self._rows(LEFT_OUT)],
            rests=list(self._rests()),
            now=self._now(),
        )
        self.cells.table.raise_problems()
        moved = [run for row, run in runs.items() if self.times.is_edited("start", row)]
        if loose := [run.job for run in moved if not run.pinned]:
            logging.getLogger("tousched").info(
                "%s: the start of %s was edited; only an x under 'pinned' keeps it in a new plan",
                *(self.cells.table.name, job_list(loose)),
            )
        return plan

    def _rows(self, activity: str) -> list[int]:
        return [row for row, does in enumerate(self.activities) if does == activity]

    def _require_filled(self) -> None:
        shows, table = self.times.shows, self.cells.table
        unreadable = {(problem.row_number, problem.column) for problem in table.problems}
        for row, activity in enumerate(self.activities):
            filled = {
                "job": self.job_in[row] or activity in (REST, NOTHING),
                "machine": self.machine_in[row] or activity not in (RUN, REST),
                "start": shows["start"][row] is not None or activity not in (RUN, REST),
                "end": shows["end"][row] is not None or activity != REST,
            }
            for column in (column for column in filled if not filled[column]):
                if (table.row_numbers[row], self.cells.places.get(column)) not in unreadable:
                    self.cells.report(row, column, "it is empty")
            is_new = shows["start"][row] is not None and self.times.written["start"][row] is None
            if activity == LEFT_OUT and is_new:
                problem = "it is left out, but has a start; to plan it, write 'run' here"
                self.cells.report(row, "activity", problem)
        table.raise_problems()

    def _operations(self) -> dict[int, Operation]:
        runs: dict[int, Operation] = {}
        free: dict[str, float] = defaultdict(lambda: -math.inf)
        for row in sorted(self._rows(RUN), key=lambda row: self.times.shows["start"][row] or 0.0):
            name, machine = self.job_in[row], self.machine_in[row]
            start = self.times.restored("start", row, free[machine], may_wait=True)
            free[machine] = end = self._end(row, start)
            runs[row] = Operation(name, machine, start, end, pinned=self.pins[row])
        return runs

    def _end(self, row: int, start: float) -> float:
        """An end that nobody touched follows an edited start, or a change of machine."""
        job, times = self.jobs.get(self.job_in[row]), self.times
        if job is None or (machine := self.machines.get(self.machine_in[row])) is None:
            was = [times.written[column][row] or 0.0 for column in ("start", "end")]
            follows = times.is_untouched("end", row) and times.is_edited("start", row)
            return start + was[1] - was[0] if follows else times.restored("end", row, start)
        end = self._end_on(machine, job, start)
        stated = times.restored("end", row, end, may_wait=False)
        if abs(stated - end) <= TIME_TOLERANCE or not times.is_untouched("end", row):
            return stated
        elsewhere = (self._end_on(other, job, start) for other in self.machines.values())
        changed_machine = any(abs(stated - other) <= TIME_TOLERANCE for other in elsewhere)
        is_replanned = job.status is not None or job.remaining is not None
        follows = times.is_edited("start", row) or (changed_machine and not is_replanned)
        return end if follows else stated

    def _end_on(self, machine: Machine, job: Job, start: float) -> float:
        minutes = job._duration_on(machine)
        pausing = self.downtime[machine.id].end_after
        return pausing(start, minutes) if job.pausable else start + minutes

    def _rests(self) -> Iterator[Rest]:
        known = [state.id for machine in self.instance.machines for state in machine.sleep]
        states = self.cells.ids("rest_state", known)
        for row in self._rows(REST):
            machine = self.machines.get(self.machine_in[row])
            only = machine.sleep[0].id if machine and len(machine.sleep) == 1 else None
            if (state := states[row] or only) is None:
                self.cells.report(row, "rest_state", "the rest needs a rest_state")
            else:
                start, end = (self.times.restored(column, row, 0.0) for column in ("start", "end"))
                yield Rest(self.machine_in[row], state, start, end)

    def _now(self) -> float | None:
        return self.times.agreed("now", range(len(self.job_in)), "the plan has another time")
