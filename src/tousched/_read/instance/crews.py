"""The crews of an instance file: a number of people, a list of periods, or a weekly pattern."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from tousched._model import kinds
from tousched._model.lookup import by_name
from tousched._model.machines import Headcount
from tousched._read.instance.parts import PartReader, is_pattern
from tousched._read.patterns import notation
from tousched._tables.documents import check_keys, naming


def crews_of(parts: PartReader, entries: object) -> Mapping[str, Any]:
    return by_name(entries, "crews", partial(_crew, parts))


def _crew(parts: PartReader, entry: object, where: str) -> Any:
    if not isinstance(entry, Mapping):
        return entry
    if not is_pattern(entry):
        return parts.part(Headcount, entry, where)
    given = check_keys(entry, where, (), notation.PATTERN_KEYS)
    with naming(where):
        pattern = notation.weekly_values(
            given, "people", kinds.PEOPLE.check, parts.calendar.holidays
        )
        pattern = replace(pattern, default=pattern.default or 0.0)
        return Headcount(*parts.calendar.expand(pattern, "number of people"))
