"""The instance file, in and out."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from datetime import datetime
from typing import Any

from tousched._fields import listed
from tousched._instance import Instance
from tousched._io.documents import VERSION, check_format, check_keys, load_document, naming
from tousched._io.text import FilePath
from tousched._parts import Customer, FuelModel, Job, Machine, Tariff, Traffic, Truck

FORMAT = "tousched-instance"


def read(path: FilePath) -> Instance:
    """Read an instance file, JSON or TOML."""
    data = load_document(path)
    with naming(path):
        return instance_from_dict(data)


def instance_from_dict(data: Mapping[str, Any]) -> Instance:
    check_format(data, FORMAT)
    optional = ["format", "version", *(f.name for f in fields(Instance) if f.init)]
    entries = check_keys(data, "instance", ("jobs", "tariff"), optional)
    entries.pop("format", None)
    entries.pop("version", None)

    def build(kind: Any, entry: object, where: str, required: int) -> Any:
        names = [f.name for f in fields(kind)]
        given = check_keys(entry, where, names[:required], names)
        if "traffic" in given:
            given["traffic"] = build(Traffic, given["traffic"], f"{where} traffic", 2)
        if "fuel" in given:
            given["fuel"] = build(FuelModel, given["fuel"], f"{where} fuel", 0)
        return kind(**given)

    for key, kind, required in (
        ("jobs", Job, 3),
        ("machines", Machine, 1),
        ("customers", Customer, 3),
    ):
        items = enumerate(listed(entries.get(key, ()), key))
        entries[key] = [build(kind, item, f"{key}[{k}]", required) for k, item in items]
    entries["tariff"] = build(Tariff, entries["tariff"], "tariff", 2)
    if "truck" in entries:
        entries["truck"] = build(Truck, entries["truck"], "truck", 2)
    return Instance(**entries)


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
