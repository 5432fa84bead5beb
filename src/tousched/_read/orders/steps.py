"""From the rows of a sheet to named jobs: copies of a row, steps of an order, and what follows."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any

from tousched._model.declared import declared
from tousched._model.jobs import Job
from tousched._model.listing import some
from tousched._read.names import distinct, plain
from tousched._read.orders.rows import Rows
from tousched._tables.cells import folded

_OF_WHAT_SHIPS = [name for name, each in declared(Job).items() if each.of == "shipment"]
# A sheet may repeat these on each step of an order, or state them on any one.
_OF_THE_LAST_STEP = [name for name, each in declared(Job).items() if each.of != "step"]
_BY_MACHINE = {"duration": "durations", "power_kw": "powers_kw"}


def for_steps(defaults: Mapping[str, Any], *, weighed: bool) -> dict[str, Any]:
    """A step does not ship, and it costs nothing more to leave it out with its order."""
    dropped = set(_OF_WHAT_SHIPS) - ({"weight_kg"} if weighed else set())
    kept = {name: value for name, value in defaults.items() if name not in dropped}
    return kept | ({"defer_cost": 0.0} if "defer_cost" in kept else {})


def join_alternatives(rows: Rows) -> None:
    """Rows of one operation that each name other machines become one, with figures by machine."""
    steps: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row, (order, operation) in enumerate(zip(rows.orders, rows.operations, strict=True)):
        if order and operation and rows.counts[row]:
            steps[order, re.sub(r"^0+|\.0+$", "", plain(operation))].append(row)
    machines, statuses, joined = rows["machines"], rows["status"], 0
    shared = {n: v for n, v in rows.fields.items() if n not in (*_BY_MACHINE, "machines")}
    shared |= {"quantity": rows.counts, "pieces": rows.sheet["pieces"]}
    for group in (group for group in steps.values() if len(group) > 1):
        named = [name for row in group for name in machines[row] or [""]]
        if "" in named or len(distinct(named)) < len(named):
            continue
        first, *others = kept = [row for row in group if statuses[row] == "running"] or group
        for name, values in shared.items():
            stated = [values[row] for row in kept + group if values[row] not in (None, {})]
            if name != "status" and any(value != stated[0] for value in stated):
                problem = f"the rows of one operation on several machines differ in {name}"
                rows.sheet.report(group[-1], "operation", problem)
            values[first] = stated[0] if stated else values[first]
        for name, by_machine in _BY_MACHINE.items():
            figures = rows.fields[name]
            own = {m: figures[k] for k in kept for m in machines[k] if figures[k] is not None}
            rows.fields[by_machine] = rows[by_machine]
            rows.fields[by_machine][first] = own if others else None
        machines[first], joined = [name for row in kept for name in machines[row]], joined + 1
        for row in set(group) - {first}:
            rows.counts[row] = 0
    if joined:
        remark = f"{joined:,} have a row for each of several machines, and run on just one of them"
        rows.sheet.tell("operation", remark)


def chain_steps(rows: Rows) -> dict[str, list[int]]:
    """Each order's rows in the order of work, with what is the order's own on the last."""
    chains: dict[str, list[int]] = defaultdict(list)
    for row, order in enumerate(rows.orders):
        if order and rows.counts[row]:
            chains[order].append(row)
    operations = rows.operations
    numbers = {step: _number(step) for step in set(operations) if step}
    are_numbered, report = None not in numbers.values(), rows.sheet.report
    for order, chain in chains.items():
        if len(chain) > 1:
            for row in chain:
                if not operations[row]:
                    report(row, "operation", f"it is empty, but {order!r} has several rows")
                elif rows.counts[row] != rows.counts[chain[0]]:
                    report(row, "quantity", f"the steps of {order!r} differ in quantity")
            if are_numbered:
                chain.sort(key=lambda row: numbers.get(operations[row] or "") or 0)
            _gather(rows, order, chain)
    _doubt_running_orders(rows, chains)
    by = "their numbers" if are_numbered else "the sheet"
    last = "the last has the order's customer, weight and due date"
    rows.sheet.tell("operation", f"an order's rows are its steps, in the order of {by}; {last}")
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
        if name == "customer" and len(set(map(plain, stated))) > 1:
            rows.sheet.report(chain[-1], name, f"the steps of {order!r} name different customers")
        if name == "weight_kg":
            stated = [weight for weight in stated if weight] or stated
        for row in chain:
            if name == "weight_kg" and rows.sheet.wishes.weighs_steps and stated:
                values[row] = values[row] or stated[-1]
            else:
                # The steps of an order that is left out must be free to stay out too.
                values[row] = 0.0 if name == "defer_cost" and stated else None
        values[chain[-1]] = stated[-1] if stated else None
    for values in filter(None, map(fields.get, ("priority", "sizes"))):
        of_order = next(filter(None, (values[row] for row in chain)), None)
        for row in chain:
            values[row] = values[row] or of_order
    in_stock = fields.get("in_stock")
    while in_stock and any(in_stock[row] for row in chain[1:]):
        rows.counts[chain.pop(0)] = 0


def _doubt_running_orders(rows: Rows, chains: Mapping[str, Sequence[int]]) -> None:
    """An order's status, repeated on each step, does not tell which step is running."""
    doubted, statuses = [], rows["status"]
    for order, chain in chains.items():
        if len(running := [row for row in chain if statuses[row] == "running"]) > 1:
            doubted.append(repr(order))
            for row in running:
                statuses[row] = None
    if doubted:
        rows.sheet.warn(
            "status",
            f"several steps of {some(doubted)} are running at once, so they are planned as if "
            "they had no status; give each step its own",
        )


def ids_of(rows: Rows) -> list[list[str]]:
    """A quantity of 3 makes the jobs A-1, A-2 and A-3; operation 10 makes A/10."""
    ids, first_rows = [], dict[str, int]()
    advice = "; if such rows are steps, name their numbers (--column operation=HEADING)"
    if "operation" in rows.sheet.columns:
        advice = "; if such rows are alternatives, each must name other machines"
    for row, (order, count) in enumerate(zip(rows.orders, rows.counts, strict=True)):
        names = [f"{order}-{k + 1}" if count > 1 else order for k in range(count) if order]
        if operation := rows.operations[row]:
            names = [f"{name}/{operation}" for name in names]
        if clashes := [name for name in names if first_rows.setdefault(name, row) != row]:
            earlier = rows.sheet.table.place(first_rows[clashes[0]])
            problem = f"the id {clashes[0]!r} is repeated from {earlier}"
            rows.sheet.report(row, "id", problem + advice)
        ids.append(names)
    return ids


def predecessors(
    rows: Rows, ids: Sequence[Sequence[str]], chains: Mapping[str, Sequence[int]]
) -> dict[str, list[str]]:
    """By job: the step before it, and the jobs, orders or operations that its row names."""
    after: dict[str, list[str]] = defaultdict(list)
    for chain in chains.values():
        for earlier, later in pairwise(chain):
            for step, follower in zip(ids[earlier], ids[later], strict=False):
                after[follower].append(step)
    if "after" not in rows.sheet.columns:
        return after
    jobs_of = {order: ids[row] for row, order in enumerate(rows.orders) if order}
    jobs_of |= {order: ids[chain[-1]] for order, chain in chains.items()}
    jobs_of |= {name: [name] for names in ids for name in names}
    jobs_of = {folded(name): jobs for name, jobs in jobs_of.items()} | jobs_of
    unknown = []
    for row, names in enumerate(rows.sheet["after"]):
        for name in (names or ()) if ids[row] else ():
            spellings = (f"{rows.orders[row]}/{name}", name, folded(name))
            if (known := next(filter(jobs_of.__contains__, spellings), None)) is not None:
                for follower in ids[row]:
                    after[follower] += jobs_of[known]
            elif rows.sheet.columns["after"].tentative:
                unknown.append(f"{name!r} ({rows.sheet.table.place(row)})")
            else:
                rows.sheet.report(row, "after", f"{name!r} is no job of this sheet")
    if unknown:
        rows.sheet.warn("after", f"nothing waits for {some(unknown)}, as the sheet has no such job")
    return after
