"""Explanations, put together from trials: of one job, of a late order, and of a whole plan."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from functools import cached_property
from graphlib import TopologicalSorter
from typing import TypeAlias

from tousched._model.explanation import (
    Alternative,
    Bottleneck,
    Cause,
    CauseKind,
    Explanation,
    State,
)
from tousched._model.jobs import Job
from tousched._model.plan import Cost, Plan
from tousched._rules.account import Account
from tousched._rules.evaluate import keeps_the_rules
from tousched._rules.trials.departures import TripTrials
from tousched._rules.trials.edit import LEAST_GAIN, Finding
from tousched._rules.trials.pricing import Pricing
from tousched._rules.trials.runs import RunTrials
from tousched._rules.trips import Roads

# These tell when a job or a load is ready. The others tell why it then waits.
_READINESS = ("now", "release", "step", "load")
Thing: TypeAlias = tuple[CauseKind, str | None]


class Explainer:
    """For a plan that keeps every rule, but may be late or leave work out."""

    def __init__(self, account: Account, roads: Roads | None = None) -> None:
        self.account, self.roads = account, roads or Roads(account.instance)
        self.pricing, self.late = Pricing(account), account.late
        self._places: dict[str, Explanation] = {}
        self._insertions: dict[str, tuple[dict[str, Explanation], Plan | None]] = {}

    @cached_property
    def runs(self) -> RunTrials:
        return RunTrials(self.account, self.pricing, self.roads)

    @cached_property
    def trips(self) -> TripTrials:
        return TripTrials(self.account, self.pricing, self.roads)

    def explain(self, name: str, *, hasten: bool = True) -> Explanation:
        """To ``hasten`` a late order takes a pass over the whole plan for each job in its chain."""
        if name in self.account.deferred:
            return self._left_out(name)
        if not (own := self._place(name)).late_minutes:
            return own
        own = replace(own, chain=tuple(self._chain(own)))
        return replace(own, hastened=self.hastening(own)[0]) if hasten else own

    def hastening(self, late: Explanation) -> tuple[Alternative | None, Plan]:
        """Moves each job of its chain to its first free place in turn, and then its truck."""
        stage = self
        for link in (*reversed(late.chain), late):
            if link.state == "planned":
                stage = stage._after(stage.runs.earliest(self.account.jobs[link.job]))
        if late.truck_causes:
            job = self.account.jobs[late.job]
            stage = stage._after(stage.trips.earliest(job, stage.pricing.trips[job.id]))
        account = stage.account
        if stage.late.get(late.job, 0.0) > late.late_minutes - LEAST_GAIN:
            return None, account.plan
        extra = _difference(account.cost, self.account.cost)
        if trip := stage.pricing.trips.get(late.job):
            times = trip.shipment.departure, trip.unloading_of(late.job)
            return Alternative(trip.truck.id, *times, extra), account.plan
        run = account.runs[late.job]
        return Alternative(run.machine, run.start, run.end, extra), account.plan

    def _after(self, finding: Finding) -> Explainer:
        return self._of(finding.edit.applied_to(self.account.plan)) if finding.edit else self

    def _of(self, plan: Plan) -> Explainer:
        return Explainer(Account(self.account.instance, plan), self.roads)

    def bottlenecks(self, explanations: Iterable[Explanation]) -> list[Bottleneck]:
        """First those that hold up the most late or left-out orders."""
        waits, orders = defaultdict[Thing, float](float), defaultdict[Thing, list[str]](list)
        for each in explanations:
            for thing, length in self.waits(each):
                waits[thing] += length
            is_missed = each.late_minutes or each.state == "left out"
            if is_missed and each.job not in self.account.steps:
                for thing in {t for link in (each, *each.chain) for t, _ in self.waits(link)}:
                    orders[thing].append(each.job)
        found = [Bottleneck(*key, length, tuple(orders[key])) for key, length in waits.items()]
        return sorted(found, key=lambda each: (-len(each.orders), -each.minutes))

    def waits(self, each: Explanation) -> Iterator[tuple[Thing, float]]:
        """What it and its truck wait for. Time that money could buy goes to the dearest part."""
        for cause, length in (*self.run_holdups(each), *self.truck_holdups(each)):
            yield (cause.kind, cause.name), length
        if each.state == "planned" and (other := each.earlier) and other.extra.total > 0.005:
            parts = vars(other.extra)
            dearest = max(parts, key=parts.__getitem__)
            yield ("cost", dearest), self.account.ends[each.job] - other.done

    def run_holdups(self, explanation: Explanation) -> list[tuple[Cause, float]]:
        """What it waits for once it is ready, on the machine that could take it first."""
        causes, run = explanation.causes, self.account.runs.get(explanation.job)
        if earlier := explanation.earlier:
            machine, until = earlier.on, earlier.start
        elif run:
            machine, until = run.machine, run.start
        else:
            machine, until = causes[-1].machine if causes else None, self.account.instance._end
        return _summed((cause for cause in causes if cause.machine == machine), until)

    def truck_holdups(self, explanation: Explanation) -> list[tuple[Cause, float]]:
        trip = self.pricing.trips.get(explanation.job)
        until = trip.shipment.departure if trip else self.account.instance._end
        return _summed(explanation.truck_causes, until)

    def _state(self, job: Job) -> State:
        run = self.account.runs.get(job.id)
        if run is None:
            return "in stock" if job.in_stock else "begun"
        if self.account.history.holds(run):
            return "begun"
        batch = self.batch_of(job)
        if any(each.fixed_start is not None for each in batch):
            return "fixed"
        return "pinned" if any(self.account.runs[each.id].pinned for each in batch) else "planned"

    def batch_of(self, job: Job) -> Sequence[Job]:
        return self.account.batches.get(job.id) or [job]

    def _place(self, name: str) -> Explanation:
        if name not in self._places:
            job, trip = self.account.jobs[name], self.pricing.trips.get(name)
            state, late = self._state(job), self.late.get(name, 0.0)
            run = self.runs.earliest(job) if state == "planned" else Finding()
            truck = alone = Finding()
            if trip and not trip.past and self.account.instance.dispatch == "staged":
                truck = self.trips.earliest(job, trip)
                alone = self.trips.on_its_own(job, trip) if late else alone
            self._places[name] = Explanation(
                job=name,
                state=state,
                late_minutes=late,
                causes=run.causes,
                earlier=run.alternative,
                truck_causes=truck.causes,
                earlier_truck=truck.alternative,
                own_truck=alone.alternative,
            )
        return self._places[name]

    def _chain(self, link: Explanation) -> Iterator[Explanation]:
        """The job that its truck waits for, if that is another, and then step by step back."""
        if trip := self.pricing.trips.get(link.job):
            last = next((cause.name for cause in link.truck_causes if cause.kind == "load"), None)
            if self.account.instance.dispatch == "immediate" and not trip.past:
                last = max(trip.shipment.jobs, key=lambda name: self.account.ends.get(name, 0.0))
            if last in self.account.jobs and last != link.job:
                link = self._place(last)
                yield replace(link, truck_causes=(), earlier_truck=None, own_truck=None)
        while link.causes and link.causes[0].kind == "step":
            if (step := link.causes[0].name) not in self.account.jobs:
                return
            yield (link := self._place(step))

    def _left_out(self, name: str) -> Explanation:
        tried, _ = self.insertion(name)
        own = tried.get(name) or Explanation(job=name, state="left out")
        others = tuple(each for each in reversed(tried.values()) if each is not own)
        return replace(own, chain=others, extra_if_made=next(iter(tried.values())).extra_if_made)

    def insertion(self, name: str) -> tuple[dict[str, Explanation], Plan | None]:
        """Puts the steps of its order into the first free places, and each on a further truck.

        It ends with the first that finds none. The plan is None unless all do.
        """
        if name not in self._insertions:
            order = self._left_out_with(name)
            self._insertions |= dict.fromkeys(order, self._inserted(order))
        return self._insertions[name]

    def _inserted(self, order: list[str]) -> tuple[dict[str, Explanation], Plan | None]:
        tried, stage = dict[str, Explanation](), self
        for name in order:
            job = self.account.jobs[name]
            tried[name] = Explanation(job=name, state="left out")
            plan = replace(stage.account.plan, deferred=sorted(stage.account.deferred - {name}))
            if not (job.in_stock or name in self.account.history.begun):
                run = stage.runs.earliest(job)
                tried[name] = replace(tried[name], causes=run.causes, earlier=run.alternative)
                if run.edit is None:
                    return tried, None
                plan = run.edit.applied_to(plan)
            stage = self._of(plan)
            if self.account.ships(name) and name not in stage.pricing.trips:
                truck = stage.trips.on_its_own(job, None)
                found = truck.alternative
                tried[name] = replace(tried[name], truck_causes=truck.causes, own_truck=found)
                if truck.edit is None:
                    return tried, None
                plan = truck.edit.applied_to(plan)
                stage = self._of(plan)
        if not keeps_the_rules(stage.account, allow_late=True):
            return tried, None
        extra = _difference(stage.account.cost, self.account.cost)
        made = {
            name: replace(each, extra_if_made=extra, late_minutes=stage.late.get(name, 0.0))
            for name, each in tried.items()
        }
        return made, stage.account.plan

    def _left_out_with(self, name: str) -> list[str]:
        """The left-out jobs that are linked to it by steps, each after its own."""
        jobs, order, waiting = self.account.jobs, dict[str, list[str]](), [name]
        while waiting:
            if (job := waiting.pop()) not in order and job in self.account.deferred:
                order[job] = [step for step in jobs[job].after if step in self.account.deferred]
                waiting += [*order[job], *self.pricing.followers.get(job, ())]
        return list(TopologicalSorter(dict(sorted(order.items()))).static_order())


def _summed(causes: Iterable[Cause], until: float) -> list[tuple[Cause, float]]:
    """One for each thing in the way, with all the jobs that hold it, the longest first."""
    groups = defaultdict[Thing, list[Cause]](list)
    for cause in causes:
        if cause.kind not in _READINESS and cause.start < until:
            # A set-up is a matter of its machine, whichever job it is for.
            groups[cause.kind, cause.machine if cause.kind == "set-up" else cause.name].append(
                cause
            )
    sums = []
    for (_, name), group in groups.items():
        length = sum(min(cause.end, until) - cause.start for cause in group)
        if length >= LEAST_GAIN:
            jobs = tuple(dict.fromkeys(job for cause in group for job in cause.jobs))
            sums.append((group[0]._replace(name=name, end=group[-1].end, jobs=jobs), length))
    return sorted(sums, key=lambda each: -each[1])


def _difference(one: Cost, other: Cost) -> Cost:
    return Cost(**{f.name: getattr(one, f.name) - getattr(other, f.name) for f in fields(Cost)})
