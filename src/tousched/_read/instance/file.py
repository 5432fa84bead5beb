"""Reads the instance file."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from tousched._model.declared import keys_of, required_of
from tousched._model.fields import minutes
from tousched._model.fleet import Customer
from tousched._model.instance import Instance
from tousched._model.limits import MAX_HORIZON
from tousched._model.listing import some
from tousched._read.horizon import Calendar
from tousched._read.instance import shop
from tousched._read.instance.crews import crews_of
from tousched._read.instance.customers import delivery_of
from tousched._read.instance.fleet import fleet_of, truck_of
from tousched._read.instance.parts import PartReader, merged
from tousched._read.instance.site import counts_demand, site_of
from tousched._read.instance.tariff import tariff_of
from tousched._read.names import distinct, likely_slips
from tousched._read.prices.tariff import without_demand_charges
from tousched._tables.cells import folded
from tousched._tables.documents import check_format, check_keys, load_document, naming
from tousched._tables.text import FilePath

FORMAT = "tousched-instance"
_SHORTHANDS = ("days", "holidays", "dock_hours", "roads")
_DEFAULTS = ("job_defaults", "machine_defaults", "customer_defaults")
KEYS = keys_of(Instance, *_SHORTHANDS, *_DEFAULTS, "format", "version", "$schema")


def read(path: FilePath) -> Instance:
    """Read an instance file, JSON or TOML, and the files that it names."""
    data = load_document(path)
    with naming(path):
        return instance_from_dict(data, Path(path).parent)


def instance_from_dict(
    data: Mapping[str, Any], folder: Path = Path(), *, implied: bool = False, begin: float = 0.0
) -> Instance:
    """In an ``implied`` plant, the order sheet names the machines and the customers.

    Before minute ``begin``, which the caller will cut off, prices and loads are placeholders.
    """
    check_format(data, FORMAT)
    given = check_keys(data, "instance", required_of(Instance), KEYS)
    calendar = replace(calendar_of(given), begin=begin)
    tariff, rate = tariff_of(PartReader(calendar, folder), given["tariff"])
    end = calendar.horizon or min(minutes(tariff.ends[-1]), MAX_HORIZON)
    parts = PartReader(replace(calendar, horizon=end), folder)
    site = site_of(parts, given.get("site"), rate)
    if not counts_demand(given.get("site")):
        tariff = without_demand_charges(tariff, rate)
    customers, km = delivery_of(parts, given)
    found = (_implied_plant if implied else _stated_plant)(parts, given, customers)
    start = calendar.clock.origin.astimezone(calendar.clock.zone) if "start" in given else None
    found.update(tariff=tariff, site=site, distances_km=km, start=start, horizon=calendar.horizon)
    found["crews"] = crews_of(parts, given.get("crews"))
    others = {name: entry for name, entry in given.items() if name not in found}
    truck, fleet = partial(truck_of, parts), partial(fleet_of, parts)
    found |= parts.fields(Instance, others, "", truck=truck, fleet=fleet)
    if "dock_hours" in given:
        with naming("dock_hours"):
            shut = parts.closed_to_trucks(given["dock_hours"])
        found["dock_closed"] = merged([*found.get("dock_closed", ()), *shut])
    return Instance(**found)


def calendar_of(entries: Mapping[str, Any]) -> Calendar:
    start, zone, horizon, days = map(entries.get, ("start", "timezone", "horizon", "days"))
    return Calendar.of(start, zone, horizon, days, entries.get("holidays") or ())


def _stated_plant(
    parts: PartReader, given: Mapping[str, Any], customers: list[Customer]
) -> dict[str, Any]:
    reader = shop.ShopReader(parts, given)
    machines = reader.machines(given.get("machines", ()))
    names, dispatch = [each.id for each in customers], folded(given.get("dispatch", "immediate"))
    orders = reader.orders(names, machines, staged=dispatch == "staged" or not customers)
    return {**reader.joined(orders, names, machines), "customers": customers, "dispatch": dispatch}


def _implied_plant(
    parts: PartReader, given: Mapping[str, Any], customers: list[Customer]
) -> dict[str, Any]:
    reader = shop.ShopReader(parts, given)
    orders = reader.orders(None if customers else (), None, staged=True)
    named = [name for job in orders.jobs for name in job.machines or ()]
    machines = reader.machines([{"id": name} for name in distinct(named)])
    if machines:
        ids = some([repr(machine.id) for machine in machines], 20)
        logging.getLogger("tousched").info("the machines are those that the orders name: %s", ids)
    for name, meant in likely_slips(named).items():
        if any(machine.id == name for machine in machines):
            warnings.warn(
                f"one order names the machine {name!r}, which is taken as a machine of its own; "
                f"did you mean {meant!r}?",
                stacklevel=2,
            )
    names = distinct(job.customer for job in orders.jobs if job.customer)
    if len(names) > 1:
        warnings.warn(
            f"the orders name {len(names)} customers: each gets trucks of its own, over the "
            "same road; an instance file can give each its distance",
            stacklevel=2,
        )
    waits = customers and any(job.after or job.wait or job.in_stock for job in orders.jobs)
    return {
        **reader.joined(orders, names, machines),
        "customers": customers and ([replace(customers[0], id=n) for n in names] or customers),
        "dispatch": "staged" if len(machines) > 1 or waits else "immediate",
    }
