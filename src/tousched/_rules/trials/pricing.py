"""What an edit adds to a plan's cost."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable

import numpy as np

from tousched._model.fields import Floats, minutes
from tousched._model.jobs import Job
from tousched._model.plan import Cost, Operation
from tousched._rules.account import Account, late_cost
from tousched._rules.peaks import within
from tousched._rules.trials.edit import Edit
from tousched._rules.trips import Trip
from tousched._rules.work import Work


class Pricing:
    def __init__(self, account: Account) -> None:
        self.account, self.site = account, account.instance.site
        self.followers = defaultdict[str, list[str]](list)
        for job in account.instance.jobs:
            for step in job.after:
                self.followers[step].append(job.id)
        self.trips = {job: trip for trip in account.trips if trip for job in trip.shipment.jobs}
        if self.site:
            meter = account.meter
            self.forgone = meter.forgone_by_export()
            self.charges = [
                (each.price_per_kw, within(each.windows, meter.middles), meter.so_far(each))
                for each in self.site.demand_charges
            ]
            self.on_the_meter = self._on_the_meter(meter.net_kw)

    def load_after(self, edit: Edit) -> Floats | None:
        """The meter's readings, where there is a site for them to matter to."""
        if not (self.site and edit.new_work):
            return None
        return self.account.meter.net_kw + self.account.meter.mean_drawn(edit.extra_draws())

    def extra(self, edit: Edit, net_kw: Floats | None = None) -> Cost:
        electricity = self.account.prices.cost_of(edit.extra_draws()) if edit.new_work else 0.0
        export, demand = 0.0, 0.0
        if net_kw is not None:
            export, demand = np.subtract(self._on_the_meter(net_kw), self.on_the_meter).tolist()
        before = self._of_orders(edit, {}, {})
        trips = {job: trip for trip in edit.new_trips for job in trip.shipment.jobs}
        after = self._of_orders(edit, edit.new_runs, trips)
        return Cost(
            electricity + export,
            _fuel(edit.new_trips) - _fuel(edit.old_trips),
            _driving(edit.new_trips) - _driving(edit.old_trips),
            demand=demand,
            setups=_setups(edit.new_work) - _setups(edit.old_work),
            lateness=after[0] - before[0],
            holding=after[1] - before[1],
        )

    def _on_the_meter(self, net_kw: Floats) -> tuple[float, float]:
        """What a surplus earns less than the tariff, and the price of the peaks."""
        export = float(np.maximum(-net_kw, 0.0) @ self.forgone) * self.account.meter.minutes / 60
        peaks = (
            price * float(net_kw.max(where=counted, initial=so_far.reached_kw))
            for price, counted, so_far in self.charges
        )
        return export, sum(peaks)

    def _of_orders(
        self, edit: Edit, runs: dict[str, Operation], trips: dict[str, Trip]
    ) -> tuple[float, float]:
        """Lateness and holding of the jobs that the edit bears on, with these runs and trips."""
        account, lateness, holding = self.account, 0.0, 0.0
        names = [name for trip in edit.new_trips for name in trip.shipment.jobs]
        moved = edit.new_work[0].jobs if edit.new_work else ()
        names += [name for job in moved for name in (job.id, *job.after)]
        for name in dict.fromkeys(names):
            job = account.jobs.get(name)
            end = runs[name].end if name in runs else account.ends.get(name)
            if job is None or end is None:
                continue
            trip = trips.get(name) or self.trips.get(name)
            if job._may_be_late and job.due is not None:
                done = trip.unloading_of(name) if trip else end
                lateness += late_cost(job, done - minutes(job.due))
            if job.holding_cost_per_hour:
                until = trip.shipment.departure if trip else self._taken(job, end, runs)
                holding += job.holding_cost_per_hour * max(0.0, until - end) / 60
        return lateness, holding

    def _taken(self, job: Job, end: float, runs: dict[str, Operation]) -> float:
        if job.id not in self.followers:
            return end if self.account.instance.customers else minutes(job.due, end)
        later = (runs.get(name) or self.account.runs.get(name) for name in self.followers[job.id])
        return min((run.start for run in later if run), default=end)


def _setups(works: Iterable[Work]) -> float:
    return sum(work.setup_cost * len(work.jobs) for work in works)


def _fuel(trips: Iterable[Trip]) -> float:
    return math.fsum(trip.truck.fuel_price * trip.litres for trip in trips)


def _driving(trips: Iterable[Trip]) -> float:
    return math.fsum(trip.truck.trip_cost + trip.running_cost for trip in trips)
