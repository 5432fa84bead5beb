"""What the past leaves behind holds, whether or not its jobs are still among the orders."""

import json
import pickle
from dataclasses import replace

import pytest

import tousched as ts

BERLIN = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin"}
FLAT = ts.Tariff([3000], [1.0])
# As early as can be, which shows what holds a job back.
URGENT = {"due": 0, "late_cost_per_hour": 600}
FISH = ts.Job("fish", 60, 10, family="fish")
PLAIN = ts.Job("plain", 60, 10, family="plain", **URGENT)
LINE = ts.Machine("line", setups={"fish": {"plain": 90}})


@pytest.fixture(params=["result", "pickle", "json", "csv", "xlsx"])
def handed_on(request, tmp_path):
    """Saves a result in one of the ways, and opens it for the next day's instance."""

    def reopened(result, instance):
        if request.param == "result":
            return result
        if request.param == "pickle":
            return pickle.loads(pickle.dumps(result.plan))
        result.write(path := tmp_path / f"plan.{request.param}")
        return ts.read_plan(path, instance)

    return reopened


def solved(instance, initial=None, **options):
    return ts.optimize(instance, initial=initial, seed=1, max_iterations=5000, **options)


def kept(instance, *runs, trips=()):
    """The result whose plan has exactly these runs."""
    plan = ts.Plan([ts.Operation(*run) for run in runs], trips)
    result = solved(instance, plan, move_cost=1e9)
    assert not result.changes
    return result


def starts(result):
    return {run.job: run.start for run in result.plan.operations}


def salad_line(*jobs):
    return ts.Instance(jobs, FLAT, machines=[LINE], **BERLIN)


def test_a_family_outlasts_its_order_through_several_replans(handed_on):
    result = kept(salad_line(FISH), ("fish", "line", 0, 60))
    later = replace(FISH, id="later", release=2000)
    idle = salad_line(later)
    for now in (100, 200):
        result = solved(idle, handed_on(result, idle), now=now)
    today = salad_line(later, PLAIN)
    assert starts(solved(today, handed_on(result, today), now=300))["plain"] == 390


def test_a_family_that_is_lost_with_its_machines_name_is_pointed_out():
    result = kept(salad_line(FISH), ("fish", "line", 0, 60))
    today = replace(salad_line(PLAIN), machines=[replace(LINE, id="line 1")])
    with pytest.warns(UserWarning, match="'fish': ran last on 'line', which is not in the"):
        solved(today, result, now=100)


def test_a_job_that_is_done_early_still_needs_its_cleaning():
    result = kept(salad_line(FISH), ("fish", "line", 500, 560))
    with pytest.warns(UserWarning, match="'fish': done ahead of the old plan"):
        result = solved(salad_line(replace(FISH, status="done"), PLAIN), result, now=100)
    assert starts(result) == {"plain": 190}


def furnace(*jobs):
    return ts.Instance(jobs, FLAT, machines=[ts.Machine("M"), ts.Machine("N")], **BERLIN)


HARDEN = ts.Job("harden", 200, 10, wait=720)
TEMPER = ts.Job("temper", 60, 10, after=["harden"], release=0, **URGENT)


def test_a_wait_outlasts_its_step(handed_on):
    monday = furnace(HARDEN, TEMPER)
    result = kept(monday, ("harden", "M", 0, 200), ("temper", "N", 920, 980))
    today = furnace(replace(TEMPER, after=()))
    for now in (300, 400):
        result = solved(today, handed_on(result, today), now=now, move_cost=0)
        assert starts(result) == {"temper": 920}


@pytest.mark.parametrize("planned", [0, 500])
def test_a_step_that_is_done_early_cools_from_now(planned):
    runs = ("harden", "M", planned, planned + 200), ("temper", "N", planned + 920, planned + 980)
    result = kept(furnace(HARDEN, TEMPER), *runs)
    today = furnace(replace(HARDEN, status="done"), TEMPER)
    with pytest.warns(UserWarning, match="'harden': done .* ended just now"):
        result = solved(today, result, now=100, move_cost=0)
    assert starts(result)["temper"] == 820
    assert starts(solved(today, result, now=400, move_cost=0))["temper"] == 820


def test_a_step_with_no_old_plan_cools_from_now():
    today = furnace(replace(HARDEN, status="done"), TEMPER)
    assert starts(solved(today, now=100)) == {"temper": 820}


def test_a_wait_holds_when_its_order_is_renamed_for_having_one_step_left():
    steps = replace(HARDEN, id="A/10"), replace(TEMPER, id="A/20", after=["A/10"])
    result = kept(furnace(*steps), ("A/10", "M", 0, 200), ("A/20", "N", 920, 980))
    result = solved(furnace(replace(TEMPER, id="A", after=())), result, now=300, move_cost=0)
    assert (starts(result), result.changes.added) == ({"A": 920}, ())


def test_the_months_peak_outlasts_its_jobs(handed_on):
    def plant(*names):
        return ts.Instance(
            [ts.Job(name, 60, 100) for name in names],
            ts.Tariff([300, 360, 3000], [1.0, 0.1, 1.0]),
            machines=[ts.Machine("M"), ts.Machine("N")],
            site=ts.Site(demand_charges=[ts.DemandCharge(50)]),
            **BERLIN,
        )

    result = kept(plant("A", "B"), ("A", "M", 0, 60), ("B", "N", 0, 60))
    for now in (100, 200):
        result = solved(plant("C", "D"), handed_on(result, plant("C", "D")), now=now)
        assert starts(result) == {"C": 300, "D": 300}


def test_a_truck_stays_away_though_its_goods_have_left_the_orders(handed_on):
    def plant(name):
        return ts.Instance(
            [ts.Job(name, 0, 0, in_stock=True, **URGENT)],
            FLAT,
            customers=[ts.Customer("C", 100, ts.Traffic([1], [60]))],
            fleet=[ts.Truck(1000, 0, count=1, loading_minutes=10)],
            dispatch="staged",
            **BERLIN,
        )

    result = kept(plant("gone"), trips=[ts.Shipment("C", ["gone"], 20)])
    for now in (50, 100):
        result = solved(plant("new"), handed_on(result, plant("new")), now=now)
        assert [trip.departure for trip in result.plan.shipments if trip.jobs] == [230]


def test_a_plan_without_the_facts_says_where_one_is_missing(tmp_path):
    document = kept(salad_line(FISH), ("fish", "line", 0, 60)).to_dict()
    del document["carryover"]
    (path := tmp_path / "old.json").write_text(json.dumps(document))
    today = salad_line(PLAIN)
    with pytest.warns(UserWarning, match="'fish': ran last on 'line', but .* which family"):
        assert starts(solved(today, ts.read_plan(path, today), now=100)) == {"plain": 100}


def test_a_plan_without_the_facts_warns_of_a_wait():
    old = ts.Plan([ts.Operation("A/10", "M", 0, 200), ts.Operation("A/20", "N", 920, 980)])
    with pytest.warns(UserWarning, match="'A/10': no longer among the orders, .* must wait"):
        solved(furnace(replace(TEMPER, id="A/20", after=())), old, now=300)


def test_evaluate_knows_the_past_of_a_replan():
    today = salad_line(PLAIN)
    plan = solved(today, kept(salad_line(FISH), ("fish", "line", 0, 60)), now=100).plan
    assert ts.evaluate(today, plan).feasible
    hasty = replace(plan, operations=[ts.Operation("plain", "line", 110, 170)])
    assert "set-up" in " ".join(ts.evaluate(today, hasty).violations)
