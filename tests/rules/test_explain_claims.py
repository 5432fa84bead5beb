"""Every claim of an explanation, on random plants, is put to `evaluate`."""

from collections import Counter
from contextlib import suppress
from dataclasses import astuple, replace
from functools import cache
from random import Random

import pytest

import tousched as ts
from tests.core.plant_cases import mixed, with_furnaces
from tousched._rules.account import Account
from tousched._rules.closures import Closures
from tousched._rules.explain import Explainer
from tousched._rules.figures import bare
from tousched._rules.shop import can_run
from tousched._write.reasons import Teller

SEEDS, FURNACES_FROM = range(110), 60
MARGIN = 1e-3
# For each kind of cause, words of which a broken rule must have one.
WORDS = {
    "release": ["before its release"],
    "step": ["which it follows"],
    "machine": ["overlap on", "needs a set-up"],
    "downtime": ["in downtime"],
    "set-up": ["needs a set-up", "is set up in downtime", "is short from", "is set up while"],
    "unstaffed": ["is unstaffed"],
    "max wait": ["max_wait"],
    "resource": ["is short from"],
    "limit": ["against a limit"],
    "horizon": ["after the horizon", "must end in"],
    "truck": ["not consecutive"],
    "warm-up": ["overlaps the work", "starts in downtime"],
    "load": ["before job"],
    "dock": ["dock is closed"],
    "fleet": ["has a count of"],
    "trip length": ["max_trip_minutes", "back_by"],
}


@cache
def explained(seed):
    """Every third plan is a replan, and in every fourth the limit, or the fleet, is tight."""
    instance = mixed(seed, 14)
    if seed >= FURNACES_FROM:
        instance = with_furnaces(instance, seed, on_grid=False)
    if seed % 4 == 2 and instance.dispatch == "staged" and instance.fleet:
        customers = [replace(each, trucks=()) for each in instance.customers]
        instance = replace(
            instance, fleet=[replace(instance.fleet[0], count=1)], customers=customers
        )
    result = ts.optimize(instance, max_iterations=20_000, allow_late=True)
    if seed % 4 == 1 and instance.site:
        tight = replace(instance, site=replace(instance.site, limit_kw=0.8 * result.peak_kw))
        with suppress(ts.InfeasibleError, ts.NoPlanFoundError):
            result, instance = ts.optimize(tight, max_iterations=20_000, allow_late=True), tight
    if seed % 3 == 0:
        now = instance._end / 6
        result = ts.optimize(instance, initial=result, now=now, max_iterations=0, allow_late=True)
    explainer = Explainer(Account(instance, result.plan))
    return explainer, [explainer.explain(job.id) for job in instance.jobs]


def verdict(account, plan):
    return ts.evaluate(account.instance, plan, allow_late=True)


def with_run(account, name, machine_id, start):
    """The plan with the job's batch there, and its truck following it under immediate dispatch."""
    instance, plan, job = account.instance, account.plan, account.jobs[name]
    machine = next(each for each in instance.machines if each.id == machine_id)
    batch = {each.id: each for each in account.batches.get(name, [job])}
    length = max(each._duration_on(machine) for each in batch.values())
    pauses = job._pauses_on(machine)
    end = Closures(machine.downtime).end_after(start, length) if pauses else start + length
    runs = [run for run in plan.operations if run.job not in batch]
    runs += [ts.Operation(each, machine_id, start, end) for each in batch]
    trips = [bare(trip) for trip in plan.shipments]
    if instance.customers and instance.dispatch == "immediate":
        if name in plan.deferred:
            trips.append(ts.Shipment(instance._customer_of(job), [name], end))
        ends = {run.job: run.end for run in runs}
        trips = [
            replace(trip, departure=max(map(ends.get, trip.jobs))) if name in trip.jobs else trip
            for trip in trips
        ]
    deferred = [each for each in plan.deferred if each != name]
    return replace(plan, operations=runs, shipments=trips, deferred=deferred)


def woken_at_once(account, machine):
    """Only the rest that the machine is in, cut as short as it can be."""
    now = max(0.0, account.history.now)
    for rest, state, asleep, waking in account.sleeps[machine]:
        if rest.start <= now < rest.end:
            return [replace(rest, end=min(waking, max(now, asleep)) + state.wake_minutes)]
    return []


def with_rests(account, plan, name, refit):
    """Round the job, and in the gap that it has left."""
    moved, rests = Account(account.instance, plan), set(plan.rests)
    name = account.batches.get(name, [account.jobs[name]])[0].id
    run, old = moved.runs[name], account.runs.get(name)
    gaps = {}
    for place in filter(None, (run, old)):
        others = [
            work for work in moved.sequence[place.machine] if work.leads and work.job.id != name
        ]
        k = sum(work.run.start < place.start for work in others)
        inside = next((work for work in moved.all_work if work.run is place), None)
        gaps.setdefault((place.machine, k), ([None, *others][k], inside, [*others, None][k]))
    for (machine, _), works in gaps.items():
        gone, new = Explainer(account).runs.lines[machine].rests_between(*works, refit=refit)
        rests = rests - {sleep.rest for sleep in gone} | {sleep.rest for sleep in new}
    return replace(plan, rests=list(rests))


def times_in(start, end, random):
    inner = start + MARGIN, end - MARGIN
    return [*inner, random.uniform(*inner)] if inner[0] < inner[1] else []


def confirm_run_cause(account, name, cause, start):
    machine = cause.machine or (account.jobs[name].machines or [account.instance.machines[0].id])[0]
    plan = with_run(account, name, machine, start)
    if len(Account(account.instance, plan).batches.get(name, ())) > len(
        account.batches.get(name, [name])
    ):
        return  # It has joined another batch, which is not tried.
    if cause.kind == "warm-up":
        plan = replace(plan, rests=woken_at_once(account, machine))
    if cause.kind == "limit":
        refitted = verdict(account, with_rests(account, plan, name, refit=True))
        assert any(WORDS["limit"][0] in fault for fault in refitted.violations), (
            name,
            cause,
            start,
        )
        plan = with_rests(account, plan, name, refit=False)
    # `evaluate` takes whatever begins before now for history.
    planned = [
        w for w in Account(account.instance, plan).all_work if w.job.id in (name, cause.name)
    ]
    if cause.kind in ("now", "set-up") and any(w.begin < account.history.now for w in planned):
        return
    words = WORDS[cause.kind] + ["overlaps the work"] * (cause.kind == "set-up")
    broken = [
        fault for fault in verdict(account, plan).violations if any(w in fault for w in words)
    ]
    if cause.kind == "horizon" and not broken:
        run, home = plan.operations[-1], Explainer(account).runs.lines[machine].home
        assert run.end + home.enter_minutes > account.instance._end
        return
    assert broken, (name, cause, start)
    if cause.kind in ("machine", "resource") and cause.jobs:
        assert any(repr(job) in fault for job in cause.jobs for fault in broken), (name, cause)
    if cause.kind in ("step", "resource", "downtime"):
        assert any(repr(cause.name) in fault for fault in broken), (name, cause)


def confirm_price(account, plan, extra):
    found = verdict(account, plan)
    assert found.violations == ()
    expected = [a - b for a, b in zip(astuple(found.cost), astuple(account.cost), strict=True)]
    assert list(astuple(extra)) == pytest.approx(expected, abs=1e-5)
    return Account(account.instance, plan)


def tried_runs(explainer, explanations):
    """Of those left out, only an order's first step is tried in the plan as it is."""
    for found in explanations:
        is_first = (
            found.state == "left out" and next(iter(explainer.insertion(found.job)[0])) == found.job
        )
        if found.state == "planned" or is_first:
            yield found


@pytest.mark.parametrize("seed", SEEDS)
def test_a_start_that_is_ruled_out_breaks_the_rule_named(seed):
    explainer, explanations = explained(seed)
    account, random = explainer.account, Random(seed)
    for found in tried_runs(explainer, explanations):
        for cause in found.causes:
            since = cause.start if cause.kind == "now" else max(cause.start, account.history.now)
            starts = times_in(since, cause.end, random)
            if cause.kind == "limit":  # It is tried once in each of the meter's intervals.
                starts = [
                    since,
                    *(t for t in account.meter.edges if since < t < cause.end - MARGIN),
                ]
            for start in starts:
                confirm_run_cause(account, found.job, cause, start)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_start_that_would_end_sooner_has_a_cause(seed):
    explainer, explanations = explained(seed)
    account, random = explainer.account, Random(seed)
    for found in (each for each in explanations if each.state == "planned"):
        best = found.earlier.done if found.earlier else account.runs[found.job].end
        for machine in account.jobs[found.job].machines or account.work:
            batch = account.batches.get(found.job, [account.jobs[found.job]])
            if not can_run(explainer.runs.lines[machine].machine, batch):
                continue
            for start in (random.uniform(0, best) for _ in range(8)):
                if with_run(account, found.job, machine, start).operations[-1].end < best - 1:
                    here = [c for c in found.causes if c.machine in (None, machine)]
                    assert any(c.start <= start < c.end for c in here), (found.job, machine, start)


@pytest.mark.parametrize("seed", SEEDS)
def test_an_earlier_run_is_valid_and_costs_what_is_said(seed):
    explainer, explanations = explained(seed)
    account = explainer.account
    for found in explanations:
        if found.state == "planned" and (other := found.earlier):
            edit = explainer.runs.earliest(account.jobs[found.job]).edit
            rests = edit.applied_to(account.plan).rests
            plan = replace(with_run(account, found.job, other.on, other.start), rests=rests)
            moved = confirm_price(account, plan, other.extra)
            assert moved.ends[found.job] == pytest.approx(other.done)
            assert other.done < account.ends[found.job]
        if other := found.hastened:
            moved = confirm_price(account, explainer.hastening(found)[1], other.extra)
            late = max(0, other.done - account.jobs[found.job].due)
            assert moved.lateness.get(found.job, 0) == pytest.approx(late)
            assert late < found.late_minutes
            movers = {run.job for run in set(moved.plan.operations) - set(account.plan.operations)}
            chain = (account.jobs[link.job] for link in (found, *found.chain))
            assert movers <= {each.id for job in chain for each in explainer.batch_of(job)}
        if found.extra_if_made is not None:
            made = confirm_price(account, explainer.insertion(found.job)[1], found.extra_if_made)
            assert made.late.get(found.job, 0) == found.late_minutes
            assert set(account.plan.operations) <= set(made.plan.operations)
            assert found.job in made.ends


@pytest.mark.parametrize("seed", SEEDS)
def test_what_is_said_of_a_truck_holds(seed):
    explainer, explanations = explained(seed)
    account, random = explainer.account, Random(seed)

    def leaving_at(departure):
        others = [each for each in account.plan.shipments if each is not trip.shipment]
        moved = replace(bare(trip.shipment), departure=departure)
        return replace(account.plan, shipments=[moved, *others])

    for found in explanations:
        if (trip := explainer.pricing.trips.get(found.job)) is None:
            continue
        planned = trip.unloading_of(found.job)
        for cause in found.truck_causes:
            for departure in times_in(max(cause.start, account.history.now), cause.end, random):
                moved = Account(account.instance, leaving_at(departure))
                if cause.kind == "now":
                    assert moved.trips[0].loading < account.history.now
                elif cause.kind == "customer":
                    assert moved.trips[0].unloading_of(found.job) > planned - 1
                else:
                    faults = verdict(account, moved.plan).violations
                    assert any(w in fault for w in WORDS[cause.kind] for fault in faults), cause
        if other := found.earlier_truck:
            moved = confirm_price(account, leaving_at(other.start), other.extra)
            assert moved.trips[0].unloading_of(found.job) == other.done < planned
        if other := found.own_truck:
            edit = explainer.trips.on_its_own(account.jobs[found.job], trip).edit
            moved = confirm_price(account, edit.applied_to(account.plan), other.extra)
            (alone,) = (each for each in moved.trips if found.job in each.shipment.jobs)
            assert (alone.shipment.jobs, alone.legs[0].unloading) == ((found.job,), other.done)


def test_the_plants_raise_every_kind_of_claim_and_each_is_put_into_words():
    claims = Counter()
    for explainer, explanations in map(explained, SEEDS):
        for found in explanations:
            claims.update(cause.kind for cause in (*found.causes, *found.truck_causes))
            claims.update(name for name, value in vars(found).items() if value)
            assert Teller(explainer).paragraphs(found)[0].startswith(found.job)
    others = {"now", "customer", "earlier", "earlier_truck", "own_truck", "chain"}
    others |= {"extra_if_made", "hastened"}
    assert {*WORDS, *others} - claims.keys() <= {"trip length"}
