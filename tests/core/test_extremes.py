"""Valid instances at the edges of what is allowed: a valid plan or a clear error, never a crash."""

import contextlib
from random import Random

import pytest

import tousched as ts


def extreme(seed):
    random = Random(seed)
    pick = random.choice
    horizon = pick([1e-3, 1, 1440, 5e6])

    def ends():
        cuts = {pick([1e-9, 1e-3, 0.5, random.random()]) * horizon for _ in range(pick([0, 3, 20]))}
        return [*sorted(cuts), horizon]

    def closures():
        begins = [
            pick([-1e9, 0, random.random()]) * min(horizon, 1e3)
            for _ in range(pick([0, 0, 0, 1, 4]))
        ]
        return [(begin, begin + pick([1e-3, 0.05 * horizon, 1e11])) for begin in begins]

    def traffic():
        times = [*ends(), 1e12]
        return ts.Traffic(times, [pick([0.5, 60, 1e4]) for _ in times])

    machines = [
        ts.Machine(
            f"M{k}",
            power_factor=pick([0, 1, 1e6]),
            speed_factor=pick([0.5, 1]),
            downtime=closures(),
        )
        for k in range(pick([1, 1, 3]))
    ]
    customers = [
        ts.Customer(f"C{k}", pick([0, 1e-9, 100, 1e4]), traffic())
        for k in range(pick([0, 1, 1, 2]))
    ]
    capacity, times = pick([1e-6, 20_000, 129_000]), ends()
    jobs = [
        ts.Job(
            f"J{k}",
            max(1e-4, pick([0, 0.01, 0.1]) * horizon),
            pick([0, 1e-300, 100, 1e12]),
            weight_kg=pick([0, 1e-12, 0.5, 1]) * capacity,
            customer=pick(customers).id if customers else None,
            release=pick([None] * 6 + [-1e12, horizon / 2]),
            due=pick([None] * 6 + [1e12, horizon]),
        )
        for k in range(pick([1, 2, 7]))
    ]
    return ts.Instance(
        jobs,
        ts.Tariff(times, [pick([0, 0.3, -1, 1e12, -1e-300]) for _ in times]),
        machines=machines,
        customers=customers,
        truck=ts.Truck(capacity, pick([0, 6, 1e12]), trip_cost=pick([0, 1e12])),
        dispatch="staged" if len(machines) > 1 else pick(["immediate", "staged"]),
        dock_closed=closures(),
    )


@pytest.mark.parametrize("method", ["avns", "paper", "two-stage", "exact"])
def test_extreme_numbers(method):
    solved = 0
    for seed in range(400):
        instance = extreme(seed)
        with contextlib.suppress(ts.TouschedError):
            result = ts.optimize(instance, method=method, max_iterations=1000)
            assert ts.evaluate(instance, result.plan).violations == (), seed
            assert 0 <= result.gap <= 2, seed
            assert (result.stop_reason == "optimal") <= (result.status == "optimal"), seed
            solved += 1
    assert solved > 10


@pytest.mark.parametrize("price", [0.3, 0.30001, 0.29999])
def test_bounds_hold_behind_a_forbidding_price(price):
    # After the first period, running sums of the price have few digits left for the rest.
    tariff = ts.Tariff([600, 660, 720], [1e12, 0.31, price])
    instance = ts.Instance([ts.Job("A", 60, 1000)], tariff)
    assert ts.lower_bound(instance, time_limit=0.05) <= 1000 * price + 1e-9
