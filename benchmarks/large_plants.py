"""Studies of whole plants of real size: first plans, hard due dates, threads and furnaces."""

import math
from pathlib import Path
from statistics import mean

import tousched as ts
from benchmarks.measure import Measurement, measure
from benchmarks.sets import OWN_SETS
from benchmarks.tables import Target, header, row

SEEDS = (1, 2, 3)
FIRST_PLAN_SECONDS = {
    **{"factory/factory-220": 1, "factory/factory-900": 5},
    **{"charges/hardening": 1, "charges/salads": 1},
}
HARD_DUE_DATES, LATE_LIMIT = ("works/hardening", "works/salads"), 3
ON_THREADS, ONE_THREAD, TWO_THREADS = ("works/machining", "factory/factory-220"), 9, 5
WITH_CHARGES, SHORT, LONG = ("charges/hardening", "charges/salads"), 10, 60

ON_TIME_SECONDS = len(HARD_DUE_DATES) * len(SEEDS) * LATE_LIMIT
THREADS_SECONDS = len(ON_THREADS) * len(SEEDS) * (ONE_THREAD + TWO_THREADS)
CHARGES_SECONDS = len(WITH_CHARGES) * (len(SEEDS) * SHORT + LONG)


def _plant(name: str) -> ts.Instance:
    return ts.read(OWN_SETS / f"{name}.json")


def _cost(run: Measurement) -> float:
    return math.inf if run.cost is None else run.cost


def first_plan(_: Path | None) -> list[Target]:
    targets = []
    for name, most in FIRST_PLAN_SECONDS.items():
        run = measure(_plant(name), "avns", 0, 1)
        seconds = None if run.cost is None else run.seconds
        targets.append(Target(name, "s to a first plan", most, seconds))
    return targets


def on_time(_: Path | None) -> list[Target]:
    """A default run is stopped at its first plan, as it can only get cheaper from there."""
    header("plant", "s to a plan by default, worst", f"late or left out in {LATE_LIMIT} s, worst")
    targets = []
    for name in HARD_DUE_DATES:
        instance = _plant(name)
        waits = [
            ts.optimize(instance, seed=s, callback=lambda _: True).stats.seconds for s in SEEDS
        ]
        hurried = (
            ts.optimize(instance, seed=s, time_limit=LATE_LIMIT, allow_late=True) for s in SEEDS
        )
        missed = max(len(result.late) + len(result.plan.deferred) for result in hurried)
        row(f"`{name}`", f"{max(waits):.1f}", missed)
        targets.append(Target(name, "orders missed under `allow_late`", 0, missed))
    return targets


def threads(_: Path | None) -> list[Target]:
    header("plant", f"one thread, {ONE_THREAD} s", f"two threads, {TWO_THREADS} s", "% dearer")
    excesses = []
    for name in ON_THREADS:
        one, two = (
            mean(_cost(measure(_plant(name), "avns", seconds, s, workers=workers)) for s in SEEDS)
            for workers, seconds in ((1, ONE_THREAD), (2, TWO_THREADS))
        )
        excesses.append(100 * (two / one - 1))
        row(f"`{name}`", f"{one:,.0f}", f"{two:,.0f}", f"{excesses[-1]:z.1f}")
    return [Target("threads", "two over one, mean %", 0, mean(excesses))]


def charges(_: Path | None) -> list[Target]:
    header("plant", f"{LONG} s, cost", f"{SHORT} s, % over that, by seed")
    excesses = []
    for name in WITH_CHARGES:
        long = _cost(measure(_plant(name), "avns", LONG, 1))
        own = [100 * (_cost(measure(_plant(name), "avns", SHORT, s)) / long - 1) for s in SEEDS]
        row(f"`{name}`", f"{long:,.0f}", ", ".join(f"{each:z.1f}" for each in own))
        excesses += own
    what = f"{SHORT} s over our {LONG} s"
    return [
        Target("charges", f"{what}, mean %", 2, mean(excesses)),
        Target("charges", f"{what}, worst %", 3, max(excesses)),
    ]
