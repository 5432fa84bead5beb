"""The flags that describe the orders."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, file_amended, given, pair
from tousched._read.orders.headings import FIELDS
from tousched._read.orders.wishes import Kept, by_field


def add_order_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("orders").add_argument
    add("--jobs", type=Path, metavar="FILE", help="an order sheet, CSV or a workbook")
    pairs: dict[str, Any] = {"action": "append", "type": pair}
    add("--column", **pairs, metavar="FIELD=HEADING", help="where a field is, as duration=Takt")
    add("--job-unit", **pairs, metavar="FIELD=UNIT", help="a column's unit, as weight=t")
    add("--job-sheet", metavar="NAME", help="the sheet, where several hold orders")


def set_jobs(entries: dict[str, Any], args: argparse.Namespace) -> None:
    entry = entries.get("jobs")
    if args.jobs:
        entry = {"file": args.jobs, **_kept(entry)}
    stated = entry if isinstance(entry, Mapping) else {}
    changes = given(sheet=args.job_sheet)
    if args.column:
        named = by_field({name.lower(): h for name, h in args.column}, "columns", FIELDS)
        filled = {FIELDS[name].fills or name for name, heading in named.items() if heading}
        earlier = by_field(stated.get("columns"), "columns", FIELDS)
        kept = {n: h for n, h in earlier.items() if (FIELDS[n].fills or n) not in filled}
        changes["columns"] = kept | named
    if args.job_unit:
        units = {name.lower(): unit for name, unit in args.job_unit}
        changes["units"] = amended(stated.get("units", {}), units)
    entries["jobs"] = file_amended(entry, "--column, --job-unit or --job-sheet", changes)


def _kept(entry: object) -> dict[str, Any]:
    """A plant's exports keep their layout from one week to the next."""
    if not isinstance(entry, Mapping):
        return {}
    kept = given(decimal=entry.get("decimal"), date_order=entry.get("date_order"))
    for option in ("columns", "units"):
        kept[option] = {
            name: Kept(v) for name, v in by_field(entry.get(option), option, FIELDS).items()
        }
    return kept
