"""From the rows of a sheet to named jobs: copies of a row, steps of an order, and what follows."""

from __future__ import annotations

import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

from tousched._model.listing import some
from tousched._read.orders.columns import Column
from tousched._read.orders.remarks import LOG
from tousched._tables.cells import folded
from tousched._tables.table import Table

# A sheet may repeat these on each step of an order, or state them on any one.
_OF_THE_LAST_STEP = ("customer", "weight_kg", "due", "late_cost_per_hour", "defer_cost")


@dataclass
class Rows:
    """``fields`` has a value for each row, by the name of `Job`'s field; None is not stated.

    ``counts`` is the number of jobs that each row gives.
    """

    table: Table
    columns: Mapping[str, Column]
    orders: Sequence[str | None]
    counts: list[int]
    fields: dict[str, list[Any]]

    def report(self, row: int, name: str, problem: str) -> None:
        self.table.report(row, self.columns[name].index, problem)

    def warn(self, name: str, message: str) -> None:
        heading = self.table.header[self.columns[name].index]
        warnings.warn(f"{self.table.name}, column {heading!r}: {message}", stacklevel=2)


def chain_steps(rows: Rows, operations: Sequence[str | None]) -> dict[str, list[int]]:
    """Each order's rows in the order of work, with what is the order's own on the last."""
    chains: dict[str, list[int]] = defaultdict(list)
    for row, order in enumerate(rows.orders):
        if order and rows.counts[row]:
            chains[order].append(row)
    numbers = {step: _number(step) for step in set(operations) if step}
    are_numbered = None not in numbers.values()
    for order, chain in chains.items():
        if len(chain) > 1:
            for row in chain:
                if not operations[row]:
                    rows.report(row, "operation", f"it is empty, but {order!r} has several rows")
                elif rows.counts[row] != rows.counts[chain[0]]:
                    rows.report(row, "quantity", f"the steps of {order!r} differ in quantity")
            if are_numbered:
                chain.sort(key=lambda row: numbers.get(operations[row] or "") or 0)
            _gather(rows, order, chain)
    if "status" in rows.fields:
        _doubt_running_orders(rows, chains)
    LOG.info(
        "%s: the rows of an order are its steps, in the order of %s; the last has the order's "
        "customer, weight and due date",
        *(rows.table.name, "their numbers" if are_numbered else "the sheet"),
    )
    return chains


def _number(operation: str) -> float | None:
    """The 10 of "0010", "10.0" or "OP10"."""
    digits = folded(operation).lstrip("abcdefghijklmnopqrstuvwxyz -").replace(",", ".")
    return float(digits) if digits.replace(".", "", 1).isdecimal() else None


def _gather(rows: Rows, order: str, chain: list[int]) -> None:
    fields = rows.fields
    for name in filter(fields.__contains__, _OF_THE_LAST_STEP):
        values = fields[name]
        stated = [values[row] for row in chain if values[row] is not None]
        if name == "customer" and len(set(map(folded, stated))) > 1:
            rows.report(chain[-1], name, f"the steps of {order!r} name different customers")
        if name == "weight_kg":
            stated = [weight for weight in stated if weight] or stated
        for row in chain:
            # The steps of an order that is left out must be free to stay out too.
            values[row] = 0.0 if name == "defer_cost" and stated else None
        values[chain[-1]] = stated[-1] if stated else None
    if priorities := fields.get("priority"):
        of_order = next(filter(None, (priorities[row] for row in chain)), None)
        for row in chain:
            priorities[row] = priorities[row] or of_order
    in_stock = fields.get("in_stock")
    while in_stock and any(in_stock[row] for row in chain[1:]):
        rows.counts[chain.pop(0)] = 0


def _doubt_running_orders(rows: Rows, chains: Mapping[str, Sequence[int]]) -> None:
    """An order's status, repeated on each step, does not tell which step is running."""
    doubted, statuses = [], rows.fields["status"]
    for order, chain in chains.items():
        if len(running := [row for row in chain if statuses[row] == "running"]) > 1:
            doubted.append(repr(order))
            for row in running:
                statuses[row] = None
    if doubted:
        rows.warn(
            "status",
            f"several steps of {some(doubted)} are running at once, so they are planned as if "
            "they had no status; give each step its own",
        )


def ids_of(rows: Rows, operations: Sequence[str | None] | None) -> list[list[str]]:
    """A quantity of 3 makes the jobs A-1, A-2 and A-3; operation 10 makes A/10."""
    ids, first_rows = [], dict[str, int]()
    advice = "; if such rows are steps, name their numbers (--column operation=HEADING)"
    for row, (order, count) in enumerate(zip(rows.orders, rows.counts, strict=True)):
        names = [f"{order}-{k + 1}" if count > 1 else order for k in range(count) if order]
        if operations and operations[row]:
            names = [f"{name}/{operations[row]}" for name in names]
        if clashes := [name for name in names if first_rows.setdefault(name, row) != row]:
            earlier = rows.table.place(first_rows[clashes[0]])
            problem = f"the id {clashes[0]!r} is repeated from {earlier}"
            rows.report(row, "id", problem + ("" if operations else advice))
        ids.append(names)
    return ids


def predecessors(
    rows: Rows,
    ids: Sequence[Sequence[str]],
    chains: Mapping[str, Sequence[int]],
    named: Sequence[Sequence[str] | None] | None,
) -> dict[str, list[str]]:
    """By job: the step before it, and the jobs, orders or operations that its row names."""
    after: dict[str, list[str]] = defaultdict(list)
    for chain in chains.values():
        for earlier, later in pairwise(chain):
            for step, follower in zip(ids[earlier], ids[later], strict=False):
                after[follower].append(step)
    if named is None:
        return after
    jobs_of = {order: ids[row] for row, order in enumerate(rows.orders) if order}
    jobs_of |= {order: ids[chain[-1]] for order, chain in chains.items()}
    jobs_of |= {name: [name] for names in ids for name in names}
    jobs_of = {folded(name): jobs for name, jobs in jobs_of.items()} | jobs_of
    unknown = []
    for row, names in enumerate(named):
        for name in (names or ()) if ids[row] else ():
            spellings = (f"{rows.orders[row]}/{name}", name, folded(name))
            if (known := next(filter(jobs_of.__contains__, spellings), None)) is not None:
                for follower in ids[row]:
                    after[follower] += jobs_of[known]
            elif rows.columns["after"].tentative:
                unknown.append(f"{name!r} ({rows.table.place(row)})")
            else:
                rows.report(row, "after", f"{name!r} is no job of this sheet")
    if unknown:
        rows.warn("after", f"nothing waits for {some(unknown)}, as the sheet has no such job")
    return after
