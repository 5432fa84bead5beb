"""Tables on worksheets that are set up to print."""

from __future__ import annotations

import math
import re
from collections.abc import Sequence
from datetime import datetime
from typing import Any, NamedTuple

from openpyxl import Workbook
from openpyxl.styles import Alignment, Border, Font, NamedStyle, PatternFill, Side
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.pagebreak import Break

from tousched._tables.cells import printable
from tousched._write.summary import width_of

_WIDEST, _LINE_POINTS, _TALLEST_ROW = 36, 15, 400
_MOST_PAGE_BREAKS = 1000  # Excel takes 1,026.
_LONGEST_TITLE = 31
# In a workbook, _x1200_ stands for the character U+1200 unless its first "_" is escaped too.
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9A-Fa-f]{4}_)")
_RULE = Border(bottom=Side("thin", color="D0D5DB"))


class Column(NamedTuple):
    heading: str
    cells: Sequence[Any]
    number_format: str = "@"
    is_grey: bool = False


class Page:
    """A worksheet that is filled from the top down."""

    def __init__(self, book: Workbook, title: str, *, editable: bool = False) -> None:
        self.book, self.row = book, 1
        self.sheet = sheet = book.create_sheet(_free_title(title, book.sheetnames))
        self._widths: dict[int, int] = {}
        sheet.page_setup.orientation = "landscape"
        sheet.page_setup.fitToHeight = 0
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_margins.left = sheet.page_margins.right = sheet.page_margins.top = 0.5
        sheet.page_margins.footer, sheet.page_margins.bottom = 0.35, 0.7
        sheet.oddFooter.left.text, sheet.oddFooter.right.text = "&A", "Page &P of &N"
        if not editable:
            # An edit here would be lost without a word. The lock has no password.
            lock = sheet.protection
            lock.sheet, sheet.sheet_view.showGridLines = True, False
            lock.formatCells = lock.formatColumns = lock.formatRows = False

    def line(self, text: str, *, size: int = 11, bold: bool = False) -> None:
        self._put(self.row, 1, text).font = Font("Calibri", size, bold=bold)
        self.row += 1

    def table(self, columns: Sequence[Column]) -> None:
        lines: dict[int, int] = {}
        for place, (heading, cells, number_format, is_grey) in enumerate(columns, start=1):
            side = "left" if number_format == "@" or "h" in number_format else "right"
            self._put(self.row, place, heading).style = self._style("@", side, is_grey, True)
            style = self._style(number_format, side, is_grey, False)
            for row, value in enumerate(cells, start=self.row + 1):
                self._put(row, place, value).style = style
            needed = [_shown_width(value) for value in (heading, *cells)]
            # Headings wrap, and a filter's button takes some room.
            word = max(map(width_of, heading.split()), default=0) + 4
            width = min(_WIDEST, max([word, self._widths.get(place, 0), *needed[1:]]))
            self._widths[place] = width
            self.sheet.column_dimensions[get_column_letter(place)].width = width
            for row, wanted in enumerate(needed, start=self.row):
                if wanted > width:
                    lines[row] = max(lines.get(row, 1), math.ceil(wanted / width))
        # Not every program makes room for wrapped text by itself.
        for row, count in lines.items():
            self.sheet.row_dimensions[row].height = min(_LINE_POINTS * count, _TALLEST_ROW)
        self.row += 2 + (len(columns[0].cells) if columns else 0)

    def break_page(self) -> None:
        if self.row > 1 and len(self.sheet.row_breaks) < _MOST_PAGE_BREAKS:
            self.sheet.row_breaks.append(Break(self.row - 1))

    def _put(self, row: int, column: int, value: Any) -> Any:
        if not isinstance(value, str):
            return self.sheet.cell(row, column, value)
        cell = self.sheet.cell(
            row, column, _LIKE_AN_ESCAPE.sub("_x005F_", printable(value)) or None
        )
        if value:
            cell.data_type = "s"  # Or else =1+1 would be a formula.
        return cell

    def _style(self, number_format: str, side: str, is_grey: bool, is_heading: bool) -> str:
        name = f"{'Heading' if is_heading else 'Cell'} {side} {number_format}{' grey' * is_grey}"
        if name not in self.book.style_names:
            font = Font("Calibri", 11, bold=is_heading, color="59636E" if is_grey else "000000")
            style = NamedStyle(name, font, border=_RULE, number_format=number_format, hidden=True)
            wraps, indent = number_format == "@", int(side == "left")
            style.alignment = Alignment(side, "top", wrap_text=wraps, indent=indent)
            if is_heading:
                style.fill = PatternFill("solid", fgColor="E8ECF1")
            self.book.add_named_style(style)
        return name


def _shown_width(value: Any) -> int:
    if isinstance(value, datetime):
        return len("2026-03-02 06:00") + 3
    if isinstance(value, float):
        return len(f"{value:,.2f}") + 2
    return 0 if value is None else width_of(str(value)) + 3


def _free_title(wanted: str, taken: Sequence[str]) -> str:
    """A name that a tab may have."""
    allowed = re.sub(rf"[\\/*?:\[\]]|{_LIKE_AN_ESCAPE.pattern}", "-", printable(wanted))
    stem = _cut(allowed, _LONGEST_TITLE).strip("' ") or "-"
    used, title, number = {"history", *map(str.casefold, taken)}, stem, 1
    while title.casefold() in used:
        number += 1
        title = f"{_cut(stem, _LONGEST_TITLE - max(5, len(str(number)) + 3))} ({number})"
    return title


def _cut(text: str, units: int) -> str:
    """Excel counts in UTF-16, where an emoji or a rare Chinese character takes two units."""
    return text.encode("utf-16-le", "replace")[: 2 * units].decode("utf-16-le", "ignore")
