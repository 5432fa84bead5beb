"""The reference in docs/api.md, and the schema, are what the declarations give."""

import inspect
import re
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

import tousched as ts
from scripts import generate, reference
from tousched._model.declared import declared

PAGE = (Path(__file__).parents[2] / "docs" / "api.md").read_text(encoding="utf-8")
DESCRIBED_UNDER_RESULTS = {
    ts.Result,
    ts.Evaluation,
    ts.Explanation,
    ts.Stats,
    ts.NeighbourhoodStats,
}
UNITS = {"_kw": "kW", "_kg": "kg", "_km": "km", "_minutes": "minutes", "_per_hour": "money/h"}


def test_the_generated_files_are_current():
    for path, text in generate.contents().items():
        assert path.read_text(encoding="utf-8") == text, "run python -m scripts.generate"


def test_every_data_class_has_a_table():
    public = {kind for name in ts.__all__ if is_dataclass(kind := getattr(ts, name))}
    assert set(reference.CLASSES) == public - DESCRIBED_UNDER_RESULTS


@pytest.mark.parametrize("kind", reference.CLASSES)
def test_every_field_is_declared_in_the_unit_that_its_name_gives(kind):
    assert list(declared(kind)) == [each.name for each in fields(kind) if each.name[0] != "_"]
    for name, each in declared(kind).items():
        endings = [ending for ending in UNITS if name.endswith(ending)]
        assert all(UNITS[ending] in each.kind.unit for ending in endings), name


@pytest.mark.parametrize("function", [ts.optimize, ts.evaluate])
def test_every_option_is_named(function):
    for name in inspect.signature(function).parameters:
        assert re.search(rf"`[^`\n]*\b{name}\b[^`\n]*`", PAGE), name
