"""Days that are not yet published, and the surcharge."""

import pickle
from datetime import date, timedelta

import pytest

import tousched as ts

BERLIN = "Europe/Berlin"
FRIDAY = {"start": "2026-03-13", "timezone": BERLIN}


@pytest.fixture
def prices(saved):
    """Days of March 2026. Each costs its date per kWh until noon, and 100 more after."""

    def save(*days, tail=""):
        rows = [f"2026-03-{d:02} {h:02}:00,{d + 100 * (h >= 12)}" for d in days for h in range(24)]
        return saved("\n".join(["Time,EUR/kWh", *rows, tail]))

    return save


def by_half_day(tariff):
    ends = list(tariff.ends)
    return [tariff.prices[ends.index(end)] for end in range(720, int(ends[-1]) + 1, 720)]


def test_each_day_takes_the_mean_of_the_last_five_like_it(prices):
    tariff = ts.read_tariff(prices(*range(5, 14)), **FRIDAY, days=4, fill=True)
    weekend, working = (7 + 8) / 2, (9 + 10 + 11 + 12 + 13) / 5
    assert by_half_day(tariff) == [
        p + more for p in (13, weekend, weekend, working) for more in (0, 100)
    ]
    assert tariff.estimated_from == 1440


def test_a_holiday_is_like_the_weekend(prices):
    tariff = {"file": str(prices(*range(7, 14))), "fill": True}
    holidays = [date(2026, 3, 9), date(2026, 3, 16)]
    entries = {**FRIDAY, "days": 5, "holidays": holidays, "jobs": [], "tariff": tariff}
    monday, _, tuesday, _ = by_half_day(ts.Instance.from_dict(entries).tariff)[-4:]
    assert (monday, tuesday) == ((7 + 8 + 9) / 3, (10 + 11 + 12 + 13) / 4)


def test_estimates_follow_the_wall_clock_and_warn_where_no_day_is_alike(prices):
    with pytest.warns(UserWarning, match="no whole weekend or holiday"):
        tariff = ts.read_tariff(prices(27), start="2026-03-29", timezone=BERLIN, days=1, fill=True)
    assert tariff == ts.Tariff([11 * 60, 23 * 60], [27, 127], estimated_from=0)


def test_only_what_follows_the_last_price_is_filled(prices):
    assert ts.read_tariff(prices(13), **FRIDAY, days=1, fill=True).estimated_from is None
    unpublished = prices(12, tail="2026-03-13 00:00,-")
    assert ts.read_tariff(unpublished, **FRIDAY, days=1, fill=True).prices == (12, 112)
    for days, tail in (((13, 15), ""), ((13,), "2026-03-14 00:00,oops"), ((2,), "")):
        for fill in (False, True):
            with pytest.raises(ts.InputError, match="no price from") as caught:
                ts.read_tariff(prices(*days, tail=tail), **FRIDAY, days=4, fill=fill)
            assert "--fill-prices" not in str(caught.value)


def test_filling_is_asked_for_and_needs_an_end_and_a_whole_day(prices):
    with pytest.raises(ts.InputError, match="--fill-prices"):
        ts.read_tariff(prices(13), **FRIDAY, days=2)
    with pytest.raises(ts.InputError, match="needs an end"):
        ts.read_tariff(prices(13), **FRIDAY, fill=True)
    two_hours = prices(tail="2026-03-13 00:00,1\n2026-03-13 01:00,1")
    with pytest.raises(ts.InputError, match="every time of day"):
        ts.read_tariff(two_hours, **FRIDAY, days=1, fill=True)


def test_the_mark_survives_a_surcharge_a_dict_and_a_pickle(prices):
    thursday = {"start": "2026-03-12", "timezone": BERLIN}
    tariff = ts.read_tariff(prices(12), **thursday, days=2, fill=True, surcharge=0.5)
    assert by_half_day(tariff) == [12.5, 112.5] * 2
    instance = ts.Instance([], tariff, **thursday)
    for copy in (ts.Instance.from_dict(instance.to_dict()), pickle.loads(pickle.dumps(instance))):
        assert copy.tariff.estimated_from == 1440
    dated = ts.Tariff([2880], [1], estimated_from=instance.start + timedelta(hours=2))
    assert ts.Instance([], dated, **thursday).tariff.estimated_from == 120
    assert "estimated_from" not in ts.Instance([], ts.Tariff([60], [1])).to_dict()["tariff"]


def test_a_surcharge_that_looks_like_cents_needs_its_unit():
    def price(default, **options):
        return ts.read_tariff({"default": default}, **FRIDAY, days=1, **options).prices[0]

    with pytest.warns(UserWarning, match="adds 9 per kWh.*surcharge_unit"):
        assert price(0.25, surcharge=9) == 9.25
    assert price(15, surcharge=9) == 24
    assert price(0.25, surcharge=9, surcharge_unit="EUR/kWh") == 9.25
    assert price(0.25, surcharge=9, surcharge_unit="ct/kWh") == pytest.approx(0.34)
    assert price(0.25, surcharge=90, surcharge_unit="EUR/MWh") == pytest.approx(0.34)
    with pytest.raises(ts.InputError, match="surcharge_unit 'ct' is unknown"):
        price(0.25, surcharge=9, surcharge_unit="ct")
