"""Bad input names its field and job; good input is frozen and can be pickled."""

import dataclasses
import math
import pickle
from datetime import datetime, timedelta

import pytest

import tousched as ts

JOB = ts.Job("A", 30, 10)
TARIFF = ts.Tariff([60, 120], [1, 2])
ROAD = ts.Customer("C", 10, ts.Traffic([60], [50]))
TRUCK = ts.Truck(1000, 2)


def instance(jobs=(JOB,), **fields):
    return ts.Instance(jobs, TARIFF, **fields)


@pytest.mark.parametrize("field", ["duration", "power_kw", "weight_kg", "release", "due"])
@pytest.mark.parametrize("value", [math.nan, math.inf, -math.inf, "5", True, 10**400, 1e13])
def test_job_field_must_be_a_usable_number(field, value):
    with pytest.raises(ts.InputError, match=f"job 'A': {field}"):
        dataclasses.replace(JOB, **{field: value})


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: ts.Job("A", 0, 1), "job 'A': duration must be positive"),
        (lambda: ts.Job("A", 1, -1), "job 'A': power_kw must not be negative"),
        (lambda: ts.Job("A", 1, 1, weight_kg=-1), "job 'A': weight_kg must not be negative"),
        (lambda: ts.Job(" ", 1, 1), "job id must be text"),
        (lambda: ts.Job("A", 1, 1, machines="M1"), "job 'A': machines must be a list"),
        (lambda: ts.Tariff([60, 60], [1, 2]), r"tariff ends\[1\] is 60, after 60"),
        (lambda: ts.Tariff([60], [1, 2]), "tariff prices has 2 entries for 1 ends"),
        (lambda: ts.Tariff([60], [math.nan]), r"tariff prices\[0\] must be finite"),
        (lambda: ts.Tariff([], []), "tariff ends is empty"),
        (lambda: ts.Traffic([60], [0]), r"speeds_kmh\[0\] must be positive"),
        (lambda: ts.Machine("M", speed_factor=0), "machine 'M': speed_factor must be positive"),
        (lambda: ts.Machine("M", downtime=[(5, 5)]), r"downtime\[0\] must end after it begins"),
        (lambda: ts.Truck(130_000, 6), "capacity_kg .* breaks down at a load of 129502 kg"),
        (lambda: instance([JOB, JOB]), "repeated: 'A'"),
        (lambda: instance([{"id": "A"}]), r"jobs\[0\] must be of type Job"),
        (lambda: instance(horizon=121), "the tariff ends at minute 120"),
        (lambda: instance(dispatch="stage"), "did you mean 'staged'"),
        (lambda: instance(customers=[ROAD]), "truck is needed"),
        (lambda: instance([ts.Job("A", 1, 1, machines=["mashine"])]), "did you mean 'machine'"),
        (lambda: instance([ts.Job("A", 1, 1, customer="X")]), "job 'A': customer 'X' is unknown"),
        (lambda: instance([ts.Job("A", 1, 1, due=datetime(2026, 1, 1))]), "'A': due.*a start"),
        (
            lambda: instance(customers=[ROAD, dataclasses.replace(ROAD, id="D")], truck=TRUCK),
            "job 'A': customer is needed",
        ),
        (
            lambda: instance(
                customers=[ROAD], truck=TRUCK, machines=[ts.Machine("M"), ts.Machine("N")]
            ),
            "use dispatch 'staged'",
        ),
        (lambda: ts.optimize(instance(), method="papers"), "did you mean 'paper'"),
        (lambda: ts.optimize(instance(), time_limit=-1), "time_limit"),
        (lambda: ts.optimize(instance(), workers=0), "workers"),
        (lambda: ts.optimize(instance(), seed=1.5), "seed"),
        (lambda: ts.optimize("plant.json"), "instance must be of type Instance"),
        (lambda: ts.generate(5000), "too many for 1 days"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(ts.InputError, match=message):
        build()


def test_dates_become_elapsed_minutes():
    # The clocks go forward at 02:00, so 04:00 is three hours after midnight.
    job = ts.Job("A", timedelta(hours=1), 1, release=datetime(2026, 3, 29, 4))
    tariff = ts.Tariff([datetime(2026, 3, 29, 5)], [1])
    dated = ts.Instance([job], tariff, start="2026-03-29 00:00", timezone="Europe/Berlin")
    assert (dated.jobs[0].duration, dated.jobs[0].release, dated.tariff.ends) == (60, 180, (240,))
    run = ts.optimize(dated).plan.operations[0]
    assert run.start_time.isoformat() == "2026-03-29T04:00:00+02:00"


def test_instances_and_results_are_frozen_and_can_be_pickled():
    plant = instance(customers=[ROAD], truck=TRUCK, start="2026-01-05 06:00", timezone="Asia/Tokyo")
    result = ts.optimize(plant)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy, copy.stats, hash(copy.instance)) == (result, result.stats, hash(plant))
    assert copy.to_dict() == result.to_dict()
    with pytest.raises(dataclasses.FrozenInstanceError):
        plant.jobs = ()


@pytest.mark.parametrize("method", ["avns", "paper", "two-stage", "exact"])
def test_no_jobs_gives_an_empty_plan(method):
    result = ts.optimize(instance([], customers=[ROAD], truck=TRUCK), method=method)
    assert (result.plan, result.cost.total, result.status) == (ts.Plan([]), 0, "optimal")


@pytest.mark.parametrize(
    ("fields", "feature"),
    [
        ({"machines": [ts.Machine("M"), ts.Machine("N")]}, "several machines"),
        ({"machines": [ts.Machine("M", downtime=[(1, 2)])]}, "downtime"),
        ({"jobs": [ts.Job("A", 1, 1, release=5, due=50)]}, "release times, or due dates"),
        ({"customers": [ROAD], "truck": TRUCK, "dispatch": "staged"}, "staged dispatch"),
        ({"customers": [ROAD], "truck": TRUCK, "dock_closed": [(1, 2)]}, "dock closing hours"),
    ],
)
@pytest.mark.parametrize("method", ["paper", "two-stage"])
def test_method_names_the_feature_in_its_way(method, fields, feature):
    with pytest.raises(ts.InputError, match=f"{feature}.*use method 'avns'"):
        ts.optimize(instance(**fields), method=method)


def test_exact_method_refuses_past_its_size():
    with pytest.raises(ts.InputError, match=r"more than 12 jobs \(13\)"):
        ts.optimize(ts.generate(13), method="exact")


def test_generator_is_seeded_and_follows_its_design():
    made = ts.generate(40, seed=3, power="high", weight="light")
    assert made == ts.generate(40, seed=3, power="high", weight="light") != ts.generate(40, seed=4)
    assert all(80 <= job.power_kw <= 150 and 1000 <= job.weight_kg <= 4000 for job in made.jobs)
