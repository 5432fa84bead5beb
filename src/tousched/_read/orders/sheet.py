"""Jobs from an order sheet."""

from __future__ import annotations

import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, tzinfo
from typing import Any

from tousched._model.clock import find_zone
from tousched._model.errors import InputError
from tousched._model.jobs import Job
from tousched._model.limits import MAX_JOBS
from tousched._model.listing import some
from tousched._read.orders import steps
from tousched._read.orders.cells import FieldCells
from tousched._read.orders.columns import find_columns, header_finder
from tousched._read.orders.defaults import for_steps
from tousched._read.orders.headings import FIELDS, ORDER_FIELDS, role_of
from tousched._read.orders.looks import names_in
from tousched._read.orders.notes import notes_of
from tousched._read.orders.remarks import LOG, describe
from tousched._read.orders.shop_columns import ShopColumns, read_shop_columns
from tousched._read.orders.shop_fields import add_shop_fields
from tousched._read.orders.times import times_of
from tousched._read.orders.wishes import Wishes, by_field, fitted
from tousched._tables import numbers
from tousched._tables.cells import Cell, CellError, key, text
from tousched._tables.loading import read_table
from tousched._tables.table import Hints, Source

_WORDS_FOR_PIECES = {"", "pc", "pcs", "pieces", "ea", "units", "st", "stk", "stück", "件", "个"}


@dataclass(frozen=True)
class Orders:
    """The jobs, and what their sheet says of the plant: its tools, and set-up minutes by job."""

    jobs: Sequence[Job]
    source: str = ""
    tools: Sequence[str] = ()
    setups: Mapping[str, float] = field(default_factory=dict)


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
    wishes = Wishes(by_field(columns, "columns"), by_field(units, "units"))
    return tuple(orders_in(source, hints, zone, wishes).jobs)


def orders_in(
    source: Source,
    hints: Hints,
    zone: tzinfo | None,
    wishes: Wishes,
    days: tuple[date, date] | None = None,
) -> Orders:
    """``days`` are the plan's first and last."""
    table = read_table(source, header_finder(wishes), hints)
    if len(table.rows) > MAX_JOBS:
        raise InputError(f"{table.name} has more orders than the limit of {MAX_JOBS:,} jobs")
    table.expected_days, wishes = days, fitted(wishes, table)
    found = find_columns(table, wishes)
    shop = read_shop_columns(table, found, wishes, zone)
    describe(table, found | shop.columns, wishes, shop.explained)
    of_orders = {name: column for name, column in found.items() if name in ORDER_FIELDS}
    return _OrderSheet(table, of_orders).orders(zone, wishes, shop)


class _OrderSheet(FieldCells):
    def orders(self, zone: tzinfo | None, wishes: Wishes, shop: ShopColumns) -> Orders:
        rows = self._rows(zone, wishes, shop)
        counts = rows.counts.copy()
        tools, setups = add_shop_fields(rows, shop.values, wishes)
        operations = shop.values.get("operation")
        chains = steps.chain_steps(rows, operations) if operations else {}
        self._require_weights(rows, chains, wishes)
        ids = steps.ids_of(rows, operations)
        after = steps.predecessors(rows, ids, chains, shop.values.get("after"))
        self.table.raise_problems()
        self._tell_of_counts(counts, asked_for_copies="quantity" in wishes.headings)
        rows.fields["notes"] = list(notes_of(self.table, rows.columns))
        jobs = self._jobs(rows, ids, after, wishes.defaults)
        by_job = {name: minutes for row, minutes in setups.items() for name in ids[row]}
        return Orders(jobs, self.table.name, tools, by_job)

    def _rows(self, zone: tzinfo | None, wishes: Wishes, shop: ShopColumns) -> steps.Rows:
        orders = self._parsed("id", _identifier)
        pieces = self._counts("pieces", _pieces)
        unmade = shop.values.get("in_stock", [False] * len(orders))
        anywhere = [True] * len(orders)
        fields: dict[str, list[Any]] = {
            "duration": self._totals("duration", pieces, unmade),
            "power_kw": self._totals(
                "power", pieces, anywhere if "power_kw" in wishes.defaults else unmade
            ),
            "weight_kg": self._totals("weight", pieces, anywhere),
            "customer": self._parsed("customer", lambda c: None if _is_unset(c) else text(c)),
            "machines": self._parsed("machines", _machines),
            "release": list(times_of("release", self, zone)),
            "due": list(times_of("due", self, zone)),
        }
        if "power" not in self.columns:
            pairs = zip(fields["power_kw"], fields["duration"], strict=True)
            fields["power_kw"] = [kwh and minutes and 60 * kwh / minutes for kwh, minutes in pairs]
        quantities = zip(self._counts("quantity", _copies), pieces, strict=True)
        counts = [int(count) if made else 0 for count, made in quantities]
        if (total := sum(counts)) > MAX_JOBS:
            raise InputError(
                f"{self.table.name}: the quantities add up to {total:,} jobs, past the limit of "
                f"{MAX_JOBS:,}; {self._other_meanings()}"
            )
        return steps.Rows(self.table, {**self.columns, **shop.columns}, orders, counts, fields)

    def _jobs(
        self,
        rows: steps.Rows,
        ids: Sequence[Sequence[str]],
        after: Mapping[str, Sequence[str]],
        defaults: Mapping[str, Any],
    ) -> list[Job]:
        followed = {step for earlier in after.values() for step in earlier}
        of_orders = {"duration": 0.0, "power_kw": 0.0, **defaults}
        of_steps = for_steps(of_orders)
        jobs = []
        for row, values in enumerate(zip(*rows.fields.values(), strict=True)):
            stated = {n: v for n, v in zip(rows.fields, values, strict=True) if v is not None}
            for name in ids[row]:
                if name in after:
                    stated["after"] = after[name]
                try:
                    jobs.append(Job(name, **(of_steps if name in followed else of_orders) | stated))
                except InputError as error:
                    self.table.report(row, None, str(error))
        self.table.raise_problems()
        return jobs

    def _parsed(self, name: str, read: Callable[[Cell], Any]) -> list[Any]:
        if name not in self.columns:
            return self.of(name)
        return self.table.parse(self.columns[name].index, read)

    def _counts(self, name: str, read: Callable[[Cell, str | None], float]) -> list[float]:
        if name not in self.columns:
            return [1.0] * len(self.table.rows)
        decimal = self.decimal(name)
        return [count or 0.0 for count in self._parsed(name, lambda cell: read(cell, decimal))]

    def _filling(self, role: str) -> str | None:
        return next((name for name in self.columns if role_of(name) == role), None)

    def _totals(
        self, role: str, pieces: Sequence[float], optional: Sequence[bool]
    ) -> list[float | None]:
        """For each row's whole job, from whichever column fills this role."""
        if (name := self._filling(role)) is None:
            return [None] * len(pieces)
        amounts = self.amounts(name, optional)
        if not FIELDS[name].whole:
            return amounts
        return [amount and amount * count for amount, count in zip(amounts, pieces, strict=True)]

    def _require_weights(
        self, rows: steps.Rows, chains: Mapping[str, Sequence[int]], wishes: Wishes
    ) -> None:
        """An order needs one, on any of its steps."""
        if (name := self._filling("weight")) is None or "weight_kg" in wishes.defaults:
            return
        earlier = {row for chain in chains.values() for row in chain[:-1]}
        cells = self.of(name)
        for row, weight in enumerate(rows.fields["weight_kg"]):
            if weight is None and rows.counts[row] and row not in earlier and _is_unset(cells[row]):
                rows.report(row, name, "it is empty")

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
    return None if _is_unset(cell) else [] if key(cell) in ("any", "all") else names_in(cell)
