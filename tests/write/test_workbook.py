import zipfile
from dataclasses import replace
from datetime import datetime

import openpyxl
import pytest

import tousched as ts
from tests import samples


@pytest.fixture
def book_of(tmp_path):
    def written(result):
        result.write(tmp_path / "plan.xlsx")
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return written


def rows(sheet, first=4):
    cells = sheet.iter_rows(first, values_only=True)
    return [[cell for cell in row if cell is not None] for row in cells]


def test_each_machine_and_driver_has_a_list_to_print(book_of):
    book = book_of(samples.factory_result())
    assert book.sheetnames == ["Plan", "Summary", "M2", "M10", "own 1"]
    assert all(sheet.sheet_properties.pageSetUpPr.fitToPage for sheet in book)
    assert rows(book["M2"]) == [
        [0, 60, "Run", "cast", "red", 200, 100],
        [60, 90, "Set up", "from red to blue"],
        [
            90,
            180,
            "Run",
            "paint",
            "Lid",
            "blue",
            200,
            40,
            1,
            "40 min late, pause from minute 120 to 150",
        ],
        [180, 570, "Switch off", "state: off"],
        [570, 600, "Warm up"],
    ]
    assert rows(book["own 1"]) == [
        [1, 180, "Load"],
        [1, 190, "Leave", 1700],
        [220, "Stop 1", "south", "trim", 500, 30],
        [240, "Stop 2", "north", "spare", 200, 20],
        ["paint", "Lid", 1000, 200, "40 min late"],
        [300, "Back at the plant", 60],
    ]
    assert ["Total", 743] in rows(book["Summary"])
    assert {"Article", "Due", "Pinned", "Lateness cost (EUR)"} <= set(rows(book["Plan"], 1)[0])


def test_the_lists_leave_out_what_is_over(book_of):
    book = book_of(samples.replanned(**samples.BERLIN))
    assert "Nothing is planned here" in book["M10"]["A2"].value
    assert rows(book["M2"])[0][:2] == [datetime(2026, 3, 2, 6), datetime(2026, 3, 2, 7)]
    assert "Changes since the last plan" in [cell.value for cell in book["Summary"]["A"]]


def test_trucks_without_a_number_get_a_page_each(book_of):
    sheet = book_of(samples.result())["Trucks"]
    assert [sheet["A1"].value, sheet.cell(sheet.row_breaks.brk[0].id + 1, 1).value] == [
        "Truck 1",
        "Truck 2",
    ]


def test_any_machine_can_name_a_tab(book_of):
    names = ["plan", "a/b", "a:b", "'q'", "x" * 40]
    result = samples.result(machines=[ts.Machine(name) for name in names], customers=[])
    assert book_of(result).sheetnames[2:] == ["q", "a-b", "a-b (2)", "plan (2)", "x" * 31]


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_notes_stay_text_and_are_not_taken_for_the_plan(tmp_path, suffix):
    notes = {"Start": "=1+1", "Machine (old)": "M7", "=A1": "x", "Pinned": "maybe"}
    result = samples.result(jobs=[replace(job, notes=notes) for job in samples.instance().jobs])
    result.write(path := tmp_path / f"plan.{suffix}")
    assert ts.read_plan(path, result.instance) == result.plan
    if suffix == "csv":
        assert ",Order: Start,Order: Machine (old),'=A1," in path.read_text(encoding="utf-8")
        assert ",'=1+1," in path.read_text(encoding="utf-8")
    else:
        cells = (cell for sheet in openpyxl.load_workbook(path) for row in sheet for cell in row)
        assert {cell.data_type for cell in cells if cell.value in ("=1+1", "=A1")} == {"s"}


def test_the_first_columns_of_a_csv_file_keep_their_places(tmp_path):
    samples.replanned().write(tmp_path / "plan.csv")
    assert (
        (tmp_path / "plan.csv")
        .read_text(encoding="utf-8-sig")
        .startswith(
            "start,end,job,machine,power_kw,weight_kg,truck,customer,departure,arrival,exact_minutes,"
        )
    )


def test_text_like_an_escape_and_wide_characters_in_a_tab(book_of, tmp_path):
    names, machines = ["Plate_x1200_y800", "_x0041_x005F_"], ["🔥" * 20, "🔥" * 21, "M_x0041_"]
    jobs = [ts.Job(k, 10, 1, machines=[m]) for k, m in zip([*names, "C"], machines, strict=True)]
    instance = ts.Instance(jobs, ts.Tariff([60], [1]), machines=map(ts.Machine, machines))
    result = ts.optimize(instance, max_iterations=10)
    tabs = set(book_of(result).sheetnames)
    assert tabs == {"Plan", "Summary", "🔥" * 15, "🔥" * 13 + " (2)", "M-x0041_"}
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as parts:
        stored = b"".join(map(parts.read, parts.namelist()))
    assert b"Plate_x005F_x1200_y800" in stored
    assert b"Plate_x1200" not in stored
    read = ts.read_plan(tmp_path / "plan.xlsx", instance)
    assert {(run.job, run.machine) for run in read.operations} == {
        (job.id, job.machines[0]) for job in jobs
    }
