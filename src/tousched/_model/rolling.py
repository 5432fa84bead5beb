"""The same plant from a later start, for a plan that rolls forward from day to day."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from tousched._model.dates import retimed
from tousched._model.declared import declared
from tousched._model.fields import Intervals, minute_intervals
from tousched._model.instance import Instance
from tousched._model.limits import TIME_TOLERANCE
from tousched._model.site import DemandCharge, Site

# Closures are kept for so long, as a job or a truck that is still under way may have met them.
_RECENT = 14 * 1440.0


def starting_at(instance: Instance, minute: float) -> Instance:
    """Minute 0 of the result is this minute of the instance."""
    if not minute:
        return instance
    changes = retimed(instance, lambda part: _moved(part, minute))
    changes.update(start=instance.to_datetime(minute), horizon=instance._end - minute)
    return replace(instance, **changes)


def _moved(part: Any, minute: float) -> dict[str, Any]:
    changes: dict[str, Any] = {}
    for each in part._timed:
        if (given := getattr(part, each.name)) is None:
            continue
        if each.kind.form == "ends":
            changes |= _cut(part, minute)
        elif each.kind.form == "intervals":
            # A charge keeps all its past windows: they tell which earlier peaks are on its bill.
            kept = minute if isinstance(part, DemandCharge) else _RECENT
            changes[each.name] = _spans(given, minute, kept)
        else:
            changes[each.name] = given - minute
    if changes.get("estimated_from", 0.0) < 0:
        changes["estimated_from"] = 0.0
    if isinstance(part, Site):
        changes["demand_charges"] = [
            each
            for each in part.demand_charges
            if each.windows is None or _spans(each.windows, minute)
        ]
    return changes


def _spans(spans: Intervals, minute: float, kept: float = 0.0) -> Sequence[tuple[float, float]]:
    return [(a - minute, b - minute) for a, b in minute_intervals(spans) if b > minute - kept]


def _cut(profile: Any, minute: float) -> dict[str, Any]:
    """The last figure holds after the last end."""
    first = bisect_right(profile.ends, minute + TIME_TOLERANCE)
    later = [end - minute for end in profile.ends[first:]] or [1.0]
    figures = (name for name, each in declared(profile).items() if each.kind.form == "figures")
    return {"ends": later} | {name: getattr(profile, name)[-len(later) :] for name in figures}
