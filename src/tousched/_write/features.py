"""What an instance has. Outputs show only that, so that a plain one stays plain."""

from __future__ import annotations

from operator import attrgetter

from tousched._model.consistency import routing_features
from tousched._model.declared import declared
from tousched._model.instance import Instance
from tousched._model.plan import Cost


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
    possible = {"electricity", "fuel"} if instance._fleet else {"electricity"}
    site = [instance.site] if instance.site else []
    for parts in filter(
        None, (instance.jobs, instance.machines, instance._fleet, site, [instance])
    ):
        for name, each in declared(parts[0]).items():
            if each.cost and any(map(attrgetter(name), parts)):
                possible.add(each.cost)
    shown = dict.fromkeys(("electricity", "demand", "setups", *declared(Cost)))
    return [name for name in shown if name in possible]
