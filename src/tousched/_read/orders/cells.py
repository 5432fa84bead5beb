"""A table with the columns of its fields, and their cells as values in the library's units."""

from __future__ import annotations

import logging
import re
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

from tousched._model import fields as check
from tousched._model.declared import declared
from tousched._model.errors import InputError
from tousched._model.jobs import Job
from tousched._model.limits import MIN_DURATION
from tousched._read.orders.columns import Column, indices_of, recognised
from tousched._read.orders.field import name_in
from tousched._read.orders.wishes import Wishes
from tousched._tables import numbers, units
from tousched._tables.cells import Cell, CellError, is_blank, is_error, key, text
from tousched._tables.table import Table

LOG = logging.getLogger("tousched")
# Odoo shows its expected duration as minutes and seconds, and short cycles are written so too.
_PERHAPS_MINUTES_FIRST = re.compile("expected|erwartet|预计|预期|cycle|takt|zyklus")
_OWN_KEYS = {key(name) for name, f in declared(Job).items() if f.kind.form in ("length", "time")}


class NotNeededError(InputError):
    """Why a column that was only recognised is of no use, which is worth a remark and no more."""


def is_unset(cell: Cell) -> bool:
    return text(cell) in ("", "-")


@dataclass
class Sheet:
    """By field: its column, and a value for each row. ``explained`` were left with a warning."""

    table: Table
    wishes: Wishes
    columns: dict[str, Column]
    values: dict[str, list[Any]] = field(default_factory=dict)
    explained: set[int] = field(default_factory=set)

    def __getitem__(self, name: str) -> list[Any]:
        """The field's values. None is not stated."""
        if name not in self.columns:
            return [None] * len(self.table.rows)
        if name not in self.values:
            read = self.wishes.fields[name].read
            self.values[name] = read(self, name) if read else self.each(name, text)
        return self.values[name]

    def look_for(self, name: str) -> None:
        """A column with a tentative heading may mean something else, and is left if it misfits."""
        # One column may well be both the tool and the family.
        others = {n: c for n, c in self.columns.items() if {n, name} != {"tool", "family"}}
        if (column := recognised(self.table, name, indices_of(others), self.wishes)) is None:
            return
        if not column.tentative:
            self.columns[name] = column
            return
        trial = Sheet(replace(self.table, problems=[]), self.wishes, self.columns | {name: column})
        try:
            values = trial[name]
            for problem in trial.table.problems[:1]:
                raise InputError(f"in row {problem.row_number}, {problem.fault}")
        except NotNeededError as reason:
            trial.tell(name, f"not read, as {reason}")
        except InputError as error:
            option = self.wishes.option("columns", f'"{name}={trial.heading(name)}", or {name}=')
            trial.warn(name, f"not read, as {error}. To read it as {name}, or never, set {option}")
            self.explained.add(column.index)
        else:
            if any(value is not None for value in values):
                self.columns[name], self.values[name] = column, values

    def of(self, name: str) -> list[Cell]:
        if name not in self.columns:
            return [None] * len(self.table.rows)
        return self.table.column(self.columns[name].index)

    def heading(self, name: str) -> str:
        return self.table.header[self.columns[name].index]

    def place(self, name: str) -> str:
        return f"{self.table.name}, column {self.heading(name)!r}"

    def warn(self, name: str, message: str) -> None:
        warnings.warn(f"{self.place(name)}: {message}", stacklevel=2)

    def tell(self, name: str, remark: str) -> None:
        LOG.info("%s: %s", self.place(name), remark)

    def report(self, row: int, name: str, problem: str) -> None:
        self.table.report(row, self.columns[name].index, problem)

    def decimal(self, name: str) -> str | None:
        fields = self.wishes.fields
        numeric = [
            column.index
            for other, column in self.columns.items()
            if other in ("quantity", "pieces")
            or (fields[other].measure and not fields[other].holds_dates)
        ]
        return self.table.decimal(self.columns[name].index, numeric)

    def parse(self, name: str, read: Callable[..., Any], *beside: Sequence[Any]) -> list[Any]:
        return self.table.parse(self.columns[name].index, read, *beside)

    def each(self, name: str, read: Callable[[Cell], Any]) -> list[Any]:
        """A blank cell gives None."""

        @cache
        def unless_blank(cell: Cell) -> Any:
            if is_error(cell):
                raise CellError(f"its formula gives {cell}")
            return None if is_blank(cell) else read(cell)

        return self.parse(name, unless_blank)

    def amounts(
        self, name: str, optional: Sequence[bool] = (), blank: Callable[[Cell], bool] = is_unset
    ) -> list[float | None]:
        """A row where it is ``optional``, as all are by default, may be blank or take no time."""
        measure, decimal = self.wishes.fields[name].measure, self.decimal(name)
        assert measure is not None

        def read(cell: Cell, unit: str | None, is_optional: bool) -> float | None:
            if unit is None or (is_optional and blank(cell)):
                return None
            if measure is not units.TIME:
                return check.non_negative(measure.read(cell, unit, decimal), name)
            minutes = units.duration(cell, unit, decimal)
            if is_optional and minutes <= 0:
                return check.non_negative(minutes, name)
            return check.positive(minutes, name, MIN_DURATION)

        optional = optional or [True] * len(self.table.rows)
        return self.parse(name, read, self.row_units(name, measure), optional)

    def row_units(self, name: str, measure: units.Measure) -> Sequence[str | None]:
        """Each row's unit, or None where a problem with it has been reported."""
        column = self.columns[name]
        if column.unit_column is None:
            return [self._unit_of_all(name, measure)] * len(self.table.rows)
        stated = column.unit if key(column.unit) in measure.factors else None
        in_heading = measure.factors.get(key(self.wishes.fields[name].unit_in(self.heading(name))))

        def read(unit: Cell, value: Cell) -> str:
            if is_blank(unit):
                if stated is None and numbers.is_bare_number(value):
                    raise CellError(f"the unit of {text(value)!r} is missing")
                return stated or measure.usual[0]
            if measure.factor(text(unit)) != (in_heading or measure.factor(text(unit))):
                raise CellError(f"{text(unit)!r} contradicts the heading {self.heading(name)!r}")
            return text(unit)

        found = self.table.parse(column.unit_column, read, self.of(name))
        self._warn_of_clocks(name, found)
        return found

    def _unit_of_all(self, name: str, measure: units.Measure) -> str:
        column, cells, heading = self.columns[name], self.of(name), self.heading(name)
        option = self.wishes.option("units", f"{name}={'|'.join(measure.usual[:3])}")
        if column.unit and key(column.unit) not in measure.factors:
            raise InputError(
                f"{self.place(name)}: the unit {column.unit!r} is unknown or ambiguous. If it is "
                f"another name for one of {', '.join(measure.usual)}, say which with "
                f"{self.wishes.option('units', f'{name}=UNIT')}; otherwise convert the column"
            )
        if measure is units.TIME and not column.unit:
            self._question_clocks(name)
        self._warn_of_clocks(name, [column.unit] * len(cells))
        # The instance file's own keys are known to be in minutes.
        if (
            not column.unit
            and key(heading) not in _OWN_KEYS
            and any(map(numbers.is_bare_number, cells))
        ):
            self.warn(name, f"no unit is given, so it is read in {measure.usual[0]}; see {option}")
        return column.unit or measure.usual[0]

    def _warn_of_clocks(self, name: str, row_units: Sequence[str | None]) -> None:
        clocks = (
            u for c, u in zip(self.of(name), row_units, strict=True) if units.is_clock_like(c)
        )
        if any(units.TIME.factors.get(key(unit)) == 1 for unit in clocks):
            self.warn(name, "times such as 1:30 are read as hours and minutes")

    def _question_clocks(self, name: str) -> None:
        per_piece = self.wishes.fields[name].whole
        if not (per_piece or _PERHAPS_MINUTES_FIRST.search(name_in(self.heading(name)))):
            return
        clocks = (text(cell) for cell in self.of(name) if units.is_clock_like(cell))
        if example := next((clock for clock in clocks if clock.count(":") == 1), None):
            option = self.wishes.option("units", f"{name}=h:mm or {name}=mm:ss")
            if self.columns[name].tentative or per_piece:
                raise InputError(
                    f"{self.place(name)}: {example!r} may be hours and minutes, or minutes and "
                    f"seconds; say which with {option}"
                )
            self.warn(name, f"{example!r} is read as hours and minutes; see {option}")
