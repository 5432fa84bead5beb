"""Finds the table in a file or a data frame: its sheet, its delimiter, its header and its end."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Hashable, Sequence
from dataclasses import replace
from datetime import date
from itertools import chain, pairwise, repeat, takewhile, zip_longest
from typing import Any

from tousched._model.errors import InputError
from tousched._model.fields import suggestion
from tousched._model.limits import MAX_COLUMNS
from tousched._model.listing import some
from tousched._tables import dates, delimited, numbers
from tousched._tables.archive import is_workbook, unzipped
from tousched._tables.cells import Cell, is_blank, key, text
from tousched._tables.delimited import require_modest
from tousched._tables.grid import Grid, Row
from tousched._tables.markup import is_markup, markup_grid
from tousched._tables.table import NO_HINTS, HeaderFinder, Hints, Source, Table
from tousched._tables.text import decode, read_bytes
from tousched._tables.units import is_unit
from tousched._tables.workbook.book import Workbook

_TOP_ROWS = 50
_TOTALS = {"total", "totals", "grandtotal", "sum", "summe", "gesamt", "average", "合计", "总计"}
_KINDS_OF_COLUMN = {"analog", "counter", "status"}


def best_row(score: Callable[[Row], int]) -> HeaderFinder:
    """Takes for the header the first row with the highest score."""

    def find(rows: Sequence[Row]) -> tuple[int, int]:
        scores = list(map(score, rows))
        best = max(scores, default=0)
        return best, scores.index(best) if best else -1

    return find


def headed_by(is_known: Callable[[str], object]) -> HeaderFinder:
    return best_row(lambda row: sum(bool(is_known(text(cell))) for cell in row[:200] if cell))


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
            f"{name} has several sheets that fit; set sheet (--job-sheet, --price-sheet and the "
            f"like) to one of {', '.join(map(repr, best))}"
        )
    return best[0]


def _split(content: str, name: str, find_header: HeaderFinder) -> Grid:
    def merit(delimiter: str) -> tuple[int, int]:
        rows = delimited.first_rows(content, delimiter, _TOP_ROWS)
        return find_header(rows)[0], sum(len(row) > 1 for row in rows)

    content = re.sub(r"\Asep=.(?=[\r\n])", "", content)  # A line for Excel's own use.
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
        header = _named([text(cell) for cell in grid.rows_at([at], name)[0]], rows[:at])
        # Downloads joined end to end repeat the header.
        body = [k for k in filled if k > at and rows[k] != rows[at]]
    if body and is_units_row(rows[body[0]]):
        pairs = zip_longest(header, rows[body.pop(0)], fillvalue="")
        header = [_with_unit(heading, unit) for heading, unit in pairs]
    require_modest(len(body), len(body) * len(header), name)
    _drop_footer(rows, body, header, name)
    table = Table(name, header, grid.rows_at(body, name), [k + 1 for k in body], hints)
    table.title = " ".join(text(cell) for row in rows[: max(at, 0)] for cell in row)
    table.notes = _notes([*rows[: max(at, 0)], *rows[max(body, default=at) + 1 :][:_TOP_ROWS]])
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


def _named(header: list[str], above: Sequence[Row]) -> list[str]:
    """A logger heads its columns with a date format and units. Their names stand above."""
    if not (any(map(dates.is_format, header[:50])) and any(map(is_unit, header))):
        return header
    names = [""] * len(header)
    for row in takewhile(lambda row: any(map(text, row[1:])), reversed(above)):
        cells = zip(chain(row, repeat("")), names, strict=False)
        longer = [f"{text(cell)} {name}".strip() for cell, name in cells]
        tells_more = not any(names) or len(set(longer)) > len(set(names))
        names = longer if tells_more and _KINDS_OF_COLUMN.isdisjoint(map(key, row)) else names
    return [_with_unit(name, unit) or unit for name, unit in zip(names, header, strict=True)]


def _notes(rows: Sequence[Row]) -> list[str]:
    """A line for each row; and one for each value that has its name in the row above."""
    cells = [[text(cell)[:500] for cell in row[:100]] for row in rows]
    lines = [(": " if sum(map(bool, row)) == 2 else ", ").join(filter(None, row)) for row in cells]
    for names, values in pairwise(cells):
        if sum(map(bool, names)) > 2 and not any(map(numbers.is_bare_number, names)):
            lines += map(": ".join, filter(all, zip(names, values, strict=False)))
    return [line[:500] for line in lines if line]


def _drop_footer(rows: Sequence[Row], body: list[int], header: list[str], name: str) -> None:
    """Take notes that an empty row sets apart, and then a total, off the end of ``body``."""

    def filled(position: int) -> list[Cell]:
        return list(filter(text, rows[body[position]]))

    notes = len(body)
    while notes > 1 and len(filled(notes - 1)) == 1:
        notes -= 1
    apart = (k for k in range(notes, len(body)) if body[k] > body[k - 1] + 1)
    if (first := next(apart, None)) is not None:
        if text(filled(first)[0]).partition(": ")[0] not in header:  # A legend is read.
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
            is_alone = not any(map(text, row[position + 1 :]))
            return is_alone and first.startswith(("#", "```", "----"))
    return True


def is_units_row(row: Row) -> bool:
    return all(is_unit(cell) for cell in row if not is_blank(cell))


def _with_unit(heading: str, unit: Cell) -> str:
    if is_blank(unit) or not heading:
        return heading
    return f"{heading} ({text(unit).strip('()[]')})".strip()


def _report_overlong_rows(table: Table) -> None:
    width = len(table.header)
    advice = f"a value that holds {table.delimiter!r} needs quotes, and each column a heading"
    for row, cells in enumerate(table.rows):
        if len(cells) > width and any(map(text, cells[width:])):
            table.report(row, None, f"it has {len(cells)} cells under {width} headings; {advice}")


def _scalar(cell: Cell) -> Cell:
    if isinstance(cell, list | tuple):
        return ", ".join(map(text, cell))
    return cell if isinstance(cell, Hashable) else str(cell)


def _from_pandas(source: Any, hints: Hints) -> Table:
    frame = source.to_frame() if hasattr(source, "to_frame") else source
    counts_rows = frame.index.name is None and frame.index.dtype.kind in "iu"
    frame = frame.reset_index(drop=counts_rows, allow_duplicates=True)
    delimited.require_modest(len(frame), frame.size, "the table")
    cells = (zip(column, column.isna(), strict=True) for _, column in frame.items())
    columns = [[None if missing else _scalar(cell) for cell, missing in each] for each in cells]
    rows: list[Row] = list(zip(*columns, strict=True))
    header = [text(heading) for heading in frame.columns]
    table = Table(f"the {type(source).__name__}", header, rows, range(1, len(rows) + 1), hints)
    table.keep([not _is_empty(row) for row in rows])
    return table
