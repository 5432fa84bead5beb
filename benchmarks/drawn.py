"""Seeded instances of kinds that the stored sets have too few of."""

from dataclasses import replace
from random import Random

import tousched as ts


def odd(seed: int, fewest: int = 3, most: int = 10) -> ts.Instance:
    """A few jobs on one machine, with any power, distance and limits. It may have no plan."""
    random = Random(seed)
    size, horizon = random.randint(fewest, most), random.choice([600, 1440, 2880])
    kw, km = random.choice([20, 200, 2000]), random.choice([20, 150])

    def ends(count: int) -> list[float]:
        return [*sorted(random.uniform(0, horizon) for _ in range(count - 1)), horizon]

    def closures(most: int) -> list[tuple[float, float]]:
        begins = [random.uniform(0, horizon) for _ in range(random.randint(0, most))]
        return [(begin, begin + random.uniform(0.01, 0.1) * horizon) for begin in begins]

    def sometimes(least: float, most: float) -> float | None:
        return random.uniform(least, most) * horizon if random.random() < 0.35 else None

    def road() -> ts.Traffic:
        times = ends(random.randint(1, 8))
        return ts.Traffic(times, [random.uniform(15, 90) for _ in times])

    customers = [
        ts.Customer(f"C{k}", random.uniform(5, km), road()) for k in range(random.randint(1, 3))
    ]
    mean = random.uniform(0.4, 0.8) * horizon / size
    jobs = [
        ts.Job(
            f"J{k}",
            mean * random.uniform(0.15, 1.85),
            random.uniform(0, kw),
            weight_kg=random.uniform(500, 14_000),
            customer=random.choice(customers).id,
            release=sometimes(0, 0.5),
            due=sometimes(0.5, 1.3),
        )
        for k in range(size)
    ]
    times = ends(random.randint(3, 26))
    return ts.Instance(
        jobs,
        ts.Tariff(times, [random.uniform(-0.1, 1.2) for _ in times]),
        machines=[ts.Machine("M", downtime=closures(2))],
        customers=customers,
        truck=ts.Truck(20_000, random.choice([1.5, 6]), trip_cost=random.choice([0, 50])),
        dock_closed=closures(1),
        name=f"odd-{seed}",
    )


def tight(seed: int, jobs: int, machines: int, slack: float, *, mixed: bool = False) -> ts.Instance:
    """Built backwards from a plan with no idle time, with jobs due about `slack` minutes later.

    With `mixed`, the machines differ in speed and stop now and then, and some jobs are tied to one.
    """
    random = Random(seed)
    speeds = [random.uniform(0.7, 1.3) if mixed else 1 for _ in range(machines)]
    free, downtime, orders = [0.0] * machines, [[] for _ in speeds], []
    for k in range(jobs):
        m = min(range(machines), key=free.__getitem__)
        if mixed and random.random() < 0.05:
            downtime[m].append((free[m] + slack, free[m] + slack + 60))
            free[m] += slack + 60
        start, duration = free[m], random.uniform(20, 120)
        free[m] += duration / speeds[m]
        job = ts.Job(
            f"J{k}",
            duration,
            random.uniform(20, 160),
            release=max(0, start - random.uniform(0, 240)),
            due=free[m] + random.uniform(0, 2 * slack),
        )
        orders.append(replace(job, machines=[f"M{m}"]) if mixed and k % 3 == 0 else job)
    random.shuffle(orders)
    hours = range(1, int(max(free) / 60) + 6)
    return ts.Instance(
        orders,
        ts.Tariff([60 * hour for hour in hours], [random.uniform(0.2, 1.3) for _ in hours]),
        machines=[
            ts.Machine(f"M{m}", speed_factor=speeds[m], downtime=downtime[m])
            for m in range(machines)
        ],
        name=f"tight-{jobs}-{slack:g}-{seed}",
    )
