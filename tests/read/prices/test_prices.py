"""Tables of times and prices from no publisher in particular."""

from datetime import datetime, time

import pandas as pd
import pytest

import tousched as ts

HEADER = "time,price (EUR/MWh)\n"


def per_mwh(source, start="2026-03-13 00:00", timezone="Europe/Berlin", **options):
    tariff = ts.read_tariff(source, start=start, timezone=timezone, **options)
    return [(e, round(p * 1000, 6)) for e, p in zip(tariff.ends, tariff.prices, strict=True)]


def rows(*lines, day="2026-03-13"):
    return HEADER + "".join(f"{day} {line}\n" for line in lines)


@pytest.mark.parametrize(
    "text",
    [
        rows("00:00,40", "01:00,-5.5"),
        rows("01:00,-5.5", "00:00,40"),
        rows("00:00,40", "00:00,40", "01:00,-5.5") + "Source: the exchange\n",
        "Prices in EUR/MWh\n\nTime;Spot\n13.03.2026 00:00;40\n13.03.2026 01:00;-5,5\n",
        "Zeit;Preis\n;ct/kWh\n13.03.26 00:00;4\n13.03.26 01:00;-0,55\n",
        "Time,Price\n3/13/2026 12:00 AM,0.04 $/kWh\n3/13/2026 1:00 AM,-0.0055 $/kWh\n",
        "Time (UTC),EUR/MWh\n2026-03-12 23:00,€40\n2026-03-13 00:00,-€5.5\n",
        "t,EUR/MWh,Volume (MWh)\n2026-03-12T23:00Z,40,7\n"
        "2026-03-13T02:00+01:00,,7\n2026-03-13T00:00Z,-5.5,7",
        "EUR/MWh,To,From\n40,2026-03-13 00:59,2026-03-13\n-5.5,2026-03-13 01:59,2026-03-13 01:00\n",
        "Interval ending,EUR/MWh\n2026-03-13 01:00,40\n2026-03-13 02:00,-5.5\n",
        "Date,Hours,EUR/MWh\n2026-03-13,00:00 - 01:00,40\n2026-03-13,01:00 - 02:00,-5.5\n",
        "Date,Hour,EUR/MWh\n2026-03-13,0,40\n2026-03-13,1,-5.5\n",
        "Date,Hour Ending,EUR/MWh\n2026-03-13,1,40\n2026-03-13,2,-5.5\n",
        "Datum;von;Zeitzone von;bis;ct/kWh\n"
        "12.03.2026;23:00;UTC;00:00;4\n13.03.2026;00:00;UTC;01:00;-0,55",
        "time,price,unit\n46094,40,EUR/MWh\n46094.04167,-5.5,EUR/MWh\n",
        "All times in UTC\nTime,EUR/MWh\n2026-03-12 23:00,40\n2026-03-13 00:00,-5.5\n",
        "Time (Europe/Helsinki),EUR/MWh\n2026-03-13 01:00,40\n2026-03-13 02:00,-5.5\n",
        "timestamp,EUR/MWh\n1773356400,40\n1773360000,-5.5\n",
    ],
)
def test_layouts(saved, text):
    assert per_mwh(saved(text)) == [(60, 40), (120, -5.5)]


def test_hourly_and_quarter_hourly_rows_mix(saved):
    quarters = "".join(f"2026-03-13 00:{15 * k:02},{10 * k + 10}\n" for k in range(4))
    path = saved(f"{HEADER}2026-03-12 23:00,40\n{quarters}")
    tariff = ts.read_tariff(path, start="2026-03-12 23:30", timezone="UTC", horizon=60)
    plan = ts.Plan([ts.Operation("A", "machine", 0, 60)])
    cost = ts.evaluate(ts.Instance([ts.Job("A", 60, 1000)], tariff), plan).cost
    assert cost.total == pytest.approx(27.5)


@pytest.mark.parametrize(
    ("lines", "missing"),
    [
        (["00:00,1", "01:00,1", "03:00,1", "05:00,1", "06:00,1"], "02:00"),
        (["00:00,1", "01:00,", "02:00,1", "03:00,1"], "01:00"),
        (["00:00,1", "01:00,oops", "02:00,1", "03:00,1"], "01:00.*row 3.*'oops'"),
        (
            ["00:00,1", "01:00,1", "01:00,2", "02:00,1", "03:00,1"],
            "01:00.*row 3 and row 4 disagree",
        ),
        (["00:30,1", "00:45,1", "01:00,1", "02:00,1", "02:15,1"], "01:15"),
        (["00:00,1", "01:00,1"], "02:00"),
    ],
)
def test_a_missing_price_is_named_only_if_the_horizon_needs_it(saved, lines, missing):
    path, start = saved(rows(*lines)), "2026-03-13 00:30"
    with pytest.raises(ts.InputError, match=f"no price from 2026-03-13 {missing}"):
        per_mwh(path, start, horizon=180)
    assert per_mwh(path, start, horizon=30)[-1] == (30, 1)


def test_with_no_horizon_the_tariff_ends_at_the_first_gap(saved):
    path = saved(rows("00:00,1", "01:00,2", "03:00,3", "04:00,4"))
    with pytest.warns(UserWarning, match="ends early.*02:00"):
        assert per_mwh(path) == [(60, 1), (120, 2)]
    assert per_mwh(path, "2026-03-13 03:30") == [(30, 3), (90, 4)]
    with pytest.raises(ts.InputError, match="its prices run from 2026-03-13 00:00"):
        per_mwh(path, "2026-03-14")


@pytest.mark.parametrize("step", [1, -1])
def test_the_repeated_hour_is_told_by_the_order_of_rows(saved, step):
    lines = ["01:00,1", "02:00,2", "02:00,3", "03:00,4"][::step]
    path = saved(rows(*lines, day="2026-10-25"))
    assert per_mwh(path, "2026-10-25 01:00") == [(60, 1), (120, 2), (180, 3), (240, 4)]


def test_a_repeated_hour_given_once_is_not_guessed(saved):
    path = saved(rows("01:00,1", "02:00,2", "03:00,4", day="2026-10-25"))
    with pytest.raises(ts.InputError, match="exists twice"):
        per_mwh(path, "2026-10-25 01:00", horizon=90)


def test_a_price_in_the_skipped_hour_questions_the_zone(saved):
    path = saved(rows("01:00,1", "02:00,2", "03:00,3", day="2026-03-29"))
    with pytest.raises(ts.InputError, match="row 3: 2026-03-29 02:00 does not exist"):
        per_mwh(path, "2026-03-29 01:00")
    assert per_mwh(path, "2026-03-29 03:00", source_timezone="UTC")[0] == (60, 1)


@pytest.mark.parametrize(("day", "hours"), [("2026-03-29", 23), ("2026-10-25", 25)])
def test_hours_numbered_straight_through_a_clock_change(saved, day, hours):
    lines = "".join(f"{day},{hour},{hour}\n" for hour in range(1, hours + 1))
    expected = [(60 * hour, hour) for hour in range(1, hours + 1)]
    assert per_mwh(saved(f"Date,HE,EUR/MWh\n{lines}"), day, days=1) == expected


def test_a_zone_is_never_guessed_or_overruled(saved):
    text = rows("00:00,1", "01:00,2")
    with pytest.raises(ts.InputError, match=r"'EST' .* is unclear"):
        per_mwh(saved(text.replace("time", "time (EST)")))
    with pytest.raises(ts.InputError, match="gives its times in UTC"):
        per_mwh(saved(text.replace("time", "time (UTC)")), source_timezone="Europe/Berlin")


def test_daily_prices_span_a_long_day(saved):
    path = saved(HEADER + "2026-10-24,1\n2026-10-25,2\n2026-10-26,3\n")
    assert per_mwh(path, "2026-10-24", days=3) == [(1440, 1), (2940, 2), (4380, 3)]


def test_a_unit_is_never_guessed_or_overruled(saved):
    bare = saved("2026-03-13 00:00,4\n2026-03-13 01:00,5\n", "bare.csv")
    with pytest.raises(ts.InputError, match="gives no unit"):
        per_mwh(bare)
    assert per_mwh(bare, unit="ct/kWh", surcharge=0.1) == [(60, 140), (120, 150)]
    with pytest.raises(ts.InputError, match="units disagree"):
        per_mwh(saved(rows("00:00,1", "01:00,2")), unit="ct/kWh")
    with pytest.raises(ts.InputError, match="'EUR' is unknown"):
        per_mwh(bare, unit="EUR")


@pytest.mark.parametrize(
    "text",
    [
        "time,North (EUR/MWh),South (EUR/MWh)\n2026-03-13 00:00,1,3\n2026-03-13 01:00,2,4\n",
        "time,hub,EUR/MWh\n2026-03-13 00:00,North,1\n2026-03-13 00:00,South,3\n"
        "2026-03-13 01:00,North,2\n2026-03-13 01:00,South,4\n",
    ],
)
def test_several_zones_need_a_choice(saved, text):
    for select in (None, "West"):
        with pytest.raises(ts.InputError, match=r"--select.*North.*South"):
            per_mwh(saved(text), select=select)
    assert per_mwh(saved(text), select="south") == [(60, 3), (120, 4)]


@pytest.mark.parametrize(
    "text",
    [
        "Hours,Days,EUR/MWh\n00:00-24:00,,20\n22:00-06:00,Fri,10\n",
        "Band;From;To;Days;ct/kWh\nBase;0;24;;2\nNight;22;6;fri;1\n",
        "Time,EUR/MWh\n00:00,20\n22:00,10\n",
    ],
)
def test_tariff_sheets(saved, text):
    assert per_mwh(saved(text), days=1) == [(1320, 20), (1440, 10)]


def test_workbooks(workbook):
    dated = [["Time", "EUR/MWh"], [datetime(2026, 3, 13), 40], [datetime(2026, 3, 13, 1), 50]]
    assert per_mwh(workbook(Notes=[["Read me"]], Prices=dated)) == [(60, 40), (120, 50)]
    bands = [["From", "To", "EUR/MWh"], [time(6), time(22), 20], [time(22), time(6), 10]]
    assert per_mwh(workbook(Tariff=bands), days=1) == [(360, 10), (1320, 20), (1440, 10)]


def test_pandas_objects_across_a_clock_change():
    index = pd.date_range("2026-10-25 01:00", periods=4, freq="h", tz="Europe/Berlin")
    series, expected = pd.Series([1, 2, 3, 4], index), [(60, 1), (120, 2), (180, 3), (240, 4)]
    assert per_mwh(series, "2026-10-25 01:00", unit="EUR/MWh") == expected
    frame = pd.DataFrame({"start": index.tz_localize(None), "EUR/MWh": series.to_numpy()})
    assert per_mwh(frame, "2026-10-25 01:00") == expected
