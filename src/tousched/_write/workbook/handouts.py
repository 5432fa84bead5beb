"""The lists for the shop floor: what each machine and each driver has still to do, in order."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.result import Changes
from tousched._rules.account import Account
from tousched._rules.trips import Trip
from tousched._write.columns import (
    Columns,
    Row,
    as_columns,
    is_off_already,
    job_columns,
    note_columns,
    order_dues,
    rows_of,
    warm_up_time,
)
from tousched._write.tables import remarks_on
from tousched._write.wording import (
    decimal,
    duration,
    fill_in_words,
    machines_in_order,
    natural,
    period,
    vehicle_name,
    when,
)

_MACHINE_COLUMNS = (
    *("start", "end", "activity", "job", "family", "needs", "due", "power_kw", "truck"),
    "remarks",
)
_DRIVER_COLUMNS = (
    *("truck", "time", "activity", "customer", "job", "weight_kg", "distance_km", "due"),
    "remarks",
)


class Handout(NamedTuple):
    title: str
    columns: Columns
    notes: Columns


def machine_lists(account: Account, changes: Changes | None) -> Iterator[Handout]:
    dues, planned = order_dues(account), rows_of(job_columns(account, changes))
    jobs = {row["job"]: row | {"due": dues.get(row["job"])} for row in planned}
    for machine in machines_in_order(account.instance):
        rows = [*_work(account, machine, jobs), *_rests(account, machine)]
        rows = [row for row in rows if row["end"] > account.history.now + TIME_TOLERANCE]
        rows.sort(key=lambda row: (round(row["start"], 5), row["end"]))
        rows = [line for row in rows for line in (row, *row.get("contents", ()))]
        yield _handout(account, machine.id, rows, _MACHINE_COLUMNS)


def _work(account: Account, machine: Machine, jobs: dict[str, Row]) -> Iterator[Row]:
    family = machine.initial_family
    for work in account.work[machine.id]:
        if not work.leads:
            continue
        job = work.job
        if work.setup:
            setup = {"start": work.begin, "end": work.setup[-1][1], "activity": "Set up"}
            yield setup | {"remarks": f"from {family} to {job.family}"}
        remarks = list(remarks_on(jobs[job.id] | {"paused_minutes": None}))
        for (_, stops), (resumes, _) in pairwise(work.working):
            remarks.append(f"pause from {period(account.instance, stops, resumes)}")
        needs = (name if n == 1 else f"{decimal(n)} {name}" for name, n in work.needs.items())
        run = {"activity": "Run", "family": job.family, "needs": ", ".join(needs)}
        if work.batch:
            run["activity"] = f"Run batch {jobs[job.id]['batch']}"
            remarks.insert(0, fill_in_words(machine, work.batch))
        row = jobs[job.id] | run | {"remarks": ", ".join(remarks)}
        yield row | {"contents": [_in_batch(jobs[each.id]) for each in work.batch[1:]]}
        family = job.family


def _in_batch(job: Row) -> Row:
    """A further line under its batch's, so that each job keeps its due date and notes."""
    own = {name: job.get(name) for name in ("job", "due", "truck")}
    return own | {"remarks": ", ".join(remarks_on(job))}


def _rests(account: Account, machine: Machine) -> Iterator[Row]:
    for sleep in account.sleeps[machine.id]:
        rest, state = sleep.rest, f"state: {sleep.state.id}"
        is_off = is_off_already(machine, rest)
        if sleep.waking > rest.start + TIME_TOLERANCE or not is_off:
            activity = "Leave off" if is_off else "Switch off"
            yield {"start": rest.start, "end": sleep.waking, "activity": activity, "remarks": state}
        if warm_up_time(account, sleep) is not None:
            activity = "Warm up" if sleep.state.wake_minutes else "Switch on"
            yield {"start": sleep.waking, "end": rest.end, "activity": activity}


def driver_lists(account: Account) -> tuple[list[Handout], list[Handout]]:
    """One for each counted vehicle, and one for each other trip, which has a driver of its own."""
    vehicles, others = defaultdict[str, list[Row]](list), []
    trips = [(number, trip) for number, trip in enumerate(account.trips, start=1) if trip]
    for number, trip in sorted(trips, key=lambda each: each[1].shipment.departure):
        if trip.past and trip.end <= account.history.now:
            continue
        rows, name = list(_journey(account, number, trip)), vehicle_name(trip.shipment)
        if trip.vehicle is not None:
            vehicles[name] += rows
        else:
            title = f"Truck {number}" + (name and f" ({name})")
            others.append(_handout(account, title, rows, _DRIVER_COLUMNS[1:]))
    names = sorted(vehicles, key=natural)
    return [_handout(account, name, vehicles[name], _DRIVER_COLUMNS) for name in names], others


def _journey(account: Account, number: int, trip: Trip) -> Iterator[Row]:
    if trip.truck.loading_minutes:
        yield {"truck": number, "time": trip.loading, "activity": "Load"}
    leaves = {"time": trip.shipment.departure, "activity": "Leave", "weight_kg": trip.load_kg}
    yield leaves | {"truck": number}
    for k, leg in enumerate(trip.legs, start=1):
        row: Row = {"time": leg.arrival, "distance_km": leg.km}
        if leg.customer is None:
            yield row | {"activity": "Back at the plant"}
            continue
        row.update(activity=f"Stop {k}", customer=leg.customer.id)
        remarks = []
        if leg.unloading > leg.arrival:
            remarks.append(f"opens {when(account.instance, leg.unloading)}")
        for name in leg.jobs:
            row["job"] = name
            if job := account.jobs.get(name):
                row.update(weight_kg=job.weight_kg, due=job.due)
            if name in account.late:
                remarks.append(f"{duration(account.late[name])} late")
            yield row | {"remarks": ", ".join(remarks)}
            row, remarks = {}, []


def _handout(account: Account, title: str, rows: list[Row], names: tuple[str, ...]) -> Handout:
    def filled(columns: Columns) -> Columns:
        return {k: cells for k, cells in columns.items() if set(cells) - {None, ""}}

    columns = as_columns(rows, names)
    notes = filled(note_columns(account, columns["job"]))
    # The column that gave the family may have been kept as a note too.
    if columns.get("family") in notes.values():
        del columns["family"]
    return Handout(title, filled(columns), notes)
