"""The ways in which a cell or a heading names a time: a date, a clock, or a numbered period."""

from __future__ import annotations

import re
from contextlib import suppress
from datetime import datetime, time
from typing import NamedTuple

from tousched._model.errors import InputError
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, CellError, folded, text

HOUR_WORD = "hours?|hrs?|he|h|stunde|std|hora|ora|heure|uur|godzina|hodina|tunti|小时"
_PERIOD_LABEL = re.compile(
    rf"(?:(?:{HOUR_WORD}|hour ?ending|period|interval|hh|sp|tp|p|q)[ _.]*)?"
    r"(?P<number>\d{1,3}) ?(?:(?P<again>[bx*])|[ah时点])?(?:[ _]*q(?P<quarter>[1-4]))?"
)
_RESOLUTION = re.compile(r"pt(\d{1,3})(m?|h)")


class Period(NamedTuple):
    """As in "7", "HE 07" or "H7Q2". "3B", "02X" and "02*" are a repeated hour's second pass."""

    number: int
    quarter: int
    again: bool


def period_of(cell: Cell) -> Period | None:
    if not (match := _PERIOD_LABEL.fullmatch(folded(cell))):
        with suppress(InputError):
            if (count := numbers.number(cell)) in range(1000):  # As "7.0".
                return Period(int(count), 0, False)
        return None
    return Period(int(match["number"]), int(match["quarter"] or 0), bool(match["again"]))


def resolution_of(cell: Cell) -> float | None:
    """The seconds in "PT15M" or "PT1H"."""
    match = _RESOLUTION.fullmatch(folded(cell))
    return (int(match[1]) * (3600.0 if match[2] == "h" else 60.0) or None) if match else None


def is_dated(cell: Cell) -> bool:
    return dates.is_moment(dates.split_range(cell)[0])


def is_clock(cell: Cell) -> bool:
    """Whether it is a time of day, or a range of them, and not just a small number."""
    is_time = dates.can_read(dates.time_of_day, dates.split_range(cell)[0])
    return is_time and not numbers.is_bare_number(cell)


def moment_in(cell: Cell) -> datetime | None:
    """For its time of day and its offset; the day and the month may be swapped."""
    first = dates.split_range(cell)[0]
    moment = dates.moment(first, dates.DAY_FIRST) if is_dated(cell) else dates.from_count(cell)
    return moment if isinstance(moment, datetime) else None


def has_time_of_day(cell: Cell) -> bool:
    moment = moment_in(cell)
    return moment is not None and moment.time() != time()


def seconds_of(cell: Cell) -> float:
    if (seconds := resolution_of(cell)) is None:
        raise CellError(f"the resolution {text(cell)[:40]!r} is not a length such as 'PT15M'")
    return seconds
