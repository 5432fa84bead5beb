from dataclasses import replace

import pytest

import tousched as ts
from tests import samples


def test_summary_gives_jobs_trucks_cost_and_gap():
    assert str(samples.result()).splitlines() == [
        "Plan: 3 jobs on 1 machine, 2 trucks. Times are minutes from the start.",
        "",
        "Job  Start    End   kW  Electricity     kg  Truck",
        "A    120.0  180.0  100        50.00  6,000      1",
        "B    180.0  210.0   40        10.00  6,000      1",
        "C    210.0  240.0   10         2.50  9,000      2",
        "",
        "Truck  Customer  Departure  Arrival  Load kg  Litres  Jobs",
        "    1  shop          210.0    270.0   12,000    30.0  A, B",
        "    2  shop          240.0    300.0    9,000    30.0  C",
        "",
        "               Cost",
        "Electricity   62.50",
        "Fuel         120.00",
        "Trips         10.00",
        "Total        192.50",
        "",
        "Feasible, gap 20.00%: no plan costs less than 154.00.",
        "The avns search stopped at its time limit.",
    ]


@pytest.mark.parametrize(
    ("dates", "times_of_a"),
    [
        (samples.BERLIN, "Mon 02 Mar 08:00 Mon 02 Mar 09:00"),
        (samples.SPRING, "Sun 29 Mar 03:00 Sun 29 Mar 04:00"),
        (samples.AUTUMN, "Sun 25 Oct 02:00+0200 Sun 25 Oct 02:00+0100"),
    ],
)
def test_times_follow_the_wall_clock(dates, times_of_a):
    assert f"A {times_of_a} 100" in " ".join(str(samples.result(**dates)).split())


def test_production_alone_mentions_no_trucks():
    text = str(samples.result(customers=[], truck=None)).lower()
    assert "62.50" in text
    assert "truck" not in text
    assert "fuel" not in text


def test_only_a_proof_is_called_optimal():
    assert "optimal" not in str(samples.result()).lower()
    assert "Optimal" in str(replace(samples.result(), status="optimal"))


def test_an_id_cannot_send_commands_to_the_terminal():
    text = str(samples.result_named("a\x1b[2J\n"))
    assert "\x1b" not in text
    assert r"a\x1b[2J\n" in text


def test_wide_characters_keep_the_columns_straight():
    assert "\n炉子  120.0" in str(samples.result_named("炉子"))
    assert "\nB     180.0" in str(samples.result_named("炉子"))


def test_notebook_view_escapes_ids():
    html = samples.result_named("<b>")._repr_html_()
    assert "<b>" not in html
    assert ">&lt;b&gt;</td>" in html
    assert "192.50" in html


def test_notebook_view_shortens_a_long_plan():
    html = samples.result(jobs=[ts.Job(k, 1, 1) for k in range(100)])._repr_html_()
    assert "and 40 more" in html


def test_frames_hold_minutes_and_true_dates():
    jobs, trucks = samples.result(**samples.AUTUMN).to_frames()
    assert list(jobs["start"]) == [120, 180, 210]
    assert list(jobs["electricity_cost"]) == [50, 10, 2.5]
    assert list(jobs["start_time"].dt.hour) == [2, 2, 2]
    assert list((jobs["end_time"] - jobs["start_time"]).dt.total_seconds()) == [3600, 1800, 1800]
    assert list(trucks["jobs"]) == [("A", "B"), ("C",)]


def test_an_empty_plan_still_has_its_columns():
    empty = samples.result(jobs=[], **samples.BERLIN)
    for frame, full in zip(
        empty.to_frames(), samples.result(**samples.BERLIN).to_frames(), strict=True
    ):
        assert frame.empty
        assert list(frame.columns) == list(full.columns)
    assert "0 jobs" in str(empty)
