"""When each job can run, given its steps and its truck, and why some cannot at all."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import replace

from tousched._model.fields import minutes
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE, MIN_DURATION, TIME_TOLERANCE, UNIT_TOLERANCE
from tousched._model.machines import Machine
from tousched._rules.infeasibility.roads import Roads
from tousched._rules.infeasibility.situation import Situation, Window
from tousched._rules.wording import figure, job_list, length, period, too_large


class Windows:
    """``open`` has the jobs that must run and can, each taken alone. ``reasons`` has the others."""

    def __init__(self, situation: Situation, jobs: Sequence[Job]) -> None:
        """Each of the jobs comes after its steps."""
        self.situation, self.instance = situation, situation.instance
        self.roads = Roads(situation) if self.instance.customers else None
        self.steps, self.counts = self.instance._steps(), self.instance._counts
        self.ready: dict[str, float] = {}  # For the followers of each step.
        self.fresh_until: dict[str, float] = {}  # Of each step that is made.
        self.waits_for: dict[str, str] = {}
        self.reasons: list[str] = []
        self.open: list[Window] = []
        for job in self._needed(jobs):
            if job.in_stock or job.id in situation.begun:
                self._examine_made(job)
            else:
                self._examine(job)
        if self.steps:
            self._leave_time_for_followers()

    def _needed(self, jobs: Sequence[Job]) -> list[Job]:
        """Those with no price for being left out, and the steps that they need."""
        needed, steps = [], set[str]()
        for job in reversed(jobs):
            if job.defer_cost is None or job.id in steps:
                needed.append(job)
                if job.after and job.id not in self.situation.begun:
                    steps.update(job.after)
        return needed[::-1]

    def _blame(self, job: Job, fault: str | None) -> None:
        if fault:
            self.reasons.append(f"job {job.id!r} {fault}")

    def _examine_made(self, job: Job) -> None:
        situation, due = self.situation, _hard_due(job)
        run = situation.past.get(job.id)
        end = run.end if run else situation.history.made_at(job)
        self.ready[job.id] = end + minutes(job.wait)
        self.fresh_until[job.id] = situation.history.fresh_until(job, run)
        if job.id in situation.gone:
            return
        if self.roads is None or job.id in self.steps:
            if job.id not in situation.begun and end > due + ARRIVAL_TOLERANCE:
                at = situation.at
                self._blame(job, f"is due at {at(due)}, but is in stock only from {at(end)}")
        elif run or self.instance.dispatch == "staged":
            self._blame(
                job,
                self.roads.load_fault(job, due)
                or self.roads.timing_fault(job, due, end, made=True)
                or self.roads.spoiling_fault(job, end, self.fresh_until[job.id]),
            )

    def _examine(self, job: Job) -> None:
        situation, due = self.situation, _hard_due(job)
        roads = None if job.id in self.steps else self.roads
        deadline = due
        if roads and (fault := roads.load_fault(job, due) or roads.freshness_fault(job)):
            self._blame(job, fault)
            roads, deadline, due = None, math.inf, math.inf
        elif roads:
            deadline = roads.latest_ready(job, due) - minutes(job.wait)
        deadline = min(deadline, situation.horizon)
        if not situation.places_of(job):
            self._blame(job, too_large(job, situation.eligible_for(job), "machine"))
            return
        if job.needs and not self._has_its_resources(job):
            return
        start = max(situation.now, situation.history.earliest_start(job))
        ready, unlisted = situation.history.awaited.get(job.id, (-math.inf, ""))
        if ready == start:
            self.ready[unlisted], self.waits_for[job.id] = ready, unlisted
        for step in job.after:
            if step not in self.ready:
                return  # That step has a reason of its own.
            if self.ready[step] > start:
                start, self.waits_for[job.id] = self.ready[step], step
        if fault := self._expiry(job, start):
            self._blame(job, fault)
            return
        if job.fixed_start is None:
            end = self._earliest_end(job, start, -math.inf if job.id in self.steps else deadline)
        elif ends := self._fixed_ends(job, start):
            start, end, deadline = minutes(job.fixed_start), min(ends), min(deadline, max(ends))
        else:
            return
        if end > deadline and (fault := self._lateness(job, start, end, due, roads)):
            self._blame(job, fault + self._chain(job) + self._pausing(job, start, deadline))
            return
        if job.id in self.steps:
            self.ready[job.id] = end + minutes(job.wait)
        self.open.append(Window(job, start, end, deadline))

    def _expiry(self, job: Job, start: float) -> str | None:
        """Why it cannot start before a step that is made has waited as long as it may."""
        situation = self.situation
        limits = [(self.fresh_until.get(step, math.inf), step) for step in job.after]
        limit, step = min([situation.history.expiring.get(job.id, (math.inf, "")), *limits])
        if limit == math.inf:
            return None
        start = min(self._first_start(job, m, start) for m in situation.places_of(job))
        if start <= limit + ARRIVAL_TOLERANCE:
            return None
        return (
            f"cannot start before {situation.at(start)}, but the max_wait of job {step!r}, which "
            f"it follows, runs out at {situation.at(limit)}"
        )

    def _has_its_resources(self, job: Job) -> bool:
        blamed = len(self.reasons)
        # A job that starts as the people leave needs none of them.
        is_attended = not any(machine.unstaffed for machine in self.situation.places_of(job))
        for name, units in job.needs.items():
            count = self.counts[name]
            if units > count + UNIT_TOLERANCE and (is_attended or name not in self.instance.crews):
                fault = f"needs {figure(units)} of {name!r}, but its count is {figure(count)}"
                self._blame(job, fault)
        return len(self.reasons) == blamed

    def _first_start(self, job: Job, machine: Machine, start: float) -> float:
        shut, away = self.situation.shut[machine.id], self.situation.unstaffed[machine.id]
        takes = MIN_DURATION if job._pauses_on(machine) else job._duration_on(machine)
        while (later := away.next_open(shut.first_fit(start, takes))) > start:
            start = later
        return start

    def _earliest_end(self, job: Job, start: float, soon_enough: float) -> float:
        """Or any end that is soon enough, which spares most jobs a look at every machine."""
        end = math.inf
        for machine in self.situation.places_of(job):
            shut, takes = self.situation.shut[machine.id], job._duration_on(machine)
            if not (shut.shuts or machine.unstaffed):
                here = start + takes
            elif job._pauses_on(machine):
                here = shut.end_after(self.situation.unstaffed[machine.id].next_open(start), takes)
            else:
                here = self._first_start(job, machine, start) + takes
            if here <= soon_enough:
                return here
            end = min(end, here)
        return end

    def _fixed_ends(self, job: Job, earliest: float) -> list[float]:
        """On each machine that is free for it. If there is none, the job is blamed."""
        situation, start = self.situation, minutes(job.fixed_start)
        fixed = f"has a fixed_start at {situation.at(start)}"
        if start < earliest - ARRIVAL_TOLERANCE:
            why = self._chain(job) or (", which is now" if earliest == situation.now > 0 else "")
            self._blame(job, f"{fixed}, but cannot start before {situation.at(earliest)}{why}")
            return []
        ends, obstacle = [], ""
        for machine in situation.places_of(job):
            shut, takes = situation.shut[machine.id], job._duration_on(machine)
            if hit := shut.hit_by(start, start + (MIN_DURATION if job.pausable else takes)):
                obstacle = f"{machine.id!r} is not free from {period(self.instance, hit)}"
            elif hit := situation.unstaffed[machine.id].hit_by(start, start):
                obstacle = f"{machine.id!r} is unstaffed from {period(self.instance, hit)}"
            else:
                ends.append(shut.end_after(start, takes))
        if not ends:
            others = ", and no other machine is free for it" * (len(situation.places_of(job)) > 1)
            self._blame(job, f"{fixed}, but {obstacle}{others}")
        return ends

    def _lateness(
        self, job: Job, start: float, end: float, due: float, roads: Roads | None
    ) -> str | None:
        at = self.situation.at
        if end > self.situation.horizon + TIME_TOLERANCE * (1 + 10 * bool(job.after)):
            return self._no_room(job, start, end)
        if roads:
            return roads.timing_fault(job, due, end, made=False)
        if end > due + ARRIVAL_TOLERANCE:
            return f"is due at {at(due)}, but its earliest end is {at(end)}"
        return None

    def _no_room(self, job: Job, start: float, end: float) -> str:
        at, horizon = self.situation.at, self.situation.horizon

        def room(machine: Machine) -> float:
            spans = self.situation.shut[machine.id].free_spans(start, horizon)
            lengths = [until - since for since, until in spans]
            return sum(lengths) if job.pausable else max(lengths, default=0.0)

        best = max(self.situation.places_of(job), key=lambda m: room(m) / job._duration_on(m))
        takes = f"takes {length(job._duration_on(best))}"
        is_roomy = room(best) >= min(horizon - start, job._duration_on(best))
        if is_roomy or job.fixed_start is not None:
            return f"{takes} and cannot end before {at(end)}, but the horizon is {at(horizon)}"
        released = "its release at " * (start == job.release)
        after = f" after {released}{at(start)}" if start else ""
        what = "its free time" if job.pausable else "the longest free stretch"
        return f"{takes} on {best.id!r}, but {what}{after} is {length(room(best))}"

    def _chain(self, job: Job) -> str:
        chain, name = [], job.id
        while name in self.waits_for:
            chain.append(name := self.waits_for[name])
        if not chain:
            return ""
        ready = self.situation.at(self.ready[chain[0]])
        return f"; it follows {job_list(chain[::-1])}, which cannot be ready before {ready}"

    def _pausing(self, job: Job, start: float, deadline: float) -> str:
        if job.pausable or not any(machine.downtime for machine in self.situation.places_of(job)):
            return ""
        end = self._earliest_end(replace(job, pausable=True), start, deadline)
        return "; it would fit if it were pausable" * (end <= deadline + TIME_TOLERANCE)

    def _leave_time_for_followers(self) -> None:
        needed_by: dict[str, float] = {}
        for k in reversed(range(len(self.open))):
            job, start, end, deadline = self.open[k]
            deadline = min(deadline, needed_by.get(job.id, math.inf) - minutes(job.wait))
            self.open[k] = Window(job, start, end, deadline)
            for step in job.after:
                latest = minutes(job.fixed_start, deadline - self.situation.shortest_run(job))
                needed_by[step] = min(latest + ARRIVAL_TOLERANCE, needed_by.get(step, math.inf))


def _hard_due(job: Job) -> float:
    return minutes(job.due, math.inf) if not job._may_be_late else math.inf
