from datetime import UTC, date, datetime, time, timedelta

import pytest

from tousched import InputError
from tousched._tables import dates, money, numbers, units


@pytest.mark.parametrize(
    ("cell", "value"),
    [
        ("1,234.5", 1234.5),
        ("1.234,5", 1234.5),
        ("13 218,653", 13218.653),
        ("13 218.653", 13218.653),
        ("1\u202f234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1,20,000", 120_000),
        ("1.200.000", 1_200_000),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("1.205E+02", 120.5),
        ("1,205E+02", 120.5),
        ("\u22125", -5),
        ("(2.09)", -2.09),
        ("2.09-", -2.09),
        ("\uff11\uff12", 12),
        (".5", 0.5),
    ],
)
def test_numbers_that_can_mean_one_thing(cell, value):
    assert numbers.number(cell) == value


@pytest.mark.parametrize("cell", ["1,2,3", "12 34", "1-2", "inf", "1e999", "5 apples", "", True])
def test_what_is_not_a_number(cell):
    with pytest.raises(InputError):
        numbers.number(cell)


def test_three_digits_after_a_mark_need_the_decimal():
    assert (numbers.number("1,200", "."), numbers.number("1,200", ",")) == (1200, 1.2)
    with pytest.raises(InputError, match=r"1\.2 or 1200.*--decimal"):
        numbers.number("1,200")


@pytest.mark.parametrize(
    "cell",
    [
        "2026-03-04T18:30:00",
        "2026/3/4 18:30",
        "2026年3月4日 18:30",
        "04.03.2026 18:30",
        "4.3.26, 18:30 Uhr",
        "Mar 4, 2026 6:30 PM",
        "Wed, 4 March 2026 18:30",
        "04-Mar-26 18:30",
    ],
)
def test_dates_that_can_mean_one_thing(cell):
    assert dates.moment(cell) == datetime(2026, 3, 4, 18, 30)


@pytest.mark.parametrize("zone", ["+02:00", "+0200", " (CEST)", " UTC+2", ".000+02"])
def test_offsets(zone):
    assert dates.moment(f"2026-07-01 12:00:00{zone}") == datetime(2026, 7, 1, 10, tzinfo=UTC)


def test_midnights():
    assert dates.moment("2026-03-04 24:00") == dates.moment("Mar 5, 2026 12:00 AM")
    assert dates.moment("2026-03-04") == date(2026, 3, 4)


@pytest.mark.parametrize("cell", ["2026-02-30", "13/13/2026", "2026-03-04 24:01", "3-4", "soon"])
def test_what_is_not_a_date(cell):
    with pytest.raises(InputError, match="not a date"):
        dates.moment(cell)


@pytest.mark.parametrize(
    "cell",
    [
        "90",
        "90 mins",
        "1:30",
        "1:30:00",
        "1,5 h",
        "1h30",
        "5400 s",
        time(1, 30),
        timedelta(hours=1.5),
    ],
)
def test_durations(cell):
    assert units.duration(cell) == 90


@pytest.mark.parametrize(
    ("label", "divisor"),
    [
        ("Price [€/MWh]", 1000),
        ("LBMP ($/MWHr)", 1000),
        ("price_eur_mwh", 1000),
        ("PriceEurPerMWh", 1000),
        ("CT $/MWh", 1000),
        ("price_per_kwh", 1),
        ("电价(元/度)", 1),
        ("Preis in ct/kWh", 100),
        ("price_ct_per_kwh", 100),
        ("Price per kWh (ct)", 100),
        ("p/kWh", 100),
        ("c€/kWh", 100),
        ("öre/kWh", 100),
        ("Cents (EUR) per kWh", 100),
        ("电价(分/千瓦时)", 100),
        ("Volume (MWh)", None),
        ("Price (EUR)", None),
    ],
)
def test_price_units(label, divisor):
    assert money.price_divisor(label) == divisor
