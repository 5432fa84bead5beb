"""What all parts of an instance file share: dates, lengths, patterns and the files they name."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import dataclass, fields, replace
from datetime import time
from pathlib import Path
from typing import Any, TypeVar

from tousched._model import fields as check
from tousched._model.declared import declared, keys_of, required_of
from tousched._model.errors import InputError
from tousched._model.kinds import Kind
from tousched._model.machines import Headcount
from tousched._model.site import PowerProfile
from tousched._read import traffic
from tousched._read.horizon import Calendar
from tousched._read.patterns import notation
from tousched._read.patterns.weekly import DAY, HOLIDAY, SUNDAY, spans_of
from tousched._tables import numbers, units
from tousched._tables.documents import PATH_HINT, check_keys, naming
from tousched._tables.table import Hints, Source
from tousched._tables.unit_keys import with_unit

Spans = list[tuple[float, float]]
T = TypeVar("T")

# Their keys stand beside a profile's own only so that an error can suggest them.
OTHER_FORMS = ("file", "default", "windows")
SERIES_KEYS = ("select", "unit", "timezone", "stamps")
SHEET_KEYS = ("columns", "units")
HINT_KEYS = tuple(field.name for field in fields(Hints))


def names_file(entry: object) -> bool:
    return isinstance(entry, Mapping) and not isinstance(entry.get("file", {}), Mapping)


def is_pattern(entry: object) -> bool:
    return isinstance(entry, Mapping) and ("default" in entry or "windows" in entry)


def lists_windows(entry: object) -> bool:
    """Whether it is by the clock, where it could also be a list of intervals."""
    if isinstance(entry, list | tuple):
        return any(isinstance(item, str | Mapping) for item in entry[:1])
    return isinstance(entry, str | Mapping)


def is_same(one: object, other: object) -> bool:
    try:
        return one is other or bool(one == other)
    except ValueError:  # They hold arrays or pandas objects, which compare cell by cell.
        return False


def place(kind: str, k: int, entry: object) -> str:
    name = entry.get("id") if isinstance(entry, Mapping) else None
    return f"{kind} {name!r}" if isinstance(name, str | int) else f"{kind}s[{k}]"


def length(value: object, where: str) -> Any:
    """Minutes from "1:30" or "2 h". All else, a bare number in text too, is left for its check."""
    if not isinstance(value, str | time) or numbers.is_bare_number(value):
        return value
    with naming(where):
        return units.duration(value)


def power(value: object, where: str) -> Any:
    return with_unit(value, units.POWER, where)


def merged(intervals: Sequence[tuple[float, float]]) -> Spans:
    """Touching closures become one, or a truck could leave in the instant between them."""
    joined: Spans = []
    for begin, end in sorted(intervals):
        if joined and begin <= joined[-1][1]:
            joined[-1] = joined[-1][0], max(joined[-1][1], end)
        else:
            joined.append((begin, end))
    return joined


@dataclass(frozen=True)
class PartReader:
    """Reads parts against one calendar. File names are relative to ``folder``."""

    calendar: Calendar
    folder: Path

    def file(
        self, entry: object, where: str, options: Sequence[str]
    ) -> tuple[Source, Hints, dict[str, Any]]:
        """The source, which from Python may be a pandas object, and the options given for it."""
        given = check_keys(entry, where, ("file",), (*options, *HINT_KEYS))
        path = given.pop("file")
        if not (isinstance(path, Path) or hasattr(path, "reset_index")):
            if set(check.of_type(path, str, f"{where} file")) & set("\b\t\n\f\r"):
                raise InputError(f"{where} file {path!r} has a control character; {PATH_HINT}")
            # An instance file written on Windows must also be read elsewhere.
            path = self.folder / path.replace("\\", "/")
        return path, Hints(**{key: given.pop(key) for key in HINT_KEYS if key in given}), given

    def part(self, kind: type[T], entry: object, where: str) -> T:
        """A data class from the entry of its fields."""
        if isinstance(entry, kind):
            return entry
        keys = keys_of(kind, *OTHER_FORMS * ("ends" in declared(kind)))
        given = check_keys(entry, where, required_of(kind), keys)
        fields = self.fields(kind, given, where)
        # A profile's own errors do not say whose it is.
        with naming(where) if kind in (PowerProfile, Headcount) else nullcontext():
            return kind(**fields)

    def fields(
        self, kind: type, given: Mapping[str, Any], where: str, **own: Callable[[Any, str], Any]
    ) -> dict[str, Any]:
        """The declared ones among these, each read as its kind is, or by its ``own`` reader."""
        found, table = {}, declared(kind)
        prefix = where and where + (" " if where.isidentifier() else ": ")
        for name, value in given.items():
            if name in own:
                found[name] = own[name](value, prefix + name)
            elif name in table:
                found[name] = self.value(table[name].kind, value, prefix + name)
        return found

    def value(self, kind: Kind, value: Any, where: str) -> Any:
        """What is malformed is left for the field's own check."""
        form, item = kind.form, kind.item
        if form == "number":
            return power(value, where) if isinstance(value, str) and kind.unit == "kW" else value
        if form == "length":
            return length(value, where)
        if form == "time":
            return self.calendar.minutes(value, where, closing=kind.closing)
        if form == "intervals":
            return self.intervals(value, where)
        if form == "ends":
            ends = enumerate(check.listed(value, where))
            return [self.calendar.minutes(end, f"{where}[{k}]", closing=True) for k, end in ends]
        if form == "mapping" and item and isinstance(value, Mapping):
            return {k: self.value(item, each, f"{where}[{k!r}]") for k, each in value.items()}
        if form == "list" and item and kind.part:
            items = enumerate(check.listed(value, where, int(kind.most)))
            return [self.value(item, each, f"{where}[{k}]") for k, each in items]
        if form == "part" or (form == "profile" and isinstance(value, Mapping)):
            return self.part(kind.part, value, where)
        return value

    def intervals(self, entries: object, where: str) -> Spans:
        pairs = [
            [
                self.calendar.minutes(edge, f"{where}[{k}]", closing=side > 0)
                for side, edge in enumerate(check.listed(pair, f"{where}[{k}]"))
            ]
            for k, pair in enumerate(check.listed(entries, where))
        ]
        return list(check.minute_intervals(check.intervals(pairs, where)))

    def spans(self, entry: object, where: str, margin: float = 0.0) -> Spans:
        """From intervals, or from windows by the clock."""
        if not lists_windows(entry):
            return self.intervals(entry, where)
        with naming(where):
            return self.within(entry, margin)

    def outside(self, hours: object, margin: float = 0.0) -> Spans:
        """When a pattern of opening hours is shut, up to ``margin`` minutes past the horizon."""
        pattern = notation.opening_hours(hours, self.calendar.holidays)
        until = check.minutes(self.calendar.horizon) + margin
        return spans_of(pattern, self.calendar.clock, until, is_open=False)

    def within(self, windows: object, margin: float = 0.0) -> Spans:
        """When the windows apply. As for prices, a holiday counts as a Sunday."""
        pattern = notation.opening_hours(windows, self.calendar.holidays)
        pattern = replace(pattern, holiday_kinds=frozenset({SUNDAY, HOLIDAY}))
        until = check.minutes(self.calendar.horizon) + margin
        return spans_of(pattern, self.calendar.clock, until)

    def closed_to_trucks(self, hours: object) -> Spans:
        """As `outside`, for as long as a truck may be waiting."""
        last = check.minutes(self.calendar.horizon) + traffic.LONGEST_WAIT
        # The last closure runs to the true reopening, which may be up to a year ahead.
        for ahead in (8 * DAY, 373 * DAY):
            spans = [s for s in self.outside(hours, traffic.LONGEST_WAIT + ahead) if s[0] <= last]
            if not spans or spans[-1][1] < last + ahead - 1:
                break
        return spans
