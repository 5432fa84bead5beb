"""Replans that see only the open orders, joined up, are a valid plan of the whole instance."""

from dataclasses import replace
from random import Random

import pytest

import tousched as ts
from tests.core.plant_cases import mixed

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")
REPLANS = 5


def still_listed(instance, made, sent, now, random, *, by_step):
    """An export drops an order once all of it is finished, or each step once it is."""
    steps = {step for job in instance.jobs for step in job.after}

    def is_over(job):
        if instance.customers and job.id not in steps:
            return job.id in sent
        return job.id in made and made[job.id].end <= now

    gone = {job.id for job in instance.jobs if is_over(job) and random.random() < 0.9}
    if not by_step:
        while needed := gone & {s for j in instance.jobs if j.id not in gone for s in j.after}:
            gone -= needed
    # A step whose followers have all gone would become an order of its own.
    for job in reversed(instance.jobs):
        followers = [other.id for other in instance.jobs if job.id in other.after]
        if followers and gone.issuperset(followers):
            gone.add(job.id)
    jobs = [job for job in instance.jobs if job.id not in gone]
    return [replace(job, after=[s for s in job.after if s not in gone]) for job in jobs]


def joined_history(whole, seed, folder):
    random, options = Random(seed), {"max_iterations": 3000, "allow_late": True, "move_cost": 0}
    result = ts.optimize(whole, seed=seed, **options)
    made, sent, trips, rests, before = {}, set(), [], {}, -1.0
    today, by_step = whole, seed % 2
    for now in [*sorted(random.uniform(0, whole._end) for _ in range(REPLANS)), float("inf")]:
        plan = result.plan
        made |= {run.job: run for run in plan.operations if run.start < now}
        rests |= {(rest.machine, rest.start): rest for rest in plan.rests if rest.start < now}
        trips += [trip for trip in plan.shipments if before <= trip.departure < now]
        sent.update(job for trip in trips for job in trip.jobs)
        if now < float("inf"):
            jobs = still_listed(today, made, sent, now, random, by_step=by_step)
            today, path = replace(whole, jobs=jobs), folder / random.choice(["p.json", "p.csv"])
            result.write(path)
            old = ts.read_plan(path, today)
            result = ts.optimize(today, initial=old, now=now, seed=seed + len(made), **options)
            before = now
    return ts.Plan(list(made.values()), trips, deferred=plan.deferred, rests=list(rests.values()))


def broken_rules(seed, folder):
    whole = mixed(seed, 14)
    verdict = ts.evaluate(whole, joined_history(whole, seed, folder), allow_late=True)
    # Unlike a single plan, a replan may decide not to deliver what is made, or to send off a truck
    # that was waiting for more.
    excused = "both run and deferred", "but dispatch is immediate"
    return [fault for fault in verdict.violations if not any(each in fault for each in excused)]


@pytest.mark.parametrize("seed", range(40))
def test_the_joined_history_keeps_every_rule(seed, tmp_path):
    assert broken_rules(seed, tmp_path) == []


def test_it_would_not_if_plans_carried_nothing_over(tmp_path, monkeypatch):
    read = ts.read_plan
    monkeypatch.setattr(ts, "read_plan", lambda *file: replace(read(*file), _carryover=None))
    assert any(broken_rules(seed, tmp_path) for seed in range(40))
