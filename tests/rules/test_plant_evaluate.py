"""`evaluate` on the shop, the bill, the fleet and the past. The figures are worked by hand."""

import math
import pickle
from dataclasses import replace
from random import Random

import pytest

import tousched as ts
from tests import samples
from tests.rules.planted import planted
from tousched._rules.account import Account, JobCost

TARIFF = ts.Tariff([120, 600], [1, 2])


def edited(instance, **edits):
    return replace(instance, jobs=[replace(j, **edits.get(j.id, {})) for j in instance.jobs])


def the_fault(instance, plan, **options):
    (violation,) = ts.evaluate(instance, plan, **options).violations
    return violation


SHOP = ts.Instance(
    [
        ts.Job("cast", 60, 10, family="red", wait=30, holding_cost_per_hour=4, needs={"crew": 1}),
        ts.Job("paint", 90, 20, family="blue", pausable=True, due=240, late_cost_per_hour=6),
        ts.Job("fit", 60, 1, after=["cast"], durations={"N": 30}, powers_kw={"N": 8}, due=400),
        ts.Job("spare", 60, 1, defer_cost=7),
        ts.Job("stock", 0, 0, in_stock=True, release=30, due=90, holding_cost_per_hour=2),
    ],
    TARIFF,
    machines=[
        ts.Machine(
            "M",
            downtime=[(150, 210)],
            setups={"red": {"blue": 60}},
            setup_minutes=15,
            setup_kw=5,
            setup_cost_per_hour=12,
        ),
        ts.Machine("N"),
    ],
    resources={"crew": 1},
)


def shop_plan(deferred=("spare",), now=None, **runs):
    runs = {"cast": ("M", 0, 60), "paint": ("M", 120, 270), "fit": ("N", 120, 150), **runs}
    operations = [ts.Operation(job, *run) for job, run in runs.items() if run]
    return ts.Plan(operations, deferred=deferred, now=now)


def test_shop_cost():
    verdict = ts.evaluate(SHOP, shop_plan())
    assert (verdict.violations, verdict.late) == ((), {"paint": 30})
    assert verdict.cost == ts.Cost(
        10 + 5 + 60 + 8, 0, 0, setups=12, lateness=3, holding=4 + 2, deferred=7
    )
    account = Account(SHOP, shop_plan())
    paint = account.work["M"][1]
    assert (paint.setup, paint.working) == ([(60, 120)], [(120, 150), (210, 270)])
    assert account.job_costs["paint"] == JobCost(65, 12, 3, 0, 0)


def test_setup_of_a_pausable_job_pauses_too():
    account = Account(SHOP, shop_plan(paint=("M", 230, 320)))
    assert account.work["M"][1].setup == [(110, 150), (210, 230)]


@pytest.mark.parametrize(
    ("edits", "plan", "message"),
    [
        ({}, shop_plan(paint=("M", 110, 260)), "would begin 10 min before job 'cast' ends"),
        ({}, shop_plan(paint=("M", 120, 260)), "wrong duration by 10 min"),
        ({}, shop_plan(paint=("M", 200, 300)), "job 'paint' starts in downtime"),
        ({"paint": {"duration": 30}}, shop_plan(paint=("M", 120, 210)), "ends in downtime"),
        ({"paint": {"pausable": False}}, shop_plan(paint=("M", 220, 310)), "set up in downtime"),
        ({}, shop_plan(fit=("N", 80, 110)), "10 min before job 'cast', which it follows"),
        ({}, shop_plan(fit=("N", 380, 410)), "job 'fit' ends 10 min late"),
        ({"fit": {"remaining": 20}}, shop_plan(), "it takes 10 min on 'N'"),
        ({"fit": {"fixed_start": 100}}, shop_plan(), "starts 20 min after its fixed_start"),
        ({"stock": {"due": 20}}, shop_plan(), "job 'stock' is ready 10 min late"),
        ({"stock": {"duration": 5}}, shop_plan(stock=("N", 30, 35)), "is run, but is in stock"),
        ({}, shop_plan(["spare", "fit"], fit=None), "'fit' is deferred, but has no defer_cost"),
        ({}, shop_plan(spare=("N", 0, 60)), "'spare' is both run and deferred"),
        ({"fit": {"after": ["spare"]}}, shop_plan(), "follows job 'spare', which is deferred"),
        (
            {"paint": {"needs": {"crew": 1}}, "fit": {"needs": {"crew": 0.5}}},
            shop_plan(fit=("N", 90, 120)),
            "'crew' is short from minute 90 (hour 1.5): 1.5 needed by jobs 'paint', 'fit'",
        ),
    ],
)
def test_shop_rules(edits, plan, message):
    assert message in the_fault(edited(SHOP, **edits), plan)


def test_allow_late_excuses_lateness_and_leaving_out_at_no_price():
    verdict = ts.evaluate(SHOP, shop_plan(["spare", "stock"], fit=("N", 380, 410)), allow_late=True)
    assert (verdict.violations, verdict.late) == ((), {"paint": 30, "fit": 10})
    assert (verdict.cost.lateness, verdict.cost.deferred) == (3, 7)


def test_history_is_priced_from_minute_0_and_breaks_no_rule():
    past = {"cast": ("N", -30, 45), "fit": ("N", 30, 60)}
    verdict = ts.evaluate(SHOP, shop_plan(now=100, **past))
    assert (verdict.violations, verdict.cost.electricity) == ((), 7.5 + 4 + 60)
    assert len(ts.evaluate(SHOP, shop_plan(**past)).violations) == 4
    assert "is open, but starts" in the_fault(
        edited(SHOP, cast={"status": "open"}), shop_plan(now=9)
    )


def test_done_job_and_its_steps_need_no_run():
    instance = edited(SHOP, fit={"status": "done", "due": -60})
    verdict = ts.evaluate(instance, shop_plan(cast=None, fit=None))
    assert (verdict.violations, verdict.late) == ((), {"paint": 30})


def test_history_holds_its_machine_and_resources_against_new_work():
    instance = edited(SHOP, spare={"needs": {"crew": 1}})
    assert ts.evaluate(instance, shop_plan([], now=30, spare=("N", 20, 80))).feasible
    assert "is short" in the_fault(instance, shop_plan([], now=30, spare=("N", 30, 90)))
    assert "overlap" in the_fault(SHOP, shop_plan([], now=130, spare=("N", 140, 200)))


OFF = ts.SleepState("off", power_kw=1, enter_minutes=30, enter_kw=4, wake_minutes=60, wake_kw=30)
OVEN = ts.Instance(
    [ts.Job("bake", 60, 100)], TARIFF, machines=[ts.Machine("M", idle_kw=10, sleep=[OFF])]
)
AT_HOME = replace(OVEN, machines=[replace(OVEN.machines[0], rests_in="off")])


def oven_plan(*rests, start=90, now=None):
    rests = [ts.Rest("M", "off", *span) for span in rests]
    return ts.Plan([ts.Operation("bake", "M", start, start + 60)], rests=rests, now=now)


def test_idling_and_rests():
    assert ts.evaluate(OVEN, oven_plan()).cost.total == 15 + 150 + 150
    asleep = ts.evaluate(OVEN, oven_plan((150, 600)))
    assert asleep.cost.total == 15 + 150 + 2 * (2 + 6 + 30)
    assert (asleep.energy_kwh, asleep.peak_kw) == pytest.approx((15 + 100 + 38, 100))
    at_home = ts.evaluate(AT_HOME, oven_plan((0, 90), (150, 600)))
    assert (at_home.violations, at_home.cost.total) == ((), 0.5 + 30 + 150 + 2 * (2 + 7))


@pytest.mark.parametrize(
    ("instance", "plan", "message"),
    [
        (OVEN, oven_plan((0, 89)), "too short: entering and waking take 90 min"),
        (OVEN, oven_plan((140, 300)), "overlaps the work on job 'bake' by 10 min"),
        (OVEN, oven_plan((0, 100), now=50), "overlaps the work on job 'bake' by 10 min"),
        (OVEN, oven_plan((150, 300), (290, 400)), "overlaps another rest by 10 min"),
        (OVEN, oven_plan((500, 610)), "is not within minute 0 to minute 600"),
        (OVEN, replace(oven_plan(), rests=[ts.Rest("M", "nap", 0, 9)]), "is not in its sleep"),
        (AT_HOME, oven_plan((150, 600)), "takes 60 min (1 h) to wake"),
        (AT_HOME, oven_plan((0, 90)), "must end in 'off'"),
    ],
)
def test_rest_rules(instance, plan, message):
    assert message in the_fault(instance, plan)


def metered(clock=(), **site):
    return replace(
        OVEN, machines=[ts.Machine("M")], site=ts.Site(meter_minutes=60, **site), **dict(clock)
    )


def test_only_an_intervals_surplus_earns_the_export_price():
    sun = ts.PowerProfile([120, 600], [30, 0])
    verdict = ts.evaluate(metered(base_load=10, solar=sun, export_prices=0.25), oven_plan())
    assert verdict.cost.electricity == pytest.approx(-20 * 0.25 + 30 + 60 * 2 + 70 * 2)
    assert (verdict.energy_kwh, verdict.peak_kw) == pytest.approx((140, 60))


def test_demand_charges_count_intervals_by_their_middle():
    charges = [
        ts.DemandCharge(1, already_kw=20),
        ts.DemandCharge(10, windows=[(0, 150)]),
        ts.DemandCharge(100, windows=[(0, 90)]),
        ts.DemandCharge(1000, already_kw=80),
    ]
    verdict = ts.evaluate(metered(demand_charges=charges), oven_plan(start=105))
    assert verdict.cost.demand == pytest.approx(55 + 250)


def test_limit_is_on_the_mean_and_the_meter_follows_the_clock():
    assert ts.evaluate(metered(limit_kw=50), oven_plan()).feasible
    half_past = metered({"start": "2026-03-02 06:30", "timezone": "UTC"}, limit_kw=50)
    assert the_fault(half_past, oven_plan()) == (
        "the site draws 100 kW against a limit of 50 kW, and is over it from "
        "2026-03-02 08:00+00:00 to 2026-03-02 09:00+00:00"
    )
    assert ts.evaluate(half_past, oven_plan(now=91)).feasible
    assert not ts.evaluate(half_past, oven_plan(now=90)).feasible


def test_result_has_energy_and_peak():
    result = pickle.loads(pickle.dumps(samples.result()))
    assert (result.energy_kwh, result.peak_kw) == pytest.approx((100 + 20 + 5, 100))


# A litre takes it 2 km empty, and 1 km with 10 kg on board.
FUEL = ts.FuelModel(
    economy_base=2, economy_per_kmh=0, load_base=1, load_per_kg=0.05, reference_load_kg=0
)
VAN = ts.Truck(10, 1, fuel=FUEL, id="van", count=1, loading_minutes=10, cost_per_km=0.5)
ROUTES = ts.Instance(
    [
        ts.Job(name, 0, 0, in_stock=True, customer=name.lower(), weight_kg=kg, due=due)
        for name, kg, due in [("P", 6, None), ("Q", 4, 200)]
    ],
    TARIFF,
    customers=[
        ts.Customer("p", 30, ts.Traffic([1], [60]), service_minutes=20),
        ts.Customer("q", 40, ts.Traffic([1], [30]), closed=[(0, 120)], service_minutes=10),
    ],
    fleet=[replace(VAN, cost_per_hour=3), ts.Truck(5, 1, id="hired")],
    distances_km=[[0, 16], [50, 0]],
    dispatch="staged",
)


def trip(jobs, leaves=10, truck="van", **fields):
    stops = [ts.Stop(name.lower(), [name]) for name in jobs]
    return ts.Shipment(stops[0].customer, list(jobs), leaves, truck=truck, stops=stops, **fields)


def trips(*shipments, now=None):
    return ts.Plan([], shipments, now=now)


def test_route_leg_by_leg():
    verdict = ts.evaluate(ROUTES, trips(trip("PQ")))
    assert verdict.feasible
    assert (verdict.cost.fuel, verdict.cost.trips) == pytest.approx((30 + 10 + 20, 43 + 10))
    (driven,) = verdict.plan.shipments
    assert (driven.vehicle, driven.distance_km, driven.end) == (1, 86, 210)
    assert [(s.arrival, s.load_kg, s.distance_km) for s in driven.stops] == [
        (40, 6, 30),
        (92, 4, 16),
    ]
    legs = Account(ROUTES, verdict.plan).trips[0].legs
    assert [(leg.unloading, leg.end) for leg in legs] == [(40, 60), (120, 130), (210, 210)]
    assert ts.evaluate(ROUTES, verdict.plan) == verdict


@pytest.mark.parametrize("km", [0, 10, 70])
def test_the_way_home_has_its_own_length(km):
    first, last = (replace(customer, return_km=km) for customer in ROUTES.customers)
    verdict = ts.evaluate(replace(ROUTES, customers=[first, last]), trips(trip("PQ")))
    (driven,) = verdict.plan.shipments
    assert (driven.distance_km, driven.end) == (46 + km, 130 + 2 * km)
    assert verdict.cost.fuel == pytest.approx(30 + 10 + km / 2)


@pytest.mark.parametrize(
    ("changes", "plan", "message"),
    [
        ({}, trips(trip("PQ", 4)), "leaves 6 min before job 'P' is ready and loaded"),
        ({}, trips(trip("PQ", 128)), "delivers job 'Q' 10 min late"),
        ({}, trips(trip("PQ", truck="hired")), "is overloaded: 10 kg"),
        ({}, trips(trip("PQ", truck=None)), "has no kind; the fleet has 'van', 'hired'"),
        ({}, trips(trip("PQ", end=200)), "states end 200.0000, but it is 210.0000"),
        ({}, trips(replace(trip("PQ"), stops=())), "takes job 'Q' to customer 'p'"),
        ({}, trips(replace(trip("P"), jobs=["P", "Q"])), "carries job 'Q' to none of its stops"),
        ({}, trips(trip("P"), trip("Q", 99)), "trucks 1, 2 are in use at minute 89"),
        ({}, trips(trip("P"), trip("Q", 99), now=50), "kind 'van' has a count of 1"),
        ({"distances_km": None}, trips(trip("PQ")), "has 2 stops, but the instance has no"),
        ({"fleet": [replace(VAN, back_by=200)]}, trips(trip("PQ")), "10 min after its back_by"),
        ({"fleet": [replace(VAN, max_trip_minutes=199)]}, trips(trip("PQ")), "out for 200 min"),
    ],
)
def test_trip_rules(changes, plan, message):
    assert message in the_fault(replace(ROUTES, **changes), plan)


@pytest.mark.parametrize(
    ("leaves", "stated", "numbers"),
    [
        (100, (None, None), [1, 1]),
        (99, (None, None), [1, 2]),
        (99, (2, None), [2, 1]),
        (100, (2, 2), [2, 2]),
        (99, (2, 2), [1, 2]),
        (100, (3, 1), [1, 1]),
    ],
)
def test_vehicle_numbers_are_kept_where_they_can_hold(leaves, stated, numbers):
    plan = trips(trip("P", vehicle=stated[0]), trip("Q", leaves, vehicle=stated[1]))
    verdict = ts.evaluate(replace(ROUTES, fleet=[replace(VAN, count=2)]), plan)
    assert (verdict.violations, [each.vehicle for each in verdict.plan.shipments]) == ((), numbers)


def test_any_plan_gets_a_verdict():
    def spoilt(part):
        names = [
            name for name, value in vars(part).items() if isinstance(value, float | str | tuple)
        ]
        name = random.choice(names)
        nonsense = {float: [-1e12, 1e12, -5.0, 0.0], str: ["?", "J0", "M0", "C0"], tuple: [()]}
        return replace(part, **{name: random.choice(nonsense[type(getattr(part, name))])})

    refused = 0
    for seed in range(60):
        random, (instance, plan) = Random(seed), planted(seed, 5)
        instance = replace(instance, **samples.BERLIN)
        parts = {
            name: [
                spoilt(part) for part in getattr(plan, name) for _ in range(random.randint(0, 2))
            ]
            for name in ("operations", "shipments", "rests")
        }
        now = random.choice([None, None, -1e12, 100])
        verdict = ts.evaluate(instance, ts.Plan(**parts, deferred=["?", "J1"][: seed % 3], now=now))
        assert math.isfinite(verdict.cost.total + verdict.peak_kw + verdict.energy_kwh)
        refused += not verdict.feasible
    assert refused >= 55
