"""A result as tables of text, for a terminal, a notebook and the report."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.plan import Cost, Operation, Plan
from tousched._model.result import Changes
from tousched._read.plans.sheet_layout import RUN
from tousched._rules.account import Account
from tousched._tables.cells import printable
from tousched._write import columns as plain
from tousched._write.columns import TIME_COLUMNS, Columns, Row, as_columns
from tousched._write.estimates import estimated_from
from tousched._write.features import cost_fields, has_routes
from tousched._write.wording import (
    currency_of,
    decimal,
    due_in_table,
    duration,
    listing,
    machines_in_order,
    money,
    rounded,
    time_in_table,
    vehicle_name,
    when,
)

SHORTFALL, CHANGES = "Late or left out", "Changes since the last plan"
_COST_NAMES = {"demand": "Demand charges", "setups": "Set-ups", "deferred": "Left out"}
_HEADINGS = {"truck_kind": "Kind", "setup_start": "Set-up from"}
_OF_A_ROUTE = (
    *("truck", "truck_kind", "vehicle", "departure", "end"),
    *("load_kg", "fill", "distance_km", "fuel_litres", "cost"),
)
_FIGURES: dict[str, tuple[str, Callable[[Any], str]]] = {
    "truck": ("Truck", str),
    "stop": ("Stop", str),
    "batch": ("Batch", str),
    "vehicle": ("Vehicle", str),
    "power_kw": ("kW", decimal),
    "electricity_cost": ("Electricity", money),
    "cost": ("Cost", money),
    "weight_kg": ("kg", rounded),
    "load_kg": ("Load kg", rounded),
    "distance_km": ("km", "{:,.1f}".format),
    "fuel_litres": ("Litres", "{:,.1f}".format),
}


@dataclass(frozen=True)
class TextTable:
    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def cost_parts(instance: Instance, cost: Cost) -> dict[str, float]:
    """The parts of the cost that this instance can have."""
    names = {part: cost_name(part) for part in cost_fields(instance)}
    if estimated_from(instance) is not None:
        names["electricity"] += " (with estimated prices)"
    return {name: getattr(cost, part) for part, name in names.items()}


def cost_name(part: str) -> str:
    return _COST_NAMES.get(part, part.title())


def cost_table(instance: Instance, costs: dict[str, Cost]) -> TextTable:
    """The split of one or more costs, side by side under their headings."""
    splits = [{**cost_parts(instance, cost), "Total": cost.total} for cost in costs.values()]
    rows = [[part, *(money(split[part]) for split in splits)] for part in splits[0]]
    currency = currency_of(instance)
    return TextTable([currency and f"In {currency}", *costs], rows, [False] + [True] * len(costs))


def plan_tables(account: Account, *, in_full: bool = False) -> dict[str, TextTable]:
    """By heading, those that have rows. ``in_full`` adds the due dates and the orders' notes."""
    instance, trucks = account.instance, plain.truck_columns(account)
    if has_routes(instance):
        trucks = {name: trucks[name] for name in _OF_A_ROUTE if name in trucks}
    tables = {
        "Jobs": _job_table(account, in_full),
        "Batches": as_text(instance, plain.batch_columns(account)),
        "Rests": _rest_table(account),
        "Trucks": as_text(instance, trucks),
        "Stops": as_text(instance, plain.stop_columns(account)),
    }
    return {heading: table for heading, table in tables.items() if table.rows}


def news_tables(account: Account, changes: Changes | None) -> dict[str, TextTable]:
    news = news_columns(account, changes)
    return {heading: as_text(account.instance, columns) for heading, columns in news.items()}


def news_columns(account: Account, changes: Changes | None) -> dict[str, Columns]:
    """What a planner must pass on, by heading."""
    news = {}
    if columns := _shortfall_columns(account):
        news[SHORTFALL] = columns
    if changes:
        rows, names = list(_changed_rows(account, changes)), ("job", "change", "before", "after")
        news[CHANGES] = as_columns(rows, names)
    return news


def _job_table(account: Account, in_full: bool) -> TextTable:
    columns = plain.job_columns(account)
    shown = ["job", "machine", "batch", "setup_start", "start", "end", "due" * in_full, "power_kw"]
    shown += ["electricity_cost", "prices", "weight_kg", "truck"]
    if len(account.instance.machines) == 1:
        shown.remove("machine")
    remarks = [", ".join(remarks_on(row)) for row in plain.rows_of(columns)]
    chosen = {name: columns[name] for name in shown if name in columns}
    chosen |= {"remarks": remarks} if any(remarks) else {}
    notes = plain.note_columns(account, columns["job"]) if in_full else {}
    table = as_text(account.instance, chosen, notes)
    if account.instance.site and account.instance.site.solar:
        ours = len(notes) + list(chosen).index("electricity_cost")
        table.headings[ours] = "Cost before solar"
    return table


def _rest_table(account: Account) -> TextTable:
    instance, rows = account.instance, []
    time = partial(time_in_table, instance)
    for machine in machines_in_order(instance):
        for sleep in account.sleeps[machine.id]:
            rest, warm_up = sleep.rest, plain.warm_up_time(account, sleep)
            off = "off already" if plain.is_off_already(machine, rest) else time(rest.start)
            on = ("stays off", "") if warm_up is None else (time(warm_up), time(rest.end))
            rows.append([printable(machine.id), printable(rest.state), off, *on])
    headings = ["Machine", "State", "Switch off", "Warm up", "Ready"]
    return TextTable(headings, rows, [False] * 2 + [instance._clock is None] * 3)


def remarks_on(job: Row) -> Iterator[str]:
    """What is special about a row of `job_columns`."""
    if job.get("activity", RUN) != RUN:
        yield job["activity"]
    yield from filter(None, (job.get("status"), job.get("change")))
    if job.get("pinned"):
        yield "pinned"
    if job.get("paused_minutes"):
        yield f"pauses for {duration(job['paused_minutes'])}"
    if job.get("late_minutes"):
        yield f"{duration(job['late_minutes'])} late"


def _shortfall_columns(account: Account) -> Columns:
    """The jobs left out, and then those that are late, the latest first."""
    late = account.late
    outcomes = {name: "left out" for name in account.plan.deferred if name in account.jobs}
    for name in sorted(late, key=lambda name: -late[name]):
        outcomes[name] = f"{duration(late[name])} late"
    rows: list[Row] = []
    for name, outcome in outcomes.items():
        job, costs = account.jobs[name], account.job_costs[name]
        rows.append({"job": name, "outcome": outcome, "cost": costs.lateness + costs.deferred})
        rows[-1]["due"] = None if job.due is None else minutes(job.due)
        rows[-1]["customer"] = account.instance._customer_of(job) if account.ships(name) else None
    columns = as_columns(rows, ("job", "customer", "due", "outcome", "cost"))
    known = {"due": any(due is not None for due in columns["due"])}
    return {name: cells for name, cells in columns.items() if known.get(name) or any(cells)}


def _changed_rows(account: Account, changes: Changes) -> Iterator[Row]:
    instance, old, new = account.instance, changes.initial, account.plan
    old_runs = {run.job: run for run in old.operations}

    def place(run: Operation | None) -> str | None:
        return f"{run.machine}, {when(instance, run.start)}" if run else None

    def trucks(plan: Plan) -> dict[str, str]:
        told: dict[str, str] = {}
        for number, trip in enumerate(plan.shipments, start=1):
            vehicle = vehicle_name(trip) and f" ({vehicle_name(trip)})"
            leaves = f"truck {number}{vehicle}, {when(instance, trip.departure)}"
            told |= dict.fromkeys(trip.jobs, leaves)
        return told

    for kind in ("added", "dropped", "moved"):
        for name in getattr(changes, kind):
            before, after = place(old_runs.get(name)), place(account.runs.get(name))
            yield {"job": name, "change": kind, "before": before, "after": after}
    was, now = trucks(old), trucks(new)
    trips = [{j: trip for trip in p.shipments for j in trip.jobs} for p in (old, new)]
    leaves = [{j: trip.departure for j, trip in trip_of.items()} for trip_of in trips]
    for name in changes.trucks:
        keeps_its_time = abs(leaves[0].get(name, math.inf) - leaves[1].get(name, 0.0)) < 0.5
        change = "other load or truck" if keeps_its_time else "other departure"
        before, after = was.get(name), now.get(name)
        if before == after:
            before, after = (f"{before}, {_company(each[name].jobs, name)}" for each in trips)
        yield {"job": name, "change": change, "before": before, "after": after}


def _company(aboard: Sequence[str], job: str) -> str:
    others = [name for name in aboard if name != job]
    return f"with {listing(others, 4)}" if others else "alone"


def as_text(instance: Instance, columns: Columns, notes: Columns | None = None) -> TextTable:
    """The orders' ``notes`` follow the job."""
    headings, cells, numeric = [], [], []
    for name, values in columns.items():
        heading = _HEADINGS.get(name, name.replace("_", " ").capitalize())
        style: Callable[[Any], str] = printable
        if name in _FIGURES:
            heading, style = _FIGURES[name]
        elif name in TIME_COLUMNS:
            style = partial(due_in_table if name == "due" else time_in_table, instance)
        elif name == "jobs":
            values = [", ".join(jobs) for jobs in values]
        headings.append(heading)
        cells.append(["" if value is None else style(value) for value in values])
        numeric.append(name in _FIGURES or (name in TIME_COLUMNS and instance._clock is None))
        for heading, texts in notes.items() if notes and name == "job" else ():
            headings.append(printable(heading))
            cells.append([printable(text or "") for text in texts])
            numeric.append(False)
    return TextTable(headings, [list(row) for row in zip(*cells, strict=True)], numeric)
