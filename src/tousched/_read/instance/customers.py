"""The customers of an instance file, listed or from a table, and the distances between them."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.declared import keys_of, required_of
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._model.fleet import Customer, coordinates, require_routable
from tousched._read import distances
from tousched._read.customers import customers_in
from tousched._read.instance.parts import (
    SHEET_KEYS,
    PartReader,
    Spans,
    is_same,
    merged,
    names_file,
    place,
)
from tousched._read.instance.roads import Roads
from tousched._read.traffic import LONGEST_WAIT
from tousched._tables.documents import check_keys, naming

CUSTOMER_KEYS = keys_of(Customer, "hours")[1:]
DISTANCE_FILE_KEYS = ("unit", "plant", "detour", "columns")


def delivery_of(parts: PartReader, entries: Mapping[str, Any]) -> tuple[list[Customer], Any]:
    """The customers, and the distances between them."""
    defaults = entries.get("customer_defaults", {})
    defaults = check_keys(defaults, "customer_defaults", (), CUSTOMER_KEYS)
    own = _stated(parts, entries.get("customers", ()))
    stated = [defaults | given for given in own]
    table = entries.get("distances_km")
    if isinstance(table, Mapping):
        table = _distances(parts, table, stated, entries.get("location"))
    for given in stated:
        check_keys(given, f"customer {given['id']!r}", required_of(Customer), CUSTOMER_KEYS)
    farthest = max(map(_longer_way, stated), default=0.0)
    roads, closures = Roads(parts, entries.get("roads")), dict[str, Spans]()
    customers = []
    for given, of_its_own in zip(stated, own, strict=True):
        where = f"customer {given['id']!r}"
        is_shared = "traffic" not in of_its_own or roads.is_named(given["traffic"])
        longest = farthest if is_shared else _longer_way(given)
        with naming(where):
            road = roads.traffic(given.pop("traffic"), longest)
            closed = _closed(parts, given.pop("closed", ()), given.get("hours"), closures)
        fields = parts.fields(Customer, given, where)
        customers.append(Customer(**fields, traffic=road, closed=closed))
    return customers, table


def _longer_way(given: Mapping[str, Any]) -> float:
    ways = filter(given.__contains__, ("distance_km", "return_km"))
    return max(check.non_negative(given[way], f"customer {given['id']!r}: {way}") for way in ways)


def _stated(parts: PartReader, entry: object) -> list[dict[str, Any]]:
    if isinstance(entry, Mapping):
        source, hints, given = parts.file(entry, "customers", SHEET_KEYS)
        return customers_in(source, hints, **given)
    stated = []
    for k, each in enumerate(check.listed(entry, "customers", limits.MAX_CUSTOMERS)):
        given = check_keys(each, place("customer", k, each), ("id",), CUSTOMER_KEYS)
        stated.append(given | {"id": check.identifier(given["id"], "customer id")})
    return stated


def _closed(parts: PartReader, closed: object, hours: object, known: dict[str, Spans]) -> Spans:
    """``known`` keeps the closures of each pattern, as many customers have the same hours."""
    spans = parts.spans(closed, "closed", LONGEST_WAIT)
    if hours is None:
        return spans
    if (written := repr(hours)) not in known:
        with naming("hours"):
            known[written] = parts.closed_to_trucks(hours)
    return merged([*spans, *known[written]])


def _distances(
    parts: PartReader, entry: object, customers: Sequence[dict[str, Any]], location: object
) -> list[list[float]]:
    """The table. Each customer gets its legs from and to the plant, unless it has its own."""
    require_routable(len(customers))
    names = [given["id"] for given in customers]
    check.require_unique(names, "customers")
    if names_file(entry):
        source, hints, given = parts.file(entry, "distances_km", DISTANCE_FILE_KEYS)
        detour = given.pop("detour", None)
        km = distances.distances_in(source, hints, names, **given)
    else:
        detour = check_keys(entry, "distances_km", ("detour",), ("file",))["detour"]
        km = np.where(np.eye(len(names) + 1), 0.0, np.nan)
    if detour is not None:
        km = np.where(np.isnan(km), _estimates(customers, location, detour), km)
    _require_all_legs(km, customers, has_detour=detour is not None)
    for given, out, home in zip(customers, km[0, 1:].tolist(), km[1:, 0].tolist(), strict=True):
        given.setdefault("distance_km", out)
        if abs(home - out) > 1e-9:
            given.setdefault("return_km", home)
    table: list[list[float]] = km[1:, 1:].tolist()
    return table


def _estimates(customers: Sequence[Mapping[str, Any]], location: object, detour: object) -> Floats:
    factor = check.positive(detour, "distances_km detour, the ratio of road to straight line,", 1)
    pairs = {"location": location} | {
        f"customer {given['id']!r}:": (given.get("latitude"), given.get("longitude"))
        for given in customers
    }
    places = [
        (math.nan, math.nan)
        if pair is None or is_same(pair, (None, None))
        else coordinates(pair, where)
        for where, pair in pairs.items()
    ]
    return distances.by_coordinates(places, factor)


def _require_all_legs(
    km: Floats, customers: Sequence[Mapping[str, Any]], *, has_detour: bool
) -> None:
    names = [repr(given["id"]) for given in customers]
    if len(gaps := np.argwhere(np.triu(np.isnan(km[1:, 1:])))):
        first, second = gaps[0]
        more = f", nor for {len(gaps) - 1:,} more pairs" if len(gaps) > 1 else ""
        advice = (
            "give both a latitude and a longitude"
            if has_detour
            else "add it, or set detour to estimate it from coordinates"
        )
        raise InputError(
            f"distances_km has no distance between {names[first]} and {names[second]}{more}; "
            f"{advice}"
        )
    for name, given, leg in zip(names, customers, km[0, 1:], strict=True):
        if "distance_km" not in given and math.isnan(leg):
            advice = (
                "the plant's location" if has_detour else "the plant's name in the file as plant"
            )
            raise InputError(
                f"distances_km has no distance from the plant to {name}; give the customer's "
                f"distance_km, or {advice}"
            )
