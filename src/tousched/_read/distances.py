"""Distances between places: from a routing service's export, or from their coordinates."""

from __future__ import annotations

import logging
import warnings
from collections.abc import Mapping, Sequence
from itertools import repeat
from pathlib import Path
from typing import Any

import numpy as np

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._model.listing import PROBLEMS_SHOWN, some
from tousched._read.names import speller
from tousched._read.orders.field import Field
from tousched._read.pairs import Pairs, PairTable, chosen_unit
from tousched._tables.cells import key, printable
from tousched._tables.documents import load_document
from tousched._tables.table import Hints, Source, Table
from tousched._tables.units import DISTANCE, Measure

# In an instance file, "75 m" could be meant as miles; in a heading it is metres.
ROAD = Measure(
    (*DISTANCE.usual, "m"),
    {**DISTANCE.factors, **dict.fromkeys(("m", "meter", "meters", "metre", "metres", "米"), 0.001)},
)
DISTANCE_FIELD = Field((
    "|road|driving|travel|total|route+distance|dist|length entfernung distanz strecke fahrstrecke "
    "距离 里程 运距",
    "km kilometers kilometres kilometer miles meters metres 公里 total*",
), measure=ROAD)  # fmt: skip

_LOG = logging.getLogger("tousched")
_NAMES_OF_THE_PLANT = {"plant", "depot", "factory", "works", "werk", "工厂"}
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
) -> Floats:
    """Kilometres, with the plant first and then the customers. NaN is what the file lacks."""
    if isinstance(source, Path) and source.suffix.lower() == ".json":
        found = _from_response(source, unit)
    else:
        found = PairTable.read(source, hints, DISTANCE_FIELD, "distance")
    table = found.table
    stated = chosen_unit(table, found.unit, unit, ROAD)
    places, labels = _places(found, customers, plant)
    km = np.full((len(customers) + 1,) * 2, np.nan)
    for column in found.pairs(lambda cell, mark: ROAD.read(cell, stated or "km", mark), labels):
        _enter(km, column, places, table)
    table.raise_problems()
    if not stated:
        if (km > _FARTHEST_KM).any():
            raise InputError(
                f"{table.name} gives no unit, and is not in km; set unit to 'm' or 'mi'"
            )
        warnings.warn(f"{table.name} gives no unit, so it is read in km; see unit", stacklevel=2)
    home = "".join(f"; the plant is {name!r}" for name, k in places.items() if name and not k)
    said = f"{table.name}: distances in {ROAD.name_of(stated or 'km')}; {found.layout}{home}"
    _LOG.info("%s", printable(said))
    if strangers := [
        repr(name) for name in dict.fromkeys(found.names.values()) if name not in places
    ]:
        _LOG.info("%s: ignored %s, which no customer is called", table.name, some(strangers))
    np.fill_diagonal(km, 0.0)
    if one_way := int((np.isnan(km) & ~np.isnan(km.T)).sum()):
        _LOG.info(
            "%s: %s legs are given one way only, and taken as the same back", table.name, one_way
        )
    return np.where(np.isnan(km), km.T, km)


def _enter(km: Floats, column: Pairs, places: Mapping[str, int], table: Table) -> None:
    origins, targets = (
        np.fromiter(map(places.get, names, repeat(-1)), int) for names in column[:2]
    )
    figures = np.array(column.figures, dtype=float)
    rows = np.flatnonzero((origins >= 0) & (targets >= 0) & ~np.isnan(figures))
    legs = origins[rows], targets[rows]
    earlier = km[legs]
    km[legs] = figures[rows]
    differs = (km[legs] != figures[rows]) | (np.abs(earlier - figures[rows]) > 0)
    for row in rows[differs][:PROBLEMS_SHOWN].tolist():
        leg = f"from {column.origins[row]!r} to {column.targets[row]!r}"
        table.report(row, None, f"another distance {leg} is given too")


def _from_response(path: Path, unit: object) -> PairTable:
    """The JSON of OSRM's and openrouteservice's matrix, which names neither places nor unit."""
    document: Any = load_document(path)
    rows = document.get("distances") if isinstance(document, Mapping) else document
    if not (isinstance(rows, list) and rows and all(isinstance(row, list) for row in rows)):
        raise InputError(f"{path} has no matrix under 'distances'")
    if unit is None:
        raise InputError(f"{path} gives no unit; set unit to 'm', 'km' or 'mi'")
    if any(isinstance(cell, list | dict) for row in rows for cell in row):
        raise InputError(f"{path}: 'distances' must hold numbers")
    width = max(map(len, rows))
    table = Table(str(path), [""] * width, rows, range(1, len(rows) + 1), delimiter=",")
    return PairTable(table, None, None, range(width), "")


def _places(
    found: PairTable, customers: Sequence[str], plant: object
) -> tuple[dict[str, int], Sequence[str]]:
    """The number of each name in the file, and the labels of a matrix that has none."""
    table, numbers = found.table, {name: k for k, name in enumerate(customers, 1)}
    if found.origins is None:
        size = len(table.rows)
        if size != len(found.figures) or size - len(customers) not in (0, 1):
            raise InputError(
                f"{table.name} has no names, and {size} rows of {len(found.figures)} for "
                f"{len(customers)} customers; it needs a row and a column for each, in their "
                "order, and may have the plant's first"
            )
        _LOG.info("%s has no names, so it is read in the order of the customers", table.name)
        return numbers | {"": 0}, ["", *customers][-size:]
    names = list(dict.fromkeys(found.names.values()))
    spelled = speller(customers)
    places = {name: numbers[spelled(name)] for name in names if spelled(name) in numbers}
    others = [name for name in names if name not in places]
    if not places and others:
        raise InputError(
            f"{table.name} names none of the customers, but {some([*map(repr, others)])}"
        )
    if plant is not None:
        wanted = speller(others)(check.identifier(plant, "plant"))
        return places | {check.one_of(wanted, others, f"{table.name}: the plant"): 0}, ()
    # Beside a customer that is missing, a lone stranger may be that one misspelled.
    if len(others) > 1 or len(set(places.values())) < len(customers):
        others = [name for name in others if key(name) in _NAMES_OF_THE_PLANT]
    return places | dict.fromkeys(others if len(others) == 1 else (), 0), ()
