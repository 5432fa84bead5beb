"""What the user says about a sheet's columns, and what is known of the plant."""

from __future__ import annotations

import warnings
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import tzinfo
from typing import Any

from tousched._model.errors import InputError
from tousched._model.fields import of_type, one_of
from tousched._read.orders.field import Field
from tousched._tables.cells import folded, key, split_heading
from tousched._tables.table import Table

_ALIASES = {
    **{"machine": "machines", "energy_kwh": "energy", "duration_per_piece": "time_per_piece"},
    **{"setup_minutes": "setup", "predecessors": "after", "step": "operation"},
}


class Kept(str):
    """A heading or unit that was given for another sheet, and holds only where it fits this one."""


@dataclass(frozen=True)
class Wishes:
    """By field: the user's headings and units, and the names that the plant has, if known.

    An empty heading leaves the field unread. With ``delivery`` weights are required; without,
    neither they nor customers are read. ``staged`` is whether jobs may wait before they ship.
    ``resources`` is None where the jobs are read without their plant. ``flags`` are those for
    ``columns`` and ``units``, if the command line has any.
    """

    fields: Mapping[str, Field]
    headings: Mapping[str, str]
    units: Mapping[str, str]
    delivery: bool | None = None
    names: Mapping[str, Collection[str]] = field(default_factory=dict)
    staged: bool | None = None
    resources: Collection[str] | None = None
    crews: Sequence[str] = ()
    has_setups: bool = False
    weighs_steps: bool = False  # For a machine with a capacity in kg.
    defaults: Mapping[str, Any] = field(default_factory=dict)
    zone: tzinfo | None = None
    flags: tuple[str, str] = ("--column ", "--job-unit ")

    def role_of(self, name: str) -> str:
        """The field that this one stands in for, or else itself."""
        return self.fields[name].instead_of or name

    def option(self, option: str, setting: str) -> str:
        return f"{option} ({self.flags[option == 'units']}{setting})"

    @property
    def crew(self) -> str | None:
        """The resource that a column of people draws on."""
        only = self.crews[0] if len(self.crews) == 1 else None
        return next(filter(self.fields["people"].match, self.resources or ()), only)

    def has_no_use_for(self, role: str) -> bool:
        unused = ("customer",) if self.weighs_steps else ("weight", "customer")
        return self.delivery is False and role in unused

    def leaves_open(self, role: str) -> bool:
        """Whether the reader is to find the column for this field."""
        if self.has_no_use_for(role):
            return False
        return not any(
            name == role or (heading and self.role_of(name) == role)
            for name, heading in self.headings.items()
        )


def names_of(fields: Mapping[str, Field]) -> dict[str, str]:
    """Each field by all that the user may call it."""
    aliases = {each.fills or name: name for name, each in reversed([*fields.items()])} | _ALIASES
    known = {alias: name for alias, name in aliases.items() if name in fields}
    return known | {name: name for name in fields}


def by_field(option: object, where: str, fields: Mapping[str, Field]) -> dict[str, str]:
    """The user's ``columns`` or ``units``, checked."""
    if option is not None and not isinstance(option, Mapping):
        raise InputError(f"{where} must map fields to text, such as {{{[*fields][1]!r}: ...}}")
    names, checked = names_of(fields), {}
    for name, value in (option or {}).items():
        known = names.get(name) or one_of(name, [*fields], f"{where}: the field")
        checked[known] = of_type(value, str, f"{where} {name}")
    return checked


def fitted(wishes: Wishes, table: Table) -> Wishes:
    """Without the kept headings that this sheet lacks, and without their units."""
    lost = {
        name: heading
        for name, heading in wishes.headings.items()
        if isinstance(heading, Kept) and heading and not headed(table, heading)
    }
    for name, heading in lost.items():
        warnings.warn(
            f"{table.name} has no column {heading!r}, which the instance file names for {name}",
            stacklevel=2,
        )
    units = {n: u for n, u in wishes.units.items() if not (n in lost and isinstance(u, Kept))}
    headings = {name: heading for name, heading in wishes.headings.items() if name not in lost}
    return replace(wishes, headings=headings, units=units)


def headed(table: Table, heading: str) -> list[int]:
    for same in (folded, key, lambda h: key(split_heading(h)[0])):
        if fits := [k for k, h in enumerate(table.header) if same(h) and same(h) == same(heading)]:
            return fits
    return []
