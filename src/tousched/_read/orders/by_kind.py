"""The columns that a data class declares, each read as befits its kind."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import Any

from tousched._model.declared import declared
from tousched._read.orders import values
from tousched._read.orders.cells import Sheet
from tousched._read.orders.field import Field
from tousched._read.orders.times import times_of
from tousched._tables.cells import text
from tousched._tables.units import POWER, ROAD, TIME, WEIGHT

_Reader = Callable[[Sheet, str], list[Any]]
_MEASURES = {"minutes": TIME, "time": TIME, "kW": POWER, "kg": WEIGHT, "km": ROAD}
_BY_UNIT: dict[str, _Reader] = {
    **dict.fromkeys(_MEASURES, Sheet.amounts),
    "time": times_of,
    **dict.fromkeys(("money", "money/h"), values.costs),
    "flag": values.answers,
    "ids": values.lists,
    **dict.fromkeys(("text", "id"), partial(Sheet.each, read=text)),
}


def fields_of(kind: type, **readers: _Reader) -> dict[str, Field]:
    """By the name of each column. ``readers`` are for those that have rules of their own."""
    fields, readers = {}, {"id": values.ids} | readers
    for each in declared(kind).values():
        if (column := each.column) is not None:
            read = readers.get(column.name) or _BY_UNIT.get(each.kind.unit, values.counts)
            fields[column.name] = Field(
                column.ranks,
                column.further,
                _MEASURES.get(each.kind.unit),
                holds_dates=each.kind.form == "time",
                closing=each.kind.closing,
                is_rate=each.kind.unit == "money/h",
                read=partial(values.if_staged, read) if each.staged else read,
                fills=each.name,
            )
    return fields
