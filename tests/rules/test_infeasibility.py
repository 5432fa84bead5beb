"""When there is no plan, the error says why."""

import pickle

import pytest

import tousched as ts

DAY = ts.Tariff([1440], [1])
DELIVERY = {
    "customers": [ts.Customer("C", 120, ts.Traffic([1], [60]))],
    "truck": ts.Truck(20_000, 6),
}
SHIFTS = [ts.Machine("M", downtime=[(480, 720), (1200, 1440)])]


def reasons(jobs, **fields):
    with pytest.raises(ts.InfeasibleError) as caught:
        ts.optimize(ts.Instance(jobs, DAY, **fields))
    return caught.value.reasons


def test_job_heavier_than_the_truck():
    (reason,) = reasons([ts.Job("A", 5, 1, weight_kg=21_000)], **DELIVERY)
    assert reason == "job 'A' weighs 21000 kg, but the truck's capacity is 20000 kg"


def test_more_work_than_the_horizon_holds():
    (reason,) = reasons([ts.Job("A", 800, 1), ts.Job("B", 700, 1)])
    assert "jobs 'A', 'B' need 1500 min (25 h) of machine time, but only 1440 min (24 h)" in reason


def test_earliest_arrival_is_after_the_due_date():
    (reason,) = reasons([ts.Job("A", 180, 1, due=240)], **DELIVERY)
    assert "due at minute 240 (hour 4), but its earliest arrival is minute 300 (hour 5)" in reason


def test_closed_dock_delays_the_arrival():
    (reason,) = reasons([ts.Job("A", 60, 1, due=240)], dock_closed=[(30, 150)], **DELIVERY)
    assert "earliest arrival is minute 270" in reason
    assert "the dock opens at minute 150" in reason


def test_job_longer_than_any_shift():
    (reason,) = reasons([ts.Job("A", 600, 1)], machines=SHIFTS)
    assert "takes 600 min (10 h) on 'M', but the longest free stretch is 480 min (8 h)" in reason


def test_crowded_window_on_the_only_eligible_machine():
    jobs = [ts.Job(name, 70, 1, release=100, due=200, machines=["fast"]) for name in "ABC"]
    machines = [ts.Machine("fast", speed_factor=2), ts.Machine("idle")]
    (reason,) = reasons([*jobs, ts.Job("D", 500, 1)], machines=machines)
    assert (
        "jobs 'A', 'B', 'C' need 210 min (3.5 h) of machine time on 'fast', but only 200" in reason
    )


def test_every_cause_is_listed_at_once():
    jobs = [
        ts.Job("heavy", 5, 1, weight_kg=30_000),
        ts.Job("long", 600, 1),
        ts.Job("rushed", 180, 1, due=240),
        *(ts.Job(f"early {k}", 60, 1, due=220) for k in (1, 2)),
        *(ts.Job(f"late {k}", 60, 1, release=800, due=1020) for k in (1, 2)),
    ]
    found = reasons(jobs, machines=SHIFTS, **DELIVERY)
    assert len(found) == 5
    assert all(repr(job.id) in " ".join(found) for job in jobs)


def test_unproved_failure_names_what_the_best_attempt_broke():
    # Each shift holds one such job, though the two together have the minutes for three.
    instance = ts.Instance([ts.Job(name, 300, 1) for name in "ABC"], DAY, machines=SHIFTS)
    with pytest.raises(
        ts.NoPlanFoundError, match=r"job '.' ends 300 min \(5 h\) after the horizon"
    ) as caught:
        ts.optimize(instance)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy), copy.reasons) == (
        ts.NoPlanFoundError,
        str(caught.value),
        caught.value.reasons,
    )
    with pytest.raises(ts.InfeasibleError, match="every order and loading was tried"):
        ts.optimize(instance, method="exact")
