"""What makes an instance more than a plain one."""

from __future__ import annotations

from collections.abc import Iterator

from tousched._model.consistency import routing_features
from tousched._model.declared import in_use
from tousched._model.instance import Instance


def plant_features(instance: Instance) -> Iterator[str]:
    """The names of such fields as are in use and make a difference."""
    jobs, machines = instance.jobs, instance.machines
    for parts in (jobs, machines, [instance]):
        yield from in_use(parts, "feature")
    # These make a difference only beside another field.
    if instance.customers and any(job.wait for job in jobs):
        yield "wait"
    if any(machine.downtime for machine in machines) and any(job.pausable for job in jobs):
        yield "pausable"
    if any(m._has_setups for m in machines) and any(job.family for job in jobs):
        yield "set-ups"
    if any(kind.capacities for kind in instance._fleet) and any(job.sizes for job in jobs):
        yield "sizes"
    yield from routing_features(instance)
