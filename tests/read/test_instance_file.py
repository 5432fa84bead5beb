import json
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tousched as ts

PLAIN = {
    "format": "tousched-instance",
    "version": 1,
    "tariff": {"ends": [60, 2880], "prices": [0.5, -0.1]},
    "jobs": [{"id": "A", "duration": 45, "power_kw": 120, "weight_kg": 6000, "due": 900}],
    "machines": [{"id": "M", "downtime": [[10, 20]]}],
    "customers": [{"id": "C", "distance_km": 100, "traffic": {"ends": [60], "speeds_kmh": [60]}}],
    "truck": {"capacity_kg": 20000, "fuel_price": 6},
}
DATED = PLAIN | {"start": "2026-03-06 00:00", "timezone": "Europe/Berlin"}  # A Friday.
PATTERNS = DATED | {
    "days": 2,
    "holidays": ["2026-03-09"],
    "tariff": {"default": 3, "windows": [{"hours": "22-6", "price": 1}], "unit": "ct/kWh"},
    "machines": [{"id": "M", "shifts": {"windows": [{"hours": "6-14", "days": "mon-fri"}]}}],
    "dock_hours": [{"hours": "08:00-16:00", "days": "mon-fri"}],
    "customers": [{"id": "C", "distance_km": 100, "traffic": {"default": 60, "windows": []}}],
}


def in_hours(intervals):
    return [(begin / 60, end / 60) for begin, end in intervals]


@pytest.mark.parametrize("data", [PLAIN, DATED, PATTERNS, PLAIN | {"start": "2026-03-06 06:00Z"}])
def test_round_trip(saved, data):
    instance = ts.Instance.from_dict(data)
    assert ts.read(saved(json.dumps(instance.to_dict()), "copy.json")) == instance


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_files_as_windows_saves_them(saved, encoding):
    text = json.dumps(PLAIN | {"name": "Gießerei"}, ensure_ascii=False, indent=1)
    assert ts.read(saved(text.replace("\n", "\r\n"), "A.JSON", encoding)).name == "Gießerei"


def test_toml_with_dates_and_files_beside_it(saved, tmp_path):
    (tmp_path / "data").mkdir()
    saved("id,duration,kW,kg,customer,due\nA,5,1,9,acme,2026-03-29 04:00\n", "data/orders.csv")
    saved("time,EUR/MWh\n2026-03-29 01:00,10\n2026-03-29 03:00,20\n", "prices.csv")
    text = r"""
        start = 2026-03-29T01:00:00
        timezone = "Europe/Berlin"
        jobs = { file = 'data\orders.csv' }
        tariff = { file = "prices.csv", surcharge = 1 }
        truck = { capacity_kg = 10, fuel_price = 1 }
        customers = [{ id = "Acme", distance_km = 5, traffic = 50 }]
        dock_closed = [[2026-03-29T01:30:00, 2026-03-29]]
    """
    instance = ts.read(saved(text, "plant.toml"))
    assert instance.jobs == (ts.Job("A", 5, 1, weight_kg=9, customer="Acme", due=120),)
    assert instance.tariff == ts.Tariff([60, 120], [1.01, 1.02])
    assert instance.dock_closed == ((30, 22 * 60),)


def test_deliveries_need_weights_and_production_alone_ignores_them(saved):
    with pytest.raises(ts.InputError, match="no column for weight"):
        ts.Instance.from_dict(PLAIN | {"jobs": {"file": str(saved("id,duration,kW\nA,5,1\n"))}})
    orders = {"file": str(saved("id,duration,kW,kg,customer\nA,5,1,,Acme\n"))}
    instance = ts.Instance.from_dict(PLAIN | {"jobs": orders, "customers": []})
    assert instance.jobs == (ts.Job("A", 5, 1),)


def test_a_jobs_times_can_be_written_as_people_do():
    job = {"id": "A", "duration": "1:30", "power_kw": 1, "release": "2026-03-06 06:00"}
    instance = ts.Instance.from_dict(DATED | {"jobs": [job | {"due": datetime(2026, 3, 7)}]})
    assert instance.jobs == (ts.Job("A", 90, 1, release=360, due=1440),)


def test_fuel_in_litres_per_100_km():
    truck = PLAIN["truck"] | {"fuel": {"empty_l_per_100km": 24, "full_l_per_100km": 36}}
    jobs = [{"id": "A", "duration": 5, "power_kw": 0, "weight_kg": 20000}]
    instance = ts.Instance.from_dict(PLAIN | {"truck": truck, "jobs": jobs})
    plan = ts.Plan([ts.Operation("A", "M", 0, 5)], [ts.Shipment("C", ["A"], 5)])
    assert ts.evaluate(instance, plan).cost.fuel == pytest.approx(36 * 6)


def test_shifts_and_dock_hours_become_closures():
    instance = ts.Instance.from_dict(PATTERNS)
    assert in_hours(instance.machines[0].downtime) == [(0, 6), (14, 48)]
    # After Friday come the weekend and a holiday, past the horizon.
    assert in_hours(instance.dock_closed)[:3] == [(0, 8), (16, 104), (112, 128)]
    assert instance.tariff.prices[:2] == (0.01, 0.03)


def test_breaks_holiday_shifts_and_downtime_combine():
    shifts = ["06:00-22:00", {"hours": "12-13", "open": False}, {"days": "holiday", "hours": "8-9"}]
    machines = [{"id": "M", "shifts": shifts, "downtime": [[360, 420]]}]
    instance = ts.Instance.from_dict(PATTERNS | {"machines": machines, "holidays": ["2026-03-07"]})
    assert in_hours(instance.machines[0].downtime) == [(0, 7), (12, 13), (22, 32), (33, 48)]


def test_a_long_trip_from_the_horizon_meets_each_days_traffic():
    road = {"default": 60, "windows": [{"hours": "00:00-12:00", "speed_kmh": 20}]}
    customers = [{"id": "C", "distance_km": 10 * 12 * (60 + 20), "traffic": road}]
    instance = ts.Instance.from_dict(PATTERNS | {"customers": customers})
    plan = ts.Plan([ts.Operation("A", "M", 2835, 2880)], [ts.Shipment("C", ["A"], 2880)])
    assert ts.evaluate(instance, plan).plan.shipments[0].arrival == pytest.approx(12 * 1440)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"horizn": 5}, "unknown key 'horizn'; did you mean 'horizon'"),
        ({"jobs": [{"id": "A", "duration": 5, "power": 1}]}, "job 'A'.*did you mean 'power_kw'"),
        ({"jobs": [{"id": "A", "duration": 5}]}, "job 'A': 'power_kw' is missing"),
        ({"jobs": [{"id": "A", "duration": "5", "power_kw": 1}]}, "must be a number"),
        ({"version": 2, "new_key": 1}, "version 2 is newer"),
        ({"format": "tousched-plan"}, "'tousched-instance' is needed"),
        ({"tariff": {"default": 1}}, "need a start and a timezone"),
        ({"horizon": 60, "days": 1}, "not both"),
        ({"days": 1e9}, "limit of ten years"),
        ({"start": "03/04/2026", "timezone": "UTC"}, "write the year first"),
        ({"jobs": {"file": "absent.csv"}}, "cannot read absent.csv"),
        ({"truck": PLAIN["truck"] | {"fuel": {"full_l_per_100km": 3}}}, "'empty_l_per_100km' is"),
    ],
)
def test_bad_entries_are_named(change, message):
    with pytest.raises(ts.InputError, match=message):
        ts.Instance.from_dict(PLAIN | change)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.json", '{"jobs": [],\n"jobs": []}', "'jobs' appears twice"),
        ("a.json", '{"jobs": [],\nx}', "line 2, column 1"),
        ("a.json", "[" * 1_000_000, "(nested too deeply|not valid JSON)"),
        ("a.json", "1" * 10_000, "too many digits"),
        ("a.json", "[]", "must be an object"),
        ("a.json", " ", "is empty"),
        ("a.toml", "jobs = ", "not valid TOML"),
        ("a.csv", "id,duration", "is a table"),
    ],
    ids=range(8),
)
def test_bad_documents_are_named(saved, name, text, message):
    with pytest.raises(ts.InputError, match=f"{name}.*{message}"):
        ts.read(saved(text, name))


def places(node, path=()):
    if path:
        yield path
    children = (
        node.items()
        if isinstance(node, dict)
        else enumerate(node)
        if isinstance(node, list)
        else ()
    )
    for step, child in children:
        yield from places(child, (*path, step))


ODD_VALUES = [None, True, -1, 0, 1e300, float("nan"), "", "x", "9999-12-31", [], [[]], {}, {"a": 1}]


@settings(derandomize=True, max_examples=300, deadline=None)
@given(st.data())
def test_any_odd_value_is_read_or_refused_with_an_input_error(data):
    document = json.loads(json.dumps(data.draw(st.sampled_from([PLAIN, PATTERNS]))))
    *steps, last = data.draw(st.sampled_from(list(places(document))))
    node = document
    for step in steps:
        node = node[step]
    node[last] = data.draw(st.sampled_from(ODD_VALUES))
    try:
        instance = ts.Instance.from_dict(document)
    except ts.InputError:
        return
    assert ts.Instance.from_dict(instance.to_dict()) == instance


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.toml", r'jobs = { file = "C:\Users\me\orders.csv" }'),
        ("a.toml", 'name = "x"\n' r'jobs = { file = "plans\orders.csv" }'),
        ("a.toml", "tariff = { ends = [9], prices = [1] }\n" r'jobs = { file = "plans\new.csv" }'),
        ("a.json", r'{"jobs": {"file": "C:\Users\me\orders.csv"}}'),
    ],
)
def test_a_windows_path_gets_a_hint(saved, name, text):
    with pytest.raises(ts.InputError, match="forward slashes"):
        ts.read(saved(text, name))


@pytest.mark.parametrize(
    ("weight", "capacity", "distance", "traffic"),
    [
        ("weight_lb = 1000", "capacity_lbs = 40000", "distance_miles = 100", '"50 mph"'),
        (
            'weight_kg = "1000 lb"',
            'capacity_kg = "20 short tons"',
            'distance_km = "100 mi"',
            "{ ends = [60], speeds_mph = [50] }",
        ),
        (
            "weight_pounds = 1000",
            "capacity_lb = 40000",
            "distance_mi = 100",
            '{ default = "50 mph", windows = [{ hours = "7-9", speed_mph = 50 }] }',
        ),
    ],
)
def test_miles_and_pounds(saved, weight, capacity, distance, traffic):
    text = f"""
        start = "2026-03-02"
        timezone = "UTC"
        tariff = {{ ends = [600], prices = [1] }}
        jobs = [{{ id = "A", duration = 5, power_kw = 1, {weight} }}]
        truck = {{ {capacity}, fuel_price = 1 }}
        customers = [{{ id = "C", {distance}, traffic = {traffic} }}]
    """
    plant = ts.read(saved(text, "plant.toml"))
    (job,), (road,) = plant.jobs, plant.customers
    assert (job.weight_kg, plant.truck.capacity_kg) == pytest.approx((453.59237, 18143.6948))
    assert (road.distance_km, *set(road.traffic.speeds_kmh)) == pytest.approx((160.9344, 80.4672))


def test_a_price_for_a_larger_unit_is_a_lower_one_for_ours():
    truck = {"capacity_kg": 1, "fuel_price": 1, "cost_per_mile": 1.609344}
    site = {"demand_charges": [{"price_per_mw": 5000}]}
    plant = ts.Instance.from_dict(PLAIN | {"truck": truck, "site": site, "dispatch": "staged"})
    assert plant.truck.cost_per_km == pytest.approx(1)
    assert plant.site.demand_charges[0].price_per_kw == pytest.approx(5)


@pytest.mark.parametrize(
    ("capacity", "message"),
    [
        ({"capacity_kg": 1, "capacity_lb": 2}, "not both"),
        ({"capacity_kg": "18.000 kg"}, "ambiguous"),
        ({"capacity_kg": "20 tons"}, "'tons' is not one of"),
        ({"capacity_lb": True}, "capacity_lb must be a number"),
        ({"capacity_miles": 5}, "unknown key 'capacity_miles'"),
    ],
)
def test_units_that_cannot_be_converted(capacity, message):
    with pytest.raises(ts.InputError, match=message):
        ts.Instance.from_dict(PLAIN | {"truck": {**capacity, "fuel_price": 1}})
