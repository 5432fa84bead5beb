"""The column that gives each row's unit, as "Unit" does beside "Processing time"."""

from __future__ import annotations

import re
from collections.abc import Collection

from tousched._read.orders import looks
from tousched._read.orders.field import name_in
from tousched._read.orders.wishes import Wishes
from tousched._tables import numbers
from tousched._tables.cells import key, split_heading
from tousched._tables.table import Table

_UNIT_WORD = re.compile(
    r"unitof(?:measure(?:ment)?|meas)?(?:code)?|unitfor|units?|uom|s?einheit|(?:计量)?单位"
    r"|^(?:um|un|me|eh|einh|mengeneinheit|unnamed)$"
)
# These are units, but none that can be read; their column must not pass for one of remarks.
_UNUSABLE = {"ton", "tons", "oz", "hp", "ps", "kva", "week", "weeks", "wk", "woche", "wochen", "周"}


def unit_column(
    table: Table, name: str, index: int, used: Collection[int], wishes: Wishes, *, has_unit: bool
) -> int | None:
    """One that is named after the field may stand anywhere; a bare "Unit" follows it.

    Only for a duration may that stand apart: kilograms could also be a quantity's unit.
    """
    measure, role = wishes.fields[name].measure, wishes.role_of(name)
    known = _UNUSABLE.union(measure.factors if measure else ())
    code = key(split_heading(table.header[index])[1])
    ranked = []
    for k, heading in enumerate(table.header[:200]):
        # pandas numbers headings that repeat, as in "Unit.1".
        subject, is_unit = _UNIT_WORD.subn("", name_in(heading).rstrip("0123456789"))
        if k in used or (heading and not is_unit):
            continue
        cells = set(map(key, looks.sample(table, k)))
        has_units = not known.isdisjoint(cells)
        has_words = bool(cells) and all(map(str.isalpha, cells))
        # SAP heads the pair as "Processing time (BEAZE)" and "Unit (=BEAZE)".
        if subject == name_in(table.header[index]) or (code and f"={code}" in heading.casefold()):
            if has_units or (has_words and not has_unit):
                ranked.append((0, abs(k - index - 1), k))
        elif has_units and not has_unit:
            if k == index + 1 and not subject:
                ranked.append((1, 0, k))
            elif subject and wishes.fields[role].match(subject):
                ranked.append((2, abs(k - index - 1), k))
            elif (
                not subject
                and role in ("duration", "time", "distance")
                and _is_unclaimed(table, k, used)
            ):
                ranked.append((3, abs(k - index - 1), k))
    return min(ranked)[-1] if ranked else None


def _is_unclaimed(table: Table, index: int, used: Collection[int]) -> bool:
    """Whether it holds only units of time, and follows no unread numbers that it may be for."""
    cells, before = looks.sample(table, index), index - 1
    if (
        before >= 0
        and before not in used
        and any(map(numbers.is_number, looks.sample(table, before)))
    ):
        return False
    return all(map(looks.is_time_unit, cells)) and not set(map(key, cells)) <= {"m", "s", "d"}
