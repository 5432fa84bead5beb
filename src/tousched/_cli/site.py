"""The flags that describe the site: its limit, its demand charges and its other loads."""

from __future__ import annotations

import argparse
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, given
from tousched._cli.series import add_series_arguments, number_or_file, with_series_flags
from tousched._model.errors import InputError
from tousched._read.instance.demand import OF_THE_TARIFF, listed_charges
from tousched._read.instance.parts import names_file
from tousched._read.series.quantities import EXPORT_PRICE, LIMIT, LOAD, SOLAR
from tousched._tables.unit_keys import own_key

# By key of the site: its flag, its quantity, and what it is.
_SERIES = {
    "base_load": ("--base-load", LOAD, "all else that is drawn, in kW"),
    "solar": ("--solar", SOLAR, "what the site generates, in kW"),
    "limit_kw": ("--limit-kw", LIMIT, "the most that the site may draw"),
    "export_prices": ("--export-price", EXPORT_PRICE, "what a surplus earns, per kWh"),
}


def add_site_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("site").add_argument
    add("--demand-charges", action="store_true", help="count those of the OpenEI rate in use")
    add("--demand-price", type=float, metavar="PER_KW", help="a charge on each month's peak")
    add("--already-kw", type=float, action="append", metavar="KW", help="the month's peak so far")
    add("--billing-day", type=int, metavar="DAY", help="on which a billing month begins (1)")
    add("--fill-loads", action="store_true", help="estimate load and solar from the last like days")
    for name, (flag, quantity, meaning) in _SERIES.items():
        group = parser.add_argument_group(f"the site's {name}")
        group.add_argument(flag, dest=name, type=number_or_file, metavar="N|FILE", help=meaning)
        add_series_arguments(group, quantity)


def set_site(entries: dict[str, Any], args: argparse.Namespace) -> None:
    stated = entries.get("site") or {}
    if not isinstance(stated, Mapping):
        return
    changes = given(already_kw=args.already_kw, billing_day=args.billing_day)
    for name, (_, quantity, _) in _SERIES.items():
        flag = getattr(args, name)
        entry = stated.get(name) if flag is None else flag
        entry = {"file": flag} if isinstance(flag, Path) else entry
        fill = args.fill_loads and quantity in (LOAD, SOLAR) and names_file(entry)
        changes |= given(**{name: with_series_flags(entry, args, quantity, fill=fill or None)})
    if args.fill_loads and not any(names_file(changes.get(n)) for n in ("base_load", "solar")):
        raise InputError("there is no file for --fill-loads to apply to")
    if args.demand_charges or args.demand_price is not None or args.already_kw:
        changes["demand_charges"] = _charges(stated, args)
    if args.demand_price is not None:
        usual_day = 1 if entries.get("start") else None
        changes.setdefault("billing_day", stated.get("billing_day", usual_day))
    if changes:
        entries["site"] = amended(stated, changes)


def _charges(stated: Mapping[str, Any], args: argparse.Namespace) -> list[Any]:
    """The flags' charges in place of the file's; or the file's, without their own peaks so far."""
    charges: list[Any] = [OF_THE_TARIFF] * args.demand_charges
    if args.demand_price is not None:
        charges.append({"price_per_kw": args.demand_price})
    return charges or [
        {key: value for key, value in charge.items() if own_key(key) != "already_kw"}
        if isinstance(charge, Mapping)
        else charge
        for charge in listed_charges(stated.get("demand_charges"))
    ]
