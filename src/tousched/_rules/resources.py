"""Tools and crews: when each job holds them, and where more are needed than there are."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from tousched._model.fields import minute_list
from tousched._model.instance import Instance
from tousched._model.limits import ARRIVAL_TOLERANCE
from tousched._model.machines import Headcount
from tousched._rules.closures import Closures, Span
from tousched._rules.crowding import Hold, crowds
from tousched._rules.wording import figure, job_list, moment
from tousched._rules.work import Work

# The holder of the people who are not on shift.
ABSENT = ""


def holds_of(work: Work, name: str, unstaffed: Closures | None) -> list[Hold]:
    """``unstaffed`` is its machine's, where the name is a crew's."""
    spans = [(work.begin, work.run.end)] if unstaffed is None else _attended(work, unstaffed)
    return [Hold(a, b, work.needs[name], work.job.id, work.past) for a, b in spans]


def _attended(work: Work, unstaffed: Closures) -> list[Span]:
    spans: list[Span] = []
    for begin, end in (part for span in work.busy for part in unstaffed.free_spans(*span)):
        if spans and begin <= spans[-1][1]:
            begin = spans.pop()[0]
        spans.append((begin, end))
    return spans


def holds_by_name(instance: Instance, works: Iterable[Work]) -> dict[str, list[Hold]]:
    """Of each resource and crew. People who are absent count as held."""
    holds = defaultdict(list, {name: _absences(crew) for name, crew in instance.crews.items()})
    unstaffed = {m.id: Closures(m.unstaffed) for m in instance.machines if instance.crews}
    for work in works:
        for name in work.needs:
            away = unstaffed[work.machine.id] if name in instance.crews else None
            holds[name] += holds_of(work, name, away)
    return holds


def _absences(crew: float | Headcount) -> list[Hold]:
    if not isinstance(crew, Headcount):
        return []
    most, edges = max(crew.people), [0.0, *minute_list(crew.ends)[:-1], math.inf]
    periods = zip(pairwise(edges), crew.people, strict=True)
    return [Hold(a, b, most - n, ABSENT, past=True) for (a, b), n in periods if n < most]


def resource_faults(instance: Instance, works: Sequence[Work], now: float) -> Iterator[str]:
    holds = holds_by_name(instance, works)
    for name, count in instance._counts.items():
        for since, units, holders in crowds(holds[name], count, now):
            away = (
                h
                for h in holds[name]
                if h.holder == ABSENT and h.start <= since + ARRIVAL_TOLERANCE / 2 < h.end
            )
            absent = sum(hold.units for hold in away)
            noun = "crew" if name in instance.crews else "resource"
            yield (
                f"{noun} {name!r} is short from {moment(instance, since)}: "
                f"{figure(units - absent)} needed by {job_list([*filter(None, holders)])}, against "
                f"a count of {figure(count - absent)}"
            )
