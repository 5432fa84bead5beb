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

HERE = Path(__file__).parent
RELEASES = ["0.1.0", "0.2.0"]
# The release, and the names of an instance, its plan and that plan's pickle.
PLANS = [
    ("0.1.0", "instance", "plan", "result"),
    ("0.2.0", "instance", "plan", "result"),
    ("0.2.0", "instance-tuesday", "replan", "replan"),
]
each_release = pytest.mark.parametrize("release", RELEASES)
each_plan = pytest.mark.parametrize(("release", "instance", "plan", "pickled"), PLANS)


def saved_json(release, name):
    return json.loads((HERE / release / f"{name}.json").read_text(encoding="utf-8"))


def unpickled(release, name):
    return pickle.loads((HERE / release / f"{name}.pickle").read_bytes())


def part_of(now, then):
    """`now`, without the keys that have been added since."""
    if isinstance(then, dict):
        return {key: part_of(now[key], value) for key, value in then.items()}
    if isinstance(then, list):
        return [part_of(*pair) for pair in zip(now, then, strict=True)]
    return now


@each_release
@pytest.mark.parametrize("name", ["instance.json", "plant.toml"])
def test_instance_opens_whole_and_is_written_as_it_was(release, name):
    assert ts.read(HERE / release / name).to_dict() == saved_json(release, "instance")


@each_plan
@pytest.mark.parametrize("suffix", ["json", "csv", "xlsx"])
def test_plan_opens_whole(release, instance, plan, pickled, suffix):
    instance, stated = ts.read(HERE / release / f"{instance}.json"), saved_json(release, plan)
    plan = ts.read_plan(HERE / release / f"{plan}.{suffix}", instance)
    assert [(run.job, run.machine, run.start, run.end) for run in plan.operations] == [
        (run["job"], run["machine"], run["start"], run["end"]) for run in stated["operations"]
    ]
    assert [(trip.customer, list(trip.jobs), trip.departure) for trip in plan.shipments] == [
        (trip["customer"], trip["jobs"], trip["departure"]) for trip in stated["shipments"]
    ]
    verdict = ts.evaluate(instance, plan)
    assert (verdict.violations, verdict.cost.total) == ((), pytest.approx(stated["cost"]["total"]))
    assert verdict.plan == unpickled(release, pickled).plan


@each_plan
def test_pickled_result_opens_whole_and_can_be_used(release, instance, plan, pickled, tmp_path):
    result, stated = unpickled(release, pickled), saved_json(release, plan)
    assert result.instance == ts.read(HERE / release / f"{instance}.json")
    assert part_of(result.to_dict(), stated) == stated
    assert result.stats.history[-1][1] == pytest.approx(stated["cost"]["total"])
    assert pickle.loads(pickle.dumps(result)) == replace(result)
    assert result.instance.name in str(result)
    for suffix in ("json", "csv", "xlsx", "html"):
        result.write(tmp_path / f"plan.{suffix}")
    again = ts.optimize(result.instance, initial=result, now=result.plan.now, max_iterations=100)
    assert again.cost.total <= result.cost.total + 1e-9


@each_release
def test_pickled_errors_evaluations_and_functions_open(release):
    others, result = unpickled(release, "others"), unpickled(release, "result")
    assert others["evaluation"] == ts.evaluate(result.instance, result.plan)
    assert others["interrupted"].result == result
    assert list(map(type, others["errors"])) == [
        ts.InputError,
        ts.InfeasibleError,
        ts.NoPlanFoundError,
    ]
    assert others["errors"][1].reasons == ("a", "b")
    assert others["functions"] == {name: getattr(ts, name) for name in others["functions"]}


@each_release
@pytest.mark.parametrize(("name", "kind"), [("result", b"Result"), ("others", b"dict")])
def test_pickle_opens_before_tousched_is_imported(release, name, kind):
    code = "import pickle, sys; print(type(pickle.load(sys.stdin.buffer)).__name__)"
    pickled = (HERE / release / f"{name}.pickle").read_bytes()
    assert subprocess.check_output([sys.executable, "-c", code], input=pickled).strip() == kind


@each_release
def test_names_errors_and_flags_remain(release):
    now, then = surface(), saved_json(release, "surface")
    assert set(then["names"]) <= set(now["names"])
    assert all(set(bases) <= set(now["errors"][name]) for name, bases in then["errors"].items())
    assert part_of(now["flags"], then["flags"]) == then["flags"]


@each_release
def test_every_call_that_was_valid_still_is(release):
    now = surface()["signatures"]
    for name, parameters in saved_json(release, "surface")["signatures"].items():
        known = {each[0] for each in parameters}
        assert [each for each in now[name] if each[0] in known] == parameters, name
        added = [each for each in now[name] if each[0] not in known]
        assert all(kind == "KEYWORD_ONLY" and default for _, kind, default in added), name
