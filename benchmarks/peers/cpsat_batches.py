"""A model of batch machines for CP-SAT, at one price of electricity.

Each job may lead a batch, which it then gives its length, so that no two solutions differ only in
their batches' numbers. The others join a leader that is no shorter. Leaders are ordered by a
circuit on each machine.
"""

from itertools import permutations

from ortools.sat.python import cp_model

import tousched as ts
from benchmarks.peers.cpsat import search
from benchmarks.peers.models import Answer, CannotTakeError
from tousched._model.room import fills
from tousched._rules.shop import can_run

TICKS = 10_000  # To the minute, and to the unit of size.
MOST_ARCS = 150_000


def ticks(amount: float) -> int:
    return round(TICKS * amount)


class Model:
    def __init__(self, instance: ts.Instance) -> None:
        self.instance, self.model, self.end = instance, cp_model.CpModel(), ticks(instance._end)
        self.costs: list[cp_model.LinearExprT] = []
        self.times = {
            job.id: [self.model.new_int_var(ticks(job.release or 0), self.end, "") for _ in "se"]
            for job in instance.jobs
        }
        self.places: dict[str, list[tuple[str, cp_model.IntVar]]] = {j: [] for j in self.times}
        eligible = [[j for j in instance.jobs if can_run(m, [j])] for m in instance.machines]
        if sum(len(jobs) ** 2 for jobs in eligible) > MOST_ARCS:
            raise CannotTakeError("too large for its model")
        for machine, jobs in zip(instance.machines, eligible, strict=True):
            self.add_machine(machine, sorted(jobs, key=lambda job: -job._duration_on(machine)))
        for job in instance.jobs:
            self.model.add_exactly_one(chosen for _, chosen in self.places[job.id])
            if job.due is not None:
                late = self.model.new_bool_var("")
                self.model.add(self.times[job.id][1] <= ticks(job.due)).only_enforce_if(~late)
                self.model.add(late <= (job.late_fee is not None))
                self.costs.append((job.late_fee or 0) * late)
        self.model.minimize(sum(self.costs))

    def add_batch(
        self, machine: ts.Machine, leader: ts.Job, others: list[ts.Job]
    ) -> cp_model.IntVar:
        model, leads = self.model, self.model.new_bool_var("")
        members = [(leader, leads)]
        for job in others:
            if job._power_on(machine) <= leader._power_on(machine) and can_run(
                machine, [leader, job]
            ):
                members.append((job, joins := model.new_bool_var("")))
                model.add_implication(joins, leads)
                for ours, theirs in zip(self.times[job.id], self.times[leader.id], strict=True):
                    model.add(ours == theirs).only_enforce_if(joins)
        for job, chosen in members:
            self.places[job.id].append((machine.id, chosen))
        for k, limit in enumerate(fills(machine, [])):
            used = sum(ticks(fills(machine, [job])[k].used) * chosen for job, chosen in members)
            model.add(used <= ticks(limit.room))
        kwh = leader._power_on(machine) * leader._duration_on(machine) / 60
        self.costs.append(kwh * self.instance.tariff.prices[0] * leads)
        return leads

    def add_machine(self, machine: ts.Machine, jobs: list[ts.Job]) -> None:
        model = self.model
        leads = [self.add_batch(machine, job, jobs[k + 1 :]) for k, job in enumerate(jobs)]
        begins = [model.new_int_var(0, self.end, "") for _ in jobs]  # Of the set-up.
        spans = [
            model.new_fixed_size_interval_var(ticks(a), ticks(b - a), "")
            for a, b in machine.downtime
        ]
        for job, begin, leading in zip(jobs, begins, leads, strict=True):
            start, end = self.times[job.id]
            model.add(end == start + ticks(job._duration_on(machine))).only_enforce_if(leading)
            length = model.new_int_var(ticks(job._duration_on(machine)), self.end, "")
            spans.append(model.new_optional_interval_var(begin, length, end, leading, ""))
        model.add_no_overlap(spans)
        arcs = [(0, 0, model.new_bool_var("")), *((k, k, ~x) for k, x in enumerate(leads, 1))]
        for (a, before), (b, job) in permutations(enumerate([None, *jobs]), 2):
            arcs.append((a, b, follows := model.new_bool_var("")))
            if job is None:
                continue
            change = before.family if before else machine.initial_family, job.family
            setup = machine._setup_between(*change)
            model.add(begins[b - 1] == self.times[job.id][0] - ticks(setup)).only_enforce_if(
                follows
            )
            if before:
                model.add(begins[b - 1] >= self.times[before.id][1]).only_enforce_if(follows)
            self.costs.append(machine._fee_between(*change) * follows)
        model.add_circuit(arcs)

    def plan(self, solver: cp_model.CpSolver) -> ts.Plan:
        return ts.Plan(
            [
                ts.Operation(job, machine, *(solver.value(t) / TICKS for t in self.times[job]))
                for job, places in self.places.items()
                for machine, chosen in places
                if solver.value(chosen)
            ]
        )


def solve(instance: ts.Instance, seconds: float, seed: int) -> Answer:
    if len(set(instance.tariff.prices)) > 1:
        raise CannotTakeError("its model needs one price")
    model = Model(instance)
    solver, spent = search(model.model, seconds, seed, linearization=0)
    return Answer(solver and model.plan(solver), spent)
