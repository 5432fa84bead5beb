"""Times that mark an interval's end, and dates that can be read in two orders."""

import logging

import pytest

import tousched as ts
from tests.read.prices.ramp import AMERICAN_DAYS, BERLIN, CHICAGO, EUROPEAN_DAYS, Ramp


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
@pytest.mark.parametrize("minutes", [60, 15])
@pytest.mark.parametrize(("header", "between"), [("Date,Time", ","), ("Time", " ")])
@pytest.mark.parametrize("midnight", ["24:00", "00:00"])
def test_a_day_that_closes_at_midnight_is_stamped_at_its_ends(
    saved, day, minutes, header, between, midnight
):
    ramp = Ramp(day, minutes=minutes)
    text = ramp.lines(
        f"{header},EUR/MWh", lambda s: f"{day}{between}{s.clock_ending(minutes)},{s.price}"
    )
    ramp.assert_read(saved(text.replace("24:00", midnight)))


@pytest.mark.parametrize("day", EUROPEAN_DAYS)
def test_whole_days_from_a_quarter_past_midnight_are_ends(saved, day):
    ramp = Ramp(day, minutes=15)
    ramp.assert_read(saved(ramp.lines("Time,EUR/MWh", "{0.end:%Y-%m-%d %H:%M},{0.price}")))


def test_whole_days_from_one_o_clock_are_read_with_a_warning(saved):
    ramp = Ramp()
    path = saved(ramp.lines("Time,EUR/MWh", "{0.end:%Y-%m-%d %H:%M},{0.price}"))
    with pytest.warns(UserWarning, match="taken as the end.*--price-stamps"):
        ramp.assert_read(path)
    ramp.assert_read(path, stamps="end")
    # The same times are the starts of Central Europe's day on a Finnish clock.
    with pytest.warns(UserWarning, match="taken as the start"):
        ramp.assert_read(path, "Europe/Helsinki")
    ramp.assert_read(path, "Europe/Helsinki", stamps="start")


def test_stamps_settles_a_part_of_a_day(saved):
    path = saved("Interval,EUR/MWh\n2025-07-15 07:00,1\n2025-07-15 08:00,2\n")
    entries = {"start": "2025-07-15 07:00", "timezone": BERLIN, "horizon": 60}
    assert ts.read_tariff(path, **entries).prices == (0.001,)
    assert ts.read_tariff(path, **entries, stamps="end").prices == (0.002,)
    tariff = {"file": str(path), "stamps": "end"}
    assert ts.Instance.from_dict({**entries, "jobs": [], "tariff": tariff}).tariff.prices == (
        0.002,
    )
    with pytest.raises(ts.InputError, match="stamps 'ending' is unknown"):
        ts.read_tariff(path, **entries, stamps="ending")


@pytest.mark.parametrize("side", ["begin", "end"])
def test_a_range_beside_the_stamp_says_which_side_it_is(saved, side):
    ramp = Ramp()
    row = f"{{0.{side}:%Y-%m-%d %H:%M}},{{0.begin:%H:%M}} - {{0.end:%H:%M}},{{0.price}}"
    ramp.assert_read(saved(ramp.lines("Time,Span,EUR/MWh", row)))


@pytest.mark.parametrize(
    ("header", "beside"), [("Time,Period", "{0.number}"), ("Times are hour ending\nTime,Hub", "A")]
)
def test_a_period_s_number_or_the_title_shows_that_stamps_are_ends(saved, header, beside):
    ramp = Ramp()
    del ramp.slots[20:]
    row = f"{{0.end:%Y-%m-%d %H:%M}},{beside},{{0.price}}"
    ramp.assert_read(saved(ramp.lines(f"{header},EUR/MWh", row)))


def test_an_interval_may_start_a_second_after_the_last_ends(saved):
    ramp = Ramp()
    row = "{0.begin:%Y-%m-%d %H:%M}:01,{0.end:%Y-%m-%d %H:%M:%S},{0.price}"
    ramp.assert_read(saved(ramp.lines("Start,End,EUR/MWh", row)))


def test_an_end_in_utc_explains_the_local_time_beside_it(saved):
    ramp = Ramp(zone=CHICAGO)
    row = "{0.end:%Y-%m-%d %H:%M},{1:%Y-%m-%d %H:%M},{0.price}"
    text = ramp.lines(
        "Interval,UTCIntervalEnd,$/MWh", lambda s: row.format(s, s.utc + (s.end - s.begin))
    )
    ramp.assert_read(saved(text))


@pytest.mark.parametrize("day", AMERICAN_DAYS)
@pytest.mark.parametrize("marks", ["repeat", "summer"])
def test_a_flag_tells_the_repeated_hour_in_any_order_of_rows(saved, day, marks):
    ramp = Ramp(day, CHICAGO)

    def row(slot):
        flag = slot.begin.fold if marks == "repeat" else slot.begin.dst()
        return f"{'Y' if flag else 'N'},{day},{slot.clock_ending(60)},{slot.price}"

    header, *rows = ramp.lines("DST Flag,Day,Hour Ending,$/MWh", row).split("\n")
    rows[1:3] = rows[2:0:-1]
    ramp.assert_read(saved("\n".join([header, *rows])))


@pytest.mark.parametrize("heading", ["Interval end", "Interval start"])
def test_a_stamp_some_seconds_late_leaves_no_gap(saved, heading):
    times = ["00:00:00", "00:05:00", "00:10:03", "00:15:00", "00:20:00", "00:30:00"]
    path = saved(f"{heading},EUR/MWh\n" + "".join(f"2025-07-15 {t},1\n" for t in times))
    options = {"start": "2025-07-15", "timezone": BERLIN}
    assert ts.read_tariff(path, **options, horizon=20).ends == (5, 10.05, 15, 20)
    with pytest.raises(ts.InputError, match="no price from 2025-07-15 00:2"):
        ts.read_tariff(path, **options, horizon=30)


def test_a_sheet_of_hours_that_closes_at_24_is_stamped_at_its_ends(saved):
    ramp = Ramp(minutes=30)
    text = ramp.lines("Time,EUR/MWh", lambda s: f"{s.clock_ending(30)},{s.price}")
    ramp.assert_read(saved(text), days=1)


@pytest.mark.parametrize("written", ["03/04/2026", "04/03/2026"])
def test_the_horizon_settles_the_order_of_a_date(saved, written):
    ramp = Ramp("2026-03-04")
    ramp.assert_read(saved(ramp.lines("Time,EUR/MWh", written + " {0.begin:%H:%M},{0.price}")))


@pytest.mark.parametrize(
    ("days", "start"),
    [
        (["03/04", "03/05"], "2026-04-03"),
        (["03/03", "03/04"], "2026-03-03"),
        (["03/04"], "2026-06-01"),
    ],
)
def test_an_order_that_the_horizon_leaves_in_doubt_is_asked_for(saved, days, start):
    rows = "".join(f"{day}/2026 {hour:02}:00,1\n" for day in days for hour in range(24))
    with pytest.raises(ts.InputError, match="--date-order") as caught:
        ts.read_tariff(saved(f"Time,EUR/MWh\n{rows}"), start=start, timezone=BERLIN, days=1)
    assert str(caught.value).count("--date-order") == 1


def test_what_was_understood_is_logged(saved, caplog):
    ramp = Ramp(minutes=15)
    text = ramp.lines(
        "Date,Time,Hub,EUR/MWh", lambda s: f"2025-07-15,{s.clock_ending(15)},A,{s.price}"
    )
    with caplog.at_level(logging.INFO, "tousched"):
        ramp.assert_read(saved(text), select="A")
    for part in (
        "column 'EUR/MWh', rows 'A', per MWh",
        "ends from 'Date' and 'Time', in Europe/Berlin (assumed",
        "96 intervals of 15 minutes, at 0.101 to 0.196 per kWh",
        "from 2025-07-15 00:00+02:00 to 2025-07-16 00:00+02:00",
    ):
        assert part in caplog.text
