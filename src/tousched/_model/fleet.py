"""Delivery: the customers, the roads to them, and the trucks."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, replace
from datetime import timedelta

import numpy as np

from tousched._model import fields as check
from tousched._model import headings, kinds
from tousched._model.declared import Column, check_fields, check_periods, declare, label, record
from tousched._model.errors import InputError
from tousched._model.fields import Intervals, Time
from tousched._model.limits import MAX_JOBS, MAX_NUMBER, MAX_ROUTED_CUSTOMERS, MIN_POSITIVE
from tousched._model.lookup import EMPTY

_LITRES_PER_GALLON = 3.785411784


@record("traffic")
class Traffic:
    """Road speeds by period, as in `Tariff`. The last speed holds after the last end."""

    ends: Sequence[Time] = declare(kinds.ENDS, "Of the periods.")
    speeds_kmh: Sequence[float] = declare(
        kinds.figures(kinds.positive("km/h")), "One for each period. The last holds for ever."
    )

    def __post_init__(self) -> None:
        check_periods(self)


@record("customer")
class Customer:
    """A destination, with the road to it. Unloading cannot begin while it is ``closed``.

    ``return_km`` is the way back to the plant, where that differs from ``distance_km``.
    ``latitude`` and ``longitude`` serve only to draw the routes.
    """

    # fmt: off
    id: str = declare(kinds.TEXT, column=Column("id", (
        "customer client kunde 客户",
        "id customer|cust+id|no|nr|number|code kunden+nr|nummer 客户+编号|编码|代码",
        "name customername kundenname shipto destination 客户名称 名称",
        "client|store|shop|outlet|site|location|stop|node|account+|id|no|number|code|name|ref "
        "cliente klant filiale standort 门店+|编号|名称")))
    distance_km: float = declare(
        kinds.KM, "From the plant.", core="distance", column=Column("distance", headings.DISTANCE, (
            "distance|km+from|to+plant|depot|factory|warehouse outbound+distance* hinweg",)))
    traffic: Traffic = declare(kinds.part(Traffic), "On the roads that lead there.")
    _: KW_ONLY
    closed: Intervals = declare(
        kinds.INTERVALS, "Unloading cannot begin in these.", default=(), feature=True,
        core="closed")
    service_minutes: float | timedelta = declare(
        kinds.LENGTH, "To unload.", default=0.0, feature=True, core="service",
        column=Column("service", (
            "unloading|unload|service|stop+|time|duration entlade|ablade+zeit|dauer entladen "
            "entladung 卸货+|时间|时长 服务时间",
        ), ("dwell|handling|drop|visit|offloading+time|duration servicezeit standzeit",)))
    latitude: float | None = declare(
        kinds.number("degrees"), "For the map.", default=None, column=Column("latitude", (
            "latitude lat breite breitengrad 纬度",), ("latitud customerlat geolat",)))
    longitude: float | None = declare(
        kinds.number("degrees"), "For the map.", default=None, column=Column("longitude", (
            "longitude lon lng long länge längengrad 经度",), ("longitud customer|geo+lon|lng",)))
    return_km: float | None = declare(
        kinds.KM, "Back to the plant. None is `distance_km`.", default=None,
        column=Column("return", further=(
            "return|inbound+distance|* distance|km+back|home way+back|home rückweg rückfahrt* "
            "返程距离",)))
    trucks: Sequence[str] = declare(
        kinds.ids(), "The kinds of truck that may call. With none, all may.", default=(),
        refers_to="truck", column=Column("trucks", further=(
            "|allowed|permitted+truck|trucks|vehicle|vehicles+|type|types|kind|kinds "
            "|erlaubte|zulässige+fahrzeug|fahrzeuge|lkw+|typ|typen|art |允许|可用+车型",)))
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)
        if (self.latitude, self.longitude) != (None, None):
            coordinates((self.latitude, self.longitude), label(self).rstrip())

    def _admits(self, kind: Truck) -> bool:
        return not self.trucks or kind.id in self.trucks

    @property
    def _way_home_km(self) -> float:
        return self.distance_km if self.return_km is None else self.return_km


def sharing_roads(customers: Sequence[Customer]) -> tuple[Customer, ...]:
    """Customers with equal traffic come to share one."""
    roads, first = {id(each.traffic): each.traffic for each in customers}, dict[Traffic, Traffic]()
    roads = {key: first.setdefault(road, road) for key, road in roads.items()}
    pairs = ((each, roads[id(each.traffic)]) for each in customers)
    return tuple(
        each if road is each.traffic else replace(each, traffic=road) for each, road in pairs
    )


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


@record("fuel", kw_only=True)
class FuelModel:
    """A truck's km per litre by speed and load. The defaults are the paper's heavy truck.

    At the reference load it is ``economy_base + economy_per_kmh * speed``. At other loads it
    scales in proportion to ``load_base - load_per_kg * load``.
    """

    # fmt: off
    economy_base: float = declare(
        kinds.number("km/litre"),
        "See [the formula](model.md#cost), or use `FuelModel.from_consumption`.",
        default=4.5377578414 / _LITRES_PER_GALLON)
    economy_per_kmh: float = declare(
        kinds.number("km/litre per km/h"), default=0.065805 / _LITRES_PER_GALLON)
    load_base: float = declare(kinds.positive("factor"), default=4.40027659)
    load_per_kg: float = declare(kinds.amount("per kg"), default=0.0000339784)
    reference_load_kg: float = declare(kinds.KG, default=15173.04)
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)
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


@record("truck")
class Truck:
    """A kind of truck. ``fuel_price`` is per litre.

    With a ``count``, so many exist; they return, and may go again. Else there is no end of them.
    """

    # fmt: off
    capacity_kg: float = declare(kinds.positive("kg"))
    fuel_price: float = declare(kinds.amount("money/litre"))
    _: KW_ONLY
    trip_cost: float = declare(kinds.MONEY, "For each trip.", default=0.0, cost="trips")
    fuel: FuelModel = declare(kinds.part(FuelModel), "What it burns.", default_factory=FuelModel)
    id: str | None = declare(kinds.TEXT, "Needed where there are several kinds.", default=None)
    count: int | None = declare(
        kinds.whole("trucks", 0, MAX_JOBS), "None is as many as needed.", default=None,
        feature=True)
    returns: bool = declare(
        kinds.FLAG, "It drives home empty. A counted kind always does.", default=False,
        feature=True)
    loading_minutes: float | timedelta = declare(
        kinds.LENGTH, default=0.0, feature=True, core="loading")
    cost_per_km: float = declare(
        kinds.amount("money/km"), default=0.0, feature=True, core="cost_per_km", cost="trips")
    cost_per_hour: float = declare(
        kinds.MONEY_PER_HOUR, default=0.0, feature=True, core="time_rate", cost="trips")
    max_trip_minutes: float | timedelta | None = declare(
        kinds.lasting(MIN_POSITIVE), default=None, feature=True, core="longest_trip")
    back_by: Time | None = declare(
        kinds.DEADLINE, "The latest end of a trip.", default=None, feature=True)
    capacities: Mapping[str, float] = declare(
        kinds.SIZES, "Its room, in the units of the jobs' `sizes`.", default=EMPTY)
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)
        self.fuel._require_defined_at(self.capacity_kg, f"{label(self)}capacity_kg")

    @property
    def _comes_back(self) -> bool:
        return self.returns or self.count is not None
