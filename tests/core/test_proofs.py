"""The exact method against brute force, and every bound against the optimum."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tousched as ts
from tests.core import brute_force, cases
from tousched._solve.bounds import tightened


@pytest.mark.parametrize("seed", range(100, 125))
def test_exact_method_matches_brute_force(seed):
    instance = cases.on_grid(seed, "immediate")
    optimum = brute_force.optimum(instance)
    if optimum == math.inf:
        with pytest.raises(ts.InfeasibleError):
            ts.optimize(instance, method="exact")
    else:
        result = ts.optimize(instance, method="exact")
        assert (result.status, result.cost.total) == ("optimal", pytest.approx(optimum, abs=1e-6))


def test_exact_method_beats_the_plan_that_it_starts_from():
    # A limit on work halves into a very short search and a proof, which must then find the plan.
    improved = 0
    for seed in range(20):
        instance = cases.off_grid(seed, jobs=5, limits=seed % 2)
        if (expected := cases.cost_or_infinity(instance)) < math.inf:
            result = ts.optimize(instance, method="exact", max_iterations=500)
            assert (result.status, result.cost.total) == (
                "optimal",
                pytest.approx(expected, abs=1e-6),
            )
            improved += ts.optimize(instance, max_iterations=250).cost.total > expected + 1e-6
    assert improved >= 3


@settings(max_examples=40)
@given(st.integers(0, 10**6), st.integers(1, 6), st.booleans(), st.booleans())
def test_bounds_hold_off_the_grid_with_negative_prices(seed, jobs, limits, delivers):
    instance = cases.off_grid(seed, jobs, limits=limits)
    if not delivers:
        instance = replace(
            instance, customers=(), jobs=[replace(j, customer=None) for j in instance.jobs]
        )
    optimum = cases.cost_or_infinity(instance, method="exact")
    if optimum < math.inf:
        assert (
            ts.lower_bound(instance) <= ts.lower_bound(instance, time_limit=0.03) <= optimum + 1e-7
        )


@pytest.mark.parametrize("dispatch", ["staged", None])
def test_bounds_hold_on_parallel_machines(dispatch):
    for seed in range(200, 220):
        instance = cases.on_grid(seed, dispatch, jobs=3)
        if (optimum := brute_force.optimum(instance)) < math.inf:
            assert ts.lower_bound(instance, time_limit=0.02) <= optimum + 1e-7, seed


def test_quick_bound_by_hand():
    # 10 kW takes the hour at -1 and half of that at 2; 4 kW the other half. 21 t need two trucks.
    instance = ts.Instance(
        [ts.Job("A", 90, 10, weight_kg=11_000), ts.Job("B", 30, 4, weight_kg=10_000)],
        ts.Tariff([60, 120, 180], [2, 5, -1]),
        customers=[ts.Customer("C", 50, ts.Traffic([1], [60]))],
        truck=ts.Truck(20_000, 0, trip_cost=100),
    )
    interruptible, each_alone = -10 + 10 + 4, (-10 + 25) - 2
    assert ts.lower_bound(instance) == pytest.approx(max(interruptible, each_alone) + 200)


def test_tight_bound_proves_what_the_quick_one_cannot():
    # Two unbroken two-hour jobs: one takes 0 + 0, the other 0 + 4 at best.
    tariff = ts.Tariff([60 * k for k in range(1, 9)], [0, 0, 9, 0, 4, 9, 0, 9])
    instance = ts.Instance([ts.Job("A", 120, 1), ts.Job("B", 120, 1)], tariff)
    result = ts.optimize(instance, max_iterations=0, initial=ts.optimize(instance))
    assert (result.cost.total, result.lower_bound, result.status) == (4, 0, "feasible")
    assert tightened(result, 60).status == "optimal"


@pytest.mark.parametrize(
    ("prices", "gap"),
    [([0, 0, 9, 0, 4, 9, 0, 9], 1), ([-4, -4, 5, -4, 0, 5, -4, 5], 0.25), ([0] * 8, 0)],
)
def test_gap_with_zero_and_negative_costs(prices, gap):
    tariff = ts.Tariff([60 * k for k in range(1, 9)], prices)
    instance = ts.Instance([ts.Job("A", 120, 1), ts.Job("B", 120, 1)], tariff)
    unproved = ts.optimize(instance, max_iterations=0, initial=ts.optimize(instance))
    assert unproved.gap == pytest.approx(gap)


@pytest.mark.parametrize("seed", range(6))
def test_bounds_hold_where_goods_pay_a_toll_for_the_traffic(seed):
    # Past ten jobs for one customer, the splits into trucks are no longer tried one by one.
    instance = cases.off_grid(seed, jobs=11)
    optimum = ts.optimize(instance, method="exact").cost.total
    quick, tight = (ts.lower_bound(instance, time_limit=limit) for limit in (0, 0.02))
    assert quick <= tight <= optimum + 1e-7


def test_staged_bound_counts_the_truck_that_a_due_date_forces():
    # A must run in the dear first hour. B rides along for 60 more in power, or alone for 50.
    instance = ts.Instance(
        [ts.Job("A", 60, 10, weight_kg=1, due=120), ts.Job("B", 60, 60, weight_kg=1)],
        ts.Tariff([300, 360], [1, 0]),
        machines=[ts.Machine("M"), ts.Machine("N")],
        customers=[ts.Customer("C", 60, ts.Traffic([1], [60]))],
        truck=ts.Truck(100, 0, trip_cost=50),
        dispatch="staged",
    )
    result = ts.optimize(instance)
    assert ts.lower_bound(instance) == pytest.approx(10 + 50)
    assert (result.cost.total, result.lower_bound) == pytest.approx((110, 110))


@pytest.mark.parametrize(
    "instance",
    [
        ts.generate(60, seed=3, days=2),
        ts.generate(30, seed=3, machines=4, customers=5, due_dates=True),
        ts.generate(60, seed=3, days=2, machines=2, customers=2, due_dates=True),
        ts.generate(50, seed=3, days=3, machines=3, customers=0, prices="market"),
    ],
    ids=["one line", "few jobs each", "many jobs each", "no delivery"],
)
def test_default_run_proves_more_than_the_quick_bound(instance):
    result = ts.optimize(instance, max_iterations=800_000)
    quick = ts.lower_bound(instance)
    assert quick + 0.3 * (result.cost.total - quick) < result.lower_bound < result.cost.total


def test_default_run_proves_that_a_few_jobs_have_no_plan():
    # Three jobs of 40 minutes in two free hours: there is time enough, but not in one piece.
    instance = ts.Instance(
        [ts.Job(name, 40, 1) for name in "ABC"],
        ts.Tariff([130], [1]),
        machines=[ts.Machine("M", downtime=[(60, 70)])],
    )
    with pytest.raises(ts.NoPlanFoundError, match="every order"):
        ts.optimize(instance)
