"""The lists in a nested document, each laid out as columns."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain, zip_longest
from typing import Any, TypeAlias

from tousched._model.errors import InputError
from tousched._model.limits import MAX_COLUMNS
from tousched._tables import dates
from tousched._tables.cells import Cell, text
from tousched._tables.delimited import require_modest

Fields: TypeAlias = dict[str, Cell]
Columns: TypeAlias = dict[str, list[Cell]]
_Place: TypeAlias = tuple[str, ...]

_MAX_DEPTH, _MAX_LISTS, _MAX_KINDS = 50, 10_000, 200
_PLAIN = {str, int, float, type(None)}
_NAMES_OF_COLUMNS = ("columns", "fields", "headers", "header")


@dataclass
class Records:
    """Lists whose entries are of one kind, each after the fields of all that encloses it."""

    name: str
    lists: list[tuple[Fields, list[Fields]]] = field(default_factory=list)
    # Why the entries cannot be trusted, should they turn out to be needed.
    fault: str | None = None

    def columns(self, file_name: str) -> tuple[Columns, Columns]:
        """The entries' own fields, and those that they inherit."""
        entries = [entry for _, listed in self.lists for entry in listed]
        own, inherited = _names(entries), _names(context for context, _ in self.lists)
        width = len(own) + len(inherited)
        require_modest(len(entries), len(entries) * width, file_name)
        if width > MAX_COLUMNS:
            raise InputError(f"{file_name} has more fields than the limit of {MAX_COLUMNS:,}")
        shared = {k: [*chain(*([c.get(k)] * len(e) for c, e in self.lists))] for k in inherited}
        return {str(name): [entry.get(name) for entry in entries] for name in own}, shared


def _names(entries: Iterable[Fields]) -> list[str]:
    return list(dict.fromkeys(chain(*dict.fromkeys(map(tuple, entries)))))


def records_in(document: object, file_name: str) -> list[Records]:
    """Lists with the same fields, such as "today" and "tomorrow", are joined under "list"."""
    walk = _Walk(file_name)
    walk.visit(document, (), {})
    alike: dict[frozenset[str], list[Records]] = defaultdict(list)
    for records in walk.found.values():
        alike[frozenset(_names(chain(*(listed for _, listed in records.lists))))].append(records)
    if len(alike) > _MAX_KINDS:
        raise InputError(f"{file_name} has more kinds of list than the limit of {_MAX_KINDS}")
    return [parts[0] if len(parts) == 1 else _joined(parts) for parts in alike.values()]


def _joined(parts: Sequence[Records]) -> Records:
    lists = [(c | {"list": part.name}, entries) for part in parts for c, entries in part.lists]
    return Records(parts[0].name, lists, next((part.fault for part in parts if part.fault), None))


def _cell(value: object) -> Cell:
    return value if type(value) in _PLAIN else str(value)


def _is_flat(node: Any) -> bool:
    return type(node) is dict and "" not in node and _PLAIN.issuperset(map(type, node.values()))


def _is_keyed_by_time(node: Mapping[Any, Any]) -> bool:
    first = str(next(iter(node), ""))
    return first[:1].isdigit() and bool(dates.is_moment(first) or dates.from_count(first))


class _Walk:
    def __init__(self, file_name: str) -> None:
        self.found: dict[_Place, Records] = {}
        self._file_name = file_name
        self._inherited = 0

    def visit(self, node: Any, place: _Place, context: Fields) -> None:
        self._require_shallow(len(place))
        name = place[-1] if place else "value"
        if isinstance(node, Mapping) and _is_keyed_by_time(node):
            node = [
                {"time": time, **(value if isinstance(value, Mapping) else {name: value})}
                for time, value in node.items()
            ]
        if isinstance(node, Mapping):
            self._spread(node, place, context)
        elif isinstance(node, list):
            entries = []
            for item in node:
                if isinstance(item, list):
                    item = {f"column {k}": value for k, value in enumerate(item, 1)}
                if _is_flat(item):  # The usual case, and by far the quickest.
                    entries.append(item)
                elif isinstance(item, Mapping):
                    entries.append(self._spread(item, place, context))
            if entries:
                self._add(place, entries, context)

    def _require_shallow(self, depth: int) -> None:
        if depth > _MAX_DEPTH:
            raise InputError(f"{self._file_name} is nested too deeply")

    def _add(self, place: _Place, entries: list[Fields], context: Fields) -> None:
        self._count(len(entries) * len(context))
        records = self.found.setdefault(place, Records(".".join(place) or "data"))
        records.lists.append((context, entries))
        if len(self.found) > _MAX_LISTS:
            raise InputError(f"{self._file_name} has more lists than the limit of {_MAX_LISTS:,}")

    def _count(self, inherited: int) -> None:
        self._inherited += inherited
        require_modest(0, self._inherited, self._file_name)

    def _spread(self, node: Mapping[Any, Any], place: _Place, context: Fields) -> Fields:
        """The object's own fields. The lists below it are visited, and inherit them."""
        fields, branches = self._split(node, place[-1] if place else "value", len(place))
        if branches:
            self._count(len(context))
            context = context | fields
            self._name_rows(branches)
            self._add_parallel(branches, place, context)
            for name, branch in branches.items():
                self.visit(branch, (*place, name), context)
        return fields

    def _split(self, node: Any, name: str, depth: int) -> tuple[Fields, Any]:
        """Plain values, with those of plain objects as "outer.inner", and all that holds a list."""
        self._require_shallow(depth)
        fields: Fields = {}
        branches: dict[str, Any] = {}
        for key, value in node.items():
            if type(value) in _PLAIN or not isinstance(value, list | Mapping):
                fields[str(key) or name] = _cell(value)
                continue
            is_list = isinstance(value, list) or _is_keyed_by_time(value)
            inner, lists = ({}, {}) if is_list else self._split(value, "", depth + 1)
            if is_list or lists:
                branches[str(key)] = value
            fields |= {f"{key}.{k}".rstrip("."): cell for k, cell in inner.items() if not lists}
        return fields, branches

    def _name_rows(self, branches: dict[str, Any]) -> None:
        """Rows that are bare lists take their names from a list beside them."""
        lists = {key: value for key, value in branches.items() if value and isinstance(value, list)}
        tables = [key for key, value in lists.items() if all(isinstance(v, list) for v in value)]
        if tables and (source := next((k for k in _NAMES_OF_COLUMNS if k in lists), None)):
            names = [text(n.get("name") if isinstance(n, Mapping) else n) for n in lists[source]]
            for key in tables:
                if all(len(row) == len(names) for row in lists[key]):
                    branches[key] = [dict(zip(names, row, strict=True)) for row in lists[key]]
            del branches[source]

    def _add_parallel(self, branches: dict[str, Any], place: _Place, context: Fields) -> None:
        """Lists of plain values side by side are the columns of one table."""
        lists = {
            key: values
            for key, values in branches.items()
            if values and isinstance(values, list) and not isinstance(values[0], list | Mapping)
        }
        if len(lists) == 1:  # Its entries can only be told apart by counting them.
            lists = {"position": [*range(1, 1 + max(map(len, lists.values())))], **lists}
        if not lists:
            return
        longest = max(map(len, lists.values()))
        require_modest(longest, longest * len(lists), self._file_name)
        rows = zip_longest(*lists.values())
        entries = [dict(zip(lists, map(_cell, row), strict=True)) for row in rows]
        self._add((*place, "lists"), entries, context)
        if any(len(values) < longest for values in lists.values()):
            counts = ", ".join(f"{len(values)} under {key!r}" for key, values in lists.items())
            self.found[(*place, "lists")].fault = f"its lists differ in length: {counts}"
