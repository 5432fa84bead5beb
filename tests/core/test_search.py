"""The default search: against brute force and the exact method, and on hard limits."""

import math
from dataclasses import replace

import pytest

import tousched as ts
from benchmarks import drawn
from tests.core import brute_force, cases


@pytest.mark.parametrize(("dispatch", "jobs"), [("immediate", 4), ("staged", 3), (None, 3)])
def test_all_limits_mixed_match_brute_force(dispatch, jobs):
    optima = []
    for seed in range(30):
        instance = cases.on_grid(seed, dispatch, jobs)
        optima.append(brute_force.optimum(instance))
        found = cases.cost_or_infinity(instance, max_iterations=20_000)
        assert found == pytest.approx(optima[-1], abs=1e-6), seed
    assert sum(map(math.isfinite, optima)) >= 15
    assert dispatch is None or math.inf in optima


@pytest.mark.parametrize("seed", range(8))
def test_finds_the_proven_optimum_off_any_grid(seed):
    instance = cases.off_grid(seed, limits=seed % 2)
    optimum = cases.cost_or_infinity(instance, method="exact")
    assert cases.cost_or_infinity(instance, seed=7) == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize(("machines", "dispatch"), [(1, "immediate"), (3, "staged"), (3, None)])
@pytest.mark.parametrize("seed", range(3))
def test_gets_through_to_a_plan_with_almost_no_slack(machines, dispatch, seed):
    instance = cases.built_backwards(seed, 24, machines, dispatch, slack=1)
    result = ts.optimize(instance, max_iterations=150_000)
    assert ts.evaluate(instance, result.plan).violations == ()


@pytest.mark.parametrize(
    ("jobs", "machines", "slack", "mixed"),
    [(100, 4, 10, False), (200, 5, 20, False), (300, 10, 30, False), (60, 3, 5, True)],
)
@pytest.mark.parametrize("seed", range(2))
def test_finds_a_plan_where_the_known_one_has_no_idle_time(jobs, machines, slack, mixed, seed):
    instance = drawn.tight(seed, jobs, machines, slack, mixed=mixed)
    result = ts.optimize(instance, max_iterations=200_000, callback=lambda _: True)
    assert ts.evaluate(instance, result.plan).violations == ()


@pytest.mark.parametrize("dispatch", ["immediate", "staged"])
def test_dear_power_and_near_customers_are_worth_a_truck_for_each_job(dispatch):
    # Each job has a free valley of its own length, and is due before the next for its customer.
    # They are too many for the exact method to help.
    lengths = [30.5 + 3 * k for k in range(14)]
    ends = [end for k, length in enumerate(lengths) for end in (100 * k + length, 100 * k + 100)]
    instance = ts.Instance(
        [
            ts.Job(f"J{k}", length, 1000, weight_kg=10, customer="AB"[k % 2], due=100 * k + 150)
            for k, length in enumerate(lengths)
        ],
        ts.Tariff(ends, [0, 1] * 14),
        customers=[ts.Customer(name, 1, ts.Traffic([1], [60])) for name in "AB"],
        truck=ts.Truck(20_000, 0, trip_cost=2),
        dispatch=dispatch,
    )
    costs = [ts.optimize(instance, seed=s, max_iterations=100_000).cost.total for s in range(12)]
    assert min(costs) == pytest.approx(14 * 2)


def test_tiny_instances_of_any_kind_get_their_optimum():
    solved = 0
    for seed in range(30):
        instance = drawn.odd(seed, most=8)
        optimum = cases.cost_or_infinity(instance, method="exact")
        assert cases.cost_or_infinity(instance, seed=1) == pytest.approx(optimum, abs=1e-6), seed
        solved += optimum < math.inf
    assert solved > 20


def test_even_the_first_plan_of_a_long_horizon_shares_trucks():
    instance = ts.generate(2000, days=28, machines=8, customers=20, due_dates=True)
    result = ts.optimize(instance, max_iterations=0)
    full_loads = sum(job.weight_kg for job in instance.jobs) / instance.truck.capacity_kg
    assert len(result.plan.shipments) < 1.3 * full_loads


@pytest.mark.parametrize("method", ["avns", "paper", "two-stage", "exact"])
def test_work_may_fill_the_horizon_exactly(method):
    instance = cases.off_grid(3, jobs=7)
    work = math.fsum(job.duration for job in instance.jobs) / instance.machines[0].speed_factor
    runs = ts.optimize(replace(instance, horizon=work), method=method).plan.operations
    assert (runs[0].start, runs[-1].end) == pytest.approx((0, work), abs=1e-6)


def test_parallel_machines_may_be_filled_exactly():
    jobs = [ts.Job(f"J{k}", 1.1 * size, 1) for k, size in enumerate([5, 5, 4, 4, 3, 3, 3])]
    instance = ts.Instance(jobs, ts.Tariff([9.9], [60]), machines=[ts.Machine(m) for m in "ABC"])
    assert ts.optimize(instance).cost.total == pytest.approx(29.7)


def test_finds_a_perfect_packing_that_first_fit_misses():
    loads = [(5100 + 130 * k, 6900 - 70 * k, 8000 - 60 * k) for k in range(8)]
    weights = [weight for load in loads for weight in load]
    instance = ts.generate(24)
    jobs = [replace(job, weight_kg=w) for job, w in zip(instance.jobs, weights, strict=True)]
    result = ts.optimize(replace(instance, jobs=jobs), max_iterations=200_000)
    assert [trip.load_kg for trip in result.plan.shipments] == [20_000] * 8


def test_staged_truck_waits_for_a_clear_road_but_not_past_its_due_date():
    instance = cases.one_trip(60, ts.Traffic([100, 400, 401], [20, 60, 90]))
    staged = replace(instance, dispatch="staged")
    due = replace(staged, jobs=[replace(staged.jobs[0], due=300)])
    shut = replace(due, dock_closed=[(50, 130)])
    departures = [ts.optimize(i).plan.shipments[0].departure for i in (instance, staged, due, shut)]
    assert departures == pytest.approx([10, 400, 100, 130])


def test_scarce_short_jobs_go_to_the_short_valleys():
    # Free valleys of 1, 2 and 3 hours, and on each machine exactly the jobs that fill them.
    prices = [0, 9, 0, 0, 9, 0, 0, 0, 9] * 6
    instance = ts.Instance(
        [ts.Job(f"J{k}", 61.3 * (1 + k % 3), 1) for k in range(54)],
        ts.Tariff([61.3 * (k + 1) for k in range(54)], prices),
        machines=[ts.Machine(f"M{k}", power_factor=k + 1) for k in range(3)],
    )
    result = ts.optimize(instance, max_iterations=50_000)
    assert result.cost.total == pytest.approx(0, abs=1e-6)
    assert (result.status, result.stop_reason) == ("optimal", "optimal")


def test_every_neighbourhood_is_tried_and_counted():
    result = ts.optimize(ts.generate(30, machines=3, customers=2), max_iterations=50_000)
    assert len(result.stats.neighbourhoods) > 5
    assert all(n.tried >= n.accepted >= n.improved and n.tried for n in result.stats.neighbourhoods)
    costs = [cost for _, cost in result.stats.history]
    assert costs == sorted(costs, reverse=True)
    assert costs[-1] == pytest.approx(result.cost.total)


@pytest.mark.parametrize("seed", range(6))
def test_short_search_keeps_a_packing_with_no_room_to_spare(seed):
    # Eight trucks of three light jobs, full to the kg, and eight of two heavy ones.
    weights = [w for k in range(8) for w in (5100 + 130 * k, 6900 - 70 * k, 8000 - 60 * k)]
    weights += [8100 + 110 * k for k in range(16)]
    instance = ts.generate(40, power="high")
    jobs = [replace(job, weight_kg=w) for job, w in zip(instance.jobs, weights, strict=True)]
    seen = []
    result = ts.optimize(
        replace(instance, jobs=jobs), seed=seed, max_iterations=100_000, callback=seen.append
    )
    assert len(result.plan.shipments) == min(len(best.plan.shipments) for best in seen)
