"""What an instance has. Outputs show only that, so that a plain one stays plain."""

from __future__ import annotations

from tousched._model.consistency import routing_features
from tousched._model.instance import Instance


def has_site_load(instance: Instance) -> bool:
    """Whether the meter counts more than the jobs."""
    return instance.site is not None or any(m.idle_kw or m.sleep for m in instance.machines)


def has_setups(instance: Instance) -> bool:
    return any(machine._has_setups for machine in instance.machines)


def has_routes(instance: Instance) -> bool:
    return any(routing_features(instance))


def has_map(instance: Instance) -> bool:
    return any(customer.latitude is not None for customer in instance.customers)


def cost_fields(instance: Instance) -> list[str]:
    """The parts of `Cost` that it can have, in the order in which they are shown."""
    jobs, fleet = instance.jobs, instance._fleet
    possible = {
        "electricity": True,
        "demand": instance.site and instance.site.demand_charges,
        "setups": any(machine.setup_cost_per_hour for machine in instance.machines),
        "fuel": fleet,
        "trips": any(kind.trip_cost or kind.cost_per_km or kind.cost_per_hour for kind in fleet),
        "lateness": any(job.late_cost_per_hour for job in jobs),
        "holding": any(job.holding_cost_per_hour for job in jobs),
        "deferred": any(job.defer_cost for job in jobs),
    }
    return [name for name, has in possible.items() if has]
