"""What the user says of a series."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo

from tousched._model import fields as check
from tousched._model.clock import find_zone
from tousched._read.horizon import Calendar
from tousched._read.series.quantities import Quantity
from tousched._tables.table import NO_HINTS, Hints

STAMPS = ("start", "end")


@dataclass(frozen=True)
class Options:
    quantity: Quantity
    calendar: Calendar
    hints: Hints
    select: Sequence[str]
    unit: str | None
    zone: tzinfo | None
    # Whether a lone time is the end of its interval; None leaves that to the file.
    marks_ends: bool | None
    fill: bool

    @classmethod
    def of(
        cls,
        quantity: Quantity,
        calendar: Calendar,
        hints: Hints = NO_HINTS,
        select: object = None,
        unit: object = None,
        timezone: str | None = None,
        stamps: str | None = None,
        fill: bool = False,
    ) -> Options:
        calendar.require_clock()
        terms = [select] if isinstance(select, str | int) else check.listed(select or (), "select")
        return cls(
            *(quantity, calendar, hints),
            [check.identifier(term, "select") for term in terms],
            None if unit is None else str(unit),
            None if timezone is None else find_zone(timezone),
            None if stamps is None else check.one_of(stamps, STAMPS, "stamps") == "end",
            check.of_type(fill, bool, "fill"),
        )
