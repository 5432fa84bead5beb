"""A whole plant's lower bound never exceeds a plan's cost, and meets it where it should."""

from contextlib import suppress
from dataclasses import replace
from itertools import accumulate
from random import Random

import pytest

import tousched as ts
from tests.core import plant_brute_force, plant_cases
from tousched._solve.reporter import with_bound

AMPLE = 30  # Seconds. Each of these bounds stalls within milliseconds.


def hourly(*prices):
    return ts.Tariff([60 * (hour + 1) for hour in range(len(prices))], prices)


def assert_holds(instance, cost):
    bound = ts.lower_bound(instance, time_limit=AMPLE)
    assert -1e9 < ts.lower_bound(instance) <= bound <= cost + 1e-7 * max(1, abs(cost))
    return bound


def sleeper(seed, on_grid):
    """One machine whose transitions may draw more or less than its sleep, under any prices."""
    random = Random(seed)

    def minutes(*hours):
        return 60 * random.choice(hours) * (1 if on_grid else random.uniform(0.6, 1.1))

    ends = list(accumulate(minutes(1) for _ in range(8)))
    prices = [random.randint(random.choice([-6, 1, 1]), 9) for _ in ends]
    states = [
        ts.SleepState(
            name,
            power_kw=kw,
            enter_minutes=minutes(0, 1),
            enter_kw=random.choice([0, 2, 9]),
            wake_minutes=minutes(0, 1),
            wake_kw=random.choice([1, 15]),
        )
        for name, kw in [("off", 0), ("standby", 4)]
    ]
    machine = ts.Machine("M", idle_kw=8, sleep=states, rests_in=random.choice([None, "off"]))
    jobs = [ts.Job(f"J{k}", minutes(1), 10) for k in range(3)]
    return ts.Instance(jobs, ts.Tariff(ends, prices), machines=[machine])


@pytest.mark.parametrize("flavour", plant_cases.FLAVOURS)
def test_bound_holds_against_brute_force(flavour):
    checked = 0
    for seed in range(14):
        instance = plant_cases.tiny(seed, flavour)
        if plan := plant_brute_force.cheapest(instance):
            assert_holds(instance, ts.evaluate(instance, plan).cost.total)
            checked += 1
    assert checked >= 7


@pytest.mark.parametrize("routed", [False, True])
@pytest.mark.parametrize("count", [2, 12])
def test_bound_meets_full_trucks_with_a_short_way_home(count, routed):
    road = ts.Traffic([1], [60])
    instance = ts.Instance(
        [ts.Job(k, 0, 0, in_stock=True, weight_kg=10, customer="AB"[k % 2]) for k in range(count)],
        hourly(1),
        customers=[ts.Customer(name, 100, road, return_km=7) for name in "AB"],
        truck=ts.Truck(10, 0, cost_per_km=1, returns=True),
        distances_km=[[0, 500], [500, 0]] if routed else None,
        dispatch="staged",
    )
    assert assert_holds(instance, 107 * count) == pytest.approx(107 * count)


def test_bound_holds_against_the_search_off_the_grid():
    instances = [plant_cases.mixed(seed, 1 + seed % 4) for seed in range(10)]
    instances += [sleeper(seed, on_grid=False) for seed in range(10)]
    checked = 0
    for instance in instances:
        with suppress(ts.NoPlanFoundError):
            assert_holds(instance, ts.optimize(instance, max_iterations=4000).cost.total)
            checked += 1
    assert checked >= 15


@pytest.mark.parametrize("seed", range(10))
def test_one_sleeping_machine_with_jobs_of_one_period_is_bounded_closely(seed):
    instance = sleeper(seed, on_grid=True)
    cost = ts.evaluate(instance, plant_brute_force.cheapest(instance)).cost.total
    assert assert_holds(instance, cost) == pytest.approx(cost, abs=0.02)


def test_one_job_is_proved_by_the_quick_bound():
    # It runs from 60 to 150, and ends half an hour late.
    job = ts.Job("J", 90, 10, due=120, late_cost_per_hour=4)
    instance = ts.Instance([job], hourly(5, 1, 2, 5), machines=[ts.Machine("M", idle_kw=2)])
    assert ts.lower_bound(instance) == pytest.approx(2 * 13 + 8 * (1 + 2 / 2) + 4 / 2)
    assert ts.optimize(instance).status == "optimal"


def test_each_family_but_the_first_costs_a_set_up():
    jobs = [ts.Job(name, 30, 0, family=name) for name in ("red", "blue", "green")]
    machine = ts.Machine("M", setup_minutes=20, setup_cost_per_hour=30)
    instance = ts.Instance(jobs, hourly(1, 1, 1, 1), machines=[machine])
    assert ts.lower_bound(instance) == pytest.approx(2 * 10)


def test_demand_is_at_least_that_of_a_level_load():
    jobs = [ts.Job(f"J{k}", 60, 10) for k in range(4)]
    site = ts.Site(meter_minutes=60, base_load=5, demand_charges=[ts.DemandCharge(3)])
    machines = [ts.Machine(f"M{k}") for k in range(4)]
    instance = ts.Instance(jobs, hourly(1, 1), machines=machines, site=site)
    assert ts.lower_bound(instance) == pytest.approx(40 + 10 + 3 * 25)


def test_a_limit_uses_up_the_cheap_hour():
    jobs = [ts.Job(f"J{k}", 60, 10) for k in range(2)]
    machines = [ts.Machine("A"), ts.Machine("B")]
    site = ts.Site(meter_minutes=60, limit_kw=10)
    instance = ts.Instance(jobs, hourly(1, 3, 9), machines=machines, site=site)
    assert ts.lower_bound(instance) == pytest.approx(10 + 30, rel=1e-3)


def test_prices_find_what_a_limit_costs_where_jobs_cannot_use_the_cheapest_hour():
    jobs = [ts.Job(f"J{k}", 60, 10, release=60) for k in range(2)]
    machines = [ts.Machine("A"), ts.Machine("B")]
    site = ts.Site(meter_minutes=60, limit_kw=10)
    instance = ts.Instance(jobs, hourly(0, 1, 3, 9), machines=machines, site=site)
    assert ts.lower_bound(instance) == pytest.approx(20)
    assert assert_holds(instance, 10 + 30) == pytest.approx(40, rel=1e-3)


def test_prices_find_what_a_shared_tool_costs():
    jobs = [ts.Job(f"J{k}", 60, 10, needs={"mould": 1}) for k in range(2)]
    machines = [ts.Machine("A"), ts.Machine("B")]
    instance = ts.Instance(jobs, hourly(1, 3, 9), machines=machines, resources={"mould": 1})
    assert ts.lower_bound(instance) == pytest.approx(20)
    assert assert_holds(instance, 10 + 30) == pytest.approx(40, rel=1e-3)


def test_an_order_that_is_dear_to_defer_pays_for_its_steps_and_its_truck():
    step = ts.Job("step", 60, 10, defer_cost=0)
    last = ts.Job("last", 60, 20, after=["step"], weight_kg=10, customer="C", defer_cost=1000)
    instance = ts.Instance(
        [step, last],
        hourly(1, 1, 1),
        customers=[ts.Customer("C", 7, ts.Traffic([60], [60]))],
        fleet=[ts.Truck(10, 0, cost_per_km=1, id="van")],
        dispatch="staged",
    )
    assert ts.lower_bound(instance) == pytest.approx(10 + 20 + 7, rel=1e-5)


def test_a_detour_may_be_shorter_than_the_road():
    traffic = ts.Traffic([60], [60])
    customers = [ts.Customer("near", 10, traffic), ts.Customer("far", 100, traffic)]
    stock = ts.Job("A", 0, 0, weight_kg=1, customer="near", in_stock=True)
    instance = ts.Instance(
        [stock, replace(stock, id="B", customer="far")],
        hourly(1, 1),
        customers=customers,
        fleet=[ts.Truck(10, 0, cost_per_km=1, id="van")],
        dispatch="staged",
        distances_km=[[0, 5], [70, 0]],
    )
    assert ts.lower_bound(instance) == pytest.approx(10 + 5)


def test_a_plan_that_costs_nothing_has_no_gap():
    jobs = [ts.Job("A", 60, 100), ts.Job("B", 30, 70)]
    site = ts.Site(solar=ts.PowerProfile([120, 360], [0, 500]))
    instance = ts.Instance(jobs, hourly(3, 3, 2, 2, 2, 2), site=site)
    result = with_bound(ts.optimize(instance), ts.lower_bound(instance, time_limit=AMPLE))
    assert result.cost.total == pytest.approx(0, abs=1e-9)
    assert (result.gap, result.status) == (0, "optimal")
    assert replace(result, lower_bound=-2e-9).gap == 0
    assert replace(result, lower_bound=-0.01).gap == pytest.approx(1)


def test_the_jobs_of_one_work_centre_cannot_use_the_cheap_hour_of_another():
    jobs = [ts.Job(k, 60, 10, machines=["saw"], holding_cost_per_hour=1) for k in range(3)]
    machines = [ts.Machine("saw"), ts.Machine("lathe"), ts.Machine("mill", power_factor=2)]
    instance = ts.Instance(jobs, hourly(1, 5, 3, 9), machines=machines)
    assert ts.lower_bound(instance) == pytest.approx(10 * (1 + 3 + 5))


def test_loads_over_half_a_truck_each_pay_for_a_trip():
    road = ts.Traffic([1], [60])
    customers = [ts.Customer(k, 10 * (k + 1), road) for k in range(12)]
    jobs = [ts.Job(k, 0, 0, in_stock=True, weight_kg=60, customer=k) for k in range(12)]
    table = [[10 * abs(a - b) for b in range(12)] for a in range(12)]
    fleet = [ts.Truck(100, 0, cost_per_km=1)]
    instance = ts.Instance(
        jobs, hourly(1), customers=customers, fleet=fleet, distances_km=table, dispatch="staged"
    )
    assert ts.lower_bound(instance) == pytest.approx(10 * sum(range(1, 13)))


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_of_a_large_plant_holds(seed):
    instance = plant_cases.mixed(seed, 70)
    jobs = [replace(job, defer_cost=job.defer_cost or 500) for job in instance.jobs]
    instance = replace(instance, jobs=jobs)
    cost = ts.optimize(instance, seed=seed, max_iterations=150_000).cost.total
    assert ts.lower_bound(instance) <= ts.lower_bound(instance, time_limit=0.1) <= cost
