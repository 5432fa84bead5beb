"""Each table of values over time has the same flags."""

import argparse
import json
import shlex
from pathlib import Path

import pytest

import tousched as ts
from tousched._cli import inputs

PLANT = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin", "horizon": 120, "jobs": []}


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plant.json").write_text(json.dumps(PLANT | {"tariff": {"default": 0.1}}))
    Path("t.csv").write_text("Time,A,B\n2026-03-02 06:00,1,4\n2026-03-02 07:00,2,5\n")


def load(flags):
    parser = argparse.ArgumentParser()
    inputs.add_arguments(parser)
    args = parser.parse_args(["plant.json", *shlex.split(flags)])
    return inputs.InstanceSource(args).instance(0, None)


@pytest.mark.parametrize(
    ("flag", "prefix", "unit", "part", "expected"),
    [
        ("--prices", "price", "ct/kWh", "tariff", ts.Tariff([60, 120], [0.04, 0.05])),
        ("--export-price", "export", "MWh", "export_prices", ts.Tariff([60, 120], [0.004, 0.005])),
        ("--base-load", "load", "kWh", "base_load", ts.PowerProfile([60, 120], [4, 5])),
        ("--solar", "solar", "W", "solar", ts.PowerProfile([60, 120], [0.004, 0.005])),
        ("--limit-kw", "limit", "MW", "limit_kw", ts.PowerProfile([60, 120], [4000, 5000])),
    ],
)
def test_column_unit_zone_and_stamps(flag, prefix, unit, part, expected):
    options = {"select": "B", "unit": unit, "timezone": "UTC", "stamps": "end"}
    plant = load(" ".join([flag, "t.csv", *(f"--{prefix}-{k} {v}" for k, v in options.items())]))
    assert getattr(plant if part == "tariff" else plant.site, part) == expected
    with pytest.raises(ts.InputError, match=f"no file for unit .--{prefix}-unit"):
        load(f"--{prefix}-unit {unit}")


def test_the_flags_amend_a_file_that_the_instance_names():
    site = {"base_load": {"file": "t.csv", "select": "A", "unit": "kW"}}
    Path("plant.json").write_text(json.dumps(PLANT | {"tariff": {"default": 0.1}, "site": site}))
    assert load("--load-select B").site.base_load.kw == (4, 5)
    assert load("--load-select A --load-select B").site.base_load.kw == (5, 7)
