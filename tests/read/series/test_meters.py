"""Invented loads in the layouts of meters and their portals."""

import json
from itertools import accumulate

import pytest

import tousched as ts
from tests.read.prices.ramp import EUROPEAN_DAYS, Ramp

ELSEWHERE = "Asia/Dubai"
TIME = "{0.begin:%Y-%m-%d %H:%M}"


def comma(figure):
    return f"{figure:.3f}".replace(".", ",")


def is_day(slot):
    return 7 <= slot.begin.hour < 22


def in_turns(slot, idle, between=","):
    """The night's register and the day's."""
    return between.join(map(str, (idle, slot.kwh) if is_day(slot) else (slot.kwh, idle)))


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Gas (kWh),Electricity (kWh)", "9,{0.kwh}"),
        ("Gas,Water,Temperature,kWh", "9,8,7,{0.kwh}"),
        ("Import (kWh),Export (kWh),Cost", "{0.kwh},9,$8"),
        ("Solar consumption (kWh),Consumption (kWh),PV (kWh)", "9,{0.kwh},8"),
        ("Energy Produced (Wh),Energy Consumed (Wh),Imported from Grid (Wh)", "9,{0.wh},8"),
        ("Wirkleistung [kW],Blindleistung [kvar],Status", "{0.kw},9,0"),
        ("1-1:1.29.0 (kWh),1-1:2.29.0 (kWh)", "{0.kwh},9"),
        ("Consumo_kWh,Energia_vertida_kWh,Energia_autoconsumida_kWh", "{0.kwh},9,8"),
        ("L1 (kW),L2 (kW),L3 (kW),Total (kW),Voltage (V)", "9,8,7,{0.kw},230"),
        ("Max demand (kW),Average demand (kW),Power factor", "999,{0.kw},0.9"),
        ("Production load (kW),PV (kW)", "{0.kw},9"),
        ("kW,kWh,kVARh", "{0.kw},{0.kwh},9"),
        ("Forbruk (kWh/h)", "{0.kw}"),
        ("Wert,Einheit,Status", "{0.kw},kW,W"),
        ("Messlokation,Menge,Einheit", "643007574000000017,{0.kwh},kWh"),
        ("Zählerstand (kWh),Leistung (kW)", "9,{0.kw}"),
        ("MPAN,Meter serial,Reading,Unit of measure", "1900000000017,17,{0.kwh},KWH"),
        ("Bezug NT (kWh),Bezug HT (kWh),Einspeisung (kWh)", lambda s: f"{in_turns(s, 0)},9"),
        ("Off-peak usage (kWh),Peak usage (kWh)", lambda s: in_turns(s, "")),
        ("Low tariff kWh,Normal tariff kWh", lambda s: in_turns(s, 0)),
    ],
)
def test_the_load_is_told_from_what_stands_beside_it(saved, header, row):
    ramp, cells = Ramp(minutes=15), row if callable(row) else row.format
    text = ramp.lines(f"Time,{header}", lambda s: f"{TIME.format(s)},{cells(s)}")
    ramp.assert_power("base_load", saved(text))


@pytest.mark.parametrize(
    ("key", "header", "message"),
    [
        ("base_load", "Gas,Export (kWh)", "no column of figures that is headed as the load"),
        ("solar", "Import (kWh),Export (kWh)", "headed as the solar output.*--solar-select"),
        ("solar", "Consumption (kWh),Week", "headed as the solar output"),
        ("solar", "Radiation (W/m²),Rain (mm)", "headed as the solar output"),
        ("base_load", "Loading dock (kW),Plastics (kW)", "several load columns"),
        ("base_load", "Load high (kW),Load low (kW)", "several load columns"),
        ("base_load", "Gas (m³),ID", "the unit in 'Gas .m³.' is none of kW"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*seems to be something else")
def test_no_column_is_taken_just_because_it_is_there(saved, key, header, message):
    ramp = Ramp()
    with pytest.raises(ts.InputError, match=message):
        ramp.assert_power(key, saved(ramp.lines(f"Time,{header}", TIME + ",1,2")), unit="kWh")


@pytest.mark.parametrize(
    ("key", "header", "row", "select", "doubt"),
    [
        ("solar", "Consumption (kW)", "{0.kw}", "Consumption", "seems to be something else"),
        ("base_load", "Type,kW", "Export,{0.kw}", "Export", "'Export' is taken as the load"),
        ("base_load", "Hall load (kW),Pumps (kW)", "{0.kw},9", "Hall load", "'Pumps .kW.' left"),
    ],
)
def test_a_doubtful_choice_gets_a_warning(saved, key, header, row, select, doubt):
    ramp = Ramp()
    path = saved(ramp.lines(f"Time,{header}", f"{TIME},{row}"))
    with pytest.warns(UserWarning, match=doubt):
        ramp.assert_power(key, path)
    ramp.assert_power(key, path, select=select)


def test_several_selected_meters_add_up_and_a_gap_in_one_is_a_gap(saved):
    ramp = Ramp()
    wide = ramp.lines("Time,A (kW),B (kW),C (kW)", lambda s: f"{TIME.format(s)},{s.kw - 5},5,9")
    ramp.assert_power("base_load", saved(wide), select=["A", "B"])
    long = ramp.lines("Time,Meter,kW", lambda s: f"{TIME},A,{s.kw - 5}\n{TIME},B,5".format(s))
    ramp.assert_power("base_load", saved(long), select=["A", "B"])
    with pytest.raises(ts.InputError, match="no load from 2025-07-15 03:00"):
        ramp.assert_power("base_load", saved(long.replace("03:00,B,5", "03:00,B,")), select=[*"AB"])
    with pytest.raises(ts.InputError, match=r"several series under 'Meter'.*--load-select"):
        ramp.assert_power("base_load", saved(long))


def dsmr(ramp):
    names = ["1 (Low Tariff)", "2 (Normal Tariff)", "1 Returned (Low Tariff)", "2 Cost"]
    header = ",".join(["Hour Start", *(f"Electricity {name}" for name in names), "Gas"])
    return ramp.lines(header, lambda s: f"{s.begin.isoformat()},{in_turns(s, 0)},1,2,3")


def fluvius(header, drawn, fed, ramp):
    def rows(slot):
        times = f"{slot.begin:%d/%m/%Y;%H:%M:%S};{slot.end:%d/%m/%Y;%H:%M:%S}"
        both = ((drawn, comma(slot.kwh)), (fed, "0,000"))
        return "\n".join(f'{times};="5414";{n[is_day(slot)]};{v};kWh;Read' for n, v in both)

    return ramp.lines(header, rows)


def fluvius_in_dutch(ramp):
    header = "Van Datum;Van Tijdstip;Tot Datum;Tot Tijdstip;EAN;Register;Volume;Eenheid;Status"
    return fluvius(header, ("Afname Nacht", "Afname Dag"), ("Injectie Nacht", "Injectie Dag"), ramp)


def fluvius_in_english(ramp):
    header = (
        "From (date);From (time);Until (date);Until (time);EAN code;Register;Volume;Unit;Status"
    )
    return fluvius(header, ("Offtake Night", "Offtake Day"), ("Injection Night",) * 2, ramp)


def slimme_meter_portal(ramp):
    header = "datum_tijd;levering_laag;levering_normaal;teruglevering_laag;buitentemperatuur"
    return ramp.lines(header, lambda s: f"{s.end:%d-%m-%Y %H:%M:%S %z};{in_turns(s, '', ';')};0;5")


def enedis(ramp):
    above = (
        "Identifiant PRM;Type de donnees;Date de debut;Date de fin;Unite;Pas en minutes\n"
        "30000000000017;Courbe de charge;15/07/2025;16/07/2025;W;15\nHorodate;Valeur"
    )
    return ramp.lines(above, lambda s: f"{s.end.isoformat()};{1000 * s.kw}")


def enedis_json(ramp):
    readings = [
        {
            "value": str(1000 * s.kw),
            "date": f"{s.end:%Y-%m-%d %H:%M:%S}",
            "interval_length": "PT15M",
        }
        for s in ramp.slots
    ]
    meter = {"start": "2025-07-15", "reading_type": {"unit": "W"}, "interval_reading": readings}
    return json.dumps({"meter_reading": meter})


def unit_in_the_row_s_label(ramp):
    def rows(slot):
        both = ((slot.kw, "Import"), (9, "Export"))
        return "\n".join(f"17,{kw},Active {way} (kW),{slot.end.isoformat()}" for kw, way in both)

    return ramp.lines("MPRN,Read Value,Read Type,Read Date and End Time", rows)


def nested_readings(ramp):
    readings = [
        {
            "interval": {"start": s.begin.isoformat(), "end": s.end.isoformat()},
            "energy": {"value": s.wh, "unit": "Wh"},
            "reactive": {"value": 9, "unit": "kvarh"},
        }
        for s in ramp.slots
    ]
    return json.dumps({"readings": readings})


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
@pytest.mark.parametrize(
    "layout",
    [
        *(dsmr, fluvius_in_dutch, fluvius_in_english, slimme_meter_portal, enedis, enedis_json),
        *(unit_in_the_row_s_label, nested_readings),
    ],
)
def test_downloads_need_no_option(saved, day, layout):
    ramp = Ramp(day, minutes=15)
    ramp.assert_power("base_load", saved(layout(ramp), "download"), ELSEWHERE)


def test_an_empty_cell_is_zero_only_where_the_row_says_so(saved):
    ramp = Ramp()
    text = fluvius_in_dutch(ramp).replace(f"{comma(ramp.slots[0].kwh)};kWh;Read", ";kWh;{}", 1)
    load = ramp.site(base_load={"file": saved(text.format("Geen verbruik"))}).base_load
    assert load.kw[:2] == (0, ramp.slots[1].kw)
    with pytest.raises(ts.InputError, match="no load from 2025-07-15 00:00"):
        ramp.site(base_load={"file": saved(text.format("Geen gegevens"))})


def nem12(ramp, quality="A", first="100,NEM12,202601020304,FROM,TO\n"):
    def channel(suffix, unit, figures):
        day = f"300,{ramp.midnight:%Y%m%d},{','.join(map(str, figures))},{quality},,,20260102,"
        return f"200,4100000017,E1E2B1Q1,1,{suffix},N1,M17,{unit},{ramp.minutes},\n{day}\n"

    ones = [1] * len(ramp.slots)
    main = channel("E1", "KWH", [slot.kwh - 1 for slot in ramp.slots])
    others = channel("E2", "KWH", ones) + channel("B1", "KWH", ones) + channel("Q1", "KVARH", ones)
    return f"{first}{main}{others}900\n"


@pytest.mark.parametrize("minutes", [30, 5])
def test_nem12_keeps_standard_time_and_adds_its_import_channels(saved, minutes):
    ramp = Ramp("2026-01-01", "Australia/Brisbane", minutes)
    ramp.assert_power("base_load", saved(nem12(ramp)), "Australia/Sydney")
    ramp.assert_power("base_load", saved(nem12(ramp, first="")), "Australia/Sydney")
    exported = ramp.site(solar={"file": saved(nem12(ramp)), "select": "B1"}).solar
    assert exported.kw == pytest.approx([60 / minutes] * len(ramp.slots))


def test_nem12_records_that_are_short_or_have_no_data_are_refused(saved):
    ramp = Ramp("2026-01-01", "Australia/Brisbane", 30)
    with pytest.raises(ts.InputError, match="row 3: this NEM12 record does not fit"):
        ramp.assert_power("base_load", saved(nem12(ramp).replace(",30,", ",15,")))
    with pytest.raises(ts.InputError, match=r"no load from 2026-01-01 01:00\S+ to \S+ 02:00"):
        ramp.assert_power("base_load", saved(nem12(ramp, "V,\n400,3,4,N")))


def test_a_meter_is_selected_by_its_number_in_a_row_per_day(saved):
    ramp = Ramp(zone="Europe/London", minutes=30)
    lines = [
        ["MPAN", "Date", "Units", "Total", *(f"HH{slot.number:02}" for slot in ramp.slots)],
        [1900000000017, "15/07/2025", "kWh", 48, *[1] * 48],
        [1900000000026, "15/07/2025", "kWh", 9, *(slot.kwh for slot in ramp.slots)],
    ]
    path = saved("\n".join(",".join(map(str, line)) for line in lines))
    ramp.assert_power("base_load", path, select="1900000000026")
    with pytest.raises(ts.InputError, match="several series under 'MPAN'"):
        ramp.assert_power("base_load", path)


@pytest.mark.parametrize(
    ("heading", "padded"), [("Time", "02:00"), ("End", "02:00"), ("End", "03:00")]
)
def test_the_skipped_hour_may_be_padded_with_zero(saved, heading, padded):
    ramp = Ramp("2025-03-30")
    times = [f"{hour + (heading == 'End'):02}:00" for hour in range(24)]
    figures = iter(slot.kwh for slot in ramp.slots)
    rows = [f"2025-03-30 {time},{0 if time == padded else next(figures)}" for time in times]
    ramp.assert_power("base_load", saved("\n".join([f"{heading},kWh", *rows])))


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
@pytest.mark.parametrize(
    ("header", "row", "options"),
    [
        ("Zeit,Zählerstand (kWh)", "{total}", {}),
        ("Time,Value", "{total}", {"unit": "cumulative kWh"}),
        ("time,Import T1 kWh,Import T2 kWh,Export T1 kWh,L1 max W", "{total},4000,70,900", {}),
    ],
)
def test_a_running_total_gives_what_was_used_between_its_readings(saved, day, header, row, options):
    ramp = Ramp(day, minutes=15)
    times = [ramp.midnight, *(slot.end for slot in ramp.slots)]
    totals = accumulate((slot.kwh for slot in ramp.slots), initial=5000)
    rows = (f"{t:%Y-%m-%d %H:%M},{row.format(total=n)}" for t, n in zip(times, totals, strict=True))
    ramp.assert_power("base_load", saved("\n".join([header, *rows])), **options)


def test_kwh_to_three_decimals_have_a_decimal_comma_but_wh_may_be_thousands(saved):
    ramp = Ramp(minutes=15)
    text = ramp.lines("Zeit;Bezug (kWh)", lambda s: f"{TIME.format(s)};{comma(s.kwh)}")
    with pytest.warns(UserWarning, match="read with a decimal comma"):
        ramp.assert_power("base_load", saved(text))
    with pytest.raises(ts.InputError, match="ambiguous"):
        ramp.site(base_load={"file": saved(text.replace("kWh", "Wh"))})


def test_kwh_that_do_not_follow_the_kw_beside_them_need_a_choice(saved):
    ramp = Ramp()
    text = ramp.lines("Time,PV kW,PV kWh", TIME + ",{0.kw},{0.number}")
    with pytest.raises(ts.InputError, match="one of 'PV kW', 'PV kWh'"):
        ramp.site(solar={"file": saved(text)})


def green_button(ramp, *channels):
    """A channel is the codes of its unit and its flow, its power of ten, and its figure."""

    def entry(content, *links):
        refs = "".join(f'<link href="{link}"/>' for link in links)
        return f"<entry>{refs}<content>{content}</content></entry>"

    entries = []
    for k, (unit, flow, power, figure) in enumerate(channels):
        kind = (
            f"<flowDirection>{flow}</flowDirection><uom>{unit}</uom>"
            f"<powerOfTenMultiplier>{power}</powerOfTenMultiplier>"
        )
        readings = "".join(
            f"<IntervalReading><cost>7</cost><timePeriod><duration>3600</duration><start>"
            f"{s.begin.timestamp():.0f}</start></timePeriod><value>{figure(s)}</value>"
            "</IntervalReading>"
            for s in ramp.slots
        )
        entries += [
            entry(f"<ReadingType>{kind}</ReadingType>", f"/Type/{k}"),
            entry("<MeterReading/>", f"/Meter/{k}", f"/Type/{k}"),
            entry(f"<IntervalBlock>{readings}</IntervalBlock>", f"/Meter/{k}/IntervalBlock/1"),
        ]
    return f'<?xml version="1.0"?><feed>{"".join(entries)}</feed>'


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
def test_green_button_readings_take_the_unit_and_the_power_of_ten_of_their_type(saved, day):
    ramp, gas, export = Ramp(day), (169, 1, 0, lambda _: 9), (72, 19, 0, lambda _: 8)
    text = green_button(ramp, gas, export, (72, 1, -3, lambda s: 1000 * s.wh))
    ramp.assert_power("base_load", saved(text, "usage.xml"), ELSEWHERE)
    for broken, cause in (
        (green_button(ramp, gas), "no readings in Wh or W"),
        (text.replace("/Type/2", "/Type/3", 1), "no single ReadingType"),
        (text.replace("duration>", "length>"), "incomplete.*duration"),
    ):
        with pytest.raises(ts.InputError, match=cause):
            ramp.site(base_load={"file": saved(broken, "usage.xml")})


def test_what_was_understood_is_one_line(saved, caplog):
    ramp = Ramp(minutes=15)
    with caplog.at_level("INFO", "tousched"):
        ramp.assert_power("base_load", saved(fluvius_in_dutch(ramp)))
    (line,) = [message for message in caplog.messages if "load" in message.partition(": ")[2]]
    for part in (
        "load of Fluvius from column 'Volume', rows 'Afname Nacht' + 'Afname Dag', in kWh per",
        "in Europe/Brussels (as Fluvius gives them)",
        f"{sum(slot.kwh for slot in ramp.slots):,.1f} kWh in all",
        "from 2025-07-15 00:00+02:00 to 2025-07-16 00:00+02:00",
    ):
        assert part in line
