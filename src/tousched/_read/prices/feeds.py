"""The JSON of price feeds, laid out as a table for the one table reader."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from tousched._model.errors import InputError
from tousched._tables.cells import Cell
from tousched._tables.table import Hints, Row, Table


def feed_table(document: Any, name: str, hints: Hints) -> Table:
    """From a list of records, as aWATTar sends, or parallel lists, as Energy-Charts does."""
    entries = document if isinstance(document, Mapping) else {"data": document}
    lists = {str(key): value for key, value in entries.items() if isinstance(value, list)}
    records = [v for v in lists.values() if v and all(isinstance(item, Mapping) for item in v)]
    if len(records) == 1:
        keys = dict.fromkeys(key for record in records[0] for key in record)
        lists = {str(key): [record.get(key) for record in records[0]] for key in keys}
    if records[1:] or not any(lists.values()):
        raise InputError(
            f"{name} holds no list of prices; expected the JSON of aWATTar, Energy-Charts or "
            "OpenEI, or a weekly pattern"
        )
    lengths = {key: len(values) for key, values in lists.items()}
    if len(set(lengths.values())) > 1:
        counts = ", ".join(f"{count} under {key!r}" for key, count in lengths.items())
        raise InputError(f"{name}: its lists differ in length: {counts}")
    if "unit" in entries and "unit" not in lists:
        lists["unit"] = [entries["unit"]] * max(lengths.values())
    rows: list[Row] = [[*map(_cell, row)] for row in zip(*lists.values(), strict=True)]
    return Table(name, list(lists), rows, range(1, len(rows) + 1), hints, delimiter=",")


def _cell(value: object) -> Cell:
    return value if value is None or type(value) in (str, int, float) else str(value)
