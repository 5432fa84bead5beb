"""Jobs from an order sheet."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta, tzinfo
from typing import Any

from tousched._model import fields as check
from tousched._model.clock import find_zone, to_utc
from tousched._model.errors import InputError
from tousched._model.jobs import Job
from tousched._model.limits import MAX_JOBS, MIN_DURATION
from tousched._read.orders.columns import FIELDS, Column, by_field, find_columns, is_known
from tousched._tables import dates, numbers, units
from tousched._tables.cells import Cell, CellError, folded, is_blank, key, text
from tousched._tables.table import Hints, Source, Table, headed_by, read_table

_NUMERIC = ("duration", "power", "weight", "quantity")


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
    """Read orders from a CSV file, an .xlsx workbook or a pandas DataFrame.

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
) -> tuple[Job, ...]:
    """With ``delivery`` weights are required; without, neither they nor customers are read."""
    chosen = by_field(columns, "columns")
    if delivery is False:
        chosen |= {"weight": "", "customer": ""}
    named = {key(heading) for heading in chosen.values()} - {""}
    table = read_table(source, headed_by(lambda h: key(h) in named or is_known(h)), hints)
    if len(table.rows) > MAX_JOBS:
        raise InputError(f"{table.name} has more orders than the limit of {MAX_JOBS:,} jobs")
    found = find_columns(table, chosen, by_field(units, "units"), ("weight",) if delivery else ())
    return _OrderSheet(table, found, zone).jobs()


class _OrderSheet:
    def __init__(self, table: Table, columns: Mapping[str, Column], zone: tzinfo | None) -> None:
        self.table, self.columns, self.zone = table, columns, zone

    def jobs(self) -> tuple[Job, ...]:
        ids = self.table.parse(self.columns["id"].index, _identifier)
        fields: dict[str, Sequence[Any]] = {
            "duration": self._measured("duration"),
            "power_kw": self._measured("power"),
            "weight_kg": self._measured("weight"),
            "customer": [None if _is_unset(c) else text(c) for c in self._cells("customer")],
            "machines": [_names(cell) for cell in self._cells("machines")],
            "release": self._times("release"),
            "due": self._times("due"),
        }
        copies = self._ids_of_copies(ids)
        self.table.raise_problems()
        if not self.table.rows:
            warnings.warn(f"{self.table.name} has no orders under its header", stacklevel=2)
        rows = (dict(zip(fields, row, strict=True)) for row in zip(*fields.values(), strict=True))
        return tuple(
            Job(name, **row) for row, names in zip(rows, copies, strict=True) for name in names
        )

    def _cells(self, name: str) -> list[Cell]:
        if name not in self.columns:
            return [None] * len(self.table.rows)
        return self.table.column(self.columns[name].index)

    def _indices(self, *names: str) -> list[int]:
        return [self.columns[name].index for name in names if name in self.columns]

    def _decimal(self, name: str) -> str | None:
        return self.table.decimal(self.columns[name].index, self._indices(*_NUMERIC))

    def _warn(self, name: str, message: str) -> None:
        heading = self.table.header[self.columns[name].index]
        warnings.warn(f"{self.table.name}, column {heading!r}: {message}", stacklevel=2)

    def _measured(self, name: str) -> Sequence[float | None]:
        measure = FIELDS[name].measure
        if name not in self.columns or measure is None:
            return [0.0] * len(self.table.rows)
        unit, decimal = self._unit(name, measure), self._decimal(name)

        def read(cell: Cell) -> float:
            if measure is units.TIME:
                return check.positive(units.duration(cell, unit, decimal), name, MIN_DURATION)
            return check.non_negative(measure.read(cell, unit, decimal), name)

        return self.table.parse(self.columns[name].index, read)

    def _unit(self, name: str, measure: units.Measure) -> str:
        column, cells = self.columns[name], self._cells(name)
        heading = self.table.header[column.index]
        option = f"units (--job-unit {name}={'|'.join(measure.usual[:3])})"
        if column.unit and key(column.unit) not in measure.factors:
            raise InputError(
                f"{self.table.name}, column {heading!r}: the unit {column.unit!r} is unknown "
                f"or ambiguous; set {option}"
            )
        if measure.factors.get(key(column.unit)) == 1 and any(map(units.is_clock_like, cells)):
            self._warn(name, "times such as 1:30 are read as hours and minutes")
        # The instance file's own keys are known to be in minutes.
        if (
            not column.unit
            and key(heading) not in ("duration", "release", "due")
            and any(map(numbers.is_bare_number, cells))
        ):
            self._warn(name, f"no unit is given, so it is read in {measure.usual[0]}; see {option}")
        return column.unit or measure.usual[0]

    def _times(self, name: str) -> Sequence[check.Time | None]:
        """Each is a date, or a time elapsed from the start."""
        if (column := self.columns.get(name)) is None:
            return [None] * len(self.table.rows)
        cells, decimal = self._cells(name), self._decimal(name)
        has_unit = key(column.unit) in units.TIME.factors
        if not has_unit and (serials := self._serial_days(name, decimal)):
            return self._dates(name, serials)
        unit = self._unit(name, units.TIME) if any(map(_counts, cells)) else "min"

        def elapsed(cell: Cell) -> float | None:
            if _is_clock(cell) and not has_unit:
                raise CellError(
                    f"{text(cell)!r} has no date; add one, or for hours from the start "
                    f"set units (--job-unit {name}=h)"
                )
            return units.duration(cell, unit, decimal) if _is_elapsed(cell) else None

        spans = self.table.parse(column.index, elapsed)
        moments = self._dates(name, [None if _is_elapsed(cell) else cell for cell in cells])
        return [moment or span for moment, span in zip(moments, spans, strict=True)]

    def _dates(self, name: str, cells: Sequence[Cell]) -> Sequence[datetime | None]:
        table, column = self.table, self.columns[name]
        order = table.date_order(column.index, self._indices("release", "due"))
        zone = dates.zone_in_heading(table.header[column.index])
        moments: list[datetime | None] = [None] * len(cells)
        for row, (cell, clock) in enumerate(zip(cells, self._times_of_day(column), strict=True)):
            try:
                if not is_blank(cell):
                    closing = name == "due" and clock is None
                    moment = dates.as_datetime(dates.moment(cell, order), closing=closing)
                    moments[row] = self._instant(moment + (clock or timedelta(0)), zone)
            except (InputError, OverflowError) as error:
                table.report(row, column.index, str(error))
        return moments

    def _instant(self, moment: datetime, own_zone: tzinfo | None) -> datetime:
        zone = own_zone or self.zone or moment.tzinfo
        return moment if zone is None else to_utc(moment, zone, "the time")

    def _times_of_day(self, column: Column) -> Sequence[timedelta | None]:
        if column.time_of_day is None:
            return [None] * len(self.table.rows)
        return self.table.parse(
            column.time_of_day, lambda cell: None if is_blank(cell) else dates.time_of_day(cell)
        )

    def _serial_days(self, name: str, decimal: str | None) -> list[date | None]:
        """The column's dates, if all its cells are dates that have lost their format."""
        try:
            days = [None if is_blank(c) else numbers.number(c, decimal) for c in self._cells(name)]
        except InputError:
            return []
        given = [day for day in days if day is not None]
        if not given or any(int(day) not in dates.SERIAL_DAYS for day in given):
            return []
        self._warn(
            name,
            f"{given[0]:g} is read as the spreadsheet date {dates.from_serial(given[0]):%Y-%m-%d}; "
            f"for minutes from the start set units (--job-unit {name}=min)",
        )
        moments = [dates.from_serial(day) if day else None for day in days]
        has_times = not all(day.is_integer() for day in given)
        return [moment if has_times or not moment else moment.date() for moment in moments]

    def _ids_of_copies(self, ids: Sequence[str | None]) -> list[list[str]]:
        """A quantity of 3 makes the jobs A-1, A-2 and A-3."""
        table, counts = self.table, self._quantities()
        if (total := sum(counts)) > MAX_JOBS:
            raise InputError(
                f"{table.name}: the quantities add up to {total:,} jobs, past the limit of "
                f"{MAX_JOBS:,}; if each row is one job, set columns (--column quantity=)"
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

    def _quantities(self) -> list[int]:
        if "quantity" not in self.columns:
            return [1] * len(self.table.rows)
        decimal = self._decimal("quantity")

        def read(cell: Cell) -> int:
            count = numbers.number(cell, decimal) if text(cell) else 1.0
            if count < 0 or not count.is_integer():
                raise CellError(f"the quantity must be a whole number from 0, not {count:g}")
            return int(count)

        return [count or 0 for count in self.table.parse(self.columns["quantity"].index, read)]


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


def _counts(cell: Cell) -> bool:
    return numbers.is_number(cell) and not dates.is_moment(cell)


def _is_clock(cell: Cell) -> bool:
    return isinstance(cell, time) or units.is_clock_like(cell)


def _is_elapsed(cell: Cell) -> bool:
    return _counts(cell) or _is_clock(cell) or isinstance(cell, timedelta)


def _is_unset(cell: Cell) -> bool:
    return text(cell) in ("", "-")


def _names(cell: Cell) -> list[str] | None:
    if _is_unset(cell) or key(cell) in ("any", "all"):
        return None
    return [name.strip() for name in re.split("[,;|、\uff0c\uff1b\n]", text(cell)) if name.strip()]
