"""What was written against, or saved with, each release still works. Never regenerate its files."""

import json
import pickle
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import tousched as ts
from tests.released.surface import surface

RELEASE = Path(__file__).parent / "0.1.0"


def saved_json(name):
    return json.loads((RELEASE / name).read_text(encoding="utf-8"))


def unpickled(name):
    return pickle.loads((RELEASE / name).read_bytes())


def part_of(now, then):
    """`now`, without the keys that have been added since."""
    if isinstance(then, dict):
        return {key: part_of(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [part_of(*pair) for pair in zip(now, then, strict=True)]
    return now


@pytest.mark.parametrize("name", ["instance.json", "plant.toml"])
def test_instance_opens_whole_and_is_written_as_it_was(name):
    assert ts.read(RELEASE / name).to_dict() == saved_json("instance.json")


@pytest.mark.parametrize("name", ["plan.json", "plan.csv", "plan.xlsx"])
def test_plan_opens_whole(name):
    instance, stated = ts.read(RELEASE / "instance.json"), saved_json("plan.json")
    plan = ts.read_plan(RELEASE / name, instance)
    assert [(run.job, run.machine, run.start, run.end) for run in plan.operations] == [
        (run["job"], run["machine"], run["start"], run["end"]) for run in stated["operations"]
    ]
    assert [(trip.customer, list(trip.jobs), trip.departure) for trip in plan.shipments] == [
        (trip["customer"], trip["jobs"], trip["departure"]) for trip in stated["shipments"]
    ]
    verdict = ts.evaluate(instance, plan)
    assert (verdict.violations, verdict.cost.total) == ((), pytest.approx(stated["cost"]["total"]))


def test_pickled_result_opens_whole_and_can_be_used(tmp_path):
    result, stated = unpickled("result.pickle"), saved_json("plan.json")
    assert result.instance == ts.read(RELEASE / "instance.json")
    assert part_of(result.to_dict(), stated) == stated
    assert result.stats.history[-1][1] == pytest.approx(stated["cost"]["total"])
    assert pickle.loads(pickle.dumps(result)) == replace(result)
    assert "Example plant" in str(result)
    for suffix in ("json", "csv", "xlsx", "html"):
        result.write(tmp_path / f"plan.{suffix}")
    again = ts.optimize(result.instance, initial=result, max_iterations=100)
    assert again.cost.total <= result.cost.total + 1e-9


def test_pickled_errors_evaluations_and_functions_open():
    others, result = unpickled("others.pickle"), unpickled("result.pickle")
    assert others["evaluation"] == ts.evaluate(result.instance, result.plan)
    assert others["interrupted"].result == result
    assert list(map(type, others["errors"])) == [
        ts.InputError,
        ts.InfeasibleError,
        ts.NoPlanFoundError,
    ]
    assert others["errors"][1].reasons == ("a", "b")
    assert others["functions"] == {name: getattr(ts, name) for name in others["functions"]}


@pytest.mark.parametrize("name", ["result.pickle", "others.pickle"])
def test_pickle_opens_before_tousched_is_imported(name):
    code = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__name__)"
    printed = subprocess.check_output(
        [sys.executable, "-c", code], input=(RELEASE / name).read_bytes()
    )
    assert printed.strip() == (b"Result" if name == "result.pickle" else b"dict")


def test_names_errors_and_flags_remain():
    now, then = surface(), saved_json("surface.json")
    assert set(then["names"]) <= set(now["names"])
    assert all(set(bases) <= set(now["errors"][name]) for name, bases in then["errors"].items())
    assert part_of(now["flags"], then["flags"]) == then["flags"]


def test_every_call_that_was_valid_still_is():
    now = surface()["signatures"]
    for name, parameters in saved_json("surface.json")["signatures"].items():
        known = {each[0] for each in parameters}
        assert [each for each in now[name] if each[0] in known] == parameters, name
        added = [each for each in now[name] if each[0] not in known]
        assert all(kind == "KEYWORD_ONLY" and default for _, kind, default in added), name
