"""What the baseline's machines share: tools, people and the power limit."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from tousched._model.fields import Floats
from tousched._model.limits import TIME_TOLERANCE, UNIT_TOLERANCE
from tousched._rules.account import Account
from tousched._rules.crowding import Hold, crowds
from tousched._rules.draws import Draw, work_draws
from tousched._rules.work import Work


class Supplies:
    """Starts from the work that is settled, with every machine idling otherwise."""

    def __init__(self, settled: Account) -> None:
        instance = settled.instance
        self.counts = instance.resources
        self.holds: dict[str, list[Hold]] = defaultdict(list)
        for work in settled.all_work:
            self._hold(work)
        self.meter = self.room = None
        if instance.site and instance.site.limit_kw is not None:
            self.meter = settled.meter
            self.room = np.maximum(0.0, np.asarray(self.meter.limit_kw) - self.meter.net_kw)

    def take(self, work: Work, waking: Sequence[Draw]) -> float | None:
        """Book what it needs, or give the time at which to ask again. Time only moves on."""
        begin, end = work.begin, work.run.end
        for name, units in work.job.needs.items():
            holds = self.holds[name] = [h for h in self.holds[name] if h.end > begin]
            meanwhile = [hold for hold in holds if hold.start < end]
            wanted = Hold(begin, end, units, work.job.id, False)
            count, at_once = self.counts[name], [h.units for h in meanwhile if h.start <= begin]
            if sum(at_once) + units > count + UNIT_TOLERANCE or (
                len(at_once) < len(meanwhile) and any(crowds([*meanwhile, wanted], count, begin))
            ):
                return min((hold.end for hold in meanwhile), default=math.inf)
        if self.meter and not self.draw([*waking, *work_draws(work)], work.machine.idle_kw):
            edges = self.meter.edges
            later = int(np.searchsorted(edges, begin + TIME_TOLERANCE, side="right"))
            return float(edges[later]) if later < len(edges) else math.inf
        self._hold(work)
        return None

    def draw(self, draws: Sequence[Draw], idle_kw: float) -> bool:
        """Book these in place of idling, if they keep the power limit."""
        if self.meter is None or self.room is None or not draws:
            return True
        edges = self.meter.edges
        first = max(0, int(np.searchsorted(edges, draws[0][0], side="right")) - 1)
        edges = edges[first : np.searchsorted(edges, draws[-1][1]) + 1]
        added: Floats = np.zeros(len(edges) - 1)
        for start, end, kw in draws:
            within = edges.clip(start, end)
            added += (kw - idle_kw) / self.meter.minutes * (within[1:] - within[:-1])
        room = self.room[first : first + len(added)]
        if (added > room + 1e-9).any():
            return False
        room -= added
        return True

    def _hold(self, work: Work) -> None:
        for name, units in work.job.needs.items():
            self.holds[name].append(Hold(work.begin, work.run.end, units, work.job.id, work.past))
