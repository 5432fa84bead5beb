"""The list of a series in a feed's JSON or XML, laid out as a table for the one table reader."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

from tousched._model.errors import InputError
from tousched._read.series import points
from tousched._read.series.options import Options
from tousched._read.series.publishers import recognise
from tousched._read.series.quantities import narrowed
from tousched._read.series.selection import Terms, names_of
from tousched._read.timeline import headings
from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.labels import is_dated
from tousched._read.timeline.reshape import lengthwise, periods_across
from tousched._tables import numbers
from tousched._tables.cells import key, text
from tousched._tables.nested import Columns, Records, records_in
from tousched._tables.table import Hints, Row, Table


class _List(NamedTuple):
    records: Records
    table: Table
    # The fields that hold numbers.
    figures: list[str]


def feed_table(document: object, name: str, options: Options) -> tuple[Table, Options]:
    """The table, and the options less any term of ``select`` that chose it."""
    found = {each.records.name: each for each in _lists(document, name, options)}
    quantity, terms = options.quantity, Terms(options, name)
    if not found:
        others = ", no OpenEI rate and no weekly pattern" * (quantity.noun == "price")
        raise InputError(f"{name} holds no list of times and {quantity.plural}{others}")
    choices = terms.take(list(found)) if len(found) > 1 else list(found)
    if len(choices := choices or _likeliest([*found.values()], options)) > 1:
        raise terms.undecided(f"lists that may hold the {quantity.noun}", choices)
    records, table, _ = found[choices[0]]
    if records.fault:
        raise InputError(f"{name}: {records.fault}")
    if len(found) > 1:
        table = replace(table, name=f"{name}, list {records.name!r}")
    return table, replace(options, select=terms.unused)


def _likeliest(lists: list[_List], options: Options) -> list[str]:
    """By a selected field; by the publisher; or, if it is the longest, by its words."""
    quantity, wanted = options.quantity, set(map(key, options.select))
    fields = [field for each in lists for field in each.figures]
    known = {f for each in lists for f in recognise(each.table, quantity).known(quantity, fields)}
    longest = max(len(each.table.rows) for each in lists)

    def may_hold_it(each: _List) -> bool:
        """Its fields name the quantity; or for a power, its labels do."""
        labels = [f"{each.records.name.rpartition('.')[2]} {field}" for field in each.figures]
        labels += map(text, chain(*each.table.rows[: 20 * quantity.is_power]))
        return any(quantity.is_named(label) and not quantity.is_other(label) for label in labels)

    best = narrowed(
        lists,
        lambda each: any(wanted & names_of(field) for field in each.figures),
        lambda each: known.intersection(each.figures),
        lambda each: len(each.table.rows) == longest and may_hold_it(each),
    )
    return [each.records.name for each in best]


def _lists(document: object, name: str, options: Options) -> Iterator[_List]:
    """Those lists whose entries have a number of their own, and times that differ."""
    for records in records_in(document, name):
        own, inherited = records.columns(name)
        if points.are_numbered(own, inherited):
            own, inherited = points.with_times(own, inherited, name)
        shared = {k: cells[0] for k, cells in inherited.items() if len(set(cells)) == 1}
        # Where a zone holds throughout, "CET" is the local time, and not an offset.
        for field in filter(headings.is_zone, shared):
            del inherited[field]
        is_timed = TimeColumns.find(_table(own, name, options.hints)) is not None
        table = _table(own | _context(inherited, own, with_dates=not is_timed), name, options.hints)
        table.notes = [f"{field}: {text(cell)}"[:500] for field, cell in shared.items()][:500]
        if periods_across(table.header):
            yield _List(records, lengthwise(table, options.quantity.noun), [options.quantity.noun])
        elif times := TimeColumns.find(table):
            others = (field for k, field in enumerate(own) if k not in times.indices)
            figures = [field for field in others if any(map(numbers.is_number, own[field]))]
            moments = zip(*map(table.column, times.identifying), strict=True)
            if figures and (is_timed or len(set(moments)) > 1):
                yield _List(records, table, figures)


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
