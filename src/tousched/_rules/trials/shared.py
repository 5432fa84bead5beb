"""What jobs on different machines share: tools, people and the site's limit."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Mapping, Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from tousched._model.fields import Floats
from tousched._model.limits import POWER_TOLERANCE, TIME_TOLERANCE
from tousched._rules.account import Account
from tousched._rules.closures import Span
from tousched._rules.crowding import Hold, crowds
from tousched._rules.draws import work_draws
from tousched._rules.resources import holds_by_name
from tousched._rules.work import Work


class Pool:
    """So many of one thing, and who holds them when."""

    def __init__(self, holds: Sequence[Hold], count: float, now: float) -> None:
        self.holds, self.count, self.now = sorted(holds), count, now
        self.starts = [hold.start for hold in self.holds]
        self.latest_ends = list(accumulate((hold.end for hold in self.holds), max))

    def rivals(self, wanted: Hold, changed: Mapping[str, Sequence[Hold]]) -> list[Hold] | None:
        """The holds that together leave too little for this one. None if there is enough."""
        first = bisect_right(self.latest_ends, wanted.start)
        near = self.holds[first : bisect_left(self.starts, wanted.end)]
        near = [hold for hold in near if hold.holder not in changed]
        near += [hold for name, own in changed.items() if name != wanted.holder for hold in own]
        near = [hold for hold in near if hold.end > wanted.start and hold.start < wanted.end]
        if sum([hold.units for hold in near]) + wanted.units <= self.count:
            return None
        numbered = [hold._replace(holder=str(k)) for k, hold in enumerate([*near, wanted])]
        for crowd in crowds(numbered, self.count, max(self.now, wanted.start)):
            if numbered[-1].holder in crowd.holders:
                return [near[k] for k in map(int, crowd.holders) if k < len(near)]
        return None


def resource_pools(account: Account) -> dict[str, Pool]:
    holds, counts = holds_by_name(account.instance, account.all_work), account.instance._counts
    return {name: Pool(holds[name], count, account.history.now) for name, count in counts.items()}


class Headroom:
    """What the site's limit leaves, in each of the meter's intervals."""

    def __init__(self, account: Account, limit_kw: Floats) -> None:
        self.account, self.meter = account, account.meter
        self.edges: list[float] = self.meter.edges.tolist()
        slack = 2 * POWER_TOLERANCE * np.maximum(1.0, np.abs(limit_kw))
        self.spare_kw = limit_kw + slack - self.meter.net_kw
        self._by_machine: dict[str, tuple[list[float], list[float]]] = {}

    def next_edge(self, time: float) -> float:
        return self.edges[min(bisect_right(self.edges, time + TIME_TOLERANCE), len(self.edges) - 1)]

    def surely_over_until(self, work: Work, vacated: tuple[str, Span] | None) -> float | None:
        """The end of the last interval that the run overloads, whatever is done about rests.

        ``vacated`` is the machine that the job leaves, and the gap that it leaves there.
        """
        edges, kw = self.edges, work.power_kw
        room, length = self._of(work.machine.id)[0], self.meter.minutes
        for start, end in reversed(work.working if kw else ()):
            first, last = bisect_right(edges, start) - 1, min(bisect_left(edges, end), len(room))
            if min(room[first:last], default=kw) >= kw:
                continue
            for k in reversed(range(first, last)):
                if room[k] >= kw:
                    continue
                overlap, free = min(end, edges[k + 1]) - max(start, edges[k]), room[k]
                if vacated and edges[k] < vacated[1][1] and edges[k + 1] > vacated[1][0]:
                    free += self._of(vacated[0])[1][k]
                if overlap > 10 * TIME_TOLERANCE and kw * overlap / length > free:
                    return edges[k + 1]
        return None

    def exceeded(self, net_kw: Floats, works: Sequence[Work]) -> list[Span]:
        """The intervals in which these readings break the limit, once these works are added."""
        over = self.meter.over_limit(net_kw)
        if (over & ~self._counted).any():
            over &= self._counted | self.meter.worked_in(works, past=False)
        return [(self.edges[k], self.edges[k + 1]) for k in np.flatnonzero(over).tolist()]

    @cached_property
    def _counted(self) -> NDArray[np.bool_]:
        return self.meter.can_break_the_limit(self.account.all_work, self.account.history.now)

    def _of(self, machine: str) -> tuple[list[float], list[float]]:
        """The room if the machine drew nothing between its runs, and all that it does draw."""
        if machine not in self._by_machine:
            busy, standby = self.account.draws[machine]
            works = self.account.work[machine]
            setups = [draw for w in works for draw in list(work_draws(w))[: len(w.setup)]]
            room = self.spare_kw + self.meter.mean_drawn(standby + setups)
            self._by_machine[machine] = (
                room.tolist(),
                self.meter.mean_drawn(busy + standby).tolist(),
            )
        return self._by_machine[machine]
