"""Australia's NEM12 meter files, whose rows are records of several kinds, as one table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from tousched._model.errors import InputError
from tousched._tables.cells import Cell, text
from tousched._tables.table import Row, Table

_CHANNEL, _DAY, _QUALITY = "200", "300", "400"
_NO_DATA = "N"
_HEADER = ["NMI", "NMI suffix", "Unit", "Length", "Date", "Period", "Reading"]


def is_nem12(rows: Sequence[Row]) -> bool:
    """By a channel's record before a day's, as some portals leave out the opening one."""
    kinds = [text(row[0]) for row in rows[:20] if len(row) > 8]
    return [kind for kind in kinds if kind.isdigit() and kind != "100"][:2] == [_CHANNEL, _DAY]


def with_a_row_per_interval(table: Table) -> Table:
    channel: tuple[str, ...] = ()
    days: list[tuple[int, Row, list[Cell]]] = []
    for number, row in zip(table.row_numbers, table.rows, strict=True):
        cells = [text(cell).replace(",", ".") for cell in (*row, *[""] * 8)]
        try:
            if cells[0] == _CHANNEL:
                count = 1440 // int(cells[8])
                channel = cells[1], cells[4], cells[7], f"PT{cells[8]}M"
            elif cells[0] == _DAY:
                if not (quality := cells[2 + count][:1]).isalpha() or not cells[1 + count]:
                    raise ValueError
                readings = [None] * count if quality == _NO_DATA else cells[2 : 2 + count]
                days.append((number, (*channel, cells[1]), [*readings]))
            elif cells[0] == _QUALITY and cells[3] == _NO_DATA:
                for period in range(int(cells[1]), int(cells[2]) + 1):
                    days[-1][2][period - 1] = None
        except (ValueError, LookupError, ZeroDivisionError):
            raise InputError(
                f"{table.name}, row {number}: this NEM12 record does not fit its channel's "
                "interval length, or that length is missing"
            ) from None
    rows: list[Row] = [(*day, *each) for _, day, cells in days for each in enumerate(cells, 1)]
    numbers = [number for number, _, cells in days for _ in cells]
    return replace(table, header=_HEADER, rows=rows, row_numbers=numbers, delimiter=",")
