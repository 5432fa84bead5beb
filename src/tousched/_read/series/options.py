"""What the user says of a series, and what its publisher is known to do."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import tzinfo
from typing import Any

from tousched._model import fields as check
from tousched._model.clock import find_zone
from tousched._read.horizon import Calendar
from tousched._read.series.publishers import UNKNOWN, Publisher
from tousched._read.series.quantities import Quantity
from tousched._tables.table import NO_HINTS, Hints

STAMPS = ("start", "end")


@dataclass(frozen=True)
class Options:
    quantity: Quantity
    calendar: Calendar
    hints: Hints = NO_HINTS
    select: Any = ()
    unit: str | None = None
    timezone: str | None = None
    stamps: str | None = None
    fill: bool = False
    publisher: Publisher = UNKNOWN

    def __post_init__(self) -> None:
        self.calendar.require_clock()
        terms = [self.select] if isinstance(self.select, str | int) else self.select or ()
        terms = [check.identifier(term, "select") for term in check.listed(terms, "select")]
        check.store(self, select=terms)
        check.one_of(self.stamps or "start", STAMPS, "stamps")
        check.of_type(self.fill, bool, "fill")

    @property
    def zone(self) -> tzinfo | None:
        return None if self.timezone is None else find_zone(self.timezone)

    @property
    def marks_ends(self) -> bool | None:
        """Whether a lone time is the end of its interval; None leaves that to the file."""
        return None if self.stamps is None else self.stamps == "end"
