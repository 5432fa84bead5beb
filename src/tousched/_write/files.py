"""A result to a file, in the format that its suffix names."""

from __future__ import annotations

import json

from tousched._model.errors import InputError
from tousched._model.extras import require
from tousched._model.result import Result
from tousched._read.plans.formats import PICTURE_SUFFIXES, REPORT_SUFFIXES
from tousched._rules.account import Account
from tousched._tables.text import FilePath, suffix_of
from tousched._write.atomic import require_writable, write_atomically
from tousched._write.sheet import csv_bytes


def require_output(path: FilePath) -> None:
    """Raise now whatever would keep a result from being written here later."""
    suffix = suffix_of(path)
    if suffix == ".xlsx":
        require("openpyxl", extra="excel", purpose=f"writing {path}")
    elif suffix in PICTURE_SUFFIXES:
        require("matplotlib", extra="plot", purpose=f"the chart in {path}")
    elif suffix not in (".json", ".csv", *REPORT_SUFFIXES):
        raise InputError(
            f"cannot write {path}: the name must end in .json, .csv, .xlsx or .html, or for the "
            "chart alone in .png, .svg or .pdf"
        )
    require_writable(path)


def write_result(result: Result, path: FilePath) -> None:
    require_output(path)
    match suffix_of(path):
        case ".json":
            data = (json.dumps(result.to_dict(), indent=2) + "\n").encode()
        case ".csv":
            data = csv_bytes(Account(result.instance, result.plan), result.changes)
        case ".xlsx":
            from tousched._write.workbook.book import xlsx_bytes

            data = xlsx_bytes(result)
        case suffix if suffix in PICTURE_SUFFIXES:
            from tousched._write.plots.export import picture_bytes

            data = picture_bytes(result, suffix[1:])
        case _:
            from tousched._write.report.page import report_html

            data = report_html(result).encode()
    write_atomically(path, data)
