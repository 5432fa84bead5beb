"""Text split into rows and cells at commas, semicolons, tabs or bars."""

from __future__ import annotations

import csv
import io
from contextlib import suppress
from itertools import islice

from tousched._model.errors import InputError
from tousched._model.limits import MAX_CELLS, MAX_ROWS

DELIMITERS = ",;\t|"


def first_rows(text: str, delimiter: str, count: int) -> list[list[str]]:
    """A trial of one delimiter. The wrong one may split badly, which is no error."""
    rows: list[list[str]] = []
    with suppress(csv.Error):
        lines = io.StringIO(text[:200_000], newline=None)
        rows.extend(islice(csv.reader(lines, delimiter=delimiter, skipinitialspace=True), count))
    return rows


def all_rows(text: str, delimiter: str, name: str) -> list[tuple[str, ...]]:
    require_modest(max(text.count("\n"), text.count("\r")), text.count(delimiter), name)
    # Tuples, since the garbage collector would walk a year of lists again and again.
    rows: list[tuple[str, ...]] = []
    if '"' not in text:  # Plain splitting is then the same, and quicker.
        plain = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        if max(map(len, plain)) < csv.field_size_limit():
            return [tuple(line.split(delimiter)) for line in plain]
    lines = io.StringIO(text, newline=None)
    try:
        reader = csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=True)
        rows.extend(map(tuple, reader))
        return rows
    except csv.Error:
        stopped_at = len(rows) + 1
    # Text after a closing quote is harmless, unless a stray quote has swallowed whole rows.
    lines.seek(0)
    with suppress(csv.Error):
        reader = csv.reader([*lines, "\n"], delimiter=delimiter, skipinitialspace=True)
        rows = list(map(tuple, reader))
        if not any("\n" in cell for row in rows for cell in row):
            return rows
    raise InputError(f'{name}, row {stopped_at}: a quote (") is not closed, or a cell is too long')


def require_modest(rows: int, cells: int, name: str) -> None:
    if rows > MAX_ROWS:
        raise InputError(f"{name} has more rows than the limit of {MAX_ROWS:,}")
    if cells > MAX_CELLS:
        raise InputError(f"{name} has more cells than the limit of {MAX_CELLS:,}")
