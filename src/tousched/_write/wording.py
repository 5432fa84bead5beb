"""Amounts, times and names as people read them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from datetime import datetime, timedelta

from tousched._model.clock import Clock
from tousched._model.fleet import Truck
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.listing import some
from tousched._model.machines import Machine
from tousched._model.plan import Shipment
from tousched._model.room import fills
from tousched._tables.cells import printable


def currency_of(instance: Instance) -> str:
    return printable(instance.currency or instance.tariff.currency or "")


def money(amount: float, instance: Instance | None = None) -> str:
    """With the instance's currency, where it is given and has one."""
    return f"{amount:z,.2f} {currency_of(instance) if instance else ''}".rstrip()


def decimal(value: float) -> str:
    return f"{value:z,.2f}".rstrip("0").rstrip(".")


def rounded(value: float, unit: str = "") -> str:
    """To about three digits, but never more coarsely than to a whole number."""
    size = abs(value)
    return f"{decimal(round(value, 0 if size >= 100 else 1 if size >= 10 else 2))} {unit}".rstrip()


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def duration(minutes: float) -> str:
    """Its two largest units, as in "2 d 3 h"."""
    if (whole := round(minutes)) < 1:
        return "under 1 min"
    if whole >= 1440:
        days, hours = divmod(round(minutes / 60), 24)
        return f"{days} d {hours} h".removesuffix(" 0 h")
    return f"{whole // 60} h {whole % 60} min".removeprefix("0 h ").removesuffix(" 0 min")


def listing(names: Sequence[str], most: int = 12) -> str:
    return printable(some(names, most))


def natural(name: str) -> list[str | int]:
    """A sort key that puts M2 before M10."""
    parts = re.split(r"([0-9]{1,30})", name.casefold())
    return [int(part) if k % 2 else part for k, part in enumerate(parts)]


def machines_in_order(instance: Instance) -> list[Machine]:
    return sorted(instance.machines, key=lambda machine: natural(machine.id))


def local_time(clock: Clock, minutes: float, step: timedelta) -> datetime:
    """The wall-clock time to the nearest step. It has a UTC offset only in a repeated hour."""
    exact = clock.to_datetime(minutes) + step / 2
    midnight = exact.replace(hour=0, minute=0, second=0, microsecond=0)
    local = (exact - (exact - midnight) % step).astimezone(clock.zone)
    repeated = local.replace(fold=0).utcoffset() != local.replace(fold=1).utcoffset()
    return local if repeated else local.replace(tzinfo=None)


def time_in_table(instance: Instance, minutes: float) -> str:
    if instance._clock is None:
        return f"{minutes:z.1f}"
    return f"{local_time(instance._clock, minutes, timedelta(minutes=1)):%a %d %b %H:%M%z}"


def due_in_table(instance: Instance, minutes: float) -> str:
    """Midnight ends the day before, as an order that is due on Friday is not due on Saturday."""
    shown = time_in_table(instance, minutes)
    if not shown.endswith(" 00:00"):
        return shown
    return f"{instance.to_datetime(minutes - 1):%a %d %b} 24:00"


def when(instance: Instance, minutes: float) -> str:
    """A time within a sentence."""
    return time_in_table(instance, minutes) if instance._clock else f"minute {decimal(minutes)}"


def due_in_words(instance: Instance, minutes: float) -> str:
    return due_in_table(instance, minutes) if instance._clock else when(instance, minutes)


def period(instance: Instance, start: float, end: float) -> str:
    first, last = when(instance, start), when(instance, end)
    same_day = first.rpartition(" ")[0] + " "
    return f"{first} to {last.removeprefix(same_day)}"


def vehicle_name(trip: Shipment) -> str:
    """Its kind and, where those are counted, its number. Empty where it has neither."""
    if trip.vehicle is None:
        return printable(trip.truck or "")
    return f"{printable(trip.truck or 'Vehicle')} {trip.vehicle}"


def fullness(holder: Machine | Truck, jobs: Sequence[Job]) -> float:
    """In the unit in which the least room is left."""
    return max(fill.share for fill in fills(holder, jobs))


def fill_in_words(holder: Machine | Truck, jobs: Sequence[Job]) -> str:
    each = (
        f"{decimal(used)} of {decimal(room)} {unit}" for unit, used, room in fills(holder, jobs)
    )
    return f"{fullness(holder, jobs):.0%} full: {', '.join(each)}"
