"""The list of a series in a feed's JSON or XML, laid out as a table for the one table reader."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from tousched._model.errors import InputError
from tousched._read.series import points
from tousched._read.series.options import Options
from tousched._read.series.publishers import recognise
from tousched._read.series.selection import Terms, names_of, narrowed
from tousched._read.timeline import headings
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.labels import is_dated
from tousched._read.timeline.reshape import lengthwise, periods_across
from tousched._tables import numbers
from tousched._tables.cells import key, text
from tousched._tables.nested import Columns, Records, records_in
from tousched._tables.table import Hints, Row, Table


def feed_table(document: object, name: str, options: Options) -> tuple[Table, Options]:
    """The table, and the options less any term of ``select`` that chose it."""
    found = {records.name: (records, table) for records, table in _tables(document, name, options)}
    quantity, terms = options.quantity, Terms(options, name)
    if not found:
        others = ", no OpenEI rate and no weekly pattern" * (quantity.noun == "price")
        raise InputError(f"{name} holds no list of times and {quantity.plural}{others}")
    choices = terms.take(list(found)) if len(found) > 1 else list(found)
    if len(choices := choices or _likeliest([*found.values()], options)) > 1:
        raise terms.undecided(f"lists that may hold the {quantity.noun}", choices)
    records, table = found[choices[0]]
    if records.fault:
        raise InputError(f"{name}: {records.fault}")
    if len(found) > 1:
        table = replace(table, name=f"{name}, list {records.name!r}")
    return table, replace(options, select=terms.unused)


def _likeliest(lists: list[tuple[Records, Table]], options: Options) -> list[str]:
    """Those with a selected field; then the publisher's; then the longest, if it names the series."""
    quantity, wanted = options.quantity, set(map(key, options.select))
    lists = narrowed(lists, lambda each: any(wanted & names_of(h) for h in each[0].own_names))
    ranks = [recognise(table, quantity).rank(quantity, table.header) for _, table in lists]
    lists = [each for each, rank in zip(lists, ranks, strict=True) if rank == min(ranks)]
    longest = max(len(table.rows) for _, table in lists)

    def is_named(each: tuple[Records, Table]) -> bool:
        labels = [f"{each[0].name.rpartition('.')[2]} {field}" for field in each[0].own_names]
        named = any(quantity.is_named(label) and not quantity.is_other(label) for label in labels)
        return named and len(each[1].rows) == longest

    return [records.name for records, _ in narrowed(lists, is_named)]


def _tables(document: object, name: str, options: Options) -> Iterator[tuple[Records, Table]]:
    """Those lists whose entries have a number of their own, and times that differ."""
    for records in records_in(document, name):
        own, inherited = records.columns(name)
        if points.are_numbered(own, inherited):
            own, inherited = points.with_times(own, inherited, name)
        shared = {k: cells[0] for k, cells in inherited.items() if len(set(cells)) == 1}
        # Where a zone holds throughout, "CET" is the local time, and not an offset.
        inherited = {
            k: c for k, c in inherited.items() if not (headings.is_zone(k) and k in shared)
        }
        is_timed = TimeColumns.find(_table(own, name, options.hints)) is not None
        table = _table(own | _context(inherited, own, with_dates=not is_timed), name, options.hints)
        table.notes = [f"{field}: {text(cell)}"[:500] for field, cell in shared.items()][:500]
        if periods_across(table.header):
            yield records, lengthwise(table, options.quantity.noun)
        elif times := TimeColumns.find(table):
            values = [k for k in range(len(own)) if k not in times.indices]
            moments = zip(*map(table.column, times.identifying), strict=True)
            has_numbers = any(any(map(numbers.is_number, table.column(k))) for k in values)
            if has_numbers and (is_timed or len(set(moments)) > 1):
                yield records, table


def _table(columns: Columns, name: str, hints: Hints) -> Table:
    rows: list[Row] = list(zip(*columns.values(), strict=True))
    return Table(name, list(columns), rows, range(1, len(rows) + 1), hints, delimiter=",")


def _context(inherited: Columns, own: Columns, *, with_dates: bool) -> Columns:
    """What encloses a list may label it, or date it, but holds none of its figures."""
    dated = [name for name, cells in inherited.items() if is_dated(cells[0])]
    context: Columns = {}
    for name, cells in inherited.items():
        if name in own or (name in dated and (headings.is_about_the_file(name) or not with_dates)):
            continue
        counts = headings.is_hour(name) or headings.is_period(name)
        is_label = not (name in dated or (with_dates and counts))
        labels = {c: f"{name} {text(c)}" for c in set(cells) if is_label and numbers.is_number(c)}
        context[name] = [labels.get(cell, cell) for cell in cells] if labels else cells
    return context
