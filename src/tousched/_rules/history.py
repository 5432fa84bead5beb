"""What has already happened. It is priced, but breaks no rule."""

from __future__ import annotations

import math

from tousched._model.carryover import NO_CARRYOVER
from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Operation, Plan


def begun_jobs(instance: Instance) -> dict[str, str]:
    """The jobs that are "running" or "done". What such a job follows counts as done."""
    begun: dict[str, str] = {
        job.id: job.status for job in instance.jobs if job.status and job.status != "open"
    }
    if not begun:
        return begun
    jobs, waiting = {job.id: job for job in instance.jobs}, list(begun)
    while waiting:
        for step in jobs[waiting.pop()].after:
            if step not in begun:
                begun[step] = "done"
                waiting.append(step)
    return begun


class History:
    """Tells the past of a plan made at ``now`` from its future.

    ``awaited`` has, for a job whose step has left the instance, when that step's wait is over,
    and ``expiring`` when its ``max_wait`` is.
    """

    def __init__(self, instance: Instance, plan: Plan) -> None:
        self.now = -math.inf if plan.now is None else plan.now
        self.begun = begun_jobs(instance)
        self.exists = plan.now is not None or bool(self.begun)
        self.carryover = carryover = plan._carryover or NO_CARRYOVER
        self._ends = {run.job: run.end for run in carryover.runs}
        listed = {job.id for job in instance.jobs} if self._ends else ()
        self.awaited: dict[str, tuple[float, str]] = {}
        self.expiring: dict[str, tuple[float, str]] = {}
        for step, end in self._ends.items():
            if step not in listed and (facts := carryover.facts.get(step)):
                for follower in facts.followers:
                    ready = end + facts.wait, step
                    self.awaited[follower] = max(ready, self.awaited.get(follower, ready))
                    if facts.max_wait is not None:
                        limit = end + facts.max_wait, step
                        self.expiring[follower] = min(limit, self.expiring.get(follower, limit))

    def earliest_start(self, job: Job) -> float:
        release = minutes(job.release, 0.0)
        return max(release, self.awaited[job.id][0]) if job.id in self.awaited else release

    def made_at(self, job: Job) -> float:
        """Of a job that is in stock, or was done outside the plan."""
        release = minutes(job.release, 0.0)
        return release if job.in_stock else self._ends.get(job.id, release)

    def fresh_until(self, job: Job, run: Operation | None) -> float:
        """When its ``max_wait`` runs out. If its end is unknown, the wait counts from now."""
        end = run.end if run else self.made_at(job)
        if not (run or job.in_stock or job.id in self._ends):
            end = max(end, self.now)
        return end + minutes(job.max_wait, math.inf)

    def is_past(self, time: float) -> bool:
        return time < self.now - TIME_TOLERANCE

    def holds(self, run: Operation) -> bool:
        return run.start < self.now - TIME_TOLERANCE or run.job in self.begun
