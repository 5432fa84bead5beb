"""A table under its headings, as `loading` finds it, and the problems met in reading its cells.

table = read_table(path, headed_by(lambda heading: key(heading) in ("job", "start")))
jobs = table.parse(0, text)
starts = table.parse(1, partial(moment, order=table.date_order(1)))
table.raise_problems()
"""

from __future__ import annotations

import logging
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from datetime import date
from itertools import chain, compress, filterfalse
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias, TypeVar

from tousched._model.errors import InputError
from tousched._model.fields import one_of
from tousched._model.listing import bulleted, some
from tousched._tables import dates, numbers
from tousched._tables.cells import UNCALCULATED, Cell, is_blank, text
from tousched._tables.day_or_month import order_within
from tousched._tables.grid import Row as Row
from tousched._tables.text import FilePath

T = TypeVar("T")
# A path, or a pandas DataFrame or Series.
Source: TypeAlias = FilePath | Any
# Given the top rows: a score, 0 if they are not the table sought, and the header's index, or -1.
HeaderFinder: TypeAlias = Callable[[Sequence[Row]], tuple[int, int]]


_NO_RESULT = (
    "its formula was never calculated; open the file in a spreadsheet program, "
    "recalculate all formulas and save it"
)
_QUOTED = re.compile(r"'[^']*'")


@dataclass(frozen=True, kw_only=True)
class Hints:
    """What the user says about a file, to settle what the file itself leaves open."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None

    def __post_init__(self) -> None:
        if self.decimal is not None:
            one_of(self.decimal, (".", ","), "decimal")
        if self.date_order is not None:
            one_of(self.date_order, dates.DATE_ORDERS, "date_order")


NO_HINTS = Hints()


class _Problem(NamedTuple):
    row_number: int
    column: int | None
    place: str
    fault: str


@dataclass
class Table:
    """Rows of data, each with its number as the user sees it, and the problems found in them."""

    name: str
    header: list[str]
    rows: list[Row]
    row_numbers: Sequence[int]
    hints: Hints = NO_HINTS
    title: str = ""
    delimiter: str | None = None
    problems: list[_Problem] = field(default_factory=list)
    from_1904: bool = False
    expected_days: tuple[date, date] | None = None
    # The lines above the header and below the rows, or the fields beside a list.
    notes: Sequence[str] = ()

    def column(self, index: int, count: int | None = None) -> list[Cell]:
        try:
            return list(map(itemgetter(index), self.rows[:count]))
        except IndexError:  # Some writers leave out the empty cells at the end of a row.
            return [row[index] if index < len(row) else None for row in self.rows[:count]]

    def filled(self, index: int, count: int) -> list[Cell]:
        """Those of a column's top cells that are not blank."""
        return [cell for cell in self.column(index, count) if not is_blank(cell)]

    def is_mostly(self, index: int, test: Callable[[Cell], object]) -> bool:
        """By the column's first cells that are not blank, however far down they are."""
        top = self.filled(index, 30) or [*filterfalse(is_blank, dict.fromkeys(self.column(index)))]
        return 2 * sum(bool(test(cell)) for cell in top[:30]) > len(top[:30])

    def keep(self, wanted: Sequence[bool]) -> None:
        self.rows = list(compress(self.rows, wanted))
        self.row_numbers = list(compress(self.row_numbers, wanted))

    def decimal(self, index: int, others: Sequence[int] = ()) -> str | None:
        """A column's decimal mark, by its own cells, the user's word, or other columns' cells."""
        cells = self.column(index)
        mark = numbers.decimal_mark(cells) or self.hints.decimal
        mark = mark or numbers.decimal_mark(chain(cells, *map(self.column, others)))
        # Where commas part the cells, 1.200 is no thousand; but "1,200" may still be either.
        if mark is None and self.delimiter == "," and not any("," in text(c) for c in cells):
            return "."
        return mark

    def date_order(self, index: int, others: Sequence[int] = ()) -> str | None:
        """Whether the day or the month is first: found as for `decimal`, or by the plan's days."""
        order = dates.date_order(self.column(index)) or self.hints.date_order
        cells = [] if order else list(chain(*map(self.column, (index, *others))))
        order = order or dates.date_order(cells)
        if not order and self.expected_days and (order := order_within(cells, *self.expected_days)):
            logging.getLogger("tousched").info(
                "%s: %r is read %s, as only then its dates fall within the plan",
                *(self.name, self.header[index], order),
            )
        return order

    def parse(self, index: int, read: Callable[..., T], *beside: Sequence[Any]) -> list[T | None]:
        """Each cell of a column through ``read``, with its row's entries of the lists ``beside``.

        A bad cell is reported, and gives None.
        """
        values: list[T | None] = []
        for row, entries in enumerate(zip(self.column(index), *beside, strict=True)):
            try:
                if entries[0] is UNCALCULATED:
                    raise InputError(_NO_RESULT)
                values.append(read(*entries))
            except InputError as error:
                values.append(None)
                self.report(row, index, str(error))
        return values

    def require_calculated(self, index: int) -> None:
        """Refuse a column that begins with a formula that has no result."""
        if self.rows and self.column(index, 1)[0] is UNCALCULATED:
            raise InputError(f"{self.name}, {self.place(0, index)}: {_NO_RESULT}")

    def place(self, row: int, index: int | None = None) -> str:
        column = "" if index is None else f", column {self.header[index] or index + 1!r}"
        return f"row {self.row_numbers[row]}{column}"

    def report(self, row: int, index: int | None, problem: str) -> None:
        place = self.place(row, index)
        self.problems.append(_Problem(self.row_numbers[row], index, place, problem))

    def raise_problems(self) -> None:
        """Raise all that was reported, in the order of the rows, and each kind of fault once."""
        kinds: dict[object, list[_Problem]] = {}
        for problem in sorted(self.problems, key=itemgetter(0)):
            kinds.setdefault((problem.column, _QUOTED.sub("", problem.fault)), []).append(problem)
        lines = [_told(*alike) for alike in kinds.values()]
        if len(lines) == 1:
            raise InputError(f"{self.name}, {lines[0]}")
        if lines:
            raise InputError(bulleted(f"{self.name} has {len(self.problems)} problems:", lines))

    def headings(self) -> str:
        return ", ".join(repr(heading[:60]) for heading in self.header[:40] if heading) or "none"


def _told(first: _Problem, *alike: _Problem) -> str:
    rows = sorted({problem.row_number for problem in alike} - {first.row_number})
    likewise = f" (likewise {'rows' if rows[1:] else 'row'} {some(rows, 10)})" if rows else ""
    return f"{first.place}: {first.fault}{likewise}"
