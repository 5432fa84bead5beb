from datetime import UTC, datetime

import pandas as pd
import pytest

import tousched as ts

CLEAN = "id,duration,power_kw,weight_kg\n007,90,120.5,6000\nMüller,45,80,1200.5\n"
JOBS = (ts.Job("007", 90, 120.5, weight_kg=6000), ts.Job("Müller", 45, 80, weight_kg=1200.5))


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("delimiter", ",;\t")
def test_encodings_line_ends_and_delimiters(saved, encoding, newline, delimiter):
    text = CLEAN.replace("\n", newline).replace(",", delimiter)
    assert ts.read_jobs(saved(text, encoding=encoding)) == JOBS


@pytest.mark.parametrize(
    "text",
    [
        "Orders, week 10\n\n" + CLEAN.replace("6000\n", "6000\n,,,\n  \n"),
        "sep=,\n" + CLEAN.replace(",", ", "),
        "Auftrag;Dauer;Leistung;Gewicht\n;h;kW;kg\n007;1,5;120,5;6.000\nMüller;0,75;80;1.200,5",
        "NOTES,WEIGHT [T],POWER MW,Run time (h:mm),JOB\n"
        'x,6,0.1205,1:30,="007"\n,1.2005,0.08,0:45,Müller',
        "Order No.,Duration in min,Load (kW),Load (kg)\n"
        '007,90,120.5,"6,000"\nMüller,45 min,80,1200.5',
        "".join(f'"{line}"\n' for line in CLEAN.splitlines()),
        CLEAN + CLEAN.splitlines()[0],
        "".join(f"|{line.replace(',', ' |')}|\n|{'-' * 30}|\n" for line in CLEAN.splitlines()),
    ],
)
def test_untidy_sheets_give_the_same_jobs(saved, text):
    assert ts.read_jobs(saved(text)) == JOBS


def test_chinese_headings_in_gbk(saved):
    text = "订单号,加工时间\uff08小时\uff09,功率(千瓦),重量(吨),客户\n甲1,1.5,120,6,华东\n"
    expected = ts.Job("甲1", 90, 120, weight_kg=6000, customer="华东")
    assert ts.read_jobs(saved(text, encoding="gbk")) == (expected,)


def test_a_wrong_encoding_names_the_option(saved):
    with pytest.raises(ts.InputError, match=r"not utf-8.*set encoding \(--encoding\)"):
        ts.read_jobs(saved(CLEAN, encoding="cp1252"), encoding="utf-8")


def test_another_code_page_is_warned_of_or_named(saved):
    path = saved("id,duration,power_kw\nЩиты для лыж,5,1\n", encoding="cp1251")
    with pytest.warns(UserWarning, match="--encoding"):
        ts.read_jobs(path)
    assert ts.read_jobs(path, encoding="cp1251")[0].id == "Щиты для лыж"


def test_pounds(saved):
    (job,) = ts.read_jobs(saved("id,duration,kW,Weight (lbs)\nA,5,1,1000\n"))
    assert job.weight_kg == pytest.approx(453.59237)


def test_an_ambiguous_number_names_its_cell_and_the_option(saved):
    path = saved("id;duration;power_kw\nA;60;1,200\n", "orders.csv")
    with pytest.raises(ts.InputError, match=r"orders.csv, row 2, column 'power_kw'.*--decimal"):
        ts.read_jobs(path)
    assert ts.read_jobs(path, decimal=",")[0].power_kw == 1.2
    assert ts.read_jobs(path, decimal=".")[0].power_kw == 1200


def test_an_ambiguous_date_is_settled_by_another_row_or_the_option(saved):
    text = "id,duration,power_kw,due\nA,60,1,03/04/2026 12:00\n"
    with pytest.raises(ts.InputError, match=r"row 2, column 'due'.*--date-order"):
        ts.read_jobs(saved(text))
    assert ts.read_jobs(saved(text), date_order="month-first")[0].due == datetime(2026, 3, 4, 12)
    assert ts.read_jobs(saved(text + "B,60,1,13/04/2026\n"))[0].due == datetime(2026, 4, 3, 12)


def test_all_bad_rows_are_reported_together(saved):
    text = (
        "Title\nid,duration,power_kw,due\nA,0,1,\n\nB,5,x,\nA,5,-1,\n,5,1,\n"
        "C,5,1,2026-10-25 02:30\nD,5,1,14:00\nE,5,1,5,7\n"
    )
    with pytest.raises(ts.InputError) as raised:
        ts.read_jobs(saved(text), timezone="Europe/Berlin")
    for part in (
        "row 3, column 'duration': duration must be positive",
        "row 5, column 'power_kw': 'x' is not a number",
        "row 6, column 'power_kw': power must not be negative",
        "row 6, column 'id': the id 'A' is repeated from row 3",
        "row 7, column 'id': the id is empty",
        "row 8, column 'due': the time: 2026-10-25 02:30 exists twice",
        "row 9, column 'due': '14:00' has no date",
        "row 10: it has 5 cells under 4 headings",
    ):
        assert part in str(raised.value)


def test_one_fault_in_many_rows_is_reported_once(saved):
    rows = "".join(f"{day},5,1,2026 day {day}\n" for day in range(1, 31))
    with pytest.raises(ts.InputError, match=r"row 2, .*likewise rows 3, 4, .* 19 more") as raised:
        ts.read_jobs(saved(f"id,duration,kW,due\n{rows}"))
    assert str(raised.value).count("is not a date") == 1


def test_serial_dates_mean_what_typed_ones_do(saved):
    path = saved("id,duration,kW,due\nA,5,1,46083\nB,5,1,46084.5\nC,5,1,2026-03-02\n")
    with pytest.warns(UserWarning, match="spreadsheet date 2026-03-02"):
        dues = [job.due for job in ts.read_jobs(path)]
    assert dues == [datetime(2026, 3, 3), datetime(2026, 3, 3, 12), datetime(2026, 3, 3)]


@pytest.mark.parametrize(
    ("start", "days", "due_after_days"),
    [("2026-03-02", 5, 3), ("2026-04-01", 5, 3), ("2026-03-02", 60, None), ("2026-06-01", 5, None)],
)
def test_a_date_that_fits_the_plan_in_one_order_needs_no_option(saved, start, days, due_after_days):
    entries = {"start": start, "timezone": "UTC", "days": days, "tariff": {"default": 1}}
    entries["jobs"] = {"file": saved("id,duration,kW,due\nA,5,1,03/04/2026\n")}
    if due_after_days:
        assert ts.Instance.from_dict(entries).jobs[0].due == due_after_days * 1440
    else:
        with pytest.raises(ts.InputError, match="--date-order"):
            ts.Instance.from_dict(entries)


def test_a_day_alone_releases_at_its_start_and_is_due_at_its_end(saved):
    (job,) = ts.read_jobs(saved("id,duration,kW,release,due\nA,5,1,2026-03-03,2026-03-04\n"))
    assert (job.release, job.due) == (datetime(2026, 3, 3), datetime(2026, 3, 5))


@pytest.mark.parametrize(
    ("headings", "cells", "due"),
    [
        ("Due", "600", 600),
        ("Due (h)", "10", 600),
        ("Due (h)", "10:00", 600),
        ("Due (UTC)", "2026-03-04 10:00", datetime(2026, 3, 4, 10, tzinfo=UTC)),
        ("Due date,Due time", "2026-03-04,10:00", datetime(2026, 3, 4, 10)),
        ("Basic finish date,Basic finish time", "04.03.2026,10:00:00", datetime(2026, 3, 4, 10)),
        ("Due", "00.00.0000", None),
        ("Due", "-", None),
    ],
)
def test_ways_to_give_a_due_time(saved, headings, cells, due):
    assert ts.read_jobs(saved(f"id,duration,kW,{headings}\nA,5,1,{cells}\n"))[0].due == due


@pytest.mark.parametrize(
    ("heading", "cells", "edge", "days"),
    [
        ("due", ["2026-03-04 00:00", "2026-03-05T00:00:00"], "end", [5, 6]),
        ("Due date,Due time", ["2026-03-04,00:00", "2026-03-05,00:00:00"], "end", [5, 6]),
        ("due", ["2026-03-04 00:00", "2026-03-05 12:00"], "start", [4, 5]),
        ("due", ["2026-03-04 00:00", "2026-03-04 24:00"], "start", [4, 5]),
    ],
)
def test_a_due_date_at_midnight_is_never_read_silently(saved, heading, cells, edge, days):
    path = saved(f"id,duration,kW,{heading}\nA,5,1,{cells[0]}\nB,5,1,{cells[1]}\n")
    with pytest.warns(UserWarning, match=f"midnight .* read as the {edge} of that day"):
        assert [job.due.day for job in ts.read_jobs(path)] == days
    for unit, day in (("date", 5), ("time", 4)):
        assert ts.read_jobs(path, units={"due": unit})[0].due == datetime(2026, 3, day)


def test_a_pandas_timestamp_at_midnight_is_that_instant():
    dues = pd.to_datetime(["2026-03-04", "2026-03-05"])
    with pytest.warns(UserWarning, match="start of that day"):
        jobs = ts.read_jobs(pd.DataFrame({"id": ["A", "B"], "duration": 5, "kW": 1, "due": dues}))
    assert [job.due for job in jobs] == list(dues)


def test_quantity_makes_copies(saved):
    path = saved("id,duration,kW,Qty,Machines\nA,5,1,2,M1; M2\nB,6,1,,\nC,7,1,0,\n")
    with pytest.warns(UserWarning, match="makes 3 jobs.*--column quantity="):
        jobs = ts.read_jobs(path)
    assert [(job.id, job.duration) for job in jobs] == [("A-1", 5), ("A-2", 5), ("B", 6)]
    assert [job.machines for job in jobs] == [("M1", "M2"), ("M1", "M2"), None]


def test_the_user_maps_headings_and_units(saved):
    path = saved("Los,Takt,Strom,Qty\nA,2,0.5,900\n")
    with pytest.raises(ts.InputError, match=r"no column for id or duration or power.*'Takt'"):
        ts.read_jobs(path)
    columns = {"id": "los", "duration": "Takt", "power": "Strom", "quantity": ""}
    jobs = ts.read_jobs(path, columns=columns, units={"duration": "h", "power": "MW"})
    assert jobs == (ts.Job("A", 120, 500),)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,duration,kW,Weight\nA,5,1,6\n", "read in kg"),
        ("id,duration,kW,Due at the dock\nA,5,1,60\n", "'Due at the dock' is not read"),
        ("id,duration,kW\nA,5,1\nTotal,5,1\n", "row 3 is left out as a total"),
        ("id,duration,kW\nA,5,1\n\nAs of Monday\nDraft\n", "row 4 on is left out as notes"),
        ("id,duration,kW,due\nA,5,1,46085.5\n", "spreadsheet date 2026-03-04"),
        ("id,duration (min),kW\nA,1:30,1\n", "hours and minutes"),
    ],
)
def test_assumptions_are_never_silent(saved, text, message):
    with pytest.warns(UserWarning, match=message):
        assert [job.id for job in ts.read_jobs(saved(text))] == ["A"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "is empty"),
        pytest.param("a," * 20_000, "limit of 16,384", id="wide"),
        ("\x01\x02\x03\x04", "not a text file"),
        ("id,duration,kW,Weight (tons)\nA,5,1,6\n", "'tons' is unknown or ambiguous"),
        ("id,duration,kW,Due (weeks)\nA,5,1,6\n", "'weeks' is unknown"),
        ("id,duration,Power (kW),Power (MW)\nA,5,1,6\n", "several columns for power"),
        ('id,duration,kW\n"A,5,1\nB,5,1\n', "row 2: a quote"),
        ('id,duration,kW\n"A,5,1\n"B,5,1\n', "row 2: a quote"),
        ("id,duration,kW,qty\nA,5,1,1.5\n", "whole number"),
        ("id,duration,kW,qty\nA,5,1,1000000000\n", "limit of 100,000"),
    ],
)
def test_refusals_name_the_cause(saved, text, message):
    with pytest.raises(ts.InputError, match=message):
        ts.read_jobs(saved(text))


def test_a_file_past_the_size_limit_is_refused(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(100_000_001)
    with pytest.raises(ts.InputError, match="limit of 100 MB"):
        ts.read_jobs(tmp_path / "huge.csv")


def test_a_data_frame():
    frame = pd.DataFrame(
        {
            "duration": pd.to_timedelta(["90min", "45min"]),
            "Power (kW)": [120, 80],
            "due": pd.to_datetime(["2026-03-04 12:00", None]),
            "machines": [["M1", "M2"], None],
        },
        index=pd.Index(["007", "B"], name="id"),
    )
    first = ts.Job("007", 90, 120, due=datetime(2026, 3, 4, 12), machines=["M1", "M2"])
    assert ts.read_jobs(frame) == (first, ts.Job("B", 45, 80))
