"""What a reader can search for and choose: jobs, customers and trucks.

An entry refers to others through numbered lists, so that an order's steps are stored once.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache, partial
from typing import Any, TypeAlias

from tousched._model.jobs import Job
from tousched._model.plan import Operation
from tousched._model.result import Changes
from tousched._rules.account import Account
from tousched._rules.trips import Trip
from tousched._tables.cells import printable
from tousched._write.columns import Row, batch_columns, batches_of, job_columns, order_dues, rows_of
from tousched._write.report.analysis import Reasons
from tousched._write.tables import remarks_on
from tousched._write.wording import (
    count,
    decimal,
    due_in_words,
    duration,
    rounded,
    vehicle_name,
    when,
)

Entry: TypeAlias = dict[str, Any]


class Entries:
    """Numbered in this order: the jobs, the trucks, the customers."""

    def __init__(self, account: Account, changes: Changes | None) -> None:
        self.account, self.instance, self.late = account, account.instance, account.late
        self.when = cache(partial(when, self.instance))
        self.rows: dict[str, Row] = {r["job"]: r for r in rows_of(job_columns(account, changes))}
        self.of_job = {name: k for k, name in enumerate(account.jobs)}
        self.trips = {k: trip for k, trip in enumerate(account.trips, start=1) if trip}
        self.of_truck = {number: len(self.of_job) + k for k, number in enumerate(self.trips)}
        self.lists: list[list[int]] = []
        self.fills = batch_columns(account)["fill"]
        self.orders, self.dues = _orders(account), order_dues(account)
        late_orders = (order for order in self.orders if not self.late.keys().isdisjoint(order))
        self.of_late_orders = {name for order in late_orders for name in order}
        self.old_runs = defaultdict[str, list[Operation]](list)
        moved = {*changes.moved, *changes.dropped} & self.of_job.keys() if changes else ()
        for run in changes.initial.operations if changes else ():
            if run.job in moved:
                self.old_runs[run.machine].append(run)

    def data(self, reasons: Reasons) -> dict[str, Any]:
        jobs: dict[str, Entry] = {}
        batch_links: dict[str, Any] = {}
        for work in batches_of(self.account):
            names = [job.id for job in work.batch]
            batch_links |= dict.fromkeys(names, self._links(Batch=self._jobs(names))["links"])
        for order in self.orders:
            links = self._links(Steps=self._jobs(order), Truck=self._trucks(order))
            for name in order:
                own = {"links": links["links"] + batch_links.get(name, [])}
                jobs[name] = self._job(self.account.jobs[name], reasons) | own
        trucks = [self._truck(number, trip) for number, trip in self.trips.items()]
        entries = [*(jobs[name] for name in self.of_job), *trucks, *self._customers()]
        missed = [*self.account.plan.deferred, *sorted(self.late, key=lambda j: -self.late[j])]
        first = self._jobs(name for name in missed if name not in self.account.steps)
        return {"entries": entries, "lists": self.lists, "missed": first}

    def _jobs(self, names: Iterable[str]) -> list[int]:
        return [self.of_job[name] for name in names if name in self.of_job]

    def _trucks(self, names: Iterable[str]) -> list[int]:
        numbers = {self.rows.get(name, {}).get("truck") for name in names}
        return sorted(self.of_truck[number] for number in numbers if number in self.of_truck)

    def _links(self, **lists: list[int]) -> Entry:
        links = []
        for heading, entries in lists.items():
            if entries:
                links.append([heading, len(self.lists)])
                self.lists.append(entries)
        return {"links": links}

    def _job(self, job: Job, reasons: Reasons) -> Entry:
        row, run = self.rows.get(job.id, {}), self.account.runs.get(job.id)
        ships = self.account.ships(job.id)
        customer = self.instance._customer_of(job) if ships else job.customer
        # A column of the order sheet may have given the customer or the family too.
        known = {"Customer": customer, "Family": job.family}
        facts = [
            (name, text) for name, text in known.items() if text and text not in job.notes.values()
        ]
        facts += [(name, text) for name, text in job.notes.items() if text]
        terms = " ".join(text for _, text in facts)
        if job.id in self.dues:
            whose = "Order due" if job.due is None else "Due"
            facts.append((whose, due_in_words(self.instance, self.dues[job.id])))
        if row.get("power_kw") is not None:
            facts.append(("Power", f"{decimal(row['power_kw'])} kW"))
        if number := row.get("batch"):
            facts.append((f"Batch {number}", self.fills[number - 1]))
        if row.get("old_machine"):
            facts.append(("Last plan", f"{row['old_machine']}, {self.when(row['old_start'])}"))
        place = [f"{run.machine}, {self.when(run.start)}"] if run else []
        return {
            "kind": "Step" if job.id in self.account.steps else "Order",
            "name": printable(job.id),
            "note": printable(", ".join([*place, *remarks_on(row | {"paused_minutes": None})])),
            "terms": printable(terms),
            "missed": job.id in self.late or job.id in self.account.deferred,
            "facts": [[printable(name), printable(value)] for name, value in facts],
            "text": reasons.paragraphs(job.id),
        }

    def _truck(self, number: int, trip: Trip) -> Entry:
        facts = [["Load", rounded(trip.load_kg, "kg")], ["Distance", rounded(trip.km, "km")]]
        for leg in trip.legs:
            told = self.when(leg.arrival)
            if leg.unloading - leg.arrival >= 1:
                told += f", waits {duration(leg.unloading - leg.arrival)}"
            facts.append([printable(leg.customer.id) if leg.customer else "Back", told])
        leaves = f"leaves {self.when(trip.shipment.departure)}"
        return {
            "kind": "Truck",
            "name": f"Truck {number}",
            "note": ", ".join(filter(None, [vehicle_name(trip.shipment), leaves])),
            "facts": facts,
            **self._links(Orders=self._jobs(trip.shipment.jobs)),
        }

    def _customers(self) -> Iterator[Entry]:
        orders = defaultdict(list)
        for name, job in self.account.jobs.items():
            if self.account.ships(name):
                orders[self.instance._customer_of(job)].append(name)
        for customer in self.instance.customers:
            names = orders[customer.id]
            missed = [name for name in names if name in self.late or name in self.account.deferred]
            note = count(len(names), "order") + f", {len(missed)} late or left out" * bool(missed)
            in_order = dict.fromkeys([*missed, *names])
            yield {
                "kind": "Customer",
                "name": printable(customer.id),
                "note": note,
                "missed": bool(missed),
                **self._links(Orders=self._jobs(in_order), Trucks=self._trucks(names)),
            }


def _orders(account: Account) -> list[list[str]]:
    """The jobs that are linked by steps, each group in order of their ends."""
    linked = defaultdict(list)
    for name, job in account.jobs.items():
        for step in job.after:
            linked[name].append(step)
            linked[step].append(name)
    orders, seen = [], set[str]()
    place = {name: k for k, name in enumerate(account.jobs)}
    for first in account.jobs:
        order, waiting = [], [first]
        while waiting:
            if (name := waiting.pop()) not in seen:
                seen.add(name)
                order.append(name)
                waiting += linked[name]
        if order:
            order.sort(key=lambda name: (account.ends.get(name, float("inf")), place[name]))
            orders.append(order)
    return orders
