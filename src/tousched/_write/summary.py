"""What a result says to a reader, as rows of text, and those rows laid out for a terminal."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from unicodedata import category, east_asian_width

from tousched._model.clock import Clock
from tousched._model.instance import Instance
from tousched._model.plan import Cost, Plan
from tousched._model.result import Result
from tousched._tables.cells import printable
from tousched._write.columns import TIME_COLUMNS, Columns, job_columns, truck_columns
from tousched._write.estimates import estimated_cost, estimated_from

_STOP_REASONS = {
    "running": "is still running",
    "optimal": "ended with a proof",
    "finished": "ran to its end",
    "max_iterations": "stopped at its iteration limit",
    "time_limit": "stopped at its time limit",
    "callback": "was stopped by the callback",
    "interrupted": "was interrupted",
}


@dataclass(frozen=True)
class TextTable:
    headings: list[str]
    rows: list[list[str]]
    numeric: list[bool]


def money(amount: float) -> str:
    return f"{amount:z,.2f}"


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def local_time(clock: Clock, minutes: float, step: timedelta) -> datetime:
    """The wall-clock time to the nearest step. It has a UTC offset only in a repeated hour."""
    exact = clock.to_datetime(minutes) + step / 2
    midnight = exact.replace(hour=0, minute=0, second=0, microsecond=0)
    local = (exact - (exact - midnight) % step).astimezone(clock.zone)
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return local if repeated else local.replace(tzinfo=None)


def title(result: Result) -> str:
    return printable(result.instance.name or "Plan")


def scope(result: Result) -> str:
    instance = result.instance
    text = f"{count(len(instance.jobs), 'job')} on {count(len(instance.machines), 'machine')}"
    if instance.customers:
        text += f", {count(len(result.plan.shipments), 'truck')}"
    if (clock := instance._clock) is None:
        return f"{text}. Times are minutes from the start."
    return f"{text}, from {clock.to_datetime(0):%Y-%m-%d %H:%M}. Times are in {clock.zone}."


def verdict(result: Result) -> str:
    if result.status == "optimal":
        return "Optimal: no plan costs less."
    return f"Feasible, gap {result.gap:.2%}: no plan costs less than {money(result.lower_bound)}."


def effort(result: Result) -> str:
    return f"The {result.method} search {_STOP_REASONS[result.stop_reason]}."


def caveats(instance: Instance, plan: Plan) -> list[str]:
    """What a reader must know before trusting the cost."""
    if (begin := estimated_from(instance)) is None:
        return []
    clock = instance._clock
    when = f"{clock.to_datetime(begin):%a %d %b %H:%M}" if clock else f"minute {begin:g}"
    cost = money(estimated_cost(instance, plan, begin))
    return [f"Prices from {when} on are estimated; {cost} of the cost rests on them."]


def cost_parts(instance: Instance, cost: Cost) -> dict[str, float]:
    """The parts of the cost that this instance can have."""
    remark = "" if estimated_from(instance) is None else " (with estimated prices)"
    parts = {f"Electricity{remark}": cost.electricity}
    if instance.customers and instance.truck:
        parts["Fuel"] = cost.fuel
        if instance.truck.trip_cost:
            parts["Trips"] = cost.trips
    return parts


def cost_table(instance: Instance, costs: dict[str, Cost]) -> TextTable:
    """The split of one or more costs, side by side under their headings."""
    splits = [{**cost_parts(instance, cost), "Total": cost.total} for cost in costs.values()]
    rows = [[part, *(money(split[part]) for split in splits)] for part in splits[0]]
    return TextTable(["", *costs], rows, [False] + [True] * len(costs))


def job_table(result: Result) -> TextTable:
    columns = job_columns(result.instance, result.plan)
    if len(result.instance.machines) == 1:
        del columns["machine"]
    return _as_text(result.instance, columns)


def truck_table(result: Result) -> TextTable:
    return _as_text(result.instance, truck_columns(result.plan))


def _decimal(value: float) -> str:
    return f"{value:z,.2f}".rstrip("0").rstrip(".")


def _as_text(instance: Instance, columns: Columns) -> TextTable:
    clock = instance._clock

    def time(minutes: float) -> str:
        if clock is None:
            return f"{minutes:z.1f}"
        return f"{local_time(clock, minutes, timedelta(minutes=1)):%a %d %b %H:%M%z}"

    styles: dict[str, tuple[str, Callable[[Any], str], bool]] = {
        **{name: (name.title(), printable, False) for name in ("job", "machine", "customer")},
        **{name: (name.title(), time, clock is None) for name in TIME_COLUMNS},
        "jobs": ("Jobs", lambda jobs: printable(", ".join(jobs)), False),
        "truck": ("Truck", str, True),
        "power_kw": ("kW", _decimal, True),
        "electricity_cost": ("Electricity", money, True),
        "prices": ("Prices", str, False),
        "weight_kg": ("kg", _decimal, True),
        "load_kg": ("Load kg", _decimal, True),
        "fuel_litres": ("Litres", "{:,.1f}".format, True),
    }
    cells = [map(styles[name][1], values) for name, values in columns.items()]
    return TextTable(
        headings=[styles[name][0] for name in columns],
        rows=[list(row) for row in zip(*cells, strict=True)],
        numeric=[styles[name][2] for name in columns],
    )


def _width(text: str) -> int:
    """Columns taken on a terminal: two for an East Asian character, none for an accent."""
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(char) in "WF") for char in text if category(char) != "Mn")


def lay_out(table: TextTable) -> str:
    rows = [table.headings, *table.rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]

    def padded(row: list[str]) -> Iterator[str]:
        for cell, width, numeric in zip(row, widths, table.numeric, strict=True):
            gap = " " * (width - _width(cell))
            yield gap + cell if numeric else cell + gap

    return "\n".join("  ".join(padded(row)).rstrip() for row in rows)


def summary(result: Result) -> str:
    """The cost comes last, where it stays in sight however long the plan is."""
    tables = job_table(result), truck_table(result)
    return "\n\n".join(
        [
            f"{title(result)}: {scope(result)}",
            *(lay_out(table) for table in tables if table.rows),
            lay_out(cost_table(result.instance, {"Cost": result.cost})),
            *caveats(result.instance, result.plan),
            f"{verdict(result)}\n{effort(result)}",
        ]
    )
