"""The arguments that describe an instance: a file, flags, or a file amended by flags.

Flags are turned into the entries of an instance file, so both are read by the same code.
"""

from __future__ import annotations

import argparse
import re
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import Any

from tousched._cli.entries import amended, given, overridden
from tousched._cli.orders import add_order_arguments, set_jobs
from tousched._cli.prices import add_price_arguments, set_tariff
from tousched._cli.series import add_series_arguments, series_flags, with_series_flags
from tousched._cli.shop import add_shop_arguments, set_shop
from tousched._cli.site import add_site_arguments, set_site
from tousched._model.errors import InputError
from tousched._model.instance import Instance
from tousched._read.instance.file import FORMAT, instance_from_dict
from tousched._read.instance.parts import names_file
from tousched._read.series.quantities import SPEED
from tousched._tables.dates import DATE_ORDERS
from tousched._tables.documents import check_format, load_document, naming, refuse_a_table
from tousched._tables.unit_keys import own_key


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "instance", nargs="?", metavar="INSTANCE", help="a JSON or TOML file; flags override it"
    )
    add_order_arguments(parser)
    add_price_arguments(parser)
    add_shop_arguments(parser)
    add_site_arguments(parser)

    calendar = parser.add_argument_group("calendar")
    calendar.add_argument("--start", metavar="DATE", help='as "2026-03-02 06:00"')
    calendar.add_argument("--timezone", metavar="ZONE", help="as Europe/Berlin")
    add = calendar.add_mutually_exclusive_group().add_argument
    add("--days", type=float, metavar="N", help="days to plan (default: as far as the prices go)")
    add("--hours", type=float, metavar="N", help="elapsed hours to plan")
    add("--until", metavar="TIME", help='plan up to a date, or so far from now, as "7d"')
    calendar.add_argument(
        "--down",
        nargs=3,
        action="append",
        default=[],
        metavar=("MACHINE", "FROM", "TO"),
        help='a breakdown, as "press 13:00 17:00" or "press now 4h"; later plans remember it',
    )

    delivery = parser.add_argument_group("truck and road (without them, only electricity counts)")
    add = delivery.add_argument
    add("--capacity-kg", type=float, metavar="KG", help="what a truck can carry")
    add("--fuel-price", type=float, metavar="PER_LITRE", help="in the currency of the prices")
    add("--trip-cost", type=float, metavar="COST", help="a fixed cost for each trip")
    add("--litres-per-100km", type=float, nargs=2, metavar=("EMPTY", "FULL"), help="at 60 km/h")
    add("--distance-km", type=float, metavar="KM", help="the way to the customer")
    road = delivery.add_mutually_exclusive_group().add_argument
    road("--speed-kmh", type=float, metavar="KMH", help="a steady speed")
    road("--traffic", type=Path, metavar="FILE", help="speeds by the clock, or dated readings")
    add_series_arguments(delivery, SPEED)

    add = parser.add_argument_group("where a table can be read in two ways").add_argument
    add("--decimal", choices=(".", ","), metavar="MARK", help="the decimal mark: . or ,")
    add("--date-order", choices=DATE_ORDERS, help="how to read 03/04/2026")
    add("--encoding", metavar="NAME", help="as cp1252 or gbk")


class InstanceSource:
    """The ``entries`` of the instance file, with the flags laid over them."""

    def __init__(self, args: argparse.Namespace) -> None:
        self.path, self.folder = args.instance, Path()
        self.entries: dict[str, Any] = {}
        if args.instance is not None:
            _refuse_a_stray(args)
            document, self.folder = load_document(args.instance), Path(args.instance).parent
            with self.named():
                check_format(document, FORMAT)
            self.entries = dict(document)
        elif args.jobs is None or args.prices is None:
            raise InputError(
                "give an instance file, or --jobs and --prices with --start and --timezone; "
                "'tousched init' writes examples"
            )
        with self.named():
            _set_calendar(self.entries, args)
            set_jobs(self.entries, args)
            set_tariff(self.entries, args)
            set_shop(self.entries, args)
            set_site(self.entries, args)
            _set_truck(self.entries, args)
            _set_roads(self.entries, args)
            _set_hints(self.entries, args)
        if args.instance is None and args.start is None:
            raise InputError('--prices needs --start, such as "2026-03-02 06:00", and --timezone')

    def named(self) -> AbstractContextManager[None]:
        return naming(self.path) if self.path else nullcontext()

    def instance(self, begin: float, horizon: float | None) -> Instance:
        """With another ``horizon`` than it states, unless that is None."""
        entries = self.entries | ({} if horizon is None else {"days": None, "horizon": horizon})
        with self.named():
            return instance_from_dict(entries, self.folder, implied=not self.path, begin=begin)


def _refuse_a_stray(args: argparse.Namespace) -> None:
    """What stands in the instance file's place may have been meant for a flag."""
    given = str(args.instance)
    if args.start and re.fullmatch(r"\d\d?:\d\d(:\d\d)?", given):
        raise InputError(f'a date with a time needs quotes: --start "{args.start} {given}"')
    if args.jobs is None:
        refuse_a_table(given, "; a sheet of orders goes after --jobs")


def _set_calendar(entries: dict[str, Any], args: argparse.Namespace) -> None:
    entries |= given(start=args.start, timezone=args.timezone)
    if args.days is not None:
        entries |= {"days": args.days, "horizon": None}
    if args.hours is not None:
        entries |= {"days": None, "horizon": 60 * args.hours}


def _set_truck(entries: dict[str, Any], args: argparse.Namespace) -> None:
    changes = given(
        capacity_kg=args.capacity_kg, fuel_price=args.fuel_price, trip_cost=args.trip_cost
    )
    if args.litres_per_100km:
        empty, full = args.litres_per_100km
        changes["fuel"] = {"empty_l_per_100km": empty, "full_l_per_100km": full}
    if changes and isinstance(fleet := entries.get("fleet"), list) and fleet:
        entries["fleet"] = [amended(kind, changes) for kind in fleet]
    elif changes:
        entries["truck"] = amended(entries.get("truck") or {}, changes)
    has_road = any(flag is not None for flag in (args.distance_km, args.speed_kmh, args.traffic))
    if (changes or has_road) and not entries.get("customers"):
        truck = entries.get("truck")
        stated = {own_key(k): v for k, v in truck.items()} if isinstance(truck, Mapping) else {}
        needed = {
            "--capacity-kg": stated.get("capacity_kg"),
            "--fuel-price": stated.get("fuel_price"),
            "--distance-km": args.distance_km,
            "--speed-kmh (or --traffic)": args.traffic or args.speed_kmh,
        }
        if missing := [flag for flag, value in needed.items() if value is None]:
            raise InputError(f"to plan deliveries, also give {', '.join(missing)}")
        entries["customers"] = [{"id": "customer"}]


def _set_roads(entries: dict[str, Any], args: argparse.Namespace) -> None:
    road = {"file": args.traffic} if args.traffic else args.speed_kmh
    changes = given(distance_km=args.distance_km, traffic=road)
    if not (changes or series_flags(args, SPEED)):
        return
    customers = entries.get("customers")
    if not isinstance(customers, list) or len(customers) != 1 or not isinstance(customers[0], dict):
        raise InputError("the road flags need one customer; give several in the instance file")
    customer = overridden(customers[0], changes)
    customer["traffic"] = with_series_flags(customer.get("traffic"), args, SPEED)
    entries["customers"] = [customer]


def _set_hints(entries: dict[str, Any], args: argparse.Namespace) -> None:
    hints = given(decimal=args.decimal, date_order=args.date_order, encoding=args.encoding)
    unseen: list[object] = [entries] if hints else []
    while unseen:
        entry = unseen.pop()
        if isinstance(entry, dict) and names_file(entry):
            entry |= hints
        elif isinstance(entry, dict | list):
            unseen += entry.values() if isinstance(entry, dict) else entry
