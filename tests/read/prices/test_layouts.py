"""Numbered periods, times that run across, and tables of bands."""

from datetime import date, time, timedelta

import pytest

import tousched as ts
from tests.read.prices.ramp import BERLIN, EUROPEAN_DAYS, Ramp

DAY = {"start": "2025-07-15", "timezone": BERLIN, "days": 1}


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
@pytest.mark.parametrize("minutes", [60, 30, 15, 5])
def test_periods_count_from_midnight(saved, day, minutes):
    ramp = Ramp(day, minutes=minutes)
    ramp.assert_read(saved(ramp.lines("Date,Period,EUR/MWh", day + ",{0.number},{0.price}")))


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Hour,Interval", lambda s: f"{s.hour_ending},{s.begin.minute // 15 + 1}"),
        ("Hour,Quarter", lambda s: f"{(s.number + 3) // 4},Q{s.begin.minute // 15 + 1}"),
        ("Hour,Block", lambda s: f"{s.hour_ending},{s.number}"),
        ("Periodo", lambda s: f"H{(s.number + 3) // 4}Q{s.begin.minute // 15 + 1}"),
        ("Period", lambda s: f"{4 * s.begin.hour + s.begin.minute // 15 + 1}"),
        ("Period,Length", lambda s: f"{s.number},PT15M"),
    ],
)
def test_quarter_hours_by_number(saved, day, header, row):
    ramp = Ramp(day, minutes=15)
    text = ramp.lines(f"Date,{header},EUR/MWh", lambda s: f"{day},{row(s)},{s.price}")
    # Hours 1 to 23 alone could also count from 0.
    ramp.assert_read(saved(text), stamps="end" if len(ramp.slots) < 96 else None)


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Day,Szám,EUR/MWh", "2025-07-15,{0.number},{0.price}"),
        ("Year,Month,Day,Hour,EUR/MWh", "2025,7,15,{0.number},{0.price}"),
        ("Prices for 15.07.2025, printed 14.07.2025\nHour;EUR/MWh", "{0.number};{0.price}"),
        ("Published,Date,Hour,EUR/MWh", "2025-07-14 13:05,2025-07-15,{0.number},{0.price}"),
        ("Date (HE),EUR/MWh", "07/15/2025 {0.number:02},{0.price}"),
        ("Date,Hour,EUR/MWh", lambda s: f"{'2025-07-15' * (s.number == 1)},{s.number},{s.price}"),
        ("Date,Time,EUR/MWh", "2025-07-15,{0.begin:%H%M},{0.price}"),
        ("Datum;Uhrzeit;EUR/MWh", "15.07.2025;{0.begin:%H.%M};{0.price}"),
        ("Date,Hour,Minute,EUR/MWh", "2025-07-15,{0.begin.hour},0,{0.price}"),
        ("Printed,2025-07-14,3\nDate,Hour,Hub,EUR/MWh", "2025-07-15,{0.number},A,{0.price}"),
        ("Date,Hour,EUR/MWh", "2025-07-15,{0.number}.0,{0.price}"),
        ("Date,Time,EUR/MWh", "2025-07-15,{0.begin.hour},{0.price}"),
        ("Date,Hora,Periodo,EUR/MWh", lambda s: f"2025-07-15,{s.number},P{s.number % 6},{s.price}"),
        ("Date,Heure,EUR/MWh", "2025-07-15,{0.begin:%Hh%M},{0.price}"),
    ],
)
def test_ways_to_give_the_day(saved, header, row):
    ramp = Ramp()
    ramp.assert_read(saved(ramp.lines(header, row)))


def test_the_date_of_a_tariff_does_not_limit_it_to_that_day(saved):
    ramp = Ramp()
    ramp.assert_read(
        saved(ramp.lines("Tariff 2025-01-01\nHour,EUR/MWh", "{0.number},{0.price}")), days=1
    )


def test_hour_25_may_stand_in_the_repeated_hour_s_place(saved):
    ramp = Ramp("2025-10-26")
    text = ramp.lines(
        "Date,Hour,EUR/MWh",
        lambda s: f"2025-10-26,{25 if s.begin.fold else s.hour_ending},{s.price}",
    )
    ramp.assert_read(saved(text))


def test_a_market_may_turn_from_hours_to_quarter_hours(saved):
    rows = [f"2025-09-30,{k},1" for k in range(1, 25)] + [f"2025-10-01,{k},2" for k in range(1, 97)]
    rows += [f"2025-10-02,{k},3" for k in range(1, 25)]
    path = saved("\n".join(["Date,Period,EUR/MWh", *rows]))
    ends = ts.read_tariff(path, start="2025-09-30", timezone=BERLIN).ends
    assert ends == (*range(60, 1441, 60), *range(1455, 2 * 1440 + 24 * 15 + 1, 15))


@pytest.mark.parametrize(
    ("heading", "labels", "message"),
    [
        ("Period", range(1, 31), "count to 30, so their length is unknown"),
        ("Hour", range(1, 13), "from 0 or from 1.*set stamps"),
        ("Hour", range(1, 26), "row 26.*25 lies outside its day, which has 24 hours"),
        ("Hour", [*range(1, 25), "x"], "row 26.*'x' is not the number"),
        ("Tijd", [f"{k:02}u00" for k in range(24)], "'00u00' is not a date or a time"),
    ],
)
def test_times_in_doubt_are_refused(saved, heading, labels, message):
    rows = "".join(f"2025-07-15,{label},1\n" for label in labels)
    with pytest.raises(ts.InputError, match=message):
        ts.read_tariff(saved(f"Date,{heading},EUR/MWh\n{rows}"), **DAY)


@pytest.mark.parametrize("heading", ["Date", "Jour"])
def test_dates_that_cannot_be_read_are_not_taken_for_series(saved, heading):
    rows = "".join(f"{day} juil. 2025,{hour}:00,1\n" for day in (15, 16) for hour in range(24))
    with pytest.raises(ts.InputError, match="is not a date"):
        ts.read_tariff(saved(f"{heading},Hour,EUR/MWh\n{rows}"), **DAY)


def across(ramp, label, front=("Date", "2025-07-15")):
    header = ",".join([front[0], *map(label, ramp.slots), "Mean"])
    return f"{header}\n" + ",".join([front[1], *(str(slot.price) for slot in ramp.slots), "7"])


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
@pytest.mark.parametrize(
    ("minutes", "label"),
    [
        (60, lambda s: f"{s.number}"),
        (60, lambda s: f"H{s.begin.hour:02}"),
        (60, lambda s: f"Hour {s.hour_ending}{'B' * s.begin.fold}"),
        (60, lambda s: f"{s.begin:%H}-{s.hour_ending:02}"),
        (30, lambda s: f"{s.begin:%H:%M}"),
        (30, lambda s: s.clock_ending(30)),
        (30, lambda s: f"{s.number}"),
        (30, lambda s: s.clock_ending(30).replace(":", "")),
        (60, lambda s: f"Values_{s.number:02} (EUR/MWh)"),
        (15, lambda s: f"Hour {s.hour_ending}{'B' * s.begin.fold} Q{s.begin.minute // 15 + 1}"),
    ],
)
def test_a_row_per_day(saved, day, minutes, label):
    ramp = Ramp(day, minutes=minutes)
    ramp.assert_read(saved(across(ramp, label, ("Date", day))), unit="EUR/MWh")


def test_a_row_per_day_in_a_workbook(workbook):
    ramp = Ramp()
    header = ["Day", *(time(hour) for hour in range(1, 24)), timedelta(days=1)]
    row = [date(2025, 7, 15), *(slot.price for slot in ramp.slots)]
    ramp.assert_read(workbook(Prices=[["Prices in EUR/MWh"], header, row]))


def test_rows_across_need_their_dates(saved):
    text = across(Ramp(), lambda s: f"H{s.number}", ("Jour", "15 juil."))
    with pytest.raises(ts.InputError, match="no column of dates"):
        ts.read_tariff(saved(f"{text}\n16 juil.{',1' * 25}"), **DAY, unit="EUR/MWh")


def test_a_column_per_day(saved):
    ramp = Ramp()
    text = ramp.lines("EUR/MWh\n,14-07-2025,15-07-2025", "{0.begin:%H} - {0.end:%H},5,{0.price}")
    ramp.assert_read(saved(f"{text}\nMin,5,101\nOff-peak 1,5,104"), days=1)


def test_a_column_per_kind_of_day(saved):
    path = saved("Time,Mon-Fri (ct/kWh),Weekend (ct/kWh)\n00:00,20,10\n12:00,30,10\n")
    friday = {"start": "2025-07-18", "timezone": BERLIN, "days": 2}
    assert ts.read_tariff(path, **friday) == ts.Tariff([720, 1440, 2880], [0.2, 0.3, 0.1])
    assert ts.read_tariff(path, **friday, select="Weekend") == ts.Tariff([2880], [0.1])


@pytest.mark.parametrize(
    "header", ["Consumption (kWh),Cost (EUR),Spot", "Week,Heat,Price index", "Week,Heat,Cost"]
)
def test_the_price_is_told_from_other_numbers(saved, header):
    ramp = Ramp()
    text = ramp.lines(f"Time,{header}", "{0.begin:%Y-%m-%d %H:%M},5,9,{0.price}")
    ramp.assert_read(saved(text), unit="EUR/MWh")


def test_only_columns_that_can_be_the_price_are_offered(saved):
    header = "Time,LMP_TYPE,NODE_ID,Volume (MWh),Exchange rate,MW,GROUP"
    ramp = Ramp()
    path = saved(ramp.lines(header, "{0.begin:%Y-%m-%d %H:%M},LMP,17,900,1.1,{0.price},1"))
    with pytest.raises(ts.InputError, match=r"one of 'MW', 'GROUP'$"):
        ramp.assert_read(path, unit="$/MWh")
    ramp.assert_read(path, unit="$/MWh", select="MW")


@pytest.mark.parametrize(
    "cell", ["€ € {},00", "EUR {},00", "{},00 €", "R$ {}", "Rs. {}", "₹{}", "{} zł"]
)
def test_currency_signs_in_cells(saved, cell):
    ramp = Ramp()
    text = ramp.lines("Time;Price", lambda s: f"{s.begin:%d.%m.%Y %H:%M};{cell.format(s.price)}")
    ramp.assert_read(saved(text), unit="MWh")


@pytest.mark.parametrize(
    "text",
    [
        "时段,电价(元/kWh)\n尖峰(11:00-12:00),4\n高峰时段(08:00-12:00、18:00-22:00),3\n"
        "平时段(12:00-18:00),2\n低谷时段(22:00-次日08:00),1",
        "时段,时间范围,电价(厘/千瓦时)\n高峰,8时至12时;18点-22点,3000\n尖峰,11:00~12:00,4000\n"
        "低谷,22:00—次日8:00,1000\n平段,其余时段,2000",
        "时段,电价(元/度)\n谷(0:00-24:00),1\n峰(8:00-22:00),3\n平(12:00-18:00),2\n"
        "尖(7、8月 11:00-12:00),4\n尖(1月、12月 19:00-20:00),9",
        "单位:元/千瓦时\n电压等级,尖峰(11:00-12:00),高峰(8:00-12:00、18:00-22:00),"
        "平段(12:00-18:00),低谷(22:00-次日8:00)\n10千伏,4,3,2,1",
    ],
)
def test_chinese_tables_of_bands(saved, text):
    hours = [8, 11, 12, 18, 22, 24]
    assert ts.read_tariff(saved(text), **DAY) == ts.Tariff(
        [60 * h for h in hours], [1, 3, 4, 2, 3, 1]
    )


@pytest.mark.parametrize("band", ["Peak (Mon-Fri 08:00-20:00)", "高峰(夏季 08:00-20:00)"])
def test_a_condition_in_a_band_s_name_is_not_dropped(saved, band):
    with pytest.raises(ts.InputError, match=r"row 3.*is not understood"):
        ts.read_tariff(saved(f"Band,EUR/kWh\nBase (00:00-24:00),1\n{band},2"), **DAY)


def test_a_row_that_a_later_one_covers_gets_a_warning(saved):
    with pytest.warns(UserWarning, match="row 2 never applies, as row 3"):
        ts.read_tariff(saved("Hours,EUR/kWh\n17:00-20:00,2\n00:00-24:00,1"), **DAY)
