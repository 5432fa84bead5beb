"""An instance as the nested dicts of numbers that fill the core's `Input`."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from itertools import accumulate, chain, count, pairwise
from typing import Any

from tousched._model.declared import declared
from tousched._model.fields import Intervals, minute_intervals, minutes
from tousched._model.fleet import Truck
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.kinds import Kind
from tousched._model.limits import TIME_TOLERANCE, UNIT_TOLERANCE
from tousched._model.machines import Machine
from tousched._model.plan import Plan
from tousched._model.room import overfills, units_of
from tousched._model.site import PowerProfile, Site, Tariff, steps_of
from tousched._rules.peaks import peak_so_far
from tousched._solve.marshalling.outcome import CorePlan
from tousched._solve.marshalling.past import MachineState, Past, Use, use
from tousched._solve.replan import Footing

Entry = dict[str, Any]
_NOWHERE: Entry = {
    **dict.fromkeys(("machine", "trip", "call", "kind", "vehicle"), -1),
    **{"start": 0.0, "departure": math.inf, "run_frozen": False, "departure_frozen": False},
}


# The core sees this as a start that is missed.
_CANNOT_RUN: Entry = {"fixed": True, "release": -1.0}


def kinds_in_use(instance: Instance) -> list[int]:
    """Positions in the fleet. One kind is kept even if there is no truck of any."""
    kinds = [k for k, kind in enumerate(instance._fleet) if kind.count != 0]
    return kinds or [0][: len(instance._fleet)]


def plant_data(
    instance: Instance,
    footing: Footing,
    past: Past,
    old: CorePlan | None,
    *,
    allow_late: bool,
) -> Entry:
    """``old`` is the plan from which each move counts."""
    named = dict.fromkeys(job.family for job in instance.jobs if job.family is not None)
    families: dict[str, int] = defaultdict(lambda: len(families), zip(named, count(), strict=False))
    jobs = _Jobs(instance, footing, past, families, old, allow_late=allow_late)
    tables = {id(table): table for m in instance.machines for table in (m.setups, m.setup_costs)}
    table_numbers, units = {key: k for k, key in enumerate(tables)}, units_of(instance)
    machines = [
        _machine(machine, state, table_numbers, families, units)
        for machine, state in zip(instance.machines, past.machines, strict=True)
    ]
    fleet = [instance._fleet[k] for k in kinds_in_use(instance)]
    roads = {id(customer.traffic): customer.traffic for customer in instance.customers}
    road_numbers = {key: k for k, key in enumerate(roads)}
    return {
        "jobs": map(jobs.entry, instance.jobs),  # One at a time, as they take much memory.
        "machines": machines,
        "setup_tables": [_setup_table(table, families) for table in tables.values()],
        "resources": [
            {"count": n, "held": _capped(past.held[name], n), "is_crew": name in instance.crews}
            for name, n in instance._counts.items()
        ],
        "tariff": _profile(instance.tariff),
        "site": _site(instance, past),
        "customers": [
            {
                **_copied(customer),
                "way_home": customer._way_home_km,
                "traffic": road_numbers[id(customer.traffic)],
                "barred": [k for k, kind in enumerate(fleet) if not customer._admits(kind)],
            }
            for customer in instance.customers
        ],
        "traffic": [{"ends": road.ends, "values": road.speeds_kmh} for road in roads.values()],
        "distances": list(chain.from_iterable(instance.distances_km or ())),
        "fleet": [_kind(instance, k, past, units) for k in kinds_in_use(instance)],
        "dock_closed": _edges(instance.dock_closed if instance.customers else ()),
        "horizon": instance._end,
        "now": past.now,
        "staged": instance.dispatch == "staged",
        "allow_late": allow_late,
    }


class _Jobs:
    def __init__(
        self,
        instance: Instance,
        footing: Footing,
        past: Past,
        families: Mapping[str, int],
        old: CorePlan | None,
        *,
        allow_late: bool,
    ) -> None:
        self.instance, self.past, self.families = instance, past, families
        self.allow_late = allow_late
        self.numbers = {job.id: k for k, job in enumerate(instance.jobs)}
        self.machines = {machine.id: k for k, machine in enumerate(instance.machines)}
        self.customers = {customer.id: k for k, customer in enumerate(instance.customers)}
        self.resources = {name: k for k, name in enumerate(instance._counts)}
        self.units = units_of(instance)
        self.batch_machines = [m for m in instance.machines if m._takes_batches]
        # Many jobs have the same lists, which grow with the plant.
        self._eligible, self._needs = cache(self._machine_numbers), cache(self._need_entries)
        self.top_priority = max((job.priority for job in instance.jobs), default=1.0)
        outlook = footing.outlook or Plan(())
        self.pins = {run.job: run for run in outlook.operations if run.pinned}
        self.old, self.frozen = old, footing.frozen
        made = [job for job in instance.jobs if past.is_made(job.id)]
        self.needed = {step for job in made for step in job.after}
        self.taken = {step for job in made if job.id in past.account.runs for step in job.after}

    def entry(self, job: Job) -> Entry:
        ships = self.past.account.ships(job.id)
        entry: Entry = {
            **_copied(job),
            "duration": minutes(job.remaining, minutes(job.duration)),
            "release": self.past.account.history.earliest_start(job),
            "priority": job.priority / self.top_priority,
            "customer": self.customers[self.instance._customer_of(job)] if ships else -1,
            "family": -1 if job.family is None else self.families[job.family],
            "fixed": False,
            "must_stay": False,
            "machines": self._eligible(job.machines),
            "figures": tuple(self._figures(job, m) for m in {**job.durations, **job.powers_kw}),
            "predecessors": tuple(map(self.numbers.__getitem__, job.after)),
            "needs": self._needs(job.needs),
            "before": self._place_before(job.id),
            "late_fee": job.late_fee or 0.0,
            "deliver_from": minutes(job.deliver_from, 0.0),
            "max_duration": minutes(job.max_duration, 0.0),
            "start_by": self.past.account.start_by(job)[0],
            "sizes": self._sizes(job),
        }
        if job.late_fee is not None and job.late_cost_per_hour is None:
            entry["late_rate"] = 0.0
        if job.max_wait is not None and job.id in self.past.account.ends:
            # For a step, the limit is its followers' `start_by`.
            fresh_for = self.past.account.fresh_until(job.id) - self.past.account.ends[job.id]
            entry["max_wait"] = fresh_for if ships else math.inf
        if self.past.is_made(job.id):
            entry |= self._as_made(job, ships=ships)
        elif pin := self.pins.get(job.id):
            entry |= {"fixed": True, "must_stay": True, "release": pin.start}
            entry["machines"] = [self.machines[pin.machine]]
        elif job.fixed_start is not None:
            entry |= self._as_fixed(job)
        if self.batch_machines and not entry["in_stock"]:
            entry |= self._where_it_fits(job, entry["machines"])
        if entry["in_stock"] and entry["customer"] >= 0 and job.id not in self.past.loaded:
            # Loading cannot begin in the past.
            entry["wait"] = max(job.wait, self.past.now - entry["release"])
        if job.id in self.taken:
            entry["holding_rate"] = 0.0
        entry["must_stay"] |= job.id in self.needed
        return entry

    def _sizes(self, job: Job) -> Sequence[float]:
        if not (self.units or self.batch_machines):
            return ()
        return [job.weight_kg, *(job.sizes.get(unit, 0.0) for unit in self.units)]

    def _where_it_fits(self, job: Job, eligible: Sequence[int]) -> Entry:
        small = {self.machines[m.id] for m in self.batch_machines if overfills(m, [job])}
        if not small:
            return {}
        large = [k for k in eligible or self.machines.values() if k not in small]
        return {"machines": large} if large else _CANNOT_RUN

    def _machine_numbers(self, names: Sequence[str] | None) -> list[int]:
        return sorted({self.machines[name] for name in names or ()})

    def _need_entries(self, needs: Mapping[str, float]) -> list[Entry]:
        return [{"resource": self.resources[name], "units": n} for name, n in needs.items() if n]

    def _figures(self, job: Job, name: str) -> Entry:
        machine = self.instance.machines[number := self.machines[name]]
        return {
            "machine": number,
            "duration": job._duration_on(machine),
            "power": job._power_on(machine),
        }

    def _place_before(self, job: str) -> Entry:
        if (old := self.old) is None:
            return _NOWHERE
        k, place = self.numbers[job], _NOWHERE
        if old["machine"][k] >= 0:
            place = place | {"machine": old["machine"][k], "start": old["start"][k]}
            place["run_frozen"] = job in self.frozen.runs
        if old["truck"][k] >= 0:
            place = place | {
                name: old[name][k] for name in ("call", "kind", "vehicle", "departure")
            }
            place |= {"trip": old["truck"][k], "departure_frozen": job in self.frozen.departures}
        return place

    def _as_made(self, job: Job, *, ships: bool) -> Entry:
        """It is stock from its end on. What is settled about it is a constant, and is left out."""
        account = self.past.account
        ships &= job.id not in self.past.shipped
        ships &= self.instance.dispatch == "staged" or job.id in account.runs
        entry = {"in_stock": True, "predecessors": [], "needs": [], "start_by": math.inf}
        entry["release"] = account.ends.get(job.id, minutes(job.release, 0.0))
        run = account.runs.get(job.id)
        may_stay_here = ships and self.allow_late and (not run or account.history.holds(run))
        entry["must_stay"] = not (may_stay_here and self.instance.dispatch == "staged")
        if not ships:
            entry |= {"customer": -1, "due": math.inf, "max_wait": math.inf}
            if job.id not in account.steps:
                entry["holding_rate"] = 0.0
        return entry

    def _as_fixed(self, job: Job) -> Entry:
        start = minutes(job.fixed_start)
        possible = start >= self.past.account.history.earliest_start(job) - TIME_TOLERANCE
        return {"fixed": True, "release": start} if possible else _CANNOT_RUN


def _copied(part: Any) -> Entry:
    """The fields that are declared with a name in the core."""
    return {core: copy(getattr(part, name)) for core, name, copy in _copies(part.__class__)}


@cache
def _copies(kind: type) -> list[tuple[str, str, Callable[[Any], Any]]]:
    """Rates are per minute there, and a figure that is not given is infinite."""

    def copier(of: Kind) -> Callable[[Any], Any]:
        if of.unit == "money/h":
            return lambda rate: math.inf if rate is None else rate / 60
        by_form: dict[str, Callable[[Any], Any]] = {"intervals": _edges, "profile": _profile}
        return by_form.get(of.form, lambda value: math.inf if value is None else value)

    return [(f.core, f.name, copier(f.kind)) for f in declared(kind).values() if f.core]


def _edges(intervals: Intervals) -> list[float]:
    return list(chain.from_iterable(minute_intervals(intervals)))


def _profile(profile: float | PowerProfile | Tariff | None) -> Entry:
    ends, values = ((), ()) if profile is None else steps_of(profile)
    return {"ends": ends, "values": values}


def _capped(uses: Sequence[Use], count: float) -> list[Use]:
    """Their sum, in order of time. The past may hold more than there is, and breaks no rule."""
    changes: dict[float, float] = defaultdict(float)
    for each in uses:
        changes[each["begin"]] += each["amount"]
        changes[each["end"]] -= each["amount"]
    times = sorted(changes)
    levels = zip(pairwise(times), accumulate(map(changes.__getitem__, times)), strict=False)
    return [use(*span, min(level, count)) for span, level in levels if level > UNIT_TOLERANCE]


def _capacities(holder: Machine | Truck, units: Sequence[str]) -> list[float]:
    return [holder.capacity_kg or math.inf, *(holder.capacities.get(u, math.inf) for u in units)]


def _machine(
    machine: Machine,
    state: MachineState,
    tables: Mapping[int, int],
    families: Mapping[str, int],
    units: Sequence[str],
) -> Entry:
    states: dict[str | None, int] = {each.id: k for k, each in enumerate(machine.sleep)}
    return {
        **_copied(machine),
        "setup_table": tables[id(machine.setups)],
        "fee_table": tables[id(machine.setup_costs)],
        "capacities": _capacities(machine, units) if machine._takes_batches else [],
        "initial_family": -1 if state.family is None else families[state.family],
        "sleep": [{**vars(each), "power": each.power_kw} for each in machine.sleep],
        "opens": state.opens,
        "asleep_in": states.get(state.asleep_in, -1),
        "home": states.get(machine.rests_in, -1),
    }


def _setup_table(
    table: Mapping[str, Mapping[str, Any]], families: Mapping[str, int]
) -> list[Entry]:
    return [
        {"before": families[before], "after": families[after], "minutes": length}
        for before, row in table.items()
        if before in families
        for after, length in row.items()
        if after in families
    ]


def _site(instance: Instance, past: Past) -> Entry:
    site, (origin, interval) = instance.site or Site(), instance._meter
    always, history = [(origin, instance._end + interval)], past.account.history
    return {
        **_copied(site),
        "origin": origin,
        "interval": interval if instance.site else 0.0,
        "charges": [
            {
                **_copied(charge),
                "already": peak_so_far(instance, charge, history.carryover, history.now).reached_kw,
                "windows": _edges(always if charge.windows is None else charge.windows),
            }
            for charge in site.demand_charges
        ],
        "draws": past.draws,
    }


def _kind(instance: Instance, number: int, past: Past, units: Sequence[str]) -> Entry:
    kind: Truck = instance._fleet[number]
    trips = len(instance.jobs) + len(past.account.plan.shipments)
    vehicles = min(kind.count or 0, trips)
    return {
        **_copied(kind),
        "truck": _truck_figures(kind),
        "capacities": _capacities(kind, units) if kind.capacities else [],
        # With no truck of the kind, every trip breaks a limit.
        "back_by": -1.0 if kind.count == 0 else minutes(kind.back_by, math.inf),
        "returns": kind._comes_back,
        "counted": vehicles > 0,
        "free_from": past.vehicles_free_from(number, vehicles),
    }


def _truck_figures(truck: Truck) -> dict[str, float]:
    return {
        "capacity": truck.capacity_kg,
        "fuel_price": truck.fuel_price,
        "trip_cost": truck.trip_cost,
        "economy_base": truck.fuel.economy_base,
        "economy_per_kmh": truck.fuel.economy_per_kmh,
        "load_base": truck.fuel.load_base,
        "load_per_kg": truck.fuel.load_per_kg,
        "reference_load": truck.fuel.reference_load_kg,
    }
