"""The cells of the shop's columns. A blank one gives None, and so the job's default."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from datetime import tzinfo
from functools import cache, partial
from typing import Any

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.listing import some
from tousched._read.orders import looks, vocabulary
from tousched._read.orders.cells import FieldCells
from tousched._read.orders.remarks import LOG
from tousched._read.orders.times import times_of
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, folded, is_blank, is_error, text, words
from tousched._tables.money import money_divisor
from tousched._tables.units import TIME

_PRIORITY_UNITS = ("weight", "rank")
_WEEKS = dict.fromkeys(("week", "wk", "woche", "周"), 7 * 1440.0)
# One letter could be a word of the heading's own.
_MINUTES_IN = {unit: n for unit, n in TIME.factors.items() if unit not in ("m", "s", "分")} | _WEEKS


class ShopCells(FieldCells):
    def values(self, name: str, zone: tzinfo | None) -> Sequence[Any]:
        if name in ("setup", "remaining", "wait"):
            return self.amounts(name, [True] * len(self.table.rows))
        if name == "fixed_start":
            return times_of(name, self, zone)
        if name in ("late_cost", "holding_cost", "defer_cost"):
            return self._costs(name)
        if name == "status":
            return self._statuses()
        if name == "priority":
            return self._priorities()
        if name == "people":
            return self._each(name, partial(_count, decimal=self.decimal(name)))
        if name in ("pausable", "in_stock"):
            return self._each(name, vocabulary.answer)
        return self._each(name, looks.names_in if name in ("tool", "after") else text)

    def _each(self, name: str, read: Callable[[Cell], Any]) -> list[Any]:
        @cache
        def unless_blank(cell: Cell) -> Any:
            if is_error(cell):
                raise CellError(f"its formula gives {cell}")
            return None if is_blank(cell) else read(cell)

        return self.table.parse(self.columns[name].index, unless_blank)

    def _statuses(self) -> list[str | None]:
        unknown: dict[str, None] = {}

        def read(cell: Cell) -> str | None:
            if (status := vocabulary.status(cell)) is None:
                if not self.columns["status"].tentative:
                    raise CellError(f"{text(cell)!r} is not a status: open, running or done")
                unknown[repr(text(cell)[:40])] = None
            return status

        statuses = self._each("status", read)
        if unknown and any(statuses):
            self.warn(
                "status",
                f"{some([*unknown])} is not known to mean open, running or done, so such a row "
                "is planned as if it had no status",
            )
        elif unknown:
            self.tell("status", f"{some([*unknown])} does not say open, running or done")
        return statuses

    def _priorities(self) -> list[float | None]:
        filled = [cell for cell in set(self.of("priority")) if not is_blank(cell)]
        if any(map(vocabulary.priority, filled)):
            return self._each("priority", _weight_of_word)
        unit = self.columns["priority"].unit
        check.one_of(unit or "weight", _PRIORITY_UNITS, "the unit of priority")
        given = self._each("priority", partial(_count, decimal=self.decimal("priority")))
        if not (stated := {number for number in given if number is not None}):
            return given
        if unit == "rank":
            last = max(stated)
            return [None if rank is None else last + 1 - rank for rank in given]
        if not unit and len(stated) > 1:
            self.tell(
                "priority",
                f"a higher number matters more; if {min(stated):g} comes first, set units "
                "(--job-unit priority=rank)",
            )
        # A weight must be positive, and some systems count from 0.
        shift = 0 in stated
        return [None if weight is None else weight + shift for weight in given]

    def _costs(self, name: str) -> list[float | None]:
        decimal, column, is_rate = self.decimal(name), self.columns[name], name != "defer_cost"
        period = _period_in(column.unit) or _period_in(self.heading(name))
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

        if "%" in self.heading(name) or re.search(r"/ ?(kg|t|pc|piece|unit|st)\b", column.unit):
            raise InputError("it must be money for the whole order")
        costs = self._each(name, read)
        if is_rate and is_assumed:
            option = f"units (--job-unit {name}=h|d)"
            self.warn(name, f"no unit is given, so it is read per hour; see {option}")
        return costs

    def tell(self, name: str, remark: str) -> None:
        LOG.info("%s, column %r: %s", self.table.name, self.heading(name), remark)


def _period_in(label: str) -> float | None:
    """The minutes of the "day" in "Late cost per day" or "EUR/day"."""
    named = [*words(label), *re.findall("小时|天|周", folded(label))]
    return next((_MINUTES_IN[word] for word in reversed(named) if word in _MINUTES_IN), None)


def _count(cell: Cell, decimal: str | None) -> float:
    return check.non_negative(numbers.number(cell, decimal), "the number")


def _weight_of_word(cell: Cell) -> float:
    if (weight := vocabulary.priority(cell)) is None:
        raise CellError(f"{text(cell)!r} is not a priority such as low, normal, high or urgent")
    return weight
