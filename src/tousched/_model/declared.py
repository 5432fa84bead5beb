"""Each field of a data class is declared once, and all that handles it reads that declaration."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields, replace
from itertools import compress, repeat
from operator import attrgetter, is_not, ne
from typing import Any, Literal, NamedTuple, TypeVar, dataclass_transform

from tousched._model.errors import InputError
from tousched._model.kinds import Kind

T = TypeVar("T")


class Column(NamedTuple):
    """A field in a sheet: its name in ``columns``, and its headings by rank.

    The ``further`` ranks are tentative: their column is taken only if its cells suit the field.
    "ship|end+date|" spells shipdate, ship, enddate and end. "load*" counts only with a unit.
    """

    name: str
    ranks: tuple[str, ...] = ()
    further: tuple[str, ...] = ()


@dataclass(frozen=True)
class Declaration:
    kind: Kind
    help: str
    default: Any
    required: bool
    name: str = ""
    feature: bool = False  # Away from its default, the plant is more than a plain one.
    staged: bool = False  # Away from its default, deliveries need staged dispatch.
    refers_to: str | None = None  # What its names, or its keys, are the ids of.
    # In a sheet, an order's goes to its last step. A shipment's is no default for a step either.
    of: Literal["step", "order", "shipment"] = "step"
    core: str | None = None  # Its name in the core's input, where that is a plain copy.
    cost: str | None = None  # The part of `Cost` that it adds to.
    column: Column | None = None
    in_files: bool = True


def declare(
    kind: Kind,
    help: str = "",
    *,
    default: Any = MISSING,
    default_factory: Any = MISSING,
    compare: bool = True,
    repr: bool = True,
    **traits: Any,
) -> Any:
    """A data class field. The ``traits`` are those of `Declaration`."""
    own = Declaration(kind, help, default, default is default_factory is MISSING, **traits)
    given = {"default": default, "default_factory": default_factory}
    return field(**given, compare=compare, repr=repr, metadata={"declaration": own})


@dataclass_transform(frozen_default=True, field_specifiers=(declare, field))
def record(noun: str = "", *, kw_only: bool = False) -> Callable[[type[T]], type[T]]:
    """``dataclass(frozen=True)``, with a table of the declarations. Errors call it ``noun``."""

    def decorate(plain: type[T]) -> type[T]:
        made: Any = dataclass(frozen=True, kw_only=kw_only)(plain)
        own = [replace(f.metadata["declaration"], name=f.name) for f in fields(made) if f.metadata]
        made._noun, made._declared = f"{noun} ".lstrip(), {each.name: each for each in own}
        made._timed = [each for each in own if each.kind.form in ("time", "intervals", "ends")]
        made._nested = [each.name for each in own if each.kind.part]
        made._values, made._defaults = attrgetter(*made._declared), [each.default for each in own]
        return plain

    return decorate


def declared(part: Any) -> Mapping[str, Declaration]:
    """By name, of a class or of one of its objects."""
    table: Mapping[str, Declaration] = part._declared
    return table


def keys_of(kind: type, *more: str) -> tuple[str, ...]:
    return (*(name for name, each in declared(kind).items() if each.in_files), *more)


def required_of(kind: type) -> list[str]:
    return [name for name, each in declared(kind).items() if each.required]


def label(part: Any) -> str:
    """What stands before the name of one of its fields in an error."""
    name = getattr(part, "id", None)
    return f"{part._noun}" if name is None else f"{part._noun}{name!r}: "


def check_fields(part: Any, key: str = "id") -> None:
    """Check and store each field that is away from its default. Errors name the part by ``key``."""
    table, where = part._declared, part._noun
    if key in table and (name := getattr(part, key)) is not table[key].default:
        object.__setattr__(part, key, name := table[key].kind.check(name, where + key))
        where = f"{where}{name!r}: "
    for name in compress(table, map(is_not, part._values(part), part._defaults)):
        given = getattr(part, name)
        if name != key and (checked := table[name].kind.check(given, where + name)) is not given:
            object.__setattr__(part, name, checked)


def check_periods(part: Any) -> None:
    """As `check_fields`, for a part with a figure for each of its ``ends``."""
    check_fields(part)
    for name, each in declared(part).items():
        if each.kind.form == "figures" and (count := len(getattr(part, name))) != len(part.ends):
            raise InputError(f"{label(part)}{name} has {count} entries for {len(part.ends)} ends")


def in_use(parts: Sequence[Any], trait: str) -> Iterator[str]:
    """The fields with this trait that any of these parts has away from its default."""
    for name, each in declared(parts[0]).items() if parts else ():
        values = map(attrgetter(name), parts)
        if getattr(each, trait) and any(map(ne, values, repeat(each.default))):
            yield name
