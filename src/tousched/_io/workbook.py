"""The cells of an .xlsx workbook, through openpyxl."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import datetime, time
from typing import Any

from tousched._errors import InputError
from tousched._io.cells import Cell
from tousched._io.delimited import require_modest
from tousched._limits import MAX_UNPACKED_BYTES

_ZIP, _OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
# openpyxl shows such a formula as an empty cell. One that gave empty text has the type "str".
_UNCOMPUTED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_OFFICE))


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self._name = name
        if data.startswith(_OLD_OFFICE):
            raise InputError(
                f"{name} is an old .xls file or has a password; save it as plain .xlsx"
            )
        try:
            import openpyxl
        except ImportError:
            raise InputError(
                f"{name}: reading .xlsx files needs an extra: pip install 'tousched[excel]'"
            ) from None
        with self._reading():
            archive = zipfile.ZipFile(io.BytesIO(data))
            members = archive.infolist()
            if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // 10**6
                raise InputError(f"{name} unpacks to more than the limit of {limit} MB")
            sheets = (archive.read(m) for m in members if "worksheets/" in m.filename)
            uncomputed = any(b"</f>" in xml and _UNCOMPUTED.search(xml) for xml in sheets)
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            self._sheets: dict[str, Any] = {sheet.title: sheet for sheet in book.worksheets}
        if uncomputed:
            warnings.warn(
                f"{name} has formulas with no saved result, which are read as empty; "
                "open it in a spreadsheet program and save it",
                stacklevel=2,
            )
        self.titles = list(self._sheets)
        self.visible = [t for t, sheet in self._sheets.items() if sheet.sheet_state == "visible"]

    def rows(self, title: str, count: int | None = None) -> list[list[Cell]]:
        sheet, rows, cells = self._sheets[title], [], 0
        with self._reading():
            sheet.reset_dimensions()  # Some writers state a size smaller than the sheet's.
            for row in sheet.iter_rows(max_row=count):
                rows.append([_value(cell) for cell in row])
                cells += len(row)
                require_modest(len(rows), cells, self._name)
        return rows

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # They concern styles and other decoration.
                yield
        except InputError:
            raise
        except Exception as error:  # openpyxl has no error class of its own for damaged files.
            raise InputError(
                f"{self._name} is not a readable .xlsx workbook ({error}); save it as .xlsx or CSV"
            ) from None


def _value(cell: Any) -> Cell:
    """The cell's value, with what its number format adds to the meaning."""
    value = cell.value
    if type(value) is int and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))
    if isinstance(value, datetime) and value.time() == time() and value.year > 1900:
        return value if "h" in cell.number_format.lower() else value.date()
    return value
