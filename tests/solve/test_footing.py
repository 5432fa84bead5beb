"""What a replan starts from: the past, the rest of the old plan, and the changes afterwards."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

import tousched as ts
from tousched._solve.replan import footing
from tousched._solve.replan.differences import differences

BERLIN = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin"}
DELIVERY = {
    "customers": [ts.Customer("K", 60, ts.Traffic([1], [60]))],
    "truck": ts.Truck(10, 1, count=2),
    "dispatch": "staged",
}
OFF = ts.SleepState("off", enter_minutes=10, wake_minutes=20)
# A, B and C follow one another on M. D is B's second step, on N.
RUNS = {"A": ("M", 0, 60), "B": ("M", 60, 120), "C": ("M", 150, 210), "D": ("N", 120, 180)}


def shop(m=(), plant=(), **edits):
    jobs = [ts.Job(name, 60, 10, after=["B"] * (name == "D")) for name in "ABCD"]
    return ts.Instance(
        [replace(job, **edits.get(job.id, {})) for job in jobs],
        ts.Tariff([1000], [1]),
        machines=[ts.Machine("M", **dict(m)), ts.Machine("N")],
        **dict(plant),
    )


def old(pinned="", trips=(), rests=(), **runs):
    return ts.Plan(
        [ts.Operation(job, *run, pinned=job in pinned) for job, run in (RUNS | runs).items()],
        [ts.Shipment("K", list(jobs), leaves) for jobs, leaves in trips],
        rests=[ts.Rest("M", "off", *span) for span in rests],
    )


def spans(plan):
    return {run.job: (run.machine, run.start, run.end) for run in plan.operations}


def only(jobs):
    return {job: RUNS[job] for job in jobs}


def test_without_now_nothing_is_past():
    found = footing(shop(), old(), None)
    assert (found.now, found.history, spans(found.outlook)) == (None, ts.Plan([]), RUNS)
    assert footing(shop(), None, None).outlook is None


@pytest.mark.parametrize(
    "now", [90, timedelta(minutes=90), datetime(2026, 3, 2, 7, 30), "2026-03-02T06:30Z"]
)
def test_what_began_before_now_is_history(now):
    found = footing(shop(plant=BERLIN), old(), now)
    assert (found.now, found.history.now) == (90, 90)
    assert (spans(found.history), spans(found.outlook)) == (only("AB"), only("CD"))


@pytest.mark.parametrize(
    ("now", "message"),
    [
        (-1, "but the plan runs from minute 0"),
        (1001, "to minute 1000"),
        ("Tuesday", "not an ISO 8601 date"),
        (True, "must be a number"),
        (float("nan"), "must be finite"),
        (datetime(2026, 3, 2), "needs the instance to have a start"),
    ],
)
def test_bad_now(now, message):
    with pytest.raises(ts.InputError, match=message):
        footing(shop(), None, now)


def test_a_status_implies_now():
    assert footing(shop(A={"status": "done"}), None, None).now == 0
    assert footing(shop(A={"status": "open"}), None, None).now is None


def test_old_plan_is_matched_by_its_dates():
    monday = shop({"sleep": [OFF]}, BERLIN | DELIVERY)
    plan = ts.evaluate(monday, old(trips=[("A", 60), ("CD", 210)], rests=[(120, 150)])).plan
    later = replace(monday, start="2026-03-02 07:30")
    found = footing(later, plan, 0)
    assert spans(found.history) == {"A": ("M", -90, -30), "B": ("M", -30, 30)}
    assert [trip.departure for trip in found.history.shipments] == [-30]
    assert [(rest.start, rest.end) for rest in found.outlook.rests] == [(30, 60)]
    verdict = ts.evaluate(later, replace(found.initial, now=0))
    assert (verdict.violations, verdict.cost.electricity) == ((), pytest.approx(25))
    assert not differences(later, plan, verdict.plan)


def test_an_edited_start_does_not_move_the_clock():
    instance = shop(plant=BERLIN)
    *others, last = ts.evaluate(instance, old()).plan.operations
    edited = ts.Plan([*others, replace(last, start=500, end=560)])
    assert footing(instance, edited, None).initial == edited


def test_open_job_and_what_follows_it_are_not_history():
    with pytest.warns(UserWarning, match="job '[BD]'") as caught:
        found = footing(shop(B={"status": "open"}), old(), 160)
    assert (spans(found.history), spans(found.outlook)) == (only("AC"), only("BD"))
    assert "'B': finished in the old plan, but still open" in str(caught[0].message)
    assert "'D': begun in the old plan, but planned afresh" in str(caught[1].message)


def test_open_job_that_is_under_way_stays_unless_its_status_is_trusted():
    with pytest.warns(UserWarning, match="'B': still open, but under way .* the run stays"):
        assert spans(footing(shop(B={"status": "open"}), old(), 90).history) == only("AB")
    with pytest.warns(UserWarning, match="'B': under way .* The status is believed"):
        found = footing(shop(B={"status": "open"}), old(), 90, trust_status=True)
    assert spans(found.history) == only("A")


def test_done_job_ended_now_at_the_latest():
    with pytest.warns(UserWarning, match="job '[BD]': done .* ended just now"):
        found = footing(shop(A={"status": "done"}, D={"status": "done"}), old(), 90)
    assert spans(found.history) == only("A") | {"B": ("M", 60, 90)}
    assert spans(found.outlook) == only("C")


def test_running_job_with_remaining_runs_from_now_and_may_pause():
    running = {"status": "running", "remaining": 50, "pausable": True}
    found = footing(shop({"downtime": [(100, 130)]}, B=running), old(), 90)
    assert spans(found.history) == only("A") | {"B": ("M", 90, 170)}


def test_running_job_displaces_the_planned_one():
    with pytest.warns(UserWarning, match="job '[BC]'") as caught:
        found = footing(shop(C={"status": "running"}), old(), 90)
    assert spans(found.history) == only("A") | {"C": ("M", 90, 150)}
    assert spans(found.outlook) == only("BD")
    assert ["whole duration" in str(each.message) for each in caught] == [True, False]


def test_job_that_overruns_casts_doubt_on_those_behind_it():
    with pytest.warns(UserWarning, match="job 'B': taken as done, .* job 'A' was to come first"):
        found = footing(shop(A={"status": "running", "remaining": 5}), old(), 120)
    assert spans(found.history) == only("B") | {"A": ("M", 120, 125)}


def test_running_job_with_no_old_plan():
    known = {"status": "running", "remaining": 5, "machines": ["M"]}
    with pytest.warns(UserWarning, match="job 'A': running, and taken to be on 'N'"):
        found = footing(shop(A=known | {"machines": None}, B=known), None, None)
    assert spans(found.history) == {"A": ("N", 0, 5), "B": ("M", 0, 5)}
    with pytest.raises(ts.InputError, match="jobs 'A' and 'B' are both running, and on 'M'"):
        footing(shop(A=known, B=known), None, None)


def test_breakdown_says_what_to_write():
    # At twice the speed, 40 minutes on the machine are 80 of the job's duration.
    instance = shop({"downtime": [(80, 400)], "speed_factor": 2}, B={"duration": 120})
    with pytest.warns(UserWarning, match=r"status 'open' and remaining 80, .* status 'done'"):
        assert spans(footing(instance, old(), 90).history) == only("A")


def test_running_job_goes_on_after_a_breakdown():
    with pytest.warns(UserWarning, match="job 'B': running"):
        found = footing(shop({"downtime": [(80, 400)]}, B={"status": "running"}), old(), 90)
    assert spans(found.history)["B"] == ("M", 400, 440)


def test_breakdown_once_stated():
    broken = {"downtime": [(80, 400)]}
    found = footing(shop(broken, B={"status": "open", "remaining": 40}), old(), 90)
    assert spans(found.history) == only("A")
    found = footing(shop(broken, B={"pausable": True}), old(), 90)
    assert spans(found.history) == only("A") | {"B": ("M", 60, 440)}


def test_a_delayed_run_reopens_those_behind_it():
    with pytest.warns(UserWarning, match="planned afresh"):
        found = footing(shop({"downtime": [(30, 50)]}, A={"pausable": True}), old(), 130)
    assert spans(found.history) == {"A": ("M", 0, 80)}


def test_run_whose_setup_has_begun_stays_if_it_can():
    colours = {"B": {"family": "red"}, "C": {"family": "blue"}}
    machine = {"setup_minutes": 30}
    assert "C" in spans(footing(shop(machine, **colours), old(), 130).history)
    assert "C" not in spans(footing(shop(machine, **colours), old(), 120).history)
    broken = machine | {"downtime": [(200, 300)]}
    assert "C" not in spans(footing(shop(broken, **colours), old(), 130).history)


def test_trips_have_left_only_with_all_their_jobs():
    plan = old(trips=[("A", 60), ("CD", 210)])
    found = footing(shop(plant=DELIVERY), plan, 90)
    assert [trip.jobs for trip in found.history.shipments] == [("A",)]
    assert found.outlook.shipments == plan.shipments[1:]
    with pytest.warns(UserWarning, match="job") as caught:
        found = footing(shop(plant=DELIVERY, C={"status": "open"}), plan, 300)
    assert "jobs 'C', 'D': shipped in the old plan" in str(caught[-1].message)
    assert found.outlook.shipments == plan.shipments[1:]


def test_truck_of_an_unlisted_job_is_busy_until_it_is_back():
    instance = shop(plant=DELIVERY)
    instance, plan = replace(instance, jobs=instance.jobs[1:]), old(trips=[("A", 60)])
    (away,) = footing(instance, plan, 170).history.shipments
    assert (away.customer, away.jobs, away.departure) == ("K", (), 60)
    assert footing(instance, plan, 190).history.shipments == ()


def test_rests_give_way_to_the_runs():
    def past(now, **edits):
        found = footing(shop({"sleep": [OFF]}, **edits), old(C=("M", 400, 460), **rests), now)
        return [(rest.start, rest.end) for rest in found.history.rests]

    rests, early = {"rests": [(120, 400), (460, 900)]}, {"status": "running", "remaining": 9}
    assert past(200) == [(120, 400)]
    assert past(200, C=early) == [(120, 200)]
    assert past(130, C=early) == []


def test_machine_that_begins_asleep_has_slept_until_now():
    history = footing(shop({"sleep": [OFF], "rests_in": "off"}), None, 100).history
    assert history.rests == (ts.Rest("M", "off", 0, 1000),)


def test_pinned_row_needs_only_its_start():
    found = footing(shop(), old("C", C=("M", 300, 210)), 90)
    assert found.outlook.operations[0] == ts.Operation("C", "M", 300, 360, pinned=True)


@pytest.mark.parametrize(
    ("instance", "plan", "message"),
    [
        (shop(C={"machines": ["N"]}), old("C"), "machine 'M', which is not eligible"),
        (shop(), old("C", C=("X", 150, 210)), "machine 'X', which is not in the instance"),
        (shop({"downtime": [(200, 300)]}), old("C"), "would run in downtime of 'M'"),
        (shop(B={"status": "open", "remaining": 9}), old("B"), "before now, minute 90"),
        (shop(C={"release": 160}), old("C"), "before its release"),
        (shop(C={"fixed_start": 160}), old("C"), "its fixed_start is minute 160"),
        (shop(), old("C", C=("M", 950, 1010)), "10 min after the horizon"),
        (shop(), old("C", C=("M", 100, 160)), "'B' has begun, and they overlap on 'M' by 20"),
        (shop(), old("CD", C=("N", 150, 210)), "'D' is pinned too, and they overlap"),
        (shop(D={"fixed_start": 200, "machines": ["M"]}), old("C"), "'D' has a fixed_start"),
        (shop(), old("D", D=("N", 100, 160)), "'D' would start 20 min before 'B' is ready"),
        (
            shop(plant={"resources": {"die": 1}}, C={"needs": {"die": 1}}, D={"needs": {"die": 1}}),
            old("CD"),
            "2 of 'die' would be needed",
        ),
    ],
)
def test_pins_that_cannot_be(instance, plan, message):
    with pytest.raises(ts.InputError, match=f"is pinned .*{message}.*; move or unpin it"):
        footing(instance, plan, 90)


def test_changes():
    instance = shop(plant=DELIVERY)
    instance = replace(instance, jobs=[*instance.jobs, ts.Job("E", 5, 1)])
    before = old(trips=[("A", 60), ("CD", 210)])
    after = old(trips=[("A", 60), ("DE", 210)], D=("M", 120, 180), E=("N", 0, 5))
    after = replace(after, operations=[r for r in after.operations if r.job != "C"], deferred=["C"])
    assert differences(instance, before, after) == ts.Changes(
        moved=("D",), added=("E",), dropped=("C",), trucks=("D",)
    )
    assert not differences(instance, before, before)


def test_statuses_and_finished_work_are_no_changes():
    instance = shop(B={"status": "running", "remaining": 10}, C={"status": "done"})
    instance = replace(instance, jobs=instance.jobs[1:3])
    plan = ts.Plan([ts.Operation("B", "M", 90, 100)], now=90)
    assert differences(instance, old(), plan) == ts.Changes(dropped=("D",))
