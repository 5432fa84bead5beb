"""Dates and times of day as people and spreadsheets write them."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from datetime import UTC, date, datetime, time, timedelta, timezone, tzinfo
from functools import lru_cache
from itertools import pairwise
from reprlib import repr as brief
from zoneinfo import ZoneInfo

from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._tables.cells import Cell, CellError, folded, text, words

DAY_FIRST, MONTH_FIRST = DATE_ORDERS = ("day-first", "month-first")
# The days from 2000 to 2100, as spreadsheets count them.
SERIAL_DAYS = range(36_526, 73_051)
# From 1985 to 2128, counted from 1970.
UNIX_SECONDS = range(500_000_000, 5_000_000_000)

_ENGLISH = "january february march april may june july august september october november december"
_GERMAN = "januar februar märz april mai juni juli august september oktober november dezember"
MONTHS = {
    spelling: number
    for names in (_ENGLISH, _GERMAN)
    for number, name in enumerate(names.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_HOURS_FROM_UTC = {
    **{"z": 0, "utc": 0, "gmt": 0, "wet": 0, "west": 1, "bst": 1, "aest": 10, "aedt": 11},
    **{"cet": 1, "cest": 2, "mez": 1, "mesz": 2, "eet": 2, "eest": 3},
    **{"est": -5, "edt": -4, "cdt": -5, "mst": -7, "mdt": -6, "pst": -8, "pdt": -7},
}
# In a heading, "CET" stands for the local time all year, summer time included.
_ZONES_IN_HEADINGS = {
    **dict.fromkeys(("cet", "cest", "mez", "mesz"), "Europe/Brussels"),
    **dict.fromkeys(("eet", "eest"), "Europe/Athens"),
    "wet": "Europe/Lisbon",
    "bst": "Europe/London",
    **dict.fromkeys(("ept", "eastern time"), "America/New_York"),
    "cpt": "America/Chicago",
    "mpt": "America/Denver",
    **dict.fromkeys(("ppt", "pacific time"), "America/Los_Angeles"),
    "aest": "Australia/Brisbane",
}
# The zone's name may stand beside its offset, as in "CEST+0200" or "+01:00[Europe/Berlin]".
_OFFSET = re.compile(r"(?:utc|[a-z]{2,4}t)? ?([-+])(\d\d?):?([0-5]\d)?(?:\[\S+\]| [a-z]{2,4}t)?")
_IANA_NAME = re.compile(r"\b(Africa|America|Asia|Atlantic|Australia|Europe|Pacific)/[\w/-]+")
_UNPUNCTUATED = re.compile(r"(20\d{6})[t:_ ](\d\d)(\d\d)(\d\d)?(.*)")
_CLOCK = re.compile(r"(\d\d?)(?:[:h](\d\d)(?::(\d\d(?:[.,]\d+)?))?)? ?(?:([ap])\.?m\.?|uhr)? ?(.*)")
_TIME_BEGINS = re.compile(r"(?<![\d:+])\d\d?(?::\d\d| ?[ap]m\b)")
_WEEKDAY = re.compile(r"(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? |(?:mo|di|mi|do|fr|sa|so)\.?,? ")
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年] ?(\d\d?) ?[-/.月] ?(\d\d?)日?|(20\d\d)(\d\d)(\d\d)")
_YEAR_LAST = re.compile(r"(\d\d?)([-/.]) ?(\d\d?)\2 ?(\d{4}|\d\d)\b")
_NAMED_MONTH = re.compile(
    r"(?:(\d\d?)(?:st|nd|rd|th)?[-/. ]*([a-zä]+)|([a-zä]+)[-/. ]*(\d\d?)(?:st|nd|rd|th)?)"
    r"[-/., ]+(\d{4}|\d\d)"
)
_LONGEST = 80


def date_order(cells: Iterable[Cell]) -> str | None:
    """The order that these cells prove, as 25/03/2026 does, if they agree on it."""
    proved = set()
    for beginning in {cell.lstrip()[:10] for cell in cells if isinstance(cell, str)}:
        if match := _YEAR_LAST.match(folded(beginning)):
            first, second = int(match[1]), int(match[3])
            if min(first, second) <= 12 < max(first, second):
                proved.add(DAY_FIRST if first > 12 else MONTH_FIRST)
    return proved.pop() if len(proved) == 1 else None


def moment(cell: Cell, order: str | None = None) -> date:
    """A datetime, or a date where there is no time of day. ``order`` settles 03/04/2026."""
    if isinstance(cell, date):
        return cell
    typed = folded(cell)
    try:
        if len(typed) > _LONGEST:
            raise ValueError
        if match := _UNPUNCTUATED.fullmatch(typed):
            typed = "{} {}:{}:{}{}".format(*match.groups("00"))
        if not (match := _TIME_BEGINS.search(typed)):
            return _day(typed, order)
        day = _day(typed[: match.start()], order)
        since_midnight, zone = _clock(typed[match.start() :])
        return datetime(day.year, day.month, day.day, tzinfo=zone) + since_midnight
    except CellError:
        raise
    except (ValueError, OverflowError):
        problem = f"{text(cell)[:_LONGEST]!r} is not a date such as '2026-03-02 06:00'"
        raise CellError(problem if typed else "it is empty") from None


def written_moment(value: Cell) -> date:
    """A date in an instance file or an argument, where no option could settle its order."""
    try:
        return moment(value)
    except CellError:
        if not is_moment(value):
            raise
    raise CellError(f"{text(value)!r} is ambiguous; write the year first, as in 2026-03-02")


def is_format(cell: Cell) -> bool:
    """Whether it shows how dates are written, as "dd.MM.yyyy HH:mm" does."""
    return bool(re.fullmatch(r"\[?(dd|mm|yyyy)([-./ :]+[dmyhst]{1,4}){2,6}\]?", folded(cell)))


def can_read(read: Callable[..., object], *cells: Cell) -> bool:
    try:
        read(*cells)
    except InputError:
        return False
    return True


def is_moment(cell: Cell) -> bool:
    return can_read(moment, cell, DAY_FIRST)


def as_datetime(day: date, *, closing: bool = False) -> datetime:
    """A date alone means its first moment, or its last where it is ``closing`` something."""
    if isinstance(day, datetime):
        return day
    return datetime.combine(day, time()) + timedelta(days=closing and day < date.max)


def from_serial(days: float) -> datetime:
    """The date that a spreadsheet stores as this number."""
    exact = timedelta(days=days).total_seconds()
    # A serial saved with five decimals is up to half a second off its minute.
    near_a_minute = abs(exact - round(exact / 60) * 60) < 5
    seconds = round(exact / 60) * 60 if near_a_minute else round(exact)
    return datetime(1899, 12, 30) + timedelta(seconds=seconds)


def from_count(cell: Cell) -> datetime | None:
    """The date in a spreadsheet's serial number, or in seconds or milliseconds since 1970."""
    try:
        count = float(str(cell).replace(",", "."))
        if int(count) in SERIAL_DAYS:
            return from_serial(count)
    except (ValueError, OverflowError):
        return None
    seconds = count / 1000 if count > 1e11 else count
    return datetime.fromtimestamp(seconds, UTC) if int(seconds) in UNIX_SECONDS else None


def time_of_day(cell: Cell) -> timedelta:
    """The time since midnight, from "6", "06:00", "6 pm" or "24:00"."""
    if isinstance(cell, datetime) and cell.year <= 1900:
        cell = cell - datetime(1899, 12, 31)  # A spreadsheet's 24:00 is its day 1.
    if isinstance(cell, timedelta) and timedelta(0) <= cell <= timedelta(days=1):
        return cell
    try:
        since_midnight, zone = _clock(folded(cell))
        if zone is None:
            return since_midnight
    except ValueError:
        pass
    raise CellError(f"{brief(text(cell))} is not a time of day such as '06:00'")


def split_range(cell: Cell) -> tuple[Cell, Cell]:
    """Both ends of "A - B", or the cell and None."""
    if not isinstance(cell, str):
        return cell, None
    if len(edges := cell.split(" - ")) == 2:
        return edges[0], edges[1]
    typed = folded(cell)
    for separator in (" - ", " to ", " bis ", "~", "至"):
        if separator in typed:
            first, _, second = typed.partition(separator)
            return first, second
    if typed.count("-") == 1 and not is_moment(typed):
        first, _, second = typed.partition("-")
        return first, second
    return cell, None


def fixed_zone(name: str) -> tzinfo | None:
    """The UTC offset that "+01:00", "Z" or "(CEST)" stands for."""
    name = folded(name).strip("() ")
    if name in _HOURS_FROM_UTC:
        return timezone(timedelta(hours=_HOURS_FROM_UTC[name]))
    if (match := _OFFSET.fullmatch(name)) and int(match[2]) < 24:
        offset = timedelta(hours=int(match[2]), minutes=int(match[3] or 0))
        return timezone(-offset if match[1] == "-" else offset)
    return None


def zone_in_heading(heading: str) -> tzinfo | None:
    if named := _IANA_NAME.search(heading):
        return find_zone(named[0], "the heading's zone")
    names = words(re.sub(r"^(UTC|GMT)(?=[A-Z][a-z])", r"\1 ", heading))
    for name in [*names, *map(" ".join, pairwise(names))]:
        if name in _ZONES_IN_HEADINGS:
            return ZoneInfo(_ZONES_IN_HEADINGS[name])
    if match := re.search(r"(?:utc|gmt) ?[-+][\d:]+", folded(heading)):
        return fixed_zone(match[0])
    return UTC if {"utc", "gmt"}.intersection(names) else None


@lru_cache(maxsize=4096)
def _clock(typed: str) -> tuple[timedelta, tzinfo | None]:
    if not (match := _CLOCK.fullmatch(typed)):
        raise ValueError
    hour, minute = int(match[1]), int(match[2] or 0)
    second = float((match[3] or "0").replace(",", "."))
    if match[4]:
        if not 1 <= hour <= 12:
            raise ValueError
        hour = hour % 12 + 12 * (match[4] == "p")
    since_midnight = timedelta(hours=hour, minutes=minute, seconds=second)
    zone = fixed_zone(match[5])
    if max(minute, second) >= 60 or since_midnight > timedelta(days=1) or (match[5] and not zone):
        raise ValueError
    return since_midnight, zone


@lru_cache(maxsize=4096)
def _day(typed: str, order: str | None) -> date:
    typed = typed.rstrip("t, ")
    if weekday := _WEEKDAY.match(typed):
        typed = typed[weekday.end() :]
    if match := _YEAR_FIRST.fullmatch(typed):
        return date(*(int(part) for part in match.groups() if part))
    if match := _NAMED_MONTH.fullmatch(typed):
        month = MONTHS.get(match[2] or match[3], 0)
        return date(_year(match[5]), month, int(match[1] or match[4]))
    if not (match := _YEAR_LAST.fullmatch(typed.rstrip("."))):
        raise ValueError
    first, second = int(match[1]), int(match[3])
    if max(first, second) > 12 or first == second:
        order = DAY_FIRST if first > 12 else MONTH_FIRST
    elif match[2] == ".":  # Nobody who writes dots puts the month first.
        order = DAY_FIRST
    elif order is None:
        raise CellError(
            f"{typed!r} is ambiguous; set date_order (--date-order) to "
            f"{DAY_FIRST!r} or {MONTH_FIRST!r}"
        )
    day, month = (first, second) if order == DAY_FIRST else (second, first)
    return date(_year(match[4]), month, day)


def _year(digits: str) -> int:
    return int(digits) + 2000 * (len(digits) == 2)
