"""Explanations in words."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, partial

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.explanation import Alternative, Bottleneck, Cause, CauseKind, Explanation
from tousched._model.instance import Instance
from tousched._model.limits import ARRIVAL_TOLERANCE
from tousched._model.listing import bulleted
from tousched._model.plan import Cost, Plan
from tousched._rules.account import Account
from tousched._rules.evaluate import evaluation_of, keeps_the_rules
from tousched._rules.explain import Explainer
from tousched._rules.trials.edit import LEAST_GAIN
from tousched._tables.cells import printable
from tousched._write.tables import cost_name
from tousched._write.wording import due_in_words, duration, listing, money, when

_MOST_NAMES, _MOST_HOLDUPS = 3, 3
# Each kind as what is in the way, and as what a job waits for.
_WORDS: dict[CauseKind, tuple[str, str]] = {
    "machine": ("{name} is taken by {jobs}", "Room on {name}"),
    "downtime": ("it would run into the off hours of {name}", "The off hours of {name}"),
    "breakdown": ("it would run into the breakdown of {name}", "The breakdown of {name}"),
    "unstaffed": ("nobody is at {name} to set it up or start it", "Staff at {name}"),
    "max wait": ("{name} would wait longer than it may", "The longest wait of {name}"),
    "warm-up": ("{name} must first warm up", "Warming up {name}"),
    "set-up": ("there is no room for the set-ups on {name}", "Set-ups on {name}"),
    "resource": ("{name} is held by {jobs}", "Resource {name}"),
    "limit": ("the site would exceed its power limit", "The site's power limit"),
    "horizon": ("it would not end within the plan", "The end of the plan"),
    "truck": ("a truck's jobs must follow one another ({jobs})", "Immediate dispatch"),
    "dock": ("the dock would be closed", "The dock's hours"),
    "fleet": ("no {name} would be free for the whole trip", "A free {name}"),
    "trip length": ("a {name} would be out too long", "The hours of a {name}"),
    "customer": ("it would only wait for {name} to open", "The opening hours of {name}"),
}


def explanation_of(instance: Instance, plan: Plan, job_id: str) -> Explanation:
    explainer = _explainer(instance, plan)
    name = check.one_of(check.identifier(job_id, "job"), list(explainer.account.jobs), "job")
    found = explainer.explain(name)
    return replace(found, text="\n".join(Teller(explainer).paragraphs(found)))


def bottlenecks_of(instance: Instance, plan: Plan) -> list[Bottleneck]:
    explainer = _explainer(instance, plan)
    return explainer.bottlenecks(explainer.explain(j.id, hasten=False) for j in instance.jobs)


def _explainer(instance: Instance, plan: Plan) -> Explainer:
    account = Account(instance, plan)
    if not keeps_the_rules(account, allow_late=True):
        faults = evaluation_of(account, allow_late=True).violations
        raise InputError(bulleted("only a plan that keeps the rules can be explained:", faults, 10))
    return Explainer(account)


def name_of(kind: CauseKind, name: str | None) -> str:
    """Of what a job waits for."""
    if kind == "cost":
        return f"A saving on {cost_name(str(name)).lower()}"
    return _WORDS[kind][1].format(name=printable(name or "truck"))


class Teller:
    def __init__(self, explainer: Explainer) -> None:
        self.explainer, self.account = explainer, explainer.account
        self.instance = explainer.account.instance
        self.when = cache(partial(when, self.instance))
        self.truck_numbers = {id(trip): k for k, trip in enumerate(self.account.trips, start=1)}

    def paragraphs(self, found: Explanation) -> list[str]:
        if found.state == "left out":
            return list(self._left_out(found))
        told = [" ".join(self._run(found)), " ".join(self._truck(found))]
        if found.chain:
            told += ["It waits for these in turn:", *(f"- {self._link(e)}" for e in found.chain)]
        if found.hastened and (found.chain or (found.earlier and found.truck_causes)):
            told.append(f"With each of these moved up in turn, it would be {self.hastened(found)}.")
        return list(filter(None, told))

    def hastened(self, found: Explanation) -> str:
        assert found.hastened is not None
        late = found.hastened.done - check.minutes(self.account.jobs[found.job].due)
        only = "only " * (late > ARRIVAL_TOLERANCE)
        return f"{only}{_punctuality(late)}, {self._price(found.hastened.extra)}"

    def _run(self, found: Explanation) -> Iterator[str]:
        job, run = printable(found.job), self.account.runs.get(found.job)
        if run is None:
            yield f"{job} is {'in stock' if found.state == 'in stock' else 'already made'}."
        else:
            verb = "ran" if run.end <= self.account.history.now else "runs"
            first, last = self.when(run.start), self.when(run.end)
            if self.instance._clock:
                last = last.removeprefix(first.rpartition(" ")[0] + " ")
            yield f"{job} {verb} on {printable(run.machine)} from {first} to {last}."
            batch = self.explainer.batch_of(self.account.jobs[found.job])
            if mates := [each.id for each in batch if each.id != found.job]:
                yield f"It is in one batch with {listing(mates, _MOST_NAMES)}, and moves with it."
        if found.late_minutes:
            due = check.minutes(self.account.jobs[found.job].due)
            told = due_in_words(self.instance, due)
            yield f"It is {duration(found.late_minutes)} late: it is due at {told}."
        if run is None:
            return
        if found.state != "planned":
            yield f"It {_held(found)}."
            return
        waits = list(self._waits(found))
        yield from waits
        others = dict.fromkeys(
            c.machine for c in found.causes if c.machine and c.machine != run.machine
        )
        if found.earlier:
            yield f"It could {self._sooner(found.earlier, run.end)}."
        elif others:
            yield f"There is no place on {listing(list(others), 6)} where it would end sooner."
        elif not waits:
            yield "It starts as soon as it can."

    def _truck(self, found: Explanation) -> Iterator[str]:
        if (trip := self.explainer.pricing.trips.get(found.job)) is None:
            return
        leg = next(leg for leg in trip.legs if found.job in leg.jobs)
        customer = printable(leg.customer.id) if leg.customer else ""
        leaves = f"{'left' if trip.past else 'leaves'} at {self.when(trip.shipment.departure)}"
        yield (
            f"Truck {self.truck_numbers[id(trip)]} {leaves}, to unload at {customer} at "
            f"{self.when(leg.unloading)}."
        )
        if (wait := leg.unloading - leg.arrival) >= LEAST_GAIN:
            asked = {
                self.account.jobs[name].deliver_from
                for name in leg.jobs
                if name in self.account.jobs
            }
            until = "take the goods" if leg.unloading in asked else "open"
            yield f"It waits there for {duration(wait)}, until they {until}."
        if not found.truck_causes:
            return
        ready = found.truck_causes[0]
        if ready.kind == "load":
            loaded = " and loaded" * bool(trip.truck.loading_minutes)
            last = printable(ready.name or "")
            yield f"It cannot leave before {self.when(ready.end)}, when {last} is ready{loaded}."
        if holdups := self.explainer.truck_holdups(found):
            yield f"If it left sooner, {self._holdups(holdups)}."
        if other := found.earlier_truck:
            gain = self._gain(other, leg.unloading)
            yield f"It could leave at {self.when(other.start)} and deliver {gain}."
        if other := found.own_truck:
            alone = f"A further {_truck(other.on)} with {printable(found.job)} alone"
            yield f"{alone} could deliver {self._gain(other, leg.unloading)}."

    def _link(self, link: Explanation) -> str:
        job, run = printable(link.job), self.account.runs.get(link.job)
        if run is None:
            return f"{job} is ready at {self.when(self.account.ends[link.job])}."
        if link.state != "planned":
            return f"{job} {_held(link)}, and ends at {self.when(run.end)}."
        told = f"{job} starts on {printable(run.machine)} at {self.when(run.start)}"
        wait = run.start - next((c.end for c in link.causes[:1] if c.machine is None), 0.0)
        if wait >= LEAST_GAIN:
            told += f", after a wait of {duration(wait)}"
        elif link.causes and link.causes[0].kind == "release":
            told += ", as soon as it is released"
        else:
            told += ", with no wait"
        if holdups := self.explainer.run_holdups(link):
            told += f": {self._holdups(holdups[:2])}"
        return f"{told}." + (
            f" It could {self._sooner(link.earlier, run.end)}." if link.earlier else ""
        )

    def _left_out(self, found: Explanation) -> Iterator[str]:
        yield f"{printable(found.job)} is left out. With every other job where it is:"
        tried, _ = self.explainer.insertion(found.job)
        for each in tried.values():
            yield f"- {' '.join(self._insertion(each))}"
        if found.extra_if_made is not None:
            yield f"The order would then be {self.if_made(found)}."

    def if_made(self, found: Explanation) -> str:
        assert found.extra_if_made is not None
        late = max(each.late_minutes for each in (found, *found.chain))
        return f"{_punctuality(late)}, {self._price(found.extra_if_made)}"

    def _insertion(self, each: Explanation) -> Iterator[str]:
        job = printable(each.job)
        if place := each.earlier:
            machine = printable(place.on or "")
            yield f"{job} could first start at {self.when(place.start)}, on {machine}."
        elif each.causes:
            is_fixed = self.account.jobs[each.job].fixed_start is not None
            yield f"{job} finds no place{' at its fixed start' * is_fixed}."
        else:
            yield f"{job} needs no machine."
        yield from self._waits(each)
        if truck := each.own_truck:
            yield f"A further {_truck(truck.on)} could deliver it at {self.when(truck.done)}."
        elif each.truck_causes:
            yield "No further truck can take it."
        if holdups := self._holdups(self.explainer.truck_holdups(each)):
            yield f"Once it is ready, {holdups}."

    def _ready(self, found: Explanation) -> str:
        if not found.causes or (cause := found.causes[0]).machine is not None:
            return ""
        why = {"now": "the time of this plan", "release": "its release"}.get(cause.kind)
        return f"{self.when(cause.end)}, {why or f'when {printable(str(cause.name))} is ready'}"

    def _waits(self, found: Explanation) -> Iterator[str]:
        if ready := self._ready(found):
            yield f"It cannot start before {ready}."
        if holdups := self.explainer.run_holdups(found):
            yield f"It {'then ' * bool(ready)}has to wait: {self._holdups(holdups)}."

    def _holdups(self, holdups: Sequence[tuple[Cause, float]]) -> str:
        told = []
        for cause, length in holdups[:_MOST_HOLDUPS]:
            words = _WORDS[cause.kind][0]
            if cause.kind == "resource" and not cause.jobs:
                words = "there is not enough of {name}"
            name, jobs = printable(cause.name or "truck"), listing(cause.jobs, _MOST_NAMES)
            told.append(words.format(name=name, jobs=jobs))
            told[-1] += f" ({duration(length)})" * (cause.kind != "horizon")
        return "; ".join(told)

    def _sooner(self, other: Alternative, end: float) -> str:
        place = f"start on {printable(other.on or '')} at {self.when(other.start)}"
        return f"{place} and end {self._gain(other, end)}"

    def _gain(self, other: Alternative, planned: float) -> str:
        return f"{duration(planned - other.done)} sooner, {self._price(other.extra)}"

    def _price(self, extra: Cost) -> str:
        parts = {
            cost_name(p).lower(): amount for p, amount in vars(extra).items() if round(amount, 2)
        }
        if not (total := round(extra.total, 2)):
            return "at the same cost"
        told = f"for {money(abs(total), self.instance)} {'more' if total > 0 else 'less'}"
        if len(parts) == 1:
            return f"{told} in {next(iter(parts))}"
        split = ", ".join(f"{name} {amount:+,.2f}" for name, amount in parts.items())
        return f"{told} ({split})" if split else told


def _punctuality(late: float) -> str:
    return f"{duration(late)} late" if late > ARRIVAL_TOLERANCE else "on time"


def _held(found: Explanation) -> str:
    return {"begun": "has already begun", "pinned": "is pinned"}.get(
        found.state, "has a fixed start"
    )


def _truck(kind: str | None) -> str:
    return f"truck ({printable(kind)})" if kind else "truck"
