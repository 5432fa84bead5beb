"""Measurements that have no reference cost. Each may print a table, and returns its targets."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from pathlib import Path
from statistics import mean
from typing import Any

import tousched as ts
from benchmarks import large_plants, replanning, small_features
from benchmarks.measure import PRODUCTION_FIRST, Measurement, measure, verified
from benchmarks.plants import plant
from benchmarks.sets import OWN_SETS
from benchmarks.tables import Target, header, row

SHEET_SECONDS = 2
RUSH_PRESSES = (("SGM1", "SGM2"), ("SGM3", "SGM4"), ("SGM5", "SGM6"))
TOGETHER_SECONDS = 10
TOGETHER_PLANTS = [
    (100, 1, {}),
    (100, 2, {"dear": ["fuel"]}),
    (150, 3, {"dear": ["electricity"]}),
    (200, 4, {"scarce": ["trucks", "time"]}),
]
MARGINS = (0, 240)  # Minutes by which production is asked to be early, so that trucks can fill.


def _cell(value: float | None, style: str) -> str:
    return "no plan" if value is None else format(value, style)


def tenfold(_: Path | None) -> list[Target]:
    header("generated plant, orders", "jobs", "machines", "first plan, s", "peak MB")
    plants = {orders: plant(orders, 1) for orders in (900, 9000)}
    runs: dict[int, list[Measurement]] = {orders: [] for orders in plants}
    # In turns, since a machine's speed drifts, and a short run alone may meet a lucky moment.
    for orders in (900, 900, 9000, 900, 900) * 5:
        runs[orders].append(measure(plants[orders], "avns", 0, 1))
    seconds = {orders: mean(run.seconds for run in each) for orders, each in runs.items()}
    megabytes = {orders: max(run.megabytes for run in each) for orders, each in runs.items()}
    planned = all(run.cost is not None for each in runs.values() for run in each)
    for orders, instance in plants.items():
        size = f"{orders:,}", f"{len(instance.jobs):,}", len(instance.machines)
        took = _cell(seconds[orders] if planned else None, ".2f")
        row(*size, took, f"{megabytes[orders]:.0f}")
    slower = seconds[9000] / seconds[900] if planned else None
    return [
        Target("tenfold", "times as long to a first plan", 10, slower),
        Target("tenfold", "times the memory", 10, megabytes[9000] / megabytes[900]),
    ]


def _from_sheets(name: str, data: Path, **changes: Any) -> ts.Instance:
    """One of our plants, with the third party's price file that it names."""
    stated = tomllib.loads((OWN_SETS / name / "plant.toml").read_text(encoding="utf-8"))
    for key, folder in [("jobs", OWN_SETS / name), ("tariff", data)]:
        stated[key]["file"] = str(folder / stated[key]["file"])
    return ts.Instance.from_dict(stated | changes)


def moulder(data: Path) -> list[Target]:
    """At 10:00 on Tuesday, a 150-minute order comes in that is due the same evening."""
    header("rush order on", "open jobs", "moved", "moved by a free replan", "% over its cost")
    instance = _from_sheets("moulder", data)
    now, due = (instance.to_minutes(datetime(2024, 5, 7, hour)) for hour in (10, 22))
    monday = ts.optimize(instance, time_limit=SHEET_SECONDS, seed=1)
    waiting = sum(run.start >= now for run in monday.plan.operations)
    shares, excesses = [], []
    for presses in RUSH_PRESSES:
        rush = ts.Job("rush", 150, 50, release=now, due=due, machines=presses)
        tuesday = replace(instance, jobs=[*instance.jobs, rush])
        settings = {"initial": monday, "now": now, "time_limit": SHEET_SECONDS, "seed": 1}
        steady, free = (ts.optimize(tuesday, move_cost=cost, **settings) for cost in (None, 0))
        shares.append(100 * len(steady.changes.moved) / waiting)
        excesses.append(100 * (verified(steady).total / verified(free).total - 1))
        moved = len(steady.changes.moved), len(free.changes.moved)
        row(" or ".join(presses), waiting, *moved, f"{excesses[-1]:z.2f}")
    return [
        Target("moulder", "open jobs moved, worst %", 15, max(shares)),
        Target("moulder", "cost over a free replan, worst %", 1, max(excesses)),
    ]


def ovens(data: Path) -> list[Target]:
    instance = _from_sheets("ovens", data, site={"demand_charges": ["tariff"]})
    cost = measure(instance, "avns", SHEET_SECONDS, 1).cost
    return [Target("ovens", f"cost with demand charges at {SHEET_SECONDS} s", 23_680, cost)]


def routable_plant(orders: int, seed: int, **knobs: list[str]) -> ts.Instance:
    """Without what PyVRP cannot be told: nights closed, a limit on each trip, and holding costs."""
    instance = plant(orders, seed, closing_customers=0, **knobs)
    return replace(
        instance,
        jobs=[replace(job, holding_cost_per_hour=0) for job in instance.jobs],
        fleet=[replace(truck, max_trip_minutes=None) for truck in instance.fleet],
    )


def together(_: Path | None) -> list[Target]:
    """What planning production and routes together saves over planning them in turn."""
    apart = (f"production first, {margin} min early" for margin in MARGINS)
    header("plant", "together", *apart, "saved on the better, %", "of which delivery", "lateness")
    for orders, seed, knobs in TOGETHER_PLANTS:
        instance = routable_plant(orders, seed, **knobs)
        ours = measure(instance, "avns", TOGETHER_SECONDS, 1)
        theirs = [
            measure(instance, PRODUCTION_FIRST, TOGETHER_SECONDS, 1, margin=margin)
            for margin in MARGINS
        ]
        savings = ["", "", ""]
        best = min((run.parts for run in theirs if run.parts), key=lambda c: c.total, default=None)
        if best and ours.parts:
            parts = [(c.total, c.fuel + c.trips, c.lateness) for c in (best, ours.parts)]
            savings = [f"{100 * (a - b) / best.total:z.1f}" for a, b in zip(*parts, strict=True)]
            savings[0] += ": **it beats us**" * (best.total < ours.cost)
        costs = (run.failure or f"{run.cost:,.0f}" for run in (ours, *theirs))
        row(f"`{instance.name}`", *costs, *savings)
    return []


@dataclass(frozen=True)
class Study:
    run: Callable[[Path | None], list[Target]]
    seconds: float  # The sum of its time limits.
    needs_data: bool = False
    needs_peers: bool = False


STUDIES = {
    "first-plan": Study(large_plants.first_plan, 0),
    "on-time": Study(large_plants.on_time, large_plants.ON_TIME_SECONDS),
    "threads": Study(large_plants.threads, large_plants.THREADS_SECONDS),
    "charges": Study(large_plants.charges, large_plants.CHARGES_SECONDS),
    "tenfold": Study(tenfold, 0),
    "moulder": Study(moulder, (1 + 2 * len(RUSH_PRESSES)) * SHEET_SECONDS, needs_data=True),
    "replanning": Study(replanning.replanning, replanning.TOTAL_SECONDS),
    "small-features": Study(small_features.small_features, small_features.TOTAL_SECONDS),
    "ovens": Study(ovens, SHEET_SECONDS, needs_data=True),
    "together": Study(
        together, len(TOGETHER_PLANTS) * (1 + len(MARGINS)) * TOGETHER_SECONDS, needs_peers=True
    ),
}
