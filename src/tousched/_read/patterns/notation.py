"""Weekly patterns as they are written: hours, days, months and holidays."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from datetime import date, datetime, timedelta
from reprlib import repr as brief
from typing import Any, TypeVar

from tousched._model.errors import InputError
from tousched._model.fields import listed, of_type, suggestion
from tousched._model.limits import MAX_WINDOWS
from tousched._read.patterns.weekly import DAY, HOLIDAY, WEEK, YEAR, Weekly, Window
from tousched._tables import dates
from tousched._tables.cells import Cell, CellError, folded, text
from tousched._tables.documents import check_keys, naming

V = TypeVar("V")

PATTERN_KEYS = ("default", "windows", "holidays")
WINDOW_KEYS = ("hours", "days", "months")
DAY_NAMES = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_GERMAN_DAYS = ("montag", "dienstag", "mittwoch", "donnerstag", "freitag", "samstag", "sonntag")
_DAYS = {
    spelling: number
    for number, (name, german, chinese) in enumerate(
        zip(DAY_NAMES, _GERMAN_DAYS, "一二三四五六日", strict=True)
    )
    for spelling in (
        *(name[:3], name, f"{name}s", name[:2], name[:4], name[:5]),
        *(german, f"{german}s", german[:2], f"周{chinese}", f"星期{chinese}"),
    )
}
_DAY_GROUPS = {
    **dict.fromkeys(("weekdays", "weekday", "wochentags", "工作日"), frozenset(range(5))),
    **dict.fromkeys(("weekends", "weekend", "wochenende", "周末"), frozenset({5, 6})),
    **dict.fromkeys(
        ("holidays", "holiday", "feiertag", "feiertage", "feiertags", "节假日"),
        frozenset({HOLIDAY}),
    ),
    **dict.fromkeys(("daily", "all", "täglich", "每天"), WEEK),
}
_MONTHS = {**dates.MONTHS, **{f"{n:{width}}": n for n in YEAR for width in ("", "02")}}


def _items(value: object) -> list[Cell]:
    """The entries of a list, or of text with commas between them."""
    entries = listed(value, "the list") if isinstance(value, list | tuple | range) else [value]
    if not (items := [i for e in entries for i in re.split("[,;、]", folded(e)) if i.strip()]):
        raise CellError("it is empty")
    return [item.strip() for item in items]


def between(opens: Cell, closes: Cell) -> tuple[float, float]:
    """Minutes from midnight. An end that is not after the beginning lies in the next day."""
    begin, end = (dates.time_of_day(edge) / timedelta(minutes=1) for edge in (opens, closes))
    begin %= DAY
    if end % 60 == 59 and begin % 5 == 0:  # Tariff sheets write 06:00-21:59, then 22:00-05:59.
        end += 1
    return begin, end if end > begin else end + DAY


def hours(value: object) -> list[tuple[float, float]]:
    spans = []
    for item in _items(value):
        opens, closes = dates.split_range(item)
        if closes is None:
            raise CellError(f"{brief(item)} is not a span of time such as '22:00-06:00'")
        spans.append(between(opens, closes))
    return spans


def _run(item: Cell, names: Mapping[str, int], cycle: list[int], example: str) -> list[int]:
    """One name, or a range of them, which may wrap round as "nov-mar" does."""
    edges = [text(edge).rstrip(".") for edge in dates.split_range(item) if edge is not None]
    for edge in edges:
        if edge not in names:
            hint = "" if edge.isdigit() else suggestion(edge, names)
            advice = hint if hint.endswith("?") else f"write {example}"
            raise CellError(f"{brief(edge)} is unknown; {advice}")
    first, last = cycle.index(names[edges[0]]), cycle.index(names[edges[-1]])
    return (cycle * 2)[first : first + (last - first) % len(cycle) + 1]


def days(value: object) -> frozenset[int]:
    example = "names, such as 'mon-fri', 'sat, sun' or 'holidays'"
    items = [part.strip() for item in _items(value) for part in re.split("[/+&]", text(item))]
    if items[-1] == "we" and not {"mo", "tu"}.intersection(items):
        raise CellError("'we' may be Wednesday or the weekend; write 'wed' or 'weekend'")
    runs = (_DAY_GROUPS.get(item) or _run(item, _DAYS, sorted(WEEK), example) for item in items)
    return frozenset().union(*runs)


def months(value: object) -> frozenset[int]:
    example = "1 to 12, or names such as 'nov-mar'"
    return frozenset().union(*(_run(i, _MONTHS, sorted(YEAR), example) for i in _items(value)))


def holidays(value: object) -> frozenset[date]:
    entries = listed(value, "holidays")
    with naming("holidays"):
        moments = [dates.written_moment(entry) for entry in entries]
    return frozenset(m.date() if isinstance(m, datetime) else m for m in moments)


def windows(
    entries: object, value_key: str, check: Callable[[Any, str], V], default: V | None = None
) -> list[Window[V]]:
    """Windows from their entries. ``value_key`` is required unless there is a ``default``."""
    found: list[Window[V]] = []
    for k, entry in enumerate(listed(entries, "windows", MAX_WINDOWS)):
        where = f"windows[{k}]"
        required = [value_key] if default is None else []
        given = check_keys(entry, where, required, (*WINDOW_KEYS, value_key))
        value = check(given.get(value_key, default), f"{where} {value_key}")
        with naming(f"{where} days"):
            on_days = days(given.get("days", "daily"))
        with naming(f"{where} months"):
            in_months = months(given.get("months", "1-12"))
        with naming(f"{where} hours"):
            spans = hours(given.get("hours", "00:00-24:00"))
        found += [Window(begin, end, value, on_days, in_months) for begin, end in spans]
    return found


def weekly_values(
    entries: Mapping[str, Any],
    value_key: str,
    check: Callable[[Any, str], float],
    days_off: frozenset[date],
) -> Weekly[float | None]:
    """Prices, loads or speeds. With no default, time outside every window has None."""
    default = check(entries["default"], "default") if "default" in entries else None
    found: list[Window[float | None]] = windows(entries.get("windows", ()), value_key, check)
    return Weekly(default, found, days_off | holidays(entries.get("holidays", ())))


def opening_hours(written: object, days_off: frozenset[date]) -> Weekly[bool]:
    """Shifts or dock hours: shut outside the windows, and on holidays unless one names them."""
    if isinstance(written, str):
        written = [written]
    if isinstance(written, Mapping) and "hours" in written:
        written = [written]
    if isinstance(written, list | tuple):
        written = {"windows": [{"hours": w} if isinstance(w, str) else w for w in written]}
    given = check_keys(written, "the pattern", (), PATTERN_KEYS)

    def is_open(value: object, where: str) -> bool:
        return of_type(value, bool, where)

    found = windows(given.get("windows", ()), "open", is_open, default=True)
    if is_open(given.get("default", False), "default"):
        found.insert(0, Window(0.0, DAY, True))
    if not any(window.value for window in found):
        raise InputError("it is never open; give windows with the hours of work")
    days_off |= holidays(given.get("holidays", ()))
    return Weekly(False, found, days_off, holiday_kinds=frozenset({HOLIDAY}))
