from datetime import datetime

import pytest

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
