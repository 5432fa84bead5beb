import json
import logging
import math
import pickle

import pytest

import tousched as ts

DAY = 1440
PLANT = {
    "start": "2026-03-02 00:00",  # A Monday.
    "timezone": "Europe/Berlin",
    "days": 1,
    "jobs": [],
    "tariff": {"default": 0.1},
    "dispatch": "staged",
    "truck": {"capacity_kg": 1000, "fuel_price": 1},
    "customer_defaults": {"traffic": 60},
    "customers": [{"id": "A"}, {"id": "B"}],
}
RUSH_HOUR = {"default": 80, "windows": [{"hours": "07:00-09:00", "speed_kmh": 30}]}


def plant(**entries):
    return ts.Instance.from_dict(PLANT | entries)


def legs(instance):
    return [customer.distance_km for customer in instance.customers], instance.distances_km


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("km,Plant,A,B\nPlant,0,10,20\nA,10,0,5.5\nB,20,7,0", {}),
        ("Entfernung (km);b;Werk 1;a\nb;-;20;7\nWerk 1;20;-;10\na;5,5;10;-", {}),
        (",HQ,A,B,Z\nHQ,,10,20,1\nA,10,,5.5,1\nB,20,7,,1", {"unit": "km", "plant": "hq"}),
        ("From,To,km\nDEPOT,A,10\nB,Depot,20\nA,Depot,10\nDepot,B,20\nA,B,5.5\nB,A,7\nA,Z,1", {}),
        (
            "origin_id,destination_id,duration_s,distance_m\n"
            "P,A,1,10000\nP,B,1,20000\nA,P,1,10000\nB,P,1,20000\nA,B,1,5500\nB,A,1,7000",
            {},
        ),
        ("0,10,20\n10,0,5.5\n20,7,0", {"unit": "km"}),
    ],
)
def test_distances_of_each_layout(saved, text, options):
    found = plant(distances_km={"file": saved(text), **options})
    assert legs(found) == ([10, 20], ((0, 5.5), (7, 0)))


def test_miles_and_a_table_without_the_plant(saved):
    customers = [{"id": "A", "distance_km": 1}, {"id": "B", "distance_miles": 10}]
    found = plant(customers=customers, distances_km={"file": saved("From,To,Total_Miles\nA,B,100")})
    assert found.customers[1].distance_km == pytest.approx(16.09344)
    assert found.distances_km[1] == pytest.approx((160.9344, 0))
    assert plant(customers=customers, distances_miles=[[0, 100], [100, 0]]) == found


METRES = [[0, 10000, 20000], [12000, 0, 5500], [19000, 7000, 0]]
KM = [[metres / 1000 for metres in row] for row in METRES]
LEGS = [(a, b, metres) for a, row in enumerate(METRES) for b, metres in enumerate(row)]


def assert_one_way_roads(instance):
    assert legs(instance) == ([10, 20], ((0, 5.5), (7, 0)))
    assert [customer.return_km for customer in instance.customers] == [12, 19]


def each_leg(leg, matrix=METRES):
    return [[leg(length) for length in row] for row in matrix]


def indexed(leg):
    """Out of order, and without an index of 0, as Google leaves it out."""
    ends = ("originIndex", "destinationIndex")
    return [
        {k: v for k, v in zip(ends, (a, b), strict=True) if v} | leg(m) for a, b, m in LEGS[::-1]
    ]


ANSWERS = {
    "OSRM": {"code": "Ok", "distances": METRES},
    "openrouteservice": {"distances": METRES, "metadata": {"query": {"profile": "driving-hgv"}}},
    "openrouteservice in km": {"distances": KM, "metadata": {"query": {"units": "km"}}},
    "GraphHopper": {"distances": METRES, "info": {"copyrights": ["GraphHopper"]}},
    "GraphHopper's batch": {"status": "finished", "solution": {"distances": METRES}},
    "Google": {"rows": [{"elements": r} for r in each_leg(lambda m: {"distance": {"value": m}})]},
    "Google's Routes": indexed(lambda m: {"distanceMeters": m} if m else {}),
    "Valhalla": {"sources_to_targets": each_leg(lambda km: {"distance": km}, KM), "units": "km"},
    "Valhalla, concise": {"sources_to_targets": {"distances": KM}, "units": "kilometers"},
    "HERE": {"matrix": {"numOrigins": 3, "distances": [m for *_, m in LEGS]}},
    "PTV": {"distances": [m for *_, m in LEGS], "travelTimes": [0] * 9},
    "Azure": {"matrix": each_leg(lambda m: {"response": {"routeSummary": {"lengthInMeters": m}}})},
    "TomTom": {"data": indexed(lambda m: {"routeSummary": {"lengthInMeters": m}})},
}


@pytest.mark.parametrize("answer", ANSWERS.values(), ids=ANSWERS)
def test_a_routing_services_json(saved, answer):
    assert_one_way_roads(plant(distances_km={"file": saved(json.dumps(answer), "table.json")}))


def test_json_with_no_unit_or_no_route(saved):
    path = saved(json.dumps([[0, 1000, 2000], [1000, 0, 500], [2000, None, 0]]), "table.json")
    with pytest.warns(UserWarning, match="no distance from 'B' to 'A'; the opposite"):
        found = plant(distances_km={"file": path, "unit": "m"})
    assert legs(found) == ([1, 2], ((0, 0.5), (0.5, 0)))
    with pytest.raises(ts.InputError, match="gives no unit"):
        plant(distances_km={"file": path})


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ({"code": "Ok", "durations": METRES}, "must ask for distances"),
        ({"rows": [], "status": "REQUEST_DENIED"}, "no matrix"),
        ({"code": "Ok", "distances": METRES[:1]}, "1 rows of 3 for 2 customers"),
        (
            {"code": "Ok", "distances": [[9e3, 1, 2], [3, 5e3, 4], [5, 6, 7e3]]},
            "not the same places",
        ),
        ({"sources_to_targets": {"distances": KM}, "units": "metric"}, "'metric' is not one of"),
    ],
)
def test_bad_json(saved, answer, message):
    with pytest.raises(ts.InputError, match=message):
        plant(distances_km={"file": saved(json.dumps(answer), "table.json")})


def listed(header, *names):
    rows = (f"{names[a]},{names[b]},{metres}" for a, b, metres in LEGS)
    return "\n".join([header, *rows])


@pytest.mark.parametrize(
    "text",
    [
        ",Plant,A,B\nPlant,0,10000,20000\nA,12000,0,5500\nB,19000,7000,0",
        "0,1,2\n0,10000,20000\n12000,0,5500\n19000,7000,0",
        "1,2,3\n0,10000,20000\n12000,0,5500\n19000,7000,0",
        ",0,1,2\n0,0,10000,20000\n1,12000,0,5500\n2,19000,7000,0",
        "B,Plant,A\n0,19000,7000\n20000,0,10000\n5500,12000,0",
        "b,0,19000,7000\nPlant,20000,0,10000\na,5500,12000,0",
        "-,10000,20000\n12000,-,5500\n19000,7000,-",
        "To \\ From,Plant,A,B\nPlant,0,12000,19000\nA,10000,0,7000\nB,20000,5500,0",
        "From,Target,A,B\nTarget,0,10000,20000\nA,12000,0,5500\nB,19000,7000,0",
        "Distances,,\n\n0.0,1.0,2.0\n0,10000,20000\n12000,0,5500\n19000,7000,0",
        "A,Plant,Place,B\n10000,0,Plant,20000\n0,12000,A,5500\n7000,19000,B,0",
        "No,Place,Plant,A,B\n1,Plant,0,10000,20000\n2,A,12000,0,5500\n3,B,19000,7000,0",
        ",To,,\nFrom,0,1,2\n0,0,10000,20000\n1,12000,0,5500\n2,19000,7000,0",
        listed("from_node,to_node,dist", 0, 1, 2),
        listed("i,j,distance", 0, 1, 2),
        listed("City1,City2,Distance", "Plant", "A", "B"),
        listed("InputID,TargetID,Distance", "Plant", "A", "B"),
        listed("origen,destino,distancia", "Plant", "A", "B"),
        listed("from_id,from_name,to_id,to_name,road_meters", "7,Plant", "8,A", "9,B"),
    ],
)
def test_the_way_home_in_each_layout(saved, text):
    assert_one_way_roads(plant(distances_km={"file": saved(text), "unit": "m"}))


def test_a_numbered_header_names_the_customers_that_have_such_ids(saved):
    table = {"file": saved("0,1,2\n0,10,20\n12,0,5\n19,7,0"), "unit": "km"}
    found = plant(customers=[{"id": 2}, {"id": 1}], distances_km=table)
    assert legs(found) == ([20, 10], ((0, 7), (5, 0)))


def test_the_user_names_the_columns_and_is_told_what_was_read(saved, caplog):
    path = saved(listed("Here,There,Road", "Plant", "a", "B"))
    columns = {"from": "Here", "to": "There", "distance": "Road"}
    with caplog.at_level(logging.INFO, "tousched"):
        assert_one_way_roads(plant(distances_km={"file": path, "unit": "m", "columns": columns}))
    assert caplog.messages == [
        f"{path}: read 'a' as 'A'",
        f"{path}: distances in m; the plant is 'Plant'; from = 'Here'; to = 'There'; "
        "distance = 'Road' in m",
    ]


def test_a_half_of_zeros_is_no_road_of_no_length(saved):
    with pytest.warns(UserWarning, match="3 legs are 0 one way only"):
        found = plant(distances_km={"file": saved("0,0,0\n10,0,0\n20,5,0"), "unit": "km"})
    assert legs(found) == ([10, 20], ((0, 5), (5, 0)))
    assert "return_km" not in found.to_dict()["customers"][0]


def test_a_gap_among_one_way_roads_is_warned_of(saved):
    with pytest.warns(UserWarning, match="no distance from 'A' to 'B'"):
        found = plant(distances_km={"file": saved("0,10,20\n12,0,\n19,7,0"), "unit": "km"})
    assert found.distances_km == ((0, 7), (7, 0))


def test_a_list_of_each_pair_once_warns_only_if_it_shows_that_direction_matters(saved):
    rows = "From,To,km\nPlant,A,10\nPlant,B,20\nA,B,5"
    assert legs(plant(distances_km={"file": saved(rows)})) == ([10, 20], ((0, 5), (5, 0)))
    with pytest.warns(UserWarning, match="from 'A' to the plant, nor for 1 more"):
        plant(distances_km={"file": saved(f"{rows}\nB,A,7")})


def test_names_beside_a_matrix_in_json_give_its_order(saved):
    answer = {"stops": ["b", "Plant", "a"], "distances": [[0, 20, 7], [20, 0, 10], [5, 10, 0]]}
    table = {"file": saved(json.dumps(answer), "km.json"), "unit": "km"}
    assert legs(plant(distances_km=table)) == ([10, 20], ((0, 5), (7, 0)))
    saved(json.dumps(answer | {"targets": ["Plant", "a", "b"]}), "km.json")
    with pytest.raises(ts.InputError, match="not the same places"):
        plant(distances_km=table)


@pytest.mark.parametrize("corner", ["Travel time (min)", "Fahrzeit in Minuten\n"])
def test_a_matrix_of_times_is_not_taken_for_distances(saved, corner):
    with pytest.raises(ts.InputError, match="holds travel times"):
        plant(distances_km={"file": saved(f"{corner},P,A,B\nP,0,9,8\nA,9,0,7\nB,8,7,0")})


def test_the_plant_may_be_a_row_of_the_customers(saved):
    table = {"file": saved(json.dumps(KM), "km.json"), "unit": "km", "plant": "hq"}
    found = plant(customers=[{"id": name} for name in ("HQ", "A", "B")], distances_km=table)
    ways = [(customer.distance_km, customer.return_km) for customer in found.customers]
    assert ways == [(0, None), (10, 12), (20, 19)]


def test_a_customers_own_way_home(saved):
    found = plant(customers={"file": saved("Customer,km,Return (mi)\nA,10,10\nB,5,")})
    assert [each.return_km for each in found.customers] == [pytest.approx(16.09344), None]
    assert ts.Instance.from_dict(found.to_dict()) == found
    old = pickle.loads(pickle.dumps(found.customers[1]))
    del vars(old)["return_km"]  # As releases without the field pickled it.
    assert pickle.loads(pickle.dumps(old)) == found.customers[1]


def test_distances_from_coordinates(saved):
    customers = {"file": saved("Name;Lat;Lon\nA;1,000 S;0\nB;0;90°W\n")}
    found = plant(customers=customers, location=[0, 0], distances_km={"detour": 1.5})
    degree = 1.5 * 6371.0088 * math.pi / 180
    assert legs(found)[0] == pytest.approx([degree, 90 * degree])
    assert found.distances_km[0] == pytest.approx((0, 90 * degree))
    assert (found.customers[0].latitude, found.customers[1].longitude) == (-1, -90)
    table = {"file": saved("From,To,km\nA,B,3", "km.csv"), "detour": 1.5}
    mixed = plant(customers=customers, location=[0, 0], distances_km=table)
    assert legs(mixed) == (legs(found)[0], ((0, 3), (3, 0)))
    with pytest.raises(ts.InputError, match=r"from the plant to 'A'.*location"):
        plant(customers=customers, distances_km={"detour": 1.5})
    with pytest.raises(ts.InputError, match="at least 1"):
        plant(customers=customers, distances_km={"detour": 0.3})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("From,To,km\nPlant,A,1\nPlant,B,1", "no distance between 'A' and 'B'"),
        ("From,To,km\nA,B,1\nX,A,1\nY,B,1", "from the plant to 'A'"),
        ("From,To,km\nA,B,1\nA,B,2", "another distance from 'A' to 'B'"),
        ("From,To,km\n1,2,1", "names none of the customers"),
        ("From,To,Distance\nA,B,54000", "set unit to 'm'"),
        ("From,To,Distance (ft)\nA,B,5", "'ft' is not one of"),
        ("From,To,Minutes\nA,B,5", "no column for distance"),
        ("0,1,2\n1,0,2", "2 rows of 3 for 2 customers"),
    ],
)
def test_bad_distances(saved, text, message):
    with pytest.raises(ts.InputError, match=message):
        plant(distances_km={"file": saved(text)})


def test_too_many_customers_are_refused_before_the_table_is_opened():
    with pytest.raises(ts.InputError, match="2,001 customers; the limit is 2,000"):
        plant(customers=[{"id": k} for k in range(2001)], distances_km={"file": "absent.csv"})


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Opening hours", "Mon-Fri 08:00-16:00"),
        ("Opening hours", '"Mon-Fri: 08:00-16:00; Sat, Sun: closed"'),
        ("Öffnungszeiten", '"Mo-Mi 8-12, 12-16 Uhr; Do, Fr 8:00-16:00"'),
        ("Receiving hours;Days", "8am-4pm;weekdays"),
        ("Opens;Closes;Days", "8:00;4 PM;Mon-Fri"),
        ("Opening hours", '"8.00-12.00 / 12.00-16.00; Sat, Sun closed"'),
        ("Opening hours", '"Mo-Fr 08:00-16:00; PH off"'),
        ("Earliest;Latest;Days", "08:00;16:00;Mon-Fri"),
        ("time_window_start;time_window_end;Days", "08:00;16:00;Mon-Fri"),
        ("Anlieferung von;Anlieferung bis;Tage", "8:00;16:00;Mo-Fr"),
        ("Opens;Closes;Days;Friday", "8:00;16:00;Mon-Thu;8-16"),
        ("Hours;Saturday;Sunday", "8-16;closed;closed"),
        ("Mon;Tue;Wed;Thu;Fri;Sat;Sun", "8-16;8-16;8-16;8-16;8-16;closed;"),
        ("收货时间", "周一至周五 08:00-16:00"),
    ],
)
def test_a_table_of_customers(saved, headings, cells):
    text = f"Customer;Distance (mi);Unloading (h);Speed (km/h);{headings}\nA;10;0,5;50;{cells}\nB;0"
    first, second = plant(customers={"file": saved(text)}).customers
    assert (first.distance_km, first.service_minutes) == (pytest.approx(16.09344), 30)
    assert first.traffic.speeds_kmh == (50,)
    nights = [(day * DAY + 960, (day + 1) * DAY + 480) for day in (0, 1, 2, 3, 7)]
    assert first.closed == tuple(sorted([(0, 480), (4 * DAY + 960, 7 * DAY + 480), *nights]))
    assert second == ts.Customer("B", 0, ts.Traffic([DAY], [60]))


def test_a_window_in_minutes_counts_from_midnight(saved):
    path = saved("store_id,km,tw_start,tw_end\nA,1,480,990")
    with pytest.warns(UserWarning, match="not read, as in row 2, '(480|990)' is not a time of day"):
        assert plant(customers={"file": path}).customers[0].closed == ()
    found = plant(customers={"file": path, "units": {"opens": "min", "closes": "min"}})
    assert found.customers[0].closed[:2] == ((0, 480), (990, DAY + 480))


@pytest.mark.parametrize(
    ("heading", "cell"),
    [("Pause", "12-13"), ("Rampe", "06:00-14:00"), ("Closed on", "Monday"), ("Latest", "soon")],
)
def test_no_column_of_hours_is_dropped_without_a_word(saved, heading, cell):
    customers = {"file": saved(f"Firm,km,{heading}\nA,1,{cell}"), "columns": {"id": "Firm"}}
    with pytest.warns(UserWarning, match=f"'{heading}'.* not read"):
        assert plant(customers=customers).customers[0].closed == ()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Customer,km\nA,1\nA,2", "row 3, column 'Customer': 'A' is repeated from row 2"),
        ("Customer,km,Hours\nA,1,mornings", "row 2, column 'Hours': 'mornings' is not hours"),
        ("Customer,km,Lat,Lon\nA,1,95,0", "row 2, column 'Lat'"),
        ("Customer,km,Lat\nA,1,5", "no column for longitude"),
        ("Town,km\nA,1", "no column for id"),
        ("Customer,km\nA,", "customer 'A': 'distance_km' is missing"),
        ("Customer,km,Road\nA,1,cty", "'cty' is neither a speed nor.*did you mean 'city'"),
    ],
)
def test_bad_customers(saved, text, message):
    with pytest.raises(ts.InputError, match=message):
        plant(customers={"file": saved(text)}, roads={"city": 30})


def test_a_road_is_stated_once_and_held_once(saved):
    customers = {"file": saved("Customer,km,Road\nA,10,City\nB,300,city\nC,20,\nD,90,")}
    defaults = {"traffic": RUSH_HOUR | {"default": 100}}
    found = plant(customers=customers, roads={"city": RUSH_HOUR}, customer_defaults=defaults)
    for each in (found, ts.Instance.from_dict(json.loads(json.dumps(found.to_dict())))):
        a, b, c, d = (customer.traffic for customer in each.customers)
        assert (a is b, c is d) == (True, True)
        assert (a.speeds_kmh[:2], c.speeds_kmh[:2]) == ((80, 30), (100, 30))
        assert each == found


def test_listed_customers_and_a_fleet_take_dates_units_and_patterns():
    stocktaking = [["2026-03-02 12:00", "2026-03-02"]]
    found = plant(
        customers=[
            {"id": "A", "distance_km": 1, "hours": "08:00-16:00", "closed": stocktaking},
            {"id": "B", "distance_km": 1, "closed": "12:00-13:00", "service_minutes": "1:15"},
        ],
        truck=None,
        fleet=[
            {"id": "van", "capacity_t": 1.5, "fuel_price": 1, "count": 2, "back_by": "2026-03-02"}
            | {"loading_minutes": "0.5 h", "max_trip_minutes": "9h"}
        ],
    )
    first, second = found.customers
    assert first.closed[:2] == ((0, 480), (720, DAY + 480))
    assert second.closed == tuple((day * DAY + 720, day * DAY + 780) for day in range(8))
    assert second.service_minutes == 75
    van = ts.Truck(
        1500, 1, id="van", count=2, back_by=DAY, loading_minutes=30, max_trip_minutes=540
    )
    assert found.fleet == (van,)
