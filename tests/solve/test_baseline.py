import random
from dataclasses import replace

import pytest

import tousched as ts
from tests import samples
from tousched._rules.account import Account
from tousched._solve.baseline import earliest_due_first

ROAD = ts.Traffic([600], [60])
OFF = ts.SleepState("off", wake_minutes=30, wake_kw=20)


def baseline_of(instance, plan=None):
    baseline = earliest_due_first(Account(instance, plan or ts.Plan([])))
    assert baseline.violations == ()
    return baseline


def shop(jobs, plan=None, **more):
    return baseline_of(ts.Instance(jobs, ts.Tariff([600], [1]), **more), plan)


def starts(evaluation):
    return {run.job: run.start for run in evaluation.plan.operations}


def trips(evaluation):
    return [(trip.jobs, trip.departure) for trip in evaluation.plan.shipments]


def test_orders_run_from_minute_zero_and_fill_trucks_in_turn():
    baseline = baseline_of(samples.instance())
    assert trips(baseline) == [(("A", "B"), 90), (("C",), 120)]
    assert baseline.cost.total == (200 + 20 + 5) + 120 + 10


def test_the_earliest_due_goes_first_with_its_steps_and_may_be_late():
    jobs = [
        ts.Job("free", 10, 1),
        ts.Job("soon", 10, 1, due=25),
        ts.Job("step", 10, 1),
        ts.Job("first", 10, 1, due=20, after=["step"]),
    ]
    baseline = shop(jobs)
    assert starts(baseline) == {"step": 0, "first": 10, "soon": 20, "free": 30}
    assert baseline.late == {"soon": 5}


def test_each_job_in_turn_takes_the_first_gap_that_has_room():
    jobs = [
        ts.Job("unreleased", 10, 1, release=200, due=210),
        ts.Job("long", 60, 1, due=300),
        ts.Job("short", 20, 1),
        ts.Job("pausing", 40, 1, pausable=True),
    ]
    baseline = shop(jobs, machines=[ts.Machine("M", downtime=[(30, 50)])])
    assert starts(baseline) == {"short": 0, "long": 50, "pausing": 110, "unreleased": 200}


@pytest.mark.parametrize(
    "scarce", [{"resources": {"die": 1}}, {"resources": {"die": 2}, "site": {"limit_kw": 150}}]
)
def test_a_tool_or_the_power_limit_keeps_jobs_apart(scarce):
    jobs = [ts.Job(name, 30, 100, needs={"die": 1}) for name in "AB"]
    baseline = shop(jobs, machines=[ts.Machine("1"), ts.Machine("2")], **scarce)
    assert starts(baseline) == {"A": 0, "B": 30}


def test_it_rests_where_that_saves_energy():
    # Waking takes 10 kWh, which is 100 minutes of idling.
    jobs = [ts.Job(k, 10, 1, release=release) for k, release in enumerate([0, 130, 300])]
    machine = ts.Machine("M", idle_kw=6, sleep=[OFF], rests_in="off")
    rests = shop(jobs, machines=[machine]).plan.rests
    assert [(rest.start, rest.end) for rest in rests] == [(0, 30), (140, 300), (310, 600)]


def test_it_rests_while_a_job_pauses():
    machine = ts.Machine("M", idle_kw=6, sleep=[OFF], downtime=[(30, 560)])
    rests = shop([ts.Job("A", 60, 1, pausable=True)], machines=[machine]).plan.rests
    assert rests == (ts.Rest("M", "off", 30, 560),)


def test_history_and_pins_are_as_in_the_plan():
    jobs = [ts.Job(name, 60, 1) for name in ("open", "past", "pinned")]
    runs = [
        ts.Operation("past", "machine", 20, 80),
        ts.Operation("pinned", "machine", 100, 160, pinned=True),
        ts.Operation("open", "machine", 500, 560),
    ]
    assert starts(shop(jobs, ts.Plan(runs, now=50))) == {"past": 20, "pinned": 100, "open": 160}


def test_it_is_spared_what_the_plan_leaves_out_at_no_price_or_cannot_move():
    jobs = [
        ts.Job("unpriced", 10, 1),
        ts.Job("priced", 10, 1, defer_cost=5),
        ts.Job("fixed", 10, 1, defer_cost=5, fixed_start=100),
        ts.Job("huge", 601, 1),
    ]
    baseline = shop(jobs, ts.Plan([], deferred=["unpriced", "priced", "fixed"]))
    assert baseline.plan.deferred == ("unpriced", "fixed", "huge")


def test_another_customers_job_closes_a_truck_only_under_immediate_dispatch():
    plant = {
        "customers": [ts.Customer("x", 1, ROAD), ts.Customer("y", 1, ROAD)],
        "jobs": [ts.Job(f"{name}{k}", 10, 1, customer=name) for k, name in enumerate("xyx")],
    }
    immediate = baseline_of(samples.instance(**plant))
    staged = baseline_of(samples.instance(**plant, dispatch="staged", dock_closed=[(25, 45)]))
    assert trips(immediate) == [(("x0",), 10), (("y1",), 20), (("x2",), 30)]
    assert trips(staged) == [(("y1",), 20), (("x0", "x2"), 45)]


def test_a_truck_does_not_wait_until_a_job_is_late():
    jobs = [ts.Job("A", 10, 1, due=75), ts.Job("B", 10, 1), ts.Job("C", 10, 1)]
    assert trips(baseline_of(samples.instance(jobs=jobs))) == [(("A",), 10), (("B", "C"), 30)]


def test_neighbours_share_a_trip_and_a_counted_truck_must_come_back():
    weights = {"north": 5000, "south": 5000, "again": 9000}
    jobs = [
        ts.Job(name, 10, 1, weight_kg=kg, customer="south" if name == "south" else "north")
        for name, kg in weights.items()
    ]
    plant = samples.factory(jobs=jobs, machines=[ts.Machine("M")], site=None)
    first, second = baseline_of(plant).plan.shipments
    assert {first.jobs, second.jobs} == {("again",), ("south", "north")}
    assert second.departure == first.end + 10  # It is loaded once it is back.


@pytest.mark.parametrize("seed", range(40))
def test_it_keeps_every_rule_also_from_the_middle_of_a_plan(seed):
    rng, plant = random.Random(seed), samples.factory()
    jobs = [
        ts.Job(
            k,
            rng.uniform(5, 50),
            rng.uniform(0, 100),
            weight_kg=rng.uniform(0, 9000),
            customer=rng.choice(["north", "south"]),
            due=rng.choice([None, rng.uniform(0, 600)]),
            after=[k - 1] if k and rng.random() < 0.4 else [],
            wait=rng.choice([0, 7]),
            family=rng.choice(["red", "blue", None]),
            pausable=rng.random() < 0.5,
            needs={"die": rng.choice([0, 1])},
        )
        for k in range(12)
    ]
    machines = [replace(plant.machines[1], id=k, rests_in=rng.choice([None, "off"])) for k in "12"]
    plant = replace(plant, jobs=jobs, machines=machines, resources={"die": 1})
    first = baseline_of(plant)
    again = baseline_of(plant, replace(first.plan, now=(now := rng.uniform(0, 300))))
    past = [{run for run in each.plan.operations if run.start < now} for each in (first, again)]
    assert past[0] == past[1]
