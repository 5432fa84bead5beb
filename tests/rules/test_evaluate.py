"""`evaluate` prices any plan and names every broken rule."""

from dataclasses import replace

import pytest

import tousched as ts

INSTANCE = ts.Instance(
    [
        ts.Job("A", 60, 10, weight_kg=6000, release=20),
        ts.Job("B", 30, 20, weight_kg=9173.04, due=300),
        ts.Job("C", 30, 0, weight_kg=15_173.04),
    ],
    ts.Tariff([60, 600], [1, 3]),
    machines=[ts.Machine("M", power_factor=2, downtime=[(400, 450)])],
    customers=[ts.Customer("K", 100, ts.Traffic([1], [60]))],
    truck=ts.Truck(20_000, 2, trip_cost=5),
    dock_closed=[(500, 550)],
)
VALID = {"A": (30, 90), "B": (90, 120), "C": (200, 230)}


def plan(trucks=(("AB", 120), ("C", 230)), **times):
    runs = [ts.Operation(job, "M", *span) for job, span in {**VALID, **times}.items() if span]
    return ts.Plan(runs, [ts.Shipment("K", list(jobs), leaves) for jobs, leaves in trucks])


def test_cost_by_hand():
    verdict = ts.evaluate(INSTANCE, plan())
    assert verdict.feasible
    assert verdict.cost.electricity == pytest.approx(20 * (0.5 + 1.5) + 40 * 1.5)
    assert (verdict.cost.fuel, verdict.cost.trips) == pytest.approx((2 * 2 * 44.607, 10), abs=2e-3)
    assert [trip.arrival for trip in verdict.plan.shipments] == pytest.approx([220, 330])


def test_truck_slows_down_on_the_way():
    road = ts.Customer("K", 60, ts.Traffic([30, 31], [60, 30]))
    verdict = ts.evaluate(replace(INSTANCE, customers=[road]), plan([("A", 0)]))
    assert verdict.plan.shipments[0].arrival == pytest.approx(90)


@pytest.mark.parametrize(
    ("broken", "message"),
    [
        (plan(A=(10, 70)), "job 'A' starts 10 min before its release"),
        (plan(A=(30, 80)), "job 'A' has the wrong duration by 10 min"),
        (plan(A=(40, 100)), "jobs 'A' and 'B' overlap on 'M' by 10 min"),
        (plan(A=None), "job 'A' is never run"),
        (plan(X=(0, 5)), "job 'X' is run, but is not in the instance"),
        (plan([("AB", 120), ("C", 420)], C=(390, 420)), "job 'C' runs in downtime"),
        (plan([("AB", 120), ("C", 610)], C=(580, 610)), "job 'C' ends 10 min after the horizon"),
        (plan([("AB", 120), ("C", 520)], C=(490, 520)), "truck 2 leaves while the dock is closed"),
        (plan([("AB", 120)]), "job 'C' is never shipped"),
        (plan([("AB", 120), ("C", 225)]), "truck 2 leaves 5 min before job 'C' is made"),
        (plan([("AB", 120), ("C", 235)]), "truck 2 waits 5 min after job 'C'"),
        (plan([("B", 120), ("AC", 230)], A=(140, 200)), "truck 2 is overloaded: 21173.04 kg"),
        (plan([("AB", 280), ("C", 340)], B=(250, 280), C=(310, 340)), "'B' 80 min (1.33 h) late"),
        (plan([("AB", 150), ("C", 120)], B=(120, 150), C=(90, 120)), "not consecutive"),
    ],
)
def test_each_rule(broken, message):
    (violation,) = ts.evaluate(INSTANCE, broken).violations
    assert message in violation


def test_all_broken_rules_are_listed():
    assert len(ts.evaluate(INSTANCE, plan([("AB", 120)], A=(10, 60))).violations) == 3
