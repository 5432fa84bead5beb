"""What the picture and the page lay out alike: the time shown, and the trucks' rows."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from tousched._model.result import Result
from tousched._rules.account import Account
from tousched._rules.trips import Trip
from tousched._rules.work import Work
from tousched._write.wording import fullness, natural, vehicle_name


class Lane(NamedTuple):
    name: str
    trips: list[tuple[int, Trip]]


def whole_span(result: Result) -> tuple[float, float]:
    """The horizon, or the plan's own part of it where most of the horizon is unused."""
    plan, horizon = result.plan, result.instance._end
    starts = [run.start for run in plan.operations] + [trip.departure for trip in plan.shipments]
    ends = [run.end for run in plan.operations]
    ends += [trip.end or trip.arrival or trip.departure for trip in plan.shipments]
    first, last = min(starts, default=0.0), max(ends, default=horizon)
    margin = max((last - first) / 2, 720.0)
    return max(0.0, first - margin), max(last, min(horizon, last + margin), 1.0)


def label_of(work: Work) -> str:
    """Of a job's bar, or of a whole batch's."""
    if not work.batch:
        return work.job.id
    return f"{fullness(work.machine, work.batch):.0%}: {', '.join(job.id for job in work.batch)}"


def truck_lanes(
    account: Account, is_shown: Callable[[float, float], bool] = lambda *_: True
) -> list[Lane]:
    """A counted vehicle has its own. Other trips share one unless they are out together."""
    trips = [(k, trip) for k, trip in enumerate(account.trips, start=1) if trip]
    by_name = defaultdict[str, list[Lane]](list)
    for number, trip in sorted(trips, key=lambda each: each[1].loading):
        if is_shown(trip.loading, trip.end):
            name = vehicle_name(trip.shipment)
            free = (
                lane
                for lane in by_name[name]
                if trip.vehicle or lane.trips[-1][1].end <= trip.loading
            )
            if (lane := next(free, None)) is None:
                by_name[name].append(lane := Lane(name, []))
            lane.trips.append((number, trip))
    lanes = [lane for name in sorted(by_name, key=natural) for lane in by_name[name]]
    return sorted(lanes, key=lambda lane: lane.trips[0][1].vehicle is None)
