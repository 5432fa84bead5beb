"""The search for whole plants, against brute force and against `evaluate`."""

import pickle
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from random import Random

import pytest

import tousched as ts
from tests.core import plant_cases
from tests.core.plant_brute_force import cheapest, rank

FLAT = ts.Tariff([10_000], [0.0])


def found(instance, **options):
    try:
        return ts.optimize(instance, seed=1, **{"max_iterations": 15_000} | options)
    except (ts.InfeasibleError, ts.NoPlanFoundError):
        return None


def no_worse(ours, theirs):
    differing = [(a, b) for a, b in zip(ours, theirs, strict=True) if a != pytest.approx(b)]
    return not differing or differing[0][0] < differing[0][1]


@pytest.mark.parametrize("allow_late", [False, True])
def test_shops_match_brute_force(allow_late):
    impossible = 0
    for seed in range(25):
        instance = plant_cases.tiny(seed, "shop")
        best, result = (
            cheapest(instance, allow_late=allow_late),
            found(instance, allow_late=allow_late, max_iterations=None),
        )
        assert (result is None) == (best is None), seed
        if best is not None:
            assert rank(instance, result.plan) == pytest.approx(rank(instance, best)), seed
        impossible += best is None
    assert allow_late or 3 <= impossible <= 20


@pytest.mark.parametrize("flavour", ["bill", "routes", "whole"])
def test_no_plan_on_the_grid_is_cheaper(flavour):
    compared = 0
    for seed in range(26, 38):
        instance = plant_cases.tiny(seed, flavour)
        if (best := cheapest(instance)) is not None:
            result = found(instance, max_iterations=None)
            assert no_worse(rank(instance, result.plan), rank(instance, best)), seed
            compared += 1
    assert compared >= 6


def test_ways_home_of_their_own_length_against_brute_force():
    compared = 0
    for seed in range(12):
        instance = plant_cases.with_ways_home(plant_cases.tiny(seed, "routes"), seed)
        if (best := cheapest(instance)) is not None:
            result = found(instance)
            assert no_worse(rank(instance, result.plan), rank(instance, best)), seed
            assert ts.lower_bound(instance, time_limit=30) <= result.cost.total + 1e-6, seed
            compared += 1
    assert compared >= 6


@pytest.mark.parametrize("seed", range(12))
def test_the_core_prices_mixed_plants_as_evaluate_does(seed):
    instance = plant_cases.mixed(seed, 8 + 3 * seed)
    result = found(instance, allow_late=True)
    assert ts.evaluate(instance, result.plan, allow_late=True).violations == ()
    assert result.stats.history[-1][1] == pytest.approx(result.cost.total, rel=1e-7)
    assert pickle.loads(pickle.dumps(result)) == result

    now = instance._end * Random(seed).uniform(0.1, 0.6)
    again = found(instance, allow_late=True, initial=result, now=now)
    past = [run for run in result.plan.operations if run.start < now]
    assert [run for run in again.plan.operations if run.start < now] == past
    assert no_worse(rank(instance, again.plan), rank(instance, result.plan))


@pytest.mark.parametrize("seed", range(6))
def test_large_mixed_plants_are_priced_exactly_and_repeatably(seed):
    instance = plant_cases.mixed(seed, 90)
    result, again = (found(instance, allow_late=True, max_iterations=60_000) for _ in range(2))
    assert result.stats.history[-1][1] == pytest.approx(result.cost.total, rel=1e-7)
    assert again.plan == result.plan


@pytest.mark.parametrize("workers", [1, 3])
def test_a_seed_gives_one_plan(workers):
    instance = plant_cases.mixed(3, 25)
    plans = [found(instance, allow_late=True, workers=workers).plan for _ in range(2)]
    assert plans[0] == plans[1]


def test_a_callback_sees_valid_plans_and_can_stop_the_search():
    instance, seen = plant_cases.mixed(5, 25), []

    def watch(result):
        seen.append(result.plan)
        return len(seen) == 2

    result = found(instance, allow_late=True, callback=watch)
    assert (result.stop_reason, result.plan) == ("callback", seen[1])


@pytest.mark.parametrize("seed", range(4))
def test_one_line_with_setups_gets_the_best_of_all_orders(seed):
    random, names = Random(seed), "ABCDEFG"
    table = {a: {b: random.uniform(0, 40) for b in names if b != a} for a in names}
    jobs = [
        ts.Job(
            name,
            random.uniform(20, 90),
            0,
            family=name,
            due=random.uniform(50, 350),
            late_cost_per_hour=60 * random.randint(1, 9),
        )
        for name in names
    ]

    def cost(order):
        time, family, total = 0.0, None, 0.0
        for job in order:
            time += (table[family][job.family] if family else 0) + job.duration
            family, total = job.family, total + job.late_cost_per_hour / 60 * max(0, time - job.due)
        return total

    result = found(ts.Instance(jobs, FLAT, machines=[ts.Machine("M", setups=table)]))
    assert result.cost.total == pytest.approx(min(map(cost, permutations(jobs))))


def test_a_flow_shop_gets_the_makespan_of_johnsons_rule():
    random = Random(1)
    times = [(random.uniform(5, 60), random.uniform(5, 60)) for _ in range(20)]
    jobs = [
        ts.Job(
            "end",
            1,
            0,
            machines=["2"],
            after=[f"{k}b" for k in range(20)],
            due=1,
            late_cost_per_hour=60,
        )
    ]
    for k, (first, second) in enumerate(times):
        jobs.append(ts.Job(f"{k}a", first, 0, machines=["1"]))
        jobs.append(ts.Job(f"{k}b", second, 0, machines=["2"], after=[f"{k}a"]))
    one = two = 0.0
    for first, second in sorted(times, key=lambda t: (0, t[0]) if t[0] < t[1] else (1, -t[1])):
        one += first
        two = max(two, one) + second
    result = found(ts.Instance(jobs, FLAT, machines=[ts.Machine("1"), ts.Machine("2")]))
    assert result.cost.total == pytest.approx(two)


def test_ovens_take_turns_under_a_demand_charge():
    jobs = [ts.Job(f"J{k}", 97.3, 500) for k in range(6)]
    tariff = ts.Tariff([200, 1440], [0.10, 0.11])
    site = ts.Site(demand_charges=[ts.DemandCharge(20)])
    machines = [ts.Machine(name) for name in "ABC"]
    result = found(ts.Instance(jobs, tariff, machines=machines, site=site), max_iterations=100_000)
    assert (result.peak_kw, result.cost.demand) == pytest.approx((500, 10_000))


@pytest.mark.parametrize(("jobs", "burnt_kwh"), [(30, 4 * 45), (31, 0)])
def test_only_a_small_plant_wakes_a_machine_to_draw_power(jobs, burnt_kwh):
    # The jobs fill the first two hours. Each half hour of waking draws 45 kWh more than idling.
    oven = ts.Machine(
        "M",
        idle_kw=10,
        downtime=[(120, 240)],
        sleep=[ts.SleepState("off", wake_minutes=30, wake_kw=100)],
    )
    instance = ts.Instance(
        [ts.Job(k, 120 / jobs, 10) for k in range(jobs)], ts.Tariff([240], [-1]), machines=[oven]
    )
    assert found(instance).energy_kwh == pytest.approx(40 + burnt_kwh)


def test_a_large_plant_spreads_its_work_over_the_nights():
    # Each of the ten nights has room on two machines for the 20 jobs that are due that day.
    nights = ts.Tariff([720 * (k + 1) for k in range(20)], [0.1, 0.9] * 10)
    jobs = [ts.Job(k, 59.3, 100, due=1440 * (k // 20 + 1)) for k in range(200)]
    machines = [ts.Machine(k, idle_kw=1) for k in range(4)]
    site = ts.Site(demand_charges=[ts.DemandCharge(1)])
    result = found(ts.Instance(jobs, nights, machines=machines, site=site), max_iterations=400_000)
    idling, work = 4 * 240 * 0.5, 200 * 59.3 / 60 * 99 * 0.1
    assert result.cost.electricity <= 1.01 * (idling + work)
    assert result.peak_kw <= 3 * 100 + 1 + 1e-6  # The least is two machines at once, not three.


def test_in_a_first_plan_a_truck_waits_for_more_only_while_that_makes_nothing_late():
    # The drive takes an hour, so A must leave as soon as it is made.
    jobs = [ts.Job("A", 10, 1, due=75, holding_cost_per_hour=1), *(ts.Job(k, 10, 1) for k in "BC")]
    road = [ts.Customer("K", 60, ts.Traffic([1], [60]))]
    instance = ts.Instance(jobs, FLAT, customers=road, truck=ts.Truck(100, 1))
    trips = ts.optimize(instance, max_iterations=0).plan.shipments
    assert [(trip.jobs, trip.departure) for trip in trips] == [(("A",), 10), (("B", "C"), 30)]


def test_a_default_run_keeps_trying_until_full_lines_meet_their_due_dates():
    salads = ts.read(Path(__file__).parents[2] / "benchmarks/instances/works/salads.json")
    result = ts.optimize(salads, seed=1, callback=lambda _: True)
    assert ts.evaluate(salads, result.plan).violations == ()


def test_an_overloaded_plant_leaves_out_the_orders_that_are_cheap_to_defer():
    # The 50 dear ones fill the horizon, and they are the least urgent.
    cheap = [ts.Job(k, 200, 0, defer_cost=1, due=9000, late_cost_per_hour=1) for k in range(50)]
    dear = [ts.Job(f"dear {k}", 200, 0, defer_cost=100) for k in range(50)]
    assert found(ts.Instance(cheap + dear, FLAT), max_iterations=100_000).cost.total == 50


def test_customers_on_a_circle_are_visited_in_turn():
    size = 12
    steps = [[min(abs(a - b), size - abs(a - b)) * 10.0 for b in range(size)] for a in range(size)]
    order = Random(2).sample(range(size), size)
    road = ts.Traffic([1], [60])
    instance = ts.Instance(
        [ts.Job(k, 0, 0, in_stock=True, customer=k, weight_kg=1) for k in order],
        FLAT,
        customers=[ts.Customer(k, 50, road) for k in range(size)],
        distances_km=steps,
        fleet=[ts.Truck(6, 0, id="van", count=1, cost_per_km=1)],
        dispatch="staged",
    )
    result = found(instance)
    assert result.cost.total == pytest.approx(2 * (50 + 5 * 10 + 50))
    assert [(trip.vehicle, trip.departure) for trip in result.plan.shipments] == [(1, 0), (1, 150)]


@pytest.mark.parametrize("method", ["paper", "two-stage", "exact"])
def test_other_methods_name_what_they_cannot_take(method):
    instance = ts.Instance([ts.Job("A", 60, 10)], FLAT)
    with pytest.raises(ts.InputError, match="cannot take defer_cost; use method 'avns'"):
        ts.optimize(replace(instance, jobs=[ts.Job("A", 60, 10, defer_cost=1)]), method=method)
    with pytest.raises(ts.InputError, match="cannot take allow_late"):
        ts.optimize(instance, method=method, allow_late=True)
    with pytest.raises(ts.InputError, match="cannot take now"):
        ts.optimize(instance, method=method, now=5)


def test_the_best_plan_keeps_its_details_where_a_breach_would_pay():
    # One overloaded truck would save a trip, and the rest must cover one metered hour exactly.
    instance = plant_cases.tiny(106, "whole")
    least = ts.evaluate(instance, cheapest(instance)).cost.total
    for seed in range(5):
        assert ts.optimize(instance, seed=seed).cost.total == pytest.approx(least), seed


def test_a_large_plant_of_whole_minutes_starts_its_jobs_on_the_minute():
    random = Random(1)
    jobs = [ts.Job(f"J{k}", random.randint(20, 90), random.uniform(10, 99)) for k in range(70)]
    tariff = ts.Tariff(range(60, 2941, 60), [random.random() for _ in range(49)])
    site = ts.Site(demand_charges=[ts.DemandCharge(20)])
    instance = ts.Instance(jobs, tariff, machines=[ts.Machine(name) for name in "ABC"], site=site)
    starts = [run.start for run in found(instance, max_iterations=200_000).plan.operations]
    assert starts == pytest.approx([round(start) for start in starts], abs=1e-6)


def test_tasks_that_share_a_crew_are_packed_without_a_gap():
    # Twelve pairs of needs that add up to the crew, each pair of one length: 100 % use is possible.
    random, jobs = Random(3), []
    lengths = [random.uniform(5, 50) for _ in range(12)]
    for k, length in enumerate(lengths):
        first = random.randint(1, 9)
        for name, units in ((f"a{k}", first), (f"b{k}", 10 - first)):
            jobs.append(ts.Job(name, length, 0, machines=[name], needs={"crew": units}))
    random.shuffle(jobs)
    names = [job.id for job in jobs]
    end = ts.Job("end", 1, 0, machines=["end"], after=names, due=1, late_cost_per_hour=60)
    machines = [ts.Machine(name) for name in [*names, "end"]]
    instance = ts.Instance([*jobs, end], FLAT, machines=machines, resources={"crew": 10})
    result = found(instance, max_iterations=600_000)
    assert sum(lengths) - 1e-6 <= result.cost.total <= 1.02 * sum(lengths)


def test_a_job_takes_just_what_the_limit_leaves_of_an_interval():
    # Each hour has room for 90 minutes at 100 kW, so B can overlap A by half an hour.
    jobs = [ts.Job(name, 60, 100, machines=[name]) for name in "AB"]
    jobs.append(ts.Job("end", 1, 0, after=["A", "B"], due=1, late_cost_per_hour=60))
    site = ts.Site(meter_minutes=60, limit_kw=150)
    instance = ts.Instance(jobs, FLAT, machines=[ts.Machine("A"), ts.Machine("B")], site=site)
    assert found(instance).cost.total == pytest.approx(90, abs=1e-3)


def test_threads_on_one_large_plan_give_one_valid_plan_for_a_seed():
    instance = plant_cases.mixed(4, 90)
    first, second = (
        found(instance, allow_late=True, workers=3, max_iterations=150_000) for _ in range(2)
    )
    assert first.plan == second.plan
    assert first.stats.history[-1][1] == pytest.approx(first.cost.total, rel=1e-7)


def delivery_to(customer, job, **truck):
    fleet = [ts.Truck(100, 0, id="van", trip_cost=10, **truck)]
    return ts.Instance([job], FLAT, customers=[customer], fleet=fleet, dispatch="staged")


def test_a_truck_does_not_wait_at_a_gate_when_it_could_leave_later():
    shop = ts.Customer("shop", 60, ts.Traffic([1], [60]), closed=[(0, 480)])
    (trip,) = found(delivery_to(shop, ts.Job("A", 10.5, 0))).plan.shipments
    assert trip.departure == 420


@pytest.mark.parametrize("seed", range(4))
def test_a_truck_that_is_paid_by_the_hour_arrives_well_before_closing(seed):
    shop = ts.Customer("shop", 60, ts.Traffic([1], [60]), closed=[(0, 480), (600, 9000)])
    instance = delivery_to(shop, ts.Job("A", 10.5, 0, due=700), cost_per_hour=30)
    (trip,) = ts.optimize(instance, seed=seed, max_iterations=15_000).plan.shipments
    assert 480 <= trip.arrival <= 570
    assert trip.departure % 1 == 0


def test_jobs_start_on_whole_minutes_where_that_is_free():
    jobs = [ts.Job("A", 10.4, 5), ts.Job("B", 20.3, 5, after=["A"]), ts.Job("C", 5, 5, after=["B"])]
    runs = found(ts.Instance(jobs, FLAT)).plan.operations
    assert [run.start for run in runs] == [0, 11, 32]
