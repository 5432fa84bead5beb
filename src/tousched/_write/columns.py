"""A plan as columns of plain values, from which every table is made. None is an empty cell."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, TypeAlias

from tousched._model.fields import minutes
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import JOB_COSTS, Operation, Rest
from tousched._model.result import Changes
from tousched._read.plans.sheet_cells import column_named
from tousched._read.plans.sheet_layout import DONE, IN_STOCK, LEFT_OUT, RUN
from tousched._rules.account import Account
from tousched._rules.rests import Sleep
from tousched._rules.trips import Trip
from tousched._rules.work import Work
from tousched._tables.cells import key, split_heading
from tousched._write.estimates import estimated_from, kind_of_prices
from tousched._write.features import cost_fields, has_routes, has_setups
from tousched._write.wording import fill_in_words

Columns: TypeAlias = dict[str, list[Any]]
Row: TypeAlias = dict[str, Any]

TIME_COLUMNS = (
    *("start", "end", "departure", "arrival", "setup_start", "due", "old_start"),
    *("warm_up", "now", "time"),
)


def as_columns(rows: Sequence[Row], names: Iterable[str]) -> Columns:
    return {name: [row.get(name) for row in rows] for name in names}


def rows_of(columns: Columns) -> Iterator[Row]:
    return (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))


def job_columns(account: Account, changes: Changes | None = None) -> Columns:
    """A row for each operation, in the plan's order, and then for each job that does not run."""
    rows = [*_runs(account), *_without_runs(account)]
    trucks = truck_numbers(account)
    costs = [part for part in cost_fields(account.instance) if part in JOB_COSTS]
    late = account.late
    for row in rows:
        name = row["job"]
        row.update(truck=trucks.get(name), late_minutes=late.get(name))
        if job := account.jobs.get(name):
            row.update(weight_kg=None if name in account.steps else job.weight_kg, due=job.due)
            for part in costs:
                row[JOB_COSTS[part]] = getattr(account.job_costs[name], part)
    if changes is not None:
        _mark_changes(rows, changes)
    return as_columns(rows, _job_column_names(account, rows, costs, changes))


def _job_column_names(
    account: Account, rows: Sequence[Row], costs: Sequence[str], changes: Changes | None
) -> Iterator[str]:
    instance, jobs = account.instance, account.instance.jobs
    yield from ("job", "machine", "start", "end", "power_kw", "electricity_cost")
    if estimated_from(instance) is not None:
        yield "prices"
    if instance.customers:
        yield from ("weight_kg", "truck")
    if any(job.defer_cost is not None for job in jobs) or len(rows) > len(account.plan.operations):
        yield "activity"
    if account.batches:
        yield "batch"
    if has_setups(instance):
        yield from ("setup_start", "setup_minutes")
    if any(job.pausable for job in jobs):
        yield "paused_minutes"
    if any(job.due is not None for job in jobs):
        yield "due"
    if account.late or any(job.late_cost_per_hour or job.late_fee for job in jobs):
        yield "late_minutes"
    yield from (JOB_COSTS[part] for part in costs)
    if account.plan.now is not None or account.history.begun:
        yield "status"
    if any(run.pinned for run in account.plan.operations):
        yield "pinned"
    if changes is not None:
        yield from ("change", "old_machine", "old_start")


def _runs(account: Account) -> Iterator[Row]:
    instance, estimate = account.instance, estimated_from(account.instance)
    works = {id(work.run): work for work in account.all_work}
    batches = {job.id: k for k, work in enumerate(batches_of(account), 1) for job in work.batch}
    for run in account.plan.operations:
        row: Row = {"job": run.job, "machine": run.machine, "start": run.start, "end": run.end}
        row.update(activity=RUN, pinned=run.pinned, status=status_of(account, run))
        if estimate is not None:
            row["prices"] = kind_of_prices(run, estimate)
        # History, or an edited plan, may hold jobs and machines that the instance lacks.
        if work := works.get(id(run)):
            row.update(power_kw=work.power_kw, batch=batches.get(run.job))
            row["electricity_cost"] = work.electricity(instance)
            row["paused_minutes"] = paused_minutes(work) or None
            if work.setup:
                row.update(setup_start=work.begin, setup_minutes=work.setup_minutes)
        yield row


def _without_runs(account: Account) -> Iterator[Row]:
    for name, job in account.jobs.items():
        if name in account.ends and name not in account.runs:
            yield {"job": name, "activity": IN_STOCK if job.in_stock else DONE}
    for trip in account.plan.shipments:
        for name in trip.jobs:
            if name not in account.jobs and name not in account.runs:
                yield {"job": name, "activity": DONE}
    for name in account.plan.deferred:
        yield {"job": name, "activity": LEFT_OUT}


def _mark_changes(rows: Sequence[Row], changes: Changes) -> None:
    kinds = dict.fromkeys(changes.trucks, "other trip")
    for kind in ("moved", "added", "dropped"):
        kinds |= dict.fromkeys(getattr(changes, kind), kind)
    earlier = {run.job: run for run in changes.initial.operations}
    for row in rows:
        row["change"] = kinds.get(row["job"])
        if row["change"] in ("moved", "dropped") and (old := earlier.get(row["job"])):
            row.update(old_machine=old.machine, old_start=old.start)


def status_of(account: Account, run: Operation) -> str | None:
    """Where a run of the history stands at ``now``."""
    if not account.history.holds(run):
        return None
    is_over = run.end <= account.history.now + TIME_TOLERANCE
    return account.history.begun.get(run.job, "done" if is_over else "running")


def paused_minutes(work: Work) -> float:
    paused = work.run.end - work.run.start - sum(end - start for start, end in work.working)
    return paused if paused > 100 * TIME_TOLERANCE else 0.0


def batches_of(account: Account) -> list[Work]:
    """The work that leads each. They are numbered from 1, in this order."""
    leaders = (work for work in account.all_work if work.batch and work.leads)
    return sorted(leaders, key=lambda work: work.run.start)


def batch_columns(account: Account) -> Columns:
    rows = [
        {
            **{"batch": k, "machine": work.machine.id, "family": work.job.family},
            **{"start": work.run.start, "end": work.run.end, "power_kw": work.power_kw},
            **{"fill": fill_in_words(work.machine, work.batch), "jobs": [j.id for j in work.batch]},
        }
        for k, work in enumerate(batches_of(account), start=1)
    ]
    family = ["family"] * any(row["family"] for row in rows)
    return as_columns(
        rows, ("batch", "machine", "start", "end", *family, "power_kw", "fill", "jobs")
    )


def truck_numbers(account: Account) -> Mapping[str, int]:
    """By job. Trucks are numbered from 1, as in the messages of `evaluate`."""
    return {job: k for k, trip in enumerate(account.plan.shipments, start=1) for job in trip.jobs}


def order_dues(account: Account) -> dict[str, float]:
    """By job: its own due date, or else the earliest of the jobs that follow it."""
    own = {name: minutes(job.due) for name, job in account.jobs.items() if job.due is not None}
    dues = dict(own)
    for name in sorted(own, key=own.__getitem__):
        waiting = list(account.jobs[name].after)
        while waiting:
            if (step := waiting.pop()) not in dues:
                dues[step] = own[name]
                waiting += account.jobs[step].after
    return dues


def note_columns(account: Account, jobs: Sequence[str | None]) -> Columns:
    """The order sheet's own further columns, for these jobs."""
    headings = dict.fromkeys(heading for job in account.instance.jobs for heading in job.notes)
    notes = [account.jobs[name].notes if name in account.jobs else {} for name in jobs]
    return {head: [" ".join(n.get(head, "").split()) or None for n in notes] for head in headings}


def with_free_headings(notes: Columns, taken: Iterable[str]) -> Columns:
    """The notes, under headings that no reader can take for one of ours."""
    ours = {key(name) for name in (*taken, *TIME_COLUMNS)}
    ours |= {key(f"{name}_time") for name in TIME_COLUMNS}

    def is_taken(heading: str) -> bool:
        forms = heading, split_heading(heading)[0]
        return any(key(form) in ours or column_named(form) for form in forms)

    return {"Order: " * is_taken(heading) + heading: cells for heading, cells in notes.items()}


def truck_columns(account: Account) -> Columns:
    """A row for each shipment."""
    trips, fleet = account.plan.shipments, account.instance._fleet
    fields = ("customer", "departure", "arrival", "load_kg", "fuel_litres", "jobs")
    columns: Columns = {"truck": list(range(1, len(trips) + 1))}
    columns |= {name: [getattr(trip, name) for trip in trips] for name in fields}
    if any(kind.capacities for kind in fleet):
        columns["fill"] = [trip and fill_of_trip(account, trip) for trip in account.trips]
    if has_routes(account.instance):
        if any(kind.id for kind in fleet):
            columns["truck_kind"] = [trip.truck for trip in trips]
        if any(kind.count is not None for kind in fleet):
            columns["vehicle"] = [trip.vehicle for trip in trips]
        columns["end"] = [trip.end for trip in trips]
        columns["distance_km"] = [trip.distance_km for trip in trips]
        columns["cost"] = [trip and trip_cost(trip) for trip in account.trips]
        columns["stops"] = [trip.stops for trip in trips]
    return columns


def fill_of_trip(account: Account, trip: Trip) -> str:
    load = [account.jobs[name] for name in trip.shipment.jobs if name in account.jobs]
    return fill_in_words(trip.truck, load)


def trip_cost(trip: Trip) -> float:
    return trip.truck.fuel_price * trip.litres + trip.truck.trip_cost + trip.running_cost


def stop_columns(account: Account) -> Columns:
    rows = [
        {"truck": truck, "stop": k, **vars(stop)}
        for truck, trip in enumerate(account.plan.shipments, start=1)
        for k, stop in enumerate(trip.stops, start=1)
    ]
    names = ("truck", "stop", "customer", "arrival", "load_kg", "distance_km", "jobs")
    return as_columns(rows, names)


def warm_up_time(account: Account, sleep: Sleep) -> float | None:
    """None for a machine that rests to the end of the plan."""
    return sleep.waking if sleep.waking < account.instance._end - TIME_TOLERANCE else None


def is_off_already(machine: Machine, rest: Rest) -> bool:
    return rest.state == machine.rests_in and rest.start <= TIME_TOLERANCE
