"""What each method can take. A method refuses an instance rather than ignore part of it."""

from __future__ import annotations

from collections.abc import Iterator

from tousched._model.errors import InputError
from tousched._model.fields import minutes
from tousched._model.instance import Instance

EXACT_MAX_JOBS = 12
EXACT_MAX_PERIODS = 1_000


def require_supported(instance: Instance, method: str) -> None:
    if method == "avns":
        return
    further = _too_large(instance) if method == "exact" else _beyond_the_paper(instance)
    if obstacles := [*_beyond_one_line(instance), *further]:
        raise InputError(
            f"method {method!r} cannot take {', or '.join(obstacles)}; use method 'avns'"
        )


def _beyond_one_line(instance: Instance) -> Iterator[str]:
    if len(instance.machines) > 1:
        yield f"several machines ({len(instance.machines)})"
    if instance.customers and instance.dispatch == "staged":
        yield "staged dispatch"


def _beyond_the_paper(instance: Instance) -> Iterator[str]:
    if len(instance.customers) > 1:
        yield f"several customers ({len(instance.customers)})"
    if any(minutes(job.release, 0.0) > 0 for job in instance.jobs):
        yield "release times"
    if any(job.due is not None for job in instance.jobs):
        yield "due dates"
    if any(machine.downtime for machine in instance.machines):
        yield "machine downtime"
    if instance.customers and instance.dock_closed:
        yield "dock closing hours (dock_closed)"


def _too_large(instance: Instance) -> Iterator[str]:
    if len(instance.jobs) > EXACT_MAX_JOBS:
        yield f"more than {EXACT_MAX_JOBS} jobs ({len(instance.jobs)})"
    profiles = [instance.tariff.ends, *(c.traffic.ends for c in instance.customers)]
    edges = [end for ends in profiles for end in ends]
    edges += [begin for begin, _ in (*instance.machines[0].downtime, *instance.dock_closed)]
    periods = sum(minutes(edge) <= instance._end for edge in edges)
    if periods > EXACT_MAX_PERIODS:
        yield f"more than {EXACT_MAX_PERIODS} periods of price, traffic and closure ({periods})"
