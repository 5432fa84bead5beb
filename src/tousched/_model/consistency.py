"""Checks that the parts of an instance fit together."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import TYPE_CHECKING

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.declared import declared, in_use, label
from tousched._model.errors import InputError
from tousched._model.fields import minutes
from tousched._model.room import units_of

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
    yield from in_use(instance.customers, "feature")
    yield from in_use(instance._fleet, "feature")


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
    if both := [name for name in instance.crews if name in instance.resources]:
        raise InputError(f"{both[0]!r} is both a resource and a crew; keep one of the two")
    if len(instance._counts) > limits.MAX_RESOURCES:
        raise InputError(f"resources has more entries than the limit of {limits.MAX_RESOURCES:,}")
    known = {"resource": dict.fromkeys(instance._counts)}
    if instance.truck or instance.fleet:
        known["truck"] = dict.fromkeys(kind.id for kind in instance._fleet if kind.id)
    if len(units_of(instance)) > limits.MAX_SIZE_UNITS:
        raise InputError(f"capacities has more units than the limit of {limits.MAX_SIZE_UNITS}")
    groups = {noun: getattr(instance, f"{noun}s") for noun in ("job", "machine", "customer")}
    for noun, parts in groups.items():
        check.require_unique(ids := [part.id for part in parts], f"{noun}s")
        known[noun] = dict.fromkeys(ids)
    for parts in filter(None, groups.values()):
        for name, each in declared(parts[0]).items():
            if (noun := each.refers_to or "") in known:
                what = noun if name.startswith(noun) else f"{name}: {noun}"
                for part in filter(attrgetter(name), parts):
                    for named in names_in(getattr(part, name)):
                        if named not in known[noun]:
                            check.one_of(named, [*known[noun]], label(part) + what)
    if len(instance.customers) > 1:
        steps = instance._steps()
        for job in instance.jobs:
            if job.customer is None and job.id not in steps:
                raise InputError(f"job {job.id!r}: customer is needed, as there are several")


def names_in(value: str | Iterable[str] | None) -> Iterable[str]:
    """Those in a field that refers to other parts."""
    return (value,) if isinstance(value, str) else value or ()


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
    staged = [*in_use(instance.jobs, "staged"), *in_use(instance.machines, "staged")]
    if used := [*routing_features(instance), *staged]:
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
