"""A plan as one table: a row for each job, with its truck beside it, and one for each rest."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator
from datetime import datetime, timedelta
from io import StringIO

from tousched._model.instance import Instance
from tousched._model.result import Changes
from tousched._read.plans.carryover import packed
from tousched._read.plans.sheet_layout import (
    CARRYOVER_COLUMN,
    EDITABLE_TIMES,
    EXACT_COLUMN,
    NOTHING,
    REST,
    RUN,
    TEXT_MARK,
)
from tousched._rules.account import Account
from tousched._tables.cells import printable
from tousched._write.columns import (
    TIME_COLUMNS,
    Columns,
    Row,
    as_columns,
    job_columns,
    note_columns,
    truck_columns,
    warm_up_time,
    with_free_headings,
)
from tousched._write.documents import carried_in_sheets
from tousched._write.features import has_routes
from tousched._write.wording import local_time

# Programs may count on the places of these, so all others come after them.
_FIRST_COLUMNS = (
    *("start", "end", "job", "machine", "power_kw", "prices", "weight_kg", "truck", "customer"),
    *("departure", "arrival", EXACT_COLUMN),
)
_ID_COLUMNS = ("job", "machine", "customer", "truck_kind", "rest_state", "old_machine")

_SAFE_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*+"
_NOT_LEFT_AS_TEXT = re.compile(
    rf"""[\s=+\-@'"#＝＋－＠].* | .*\s               # a formula, a marker, or padding
    | true | false
    | (?=.*\d) ([\d\s.,:/%()$€£¥e+-] | [ap]m | {_MONTH})++  # a number, a date or a time
    """,  # noqa: RUF001
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)


def csv_bytes(account: Account, changes: Changes | None) -> bytes:
    columns = sheet_columns(account, changes)
    columns = {name: columns[name] for name in _FIRST_COLUMNS if name in columns} | columns
    notes = with_free_headings(note_columns(account, columns["job"]), columns)
    texts = {name: columns[name] for name in _ID_COLUMNS if name in columns}
    texts |= {_kept_as_text(heading): cells for heading, cells in notes.items()}
    for name, cells in texts.items():
        columns[name] = [cell and _kept_as_text(cell) for cell in cells]
    for name in filter(columns.__contains__, TIME_COLUMNS):
        columns[name] = [shown_time(account.instance, minutes) for minutes in columns[name]]
    writer = csv.writer(buffer := StringIO())
    writer.writerow(columns)
    for row in zip(*columns.values(), strict=True):
        writer.writerow(f"{cell:z.12g}" if isinstance(cell, float) else cell for cell in row)
    # Without the byte-order mark, Excel would not take the file for UTF-8.
    return buffer.getvalue().encode("utf-8-sig")


def sheet_columns(account: Account, changes: Changes | None) -> Columns:
    """All that reading the plan back needs, and what tells a planner about each row."""
    columns = job_columns(account, changes)
    jobs = len(columns["job"])
    columns["pinned"] = ["x" if pinned else None for pinned in columns.get("pinned", [0] * jobs)]
    if account.instance.customers:
        columns |= _deliveries(account, columns["job"])
    if account.plan.rests or any(machine.sleep for machine in account.instance.machines):
        columns.setdefault("activity", [RUN] * jobs)
        columns |= {"rest_state": [None] * jobs, "warm_up": [None] * jobs}
        for name, cells in as_columns(list(_rests(account)), columns).items():
            columns[name] += cells
    rows = len(columns["job"])
    if (carried := carried_in_sheets(account.plan)) and not rows:
        columns, rows = as_columns([{"activity": NOTHING}], [*columns, "activity"]), 1
    if account.plan.now is not None:
        columns["now"] = [account.plan.now] * rows
    times = zip(*(columns.get(name, [None] * rows) for name in EDITABLE_TIMES), strict=True)
    exact = (" ".join("-" if time is None else repr(time) for time in row) for row in times)
    columns[EXACT_COLUMN] = [f"[{row.rstrip(' -')}]" for row in exact]
    if carried:
        columns[CARRYOVER_COLUMN] = packed(carried, rows)
    return columns


def _deliveries(account: Account, jobs: list[str]) -> Columns:
    cells: dict[str, Row] = {}
    for trip in account.plan.shipments:
        truck = {"departure": trip.departure, "truck_kind": trip.truck, "vehicle": trip.vehicle}
        for k, stop in enumerate(trip._calls, start=1):
            call = {"stop": k, "customer": stop.customer, "arrival": stop.arrival}
            cells |= dict.fromkeys(stop.jobs, truck | call | {"distance_km": stop.distance_km})
    names = ["customer", "departure", "arrival"]
    if has_routes(account.instance):
        names += filter(truck_columns(account).__contains__, ("truck_kind", "vehicle"))
        names += ["stop", "distance_km"]
    return as_columns([cells.get(job, {}) for job in jobs], names)


def _rests(account: Account) -> Iterator[Row]:
    sleeps = {id(sleep.rest): sleep for each in account.sleeps.values() for sleep in each}
    for rest in account.plan.rests:
        warm_up = warm_up_time(account, sleeps[id(rest)]) if id(rest) in sleeps else None
        yield {"activity": REST, "rest_state": rest.state, "warm_up": warm_up, **vars(rest)}


def shown_time(
    instance: Instance, minutes: float | None, step: timedelta = timedelta(seconds=1)
) -> float | datetime | str | None:
    """A spreadsheet's dates have no UTC offset, so a time that needs one is written as text."""
    if instance._clock is None or minutes is None:
        return minutes
    local = local_time(instance._clock, minutes, step)
    return local.isoformat(" ") if local.tzinfo else local


def _kept_as_text(text: str) -> str:
    """CSV has no types: a leading apostrophe stops a spreadsheet from interpreting an id."""
    text = printable(text)
    is_at_risk = _NOT_LEFT_AS_TEXT.fullmatch(text) and not _SAFE_NUMBER.fullmatch(text)
    return TEXT_MARK + text if is_at_risk else text
