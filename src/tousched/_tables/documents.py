"""JSON and TOML files, and checks on the keys in them."""

from __future__ import annotations

import json
import re
import tomllib
from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from reprlib import repr as brief
from typing import Any

from tousched._model.errors import InputError
from tousched._model.fields import suggestion
from tousched._tables.text import FilePath, decode, read_bytes
from tousched._tables.unit_keys import in_own_units

VERSION = 1
PATH_HINT = (
    "between double quotes a backslash is special, so write a Windows path with forward slashes, "
    'as "C:/plans/orders.csv", or in TOML between single quotes'
)
_NOT_DOCUMENTS = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")


def refuse_a_table(path: FilePath, advice: str = "") -> None:
    if Path(path).suffix.lower() in _NOT_DOCUMENTS:
        raise InputError(f"{path} is a table, but a JSON or TOML file is needed here{advice}")


def load_document(path: FilePath) -> Any:
    """The contents of a JSON or TOML file. Where the suffix names neither, the text decides."""
    data, suffix = read_bytes(path), Path(path).suffix.lower()
    refuse_a_table(path)
    text = decode(data, str(path))
    if not text.strip():
        raise InputError(f"{path} is empty")
    is_json = suffix == ".json" or (suffix != ".toml" and text.lstrip().startswith("{"))
    with naming(path):
        return parse_json(text) if is_json else parse_toml(text)


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        near = text[error.pos : error.pos + 20].partition("\n")[0]
        raise InputError(
            f"not valid JSON at line {error.lineno}, column {error.colno}: {error.msg}"
            + (f", at {near!r}" if near else "")
            + (f"; {PATH_HINT}" if "\\" in text[max(error.pos - 1, 0) : error.pos + 1] else "")
        ) from None
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except InputError:
        raise
    except ValueError:
        raise InputError("a number in the JSON has too many digits") from None


def parse_toml(text: str) -> Any:
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    try:
        return tomllib.loads(text)
    except RecursionError:
        raise InputError("the TOML is nested too deeply") from None
    except ValueError as error:
        hint = f"; {PATH_HINT}" if _has_lone_backslash(text, str(error)) else ""
        raise InputError(f"not valid TOML: {error}{hint}") from None


def _has_lone_backslash(text: str, error: str) -> bool:
    """On the line that the error names."""
    named = re.search(r"line (\d+)", error)
    line = text.split("\n")[int(named[1]) - 1 if named else -1]
    return "\\" in line.replace("\\\\", "")


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    entries = dict(pairs)
    if len(entries) < len(pairs):
        key, _ = Counter(key for key, _ in pairs).most_common(1)[0]
        raise InputError(f"the key {key!r} appears twice in one object")
    return entries


@contextmanager
def naming(place: object) -> Iterator[None]:
    """Put a file or field before the message of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def check_keys(
    data: object, where: str, required: Collection[str] = (), optional: Collection[str] = ()
) -> dict[str, Any]:
    """The entries of an object whose keys are in order. A null counts as left out."""
    if not isinstance(data, Mapping):
        raise InputError(f"{where} must be an object with keys, not {brief(data)}")
    data = in_own_units(data, known := {*required, *optional}, where)
    for key in data:
        if key not in known:
            hint = suggestion(str(key).strip().lower(), [*required, *optional])
            raise InputError(f"{where}: unknown key {brief(key)}; {hint}")
    entries = {key: value for key, value in data.items() if value is not None}
    if missing := [repr(key) for key in required if key not in entries]:
        verb = "is" if len(missing) == 1 else "are"
        raise InputError(f"{where}: {' and '.join(missing)} {verb} missing")
    return entries


def check_format(data: object, expected: str) -> None:
    """Refuse another kind of file, or a newer version. Either key may be left out."""
    if not isinstance(data, Mapping):
        raise InputError(f"a {expected} must be an object with keys, not {brief(data)}")
    if (kind := data.get("format", expected)) != expected:
        raise InputError(f"format is {brief(kind)}, but {expected!r} is needed here")
    version = data.get("version", VERSION)
    if isinstance(version, bool) or not isinstance(version, int | float) or not version >= 1:
        raise InputError(f"version must be a number from 1, not {brief(version)}")
    if version > VERSION:
        raise InputError(
            f"version {brief(version)} is newer than this tousched reads ({VERSION}); "
            "upgrade tousched"
        )
