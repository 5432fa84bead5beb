"""The timing kernel against brute force, and the tidy form."""

import math
from dataclasses import replace
from itertools import groupby, pairwise

import pytest

import tousched as ts
from tests.core import brute_force, cases
from tousched._solve import core
from tousched._solve.arrays import from_core_plan, to_arrays


@pytest.mark.parametrize("dispatch", ["immediate", "staged"])
def test_kernel_matches_brute_force(dispatch):
    timed = 0
    for seed in range(150):
        instance = cases.on_grid(seed, dispatch)
        jobs = sorted(instance.jobs, key=lambda job: (job.due or math.inf, job.release or 0))
        jobs = [replace(job, machines=None, weight_kg=job.weight_kg / 3) for job in jobs]
        instance = replace(instance, jobs=jobs, machines=instance.machines[:1])
        loads = [len(list(load)) for _, load in groupby(jobs, key=lambda job: job.customer)]
        order = {
            "machine": [0] * 4,
            "truck": [k for k, size in enumerate(loads) for _ in range(size)],
            "start": [0, 1, 2, 3],
            "departure": [],
            "cost": 0,
            "violation": 0,
        }
        verdict = ts.evaluate(
            instance, from_core_plan(instance, core.retimed(to_arrays(instance), order))
        )
        cost = verdict.cost.total if verdict.feasible else math.inf
        assert cost == pytest.approx(brute_force.best_timing(instance, loads), abs=1e-6), seed
        timed += verdict.feasible
    assert 50 < timed < 150


def shifted(plan, jobs, by):
    operations = [
        replace(run, start=run.start + by, end=run.end + by) if run.job in jobs else run
        for run in plan.operations
    ]
    ends = {run.job: run.end for run in operations}
    trips = [ts.Shipment(s.customer, s.jobs, max(ends[j] for j in s.jobs)) for s in plan.shipments]
    return ts.Plan(operations, trips)


@pytest.mark.parametrize("method", ["avns", "paper", "two-stage"])
@pytest.mark.parametrize("seed", range(6))
def test_every_idle_gap_saves_something(method, seed):
    instance = ts.generate(6 + 3 * seed, seed=seed, days=1 + seed % 3)
    result = ts.optimize(instance, method=method, max_iterations=2000)
    runs = [[result.plan.operations[0]]]
    for before, run in pairwise(result.plan.operations):
        if run.start > before.end + 1e-6:
            runs.append([])
        runs[-1].append(run)
    assert len(runs) > 1 or method == "two-stage"
    for first, second in pairwise(runs):
        gap = second[0].start - first[-1].end
        for moved, by in [(first, gap), (second, -gap)]:
            closed = ts.evaluate(instance, shifted(result.plan, {run.job for run in moved}, by))
            assert closed.cost.total > result.cost.total + 1e-9


@pytest.mark.parametrize("method", core.METHODS)
def test_flat_tariff_gives_one_run_in_rising_power(method):
    jobs = [ts.Job(str(power), 31.7, power) for power in (30, 10, 50, 20)]
    runs = ts.optimize(ts.Instance(jobs, ts.Tariff([999], [0.3])), method=method).plan.operations
    assert [run.job for run in runs] == ["10", "20", "30", "50"]
    assert runs[-1].end - runs[0].start == pytest.approx(4 * 31.7)
