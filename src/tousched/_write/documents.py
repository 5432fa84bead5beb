"""Instances and plans as the contents of their JSON files."""

from __future__ import annotations

from dataclasses import asdict, fields, is_dataclass
from datetime import datetime
from typing import Any

from tousched._model.instance import Instance
from tousched._model.plan import Operation, Shipment
from tousched._model.result import Result
from tousched._read.instance.file import FORMAT as INSTANCE_FORMAT
from tousched._read.plans.file import FORMAT as PLAN_FORMAT
from tousched._read.plans.file import TIMES
from tousched._tables.documents import VERSION
from tousched._write.estimates import estimated_cost, estimated_from


def result_to_dict(result: Result) -> dict[str, Any]:
    def entry(part: Operation | Shipment, times: tuple[str, ...]) -> dict[str, Any]:
        entries = {key: value for key, value in vars(part).items() if not key.endswith("_time")}
        if isinstance(part, Shipment):
            entries["jobs"] = list(part.jobs)
        if clock := result.instance._clock:
            entries |= {f"{key}_time": clock.to_datetime(entries[key]).isoformat() for key in times}
        return entries

    return {
        "format": PLAN_FORMAT,
        "version": VERSION,
        "status": result.status,
        "lower_bound": result.lower_bound,
        "gap": result.gap,
        "method": result.method,
        "stop_reason": result.stop_reason,
        "cost": {"total": result.cost.total, **asdict(result.cost)},
        **_estimate(result),
        **{
            section: [entry(part, times) for part in getattr(result.plan, section)]
            for section, times in TIMES.items()
        },
    }


def _estimate(result: Result) -> dict[str, Any]:
    instance = result.instance
    if (begin := estimated_from(instance)) is None:
        return {}
    date = {"from_time": instance.to_datetime(begin).isoformat()} if instance._clock else {}
    cost = estimated_cost(instance, result.plan, begin)
    return {"estimated_prices": {"from": begin, **date, "electricity": cost}}


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """The plain form: times in minutes, profiles as lists, and no other file needed."""
    entries = _plain(instance)
    heading = {key: entries[key] for key in ("name", "start", "timezone") if key in entries}
    return {"format": INSTANCE_FORMAT, "version": VERSION, **heading, **entries}


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        entries = (
            (field.name, getattr(value, field.name)) for field in fields(value) if field.init
        )
        return {key: _plain(entry) for key, entry in entries if entry is not None}
    if isinstance(value, tuple):
        return [item if type(item) is float else _plain(item) for item in value]
    return value.isoformat() if isinstance(value, datetime) else value
