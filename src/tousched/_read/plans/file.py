"""The JSON plan file. Minutes are what counts; dates stand beside them for the reader."""

from __future__ import annotations

import math
import sys
import warnings
from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import Any

from tousched._model.errors import InputError
from tousched._model.fields import listed
from tousched._model.instance import Instance
from tousched._model.plan import Operation, Plan, Shipment
from tousched._rules.evaluate import evaluate
from tousched._tables.documents import check_format, check_keys, load_document, naming
from tousched._tables.text import FilePath

FORMAT = "tousched-plan"
_REMARKS = (
    *("format", "version", "status", "lower_bound", "gap", "method", "stop_reason"),
    *("cost", "estimated_prices"),
)
TIMES = {"operations": ("start", "end"), "shipments": ("departure", "arrival")}


def plan_from_dict(data: Mapping[str, Any]) -> Plan:
    check_format(data, FORMAT)
    entries = check_keys(data, "plan", ["operations"], ["shipments", *_REMARKS])

    def parts(kind: type, section: str, required: list[str], optional: list[str]) -> Iterator[Any]:
        dates = [f"{key}_time" for key in TIMES[section]]
        for k, entry in enumerate(listed(entries.get(section, ()), section)):
            fields = check_keys(entry, f"{section}[{k}]", required, optional + dates)
            with naming(f"{section}[{k}]"):
                part = kind(**{key: value for key, value in fields.items() if key not in dates})
            yield part

    figures = ["arrival", "load_kg", "fuel_litres"]
    return Plan(
        list(parts(Operation, "operations", ["job", "machine", "start", "end"], [])),
        list(parts(Shipment, "shipments", ["customer", "jobs", "departure"], figures)),
    )


def read_plan_file(path: FilePath, instance: Instance) -> Plan:
    """The plan, with a warning where the file's dates or cost tell another story."""
    data = load_document(path)
    with naming(path):
        plan = plan_from_dict(data)
        doubts = [next(_stray_dates(data, instance), None), _stale_cost(data, instance, plan)]
    for doubt in filter(None, doubts):
        warnings.warn(f"{path}: {doubt}", stacklevel=3)
    return plan


def _stray_dates(data: Mapping[str, Any], instance: Instance) -> Iterator[str]:
    if (clock := instance._clock) is None:
        return
    for section, times in TIMES.items():
        for k, entry in enumerate(data.get(section) or ()):
            for key in times:
                date, minutes = entry.get(f"{key}_time"), entry.get(key)
                if date is None or minutes is None:
                    continue
                where = f"{section}[{k}]: {key}_time"
                try:
                    stated = clock.to_minutes(datetime.fromisoformat(date), where)
                except (TypeError, ValueError):
                    raise InputError(f"{where} {date!r} is not an ISO 8601 date") from None
                if abs(stated - minutes) > 1 / 60:
                    yield f"{where} is minute {stated:g}, but {key} is {minutes:g}; {key} is used"


def _stale_cost(data: Mapping[str, Any], instance: Instance, plan: Plan) -> str | None:
    cost = data.get("cost")
    stated = cost.get("total") if isinstance(cost, Mapping) else None
    if not isinstance(stated, int | float) or abs(stated) > sys.float_info.max:
        return None
    actual = evaluate(instance, plan).cost.total
    if math.isclose(stated, actual, rel_tol=1e-6, abs_tol=0.005):
        return None
    return f"the file states a cost of {stated:,.2f}, but the plan costs {actual:,.2f}"
