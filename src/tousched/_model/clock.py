"""Real dates to elapsed minutes and back, in a named time zone."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

from tousched._model.errors import InputError
from tousched._model.fields import suggestion


def find_zone(name: object, where: str = "timezone") -> ZoneInfo:
    try:
        return ZoneInfo(str(name))
    except (ZoneInfoNotFoundError, ValueError, OSError):
        hint = suggestion(name, sorted(available_timezones()))
        raise InputError(f"{where} {name!r} is not an IANA time zone; {hint}") from None


def _with_its_changes(zone: tzinfo | None) -> tzinfo | None:
    """A pytz zone, which pandas 2 hands out, keeps one offset when it is put on another date."""
    name = getattr(zone, "zone", None)
    return find_zone(name) if isinstance(name, str) else zone


def to_utc(moment: datetime, zone: tzinfo, where: str) -> datetime:
    """The instant that a date means. One with no offset is read on the wall clock of ``zone``."""
    try:
        wall = datetime.combine(moment.date(), moment.time())
        own_zone = moment.tzinfo or zone
        first, second = (wall.replace(tzinfo=own_zone, fold=fold) for fold in (0, 1))
        instant = first.astimezone(UTC)
        skew = second.astimezone(UTC) - instant
    except (ValueError, OverflowError):
        raise InputError(f"{where}: {moment} is not a usable date") from None
    if skew < timedelta(0):
        raise InputError(
            f"{where}: {wall:%Y-%m-%d %H:%M} does not exist in {own_zone}: the clocks skip it"
        )
    if skew and moment.tzinfo is None:
        raise InputError(
            f"{where}: {wall:%Y-%m-%d %H:%M} exists twice in {zone}, as the clocks go back; "
            f"write {first.isoformat()} or {second.isoformat()}"
        )
    return instant + skew * moment.fold


@dataclass(frozen=True)
class Clock:
    """Minute 0 of a plan, and the zone in which its dates are read and shown."""

    origin: datetime  # In UTC: Python subtracts dates of one zone by the wall clock.
    zone: tzinfo

    @classmethod
    def starting(cls, start: datetime | str, zone_name: str | None) -> Clock:
        if isinstance(start, str):
            try:
                start = datetime.fromisoformat(start.strip())
            except ValueError:
                raise InputError(
                    f"start {start!r} is not an ISO 8601 date such as '2026-03-02 06:00'"
                ) from None
        if not isinstance(start, datetime):
            raise InputError(f"start must be a date and time, not {start!r}")
        zone = _with_its_changes(start.tzinfo) if zone_name is None else find_zone(zone_name)
        if zone is None:
            raise InputError("start needs a timezone, such as 'Europe/Berlin'")
        origin = to_utc(start, zone, "start")
        if not 1900 <= origin.year <= 2900:
            raise InputError(f"start must lie between the years 1900 and 2900, not {origin.year}")
        return cls(origin, zone)

    def to_minutes(self, moment: datetime, where: str) -> float:
        return (to_utc(moment, self.zone, where) - self.origin) / timedelta(minutes=1)

    def to_datetime(self, minutes: float) -> datetime:
        """The local date, with a fixed UTC offset so that it compares and subtracts truly."""
        try:
            # To the millisecond, so that rounding error does not show 06:00 as 05:59:59.999999.
            elapsed = timedelta(milliseconds=round(minutes * 60_000))
            local = (self.origin + elapsed).astimezone(self.zone)
        except (OverflowError, ValueError):
            raise InputError(f"minute {minutes:g} is too far from the start to be a date") from None
        return local.replace(tzinfo=timezone(local.utcoffset() or timedelta(0)), fold=0)

    def after_days(self, days: float) -> float:
        """Minutes to the same time on the wall clock, so a day may have 23 or 25 hours."""
        wall = self.origin.astimezone(self.zone).replace(tzinfo=None) + timedelta(days=days)
        return (wall.replace(tzinfo=self.zone, fold=0) - self.origin) / timedelta(minutes=1)

    def midnight(self, days: int) -> float:
        """Minutes to the beginning of the local day that is so many after the start's."""
        day = self.to_datetime(0).date() + timedelta(days=days)
        return (datetime.combine(day, time(), self.zone) - self.origin) / timedelta(minutes=1)

    def days(self, minutes: float | None) -> tuple[date, date]:
        """The first and the last local day of a plan this long."""
        return self.to_datetime(0).date(), self.to_datetime(minutes or 0).date()

    def label(self, minutes: float) -> str:
        return self.to_datetime(minutes).isoformat(" ", "minutes")
