"""The trucks of an instance file."""

from __future__ import annotations

from typing import Any

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.declared import keys_of, required_of
from tousched._model.errors import InputError
from tousched._model.fleet import FuelModel, Truck
from tousched._read.instance.parts import PartReader, place
from tousched._tables.documents import check_keys, naming

_FUEL_KEYS = keys_of(FuelModel)
CONSUMPTION_KEYS = ("empty_l_per_100km", "full_l_per_100km", "full_load_kg", "speed_kmh")


def fleet_of(parts: PartReader, entries: object, where: str) -> list[Truck]:
    kinds = enumerate(check.listed(entries, where, limits.MAX_TRUCK_KINDS))
    return [truck_of(parts, kind, place("truck", k, kind)) for k, kind in kinds]


def truck_of(parts: PartReader, entry: object, where: str) -> Truck:
    given = check_keys(entry, where, required_of(Truck), keys_of(Truck))
    fuel = _fuel(given.pop("fuel", {}), given["capacity_kg"], where)
    return Truck(**parts.fields(Truck, given, where), fuel=fuel)


def _fuel(entry: object, capacity_kg: Any, truck: str) -> FuelModel:
    where = f"{truck} fuel"
    fuel = check_keys(entry, where, (), _FUEL_KEYS + CONSUMPTION_KEYS)
    if set(fuel) <= set(_FUEL_KEYS):
        return FuelModel(**fuel)
    if set(fuel) & set(_FUEL_KEYS):
        raise InputError(f"{where}: give litres per 100 km or the formula's constants, not both")
    check_keys(fuel, where, CONSUMPTION_KEYS[:2], CONSUMPTION_KEYS)
    fuel.setdefault("full_load_kg", check.positive(capacity_kg, f"{truck} capacity_kg"))
    with naming(where):
        return FuelModel.from_consumption(**fuel)
