"""One machine's part of a plan, and how a job and rests are laid into it."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

from tousched._model.fields import minutes, unchecked
from tousched._model.jobs import Job
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.machines import Machine, SleepState
from tousched._model.plan import Operation, Rest
from tousched._rules.account import Account
from tousched._rules.closures import Closures, Span
from tousched._rules.draws import sleep_draws
from tousched._rules.rests import Sleep, sleep_of
from tousched._rules.work import Work, setup_spans


class Line:
    def __init__(self, account: Account, machine: Machine) -> None:
        self.account, self.machine = account, machine
        self.works = [work for work in account.sequence[machine.id] if work.leads]
        self.sleeps = account.sleeps[machine.id]
        self.places = {job.id: k for k, w in enumerate(self.works) if w.listed for job in w.jobs}
        self.starts = [work.run.start for work in self.works]
        self.downtime, self.unstaffed = Closures(machine.downtime), Closures(machine.unstaffed)
        self.now, self.horizon = max(0.0, account.history.now), account.instance._end
        # Runs of the past may overlap, so the last to start need not be the last to end.
        past = (work for work in self.works if work.past)
        self.last_of_the_past = max(past, key=lambda work: work.run.end, default=None)
        self.home = next((each for each in machine.sleep if each.id == machine.rests_in), None)

    @cached_property
    def under_way(self) -> Sleep | None:
        """The rest that the machine is in now, and has no choice about."""
        for sleep in self.sleeps:
            is_first = sleep.state is self.home and sleep.rest.start <= TIME_TOLERANCE
            has_begun = is_first or self.account.history.is_past(sleep.rest.start)
            if has_begun and sleep.rest.end > self.now + TIME_TOLERANCE:
                return sleep
        return None

    @cached_property
    def awake_from(self) -> float:
        if (sleep := self.under_way) is None:
            return self.now
        waking = min(sleep.waking, max(self.now, sleep.asleep))
        return waking + minutes(sleep.state.wake_minutes)

    @property
    def last_end(self) -> float:
        return self.horizon - (minutes(self.home.enter_minutes) if self.home else 0.0)

    def after(self, job: Job, start: float, length: float) -> float:
        """When so many minutes of the job's work or set-up are done."""
        pauses = job._pauses_on(self.machine)
        return self.downtime.end_after(start, length) if pauses else start + length

    def start_to_end_at(self, job: Job, end: float, length: float) -> float:
        if not job._pauses_on(self.machine) or end == math.inf:
            return end - length
        return self.downtime.spans_before(end, length)[0][0]

    def laid(self, jobs: Sequence[Job], start: float, end: float, before: Work | None) -> Work:
        job, machine = jobs[0], self.machine
        run = unchecked(Operation, job=job.id, machine=machine.id, start=start, end=end)
        working = self.downtime.free_spans(start, end) if job._pauses_on(machine) else None
        batch = jobs if machine._takes_batches else ()
        return self.set_up_after(
            Work(run, job, machine, (), 0.0, False, working, batch=batch), before
        )

    def set_up_after(self, work: Work, before: Work | None) -> Work:
        """The same work, if it needs the same set-up."""
        machine, pauses = self.machine, work.between_pauses is not None
        change = before.job.family if before else machine.initial_family, work.job.family
        takes, fee = machine._setup_between(*change), machine._fee_between(*change)
        if (takes, fee) == (work.setup_minutes, work.fee) or work.past:
            return work
        setup = setup_spans(self.downtime, work.run.start, takes, pauses=pauses) if takes else ()
        return replace(work, setup=setup, setup_minutes=takes, fee=fee)

    def unstaffed_in(self, work: Work) -> Span | None:
        """The first such interval that its set-up or its start falls into."""
        spans = (*work.setup, (work.run.start, work.run.start)) if self.unstaffed.shuts else ()
        return next(filter(None, (self.unstaffed.hit_by(*span) for span in spans)), None)

    def rests_between(
        self, before: Work | None, inside: Work | None, after: Work | None, *, refit: bool
    ) -> tuple[list[Sleep], list[Sleep]]:
        """The plan's rests between two works, and those for the gaps that there now are.

        With ``refit`` each gap gets its cheapest rest, and else the old ones are only cut.
        """
        if not self.machine.sleep:
            return [], []
        start = max(self.now, before.run.end if before else 0.0)
        if self.last_of_the_past:
            start = max(start, self.last_of_the_past.run.end)
        end = after.run.start if after else self.horizon
        old = [
            sleep
            for sleep in self.sleeps
            if sleep.rest.end > start + TIME_TOLERANCE and sleep.rest.start < end - TIME_TOLERANCE
        ]
        busy = inside.busy if inside else []
        busy += after.setup if after else ()
        gaps = list(zip([start, *(b for _, b in busy)], [*(a for a, _ in busy), end], strict=True))
        if not refit:
            return old, [piece for sleep in old for piece in self._cut(sleep, gaps)]
        new = []
        if old and old[0] is self.under_way:
            new.append(self._prolonged(old[0], gaps[0][1]))
            gaps[0] = new[0].rest.end, gaps[0][1]
        new += self._cheapest_rests(gaps)
        return old, [sleep for sleep in new if sleep.rest.end > sleep.rest.start]

    def _cut(self, sleep: Sleep, gaps: Sequence[Span]) -> Iterator[Sleep]:
        for k, (start, end) in enumerate(gaps):
            goes_on = k == 0 and sleep is self.under_way
            start = sleep.rest.start if goes_on else max(start, sleep.rest.start)
            if (end := min(end, sleep.rest.end)) > start + TIME_TOLERANCE:
                piece = self._sleep(sleep.state, start, end)
                if piece.asleep <= piece.waking + TIME_TOLERANCE:
                    yield piece

    def _prolonged(self, sleep: Sleep, until: float) -> Sleep:
        must_go_home = until >= self.horizon and self.home not in (None, sleep.state)
        if sleep.waking < self.now or must_go_home:
            until = self.awake_from
        return self._sleep(sleep.state, sleep.rest.start, until)

    def _cheapest_rests(self, gaps: Sequence[Span]) -> Iterator[Sleep]:
        for start, end in gaps:
            if end - start <= TIME_TOLERANCE:
                continue
            if self.home and end >= self.horizon:
                yield self._sleep(self.home, start, end)
                continue
            sleeps = (self._sleep(state, start, end) for state in self.machine.sleep)
            costs = {self._beyond_idling(s): s for s in sleeps if s.asleep <= s.waking}
            if min(costs, default=0.0) < 0:
                yield costs[min(costs)]

    def _sleep(self, state: SleepState, start: float, end: float) -> Sleep:
        rest = unchecked(Rest, machine=self.machine.id, state=state.id, start=start, end=end)
        return sleep_of(self.machine, state, rest, self.horizon)

    def _beyond_idling(self, sleep: Sleep) -> float:
        idle_kw = self.machine.idle_kw
        cost_per_kw = self.account.prices.cost_per_kw
        return sum((kw - idle_kw) * cost_per_kw(a, b) for a, b, kw in sleep_draws(sleep) if b > a)
