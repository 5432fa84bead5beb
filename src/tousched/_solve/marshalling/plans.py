"""Plans, to the core and back."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from math import inf
from operator import attrgetter

from tousched._model.fields import unchecked
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Operation, Plan, Rest, Shipment, Stop
from tousched._rules.account import Account
from tousched._solve.marshalling.data import kinds_in_use
from tousched._solve.marshalling.outcome import CorePlan, blank_plan
from tousched._solve.marshalling.past import Past
from tousched._solve.replan import Footing


def plan_to_core(instance: Instance, plan: Plan) -> CorePlan:
    """As much of it as concerns this instance."""
    numbers = {job.id: k for k, job in enumerate(instance.jobs)}
    machines = {machine.id: k for k, machine in enumerate(instance.machines)}
    core = blank_plan(len(numbers))
    for run in plan.operations:
        if run.job in numbers and run.machine in machines:
            core["machine"][numbers[run.job]] = machines[run.machine]
            core["start"][numbers[run.job]] = run.start
    kinds = {id(instance._fleet[k]): at for at, k in enumerate(kinds_in_use(instance))}
    trucks: dict[int, int] = {}  # Numbered anew, so that there are no more than jobs.
    for number, trip in enumerate(Account(instance, plan).trips):
        if trip is None or id(trip.truck) not in kinds:
            continue
        for call, k in enumerate(_deliverable(instance, trip.shipment, numbers)):
            core["truck"][k], core["call"][k] = trucks.setdefault(number, len(trucks)), call
            core["kind"][k], core["vehicle"][k] = kinds[id(trip.truck)], (trip.vehicle or 1) - 1
            core["departure"][k] = trip.shipment.departure
    core["deferred"] = [numbers[name] for name in plan.deferred if name in numbers]
    states = {(m.id, s.id): k for m in instance.machines for k, s in enumerate(m.sleep)}
    core["rests"] = [
        {
            "machine": machines[r.machine],
            "state": state,
            "start": r.start,
            "end": r.end,
            "enters": True,
        }
        for r in sorted(plan.rests, key=attrgetter("start"))
        if (state := states.get((r.machine, r.state))) is not None
    ]
    return core


def _deliverable(instance: Instance, trip: Shipment, numbers: dict[str, int]) -> Iterator[int]:
    """The jobs that it can still take, in the order of its stops."""
    called = set()
    for stop in trip._calls[: None if instance.distances_km else 1]:
        if stop.customer not in called:
            called.add(stop.customer)
            for k in (numbers[name] for name in stop.jobs if name in numbers):
                if instance._customer_of(instance.jobs[k]) == stop.customer:
                    yield k


def plan_from_core(instance: Instance, footing: Footing, past: Past, core: CorePlan) -> Plan:
    """With its history."""
    jobs, machines = instance.jobs, instance.machines
    pinned = (
        {run.job for run in footing.outlook.operations if run.pinned} if footing.outlook else ()
    )
    runs = [
        unchecked(
            Operation,
            job=job.id,
            machine=machines[machine].id,
            start=_tidy(start),
            end=_tidy(end),
            pinned=job.id in pinned,
        )
        for job, machine, start, end in zip(
            jobs, core["machine"], core["start"], core["end"], strict=True
        )
        if machine >= 0
    ]
    starts = {run.job: run.start for run in (*footing.history.operations, *runs)}
    trips = [*footing.history.shipments, *_shipments(instance, core, starts)]
    return unchecked(
        Plan,
        operations=tuple(sorted([*footing.history.operations, *runs], key=attrgetter("start"))),
        shipments=tuple(sorted(trips, key=attrgetter("departure"))),
        deferred=tuple(jobs[k].id for k in core["deferred"]),
        rests=tuple(sorted(_rests(instance, past, core), key=attrgetter("start"))),
        now=footing.now,
        _carryover=footing.history._carryover,
    )


def _tidy(time: float) -> float:
    """Without the rounding error that would show minute 60 as 59.99999999999."""
    rounded = round(time, 6) + 0.0
    return rounded if abs(rounded - time) < 1e-10 else time


def _shipments(instance: Instance, core: CorePlan, starts: dict[str, float]) -> Iterator[Shipment]:
    """Each stop's jobs come in the order in which they are made, stock first, as in a sheet."""
    loads = defaultdict(list)
    for k, truck in enumerate(core["truck"]):
        if truck >= 0:
            loads[truck].append(k)
    kinds = [instance._fleet[k] for k in kinds_in_use(instance)]
    for load in loads.values():
        first = load[0]
        by = core["end"] if instance.dispatch == "immediate" else core["call"]
        calls: dict[str, list[str]] = {
            instance._customer_of(instance.jobs[k]): [] for k in sorted(load, key=by.__getitem__)
        }
        for job in sorted((instance.jobs[k] for k in load), key=lambda j: starts.get(j.id, -inf)):
            calls[instance._customer_of(job)].append(job.id)
        stops = tuple(unchecked(Stop, customer=at, jobs=tuple(jobs)) for at, jobs in calls.items())
        yield unchecked(
            Shipment,
            customer=stops[0].customer,
            jobs=tuple(job for stop in stops for job in stop.jobs),
            departure=_tidy(core["departure"][first]),
            truck=kinds[core["kind"][first]].id,
            stops=stops if len(stops) > 1 else (),
            vehicle=core["vehicle"][first] + 1 or None,
        )


def _rests(instance: Instance, past: Past, core: CorePlan) -> Iterator[Rest]:
    for state in past.machines:
        yield from state.rests
    for rest in core["rests"]:
        machine = instance.machines[rest["machine"]]
        start = rest["start"] if rest["enters"] else past.machines[rest["machine"]].rest_began
        sleep = machine.sleep[rest["state"]]
        # The core begins and ends a plan with rests even where they take no time.
        takes_time = sleep.enter_minutes if rest["enters"] else sleep.wake_minutes
        if takes_time or rest["end"] - start > TIME_TOLERANCE / 10:
            yield unchecked(
                Rest, machine=machine.id, state=sleep.id, start=_tidy(start), end=_tidy(rest["end"])
            )
