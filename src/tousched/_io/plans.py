"""Plans to and from files, in the format that the file's suffix names."""

from __future__ import annotations

import json
import os
from pathlib import Path
from typing import TYPE_CHECKING

from tousched._errors import InputError
from tousched._extras import require
from tousched._fields import of_type
from tousched._instance import Instance
from tousched._io.atomic import require_writable, write_atomically
from tousched._io.plan_file import read_plan_file
from tousched._io.text import FilePath
from tousched._plan import Plan

if TYPE_CHECKING:
    from tousched._result import Result

REPORT_SUFFIXES = (".html", ".htm")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def read_plan(path: FilePath, instance: Instance) -> Plan:
    """Read a plan for this instance from a .json, .csv or .xlsx file, edited or not."""
    of_type(instance, Instance, "instance")
    if _suffix(path) in _SHEET_SUFFIXES:
        from tousched._io.plan_sheet_reader import read_plan_sheet

        return read_plan_sheet(path, instance)
    if _suffix(path) in REPORT_SUFFIXES:
        raise InputError(f"{path} is a report; a plan is read from .json, .csv or .xlsx")
    return read_plan_file(path, instance)


def require_output(path: FilePath) -> None:
    """Raise now whatever would keep a result from being written here later."""
    suffix = _suffix(path)
    if suffix == ".xlsx":
        require("openpyxl", extra="excel", purpose=f"writing {path}")
    elif suffix in REPORT_SUFFIXES:
        require("matplotlib", extra="plot", purpose=f"the chart in {path}")
    elif suffix not in (".json", ".csv"):
        raise InputError(f"cannot write {path}: the name must end in .json, .csv, .xlsx or .html")
    require_writable(path)


def write_result(result: Result, path: FilePath) -> None:
    from tousched._io.plan_sheet import csv_bytes, xlsx_bytes

    require_output(path)
    match _suffix(path):
        case ".json":
            data = (json.dumps(result.to_dict(), indent=2) + "\n").encode()
        case ".csv":
            data = csv_bytes(result.instance, result.plan)
        case ".xlsx":
            data = xlsx_bytes(result.instance, result.plan)
        case _:
            from tousched._show.report import report_html

            data = report_html(result).encode()
    write_atomically(path, data)


def _suffix(path: FilePath) -> str:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return Path(path).suffix.lower()
