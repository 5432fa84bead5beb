import argparse
import json
import logging
import re
import shlex
import warnings
from pathlib import Path

import pytest

import tousched as ts
from tousched._cli import inputs, main

SHEETS = "--jobs orders.csv --prices prices.csv --start '2026-03-02 06:00' --timezone Europe/Berlin"
TRUCK = "--capacity-kg 18000 --fuel-price 1.5 --distance-km 80"


@pytest.fixture(autouse=True)
def examples(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert main(["init"]) == 0


def load(command):
    parser = argparse.ArgumentParser()
    inputs.add_arguments(parser)
    return inputs.InstanceSource(parser.parse_args(shlex.split(command))).instance(0, None)


def test_the_example_plant_solves_and_its_plan_checks():
    assert main(["solve", "plant.toml", "--max-iterations", "200", "--out", "plan.json"]) == 0
    assert len(json.loads(Path("plan.json").read_text())["operations"]) == 10
    assert main(["check", "plant.toml", "plan.json"]) == 0


def test_the_example_plants_suggestions_can_be_switched_on():
    keys = r"(?m)^# (?=(job_defaults|machine_defaults|site|distances_km|count) =)"
    Path("plant.toml").write_text(re.sub(keys, "", Path("plant.toml").read_text()))
    plant = ts.read("plant.toml")
    assert (plant.jobs[0].pausable, plant.machines[1].setup_minutes) == (True, 30)
    assert (plant.site.limit_kw, plant.distances_km[0][1], plant.truck.count) == (900, 90, 2)


def test_init_never_overwrites(capsys):
    Path("plant.toml").unlink()
    Path("orders.csv").write_text("mine")
    assert main(["init"]) == 2
    assert "orders.csv" in capsys.readouterr().err
    assert Path("orders.csv").read_text() == "mine"
    assert not Path("plant.toml").exists()


def test_init_makes_its_folder():
    assert main(["init", "new/plant"]) == 0
    assert ts.read("new/plant/plant.toml") == ts.read("plant.toml")


def test_two_sheets_plan_electricity_as_far_as_the_prices_go():
    instance = load(SHEETS)
    assert (instance.customers, instance.tariff.ends[-1]) == ((), 3 * 1440)
    assert load(f"{SHEETS} --days 2").horizon == load(f"{SHEETS} --hours 48").horizon == 2880


def test_truck_and_road_flags():
    Path("orders.csv").write_text("Los;Takt;kW;Masse\nA;1,250;50;6\n")
    mapping = "--column id=Los --column duration=Takt --job-unit duration=h --job-unit weight=t"
    instance = load(
        f"{SHEETS} {TRUCK} --speed-kmh 50 --litres-per-100km 20 30 {mapping} --decimal ,"
    )
    assert instance.jobs == (ts.Job("A", 75, 50, weight_kg=6000),)
    assert instance.customers == (ts.Customer("customer", 80, ts.Traffic([1440], [50])),)
    fuel = ts.FuelModel.from_consumption(
        empty_l_per_100km=20, full_l_per_100km=30, full_load_kg=18000
    )
    assert instance.truck == ts.Truck(18000, 1.5, fuel=fuel)


def test_the_sheet_names_the_customers_and_machines():
    Path("orders.csv").write_text(
        "id,duration,kW,kg,customer,machine\nA,5,1,1,X,M1\nB,5,1,1,x,M2\nC,5,1,1,Y,\n"
    )
    with pytest.warns(UserWarning, match="2 customers"):
        instance = load(f"{SHEETS} {TRUCK} --traffic traffic.csv")
    assert [job.customer for job in instance.jobs] == ["X", "X", "Y"]
    assert ([machine.id for machine in instance.machines], instance.dispatch) == (
        ["M1", "M2"],
        "staged",
    )


def test_flags_override_the_file_and_their_paths_are_the_users_own():
    main(["init", "plant"])
    Path("flat.csv").write_text("hours,ct/kWh\n00:00-24:00,10\n")
    instance = load("plant/plant.toml --prices flat.csv --hours 30 --fuel-price 2")
    assert instance.tariff.prices == pytest.approx([0.10 + 0.06])
    assert (instance.horizon, instance.truck.fuel_price, instance.truck.trip_cost) == (1800, 2, 40)


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("--jobs orders.csv", "give an instance file, or --jobs and --prices"),
        ("--jobs orders.csv --prices prices.csv", "--start"),
        ("--jobs orders.csv --prices prices.csv --start 2026-03-02", "needs a timezone"),
        (f"{SHEETS} --days 4", "no price from 2026-03-05 06:00"),
        (f"{SHEETS} --days nan", "days must be finite"),
        (f"{SHEETS} --distance-km 80", "also give --capacity-kg, --fuel-price, --speed-kmh"),
        (f"{SHEETS} --column colour=x", "'colour' is unknown"),
        (f"{SHEETS} --select North", "no 'North' to select"),
        (f"{SHEETS} --encoding runes", "encoding 'runes' is unknown"),
        ("plant.toml --speed-kmh 50", "need one customer"),
    ],
)
def test_mistakes_exit_with_2_and_say_why(command, message, capsys):
    assert main(["solve", *shlex.split(command)]) == 2
    assert message in capsys.readouterr().err


def with_takt_in_hours():
    plant = Path("plant.toml").read_text()
    layout = 'columns = { duration = "Takt", quantity = "" }\nunits = { duration = "h" }\n'
    Path("plant.toml").write_text(plant.replace("[jobs]\n", f"[jobs]\n{layout}"))


def test_another_order_sheet_keeps_the_files_columns_and_units():
    with_takt_in_hours()
    Path("next.csv").write_text("id,Takt,kW,kg,Qty,customer\nA,2,1,1,30,Depot\n")
    assert [job.duration for job in load("plant.toml --jobs next.csv").jobs] == [120]
    assert load("plant.toml --jobs next.csv --job-unit duration=min").jobs[0].duration == 2
    assert load("plant.toml --jobs next.csv --column time_per_piece=Takt").jobs[0].duration == 3600


def test_kept_columns_and_units_yield_to_a_sheet_of_another_layout():
    with_takt_in_hours()
    Path("next.csv").write_text("id,duration,kW,kg,customer\nA,2,1,1,Depot\n")
    with pytest.warns(UserWarning, match="no column 'Takt'"):
        assert load("plant.toml --jobs next.csv").jobs[0].duration == 2
    Path("next.csv").write_text("id,Takt (min),kW,kg,customer\nA,2,1,1,Depot\n")
    assert load("plant.toml --jobs next.csv").jobs[0].duration == 2


def test_a_flag_overrides_the_same_key_in_another_unit():
    plant = Path("plant.toml").read_text()
    Path("plant.toml").write_text(plant.replace("capacity_kg", "capacity_lb"))
    assert load("plant.toml --capacity-kg 9000").truck.capacity_kg == 9000


def test_what_was_understood_goes_to_stderr_also_when_no_plan_exists(capsys):
    Path("orders.csv").write_text("Order,Item,Qty,Duration (h),Power (kW)\nA,Bolt,500,2,10\n")
    logger = logging.getLogger("tousched")
    before = logger.level, list(logger.handlers), warnings.showwarning
    assert main(["solve", *shlex.split(SHEETS)]) == 1
    err = capsys.readouterr().err
    for part in ("duration = 'Duration (h)' in h", "ignored 'Item'", "--column quantity="):
        assert err.count(part) == 1
    assert (logger.level, logger.handlers, warnings.showwarning) == before


def test_shop_flags_apply_to_the_machines_that_the_sheet_names():
    Path("orders.csv").write_text("id,duration,kW,machine,tool,people\nA,5,1,M1,T,2\nB,5,1,M2,U,\n")
    Path("setups.csv").write_text("from,to,Wash\nT,U,2\nU,T,1\n")
    defaults = "--job-default late_cost_per_hour=50 --machine-default shifts=06:00-22:00"
    shop = load(
        f"{SHEETS} --days 1 {defaults} --pausable --setups setups.csv "
        "--setup-column time=Wash --setup-unit h --resource people=3 --resource U=2"
    )
    times = {"T": {"U": 120}, "U": {"T": 60}}
    assert shop.resources == {"people": 3, "T": 1, "U": 2}
    assert all(job.pausable and job.late_cost_per_hour == 50 for job in shop.jobs)
    assert shop.machines == tuple(
        ts.Machine(name, downtime=[(960, 1440)], setups=times) for name in ("M1", "M2")
    )


def test_steps_with_deliveries_imply_staged_dispatch():
    Path("orders.csv").write_text("order,op,duration,kW,kg\nA,1,5,1,\nA,2,5,1,9\n")
    assert load(f"{SHEETS} {TRUCK} --speed-kmh 50").dispatch == "staged"


def test_site_flags_lie_over_the_files_site():
    site = "[site]\nlimit_mw = 2\nbase_load = 30\n"
    charge = "demand_charges = [{ price_per_kw = 9, already_kw = 50 }]\n"
    Path("plant.toml").write_text(f"{Path('plant.toml').read_text()}\n{site}{charge}")
    Path("sun.csv").write_text("hours,kW\n06:00-07:00,80\n")
    flags = "--hours 2 --limit-kw 900 --solar sun.csv --export-price 0.05 --already-kw 700"
    assert load(f"plant.toml {flags}").site == ts.Site(
        limit_kw=900,
        base_load=30,
        solar=ts.PowerProfile([60, 120], [80, 0]),
        export_prices=0.05,
        demand_charges=[ts.DemandCharge(9, already_kw=700)],
    )
    site = load("plant.toml --demand-price 12 --billing-day 3 --base-load 5").site
    assert site.base_load == 5
    assert [charge.windows for charge in site.demand_charges] == [((-15, 1080),), ((1080, 4335),)]
