"""One solve, in a process of its own, with its plan verified."""

import importlib
import multiprocessing
import os
import re
import time
from dataclasses import dataclass
from pathlib import Path

import tousched as ts
from benchmarks.peers.grid import Grid, TooLargeError

PEERS = ("cpsat", "highs")


@dataclass(frozen=True)
class Measurement:
    cost: float | None  # None if there was no plan. For "bound", the bound.
    seconds: float
    megabytes: float
    moves: int = 0
    proved_gap: float | None = None  # What the result itself says.


def measure(
    instance: ts.Instance, method: str, seconds: float | None, seed: int = 0, **options: int
) -> Measurement:
    # Apart, so that peak memory is this solve's, and the two peers' copies of HiGHS do not clash.
    with multiprocessing.get_context("spawn").Pool(1) as pool:
        return pool.apply(_measure, (instance, method, seconds, seed, options))


def _measure(
    instance: ts.Instance, method: str, seconds: float | None, seed: int, options: dict[str, int]
) -> Measurement:
    began, plan, cost, moves, gap = time.perf_counter(), None, None, 0, None
    if method in PEERS:
        plan, spent = _run_peer(instance, method, seconds, seed)
    elif method == "bound":
        cost, spent = ts.lower_bound(instance, time_limit=seconds), time.perf_counter() - began
    else:
        try:
            result = ts.optimize(instance, method=method, time_limit=seconds, seed=seed, **options)
            plan, moves = result.plan, sum(each.tried for each in result.stats.neighbourhoods)
            gap = result.gap
        except ts.NoPlanFoundError:
            pass
        spent = time.perf_counter() - began
    if plan is not None:
        verdict = ts.evaluate(instance, plan)
        if not verdict.feasible and method not in PEERS:
            raise AssertionError(f"{method} on {instance.name}: {verdict.violations}")
        cost = verdict.cost.total if verdict.feasible else None
    return Measurement(cost, spent, _peak_megabytes(), moves, gap)


def _peak_megabytes() -> float:
    # Unlike getrusage, this does not carry over the parent's peak.
    status = Path("/proc/self/status").read_text(encoding="utf-8")
    return int(re.search(r"VmHWM:\s*(\d+)", status)[1]) / 1024


def _run_peer(
    instance: ts.Instance, name: str, seconds: float, seed: int
) -> tuple[ts.Plan | None, float]:
    try:
        grid = Grid(instance)
    except TooLargeError:
        return None, 0.0
    peer = importlib.import_module(f"benchmarks.peers.{name}")
    draft, spent = peer.solve(grid, seconds, seed, os.cpu_count())
    draft = draft or grid.warm_start()
    return draft and grid.to_plan(draft), spent
