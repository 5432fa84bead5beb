"""Times, durations and lists of jobs as they appear in messages."""

from __future__ import annotations

from collections.abc import Sequence

from tousched._model.errors import InputError
from tousched._model.instance import Instance
from tousched._model.listing import some


def figure(value: float) -> str:
    """Two decimals at most, but never 0 for something that is not."""
    if 0 < abs(value) < 0.01:
        return f"{value:.2g}"
    return f"{value:.2f}".rstrip("0").rstrip(".")


def length(minutes: float) -> str:
    in_hours = f" ({figure(minutes / 60)} h)" if minutes >= 60 else ""
    return f"{figure(minutes)} min{in_hours}"


def moment(instance: Instance, minutes: float) -> str:
    try:
        return instance.to_datetime(minutes).isoformat(" ", "minutes")
    except InputError:
        in_hours = f" (hour {figure(minutes / 60)})" if minutes >= 60 else ""
        return f"minute {figure(minutes)}{in_hours}"


def period(instance: Instance, span: tuple[float, float]) -> str:
    return f"{moment(instance, span[0])} to {moment(instance, span[1])}"


def job_list(ids: Sequence[str], most: int = 12) -> str:
    return f"job{'s' * (len(ids) != 1)} {some([repr(each) for each in ids], most)}"
