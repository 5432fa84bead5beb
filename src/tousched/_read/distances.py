"""Distances between places: from a routing service's export, or from their coordinates."""

from __future__ import annotations

import re
import warnings
from collections.abc import Sequence
from itertools import repeat
from pathlib import Path

import numpy as np

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._model.headings import DISTANCE
from tousched._model.listing import PROBLEMS_SHOWN, some
from tousched._read.names import matched, plain, speller
from tousched._read.orders.cells import LOG, Sheet
from tousched._read.orders.field import Field
from tousched._read.orders.wishes import Wishes, by_field
from tousched._read.pairs import ENDS, PairTable
from tousched._read.route_services import matrix_in
from tousched._tables.cells import folded, key
from tousched._tables.numbers import amount, is_number
from tousched._tables.table import Hints, Source, Table
from tousched._tables.units import ROAD

FIELDS = {**ENDS, "distance": Field(DISTANCE, measure=ROAD)}
_NAMES_OF_THE_PLANT = {"plant", "depot", "factory", "works", "werk", "工厂"}
_OF_TIMES = re.compile(r"(?!.*(dist|entfern)).*(travel.time|fahrzeit|duration|\bmin(ute|\b)).*")
_EARTH_RADIUS_KM = 6371.0088
# No road is this long, so such figures are in metres.
_FARTHEST_KM = 20_000


def by_coordinates(places: Sequence[tuple[float, float]], detour: float) -> Floats:
    """Great circles times the detour factor. A place of NaN gives NaN."""
    latitude, longitude = np.radians(np.transpose(places))
    north, east = (np.sin(np.subtract.outer(a, a) / 2) ** 2 for a in (latitude, longitude))
    haversine = north + np.outer(np.cos(latitude), np.cos(latitude)) * east
    km: Floats = 2 * _EARTH_RADIUS_KM * detour * np.arcsin(np.sqrt(np.minimum(haversine, 1)))
    return km


def distances_in(
    source: Source,
    hints: Hints,
    customers: Sequence[str],
    unit: object = None,
    plant: object = None,
    columns: object = None,
) -> Floats:
    """Kilometres, with the plant first and then the customers. NaN is what the file lacks."""
    wishes = Wishes(FIELDS, by_field(columns, "distances_km columns", FIELDS), {}, flags=("", ""))
    if isinstance(source, Path) and source.suffix.lower() == ".json":
        found = _from_response(source, wishes, unit, customers)
    else:
        found = PairTable.read(source, hints, wishes, "distance", customers)
    found.settle_unit(unit, ROAD)
    table, stated = found.sheet.table, found.unit or "km"
    places, home = _places(found, customers, plant)
    km = np.full((len(customers) + 1,) * 2, np.nan)
    for *ends, given in found.pairs(lambda cell, mark: ROAD.read(cell, stated, mark)):
        origins, targets = (np.fromiter(map(places.get, end, repeat(-1)), int) for end in ends)
        figures = np.array(given, dtype=float)
        rows = np.flatnonzero((origins >= 0) & (targets >= 0) & ~np.isnan(figures))
        legs = origins[rows], targets[rows]
        earlier = km[legs]
        km[legs] = figures[rows]
        differs = (km[legs] != figures[rows]) | (np.abs(earlier - figures[rows]) > 0)
        for row in rows[differs][:PROBLEMS_SHOWN].tolist():
            leg = f"from {ends[0][row]!r} to {ends[1][row]!r}"
            table.report(row, None, f"another distance {leg} is given too")
    table.raise_problems()
    if not found.has_names and len(set(np.nan_to_num(km.diagonal()).round())) > 2:
        raise InputError(f"{table.name}: its rows and its columns are not the same places")
    np.fill_diagonal(km, 0.0)
    if not found.unit:
        lacking = f"{table.name} gives no unit"
        if _OF_TIMES.fullmatch(folded(f"{table.title} {table.header[0]}")):
            raise InputError(f"{table.name} holds travel times, but distances are needed")
        if (km > _FARTHEST_KM).any():
            raise InputError(f"{lacking}, and is not in km; set unit to 'm' or 'mi'")
        warnings.warn(f"{lacking}, so it is read in km; see unit", stacklevel=2)
    at_home = "".join(f"; the plant is {name!r}" for name, k in places.items() if k == home)
    found.describe(f"distances in {ROAD.name_of(stated)}{at_home * found.has_names}", "distance")
    if strangers := [repr(name) for name in found.names if name not in places]:
        LOG.info("%s: ignored %s, which no customer is called", table.name, some(strangers))
    km[0], km[:, 0] = km[home], km[:, home]
    km[0, 0] = 0
    return _both_ways(km, table.name, ["the plant", *map(repr, customers)])


def _both_ways(km: Floats, name: str, places: Sequence[str]) -> Floats:
    """Half a matrix may be left blank, or be filled with zeros."""
    if (zeros := (km == 0) & (km.T > 1)).any():
        message = f"{zeros.sum():,} legs are 0 one way only, and are taken as long as the way back"
        warnings.warn(f"{name}: {message}", stacklevel=2)
    if len(lacking := np.argwhere(np.isnan(km) & ~np.isnan(km.T))):
        first = "from {} to {}".format(*(places[k] for k in lacking[0]))
        more = f", nor for {len(lacking) - 1:,} more legs" * (len(lacking) > 1)
        remark = f"{name} has no distance {first}{more}; the opposite way's is taken"
        # Only a table that lists each pair once, as a rule, says that direction does not matter.
        both = np.abs(km - km.T)[np.triu(~np.isnan(km + km.T), 1)]
        is_gap = len(both) > len(lacking) or (both > 1e-9).any()
        (warnings.warn if is_gap else LOG.info)(remark)
    return np.where(np.isnan(km) | zeros, km.T, km)


def _from_response(path: Path, wishes: Wishes, unit: object, ids: Sequence[str]) -> PairTable:
    rows, stated, lists = matrix_in(path)
    if unit is None and not stated:
        raise InputError(f"{path} gives no unit; set unit to 'm', 'km' or 'mi'")
    width, numbers = range(max(map(len, rows))), range(1, len(rows) + 1)
    sheet = Sheet(Table(str(path), [""] * len(width), rows, numbers, delimiter=","), wishes, {})
    if named := {names for names in lists if set(map(plain, ids)) <= set(map(plain, names))}:
        if len(named) > 1 or len(rows) != len(width):
            raise InputError(f"{path}: its rows and its columns are not the same places in order")
        return PairTable(sheet, min(named), min(named), width, stated)
    return PairTable(sheet, [str(k - 1) for k in numbers], [*map(str, width)], width, stated, False)


def _places(found: PairTable, ids: Sequence[str], plant: object) -> tuple[dict[str, int], int]:
    """The number of each name in the file, and the plant's: 0, unless it is a customer too."""
    source, names = found.sheet.table.name, found.names
    numbers = {name: k for k, name in enumerate(ids, 1)}
    spelled = matched(names if found.has_names else (), ids, source)
    places = {n: numbers[spelled(n)] for n in names if found.has_names and spelled(n) in numbers}
    others = [name for name in names if name not in places]
    wanted = "" if plant is None else speller([*others, *ids])(check.identifier(plant, "plant"))
    if not places:
        return _in_order(found, len(ids), wanted), numbers.get(wanted, 0)
    if wanted in numbers:
        return places, numbers[wanted]
    if wanted:
        others = [check.one_of(wanted, others, f"{source}: the plant")]
    # Beside a customer that is missing, a lone stranger may be that one misspelled.
    elif len(others) > 1 or len(set(places.values())) < len(ids):
        others = [name for name in others if key(name) in _NAMES_OF_THE_PLANT]
    return places | dict.fromkeys(others if len(others) == 1 else (), 0), 0


def _in_order(found: PairTable, customers: int, plant: str) -> dict[str, int]:
    """Places that are only numbered. Rows count from 0, as their 1 may be a customer's id."""
    source, is_list = found.sheet.table.name, "to" in found.sheet.columns
    counts = {name: amount(name, ".")[0] if is_number(name) else -1 for name in found.names}
    first = int(not is_list and 0 not in counts.values())
    if sorted(counts.values()) != list(range(first, first + len(counts))):
        raise InputError(f"{source} names none of the customers, but {some([*map(repr, counts)])}")
    height, width = len(set(found.origins)), len(set(found.targets))
    if (height != width and not is_list) or len(counts) - customers not in (0, 1):
        raise InputError(
            f"{source} has no names, and {height} rows of {width} for {customers} customers; it "
            "needs a row and a column for each, in their order, and may have the plant's first"
        )
    LOG.info("%s has no names, so it is read in the order of the customers", source)
    names = sorted(counts, key=lambda name: (name != plant, counts[name]))
    return dict(zip(names, range(customers + 1)[-len(names) :], strict=True))
