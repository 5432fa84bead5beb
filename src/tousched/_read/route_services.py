"""The distances in the JSON of a routing service's matrix."""

from __future__ import annotations

from collections.abc import Sequence
from math import isqrt
from pathlib import Path
from typing import Any

from tousched._model.errors import InputError
from tousched._tables.documents import load_document

# The path to the distances, where * is each entry of a list; then the unit, by the first of the
# paths that the answer has. An empty unit is the one stated there. With none, the user must say.
_VALHALLA = {"distance_units": "", "units": ""}
_SERVICES: tuple[tuple[str, dict[str, str]], ...] = (
    # openrouteservice; OSRM and Mapbox; GraphHopper; PTV.
    ("distances", {
        **{"metadata.query.units": "", "info.query.units": "", "units": "", "unit": ""},
        **dict.fromkeys(("metadata.query", "code", "info.copyrights", "travelTimes"), "m"),
    }),
    ("solution.distances", {"solution": "m"}),  # GraphHopper's batch jobs.
    ("rows.*.elements.*.distance.value", {"rows": "m"}),  # Google's Distance Matrix.
    ("*.distanceMeters", {"*": "m"}),  # Google's Routes.
    ("sources_to_targets.*.*.distance", _VALHALLA),
    ("sources_to_targets.distances", _VALHALLA),
    ("matrix.distances", {"matrix.numOrigins": "m"}),  # HERE.
    ("data.*.routeSummary.lengthInMeters", {"data": "m"}),  # TomTom.
    ("matrix.*.*.response.routeSummary.lengthInMeters", {"matrix": "m"}),  # Azure Maps.
    ("distance_matrix", {}),
    ("*.*", {}),
)  # fmt: skip


def matrix_in(path: Path) -> tuple[list[Any], str, list[tuple[str, ...]]]:
    """Its rows, with None for no route; its unit, if known; and lists that may name the rows."""
    document = load_document(path)
    beside = document.values() if isinstance(document, dict) else ()
    lists = [tuple(v) for v in beside if isinstance(v, list) and set(map(type, v)) == {str}]
    for place, signs in _SERVICES:
        if not isinstance(rows := _at(document, place.split(".")), list):
            continue
        if not all(isinstance(row, list) for row in rows):
            size = max(isqrt(len(rows)), 1)
            rows = [rows[k : k + size] for k in range(0, len(rows), size)]
        kinds = {type(leg) for row in rows for leg in row}
        if kinds & {int, float, str} and not kinds & {list, dict}:
            found = ((unit, _at(document, sign.split("."))) for sign, unit in signs.items())
            unit = next((unit or str(stated) for unit, stated in found if stated), "")
            return rows, unit, [names for names in lists if len(names) == len(rows)]
    raise InputError(
        f"{path} has no matrix under 'distances', nor where another routing service has it; "
        "the request must ask for distances, as durations alone will not do"
    )


def _at(node: Any, steps: Sequence[str]) -> Any:
    if not steps:
        return node
    if steps[0] != "*":
        return _at(node.get(steps[0]), steps[1:]) if isinstance(node, dict) else None
    return [_at(each, steps[1:]) for each in sorted(node, key=_leg)] if type(node) is list else None


def _leg(entry: object) -> list[int]:
    """Legs that say which they are come in any order, and may leave out an index of 0."""
    ends = map(entry.get, ("originIndex", "destinationIndex")) if isinstance(entry, dict) else ()
    return [end if isinstance(end, int) else 0 for end in ends]
