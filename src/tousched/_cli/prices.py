"""The flags that describe the tariff."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, file_amended, given
from tousched._read.prices.options import STAMPS

_KEPT_KEYS = ("surcharge", "surcharge_unit", "fill")


def add_price_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("prices").add_argument
    add("--prices", type=Path, metavar="FILE", help="a price download or a tariff sheet")
    add("--select", action="append", metavar="NAME", help="the zone, auction or column")
    add("--price-unit", metavar="UNIT", help="as EUR/MWh or ct/kWh, where the file has none")
    add("--price-timezone", metavar="ZONE", help="the zone of the file's times, if another")
    add("--price-stamps", choices=STAMPS, help="whether a lone time starts or ends its interval")
    add("--price-sheet", metavar="NAME", help="the sheet, where several hold prices")
    add("--fill-prices", action="store_const", const=True, help="estimate days not yet published")
    add("--surcharge", type=float, metavar="PER_KWH", help="added to each price, as grid fees are")
    add("--surcharge-unit", metavar="UNIT", help="as ct/kWh, if not money per kWh")


def set_tariff(entries: dict[str, Any], args: argparse.Namespace) -> None:
    entry = entries.get("tariff")
    if args.prices:  # The plant's fees and its habit of filling hold whichever file it is given.
        old = entry if isinstance(entry, Mapping) else {}
        entry = {"file": args.prices, **{key: old.get(key) for key in _KEPT_KEYS}}
    changes = given(
        select=args.select,
        unit=args.price_unit,
        timezone=args.price_timezone,
        stamps=args.price_stamps,
        sheet=args.price_sheet,
        fill=args.fill_prices,
    )
    entry = file_amended(entry, "--select, --fill-prices or a --price-... flag", changes)
    if args.surcharge is not None:  # The file's unit belongs to the file's figure.
        entry = amended(entry, {"surcharge": args.surcharge, "surcharge_unit": None})
    entries["tariff"] = amended(entry, given(surcharge_unit=args.surcharge_unit))
