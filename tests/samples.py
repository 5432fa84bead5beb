"""A small plan whose figures can be worked out on paper.

Jobs A, B and C run from minute 120 at a price of 0.5, for 50 + 10 + 2.5. Each of the two trucks
burns 30 litres at 2 and costs 5 more. The total is 192.5.
"""

from dataclasses import replace

import tousched as ts

AWKWARD_IDS = ["=1+1", "007", "<b>", "$x$", "$\\oops{$", "'q", " a ", "1-2", 'a,b;"c', "x\ny", "炉"]
BERLIN = {"start": "2026-03-02 06:00", "timezone": "Europe/Berlin"}
# The clocks change 120 or 180 minutes into these plans.
SPRING = {"start": "2026-03-29 00:00", "timezone": "Europe/Berlin"}
AUTUMN = {"start": "2026-10-25 00:00", "timezone": "Europe/Berlin"}


def instance(**changes):
    flat_rate = ts.FuelModel(economy_base=2, economy_per_kmh=0, load_base=1, load_per_kg=0)
    plain = ts.Instance(
        jobs=[
            ts.Job("A", 60, 100, weight_kg=6000),
            ts.Job("B", 30, 40, weight_kg=6000),
            ts.Job("C", 30, 10, weight_kg=9000),
        ],
        tariff=ts.Tariff([60, 120, 600], [2, 1, 0.5]),
        customers=[ts.Customer("shop", 60, ts.Traffic([600], [60]))],
        truck=ts.Truck(12_000, 2, trip_cost=5, fuel=flat_rate),
    )
    return replace(plain, **changes)


def as_result(instance, plan):
    evaluation = ts.evaluate(instance, plan)
    assert evaluation.violations == ()
    return ts.Result(
        instance=instance,
        plan=evaluation.plan,
        cost=evaluation.cost,
        lower_bound=0.8 * evaluation.cost.total,
        status="feasible",
        method="avns",
        stop_reason="time_limit",
        stats=ts.Stats(seconds=2, history=((0.5, 300), (1, evaluation.cost.total))),
    )


def back_to_back(instance, start=120.0):
    """The jobs in order from ``start``, two to a truck."""
    runs = []
    for job in instance.jobs:
        runs.append(ts.Operation(job.id, instance.machines[0].id, start, start + job.duration))
        start = runs[-1].end
    pairs = [runs[k : k + 2] for k in range(0, len(runs), 2)]
    trips = [
        ts.Shipment(customer.id, [run.job for run in pair], pair[-1].end)
        for customer in instance.customers[:1]
        for pair in pairs
    ]
    return as_result(instance, ts.Plan(runs, trips))


def result(**changes):
    return back_to_back(instance(**changes))


def result_named(name):
    """The same plan, with ``name`` for the instance, its first job, machine and customer."""
    plain = instance()
    return result(
        name=name,
        jobs=[replace(plain.jobs[0], id=name), *plain.jobs[1:]],
        machines=[ts.Machine(name)],
        customers=[replace(plain.customers[0], id=name)],
    )
