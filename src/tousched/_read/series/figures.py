"""The unit of a series, and its cells as figures in the library's own."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.series.options import Options
from tousched._read.series.publishers import Publisher
from tousched._read.series.quantities import Unit
from tousched._read.series.selection import Selection
from tousched._read.timeline import notes
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, is_blank, key, text
from tousched._tables.money import currency_in, money_divisor

# For each row or interval, why it has no figure; "" where that is not known.
Reasons = NDArray[np.object_]

_UNIT_HEADING = re.compile(
    r"(?i)(?:(?:.*\.)?([^.]+?)[ ._]?)??(?:unit[eé]?s?|uom|einheit|eenheid|enhet|unidad|单位)"
    r"(?:[ _]?of[ _]?measure(?:ment)?)?"
)
_NO_ELECTRICITY = re.compile(r"(?i)(?<![a-z])(m[³3]|k?varh?|therms?|ccf)\b")
_CURRENCY = re.compile("(?i)currency|währung|币种")
# A figure beside a unit in a note is a rating, as in "Roof, 90 kW" or "Size (kW): 90".
_RATING = re.compile(r"(?i)\d ?[km]?w|w[hp]?\W+\d[\d.,]*$")


class Figures:
    """The file's word for the column comes first, then the user's, its notes, and the publisher."""

    def __init__(self, selection: Selection, publisher: Publisher, options: Options) -> None:
        table, quantity = selection.table, options.quantity
        self._table, self._publisher, self._quantity = table, publisher, quantity
        self._columns, whole = selection.columns, selection.all_rows
        is_typed = any(str in map(type, whole.column(k)) for k in self._columns)
        self._decimal = (
            whole.decimal(self._columns[0], range(len(whole.header))) if is_typed else None
        )
        own = [*selection.row_labels, *(s for k in self._columns for s in self._said_of(k))]
        self.labels = [*own, options.unit or ""]
        cells = [text(cell) for cell in table.column(self._columns[0], 100)]
        chosen = [*selection.headings, *selection.row_labels]
        is_usual = not quantity.is_power or publisher.rank(quantity, chosen) < np.inf
        habit = publisher.defaults.get("unit", "") * is_usual
        remarks = [line for line in table.notes if not (quantity.is_power and _RATING.search(line))]
        in_notes = set(filter(None, map(quantity.unit_in, remarks)))
        noted = in_notes.pop() if len(in_notes) == 1 and not any(map(_is_per_size, own)) else None
        self._stated = self._agreed(own, options.unit) or noted or quantity.unit_in(habit)
        typed = (quantity.unit_in(re.sub(r"[\d.,]", " ", cell)) for cell in cells)
        if not (unit := self._stated or next(filter(None, typed), None)):
            raise InputError(
                f"{table.name}, {selection}: the file gives no unit such as "
                f"{quantity.unit_examples}; set {quantity.option('unit')}"
                + (", and scale for the plant's size" if any(map(_is_per_size, own)) else "")
            )
        self.unit = unit
        coded = [k for k, heading in enumerate(table.header) if _CURRENCY.match(heading)]
        named = [*self.labels, *cells[:20], *(text(c) for k in coded for c in set(table.column(k)))]
        told = [line for line in table.notes if _CURRENCY.search(line) or quantity.unit_in(line)]
        self.currency = next(filter(None, map(currency_in, (named, told, [habit]))), None)

    def __str__(self) -> str:
        return self.unit.name if self._stated or not self.unit.coin else "in the unit of each cell"

    def _said_of(self, index: int) -> Iterator[str]:
        """Its heading, the notes on it, and its column of units or of labels with a unit."""
        table, heading = self._table, self._table.header[index]
        yield from (heading, *notes.about(table, heading))
        for k, name in enumerate(table.header):
            top = text(table.column(k, 1)[0])
            if match := _UNIT_HEADING.fullmatch(name[:200]):
                # "cost.unit" belongs to "cost.value", if there is such a column.
                owners = [h for h in table.header if h != name and match[1] and _is_of(match[1], h)]
                applies = heading in owners or not owners
            else:
                is_label = self._quantity.unit_in(top) and not any(map(str.isdigit, top))
                applies = bool(is_label) and not self._quantity.unit_in(heading)
            if applies:
                yield from sorted(map(text, set(table.column(k))))

    def _agreed(self, labels: Sequence[str], given: str | None) -> Unit | None:
        quantity, option = self._quantity, self._quantity.option("unit")
        stated = {unit: label for label in labels if (unit := quantity.unit_in(label))}
        if given is not None:  # A price's may be a bare "MWh".
            if not (unit := quantity.unit_in(given) or quantity.unit_in(f"/{given}")):
                raise InputError(f"unit {given!r} is unknown; write {quantity.unit_examples}")
            stated.setdefault(unit, f"the {option} {given}")
        if quantity.is_power and (other := next(filter(_NO_ELECTRICITY.search, labels), None)):
            raise InputError(f"{self._table.name}: {other!r} is not {quantity.unit_examples}")
        if len(stated) > 1:
            raise InputError(
                f"{self._table.name}: the units disagree: {' and '.join(stated.values())}"
            )
        return next(iter(stated), None)

    def read(self, cell: Cell) -> float:
        value, beside = numbers.amount(cell, self._decimal)
        own = self._quantity.unit_in(beside) if beside else None
        if not (own or self._stated) and self.unit.coin:
            raise CellError(f"{text(cell)!r} has no unit; set {self._quantity.option('unit')}")
        fits = own.is_energy == self.unit.is_energy if own else not beside
        if not (fits or money_divisor(beside) == self.unit.coin):
            raise CellError(f"{text(cell)!r} is not in the column's unit, {self.unit.name}")
        # Rounding undoes the binary error of the conversion: 62.51 per MWh is 0.06251.
        return round(value * (own or self.unit).factor, 12)

    def of_the_rows(self) -> tuple[Floats, Reasons]:
        """A column of figures for each that was chosen, with NaN for a blank or bad cell."""
        table, status = self._table, self._publisher.zero_status
        figures = np.empty((len(table.rows), len(self._columns)))
        reasons = np.full(len(table.rows), "", dtype=object)
        for place, index in enumerate(self._columns):
            cells = table.column(index)
            figure_of, problem_of = dict.fromkeys(cells, np.nan), {}
            for cell in figure_of:
                try:
                    figure_of[cell] = self.read(cell)
                except InputError as error:
                    problem_of[cell] = None if is_blank(cell) else error
            figures[:, place] = [figure_of[cell] for cell in cells]
            for row in np.flatnonzero(np.isnan(figures[:, place])).tolist():
                if problem := problem_of[cells[row]]:
                    reasons[row] = f"{table.place(row, index)}: {problem}"
                elif status and any(re.fullmatch(status, key(c)) for c in table.rows[row][index:]):
                    figures[row, place] = 0.0
        return figures, reasons


def _is_of(stem: str, heading: str) -> bool:
    return key(stem) in map(key, (heading, *heading.split(".")[-2:]))


def _is_per_size(label: str) -> bool:
    return bool(re.search(r"(?i)w[hp]? ?/ ?(m[²2^]|kw)", label))
