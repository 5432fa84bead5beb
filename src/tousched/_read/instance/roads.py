"""The traffic on the way to each customer. A profile that several share is read and held once."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from contextlib import suppress
from typing import Any

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fleet import Traffic
from tousched._model.lookup import by_name
from tousched._read import traffic
from tousched._read.instance.parts import SERIES_KEYS, PartReader, is_pattern, names_file
from tousched._read.names import speller
from tousched._read.patterns.weekly import DAY, Weekly
from tousched._tables import numbers, units
from tousched._tables.documents import naming
from tousched._tables.unit_keys import with_unit


class Roads:
    """``named`` are the instance's ``roads``, which a customer's ``traffic`` may name."""

    def __init__(self, parts: PartReader, named: object) -> None:
        self.parts = parts
        self.named = by_name(named, "roads", lambda entry, _: entry)
        self._spelled = speller(self.named)
        self._profiles: dict[Hashable, Traffic | Weekly[float | None]] = {}
        self._expanded: dict[tuple[Hashable, float], Traffic] = {}

    def is_named(self, entry: object) -> bool:
        return isinstance(entry, str) and self._spelled(entry) in self.named

    def traffic(self, entry: object, longest_km: float) -> Traffic:
        """A pattern must last for as long as a truck can take over the longest leg."""
        if isinstance(entry, str) and self.is_named(entry):
            entry = self.named[self._spelled(entry)]
        elif isinstance(entry, str) and not numbers.is_number(entry):
            hint = check.suggestion(entry, self.named)
            raise InputError(f"traffic {entry!r} is neither a speed nor one of the roads; {hint}")
        if (identity := _identity(entry)) not in self._profiles:
            self._profiles[identity] = self._profile(entry)
        if isinstance(profile := self._profiles[identity], Traffic):
            return profile
        if (identity, longest_km) not in self._expanded:
            with naming("traffic"):
                expanded = traffic.expand(profile, self.parts.calendar, longest_km)
            self._expanded[identity, longest_km] = expanded
        return self._expanded[identity, longest_km]

    def _profile(self, entry: object) -> Traffic | Weekly[float | None]:
        parts = self.parts
        if not isinstance(entry, Mapping):
            speed = with_unit(entry, units.SPEED, "traffic")
            return Traffic([DAY], [check.positive(speed, "traffic, as a speed in km/h,")])
        if names_file(entry):
            path, hints, given = parts.file(entry, "traffic", SERIES_KEYS)
            return traffic.weekly_speeds(path, parts.calendar, hints, **given)
        if is_pattern(entry):
            with naming("traffic"):
                return traffic.weekly_speeds(entry, parts.calendar)
        return parts.part(Traffic, entry, "traffic")


def _identity(entry: Any) -> Hashable:
    """Equal for the copies of one profile, which the plain form repeats for each customer."""
    if not isinstance(entry, Mapping):
        return repr(entry)
    items = tuple((key, tuple(v) if isinstance(v, list) else v) for key, v in entry.items())
    with suppress(TypeError):
        hash(items)
        return items
    return id(entry)
