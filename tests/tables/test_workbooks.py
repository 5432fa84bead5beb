import sys
import warnings
from concurrent.futures import ThreadPoolExecutor
from datetime import date, datetime, time, timedelta
from struct import pack

import pytest

import tousched as ts
from tests.tables.workbook_files import ods, ods_cell, rewritten, xls

HEADER = ["id", "duration", "kW", "due"]
NOON = datetime(2026, 3, 4, 12)
SAVED_AS_ZERO = ("</f><v />", "</f><v>0</v>")
CALCULATED = (' fullCalcOnLoad="1"', "")
BERLIN = {"start": "2026-03-02 00:00", "timezone": "Europe/Berlin"}


def test_a_workbook_keeps_its_dates_times_and_padded_ids(workbook):
    orders = [
        ["Week 10"],
        ["Order", "Duration", "Power (kW)", "Due"],
        [7, time(1, 30), 1.125, datetime(2026, 3, 4, 0, 0)],
        [8, timedelta(hours=25.5), 2, date(2026, 3, 4)],
        [9.0, 1.0625, 3, None],
    ]
    path = workbook(Notes=[["Read me"]], Orders=orders, formats=[("A3", "000"), ("B5", "h:mm")])
    assert ts.read_jobs(path, units={"due": "time"}) == (
        ts.Job("007", 90, 1.125, due=datetime(2026, 3, 4)),
        ts.Job("8", 1530, 2, due=datetime(2026, 3, 5)),
        ts.Job("9", 1530, 3),
    )


def test_several_sheets_of_orders_need_a_choice(workbook):
    path = workbook(March=[HEADER, ["A", 5, 1]], April=[HEADER, ["B", 5, 1]])
    with pytest.raises(ts.InputError, match="'March', 'April'"):
        ts.read_jobs(path)
    assert ts.read_jobs(path, sheet="april")[0].id == "B"


def merging(*ranges):
    cells = "".join(f'<mergeCell ref="{each}"/>' for each in ranges)
    return "</sheetData>", f"</sheetData><mergeCells>{cells}</mergeCells>"


def test_a_merged_cell_applies_to_every_row_it_spans(workbook):
    path = workbook(Orders=[HEADER, ["A", 5, 1, NOON], ["B", 5, 1], [], ["C", 5, 1], ["D", 5, 1]])
    jobs = ts.read_jobs(rewritten(path, merging("D2:D5", "A3:A4")))
    assert [job.due for job in jobs] == [NOON, NOON, NOON, None]


def test_merged_headings_leave_the_row_of_units_alone(workbook):
    path = workbook(Orders=[HEADER, [None, "h"], ["A", 2, 1]])
    assert ts.read_jobs(rewritten(path, merging("A1:A2", "D1:D2"))) == (ts.Job("A", 120, 1),)


@pytest.mark.parametrize("changes", [[], [SAVED_AS_ZERO], [CALCULATED]])
@pytest.mark.parametrize("row", [["A", 5, "=2*50"], ["=1+1", 5, 1], ["A", 5, 1, "=B2*9"]])
def test_a_formula_that_was_never_calculated_is_refused(workbook, row, changes):
    with pytest.raises(ts.InputError, match=r"row 2, .*formula was never calculated"):
        ts.read_jobs(rewritten(workbook(Orders=[HEADER, row]), *changes))


@pytest.mark.parametrize("hours", [3, 8000])
def test_prices_that_were_never_calculated_are_refused(workbook, hours):
    rows = [[datetime(2026, 3, 2) + timedelta(hours=k), "=50*1.19"] for k in range(hours)]
    path = rewritten(workbook(Prices=[["Time (UTC)", "Price (EUR/MWh)"], *rows]), SAVED_AS_ZERO)
    with pytest.raises(ts.InputError, match=r"formula.* never calculated"):
        ts.read_tariff(path, start="2026-03-02 00:00", timezone="UTC")


def test_uncalculated_prices_do_not_give_way_to_others(workbook):
    rows = [[datetime(2026, 3, 2, k), 50, "=B2*1.19"] for k in range(2)]
    path = workbook(Prices=[["Time", "Net (EUR/MWh)", "Gross (EUR/MWh)"], *rows])
    with pytest.raises(ts.InputError, match=r"'Gross.*never calculated"):
        ts.read_tariff(path, **BERLIN)
    assert set(ts.read_tariff(path, **BERLIN, select="Net").prices) == {0.05}


def test_a_calculated_zero_and_an_unread_formula_are_no_fault(workbook):
    path = rewritten(workbook(Orders=[HEADER, ["A", 5, "=1-1"]]), SAVED_AS_ZERO, CALCULATED)
    assert ts.read_jobs(path) == (ts.Job("A", 5, 0),)
    path = workbook(Orders=[[*HEADER, "Margin"], ["A", 5, 1, None, "=B2*9"]])
    assert ts.read_jobs(rewritten(path, SAVED_AS_ZERO)) == (ts.Job("A", 5, 1),)


@pytest.mark.parametrize("heading", ["due", "Ship date"])
def test_an_error_is_not_taken_for_an_empty_cell(workbook, heading):
    with pytest.raises(ts.InputError, match="'#REF!' is not a date"):
        ts.read_jobs(workbook(Orders=[[*HEADER[:3], heading], ["A", 5, 1, "#REF!"]]))


def test_hidden_rows_are_read_with_a_warning(workbook):
    path = workbook(Orders=[HEADER, ["A", 5, 1], ["B", 5, 1]])
    with pytest.warns(UserWarning, match="row 3 is hidden"):
        assert len(ts.read_jobs(rewritten(path, ('<row r="3"', '<row r="3" hidden="1"')))) == 2


def test_a_workbook_that_counts_from_1904(workbook):
    noon = (NOON - datetime(1904, 1, 1)) / timedelta(days=1)
    rows = [HEADER, ["A", 1.0625, 1, noon], ["B", 0.0625, 1, noon]]
    formats = [("B2", "h:mm"), ("B3", "h:mm"), ("D2", "yyyy-mm-dd h:mm")]
    path = rewritten(workbook(formats, Orders=rows), ("<workbookPr ", '<workbookPr date1904="1" '))
    with pytest.warns(UserWarning, match="spreadsheet date 2026-03-04"):
        jobs = ts.read_jobs(path)
    assert jobs == (ts.Job("A", 1530, 1, due=NOON), ts.Job("B", 90, 1, due=NOON))


def test_strict_ooxml_with_its_iso_dates(workbook):
    usual, strict = "http://schemas.openxmlformats.org", "http://purl.oclc.org/ooxml"
    path = rewritten(
        workbook(Orders=[HEADER, ["A", 5, 1, NOON]]),
        (f"{usual}/spreadsheetml/2006", f"{strict}/spreadsheetml"),
        (f"{usual}/officeDocument/2006", f"{strict}/officeDocument"),
        ('t="n"><v>46085.5<', 't="d"><v>2026-03-04T12:00:00<'),
    )
    assert ts.read_jobs(path) == (ts.Job("A", 5, 1, due=NOON),)


@pytest.mark.parametrize("apart", [False, True])
def test_times_that_have_drifted(workbook, apart):
    times = [datetime(2026, 3, 2) + k * timedelta(hours=1, milliseconds=-5) for k in range(24)]
    rows = [[t.date(), t.time(), k] if apart else [t, k] for k, t in enumerate(times)]
    path = workbook(Prices=[[*["Date"] * apart, "Time", "Price (EUR/kWh)"], *rows])
    tariff = ts.read_tariff(path, **BERLIN)
    assert (tariff.ends, tariff.prices) == (tuple(range(60, 1441, 60)), tuple(range(24)))


def test_xls(tmp_path):
    rows = [HEADER, ["A", 5, 1, (46085, 1)], ["炉", 5, 1], ["C", 5, 1, (46086, 1)]]
    jobs = ts.read_jobs(xls(tmp_path / "a.xls", rows, merged=[(1, 2, 3, 3)]))
    assert [(job.id, job.due.day) for job in jobs] == [("A", 5), ("炉", 5), ("C", 6)]


def test_midnight_in_an_xls_is_a_time_among_other_times(tmp_path):
    rows = [HEADER, ["A", 5, 1, (46085, 2)], ["B", 5, 1, (46085.5, 2)]]
    with pytest.warns(UserWarning, match="midnight"):
        jobs = ts.read_jobs(xls(tmp_path / "a.xls", rows))
    assert [job.due for job in jobs] == [datetime(2026, 3, 4), NOON]


def test_what_an_xls_cannot_place_is_warned_of(tmp_path):
    path, row = tmp_path / "a.xls", ["A", 5, 1]
    with pytest.warns(UserWarning, match="has hidden rows"):
        assert ts.read_jobs(xls(path, [HEADER, row], hidden=[1])) == (ts.Job(*row),)
    for error in ("#DIV/0!", "=1/0"):
        with pytest.warns(UserWarning, match="formulas that failed, which are read as empty"):
            assert ts.read_jobs(xls(path, [HEADER, [*row, error]])) == (ts.Job(*row),)


def test_an_xls_with_a_cell_far_outside_is_refused(tmp_path):
    path = xls(tmp_path / "a.xls", [HEADER, ["A", 5, 1]])
    near, far = (pack("<4H", 0x203, 14, place, place) for place in (1, 65_535))
    path.write_bytes(path.read_bytes().replace(near, far))
    with pytest.raises(ts.InputError, match="not a readable"):
        ts.read_jobs(path)


def test_a_workbook_that_unpacks_past_the_limit_is_not_unpacked(workbook, monkeypatch):
    path = rewritten(workbook(Orders=[HEADER]), ("<sheetData>", "<sheetData>" + " " * 10**6))
    monkeypatch.setattr("tousched._tables.archive.MAX_UNPACKED_BYTES", 10**6)
    monkeypatch.setattr("zipfile.ZipFile.open", None)
    with pytest.raises(ts.InputError, match="limit of 1 MB"):
        ts.read_jobs(path)


def test_ods(tmp_path):
    seven = ods_cell("007", "float", 'office:value="7"')
    long = ods_cell("25:30", "time", 'office:time-value="PT25H30M00S"')
    day = ods_cell(
        "4 March", "date", 'office:date-value="2026-03-04" table:number-rows-spanned="2"'
    )
    rows = [
        ("", map(ods_cell, HEADER)),
        ("", [seven, long, seven, day]),
        ('table:visibility="filter"', [ods_cell("B"), seven, seven, "<table:covered-table-cell/>"]),
        ('table:number-rows-repeated="1048000"', ["<table:table-cell/>"]),
    ]
    with pytest.warns(UserWarning, match="row 3 is hidden"):
        jobs = ts.read_jobs(ods(tmp_path / "a.ods", rows))
    due = datetime(2026, 3, 5)
    assert jobs == (ts.Job("007", 1530, 7, due=due), ts.Job("B", 7, 7, due=due))


def test_a_small_file_that_stands_for_a_vast_sheet_is_refused(tmp_path, workbook):
    wide = ods_cell("x", more='table:number-columns-repeated="16000"')
    for path in (
        ods(tmp_path / "a.ods", [('table:number-rows-repeated="1000000"', [wide])]),
        rewritten(workbook(Orders=[HEADER, ["x"]]), ('<c r="A2"', '<c r="XFD1048576"')),
    ):
        with pytest.raises(ts.InputError, match="more cells than the limit"):
            ts.read_jobs(path)


def test_a_damaged_workbook_and_a_missing_extra_are_named(workbook, tmp_path, monkeypatch):
    for path in (xls(tmp_path / "a.xls", [HEADER]), workbook(Orders=[HEADER])):
        path.write_bytes(path.read_bytes()[:600])
        with pytest.raises(ts.InputError, match=r"not a readable \.xlsx"):
            ts.read_jobs(path)
    monkeypatch.setitem(sys.modules, "python_calamine", None)
    with pytest.raises(ts.InputError, match=r"tousched\[excel\]"):
        ts.read_jobs(path)


def test_reading_in_threads_leaves_the_warning_filters_alone(workbook):
    path, before = workbook(Orders=[HEADER, ["A", 5, 1]]), list(warnings.filters)
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(ts.read_jobs, [path] * 40)) == {(ts.Job("A", 5, 1),)}
    assert warnings.filters == before
