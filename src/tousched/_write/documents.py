"""Instances and plans as the contents of their JSON files."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from typing import Any

from tousched._model.features import plant_features
from tousched._model.fleet import FuelModel
from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._model.result import Result
from tousched._read.instance.file import FORMAT as INSTANCE_FORMAT
from tousched._read.plans.carryover import carryover_to_dict
from tousched._read.plans.file import FORMAT as PLAN_FORMAT
from tousched._read.plans.file import timed_entries
from tousched._rules.account import Account
from tousched._rules.figures import bare
from tousched._tables.documents import VERSION
from tousched._write.estimates import estimated_cost, estimated_from
from tousched._write.features import has_site_load

# Other keys are left out at their default, so that release 0.1.0 opens a file that needs none.
_ALWAYS_WRITTEN = {
    *("weight_kg", "power_factor", "speed_factor", "downtime", "trip_cost", "customers"),
    *("machines", "dispatch", "dock_closed", *(field.name for field in fields(FuelModel))),
    *("electricity", "fuel", "trips", "shipments"),
}


def result_to_dict(result: Result) -> dict[str, Any]:
    return {
        "format": PLAN_FORMAT,
        "version": VERSION,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "method": result.method,
        "stop_reason": result.stop_reason,
        "cost": {"total": result.cost.total, **_plain(result.cost)},
        **_estimate(result),
        **_readings(result),
        **({"late": dict(result.late)} if result.late else {}),
        **_changes(result),
        **_dated(result.plan, result.instance),
        **_carryover(result.plan),
    }


def carried_in_sheets(plan: Plan) -> dict[str, Any]:
    """Beside the carry-over, the trips that have left, where their rows do not tell all."""
    if not (carried := _carryover(plan)) or plan.now is None:
        return carried
    trips = (
        replace(bare(trip), end=trip.end)
        for trip in plan.shipments
        if trip.departure < plan.now and (trip.vehicle or not all(c.jobs for c in trip._calls))
    )
    return carried | {"shipments": _plain(tuple(trips))}


def _carryover(plan: Plan) -> dict[str, Any]:
    return {"carryover": carryover_to_dict(plan._carryover)} if plan._carryover else {}


def _dated(plan: Plan, instance: Instance) -> dict[str, Any]:
    entries: dict[str, Any] = _plain(plan)
    if clock := instance._clock:
        for entry, times in timed_entries(entries):
            entry |= {f"{key}_time": clock.to_datetime(entry[key]).isoformat() for key in times}
    return entries


def _readings(result: Result) -> dict[str, float]:
    if not has_site_load(result.instance):
        return {}
    return {"energy_kwh": result.energy_kwh, "peak_kw": result.peak_kw}


def _changes(result: Result) -> dict[str, Any]:
    """Release 0.1.0 refuses this key, so it stays out of a file that it could otherwise open."""
    changes, plan = result.changes, result.plan
    is_replanned = plan.now is not None or any(run.pinned for run in plan.operations)
    if changes is None or not (
        is_replanned or plan.deferred or any(plant_features(result.instance))
    ):
        return {}
    kinds = {kind: list(getattr(changes, kind)) for kind in ("moved", "added", "dropped", "trucks")}
    gone, reloaded = {*changes.moved, *changes.dropped}, {*changes.trucks, *changes.dropped}
    before = Plan(
        [run for run in changes.initial.operations if run.job in gone],
        [bare(trip) for trip in changes.initial.shipments if reloaded.intersection(trip.jobs)],
    )
    more = {key: getattr(changes, key) for key in ("further_moves", "further_saving")}
    kinds |= {"unfrozen": list(changes.unfrozen)} if changes.unfrozen else {}
    kinds |= more if changes.further_moves else {}
    return {"changes": {**kinds, "before": _dated(before, result.instance)}}


def _estimate(result: Result) -> dict[str, Any]:
    instance = result.instance
    if (begin := estimated_from(instance)) is None:
        return {}
    date = {"from_time": instance.to_datetime(begin).isoformat()} if instance._clock else {}
    cost = estimated_cost(Account(instance, result.plan), begin)
    return {"estimated_prices": {"from": begin, **date, "electricity": cost}}


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """The plain form: times in minutes, profiles as lists, and no other file needed."""
    entries = _plain(instance)
    heading = {key: entries[key] for key in ("name", "start", "timezone") if key in entries}
    return {"format": INSTANCE_FORMAT, "version": VERSION, **heading, **entries}


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        return {name: _plain(getattr(value, name)) for name in _written_fields(value)}
    if isinstance(value, tuple):
        return [item if type(item) is float else _plain(item) for item in value]
    if isinstance(value, dict):
        return {key: _plain(entry) for key, entry in value.items()}
    return value.isoformat() if isinstance(value, datetime) else value


def _written_fields(part: Any) -> Iterator[str]:
    for field in fields(part):
        value = getattr(part, field.name)
        stated = value != field.default or field.name in _ALWAYS_WRITTEN
        if field.compare and value is not None and stated:
            yield field.name
