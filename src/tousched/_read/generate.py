"""Seeded random instances after the paper's design. Minute 0 stands for 08:00."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace
from random import Random

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.errors import InputError
from tousched._model.fields import minutes
from tousched._model.fleet import Customer, Traffic, Truck
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.machines import Machine
from tousched._model.site import Tariff
from tousched._rules.costs import arrival_time

_DAY = 1440
_NIGHT = 960  # Midnight. Machines that rest do so from here to the end of the day.
_TIME_OF_USE = ((210, 1.2473), (630, 0.8451), (900, 1.2473), (1380, 0.443), (1440, 0.8451))
_ROAD_SPEEDS = ((180, 40), (480, 60), (720, 30), (900, 50), (1320, 80), (1440, 40))
_POWER_KW = {"high": (80, 150), "low": (10, 40), "mixed": (10, 150)}
_WEIGHT_100_KG = {"heavy": (50, 100), "light": (10, 40), "mixed": (10, 100)}
_BUSY_SHARE = 0.68
_LONGEST_MEAN_DURATION = 150


class _Dice(Random):
    def roll(self, least: int, most: int) -> int:
        # Of Random's methods, only random() is promised the same in every Python.
        return least + int(self.random() * (most - least + 1))


def generate(
    jobs: int = 20,
    *,
    seed: int = 0,
    days: int = 1,
    power: str = "mixed",
    weight: str = "mixed",
    prices: str = "time-of-use",
    machines: int = 1,
    customers: int = 1,
    night_downtime: bool = False,
    due_dates: bool = False,
) -> Instance:
    """A random instance that has a plan, with the machines about two thirds busy.

    Args:
        power: "high" (80 to 150 kW), "low" (10 to 40 kW) or "mixed".
        weight: "heavy" (5 to 10 t), "light" (1 to 4 t) or "mixed". The truck takes 20 t.
        prices: "time-of-use" (three levels) or "market" (by the quarter hour, some negative).
        machines: With more than one, dispatch is staged.
        customers: 0 for production alone.
    """
    jobs = check.whole(jobs, "jobs", 0, limits.MAX_JOBS)
    days = check.whole(days, "days", 1, int(limits.MAX_HORIZON // _DAY))
    machines = check.whole(machines, "machines", 1, limits.MAX_MACHINES)
    customers = check.whole(customers, "customers", 0, limits.MAX_CUSTOMERS)
    power_kw = _POWER_KW[check.one_of(power, list(_POWER_KW), "power")]
    weight_100_kg = _WEIGHT_100_KG[check.one_of(weight, list(_WEIGHT_100_KG), "weight")]
    market = check.one_of(prices, ("time-of-use", "market"), "prices") == "market"
    dice = _Dice(check.whole(seed, "seed", -(2**63), 2**64 - 1))

    shift = _NIGHT if night_downtime else _DAY
    mean = min(_BUSY_SHARE * shift * days * machines / max(jobs, 1), _LONGEST_MEAN_DURATION)
    if mean < 2:
        raise InputError(f"{jobs} jobs are too many for {days} days; give more days or machines")
    traffic = Traffic(*_daily(_ROAD_SPEEDS, days + 1))
    roads = [
        Customer(f"C{k + 1}", dice.roll(30, 150) if k else 100, traffic) for k in range(customers)
    ]
    orders = [
        Job(
            f"J{k + 1}",
            duration=dice.roll(round(0.6 * mean), round(1.4 * mean)),
            power_kw=dice.roll(*power_kw),
            weight_kg=100 * dice.roll(*weight_100_kg),
            customer=roads[dice.roll(0, customers - 1)].id if customers > 1 else None,
        )
        for k in range(jobs)
    ]
    nights = [(day * _DAY + shift, (day + 1) * _DAY) for day in range(days) if night_downtime]
    return Instance(
        _with_due_dates(orders, roads, machines, shift, dice) if due_dates else orders,
        _market_prices(days, dice) if market else Tariff(*_daily(_TIME_OF_USE, days)),
        machines=[
            Machine(f"M{k + 1}", power_factor=1 + k % 4 / 10, downtime=nights)
            for k in range(machines)
        ],
        customers=roads,
        truck=Truck(capacity_kg=20_000, fuel_price=6) if roads else None,
        dispatch="staged" if machines > 1 else "immediate",
        name=f"{jobs}-jobs-{power}-{weight}-seed-{seed}",
    )


def _daily(steps: Sequence[tuple[int, float]], days: int) -> tuple[list[float], list[float]]:
    ends: list[float] = [day * _DAY + end for day in range(days) for end, _ in steps]
    return ends, [value for _, value in steps] * days


def _market_prices(days: int, dice: _Dice) -> Tariff:
    """Morning and evening peaks, a solar dip whose depth varies by the day, and drifting noise."""
    prices, drift = [], 0.0
    for _ in range(days):
        sun = 1.1 * dice.random()
        for quarter in range(96):
            hour = (8 + quarter / 4) % 24
            drift = 0.9 * drift + 0.16 * (dice.random() - 0.5)
            shape = 0.4 * _hump(hour, 7.5, 3) + 0.7 * _hump(hour, 19, 4) - sun * _hump(hour, 13, 4)
            prices.append(round(0.6 + shape + drift, 4))
    return Tariff([15.0 * (k + 1) for k in range(len(prices))], prices)


def _hump(hour: float, middle: float, reach: float) -> float:
    return max(0.0, 1 - ((hour - middle) / reach) ** 2)


def _with_due_dates(
    jobs: Sequence[Job], customers: Sequence[Customer], machines: int, shift: int, dice: _Dice
) -> list[Job]:
    """Dates some hours after those of a simple plan, so that they can all be met."""
    by_id = {customer.id: customer for customer in customers}
    free_from = [0.0] * machines
    dated = []
    for job in jobs:
        machine = min(range(machines), key=free_from.__getitem__)
        start = free_from[machine]
        if shift < _DAY and start % _DAY + minutes(job.duration) > shift:
            start += _DAY - start % _DAY
        due = free_from[machine] = start + minutes(job.duration)
        if customers:
            due = arrival_time(by_id[job.customer or customers[0].id], due)
        dated.append(replace(job, due=math.ceil(due) + 60 * dice.roll(4, 48)))
    return dated
