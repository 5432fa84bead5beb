"""Seeds, threads, warm starts, callbacks and Ctrl-C."""

import os
import pickle
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import tousched as ts
from tests.core import cases

PLANT = ts.generate(
    40, seed=2, days=2, machines=3, customers=3, night_downtime=True, due_dates=True
)
SMALL = ts.generate(10, seed=1)
METHODS = ["avns", "paper", "two-stage", "exact"]


def quick(instance, **options):
    return ts.optimize(instance, max_iterations=20_000, **options)


def test_plan_does_not_depend_on_the_hash_seed():
    code = (
        "import pickle, sys, tousched as ts\n"
        "print(ts.optimize(pickle.load(sys.stdin.buffer), max_iterations=5000).plan)"
    )
    jobs = [replace(job, machines=["M1", "M2", "M3"][k % 2 :]) for k, job in enumerate(PLANT.jobs)]
    plans = {
        subprocess.check_output(
            [sys.executable, "-c", code],
            input=pickle.dumps(replace(PLANT, jobs=jobs)),
            env={**os.environ, "PYTHONHASHSEED": seed},
        )
        for seed in ("1", "2", "3")
    }
    assert len(plans) == 1


@pytest.mark.parametrize("workers", [1, 3])
def test_solves_in_threads_give_what_they_give_alone(workers):
    def solve(seed):
        return quick(PLANT, seed=seed, workers=workers)

    with ThreadPoolExecutor(4) as pool:
        together = list(pool.map(solve, range(4)))
    assert together == [solve(seed) for seed in range(4)]
    assert len({result.plan for result in together}) > 1


def test_watching_or_a_distant_time_limit_changes_nothing():
    assert quick(PLANT, callback=lambda _: None, time_limit=1e6, progress=True) == quick(PLANT)


def test_says_why_it_stopped():
    assert ts.optimize(PLANT, time_limit=0).stop_reason == "time_limit"
    assert ts.optimize(PLANT, time_limit=0.05).stop_reason == "time_limit"
    assert quick(PLANT).stop_reason == "max_iterations"
    assert ts.optimize(ts.generate(13, machines=2)).stop_reason == "finished"
    assert ts.optimize(cases.off_grid(1, jobs=3)).stop_reason == "optimal"
    assert ts.optimize(SMALL, method="exact").stop_reason == "optimal"


@pytest.mark.parametrize("method", METHODS)
def test_callback_sees_each_new_best_plan(method):
    seen = []
    result = ts.optimize(SMALL, method=method, callback=seen.append)
    costs = [best.cost.total for best in seen]
    assert costs == pytest.approx([cost for _, cost in result.stats.history])
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(result.cost.total)
    assert all(ts.evaluate(SMALL, best.plan).feasible for best in seen)


@pytest.mark.parametrize("method", METHODS)
def test_stopped_run_is_never_optimal(method):
    instance = ts.Instance([ts.Job("A", 10, 1)], ts.Tariff([60], [1]))
    result = ts.optimize(instance, method=method, callback=lambda _: True)
    assert (result.status, result.stop_reason) == ("feasible", "callback")


def test_exception_in_callback_arrives_intact():
    error = LookupError("mine")

    def fail(_):
        raise error

    with pytest.raises(LookupError) as caught:
        ts.optimize(SMALL, callback=fail, workers=2)
    assert caught.value is error


@pytest.fixture
def _ctrl_c_enabled():
    # A process started in the background ignores it.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


@pytest.mark.usefixtures("_ctrl_c_enabled")
@pytest.mark.parametrize("method", METHODS)
def test_ctrl_c_keeps_the_best_plan(method):
    with pytest.raises(ts.Interrupted) as caught:
        ts.optimize(SMALL, method=method, callback=lambda _: signal.raise_signal(signal.SIGINT))
    result = pickle.loads(pickle.dumps(caught.value)).result
    assert (result.status, result.stop_reason) == ("feasible", "interrupted")
    assert ts.evaluate(SMALL, result.plan).feasible


@pytest.mark.parametrize("instance", [SMALL, PLANT])
@pytest.mark.parametrize("iterations", [0, 3000])
def test_still_valid_initial_plan_is_never_lost(instance, iterations):
    earlier = ts.optimize(instance, max_iterations=100_000)
    prices = [price + 0.01 * (k % 3) for k, price in enumerate(instance.tariff.prices)]
    repriced = replace(instance, tariff=ts.Tariff(instance.tariff.ends, prices))
    again = ts.optimize(repriced, initial=earlier, seed=9, max_iterations=iterations)
    assert again.cost.total <= ts.evaluate(repriced, earlier.plan).cost.total + 1e-9


@pytest.mark.parametrize("instance", [SMALL, PLANT])
def test_initial_plan_survives_added_removed_and_changed_jobs(instance):
    earlier = quick(instance).plan
    _, changed, *kept = instance.jobs
    jobs = [replace(changed, weight_kg=20_000, duration=5), replace(changed, id="new"), *kept]
    result = quick(replace(instance, jobs=jobs), initial=earlier)
    assert {run.job for run in result.plan.operations} == {job.id for job in jobs}


def test_initial_plan_may_be_nonsense():
    runs = [ts.Operation(job.id, "M1", 1e9 * (-1) ** k, 0) for k, job in enumerate(PLANT.jobs)]
    plan = ts.Plan(runs, [ts.Shipment("nobody", [job.id for job in PLANT.jobs], -5)])
    assert ts.evaluate(PLANT, quick(PLANT, initial=plan).plan).feasible
