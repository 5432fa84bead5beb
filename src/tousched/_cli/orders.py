"""The flags that describe the orders, and the plant that an order sheet alone implies."""

from __future__ import annotations

import argparse
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, file_amended, given
from tousched._model.errors import InputError
from tousched._model.instance import Instance
from tousched._model.machines import Machine
from tousched._read.horizon import Calendar
from tousched._read.instance.file import instance_from_dict
from tousched._read.instance.parts import PartReader
from tousched._read.orders.headings import role_of
from tousched._read.orders.sheet import with_known_names
from tousched._read.orders.wishes import Kept, by_field
from tousched._tables.cells import folded


def add_order_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("orders").add_argument
    add("--jobs", type=Path, metavar="FILE", help="an order sheet, CSV or a workbook")
    pairs: dict[str, Any] = {"action": "append", "type": _pair}
    add("--column", **pairs, metavar="FIELD=HEADING", help="where a field is, as duration=Takt")
    add("--job-unit", **pairs, metavar="FIELD=UNIT", help="a column's unit, as weight=t")
    add("--job-sheet", metavar="NAME", help="the sheet, where several hold orders")


def _pair(argument: str) -> tuple[str, str]:
    field, equals, value = argument.partition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"write FIELD=VALUE, not {argument!r}")
    return field.strip().lower(), value.strip()


def set_jobs(entries: dict[str, Any], args: argparse.Namespace) -> None:
    entry = entries.get("jobs")
    if args.jobs:
        entry = {"file": args.jobs, **_kept(entry)}
    stated = entry if isinstance(entry, Mapping) else {}
    changes = given(sheet=args.job_sheet)
    if args.column:
        named = by_field(dict(args.column), "columns")
        roles = {role_of(name) for name, heading in named.items() if heading}
        earlier = by_field(stated.get("columns"), "columns")
        changes["columns"] = {n: h for n, h in earlier.items() if role_of(n) not in roles} | named
    if args.job_unit:
        changes["units"] = amended(stated.get("units", {}), dict(args.job_unit))
    entries["jobs"] = file_amended(entry, "--column, --job-unit or --job-sheet", changes)


def _kept(entry: object) -> dict[str, Any]:
    """A plant's exports keep their layout from one week to the next."""
    if not isinstance(entry, Mapping):
        return {}
    kept = given(decimal=entry.get("decimal"), date_order=entry.get("date_order"))
    for option in ("columns", "units"):
        kept[option] = {name: Kept(v) for name, v in by_field(entry.get(option), option).items()}
    return kept


def implied_instance(entries: Mapping[str, Any]) -> Instance:
    """With no instance file, the order sheet alone names the machines and the customers."""
    if entries.get("start") is None:
        raise InputError('--prices needs --start, such as "2026-03-02 06:00", and --timezone')
    plant = instance_from_dict({**entries, "jobs": []})
    reader = PartReader(Calendar(plant._clock, plant._end), Path())
    jobs = reader.order_sheet(entries["jobs"], delivery=bool(plant.customers))
    machines = _distinct([name for job in jobs for name in job.machines or ()])
    customers = _distinct([job.customer for job in jobs if job.customer])
    if len(customers) > 1:
        warnings.warn(
            f"the orders name {len(customers)} customers: each gets trucks of its own, over the "
            "same road; an instance file can give each its distance",
            stacklevel=2,
        )
    return replace(
        plant,
        jobs=with_known_names(jobs, customers, machines),
        machines=[Machine(name) for name in machines],
        customers=[replace(plant.customers[0], id=name) for name in customers] or plant.customers,
        dispatch="staged" if len(machines) > 1 else plant.dispatch,
    )


def _distinct(names: Sequence[str]) -> list[str]:
    """The first spelling of each name, whatever its letter case."""
    spellings: dict[str, str] = {}
    for name in names:
        spellings.setdefault(folded(name), name)
    return list(spellings.values())
