import re
from dataclasses import replace

import pytest

import tousched as ts
from tests import samples


def test_summary_gives_jobs_trucks_cost_and_gap():
    # At a flat price these jobs' order is a tie, so the saving has its tests elsewhere.
    assert re.sub(r"[\d.]+ \([\d.]+%\)", "X", str(samples.result())).splitlines() == [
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
        "Against a plan that ignores prices, with the same orders:",
        "  Energy and delivery: X less.",
        "",
        "Feasible, gap 20.00%: no plan costs less than 154.00.",
        "The search stopped at its time limit.",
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


def test_an_order_due_at_midnight_is_due_on_the_day_before():
    jobs = [ts.Job("A", 60, 1, due=180, late_cost_per_hour=1)]
    late = samples.result(jobs=jobs, start="2026-03-06 21:00", timezone="UTC")
    assert "Fri 06 Mar 24:00  1 h late" in str(late)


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


def test_summary_of_a_whole_factory():
    lines = [" ".join(line.split()) for line in str(samples.replanned()).splitlines()]
    assert lines[0].endswith("Replanned at minute 45; what began earlier stays as it was.")
    assert {
        "cast M2 0.0 60.0 100 100.00 running",
        "trim M10 0.0 30.0 20 10.00 500 1 done, pinned",
        "paint M2 60.0 90.0 180.0 40 45.00 1,000 1 pauses for 30 min, 40 min late",
        "spare 200 1 in stock",
        "M2 off 180.0 570.0 600.0",
        "1 own 1 190.0 300.0 1,700 110.0 55.0 115.00",
        "1 1 south 220.0 500 30.0 trim",
        "1 2 north 240.0 1,200 20.0 spare, paint",
        "extra north left out 70.00",
        "paint north 200.0 40 min late 40.00",
        "paint moved M10, minute 60 M2, minute 90",
        "extra dropped M10, minute 120",
        "trim other departure truck 1, minute 50 truck 1 (own 1), minute 190",
        "Energy 228 kWh; peak 130 kW at minute 0.",
        "2 of 4 orders on time; 1 late, 1 left out.",
    } <= set(lines)
    assert lines[lines.index("In EUR Cost") + 1 :][:8] == [
        "Electricity 248.00",
        "Demand charges 260.00",
        "Set-ups 10.00",
        "Fuel 110.00",
        "Trips 5.00",
        "Lateness 40.00",
        "Left out 70.00",
        "Total 743.00",
    ]


def test_notebook_view_of_a_whole_factory():
    html = samples.replanned()._repr_html_()
    for part in ("Rests", "Stops", "Late or left out", "Changes since", "228 kWh", "743.00"):
        assert part in html


def test_frames_of_a_whole_factory():
    jobs, trucks = samples.replanned(**samples.BERLIN).to_frames()
    assert list(jobs["activity"]) == ["run", "run", "run", "in stock", "left out"]
    paint = jobs.set_index("job").loc["paint"]
    figures = ["setup_start", "paused_minutes", "late_minutes", "lateness_cost", "old_start"]
    assert list(paint[figures]) == [60, 30, 40, 40, 60]
    assert (paint["Article"], paint["change"], paint["due_time"].hour) == ("Lid", "moved", 9)
    assert list(jobs["start_time"].isna()) == [False] * 3 + [True] * 2
    assert list(trucks.loc[0, ["truck_kind", "vehicle", "distance_km"]]) == ["own", 1, 110]
    assert [stop.customer for stop in trucks["stops"][0]] == ["south", "north"]


def test_plain_frames_have_plain_columns():
    assert [" ".join(frame.columns) for frame in samples.result().to_frames()] == [
        "job machine start end power_kw electricity_cost weight_kg truck",
        "truck customer departure arrival load_kg fuel_litres jobs",
    ]


def test_demand_charges_that_are_not_counted_are_pointed_out():
    tariff = ts.Tariff([600], [1], omits_demand_charges=True)
    assert "--demand-charges" in str(samples.result(tariff=tariff))
    assert "--demand-charges" not in str(samples.factory_result(tariff=tariff))
