"""Whether a table's lone stamps mark the start of their intervals or the end."""

from __future__ import annotations

import re
import warnings
from datetime import tzinfo
from zoneinfo import ZoneInfo

import numpy as np

from tousched._read.timeline.columns import TimeColumns
from tousched._read.timeline.times import DAY, HOUR, Times
from tousched._tables.table import Table

_ROWS_OF_SOME_DAYS = 3000
_LAST_MIDNIGHT = re.compile(r"(?<![\d:])24:00|1 day, 0:00|1900-01-01 00:00")
_FIRST_MIDNIGHT = re.compile(r"(?<![\d:+-])(?<!1 day, )(?<!1900-01-01 )0?0:00")


def usual_step(times: Times) -> float:
    distinct = np.unique(times.wall[:_ROWS_OF_SOME_DAYS])
    return float(np.median(np.diff(distinct))) if len(distinct) > 1 else HOUR


def with_closing_midnights(times: Times) -> Times | None:
    """The times corrected, if each day's last row says 00:00 and means 24:00."""
    wall = times.wall
    falls = np.flatnonzero(np.diff(wall) != 0) + 1
    at_midnight = falls[wall[falls] % DAY == 0]
    drop = wall[at_midnight - 1] - wall[at_midnight]
    if wall[0] % DAY == 0 or not len(drop) or not ((drop >= DAY - HOUR) & (drop < DAY)).all():
        return None
    return Times(wall + DAY * (wall % DAY == 0), times.offset)


def days_close_at_24(table: Table, columns: TimeColumns) -> bool:
    typed = "\n".join(map(str, table.column(columns.first, _ROWS_OF_SOME_DAYS)))
    return bool(_LAST_MIDNIGHT.search(typed)) and not _FIRST_MIDNIGHT.search(typed)


def are_whole_days_of_ends(table: Table, times: Times, zone: tzinfo, option: str) -> bool:
    """Whether the stamps run from one step after a midnight to a later midnight.

    Hourly starts do so too, where a day of Central Europe or of UTC is shown one zone east.
    """
    step, earliest = usual_step(times), np.argmin(times.wall)
    if step > HOUR or times.wall[earliest] % DAY != step or times.wall.max() % DAY:
        return False
    if step < HOUR:
        return True
    instant = times.instants(zone)[0][earliest]
    if not np.isnan(times.offset[earliest]) and instant % DAY == 0:
        return False
    midnight = Times(times.wall[[earliest]] - HOUR, np.array([np.nan]))
    are_ends = bool(midnight.instants(ZoneInfo("Europe/Brussels"))[0][0] != instant)
    taken, other = ("end", "start") if are_ends else ("start", "end")
    warnings.warn(
        f"{table.name} runs from 01:00 to midnight, and each time is taken as the {taken} of its "
        f"hour; if it is the {other}, set {option} to {other!r}",
        stacklevel=2,
    )
    return are_ends
