from dataclasses import replace

import pytest

import tousched as ts
from tests import samples

FLAT = ts.Tariff([600], [1])
TWO = [ts.Machine("M1"), ts.Machine("M2")]


def planned(jobs, runs, tariff=FLAT, *, trips=(), deferred=(), rests=(), **plant):
    instance = ts.Instance(jobs, tariff, **{"machines": TWO[:1]} | plant)
    runs = [ts.Operation(*run) for run in runs]
    return samples.as_result(instance, ts.Plan(runs, trips, deferred=deferred, rests=rests))


def test_a_job_that_waits_for_cheap_power_says_what_haste_would_cost():
    found = samples.result(customers=[]).explain("A")
    # 100 kWh at 2 in place of 0.5.
    assert found.earlier == ("machine", 0, 60, ts.Cost(150, 0, 0))
    assert str(found) == (
        "A runs on machine from minute 120 to minute 180. It could start on machine at minute 0 "
        "and end 2 h sooner, for 150.00 more in electricity."
    )


def test_the_job_that_holds_the_mould_is_named():
    jobs = [ts.Job(name, 60, 1, needs={"mould": 1}) for name in "AB"]
    runs = [("A", "M1", 0, 60), ("B", "M2", 60, 120)]
    found = planned(jobs, runs, machines=TWO, resources={"mould": 1}).explain("B")
    assert found.causes == (
        ("resource", 0, 60, "mould", ("A",), "M2"),
        ("machine", 0, 60, "M1", ("A",), "M1"),
    )
    assert "mould is held by A (1 h). There is no place on M1" in str(found)


def test_the_limit_and_a_shift_are_named():
    jobs = [ts.Job(name, 60, 100, machines=[on]) for name, on in [("A", "M1"), ("B", "M2")]]
    machines = [TWO[0], ts.Machine("M2", downtime=[(90, 200)])]
    runs = [("A", "M1", 0, 60), ("B", "M2", 200, 260)]
    found = planned(jobs, runs, machines=machines, site=ts.Site(limit_kw=150)).explain("B")
    assert [cause[:3] for cause in found.causes] == [("limit", 0, 60), ("downtime", 60, 200)]
    assert "off hours of M2 (2 h 20 min); the site would exceed its power limit (1 h)" in str(found)


def test_a_rest_gives_way_and_its_warming_up_is_paid_for():
    off = ts.SleepState("off", wake_minutes=30, wake_kw=20)
    oven = ts.Machine("M1", idle_kw=50, sleep=[off], rests_in="off")
    rests = [ts.Rest("M1", "off", 0, 400), ts.Rest("M1", "off", 460, 600)]
    tariff, runs = ts.Tariff([300, 600], [2, 1]), [("A", "M1", 400, 460)]
    found = planned([ts.Job("A", 60, 100)], runs, tariff, machines=[oven], rests=rests).explain("A")
    assert [cause[:3] for cause in found.causes] == [("warm-up", 0, 30)]
    assert (found.earlier.start, found.earlier.extra.total) == (30, pytest.approx(100 + 10))


def test_a_late_order_has_its_chain_and_the_plan_its_bottleneck():
    jobs = [
        ts.Job("other", 100, 1, machines=["M1"]),
        ts.Job("cut", 20, 1, machines=["M1"], wait=10),
        ts.Job("weld", 30, 1, after=["cut"], due=100, late_cost_per_hour=1),
    ]
    runs = [("other", "M1", 0, 100), ("cut", "M1", 100, 120), ("weld", "M2", 130, 160)]
    result = planned(jobs, runs, machines=TWO)
    assert str(result.explain("weld")).splitlines() == [
        "weld runs on M2 from minute 130 to minute 160. It is 1 h late: it is due at minute 100. "
        "It cannot start before minute 130, when cut is ready.",
        "It waits for these in turn:",
        "- cut starts on M1 at minute 100, after a wait of 1 h 40 min: M1 is taken by other "
        "(1 h 40 min).",
    ]
    assert result.bottlenecks() == [("machine", "M1", 100, ("weld",))]


def test_a_late_order_says_what_moving_all_its_steps_would_cost():
    jobs = [
        ts.Job("cut", 60, 1),
        ts.Job("weld", 60, 100, after=["cut"], due=120, late_cost_per_hour=1),
    ]
    runs = [("cut", "M1", 120, 180), ("weld", "M1", 180, 240)]
    found = planned(jobs, runs, ts.Tariff([120, 240], [2, 1])).explain("weld")
    assert (found.earlier, found.hastened) == (
        None,
        ("M1", 60, 120, ts.Cost(101, 0, 0, lateness=-2)),
    )
    assert str(found).endswith("on time, for 99.00 more (electricity +101.00, lateness -2.00).")


def delivered(trips, *, customer=None, **truck):
    """A is made by minute 10, and is due at 80. B is made by minute 100. The drive takes 60."""
    plain = samples.instance()
    jobs = [ts.Job("A", 10, 0, due=80, late_cost_per_hour=6), ts.Job("B", 90, 0)]
    return planned(
        jobs,
        [("A", "M1", 0, 10), ("B", "M1", 10, 100)],
        trips=[ts.Shipment("shop", list(load), time) for load, time in trips.items()],
        customers=[replace(plain.customers[0], **customer or {})],
        truck=replace(plain.truck, **truck),
        dispatch="staged",
    ).explain("A")


def test_a_truck_that_waits_for_another_job_is_set_against_a_further_one():
    found = delivered({"AB": 100})
    assert [link.job for link in found.chain] == ["B"]
    # 30 litres at 2 and 5 for the trip, less 80 minutes late at 6 an hour.
    assert found.own_truck == (None, 10, 70, ts.Cost(0, 60, 5, lateness=-8))
    assert "A further truck with A alone could deliver 1 h 30 min sooner, for 57.00" in str(found)


def test_the_customers_hours_the_fleet_and_the_drivers_hours_are_named():
    shut = {"closed": [(0, 200)]}
    assert "only wait for shop to open (40 min)" in str(delivered({"AB": 140}, customer=shut))
    found = delivered({"B": 100, "A": 220}, count=1)
    assert "no truck would be free for the whole trip (3 h 30 min)" in str(found)
    found = delivered({"AB": 300}, customer=shut, max_trip_minutes=70)
    assert (found.truck_causes[1][:3], found.earlier_truck.start) == (
        ("trip length", 100, 130),
        130,
    )


def test_an_order_that_is_left_out_says_what_making_it_would_cost():
    jobs = [
        ts.Job("cut", 60, 10, defer_cost=1),
        ts.Job("weld", 60, 20, after=["cut"], defer_cost=2),
    ]
    found = planned(jobs, [], deferred=["cut", "weld"]).explain("weld")
    assert (found.state, [link.job for link in found.chain]) == ("left out", ["cut"])
    assert str(found).endswith("on time, for 27.00 more (electricity +30.00, left out -3.00).")


def test_an_order_that_finds_no_place_says_what_is_in_the_way():
    jobs = [ts.Job("A", 550, 1), ts.Job("B", 60, 1, defer_cost=1)]
    found = planned(jobs, [("A", "M1", 0, 550)], deferred=["B"]).explain("B")
    assert found.extra_if_made is None
    assert "B finds no place. It has to wait: M1 is taken by A (9 h 10 min); it would" in str(found)


def test_what_nobody_can_move_is_not_tried():
    states = {job: samples.factory_result().explain(job).state for job in ("trim", "spare")}
    assert states == {"trim": "pinned", "spare": "in stock"}
    assert str(samples.replanned().explain("cast")).endswith("It has already begun.")


def test_an_unknown_job_and_a_broken_plan_are_refused():
    result = samples.factory_result()
    with pytest.raises(ts.InputError, match="job 'pain' is unknown; did you mean 'paint'"):
        result.explain("pain")
    with pytest.raises(ts.InputError, match="job 'trim' is never shipped"):
        replace(result, plan=replace(result.plan, shipments=())).explain("paint")
