"""What makes an instance more than a plain one."""

from __future__ import annotations

from collections.abc import Iterator
from operator import attrgetter

from tousched._model.consistency import routing_features
from tousched._model.instance import Instance


def plant_features(instance: Instance) -> Iterator[str]:
    """The names of such fields as are in use and make a difference."""
    jobs, machines = instance.jobs, instance.machines
    for name in ("late_cost_per_hour", "defer_cost", "fixed_start", "remaining"):
        if any(value is not None for value in map(attrgetter(name), jobs)):
            yield name
    for name in ("holding_cost_per_hour", "after", "durations", "powers_kw", "in_stock", "needs"):
        if any(map(attrgetter(name), jobs)):
            yield name
    if instance.customers and any(job.wait for job in jobs):
        yield "wait"
    if any(machine.downtime for machine in machines) and any(job.pausable for job in jobs):
        yield "pausable"
    if any(m._has_setups for m in machines) and any(job.family for job in jobs):
        yield "set-ups"
    for name in ("idle_kw", "sleep"):
        if any(map(attrgetter(name), machines)):
            yield name
    if instance.site:
        yield "site"
    yield from routing_features(instance)
