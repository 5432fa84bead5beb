"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5, with a unit beside them."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Decimal
from numbers import Real
from reprlib import repr as brief

from tousched._model.fields import number as checked_number
from tousched._tables.cells import Cell, CellError, folded, text
from tousched._tables.money import CODES, SIGNS

_AMOUNT = re.compile(
    # A spreadsheet's currency format may repeat the sign that was typed: "€ € 46,68".
    rf"(?P<sign>[-+]?) ?(?:(?P<before>(?:[acrs]|us|ca|au|nz)\$|[{SIGNS}]|(?:{CODES})(?=[ .]))"
    r"(?:\. |(?<=rs)\.| ?(?P=before))?)? {0,20}(?P<late_sign>-?)"
    r"(?P<digits>[.,]?\d(?:[\d.,'\u2019 ]{0,40}\d)?)\.?(?P<exponent>e[-+]?\d{1,3})?"
    r" ?(?P<after>[^\d\s.,:+-]\D{0,20})?"
)
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = r"[1-9]\d{0,2}([.'\u2019 ])\d{3}(\2\d{3})*"
# The pairs of digits are the Indian grouping, as in 1,20,000.
_WRITTEN_WITH = {
    ".": re.compile(rf"(\d*|{_GROUPED.replace('.', ',')}|[1-9]\d?(,\d\d)+,\d{{3}})(\.\d+)?"),
    ",": re.compile(rf"(\d*|{_GROUPED})(,\d+)?"),
}
_UNGROUPED = {mark: re.compile(rf"-?[0-9]{{1,12}}([{mark}][0-9]+)?") for mark in ".,"}
_SHAPE = str.maketrans("23456789", "11111111")
_NOT_DIGITS = re.compile(r"\D")


def _parts(cell: Cell) -> re.Match[str] | None:
    typed = folded(cell)
    if typed.startswith("(") and typed.endswith(")"):  # Accounts write -5 as (5), or as 5-.
        typed = f"-{typed[1:-1]}"
    elif typed.endswith("-") and typed[-2:-1].isdigit():
        typed = f"-{typed[:-1]}"
    return _AMOUNT.fullmatch(typed)


def is_number(cell: Cell) -> bool:
    if isinstance(cell, str):
        match = _parts(cell)
        return bool(match and _marks_that_fit(match["digits"]))
    return isinstance(cell, Real | Decimal) and not isinstance(cell, bool)


def is_figure(cell: Cell) -> bool:
    """Whether it is a number, and not one so long that it can only name a meter."""
    return is_number(cell) and not re.fullmatch(r"\d{12,}", text(cell))


def is_bare_number(cell: Cell) -> bool:
    """Whether it is a number with no unit after it."""
    return is_number(cell) and text(cell)[-1].isdigit()


def _marks_that_fit(digits: str) -> list[str]:
    return [mark for mark, pattern in _WRITTEN_WITH.items() if pattern.fullmatch(digits)]


def decimal_mark(cells: Iterable[Cell]) -> str | None:
    """The mark that these cells prove to be the decimal one, if they agree on it."""
    proved: set[str] = set()
    # Only a number's shape matters, and a long column has few shapes.
    typed = "\n".join([cell for cell in cells if isinstance(cell, str)])
    for cell in set(typed.translate(_SHAPE).split("\n")):
        match = _parts(cell)
        if match and len(marks := _marks_that_fit(match["digits"])) == 1:
            proved.update(marks)
    return proved.pop() if len(proved) == 1 else None


def amount(cell: Cell, decimal: str | None = None) -> tuple[float, str]:
    """The number, and the unit typed beside it. ``decimal`` settles the likes of 1,200."""
    if isinstance(cell, str) and decimal and _UNGROUPED[decimal].fullmatch(cell):
        return float(cell.replace(",", ".")), ""
    if not isinstance(cell, str) and is_number(cell):
        return checked_number(cell, "the number"), ""
    match = _parts(cell)
    if not match or not (marks := _marks_that_fit(digits := match["digits"])):
        raise CellError(f"{brief(text(cell))} is not a number" if text(cell) else "it is empty")
    mark = marks[0]
    if match["exponent"]:
        mark = "," if "," in digits and "," in marks else mark
    elif _EITHER_WAY.fullmatch(digits):
        if decimal is None:
            small, large = float(digits.replace(",", ".")), _NOT_DIGITS.sub("", digits)
            raise CellError(
                f"{text(cell)!r} is ambiguous: {small:g} or {large}; "
                "set decimal (--decimal) to '.' or ','"
            )
        mark = decimal
    whole, _, fraction = digits.partition(mark)
    value = float(f"{_NOT_DIGITS.sub('', whole) or 0}.{fraction}{match['exponent'] or ''}")
    if "-" in (match["sign"], match["late_sign"]):
        value = -value
    return checked_number(value, "the number"), (match["before"] or "") + (match["after"] or "")


def number(cell: Cell, decimal: str | None = None) -> float:
    """A number with nothing beside it."""
    value, unit = amount(cell, decimal)
    if unit:
        raise CellError(f"{brief(text(cell))} is not a plain number")
    return value
