"""`optimize` on the day after the plan was made."""

from dataclasses import replace
from datetime import datetime

import pytest

import tousched as ts

TARIFF = ts.Tariff([300, 600], [1.0, 0.99])
JOBS = [ts.Job(name, 60, 100) for name in "ABC"]
OLD = ts.Plan([ts.Operation(name, "M", 60 * k, 60 * k + 60) for k, name in enumerate("ABC")])


def replan(jobs=JOBS, old=OLD, tariff=TARIFF, machine=None, parts=None, **options):
    instance = ts.Instance(jobs, tariff, machines=[machine or ts.Machine("M")], **parts or {})
    return ts.optimize(instance, initial=old, seed=1, max_iterations=20_000, **options)


def starts(result):
    return {run.job: run.start for run in result.plan.operations}


def test_jobs_move_only_for_a_real_gain():
    steady = replan(now=30)
    assert starts(steady) == {"A": 0, "B": 60, "C": 120}
    assert not steady.changes
    free = replan(now=30, move_cost=0)
    assert (sorted(free.changes.moved), starts(free)["A"]) == (["B", "C"], 0)
    assert free.cost.total == pytest.approx(100 + 2 * 99)
    assert free.lower_bound == pytest.approx(298)


@pytest.mark.parametrize(("move_cost", "total"), [(0.99, 298), (1.01, 300)])
def test_move_cost_is_what_a_move_must_save_and_is_no_money(move_cost, total):
    result = replan(now=30, move_cost=move_cost)
    assert result.cost.total == pytest.approx(total)
    assert result.lower_bound <= 298 + 1e-6


def test_a_rush_order_goes_after_now_and_moves_one_job():
    result = replan([*JOBS, ts.Job("rush", 60, 100, due=125)], now=30)
    assert starts(result) == {"A": 0, "rush": 60, "B": 300, "C": 120}
    assert (result.changes.added, result.changes.moved) == (("rush",), ("B",))


def test_status_overrides_the_old_plan():
    jobs = [
        replace(JOBS[0], status="open", remaining=20, due=120),
        replace(JOBS[1], status="running", remaining=10),
        replace(JOBS[2], status="done"),
    ]
    with pytest.warns(UserWarning, match="job 'C': done ahead of the old plan"):
        runs = {run.job: (run.start, run.end) for run in replan(jobs, now=90).plan.operations}
    assert runs == {"B": (90, 100), "A": (100, 120)}


def test_a_pinned_run_stays_and_the_rest_works_round_it():
    old = ts.Plan([*OLD.operations[:2], ts.Operation("C", "M", 270, 330, pinned=True)])
    result = replan(old=old)
    assert sorted(starts(result).values()) == [270, 330, 390]
    assert [run.job for run in result.plan.operations if run.pinned] == ["C"]


def test_an_old_plan_is_matched_by_its_dates():
    monday = {"start": datetime(2026, 3, 2, 6), "timezone": "Europe/Berlin"}
    first = replan(parts=monday, now=0)
    later = replan(
        old=first, parts=monday | {"start": datetime(2026, 3, 2, 7, 30)}, now=0, move_cost=5
    )
    assert starts(later) == {"A": -90, "B": -30, "C": 30}
    assert not later.changes


def test_a_peak_set_in_the_past_is_free_to_reach_again():
    jobs = [ts.Job(name, 60, 100) for name in "ABCD"]
    past = [ts.Operation("A", "1", 0, 60), ts.Operation("B", "2", 0, 60)]
    instance = ts.Instance(
        jobs,
        ts.Tariff([120, 180, 600], [1.0, 0.1, 1.0]),
        machines=[ts.Machine("1"), ts.Machine("2")],
        site=ts.Site(demand_charges=[ts.DemandCharge(50)]),
    )
    result = ts.optimize(instance, initial=ts.Plan(past), now=90, max_iterations=20_000)
    assert (starts(result)["C"], starts(result)["D"]) == (120, 120)
    assert result.cost.demand == pytest.approx(200 * 50)


def test_a_machine_that_is_asleep_must_first_wake():
    off = ts.SleepState("off", wake_minutes=45, wake_kw=10)
    machine = ts.Machine("M", idle_kw=20, sleep=[off], rests_in="off")
    old = ts.Plan([], rests=[ts.Rest("M", "off", 0, 600)])
    job = ts.Job("rush", 60, 100, due=0, late_cost_per_hour=1000)
    result = replan([job], old, machine=machine, now=100)
    assert starts(result) == {"rush": 145}
    assert [(rest.start, rest.end) for rest in result.plan.rests] == [(0, 145), (205, 600)]


def test_a_truck_on_the_road_is_busy_until_it_is_back():
    stock = {"duration": 0, "power_kw": 0, "in_stock": True}
    jobs = [ts.Job("gone", **stock), ts.Job("new", **stock, due=0, late_cost_per_hour=60)]
    parts = {
        "customers": [ts.Customer("C", 100, ts.Traffic([1], [60]))],
        "fleet": [ts.Truck(1000, 0, count=1, loading_minutes=10)],
        "dispatch": "staged",
    }
    result = replan(jobs, ts.Plan([], [ts.Shipment("C", ["gone"], 20)]), parts=parts, now=50)
    assert [trip.departure for trip in result.plan.shipments] == [20, 230]


def test_a_truck_being_filled_under_immediate_dispatch_takes_the_next_job():
    jobs = [replace(job, weight_kg=100) for job in JOBS]
    parts = {
        "customers": [ts.Customer("C", 100, ts.Traffic([1], [60]))],
        "truck": ts.Truck(1000, 0, trip_cost=500),
    }
    old = ts.Plan(OLD.operations, [ts.Shipment("C", ["A", "B", "C"], 180)])
    result = replan(jobs, old, parts=parts, now=70, move_cost=0)
    assert [(trip.jobs, trip.departure) for trip in result.plan.shipments] == [
        (("A", "B", "C"), 360)
    ]


def test_a_job_left_open_after_the_old_plan_finished_it_is_pointed_out():
    jobs = [ts.Job("A", 60, 10, status="open", remaining=30)]
    instance = ts.Instance(jobs, ts.Tariff([600], [1]))
    old = ts.Plan([ts.Operation("A", instance.machines[0].id, 0, 30)])
    with pytest.warns(UserWarning, match="'A': finished in the old plan, but planned again"):
        (run,) = ts.optimize(instance, initial=old, now=100, max_iterations=200).plan.operations
    assert run.start >= 100
    assert run.end - run.start == pytest.approx(30)
