"""The cells of an .xlsx workbook, through openpyxl or, for long plain tables, calamine."""

from __future__ import annotations

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time
from importlib.util import find_spec
from typing import Any

from tousched._model.errors import InputError
from tousched._model.limits import MAX_UNPACKED_BYTES
from tousched._tables.archive import OLD_OFFICE
from tousched._tables.cells import Cell
from tousched._tables.delimited import require_modest

# openpyxl shows such a formula as an empty cell. One that gave empty text has the type "str".
_UNCOMPUTED = re.compile(rb'<c (?![^<>]*t="str")[^<>]*><f[^<>]*>[^<]*</f>(<v ?/>|<v></v>)?</c>')
# calamine holds a sheet as a full rectangle, so one stray cell far out would exhaust memory.
_FAR_CELL = re.compile(rb""" r=["'](?:[A-Z]{2}|[A-Z](?:[3-9]\d{5}|\d{7}))""")
_LONG_SHEET_BYTES = 500_000


class Workbook:
    """Without `formats`, a cell's number format may be ignored, which is several times quicker."""

    def __init__(self, data: bytes, name: str, *, formats: bool = True) -> None:
        self._name, self._data = name, data
        if data.startswith(OLD_OFFICE):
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
            sheets = [archive.read(m) for m in members if "worksheets/" in m.filename]
            uncomputed = any(b"</f>" in xml and _UNCOMPUTED.search(xml) for xml in sheets)
            long = not formats and sum(map(len, sheets)) > _LONG_SHEET_BYTES
            self._quick = (
                long and find_spec("python_calamine") and not any(map(_FAR_CELL.search, sheets))
            )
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
        if self._quick and count is None:
            return self._bare_rows(title)
        sheet, rows, cells = self._sheets[title], [], 0
        with self._reading():
            sheet.reset_dimensions()  # Some writers state a size smaller than the sheet's.
            for row in sheet.iter_rows(max_row=count):
                rows.append(values := [_value(cell) for cell in row])
                while values and values[-1] is None:  # Cells with a format and nothing else.
                    values.pop()
                cells += len(row)
                require_modest(len(rows), cells, self._name)
        return rows

    def _bare_rows(self, title: str) -> list[list[Cell]]:
        from python_calamine import CalamineWorkbook

        with self._reading():
            sheet = CalamineWorkbook.from_filelike(io.BytesIO(self._data)).get_sheet_by_name(title)
            rows = sheet.to_python(skip_empty_area=False)
        # calamine gives midnight as a bare date, and whole numbers as floats.
        return [
            [
                datetime.combine(cell, time())
                if type(cell) is date
                else int(cell)
                if type(cell) is float and cell.is_integer()
                else cell
                for cell in row
            ]
            for row in rows
        ]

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
