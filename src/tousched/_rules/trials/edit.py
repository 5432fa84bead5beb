"""A small change to a plan."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from tousched._model.explanation import Alternative, Cause
from tousched._model.plan import Operation, Plan
from tousched._rules.draws import Draw, sleep_draws, work_draws
from tousched._rules.figures import bare
from tousched._rules.rests import Sleep
from tousched._rules.trips import Trip
from tousched._rules.work import Work

# Minutes. To be earlier by less is no news.
LEAST_GAIN = 1.0


@dataclass
class Edit:
    """The new works, rests and trips replace the old ones. The first new work is the job tried.

    One work stands for a whole batch. Each sleep comes with what its machine draws when idle.
    """

    old_work: Sequence[Work] = ()
    new_work: Sequence[Work] = ()
    old_sleeps: list[tuple[Sleep, float]] = field(default_factory=list)
    new_sleeps: list[tuple[Sleep, float]] = field(default_factory=list)
    old_trips: Sequence[Trip] = ()
    new_trips: Sequence[Trip] = ()

    def extra_draws(self) -> list[Draw]:
        taken = _beyond_idling(self.old_work, self.old_sleeps)
        added = _beyond_idling(self.new_work, self.new_sleeps)
        return [*added, *((start, end, -kw) for start, end, kw in taken)]

    @property
    def new_runs(self) -> dict[str, Operation]:
        """By job. The others that it changes keep their runs, and get another set-up."""
        return {each.job.id: each.run for work in self.new_work[:1] for each in work.of_each_job()}

    def applied_to(self, plan: Plan) -> Plan:
        runs = self.new_runs
        rests = {sleep.rest for sleep, _ in self.old_sleeps}
        trips = {id(trip.shipment) for trip in self.old_trips}
        made = {*runs, *(job for trip in self.new_trips for job in trip.shipment.jobs)}
        return replace(
            plan,
            operations=[*(run for run in plan.operations if run.job not in runs), *runs.values()],
            rests=[
                *(rest for rest in plan.rests if rest not in rests),
                *(sleep.rest for sleep, _ in self.new_sleeps),
            ],
            shipments=[
                *(trip for trip in plan.shipments if id(trip) not in trips),
                *(bare(trip.shipment) for trip in self.new_trips),
            ],
            deferred=[job for job in plan.deferred if job not in made],
        )


class Finding(NamedTuple):
    """What stood in the way, and the first place where nothing did."""

    causes: tuple[Cause, ...] = ()
    alternative: Alternative | None = None
    edit: Edit | None = None


def _beyond_idling(works: Sequence[Work], sleeps: Sequence[tuple[Sleep, float]]) -> Iterator[Draw]:
    for work in works:
        yield from ((a, b, kw - work.machine.idle_kw) for a, b, kw in work_draws(work))
    for sleep, idle_kw in sleeps:
        yield from ((a, b, kw - idle_kw) for a, b, kw in sleep_draws(sleep))
