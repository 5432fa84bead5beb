"""Jobs from an order sheet."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from datetime import date, tzinfo
from typing import Any

from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._model.jobs import Job
from tousched._model.limits import MAX_JOBS
from tousched._read.orders.cells import FieldCells
from tousched._read.orders.columns import find_columns, header_finder
from tousched._read.orders.headings import FIELDS, role_of
from tousched._read.orders.looks import names_in
from tousched._read.orders.remarks import LOG, describe
from tousched._read.orders.times import times_of
from tousched._read.orders.wishes import Wishes, by_field, fitted
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, folded, key, text
from tousched._tables.table import Hints, Source, read_table, some

_WORDS_FOR_PIECES = {"", "pc", "pcs", "pieces", "ea", "units", "st", "stk", "stück", "件", "个"}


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
    """
    hints = Hints(sheet=sheet, encoding=encoding, decimal=decimal, date_order=date_order)
    zone = None if timezone is None else find_zone(timezone)
    return jobs_in(source, hints, zone, columns, units)


def jobs_in(
    source: Source,
    hints: Hints,
    zone: tzinfo | None,
    columns: object = None,
    units: object = None,
    *,
    delivery: bool | None = None,
    names: Mapping[str, Collection[str]] | None = None,
    days: tuple[date, date] | None = None,
) -> tuple[Job, ...]:
    """With ``delivery`` weights are required; without, neither they nor customers are read.

    ``names`` has the plant's machines and customers, and ``days`` the plan's first and last day.
    """
    wishes = Wishes(by_field(columns, "columns"), by_field(units, "units"), delivery, names or {})
    table = read_table(source, header_finder(wishes), hints)
    if len(table.rows) > MAX_JOBS:
        raise InputError(f"{table.name} has more orders than the limit of {MAX_JOBS:,} jobs")
    table.expected_days, wishes = days, fitted(wishes, table)
    found = find_columns(table, wishes)
    describe(table, found, wishes)
    return _OrderSheet(table, found).jobs(zone, asked_for_copies="quantity" in wishes.headings)


class _OrderSheet(FieldCells):
    def jobs(self, zone: tzinfo | None, *, asked_for_copies: bool) -> tuple[Job, ...]:
        ids = self._parsed("id", _identifier)
        pieces = self._counts("pieces", _pieces)
        amounts = {role: self._totals(role, pieces) for role in ("duration", "power", "weight")}
        fields: dict[str, Sequence[Any]] = {
            "duration": amounts["duration"],
            "power_kw": amounts["power"],
            "weight_kg": amounts["weight"],
            "customer": self._parsed("customer", lambda c: None if _is_unset(c) else text(c)),
            "machines": self._parsed("machines", _machines),
            "release": times_of("release", self, zone),
            "due": times_of("due", self, zone),
        }
        if "power" not in self.columns:
            pairs = zip(amounts["power"], amounts["duration"], strict=True)
            fields["power_kw"] = [minutes and 60 * kwh / minutes for kwh, minutes in pairs]
        quantities = zip(self._counts("quantity", _copies), pieces, strict=True)
        counts = [int(count) if made else 0 for count, made in quantities]
        copies = self._ids_of_copies(ids, counts)
        self.table.raise_problems()
        self._tell_of_counts(counts, asked_for_copies)
        rows = (dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True))
        return tuple(
            Job(name, **row) for row, names in zip(rows, copies, strict=True) for name in names
        )

    def _parsed(self, name: str, read: Callable[[Cell], Any]) -> Sequence[Any]:
        if name not in self.columns:
            return self.of(name)
        return self.table.parse(self.columns[name].index, read)

    def _counts(self, name: str, read: Callable[[Cell, str | None], float]) -> list[float]:
        if name not in self.columns:
            return [1.0] * len(self.table.rows)
        decimal = self.decimal(name)
        return [count or 0.0 for count in self._parsed(name, lambda cell: read(cell, decimal))]

    def _totals(self, role: str, pieces: Sequence[float]) -> list[float]:
        """For each row's whole job, from whichever column fills this role."""
        name = next((name for name in self.columns if role_of(name) == role), None)
        if name is None:
            return [0.0] * len(pieces)
        pairs = zip(self.amounts(name), pieces, strict=True)
        return [(amount or 0.0) * (count if FIELDS[name].whole else 1) for amount, count in pairs]

    def _ids_of_copies(self, ids: Sequence[str | None], counts: Sequence[int]) -> list[list[str]]:
        """A quantity of 3 makes the jobs A-1, A-2 and A-3."""
        table = self.table
        if (total := sum(counts)) > MAX_JOBS:
            raise InputError(
                f"{table.name}: the quantities add up to {total:,} jobs, past the limit of "
                f"{MAX_JOBS:,}; {self._other_meanings()}"
            )
        copies, first_rows = [], dict[str, int]()
        for row, (name, count) in enumerate(zip(ids, counts, strict=True)):
            names = [f"{name}-{k + 1}" if count > 1 else name for k in range(count) if name]
            clashes = [copy for copy in names if first_rows.setdefault(copy, row) != row]
            if clashes:
                problem = (
                    f"the id {clashes[0]!r} is repeated from {table.place(first_rows[clashes[0]])}"
                )
                table.report(row, self.columns["id"].index, problem)
            copies.append(names)
        return copies

    def _tell_of_counts(self, counts: Sequence[int], asked_for_copies: bool) -> None:
        table = self.table
        if not table.rows:
            warnings.warn(f"{table.name} has no orders under its header", stacklevel=2)
        if none := [row for row, count in zip(table.row_numbers, counts, strict=True) if not count]:
            LOG.info("%s: left out for a quantity of 0: row %s", table.name, some(none))
        if max(counts, default=0) > 1:
            remark = (
                f"each row is repeated that many times, with its whole duration, which makes "
                f"{sum(counts):,} jobs; {self._other_meanings()}"
            )
            if asked_for_copies:
                LOG.info("%s, column %r: %s", table.name, self.heading("quantity"), remark)
            else:
                self.warn("quantity", remark)

    def _other_meanings(self) -> str:
        return (
            "for one job to a row, set columns: --column quantity= if the duration is for all the "
            f'pieces, or --column "time_per_piece={self.heading("duration")}" if it is for one'
        )


def with_known_names(
    jobs: Sequence[Job], customers: Sequence[str], machines: Sequence[str]
) -> list[Job]:
    """The jobs, with customers and machines spelled as the plant spells them."""
    customer_named, machine_named = _speller(customers), _speller(machines)

    def respelled(job: Job) -> Job:
        customer = job.customer and customer_named(job.customer)
        allowed = job.machines and tuple(map(machine_named, job.machines))
        same = (customer, allowed) == (job.customer, job.machines)
        return job if same else replace(job, customer=customer, machines=allowed)

    return [respelled(job) for job in jobs]


def _speller(names: Sequence[str]) -> Callable[[str], str]:
    spellings = {folded(name): name for name in names} | {name: name for name in names}
    return lambda name: spellings.get(name) or spellings.get(folded(name), name)


def _identifier(cell: Cell) -> str:
    if not text(cell):
        raise CellError("the id is empty")
    return text(cell)


def _pieces(cell: Cell, decimal: str | None) -> float:
    count, unit = numbers.amount(cell, decimal)
    if count < 0 or key(unit) not in _WORDS_FOR_PIECES:
        raise CellError(f"{text(cell)!r} is not a number of pieces")
    return count


def _copies(cell: Cell, decimal: str | None) -> float:
    count, unit = numbers.amount(cell, decimal) if text(cell) else (1.0, "")
    if unit or count < 0 or not count.is_integer():
        raise CellError(
            f"the quantity must be a whole number from 0, not {text(cell)!r}; "
            "if the duration is that of the whole row, set columns (--column quantity=)"
        )
    return count


def _is_unset(cell: Cell) -> bool:
    return text(cell) in ("", "-")


def _machines(cell: Cell) -> list[str] | None:
    return None if _is_unset(cell) or key(cell) in ("any", "all") else names_in(cell)
