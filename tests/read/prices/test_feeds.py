"""Nested JSON and XML."""

import json
import zipfile

import pytest

import tousched as ts
from tests.read.prices.ramp import BERLIN, Ramp

RAMP = Ramp()
DAY = {"start": "2025-07-15", "timezone": BERLIN}


def entries(make):
    return [make(slot.begin.isoformat(), slot.price) for slot in RAMP.slots]


PLAIN = entries(lambda time, price: {"startsAt": time, "total": price})


@pytest.mark.parametrize(
    ("document", "select"),
    [
        (PLAIN, None),
        ({"a": {"homes": [{"id": 7, "info": {"today": PLAIN[:9], "tomorrow": PLAIN[9:]}}]}}, None),
        ({"North": PLAIN, "South": entries(lambda t, _: {"startsAt": t, "total": 1})}, "north"),
        ({"areas": [{"name": n, "values": PLAIN[k:]} for k, n in enumerate("AB")]}, "A"),
        ({"rows": entries(lambda t, p: {"at": t, "by": {"A": 1, "B": p}})}, "B"),
        (entries(lambda t, p: {"at": t, "cells": [{"n": "A", "v": p}, {"n": "B", "v": 1}]}), "A"),
        (
            {"version": 3, "series": [[s.begin.timestamp() * 1000, s.price] for s in RAMP.slots]},
            None,
        ),
        ({"fields": [{"name": "t"}, {"name": "p"}], "data": entries(lambda *row: list(row))}, None),
        ({"prices": dict(entries(lambda *pair: pair))}, None),
        ({"hourly": {"time": entries(lambda t, _: t), "price": entries(lambda _, p: p)}}, None),
        (
            {
                "updated": "2025-07-14T13:00Z",
                "date": "2025-07-15",
                "zones": [{"zone_id": 1}, {"zone_id": 2}],
                "hours": [{"hour": slot.number, "price": slot.price} for slot in RAMP.slots],
            },
            None,
        ),
        ({"date": "2025-07-15", "prices": entries(lambda _, price: price)}, None),
        ({"start": "2025-07-14T22:00Z", "resolution": "PT1H", "p": entries(lambda _, p: p)}, None),
        ([{"date": "2025-07-15", **{f"h{s.number}": s.price for s in RAMP.slots}}], None),
    ],
)
def test_shapes_of_json(saved, document, select):
    path = saved(json.dumps(document), "download")
    RAMP.assert_read(path, select=select, unit="EUR / megawatt_hour")


def test_a_document_s_zone_holds_for_its_local_times():
    values = entries(lambda time, price: {"time": time[:16], "price": price})
    RAMP.assert_read({"meta": {"timeZone": "CET", "unit": "EUR/MWh"}, "values": values}, "UTC")


def test_several_lists_need_a_choice():
    blocks = [{"from": "2025-07-15T08:00Z", "to": "2025-07-15T20:00Z", "mean": 1}]
    document = {"unit": "EUR/MWh", "notes": [{"text": "x"}], "hours": PLAIN, "blocks": blocks}
    with pytest.raises(ts.InputError, match=r"several lists.*one of 'hours', 'blocks'$"):
        RAMP.assert_read(document)
    RAMP.assert_read(document, select="hours")


def test_nord_pool_s_entries_are_told_from_its_blocks():
    hours = entries(lambda t, p: {"deliveryStart": t, "entryPerArea": {"XA1": p, "XA2": 1}})
    blocks = [{"deliveryStart": "2025-07-15T06:00Z", "averagePricePerArea": {"XA1": {"min": 1}}}]
    document = {"exchangeRate": 1, "multiAreaEntries": hours, "blockPriceAggregates": blocks}
    RAMP.assert_read(document, select="XA1")


def test_a_list_of_prices_is_told_from_the_blocks_that_sum_it_up():
    blocks = [{"blockStart": f"2025-07-15T{h}:00Z", "averagePrice": 1} for h in ("06", "18")]
    hours = entries(lambda time, price: {"deliveryStart": time, "price": price})
    RAMP.assert_read([{"unit": "EUR/MWh", "blockPrices": blocks, "prices": hours}])


def test_of_two_times_the_one_that_repeats_itself_is_passed_over():
    ramp = Ramp("2025-10-26")
    values = [
        {"time_utc": f"{s.utc.replace(hour=0) if s.begin.fold else s.utc:%Y-%m-%dT%H:%MZ}"}
        | {"time": s.begin.isoformat(), "value": s.price}
        for s in ramp.slots
    ]
    ramp.assert_read(values, unit="EUR/MWh")


def time_series(points, resolution="PT60M", curve="A03", more=""):
    listed = "".join(
        f"<Point><position>{k}</position><price.amount>{price}</price.amount></Point>"
        for k, price in points.items()
    )
    return (
        f'<TimeSeries><in_Domain.mRID codingScheme="A01">10YXX</in_Domain.mRID>{more}'
        f"<price_Measure_Unit.name>MWH</price_Measure_Unit.name><curveType>{curve}</curveType>"
        "<Period><timeInterval><start>2025-07-14T22:00Z</start><end>2025-07-15T02:00Z</end>"
        f"</timeInterval><resolution>{resolution}</resolution>{listed}</Period></TimeSeries>"
    )


def market_document(*series):
    return f'<?xml version="1.0"?><Document xmlns="urn:x">{"".join(series)}</Document>'


def test_a_point_that_is_left_out_repeats_the_last_only_under_curve_a03(saved):
    path = saved(market_document(time_series({1: 10, 3: 30})), "a.xml")
    assert ts.read_tariff(path, **DAY) == ts.Tariff([120, 240], [0.01, 0.03])
    path = saved(market_document(time_series({1: 10, 3: 30}, curve="A01")), "a.xml")
    with pytest.raises(ts.InputError, match="no price from 2025-07-15 01:00"):
        ts.read_tariff(path, **DAY, horizon=180)


def test_auctions_in_xml_need_a_choice(saved):
    tag = "classificationSequence_AttributeInstanceComponent.position"
    first = time_series({1: 10}, more=f"<{tag}>1</{tag}>")
    second = time_series({1: 20, 2: 30}, "PT15M", more=f"<{tag}>2</{tag}>")
    path = saved(market_document(first, second), "a.xml")
    with pytest.raises(ts.InputError, match="one of 'Sequence 1', 'Sequence 2'"):
        ts.read_tariff(path, **DAY)
    assert ts.read_tariff(path, **DAY, select="Sequence 1") == ts.Tariff([240], [0.01])
    assert ts.read_tariff(path, **DAY, select="2") == ts.Tariff([15, 240], [0.02, 0.03])


@pytest.mark.parametrize(
    "item",
    [
        "<m:Item><m:Date>20250715</m:Date><Hour>{0.number}</Hour><Prix>{0.price},0</Prix></m:Item>",
        '<Price time="{0.begin:%Y-%m-%dT%H:%M}" région="é">{0.price}</Price>',
    ],
)
def test_xml_in_a_zip(tmp_path, item):
    head = '<?xml version="1.0" encoding="ISO-8859-1"?><m:Body xmlns:m="urn:x">'
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("a.xml", (RAMP.lines(head, item) + "</m:Body>").encode("latin-1"))
    RAMP.assert_read(tmp_path / "a.zip", unit="EUR/MWh")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('<!DOCTYPE a [<!ENTITY b "1">]><a>&b;</a>', "DOCTYPE"),
        ("<?xml version='1.0'?><a><b></a>", "not valid XML: mismatched tag"),
        ("<a>" * 200 + "</a>" * 200, "nested too deeply"),
        ('{"a":' * 80 + "1" + "}" * 80, "nested too deeply"),
        ("<?xml version='1.0'?><Reason><text>No data</text></Reason>", "no list of times"),
        (market_document(time_series({1: 1, 9: 1})), "position 9 lies after"),
        (market_document(time_series({2: 2, 1: 1})), "disagree"),
        (market_document(time_series({1: 1, 2: 1}, "P1Y")), "resolution 'P1Y'"),
    ],
)
def test_bad_documents_are_refused(saved, content, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_tariff(saved(content, "download"), **DAY)
