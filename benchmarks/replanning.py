"""How little a replan moves, and what that costs beside a replan that moves freely."""

import tomllib
import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from statistics import mean
from typing import NamedTuple

import tousched as ts
from benchmarks.sets import OWN_SETS
from benchmarks.tables import Target, header, row

SECONDS = 5
SEEDS = (1, 2, 3)
HARDENING = Path(__file__).parents[1] / "examples" / "hardening"
TRADES = ("hardening", "machining", "moulding", "precast", "salads")
TUESDAY = 1560.0  # 08:00, as the plants of `works` start on Monday at 06:00.
MOST_MOVED = {"nothing changed": 10, "a breakdown": 20, "new orders": 80}
TOTAL_SECONDS = (1 + len(TRADES)) * len(MOST_MOVED) * 2 * len(SEEDS) * SECONDS


class Morning(NamedTuple):
    event: str
    instance: ts.Instance
    old: ts.Plan
    now: float


def hardening_mornings() -> Iterator[Morning]:
    stated = tomllib.loads((HARDENING / "plant.toml").read_text(encoding="utf-8"))
    stated["tariff"]["file"] = str(HARDENING / "preise.csv")

    def plant(orders: str, **columns: str) -> ts.Instance:
        jobs = {"file": str(HARDENING / orders), "columns": stated["jobs"]["columns"] | columns}
        return ts.Instance.from_dict(stated | {"jobs": jobs})

    monday = plant("auftraege-montag.csv", status="")
    old = ts.read_plan(HARDENING / "plan-montag.json", monday)
    now, down = (monday.to_minutes(datetime(2026, 3, 3, hour)) for hour in (8, 13))
    yield Morning("nothing changed", monday, old, now)
    yield Morning("a breakdown", _broken(monday, "KO1", down), old, now)
    yield Morning("new orders", plant("auftraege-dienstag.csv"), old, now)


def mornings_of(trade: str) -> Iterator[Morning]:
    """The old plan is the set's own. An eighth of the orders not yet begun are new to it."""
    instance = ts.read(OWN_SETS / "works" / f"{trade}.json")
    old = ts.read_plan(OWN_SETS / "works" / "plans" / f"{trade}.json", instance)
    yield Morning("nothing changed", instance, old, TUESDAY)

    down = TUESDAY + 300
    hit = (run for run in old.operations if down <= run.start < down + 240)
    machine = Counter(run.machine for run in hit).most_common(1)[0][0]
    yield Morning("a breakdown", _broken(instance, machine, down), old, TUESDAY)

    begun = {run.job for run in old.operations if run.start < TUESDAY + 240}
    waiting = [order for order in _orders(instance) if begun.isdisjoint(order)]
    new = {job for order in waiting[::8] for job in order}
    known = replace(instance, jobs=[job for job in instance.jobs if job.id not in new])
    # Planned afresh without them, so that no gap is left where they were.
    monday = ts.optimize(known, initial=old, seed=1, max_iterations=8_000_000)
    yield Morning("new orders", instance, monday.plan, TUESDAY)


def _orders(instance: ts.Instance) -> Iterator[list[str]]:
    jobs, steps = {job.id: job for job in instance.jobs}, instance._steps()
    for order in ([name] for name in jobs if name not in steps):
        for name in order:
            order += jobs[name].after
        yield order


def _broken(instance: ts.Instance, name: str, start: float) -> ts.Instance:
    machines = [
        replace(each, downtime=[*each.downtime, (start, start + 240)]) if each.id == name else each
        for each in instance.machines
    ]
    return replace(instance, machines=machines)


def replanned(morning: Morning, seed: int, move_cost: float | None) -> ts.Result:
    _, instance, old, now = morning
    with warnings.catch_warnings(action="ignore"):
        settings = {"seed": seed, "time_limit": SECONDS, "move_cost": move_cost}
        return ts.optimize(instance, initial=old, now=now, allow_late=True, **settings)


def replanning(_: Path | None) -> list[Target]:
    header("plant", "event", "open jobs", "moved", "at most", "moved freely", "% over its cost")
    plants = {"the example": hardening_mornings(), **{t: mornings_of(t) for t in TRADES}}
    targets = []
    for plant, mornings in plants.items():
        for morning in mornings:
            calm, free = ([replanned(morning, s, cost) for s in SEEDS] for cost in (None, 0))
            moved, freely = ([len(r.changes.moved) for r in runs] for runs in (calm, free))
            costs = [mean(result.cost.total for result in runs) for runs in (calm, free)]
            excess = 100 * (costs[0] / costs[1] - 1)
            waiting = sum(run.start >= morning.now for run in morning.old.operations)
            figures = f"{mean(moved):.0f}", max(moved), f"{mean(freely):.0f}", f"{excess:z.1f}"
            row(plant, morning.event, waiting, *figures)
            if plant == "the example":
                most = MOST_MOVED[morning.event]
                targets.append(Target(morning.event, "jobs moved, worst", most, max(moved)))
                targets.append(Target(morning.event, "% over a free replan", 5, excess))
    return targets
