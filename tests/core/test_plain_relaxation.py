"""A plant that is nearly plain gets the plain search and its bounds, which must still hold."""

from dataclasses import replace
from random import Random

import pytest

import tousched as ts
from tests.core import plant_cases
from tests.core.plant_brute_force import cheapest

PLAIN = ts.generate(9, seed=3)


def with_machines(**fields):
    return replace(PLAIN, machines=[replace(each, **fields) for each in PLAIN.machines])


def with_jobs(**fields):
    return replace(PLAIN, jobs=[replace(each, **fields) for each in PLAIN.jobs])


@pytest.mark.parametrize(
    "instance",
    [
        replace(PLAIN, site=ts.Site(limit_kw=1e6)),
        replace(PLAIN, site=ts.Site(demand_charges=[ts.DemandCharge(1e-9)])),
        with_machines(idle_kw=1e-6),
        with_jobs(holding_cost_per_hour=1e-6),
        with_jobs(defer_cost=1e6),
    ],
    ids=["limit", "demand", "idle", "holding", "deferral"],
)
def test_a_harmless_field_costs_neither_the_optimum_nor_its_proof(instance):
    optimum = ts.optimize(PLAIN, method="exact").cost.total
    result = ts.optimize(instance, seed=1)
    assert result.cost.total == pytest.approx(optimum, abs=1e-3)
    assert result.lower_bound == pytest.approx(optimum, abs=1e-3)


def test_an_idle_draw_below_every_jobs_is_a_constant():
    jobs = [ts.Job(k, 50 + k, 30 + 10 * k) for k in range(8)]
    tariff = ts.Tariff([200, 400, 900], [0.5, -0.1, 0.3])
    beyond = ts.Instance([replace(job, power_kw=job.power_kw - 20) for job in jobs], tariff)
    idling = 20 * (200 * 0.5 - 200 * 0.1 + 500 * 0.3) / 60
    result = ts.optimize(ts.Instance(jobs, tariff, machines=[ts.Machine("M", idle_kw=20)]))
    assert result.cost.total == pytest.approx(
        ts.optimize(beyond, method="exact").cost.total + idling
    )
    assert result.status == "optimal"


@pytest.mark.parametrize("flavour", ["shop", "bill"])
def test_its_bound_holds_where_it_is_used(flavour):
    # With no steps, pauses or figures by machine, the relaxation is nearly always a valid one.
    compared = 0
    for seed in range(60):
        instance = plant_cases.tiny(seed, flavour)
        plain = {"after": (), "pausable": False, "durations": {}, "powers_kw": {}}
        instance = replace(instance, jobs=[replace(job, **plain) for job in instance.jobs])
        if plan := cheapest(instance):
            least = ts.evaluate(instance, plan).cost.total
            result = ts.optimize(instance, seed=seed, max_iterations=20_000)
            bounds = result.lower_bound, ts.lower_bound(instance, time_limit=0.005)
            assert max(bounds) <= least + 1e-6 * max(1, abs(least)), seed
            compared += 1
    assert compared > 20


def test_a_limit_just_under_the_peak_keeps_the_trucks_full():
    # Each truck takes one job of each weight exactly, and the power limit costs nothing.
    random, jobs = Random(1), []
    for k in range(40):
        light = random.uniform(1000, 4000)
        for name, kg in {"light": light, "heavy": 10_000 - light}.items():
            jobs.append(ts.Job(f"{name} {k}", 30, random.uniform(10, 100), weight_kg=kg))
    instance = ts.Instance(
        jobs,
        ts.Tariff([1200], [0.1]),
        machines=[ts.Machine(k) for k in range(3)],
        customers=[ts.Customer("C", 10, ts.Traffic([1], [60]))],
        truck=ts.Truck(10_000, 0, trip_cost=500),
        dispatch="staged",
        site=ts.Site(limit_kw=230),
    )
    assert len(ts.optimize(instance, seed=1, max_iterations=500_000).plan.shipments) == 40
