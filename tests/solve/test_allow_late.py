"""The least bad plan, where none keeps every due date."""

import pytest

import tousched as ts

# The second half is the cheap one.
TARIFF = ts.Tariff([120, 240], [1.0, 0.1])


def least_bad(*jobs, **parts):
    instance = ts.Instance(jobs, TARIFF, **parts)
    return ts.optimize(instance, seed=1, allow_late=True, max_iterations=20_000)


def test_work_that_fits_is_planned_as_without_it():
    instance = ts.generate(12, seed=1)
    options = {"seed": 1, "max_iterations": 20_000}
    assert ts.optimize(instance, allow_late=True, **options) == ts.optimize(instance, **options)


def test_an_overdue_order_comes_first_whatever_it_costs():
    result = least_bad(ts.Job("old", 60, 100, due=-30), ts.Job("other", 60, 100))
    assert (result.late, result.plan.deferred) == ({"old": 90}, ())
    assert result.cost.total == pytest.approx(100 + 10)
    assert result.status == "feasible"
    assert result.lower_bound <= result.cost.total


def test_one_late_order_does_not_free_the_bound_of_every_due_date():
    result = least_bad(ts.Job("late", 60, 100, due=30), ts.Job("other", 60, 100, due=120))
    assert (result.late, result.cost.total) == ({"late": 30}, pytest.approx(200))
    # Were "other" the one that is 30 minutes late, half of it would be cheap.
    assert result.lower_bound == pytest.approx(100 + 50 + 5, abs=0.1)


def test_an_order_released_after_the_horizon_is_left_out_at_no_cost():
    result = least_bad(ts.Job("future", 60, 100, release=300), ts.Job("other", 60, 100))
    assert (result.late, result.plan.deferred) == ({}, ("future",))
    assert result.cost.total == pytest.approx(10)


@pytest.mark.parametrize(("priority", "left_out"), [(1, {"long"}), (5, {"a", "b"})])
def test_priority_says_what_is_left_out(priority, left_out):
    short = [ts.Job(name, 100, 10) for name in "ab"]
    result = least_bad(ts.Job("long", 200, 10, priority=priority), *short)
    assert set(result.plan.deferred) == left_out


def test_as_many_of_a_large_order_book_are_made_as_can_be():
    # The long ones are the urgent ones. The 60 short ones fill the 240 minutes exactly.
    long = [ts.Job(f"long {k}", 19, 10, due=100) for k in range(60)]
    short = [ts.Job(f"short {k}", 4, 10) for k in range(60)]
    assert set(least_bad(*long, *short).plan.deferred) == {job.id for job in long}


def test_priority_says_who_waits():
    result = least_bad(ts.Job("short", 30, 10, due=30), ts.Job("vip", 90, 10, due=90, priority=9))
    assert result.late == {"short": 90}


def test_a_job_is_late_rather_than_left_out_and_given_prices_still_apply():
    hard = ts.Job("hard", 200, 0, due=10)
    priced = ts.Job("priced", 60, 0, defer_cost=7)
    result = least_bad(hard, priced)
    assert (result.late, result.plan.deferred) == ({"hard": 190}, ("priced",))
    assert result.cost.total == 7


def test_a_load_too_heavy_for_any_truck_is_left_out():
    delivery = {
        "customers": [ts.Customer("C", 10, ts.Traffic([1], [60]))],
        "truck": ts.Truck(1000, 0),
    }
    jobs = ts.Job("heavy", 60, 10, weight_kg=1001), ts.Job("light", 60, 10, weight_kg=5)
    assert least_bad(*jobs, **delivery).plan.deferred == ("heavy",)


def test_a_search_that_finds_nothing_names_it():
    # Each fits, and so does their sum, but not around the break.
    jobs = [ts.Job(name, 70, 10) for name in "abc"]
    instance = ts.Instance(jobs, TARIFF, machines=[ts.Machine("M", downtime=[(115, 125)])])
    with pytest.raises(ts.NoPlanFoundError, match="allow_late"):
        ts.optimize(instance, max_iterations=5000)
    assert len(ts.optimize(instance, allow_late=True, max_iterations=5000).plan.deferred) == 1
