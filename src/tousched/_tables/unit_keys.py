"""Keys that end in a unit, given in another: distance_miles = 75, or distance_km = "75 mi"."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from reprlib import repr as brief
from typing import Any

from tousched._model.errors import InputError
from tousched._model.fields import number
from tousched._tables import numbers
from tousched._tables.cells import CellError
from tousched._tables.units import DISTANCE, POWER, SPEED, WEIGHT, Measure

MEASURES = {"kg": WEIGHT, "km": DISTANCE, "kmh": SPEED, "kw": POWER}


def own_key(key: str) -> str:
    """The key in the library's unit: capacity_kg for capacity_lb."""
    stem, _, unit = key.rpartition("_")
    ends = (own for own, measure in MEASURES.items() if stem and unit in measure.factors)
    return next((f"{stem}_{own}" for own in ends), key)


def in_own_units(entries: Mapping[Any, Any], known: Collection[str], where: str) -> dict[Any, Any]:
    converted: dict[Any, Any] = {}
    for key, value in entries.items():
        own = key if key in known or not isinstance(key, str) else own_key(key)
        if own not in known:
            own = key
        elif own != key and own in converted.keys() | entries.keys():
            raise InputError(f"{where}: give {own} or {key}, not both")
        elif own != key or isinstance(value, str | list):
            unit = key.rpartition("_")[2]
            if measure := MEASURES.get(own.rpartition("_")[2]):
                is_rate = own.rpartition("_")[0].endswith("_per")
                value = (_per_own_unit if is_rate else _converted)(
                    value, measure, unit, f"{where}: {key}"
                )
        converted[own] = value
    return converted


def with_unit(value: object, measure: Measure, where: str) -> object:
    """The worth of text such as "55 mph". Anything else is left for its own check."""
    if not isinstance(value, str) or not numbers.is_number(value) or numbers.is_bare_number(value):
        return value
    try:
        if len({measure.read(value, "", mark) for mark in ".,"}) > 1:
            raise CellError(f"{brief(value)} is ambiguous; write it without a mark for thousands")
        return measure.read(value, "", ".")
    except InputError as error:
        raise InputError(f"{where}: {error}") from None


def _per_own_unit(value: object, measure: Measure, unit: str, where: str) -> object:
    """A price for each mile is a lower one for each km."""
    factor = measure.factor(unit)
    return value if factor == 1 or value is None else number(value, where) / factor


def _converted(value: object, measure: Measure, unit: str, where: str) -> object:
    def one(item: object) -> object:
        if isinstance(item, str):
            return with_unit(item, measure, where)
        if factor != 1 and isinstance(item, list | tuple):
            return [factor * number(entry, where) for entry in item]
        return item if factor == 1 or item is None else factor * number(item, where)

    factor = measure.factor(unit)
    return list(map(one, value)) if isinstance(value, list | tuple) else one(value)
