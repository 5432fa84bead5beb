"""The flags that say how a table of values over time is read. Each such table has the same."""

from __future__ import annotations

import argparse
from pathlib import Path
from typing import Any

from tousched._cli.entries import file_amended, given
from tousched._read.series.options import STAMPS
from tousched._read.series.quantities import Quantity

_OPTIONS: dict[str, dict[str, Any]] = {
    "select": {"action": "append", "metavar": "NAME", "help": "the column, zone, meter or list"},
    "unit": {"metavar": "UNIT", "help": "its unit, where the file has none"},
    "timezone": {"metavar": "ZONE", "help": "the zone of the file's times, if another"},
    "stamps": {"choices": STAMPS, "help": "whether a lone time starts or ends its interval"},
    "sheet": {"metavar": "NAME", "help": "the sheet, where several fit"},
}


def add_series_arguments(group: argparse._ArgumentGroup, quantity: Quantity) -> None:
    for name, settings in _OPTIONS.items():
        flag = f"--{quantity.flag}-{name}"
        group.add_argument(flag, *["--select"] * (flag == "--price-select"), **settings)


def series_flags(args: argparse.Namespace, quantity: Quantity) -> dict[str, Any]:
    return given(**{name: getattr(args, f"{quantity.flag}_{name}") for name in _OPTIONS})


def with_series_flags(
    entry: object, args: argparse.Namespace, quantity: Quantity, **more: object
) -> object:
    changes = series_flags(args, quantity) | given(**more)
    return file_amended(entry, ", ".join(map(quantity.option, changes)), changes)


def number_or_file(argument: str) -> float | Path:
    try:
        return float(argument)
    except ValueError:
        return Path(argument)
