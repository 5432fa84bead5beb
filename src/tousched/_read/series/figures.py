"""The unit of a series, and its cells as figures in the library's own."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._read.series.quantities import PER_SIZE, Unit
from tousched._read.series.selection import Selection, names_of
from tousched._read.timeline import notes
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, is_blank, key, text, words
from tousched._tables.money import currency_in, money_divisor

# For each row or interval, why it has no figure; "" where that is not known.
Reasons = NDArray[np.object_]

_UNIT_HEADING = re.compile(
    r"(?i)(?:(?:.*\.)?([^.]+?)[ ._]?)??(?:unit[eé]?s?|uom|einheit|eenheid|enhet|unidad|单位)"
    r"(?:[ _]?of[ _]?measure(?:ment)?)?"
)
_NO_ELECTRICITY = re.compile(r"(?i)(?<![a-z])(m[³3]|kvarh?|varh|therms?|ccf)\b")
_CURRENCY = re.compile("(?i)currency|währung|币种")
# In prose, a figure beside a unit is a rating, as in "Size (kW): 90", and a lone W may be anything.
_NO_UNIT = re.compile(r"(?i)\d ?[km]?w|w[hp]?\W+\d[\d.,]*$|(?<!in )(?<![(\[])(?<!(?:it|te): )\bw\b")


class Figures:
    """The file's word for the column comes first, then the user's, its notes, and the publisher."""

    def __init__(self, selection: Selection) -> None:
        table, whole, options = selection.table, selection.all_rows, selection.options
        self._table, self._columns, self._options = table, selection.columns, options
        self._quantity, index = options.quantity, selection.columns[0]
        is_typed = any(str in map(type, whole.column(k)) for k in self._columns)
        self._decimal = whole.decimal(index, range(len(whole.header))) if is_typed else None
        own = [*selection.row_labels, *(label for k in self._columns for label in self._said_of(k))]
        self.labels, cells = [*own, text(options.unit)], [*map(text, table.column(index, 100))]
        self._stated = self._agreed(own) or self._implied(own)
        typed = (self._quantity.unit_in(re.sub(r"[\d.,]", " ", cell)) for cell in cells)
        if not (unit := self._stated or next(filter(None, typed), None)):
            scale = ", and scale for the plant's size" * any(map(PER_SIZE.search, own))
            raise InputError(
                f"{table.name}, {selection}: the file gives no unit such as "
                f"{self._quantity.unit_examples}; set {self._quantity.option('unit')}{scale}"
            )
        self.unit = unit
        # Meters give kWh to three decimals, so no cell may ever prove the mark.
        is_metered = self._quantity.is_power and unit.factor >= 1 and table.delimiter == ";"
        if is_metered and not self._decimal and (commas := [c for c in cells if "," in c]):
            self._decimal, said = ",", f"{commas[0]!r} is read with a decimal comma"
            warnings.warn(f"{table.name}: {said}; decimal (--decimal) settles it", stacklevel=2)
        coded = [k for k, heading in enumerate(table.header) if _CURRENCY.match(heading)]
        named = [*self.labels, *cells[:20], *(text(c) for k in coded for c in set(table.column(k)))]
        told = [n for n in table.notes if _CURRENCY.search(n) or self._quantity.unit_in(n)]
        told += re.findall(r"\b[A-Z]{3}\b|[€£]", " ".join(table.notes))
        usual = [options.publisher.defaults.get("unit", "")]
        self.currency = currency_in(named) or currency_in(told) or currency_in(usual)

    def __str__(self) -> str:
        return self.unit.name if self._stated or not self.unit.coin else "in the unit of each cell"

    def _said_of(self, index: int) -> Iterator[str]:
        """Its heading, the notes on it, and its column of units or of labels with a unit."""
        table, header, heading = self._table, self._table.header[:200], self._table.header[index]
        yield from (heading, *notes.about(table, heading))
        for k, name in enumerate(header):
            top = text(table.column(k, 1)[0])
            if match := _UNIT_HEADING.fullmatch(name[:200]):
                # "cost.unit" belongs to "cost.value", if there is such a column.
                owners = {h for h in header if key(match[1]) in (*names_of(h), *words(h))} - {name}
                applies = heading in owners or not owners
            else:
                is_label = self._unit_in_prose(top) and not numbers.is_number(top)
                applies = bool(is_label) and not self._quantity.unit_in(heading)
            if applies:
                yield from sorted(map(text, set(table.column(k))))

    def _agreed(self, labels: Sequence[str]) -> Unit | None:
        quantity, given, name = self._quantity, self._options.unit, self._table.name
        stated = {unit: label for label in labels if (unit := quantity.unit_in(label))}
        if given is not None:  # A price's may be a bare "MWh".
            if not (unit := quantity.unit_in(text(given)) or quantity.unit_in(f"/{given}")):
                raise InputError(f"unit {given!r} is unknown; write {quantity.unit_examples}")
            stated.setdefault(unit, f"the {quantity.option('unit')} {given}")
        if quantity.is_power and (other := next(filter(_NO_ELECTRICITY.search, labels), None)):
            raise InputError(f"{name}: the unit in {other!r} is none of {quantity.unit_examples}")
        if len(stated) > 1:
            raise InputError(f"{name}: the units disagree: {' and '.join(stated.values())}")
        return next(iter(stated), None)

    def _implied(self, labels: Sequence[str]) -> Unit | None:
        """The one unit in the notes; or the publisher's, which for a power is only its column's."""
        quantity, publisher = self._quantity, self._options.publisher
        noted = [*filter(None, map(self._unit_in_prose, self._table.notes))]
        is_clear = len(set(noted)) == 1 and not any(map(PER_SIZE.search, labels))
        if is_clear or (noted and not quantity.is_power):
            return noted[0]
        is_usual = not quantity.is_power or publisher.known(quantity, labels)
        return quantity.unit_in(publisher.defaults.get("unit", "")) if is_usual else None

    def _unit_in_prose(self, line: str) -> Unit | None:
        is_misleading = self._quantity.is_power and _NO_UNIT.search(line)
        return None if is_misleading else self._quantity.unit_in(line)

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
        table, status = self._table, self._options.publisher.zero_status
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
