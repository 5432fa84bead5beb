"""The morning's replan as one command: breakdowns, a later end, and only today's prices."""

import json
import shlex
import shutil
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from tousched._cli import main

MONDAY = datetime(2026, 3, 2)
PLANT = """
start = "2026-03-02 06:00"
timezone = "Europe/Berlin"
{end}
jobs = {{ file = "orders.csv" }}
tariff = {{ file = "prices.csv" }}
machines = [{{ id = "Oven" }}]
"""
EXAMPLE = Path(__file__).parents[2] / "examples" / "hardening"


def write_prices(first_day, days):
    hours = (MONDAY + timedelta(days=first_day, hours=k) for k in range(24 * days))
    rows = (f"{hour:%Y-%m-%d %H:%M},0.25" for hour in hours)
    Path("prices.csv").write_text("\n".join(["start,price (EUR/kWh)", *rows]))


def write_orders(**releases):
    """Each takes two hours, and runs as soon as it can."""
    rows = (f"{name},120,10,2026-03-{at},2026-03-{at},60" for name, at in releases.items())
    header = "id,duration (min),power (kW),release,due,late_cost_per_hour"
    Path("orders.csv").write_text("\n".join([header, *rows]))


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("plant.toml").write_text(PLANT.format(end="days = 3"))
    write_prices(0, 14)
    write_orders(A="02 08:00", B="03 12:00", C="04 09:00")
    return lambda command: (main(shlex.split(command)), *capsys.readouterr())


@pytest.fixture(params=["json", "csv"])
def solve(run, request):
    """Plans on from the plan before. It gives each job's start, and what went to stderr."""
    plans = []

    def solved(flags=""):
        initial = f"--initial {plans[-1]}" if plans else ""
        plans.append(f"{len(plans)}.{request.param}")
        outputs = f"--out {plans[-1]} --out last.json --max-iterations 3000"
        status, _, err = run(f"solve plant.toml {initial} {flags} {outputs}")
        assert status == 0, err
        assert run(f"check plant.toml {plans[-1]}")[0] == 0
        runs = json.loads(Path("last.json").read_text())["operations"]
        return {each["job"]: each["start_time"][8:16].replace("T", " ") for each in runs}, err

    solved()
    return solved


@pytest.mark.parametrize("times", ["11:00 15:00", "11:00 4h", "'tue 11:00' '2026-03-03 15:00'"])
def test_a_breakdown_is_a_flag_and_is_remembered(solve, times):
    starts, err = solve(f"--now 'tue 08:00' --down oven {times}")
    assert starts == {"A": "02 08:00", "B": "03 15:00", "C": "04 09:00"}
    assert "Oven is down from 2026-03-03 11:00+01:00 to 2026-03-03 15:00" in err
    starts, err = solve("--now 'tue 09:00'")
    assert (starts["B"], "as in the old plan" in err) == ("03 15:00", True)


def test_a_breakdown_can_end_sooner(solve):
    solve("--now 'tue 08:00' --down Oven 11:00 15:00")
    assert solve("--now 'tue 12:00' --down Oven 11:00 13:00")[0]["B"] == "03 13:00"


@pytest.mark.parametrize("until", ["2026-03-09", "7d"])
def test_the_plan_reaches_further_from_then_on(solve, until):
    write_orders(B="03 12:00", C="04 09:00", D="08 10:00")
    assert solve(f"--now 'tue 08:00' --until {until}")[0]["D"] == "08 10:00"
    assert solve("--now 'wed 08:00'")[0]["D"] == "08 10:00"


def test_yesterdays_prices_are_not_needed_and_the_days_roll_on(solve):
    write_prices(1, 7)
    write_orders(B="03 12:00", C="04 09:00", D="05 20:00")
    starts, err = solve("--now '2026-03-03 08:00'")
    assert starts == {"B": "03 12:00", "C": "04 09:00", "D": "05 20:00"}
    assert "the plan runs from 2026-03-03 00:00" in err
    write_prices(2, 7)
    write_orders(C="04 09:00", D="05 20:00", E="06 20:00")
    assert solve("--now '2026-03-04 10:00'")[0]["E"] == "06 20:00"


def test_freeze(solve):
    write_orders(B="03 12:00", C="04 09:00", rush="03 11:00")
    with Path("orders.csv").open("a") as orders:
        orders.write("000")
    assert solve("--now 'tue 08:00' --freeze 6h")[0]["rush"] == "03 14:00"
    assert solve("--now 'tue 08:00'")[0]["rush"] == "03 11:00"


def test_a_weekday_that_fits_twice_names_both(run):
    Path("plant.toml").write_text(PLANT.format(end="days = 10"))
    status, _, err = run("solve plant.toml --now 'wed 06:00'")
    assert status == 2
    assert 'fits "2026-03-04 06:00" and "2026-03-11 06:00"' in err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--down Ofen 11:00 15:00", "no machine 'Ofen'; did you mean 'Oven'"),
        ("--down Oven '2026-03-03 11:00' '2026-03-03 10:00'", "ends before it begins"),
        ("--down Oven 11:00 4", "a length such as 4h"),
        ("--until soon", "--until"),
        ("--freeze 6h", "--freeze needs the old plan"),
        ("--now '2026-03-09 08:00' --until 2026-03-08", "give a later --until"),
    ],
)
def test_unclear_flags_are_refused(run, flags, message):
    status, _, err = run(f"solve plant.toml {flags}")
    assert (status, message in err) == (2, True), err


@pytest.mark.filterwarnings("default::UserWarning")
def test_the_example_goes_from_monday_to_tuesday_and_restarts_nothing(run):
    shutil.copytree(EXAMPLE, ".", dirs_exist_ok=True)
    now = "2026-03-03 08:00"
    flags = f"--jobs auftraege-dienstag.csv --initial plan-montag.json --now '{now}'"
    status, _, err = run(f"solve plant.toml {flags} --max-iterations 50000 --out tuesday.json")
    assert (status, "'26210/20': still open, but under way" in err) == (0, True), err
    monday, tuesday = (
        json.loads(Path(name).read_text(encoding="utf-8"))["operations"]
        for name in ("plan-montag.json", "tuesday.json")
    )
    under_way = {
        (r["job"], r["machine"], r["start"]) for r in monday if r["start"] < 1560 < r["end"]
    }
    assert under_way
    assert under_way <= {(r["job"], r["machine"], r["start"]) for r in tuesday}
