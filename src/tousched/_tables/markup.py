"""Tables in HTML, or in Excel's XML of 2003. Exports often save either under the name .xls."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime
from email import message_from_bytes
from html import escape
from html.parser import HTMLParser

from tousched._model.errors import InputError
from tousched._model.limits import MAX_COLUMNS, MAX_ROWS
from tousched._tables.cells import UNCALCULATED, Cell
from tousched._tables.delimited import require_modest
from tousched._tables.grid import Grid, Merge
from tousched._tables.text import decode

_MARKUP = re.compile(rb"<(?:!doctype html|html|head|body|meta|style|table|(?:ss:)?workbook)\b")
_CHARSET = re.compile(rb"""(?:charset|encoding)=["']?([\w-]+)""", re.IGNORECASE)
_WEB_ARCHIVE = b"mime-version:"
_CELLS, _ROWS = ("td", "th", "cell"), ("tr", "row")
_UNSHOWN = ("style", "script", "title", "xml", "comment", "phonetictext", "documentproperties")
_CDATA = re.compile(r"<!\[CDATA\[(.*?)(?:\]\]>|\Z)", re.DOTALL)


def is_markup(data: bytes) -> bool:
    """Whether this is a page or a sheet, which XML of other kinds is not."""
    head = data[:4000].replace(b"\0", b"").lstrip(b"\xff\xfe\xef\xbb\xbf \t\r\n").lower()
    return head.startswith(_WEB_ARCHIVE) or (head.startswith(b"<") and bool(_MARKUP.search(head)))


def markup_grid(data: bytes, name: str, encoding: str | None) -> Grid:
    """All the tables, one below the other, as a spreadsheet shows them."""
    if data[:100].lstrip().lower().startswith(_WEB_ARCHIVE):
        data = _pages_in(data, name)
    parser, page = _Tables(name), decode(data, name, encoding or _declared_encoding(data))
    try:
        # Never closed: that takes quadratic time on a broken page, and adds no table.
        parser.feed(_CDATA.sub(lambda section: escape(section[1]), page))
    except AssertionError as error:  # How the parser refuses a broken declaration.
        raise InputError(f"{name} is not readable HTML ({error})") from None
    if parser.open_tables:
        raise InputError(f"{name} is cut short: its table has no end")
    if not parser.has_table:
        raise InputError(f"{name} is a web page with no table in it; download the file again")
    return Grid(parser.rows, parser.merges, parser.hidden_rows)


def _pages_in(archive: bytes, name: str) -> bytes:
    try:
        parts = list(message_from_bytes(archive).walk())
    except RecursionError:
        raise InputError(f"{name} is nested too deeply") from None
    pages = (p.get_payload(decode=True) for p in parts if p.get_content_type() == "text/html")
    return b"".join(page for page in pages if isinstance(page, bytes))


def _declared_encoding(data: bytes) -> str | None:
    """Pages often declare a code page and are UTF-8 all the same."""
    with suppress(UnicodeDecodeError):
        data.decode()
        return None
    with suppress(ValueError, LookupError):
        if match := _CHARSET.search(data[:4000]):
            data.decode(match[1].decode())
            return match[1].decode()
    return None


class _Tables(HTMLParser):
    """Expands no entities but HTML's own, and fetches nothing."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self.merges: list[Merge] = []
        self.hidden_rows: set[int] = set()
        self.open_tables, self.has_table = 0, False
        self._name, self._cells = name, 0
        self._title: list[str] = []
        self._text: list[str] | None = None
        self._top, self._column, self._kind = 0, 0, ""
        self._is_past_first_sheet = False
        self._unshown: str | None = None
        self._taken_until: dict[int, int] = {}

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        tag = tag.rpartition(":")[2]
        given = {name.rpartition(":")[2]: value or "" for name, value in attrs}
        if tag in _UNSHOWN:
            self._unshown = self._unshown or tag
        elif tag == "table":
            self._begin_table()
        elif tag in _ROWS and self.open_tables:
            self._begin_row(given)
        elif tag in _CELLS and self.open_tables:
            self._begin_cell(given)
        elif tag == "data" and not self._unshown:
            self._kind = given.get("type", "")
        elif tag == "worksheet":
            self._is_past_first_sheet = self._cells > 0
        elif tag in ("br", "p", "div"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        tag = tag.rpartition(":")[2]
        if tag == self._unshown:
            self._unshown = None
        elif tag in (*_CELLS, *_ROWS, "table"):
            self._end_cell()
            self.open_tables = max(self.open_tables - (tag == "table"), 0)

    def handle_data(self, data: str) -> None:
        if self._unshown:
            return
        if self._text is not None:
            self._text.append(data)
        elif not self.has_table:
            self._title.append(data)

    def _begin_table(self) -> None:
        self._end_cell()
        title = " ".join("".join(self._title).split())
        if title or self.has_table:
            self.rows.append([title])
        self._title, self._taken_until, self._top, self._column = [], {}, len(self.rows), 0
        self.open_tables, self.has_table = self.open_tables + 1, True

    def _begin_row(self, given: dict[str, str]) -> None:
        self._end_cell()
        height = max(len(self.rows) + 1, self._top + _count(given, "index"))
        require_modest(height, 0, self._name)
        self.rows.extend([] for _ in range(len(self.rows), height))
        self._column = 0
        style = given.get("style", "").replace(" ", "")
        if "display:none" in style or given.get("hidden", "0") != "0":
            self.hidden_rows.add(len(self.rows) - 1)

    def _begin_cell(self, given: dict[str, str]) -> None:
        self._end_cell()
        if not self.rows:
            self.rows.append([])
        at, cells = len(self.rows) - 1, self.rows[-1]
        column = max(self._column, len(cells), _count(given, "index") - 1)
        while self._taken_until.get(column, -1) >= at:
            column += 1
        width = min(max(_count(given, "colspan"), _count(given, "mergeacross") + 1), MAX_COLUMNS)
        height = min(max(_count(given, "rowspan"), _count(given, "mergedown") + 1), MAX_ROWS)
        self._cells += column + width - len(cells)
        require_modest(0, self._cells, self._name)
        cells.extend([""] * (column + 1 - len(cells)))
        if height > 1:
            self.merges.append(Merge(column, at, at + height - 1))
            self._taken_until |= dict.fromkeys(range(column, column + width), at + height - 1)
        self._column, self._text, self._kind = column + width, [], "Formula" * ("formula" in given)

    def _end_cell(self) -> None:
        if self._text is None:
            return
        typed, self._text = " ".join("".join(self._text).split()), None
        self.rows[-1][-1] = _value(typed, self._kind)
        if typed and self._is_past_first_sheet:
            raise InputError(f"{self._name} is Excel's XML with several sheets; save it as .xlsx")


def _count(attributes: dict[str, str], name: str) -> int:
    digits = attributes.get(name, "").strip()[:9]
    return int(digits) if digits.isdecimal() else 0


def _value(typed: str, kind: str) -> Cell:
    with suppress(ValueError):
        if kind == "Number":
            return float(typed)
        if kind == "DateTime" and typed < "1901":  # A time alone lies in day 0, and 25:30 in day 1.
            moment = datetime.fromisoformat(typed).replace(tzinfo=None)
            return moment if moment.year == 1900 else moment.time()
    if kind == "DateTime":  # Every date has a time here, so midnight means none.
        return typed.partition("T00:00:00")[0]
    return UNCALCULATED if kind == "Formula" and not typed else typed
