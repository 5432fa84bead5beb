"""A replan moves few jobs, keeps what is frozen, and says what more moves would save."""

from datetime import timedelta

import pytest

import tousched as ts

# Each job would save 90 by running after minute 600.
TARIFF = ts.Tariff([600, 1200], [1.0, 0.1])
JOBS = [ts.Job(name, 60, 100) for name in "ABCDE"]
OLD = ts.Plan([ts.Operation(job.id, "M", 60 * k, 60 * k + 60) for k, job in enumerate(JOBS)])


def replan(jobs=JOBS, downtime=(), tariff=TARIFF, **options):
    instance = ts.Instance(jobs, tariff, machines=[ts.Machine("M", downtime=downtime)])
    return ts.optimize(instance, initial=OLD, now=30, seed=1, max_iterations=30_000, **options)


def test_what_was_left_on_the_table_is_told():
    result = replan(move_cost=100)
    assert (result.cost.total, result.changes.moved) == (pytest.approx(500), ())
    assert result.changes.further_moves == 4
    assert result.changes.further_saving == pytest.approx(360)
    assert "Moving 4 more jobs would save 360.00: --move-cost 0." in str(result)
    assert result.to_dict()["changes"]["further_moves"] == 4


def test_nothing_is_told_where_nothing_is_left():
    for result in replan(move_cost=0), replan(move_cost=10):
        assert (result.cost.total, result.changes.further_moves) == (pytest.approx(140), 0)
        assert "would save" not in str(result)


def test_a_breakdown_moves_only_the_job_that_it_hits():
    result = replan(downtime=[(130, 170)], tariff=ts.Tariff([1200], [1.0]))
    assert result.changes.moved == ("C",)


@pytest.mark.parametrize("freeze", [100, timedelta(minutes=100)])
@pytest.mark.parametrize("move_cost", [None, 0])
def test_frozen_runs_do_not_move_for_money(freeze, move_cost):
    changes = replan(freeze=freeze, move_cost=move_cost).changes
    assert (sorted(changes.moved), changes.unfrozen, changes.further_moves) == (["D", "E"], (), 0)


def test_frozen_runs_do_not_move_for_a_rush_order():
    result = replan([*JOBS, ts.Job("rush", 60, 1, due=120)], freeze=100, allow_late=True)
    assert result.late == {"rush": pytest.approx(120)}


def test_a_frozen_run_that_cannot_stay_moves_alone_and_is_named():
    with pytest.warns(UserWarning, match="^job 'B': changed although frozen"):
        result = replan(downtime=[(70, 100)], freeze=500, move_cost=0)
    assert result.changes.moved == result.changes.unfrozen == ("B",)
    assert "Changed although frozen: job 'B'." in str(result)


def test_a_frozen_truck_keeps_its_time():
    instance = ts.Instance(
        [ts.Job(name, 0, 0, weight_kg=10, in_stock=True) for name in "AB"],
        TARIFF,
        customers=[ts.Customer("K", 60, ts.Traffic([1], [60]))],
        truck=ts.Truck(100, 0, trip_cost=500),
        dispatch="staged",
    )
    old = ts.Plan([], [ts.Shipment("K", ["A"], 60), ts.Shipment("K", ["B"], 90)])
    options = {"initial": old, "now": 30, "max_iterations": 5000}
    assert ts.optimize(instance, **options).cost.total == pytest.approx(500)
    frozen = ts.optimize(instance, freeze=100, **options)
    assert [trip.departure for trip in frozen.plan.shipments] == [60, 90]
    assert ts.optimize(instance, freeze=45, **options).plan.shipments[0].departure == 60


@pytest.mark.parametrize(
    ("options", "message"),
    [({"freeze": -1, "initial": OLD, "now": 30}, "freeze"), ({"freeze": 60}, "freeze needs")],
)
def test_bad_freeze(options, message):
    with pytest.raises(ts.InputError, match=message):
        ts.optimize(ts.Instance(JOBS, TARIFF, machines=[ts.Machine("M")]), **options)
