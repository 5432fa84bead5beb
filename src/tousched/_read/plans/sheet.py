"""A plan sheet read back, after a person may have edited, sorted and saved it."""

from __future__ import annotations

import math
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import cast

from tousched._model.errors import InputError
from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Operation, Plan, Shipment
from tousched._read.plans.sheet_layout import EDITABLE_TIMES, EXACT_COLUMN, TEXT_MARK
from tousched._read.plans.sheet_times import SheetTimes
from tousched._rules.evaluate import evaluate
from tousched._tables.cells import Cell, folded, is_blank, key, printable, split_heading, text
from tousched._tables.table import Hints, Table, headed_by, table_in
from tousched._tables.text import FilePath, read_bytes

_ENCODINGS = ("utf-8", "gb18030", "cp932", "cp949", "big5", *(f"cp{n}" for n in range(1250, 1259)))
_HEADINGS = {key(name): name for name in ("job", "machine", "truck", *EDITABLE_TIMES, EXACT_COLUMN)}


def read_plan_sheet(path: FilePath, instance: Instance) -> Plan:
    data = read_bytes(path)
    hints = Hints(encoding=_encoding_of(data, instance))
    sheet = _Sheet(table_in(data, str(path), headed_by(_column_named), hints), instance)
    operations = sheet.operations()
    shipments = sheet.shipments(operations) if instance.customers else []
    return evaluate(instance, Plan(operations, shipments)).plan


def _encoding_of(data: bytes, instance: Instance) -> str | None:
    """A spreadsheet may save in any old code page, and the right one spells the known ids."""
    ids = (part.id for parts in (instance.machines, instance.jobs) for part in parts)
    telling = [name for name in ids if not name.isascii()][:20]

    def spelled(encoding: str) -> int:
        content = data.decode(encoding, "replace")
        return sum(name in content for name in telling)

    best = max(_ENCODINGS, key=spelled) if telling else None
    return best if best and spelled(best) else None


def _column_named(heading: str) -> str | None:
    return _HEADINGS.get(key(heading))


def _find_columns(table: Table, instance: Instance) -> dict[str, int]:
    places: dict[str, int] = {}
    for place, heading in enumerate(table.header):
        name = _column_named(heading)
        if name and places.setdefault(name, place) != place:
            raise InputError(f"{table.name} has two columns {name!r}")
        if not name and (meant := _column_named(split_heading(heading)[0])):
            raise InputError(f"{table.name}: the heading {heading!r} must be just {meant!r}")
    needed = {
        "job": True,
        "start": True,
        "machine": len(instance.machines) > 1,
        "truck": bool(instance.customers),
    }
    if missing := [repr(name) for name in needed if needed[name] and name not in places]:
        raise InputError(
            f"{table.name} is not a plan for this instance: it has no column "
            f"{', '.join(missing)}; its headings are {table.headings()}"
        )
    return places


def _id_reader(ids: Iterable[str], *, is_csv: bool) -> Callable[[Cell], str]:
    """Finds the id that a cell was written for. An unknown one is left for `evaluate` to name."""
    written = {printable(name): name for name in ids}
    marked = {TEXT_MARK + form: name for form, name in written.items()}
    forms = written | marked if is_csv else marked | written
    trimmed = {_spaced(form): name for form, name in forms.items()}
    in_any_case: dict[str, set[str]] = defaultdict(set)
    for form, name in trimmed.items():
        in_any_case[folded(form)].add(name)

    def read(cell: Cell) -> str:
        if name := forms.get(str(cell)) or trimmed.get(_spaced(cell)):
            return name
        if not text(cell):
            raise InputError("it is empty")
        alike = in_any_case.get(folded(_spaced(cell)), set())
        return min(alike) if len(alike) == 1 else text(cell)

    return read


def _spaced(cell: Cell) -> str:
    return " ".join(text(cell).split())


class _Sheet:
    def __init__(self, table: Table, instance: Instance) -> None:
        self.table, self.instance = table, instance
        self.places = _find_columns(table, instance)
        self.times = SheetTimes(table, self.places, instance)
        self.jobs = {job.id: job for job in instance.jobs}

    def operations(self) -> list[Operation]:
        speeds = {machine.id: machine.speed_factor for machine in self.instance.machines}
        jobs = self._ids("job", self.jobs)
        machines = (
            self._ids("machine", speeds) if "machine" in self.places else [*speeds] * len(jobs)
        )
        for row, cell in enumerate(self.table.column(self.places["start"])):
            if is_blank(cell):
                self.table.report(row, self.places["start"], "it is empty")
        self.table.raise_problems()

        starts = cast(list[float], self.times.shows["start"])
        runs: dict[int, Operation] = {}
        free: dict[str, float] = defaultdict(float)
        for row in sorted(range(len(jobs)), key=starts.__getitem__):
            job, machine = self.jobs.get(jobs[row]), machines[row]
            duration = minutes(job.duration) / speeds.get(machine, 1) if job else 0.0
            start = self._time("start", row, free[machine], may_wait=True)
            free[machine] = end = self._time("end", row, start + duration, may_wait=job is None)
            runs[row] = Operation(jobs[row], machine, start, end)
        return [runs[row] for row in range(len(jobs))]

    def shipments(self, runs: list[Operation]) -> list[Shipment]:
        cargo: dict[str, list[int]] = defaultdict(list)
        for row, cell in enumerate(self.table.column(self.places["truck"])):
            if not is_blank(cell):
                cargo[text(cell)].append(row)
        labels = sorted(cargo, key=lambda label: (len(label), label))
        trips = [self._shipment(label, cargo[label], runs) for label in labels]
        self.table.raise_problems()
        if renamed := [f"{old} is truck {k}" for k, old in enumerate(labels, 1) if old != str(k)]:
            listing = ", ".join(renamed[:5]) + (", and so on" if renamed[5:] else "")
            warnings.warn(f"{self.table.name}: trucks count from 1, so {listing}", stacklevel=4)
        return trips

    def _shipment(self, label: str, rows: list[int], runs: list[Operation]) -> Shipment:
        loaded = sorted((runs[row] for row in rows), key=lambda run: run.start)
        ready = max(run.end for run in loaded)
        stated = {
            row: self._time("departure", row, ready, self.instance.dispatch == "staged")
            for row in rows
            if self.times.shows["departure"][row] is not None
        }
        first, departure = next(iter(stated.items()), (rows[0], ready))
        for row in stated:
            if self.times.sharpened(stated[row], departure) != departure:
                self.table.report(
                    row,
                    self.places["departure"],
                    f"truck {label} has another departure in {self.table.place(first)}; "
                    "make them agree, or empty the wrong one",
                )
        known = (self.jobs[run.job] for run in loaded if run.job in self.jobs)
        customer = next(map(self.instance._customer_of, known), self.instance.customers[0].id)
        return Shipment(customer, [run.job for run in loaded], departure)

    def _ids(self, column: str, known: Iterable[str]) -> list[str]:
        read = _id_reader(known, is_csv=self.table.delimiter is not None)
        return [name or "" for name in self.table.parse(self.places[column], read)]

    def _time(self, column: str, row: int, earliest: float, may_wait: bool) -> float:
        """The cell's time with its lost digits restored. An empty cell means ``earliest``."""
        shown, written = self.times.shows[column][row], self.times.written[column][row]
        if shown is None:
            return earliest
        latest = math.inf if may_wait else earliest + TIME_TOLERANCE
        still_fits = written is not None and earliest - TIME_TOLERANCE <= written <= latest
        return self.times.sharpened(shown, written if still_fits else None, earliest)
