"""The kinds of value that a field can hold, each with its unit and its check."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, Literal

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.limits import MAX_NUMBER, MAX_PERIODS, MAX_UNITS, MIN_DURATION, MIN_POSITIVE
from tousched._model.lookup import by_name


@dataclass(frozen=True)
class Kind:
    """Readers, writers and the schema go by the ``form``. ``check`` gives the stored value.

    A list or a mapping has an ``item``, and ``part`` is the data class that it holds, if any.
    A date with no time is the end of its day where it is ``closing``.
    """

    form: Literal[
        "number", "whole", "length", "time", "date", "flag", "text",
        "intervals", "ends", "figures", "list", "mapping", "part", "profile",
    ]  # fmt: skip
    unit: str
    check: Callable[[Any, str], Any] = lambda value, _: value
    item: Kind | None = None
    part: Any = None
    least: float = -MAX_NUMBER
    most: float = MAX_NUMBER
    choices: tuple[str, ...] = ()
    closing: bool = False


def number(unit: str) -> Kind:
    return Kind("number", unit, check.number)


def amount(unit: str) -> Kind:
    return Kind("number", unit, check.non_negative, least=0)


def positive(unit: str) -> Kind:
    return Kind("number", unit, check.positive, least=MIN_POSITIVE)


def whole(unit: str, least: int, most: int) -> Kind:
    return Kind(
        "whole", unit, lambda n, at: check.whole(n, at, least, most), least=least, most=most
    )


def lasting(least: float) -> Kind:
    """A length of time of at least so many minutes."""
    return replace(
        LENGTH, check=lambda n, at: check.positive(check.span(n), at, least), least=least
    )


def choice(*choices: str) -> Kind:
    return Kind("text", "text", lambda text, at: check.one_of(text, choices, at), choices=choices)


def ids(most: int = MAX_PERIODS) -> Kind:
    return Kind("list", "ids", lambda names, at: check.identifiers(names, at, most), ID)


def by(name: str, item: Kind) -> Kind:
    """A mapping from names, such as those of machines."""
    unit = f"{item.unit} by {name}"
    return Kind("mapping", unit, lambda own, at: by_name(own, at, item.check), item, item.part)


def figures(item: Kind) -> Kind:
    """One for each period of the part's ``ends``."""

    def checked(values: object, where: str) -> tuple[float, ...]:
        given, least = check.listed(values, where), item.least
        if all(type(figure) is float and least <= figure <= MAX_NUMBER for figure in given):
            return given
        return tuple(item.check(figure, f"{where}[{k}]") for k, figure in enumerate(given))

    return Kind("figures", item.unit, checked, item)


def part(of: type, *, or_mapping: bool = False) -> Kind:
    made = check.built if or_mapping else check.of_type
    return Kind("part", f"`{of.__name__}`", lambda value, at: made(value, of, at), part=of)


def parts(of: type, most: int = MAX_PERIODS, *, or_mappings: bool = False) -> Kind:
    made, item = check.all_built if or_mappings else check.all_of_type, part(of)
    return Kind("list", f"{item.unit}s", lambda v, at: made(v, of, at, most), item, of, most=most)


def profile(of: type, figure: Kind) -> Kind:
    """One number, or a part with a figure for each period."""

    def checked(value: object, where: str) -> object:
        if not isinstance(value, Mapping | of):
            return figure.check(value, where)
        try:
            return check.built(value, of, "the profile")
        except InputError as error:
            raise InputError(f"{where}: {error}") from None

    return Kind("profile", figure.unit, checked, figure, of)


def _units(value: object, where: str) -> float:
    if (checked := check.non_negative(value, where)) > MAX_UNITS:
        raise InputError(f"{where} is {checked:g}; the limit is {MAX_UNITS:g}")
    return checked


TEXT, ID = Kind("text", "text", check.identifier), Kind("text", "id", check.identifier)
FLAG = Kind("flag", "flag", check.flag)
KW, KG, KM = amount("kW"), amount("kg"), amount("km")
MONEY, MONEY_PER_HOUR = amount("money"), amount("money/h")
# Of a resource. They may be a fraction, as where one person minds two machines.
UNITS = Kind("number", "units", _units, least=0, most=MAX_UNITS)
PEOPLE = replace(UNITS, unit="people")
SIZES = by("unit", amount("amount"))
LENGTH = Kind("length", "minutes", check.length, least=0)
DURATION = lasting(MIN_DURATION)
TIME = Kind("time", "time", check.time)
DEADLINE = replace(TIME, closing=True)
DATE = Kind("date", "date")
INTERVALS = Kind("intervals", "intervals", check.intervals)
ENDS = Kind("ends", "times", check.period_ends)
