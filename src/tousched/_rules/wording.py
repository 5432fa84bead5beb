"""Times, durations and lists of jobs as they appear in messages."""

from __future__ import annotations

from collections.abc import Sequence

from tousched._model.errors import InputError
from tousched._model.fleet import Truck
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.listing import some
from tousched._model.machines import Machine
from tousched._model.room import Fill, overfills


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


def overfill(fill: Fill, jobs: Sequence[str]) -> str:
    used, room = figure(fill.used), figure(fill.room)
    return f"{used} {fill.unit} ({job_list(jobs)}) against a capacity of {room} {fill.unit}"


def too_large(job: Job, holders: Sequence[Machine | Truck], noun: str) -> str:
    """Of a job that fits none of these."""
    nearest = min(
        ((overfills(holder, [job])[0], holder.id) for holder in holders),
        key=lambda each: -each[0].room / each[0].used,
    )
    (unit, used, room), name = nearest
    holder = "the truck" if name is None else repr(name)
    return (
        f"is too large for every {noun}: it takes {figure(used)} {unit}, and {holder} holds "
        f"{figure(room)}"
    )
