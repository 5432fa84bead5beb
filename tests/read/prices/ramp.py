"""Prices that count their intervals, so that any shift in time shows."""

from datetime import UTC, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import pytest

import tousched as ts

BERLIN, CHICAGO = "Europe/Berlin", "America/Chicago"
# An ordinary day, and those on which the clocks go forward and back.
EUROPEAN_DAYS = ["2025-07-15", "2025-03-30", "2025-10-26"]
AMERICAN_DAYS = ["2025-07-15", "2025-03-09", "2025-11-02"]


class Slot(NamedTuple):
    begin: datetime
    end: datetime
    # From 1, in the order of time; the price is 100 more, per MWh.
    number: int
    price: int

    @property
    def utc(self):
        return self.begin.astimezone(UTC)

    @property
    def kw(self):
        """A load that differs from its neighbours', and does not only rise."""
        return 120 + 12 * (7 * self.number % 13)

    @property
    def kwh(self):
        return self.kw * (self.end.timestamp() - self.begin.timestamp()) / 3600

    @property
    def wh(self):
        return round(1000 * self.kwh)

    @property
    def hour_ending(self):
        return self.begin.hour + 1

    def clock_ending(self, minutes):
        """The start's time on the wall plus the length, so that the day ends at 24:00."""
        return "{:02}:{:02}".format(*divmod(60 * self.begin.hour + self.begin.minute + minutes, 60))


class Ramp:
    """One local day."""

    def __init__(self, day="2025-07-15", zone=BERLIN, minutes=60):
        self.zone, self.minutes = zone, minutes
        self.midnight = datetime.fromisoformat(day).replace(tzinfo=ZoneInfo(zone))
        first, last = (t.astimezone(UTC) for t in (self.midnight, self.midnight + timedelta(1)))
        step = timedelta(minutes=minutes)
        edges = [first + k * step for k in range((last - first) // step + 1)]
        local = [edge.astimezone(ZoneInfo(zone)) for edge in edges]
        self.slots = [Slot(*local[k : k + 2], k + 1, k + 101) for k in range(len(local) - 1)]

    def lines(self, header, row):
        """``row`` is a function of a slot, or a template in which the slot is {0}."""
        return "\n".join([header, *map(row if callable(row) else row.format, self.slots)])

    def assert_read(self, source, plant=None, **options):
        """A ``plant`` elsewhere shows that the file's zone is known."""
        start = self.midnight.astimezone(UTC)
        tariff = ts.read_tariff(source, start=start, timezone=plant or self.zone, **options)
        assert tariff.ends == tuple(self.minutes * slot.number for slot in self.slots)
        assert tariff.prices == pytest.approx([slot.price / 1000 for slot in self.slots])

    def site(self, plant=None, **entries):
        calendar = {"start": self.midnight, "timezone": plant or self.zone}
        horizon = self.minutes * len(self.slots)
        given = {"horizon": horizon, "jobs": [], "tariff": {"default": 0.1}, "site": entries}
        return ts.Instance.from_dict(calendar | given).site

    def assert_power(self, key, source, plant=None, **options):
        profile = getattr(self.site(plant, **{key: {"file": source, **options}}), key)
        assert profile.ends == tuple(self.minutes * slot.number for slot in self.slots)
        assert profile.kw == pytest.approx([slot.kw for slot in self.slots])
