"""Cells as text. A cell is a string, or the number or date that a spreadsheet held."""

from __future__ import annotations

import re
import unicodedata
from typing import TypeAlias

from tousched._model.errors import InputError

Cell: TypeAlias = object

# Stands in a cell whose formula has no result, so that no reader can take it for 0 or for empty.
UNCALCULATED = "#formula never calculated"

_INVISIBLE = re.compile("[\u200b\u200e\u200f\u202a-\u202e\u2060]")
_DASHES = str.maketrans(dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-"))
_NO_VALUE = {"", "-", "--", "n/a", "n/e", "na", "nan", "nat", "null", "none", "#n/a"}
_ERRORS = {UNCALCULATED, "#DIV/0!", "#NAME?", "#NULL!", "#NUM!", "#REF!", "#VALUE!"}
_BRACKETED = re.compile(r"[(\[【]([^()\[\]【】]*)[)\]】]")


class CellError(InputError):
    """What is wrong with one cell. The table adds where it is."""


def text(cell: Cell) -> str:
    """The cell as typed, without the space around it."""
    if not isinstance(cell, str):
        whole = isinstance(cell, float) and cell.is_integer()
        return "" if cell is None else f"{cell:.0f}" if whole else str(cell)
    if not cell.isascii():
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell))
    cell = cell.strip()
    # Exports write ="007" to stop a spreadsheet from dropping the zeros.
    return cell[2:-1] if cell.startswith('="') and cell.endswith('"') else cell


def folded(cell: Cell) -> str:
    """The text in lower case, with full-width characters and typographic dashes made plain."""
    typed = text(cell)
    if not typed.isascii():
        typed = unicodedata.normalize("NFKC", typed).translate(_DASHES)
    return typed.casefold()


def key(cell: Cell) -> str:
    """Letters and digits alone, by which "Power (kW)" and "power_kw" are the same."""
    return re.sub(r"[\W_]+", "", folded(cell))


def words(cell: Cell) -> list[str]:
    """The words of a heading, also where it is written in camelCase or snake_case."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", text(cell))
    return re.findall(r"[^\W_]+", folded(spaced))


def split_heading(heading: str) -> tuple[str, str]:
    """The part before any brackets, and the part in them: "Power (kW)" has "power" and "kw"."""
    plain = folded(heading)
    if match := _BRACKETED.search(plain):
        return plain[: match.start()].strip(), match[1].strip()
    return plain, ""


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty, or holds a mark for no value such as "-" or "n/a"."""
    return folded(cell) in _NO_VALUE


def is_error(cell: Cell) -> bool:
    """Whether the cell holds what a spreadsheet shows for a formula that failed."""
    return isinstance(cell, str) and cell in _ERRORS


def printable(name: str) -> str:
    """An id with its control characters spelled out, so that it cannot break a layout."""
    if name.isprintable():
        return name
    unsafe = ("Cc", "Cn", "Zl", "Zp")
    return "".join(
        ascii(char)[1:-1] if unicodedata.category(char) in unsafe else char for char in name
    )
