"""Invented output in the layouts of forecasts, simulations and inverters."""

import json
from datetime import UTC, timedelta

import pytest

import tousched as ts
from tests.read.prices.ramp import BERLIN, CHICAGO, Ramp

ELSEWHERE = "Asia/Dubai"
RAMP = Ramp()
UTC_TIME, LOCAL_TIME = "{0.utc:%Y-%m-%d %H:%M}", "{0.begin:%Y-%m-%d %H:%M}"


def each(make):
    return [make(slot) for slot in RAMP.slots]


def ninja():
    above = (
        "# Renewables.ninja Solar PV (Point API) - 50.1, 9.2 - Version: 1.3\n"
        "# Units: time in UTC, local_time in Europe/Berlin, electricity in kW, temperature in °C\n"
        '# {"units": {"time": "UTC"}, "params": {"date_from": "2025-07-15", "capacity": "90"}}\n'
        "time,local_time,electricity,irradiance_direct,temperature"
    )
    return RAMP.lines(above, f"{UTC_TIME},{LOCAL_TIME},{{0.kw}},0.4,21")


def ninja_json():
    data = dict(each(lambda s: (int(1000 * s.begin.timestamp()), {"electricity": s.kw})))
    return json.dumps({"data": data, "metadata": {"units": {"time": "UTC", "electricity": "kW"}}})


def pvgis():
    above = "Latitude (decimal degrees):\t50.1\n\nNominal power (kWp):\t90.0\ntime,P,G(i),H_sun,Int"
    rows = RAMP.lines(above, lambda s: f"{s.utc:%Y%m%d:%H%M},{1000 * s.kw},500,30,0.0")
    return (
        f"{rows}\n\nP: PV system power (W)\nH_sun: Sun height (degree)\n\nPVGIS (c) EU, 2001-2025"
    )


def legend_of_no_publisher():
    rows = RAMP.lines("t,A,B", f"{UTC_TIME},{{0.kw}},21")
    return f"{rows}\n\nt: start (UTC)\nA: PV power (kW)\nB: Air temperature (°C)"


def solcast():
    def entry(slot):
        end = f"{slot.end.astimezone(UTC):%Y-%m-%dT%H:%M:%S}.0000000Z"
        return {"pv_estimate": slot.kw, "pv_estimate10": 1, "period_end": end, "period": "PT60M"}

    return json.dumps({"forecasts": each(entry)})


def solaredge():
    def meter(kind, figure):
        values = each(lambda s: {"date": f"{s.begin:%Y-%m-%d %H:%M:%S %Z%z}", "value": figure(s)})
        return {"type": kind, "values": values}

    others = [meter(kind, lambda _: 9) for kind in ("SelfConsumption", "FeedIn", "Purchased")]
    meters = [*others, meter("Production", lambda s: s.wh)]
    return json.dumps({"energyDetails": {"timeUnit": "HOUR", "unit": "Wh", "meters": meters}})


def channels():
    def entry(slot):
        named = {"EnergyFeedIn": 9, "EnergyBattCharge": 8, "EnergyProductionTotal": slot.wh}
        listed = [{"channelName": name, "unit": "Wh", "value": wh} for name, wh in named.items()]
        return {"logDateTime": slot.utc.isoformat(), "logDuration": 3600, "channels": listed}

    return json.dumps({"data": each(entry)})


def lists_by_name():
    lists = {
        "consumption": each(lambda s: {"t": s.utc.isoformat(), "kWh": 9}),
        "production": each(lambda s: {"t": s.utc.isoformat(), "Wh": s.wh}),
    }
    return json.dumps(lists)


@pytest.mark.parametrize(
    "layout",
    [ninja, ninja_json, pvgis, legend_of_no_publisher, solcast, solaredge, channels, lists_by_name],
)
def test_downloads_need_no_option(saved, layout):
    RAMP.assert_power("solar", saved(layout(), "download"), ELSEWHERE)


@pytest.mark.parametrize(
    ("above", "time"),
    [
        ("# Timestamps are in UTC", UTC_TIME),
        ("# UTC", UTC_TIME),
        ("Report time (UTC),2025-07-14 10:00\nTime zone,Europe/Berlin", LOCAL_TIME),
        ("Output of the roof (UTC)", UTC_TIME),
        ("Zeitzone,Europe/Berlin", LOCAL_TIME),
        ("Site,Time Zone,Elevation\nRoof,+2,140", LOCAL_TIME),
        ("# timezone=Europe/Berlin\n# Created 2025-07-14 10:00 (UTC)", LOCAL_TIME),
        ("# Times in UTC+02:00 mark the end of each interval", "{0.end:%Y-%m-%d %H:%M}"),
    ],
)
def test_what_is_said_above_the_table_is_heeded(saved, above, time):
    path = saved(RAMP.lines(f"{above}\nTime,PV (kW)", time + ",{0.kw}"))
    RAMP.assert_power("solar", path, ELSEWHERE)


@pytest.mark.parametrize(
    ("above", "message"),
    [
        ("Size (kW),90", "gives no unit"),
        ("Roof with 90 kW", "gives no unit"),
        ("Values in kW\nTime zone,(UTC+01:00) Amsterdam", "zone .* is unclear.*--solar-timezone"),
    ],
)
def test_what_only_looks_like_a_unit_or_an_offset_is_not_heeded(saved, above, message):
    with pytest.raises(ts.InputError, match=message):
        RAMP.assert_power("solar", saved(RAMP.lines(f"{above}\nTime,PV", LOCAL_TIME + ",{0.kw}")))


@pytest.mark.parametrize("as_json", [True, False])
def test_open_meteo_has_one_offset_and_means_of_the_hour_before(saved, as_json):
    ramp = Ramp("2025-01-15")
    times = [
        f"{slot.end.astimezone(UTC) + timedelta(hours=2):%Y-%m-%dT%H:%M}" for slot in ramp.slots
    ]
    light = [10 * slot.kw for slot in ramp.slots]
    about = {"latitude": 50.1, "utc_offset_seconds": 7200, "timezone": BERLIN}
    hourly = {"time": times, "temperature_2m": [5] * 24, "shortwave_radiation": light}
    daily = {"time": ["2025-01-15", "2025-01-16"], "sunshine_duration": [1, 2]}
    lists = {"hourly_units": {"shortwave_radiation": "W/m²"}, "hourly": hourly, "daily": daily}
    lines = [about, about.values(), (), ("time", "temperature_2m", "shortwave_radiation (W/m²)")]
    table = "\n".join(
        ",".join(map(str, row)) for row in (*lines, *zip(*hourly.values(), strict=True))
    )
    path = saved(json.dumps(about | lists) if as_json else table, "download")
    ramp.assert_power("solar", path, select="shortwave_radiation", unit="W", scale=100)
    with pytest.raises(ts.InputError, match="and scale for the plant's size"):
        ramp.assert_power("solar", path, select="shortwave_radiation")


@pytest.mark.parametrize("select", [None, "watts", "watt_hours"])
@pytest.mark.parametrize("as_json", [True, False])
def test_forecast_solar_counts_from_the_stamp_before(saved, as_json, select):
    times = ["06:30:00", "07:00:00", "08:00:00", "16:00:00", "16:15:00"]
    figures = {
        "watts": [0, 4000, 8000, 2000, 0],
        "watt_hours_period": [0, 1000, 6000, 40_000, 250],
        "watt_hours": [0, 1000, 7000, 47_000, 47_250],
    }
    stamps = [f"2025-07-15 {time}" for time in times]
    result = {name: dict(zip(stamps, each, strict=True)) for name, each in figures.items()}
    result["watt_hours_day"] = {"2025-07-15": 47_250}
    rows = (f'{name};"{t}";{figure}' for name in result for t, figure in result[name].items())
    document = {"result": result, "message": {"ratelimit": {"limit": 12}}}
    path = saved(json.dumps(document) if as_json else "\n".join(rows), "download")
    solar = RAMP.site(solar={"file": path, "select": select}).solar
    assert solar == ts.PowerProfile([390, 420, 480, 960, 975, 1440], [0, 2, 6, 5, 1, 0])


@pytest.mark.parametrize(("day", "in_the_file"), [("2025-07-15", "7,15"), ("2028-02-29", "2,28")])
def test_pvwatts_is_a_typical_year_in_standard_time(saved, day, in_the_file):
    ramp = Ramp(day, "Etc/GMT+6")
    above = "Size (kW),90\n\nMonth,Day,Hour,DC Array Output (W),AC System Output (W)"
    text = ramp.lines(above, lambda s: f"{in_the_file},{s.begin.hour},45000,{1000 * s.kw}")
    ramp.assert_power("solar", saved(text), CHICAGO)
    with pytest.raises(ts.InputError, match="no row for the month and day of 2025-10-01"):
        Ramp("2025-10-01").assert_power("solar", saved(text))


def test_sma_has_its_names_above_its_units_and_its_inverters_add_up(saved):
    ramp = Ramp("2025-07-03", minutes=5)
    above = (
        "sep=;\nVersion CSV1|Tool SE|Linebreaks CR/LF\n\n;SB 20;SB 20;SB 20;SB 20\n"
        ";2100000017;2100000017;2100000026;2100000026\n;Total yield;Power;Total yield;Power\n"
        ";Counter;Analog;Counter;Analog\nMM/dd/yyyy HH:mm:ss;kWh;kW;kWh;kW"
    )
    text = ramp.lines(above, lambda s: f"{s.end:%m/%d/%Y %H:%M:%S};70;{s.kw - 5};80;5")
    ramp.assert_power("solar", saved(text))


@pytest.mark.parametrize("units", ["[dd.MM.yyyy HH:mm],[Wh],[Wh]", ",W/m²,Wh"])
def test_a_row_of_formats_and_units_may_stand_under_the_header(saved, units):
    above = f"End,Direkt verbraucht,PV Produktion\n{units}"
    RAMP.assert_power("solar", saved(RAMP.lines(above, "{0.end:%d.%m.%Y %H:%M},9,{0.wh}")))


@pytest.mark.parametrize(
    "header",
    [
        "Energy produced (kWh),Solar consumption (kWh),Exported (kWh)",
        "Power (kW),Solar radiation (W/m²),Module temperature (°C)",
        "AC power (kW),DC power (kW),Grid frequency",
        "PV (kW),PV1 (kW),PV to battery (kW)",
        "Erzeugung (kW),Eigenverbrauch (kW),Netzbezug (kW)",
    ],
)
def test_the_output_is_told_from_what_stands_beside_it(saved, header):
    RAMP.assert_power("solar", saved(RAMP.lines(f"Time,{header}", LOCAL_TIME + ",{0.kw},9,8")))


def test_the_hours_of_pvwatts_api_count_from_new_year_in_standard_time(saved):
    ramp, watts = Ramp("2026-07-15", CHICAGO), [0] * 8760
    # 195 days precede 15 July, whose midnight is 23:00 in standard time.
    watts[195 * 24 - 1 : 196 * 24 - 1] = [1000 * slot.kw for slot in ramp.slots]
    answer = {"outputs": {"ac_monthly": [1] * 12, "ac": watts, "dc": [9] * 8760}}
    ramp.assert_power("solar", saved(json.dumps(answer), "pvwatts.json"))
