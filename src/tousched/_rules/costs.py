"""The cost model in plain Python, sharing nothing with the compiled core."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence

import numpy as np

from tousched._model.fields import minute_list
from tousched._model.fleet import Customer, FuelModel, Traffic
from tousched._model.site import Tariff


def cost_per_kw(tariff: Tariff, start: float, end: float) -> float:
    """What drawing 1 kW from start to end costs. Time outside the tariff adds nothing."""
    ends, total, now = minute_list(tariff.ends), 0.0, start if start > 0 else 0.0
    period = bisect_right(ends, now)
    while now < end and period < len(ends):
        until = ends[period]
        total += tariff.prices[period] * ((end if end < until else until) - now)
        now, period = until, period + 1
    return total / 60


class Prices:
    """`cost_per_kw` for many long spans at once, which would each walk the whole tariff."""

    def __init__(self, tariff: Tariff) -> None:
        self.edges = np.array([0.0, *minute_list(tariff.ends)])
        self.so_far = np.concatenate(([0.0], np.cumsum(np.diff(self.edges) * tariff.prices))) / 60
        self._lists: tuple[list[float], list[float]] = self.edges.tolist(), self.so_far.tolist()
        self._prices = tariff.prices

    def cost_per_kw(self, start: float, end: float) -> float:
        return self._up_to(end) - self._up_to(start)

    def _up_to(self, time: float) -> float:
        edges, so_far = self._lists
        k = bisect_right(edges, time) - 1
        if not 0 <= k < len(self._prices):
            return so_far[max(k, 0)]
        return so_far[k] + self._prices[k] * (time - edges[k]) / 60

    def cost_of(self, draws: Sequence[tuple[float, float, float]]) -> float:
        """Each is a start, an end and kW."""
        table = np.array(draws, dtype=float).reshape(-1, 3)
        at_start, at_end = np.interp(table[:, :2].T, self.edges, self.so_far)
        return float((table[:, 2] * (at_end - at_start)).sum())


def _legs(traffic: Traffic, distance_km: float, now: float) -> Iterator[tuple[float, float]]:
    """Kilometres and speed of each stretch driven at one speed."""
    ends = minute_list(traffic.ends)
    for period in range(bisect_right(ends, now), len(ends) - 1):
        speed = traffic.speeds_kmh[period]
        reach = speed * (ends[period] - now) / 60
        if reach >= distance_km:
            yield distance_km, speed
            return
        yield reach, speed
        distance_km, now = distance_km - reach, ends[period]
    yield distance_km, traffic.speeds_kmh[-1]


def arrival_time(customer: Customer, departure: float, *, home: bool = False) -> float:
    legs = _legs(
        customer.traffic, customer._way_home_km if home else customer.distance_km, departure
    )
    return departure + sum(60 * km / speed for km, speed in legs)


def departure_to_arrive(customer: Customer, arrival: float, *, home: bool = False) -> float:
    """The inverse of `arrival_time`. The first speed also holds before minute 0."""
    ends, speeds = minute_list(customer.traffic.ends), customer.traffic.speeds_kmh
    now, left = arrival, customer._way_home_km if home else customer.distance_km
    period = min(bisect_left(ends, now), len(ends) - 1)
    while period > 0 and (reach := speeds[period] * (now - ends[period - 1]) / 60) < left:
        now, left, period = ends[period - 1], left - reach, period - 1
    return now - 60 * left / speeds[period]


def drive(
    traffic: Traffic, distance_km: float, departure: float, fuel: FuelModel, load_kg: float
) -> tuple[float, float]:
    """The arrival, and the litres burnt."""
    takes = at_reference = 0.0
    for km, speed in _legs(traffic, distance_km, departure):
        takes += 60 * km / speed
        at_reference += km / (fuel.economy_base + fuel.economy_per_kmh * speed)
    reference = fuel.load_base - fuel.load_per_kg * fuel.reference_load_kg
    burnt = at_reference * reference / (fuel.load_base - fuel.load_per_kg * load_kg)
    return departure + takes, burnt


def litres(customer: Customer, fuel: FuelModel, departure: float, load_kg: float) -> float:
    return drive(customer.traffic, customer.distance_km, departure, fuel, load_kg)[1]
