"""The marks of the sheets in an .ods file."""

from __future__ import annotations

import re
from itertools import product

from tousched._tables.cells import UNCALCULATED
from tousched._tables.delimited import require_modest
from tousched._tables.grid import Merge
from tousched._tables.workbook.marks import CLOCK, Marks, scan

_CELLS = ("table:table-cell", "table:covered-table-cell")


def ods_marks(content: bytes, name: str) -> dict[str, Marks]:
    """By title. A cell may say that it repeats, so a small file can stand for a vast sheet."""
    sheets = _Sheets(name)
    scan(content, sheets.begin, sheets.end, sheets.shown.append)
    return sheets.by_title


class _Sheets:
    def __init__(self, name: str) -> None:
        self.by_title: dict[str, Marks] = {}
        self.shown: list[str] = []
        self._name, self._marks, self._earlier_cells = name, Marks(), 0
        self._rows = self._columns = range(0)
        self._is_hidden = self._has_paragraph = False
        self._cell: dict[str, str] = {}

    def begin(self, tag: str, given: dict[str, str]) -> None:
        if tag == "table:table":
            self._earlier_cells += self._marks.height * self._marks.width
            self._marks = self.by_title[given.get("table:name", "")] = Marks(formats={})
            self._rows = range(0)
        elif tag == "table:table-row":
            self._rows = _after(self._rows, given.get("table:number-rows-repeated"))
            self._columns = range(0)
            self._is_hidden = given.get("table:visibility", "visible") != "visible"
        elif tag in _CELLS:
            self._columns = _after(self._columns, given.get("table:number-columns-repeated"))
            self._cell, self._has_paragraph = given, False
            self.shown.clear()
        elif tag == "text:p":
            self._has_paragraph = True
            self.shown.clear()

    def end(self, tag: str) -> None:
        if tag not in _CELLS:
            return
        given, marks, shown = self._cell, self._marks, "".join(self.shown).strip()
        has_value = any(name.startswith("office:") for name in given)
        if not (has_value or shown or "table:formula" in given):
            return
        marks.include(self._rows[-1], self._columns[-1])
        require_modest(marks.height, self._earlier_cells + marks.height * marks.width, self._name)
        if self._is_hidden:
            marks.hidden_rows.update(self._rows)
        if (height := int(given.get("table:number-rows-spanned", 1))) > 1:
            marks.merges.append(Merge(self._columns[0], self._rows[0], self._rows[0] + height - 1))
        places = product(self._rows, self._columns)
        # A formula that gave empty text has no value either, but it has a paragraph to show.
        if "table:formula" in given and not has_value and not self._has_paragraph:
            marks.errors |= dict.fromkeys(places, UNCALCULATED)
        elif given.get("calcext:value-type") == "error":
            marks.errors |= dict.fromkeys(places, shown)
        elif marks.formats is not None and (style := _style_of(shown)):
            marks.formats |= dict.fromkeys(places, style)


def _after(previous: range, repeats: str | None) -> range:
    return range(previous.stop, previous.stop + max(int(repeats or 1), 1))


def _style_of(shown: str) -> str:
    return "0" * len(shown) if re.fullmatch(r"0\d{1,39}", shown) else CLOCK if ":" in shown else ""
