"""Work that is over, but has no run in the new plan: it has left the orders, or has no times."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter

from tousched._model.carryover import NO_CARRYOVER, Carryover, EarlierRun
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.lookup import Lookup
from tousched._model.plan import Operation, Plan
from tousched._rules.account import Account
from tousched._rules.carryover import facts_of
from tousched._solve.replan.ids import order_of
from tousched._solve.replan.runs import PastRuns

_KEEP_ITS_ROW = "to be safe, keep its row for this replan, with status 'done'"


def as_planned(instance: Instance, old: Plan) -> Account:
    """The old plan, with the set-ups that its unlisted jobs made necessary."""
    carryover, listed = old._carryover or NO_CARRYOVER, {job.id for job in instance.jobs}
    unlisted = (_earlier(run) for run in old.operations if run.job not in listed)
    carryover = replace(carryover, runs=(*carryover.runs, *unlisted))
    return Account(instance, replace(old, _carryover=carryover))


def _earlier(run: Operation) -> EarlierRun:
    return EarlierRun(run.job, run.start, run.end, run.machine)


class EarlierWork:
    """``runs`` are in order of their ends, none of which is after now."""

    def __init__(self, past: PastRuns, old: Plan) -> None:
        self.past, self.instance = past, past.instance
        self.now, self.remarks = past.now, past.remarks
        self.old, self.before = old, old._carryover or NO_CARRYOVER
        recorded = (
            run._replace(start=min(run.start, self.now), end=min(run.end, self.now))
            for run in self.before.runs
        )
        runs = [*recorded, *past.broken_off, *self._of_unlisted_jobs(), *self._of_done_jobs()]
        self.runs = sorted(runs, key=attrgetter("end"))
        self.sequences: dict[str, list[EarlierRun | Operation]] = defaultdict(list)  # By machine.
        everything: list[EarlierRun | Operation] = [*self.runs, *past.runs.values()]
        for run in sorted(everything, key=attrgetter("start")):
            if run.machine is not None:
                self.sequences[run.machine].append(run)

    def carryover(self) -> Carryover:
        """With only the runs that still have consequences."""
        carryover = replace(self.before, runs=tuple(self._with_consequences()))
        listed = facts_of(Account(self.instance, Plan((), now=self.now, _carryover=carryover)))
        known = {**listed, **self.before.facts}
        facts = Lookup({run.job: known[run.job] for run in carryover.runs if run.job in known})
        self._miss_machines()
        self._miss_facts([run for run in carryover.runs if run.job not in facts])
        return replace(carryover, facts=facts)

    def _of_unlisted_jobs(self) -> Iterator[EarlierRun]:
        past = self.past
        for run in sorted(self.old.operations, key=attrgetter("start")):
            if run.job in past.jobs and not past.jobs[run.job].in_stock:
                continue
            if past.ended(run):
                yield _earlier(run)
            elif past.began(run):
                yield _earlier(run)._replace(end=self.now)
                self.remarks.add(
                    "under way in the old plan, but no longer to be made. The orders are believed: "
                    "it is taken to have ended just now",
                    run.job,
                )
            elif run.job in past.jobs:
                continue
            elif self._is_followed(run.job):
                yield self._ahead_of_plan(run.job, run.machine)
            elif (machine := past.machines.get(run.machine)) and machine._has_setups:
                self.remarks.add(
                    "no longer among the orders, and not begun in the old plan, so taken as "
                    "cancelled; if it ran and needs a set-up after it, keep its row with status "
                    "'done'",
                    run.job,
                )

    def _is_followed(self, step: str) -> bool:
        """By a job that is still listed, however many steps later."""
        waiting, seen = [step], set[str]()
        while waiting:
            if facts := self.before.facts.get(waiting.pop()):
                if any(name in self.past.jobs for name in facts.followers):
                    return True
                waiting += (name for name in facts.followers if name not in seen)
                seen.update(facts.followers)
        return False

    def _of_done_jobs(self) -> Iterator[EarlierRun]:
        past, recorded = self.past, {run.job for run in self.before.runs} - self.past.old.keys()
        unplanned = [name for name in past.begun if name not in past.old and name not in recorded]
        for name in (*unplanned, *past.old):
            job, old = past.jobs[name], past.old.get(name)
            if past.begun.get(name) != "done" or name in past.runs or job.in_stock:
                continue
            eligible = job.machines or list(past.machines)
            if old and past.ended(old):
                yield _earlier(old)
            elif old:
                planned = old.machine if old.machine in eligible else None
                yield self._ahead_of_plan(name, eligible[0] if len(eligible) == 1 else planned)
            else:
                yield EarlierRun(name, self.now, self.now)
        for name in sorted(recorded & past.jobs.keys() - past.begun.keys() - {*self.old.deferred}):
            if not past.jobs[name].in_stock:
                self.remarks.add(
                    "done in the old plan, but planned again, as its status no longer says so", name
                )

    def _ahead_of_plan(self, job: str, machine: str | None) -> EarlierRun:
        runs = self.past.runs.values()
        is_busy = any(r.machine == machine and r.end > self.now + TIME_TOLERANCE for r in runs)
        machine = None if is_busy else machine
        remark = "done ahead of the old plan, and taken to have ended just now"
        if machine in self.past.machines and self.past.machines[machine]._has_setups:
            remark += f", on {machine!r} and in the planned order"
        self.remarks.add(remark, job)
        return EarlierRun(job, self.now, self.now, machine)

    def _with_consequences(self) -> Iterator[EarlierRun]:
        """Those that a listed job waits for, that the meter still sees, or that set a family."""
        past, since = self.past, self.instance._interval_start(self.now)
        last_of = {run.job: run for run in self.runs}
        sets_family = {
            id(run)
            for line in self.sequences.values()
            for run, after in zip(line, [*line[1:], None], strict=True)
            if after is None or isinstance(after, Operation) or after.end > since
        }
        for run in self.runs:
            facts = self.before.facts.get(run.job)
            if run.job in past.jobs:
                is_awaited = run.job in past.begun and run.job not in past.runs
            else:
                is_awaited = any(name in past.jobs for name in (facts.followers if facts else ()))
            if (
                (is_awaited and run is last_of[run.job])
                or run.end > since
                or id(run) in sets_family
            ):
                yield run

    def _miss_machines(self) -> None:
        machines = self.past.machines
        if any(machine._has_setups for machine in machines.values()):
            for name in sorted({run.machine for run in self.old.operations} - machines.keys()):
                if name in self.sequences:
                    self.remarks.add(
                        f"ran last on {name!r}, which is not in the instance. If that machine was "
                        "renamed, give it an initial_family, or a set-up may be missing",
                        self.sequences[name][-1].job,
                    )

    def _miss_facts(self, unknown: Sequence[EarlierRun]) -> None:
        """An old plan from release 0.2.0, or one written by hand, has only times."""
        past = self.past
        for run in unknown:
            machine = past.machines.get(run.machine or "")
            if machine and machine._has_setups and self.sequences[machine.id][-1] is run:
                self.remarks.add(
                    f"ran last on {machine.id!r}, but the old plan does not say in which family, "
                    f"so a set-up may be missing; {_KEEP_ITS_ROW}",
                    run.job,
                )
        unlisted = [run.job for run in self.old.operations if run.job not in past.jobs]
        open_jobs = past.jobs.keys() - past.runs.keys() - past.begun.keys()
        orders = {order_of(name) for name in open_jobs if not past.jobs[name].after} - {""}
        for name in unlisted:
            if name not in self.before.facts and order_of(name) in orders:
                self.remarks.add(
                    "no longer among the orders, and the old plan does not say how long the next "
                    f"step must wait for it; {_KEEP_ITS_ROW}",
                    name,
                )
