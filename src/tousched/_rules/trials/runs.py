"""The earliest run that a job could have, with every other job where it is."""

from __future__ import annotations

import math
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from heapq import heappop, heappush
from typing import NamedTuple

from tousched._model.explanation import Alternative, Cause, CauseKind
from tousched._model.fields import Floats, minutes
from tousched._model.jobs import Job
from tousched._model.limits import ARRIVAL_TOLERANCE, TIME_TOLERANCE
from tousched._model.plan import Shipment
from tousched._rules.account import Account
from tousched._rules.closures import Closures, Span
from tousched._rules.figures import bare
from tousched._rules.resources import ABSENT, holds_of
from tousched._rules.shop import can_run
from tousched._rules.trials.edit import LEAST_GAIN, Edit, Finding
from tousched._rules.trials.line import Line
from tousched._rules.trials.pricing import Pricing
from tousched._rules.trials.shared import Headroom, resource_pools
from tousched._rules.trips import Roads
from tousched._rules.work import Work

# Rounding must not keep a sweep from moving on.
_LEAST_STEP = 1e-5


class _Block(NamedTuple):
    """It holds for each later start in the same gap, ``until`` this one."""

    kind: CauseKind
    until: float
    name: str | None = None
    jobs: tuple[str, ...] = ()


class _Gap(NamedTuple):
    """One that the job goes into, or leaves. The work after it may need another set-up."""

    line: Line
    before: Work | None
    inside: Work | None
    planned_after: Work | None
    after: Work | None


class _Slot(NamedTuple):
    edit: Edit
    net_kw: Floats | None


class RunTrials:
    def __init__(self, account: Account, pricing: Pricing, roads: Roads) -> None:
        self.account, self.pricing, self.roads = account, pricing, roads
        instance = account.instance
        self.lines = {machine.id: Line(account, machine) for machine in instance.machines}
        self.pools = resource_pools(account)
        limit_kw = account.meter.limit_kw if instance.site else None
        self.headroom = None if limit_kw is None else Headroom(account, limit_kw)
        self.is_immediate = bool(instance.customers) and instance.dispatch == "immediate"
        self.dock = Closures(instance.dock_closed)

    def earliest(self, job: Job) -> Finding:
        """The run that ends first, if it ends before the job's own. Its steps must be made."""
        batch = self.account.batches.get(job.id) or [job]
        run, ready = self.account.runs.get(job.id), self._ready(batch)
        causes, since = ([ready], ready.end) if ready else ([], 0.0)
        last_end = run.end - LEAST_GAIN if run else math.inf
        # Of equal runs, the one on its own machine wins.
        names = dict.fromkeys([*([run.machine] if run else []), *(job.machines or self.lines)])
        lines = (self.lines[name] for name in names if can_run(self.lines[name].machine, batch))
        sweeps = [_Sweep(self, batch, line, since) for line in lines]
        queue, slot = sorted((sweep.end, k) for k, sweep in enumerate(sweeps)), None
        while queue and queue[0][0] < last_end and slot is None:
            k = heappop(queue)[1]
            slot = sweeps[k].step(last_end)
            if sweeps[k].end < math.inf:
                heappush(queue, (sweeps[k].end, k))
        causes += [cause for sweep in sweeps for cause in sweep.causes]
        if slot is None:
            return Finding(tuple(causes))
        found, extra = slot.edit.new_work[0].run, self.pricing.extra(*slot)
        alternative = Alternative(found.machine, found.start, found.end, extra)
        return Finding(tuple(causes), alternative, slot.edit)

    def _ready(self, batch: Sequence[Job]) -> Cause | None:
        """The last of the things that it must wait for, on any machine."""
        account, history = self.account, self.account.history
        waits = [
            Cause("step", 0.0, account.ends[step] + minutes(account.jobs[step].wait), step)
            for job in batch
            for step in job.after
        ]
        for job in batch:
            if job.id in history.awaited:
                waits.append(Cause("step", 0.0, *history.awaited[job.id]))
            waits.append(Cause("release", 0.0, minutes(job.release, 0.0)))
        waits.append(Cause("now", 0.0, history.now))
        last = max(waits, key=lambda cause: cause.end)
        return last if last.end > 0 else None


class _Sweep:
    """One job or batch on one machine: each try that fails tells the next start worth trying."""

    def __init__(self, trials: RunTrials, batch: Sequence[Job], line: Line, since: float) -> None:
        job, self.batch = batch[0], batch
        self.trials, self.job, self.line, self.name = trials, job, line, line.machine.id
        self.duration = max(each._duration_on(line.machine) for each in batch)
        self.causes: list[Cause] = []
        self.works, self.starts, self.old = line.works, line.starts, None
        self.vacated: tuple[str, Span] | None = None
        if run := trials.account.runs.get(job.id):
            self.home = home = trials.lines[run.machine]
            k = home.places[job.id]
            self.old = home.works[k]
            self.left, self.right = _at(home.works, k - 1), _at(home.works, k + 1)
            free = self.left.run.end if self.left else 0.0
            self.vacated = run.machine, (free, self.right.run.start if self.right else math.inf)
            if home is line:
                self.works = line.works[:k] + line.works[k + 1 :]
                self.starts = line.starts[:k] + line.starts[k + 1 :]
        self.start = self.end = math.inf
        self._go_to(max(since, minutes(job.fixed_start, since)))

    def step(self, last_end: float) -> _Slot | None:
        """Try the run from ``start`` to ``end``. Once none is left to try, ``end`` is infinite."""
        start, end, line = self.start, self.end, self.line
        if end > line.last_end + TIME_TOLERANCE:
            self._note(start, _Block("horizon", line.horizon))
            self.end = math.inf
            return None
        k = bisect_right(self.starts, start)
        block = self._far_from_its_truck() or self._no_gap(start, k, last_end) or self._stale()
        found = block or self._try(start, end, k)
        if isinstance(found, _Slot):
            return found
        self._go_to(self._note(start, found))
        return None

    def _go_to(self, start: float) -> None:
        self.start, self.end = start, math.inf
        if start < minutes(self.job.fixed_start, math.inf) + TIME_TOLERANCE:
            self.end = self.line.after(self.job, start, self.duration)

    def _note(self, start: float, block: _Block) -> float:
        kind, until, name, jobs = block
        until = max(min(until, self.line.horizon), start + _LEAST_STEP)
        if self.causes and (last := self.causes[-1]).kind == kind and last.name == name:
            start, jobs = self.causes.pop().start, tuple(dict.fromkeys(last.jobs + jobs))
        self.causes.append(Cause(kind, start, until, name, jobs, self.name))
        return until

    def _stale(self) -> _Block | None:
        """Goods would wait too long: a step for it, or its own for a follower or a truck."""
        account, pricing = self.trials.account, self.trials.pricing
        for job in self.batch:
            limit, step = account.start_by(job)
            if self.start > limit + ARRIVAL_TOLERANCE:
                return _Block("max wait", math.inf, step)
            if job.max_wait is None:
                continue
            followers = map(account.runs.get, pricing.followers.get(job.id, ()))
            taken = [run.start for run in followers if run]
            if job.id in pricing.trips and not self.trials.is_immediate:
                taken.append(pricing.trips[job.id].unloading_of(job.id))
            if block := self._too_soon_for(job, max(taken, default=-math.inf)):
                return block
        return None

    def _too_soon_for(self, job: Job, taken: float) -> _Block | None:
        first_end = taken - minutes(job.max_wait, math.inf)
        if self.end >= first_end - ARRIVAL_TOLERANCE:
            return None
        return _Block("max wait", self.line.start_to_end_at(job, first_end, self.duration), job.id)

    def _far_from_its_truck(self) -> _Block | None:
        """Passes at once over the starts that part it from its truck's other jobs."""
        trip = self.trials.pricing.trips.get(self.job.id) if self.trials.is_immediate else None
        mates = tuple(name for name in trip.shipment.jobs if name != self.job.id) if trip else ()
        places = self.line.places
        if not mates or any(name not in places for name in mates):
            return None
        first = min(places[name] for name in (*mates, self.job.id))
        other = _at(self.line.works, first - 1)
        if other is None or other.past or self.end >= other.run.end - LEAST_GAIN:
            return None
        until = self.line.start_to_end_at(self.job, other.run.end, self.duration)
        return _Block("truck", until, None, mates)

    def _no_gap(self, start: float, k: int, last_end: float) -> _Block | None:
        """Passes at once over all the works between which the job does not fit."""
        works, starts, need = self.works, self.starts, self.duration - TIME_TOLERANCE
        is_inside = k > 0 and works[k - 1].run.end > start + TIME_TOLERANCE
        first, free = (k - 1, works[k - 1].run.end) if is_inside else (k, start)
        while k < len(works) and starts[k] - free < need and free + need <= last_end:
            free, k = max(free, works[k].run.end), k + 1
        if k == first:
            return None
        return _Block(
            "machine", free, self.name, tuple([j.id for w in works[first:k] for j in w.jobs])
        )

    def _try(self, start: float, end: float, k: int) -> _Block | _Slot:
        before, after = _at(self.works, k - 1), _at(self.works, k)
        work = self.line.laid(self.batch, start, end, before)
        found = self._on_the_machine(work, before) or self._among_others(work, before, after)
        if isinstance(found, _Block) and after and found.until > after.run.start:
            # From there on, it follows another job and needs another set-up.
            return found._replace(until=after.run.start)
        return found

    def _start_after(self, work: Work, begin: float) -> float:
        return self.line.after(self.job, begin, work.setup_minutes) if work.setup else begin

    def _on_the_machine(self, work: Work, before: Work | None) -> _Block | None:
        line, begin, run = self.line, work.begin + TIME_TOLERANCE, work.run
        for other in (before, line.last_of_the_past):
            if other and other.run.end > begin:
                until = self._start_after(work, other.run.end)
                if other.run.end > run.start + TIME_TOLERANCE:
                    return _Block("machine", other.run.end, self.name, (other.job.id,))
                return _Block("set-up", until, self.job.id)
        if begin < line.now:
            return _Block("set-up", self._start_after(work, line.now), self.job.id)
        if begin < line.awake_from:
            return _Block("warm-up", self._start_after(work, line.awake_from), self.name)
        if away := line.unstaffed_in(work):
            return _Block("unstaffed", self._start_after(work, away[1]), self.name)
        if work.between_pauses is None:
            shut = line.downtime.hit_by(work.begin, run.end)
            return shut and self._shut(shut, shut[1] + work.setup_minutes)
        shut = line.downtime.hit_by(run.start, run.start + 3 * TIME_TOLERANCE)
        return shut and self._shut(shut, shut[1])

    def _shut(self, shut: Span, until: float) -> _Block:
        breakdowns = self.trials.account.history.carryover.breakdowns
        is_down = any(m == self.name and a < shut[1] and b > shut[0] for m, a, b in breakdowns)
        return _Block("breakdown" if is_down else "downtime", until, self.name)

    def _among_others(self, work: Work, before: Work | None, after: Work | None) -> _Block | _Slot:
        next_one = after and self.line.set_up_after(after, work)
        if next_one and next_one.begin < work.run.end - TIME_TOLERANCE:
            return _Block("machine", math.inf, self.name, (next_one.job.id,))
        if block := self._over_the_limit(work):
            return block
        gaps = [_Gap(self.line, before, work, after, next_one)]
        if self.old and not (self.home is self.line and before is self.left):
            closed = self.right and self.home.set_up_after(self.right, self.left)
            gaps.append(_Gap(self.home, self.left, None, self.right, closed))
        changed = [gap for gap in gaps if gap.after is not gap.planned_after]
        edit = Edit(
            list(filter(None, [self.old, *(gap.planned_after for gap in changed)])),
            list(filter(None, [work, *(gap.after for gap in changed)])),
        )
        if block := self._short_of(work, edit.new_work):
            return block
        block = self._set_ups(changed, edit) or self._dispatch(edit, before, after)
        if block and next_one:
            last_fit = self.line.start_to_end_at(self.job, next_one.begin, self.duration)
            return block._replace(until=min(block.until, last_fit))
        return block or self._with_rests(edit, gaps)

    def _with_rests(self, edit: Edit, gaps: list[_Gap]) -> _Block | _Slot:
        """Refitted rests are the cheaper, but the plan's may have been timed for the limit."""
        headroom, over = self.trials.headroom, list[Span]()
        for refit in (True, False):
            edit.old_sleeps, edit.new_sleeps = [], []
            for line, before, inside, _, after in gaps:
                old, new = line.rests_between(before, inside, after, refit=refit)
                edit.old_sleeps += [(each, line.machine.idle_kw) for each in old]
                edit.new_sleeps += [(each, line.machine.idle_kw) for each in new]
            net_kw = self.trials.pricing.load_after(edit)
            if headroom is None or net_kw is None:
                return _Slot(edit, net_kw)
            if not (over := headroom.exceeded(net_kw, edit.new_work)):
                return _Slot(edit, net_kw)
        assert headroom is not None
        tried, *others = edit.new_work
        for start, end in over:
            for work in others if start >= tried.run.end else ():
                if any(a < end and b > start for a, b in work.setup):
                    # That set-up does it, wherever the job is before it.
                    fits = self.line.start_to_end_at(self.job, start, self.duration)
                    return _Block("limit", max(fits, headroom.next_edge(self.start)))
        return _Block("limit", headroom.next_edge(self.start))

    def _set_ups(self, changed: list[_Gap], edit: Edit) -> _Block | None:
        """Of the jobs that now follow another family."""
        for (line, before, inside, *_), work in zip(changed, edit.new_work[1:], strict=True):
            leader = inside or before
            free = max(line.awake_from, leader.run.end if leader else 0.0)
            is_shut = any(line.downtime.hit_by(*span) for span in work.setup) or line.unstaffed_in(
                work
            )
            is_early = work.begin < free - TIME_TOLERANCE
            if is_shut or is_early or self._short_of(work, edit.new_work[1:]):
                return _Block("set-up", math.inf, work.job.id)
        return None

    def _short_of(self, work: Work, new_work: Sequence[Work]) -> _Block | None:
        crews, lines = self.trials.account.instance.crews, self.trials.lines
        for name in work.needs:
            changed = {
                w.job.id: holds_of(
                    w, name, lines[w.machine.id].unstaffed if name in crews else None
                )
                for w in new_work
                if name in w.needs
            }
            for wanted in changed[work.job.id]:
                rivals = self.trials.pools[name].rivals(wanted, {self.job.id: (), **changed})
                if rivals is not None:
                    free = min((hold.end for hold in rivals), default=self.line.horizon)
                    free = min(free, wanted.end) if name in crews else free
                    holders = tuple(hold.holder for hold in rivals if hold.holder != ABSENT)
                    return _Block("resource", self._start_after(work, free), name, holders)
        return None

    def _over_the_limit(self, work: Work) -> _Block | None:
        headroom = self.trials.headroom
        until = headroom.surely_over_until(work, self.vacated) if headroom else None
        return None if until is None else _Block("limit", until)

    def _dispatch(self, edit: Edit, before: Work | None, after: Work | None) -> _Block | None:
        """Where it is immediate, a truck's jobs follow one another, and it leaves with the last."""
        trials, job, run = self.trials, self.job, edit.new_work[0].run
        if not trials.is_immediate:
            return None
        trips, instance = trials.pricing.trips, trials.account.instance
        own = trips.get(job.id)
        sides = [trips.get(work.job.id) if work else None for work in (before, after)]
        mates = [name for name in own.shipment.jobs if name != job.id] if own else []
        if mates and not any(side is own for side in sides):
            return _Block("truck", math.inf, None, tuple(mates))
        if sides[0] is not None and sides[0] is sides[1] is not own:
            return _Block("truck", math.inf, None, tuple(sides[0].shipment.jobs))
        ends = (trials.account.ends[name] for name in mates if name in trials.account.ends)
        last_mate = max(ends, default=0.0)
        departure = max(run.end, last_mate)
        if shut := trials.dock.hit_by(departure, departure):
            ends_by = shut[1] if last_mate < shut[1] else math.inf
            return _Block("dock", self.line.start_to_end_at(job, ends_by, self.duration))
        shipment = Shipment(instance._customer_of(job), [job.id], departure)
        if own:
            shipment, edit.old_trips = replace(bare(own.shipment), departure=departure), [own]
        edit.new_trips = list(filter(None, [trials.roads.trip(shipment, past=False)]))
        for trip in edit.new_trips:
            for name in mates:
                if trip.unloading_of(name) > trials.account.fresh_until(name) + ARRIVAL_TOLERANCE:
                    return _Block("max wait", math.inf, name)
            return self._too_soon_for(job, trip.unloading_of(job.id))
        return None


def _at(works: list[Work], k: int) -> Work | None:
    return works[k] if 0 <= k < len(works) else None
