"""The jobs, machines and resources of an instance file."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.jobs import Job, units
from tousched._model.listing import some
from tousched._model.lookup import by_name
from tousched._model.machines import Machine, SleepState, setup_table
from tousched._read import setups
from tousched._read.instance.parts import (
    PartReader,
    Spans,
    is_same,
    keys_of,
    length,
    merged,
    names_file,
    place,
    power,
    with_lengths,
)
from tousched._read.names import matched, speller
from tousched._read.orders.headings import FIELDS
from tousched._read.orders.rows import Setup
from tousched._read.orders.sheet import Orders, orders_in
from tousched._read.orders.steps import for_steps
from tousched._read.orders.wishes import Wishes, by_field
from tousched._tables.documents import check_keys, naming

KEYS = ("jobs", "job_defaults", "machines", "machine_defaults", "resources")
_JOB_KEYS = keys_of(Job)
_JOB_DEFAULT_KEYS = tuple(
    key for key in _JOB_KEYS if key not in ("id", "duration", "after", "notes")
)
_MACHINE_KEYS = (*keys_of(Machine)[1:], "shifts")


class ShopReader:
    def __init__(self, parts: PartReader, entries: Mapping[str, Any]) -> None:
        self.parts, self.entries = parts, entries
        self.resources = by_name(entries.get("resources"), "resources", units)
        self._machine_defaults = check_keys(
            entries.get("machine_defaults") or {}, "machine_defaults", (), _MACHINE_KEYS
        )
        # Each set-up entry read so far with its tables, so that equal ones are held once.
        self._tables: list[tuple[object, Mapping[str, setups.Setups]]] = []
        self._has_setup_file = False

    def machines(self, entries: object) -> list[Machine]:
        listed = check.listed(entries, "machines", limits.MAX_MACHINES)
        if not listed and self._machine_defaults:
            listed = ({"id": "machine"},)
        stated = [
            check_keys(entry, place("machine", k, entry), ("id",), _MACHINE_KEYS)
            for k, entry in enumerate(listed)
        ]
        ids = [check.identifier(given["id"], "machine id") for given in stated]
        return [
            self._machine(self._machine_defaults | given | {"id": name}, ids)
            for name, given in zip(ids, stated, strict=True)
        ]

    def orders(
        self, customers: Sequence[str] | None, machines: Sequence[Machine] | None, *, staged: bool
    ) -> Orders:
        """Customers or machines that are None are left for the order sheet to name."""
        entry = self.entries["jobs"]
        if not isinstance(entry, Mapping):
            return Orders(self._listed_jobs(entry))
        source, hints, given = self.parts.file(entry, "jobs", ("columns", "units"))
        ids = None if machines is None else [each.id for each in machines]
        names = {"customer": customers, "machines": ids}
        clock = self.parts.calendar.clock_if_any
        wishes = Wishes(
            FIELDS,
            by_field(given.get("columns"), "columns", FIELDS),
            by_field(given.get("units"), "units", FIELDS),
            delivery=customers is None or bool(customers),
            names={role: known for role, known in names.items() if known is not None},
            staged=staged,
            resources=self.resources,
            has_setups=any(each._has_setups for each in machines or ())
            or not {"setups", "setup_minutes"}.isdisjoint(self._machine_defaults),
            defaults=self._job_defaults,
            zone=clock.zone if clock else None,
        )
        days = clock.days(self.parts.calendar.horizon) if clock else None
        return orders_in(source, hints, wishes, days)

    def joined(
        self, orders: Orders, customers: Sequence[str], machines: Sequence[Machine]
    ) -> dict[str, Any]:
        """The instance's jobs, machines and resources, once each knows of the others."""
        machines = machines or [Machine("machine")]
        # The plain form must give back the instance that was saved, whatever its families.
        has_files = bool(orders.source) or self._has_setup_file
        resources = [*self.resources, *orders.tools]
        orders, machines = _with_known_names(orders, machines, customers, resources, has_files)
        jobs, machines = orders.jobs, setups.with_sheet_setups(machines, orders)
        if not orders.setups or self._has_setup_file:
            setups.warn_of_gaps(jobs, machines, from_file=self._has_setup_file)
        single = [tool for tool in orders.tools if tool not in self.resources]
        if single:
            logging.getLogger("tousched").info(
                "%s: there is one of each tool that resources does not list: %s; columns "
                "(--column tool=) lifts that limit",
                *(orders.source, some([*map(repr, single)])),
            )
        counts = {**self.resources, **dict.fromkeys(single, 1.0)}
        return {"jobs": jobs, "machines": machines, "resources": counts}

    @cached_property
    def _job_defaults(self) -> dict[str, Any]:
        where = "job_defaults"
        given = check_keys(self.entries.get(where) or {}, where, (), _JOB_DEFAULT_KEYS)
        defaults = self._job_fields(given, where)
        with naming(where):
            checked = replace(Job("any", 1, 0), **defaults)
        return {name: getattr(checked, name) for name in defaults}

    def _listed_jobs(self, entries: object) -> list[Job]:
        listed = check.listed(entries, "jobs", limits.MAX_JOBS)
        of_orders, of_steps = self._job_defaults, for_steps(self._job_defaults)
        required = [key for key in _JOB_KEYS[:3] if key not in of_orders]
        jobs, stated = [], []
        for k, entry in enumerate(listed):
            if not isinstance(entry, Job):
                where = place("job", k, entry)
                given = self._job_fields(check_keys(entry, where, required, _JOB_KEYS), where)
                entry = Job(**of_orders | given)
                stated += [(k, given)] * (of_steps != of_orders)
            jobs.append(entry)
        steps = {step for job in jobs for step in job.after}
        for k, given in stated:
            if jobs[k].id in steps:
                jobs[k] = Job(**of_steps | given)
        return jobs

    def _job_fields(self, given: dict[str, Any], where: str) -> dict[str, Any]:
        for name in filter(given.__contains__, ("release", "due", "fixed_start")):
            given[name] = self.parts.calendar.minutes(
                given[name], f"{where}: {name}", closing=name == "due"
            )
        for name, read in (("durations", length), ("powers_kw", power)):
            if name in given:
                given[name] = _each(given[name], f"{where}: {name}", read)
        return with_lengths(given, where, "duration", "wait", "remaining")

    def _machine(self, given: dict[str, Any], ids: Sequence[str]) -> Machine:
        where = f"machine {given['id']!r}"
        given["downtime"] = self._downtime(
            given.get("downtime", ()), given.pop("shifts", None), where
        )
        if "setups" in given:
            given["setups"] = self._setups(given["setups"], ids, f"{where}: setups")[given["id"]]
        if "sleep" in given:
            states = check.listed(given["sleep"], f"{where}: sleep", limits.MAX_SLEEP_STATES)
            given["sleep"] = [_sleep(s, f"{where}: sleep[{k}]") for k, s in enumerate(states)]
        return Machine(**with_lengths(given, where, "setup_minutes"))

    def _downtime(self, listed: object, shifts: object, where: str) -> Spans:
        down = self.parts.intervals(listed, f"{where}: downtime")
        if shifts is None:
            return down
        with naming(f"{where}: shifts"):
            return merged([*down, *self.parts.outside(shifts)])

    def _setups(self, entry: object, ids: Sequence[str], where: str) -> Mapping[str, setups.Setups]:
        for known, tables in self._tables:
            if is_same(known, entry):
                return tables
        if names_file(entry):
            source, hints, given = self.parts.file(entry, where, ("unit", "columns"))
            tables, self._has_setup_file = setups.setups_in(source, hints, ids, **given), True
        else:
            rows = _each(entry, where, lambda row, at: _each(row, at, length))
            tables = dict.fromkeys(ids, setup_table(rows, where))
        self._tables.append((entry, tables))
        return tables


def _each(entries: object, where: str, read: Callable[[object, str], object]) -> object:
    """A mapping with each value read. Anything else is left for its own check."""
    if not isinstance(entries, Mapping):
        return entries
    return {name: read(value, f"{where}[{name!r}]") for name, value in entries.items()}


def _sleep(entry: object, where: str) -> SleepState:
    if isinstance(entry, SleepState):
        return entry
    given = check_keys(entry, where, ("id",), keys_of(SleepState))
    return SleepState(**with_lengths(given, where, "enter_minutes", "wake_minutes"))


def _with_known_names(
    orders: Orders,
    machines: Sequence[Machine],
    customers: Sequence[str],
    resources: Sequence[str],
    with_families: bool,
) -> tuple[Orders, Sequence[Machine]]:
    """Each customer, machine, resource and family as the plant first spells it."""
    jobs, source = orders.jobs, orders.source or "jobs"
    customer = matched(filter(None, (job.customer for job in jobs)), customers, source)
    named = (name for job in jobs for name in (*(job.machines or ()), *job.durations))
    machine = matched(named, [each.id for each in machines], source)
    resource = matched((name for job in jobs for name in job.needs), resources, source)
    family: Callable[[str], str] = str
    if with_families:
        machines = setups.with_families(machines, speller(()))
        families = filter(None, (job.family for job in jobs))
        family = matched(families, setups.families_in(machines), source)
        machines = setups.with_families(machines, family)

    def respelled(job: Job) -> Job:
        changes: dict[str, Any] = {
            "customer": job.customer and customer(job.customer),
            "machines": job.machines and tuple(map(machine, job.machines)),
            "family": job.family and family(job.family),
        }
        for name, spelled in (("durations", machine), ("powers_kw", machine), ("needs", resource)):
            if entries := getattr(job, name):
                changes[name] = {spelled(key): value for key, value in entries.items()}
        return job if changes.items() <= vars(job).items() else replace(job, **changes)

    times = [Setup(family(f), time, [*map(machine, on or ())]) for f, time, on in orders.setups]
    return replace(orders, jobs=[*map(respelled, jobs)], setups=times), machines
