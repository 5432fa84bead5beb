"""Instances and plans as the flat numbers that the core works on, and back."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import Any, NotRequired, TypedDict

import numpy as np

from tousched._model.fields import Floats, minutes, unchecked
from tousched._model.fleet import Truck
from tousched._model.instance import Instance
from tousched._model.plan import Operation, Plan, Shipment
from tousched._model.result import StopReason


@dataclass(frozen=True)
class Arrays:
    jobs: Floats  # A row per job: duration, power, weight, release, due, customer.
    eligible: dict[int, list[int]]
    machines: list[tuple[float, float, Floats]]  # speed_factor, power_factor, downtime
    customers: list[tuple[float, Floats, Floats]]  # distance, ends, speeds
    truck: dict[str, float]
    tariff_ends: Floats
    prices: Floats
    dock_closed: Floats
    horizon: float
    staged: bool


class CorePlan(TypedDict):
    """The core's `Plan`. Most lists have an entry per job; -1 is no machine or no truck."""

    machine: list[int]
    truck: list[int]
    start: list[float]
    departure: list[float]
    end: list[float]
    call: list[int]
    kind: list[int]
    vehicle: list[int]
    deferred: list[int]
    rests: list[dict[str, Any]]
    cost: float
    upheaval: float
    overdue: float
    unfrozen: float
    left_out: float
    violation: float


def blank_plan(jobs: int) -> CorePlan:
    return CorePlan(
        machine=[-1] * jobs,
        truck=[-1] * jobs,
        start=[0.0] * jobs,
        departure=[0.0] * jobs,
        end=[],
        call=[0] * jobs,
        kind=[0] * jobs,
        vehicle=[0] * jobs,
        deferred=[],
        rests=[],
        cost=0.0,
        upheaval=0.0,
        overdue=0.0,
        unfrozen=0.0,
        left_out=0.0,
        violation=0.0,
    )


class CoreOutcome(TypedDict):
    plan: CorePlan
    with_free_moves: NotRequired[CorePlan]
    lower_bound: float
    iterations: float
    stop_reason: StopReason
    history: list[float]
    neighbourhoods: list[dict[str, Any]]
    error: BaseException | None  # Raised by Ctrl-C or a callback while the core ran.


def _flat(values: object) -> Floats:
    return np.array(values, dtype=np.float64).ravel()


def truck_figures(truck: Truck) -> dict[str, float]:
    return {
        "capacity": truck.capacity_kg,
        "fuel_price": truck.fuel_price,
        "trip_cost": truck.trip_cost,
        "economy_base": truck.fuel.economy_base,
        "economy_per_kmh": truck.fuel.economy_per_kmh,
        "load_base": truck.fuel.load_base,
        "load_per_kg": truck.fuel.load_per_kg,
        "reference_load": truck.fuel.reference_load_kg,
    }


def to_arrays(instance: Instance) -> Arrays:
    machines = {machine.id: k for k, machine in enumerate(instance.machines)}
    customers = {customer.id: k for k, customer in enumerate(instance.customers)}
    jobs = [
        (
            job.duration,
            job.power_kw,
            job.weight_kg,
            max(0.0, minutes(job.release, 0.0)),
            minutes(job.due, math.inf),
            customers[job.customer] if job.customer else 0,
        )
        for job in instance.jobs
    ]
    return Arrays(
        jobs=_flat(jobs).reshape(-1, 6),
        eligible={
            k: sorted({machines[name] for name in job.machines})
            for k, job in enumerate(instance.jobs)
            if job.machines
        },
        machines=[(m.speed_factor, m.power_factor, _flat(m.downtime)) for m in instance.machines],
        customers=[
            (c.distance_km, _flat(c.traffic.ends), _flat(c.traffic.speeds_kmh))
            for c in instance.customers
        ],
        truck=truck_figures(instance._fleet[0]) if instance._fleet else {},
        tariff_ends=_flat(instance.tariff.ends),
        prices=_flat(instance.tariff.prices),
        dock_closed=_flat(instance.dock_closed),
        horizon=instance._end,
        staged=instance.dispatch == "staged",
    )


def to_core_plan(instance: Instance, plan: Plan) -> CorePlan:
    """As much of an earlier plan as still concerns this instance."""
    machines = {machine.id: k for k, machine in enumerate(instance.machines)}
    runs = {run.job: run for run in plan.operations if run.machine in machines}
    loads = {job: k for k, trip in enumerate(plan.shipments) for job in trip.jobs}
    ids = [job.id for job in instance.jobs]
    trucks: dict[int, int] = {}
    core = blank_plan(0)
    core["machine"] = [machines[runs[job].machine] if job in runs else -1 for job in ids]
    core["truck"] = [trucks.setdefault(loads[j], len(trucks)) if j in loads else -1 for j in ids]
    core["start"] = [runs[job].start if job in runs else 0.0 for job in ids]
    return core


def from_core_plan(instance: Instance, plan: CorePlan) -> Plan:
    starts, jobs = plan["start"], instance.jobs
    operations = []
    loads: dict[int, list[int]] = {}
    for k in sorted(range(len(jobs)), key=starts.__getitem__):
        machine, start = instance.machines[plan["machine"][k]], max(0.0, starts[k])
        end = start + minutes(jobs[k].duration) / machine.speed_factor
        operations.append(
            unchecked(Operation, job=jobs[k].id, machine=machine.id, start=start, end=end)
        )
        if instance.customers:
            loads.setdefault(plan["truck"][k], []).append(k)
    shipments = [
        unchecked(
            Shipment,
            customer=instance._customer_of(jobs[load[0]]),
            jobs=tuple(jobs[k].id for k in load),
            departure=plan["departure"][load[0]],
        )
        for load in loads.values()
    ]
    shipments.sort(key=lambda trip: trip.departure)
    return unchecked(Plan, operations=tuple(operations), shipments=tuple(shipments))
