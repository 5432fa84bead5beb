import json

import pytest

import tousched as ts

PLANT = {
    "start": "2026-03-02 06:00",
    "timezone": "Europe/Berlin",
    "horizon": 60,
    "jobs": [],
    "tariff": {"default": 0.1},
}
HALVES = ts.PowerProfile([30, 60], [40, 100])


def site(horizon=60, **entries):
    return ts.Instance.from_dict(PLANT | {"horizon": horizon, "site": entries}).site


def hourly(heading, days, figure, hours=range(24)):
    rows = (f"2026-03-{day:02} {hour:02}:00,{figure(day, hour)}" for day in days for hour in hours)
    return "\n".join([f"Time,{heading}", *rows])


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("Time,Load (kW)\n2026-03-02 06:00,40\n2026-03-02 06:30,100", {}),
        (
            "Datum;Bis;Bezug kWh;Einspeisung kWh\n02.03.2026;06:30;20,0;1\n02.03.2026;07:00;50,0;2",
            {},
        ),
        ("Start,Wert,Einheit\n2026-03-02T05:00Z,0.02,MWh\n2026-03-02T05:30Z,0.05,MWh", {}),
        ("time,value\n2026-03-02 06:30,40\n2026-03-02 07:00,100", {"unit": "kW", "stamps": "end"}),
        (
            "time,a_kw,b_kw\n2026-03-02 06:00,1,4\n2026-03-02 06:30,1,10",
            {"select": "b_kw", "scale": 10},
        ),
        ("时间,负荷(千瓦),电价(元/kWh)\n2026-03-02 06:00,40,1\n2026-03-02 06:30,100,1", {}),
        ("Hours,Load (kW)\n00:00-24:00,100\n06:00-06:30,40", {}),
        (
            json.dumps({"watts": {"2026-03-02 06:00": 40_000, "2026-03-02 06:30": 100_000}}),
            {"unit": "W"},
        ),
    ],
)
def test_tables_of_power_or_energy(saved, text, options):
    assert site(base_load={"file": saved(text), **options}).base_load == HALVES


def test_one_file_holds_the_load_and_the_sun(saved):
    text = "Time,PV (kW),Load (kW),GHI (W/m2)\n2026-03-02 06:00,40,7,1\n2026-03-02 06:30,100,7,2"
    both = site(base_load={"file": saved(text)}, solar={"file": saved(text)})
    assert (both.solar, both.base_load.kw) == (HALVES, (7, 7))


def test_a_forecast_may_leave_out_the_night_but_not_the_noon(saved):
    path = saved(hourly("kW", (2, 3), lambda *_: 5, range(7, 18)))
    solar = site(42 * 60, solar={"file": path}).solar
    hours = [end / 60 for end in solar.ends]
    assert [end for end, kw in zip(hours, solar.kw, strict=True) if not kw] == [1, 25, 42]
    with pytest.raises(ts.InputError, match="no load from 2026-03-02 06:00"):
        site(base_load={"file": path})
    path = saved(hourly("PV kW", [2], lambda *_: 5, (6, 7, 8, 9, 14, 15)))
    with pytest.raises(ts.InputError, match="no solar output from 2026-03-02 10:00"):
        site(600, solar={"file": path})


def test_past_readings_are_carried_forward_on_request(saved):
    path = saved(hourly("kWh", (2, 3), lambda day, hour: 10 * day + hour % 2))
    later = PLANT | {"start": "2026-03-05 06:00", "horizon": 120}
    with pytest.raises(ts.InputError, match=r"fill \(--fill-loads\)"):
        ts.Instance.from_dict(later | {"site": {"base_load": {"file": path}}})
    plant = ts.Instance.from_dict(later | {"site": {"base_load": {"file": path, "fill": True}}})
    assert plant.site.base_load == ts.PowerProfile([60, 120], [25, 26])


def test_patterns_dates_and_units():
    window = {"hours": "06:30-07:00", "kw": "0.1 MW"}
    assert site(
        meter_minutes="1h",
        base_load={"default": 40, "windows": [window]},
        solar={"windows": [window]},
        limit_kw={"ends": ["2026-03-02 06:30", 60], "kw": [40, 100]},
        export_prices={"default": 8, "unit": "ct/kWh"},
    ) == ts.Site(
        meter_minutes=60,
        base_load=HALVES,
        solar=ts.PowerProfile([30, 60], [0, 100]),
        limit_kw=HALVES,
        export_prices=ts.Tariff([60], [0.08]),
    )
    assert site(base_load="2 MW", limit_mw=3) == ts.Site(base_load=2000, limit_kw=3000)
    with pytest.raises(ts.InputError, match="no limit from 2026-03-02 06:00"):
        site(limit_kw={"windows": [window]})


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (hourly("Output", [2], lambda *_: 5), "gives no unit"),
        (hourly("kWh", (2, 3), lambda day, hour: 24 * day + hour), "running total"),
        (hourly("kW", [2], lambda *_: -5), "set scale = -1"),
        (hourly("kW", [2], lambda *_: "5 kWh"), "not in the column's unit"),
        (hourly("East kW,West kW", [2], lambda *_: "1,2"), "--solar-select.*'East kW'"),
    ],
)
def test_what_could_mislead_is_refused(saved, text, message):
    with pytest.raises(ts.InputError, match=message):
        site(solar={"file": saved(text)})


@pytest.mark.parametrize(
    ("heading", "cell", "currency"),
    [
        ("Price (EUR/MWh)", "5", "EUR"),
        ("Price ($/MWh)", "5", "$"),
        ("Price per MWh", "£5", "GBP"),
        ("电价(元/kWh)", "5", "CNY"),
        ("Price per MWh,Currency", "5,SEK", "SEK"),
        ("Price (ct/kWh)", "5", None),
    ],
)
def test_a_price_file_tells_its_currency(saved, heading, cell, currency):
    path = saved(hourly(heading, [2], lambda *_: cell))
    tariff = ts.read_tariff(path, start="2026-03-02 06:00", timezone="UTC", surcharge=0.01)
    assert tariff.currency == currency


@pytest.mark.parametrize("title", ["# Auction - Currency: GBP", "Day-ahead prices (GBP)"])
def test_a_title_tells_the_currency(saved, title):
    path = saved(f"{title}\n{hourly('Price per MWh', [2], lambda *_: 5)}")
    assert ts.read_tariff(path, start="2026-03-02", timezone="UTC").currency == "GBP"


def test_one_file_holds_the_prices_of_imports_and_of_exports(saved):
    path = saved(hourly("Import (ct/kWh),Export (ct/kWh)", [2], lambda *_: "30,8"))
    both = {"tariff": {"file": path}, "site": {"export_prices": {"file": path}}}
    plant = ts.Instance.from_dict(PLANT | both)
    assert (plant.tariff.prices, plant.site.export_prices.prices) == ((0.3,), (0.08,))


def test_a_running_total_that_dips_leaves_a_gap(saved):
    path = saved(hourly("Cumulative kWh", [2], lambda _, hour: (500 + 7 * hour) * (hour != 5)))
    assert site(base_load={"file": path}).base_load == ts.PowerProfile([60], [7])
    with pytest.raises(ts.InputError, match=r"no load from 2026-03-02 05:00\S+ to \S+ 06:00"):
        ts.Instance.from_dict(
            PLANT | {"start": "2026-03-02 05:00", "site": {"base_load": {"file": path}}}
        )
