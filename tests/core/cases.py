"""Seeded random instances for the core's tests."""

import math
from dataclasses import replace
from random import Random

import tousched as ts


def on_grid(seed, dispatch, jobs=4):
    """Mixes every limit. All kinks of all costs fall on half hours, so brute force is exact."""
    random = Random(seed)
    hours = [60 * k for k in range(1, 13)]

    def closure(chance):
        begin = 60 * random.randint(0, 6)
        return [(begin, begin + random.choice([30, 60, 120]))] if random.random() < chance else []

    machines = [
        ts.Machine(
            f"M{k}",
            power_factor=random.choice([1, 1.3]),
            speed_factor=random.choice([1, 1, 2]),
            downtime=closure(0.5),
        )
        for k in range(1 if dispatch == "immediate" else random.randint(1, 2))
    ]
    customers = [
        ts.Customer(
            f"C{k}", random.choice([30, 60, 90]), ts.Traffic(hours, random.choices([30, 60], k=12))
        )
        for k in range(random.randint(1, 2) if dispatch else 0)
    ]
    return ts.Instance(
        [
            ts.Job(
                f"J{k}",
                duration=random.choice([60, 60, 120]),
                power_kw=random.randint(0, 120),
                weight_kg=random.randint(2, 13) * 1000,
                customer=random.choice(customers).id if customers else None,
                release=random.choice([None, None, 60, 180]),
                due=random.choice([None, None, 300, 420, 540]),
                machines=random.choice([None, None, [random.choice(machines).id]]),
            )
            for k in range(jobs)
        ],
        ts.Tariff(hours[:8], [round(random.uniform(-0.4, 1.5), 2) for _ in range(8)]),
        machines=machines,
        customers=customers,
        truck=ts.Truck(20_000, 6, trip_cost=random.choice([0, 40])),
        dispatch=dispatch or "immediate",
        dock_closed=closure(0.5) + closure(0.3),
    )


def off_grid(seed, jobs=6, *, limits=False):
    """One machine and immediate dispatch, with no round number and some negative prices."""
    random = Random(seed)
    horizon = random.uniform(500, 1500)

    def ends(count, last):
        return [*sorted(random.uniform(1, last - 1) for _ in range(count - 1)), last]

    def closure():
        begin = random.uniform(0, horizon)
        return [(begin, begin + random.uniform(0.02, 0.1) * horizon)] if limits else []

    def sometimes(low, high):
        return random.uniform(low, high) * horizon if limits and random.random() < 0.3 else None

    customers = [
        ts.Customer(
            f"C{k}",
            random.uniform(20, 150),
            ts.Traffic(ends(8, 1.2 * horizon), [random.uniform(25, 90) for _ in range(8)]),
        )
        for k in range(random.randint(1, 2) if limits else 1)
    ]
    busy = random.uniform(0.3, 0.7) * horizon / jobs
    return ts.Instance(
        [
            ts.Job(
                f"J{k}",
                duration=busy * random.uniform(0.6, 1.4),
                power_kw=random.uniform(5, 150),
                weight_kg=random.uniform(1000, 11_000),
                customer=random.choice(customers).id,
                release=sometimes(0, 0.5),
                due=sometimes(0.6, 1.2),
            )
            for k in range(jobs)
        ],
        ts.Tariff(ends(12, horizon), [random.uniform(-0.6, 1.4) for _ in range(12)]),
        machines=[ts.Machine("M", speed_factor=random.uniform(1, 1.2), downtime=closure())],
        customers=customers,
        truck=ts.Truck(random.uniform(15_000, 22_000), 6.1, trip_cost=random.choice([0, 33.3])),
        dock_closed=closure(),
    )


def built_backwards(seed, jobs, machines, dispatch, slack):
    """An instance drawn tight around a known plan: no idle time, and windows of a few jobs."""
    random = Random(seed)
    customers = [
        ts.Customer(f"C{k}", 40 + 25 * k, ts.Traffic([1], [60]))
        for k in range(3 if dispatch else 0)
    ]
    made, plant, horizon = [], [], 0.0
    for m in range(machines):
        now, downtime, left = 0.0, [], jobs // machines
        while left:
            load, customer = [], random.choice(customers) if customers else None
            for _ in range(min(left, random.randint(1, 3))):
                if random.random() < 0.08:
                    downtime.append((now + slack, now + 60))
                    now += 60
                duration = random.uniform(20, 90)
                load.append(
                    ts.Job(
                        f"J{m}-{left}",
                        duration,
                        random.uniform(10, 150),
                        weight_kg=random.uniform(2000, 6600),
                        customer=customer and customer.id,
                        release=max(0, now - random.uniform(0, 200)),
                        machines=random.choice([None, None, [f"M{m}"]]),
                    )
                )
                now, left = now + duration, left - 1
            arrival = now + (customer.distance_km if customer else 0)
            made += [replace(job, due=arrival + random.uniform(0, 2 * slack)) for job in load]
        plant.append(ts.Machine(f"M{m}", downtime=downtime))
        horizon = max(horizon, now + slack)
    random.shuffle(made)
    return ts.Instance(
        made,
        ts.Tariff([horizon * k / 9 for k in range(1, 10)], [random.random() for _ in range(9)]),
        machines=plant,
        customers=customers,
        truck=ts.Truck(20_000, 6),
        dispatch=dispatch or "immediate",
    )


def one_trip(distance_km, traffic, weight_kg=1000, truck=None):
    """One free job that must end at minute 10. Fuel costs 1 a litre."""
    return ts.Instance(
        [ts.Job("A", 10, 0, weight_kg=weight_kg)],
        ts.Tariff([10], [0]),
        customers=[ts.Customer("C", distance_km, traffic)],
        truck=truck or ts.Truck(20_000, 1),
    )


def cost_or_infinity(instance, **options):
    try:
        return ts.optimize(instance, **options).cost.total
    except (ts.InfeasibleError, ts.NoPlanFoundError):
        return math.inf
