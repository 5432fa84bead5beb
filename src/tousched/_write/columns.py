"""A plan's jobs and trucks as columns of plain values, from which every table is made."""

from __future__ import annotations

from typing import Any, TypeAlias

from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._rules.costs import cost_per_kw
from tousched._write.estimates import estimated_from, kind_of_prices

Columns: TypeAlias = dict[str, list[Any]]

TIME_COLUMNS = ("start", "end", "departure", "arrival")


def job_columns(instance: Instance, plan: Plan) -> Columns:
    """A row for each operation, in the plan's order. ``power_kw`` is what its machine draws."""
    jobs = {job.id: job for job in instance.jobs}
    factors = {machine.id: machine.power_factor for machine in instance.machines}
    runs = plan.operations
    powers = [jobs[run.job].power_kw * factors[run.machine] for run in runs]
    columns: Columns = {
        "job": [run.job for run in runs],
        "machine": [run.machine for run in runs],
        "start": [run.start for run in runs],
        "end": [run.end for run in runs],
        "power_kw": powers,
        "electricity_cost": [
            power * cost_per_kw(instance.tariff, run.start, run.end)
            for power, run in zip(powers, runs, strict=True)
        ],
    }
    if (begin := estimated_from(instance)) is not None:
        columns["prices"] = [kind_of_prices(run, begin) for run in runs]
    if instance.customers:
        trucks = {job: k for k, trip in enumerate(plan.shipments, start=1) for job in trip.jobs}
        columns["weight_kg"] = [jobs[run.job].weight_kg for run in runs]
        columns["truck"] = [trucks[run.job] for run in runs]
    return columns


def truck_columns(plan: Plan) -> Columns:
    """A row for each shipment. Trucks are numbered from 1, as in the messages of `evaluate`."""
    fields = ("customer", "departure", "arrival", "load_kg", "fuel_litres", "jobs")
    return {
        "truck": list(range(1, len(plan.shipments) + 1)),
        **{name: [getattr(trip, name) for trip in plan.shipments] for name in fields},
    }
