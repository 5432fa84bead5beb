"""Electricity, travel and fuel against arithmetic, in the core and in `evaluate`."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tousched as ts
from tests.core.cases import one_trip
from tousched._solve import core
from tousched._solve.engine import Engine
from tousched._solve.replan import footing


def engine_for(instance, method="avns"):
    return Engine(instance, footing(instance, None, None), plain=True, method=method, phi_max=5)


def core_outcome(instance, method="avns"):
    limits = {"seed": 1, "workers": 1, "seconds": math.inf, "iterations": 300}
    return engine_for(instance, method).solve(limits | {"on_tick": None, "on_best": None})


def test_reference_load_at_60_kmh_burns_44_607_litres():
    instance = one_trip(100, ts.Traffic([1], [60]), weight_kg=15_173.04)
    assert ts.optimize(instance).plan.shipments[0].fuel_litres == pytest.approx(44.607, abs=5e-4)
    assert core_outcome(instance)["plan"]["cost"] == pytest.approx(44.607, abs=5e-4)


def test_truck_changes_speed_on_the_way():
    # The job ends at minute 10, so this is 60 km/h for 30 minutes and 30 km/h after.
    instance = one_trip(60, ts.Traffic([40, 41], [60, 30]))
    assert ts.optimize(instance).plan.shipments[0].arrival == pytest.approx(10 + 90)


def test_trip_across_many_periods():
    ends = [10 + 6 * k for k in range(1, 41)]
    instance = one_trip(90, ts.Traffic(ends, [30, 60] * 20), weight_kg=15_173.04)
    # Ten pairs of periods cover 3 + 6 km each.
    litres = sum(km * 3.785411784 / (4.5377578414 + 0.065805 * v) for km, v in [(30, 30), (60, 60)])
    assert ts.optimize(instance).plan.shipments[0].arrival == pytest.approx(130)
    assert core_outcome(instance)["plan"]["cost"] == pytest.approx(litres)


@pytest.mark.parametrize("method", core.METHODS)
def test_job_seeks_negative_prices(method):
    tariff = ts.Tariff([60, 120, 180, 240, 300], [5, 0, -2, -8, 3])
    result = ts.optimize(ts.Instance([ts.Job("A", 120, 1)], tariff), method=method)
    assert result.plan.operations[0].start == pytest.approx(120)
    assert result.cost.total == pytest.approx(-10)
    assert (result.status, result.gap) == ("optimal", 0)


@pytest.mark.parametrize(("load_kg", "litres"), [(0, 25), (24_000, 38)])
def test_fuel_from_litres_per_100_km(load_kg, litres):
    fuel = ts.FuelModel.from_consumption(
        empty_l_per_100km=25, full_l_per_100km=38, full_load_kg=24_000, speed_kmh=80
    )
    instance = one_trip(100, ts.Traffic([1], [80]), load_kg, ts.Truck(24_000, 1, fuel=fuel))
    assert ts.optimize(instance).cost.fuel == pytest.approx(litres)


@st.composite
def profiles(draw, values):
    steps = draw(st.lists(st.tuples(st.floats(0.01, 400), values), min_size=1, max_size=12))
    lengths = [length for length, _ in steps]
    return [sum(lengths[: k + 1]) for k in range(len(steps))], [value for _, value in steps]


@st.composite
def instances(draw):
    tariff = ts.Tariff(*draw(profiles(st.sampled_from([0.0, 1.0]) | st.floats(-2, 2))))
    shares = draw(st.lists(st.floats(0.1, 1), min_size=1, max_size=8))
    work = tariff.ends[-1] * draw(
        st.sampled_from([1.0]) | st.floats(0.9, 1) | st.floats(0.9, 1).map(lambda x: x / 2)
    )
    jobs = [
        ts.Job(
            f"J{k}",
            max(1e-4, work * share / sum(shares)),
            draw(st.floats(0, 500)),
            weight_kg=draw(st.floats(0, 20_000)),
        )
        for k, share in enumerate(shares)
    ]
    road = ts.Customer("C", draw(st.floats(0, 300)), ts.Traffic(*draw(profiles(st.floats(5, 120)))))
    truck = ts.Truck(20_000, draw(st.floats(0, 8)), trip_cost=draw(st.floats(0, 100)))
    dispatch = draw(st.sampled_from(["immediate", "staged"]))
    return ts.Instance(jobs, tariff, customers=[road], truck=truck, dispatch=dispatch)


@settings(max_examples=150)
@given(instances(), st.sampled_from(["avns", "paper", "two-stage"]))
def test_core_cost_equals_evaluate(instance, method):
    outcome = core_outcome(instance, method if instance.dispatch == "immediate" else "avns")
    verdict = ts.evaluate(instance, engine_for(instance).plan_of(outcome["plan"]))
    assert verdict.violations == ()
    assert outcome["plan"]["cost"] == pytest.approx(verdict.cost.total, rel=1e-9, abs=1e-7)
    assert outcome["lower_bound"] <= verdict.cost.total + 1e-7
