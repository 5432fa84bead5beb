"""A figure for each pair of names, from a matrix or from rows of from, to and the figure."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import chain, product

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._read.names import plain, speller
from tousched._read.orders import looks, remarks, values
from tousched._read.orders.cells import Sheet
from tousched._read.orders.columns import Column, indices_of, matches, named_columns, no_column
from tousched._read.orders.field import Field, name_in
from tousched._read.orders.unit_columns import unit_column
from tousched._read.orders.wishes import Wishes
from tousched._tables import numbers, units
from tousched._tables.cells import Cell, folded, is_blank, key, split_heading, text, words
from tousched._tables.documents import naming
from tousched._tables.loading import read_table
from tousched._tables.table import Hints, Row, Source

ENDS = dict.fromkeys(("from", "to"), Field(read=values.ids))
# Two headings are the ends if they differ only in these, as from_item and to_item or city1 and
# city2 do, or if what else they say is among the nouns.
_MARKS = {
    "from": "from origin orig source src start before previous prev preceding predecessor current "
    "old input von quelle vorher vor vorgaenger alt van origen 从 起点 出发地 前 换型前 1 a i",
    "to": "to destination dest dst target end after next following succeeding successor new "
    "nach zu ziel nachher nachfolger folge auf neu naar destino 到 至 终点 目的地 后 换型后 2 b j",
}
_NOUNS = re.compile(
    "|id|name|no|nr|index|code|family|familie|product|produkt|tool|werkzeug|colou?r|farbe"
    "|customer|kunde|location|ort|stop|产品|序"
)
_IN_ROWS = 100_000


@dataclass
class PairTable:
    """``figures`` are the columns that hold them: one, or all of a matrix but its labels.

    ``origins`` names each row. So does ``targets``, but in a matrix it names each of ``figures``.
    Where the file has no names, both are numbers from 0. ``unit`` is empty if none is given.
    """

    sheet: Sheet
    origins: Sequence[str]
    targets: Sequence[str]
    figures: Sequence[int]
    unit: str
    has_names: bool = True

    @classmethod
    def read(
        cls, source: Source, hints: Hints, wishes: Wishes, figure: str, known: Collection[str] = ()
    ) -> PairTable:
        """Of several pairs of ends, as ids and names, the one with most ``known`` names is read."""
        table = read_table(source, lambda rows: _find_header(rows, wishes), hints)
        table.raise_problems()
        if not table.rows:
            raise InputError(f"{table.name} has no rows under its header")
        sheet, names = Sheet(table, wishes, named_columns(table, wishes)), set(map(plain, known))
        overlap = cache(lambda k: len(names.intersection(map(plain, set(table.column(k))))))
        if not (ends := _ends_in([table.header, *table.rows[:50]], wishes)):
            return cls.matrix(Sheet(table, wishes, {}), figure)
        best = max(ends, key=lambda two: sum(map(overlap, two)))
        sheet.columns = dict(zip(ENDS, map(Column, best), strict=True)) | sheet.columns
        column = sheet.columns.get(figure) or _figure_column(sheet, figure)
        unit, used = column.unit or _unit_in(table.title, sheet, figure), indices_of(sheet.columns)
        beside = unit_column(table, figure, column.index, used, wishes, has_unit=bool(column.unit))
        if beside is not None:
            unit, *others = set(map(folded, table.column(beside))) - {""}
            if others:
                raise InputError(f"{table.name}: give one unit under {table.header[beside]!r}")
        sheet.columns[figure] = replace(column, unit_column=beside)
        spelled, origins, targets = speller(()), sheet["from"], sheet["to"]
        table.raise_problems()
        return cls(sheet, [*map(spelled, origins)], [*map(spelled, targets)], [column.index], unit)

    @classmethod
    def matrix(cls, sheet: Sheet, figure: str) -> PairTable:
        """Its names may be along the top, down a side, both or neither."""
        table, spelled = sheet.table, speller(())
        while not any(table.header) and table.rows[1:] and _is_title(table.rows[0]):
            table.title += f" {text(table.rows[0][0])}"
            table.keep([k > 0 for k in range(len(table.rows))])
        filled = [k for k, h in enumerate(table.header) if h or any(map(text, table.column(k)))]
        is_taller = len(table.rows) == len(filled) + 1
        if not any(table.header) and is_taller and _has_diagonal(table.rows[1:], 0):
            table.header = [text(cell) for cell in table.rows[0]]
            table.keep([False, *[True] * len(filled)])
        header, size, along = table.header, len(table.rows), set(map(plain, table.header)) - {""}
        labels = (k for k in filled if k == 0 or not any(map(_is_figure, table.column(k, 5))))
        side = max(labels, key=lambda k: len(along & set(map(plain, table.column(k)))), default=0)
        unit = _unit_in(header[side], sheet, figure) or _unit_in(table.title, sheet, figure)
        if len(filled) == size and all(header[:size]) and _has_diagonal(table.rows, 0):
            return cls(sheet, header[:size], header[:size], filled, unit)
        if not along and not (len(filled) == size + 1 and _has_diagonal(table.rows, 1)):
            width = range(max(filled[-1] + 1, size))
            return cls(sheet, [*map(str, range(size))], [*map(str, width)], width, unit, False)
        names = along.intersection(map(plain, table.column(side)))
        down = {k for k in filled if k != side and plain(header[k]) in names}
        if along and not down:
            square = ", nor the same names along its top and down its side"
            raise no_column(table, [*ENDS], sheet.wishes, square)
        origins = Sheet(table, sheet.wishes, {"from": Column(side)})["from"]
        table.raise_problems()
        # A name may be along the top only, but a column of remarks holds no figures.
        more = {
            k for k in filled if k > side and header[k] and any(map(_is_figure, table.column(k)))
        }
        tops, origins = sorted(down | more) if along else filled[1:], [*map(spelled, origins)]
        return cls(
            sheet, origins, [spelled(header[k]) for k in tops] if along else origins, tops, unit
        )

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(chain(self.origins, self.targets)))

    def settle_unit(self, given: object, measure: units.Measure) -> None:
        """The file's unit and the user's must agree."""
        with naming(self.sheet.table.name):
            if given is not None:
                factor = measure.factor(unit := check.identifier(given, "unit"))
                if factor != measure.factors.get(key(self.unit), factor):
                    raise InputError(f"it is in {self.unit}, but unit is {unit}")
                self.unit = unit
            elif self.unit:
                measure.factor(self.unit)

    def describe(self, what: str, figure: str) -> None:
        sheet, wishes = self.sheet, self.sheet.wishes
        sheet.columns = {n: replace(column, unit=self.unit) for n, column in sheet.columns.items()}
        sides = "column to each row" if self._is_turned else "row to each column"
        layout = what if sheet.columns else f"{what}; a matrix, from each {sides}"
        ignored = remarks.describe(sheet, layout, () if sheet.columns else {0, *self.figures})
        rivals = [k for k in ignored if wishes.fields[figure].match(sheet.table.header[k])]
        if rivals and figure not in wishes.headings:
            option = wishes.option("columns", f"{figure}=HEADING")
            remarks.warn_unread(sheet.table, rivals, f"; say where the {figure} is with {option}")

    @cached_property
    def _is_turned(self) -> bool:
        """By a corner such as "to / from", or by labels beside the matrix and above it."""
        table, left = self.sheet.table, range(0 if self.sheet.columns else self.figures[0])
        down, across, *_ = *re.split(r"[\\/]", " ".join(table.header[k] for k in left)), ""
        down, across = (across, down) if "→" in down or "↓" in across else (down, across)
        beside = (text(c) for k in left for c in table.column(k) if text(c) not in self.origins)
        rows, columns = _ends_named(down) or _ends_named(*beside), _ends_named(across)
        columns = columns or _ends_named(table.title)
        if rows == ["to"] and columns != ["from"]:
            advice = 'write "to / from" in its corner to reverse that, or "from / to" to confirm it'
            warnings.warn(
                f"{table.name} is read from each row to each column; {advice}", stacklevel=2
            )
        return rows == ["to"] and columns == ["from"]

    def pairs(
        self, read: Callable[[Cell, str | None], float]
    ) -> Iterator[tuple[Sequence[str], Sequence[str], Sequence[float | None]]]:
        """For each column: each figure's origin, its target, and the figure. A blank is None."""
        table = self.sheet.table
        # A matrix has one decimal mark, which a column with a comma is the likeliest to show.
        typed = (k for k in self.figures[1:] if any("," in str(cell) for cell in table.column(k)))
        decimal = table.decimal(next(typed, self.figures[0]), self.figures)

        @cache
        def figure_of(cell: Cell) -> float | None:
            return None if _is_unset(cell) else check.non_negative(read(cell, decimal), "it")

        for place, k in enumerate(self.figures):
            try:
                figures = list(map(figure_of, table.column(k)))
            except InputError:  # Once more, to say where.
                figures = table.parse(k, figure_of)
                table.raise_problems()
            if "to" in self.sheet.columns:
                yield self.origins, self.targets, figures
            elif self._is_turned:
                yield [self.targets[place]] * len(figures), self.origins, figures
            else:
                yield self.origins, [self.targets[place]] * len(figures), figures


def _ends_named(*labels: str) -> list[str]:
    said = {word for word in words(" ".join(labels)) if word[1:] or not word.isascii()}
    return [end for end in ENDS if not said.isdisjoint(_MARKS[end].split())]


def _ends_in(rows: Sequence[Row], wishes: Wishes) -> list[tuple[int, int]]:
    """Where the first row has headings for "from" and "to", unless it names a matrix's columns."""
    headings = [text(cell) for cell in rows[0][:30]]
    side = {plain(row[0]) for row in rows[1:] if row}
    is_square = len(rows) > len(headings) and _has_diagonal(rows[1:], 0)
    if is_square or len(side & set(map(plain, headings[1:])) - {""}) > 1:
        return []

    def stems(end: str, heading: str) -> set[str]:
        if named := wishes.headings.get(end):
            return {""} if key(heading) == key(named) else set()
        name, marks = name_in(heading), _MARKS[end].split()
        left = {cut(mark) for mark in marks for cut in (name.removeprefix, name.removesuffix)}
        is_bare = name in ("a", "b", "1", "2")
        return {"" if _NOUNS.fullmatch(stem) else stem for stem in left - {name} if not is_bare}

    origins, targets = ([stems(end, heading) for heading in headings] for end in ENDS)
    both = product(enumerate(origins), enumerate(targets))
    fits = sorted(("" not in a & b, j, k) for (j, a), (k, b) in both if j != k and a & b)
    return [(j, k) for _, j, k in fits]


def _find_header(rows: Sequence[Row], wishes: Wishes) -> tuple[int, int]:
    """The row that names the ends. In a matrix, the last of names before the figures, if any."""
    header = -1
    for k, row in enumerate(rows):
        if not any(map(_is_figure, row[:200])) and _ends_in(rows[k:], wishes):
            return _IN_ROWS, k
    for k, row in enumerate(rows):
        below = {plain(each[0]) for each in rows[k + 1 :] if each} - {""}
        if not (top := [plain(cell) for cell in row[1:] if text(cell)]):
            continue
        has_corner = not (numbers.is_number(row[0]) or folded(row[0]) in ("-", "x"))
        if has_corner and (shared := len(below.intersection(top))) > len(top[:40]) / 2:
            return len(top) + shared, k
        if (
            any(map(_is_figure, row))
            and sum(_is_figure(c) or _is_unset(c) for c in row) > len(top) / 2
        ):
            return len(top), header
        header = k
    return 0, -1


def _is_title(row: Row) -> bool:
    return not (any(map(text, row[1:])) or _is_figure(row[0]) or _is_unset(row[0]))


def _has_diagonal(rows: Sequence[Row], first: int) -> bool:
    """Whether the figures begin in this column, as shown by nothing between a place and itself."""
    cells = (row[k] for k, row in enumerate(rows, first) if k < len(row))
    return all(_is_unset(cell) or re.fullmatch(r"0[.,0e+]*\D*", folded(cell)) for cell in cells)


def _is_unset(cell: Cell) -> bool:
    return is_blank(cell) or folded(cell) == "x"


def _is_figure(cell: Cell) -> bool:
    in_hours = re.fullmatch(r"\d+ ?h ?\d.*", folded(cell))
    return numbers.is_number(cell) or looks.is_clock(cell) or bool(in_hours)


def _figure_column(sheet: Sheet, figure: str) -> Column:
    """A known heading, best with a unit; or else the only one that has a fitting unit."""
    table, taken = sheet.table, indices_of(sheet.columns)
    found = matches(table, sheet.wishes.fields[figure], taken)
    ranked = sorted((not match.unit, match.rank, k, match.unit) for k, match in found.items())
    free = ((k, heading) for k, heading in enumerate(table.header) if k not in taken)
    measured = [(k, unit) for k, heading in free if (unit := _unit_in(heading, sheet, figure))]
    if not ranked and len(measured) != 1:
        raise no_column(table, [figure], sheet.wishes)
    return Column(*(ranked[0][2:] if ranked else measured[0]))


def _unit_in(label: str, sheet: Sheet, figure: str) -> str:
    """The unit in a heading, a corner or a title. One letter counts only alone or in brackets."""
    measure, bracketed = sheet.wishes.fields[figure].measure, split_heading(label)[1]
    named = [bracketed.removeprefix("in "), name_in(label), *(w for w in words(label) if w[1:])]
    return next((unit for unit in named if measure and key(unit) in measure.factors), "")
