"""The published method and its baseline."""

from dataclasses import replace
from random import Random

import pytest

import tousched as ts
from tests.core import brute_force, cases


@pytest.mark.parametrize("rising", [True, False])
@pytest.mark.parametrize("seed", range(10))
def test_theorem_2_one_batch_is_optimal_where_prices_only_rise_or_fall(rising, seed):
    # The theorem assumes, as the paper does, that no job is longer than a period.
    random = Random(seed)
    instance = ts.Instance(
        [
            ts.Job(f"J{k}", random.choice([30, 60, 90]), random.randint(5, 99), customer="C")
            for k in range(4)
        ],
        ts.Tariff([120, 240, 360], sorted((random.random() for _ in range(3)), reverse=not rising)),
        customers=[ts.Customer("C", 30, ts.Traffic([30], [60]))],
        truck=ts.Truck(20_000, 6),
    )
    found = ts.optimize(instance, method="paper").cost.total
    assert found == pytest.approx(brute_force.optimum(instance))


@pytest.mark.parametrize("method", ["paper", "two-stage"])
@pytest.mark.parametrize("seed", range(5))
def test_valid_where_the_tariff_breaks_the_papers_assumptions(method, seed):
    for instance in (cases.off_grid(seed), ts.generate(8, seed=seed, prices="market")):
        result = ts.optimize(instance, method=method, seed=seed)
        assert ts.evaluate(instance, result.plan).violations == ()
        assert result.stop_reason == "finished"


def test_two_stage_plans_production_without_regard_to_trucks():
    instance = ts.generate(20, seed=4)
    alone = ts.optimize(replace(instance, customers=()), method="two-stage")
    assert ts.optimize(instance, method="two-stage").cost.electricity == pytest.approx(
        alone.cost.total
    )


def test_theta_and_phi_set_the_length_of_the_search():
    # With one job nothing ever improves: two rounds of 7 pass a phi_max of 10.
    result = ts.optimize(cases.off_grid(1, jobs=1), method="two-stage", theta_max=7, phi_max=10)
    assert result.stats.iterations == 14


def test_default_search_is_no_dearer_than_the_paper():
    for seed in range(4):
        instance = ts.generate(20, seed=seed)
        ours = ts.optimize(instance, max_iterations=30_000)
        assert ours.cost.total <= ts.optimize(instance, method="paper").cost.total


def test_a_neighbourhood_gives_its_best_member():
    # Trucks fill in turn as 11, 11 + 3 + 3 + 3 and 9 t. Of all moves, only one saves a trip.
    weights = [11_000, 11_000, 3000, 3000, 3000, 9000]
    instance = ts.Instance(
        [ts.Job(f"J{k}", 10, 9 - k, weight_kg=weight) for k, weight in enumerate(weights)],
        ts.Tariff([10 * k for k in range(1, 7)], [k / 1000 for k in range(6)]),
        customers=[ts.Customer("C", 1, ts.Traffic([1], [60]))],
        truck=ts.Truck(20_000, 0, trip_cost=100),
    )
    firsts = [ts.optimize(instance, method="paper", seed=s, max_iterations=1) for s in range(12)]
    moved = [result for result in firsts if result.stats.neighbourhoods[0].tried]
    assert moved
    assert [result.cost.trips for result in moved] == [200] * len(moved)
