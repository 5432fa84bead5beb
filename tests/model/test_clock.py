from datetime import datetime, timedelta, tzinfo

import pytest

import tousched as ts
from tousched import InputError
from tousched._model.clock import Clock


def test_minutes_are_elapsed_time_across_clock_changes():
    spring = Clock.starting("2026-03-29 00:00", "Europe/Berlin")
    autumn = Clock.starting("2026-10-25 00:00", "Europe/Berlin")
    assert spring.after_days(1) == spring.to_minutes(datetime(2026, 3, 30), "due") == 23 * 60
    assert autumn.after_days(1) == autumn.to_minutes(datetime(2026, 10, 26), "due") == 25 * 60


def test_both_passes_of_the_repeated_hour_read_back():
    clock = Clock.starting("2026-10-25 00:00", "Europe/Berlin")
    assert clock.label(150) == "2026-10-25 02:30+02:00"
    assert clock.label(210) == "2026-10-25 02:30+01:00"
    assert [clock.to_minutes(clock.to_datetime(m), "end") for m in (150, 210)] == [150, 210]


@pytest.mark.parametrize(
    ("start", "zone", "message"),
    [
        ("2026-03-29 02:30", "Europe/Berlin", "does not exist"),
        ("2026-10-25 02:30", "Europe/Berlin", r"exists twice.*02:30:00\+02:00 or"),
        ("2026-03-02 06:00", "Europe/Berln", "did you mean 'Europe/Berlin'"),
        ("2026-03-02 06:00", "../zone", "not an IANA time zone"),
        ("2026-03-02 06:00", None, "needs a timezone"),
        ("0001-01-01 06:00", "UTC", "between the years"),
    ],
)
def test_bad_starts_say_why(start, zone, message):
    with pytest.raises(InputError, match=message):
        Clock.starting(start, zone)


class AsPytzGivesIt(tzinfo):
    """It names its zone, but has the one offset of the date that it was made for."""

    zone = "Europe/Berlin"

    def utcoffset(self, _):
        return timedelta(hours=1)

    def dst(self, _):
        return timedelta(0)


def test_a_start_in_a_pytz_zone_keeps_the_clock_change():
    start, due = datetime(2026, 3, 28, tzinfo=AsPytzGivesIt()), datetime(2026, 3, 30, 8)
    job = ts.Job("A", 5, 1, due=due)
    built = ts.Instance([job], ts.Tariff([9000], [1]), start=start)
    entries = {"jobs": [job], "tariff": {"ends": [9000], "prices": [1]}, "start": start}
    for instance in (built, ts.Instance.from_dict(entries)):
        assert (instance.jobs[0].due, instance.timezone) == ((48 + 8 - 1) * 60, "Europe/Berlin")
