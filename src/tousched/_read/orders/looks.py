"""What a column's cells look like, whatever its heading says."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from datetime import datetime, time, timedelta
from itertools import islice

from tousched._model.errors import InputError
from tousched._read.names import plain
from tousched._tables import dates, numbers, units
from tousched._tables.cells import Cell, is_blank, key, text, words
from tousched._tables.table import Table

_SAMPLE = 50
_WEEK = re.compile(r"\b(weeks?|wk|cw|kw)\b|woche|周")


def sample(table: Table, index: int) -> list[Cell]:
    """The first cells that hold something."""
    cells = (row[index] for row in table.rows if index < len(row))
    return list(islice((cell for cell in cells if cell and not is_blank(cell)), _SAMPLE))


def is_date(cell: Cell) -> bool:
    return not is_clock(cell) and dates.is_moment(cell)


def is_serial(cell: Cell) -> bool:
    """Whether it may be a date that has lost its format."""
    for mark in ".,":
        with suppress(InputError):
            if int(numbers.number(cell, mark)) in dates.SERIAL_DAYS:
                return True
    return False


def is_clock(cell: Cell) -> bool:
    in_day_one = isinstance(cell, datetime) and cell.year <= 1900
    return in_day_one or isinstance(cell, time | timedelta) or units.is_clock_like(cell)


def is_time_unit(cell: Cell) -> bool:
    return key(cell) in units.TIME.factors


def counts_weeks(heading: str) -> bool:
    return bool(_WEEK.search(" ".join(words(heading))))


def has_energy_units(table: Table, index: int) -> bool:
    cells = sample(table, index)
    return bool(cells) and all(key(cell) in units.ENERGY.factors for cell in cells)


def names_in(cell: Cell) -> list[str]:
    """The names in a list such as "M1; M2"."""
    return [name.strip() for name in re.split("[,;|、\uff0c\uff1b\n]", text(cell)) if name.strip()]


def names_any(cells: Iterable[Cell], names: Collection[str]) -> bool:
    known = set(map(plain, names))
    return any(not known.isdisjoint(map(plain, [cell, *names_in(cell)])) for cell in set(cells))
