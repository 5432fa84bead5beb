"""Checks that the parts of an instance fit together."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.errors import InputError
from tousched._model.fields import minutes
from tousched._model.fleet import Truck

if TYPE_CHECKING:
    from tousched._model.instance import Instance


def require_consistent(instance: Instance) -> None:
    _check_horizon(instance)
    _check_references(instance)
    _check_durations(instance)
    if instance.customers:
        _check_fleet(instance)
        _check_dispatch(instance)
        _check_roads(instance)


def routing_features(instance: Instance) -> Iterator[str]:
    """The names of the fields in use that make delivery more than one-way trips without end."""
    if not instance.customers:
        return
    if instance.distances_km:
        yield "distances_km"
    if len(instance._fleet) > 1:
        yield "fleet"
    for name in ("closed", "service_minutes"):
        if any(getattr(customer, name) for customer in instance.customers):
            yield name
    for name in (
        *("count", "returns", "loading_minutes", "cost_per_km", "cost_per_hour"),
        *("max_trip_minutes", "back_by"),
    ):
        if any(getattr(kind, name) != getattr(Truck, name) for kind in instance._fleet):
            yield name


def _check_horizon(instance: Instance) -> None:
    end, priced_until = instance._end, minutes(instance.tariff.ends[-1])
    if check.positive(end, "horizon") > priced_until + limits.TIME_TOLERANCE:
        raise InputError(
            f"horizon is minute {end:g}, but the tariff ends at minute {priced_until:g}"
        )
    if end > limits.MAX_HORIZON:
        raise InputError(
            f"horizon is {end:g} minutes; the limit is {limits.MAX_HORIZON:,.0f}, or ten "
            "years (the horizon defaults to the last of the tariff ends)"
        )
    if instance.site and (readings := end / instance._meter[1]) > limits.MAX_PERIODS:
        raise InputError(
            f"site meter_minutes is {instance._meter[1]:g}, which makes {readings:,.0f} intervals; "
            f"the limit is {limits.MAX_PERIODS:,}"
        )


def _check_durations(instance: Instance) -> None:
    if not (made := [job for job in instance.jobs if not job.in_stock]):
        return
    job = min(made, key=lambda job: minutes(job.duration))
    machine = max(instance.machines, key=lambda machine: machine.speed_factor)
    where = f"job {job.id!r}: duration at the speed_factor of machine {machine.id!r}"
    check.positive(minutes(job.duration) / machine.speed_factor, where, limits.MIN_DURATION)
    for job in made:
        if job.remaining is not None:
            shortest = min(map(job._duration_on, instance.machines))
            check.positive(shortest, f"job {job.id!r}: remaining", limits.MIN_DURATION)


def _check_references(instance: Instance) -> None:
    def require_known(names: Collection[str], known: Collection[str], kind: str) -> None:
        for name in names:
            if name not in known:
                check.one_of(name, list(known), f"job {job.id!r}: {kind}")

    check.require_unique((job.id for job in instance.jobs), "jobs")
    check.require_unique((machine.id for machine in instance.machines), "machines")
    check.require_unique((customer.id for customer in instance.customers), "customers")
    if len(instance.resources) > limits.MAX_RESOURCES:
        raise InputError(f"resources has more entries than the limit of {limits.MAX_RESOURCES:,}")
    machines = dict.fromkeys(machine.id for machine in instance.machines)
    customers = dict.fromkeys(customer.id for customer in instance.customers)
    steps = instance._steps()
    jobs = dict.fromkeys(job.id for job in instance.jobs) if steps else {}
    for job in instance.jobs:
        if job.machines:
            require_known(job.machines, machines, "machine")
        if job.durations or job.powers_kw or job.after or job.needs:
            require_known(job.durations, machines, "durations: machine")
            require_known(job.powers_kw, machines, "powers_kw: machine")
            require_known(job.after, jobs, "after: job")
            require_known(job.needs, instance.resources, "needs: resource")
        if job.customer is not None:
            require_known((job.customer,), customers, "customer")
        elif len(customers) > 1 and job.id not in steps:
            raise InputError(f"job {job.id!r}: customer is needed, as there are several")


def _check_fleet(instance: Instance) -> None:
    if instance.truck is None and not instance.fleet:
        raise InputError("truck is needed, as the instance has customers")
    if instance.truck is not None and instance.fleet:
        raise InputError("give truck or fleet, not both")
    if len(instance.fleet) > 1:
        if not all(kind.id for kind in instance.fleet):
            raise InputError("fleet: each kind of truck needs an id, as there are several")
        check.require_unique((str(kind.id) for kind in instance.fleet), "fleet")


def _check_dispatch(instance: Instance) -> None:
    if instance.dispatch == "staged":
        return
    if len(instance.machines) > 1:
        raise InputError(
            f"dispatch 'immediate' takes one machine, but there are {len(instance.machines)} "
            "machines; use dispatch 'staged'"
        )
    used = list(routing_features(instance))
    if any(job.after or job.wait or job.in_stock for job in instance.jobs):
        names = ("after", "wait", "in_stock")
        used += [name for name in names if any(getattr(job, name) for job in instance.jobs)]
    if used:
        raise InputError(
            f"dispatch 'immediate' cannot take {', '.join(used)}; use dispatch 'staged'"
        )


def _check_roads(instance: Instance) -> None:
    ranges: dict[int, tuple[float, float]] = {}
    longest_legs = [max(legs) for legs in zip(*instance.distances_km or (), strict=True)]
    for k, customer in enumerate(instance.customers):
        speeds = customer.traffic.speeds_kmh
        if id(speeds) not in ranges:
            ranges[id(speeds)] = min(speeds), max(speeds)
        slowest, fastest = ranges[id(speeds)]
        for kind in instance._fleet:
            for speed in (slowest, fastest):
                if kind.fuel.economy_base + kind.fuel.economy_per_kmh * speed < limits.MIN_POSITIVE:
                    raise InputError(
                        f"customer {customer.id!r}: the fuel formula breaks down at {speed:g} "
                        "km/h: economy_base + economy_per_kmh * speed must be positive"
                    )
        legs = {"distance_km": customer.distance_km, "return_km": customer._way_home_km}
        if longest_legs:
            legs["distances_km"] = longest_legs[k]
        for name, km in legs.items():
            if 60 * km / slowest > limits.MAX_HORIZON:
                raise InputError(
                    f"customer {customer.id!r}: {name} {km:g} at "
                    f"speeds_kmh {slowest:g} takes longer than the limit of ten years"
                )
