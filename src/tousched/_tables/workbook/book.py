"""The sheets of an .xlsx, .xls or .ods workbook."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime, time, timedelta

from tousched._model.errors import InputError
from tousched._tables.archive import OLD_OFFICE, member_bytes, opened
from tousched._tables.cells import Cell
from tousched._tables.delimited import require_modest
from tousched._tables.grid import Grid, Merge
from tousched._tables.workbook.marks import CLOCK, Marks, Place
from tousched._tables.workbook.ods import ods_marks
from tousched._tables.workbook.xlsx import XlsxParts

_MINUTE, _DAY = timedelta(minutes=1), timedelta(days=1)
_DRIFT = timedelta(milliseconds=500)
_ISO_DURATION = re.compile(r"PT(\d{1,6})H(\d\d?)M(\d\d?(?:\.\d+)?)S")
# calamine reports neither of these in an .xls file, so their records are sought in its bytes.
_UNREPORTED_IN_XLS = {
    "formulas that failed, which are read as empty cells": re.compile(
        rb"(?s)\x05\x02\x08\x00.{7}\x01|\x06\x00.{8}\x02\x00.\x00{3}\xff\xff"
    ),
    "hidden rows, which are read all the same": re.compile(
        rb"(?s)\x08\x02\x10\x00.{12}[\x20-\x3f\x60-\x7f\xa0-\xbf\xe0-\xff]"
    ),
}


class Workbook:
    """Without `formats`, a long sheet's number formats may be ignored, which is quicker."""

    def __init__(self, data: bytes, name: str, *, formats: bool = True) -> None:
        try:
            from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum
        except ImportError:
            raise InputError(
                f"{name}: reading workbooks needs an extra: pip install 'tousched[excel]'"
            ) from None
        self._name, self._formats = name, formats
        self._marks: dict[str, Marks] = {}
        self._is_xls = data.startswith(OLD_OFFICE)
        # calamine holds each sheet as a full rectangle, so sizes are checked before it reads.
        with self._reading():
            parts = {} if self._is_xls else _parts_of(data, name)
            if "content.xml" in parts:
                self._marks = ods_marks(parts["content.xml"], name)
            elif not self._is_xls and "xl/workbook.xml" not in parts:
                raise ValueError("it is another kind of document")
            self._xlsx = XlsxParts(parts)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        for what, record in _UNREPORTED_IN_XLS.items():
            if self._is_xls and record.search(data):
                warnings.warn(f"{name} has {what}; save it as .xlsx to be told where", stacklevel=2)
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.titles = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def grid(self, title: str, count: int | None = None) -> Grid:
        """The sheet, or its first ``count`` rows."""
        with self._reading():
            if self._is_xls:
                bottom, right = self._book.get_sheet_by_name(title).end or (0, 0)
                self._marks[title] = Marks(bottom + 1, right + 1)
            elif title not in self._marks:
                self._marks[title] = self._xlsx.marks(title, self._formats)
            self._require_modest(list(self._marks.values()))
            marks, sheet = self._marks[title], self._book.get_sheet_by_name(title)
            rows = [
                [cell if type(cell) is str else _plain(cell) for cell in row]
                for row in sheet.to_python(skip_empty_area=False, nrows=count)
            ]
            spans = sheet.merged_cell_ranges or ()
        if self._is_xls:
            marks.formats = _clocks_among_dates(rows)
        _apply(marks, rows, marks.height if count is None else count)
        merges = [Merge(left, top, bottom) for (top, left), (bottom, _) in spans if bottom > top]
        return Grid(rows, merges + marks.merges, marks.hidden_rows, from_1904=marks.from_1904)

    def _require_modest(self, sheets: list[Marks]) -> None:
        cells = sum(marks.height * marks.width for marks in sheets)
        try:
            require_modest(max((marks.height for marks in sheets), default=0), cells, self._name)
        except InputError as error:
            raise InputError(f"{error}; look for a stray cell far from the table") from None

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except (InputError, KeyboardInterrupt, SystemExit, MemoryError):
            raise
        except BaseException as error:  # A panic in calamine is no Exception.
            raise InputError(
                f"{self._name} is not a readable .xlsx, .xls or .ods workbook ({error}); "
                "save it as .xlsx or CSV"
            ) from None


def _parts_of(data: bytes, name: str) -> dict[str, bytes]:
    with opened(data, name) as archive:
        return {
            member.filename.lower().replace("\\", "/"): member_bytes(archive, member)
            for member in archive.infolist()
        }


def _plain(cell: Cell) -> Cell:
    """Whole numbers as such, every date with a time, and no drift from adding up fractions."""
    if isinstance(cell, float):
        return int(cell) if cell.is_integer() else cell
    if type(cell) is datetime and cell.year > 1904 and not cell.microsecond:
        return cell
    if isinstance(cell, date):
        moment = cell if isinstance(cell, datetime) else datetime.combine(cell, time())
        if moment.year == 1904:  # A time such as 25:30, in a workbook that counts from 1904.
            return _steady(moment - datetime(1904, 1, 1))
        if moment.microsecond and moment.year < 9999:
            return (moment + _DRIFT).replace(microsecond=0)
        return moment
    if isinstance(cell, time) and cell.microsecond:
        elapsed = _steady(datetime.combine(date.min, cell) - datetime.min)
        return (datetime.min + elapsed).time() if elapsed < _DAY else elapsed
    return _steady(cell) if isinstance(cell, timedelta) else cell


def _steady(elapsed: timedelta) -> timedelta:
    """The fractions of a short time, such as a machine's cycle, are meant."""
    whole = round(elapsed / _MINUTE) * _MINUTE
    return whole if abs(elapsed - whole) < _DRIFT and whole >= 5 * _MINUTE else elapsed


def _clocks_among_dates(rows: list[list[Cell]]) -> dict[Place, str]:
    """Where formats are unknown, a date has a time of day if another of its column has one."""
    moments = ((k, cell) for row in rows for k, cell in enumerate(row) if type(cell) is datetime)
    timed = {k for k, moment in moments if moment.time() != time()}
    return {(row, k): CLOCK for row in range(len(rows)) for k in timed}


def _apply(marks: Marks, rows: list[list[Cell]], height: int) -> None:
    for (k, column), error in marks.errors.items():
        if 0 <= k < height and column >= 0:
            rows.extend([] for _ in range(len(rows), k + 1))
            rows[k].extend([""] * (column + 1 - len(rows[k])))
            rows[k][column] = error
    if (formats := marks.formats) is None:
        return
    for k, row in enumerate(rows):
        for column, cell in enumerate(row):
            if cell != "":
                row[column] = _as_shown(cell, formats.get((k, column), ""))


def _as_shown(cell: Cell, style: str) -> Cell:
    """The value, with what its number format adds to the meaning."""
    if type(cell) is int and style.startswith("0"):
        return str(cell).zfill(len(style))
    if isinstance(cell, datetime) and cell.time() == time() and cell.year > 1900:
        return cell if style == CLOCK else cell.date()
    # calamine leaves an .ods time of a day or more as it is stored.
    if isinstance(cell, str) and style == CLOCK and (match := _ISO_DURATION.fullmatch(cell)):
        return timedelta(hours=int(match[1]), minutes=int(match[2]), seconds=float(match[3]))
    return cell
