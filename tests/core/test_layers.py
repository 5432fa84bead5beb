"""A file's folder says what it may include."""

import re
from pathlib import Path

import pytest

CORE = Path(__file__).parents[2] / "csrc"
SHARED = ["support", "functions", "model", "bounds", "search"]
MAY_INCLUDE = {
    **{folder: SHARED[:k] for k, folder in enumerate(SHARED)},
    "paper": [*SHARED, "plain"],
    "exact": [*SHARED, "plain"],
    "plain": [*SHARED, "paper", "exact"],
    "plant": [*SHARED, "plain"],
}


def test_includes_only_lead_down():
    includes = [
        (path.relative_to(CORE).parts[0], target, path.name)
        for path in CORE.glob("*/**/*.[ch]pp")
        for target in re.findall(r'#include "(\w+)', path.read_text(encoding="utf-8"))
    ]
    assert {folder for folder, _, _ in includes} == set(MAY_INCLUDE)
    assert [
        (name, target)
        for folder, target, name in includes
        if target != folder and target not in MAY_INCLUDE[folder]
    ] == []


@pytest.mark.parametrize("kind", ["plain", "plant"])
def test_each_kind_of_schedule_has_the_same_layers(kind):
    layers = ["model", "terms", "timing", "bounds", "search"]
    includes = [
        (path.name, target, target in layers[: k + 1])
        for k, layer in enumerate(layers)
        for path in CORE.glob(f"{kind}/{layer}/**/*.[ch]pp")
        for target in re.findall(f'#include "{kind}/(\\w+)', path.read_text(encoding="utf-8"))
    ]
    assert includes
    assert [(name, target) for name, target, leads_down in includes if not leads_down] == []


def test_code_that_moves_and_times_jobs_knows_no_kind_of_dispatch():
    names = ["timing/kernel", "timing/shift", "timing/schedule", "search/editor"]
    for path in (CORE / f"plain/{name}.{suffix}" for name in names for suffix in ("cpp", "hpp")):
        assert not re.search(r"[.>](immediate|staged|delivers)\b", path.read_text("utf-8")), path
