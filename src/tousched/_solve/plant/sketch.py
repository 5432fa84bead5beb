"""The plain instance nearest to a plant, whose quicker search gives a plan to start from."""

from __future__ import annotations

import math
from dataclasses import replace

from tousched._model.errors import InfeasibleError, InputError
from tousched._model.features import plant_features
from tousched._model.fields import minutes
from tousched._model.fleet import Customer, Truck
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.machines import Machine
from tousched._rules.infeasibility import require_possible
from tousched._solve.plant.past import Past

# With any of these, a good plan looks quite unlike a good plain one.
_RESHAPING = {
    *("after", "durations", "powers_kw", "in_stock", "set-ups", "sleep"),
    *("distances_km", "fleet", "count"),
}


def plain_likeness(instance: Instance, past: Past) -> Instance | None:
    site = instance.site
    if site and (site.solar or site.demand_charges or site.limit_kw is not None):
        return None
    if _RESHAPING.intersection(plant_features(instance)):
        return None
    jobs = [job for job in instance.jobs if not past.is_made(job.id)]
    machines = [
        Machine(
            machine.id,
            power_factor=machine.power_factor,
            speed_factor=machine.speed_factor,
            downtime=[*machine.downtime, (-1.0, state.opens)] if state.opens else machine.downtime,
        )
        for machine, state in zip(instance.machines, past.machines, strict=True)
    ]
    trucks = [
        Truck(t.capacity_kg, t.fuel_price, trip_cost=t.trip_cost, fuel=t.fuel)
        for t in instance._fleet
    ]
    # The due dates that are not lost already; failing that, none.
    for earliest in (past.now, math.inf) if jobs else ():
        try:
            likeness = replace(
                instance,
                jobs=[_plain(job, earliest) for job in jobs],
                machines=machines,
                customers=[Customer(c.id, c.distance_km, c.traffic) for c in instance.customers],
                truck=trucks[0] if trucks else None,
                fleet=(),
                site=None,
            )
            require_possible(likeness)
        except (InfeasibleError, InputError):
            continue
        return likeness
    return None


def _plain(job: Job, earliest: float) -> Job:
    duration = minutes(job.remaining, minutes(job.duration))
    lost = minutes(job.due, math.inf) < max(earliest, minutes(job.release, 0.0)) + duration
    return Job(
        job.id,
        duration,
        job.power_kw,
        weight_kg=job.weight_kg,
        customer=job.customer,
        release=job.release if job.fixed_start is None else job.fixed_start,
        due=None if lost else job.due,
        machines=job.machines,
    )
