"""Unit columns, energies, and figures per piece."""

import pytest

import tousched as ts


@pytest.mark.parametrize(
    "text",
    [
        "id;Processing time;Unit;kW;Weight;Unit\nA;1,5;H;8;9;TO\nB;45;MIN;8;500;KG",
        "id;Dauer;Gewicht;kW;Gewichtseinheit;Zeiteinheit\nA;1,5;9;8;t;STD\nB;45;500;8;kg;min",
        "id,Weight UOM,Run time,,kW,Weight\nA,t,1.5,Hour(s),8,9\nB,kg,45,Minutes,8,500",
        "id,Duration (DAUNE),kW,Unit (=DAUNE),kg\nA,1.5,8,H,9000\nB,45,8,MIN,500",
        "编号,工时,单位,kW,重量,重量单位\nA,1.5,小时,8,9,吨\nB,45,分钟,8,500,千克",
        "id,duration,kg,kW,Unit\nA,1.5,9000,8,H\nB,45,500,8,MIN",
        "id,Duration (min),kW,Weight (kg),UoM\nA,90,8,9000,t\nB,45,8,500,pcs",
        "id,duration,Unit,kW,kg\nA,90,Plant 1,8,9000\nB,45,Plant 2,8,500",
    ],
)
def test_a_column_of_units(saved, text):
    expected = (ts.Job("A", 90, 8, weight_kg=9000), ts.Job("B", 45, 8, weight_kg=500))
    assert ts.read_jobs(saved(text)) == expected


def test_the_unit_of_another_column_is_not_borrowed(saved):
    with pytest.warns(UserWarning, match="'Unit' is not read"):
        assert ts.read_jobs(saved("id,kW,Setup,Unit,duration\nA,1,2,H,30"))[0].duration == 30


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,kW,duration,Unit\nA,1,2,H\nB,1,2,", "row 3, column 'Unit': the unit of '2' is"),
        ("id,kW,duration,Unit\nA,1,2,H\nB,1,2,pcs", "row 3, column 'Unit': the unit 'pcs' is not"),
        ("id,kW,duration,Weight,Unit\nA,1,2,3,tons", "the unit 'tons' is not one of"),
        ("id,kW,duration,Weight (kg),Weight unit\nA,1,2,3,t", "contradicts the heading"),
        ("id,kW,Expected Duration\nA,1,45:30", "hours and minutes, or minutes and seconds"),
        ("id,kW,Qty,Time per piece\nA,1,2,1:30", "hours and minutes, or minutes and seconds"),
        ("id,kW,Time per piece (s)\nA,1,30", "--column pieces="),
        ("id,kW,Qty,Time per piece (s)\nA,1,,30\nB,1,2,30", "column 'Qty': it is empty"),
        ("id,duration,Power (hp)\nA,1,30", "otherwise convert the column"),
    ],
)
def test_refusals(saved, text, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_jobs(saved(text))


@pytest.mark.parametrize(
    ("headings", "cells", "columns"),
    [
        ("Energy (kWh)", "100", None),
        ("Power consumption (MWh)", "0.1", None),
        ("Verbrauch kWh", "100", None),
        ("耗电量(度)", "100", None),
        ("Power,Unit", "100,kWh", None),
        ("Energy (kW)", "200", None),
        ("Energy (kWh),Power (kW)", "7,200", None),
        ("Meter (kWh)", "100", {"power": "Meter"}),
    ],
)
def test_an_energy_is_spread_over_the_duration(saved, headings, cells, columns):
    path = saved(f"id,duration,{headings}\nA,30,{cells}\n")
    assert ts.read_jobs(path, columns=columns) == (ts.Job("A", 30, 200),)


def test_an_energy_cannot_be_declared_a_power(saved):
    path = saved("id,duration,Energy (kWh)\nA,30,100\n")
    with pytest.raises(ts.InputError, match="in kW, but its heading is"):
        ts.read_jobs(path, columns={"power": "Energy"}, units={"power": "kW"})


@pytest.mark.parametrize(
    ("headings", "columns"),
    [
        ("Qty,Time per piece (s),Weight per piece (g),Energy per piece (Wh)", None),
        ("Order quantity,Run time (s/pc),Unit weight (g),Energy (Wh/pc)", None),
        ("Auftragsmenge,Stückzeit (s),Stückgewicht (g),Energie je Stück (Wh)", None),
        ("计划数量,单件工时(秒),单重(克),单件能耗(瓦时)", None),
        ("Qty,time_per_piece_s,weight_per_piece_g,EnergyPerPieceWh", {"quantity": ""}),
        (
            "N,T (s),W (g),E (Wh)",
            {"quantity": "N", "time_per_piece": "T", "weight_per_piece": "W"}
            | {"energy_per_piece": "E"},
        ),
    ],
)
def test_figures_per_piece_make_one_job(saved, headings, columns):
    (job,) = ts.read_jobs(saved(f"id,{headings}\nA,600,12,250,50\n"), columns=columns)
    assert job.id == "A"
    assert (job.duration, job.weight_kg, job.power_kw) == pytest.approx((120, 150, 15))


def test_a_unit_weight_adds_up_whether_or_not_rows_are_repeated(saved):
    path = saved("id,duration,kW,Qty,Unit weight (kg),Total weight (kg)\nA,60,1,3,5,15\n")
    assert [job.weight_kg for job in ts.read_jobs(path, columns={"quantity": "Qty"})] == [5] * 3
    assert ts.read_jobs(path, columns={"quantity": ""}) == (ts.Job("A", 60, 1, weight_kg=15),)


def test_a_total_beside_a_time_per_piece_is_not_repeated(saved):
    path = saved("id,kW,Qty,Time per piece (min),Total time (min)\nA,1,3,10,35\n")
    with pytest.warns(UserWarning, match=r"'Time per piece .* is not read"):
        assert ts.read_jobs(path) == (ts.Job("A", 35, 1),)


def test_an_erp_quantity_repeats_no_row(saved):
    path = saved("id,duration,kW,Qty To Manufacture\nA,60,1,500\n")
    assert ts.read_jobs(path) == (ts.Job("A", 60, 1),)


def test_a_cycle_time_beside_a_count_is_questioned(saved):
    path = saved("id,Cycle time (s),kW,Order Qty\nA,30,1,500\n")
    with pytest.warns(UserWarning, match=r'"time_per_piece=Cycle time \(s\)"'):
        assert ts.read_jobs(path)[0].duration == 0.5
    assert ts.read_jobs(path, columns={"time_per_piece": "Cycle time (s)"})[0].duration == 250
