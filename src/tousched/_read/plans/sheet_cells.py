"""The columns of a plan sheet, and its cells that hold no time."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import TypeVar

from tousched._model.consistency import routing_features
from tousched._model.errors import InputError
from tousched._model.fields import suggestion
from tousched._model.instance import Instance
from tousched._read.plans.sheet_layout import ACTIVITIES, READ_COLUMNS, RUN, TEXT_MARK
from tousched._tables import numbers
from tousched._tables.cells import Cell, folded, is_blank, key, printable, split_heading, text
from tousched._tables.loading import headed_by, table_in
from tousched._tables.table import Hints, Table
from tousched._tables.text import FilePath, read_bytes

T = TypeVar("T")

_ENCODINGS = ("utf-8", "gb18030", "cp932", "cp949", "big5", *(f"cp{n}" for n in range(1250, 1259)))
_HEADINGS = {key(name): name for name in READ_COLUMNS} | {"pin": "pinned"}
_NEVER_QUALIFIED = ("job", "machine", "truck", "start", "end", "departure", "pinned")
_ACTIVITIES = {key(name): name for name in ACTIVITIES} | {"deferred": "left out"}
_YES = {"x", "yes", "y", "true", "1", "pin", "pinned", "ja", "j", "wahr", "是", "✓", "✔", "√"}
_NO = {"no", "n", "false", "0", "nein", "falsch", "否"}


def column_named(heading: str) -> str | None:
    return _HEADINGS.get(key(heading))


def plan_table(path: FilePath, instance: Instance | None = None) -> Table:
    data = read_bytes(path)
    hints = Hints(encoding=_encoding_of(data, instance) if instance else None)
    return table_in(data, str(path), headed_by(column_named), hints)


class SheetCells:
    """Each column is read whole. One that the sheet lacks is as one that is empty."""

    def __init__(self, path: FilePath, instance: Instance) -> None:
        self.table = plan_table(path, instance)
        self.places = _find_columns(self.table, instance)

    def read(self, column: str, parse: Callable[[Cell], T]) -> list[T | None]:
        if column not in self.places:
            return [None] * len(self.table.rows)
        return self.table.parse(self.places[column], parse)

    def report(self, row: int, column: str, problem: str) -> None:
        self.table.report(row, self.places.get(column), problem)

    def ids(self, column: str, known: Iterable[str]) -> list[str | None]:
        return self.read(column, _id_reader(known, is_csv=self.table.delimiter is not None))

    def labels(self, column: str) -> list[str | None]:
        return self.read(column, lambda cell: None if is_blank(cell) else text(cell))

    def figures(self, column: str) -> list[float | None]:
        def figure(cell: Cell) -> float | None:
            return None if is_blank(cell) else numbers.number(text(cell).replace(",", "."), ".")

        return self.read(column, figure)

    def pins(self) -> list[bool]:
        return list(map(bool, self.read("pinned", _is_yes)))

    def activities(self) -> list[str]:
        # With none of our words in it, a column of this name is the planner's own.
        if not any(self.read("activity", lambda cell: key(cell) in _ACTIVITIES)):
            return [RUN] * len(self.table.rows)
        return [activity or RUN for activity in self.read("activity", _activity)]


def _activity(cell: Cell) -> str | None:
    if is_blank(cell) or key(cell) in _ACTIVITIES:
        return _ACTIVITIES.get(key(cell))
    raise InputError(f"{text(cell)!r} is not an activity; {suggestion(text(cell), ACTIVITIES)}")


def _is_yes(cell: Cell) -> bool:
    if is_blank(cell) or folded(cell) in _YES | _NO:
        return folded(cell) in _YES
    raise InputError(f"{text(cell)!r} is neither yes nor no; write x to pin the row, or nothing")


def _encoding_of(data: bytes, instance: Instance) -> str | None:
    """A spreadsheet may save in any old code page, and the right one spells the known ids."""
    ids = [part.id for parts in (instance.machines, instance.customers) for part in parts]
    for job in instance.jobs:
        ids += [job.id, *job.notes.values()]
    telling = [name for name in dict.fromkeys(ids) if not name.isascii()][:50]

    def spelled(encoding: str) -> int:
        content = data.decode(encoding, "replace")
        return sum(name in content for name in telling)

    best = max(_ENCODINGS, key=spelled) if telling else None
    return best if best and spelled(best) else None


def _find_columns(table: Table, instance: Instance) -> dict[str, int]:
    unused = () if any(routing_features(instance)) else ("truck_kind", "vehicle", "stop")
    places: dict[str, int] = {}
    for place, heading in enumerate(table.header):
        name = column_named(heading)
        if name and name not in unused and places.setdefault(name, place) != place:
            raise InputError(f"{table.name} has two columns {name!r}")
        if not name and (meant := column_named(split_heading(heading)[0])) in _NEVER_QUALIFIED:
            raise InputError(f"{table.name}: the heading {heading!r} must be just {meant!r}")
    needed = {
        "job": True,
        "start": True,
        "machine": len(instance.machines) > 1,
        "truck": bool(instance.customers),
    }
    if missing := [repr(name) for name in needed if needed[name] and name not in places]:
        raise InputError(
            f"{table.name} is not a plan for this instance: it has no column "
            f"{', '.join(missing)}; its headings are {table.headings()}"
        )
    return places


def _id_reader(ids: Iterable[str], *, is_csv: bool) -> Callable[[Cell], str | None]:
    """Finds the id that a cell was written for. An unknown one is left for `evaluate` to name."""
    written = {printable(name): name for name in ids}
    marked = {TEXT_MARK + form: name for form, name in written.items()}
    forms = written | marked if is_csv else marked | written
    trimmed = {_spaced(form): name for form, name in forms.items()}
    in_any_case: dict[str, set[str]] = defaultdict(set)
    for form, name in trimmed.items():
        in_any_case[folded(form)].add(name)

    def read(cell: Cell) -> str | None:
        if cell is not None and (name := forms.get(str(cell)) or trimmed.get(_spaced(cell))):
            return name
        alike = in_any_case.get(folded(_spaced(cell)), set())
        unmarked = text(cell).removeprefix(TEXT_MARK * is_csv)
        return min(alike) if len(alike) == 1 else unmarked or None

    return read


def _spaced(cell: Cell) -> str:
    return " ".join(text(cell).split())
