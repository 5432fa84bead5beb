"""A plan as a sheet for the shop floor: one row for each job, with its truck beside it."""

from __future__ import annotations

import csv
import re
from datetime import datetime, timedelta
from io import BytesIO, StringIO

from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._read.plans.sheet_layout import EDITABLE_TIMES, EXACT_COLUMN, TEXT_MARK
from tousched._tables.cells import printable
from tousched._write.columns import TIME_COLUMNS, Columns, job_columns
from tousched._write.summary import local_time

_ID_COLUMNS = ("job", "machine", "customer")
_NOTE_COLUMNS = ("customer", "arrival", "power_kw", "weight_kg", "prices")


_SAFE_NUMBER = re.compile(r"0|[1-9][0-9]{0,10}")
_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*+"
_NOT_LEFT_AS_TEXT = re.compile(
    rf"""[\s=+\-@'"#＝＋－＠].* | .*\s               # a formula, a marker, or padding
    | true | false
    | (?=.*\d) ([\d\s.,:/%()$€£¥e+-] | [ap]m | {_MONTH})++  # a number, a date or a time
    """,  # noqa: RUF001
    re.IGNORECASE | re.DOTALL | re.VERBOSE,
)


def csv_bytes(instance: Instance, plan: Plan) -> bytes:
    columns = _columns(instance, plan)
    for name in filter(columns.__contains__, _ID_COLUMNS):
        columns[name] = [_kept_as_text(text) for text in columns[name]]
    writer = csv.writer(buffer := StringIO())
    writer.writerow(columns)
    for row in zip(*columns.values(), strict=True):
        writer.writerow(f"{cell:z.12g}" if isinstance(cell, float) else cell for cell in row)
    # Without the byte-order mark, Excel would not take the file for UTF-8.
    return buffer.getvalue().encode("utf-8-sig")


def xlsx_bytes(instance: Instance, plan: Plan) -> bytes:
    from openpyxl import Workbook
    from openpyxl.styles import Font
    from openpyxl.utils import get_column_letter

    time_format = "yyyy-mm-dd hh:mm:ss" if instance._clock else "0.00"
    formats = dict.fromkeys(_ID_COLUMNS, "@") | dict.fromkeys(TIME_COLUMNS, time_format)
    book = Workbook()
    sheet = book.worksheets[0]
    for place, (name, values) in enumerate(_columns(instance, plan).items(), start=1):
        colour = "6B7280" if name in _NOTE_COLUMNS else "000000"
        heading, body = (Font("Calibri", 11, bold=bold, color=colour) for bold in (True, False))
        sheet.cell(1, place, name).font = heading
        for row, value in enumerate(values, start=2):
            cell = sheet.cell(row, place, value)
            cell.font, cell.number_format = body, formats.get(name, "General")
            if isinstance(value, str):
                cell.data_type = "s"  # Or else =1+1 would be a formula.
        column = sheet.column_dimensions[get_column_letter(place)]
        column.width = min(40, max(len(str(value)) for value in [name, *values])) + 4
        column.hidden = name == EXACT_COLUMN
    sheet.title, sheet.freeze_panes, sheet.print_title_rows = "Plan", "A2", "1:1"
    sheet.auto_filter.ref = sheet.dimensions
    book.save(buffer := BytesIO())
    return buffer.getvalue()


def _columns(instance: Instance, plan: Plan) -> Columns:
    jobs = job_columns(instance, plan)
    columns = {name: jobs[name] for name in ("start", "end", "job", "machine", "power_kw")}
    if "prices" in jobs:
        columns["prices"] = jobs["prices"]
    if instance.customers:
        columns |= {name: jobs[name] for name in ("weight_kg", "truck")}
        trips = [plan.shipments[number - 1] for number in jobs["truck"]]
        for name in ("customer", "departure", "arrival"):
            columns[name] = [getattr(trip, name) for trip in trips]
    for name in filter(columns.__contains__, _ID_COLUMNS):
        columns[name] = [printable(text) for text in columns[name]]
    times = zip(*(columns[name] for name in EDITABLE_TIMES if name in columns), strict=True)
    columns[EXACT_COLUMN] = [f"[{' '.join(map(repr, row))}]" for row in times]
    for name in filter(columns.__contains__, TIME_COLUMNS):
        columns[name] = [_shown_time(instance, minutes) for minutes in columns[name]]
    return columns


def _shown_time(instance: Instance, minutes: float) -> float | datetime | str:
    """A spreadsheet's dates have no UTC offset, so a time that needs one is written as text."""
    if instance._clock is None:
        return minutes
    local = local_time(instance._clock, minutes, timedelta(seconds=1))
    return local.isoformat(" ") if local.tzinfo else local


def _kept_as_text(text: str) -> str:
    """CSV has no types: a leading apostrophe stops a spreadsheet from interpreting an id."""
    is_at_risk = _NOT_LEFT_AS_TEXT.fullmatch(text) and not _SAFE_NUMBER.fullmatch(text)
    return TEXT_MARK + text if is_at_risk else text
