"""The flags that describe the shop: defaults for all jobs and machines, set-ups and resources."""

from __future__ import annotations

import argparse
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, given, pair
from tousched._model.errors import InputError
from tousched._read.instance.parts import names_file
from tousched._tables.documents import parse_toml


def add_shop_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("shop").add_argument
    pairs: dict[str, Any] = {"action": "append", "type": pair, "default": []}
    add("--pausable", action="store_const", const=True, help="jobs may pause between shifts")
    add("--job-default", **pairs, metavar="FIELD=VALUE", help="as late_cost_per_hour=50")
    add("--machine-default", **pairs, metavar="FIELD=VALUE", help="as shifts=06:00-22:00")
    add("--setups", type=Path, metavar="FILE", help="set-up times from family to family")
    add("--setup-column", **pairs, metavar="FIELD=HEADING", help="from, to, time or machines")
    add("--setup-unit", metavar="UNIT", help="min, h or s, where the set-up table has none")
    add("--resource", **pairs, metavar="NAME=COUNT", help="tools or people, as people=4")


def set_shop(entries: dict[str, Any], args: argparse.Namespace) -> None:
    setups = {"file": args.setups} if args.setups else None
    changes = {
        "job_defaults": _fields(args.job_default) | given(pausable=args.pausable),
        "machine_defaults": _fields(args.machine_default) | given(setups=setups),
    }
    for name, fields in changes.items():
        if fields:
            entries[name] = amended(entries.get(name) or {}, fields)
    columns = {name.lower(): heading for name, heading in args.setup_column}
    if options := given(unit=args.setup_unit, columns=columns or None):
        _amend_setup_files(entries, options)
    if args.resource and isinstance(stated := entries.get("resources") or {}, dict):
        entries["resources"] = stated | {name: _value(count) for name, count in args.resource}


def _amend_setup_files(entries: dict[str, Any], options: dict[str, Any]) -> None:
    listed = entries["machines"] if isinstance(entries.get("machines"), list) else []
    machines = [m for m in (entries.get("machine_defaults"), *listed) if isinstance(m, dict)]
    if not (files := [m["setups"] for m in machines if names_file(m.get("setups"))]):
        raise InputError("there is no file for --setup-column or --setup-unit to apply to")
    for entry in files:
        entry |= options


def _fields(pairs: Iterable[tuple[str, str]]) -> dict[str, Any]:
    return {name.lower(): _value(value) for name, value in pairs}


def _value(typed: str) -> object:
    """As in a TOML file, except that text needs no quotes."""
    try:
        return parse_toml(f"value = {typed}")["value"]
    except InputError:
        return typed
