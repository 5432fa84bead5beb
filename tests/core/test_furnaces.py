"""Batches, longest waits, staff, fees and sizes in the search, mixed with all other features."""

from dataclasses import replace
from random import Random

import pytest

import tousched as ts
from tests.core import plant_cases
from tests.core.plant_brute_force import cheapest, rank
from tests.core.test_plant_search import found, no_worse

FLAT = ts.Tariff([10_000], [1.0])


@pytest.mark.parametrize("allow_late", [False, True])
@pytest.mark.parametrize("flavour", plant_cases.FLAVOURS)
def test_no_plan_on_the_grid_is_better_and_the_bound_holds(flavour, allow_late):
    compared = 0
    for seed in range(14):
        instance = plant_cases.with_furnaces(plant_cases.tiny(seed, flavour), seed, on_grid=True)
        if (best := cheapest(instance, allow_late=allow_late)) is None:
            continue
        result = found(instance, allow_late=allow_late, max_iterations=60_000)
        assert no_worse(rank(instance, result.plan), rank(instance, best)), seed
        if not allow_late:
            assert ts.lower_bound(instance, time_limit=30) <= result.cost.total + 1e-6, seed
        compared += 1
    assert compared >= 5


@pytest.mark.parametrize("seed", range(16))
def test_the_core_prices_them_as_evaluate_does_and_a_replan_keeps_the_past(seed):
    instance = plant_cases.with_furnaces(plant_cases.mixed(seed, 8 + 5 * seed), seed, on_grid=False)
    result = found(instance, allow_late=True)
    assert result.stats.history[-1][1] == pytest.approx(result.cost.total, rel=1e-7)
    assert ts.Instance.from_dict(instance.to_dict()) == instance

    now = instance._end * Random(seed).uniform(0.1, 0.6)
    again = found(instance, allow_late=True, initial=result, now=now)
    past = {run for run in result.plan.operations if run.start < now}
    assert {run for run in again.plan.operations if run.start < now} == past
    assert no_worse(rank(instance, again.plan)[:2], rank(instance, result.plan)[:2])


def test_loads_that_pair_up_exactly_fill_the_fewest_batches():
    weights = [w for k in range(1, 21) for w in (17.3 * k, 1000 - 17.3 * k)]
    jobs = [ts.Job(k, 61.7, 60, weight_kg=w) for k, w in enumerate(weights)]
    instance = ts.Instance(jobs, FLAT, machines=[ts.Machine("kiln", capacity_kg=1000)])
    assert found(instance, max_iterations=None).cost.total == pytest.approx(20 * 61.7)


def test_steps_that_cannot_wait_hold_back_the_first():
    prices = ts.Tariff([100, 400], [0.0, 1.0])
    jobs = [
        ts.Job("harden", 50, 60, machines=["A"], max_wait=20),
        ts.Job("temper", 30, 6, machines=["B"], after=["harden"], release=150),
    ]
    result = found(ts.Instance(jobs, prices, machines=[ts.Machine("A"), ts.Machine("B")]))
    assert [(run.start, run.end) for run in result.plan.operations] == [(80, 130), (150, 180)]
    assert result.cost.total == pytest.approx(30 + 3)


def test_a_step_that_would_spoil_is_left_out_with_its_follower():
    jobs = [
        ts.Job("mix", 10, 0, max_wait=5, defer_cost=1),
        ts.Job("bake", 10, 600, after=["mix"], defer_cost=2),
    ]
    assert found(ts.Instance(jobs, FLAT)).cost.total == 3
    jobs[0] = replace(jobs[0], max_wait=None)
    assert found(ts.Instance(jobs, FLAT)).cost.total == 2
