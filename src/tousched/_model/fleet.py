"""Delivery: the customers, the roads to them, and the trucks."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import timedelta

import numpy as np

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Intervals, Time, store
from tousched._model.limits import MAX_JOBS, MAX_NUMBER, MAX_ROUTED_CUSTOMERS

_LITRES_PER_GALLON = 3.785411784


@dataclass(frozen=True)
class Traffic:
    """Road speeds by period, as in `Tariff`. The last speed holds after the last end."""

    ends: Sequence[Time]
    speeds_kmh: Sequence[float]

    def __post_init__(self) -> None:
        ends = check.period_ends(self.ends, "traffic ends")
        given = enumerate(check.per_period(self.speeds_kmh, ends, "traffic speeds_kmh"))
        speeds = tuple(check.positive(speed, f"traffic speeds_kmh[{k}]") for k, speed in given)
        store(self, ends=ends, speeds_kmh=speeds)


@dataclass(frozen=True)
class Customer:
    """A destination, with the road to it. Unloading cannot begin while it is ``closed``.

    ``return_km`` is the way back to the plant, where that differs from ``distance_km``.
    ``latitude`` and ``longitude`` serve only to draw the routes.
    """

    id: str
    distance_km: float
    traffic: Traffic
    _: KW_ONLY
    closed: Intervals = ()
    service_minutes: float | timedelta = 0.0
    latitude: float | None = None
    longitude: float | None = None
    return_km: float | None = None

    def __post_init__(self) -> None:
        store(self, id=check.identifier(self.id, "customer id"))
        customer = f"customer {self.id!r}:"
        store(self, distance_km=check.non_negative(self.distance_km, f"{customer} distance_km"))
        check.of_type(self.traffic, Traffic, f"{customer} traffic")
        check.optional(self, customer, check.intervals, "closed")
        check.optional(self, customer, check.length, "service_minutes")
        check.optional(self, customer, check.non_negative, "return_km")
        if (self.latitude, self.longitude) != (None, None):
            latitude, longitude = coordinates((self.latitude, self.longitude), customer)
            store(self, latitude=latitude, longitude=longitude)

    @property
    def _way_home_km(self) -> float:
        return self.distance_km if self.return_km is None else self.return_km


def coordinates(pair: object, where: str) -> tuple[float, float]:
    given = check.listed(pair, where)
    if len(given) != 2:
        raise InputError(f"{where} must be a pair [latitude, longitude]")
    latitude = check.number(given[0], f"{where} latitude")
    longitude = check.number(given[1], f"{where} longitude")
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise InputError(
            f"{where} latitude {latitude:g} and longitude {longitude:g} are no place on Earth"
        )
    return latitude, longitude


def require_routable(customers: int) -> None:
    if customers > MAX_ROUTED_CUSTOMERS:
        raise InputError(
            f"distances_km is given for {customers:,} customers; the limit is "
            f"{MAX_ROUTED_CUSTOMERS:,}"
        )


def distance_table(rows: object, customers: int) -> tuple[tuple[float, ...], ...]:
    require_routable(customers)
    table = []
    for k, given in enumerate(check.listed(rows, "distances_km", MAX_ROUTED_CUSTOMERS)):
        where = f"distances_km[{k}]"
        plain = given.tolist() if isinstance(given, np.ndarray) else given
        row = plain if type(plain) is tuple else check.listed(plain, where, MAX_ROUTED_CUSTOMERS)
        if len(row) != customers:
            raise InputError(f"{where} has {len(row)} entries for {customers} customers")
        if not all(type(km) is float and 0 <= km <= MAX_NUMBER for km in row):
            row = tuple(check.non_negative(km, f"{where}[{to}]") for to, km in enumerate(row))
        table.append(row)
    if len(table) != customers:
        raise InputError(f"distances_km has {len(table)} rows for {customers} customers")
    return tuple(table)


@dataclass(frozen=True, kw_only=True)
class FuelModel:
    """A truck's km per litre by speed and load. The defaults are the paper's heavy truck.

    At the reference load it is ``economy_base + economy_per_kmh * speed``. At other loads it
    scales in proportion to ``load_base - load_per_kg * load``.
    """

    economy_base: float = 4.5377578414 / _LITRES_PER_GALLON
    economy_per_kmh: float = 0.065805 / _LITRES_PER_GALLON
    load_base: float = 4.40027659
    load_per_kg: float = 0.0000339784
    reference_load_kg: float = 15173.04

    def __post_init__(self) -> None:
        store(
            self,
            economy_base=check.number(self.economy_base, "fuel economy_base"),
            economy_per_kmh=check.number(self.economy_per_kmh, "fuel economy_per_kmh"),
            load_base=check.positive(self.load_base, "fuel load_base"),
            load_per_kg=check.non_negative(self.load_per_kg, "fuel load_per_kg"),
            reference_load_kg=check.non_negative(self.reference_load_kg, "fuel reference_load_kg"),
        )
        self._require_defined_at(self.reference_load_kg, "fuel reference_load_kg")

    @classmethod
    def from_consumption(
        cls,
        *,
        empty_l_per_100km: float,
        full_l_per_100km: float,
        full_load_kg: float,
        speed_kmh: float = 60.0,
    ) -> FuelModel:
        """The model that burns these litres at ``speed_kmh``; speed matters as in the default."""
        empty = check.positive(empty_l_per_100km, "empty_l_per_100km")
        full = check.positive(full_l_per_100km, "full_l_per_100km")
        if full < empty:
            raise InputError(f"full_l_per_100km ({full:g}) is below empty_l_per_100km ({empty:g})")
        speed = check.positive(speed_kmh, "speed_kmh")
        scale = 100 / empty / (cls.economy_base + cls.economy_per_kmh * speed)
        return cls(
            economy_base=cls.economy_base * scale,
            economy_per_kmh=cls.economy_per_kmh * scale,
            load_base=1.0,
            load_per_kg=(1 - empty / full) / check.positive(full_load_kg, "full_load_kg"),
            reference_load_kg=0.0,
        )

    def _require_defined_at(self, load_kg: float, where: str) -> None:
        if self.load_per_kg * load_kg >= self.load_base * (1 - 1e-6):
            raise InputError(
                f"{where} is {load_kg:g}, but the fuel formula breaks down at a load of "
                f"{self.load_base / self.load_per_kg:g} kg (load_base / load_per_kg)"
            )


@dataclass(frozen=True)
class Truck:
    """A kind of truck. ``fuel_price`` is per litre.

    With a ``count``, so many exist; they return, and may go again. Else there is no end of them.
    """

    capacity_kg: float
    fuel_price: float
    _: KW_ONLY
    trip_cost: float = 0.0
    fuel: FuelModel = field(default_factory=FuelModel)
    id: str | None = None
    count: int | None = None
    returns: bool = False
    loading_minutes: float | timedelta = 0.0
    cost_per_km: float = 0.0
    cost_per_hour: float = 0.0
    max_trip_minutes: float | timedelta | None = None
    back_by: Time | None = None

    def __post_init__(self) -> None:
        check.optional(self, "truck", check.identifier, "id")
        truck = "truck" if self.id is None else f"truck {self.id!r}:"
        store(
            self,
            capacity_kg=check.positive(self.capacity_kg, f"{truck} capacity_kg"),
            fuel_price=check.non_negative(self.fuel_price, f"{truck} fuel_price"),
            trip_cost=check.non_negative(self.trip_cost, f"{truck} trip_cost"),
        )
        check.of_type(self.fuel, FuelModel, f"{truck} fuel")
        self.fuel._require_defined_at(self.capacity_kg, f"{truck} capacity_kg")
        check.optional(self, truck, lambda n, at: check.whole(n, at, 0, MAX_JOBS), "count")
        check.optional(self, truck, check.flag, "returns")
        check.optional(self, truck, check.length, "loading_minutes")
        check.optional(self, truck, check.non_negative, "cost_per_km", "cost_per_hour")
        check.optional(self, truck, check.time, "back_by")
        if self.max_trip_minutes is not None:
            longest = check.positive(check.span(self.max_trip_minutes), f"{truck} max_trip_minutes")
            store(self, max_trip_minutes=longest)

    @property
    def _comes_back(self) -> bool:
        return self.returns or self.count is not None
