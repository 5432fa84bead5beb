"""What a plain instance loses by a feature that matters little: in cost, and in its proved gap."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from statistics import mean

import tousched as ts
from benchmarks.measure import verified
from benchmarks.sets import OWN_SETS, load
from benchmarks.tables import Target, header, row

SEEDS = (1, 2, 3)
# By set: the time limit, and one instance in how many is run.
SETS = {"paper": (1, 3), "week": (2, 2), "quarter": (4, 4)}
# Jobs, machines and days.
SHOPS = [(60, 3, 1), (300, 4, 3), (1500, 6, 10)]
SHOP_SECONDS = 3
UNDER_THE_PEAK = 0.97

HARMLESS: dict[str, Callable[[ts.Instance], ts.Instance]] = {
    "a limit that never binds": lambda plain: replace(plain, site=ts.Site(limit_kw=1e9)),
    "a tiny idle draw": lambda plain: replace(
        plain, machines=[replace(machine, idle_kw=1e-6) for machine in plain.machines]
    ),
    "a tiny holding cost": lambda plain: replace(
        plain, jobs=[replace(job, holding_cost_per_hour=1e-6) for job in plain.jobs]
    ),
}
TOTAL_SECONDS = len(SEEDS) * (4 * (6 * 1 + 2 * 2 + 4) + 2 * len(SHOPS) * SHOP_SECONDS)


def solved(instance: ts.Instance, seconds: float) -> list[ts.Result]:
    return [ts.optimize(instance, seed=seed, time_limit=seconds) for seed in SEEDS]


def loss(results: list[ts.Result], plain: list[ts.Result]) -> tuple[float, float]:
    """In per cent of the cost, and in points of the gap, as means over the seeds."""
    costs = [mean(verified(result).total for result in each) for each in (results, plain)]
    gaps = [mean(result.gap for result in each) for each in (results, plain)]
    return 100 * (costs[0] / costs[1] - 1), 100 * (gaps[0] - gaps[1])


def small_features(_: Path | None) -> list[Target]:
    header("instances", "with", "% dearer, worst", "gap, points looser, worst")
    targets = []
    for name, (seconds, every) in SETS.items():
        instances = [case.instance for case in load(OWN_SETS / name)[::every]]
        plain = [solved(instance, seconds) for instance in instances]
        for feature, added in HARMLESS.items():
            losses = [
                loss(solved(added(instance), seconds), results)
                for instance, results in zip(instances, plain, strict=True)
            ]
            dearer, looser = map(max, zip(*losses, strict=True))
            row(f"`{name}`", feature, f"{dearer:z.2f}", f"{looser:z.2f}")
            targets.append(Target(name, f"% dearer with {feature}", 0.5, dearer))
            targets.append(Target(name, f"points looser with {feature}", 1.5, looser))
    for jobs, machines, days in SHOPS:
        instance = ts.generate(jobs, seed=1, machines=machines, days=days, power="mixed")
        results = solved(instance, SHOP_SECONDS)
        limit = UNDER_THE_PEAK * min(result.peak_kw for result in results)
        limited = solved(replace(instance, site=ts.Site(limit_kw=limit)), SHOP_SECONDS)
        figures = (f"{figure:z.2f}" for figure in loss(limited, results))
        row(f"{jobs:,} jobs on {machines} machines", "a limit 3 % under its peak", *figures)
    return targets
