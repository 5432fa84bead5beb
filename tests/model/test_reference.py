"""The reference in docs/api.md has every field of the data classes, with its true default."""

import inspect
import re
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path

import pytest

import tousched as ts

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
TABLES = dict(re.findall(r"^### (\w+)\n\n((?:\|.*\n)+)", PAGE, re.MULTILINE))
DESCRIBED_UNDER_RESULTS = {"Result", "Evaluation", "Stats", "NeighbourhoodStats"}
CLASSES = [name for name in ts.__all__ if is_dataclass(getattr(ts, name))]
UNITS = {"_kw": "kW", "_kg": "kg", "_km": "km", "_minutes": "minutes", "_per_hour": "money/h"}


def as_written(field):
    default = field.default
    if field.default_factory is not MISSING:
        return f"`{field.default_factory.__name__}()`"
    if default is MISSING:
        return "required"
    if default in ((), {}, ts.Plan(())):
        return "empty"
    if isinstance(default, str):
        return f'`"{default}"`'
    return f"{default:.9g}" if isinstance(default, float) else str(default)


@pytest.mark.parametrize("name", sorted(set(CLASSES) - DESCRIBED_UNDER_RESULTS))
def test_every_field_has_its_unit_and_default(name):
    rows = re.findall(r"^\| `(\w+)` \| ([^|]+) \| ([^|]+) \|", TABLES[name], re.MULTILINE)
    public = [field for field in fields(getattr(ts, name)) if field.init and field.name[0] != "_"]
    assert [(row[0], row[2]) for row in rows] == [(each.name, as_written(each)) for each in public]
    for field, unit, _ in rows:
        endings = [ending for ending in UNITS if field.endswith(ending)]
        assert all(UNITS[ending] in unit for ending in endings), field


@pytest.mark.parametrize("function", [ts.optimize, ts.evaluate])
def test_every_option_is_named(function):
    for name in inspect.signature(function).parameters:
        assert re.search(rf"`[^`\n]*\b{name}\b[^`\n]*`", PAGE), name
