import tousched as ts
from tests import samples
from tousched._write.baseline import as_they_come


def runs(evaluation):
    return [(run.job, run.machine, run.start) for run in evaluation.plan.operations]


def trips(evaluation):
    return [(trip.jobs, trip.departure) for trip in evaluation.plan.shipments]


def test_orders_run_from_minute_zero_and_fill_trucks_in_turn():
    baseline = as_they_come(samples.instance())
    assert trips(baseline) == [(("A", "B"), 90), (("C",), 120)]
    assert baseline.cost.total == (200 + 20 + 5) + 120 + 10


def test_releases_downtime_and_eligibility_are_kept():
    jobs = [
        ts.Job("late", 10, 1, release=200),
        ts.Job("bound", 60, 1, machines=["slow"]),
        ts.Job("free", 60, 1),
    ]
    machines = [
        ts.Machine("slow", downtime=[(30, 50), (40, 45), (100, 120)]),
        ts.Machine("fast", speed_factor=2),
    ]
    baseline = as_they_come(samples.instance(jobs=jobs, machines=machines, customers=[]))
    assert runs(baseline) == [("bound", "slow", 120), ("free", "fast", 0), ("late", "fast", 200)]
    assert baseline.feasible


def test_another_customers_job_closes_a_truck_only_under_immediate_dispatch():
    road = ts.Traffic([600], [60])
    plant = {
        "customers": [ts.Customer("x", 1, road), ts.Customer("y", 1, road)],
        "jobs": [ts.Job(f"{name}{k}", 10, 1, customer=name) for k, name in enumerate("xyx")],
    }
    immediate = as_they_come(samples.instance(**plant))
    staged = as_they_come(samples.instance(**plant, dispatch="staged", dock_closed=[(25, 45)]))
    assert trips(immediate) == [(("x0",), 10), (("y1",), 20), (("x2",), 30)]
    assert trips(staged) == [(("x0", "x2"), 45), (("y1",), 20)]
