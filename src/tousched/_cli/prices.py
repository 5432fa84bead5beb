"""The flags that describe the tariff."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, file_amended, given


def add_price_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("prices").add_argument
    add("--prices", type=Path, metavar="FILE", help="a price download or a tariff sheet")
    add("--select", action="append", metavar="NAME", help="the zone, auction or column")
    add("--price-unit", metavar="UNIT", help="as EUR/MWh or ct/kWh, where the file has none")
    add("--price-timezone", metavar="ZONE", help="the zone of the file's times, if another")
    add("--price-sheet", metavar="NAME", help="the sheet, where several hold prices")
    add("--surcharge", type=float, metavar="PER_KWH", help="added to each price, as grid fees are")


def set_tariff(entries: dict[str, Any], args: argparse.Namespace) -> None:
    entry = entries.get("tariff")
    if args.prices:  # The plant's grid fees hold whichever prices it buys at.
        kept = entry.get("surcharge") if isinstance(entry, Mapping) else None
        entry = {"file": args.prices, "surcharge": kept}
    changes = given(
        select=args.select,
        unit=args.price_unit,
        timezone=args.price_timezone,
        sheet=args.price_sheet,
    )
    entry = file_amended(entry, "--select or a --price-... flag", changes)
    entries["tariff"] = amended(entry, given(surcharge=args.surcharge))
