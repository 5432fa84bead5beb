"""The timing kernel against brute force, and the tidy form."""

import math
from dataclasses import replace
from itertools import groupby, pairwise

import pytest

import tousched as ts
from tests.core import brute_force, cases
from tousched._solve import core
from tousched._solve.engine import Engine
from tousched._solve.marshalling.outcome import blank_plan
from tousched._solve.replan import footing


@pytest.mark.parametrize("dispatch", ["immediate", "staged"])
def test_kernel_matches_brute_force(dispatch):
    timed = 0
    for seed in range(150):
        instance = cases.on_grid(seed, dispatch)
        jobs = sorted(instance.jobs, key=lambda job: (job.due or math.inf, job.release or 0))
        jobs = [replace(job, machines=None, weight_kg=job.weight_kg / 3) for job in jobs]
        instance = replace(instance, jobs=jobs, machines=instance.machines[:1])
        loads = [len(list(load)) for _, load in groupby(jobs, key=lambda job: job.customer)]
        order = blank_plan(0) | {
            "machine": [0] * 4,
            "truck": [k for k, size in enumerate(loads) for _ in range(size)],
            "start": [0, 1, 2, 3],
        }
        engine = Engine(instance, footing(instance, None, None), plain=True)
        verdict = ts.evaluate(instance, engine.plan_of(core.retimed(engine.problem, order)))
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
            # The baseline would not pay for electricity to save fuel.
            dearer = method == "two-stage" and closed.cost.electricity > result.cost.electricity
            assert dearer or closed.cost.total > result.cost.total + 1e-9


@pytest.mark.parametrize("method", core.METHODS)
def test_flat_tariff_gives_one_run_in_rising_power(method):
    jobs = [ts.Job(str(power), 31.7, power) for power in (30, 10, 50, 20)]
    runs = ts.optimize(ts.Instance(jobs, ts.Tariff([999], [0.3])), method=method).plan.operations
    assert [run.job for run in runs] == ["10", "20", "30", "50"]
    assert runs[-1].end - runs[0].start == pytest.approx(4 * 31.7)


def level(jobs, **plant):
    """One price and one speed throughout, so that only the number of trucks matters."""
    return ts.Instance(
        jobs,
        ts.Tariff([1440], [0.3]),
        customers=[ts.Customer("C", 50, ts.Traffic([1], [60]))],
        truck=ts.Truck(20_000, 2),
        **plant,
    )


@pytest.mark.parametrize("method", core.METHODS)
def test_at_a_flat_price_work_starts_at_once(method):
    jobs = [ts.Job(f"J{k}", 20, 50 + k, weight_kg=7000 + 900 * k) for k in range(3)]
    runs = ts.optimize(level(jobs), method=method).plan.operations
    assert (runs[0].start, runs[-1].end) == pytest.approx((0, 60))


@pytest.mark.parametrize("seed", range(3))
def test_of_equal_plans_the_one_that_ends_and_ships_first(seed):
    def solved(jobs, **plant):
        plan = ts.optimize(level(jobs, **plant), seed=seed).plan
        return max(run.end for run in plan.operations), [trip.departure for trip in plan.shipments]

    heavy = [ts.Job(f"J{length}", length, 10, weight_kg=15_000) for length in (50, 10, 30)]
    assert solved(heavy) == (90, [10, 40, 90])
    assert solved([replace(heavy[0], release=100), *heavy[1:]])[0] == 150
    many = [ts.Job(f"J{k}", 30, 10 + k, weight_kg=4000 + 300 * k) for k in range(18)]
    assert solved(many, machines=[ts.Machine(m) for m in "ABC"], dispatch="staged")[0] == 180


def test_of_equally_cheap_nights_the_first():
    jobs = [ts.Job(f"J{k}", 25, 10 + k, weight_kg=6000 + 100 * k) for k in range(14)]
    nights = ts.Tariff([600 * k for k in range(1, 9)], [1, 0.5] * 4)
    runs = ts.optimize(replace(level(jobs), tariff=nights)).plan.operations
    assert (runs[0].start, runs[-1].end) == pytest.approx((600, 600 + 14 * 25))
