"""``--down``: machines that are out for a while, today or by an earlier plan."""

from __future__ import annotations

import logging
from collections.abc import Iterable, Sequence
from dataclasses import replace

from tousched._cli.times import TypedTimes
from tousched._model.carryover import Breakdown
from tousched._model.errors import InputError
from tousched._model.fields import minute_intervals, suggestion
from tousched._model.instance import Instance
from tousched._read.instance.parts import merged
from tousched._rules.wording import period
from tousched._tables.cells import folded

_LOG = logging.getLogger("tousched")


def breakdowns_of(
    typed: Iterable[Sequence[str]],
    earlier: Iterable[Breakdown],
    instance: Instance,
    times: TypedTimes,
    now: float,
) -> tuple[Breakdown, ...]:
    """One that is typed replaces the earlier ones that it overlaps, so that it can end sooner."""
    new = [_breakdown(name, first, last, instance, times, now) for name, first, last in typed]
    machines = {machine.id for machine in instance.machines}
    kept = [
        old
        for old in earlier
        if old.machine in machines
        and old.end > 0
        and not any(m == old.machine and a < old.end and old.start <= b for m, a, b in new)
    ]
    for name, start, end in new:
        _LOG.info("%s is down from %s", name, period(instance, (start, end)))
    for name, start, end in (each for each in kept if each.end > now):
        _LOG.info("%s is down from %s, as in the old plan", name, period(instance, (start, end)))
    return (*kept, *(each for each in new if each.end > each.start))


def _breakdown(
    machine: str, first: str, last: str, instance: Instance, times: TypedTimes, now: float
) -> Breakdown:
    ids = [each.id for each in instance.machines]
    alike = [machine] if machine in ids else [n for n in ids if folded(n) == folded(machine)]
    if len(alike) != 1:
        raise InputError(f"--down: there is no machine {machine!r}; {suggestion(machine, ids)}")
    start = times.beginning(first, "--down", now)
    end = now if last.strip().lower() == "now" else times.end(last, "--down", start)
    if end < start:
        raise InputError(
            f"--down {machine} ends before it begins: {period(instance, (start, end))}"
        )
    return Breakdown(alike[0], start, end)


def with_breakdowns(instance: Instance, breakdowns: Sequence[Breakdown]) -> Instance:
    if not breakdowns:
        return instance
    machines = (
        replace(machine, downtime=merged([*minute_intervals(machine.downtime), *spans]))
        if (spans := [(start, end) for name, start, end in breakdowns if name == machine.id])
        else machine
        for machine in instance.machines
    )
    return replace(instance, machines=list(machines))
