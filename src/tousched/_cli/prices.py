"""The flags that describe the tariff."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, given
from tousched._cli.series import add_series_arguments, with_series_flags
from tousched._read.series.quantities import PRICE

_KEPT_KEYS = ("surcharge", "surcharge_unit", "fill")


def add_price_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("prices")
    add = group.add_argument
    add("--prices", type=Path, metavar="FILE", help="a price download or a tariff sheet")
    add_series_arguments(group, PRICE)
    add("--fill-prices", action="store_const", const=True, help="estimate days not yet published")
    add("--surcharge", type=float, metavar="PER_KWH", help="added to each price, as grid fees are")
    add("--surcharge-unit", metavar="UNIT", help="as ct/kWh, if not money per kWh")


def set_tariff(entries: dict[str, Any], args: argparse.Namespace) -> None:
    entry = entries.get("tariff")
    if args.prices:  # The plant's fees and its habit of filling hold whichever file it is given.
        old = entry if isinstance(entry, Mapping) else {}
        entry = {"file": args.prices, **{key: old.get(key) for key in _KEPT_KEYS}}
    entry = with_series_flags(entry, args, PRICE, fill=args.fill_prices)
    if args.surcharge is not None:  # The file's unit belongs to the file's figure.
        entry = amended(entry, {"surcharge": args.surcharge, "surcharge_unit": None})
    entries["tariff"] = amended(entry, given(surcharge_unit=args.surcharge_unit))
