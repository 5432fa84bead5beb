"""The jobs, machines and resources of an instance file."""

from __future__ import annotations

import logging
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import cache, cached_property, partial
from itertools import chain
from operator import attrgetter
from typing import Any

from tousched._model import fields as check
from tousched._model import kinds, limits
from tousched._model.consistency import names_in
from tousched._model.declared import declared, keys_of, required_of
from tousched._model.jobs import Job
from tousched._model.listing import some
from tousched._model.lookup import by_name
from tousched._model.machines import Machine, setup_table
from tousched._read import setups
from tousched._read.instance.parts import (
    SHEET_KEYS,
    PartReader,
    is_same,
    merged,
    names_file,
    place,
)
from tousched._read.names import matched, speller, warn_of_strangers
from tousched._read.orders.headings import FIELDS, size_fields
from tousched._read.orders.rows import Setup
from tousched._read.orders.sheet import Orders, orders_in
from tousched._read.orders.steps import for_steps
from tousched._read.orders.wishes import Wishes, by_field
from tousched._tables.documents import check_keys, naming

JOB_DEFAULT_KEYS = [key for key in keys_of(Job) if key not in ("id", "duration", "after", "notes")]
MACHINE_KEYS = keys_of(Machine, "shifts", "staffed")[1:]
SETUP_FILE_KEYS = ("unit", "columns")


class ShopReader:
    def __init__(self, parts: PartReader, entries: Mapping[str, Any]) -> None:
        self.parts, self.entries = parts, entries
        self.resources = by_name(entries.get("resources"), "resources", kinds.UNITS.check)
        self._machine_defaults = check_keys(
            entries.get("machine_defaults") or {}, "machine_defaults", (), MACHINE_KEYS
        )
        # Each set-up entry read so far with its tables, so that equal ones are held once.
        self._tables: list[tuple[object, Mapping[str, setups.Setups]]] = []
        self._has_setup_file = False
        self._crews = list(by_name(entries.get("crews"), "crews", lambda *_: None))

    def machines(self, entries: object) -> list[Machine]:
        listed = check.listed(entries, "machines", limits.MAX_MACHINES)
        if not listed and self._machine_defaults:
            listed = ({"id": "machine"},)
        stated = [
            check_keys(entry, place("machine", k, entry), ("id",), MACHINE_KEYS)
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
        weighs_steps = "capacity_kg" in self._machine_defaults
        weighs_steps |= any(each.capacity_kg for each in machines or ())
        if not isinstance(entry, Mapping):
            return Orders(self._listed_jobs(entry, weighs_steps=weighs_steps))
        fields = FIELDS | size_fields(self._size_units)
        source, hints, given = self.parts.file(entry, "jobs", SHEET_KEYS)
        ids = None if machines is None else [each.id for each in machines]
        names = {"customer": customers, "machines": ids}
        clock = self.parts.calendar.clock_if_any
        wishes = Wishes(
            fields,
            by_field(given.get("columns"), "columns", fields),
            by_field(given.get("units"), "units", fields),
            delivery=customers is None or bool(customers),
            names={role: known for role, known in names.items() if known is not None},
            staged=staged,
            resources=[*self._crews, *self.resources],
            crews=self._crews,
            weighs_steps=weighs_steps,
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
        resources = [*self.resources, *self._crews, *orders.tools]
        known = {"customer": customers, "resource": resources, "unit": self._size_units}
        orders, machines = _with_known_names(orders, machines, known, has_files)
        units = dict.fromkeys(unit for job in orders.jobs for unit in job.sizes)
        warn_of_strangers(units, self._size_units, "sizes", "the units of the capacities")
        jobs, machines = orders.jobs, setups.with_sheet_setups(machines, orders)
        if not orders.setups or self._has_setup_file:
            setups.warn_of_gaps(jobs, machines, from_file=self._has_setup_file)
        single = [tool for tool in orders.tools if tool not in [*self.resources, *self._crews]]
        if single:
            logging.getLogger("tousched").info(
                "%s: there is one of each tool that resources does not list: %s; columns "
                "(--column tool=) lifts that limit",
                *(orders.source, some([*map(repr, single)])),
            )
        counts = {**self.resources, **dict.fromkeys(single, 1.0)}
        return {"jobs": jobs, "machines": machines, "resources": counts}

    @cached_property
    def _size_units(self) -> list[str]:
        """Those that the machines and trucks name. What is malformed is left for their checks."""
        holders = [self._machine_defaults, self.entries.get("truck")]
        for name in ("machines", "fleet"):
            holders += listed if isinstance(listed := self.entries.get(name), list | tuple) else []
        rooms = (each.get("capacities") for each in holders if isinstance(each, Mapping))
        return list({str(unit): 0 for room in rooms if isinstance(room, Mapping) for unit in room})

    @cached_property
    def _job_defaults(self) -> dict[str, Any]:
        where = "job_defaults"
        given = check_keys(self.entries.get(where) or {}, where, (), JOB_DEFAULT_KEYS)
        defaults = self.parts.fields(Job, given, where)
        with naming(where):
            checked = replace(Job("any", 1, 0), **defaults)
        return {name: getattr(checked, name) for name in defaults}

    def _listed_jobs(self, entries: object, *, weighs_steps: bool) -> list[Job]:
        listed = check.listed(entries, "jobs", limits.MAX_JOBS)
        of_orders, of_steps = (
            self._job_defaults,
            for_steps(self._job_defaults, weighed=weighs_steps),
        )
        required = [key for key in required_of(Job) if key not in of_orders]
        jobs, stated, keys = [], [], keys_of(Job)
        for k, entry in enumerate(listed):
            if not isinstance(entry, Job):
                where = place("job", k, entry)
                given = self.parts.fields(Job, check_keys(entry, where, required, keys), where)
                entry = Job(**of_orders | given)
                stated += [(k, given)] * (of_steps != of_orders)
            jobs.append(entry)
        steps = {step for job in jobs for step in job.after}
        for k, given in stated:
            if jobs[k].id in steps:
                jobs[k] = Job(**of_steps | given)
        return jobs

    def _machine(self, given: dict[str, Any], ids: Sequence[str]) -> Machine:
        where = f"machine {given['id']!r}"
        tables = partial(self._setups, ids)
        own = self.parts.fields(Machine, given, where, setups=tables, unstaffed=self.parts.spans)
        if "setups" in own:
            own["setups"] = own["setups"][given["id"]]
        for hours, outside in (("shifts", "downtime"), ("staffed", "unstaffed")):
            if hours in given:
                with naming(f"{where}: {hours}"):
                    off = self.parts.outside(given[hours])
                own[outside] = merged([*own.get(outside, ()), *off])
        return Machine(**own)

    def _setups(self, ids: Sequence[str], entry: object, where: str) -> Mapping[str, setups.Setups]:
        for known, tables in self._tables:
            if is_same(known, entry):
                return tables
        if names_file(entry):
            source, hints, given = self.parts.file(entry, where, SETUP_FILE_KEYS)
            tables, self._has_setup_file = setups.setups_in(source, hints, ids, **given), True
        else:
            rows = self.parts.value(declared(Machine)["setups"].kind, entry, where)
            tables = dict.fromkeys(ids, setup_table(rows, where))
        self._tables.append((entry, tables))
        return tables


def _with_known_names(
    orders: Orders,
    machines: Sequence[Machine],
    known: Mapping[str, Sequence[str]],
    with_families: bool,
) -> tuple[Orders, Sequence[Machine]]:
    """Each customer, machine, resource and family as the plant first spells it."""
    jobs, source = list(orders.jobs), orders.source or "jobs"
    named = {name: each.refers_to for name, each in declared(Job).items() if each.refers_to}

    def matcher(noun: str, known: Sequence[str]) -> Callable[[str], str]:
        values = (getattr(job, name) for name in named if named[name] == noun for job in jobs)
        return matched(chain.from_iterable(map(names_in, filter(None, values))), known, source)

    known = {**known, "machine": [m.id for m in machines]}
    spellers = {noun: matcher(noun, names) for noun, names in known.items()}
    if with_families:
        machines = setups.with_families(machines, speller(()))
        spellers["family"] = matcher("family", setups.families_in(machines))
        machines = setups.with_families(machines, spellers["family"])
    for name in (name for name in named if named[name] in spellers):
        respelled = cache(partial(_respelled, spellers[named[name]]))
        for k, value in enumerate(map(attrgetter(name), jobs)):
            if value and respelled(value) != value:
                jobs[k] = replace(jobs[k], **{name: respelled(value)})
    family, machine = spellers.get("family", str), spellers["machine"]
    times = [Setup(family(f), time, [*map(machine, on or ())]) for f, time, on in orders.setups]
    return replace(orders, jobs=jobs, setups=times), machines


def _respelled(spelled: Callable[[str], str], value: Any) -> Any:
    if isinstance(value, Mapping):
        return {spelled(name): entry for name, entry in value.items()}
    return spelled(value) if isinstance(value, str) else tuple(map(spelled, value))
