"""The shipped JSON Schema takes what the reader takes, and marks misspelt keys and wrong types."""

import json
import re
import tomllib
from copy import deepcopy
from importlib.resources import files
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

import tousched as ts
from tousched._cli import main

ROOT = Path(__file__).parents[2]
SCHEMA = json.loads((files("tousched") / "instance.schema.json").read_text(encoding="utf-8"))
VALIDATOR = Draft7Validator(SCHEMA)
# Each form that needs no other file.
PLANT = """
    start = 2026-03-02T06:00:00
    timezone = "Europe/Berlin"
    days = 2
    holidays = [2026-04-03, "2026-04-06"]
    dispatch = "staged"
    dock_hours = ["05:00-21:00", { hours = ["12-13"], days = ["sat", "sun"], open = false }]
    location = [53.5, 10]
    distances_km = { detour = 1.3 }
    resources = { die = 1 }
    job_defaults = { power_mw = 0.1, pausable = true }
    machine_defaults = { shifts = { default = true, windows = [{ hours = "2-3", open = false }] } }
    customer_defaults = { traffic = "city", service_minutes = "0.5 h" }
    roads.city = { default = "50 mph", windows = [{ hours = "7-9", speed_mph = 20 }] }
    tariff = { default = 20, unit = "ct/kWh", windows = [{ months = [7, "nov-mar"], price = 9 }] }
    jobs = [
        { id = 1, duration = 01:30:00, needs = { die = 1 }, powers_kw = { oven = "1 MW" } },
        { id = "B", duration = "2 h", after = [1], weight_lb = 9, due = 2026-03-03 },
    ]

    [[machines]]
    id = "oven"
    downtime = [[10, "2026-03-02 08:00"]]
    setups = { red = { white = "1.5 h" } }
    sleep = [{ id = "off", wake_minutes = "2h", wake_kw = 150 }]

    [[customers]]
    id = "C"
    latitude = 53
    longitude = 10
    hours = { hours = "07:00-16:00", days = "mon-fri" }
    closed = ["12:00-13:00"]
    traffic = { ends = [60], speeds_mph = [50] }

    [[fleet]]
    capacity_t = 1.5
    fuel_price = 1.65
    count = 2
    fuel = { empty_l_per_100km = 23, full_l_per_100km = 33, speed_mph = 40 }

    [site]
    limit_kw = "1.2 MW"
    base_load = { default = 40, windows = [{ hours = "06:00-22:00", kw = 120 }] }
    solar = { ends = ["2026-03-02 12:00", 1440], kw = [90, 0] }
    export_prices = { ends = [1440], prices = [0.05], surcharge = -0.01 }
    demand_charges = [{ price_per_kw = 12, days = "mon-fri" }, { price_per_kw = 1 }]
    already_kw = [900, "0.4 MW"]
    billing_day = 15
"""


def as_an_editor_sees(text, suffix=".toml"):
    """TOML's dates and times are text there."""
    document = json.loads(text) if suffix == ".json" else tomllib.loads(text)
    return json.loads(json.dumps(document, default=str))


def faults(document):
    return [f"{error.json_path}: {error.message:.200}" for error in VALIDATOR.iter_errors(document)]


def entries_in(node, path=()):
    """The path of each key, and of each item of a list."""
    keys = node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ()
    for key in keys:
        yield (*path, key)
        yield from entries_in(node[key], (*path, key))


def holder_of(document, path):
    for step in path[:-1]:
        document = document[step]
    return document


def test_it_is_a_valid_schema():
    assert Draft7Validator(Draft7Validator.META_SCHEMA).is_valid(SCHEMA)
    assert set(re.findall(r"#/definitions/(\w+)", json.dumps(SCHEMA))) == set(SCHEMA["definitions"])


@pytest.mark.parametrize("folder", ["examples", "tests/released", "benchmarks", "src"])
def test_every_instance_file_passes(folder):
    paths = [path for suffix in ("json", "toml") for path in (ROOT / folder).rglob(f"*.{suffix}")]
    documents = {path: as_an_editor_sees(path.read_text("utf-8"), path.suffix) for path in paths}
    found = {path: faults(each) for path, each in documents.items() if "tariff" in each}
    assert found
    assert {path: each for path, each in found.items() if each} == {}


def test_every_toml_example_in_the_docs_passes():
    pages = [(ROOT / "docs" / f"{name}.md") for name in ("inputs", "shop", "site", "fleet")]
    text = "".join(page.read_text("utf-8") for page in pages)
    blocks = re.findall(r"(?s)```toml\n(.*?)```", text)
    assert blocks
    for block in blocks:
        assert faults({"jobs": [], "tariff": {"default": 1}} | as_an_editor_sees(block)) == []


def test_the_readers_other_forms_pass():
    document = as_an_editor_sees(PLANT)
    plant = ts.Instance.from_dict(document)
    assert plant == ts.Instance.from_dict(tomllib.loads(PLANT))
    assert faults(document) == faults(plant.to_dict()) == []


def test_a_null_counts_as_left_out():
    document = as_an_editor_sees(PLANT) | dict.fromkeys(["name", "truck", "horizon", "site"])
    document["jobs"][0] |= dict.fromkeys(["status", "machines", "weight_t"])
    assert ts.Instance.from_dict(document).site is None
    assert faults(document) == []


def test_each_misspelt_key_fails():
    plant, named_by_the_user = as_an_editor_sees(PLANT), {"die", "city", "oven", "red", "white"}
    for path in entries_in(plant):
        if isinstance(path[-1], str) and path[-1] not in named_by_the_user:
            holder = holder_of(document := deepcopy(plant), path)
            holder[f"{path[-1]}x"] = holder[path[-1]]
            assert faults(document), path


def test_each_value_of_a_wrong_type_fails():
    plant = as_an_editor_sees(PLANT)
    for path in entries_in(plant):
        holder_of(document := deepcopy(plant), path)[path[-1]] = [{"of": [True]}]
        assert faults(document), path


@pytest.mark.parametrize(
    "change",
    [
        {"days": "3"},
        {"dispatch": "stage"},
        {"tariff": None},
        {"jobs": [{"id": "A"}]},
        {"job_defaults": {"pausable": "yes"}},
        {"job_defaults": {"wait": "long"}},
        {"job_defaults": {"defer_cost": -1}},
        {"job_defaults": {"weight_miles": 1}},
        {"jobs": {"file": "orders.csv", "columns": {"durration": "Takt"}}},
        {"jobs": {"file": "orders.csv", "shet": "Orders"}},
    ],
)
def test_what_the_reader_refuses_fails(change):
    document = as_an_editor_sees(PLANT) | change
    assert faults(document)
    with pytest.raises(ts.InputError):
        ts.Instance.from_dict(document)


def test_init_writes_it_where_the_plant_file_says(tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    mark, name = (tmp_path / "plant.toml").read_text().splitlines()[0].split()
    assert (mark, json.loads((tmp_path / name).read_text("utf-8"))) == ("#:schema", SCHEMA)


def test_a_json_file_may_name_it(saved):
    document = as_an_editor_sees(PLANT)
    named = {"$schema": "./instance.schema.json", **document}
    assert ts.read(saved(json.dumps(named), "plant.json")) == ts.Instance.from_dict(document)
    assert faults(named) == []
