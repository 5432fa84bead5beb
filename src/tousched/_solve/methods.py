"""What each method can take. A method refuses an instance rather than ignore part of it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from tousched._model.errors import InputError
from tousched._model.features import plant_features
from tousched._model.fields import minutes
from tousched._model.instance import Instance
from tousched._solve.replan import Footing

EXACT_MAX_JOBS = 12
EXACT_MAX_PERIODS = 1_000


def beyond_a_plain_plant(
    instance: Instance, footing: Footing, move_cost: float | None
) -> Iterator[str]:
    yield from plant_features(instance)
    if footing.now is not None:
        yield "now, or jobs that are running or done"
    if footing.outlook and any(run.pinned for run in footing.outlook.operations):
        yield "pinned runs"
    if footing.outlook and move_cost:
        yield "move_cost"


def require_supported(instance: Instance, method: str, beyond: Sequence[str]) -> None:
    """``beyond`` names what is asked for that only the default method has."""
    if method == "avns":
        return
    further = _too_large(instance) if method == "exact" else _beyond_the_paper(instance)
    if obstacles := [*_beyond_one_line(instance), *further, *beyond]:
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
