"""The instance file, in and out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass, replace
from datetime import datetime
from pathlib import Path
from typing import Any, cast

from tousched._fields import minutes
from tousched._instance import Instance
from tousched._io.calendar import Calendar
from tousched._io.cells import folded
from tousched._io.documents import VERSION, check_format, check_keys, load_document, naming
from tousched._io.instance_parts import PartReader, truck
from tousched._io.text import FilePath
from tousched._limits import MAX_HORIZON

FORMAT = "tousched-instance"
_OPTIONAL_KEYS = (
    *("format", "version", "name", "start", "timezone", "horizon", "days", "holidays"),
    *("machines", "customers", "truck", "dispatch", "dock_closed", "dock_hours"),
)


def read(path: FilePath) -> Instance:
    """Read an instance file, JSON or TOML, and the files that it names."""
    data = load_document(path)
    with naming(path):
        return instance_from_dict(data, Path(path).parent)


def instance_from_dict(data: Mapping[str, Any], folder: Path = Path()) -> Instance:
    check_format(data, FORMAT)
    given = check_keys(data, "instance", ("jobs", "tariff"), _OPTIONAL_KEYS)
    calendar = calendar_of(given)
    tariff = PartReader(calendar, folder).tariff(given["tariff"])
    end = calendar.horizon or min(minutes(tariff.ends[-1]), MAX_HORIZON)
    parts = PartReader(replace(calendar, horizon=end), folder)
    machines = parts.machines(given.get("machines", ()))
    customers = parts.customers(given.get("customers", ()))
    return Instance(
        parts.jobs(given["jobs"], customers, machines),
        tariff,
        customers=customers,
        truck=truck(given["truck"]) if "truck" in given else None,
        machines=machines,
        dispatch=cast(Any, folded(given.get("dispatch", "immediate"))),
        dock_closed=parts.dock_closed(given.get("dock_closed", ()), given.get("dock_hours")),
        horizon=calendar.horizon,
        name=given.get("name"),
        start=calendar.clock.to_datetime(0) if "start" in given else None,
        timezone=given.get("timezone"),
    )


def calendar_of(entries: Mapping[str, Any]) -> Calendar:
    start, zone, horizon, days = map(entries.get, ("start", "timezone", "horizon", "days"))
    return Calendar.of(start, zone, horizon, days, entries.get("holidays") or ())


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """The plain form: times in minutes, profiles as lists, and no other file needed."""
    entries = _plain(instance)
    heading = {key: entries[key] for key in ("name", "start", "timezone") if key in entries}
    return {"format": FORMAT, "version": VERSION, **heading, **entries}


def _plain(value: Any) -> Any:
    if is_dataclass(value):
        entries = (
            (field.name, getattr(value, field.name)) for field in fields(value) if field.init
        )
        return {key: _plain(entry) for key, entry in entries if entry is not None}
    if isinstance(value, tuple):
        return [item if type(item) is float else _plain(item) for item in value]
    return value.isoformat() if isinstance(value, datetime) else value
