"""Checks for the fields of the data classes. Each returns the value in its stored form."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import MISSING, fields
from datetime import datetime, timedelta
from decimal import Decimal
from difflib import get_close_matches
from numbers import Integral, Real
from reprlib import repr as brief
from typing import Any, TypeAlias, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from tousched._model.errors import InputError
from tousched._model.limits import MAX_NUMBER, MAX_PERIODS, MIN_POSITIVE

Time: TypeAlias = float | datetime
Intervals: TypeAlias = Sequence[tuple[Time, Time]]
Floats: TypeAlias = NDArray[np.float64]
T = TypeVar("T")


def store(frozen: object, **values: object) -> None:
    """Set fields of a frozen data class from its ``__post_init__``."""
    for name, value in values.items():
        object.__setattr__(frozen, name, value)


def unchecked(kind: type[T], **values: object) -> T:
    """A data class built from our own figures. Checking them would be most of a result's cost."""
    made = object.__new__(kind)
    vars(made).update(values)
    return made


def number(value: object, where: str) -> float:
    if type(value) is not float:
        if isinstance(value, bool) or not isinstance(value, int | Real | Decimal):
            raise InputError(f"{where} must be a number, not {brief(value)}")
        try:
            value = float(value)
        except (OverflowError, ValueError):
            value = math.inf
    if not math.isfinite(value):
        raise InputError(f"{where} must be finite, not {value}")
    if abs(value) > MAX_NUMBER:
        raise InputError(f"{where} is {value:g}; the limit is {MAX_NUMBER:g}")
    return value


def positive(value: object, where: str, least: float = MIN_POSITIVE) -> float:
    checked = number(value, where)
    if checked <= 0:
        raise InputError(f"{where} must be positive, not {checked:g}")
    if checked < least:
        raise InputError(f"{where} is {checked:g}; it must be at least {least:g}")
    return checked


def non_negative(value: object, where: str) -> float:
    checked = number(value, where)
    if checked < 0:
        raise InputError(f"{where} must not be negative, but is {checked:g}")
    return checked


def whole(value: object, where: str, least: int, most: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{where} must be a whole number, not {brief(value)}")
    if not least <= int(value) <= most:
        raise InputError(f"{where} must be between {least} and {most}, not {brief(value)}")
    return int(value)


def identifier(value: object, where: str) -> str:
    if type(value) is str and value.isascii() and value.strip():
        return value
    if isinstance(value, Integral) and not isinstance(value, bool):
        return str(value)
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"{where} must be text that is not empty, not {brief(value)}")
    try:
        value.encode()
    except UnicodeEncodeError:
        raise InputError(f"{where} is not valid Unicode text: {value!a}") from None
    return str(value)


def flag(value: object, where: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise InputError(f"{where} must be true or false, not {brief(value)}")
    return bool(value)


def length(value: object, where: str) -> float:
    """Minutes or a timedelta, not below zero."""
    return non_negative(span(value), where)


def span(value: object) -> object:
    """A timedelta as minutes; anything else as it is."""
    return value / timedelta(minutes=1) if isinstance(value, timedelta) else value


def time(value: object, where: str) -> Time:
    return value if isinstance(value, datetime) else number(span(value), where)


def listed(values: object, where: str, most: int = MAX_PERIODS) -> tuple[Any, ...]:
    # A set has no order of its own, so a plan would depend on the hash seed.
    if isinstance(values, str | bytes | Mapping | set | frozenset):
        raise InputError(f"{where} must be a list, not {brief(values)}")
    try:
        # One item past the limit is enough to refuse, even an endless iterator.
        items = tuple(item for _, item in zip(range(most + 1), cast(Any, values), strict=False))
    except TypeError:
        raise InputError(f"{where} must be a list, not {brief(values)}") from None
    if len(items) > most:
        raise InputError(f"{where} has more entries than the limit of {most:,}")
    return items


def of_type(value: object, kind: type[T], where: str) -> T:
    if not isinstance(value, kind):
        raise InputError(f"{where} must be of type {kind.__name__}, not {brief(value)}")
    return value


def built(value: object, kind: type[T], where: str) -> T:
    """A data class, as it is or from a mapping of its fields."""
    if not isinstance(value, Mapping):
        return of_type(value, kind, where)
    known = {field.name: field for field in fields(cast(Any, kind)) if field.init}
    for key in value:
        if key not in known:
            raise InputError(f"{where}: unknown key {brief(key)}; {suggestion(key, known)}")
    for name, field in known.items():
        if field.default is MISSING and value.get(name) is None:
            raise InputError(f"{where}: {name!r} is missing")
    return kind(**{key: entry for key, entry in value.items() if entry is not None})


def all_built(values: object, kind: type[T], where: str, most: int = MAX_PERIODS) -> tuple[T, ...]:
    items = listed(values, where, most)
    return tuple(built(item, kind, f"{where}[{k}]") for k, item in enumerate(items))


def identifiers(values: object, where: str, most: int = MAX_PERIODS) -> tuple[str, ...]:
    return tuple(identifier(name, where) for name in listed(values, where, most))


def all_of_type(
    values: object, kind: type[T], where: str, most: int = MAX_PERIODS
) -> tuple[T, ...]:
    items = listed(values, where, most)
    return tuple(of_type(item, kind, f"{where}[{k}]") for k, item in enumerate(items))


def period_ends(values: object, where: str) -> tuple[Time, ...]:
    """Rising times after 0. Dates are checked once an instance has turned them into minutes."""
    ends = listed(values, where)
    if not all(type(end) is float and abs(end) <= MAX_NUMBER for end in ends):
        ends = tuple(time(end, f"{where}[{k}]") for k, end in enumerate(ends))
    if not ends:
        raise InputError(f"{where} is empty; give at least one period")
    previous = 0.0
    for k, end in enumerate(ends):
        if isinstance(end, float):
            if end <= previous:
                raise InputError(
                    f"{where} must rise from 0, but {where}[{k}] is {end:g}, after {previous:g}"
                )
            previous = end
    return ends


def intervals(values: object, where: str) -> Intervals:
    checked = []
    for k, pair in enumerate(listed(values, where)):
        place = f"{where}[{k}]"
        edges = [time(edge, place) for edge in listed(pair, place)]
        if len(edges) != 2:
            raise InputError(f"{place} must be a pair [from, to], not {brief(pair)}")
        begin, end = edges
        if isinstance(begin, float) and isinstance(end, float) and end <= begin:
            raise InputError(f"{place} must end after it begins, but is [{begin:g}, {end:g}]")
        checked.append((begin, end))
    return tuple(checked)


def require_unique(ids: Iterable[str], where: str) -> None:
    repeated = [repr(name) for name, count in Counter(ids).items() if count > 1]
    if repeated:
        raise InputError(f"{where}: each id must be unique; repeated: {', '.join(repeated[:20])}")


def suggestion(word: object, known: Iterable[str]) -> str:
    """The end of a sentence about an unknown word: the nearest known one, or a list of them."""
    choices = list(dict.fromkeys(known))
    if nearest := get_close_matches(str(word), choices, n=1):
        return f"did you mean {nearest[0]!r}?"
    more = ", ..." if len(choices) > 20 else ""
    return (
        f"choose from {', '.join(map(repr, choices[:20]))}{more}" if choices else "there are none"
    )


def one_of(value: object, choices: Sequence[str], where: str) -> str:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{where} {brief(value)} is unknown; {suggestion(value, choices)}")
    return value


# An Instance holds minutes only. These say so to the type checker; a cast would cost a call.


def minutes(value: Time | timedelta | None, default: float = math.nan) -> float:
    return default if value is None else value  # type: ignore[return-value]


def minute_list(values: Sequence[Time]) -> Sequence[float]:
    return values  # type: ignore[return-value]


def minute_intervals(values: Intervals) -> Sequence[tuple[float, float]]:
    return values  # type: ignore[return-value]
