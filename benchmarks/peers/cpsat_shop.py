"""An interval model of the shop for CP-SAT, in the data's own unit of time.

Jobs are optional intervals, tools and people are cumulative resources, and a machine with set-ups
orders its jobs by a circuit. Where downtime or a price makes a run depend on the hour, the job
chooses one row from a table of its possible runs.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import permutations

from ortools.sat.python import cp_model

import tousched as ts
from benchmarks.peers.cpsat import search
from benchmarks.peers.models import Answer, common_unit
from tousched._rules.closures import Closures
from tousched._rules.costs import cost_per_kw

UNITS = 1000  # Of a resource, which may be shared in fractions.


class Task:
    """A job's variables. It begins with its set-up, and starts after it."""

    def __init__(self, model: cp_model.CpModel, job: ts.Job, cells: int) -> None:
        self.job = job
        self.begin, self.start, self.end, self.setup = (
            model.new_int_var(0, cells, "") for _ in range(4)
        )
        self.made = model.new_constant(1) if job.defer_cost is None else model.new_bool_var("")
        self.on: dict[str, cp_model.IntVar] = {}


class Model:
    def __init__(self, instance: ts.Instance) -> None:
        self.instance, self.model = instance, cp_model.CpModel()
        self.cell = common_unit(self.times())
        self.cells = self.in_cells(instance._end)
        self.by_the_hour = any(instance.tariff.prices) or any(m.downtime for m in instance.machines)
        self.costs: list[cp_model.LinearExprT] = []
        self.tasks = {job.id: Task(self.model, job, self.cells) for job in instance.jobs}
        for machine in instance.machines:
            self.add_machine(machine)
        followers = defaultdict(list)
        for task in self.tasks.values():
            for step in task.job.after:
                followers[step].append(task)
        for name, task in self.tasks.items():
            self.add_order(task, followers[name])
        for name, count in instance.resources.items():
            self.add_resource(name, count)
        self.model.minimize(sum(self.costs))

    def times(self) -> Iterator[float | None]:
        yield from (self.instance._end, *self.instance.tariff.ends)
        for job in self.instance.jobs:
            yield from (job.release, job.due, job.wait, job.max_wait)
            yield from map(job._duration_on, self.instance.machines)
        for machine in self.instance.machines:
            yield machine.setup_minutes
            yield from (time for span in machine.downtime for time in span)
            yield from (time for row in machine.setups.values() for time in row.values())

    def in_cells(self, minutes: float) -> int:
        return round(minutes / self.cell)

    def pay(self, per_hour: float, cells: cp_model.LinearExprT, *when: cp_model.IntVar) -> None:
        """For so many cells, if they are more than none."""
        paid = self.model.new_int_var(0, cp_model.INT32_MAX, "")
        self.model.add(paid >= cells).only_enforce_if(when)
        self.costs.append(per_hour * self.cell / 60 * paid)

    def add_machine(self, machine: ts.Machine) -> None:
        model, intervals = self.model, []
        tasks = [t for t in self.tasks.values() if machine.id in (t.job.machines or [machine.id])]
        families = {machine.initial_family, *(task.job.family for task in tasks)}
        has_setups = bool(machine.setups or machine.setup_minutes)
        for task in tasks:
            alone = len(task.job.machines or self.instance.machines) == 1
            here = task.on[machine.id] = task.made if alone else model.new_bool_var("")
            if not has_setups:
                model.add(task.setup == 0).only_enforce_if(here)
            if self.by_the_hour:
                setups = {machine._setup_between(before, task.job.family) for before in families}
                self.choose_run(task, machine, sorted({0, *setups}))
                begin, length = task.begin, model.new_int_var(0, self.cells, "")
            else:
                model.add(task.begin == task.start - task.setup)
                begin, length = task.start, self.in_cells(task.job._duration_on(machine))
            intervals.append(model.new_optional_interval_var(begin, length, task.end, here, ""))
        model.add_no_overlap(intervals)
        if has_setups and tasks:
            self.add_setups(machine, tasks)

    def runs(
        self, job: ts.Job, machine: ts.Machine, setup: float
    ) -> Iterator[tuple[float, float, float, float]]:
        """The begin, start, end and electricity of each run that keeps clear of downtime."""
        downtime, duration = Closures(machine.downtime), job._duration_on(machine)
        for end in range(self.cell, round(self.instance._end) + 1, self.cell):
            if job.pausable:
                work = downtime.spans_before(end, duration)
                before = downtime.spans_before(work[0][0], setup) if setup else []
            else:
                work = [(end - duration, end)]
                before = [(end - duration - setup, end - duration)] if setup else []
            spans = [*before, *work]
            if spans[0][0] < 0 or work[-1][1] != end or any(downtime.hit_by(*s) for s in spans):
                continue
            cost = sum(
                kw * cost_per_kw(self.instance.tariff, *span)
                for kw, each in [(job._power_on(machine), work), (machine.setup_kw, before)]
                for span in each
            )
            yield spans[0][0], work[0][0], end, cost

    def choose_run(self, task: Task, machine: ts.Machine, setups: list[float]) -> None:
        rows = [(setup, *run) for setup in setups for run in self.runs(task.job, machine, setup)]
        chosen, here = [self.model.new_bool_var("") for _ in rows], task.on[machine.id]
        self.model.add_exactly_one([*chosen, ~here])
        for k, variable in enumerate([task.setup, task.begin, task.start, task.end]):
            value = cp_model.LinearExpr.weighted_sum(chosen, [self.in_cells(r[k]) for r in rows])
            self.model.add(variable == value).only_enforce_if(here)
        self.costs.append(cp_model.LinearExpr.weighted_sum(chosen, [row[-1] for row in rows]))

    def add_setups(self, machine: ts.Machine, tasks: list[Task]) -> None:
        model, nodes = self.model, [None, *tasks]
        arcs = [(k, k, ~task.on[machine.id]) for k, task in enumerate(tasks, 1)]
        arcs.append((0, 0, model.new_bool_var("")))
        for (a, before), (b, task) in permutations(enumerate(nodes), 2):
            arcs.append((a, b, follows := model.new_bool_var("")))
            if task is None:
                continue
            family = before.job.family if before else machine.initial_family
            minutes = machine._setup_between(family, task.job.family)
            setup, free = self.in_cells(minutes), before.end if before else 0
            model.add(task.start >= free + setup).only_enforce_if(follows)
            if self.by_the_hour or task.job.needs:
                model.add(task.setup == setup).only_enforce_if(follows)
                model.add(task.begin >= free).only_enforce_if(follows)
            self.costs.append(machine.setup_cost_per_hour * minutes / 60 * follows)
        model.add_circuit(arcs)

    def add_order(self, task: Task, followers: list[Task]) -> None:
        model, job = self.model, task.job
        model.add(sum(task.on.values()) == task.made)
        model.add(task.start >= self.in_cells(job.release or 0)).only_enforce_if(task.made)
        if job.defer_cost:
            self.costs.append(job.defer_cost * (1 - task.made))
        ready = task.end + self.in_cells(job.wait)
        for follower in followers:
            model.add_implication(follower.made, task.made)
            model.add(follower.start >= ready).only_enforce_if(follower.made)
            if job.max_wait is not None:
                model.add_implication(task.made, follower.made)
                last = task.end + self.in_cells(job.max_wait)
                model.add(follower.start <= last).only_enforce_if(follower.made)
        if followers and job.holding_cost_per_hour:
            first = model.new_int_var(0, self.cells, "")
            model.add_min_equality(first, [follower.start for follower in followers])
            followed = model.new_bool_var("")
            for follower in followers:
                model.add(follower.start == self.cells).only_enforce_if(~follower.made)
                model.add_implication(follower.made, followed)
            self.pay(job.holding_cost_per_hour, first - task.end, followed)
        if job.due is None:
            return
        due = self.in_cells(job.due)
        if job.late_cost_per_hour is None:
            model.add(task.end <= due).only_enforce_if(task.made)
        else:
            self.pay(job.late_cost_per_hour, task.end - due, task.made)
        if job.holding_cost_per_hour and not followers:
            self.pay(job.holding_cost_per_hour, due - task.end, task.made)

    def add_resource(self, name: str, count: float) -> None:
        model, users = self.model, [t for t in self.tasks.values() if name in t.job.needs]
        holds = [
            model.new_optional_interval_var(
                task.begin, model.new_int_var(0, self.cells, ""), task.end, task.made, ""
            )
            for task in users
        ]
        needs = [round(UNITS * task.job.needs[name]) for task in users]
        model.add_cumulative(holds, needs, round(UNITS * count))

    def plan(self, solver: cp_model.CpSolver) -> ts.Plan:
        operations = [
            ts.Operation(name, machine, *(self.cell * solver.value(t) for t in (x.start, x.end)))
            for name, x in self.tasks.items()
            for machine, here in x.on.items()
            if solver.value(here)
        ]
        deferred = [name for name, task in self.tasks.items() if not solver.value(task.made)]
        return ts.Plan(operations, deferred=deferred)


def solve(instance: ts.Instance, seconds: float, seed: int) -> Answer:
    model = Model(instance)
    # On one thread, the linear relaxation costs this model more time than it saves.
    solver, spent = search(model.model, seconds, seed, linearization=0)
    return Answer(solver and model.plan(solver), spent)
