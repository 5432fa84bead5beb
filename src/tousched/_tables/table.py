"""A table under its headings, from a CSV file, a workbook, a page, a zip or a pandas object.

table = read_table(path, headed_by(lambda heading: key(heading) in ("job", "start")))
jobs = table.parse(0, text)
starts = table.parse(1, partial(moment, order=table.date_order(1)))
table.raise_problems()
"""

from __future__ import annotations

import logging
import re
import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from itertools import chain, compress, zip_longest
from operator import itemgetter
from typing import Any, NamedTuple, TypeAlias, TypeVar

from tousched._model.errors import InputError
from tousched._model.fields import one_of, suggestion
from tousched._model.limits import MAX_COLUMNS
from tousched._tables import dates, delimited, numbers
from tousched._tables.archive import is_workbook, unzipped
from tousched._tables.cells import UNCALCULATED, Cell, is_blank, key, text
from tousched._tables.day_or_month import order_within
from tousched._tables.delimited import require_modest
from tousched._tables.grid import Grid
from tousched._tables.grid import Row as Row
from tousched._tables.markup import is_markup, markup_grid
from tousched._tables.text import FilePath, decode, read_bytes
from tousched._tables.units import is_unit
from tousched._tables.workbook.book import Workbook

T = TypeVar("T")
# A path, or a pandas DataFrame or Series.
Source: TypeAlias = FilePath | Any
# Given the top rows: a score, 0 if they are not the table sought, and the header's index, or -1.
HeaderFinder: TypeAlias = Callable[[Sequence[Row]], tuple[int, int]]

_TOP_ROWS = 50
PROBLEMS_SHOWN = 100
_NO_RESULT = (
    "its formula was never calculated; open the file in a spreadsheet program, "
    "recalculate all formulas and save it"
)
_QUOTED = re.compile(r"'[^']*'")
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "average", "合计", "总计"}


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

    def column(self, index: int, count: int | None = None) -> list[Cell]:
        try:
            return list(map(itemgetter(index), self.rows[:count]))
        except IndexError:  # Some writers leave out the empty cells at the end of a row.
            return [row[index] if index < len(row) else None for row in self.rows[:count]]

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
        self.problems.append(
            _Problem(self.row_numbers[row], index, self.place(row, index), problem)
        )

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
    rows = [problem.row_number for problem in alike]
    likewise = f" (likewise {'rows' if rows[1:] else 'row'} {some(rows, 10)})" if rows else ""
    return f"{first.place}: {first.fault}{likewise}"


def bulleted(headline: str, lines: Sequence[str]) -> str:
    left_out = len(lines) - PROBLEMS_SHOWN
    more = [f"and {left_out} more"] if left_out > 0 else []
    return "\n  - ".join([headline, *lines[:PROBLEMS_SHOWN], *more])


def some(items: Sequence[object], shown: int = 5) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - shown:,} more" if len(items) > shown else ""
    return ", ".join(map(str, items[:shown])) + more


def headed_by(is_known: Callable[[str], object]) -> HeaderFinder:
    """Takes for the header the first row with the most known headings."""

    def find(rows: Sequence[Row]) -> tuple[int, int]:
        scores = [sum(bool(is_known(text(cell))) for cell in row[:200] if cell) for row in rows]
        best = max(scores, default=0)
        return best, scores.index(best) if best else -1

    return find


def read_table(source: Source, find_header: HeaderFinder, hints: Hints = NO_HINTS) -> Table:
    """Of a file's sheets and delimiters, ``find_header`` picks the one that holds the table."""
    if hasattr(source, "reset_index"):
        return _from_pandas(source, hints)
    return table_in(read_bytes(source), str(source), find_header, hints)


def table_in(
    data: bytes, name: str, find_header: HeaderFinder, hints: Hints, *, formats: bool = True
) -> Table:
    data, name = unzipped(data, name)
    if is_workbook(data):
        book = Workbook(data, name, formats=formats)
        title = _choose_sheet(book, name, find_header, hints.sheet)
        name = f"{name}, sheet {title!r}" if len(book.titles) > 1 else name
        grid = book.grid(title)
    elif is_markup(data):
        grid = markup_grid(data, name, hints.encoding)
    else:
        grid = _split(decode(data, name, hints.encoding), name, find_header)
    # A spreadsheet that expects another delimiter puts each line of a CSV file in one cell.
    if not any(text(cell) for row in grid.rows for cell in row[1:]):
        lines = "\n".join(text(row[0]) if row else "" for row in grid.rows)
        grid = replace(_split(lines, name, find_header), hidden_rows=grid.hidden_rows)
    return _from_grid(grid, name, find_header, hints)


def _choose_sheet(book: Workbook, name: str, find_header: HeaderFinder, wanted: str | None) -> str:
    if wanted is not None:
        for title in book.titles:
            if title.casefold() == str(wanted).casefold():
                return title
        raise InputError(f"{name} has no sheet {wanted!r}; {suggestion(wanted, book.titles)}")
    if not book.visible:
        raise InputError(f"{name} has no visible sheet")
    if len(book.visible) == 1:
        return book.visible[0]
    scores = {title: find_header(book.grid(title, _TOP_ROWS).rows)[0] for title in book.visible}
    best = [title for title, score in scores.items() if score == max(scores.values())]
    if len(best) > 1 and scores[best[0]]:
        raise InputError(
            f"{name} has several sheets that fit; set sheet (--job-sheet, --price-sheet) to one "
            f"of {', '.join(map(repr, best))}"
        )
    return best[0]


def _split(content: str, name: str, find_header: HeaderFinder) -> Grid:
    def merit(delimiter: str) -> tuple[int, int]:
        rows = delimited.first_rows(content, delimiter, _TOP_ROWS)
        return find_header(rows)[0], sum(len(row) > 1 for row in rows)

    present = [delimiter for delimiter in delimited.DELIMITERS if delimiter in content]
    delimiter = max(present, key=merit) if len(present) > 1 else [*present, ","][0]
    return Grid(delimited.all_rows(content, delimiter, name), delimiter=delimiter)


def _from_grid(grid: Grid, name: str, find_header: HeaderFinder, hints: Hints) -> Table:
    rows, delimiter = grid.rows, grid.delimiter
    filled = [k for k, row in enumerate(rows) if not _is_empty(row)]
    if not filled:
        raise InputError(f"{name} is empty")
    if max(map(len, rows)) > MAX_COLUMNS:
        raise InputError(f"{name} has more columns than the limit of {MAX_COLUMNS:,}")
    score, at = find_header(rows[:_TOP_ROWS])
    if not score:  # So that the reader's error can show the likeliest headings.
        at = max(filled[:_TOP_ROWS], key=lambda k: sum(bool(text(cell)) for cell in rows[k]))
    if at < 0:
        header, body = [""] * max(len(rows[k]) for k in filled), filled
    else:
        header = [text(cell) for cell in grid.rows_at([at], name)[0]]
        # Downloads joined end to end repeat the header.
        body = [k for k in filled if k > at and rows[k] != rows[at]]
    if body and is_units_row(rows[body[0]]):
        pairs = zip_longest(header, rows[body.pop(0)], fillvalue="")
        header = [_with_unit(heading, unit) for heading, unit in pairs]
    require_modest(len(body), len(body) * len(header), name)
    _drop_footer(rows, body, name)
    table = Table(name, header, grid.rows_at(body, name), [k + 1 for k in body], hints)
    table.title = " ".join(text(cell) for row in rows[: max(at, 0)] for cell in row)
    table.delimiter, table.from_1904 = delimiter, grid.from_1904
    if hidden := [k + 1 for k in body if k in grid.hidden_rows]:
        which = f"row {hidden[0]} is" if len(hidden) == 1 else f"rows {some(hidden)} are"
        warnings.warn(
            f"{name}: {which} hidden, but read all the same; delete what should not count",
            stacklevel=2,
        )
    if delimiter and score:
        _report_overlong_rows(table)
    return table


def _drop_footer(rows: Sequence[Row], body: list[int], name: str) -> None:
    """Take notes that an empty row sets apart, and then a total, off the end of ``body``."""

    def filled(position: int) -> list[Cell]:
        return list(filter(text, rows[body[position]]))

    notes = len(body)
    while notes > 1 and len(filled(notes - 1)) == 1:
        notes -= 1
    apart = (k for k in range(notes, len(body)) if body[k] > body[k - 1] + 1)
    if (first := next(apart, None)) is not None:
        warnings.warn(f"{name}, row {body[first] + 1} on is left out as notes", stacklevel=2)
        del body[first:]
    if body and key(filled(-1)[0]) in _TOTALS:
        warnings.warn(f"{name}, row {body.pop() + 1} is left out as a total", stacklevel=2)


def _is_empty(row: Row) -> bool:
    """Blank, or a lone comment or rule."""
    # Quick for the many rows that begin with a date.
    if row and (isinstance(row[0], date) or str(row[0])[:1].isdigit()):
        return False
    for position, cell in enumerate(row):
        if first := text(cell):
            return first.startswith(("#", "```", "----")) and not any(
                map(text, row[position + 1 :])
            )
    return True


def is_units_row(row: Row) -> bool:
    return all(is_unit(cell) for cell in row if not is_blank(cell))


def _with_unit(heading: str, unit: Cell) -> str:
    if is_blank(unit) or not heading:
        return heading
    return f"{heading} ({text(unit).strip('()[]')})".strip()


def _report_overlong_rows(table: Table) -> None:
    width = len(table.header)
    for row, cells in enumerate(table.rows):
        if len(cells) > width and any(map(text, cells[width:])):
            table.report(
                row,
                None,
                f"it has {len(cells)} cells under {width} headings; a value that holds "
                f"{table.delimiter!r} needs quotes, and each column a heading",
            )


def _scalar(cell: Cell) -> Cell:
    if isinstance(cell, list | tuple):
        return ", ".join(map(text, cell))
    return cell if isinstance(cell, Hashable) else str(cell)


def _from_pandas(source: Any, hints: Hints) -> Table:
    frame = source.to_frame() if hasattr(source, "to_frame") else source
    counts_rows = frame.index.name is None and frame.index.dtype.kind in "iu"
    frame = frame.reset_index(drop=counts_rows, allow_duplicates=True)
    delimited.require_modest(len(frame), frame.size, "the table")
    columns = [
        [
            None if missing else _scalar(cell)
            for cell, missing in zip(column, column.isna(), strict=True)
        ]
        for _, column in frame.items()
    ]
    rows: list[Row] = list(zip(*columns, strict=True))
    header = [text(heading) for heading in frame.columns]
    table = Table(f"the {type(source).__name__}", header, rows, range(1, len(rows) + 1), hints)
    table.keep([not _is_empty(row) for row in rows])
    return table
