"""A plan's carry-over, as its file holds it, and packed into the cells of a sheet."""

from __future__ import annotations

import base64
import json
import math
import re
import zlib
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from typing import Any, TypeVar

from tousched._model import fields as check
from tousched._model.carryover import (
    NO_CARRYOVER,
    Breakdown,
    Carryover,
    EarlierRun,
    JobFacts,
    PeakLoad,
    PeakRecord,
)
from tousched._model.errors import InputError
from tousched._model.lookup import by_name
from tousched._tables.documents import check_keys, parse_json

T = TypeVar("T")

# A sheet's rows get sorted and deleted, so each part stands in several of them.
_COPIES = 8
_LONGEST_PART = 30_000  # Excel's cells hold 32,767 characters.
_MOST_UNPACKED = 200_000_000
_PART = re.compile(r"\[(\d{1,6})/(\d{1,6}) ([\w=-]*)\]")


def carryover_from_dict(data: object) -> Carryover:
    carryover: Carryover = _record(Carryover)(data, "carryover")
    return carryover


def carryover_to_dict(part: Any) -> Any:
    """Without what is at its default."""
    if isinstance(part, Carryover) or hasattr(part, "_fields"):
        defaults = _defaults(type(part))
        return {
            name: carryover_to_dict(value)
            for name in _CHECKS[type(part)]
            if (value := getattr(part, name)) is not None and value != defaults.get(name)
        }
    if isinstance(part, Mapping):
        return {name: carryover_to_dict(value) for name, value in part.items()}
    if isinstance(part, tuple):
        return list(map(carryover_to_dict, part))
    return part.isoformat() if isinstance(part, datetime) else part


def packed(document: Mapping[str, Any], rows: int) -> list[str]:
    """A cell for each row, in letters that no spreadsheet or code page changes."""
    text = base64.urlsafe_b64encode(zlib.compress(json.dumps(document).encode())).decode()
    count = min(rows, max(1, rows // _COPIES, math.ceil(len(text) / _LONGEST_PART)))
    size = math.ceil(len(text) / max(1, count))
    parts = [f"[{k + 1}/{count} {text[k * size : (k + 1) * size]}]" for k in range(count)]
    return [parts[row % count] for row in range(rows)]


def unpacked(cells: Iterable[str]) -> Any:
    found = [part for cell in cells if (part := _PART.fullmatch(cell.strip()))]
    parts = {int(part[1]): part[3] for part in found}
    if not found or sorted(parts) != list(range(1, int(found[0][2]) + 1)):
        raise InputError("a part of it is missing")
    unpacker = zlib.decompressobj()
    try:
        data = base64.urlsafe_b64decode("".join(parts[k] for k in sorted(parts)))
        text = unpacker.decompress(data, _MOST_UNPACKED).decode()
    except (ValueError, zlib.error):
        raise InputError("it is damaged") from None
    if not unpacker.eof:
        raise InputError("it is damaged")
    return parse_json(text)


def _defaults(kind: Any) -> Mapping[str, Any]:
    defaults: Mapping[str, Any] = vars(NO_CARRYOVER) if kind is Carryover else kind._field_defaults
    return defaults


def _record(kind: Any) -> Callable[[object, str], Any]:
    def read(entry: object, where: str) -> Any:
        checks, defaults = _CHECKS[kind], _defaults(kind)
        required = [name for name in checks if name not in defaults]
        given = check_keys(entry, where, required, list(checks))
        values = {name: checks[name](value, f"{where} {name}") for name, value in given.items()}
        return kind(**values)

    return read


def _each(read: Callable[[Any, str], T]) -> Callable[[object, str], tuple[T, ...]]:
    return lambda entries, where: tuple(
        read(entry, f"{where}[{k}]") for k, entry in enumerate(check.listed(entries, where))
    )


def _date(written: object, where: str) -> datetime:
    try:
        return datetime.fromisoformat(str(written))
    except ValueError:
        raise InputError(f"{where} {written!r} is not an ISO 8601 date") from None


_SPAN = {"start": check.number, "end": check.number}
_CHECKS: dict[type, dict[str, Callable[[Any, str], Any]]] = {
    Carryover: {
        "start": _date,
        "horizon": check.number,
        "now": check.number,
        "rolled": check.flag,
        "breakdowns": _each(_record(Breakdown)),
        "lagging": check.identifiers,
        "runs": _each(_record(EarlierRun)),
        "peaks": _each(_record(PeakRecord)),
        "facts": lambda entries, where: by_name(entries, where, _record(JobFacts)),
    },
    Breakdown: {"machine": check.identifier, **_SPAN},
    EarlierRun: {"job": check.identifier, **_SPAN, "machine": check.identifier},
    PeakRecord: {"loads": _each(_record(PeakLoad)), "windows": check.intervals},
    PeakLoad: {"time": check.number, "kw": check.number, "jobs": check.identifiers},
    JobFacts: {
        "family": check.identifier,
        "power_kw": check.non_negative,
        "pausable": check.flag,
        "wait": check.length,
        "followers": check.identifiers,
        "trip_minutes": check.length,
        "max_wait": check.length,
    },
}
