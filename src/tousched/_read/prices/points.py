"""Points numbered from a period's start at its resolution, as in IEC 62325 and ENTSO-E's API."""

from __future__ import annotations

from datetime import datetime
from functools import cache

import numpy as np

from tousched._model.errors import InputError
from tousched._model.fields import Floats
from tousched._model.limits import MAX_PERIODS
from tousched._read.timeline.labels import resolution_of
from tousched._tables import dates
from tousched._tables.cells import Cell, CellError, text
from tousched._tables.documents import naming
from tousched._tables.nested import Columns

_START, _END = "timeInterval.start", "timeInterval.end"
_PLAIN_NAMES = {
    "classificationSequence_AttributeInstanceComponent.position": "Sequence",
    "in_Domain.mRID": "Area",
}
# Under this curve type, a point that would repeat the last value is left out.
_HOLDS_UNTIL_THE_NEXT = "A03"


def are_numbered(own: Columns, inherited: Columns) -> bool:
    return "position" in own and {_START, _END, "resolution"} <= set(inherited)


def with_times(own: Columns, inherited: Columns, name: str) -> tuple[Columns, Columns]:
    """The points with a start and an end in place of their position."""
    with naming(name):
        position = np.array([*map(cache(_position), own["position"])])
        step = np.array([*map(cache(_step), inherited["resolution"])])
        opens, closes = (np.array([*map(cache(_instant), inherited[k])]) for k in (_START, _END))
    begin = opens + (position - 1) * step
    if (outside := np.flatnonzero(begin >= closes)).size:
        raise InputError(f"{name}: position {position[outside[0]]} lies after its period's end")
    end = begin + step
    holds = np.array(inherited.get("curveType", ""), dtype=object) == _HOLDS_UNTIL_THE_NEXT
    goes_on = (np.diff(position) > 0) & (np.diff(opens) == 0)
    end = np.where(holds, np.where(np.append(goes_on, False), np.roll(begin, -1), closes), end)
    values = {heading: cells for heading, cells in own.items() if heading != "position"}
    labels = {_PLAIN_NAMES.get(heading, heading): cells for heading, cells in inherited.items()}
    # As a mere label, it tells an hourly auction from a quarter-hourly one.
    labels["resolution"] = [f"resolution {text(cell)}" for cell in inherited["resolution"]]
    return {"start": _written(begin), "end": _written(end), **values}, labels


def _position(cell: Cell) -> int:
    typed = text(cell)
    if not (typed.isdecimal() and len(typed) < 9 and 1 <= int(typed) <= MAX_PERIODS):
        raise CellError(f"the position {typed[:40]!r} is not a number from 1")
    return int(typed)


def _step(cell: Cell) -> float:
    if (seconds := resolution_of(cell)) is None:
        raise CellError(f"the resolution {text(cell)[:40]!r} is not a length such as 'PT15M'")
    return seconds


def _instant(cell: Cell) -> float:
    moment = dates.moment(cell)
    if not (isinstance(moment, datetime) and moment.tzinfo):
        raise CellError(f"the time {text(cell)!r} has no UTC offset")
    return moment.timestamp()


def _written(instants: Floats) -> list[Cell]:
    return list(np.datetime_as_string(instants.astype("datetime64[s]"), timezone="UTC").tolist())
