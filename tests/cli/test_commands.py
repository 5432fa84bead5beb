import json
import re
import sys
from dataclasses import replace
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pytest
from openpyxl import load_workbook

import tousched as ts
from tests import samples
from tousched._cli import main, solve
from tousched._cli.times import TypedTimes

SOLVE = "solve plant.json --max-iterations 200"


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """Runs a command beside plant.json, and gives its status, stdout and stderr."""
    monkeypatch.chdir(tmp_path)
    write_instance(samples.instance())
    return lambda command: (main(command.split()), *capsys.readouterr())


@pytest.fixture
def no_search(monkeypatch):
    monkeypatch.setattr(solve, "optimize", lambda *_, **__: pytest.fail("the search began"))


def write_instance(instance):
    Path("plant.json").write_text(json.dumps(instance.to_dict()))


def test_solve_prints_the_plan_and_writes_files_that_check_accepts(run):
    status, out, err = run(f"{SOLVE} --out p.json --out p.csv --out p.xlsx --report p.html")
    assert (status, err) == (0, "")
    assert "Total        192.50" in out
    assert "192.50" in Path("p.html").read_text(encoding="utf-8")
    for plan in ("p.json", "p.csv", "p.xlsx"):
        status, out, err = run(f"check plant.json {plan}")
        assert (status, err) == (0, "")
        assert out.startswith("The plan is valid.")
        assert "192.50" in out


def test_flags_give_what_the_library_gives(run):
    write_instance(instance := ts.generate(12))
    run("solve plant.json --method paper --seed 5 --max-iterations 7 --out p.json")
    expected = ts.optimize(instance, method="paper", seed=5, max_iterations=7)
    assert json.loads(Path("p.json").read_text()) == expected.to_dict()


def test_an_initial_plan_is_never_made_dearer(run):
    write_instance(instance := ts.generate(20))
    (good := ts.optimize(instance, max_iterations=20_000)).write("good.csv")
    run("solve plant.json --max-iterations 0 --initial good.csv --out p.json")
    assert json.loads(Path("p.json").read_text())["cost"]["total"] <= good.cost.total + 1e-6


def test_bound_time_narrows_the_gap(run):
    write_instance(ts.generate(6))
    run(f"{SOLVE} --out quick.json")
    run(f"{SOLVE} --bound-time 2 --out tight.json")
    quick, tight = (json.loads(Path(name).read_text()) for name in ("quick.json", "tight.json"))
    assert quick["lower_bound"] < tight["lower_bound"] <= tight["cost"]["total"]


def test_check_lists_broken_rules_and_takes_flags_between_its_files(run):
    samples.result().write("p.csv")
    status, out, _ = run("check plant.json --capacity-kg 10000 p.csv")
    assert status == 1
    assert out.startswith("The plan breaks 1 rule:\n  - truck 1 is overloaded")


@pytest.mark.filterwarnings("default")
def test_a_warning_is_one_plain_line(run):
    Path("p.json").write_text(json.dumps(samples.result().to_dict() | {"cost": {"total": 1}}))
    status, _, err = run("check plant.json p.json")
    assert status == 0
    assert err == (
        "tousched: warning: p.json: the file states a cost of 1.00, but the plan costs 192.50\n"
    )


def test_an_impossible_instance_gives_status_1_and_no_file(run):
    write_instance(samples.instance(horizon=100))
    status, out, err = run(f"{SOLVE} --out p.json")
    assert (status, out) == (1, "")
    assert "120 min" in err
    assert not Path("p.json").exists()


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("slove", "invalid choice"),
        ("solve", "give an instance file"),
        ("solve missing.json", "cannot read missing.json"),
        ("solve plant.json --method avsn", "did you mean 'avns'"),
        ("solve plant.json --time-limit nan", "time_limit must be finite"),
        ("solve plant.json --seed x", "--seed"),
        ("check plant.json", "the instance and then the plan"),
        ("check plant.json p.html", "is a report"),
        ("check plant.json plant.json", "'tousched-plan' is needed"),
    ],
)
def test_a_mistake_gives_status_2_and_its_cause(run, command, message):
    status, out, err = run(command)
    assert (status, out) == (2, "")
    assert message in err


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("plant.json --out nowhere/p.json", "does not exist"),
        ("plant.json --out p.doc", "must end in"),
        ("plant.json --report p.json", "must end in .html"),
        ("plant.json --bound-time -1", "must not be negative"),
        ("plant.json --out ./plant.json", "it is an input"),
        ("plant.json --initial p.csv --out p.csv", "it is an input"),
        ("site/plant.toml --out site/orders.csv", "it is an input"),
        ("site/plant.toml --out site/traffic.csv", "it is an input"),
    ],
)
def test_outputs_are_checked_before_the_search(run, flags, message):
    run("init site")
    samples.result().write("p.csv")
    status, _, err = run(f"solve {flags}")
    assert status == 2
    assert message in err


@pytest.mark.usefixtures("no_search")
@pytest.mark.parametrize(("package", "path"), [("matplotlib", "p.png"), ("openpyxl", "p.xlsx")])
def test_a_missing_extra_is_named_before_the_search(run, monkeypatch, package, path):
    monkeypatch.setitem(sys.modules, package, None)
    status, _, err = run(f"{SOLVE} --out {path}")
    assert status == 2
    assert f"pip install {package}" in err


def test_one_file_that_fails_late_costs_neither_the_others_nor_the_summary(run, monkeypatch):
    def search(*_, **__):
        Path("a.json").mkdir()
        return samples.result()

    monkeypatch.setattr(solve, "optimize", search)
    status, out, err = run(f"{SOLVE} --out a.json --out b.json")
    assert status == 2
    assert "cannot write a.json" in err
    assert "192.50" in out
    assert "saved as a-2.json" in err
    assert Path("a-2.json").read_text() == Path("b.json").read_text()


def test_a_plan_whose_folder_is_gone_goes_to_the_temporary_files(run, monkeypatch, tmp_path):
    def search(*_, **__):
        Path("out").rmdir()
        return samples.result()

    Path("out").mkdir()
    monkeypatch.setattr(solve, "optimize", search)
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    err = run(f"{SOLVE} --out out/p.json")[2]
    (spare,) = tmp_path.glob("tousched-*/p.json")
    assert f"saved as {spare}" in err
    assert json.loads(spare.read_text()) == samples.result().to_dict()


def test_a_format_that_fails_leaves_the_plan_as_json(run, monkeypatch):
    monkeypatch.setattr("tousched._write.files.csv_bytes", lambda *_: 1 / 0)
    status, out, err = run(f"{SOLVE} --out p.csv")
    assert (status, "192.50" in out) == (2, True)
    assert "cannot write p.csv: ZeroDivisionError" in err
    assert json.loads(Path("p-2.json").read_text())["cost"]["total"] == pytest.approx(192.5)


def test_a_file_that_excel_holds_is_noticed_before_the_search(run, monkeypatch):
    def locked(*_):
        raise PermissionError(13, "The file is being used by another process")

    Path("p.csv").write_text("old")
    monkeypatch.setattr(solve, "optimize", None)
    monkeypatch.setattr(Path, "replace", locked)
    status, _, err = run(f"{SOLVE} --out p.csv")
    assert (status, Path("p.csv").read_text()) == (2, "old")
    assert "p.csv: it is open in another program" in err


@pytest.mark.filterwarnings("default")
@pytest.mark.parametrize("mark", ["~$p.csv", ".~lock.p.csv#"])
def test_a_file_that_is_open_but_not_locked_gets_a_warning(run, mark):
    Path(mark).touch()
    status, _, err = run(f"{SOLVE} --out p.csv")
    assert status == 0
    assert "p.csv seems to be open" in err


def test_ctrl_c_before_any_plan_writes_nothing(run, monkeypatch):
    def search(*_, **__):
        raise ts.Interrupted

    monkeypatch.setattr(solve, "optimize", search)
    status, out, err = run(f"{SOLVE} --out p.json")
    assert (status, out, err) == (130, "", "tousched: interrupted before any plan was found\n")
    assert not Path("p.json").exists()


@pytest.mark.parametrize(
    ("flags", "passed"),
    [
        ([], {}),
        (["--allow-late", "--move-cost", "0"], {"allow_late": True, "move_cost": 0}),
        (["--now", "90.5"], {"now": 90.5}),
        (["--now", "2026-03-02 07:30"], {"now": 90}),
        (["--now", "02.03.2026 07:30"], {"now": 90}),
        (["--now", "3/2/2026 1:00 PM"], {"now": 420}),
        (["--now", "Mon 10:00"], {"now": 240}),
        (["--trust-status"], {"trust_status": True}),
    ],
)
def test_replanning_flags_are_passed_on_where_given(run, monkeypatch, flags, passed):
    def search(_, **options):
        seen.update({key: options[key] for key in unset})
        return samples.result()

    seen, unset = {}, {"allow_late": False, "now": None, "move_cost": None, "trust_status": False}
    write_instance(samples.instance(**samples.BERLIN))
    monkeypatch.setattr(solve, "optimize", search)
    assert main(["solve", "plant.json", *flags]) == 0
    assert seen == unset | passed


def test_a_breakdown_a_rush_order_and_a_pin_are_planned_round(run):
    def write_plant(jobs, downtime=()):
        machines = [ts.Machine("press", downtime=downtime)]
        write_instance(samples.instance(jobs=jobs, machines=machines, customers=[]))

    done, cut, pinned = (ts.Job(name, 60, 10) for name in ("done", "cut", "pinned"))
    write_plant([done, cut, pinned])
    samples.back_to_back(ts.read("plant.json"), start=0).write("monday.csv")
    sheet = Path("monday.csv").read_text(encoding="utf-8").splitlines()
    sheet[3] = "400" + sheet[3].removeprefix("120") + "x"
    Path("monday.csv").write_text("\n".join(sheet), encoding="utf-8")

    rush = ts.Job("rush", 30, 10, due=200)
    write_plant([done, replace(cut, status="open", remaining=40), pinned, rush], [(80, 180)])
    status, out, _ = run(f"{SOLVE} --initial monday.csv --now 80 --allow-late --out p.json")
    plan = json.loads(Path("p.json").read_text())
    runs = {each["job"]: (each["start"], each["end"]) for each in plan["operations"]}
    assert (status, runs["done"], runs["rush"], runs["pinned"]) == (
        0,
        (0, 60),
        (180, 210),
        (400, 460),
    )
    assert runs["cut"][1] - runs["cut"][0] == pytest.approx(40)
    assert plan["late"] == {"rush": 10}
    assert "Since the last plan: 1 job moved, 1 job added." in out


def minutes_of(typed, instance):
    return TypedTimes(instance._clock, None).now(typed, 0, instance._end)


def test_now_can_be_the_present():
    began = datetime.now(UTC).replace(second=0, microsecond=0) - timedelta(minutes=90)
    assert minutes_of("now", samples.instance(start=began)) in (90, 91)


@pytest.mark.parametrize(
    ("typed", "message"),
    [("soon", "is not a date"), ("tue 10:00", "not within the plan"), ("mon 25:00", "time of day")],
)
def test_a_now_that_is_unclear_is_refused(typed, message):
    with pytest.raises(ts.InputError, match=f"--now.*{message}"):
        minutes_of(typed, samples.instance(**samples.BERLIN))


def test_check_can_allow_lateness(run):
    samples.result().write("p.csv")
    first, *others = samples.instance().jobs
    write_instance(samples.instance(jobs=[replace(first, due=200), *others]))
    status, out, _ = run("check plant.json p.csv")
    assert (status, "With --allow-late, it is valid." in out) == (1, True)
    status, out, _ = run("check plant.json p.csv --allow-late")
    assert (status, "1 h 10 min late" in out) == (0, True)


def test_check_reports_a_faulty_plan_beside_an_optimised_one(run):
    Path("p.csv").write_text("job,start,truck\nA,0,1\nB,60,1\nC,90,1\nD,200,\n")
    assert run("check plant.json p.csv --report p.html")[0] == 1
    page = Path("p.html").read_text(encoding="utf-8")
    assert "Your plan breaks 2 rules" in page
    assert "No saving is shown, as your plan breaks rules." in page
    # With one truck it costs 225 + 65, against 192.5.
    assert re.search(r"Total</td><td[^>]*>290.00</td><td[^>]*>192.50<", page)
    assert page.count('<figure class="chart">') == 2


def test_check_reports_what_optimising_a_valid_plan_saves(run):
    Path("p.csv").write_text("job,start,truck\nA,0,1\nB,60,1\nC,90,2\n")
    assert run("check plant.json p.csv --report p.html")[0] == 0
    # Its electricity costs 225, against 62.5.
    assert "if optimised<strong>162.50</strong>" in Path("p.html").read_text(encoding="utf-8")


def test_explain_says_why_a_job_is_where_it_is(run):
    samples.result().write("p.csv")
    assert run("explain plant.json p.csv B")[:2] == (0, f"{samples.result().explain('B')}\n")
    status, _, err = run("explain plant.json p.csv Z")
    assert (status, "job 'Z' is unknown" in err) == (2, True)
    status, _, err = run("explain p.csv B")
    assert (status, "give the instance, the plan and the job" in err) == (2, True)


def test_the_chart_is_written_as_a_picture(run):
    assert run(f"{SOLVE} --out p.svg")[0] == 0
    assert b"<svg" in Path("p.svg").read_bytes()


def test_demo_and_version(run):
    status, out, _ = run("demo")
    assert status == 0
    assert out.startswith("Demo: 12 jobs")
    assert run("--version") == (0, f"tousched {ts.__version__}\n", "")


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("solve --jobs o.csv --start 2026-12-21 06:00", '--start "2026-12-21 06:00"'),
        ("solve orders.csv", "goes after --jobs"),
    ],
)
def test_a_stray_argument_is_shown_its_place(run, command, advice):
    status, _, err = run(command)
    assert status != 0
    assert advice in err


@pytest.mark.parametrize(
    ("machine", "meant"),
    [("Lazer", "Laser"), ("Laser / Press 1", "Laser, Press 1"), ("Press 2", None), ("LASER", None)],
)
@pytest.mark.filterwarnings("default:one order names")
def test_a_machine_that_looks_mistyped_is_pointed_out(run, machine, meant):
    named = ["Laser", "Laser", "Press 1", "Press 1", machine]
    rows = [f"J{k},30,10,{name}" for k, name in enumerate(named)]
    Path("o.csv").write_text("\n".join(["Job,Duration (min),Power (kW),Machine", *rows]))
    Path("p.csv").write_text("Time,Price (EUR/kWh)\n2026-03-02 00:00,1\n2026-03-03 00:00,2\n")
    flags = "--start 2026-03-02 --timezone UTC --days 1 --max-iterations 200"
    status, _, err = run(f"solve --jobs o.csv --prices p.csv {flags}")
    assert status == 0, err
    assert (f"did you mean {meant!r}" in err) if meant else ("did you mean" not in err)


def test_the_sample_plant_lists_a_family_once(run):
    run("init")
    assert run("solve plant.toml --max-iterations 200 --out plan.xlsx")[0] == 0
    rows = load_workbook("plan.xlsx")["press"].iter_rows(values_only=True)
    assert next(row for row in rows if "Job" in row).count("Family") == 1
