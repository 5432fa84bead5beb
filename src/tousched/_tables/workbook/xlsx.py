"""The marks of an .xlsx sheet, transitional or strict."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import cached_property, lru_cache

from tousched._tables.cells import UNCALCULATED
from tousched._tables.workbook.marks import BUILT_IN_FORMATS, Marks, Place, scan, telling

_TRUE = ("1", "true")
_DIGITS = "0123456789"
_LONG_SHEET_BYTES = 500_000
_NOTEWORTHY = [
    re.compile(pattern)
    for pattern in (
        rb"""hidden=["'][1t]""",
        rb""" t=["']e""",
        rb"</f>(?!<v>[^<])",  # A formula with no result.
        rb"<f [^<>]*/>(?!<v>[^<])",
        rb'<c(?:>| (?!r="[A-Z][12]?\d{1,5}"))',  # A cell that may lie far out.
    )
]


class XlsxParts:
    def __init__(self, parts: Mapping[str, bytes]) -> None:
        self._parts = parts
        book = self._elements("xl/workbook.xml")
        links = self._elements("xl/_rels/workbook.xml.rels")
        targets = {link["Id"]: link["Target"] for tag, link in links if tag == "Relationship"}
        self._paths = {
            sheet["name"]: "xl/" + targets[link].lower().removeprefix("/").removeprefix("xl/")
            for tag, sheet in book
            for name, link in sheet.items()
            if tag == "sheet" and name.endswith(":id") and link in targets
        }
        settings = dict(reversed(book))
        self._from_1904 = settings.get("workbookPr", {}).get("date1904") in _TRUE
        # Libraries that cannot calculate save 0, and ask the next program to do the work.
        calculation = settings.get("calcPr", {"fullCalcOnLoad": "1"})
        self._is_stale = calculation.get("fullCalcOnLoad") in _TRUE

    def marks(self, title: str, formats: bool) -> Marks:
        """Without ``formats``, a long sheet of plain values is not scanned."""
        xml = self._parts[self._paths[title]]
        marks = Marks(from_1904=self._from_1904)
        if formats or len(xml) < _LONG_SHEET_BYTES:
            marks.formats = {}
        elif self._is_plain(xml):
            return marks
        cells = _Cells(marks, self._styles)
        scan(xml, cells.begin, characters=cells.characters)
        cells.conclude(self._is_stale)
        return marks

    def _is_plain(self, xml: bytes) -> bool:
        if b"<sheetData>" not in xml or (self._is_stale and b"</f>" in xml):
            return False
        return not any(sign.search(xml) for sign in _NOTEWORTHY)

    @cached_property
    def _styles(self) -> dict[str, str]:
        elements = self._elements("xl/styles.xml")
        codes = {str(number): code for number, code in BUILT_IN_FORMATS.items()}
        styles: list[str] = []
        section = ""
        for tag, given in elements:
            if tag in ("numFmts", "cellStyleXfs", "cellXfs", "dxfs"):
                section = tag
            elif (section, tag) == ("numFmts", "numFmt"):
                codes[given.get("numFmtId", "")] = telling(given.get("formatCode", ""))
            elif (section, tag) == ("cellXfs", "xf"):
                styles.append(codes.get(given.get("numFmtId", "0"), ""))
        return {str(number): style for number, style in enumerate(styles) if style}

    def _elements(self, path: str) -> list[tuple[str, dict[str, str]]]:
        found: list[tuple[str, dict[str, str]]] = []
        if path in self._parts:
            scan(self._parts[path], lambda tag, given: found.append((_local(tag), given)))
        return found


class _Cells:
    def __init__(self, marks: Marks, styles: Mapping[str, str]) -> None:
        self._marks, self._styles = marks, styles
        self._row = self._column = -1
        self._kind = ""
        self._results: dict[Place, str] = {}
        self._text_goes_to: dict[Place, str] | None = None

    def begin(self, tag: str, given: dict[str, str]) -> None:
        tag, marks, self._text_goes_to = _local(tag), self._marks, None
        if tag == "c":
            self._column += 1
            if reference := given.get("r"):
                letters = reference.rstrip(_DIGITS)
                self._row, self._column = int(reference[len(letters) :]) - 1, _column(letters)
            self._kind = given.get("t", "n")
            if marks.formats is not None and (style := self._styles.get(given.get("s", "0"))):
                marks.formats[self._row, self._column] = style
        elif tag in ("v", "is", "f"):
            place = self._row, self._column
            marks.include(*place)
            if tag == "f":
                self._results[place] = ""
            elif self._kind == "e":
                self._results.pop(place, None)
                marks.errors[place], self._text_goes_to = "", marks.errors
            elif self._kind != "n":  # Text, which a formula may leave empty.
                self._results.pop(place, None)
            elif place in self._results:
                self._text_goes_to = self._results
        elif tag == "row":
            self._row, self._column = int(given.get("r", self._row + 2)) - 1, -1
            if given.get("hidden") in _TRUE:
                marks.hidden_rows.add(self._row)

    def characters(self, text: str) -> None:
        if self._text_goes_to is not None:
            self._text_goes_to[self._row, self._column] += text.strip()

    def conclude(self, is_stale: bool) -> None:
        """A zero is a true result where other formulas of its column have theirs."""
        zeros = ("0", "0.0")
        calculated = {k for (_, k), result in self._results.items() if result not in ("", *zeros)}
        for place, result in self._results.items():
            if not result or (is_stale and result in zeros and place[1] not in calculated):
                self._marks.errors[place] = UNCALCULATED


@lru_cache(maxsize=256)
def _local(tag: str) -> str:
    return tag.rpartition(":")[2]


@lru_cache(maxsize=1024)
def _column(letters: str) -> int:
    number = 0
    for letter in letters.upper()[:8]:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1
