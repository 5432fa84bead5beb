"""How the cells of each kind of field in an order sheet are read."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.listing import some
from tousched._read.orders import looks, vocabulary
from tousched._read.orders.cells import NotNeededError, Sheet, is_unset
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, folded, is_blank, key, text, words
from tousched._tables.money import money_divisor
from tousched._tables.units import TIME

_WORDS_FOR_PIECES = {"", "pc", "pcs", "pieces", "ea", "units", "st", "stk", "stück", "件", "个"}
_PRIORITY_UNITS = ("weight", "rank")
_WEEKS = dict.fromkeys(("week", "wk", "woche", "周"), 7 * 1440.0)
# One letter could be a word of the heading's own.
_MINUTES_IN = {unit: n for unit, n in TIME.factors.items() if unit not in ("m", "s", "分")} | _WEEKS


def _id(cell: Cell) -> str:
    if not (name := text(cell)):
        raise CellError("the id is empty")
    return name


def _machines(cell: Cell) -> list[str] | None:
    return None if is_unset(cell) else [] if key(cell) in ("any", "all") else looks.names_in(cell)


ids = partial(Sheet.parse, read=_id)
customers = partial(Sheet.parse, read=lambda cell: None if is_unset(cell) else text(cell))
machines = partial(Sheet.parse, read=_machines)
lists = partial(Sheet.each, read=looks.names_in)
answers = partial(Sheet.each, read=vocabulary.answer)


def work(sheet: Sheet, name: str) -> list[float | None]:
    """A duration or a power, which only what is in stock or has a default may lack."""
    has_default = sheet.wishes.fields[name].fills in sheet.wishes.defaults
    return sheet.amounts(name, [has_default or bool(made) for made in sheet["in_stock"]])


def pieces(sheet: Sheet, name: str) -> list[float | None]:
    def read(cell: Cell, decimal: str | None) -> float:
        count, unit = numbers.amount(cell, decimal)
        if count < 0 or key(unit) not in _WORDS_FOR_PIECES:
            raise CellError(f"{text(cell)!r} is not a number of pieces")
        return count

    return sheet.parse(name, partial(read, decimal=sheet.decimal(name)))


def copies(sheet: Sheet, name: str) -> list[float | None]:
    def read(cell: Cell, decimal: str | None) -> float:
        count, unit = numbers.amount(cell, decimal) if text(cell) else (1.0, "")
        if unit or count < 0 or not count.is_integer():
            raise CellError(
                f"the quantity must be a whole number from 0, not {text(cell)!r}; "
                "if the duration is that of the whole row, set columns (--column quantity=)"
            )
        return count

    return sheet.parse(name, partial(read, decimal=sheet.decimal(name)))


def operations(sheet: Sheet, name: str) -> list[str | None]:
    orders = [folded(cell) for cell in sheet.of("id") if text(cell)]
    if sheet.columns[name].tentative and len(set(orders)) == len(orders):
        raise NotNeededError(f"no id under {sheet.heading('id')!r} has several rows")
    return sheet.each(name, text)


def counts(sheet: Sheet, name: str) -> list[float | None]:
    decimal = sheet.decimal(name)
    return sheet.each(name, lambda c: check.non_negative(numbers.number(c, decimal), "the number"))


def of_the_plant(read: Callable[..., list[Any]], sheet: Sheet, name: str) -> list[Any]:
    """For what is of use only beside the plant's machines and resources."""
    if sheet.columns[name].tentative and sheet.wishes.resources is None:
        raise NotNeededError(f"it concerns the plant; name it in columns, as {name!r}, to read it")
    if sheet.columns[name].tentative and name == "people" and sheet.wishes.crew is None:
        raise NotNeededError("resources does not say how many there are (--resource people=N)")
    return read(sheet, name)


def if_staged(read: Callable[..., list[Any]], sheet: Sheet, name: str) -> list[Any]:
    """Where the plant is unknown, only a sheet with weights can be one for deliveries."""
    roles, staged = set(map(sheet.wishes.role_of, sheet.columns)), sheet.wishes.staged
    if staged is None:
        staged = "operation" in roles or "weight" not in roles
    if sheet.columns[name].tentative and not staged:
        raise InputError("deliveries would need dispatch 'staged'")
    return read(sheet, name)


def remaining(sheet: Sheet, name: str) -> list[float | None]:
    is_bare = sheet.columns[name].tentative and folded(sheet.heading(name)) == "remaining"
    is_timed = sheet.columns[name].unit or any(map(looks.is_clock, sheet.of(name)))
    if is_bare and not is_timed and "status" not in sheet.columns:
        raise NotNeededError("it may count pieces; head it 'Remaining (min)' if it is a time")
    return sheet.amounts(name)


def statuses(sheet: Sheet, name: str) -> list[str | None]:
    unknown: dict[str, None] = {}

    def read(cell: Cell) -> str | None:
        if (status := vocabulary.status(cell)) is None:
            if not sheet.columns[name].tentative:
                raise CellError(f"{text(cell)!r} is not a status: open, running or done")
            unknown[repr(text(cell)[:40])] = None
        return status

    found = sheet.each(name, read)
    if unknown and any(found):
        taken = "so such a row is planned as if it had no status"
        sheet.warn(name, f"{some([*unknown])} is not known to mean open, running or done, {taken}")
    elif unknown:
        sheet.tell(name, f"{some([*unknown])} does not say open, running or done")
    return found


def priorities(sheet: Sheet, name: str) -> list[float | None]:
    filled = [cell for cell in set(sheet.of(name)) if not is_blank(cell)]
    if any(map(vocabulary.priority, filled)):
        return sheet.each(name, _weight_of_word)
    unit = sheet.columns[name].unit
    check.one_of(unit or "weight", _PRIORITY_UNITS, "the unit of priority")
    given = counts(sheet, name)
    if not (stated := {number for number in given if number is not None}):
        return given
    if unit == "rank":
        last = max(stated)
        return [None if rank is None else last + 1 - rank for rank in given]
    if not unit and len(stated) > 1:
        advice = f"if {min(stated):g} comes first, set units (--job-unit priority=rank)"
        sheet.tell(name, f"a higher number matters more; {advice}")
    # A weight must be positive, and some systems count from 0.
    shift = 0 in stated
    return [None if weight is None else weight + shift for weight in given]


def costs(sheet: Sheet, name: str) -> list[float | None]:
    decimal, column = sheet.decimal(name), sheet.columns[name]
    is_rate = sheet.wishes.fields[name].is_rate
    period = _period_in(column.unit) or _period_in(sheet.heading(name))
    is_assumed = False

    def read(cell: Cell) -> float:
        nonlocal is_assumed
        value, beside = numbers.amount(cell, decimal)
        money, _, per = beside.partition("/")
        if (money and money_divisor(money) != 1) or (per and not (is_rate and _period_in(per))):
            raise CellError(f"{text(cell)!r} is not an amount of money")
        minutes = _period_in(per) or period
        is_assumed |= minutes is None
        return check.non_negative(value, "the cost") * (60 / (minutes or 60) if is_rate else 1)

    if "%" in sheet.heading(name) or re.search(r"/ ?(kg|t|pc|piece|unit|st)\b", column.unit):
        raise InputError("it must be money for the whole order")
    found = sheet.each(name, read)
    if is_rate and is_assumed:
        option = f"units (--job-unit {name}=h|d)"
        sheet.warn(name, f"no unit is given, so it is read per hour; see {option}")
    return found


def _period_in(label: str) -> float | None:
    """The minutes of the "day" in "Late cost per day" or "EUR/day"."""
    named = [*words(label), *re.findall("小时|天|周", folded(label))]
    return next((_MINUTES_IN[word] for word in reversed(named) if word in _MINUTES_IN), None)


def _weight_of_word(cell: Cell) -> float:
    if (weight := vocabulary.priority(cell)) is None:
        raise CellError(f"{text(cell)!r} is not a priority such as low, normal, high or urgent")
    return weight
