"""The JSON plan file. Minutes are what counts, unless the dates show that the start has moved."""

from __future__ import annotations

import logging
import math
import sys
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import datetime
from typing import Any

from tousched._model.declared import declared, keys_of, required_of
from tousched._model.errors import InputError
from tousched._model.fields import listed
from tousched._model.instance import Instance
from tousched._model.plan import MINUTE, Operation, Plan, Rest, Shipment, Stop
from tousched._read.plans.carryover import carryover_from_dict
from tousched._rules.account import Account
from tousched._tables.documents import check_format, check_keys, load_document, naming
from tousched._tables.text import FilePath

FORMAT = "tousched-plan"
_REMARKS = (
    *("format", "version", "status", "lower_bound", "gap", "method", "stop_reason"),
    *("cost", "estimated_prices", "late", "now_time", "energy_kwh", "peak_kw", "changes"),
)
_SECTIONS = {"operations": Operation, "rests": Rest, "shipments": Shipment, "stops": Stop}
_TIMES = {
    section: [name for name, each in declared(kind).items() if each.kind is MINUTE]
    for section, kind in _SECTIONS.items()
}


def timed_entries(plan: Any, section: str = "") -> Iterator[tuple[Any, list[str]]]:
    """Each object of a plan file, with its keys that hold minutes."""
    yield plan, [key for key in _TIMES.get(section, ("now",)) if plan.get(key) is not None]
    for inner in _TIMES:
        for entry in plan.get(inner) or ():
            yield from timed_entries(entry, inner)


def plan_from_dict(data: Mapping[str, Any]) -> Plan:
    check_format(data, FORMAT)
    optional = ["shipments", "deferred", "rests", "now", "carryover", *_REMARKS]
    entries = check_keys(data, "plan", ["operations"], optional)
    return Plan(
        _parts(Operation, "operations", entries),
        shipments_from_dict(entries),
        deferred=entries.get("deferred", ()),
        rests=_parts(Rest, "rests", entries),
        now=entries.get("now"),
        _carryover=carryover_from_dict(entries["carryover"]) if "carryover" in entries else None,
    )


def shipments_from_dict(entries: Mapping[str, Any]) -> list[Shipment]:
    return _parts(Shipment, "shipments", entries)


def _parts(kind: type, section: str, entries: Mapping[str, Any]) -> list[Any]:
    parts, keys, required = [], keys_of(kind), required_of(kind)
    for k, entry in enumerate(listed(entries.get(section, ()), section)):
        given = check_keys(entry, f"{section}[{k}]", required, keys[len(required) :])
        with naming(f"{section}[{k}]"):
            if "stops" in given:
                given["stops"] = _parts(Stop, "stops", given)
            if isinstance(vehicle := given.get("vehicle"), float) and vehicle.is_integer():
                given["vehicle"] = int(vehicle)
            dates = {key: _date(given[key]) for key in given if key.endswith("_time")}
            parts.append(kind(**(given | dates)))
    return parts


def _date(written: object) -> datetime | None:
    """One that cannot be read is done without: the minutes are there."""
    with suppress(TypeError, ValueError):
        return written if isinstance(written, datetime) else datetime.fromisoformat(str(written))
    return None


def read_plan_file(path: FilePath, instance: Instance) -> Plan:
    """The plan, with a warning where the file's dates or cost tell another story."""
    data = load_document(path)
    with naming(path):
        plan = plan_from_dict(data)
        if shift := _shift_of_the_start(data, instance):
            logging.getLogger("tousched").info(
                "%s was made for another start, and is matched by its dates", path
            )
            for entry, keys in timed_entries(data):
                entry |= {key: float(entry[key]) + shift for key in keys}
            plan = plan_from_dict(data)
        if plan._carryover:
            plan = replace(plan, _carryover=plan._carryover.on_clock(instance._clock))
        doubts = [
            f"{where}_time is minute {stated:g}, but {key} is {minutes:g}; {key} is used"
            for where, key, minutes, stated in _dated_times(data, instance)
            if abs(stated - minutes) > 1 / 60
        ][:1]
        if doubts:
            # Or else `optimize` would go by the dates after all.
            runs = [replace(run, start_time=None, end_time=None) for run in plan.operations]
            plan = replace(plan, operations=runs)
        if not shift and (stale := _stale_cost(data, instance, plan)):
            doubts.append(stale)
    for doubt in doubts:
        warnings.warn(f"{path}: {doubt}", stacklevel=3)
    return plan


def _shift_of_the_start(data: Mapping[str, Any], instance: Instance) -> float:
    """What most dates differ by from their minutes. A few that differ were edited."""
    times = _dated_times(data, instance)
    shifts = Counter(round((stated - minutes) * 60) / 60 for _, _, minutes, stated in times)
    return next((shift for shift in shifts if 2 * shifts[shift] > shifts.total()), 0.0)


def _dated_times(
    data: Mapping[str, Any], instance: Instance
) -> Iterator[tuple[str, str, float, float]]:
    """The place and key of each time that has a date, its minutes, and those of its date."""
    if (clock := instance._clock) is None:
        return
    for section, times in _TIMES.items():
        for k, entry in enumerate(data.get(section) or ()):
            for key in times:
                date, minutes = entry.get(f"{key}_time"), entry.get(key)
                if date is None or minutes is None:
                    continue
                where = f"{section}[{k}]: {key}"
                if (moment := _date(date)) is None:
                    raise InputError(f"{where}_time {date!r} is not an ISO 8601 date")
                yield where, key, float(minutes), clock.to_minutes(moment, f"{where}_time")


def _stale_cost(data: Mapping[str, Any], instance: Instance, plan: Plan) -> str | None:
    cost = data.get("cost")
    stated = cost.get("total") if isinstance(cost, Mapping) else None
    if not isinstance(stated, int | float) or abs(stated) > sys.float_info.max:
        return None
    # Once orders have come, gone or begun, or the horizon has moved, nobody expects the old cost.
    if plan._carryover and plan._carryover.horizon != instance._end:
        return None
    account = Account(instance, plan)
    planned = {run.job for run in plan.operations}.union(plan.deferred, account.ends)
    planned.update(job for trip in plan.shipments for job in trip.jobs)
    if planned != account.jobs.keys() or any(job.status for job in instance.jobs):
        return None
    actual = account.cost.total
    if math.isclose(stated, actual, rel_tol=1e-6, abs_tol=0.005):
        return None
    return f"the file states a cost of {stated:,.2f}, but the plan costs {actual:,.2f}"
