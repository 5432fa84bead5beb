"""A plan from a file, in the format that its suffix names."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from tousched._model.carryover import Carryover
from tousched._model.errors import InputError
from tousched._model.fields import of_type
from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._read.plans.carryover import carryover_from_dict
from tousched._read.plans.file import read_plan_file
from tousched._read.plans.sheet import read_plan_sheet
from tousched._read.plans.sheet_carryover import carried_document
from tousched._read.plans.sheet_cells import plan_table
from tousched._tables.documents import load_document
from tousched._tables.text import FilePath, suffix_of

REPORT_SUFFIXES = (".html", ".htm")
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")
_SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def carryover_in(path: FilePath) -> Carryover | None:
    """On the plan's own clock, for when there is no instance yet. `read_plan` names any fault."""
    # A pipe can be read only once.
    if not Path(path).is_file() or suffix_of(path) in REPORT_SUFFIXES + PICTURE_SUFFIXES:
        return None
    with suppress(InputError), warnings.catch_warnings(action="ignore"):
        is_sheet = suffix_of(path) in _SHEET_SUFFIXES
        document = carried_document(plan_table(path)) if is_sheet else load_document(path)
        if isinstance(document, Mapping) and "carryover" in document:
            return carryover_from_dict(document["carryover"])
    return None


def read_plan(path: FilePath, instance: Instance) -> Plan:
    """Read a plan for this instance from a .json, .csv or .xlsx file, edited or not."""
    of_type(instance, Instance, "instance")
    if suffix_of(path) in _SHEET_SUFFIXES:
        return read_plan_sheet(path, instance)
    if suffix_of(path) in REPORT_SUFFIXES + PICTURE_SUFFIXES:
        kind = "report" if suffix_of(path) in REPORT_SUFFIXES else "picture"
        raise InputError(f"{path} is a {kind}; a plan is read from .json, .csv or .xlsx")
    return read_plan_file(path, instance)
