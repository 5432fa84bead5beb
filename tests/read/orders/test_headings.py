"""Which columns are read, which are not, and what is said of both."""

import logging
from datetime import datetime

import pytest

import tousched as ts

PLANT = {"start": "2026-03-02 06:00", "timezone": "UTC", "days": 3, "tariff": {"default": 1}}


@pytest.fixture
def job_with(saved):
    def read(headings, cells, **options):
        (job,) = ts.read_jobs(saved(f"id,duration,kW,{headings}\nA,5,1,{cells}\n"), **options)
        return job

    return read


@pytest.mark.parametrize(
    "heading",
    [
        *("Ship Date", "Need By", "Basic finish date", "Expected Delivery Date", "ReqDueDate"),
        *("Promise Date", "Planned End Date", "Endtermin", "Eckendtermin", "Faelligkeitsdatum"),
        *("Spätestes Ende", "完成日期", "计划完工时间", "预完工日", "要求交期"),
        *("Customer Due", "Must Finish By", "Latest Delivery", "Liefertag", "交货期限"),
    ],
)
def test_headings_of_due_dates(job_with, heading):
    assert job_with(heading, "2026-03-04").due == datetime(2026, 3, 5)


@pytest.mark.parametrize("heading", ["Earliest start date", "Frühester Beginn", "物料齐套日期"])
def test_headings_of_releases(job_with, heading):
    assert job_with(heading, "2026-03-04").release == datetime(2026, 3, 4)


@pytest.mark.parametrize(
    "heading",
    [
        "Work Center",
        "Work Centre No.",
        "Workstation",
        "Resource",
        "Arbeitsplatz",
        "工作中心",
        "生产设备",
    ],
)
def test_headings_of_machines(job_with, heading):
    assert job_with(heading, "Press").machines == ("Press",)


@pytest.mark.parametrize(
    "text",
    [
        "Production Order,Time Required (In Mins),Connected load (kW)\nA,90,8",
        "JobNum,EstProdHours,Power (kW)\nA,1.5,8",
        "Fertigungsauftrag;Vorgangsdauer [Std];Leistungsaufnahme in kW\nA;1,5;8",
        "生产订单号,计划工时(小时),设备功率(千瓦)\nA,1.5,8",
        "Order,Duration (min:s),Power (kW)\nA,90:00,8",
        "Item,Prod. Order No.,Hours,kW\nBolt,A,1.5,8\nBolt,B,1,1",
    ],
)
def test_headings_of_the_required_fields(saved, text):
    assert ts.read_jobs(saved(text))[0] == ts.Job("A", 90, 8)


@pytest.mark.parametrize(
    ("heading", "cell", "kind"),
    [
        ("Order Date", "2026-03-01", "dates"),
        ("Planned start", "2026-03-01", "dates"),
        ("Actual finish date", "2026-03-01", "dates"),
        ("Finish date (actual)", "2026-03-01", "dates"),
        ("实际完工日期", "2026-03-01", "dates"),
        ("X", "01.03.2026", "dates"),
        ("Need by", "Ms Lee", "dates"),
        ("Promised for week", "10", "dates"),
        ("Machine group", "Presses", "machines"),
        ("Setup time", "15", "durations"),
        ("Cooling (h)", "2", "durations"),
    ],
)
def test_a_column_that_may_matter_is_left_out_with_a_warning(job_with, heading, cell, kind):
    with pytest.warns(UserWarning, match=f"may hold {kind}") as caught:
        assert job_with(heading, cell) == ts.Job("A", 5, 1)
    assert heading in str(caught[0].message)


def test_saying_where_a_field_is_ends_the_warning(job_with):
    job = job_with("Order date,Due", "2026-03-01,60", columns={"release": ""})
    assert job == ts.Job("A", 5, 1, due=60)


def test_a_plain_heading_outranks_an_erp_heading(job_with):
    with pytest.warns(UserWarning, match="is not read"):
        job = job_with("Ship date,Work center,Due,Machine", "2026-03-09,Hall,60,M1")
    assert job == ts.Job("A", 5, 1, due=60, machines=["M1"])


def test_a_promise_outranks_a_schedule_and_two_promises_need_a_choice(job_with):
    with pytest.warns(UserWarning, match="'Scheduled finish' is not read"):
        job = job_with("Scheduled finish,Need by", "2026-03-03,2026-03-04")
    assert job.due == datetime(2026, 3, 5)
    with pytest.raises(ts.InputError, match="several columns for due"):
        job_with("Promise date,Need by", "2026-03-03,2026-03-04")


def test_erp_headings_do_not_draw_the_reader_to_another_sheet(workbook):
    path = workbook(
        Centres=[["Work center", "End date", "Sold-to party", "Resource", "Name"], ["x"] * 5],
        Orders=[["id", "duration", "kW"], ["A", 5, 1]],
    )
    assert ts.read_jobs(path) == (ts.Job("A", 5, 1),)


def test_work_centres_count_only_if_the_plant_has_them(saved):
    entries = PLANT | {"jobs": {"file": saved("id,duration,kW,Work center\nA,5,1,PRESS\n")}}
    plant = ts.Instance.from_dict(entries | {"machines": [{"id": "Press"}, {"id": "Lathe"}]})
    assert plant.jobs[0].machines == ("Press",)
    with pytest.warns(UserWarning, match="'Work center' is not read.*the instance lists"):
        assert ts.Instance.from_dict(entries).jobs[0].machines is None


def test_week_numbers_are_not_taken_for_minutes(job_with):
    with pytest.raises(ts.InputError, match="week's number"):
        job_with("Promised for week", "10", columns={"due": "Promised for week"})


def test_what_was_understood_is_logged(saved, caplog):
    path = saved("Order,Run time,Unit,Energy (MWh),Need by,Colour\nA,2,H,1,2026-03-04,red\n")
    with caplog.at_level(logging.INFO, "tousched"):
        ts.read_jobs(path)
    assert caplog.messages == [
        f"{path}: id = 'Order'; duration = 'Run time' in the unit under 'Unit'; "
        "energy = 'Energy (MWh)' in MWh; due = 'Need by' as dates",
        f"{path}: ignored 'Colour'",
    ]
