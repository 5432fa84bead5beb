"""The rules of batches, longest waits, staff, fees and sizes, on plans worked out by hand."""

from dataclasses import replace

import pytest

import tousched as ts

FLAT = ts.Tariff([2000], [1.0])
KILN = ts.Machine("kiln", capacity_kg=1000, capacities={"racks": 3})
A = ts.Job("A", 60, 100, weight_kg=400, sizes={"racks": 1}, family="red", max_duration=90)
B = ts.Job("B", 90, 40, weight_kg=500, sizes={"racks": 2}, family="red")
TOGETHER = ts.Plan([ts.Operation(name, "kiln", 30, 120) for name in "AB"])
ROAD = ts.Traffic([2000], [60])


def faults(instance, plan):
    return " / ".join(ts.evaluate(instance, plan, allow_late=True).violations)


def delivered(jobs, **fields):
    fields = {
        "customers": [ts.Customer("C", 60, ROAD)],
        "fleet": [ts.Truck(5000, 0, id="van", capacities={"racks": 2})],
        "dispatch": "staged",
    } | fields
    return ts.Instance(jobs, FLAT, **fields)


def test_a_batch_draws_its_highest_power_and_has_one_set_up():
    change = {"setup_minutes": 30, "setup_kw": 10, "setup_cost_per_hour": 8}
    kiln = replace(KILN, **change, setup_costs={"blue": {"red": 7}}, initial_family="blue")
    jobs = [replace(A, needs={"crane": 1}), replace(B, needs={"crane": 2})]
    verdict = ts.evaluate(
        ts.Instance(jobs, FLAT, machines=[kiln], resources={"crane": 2}), TOGETHER
    )
    assert verdict.violations == ()
    assert (verdict.cost.electricity, verdict.cost.setups) == pytest.approx((150 + 5, 4 + 7))
    assert verdict.peak_kw == pytest.approx(100)


@pytest.mark.parametrize(
    ("change", "fault"),
    [
        ({"weight_kg": 501}, "1001 kg"),
        ({"sizes": {"racks": 2}}, "4 racks"),
        ({"family": "blue"}, "mixes families"),
        ({"max_duration": 89}, "job 'A' may stay in for"),
        ({"duration": 100, "max_duration": None}, "its batch takes"),
    ],
)
def test_what_does_not_make_a_batch(change, fault):
    instance = ts.Instance([replace(A, **change), B], FLAT, machines=[KILN])
    assert fault in faults(instance, TOGETHER).replace(",", "")


@pytest.mark.parametrize(
    ("start", "fault"), [(100, ""), (101, "starts while"), (205, "is set up while"), (210, "")]
)
def test_a_job_runs_on_through_unstaffed_time(start, fault):
    machine = ts.Machine("M", unstaffed=[(100, 200)], setup_minutes=10, initial_family="blue")
    plan = ts.Plan([ts.Operation("A", "M", start, start + 60)])
    found = faults(ts.Instance([A], FLAT, machines=[machine]), plan)
    assert fault in found if fault else not found


def test_a_crew_is_held_only_while_its_machine_is_staffed():
    crews = {"fitters": ts.Headcount([100, 200, 300], [1, 0, 1])}
    job, plan = replace(A, needs={"fitters": 1}), ts.Plan([ts.Operation("A", "M", 90, 150)])
    manned = ts.Instance([job], FLAT, machines=[ts.Machine("M")], crews=crews)
    assert "crew 'fitters' is short from minute 100 (hour 1.67): 1 needed" in faults(manned, plan)
    assert not faults(replace(manned, machines=[ts.Machine("M", unstaffed=[(100, 200)])]), plan)


@pytest.mark.parametrize(("due", "cost"), [(60, 0), (59.9, 25.1), (30, 55)])
def test_a_late_fee_is_paid_once_beside_the_rate(due, cost):
    job = replace(A, due=due, late_fee=25, late_cost_per_hour=60)
    verdict = ts.evaluate(ts.Instance([job], FLAT), ts.Plan([ts.Operation("A", "machine", 0, 60)]))
    assert (verdict.feasible, verdict.cost.lateness) == (True, pytest.approx(cost))


def test_a_truck_waits_for_deliver_from_and_the_goods_may_not():
    plan = ts.Plan([ts.Operation("A", "machine", 0, 60)], [ts.Shipment("C", ["A"], 60)])
    job = replace(A, deliver_from=200, due=150, late_fee=1, max_wait=140)
    assert ts.evaluate(delivered([job]), plan).late == {"A": 50}
    assert not faults(delivered([job]), plan)
    assert "after its max_wait" in faults(delivered([replace(job, max_wait=139)]), plan)


def test_a_truck_has_only_so_much_room_and_may_not_call_everywhere():
    runs = [ts.Operation("A", "machine", 0, 60), ts.Operation("B", "machine", 60, 150)]
    plan = ts.Plan(runs, [ts.Shipment("C", ["A", "B"], 150, truck="van")])
    assert "3 racks" in faults(delivered([A, B]), plan)
    fleet = [ts.Truck(5000, 0, id="van"), ts.Truck(5000, 0, id="bike")]
    alley = delivered([A, B], fleet=fleet, customers=[ts.Customer("C", 60, ROAD, trucks=["bike"])])
    assert "may not call at customer 'C'" in faults(alley, plan)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (
            lambda: replace(A, wait=30, max_wait=20),
            "job 'A': its max_wait of 20 minutes is shorter",
        ),
        (lambda: replace(A, max_duration=59), "job 'A': its max_duration"),
        (lambda: ts.Instance([A], FLAT, resources={"x": 1}, crews={"x": 1}), "both a resource"),
        (lambda: ts.Instance([A], FLAT, crews={"x": -1}), "must not be negative"),
        (lambda: delivered([A], machines=[KILN], dispatch="immediate"), "capacity_kg"),
        (lambda: delivered([A], customers=[ts.Customer("C", 1, ROAD, trucks=["vam"])]), "'van'"),
    ],
)
def test_a_contradiction_is_refused(make, message):
    with pytest.raises(ts.InputError, match=message):
        make()


@pytest.mark.parametrize(
    ("instance", "reason"),
    [
        (
            ts.Instance([replace(A, sizes={"racks": 4})], FLAT, machines=[KILN]),
            "job 'A' is too large for every machine: it takes 4 racks, and 'kiln' holds 3",
        ),
        (delivered([replace(A, sizes={"racks": 3})]), "job 'A' is too large for every truck"),
        (delivered([replace(A, max_wait=59)]), "job 'A' has a max_wait of 59"),
        (
            delivered([replace(A, due=200, deliver_from=201)]),
            "job 'A' is due .* by its deliver_from",
        ),
        (
            ts.Instance([replace(A, needs={"x": 2})], FLAT, crews={"x": ts.Headcount([9], [1])}),
            "job 'A' needs 2 of 'x'",
        ),
        (
            ts.Instance([replace(B, id=k, due=170) for k in range(3)], FLAT, machines=[KILN]),
            "no plan",
        ),
    ],
)
def test_why_there_is_no_plan(instance, reason):
    with pytest.raises((ts.InfeasibleError, ts.NoPlanFoundError), match=reason):
        ts.optimize(instance, max_iterations=1000)


def test_jobs_that_share_a_batch_are_not_taken_to_crowd_it():
    jobs = [replace(job, fixed_start=30, due=120, needs={"crane": 1}) for job in (A, B)]
    instance = ts.Instance(jobs, FLAT, machines=[KILN], resources={"crane": 1})
    assert set(ts.optimize(instance).plan.operations) == set(TOGETHER.operations)
