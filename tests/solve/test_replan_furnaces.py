"""In a replan, a batch under way stays whole and a wait keeps running."""

from dataclasses import replace

import pytest

import tousched as ts

FLAT = ts.Tariff([2000], [1.0])
KILN = ts.Machine("kiln", capacity_kg=1000)
LOADS = [ts.Job(name, 100, 60, weight_kg=300) for name in "ABC"]
OLD = ts.Plan([ts.Operation(name, "kiln", 10, 110) for name in "ABC"])


def replanned(instance, old=OLD, now=50, **options):
    result = ts.optimize(instance, initial=old, now=now, max_iterations=5000, **options)
    return {run.job: (run.start, run.end) for run in result.plan.operations}


@pytest.mark.parametrize("running", ["", "A", "AB", "ABC"])
def test_a_batch_under_way_stays_whole_and_takes_no_newcomer(running):
    jobs = [replace(job, status="running" if job.id in running else None) for job in LOADS]
    new = ts.Job("new", 100, 60, weight_kg=50, due=210)
    runs = replanned(ts.Instance([*jobs, new], FLAT, machines=[KILN]))
    assert runs == {**dict.fromkeys("ABC", (10, 110)), "new": (110, 210)}


def test_the_time_that_remains_of_one_job_is_that_of_its_batch():
    jobs = [replace(LOADS[0], status="running", remaining=90), *LOADS[1:]]
    assert replanned(ts.Instance(jobs, FLAT, machines=[KILN])) == dict.fromkeys("ABC", (50, 140))


def test_a_batch_whose_set_up_has_begun_stays_whole():
    kiln = replace(KILN, setup_minutes=10, initial_family="blue")
    jobs = [replace(job, family="red") for job in LOADS]
    instance = ts.Instance(jobs, ts.Tariff([200, 2000], [9, 0]), machines=[kiln])
    assert replanned(instance, now=5, move_cost=0) == dict.fromkeys("ABC", (10, 110))


def test_pinned_jobs_share_a_batch_only_if_they_fit():
    pinned = ts.Plan([replace(run, pinned=True) for run in OLD.operations])
    instance = ts.Instance(LOADS, ts.Tariff([200, 2000], [9, 0]), machines=[KILN])
    assert replanned(instance, pinned, None) == dict.fromkeys("ABC", (10, 110))
    with pytest.raises(ts.InputError, match="their batch is overloaded"):
        replanned(replace(instance, machines=[replace(KILN, capacity_kg=800)]), pinned, None)


@pytest.mark.parametrize("is_listed", [True, False])
def test_a_wait_keeps_running(is_listed):
    harden = ts.Job("harden", 60, 10, max_wait=120, fixed_start=0)
    temper = ts.Job("temper", 60, 60, after=["harden"])
    first = ts.optimize(ts.Instance([harden, temper], FLAT), max_iterations=0)
    old = ts.Plan.from_dict(first.to_dict())
    jobs = [harden, temper] if is_listed else [replace(temper, after=())]
    instance = ts.Instance(jobs, ts.Tariff([200, 2000], [9, 0]))
    assert replanned(instance, old, now=60, move_cost=0)["temper"] == (180, 240)

    broken = replace(instance, machines=[ts.Machine("machine", downtime=[(60, 181)])])
    with pytest.raises(ts.InfeasibleError, match="the max_wait of job 'harden'"):
        replanned(broken, old, now=60)
    assert "temper" not in replanned(broken, old, now=60, allow_late=True)
