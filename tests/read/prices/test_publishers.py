"""Invented prices in each publisher's layout."""

import json
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

import tousched as ts

# A Saturday's 20:00 UTC before each clock change, in Europe and in the United States.
EUROPE = [datetime(2025, 3, 29, 20, tzinfo=UTC), datetime(2025, 10, 25, 20, tzinfo=UTC)]
AMERICA = [datetime(2025, 3, 8, 20, tzinfo=UTC), datetime(2025, 11, 1, 20, tzinfo=UTC)]
HOURS = 14


def intervals(start, minutes, zone="Europe/Berlin"):
    """Local begin, local end and price; the price is the interval's number less 2.5."""
    edges = [start + timedelta(minutes=k * minutes) for k in range(HOURS * 60 // minutes + 1)]
    local = [edge.astimezone(ZoneInfo(zone)) for edge in edges]
    return [(local[k], local[k + 1], k - 2.5) for k in range(len(edges) - 1)]


def assert_reads(path, start, minutes, **options):
    tariff = ts.read_tariff(path, start=start, timezone="Asia/Tokyo", **options)
    count = HOURS * 60 // minutes
    assert tariff.ends == tuple(minutes * (k + 1) for k in range(count))
    assert tariff.prices == pytest.approx([(k - 2.5) / 1000 for k in range(count)])


@pytest.mark.parametrize("start", EUROPE)
@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(
    ("label", "zone"), [("CET/CEST", "Europe/Berlin"), ("EET", "Europe/Riga"), ("UTC", "UTC")]
)
def test_old_entso_e(saved, start, minutes, label, zone):
    lines = [f'"MTU ({label})","Day-ahead Price [EUR/MWh]","Currency","BZN|XX"']
    for begin, _, price in intervals(start, minutes, zone):
        end = begin + timedelta(minutes=minutes)  # On the wall clock, as the publisher has it.
        lines.append(f'"{begin:%d.%m.%Y %H:%M} - {end:%d.%m.%Y %H:%M}","{price}","EUR"')
    if label == "CET/CEST":
        lines.append('"30.03.2025 02:00 - 30.03.2025 03:00","",""')
    assert_reads(saved("\n".join(lines)), start, minutes, select="XX")


def new_entso_e(start, series):
    def stamp(moment):
        beside_change = moment.hour in (2, 3) and moment.weekday() == 6
        return f"{moment:%d/%m/%Y %H:%M:%S}" + f" ({moment:%Z})" * beside_change

    lines = ["MTU (CET/CEST),Area,Sequence,Day-ahead Price (EUR/MWh),Intraday Price (EUR/MWh)"]
    for begin, end, price in intervals(start, 15):
        lines += [f"{stamp(begin)} - {stamp(end)},{name},{price + more}," for name, more in series]
    return "\n".join(lines)


@pytest.mark.parametrize("start", [*EUROPE, datetime(2025, 4, 2, tzinfo=UTC)])
def test_new_entso_e(saved, start):
    assert_reads(saved(new_entso_e(start, [("BZN|XX,Without Sequence", 0)])), start, 15)


def test_entso_e_areas_and_auctions_need_a_choice(saved):
    auctions = [("BZN|XX,Sequence Sequence 2", 9), ("BZN|XX,Sequence Sequence 1", 0)]
    path = saved(new_entso_e(EUROPE[1], auctions))
    with pytest.raises(ts.InputError, match="'Sequence Sequence 2', 'Sequence Sequence 1'"):
        assert_reads(path, EUROPE[1], 15)
    for select in ("Sequence Sequence 1", "sequence 1", "1"):
        assert_reads(path, EUROPE[1], 15, select=select)
    with pytest.raises(ts.InputError, match="no 'YY' to select"):
        assert_reads(path, EUROPE[1], 15, select=["1", "YY"])
    path = saved(new_entso_e(EUROPE[1], [*auctions, ("BZN|YY,Sequence Sequence 1", 5)]))
    assert_reads(path, EUROPE[1], 15, select=["Sequence 1", "XX"])


def test_an_auction_includes_the_days_that_had_only_one(saved):
    text = new_entso_e(EUROPE[0], [("BZN|XX,Sequence Sequence 1", 0)])
    path = saved(text.replace("Sequence Sequence 1", "Without Sequence", 16))
    assert_reads(path, EUROPE[0], 15, select="Sequence 1")


@pytest.mark.parametrize("start", EUROPE)
@pytest.mark.parametrize(
    ("header", "stamps", "decimal"),
    [
        (
            "Datum von;Datum bis;{} Originalauflösungen",
            "{0:%d.%m.%Y %H:%M};{0:%d.%m.%Y} 00:00",
            ",",
        ),
        ("Datum;Anfang;Ende;{} Berechnete Auflösungen", "{0:%d.%m.%Y;%H:%M};{1:%H:%M}", ","),
        (
            "Start date;End date;{} Original resolutions",
            "{0:%b %d, %Y %I:%M %p};{1:%b %d, %Y %I:%M %p}",
            ".",
        ),
        ("Date;Start;End;{} Calculated resolutions", "{0:%b %d, %Y;%I:%M %p};{1:%I:%M %p}", "."),
    ],
)
def test_smard(saved, start, header, stamps, decimal):
    lines = [header.format("Nord [€/MWh];Süd [€/MWh]")]
    for begin, end, price in intervals(start, 60):
        lines.append(f"{stamps.format(begin, end)};7;{str(price).replace('.', decimal)}")
    assert_reads(saved("\r\n".join(lines), encoding="utf-8-sig"), start, 60, select="Süd")


def test_smard_dashes_fill_an_hourly_market_but_not_a_quarter_hourly_one(saved):
    cells = ["1.234,5", "-", "-", "-", "2", "3", "4", "5", "6", "-", "-", "-"]
    lines = [f"01.10.2025 0{k // 4}:{k % 4 * 15:02};{cell}" for k, cell in enumerate(cells)]
    path = saved("\n".join(["Datum von;Nord [€/MWh] Originalauflösungen", *lines]))
    tariff = ts.read_tariff(path, start="2025-10-01", timezone="Europe/Berlin")
    assert tariff.prices == (1.2345,) * 4 + (0.002, 0.003, 0.004, 0.005, 0.006)


@pytest.mark.parametrize("start", AMERICA)
@pytest.mark.parametrize("minutes", [60, 5])
def test_nyiso_day_ahead_and_real_time(saved, start, minutes):
    lines = ["Time Stamp,Name,PTID,LBMP ($/MWHr),Marginal Cost Losses ($/MWHr)"]
    for begin, end, price in intervals(start, minutes, "America/New_York"):
        stamp = f"{begin if minutes == 60 else end:%m/%d/%Y %H:%M}"
        lines += [f"{stamp},NORTHWEST,1,99,0.1", f"{stamp},WEST,2,{price},0.2"]
    assert_reads(saved("\n".join(lines)), start, minutes, select="WEST")


@pytest.mark.parametrize("minutes", [30, 5])
def test_aemo_stamps_ends_and_keeps_standard_time(saved, minutes):
    start = datetime(2025, 10, 4, 10, tzinfo=UTC)
    lines = ["REGION,SETTLEMENTDATE,TOTALDEMAND,RRP,PERIODTYPE"]
    for _, end, price in intervals(start, minutes, "Etc/GMT-10"):
        lines.append(f"XYZ1,{end:%Y/%m/%d %H:%M:%S},900.5,{price},TRADE")
    assert_reads(saved("\n".join(lines)), start, minutes)


@pytest.mark.parametrize("start", EUROPE)
def test_awattar_and_energy_charts(saved, start):
    hours = [(a.timestamp(), b.timestamp(), price) for a, b, price in intervals(start, 60)]
    records = [
        {
            "start_timestamp": 1000 * a,
            "end_timestamp": 1000 * b,
            "marketprice": p,
            "unit": "Eur/MWh",
        }
        for a, b, p in hours
    ]
    assert_reads(saved(json.dumps({"object": "list", "data": records}), "a.json"), start, 60)
    seconds, _, prices = map(list, zip(*hours, strict=True))
    charts = {"unix_seconds": seconds, "price": prices, "unit": "EUR / MWh"}
    assert_reads(charts, start, 60)
    with pytest.raises(ts.InputError, match="differ in length"):
        assert_reads(charts | {"price": prices[1:]}, start, 60)
    with pytest.raises(ts.InputError, match="no price from"):
        assert_reads(charts | {"price": [None, *prices[1:]]}, start, 60)


RATE = {
    "name": "Plain",
    "energyratestructure": [[{"rate": 0.1, "adj": 0.01}], [{"rate": 0.3}]],
    "energyweekdayschedule": [[0] * 24] * 5 + [[0] * 16 + [1] * 5 + [0] * 3] * 7,
    "energyweekendschedule": [[0] * 24] * 12,
}


def openei(source, **options):
    tariff = ts.read_tariff(source, start="2026-05-29", timezone="UTC", days=4, **options)
    return tariff.ends, tariff.prices


def test_openei_follows_month_weekday_and_hour(saved):
    monday = 3 * 1440
    expected = (monday + 16 * 60, monday + 21 * 60, monday + 1440), (0.11, 0.3, 0.11)
    assert openei(RATE) == expected
    assert openei(saved(json.dumps(json.dumps({"items": [RATE]})), "rate.txt")) == expected


def test_openei_refuses_tiers_and_warns_of_demand_charges():
    tiers = [[{"max": 300, "rate": 0.2}, {"rate": 0.1}]] * 2
    rates = {"items": [RATE | {"name": "Stepped", "energyratestructure": tiers}, RATE]}
    with pytest.raises(ts.InputError, match=r"several rates.*Stepped.*Plain"):
        openei(rates)
    with pytest.raises(ts.InputError, match="'Stepped' is tiered"):
        openei(rates, select="stepped")
    with pytest.warns(UserWarning, match="demand charges"):
        openei(RATE | {"flatdemandstructure": [[{"rate": 12}]]})


def test_openei_s_price_for_exports_counts_on_request(saved):
    tiers = [[{"rate": 0.1, "sell": 0.03}], [{"rate": 0.3, "sell": 0.06}]]
    rate = {"file": saved(json.dumps(RATE | {"energyratestructure": tiers}), "rate.json")}
    plant = {"start": "2026-06-01", "timezone": "UTC", "days": 1, "jobs": [], "tariff": rate}
    with pytest.warns(UserWarning, match=r"price for exports \(sell\), which is not counted"):
        assert ts.Instance.from_dict(plant | {"site": {"solar": 5}}).site.export_prices == 0
    site = ts.Instance.from_dict(plant | {"site": {"solar": 5, "export_prices": rate}}).site
    assert site.export_prices == ts.Tariff([16 * 60, 21 * 60, 1440], [0.03, 0.06, 0.03])


def test_openei_s_bulk_download_has_other_names():
    bulk = {
        "_id": {"$oid": "a1"},
        "rateName": "Plain",
        "energyRateStrux": [{"energyRateTiers": tiers} for tiers in RATE["energyratestructure"]],
        "energyWeekdaySched": RATE["energyweekdayschedule"],
        "energyWeekendSched": RATE["energyweekendschedule"],
    }
    assert openei([bulk, bulk | {"_id": {"$oid": "b2"}}], select="a1") == openei(RATE)
    with pytest.warns(UserWarning, match="demand charges"):
        openei(bulk | {"flatDemandStrux": [{"flatDemandTiers": [{"rate": 12}]}]})


@pytest.mark.parametrize(
    ("dates", "warning"),
    [
        ({"enddate": datetime(2015, 1, 1, tzinfo=UTC).timestamp()}, "expires on 2015-01-01"),
        ({"endDate": {"$date": "2026-05-30T00:00:00Z"}}, "expires on 2026-05-30"),
        ({"effectiveDate": {"$date": "2027-01-01T00:00:00Z"}}, "takes effect on 2027-01-01"),
    ],
)
def test_openei_warns_of_a_rate_that_is_not_in_force(dates, warning):
    with pytest.warns(UserWarning, match=warning):
        openei(RATE | dates)


def test_a_smard_zone_may_have_brackets_in_its_name(saved):
    zones = ";".join(f"Land ({part}) [€/MWh] Originalauflösungen" for part in ("Süd", "Nord"))
    rows = [f"{a:%d.%m.%Y %H:%M};7;{price}" for a, _, price in intervals(EUROPE[0], 60)]
    path = saved("\n".join([f"Datum von;{zones}", *rows]))
    assert_reads(path, EUROPE[0], 60, select="Land (Nord)")
