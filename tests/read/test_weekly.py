from bisect import bisect_right
from datetime import date, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tousched as ts
from tousched._model.clock import Clock
from tousched._read.patterns.weekly import Weekly, Window

MONDAY = "2026-03-02"


def periods(windows, start=MONDAY, timezone="Europe/Berlin", days=1, **pattern):
    source = {"default": 1, "windows": windows, **pattern}
    tariff = ts.read_tariff(source, start=start, timezone=timezone, days=days)
    return [(end / 60, price) for end, price in zip(tariff.ends, tariff.prices, strict=True)]


def test_later_windows_lie_over_earlier_ones():
    windows = [{"hours": "08:00-24:00", "price": 2}, {"hours": "10:00-12:00", "price": 3}]
    assert periods(windows) == [(8, 1), (10, 2), (12, 3), (24, 2)]


def test_a_window_across_midnight_belongs_to_the_day_it_starts_on():
    night = {"hours": "22:00-06:00", "price": 2}
    assert periods([night | {"days": "sun"}]) == [(6, 2), (24, 1)]
    assert periods([night | {"days": "mon"}], days=2) == [(22, 1), (30, 2), (48, 1)]
    assert periods([night | {"months": [2]}], start="2026-03-01") == [(6, 2), (24, 1)]


@pytest.mark.parametrize(
    "hours",
    ["06:00-22:00", "6-22", "6am-10pm", "06:00 \u2013 21:59", ["6-12", "12-22"], "6-9, 9-22"],
)
def test_spellings_of_hours(hours):
    assert periods([{"hours": hours, "price": 2}]) == [(6, 1), (22, 2), (24, 1)]


@pytest.mark.parametrize(
    "days", ["sat-sun", "Weekend", ["Saturday", "SUN"], "sat, sun", "周六、周日"]
)
def test_spellings_of_days(days):
    assert periods([{"days": days, "price": 2}], days=8) == [(120, 1), (168, 2), (192, 1)]


def test_ranges_wrap_round():
    assert periods([{"days": "sat-mon", "price": 2}], days=2) == [(24, 2), (48, 1)]
    winter = [{"months": "nov-feb", "price": 2}]
    assert periods(winter, start="2026-02-28", days=2) == [(24, 2), (48, 1)]


def test_a_holiday_counts_as_a_sunday_and_can_be_named():
    windows = [
        {"days": "mon-fri", "price": 2},
        {"days": "sun", "price": 3},
        {"days": "holidays", "hours": "12-24", "price": 4},
    ]
    assert periods(windows, days=2, holidays=[MONDAY]) == [(12, 3), (24, 4), (48, 2)]


def test_windows_follow_the_wall_clock_through_clock_changes():
    night = [{"hours": "00:00-06:00", "price": 2}]
    assert periods(night, start="2026-03-29") == [(5, 2), (23, 1)]
    assert periods(night, start="2026-10-25") == [(7, 2), (25, 1)]
    half_hour = [{"hours": "02:00-02:30", "price": 2}]
    assert periods(half_hour, start="2026-03-29") == [(23, 1)]
    assert periods(half_hour, start="2026-10-25") == [(2, 1), (2.5, 2), (3, 1), (3.5, 2), (25, 1)]


@pytest.mark.parametrize(
    ("window", "message"),
    [
        ({"hours": "22:00-25:00", "price": 1}, r"windows\[0\] hours: '25:00' is not a time"),
        ({"hours": "22:00", "price": 1}, "not a span of time"),
        ({"days": "mnday", "price": 1}, "did you mean 'monday'"),
        ({"days": [1], "price": 1}, "write names"),
        ({"days": [], "price": 1}, "empty"),
        ({"months": [13], "price": 1}, "1 to 12"),
        ({"hours": "1-2"}, "'price' is missing"),
        ({"hour": "1-2", "price": 1}, "did you mean 'hours'"),
    ],
)
def test_bad_windows_are_named(window, message):
    with pytest.raises(ts.InputError, match=message):
        periods([window])


def test_time_outside_every_window_needs_a_default():
    with pytest.raises(ts.InputError, match="no price from 2026-03-02 22:00"):
        periods([{"hours": "0-22", "price": 1}], default=None)


def test_a_pattern_needs_a_horizon():
    with pytest.raises(ts.InputError, match="set days"):
        periods([], days=None)


@st.composite
def windows(draw):
    begin = 30 * draw(st.integers(0, 47))
    days = frozenset(draw(st.sets(st.integers(0, 6), min_size=1)))
    return Window(begin, begin + 30 * draw(st.integers(1, 48)), draw(st.integers(1, 5)), days)


@settings(derandomize=True, max_examples=60, deadline=None)
@given(
    st.lists(windows(), max_size=4),
    st.sampled_from(
        [
            ("Europe/Berlin", date(2026, 3, 28)),
            ("America/New_York", date(2026, 10, 31)),
            ("Australia/Lord_Howe", date(2026, 4, 4)),  # Changes by half an hour.
            ("America/Santiago", date(2026, 4, 3)),  # Goes back across midnight.
            ("Pacific/Apia", date(2011, 12, 29)),  # Skips a whole day.
        ]
    ),
)
def test_each_instant_has_the_value_for_what_the_wall_clock_shows(pattern, place):
    zone, day = place
    clock = Clock.starting(f"{day} 07:10", zone)
    ends, values = Weekly(0, pattern).periods(clock, 4000)
    for minute in range(5, 4000, 15):
        wall = clock.to_datetime(minute).replace(tzinfo=None)
        expected = 0
        for window in pattern:
            for opened in (wall.date() - timedelta(1), wall.date()):
                since = (wall - datetime.fromisoformat(str(opened))) / timedelta(minutes=1)
                if opened.weekday() in window.days and window.begin <= since < window.end:
                    expected = window.value
        assert values[bisect_right(ends, minute)] == expected


@pytest.mark.parametrize(
    ("days", "meant"),
    [("Mo-Fr", "mon-fri"), ("Di. bis Do.", "tue-thu"), ("Sa/So", "weekend"), ("Tu, We", "tue-wed")],
)
def test_short_and_german_names_of_days(days, meant):
    def priced_on(days):
        pattern = {"default": 1, "windows": [{"days": days, "price": 2}]}
        return ts.read_tariff(pattern, start="2026-03-02", timezone="UTC", days=7)

    assert priced_on(days) == priced_on(meant)
    with pytest.raises(ts.InputError, match="Wednesday or the weekend"):
        priced_on("WE")
