"""The instance: a whole planning problem, checked and expressed in minutes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field, replace
from datetime import datetime, timedelta
from typing import Any, Literal

from tousched._model import fields as check
from tousched._model import kinds, limits
from tousched._model.clock import Clock
from tousched._model.consistency import require_consistent
from tousched._model.dates import in_minutes
from tousched._model.declared import check_fields, declare, record
from tousched._model.errors import InputError
from tousched._model.fields import Intervals, Time, minutes, store
from tousched._model.fleet import Customer, Truck, coordinates, distance_table, sharing_roads
from tousched._model.jobs import Job
from tousched._model.lookup import EMPTY
from tousched._model.machines import Headcount, Machine
from tousched._model.site import Site, Tariff


def _name(name: object, where: str) -> str | None:
    return None if name == "" else check.identifier(name, where)


@record()
class Instance:
    """Jobs, prices and the plant. With no customers, only electricity is planned.

    With a ``start``, any time may be given as a date. The instance stores all of them as minutes
    from the start. ``horizon`` defaults to the end of the tariff. ``fleet`` lists kinds of truck in
    place of ``truck``, and with ``distances_km`` between the customers a trip may call at several.
    ``location``, the plant's latitude and longitude, and ``currency`` serve only the report.
    """

    # fmt: off
    jobs: Sequence[Job] = declare(kinds.parts(Job, limits.MAX_JOBS), "The orders, or their steps.")
    tariff: Tariff = declare(kinds.part(Tariff), "The price of electricity.")
    _: KW_ONLY
    customers: Sequence[Customer] = declare(
        kinds.parts(Customer, limits.MAX_CUSTOMERS), "With none, there is no delivery.", default=())
    truck: Truck | None = declare(kinds.part(Truck), "The one kind of truck.", default=None)
    machines: Sequence[Machine] = declare(
        kinds.parts(Machine, limits.MAX_MACHINES), 'With none, there is one named "machine".',
        default=())
    dispatch: Literal["immediate", "staged"] = declare(
        kinds.choice("immediate", "staged"), "Staged goods can wait for their truck.",
        default="immediate")
    dock_closed: Intervals = declare(kinds.INTERVALS, "No truck leaves in these.", default=())
    horizon: Time | timedelta | None = declare(
        kinds.DEADLINE, "Every job ends by it. None is the tariff's end.", default=None)
    name: str | None = declare(
        replace(kinds.TEXT, check=_name), "For the outputs.", default=None)
    start: datetime | str | None = declare(kinds.DATE, "Minute 0.", default=None)
    timezone: str | None = declare(
        kinds.Kind("text", "IANA name"), "In which dates are read and shown.", default=None)
    resources: Mapping[str, float] = declare(
        kinds.by("name", kinds.UNITS), "Tools, and whatever else is shared.", default=EMPTY)
    site: Site | None = declare(
        kinds.part(Site, or_mapping=True), "All else behind the meter.", default=None, feature=True)
    fleet: Sequence[Truck] = declare(
        kinds.parts(Truck, limits.MAX_TRUCK_KINDS), "Several kinds, in place of `truck`.",
        default=())
    distances_km: Sequence[Sequence[float]] | None = declare(
        kinds.Kind("list", "km", item=kinds.Kind("list", "km", item=kinds.KM)),
        "From each customer (row) to each (column), in their order.", default=None, repr=False)
    location: tuple[float, float] | None = declare(
        kinds.Kind("list", "degrees", coordinates, kinds.number("degrees")),
        "The plant's latitude and longitude, for the map.", default=None)
    currency: str | None = declare(kinds.TEXT, "For the outputs.", default=None)
    crews: Mapping[str, float | Headcount] = declare(
        kinds.by("name", kinds.profile(Headcount, kinds.PEOPLE)),
        "People, who are held only while a staffed machine is at work.", default=EMPTY)
    _clock: Clock | None = field(default=None, init=False, repr=False, compare=False)
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)
        if self.distances_km is not None:
            store(self, distances_km=distance_table(self.distances_km, len(self.customers)) or None)
        self._start_clock()
        store(self, **in_minutes(self, self._clock_for))
        machines = self.machines or (Machine("machine"),)
        store(self, machines=machines, customers=sharing_roads(self.customers))
        require_consistent(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Instance:
        """Build an instance from the contents of an instance file."""
        from tousched._read.instance.file import instance_from_dict

        return instance_from_dict(data)

    def to_dict(self) -> dict[str, Any]:
        """The instance file, self-contained and ready for ``json.dump``."""
        from tousched._write.documents import instance_to_dict

        return instance_to_dict(self)

    def to_minutes(self, moment: datetime) -> float:
        """Minutes elapsed from the start to a date."""
        return self._clock_for("a date").to_minutes(moment, "date")

    def to_datetime(self, minutes: float) -> datetime:
        """The local date, with its UTC offset, this many minutes after the start."""
        return self._clock_for("a date").to_datetime(minutes)

    @property
    def _end(self) -> float:
        """The minute by which every job must end."""
        return minutes(self.horizon, minutes(self.tariff.ends[-1]))

    @property
    def _fleet(self) -> Sequence[Truck]:
        """The kinds of truck in use, however they were given."""
        if not self.customers:
            return ()
        return self.fleet if self.truck is None else (self.truck,)

    @property
    def _meter(self) -> tuple[float, float]:
        """Where the meter's first interval begins, at or before minute 0, and how long each is."""
        length = minutes((self.site or Site()).meter_minutes)
        if self._clock is None:
            return 0.0, length
        start = self._clock.to_datetime(0)
        midnight = start.replace(hour=0, minute=0, second=0, microsecond=0)
        return -((start - midnight) / timedelta(minutes=1) % length) + 0.0, length

    def _interval_start(self, minute: float) -> float:
        """Of the meter's interval that holds this minute."""
        origin, length = self._meter
        return origin + (minute - origin + limits.TIME_TOLERANCE) // length * length

    @property
    def _counts(self) -> Mapping[str, float]:
        """The most that there ever is of each resource, and then of each crew."""
        most = {n: max(c.people) if isinstance(c, Headcount) else c for n, c in self.crews.items()}
        return {**self.resources, **most}

    def _steps(self) -> set[str]:
        """The jobs that another follows. They do not ship."""
        return {step for job in self.jobs for step in job.after}

    def _customer_of(self, job: Job) -> str:
        return job.customer or self.customers[0].id

    def _clock_for(self, where: str) -> Clock:
        if self._clock is None:
            raise InputError(f"{where} needs the instance to have a start and a timezone")
        return self._clock

    def _start_clock(self) -> None:
        if self.start is not None:
            clock = Clock.starting(self.start, self.timezone)
            zone_name = getattr(clock.zone, "key", None)
            store(self, _clock=clock, start=clock.to_datetime(0), timezone=zone_name)
        elif self.timezone is not None:
            raise InputError("timezone is given without a start")
