"""Prints what fixed seeds give, so that builds by two compilers can be compared line by line."""

import hashlib
from dataclasses import replace

import tousched as ts
from tests.core import plant_cases


def cases():
    """Each as a name, an instance and options. Together they reach every kind of move."""
    for seed in range(24):
        yield f"whole plant {seed}", plant_cases.mixed(seed, (8, 40, 90)[seed % 3]), {}
    for seed in range(9):
        plant = plant_cases.mixed(seed, (8, 40, 90)[seed % 3])
        yield f"furnaces {seed}", plant_cases.with_furnaces(plant, seed, on_grid=False), {}
    for machines in (1, 3):
        plain = ts.generate(40, seed=1, machines=machines, customers=2, days=2, due_dates=True)
        yield f"plain on {machines}", plain, {"workers": machines}
        yield f"nearly plain on {machines}", replace(plain, site=ts.Site(limit_kw=1e4)), {}
    for count in (1, 3):
        jobs = [
            ts.Job(k, 20 + k % 7, 1, due=9 * k, late_cost_per_hour=1 + k % 4, family=str(k % 5))
            for k in range(30)
        ]
        machines = [ts.Machine(k, setup_minutes=11) for k in range(count)]
        yield f"tardy on {count}", ts.Instance(jobs, ts.Tariff([2000], [0]), machines=machines), {}


def fingerprint(result):
    digest = hashlib.sha256(repr(result.plan).encode()).hexdigest()[:16]
    return f"{result.cost.total!r} {result.lower_bound!r} {digest}"


if __name__ == "__main__":
    limits = {"seed": 1, "max_iterations": 100_000, "allow_late": True}
    for name, instance, options in cases():
        first = ts.optimize(instance, **limits, **options)
        rushed = replace(instance, jobs=[*instance.jobs, replace(instance.jobs[0], id="rush")])
        again = ts.optimize(rushed, initial=first, now=0, **limits, **options)
        print(name, fingerprint(first), fingerprint(again))
