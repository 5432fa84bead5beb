"""What of the old plan is too near to be changed for money."""

from __future__ import annotations

import warnings
from typing import NamedTuple

from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.plan import Plan, Shipment
from tousched._model.result import Changes
from tousched._rules.account import Account
from tousched._rules.wording import job_list
from tousched._solve.replan.differences import UNNOTICED
from tousched._solve.replan.earlier import as_planned


class Frozen(NamedTuple):
    """The jobs whose runs stay unless they cannot, and those whose trucks do."""

    runs: frozenset[str] = frozenset()
    departures: frozenset[str] = frozenset()

    def broken_by(self, changes: Changes, plan: Plan) -> tuple[str, ...]:
        """A truck that leaves on time with other company on board has kept its word."""
        was, will = (
            {job: trip for trip in each.shipments for job in trip.jobs}
            for each in (changes.initial, plan)
        )
        rebooked = (
            job
            for job in changes.trucks
            if job in self.departures and _is_another_truck(was[job], will[job])
        )
        moved = (job for job in changes.moved if job in self.runs)
        left_out = (job for job in plan.deferred if job in self.runs or job in self.departures)
        return tuple(dict.fromkeys([*moved, *rebooked, *left_out]))


NOTHING_FROZEN = Frozen()


def _is_another_truck(old: Shipment, new: Shipment) -> bool:
    return abs(old.departure - new.departure) > UNNOTICED or old.truck not in (None, new.truck)


def warn_of_unfrozen(changes: Changes | None) -> None:
    if changes is not None and changes.unfrozen:
        warnings.warn(
            f"{job_list(changes.unfrozen, 20)}: changed although frozen or being loaded, as no "
            "plan was found that keeps them",
            stacklevel=4,
        )


def frozen_in(instance: Instance, old: Plan, outlook: Plan, minutes: float) -> Frozen:
    """A run begins with its set-up and a trip with its loading, which may be under way."""
    if (now := outlook.now) is None:
        return NOTHING_FROZEN
    earliest, until = now - TIME_TOLERANCE, now + minutes - TIME_TOLERANCE
    runs: frozenset[str] = frozenset()
    if minutes:
        begins = {work.job.id: work.begin for work in as_planned(instance, old).all_work}
        ahead = (run for run in outlook.operations if run.start >= earliest)
        runs = frozenset(run.job for run in ahead if begins[run.job] < until)
    trips = (
        trip.shipment
        for trip in Account(instance, outlook).trips
        if trip and trip.shipment.departure >= earliest and trip.loading < until
    )
    return Frozen(runs, frozenset(job for trip in trips for job in trip.jobs))
