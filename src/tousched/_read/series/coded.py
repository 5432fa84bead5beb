"""Documents whose units or times are a matter of their standard, each as a plain table."""

from __future__ import annotations

from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any

from tousched._model.errors import InputError
from tousched._tables.cells import text
from tousched._tables.table import Hints, Row, Table

# By the codes of ESPI, the standard behind Green Button.
_UNITS = {"72": "Wh", "38": "W"}
_FLOWS = {"1": "consumption", "4": "net consumption", "19": "export"}


def coded_table(document: object, name: str, hints: Hints) -> Table | None:
    rows: list[Row]
    if any(_all(document, "feed entry content IntervalBlock")):
        header = ["start", "end", "channel", "meter id", "unit", "value"]
        try:
            rows = list(_green_button(_all(document, "feed entry"), name))
        except (LookupError, TypeError, ValueError, OverflowError) as error:
            raise InputError(f"{name} has an incomplete Green Button reading ({error})") from None
        if not rows:
            raise InputError(f"{name} has no readings in Wh or W, by its ReadingType")
    elif len(watts := _all(document, "outputs ac")) == 8760:  # PVWatts' API.
        header = ["Month", "Day", "Hour", "AC System Output (W)"]
        hours = (datetime(2025, 1, 1) + timedelta(hours=k) for k in range(8760))
        rows = [(t.month, t.day, t.hour, text(w)) for t, w in zip(hours, watts, strict=True)]
    else:
        return None
    return Table(name, header, rows, range(1, len(rows) + 1), hints, delimiter=",")


def _all(node: object, path: str) -> list[Any]:
    """What lies at the path, through single elements and lists alike."""
    found = [node]
    for step in path.split():
        below = (each[step] for each in found if isinstance(each, dict) and step in each)
        found = [item for each in below for item in (each if isinstance(each, list) else [each])]
    return found


def _green_button(entries: list[Any], name: str) -> Iterator[Row]:
    """A block's address extends that of its MeterReading, which links to its ReadingType."""
    linked = [(entry, {*map(str, _all(entry, "link href"))}) for entry in entries]
    kinds = [(kind, links) for e, links in linked for kind in _all(e, "content ReadingType")]
    meters = [links for entry, links in linked if _all(entry, "content MeterReading")]
    for entry, links in linked:
        if not (readings := _all(entry, "content IntervalBlock IntervalReading")):
            continue
        owner = {link.partition("/IntervalBlock")[0] for link in links}
        related = {link for meter in meters if meter & owner for link in meter}
        if len(own := [kind for kind, at in kinds if at & related or len(kinds) == 1]) != 1:
            raise KeyError("no single ReadingType gives its unit")
        kind: dict[str, str] = dict(own[0])
        unit, flow = _UNITS.get(kind["uom"]), _FLOWS.get(kind.get("flowDirection", "1"), "other")
        power, meter = int(kind.get("powerOfTenMultiplier", 0)), min(owner & related, default=name)
        for each in readings if unit else ():
            start, seconds = int(each["timePeriod"]["start"]), int(each["timePeriod"]["duration"])
            yield start, start + seconds, flow, meter, unit, float(each["value"]) * 10.0**power
