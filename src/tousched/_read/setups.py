"""Set-up tables: from a file of their own, or from the set-up times in an order sheet."""

from __future__ import annotations

import logging
import warnings
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TypeAlias

from tousched._model.errors import InputError
from tousched._model.fields import minutes
from tousched._model.jobs import Job
from tousched._model.listing import some
from tousched._model.machines import Machine, setup_table
from tousched._read.names import speller
from tousched._read.orders.field import Field
from tousched._read.orders.headings import FIELDS
from tousched._read.orders.sheet import Orders
from tousched._read.pairs import PairTable, chosen_unit
from tousched._tables import numbers, units
from tousched._tables.cells import is_blank, printable, text
from tousched._tables.table import Hints, Source

Setups: TypeAlias = Mapping[str, Mapping[str, float]]

_LOG = logging.getLogger("tousched")
_TIME = Field(
    (*FIELDS["setup"].ranks, *FIELDS["duration"].ranks, "zeit minuten stunden 分钟 小时 h"),
    measure=units.TIME,
)
_EVERY_MACHINE = ""


def setups_in(
    source: Source, hints: Hints, machines: Sequence[str], unit: object = None
) -> dict[str, Setups]:
    """By machine. Rows that name no machine hold for all, and those machines share one table."""
    found = PairTable.read(source, hints, _TIME, "minutes")
    table, spelled = found.table, speller(machines)
    if found.origins is None:
        raise InputError(f"{table.name} needs the families along its top and down its side")
    stated = chosen_unit(table, found.unit, unit, units.TIME)
    owners = [_EVERY_MACHINE] * len(table.rows)
    for k, heading in enumerate(table.header) if found.targets is not None else ():
        if FIELDS["machines"].match(heading):
            owners = ["" if is_blank(cell) else spelled(text(cell)) for cell in table.column(k)]
    own: dict[str, dict[str, dict[str, float]]] = defaultdict(lambda: defaultdict(dict))
    for column in found.pairs(lambda cell, mark: units.duration(cell, stated or "min", mark)):
        for row, (before, after, time) in enumerate(zip(*column, strict=True)):
            if time is None and found.targets is not None and before != after:
                table.report(row, found.figures[0], "it is empty; write 0 if there is no set-up")
            elif time is not None and own[owners[row]][before].setdefault(after, time) != time:
                table.report(row, None, f"another time from {before!r} to {after!r} is given too")
    table.raise_problems()
    if strangers := [repr(name) for name in own if name and name not in machines]:
        warnings.warn(f"{table.name}: the instance has no machine {some(strangers)}", stacklevel=2)
    is_assumed = not stated and any(map(numbers.is_bare_number, table.column(found.figures[-1])))
    said = f"set-up times in {units.TIME.name_of(stated or 'min')}{' (assumed)' * is_assumed}"
    _LOG.info("%s", printable(f"{table.name}: {said}; {found.layout}"))
    shared = setup_table(own[_EVERY_MACHINE], table.name)
    return {name: _overlaid(shared, own.get(name, {})) for name in machines}


def _overlaid(below: Setups, above: Setups) -> Setups:
    if not (below and above):
        return setup_table(below or above, "setups")
    rows = {name: {**below.get(name, {}), **above.get(name, {})} for name in {**below, **above}}
    return setup_table(rows, "setups")


def with_sheet_setups(machines: Sequence[Machine], orders: Orders) -> list[Machine]:
    """A job's set-up time is that of changing to its family. A machine's own table outranks it."""
    if not orders.setups:
        return list(machines)
    times = _times_by_machine(machines, orders)
    families = [job.family for job in orders.jobs] + [each.initial_family for each in machines]
    known = list(dict.fromkeys(filter(None, families)))
    tables: dict[object, Setups] = {}
    equipped = []
    for machine in machines:
        to_family = times[machine.id]
        if (alike := (id(machine.setups), *to_family.items())) not in tables:
            rows = {a: {b: time for b, time in to_family.items() if b != a} for a in known}
            own = {a: {b: minutes(t) for b, t in row.items()} for a, row in machine.setups.items()}
            tables[alike] = _overlaid({a: row for a, row in rows.items() if row}, own)
        equipped.append(replace(machine, setups=tables[alike]))
    _LOG.info("%s: a set-up time applies where a machine changes to that family", orders.source)
    return equipped


def _times_by_machine(machines: Sequence[Machine], orders: Orders) -> dict[str, dict[str, float]]:
    """A family's time, or where its jobs differ, the longest of those that a machine can run."""
    stated: dict[str, set[tuple[float, Sequence[str] | None]]] = defaultdict(set)
    for job in orders.jobs:
        if job.family and job.id in orders.setups:
            stated[job.family].add((orders.setups[job.id], job.machines))
    times: dict[str, dict[str, float]] = {machine.id: {} for machine in machines}
    uneven: dict[str, None] = {}
    for family, entries in stated.items():
        of_all = {time for time, _ in entries}
        for machine, of_machine in times.items():
            here = len(of_all) > 1 and {t for t, on in entries if on is None or machine in on}
            of_machine[family] = max(here or of_all)
            if here and len(here) > 1:
                uneven[repr(family)] = None
    if uneven:
        warnings.warn(
            f"{orders.source}: the set-up times of {some([*uneven])} differ from row to row, so "
            "the longest is taken",
            stacklevel=2,
        )
    return times


def families_in(machines: Sequence[Machine]) -> list[str]:
    """Those that the machines' tables name."""
    tables = {id(machine.setups): machine.setups for machine in machines}.values()
    return list({name: 0 for table in tables for a, row in table.items() for name in (a, *row)})


def warn_of_unlisted_families(jobs: Sequence[Job], machines: Sequence[Machine]) -> None:
    """A misspelled family would need no set-up at all."""
    if any(machine.setup_minutes for machine in machines):
        return
    listed = set(families_in(machines))
    used = dict.fromkeys(job.family for job in jobs if job.family)
    if jobs and not used:
        warnings.warn("there is a set-up table, but no job has a family", stacklevel=2)
    elif missing := [repr(family) for family in used if family not in listed]:
        warnings.warn(
            f"the set-up table lacks {some(missing)}, which thus need no set-up; setup_minutes "
            "gives a time for what is not listed",
            stacklevel=2,
        )
