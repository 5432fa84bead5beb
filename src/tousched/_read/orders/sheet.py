"""Jobs from an order sheet."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date

from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._model.jobs import Job
from tousched._model.limits import MAX_JOBS
from tousched._model.listing import some
from tousched._read.orders import remarks, steps
from tousched._read.orders.cells import LOG, Sheet, is_unset
from tousched._read.orders.columns import find_columns, header_finder
from tousched._read.orders.headings import FIELDS
from tousched._read.orders.notes import notes_of
from tousched._read.orders.rows import Rows, Setup
from tousched._read.orders.wishes import Wishes, by_field, fitted
from tousched._tables.loading import read_table
from tousched._tables.table import Hints, Source


@dataclass(frozen=True)
class Orders:
    """The jobs, and what their sheet says of the plant: its tools and set-up times."""

    jobs: Sequence[Job]
    source: str = ""
    tools: Sequence[str] = ()
    setups: Sequence[Setup] = ()


def read_jobs(
    source: Source,
    *,
    timezone: str | None = None,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
) -> tuple[Job, ...]:
    """Read orders from a CSV file, a workbook or a pandas DataFrame.

    ``columns`` maps fields to headings that are not recognised, as ``{"duration": "Takt"}``, and
    ``units`` gives units that the headings lack, as ``{"weight": "t"}``. Dates are read in
    ``timezone``, or else in that of the instance they join. ``decimal`` ("." or ",") and
    ``date_order`` ("day-first" or "month-first") settle cells that could be read both ways.
    Tools, people and set-up times concern the plant too, and are read only if ``columns`` names
    them; an instance file takes them unasked.
    """
    hints = Hints(sheet=sheet, encoding=encoding, decimal=decimal, date_order=date_order)
    zone = None if timezone is None else find_zone(timezone)
    headings, given = by_field(columns, "columns", FIELDS), by_field(units, "units", FIELDS)
    return tuple(orders_in(source, hints, Wishes(FIELDS, headings, given, zone=zone)).jobs)


def orders_in(
    source: Source, hints: Hints, wishes: Wishes, days: tuple[date, date] | None = None
) -> Orders:
    """``days`` are the plan's first and last."""
    table = read_table(source, header_finder(wishes), hints)
    if len(table.rows) > MAX_JOBS:
        raise InputError(f"{table.name} has more orders than the limit of {MAX_JOBS:,} jobs")
    table.expected_days, wishes = days, fitted(wishes, table)
    sheet = Sheet(table, wishes, find_columns(table, wishes))
    for name in (name for name, field in wishes.fields.items() if field.extra):
        sheet.look_for(name)
    ignored = remarks.describe(sheet)
    remarks.warn_of_lookalikes(sheet, ignored)
    remarks.warn_of_a_time_per_piece(sheet, ignored)

    rows = Rows(sheet)
    counts = rows.counts.copy()
    if sum(counts) > MAX_JOBS:
        total = f"add up to {sum(counts):,} jobs, past the limit of {MAX_JOBS:,}"
        raise InputError(f"{table.name}: the quantities {total}; {_other_meanings(sheet)}")
    rows.add_progress()
    tools = rows.add_needs()
    rows.add_sizes()
    rows.add_families()
    setups, chains = rows.setups(), {}
    if "operation" in sheet.columns:
        steps.join_alternatives(rows)
        chains = steps.chain_steps(rows)
    _require_weights(rows, chains)
    ids = steps.ids_of(rows)
    after = steps.predecessors(rows, ids, chains)
    table.raise_problems()
    _tell_of_counts(sheet, counts)
    rows.fields["notes"] = list(notes_of(table, sheet.columns))
    return Orders(_jobs(rows, ids, after), table.name, tools, setups)


def _jobs(rows: Rows, ids: list[list[str]], after: Mapping[str, Sequence[str]]) -> list[Job]:
    followed = {step for earlier in after.values() for step in earlier}
    of_orders = {"duration": 0.0, "power_kw": 0.0, **rows.sheet.wishes.defaults}
    of_steps = steps.for_steps(of_orders, weighed=rows.sheet.wishes.weighs_steps)
    table, jobs = rows.sheet.table, []
    for row, values in enumerate(zip(*rows.fields.values(), strict=True)):
        stated = {n: v for n, v in zip(rows.fields, values, strict=True) if v is not None}
        for name in ids[row]:
            if name in after:
                stated["after"] = after[name]
            try:
                jobs.append(Job(name, **(of_steps if name in followed else of_orders) | stated))
            except InputError as error:
                table.report(row, None, str(error))
    table.raise_problems()
    return jobs


def _require_weights(rows: Rows, chains: Mapping[str, Sequence[int]]) -> None:
    """An order needs one, on any of its steps."""
    sheet = rows.sheet
    name = next(
        (name for name in sheet.columns if sheet.wishes.fields[name].fills == "weight_kg"), None
    )
    if name is None or "weight_kg" in sheet.wishes.defaults:
        return
    earlier = {row for chain in chains.values() for row in chain[:-1]}
    for row, (weight, cell) in enumerate(zip(rows["weight_kg"], sheet.of(name), strict=True)):
        if weight is None and rows.counts[row] and row not in earlier and is_unset(cell):
            sheet.report(row, name, "it is empty")


def _tell_of_counts(sheet: Sheet, counts: Sequence[int]) -> None:
    table = sheet.table
    if not table.rows:
        warnings.warn(f"{table.name} has no orders under its header", stacklevel=2)
    if none := [row for row, count in zip(table.row_numbers, counts, strict=True) if not count]:
        LOG.info("%s: left out for a quantity of 0: row %s", table.name, some(none))
    if max(counts, default=0) > 1:
        say = sheet.tell if "quantity" in sheet.wishes.headings else sheet.warn
        repeated = "each row is repeated that many times, with its whole duration"
        say("quantity", f"{repeated}, which makes {sum(counts):,} jobs; {_other_meanings(sheet)}")


def _other_meanings(sheet: Sheet) -> str:
    return (
        "for one job to a row, set columns: --column quantity= if the duration is for all the "
        f'pieces, or --column "time_per_piece={sheet.heading("duration")}" if it is for one'
    )
