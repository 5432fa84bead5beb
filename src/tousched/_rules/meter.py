"""The site's meter: its readings, and the limit, demand charges and export that use them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tousched._model.fields import Floats
from tousched._model.instance import Instance
from tousched._model.limits import POWER_TOLERANCE, TIME_TOLERANCE
from tousched._model.site import DemandCharge, PowerProfile, Site, Tariff, steps_of
from tousched._rules.costs import Prices
from tousched._rules.draws import Draw, work_draws
from tousched._rules.history import History
from tousched._rules.peaks import PeakSoFar, peak_so_far, within
from tousched._rules.wording import figure, period
from tousched._rules.work import Work


class Meter:
    """Mean kW by interval. Interval k runs from ``edges[k]`` to ``edges[k + 1]``.

    ``net_kw`` is ``machines_kw + base_kw - solar_kw``. Without a limit, ``limit_kw`` is None.
    """

    def __init__(self, instance: Instance, draws: Iterable[Draw], history: History) -> None:
        self.instance, self.site, self.history = instance, instance.site or Site(), history
        origin, self.minutes = instance._meter
        count = max(1, math.ceil((instance._end - origin) / self.minutes - 1e-9))
        self.edges: Floats = origin + self.minutes * np.arange(count + 1.0)
        self.middles: Floats = self.edges[:-1] + self.minutes / 2
        self.machines_kw = self.mean_drawn(draws)
        self.base_kw = self._mean_of(self.site.base_load, 0.0, instance._end)
        self.solar_kw = self._mean_of(self.site.solar, 0.0, instance._end)
        self.net_kw: Floats = self.machines_kw + self.base_kw - self.solar_kw
        self.limit_kw = None if self.site.limit_kw is None else self._mean_of(self.site.limit_kw)

    @property
    def energy_kwh(self) -> float:
        return float(self.net_kw.sum()) * self.minutes / 60

    @property
    def peak_kw(self) -> float:
        return float(self.net_kw.max())

    def peak_under(self, charge: DemandCharge) -> float:
        """The load on which a charge is set, which is at least its ``already_kw``."""
        counted = self.net_kw[within(charge.windows, self.middles)]
        return float(counted.max(initial=self.so_far(charge).reached_kw))

    def so_far(self, charge: DemandCharge) -> PeakSoFar:
        return peak_so_far(self.instance, charge, self.history.carryover, self.history.now)

    def demand_cost(self) -> float:
        return math.fsum(
            charge.price_per_kw * (self.peak_under(charge) - self.so_far(charge).paid_kw)
            for charge in self.site.demand_charges
        )

    def site_electricity(self) -> float:
        """What the base load, the sun and the export of a surplus add to the machines' bill."""
        cost = self._at_the_tariff(self.site.base_load) - self._at_the_tariff(self.site.solar)
        if (surplus := np.maximum(-self.net_kw, 0.0)).any():
            cost += float((surplus * self.forgone_by_export()).sum()) * self.minutes / 60
        return cost

    def forgone_by_export(self) -> Floats:
        """What a kWh of surplus earns less than the tariff."""
        return self._mean_of(self.instance.tariff) - self._mean_of(self.site.export_prices)

    def over_limit(self, kw: Floats) -> NDArray[np.bool_]:
        if self.limit_kw is None:
            return np.zeros(len(kw), dtype=bool)
        return kw > self.limit_kw + POWER_TOLERANCE * np.maximum(1.0, np.abs(self.limit_kw))

    def limit_faults(self, works: Sequence[Work], now: float) -> Iterator[str]:
        over = self.over_limit(self.net_kw)
        if self.limit_kw is None or not over.any():
            return
        over &= self.can_break_the_limit(works, now)
        for first, last in stretches(over):
            k = first + int(np.argmax((self.net_kw - self.limit_kw)[first:last]))
            yield (
                f"the site draws {figure(self.net_kw[k])} kW against a limit of "
                f"{figure(self.limit_kw[k])} kW, and is over it from {self.during(first, last)}"
            )

    def can_break_the_limit(self, works: Sequence[Work], now: float) -> NDArray[np.bool_]:
        """Where history has a part in a reading, only new work can."""
        settled = (self.edges[:-1] < now - TIME_TOLERANCE) | self.worked_in(works, past=True)
        return ~settled | (self.worked_in(works, past=False) & (self.edges[1:] > now))

    def during(self, first: int, last: int) -> str:
        start, end = float(self.edges[first]), float(self.edges[last])
        return period(self.instance, (max(0.0, start), min(end, self.instance._end)))

    def mean_drawn(self, draws: Iterable[Draw]) -> Floats:
        table = np.array([draw for draw in draws if draw[2]], dtype=float).reshape(-1, 3)
        starts, ends = np.clip(table[:, :2], 0.0, self.instance._end).T
        return self._mean(starts, ends, table[:, 2])

    def worked_in(self, works: Sequence[Work], *, past: bool) -> NDArray[np.bool_]:
        draws = (draw for work in works if work.past == past for draw in work_draws(work))
        busy = self.mean_drawn((start, end, 1.0) for start, end, kw in draws if kw)
        return busy * self.minutes > TIME_TOLERANCE

    def _mean_of(
        self,
        profile: float | PowerProfile | Tariff,
        start: float = -math.inf,
        end: float = math.inf,
    ) -> Floats:
        ends, values = steps_of(profile)
        start, end = max(start, self.edges[0]), min(end, self.edges[-1])
        edges = np.clip([start, *ends[:-1], end], start, end)
        return self._mean(edges[:-1], edges[1:], np.array(values))

    def _mean(self, starts: Floats, ends: Floats, values: Floats) -> Floats:
        """Each span adds its two ragged ends, and its value to the intervals between them."""
        count, ends = len(self.edges) - 1, np.maximum(starts, ends)
        first = np.minimum(np.searchsorted(self.edges, starts, side="right") - 1, count - 1)
        last = np.minimum(np.searchsorted(self.edges, ends, side="right") - 1, count - 1)
        head = np.minimum(ends, self.edges[first + 1]) - starts
        tail = np.where(last > first, ends - self.edges[last], 0.0)
        ragged = np.bincount(first, values * head, count) + np.bincount(last, values * tail, count)
        whole = np.where(last > first + 1, values, 0.0)
        steps = np.bincount(first + 1, whole, count + 1) - np.bincount(last, whole, count + 1)
        return np.asarray(ragged / self.minutes + np.cumsum(steps)[:-1])

    def _at_the_tariff(self, profile: float | PowerProfile) -> float:
        ends, kws = steps_of(profile)
        edges = np.minimum([0.0, *ends[:-1], math.inf], self.instance._end).tolist()
        return Prices(self.instance.tariff).cost_of(list(zip(edges, edges[1:], kws, strict=False)))


def stretches(marked: NDArray[np.bool_]) -> Iterator[tuple[int, int]]:
    """The first index of each run of true values, and the one after its last."""
    edges = np.flatnonzero(np.diff(marked, prepend=False, append=False)).tolist()
    return zip(edges[::2], edges[1::2], strict=True)
