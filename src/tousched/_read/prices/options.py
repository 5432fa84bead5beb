"""What the user says of a source of prices."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import tzinfo

from tousched._read.horizon import Calendar

STAMPS = ("start", "end")


@dataclass(frozen=True, kw_only=True)
class PriceOptions:
    calendar: Calendar
    select: Sequence[str] = ()
    unit: str | None = None
    zone: tzinfo | None = None
    # Whether a lone time is the end of its interval; None leaves that to the file.
    marks_ends: bool | None = None
    fill: bool = False
