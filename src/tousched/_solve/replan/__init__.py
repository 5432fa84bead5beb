"""Replanning: what of an old plan is past, what still stands, and what a new plan changes."""

from __future__ import annotations

from dataclasses import dataclass, replace
from operator import attrgetter

from tousched._model.carryover import NO_CARRYOVER, Carryover
from tousched._model.fields import unchecked
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Plan
from tousched._model.result import Changes
from tousched._rules.closures import Closures
from tousched._rules.history import begun_jobs
from tousched._rules.wording import period
from tousched._solve.replan.differences import differences
from tousched._solve.replan.earlier import EarlierWork, as_planned
from tousched._solve.replan.freeze import NOTHING_FROZEN, Frozen, frozen_in, warn_of_unfrozen
from tousched._solve.replan.ids import with_present_ids
from tousched._solve.replan.peaks import note_lost_peaks, past_peaks
from tousched._solve.replan.pins import checked_pins
from tousched._solve.replan.remarks import Remarks
from tousched._solve.replan.rests import past_rests, rests_of, with_last_rests_extended
from tousched._solve.replan.runs import PastRuns
from tousched._solve.replan.setups import add_runs_being_set_up
from tousched._solve.replan.times import checked_freeze, checked_now, on_this_clock
from tousched._solve.replan.trips import split_trips

__all__ = ["Footing", "changes", "footing", "warn_of_unfrozen"]


@dataclass(frozen=True)
class Footing:
    """What a search starts from. ``initial`` is the old plan on this instance's clock.

    ``history`` stays as it is, though its rests may end after ``now`` and can be cut there.
    ``outlook`` is the rest of the old plan, as far as it concerns this instance.
    """

    now: float | None
    history: Plan
    outlook: Plan | None
    initial: Plan | None
    frozen: Frozen = NOTHING_FROZEN


def footing(
    instance: Instance,
    initial: Plan | None,
    now: object,
    freeze: object = None,
    *,
    trust_status: bool = False,
) -> Footing:
    begun, remarks = begun_jobs(instance), Remarks()
    minute = checked_now(instance, now) if now is not None else 0.0 if begun else None
    frozen_for = checked_freeze(freeze, can_apply=initial is not None and minute is not None)
    initial = initial and with_present_ids(instance, on_this_clock(instance, initial))
    old = with_last_rests_extended(instance, initial or Plan(()))
    history = Plan(())
    if minute is not None:
        past = PastRuns(instance, old, minute, remarks, trust_status=trust_status)
        history = _history(past, old)
    gone, waiting = split_trips(instance, old, history, remarks)
    history = replace(history, shipments=gone)
    _note_unheeded_breakdowns(instance, old._carryover or NO_CARRYOVER, minute or 0.0, remarks)
    remarks.warn()
    if initial is None:
        return Footing(minute, history, None, None)

    settled = {run.job for run in history.operations}.union(*(trip.jobs for trip in gone))
    open_jobs = {job.id: job for job in instance.jobs if job.id not in settled}
    later = {
        run.job: run
        for run in old.operations
        if run.job in open_jobs and run.job not in begun and not open_jobs[run.job].in_stock
    }
    later |= checked_pins(instance, [run for run in later.values() if run.pinned], history)
    machines = {machine.id for machine in instance.machines}
    outlook = unchecked(
        Plan,
        operations=tuple(run for run in later.values() if run.machine in machines),
        shipments=tuple(waiting),
        deferred=tuple(name for name in old.deferred if name in open_jobs),
        rests=tuple(rests_of(instance, old, minute, past=False)),
        now=minute,
    )
    return Footing(minute, history, outlook, initial, frozen_in(instance, old, outlook, frozen_for))


def changes(instance: Instance, start: Footing, plan: Plan) -> Changes | None:
    if start.initial is None:
        return None
    found = differences(instance, start.initial, plan)
    return replace(found, unfrozen=start.frozen.broken_by(found, plan))


def _history(past: PastRuns, old: Plan) -> Plan:
    """All but its trips."""
    earlier = EarlierWork(past, old)
    carryover = replace(earlier.carryover(), peaks=tuple(past_peaks(past, old, earlier.runs)))
    add_runs_being_set_up(past, as_planned(past.instance, old), carryover)
    runs = sorted(past.runs.values(), key=attrgetter("start"))
    lagging = (r.job for r in runs if past.jobs[r.job].status == "open" and past.began(r))
    history = Plan(runs, now=past.now, _carryover=replace(carryover, lagging=tuple(lagging)))
    note_lost_peaks(past, history, old)
    return replace(history, rests=past_rests(past.instance, old, history))


def _note_unheeded_breakdowns(
    instance: Instance, carryover: Carryover, now: float, remarks: Remarks
) -> None:
    """The command line puts them into the instance, and a program must do so itself."""
    machines = {machine.id: machine for machine in instance.machines}
    for name, start, end in carryover.breakdowns:
        ahead = max(start, now), end - TIME_TOLERANCE
        if name in machines and Closures(machines[name].downtime).free_spans(*ahead):
            remarks.add(
                f"the old plan has {name!r} down from {period(instance, (start, end))}, but the "
                "instance, which is believed, does not"
            )
