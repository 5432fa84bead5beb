"""The same plant from a later start, for a plan that rolls forward from day to day."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

from tousched._model.fields import Intervals, minute_intervals, minute_list
from tousched._model.fleet import Traffic
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.site import PowerProfile, Site, Tariff

_Profile = TypeVar("_Profile", Tariff, PowerProfile, Traffic)
# Closures are kept for so long, as a job or a truck that is still under way may have met them.
_RECENT = 14 * 1440.0


def starting_at(instance: Instance, minute: float) -> Instance:
    """Minute 0 of the result is this minute of the instance."""
    if not minute:
        return instance

    def moved(part: Any, *names: str) -> Any:
        times = {name: time - minute for name in names if (time := getattr(part, name)) is not None}
        return replace(part, **times) if times else part

    roads = {id(customer.traffic): customer.traffic for customer in instance.customers}
    roads = {key: _cut(road, "speeds_kmh", minute) for key, road in roads.items()}
    return replace(
        instance,
        start=instance.to_datetime(minute),
        horizon=instance._end - minute,
        jobs=[moved(job, "release", "due", "fixed_start") for job in instance.jobs],
        tariff=_prices(instance.tariff, minute),
        machines=[replace(m, downtime=_spans(m.downtime, minute)) for m in instance.machines],
        customers=[
            replace(each, traffic=roads[id(each.traffic)], closed=_spans(each.closed, minute))
            for each in instance.customers
        ],
        truck=instance.truck and moved(instance.truck, "back_by"),
        fleet=[moved(kind, "back_by") for kind in instance.fleet],
        dock_closed=_spans(instance.dock_closed, minute),
        site=instance.site and _site(instance.site, minute),
    )


def _spans(spans: Intervals, minute: float, kept: float = _RECENT) -> Sequence[tuple[float, float]]:
    return [(a - minute, b - minute) for a, b in minute_intervals(spans) if b > minute - kept]


def _cut(profile: _Profile, figures: str, minute: float) -> _Profile:
    """The last figure holds after the last end."""
    ends, values = minute_list(profile.ends), getattr(profile, figures)
    first = bisect_right(ends, minute + TIME_TOLERANCE)
    later = [end - minute for end in ends[first:]] or [1.0]
    return replace(profile, ends=later, **{figures: values[-len(later) :]})


def _prices(tariff: Tariff, minute: float) -> Tariff:
    estimated = tariff.estimated_from
    since = max(0.0, estimated - minute) if isinstance(estimated, float) else None
    return replace(_cut(tariff, "prices", minute), estimated_from=since)


def _site(site: Site, minute: float) -> Site:
    profiles: dict[str, Any] = {
        name: _prices(part, minute) if isinstance(part, Tariff) else _cut(part, "kw", minute)
        for name, part in vars(site).items()
        if isinstance(part, PowerProfile | Tariff)
    }
    # A charge keeps all its past windows: they tell which earlier peaks are on its bill.
    charges = [
        each
        if each.windows is None
        else replace(each, windows=_spans(each.windows, minute, minute))
        for each in site.demand_charges
        if each.windows is None or _spans(each.windows, minute, 0.0)
    ]
    return replace(site, **profiles, demand_charges=charges)
