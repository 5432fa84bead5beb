"""Batches, sizes, staff and fees, from the instance file and its sheets to the outputs."""

import openpyxl
import pytest

import tousched as ts

ORDERS = """Auftrag;Vorgang;Maschine;Dauer (min);Leistung (kW);Gewicht (kg);Paletten;\
Max. Liegezeit (h);Vertragsstrafe;Lieferung ab;Liefertermin;Personal;Rüstgruppe
A;10;Ofen;120;90;400;1,5;2;250;03.03.2026 08:00;04.03.2026;1;rot
A;20;Säge;30;10;;;;;;;2;
B;10;Ofen;120;90;300;2;;;;;1;Rot
"""
PLANT = """
start = "2026-03-02 06:00"
timezone = "Europe/Berlin"
days = 2
dispatch = "staged"
tariff = { default = 0.2 }
jobs = { file = "orders.csv" }
customers = { file = "customers.csv" }
customer_defaults = { traffic = 60 }
crews = { early = { windows = [{ hours = "06:00-14:00", people = 3 }] } }

[[machines]]
id = "Ofen"
capacity_t = 1
capacities = { pallets = 4 }
unstaffed = "22:00-06:00"
initial_family = "blau"
setup_costs = { blau = { ROT = 30 } }

[[machines]]
id = "Säge"
staffed = "06:00-14:00"

[[fleet]]
id = "van"
capacity_kg = 1200
fuel_price = 1
capacities = { pallets = 3 }

[[fleet]]
id = "lorry"
capacity_kg = 9000
fuel_price = 1
"""


@pytest.fixture
def plant(tmp_path):
    files = {"orders.csv": ORDERS, "plant.toml": PLANT}
    files["customers.csv"] = "Customer,Distance (km),Vehicle type\nAlley,12,van\n"
    for name, text in files.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return tmp_path / "plant.toml"


def test_columns_and_weekly_patterns(plant):
    instance = ts.read(plant)
    (harden, saw, other), (oven, bench) = instance.jobs, instance.machines
    assert [(job.weight_kg, job.sizes["pallets"]) for job in instance.jobs] == [
        (400, 1.5),
        (400, 1.5),
        (300, 2),
    ]
    assert (harden.max_wait, harden.late_fee, harden.deliver_from) == (120, None, None)
    assert (saw.max_wait, saw.late_fee, saw.deliver_from) == (None, 250, 26 * 60)
    assert (saw.needs, instance.customers[0].trucks) == ({"early": 2}, ("van",))
    assert (oven.capacity_kg, oven.unstaffed[0], bench.unstaffed[0]) == (
        1000,
        (960, 1440),
        (480, 1440),
    )
    assert oven.setup_costs["blau"] == {harden.family: 30} == {other.family: 30}
    crew = instance.crews["early"]
    assert (crew.ends[:3], crew.people[:3]) == ((480, 1440, 1920), (3, 0, 3))


def test_a_capacity_with_no_column_is_not_passed_over(plant):
    (plant.parent / "orders.csv").write_text(ORDERS.replace("Paletten", "LE"), encoding="utf-8")
    with pytest.warns(UserWarning, match="no column for 'pallets'"):
        assert not ts.read(plant).jobs[0].sizes
    named = PLANT.replace('"orders.csv"', '"orders.csv", columns = { size_pallets = "LE" }')
    plant.write_text(named, encoding="utf-8")
    assert ts.read(plant).jobs[0].sizes == {"pallets": 1.5}


def test_a_batch_is_one_entry_in_every_output(plant):
    result, fill = ts.optimize(ts.read(plant), max_iterations=20_000), "700 of 1,000 kg, 3.5 of 4"
    assert result.cost.electricity == pytest.approx(0.2 * (2 * 90 + 5))
    assert str(result).count(f"88% full: {fill}") == 1
    assert len(result.plan.shipments) == 2  # 3.5 pallets, and only the van may call.
    for name in ("plan.xlsx", "plan.csv", "plan.html", "plan.png"):
        result.write(plant.parent / name)
    assert fill in (plant.parent / "plan.html").read_text(encoding="utf-8")
    rows = list(openpyxl.load_workbook(plant.parent / "plan.xlsx")["Ofen"].values)
    assert sum("Run batch 1" in row for row in rows) == 1
    assert sum("A/10" in row or "B/10" in row for row in rows) == 2
    for name in ("plan.xlsx", "plan.csv"):
        again = ts.evaluate(result.instance, ts.read_plan(plant.parent / name, result.instance))
        assert (again.violations, again.cost.total) == ((), pytest.approx(result.cost.total))
