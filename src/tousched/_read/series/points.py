"""Points numbered from a period's start at its resolution, as in IEC 62325 and ENTSO-E's API."""

from __future__ import annotations

from datetime import datetime
from functools import cache

import numpy as np

from tousched._model.errors import InputError
from tousched._model.limits import MAX_PERIODS
from tousched._read.timeline.labels import seconds_of
from tousched._tables import dates
from tousched._tables.cells import Cell, CellError, text
from tousched._tables.documents import naming
from tousched._tables.nested import Columns

_EDGES = {"timeInterval.start": "start", "timeInterval.end": "end"}
_PLAIN_NAMES = {
    "classificationSequence_AttributeInstanceComponent.position": "Sequence",
    "in_Domain.mRID": "Area",
}
# Under this curve type, a point that would repeat the last value is left out.
_HOLDS_UNTIL_THE_NEXT = "A03"


def are_numbered(own: Columns, inherited: Columns) -> bool:
    names = {_EDGES.get(name, name) for name in inherited}
    return "position" in own and {"start", "resolution"} <= names


def with_times(own: Columns, inherited: Columns, name: str) -> tuple[Columns, Columns]:
    """The points with a start and an end in place of their position."""
    inherited = {_EDGES.get(heading, heading): cells for heading, cells in inherited.items()}
    with naming(name):
        position = np.array([*map(cache(_position), own["position"])])
        step = np.array([*map(cache(seconds_of), inherited["resolution"])])
        opens = np.array([*map(cache(_instant), inherited["start"])])
        begin = opens + (position - 1) * step
        stated = [*map(cache(_instant), inherited.get("end", ()))]
    closes = np.array(stated) if stated else begin + step
    if (outside := np.flatnonzero(begin >= closes)).size:
        raise InputError(f"{name}: position {position[outside[0]]} lies after its period's end")
    holds = np.array(inherited.get("curveType", ""), dtype=object) == _HOLDS_UNTIL_THE_NEXT
    goes_on = (np.diff(position) > 0) & (np.diff(opens) == 0)
    next_begin = np.where(np.append(goes_on, False), np.roll(begin, -1), closes)
    end = np.where(holds, next_begin, begin + step)
    times = {"start": begin.astype(int).tolist(), "end": end.astype(int).tolist()}
    values = {heading: cells for heading, cells in own.items() if heading != "position"}
    labels = {_PLAIN_NAMES.get(heading, heading): cells for heading, cells in inherited.items()}
    # As a mere label, it tells an hourly auction from a quarter-hourly one.
    labels["resolution"] = [f"resolution {cell}" for cell in inherited["resolution"]]
    return {**times, **values}, labels


def _position(cell: Cell) -> int:
    typed = text(cell)
    if not (typed.isdecimal() and len(typed) < 9 and 1 <= int(typed) <= MAX_PERIODS):
        raise CellError(f"the position {typed[:40]!r} is not a number from 1")
    return int(typed)


def _instant(cell: Cell) -> float:
    moment = dates.moment(cell)
    if not (isinstance(moment, datetime) and moment.tzinfo):
        raise CellError(f"the time {text(cell)!r} has no UTC offset")
    return moment.timestamp()
