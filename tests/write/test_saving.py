from dataclasses import replace

import pytest

import tousched as ts
from tests import samples
from tests.core.plant_cases import mixed
from tousched._rules.account import Account
from tousched._solve.baseline import price_blind

DEAR_THEN_CHEAP = ts.Tariff([60, 120], [3, 1])


def baseline_of(jobs, runs, tariff=DEAR_THEN_CHEAP, **plan):
    runs = [ts.Operation(job, "machine", start, start + 60) for job, start in runs.items()]
    return price_blind(Account(ts.Instance(jobs, tariff), ts.Plan(runs, **plan)))


def starts(account):
    return {name: run.start for name, run in account.runs.items()}


@pytest.mark.parametrize("prices", [[3, 1], [-1, -3], [0, 0]])
def test_work_begins_at_once_and_is_billed_at_the_real_prices(prices):
    baseline = baseline_of([ts.Job("A", 60, 10)], {"A": 60}, ts.Tariff([60, 120], prices))
    assert (starts(baseline), baseline.cost.total) == ({"A": 0}, 10 * prices[0])


def test_a_full_machine_does_not_inherit_the_order_that_prices_chose():
    jobs = [ts.Job("heavy", 60, 100), ts.Job("light", 60, 1)]
    either = [{"light": 0, "heavy": 60}, {"heavy": 0, "light": 60}]
    assert starts(baseline_of(jobs, either[0])) == starts(baseline_of(jobs, either[1]))


def test_it_makes_and_leaves_out_what_the_plan_does():
    jobs = [
        ts.Job("made", 60, 100, defer_cost=0.01),
        ts.Job("priced", 10, 1, defer_cost=1000),
        ts.Job("unpriced", 10, 1),
    ]
    baseline = baseline_of(jobs, {"made": 60}, deferred=["priced", "unpriced"])
    assert (starts(baseline), baseline.deferred) == ({"made": 0}, {"priced", "unpriced"})


def test_history_and_pins_stay():
    jobs = [ts.Job(name, 60, 1) for name in ("open", "past", "pinned")]
    runs = [
        ts.Operation("past", "machine", 20, 80),
        ts.Operation("pinned", "machine", 100, 160, pinned=True),
        ts.Operation("open", "machine", 500, 560),
    ]
    planned = Account(ts.Instance(jobs, ts.Tariff([600], [1])), ts.Plan(runs, now=50))
    assert starts(price_blind(planned)) == {"past": 20, "pinned": 100, "open": 160}


@pytest.mark.parametrize("seed", range(12))
def test_it_keeps_the_rules_and_the_past_of_any_plant(seed):
    instance = mixed(seed, 8)
    result = ts.optimize(instance, max_iterations=5000, allow_late=True)
    plan = replace(result.plan, now=instance._end / 4 if seed % 2 else None)
    planned = Account(instance, plan)
    baseline = price_blind(planned)
    assert ts.evaluate(instance, baseline.plan, allow_late=True).violations == ()
    assert baseline.ends.keys() == planned.ends.keys()
    past = [{work.run for work in each.all_work if work.past} for each in (planned, baseline)]
    assert past[0] == past[1]


def test_the_summary_gives_peaks_and_lateness_their_own_lines():
    late = {"due": 60, "late_cost_per_hour": 1}
    jobs, machines = [ts.Job(k, 60, 10, **late) for k in "AB"], [ts.Machine(k) for k in "12"]
    site = ts.Site(demand_charges=[ts.DemandCharge(500)])
    instance = ts.Instance(jobs, DEAR_THEN_CHEAP, machines=machines, site=site)
    runs = [ts.Operation("A", "1", 0, 60), ts.Operation("B", "2", 60, 120)]
    result = samples.as_result(instance, ts.Plan(runs))
    for line in [
        "Electricity: 20.00 (33.3%) less.",
        "Peak load: 10 kW against 20 kW.",
        "Orders on time: 1 (1 late, by 1 h in all) against 2.",
    ]:
        assert line in str(result)
        assert line in result._repr_html_()
    assert "ignores prices" not in str(replace(result, stop_reason="interrupted"))
