"""The instance: a whole planning problem, checked and expressed in minutes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime, timedelta
from typing import Any, Literal

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.clock import Clock
from tousched._model.consistency import require_consistent
from tousched._model.dates import in_minutes
from tousched._model.errors import InputError
from tousched._model.fields import Intervals, Time, minutes, store
from tousched._model.fleet import Customer, Truck, coordinates, distance_table
from tousched._model.jobs import Job, units
from tousched._model.lookup import EMPTY, by_name
from tousched._model.machines import Machine
from tousched._model.site import Site, Tariff


@dataclass(frozen=True)
class Instance:
    """Jobs, prices and the plant. With no customers, only electricity is planned.

    With a ``start``, any time may be given as a date. The instance stores all of them as minutes
    from the start. ``horizon`` defaults to the end of the tariff. ``fleet`` lists kinds of truck in
    place of ``truck``, and with ``distances_km`` between the customers a trip may call at several.
    ``location``, the plant's latitude and longitude, and ``currency`` serve only the report.
    """

    jobs: Sequence[Job]
    tariff: Tariff
    _: KW_ONLY
    customers: Sequence[Customer] = ()
    truck: Truck | None = None
    machines: Sequence[Machine] = ()
    dispatch: Literal["immediate", "staged"] = "immediate"
    dock_closed: Intervals = ()
    horizon: Time | timedelta | None = None
    name: str | None = None
    start: datetime | str | None = None
    timezone: str | None = None
    resources: Mapping[str, float] = EMPTY
    site: Site | None = None
    fleet: Sequence[Truck] = ()
    distances_km: Sequence[Sequence[float]] | None = field(default=None, repr=False)
    location: tuple[float, float] | None = None
    currency: str | None = None
    _clock: Clock | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self._check_types()
        self._start_clock()
        store(self, **in_minutes(self, self._clock_for))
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

    def _steps(self) -> set[str]:
        """The jobs that another follows. They do not ship."""
        return {step for job in self.jobs for step in job.after}

    def _customer_of(self, job: Job) -> str:
        return job.customer or self.customers[0].id

    def _clock_for(self, where: str) -> Clock:
        if self._clock is None:
            raise InputError(f"{where} needs the instance to have a start and a timezone")
        return self._clock

    def _check_types(self) -> None:
        machines = check.all_of_type(self.machines, Machine, "machines", limits.MAX_MACHINES)
        store(
            self,
            jobs=check.all_of_type(self.jobs, Job, "jobs", limits.MAX_JOBS),
            machines=machines or (Machine("machine"),),
            customers=check.all_of_type(
                self.customers, Customer, "customers", limits.MAX_CUSTOMERS
            ),
            dock_closed=check.intervals(self.dock_closed, "dock_closed"),
        )
        check.of_type(self.tariff, Tariff, "tariff")
        check.one_of(self.dispatch, ("immediate", "staged"), "dispatch")
        if self.truck is not None:
            check.of_type(self.truck, Truck, "truck")
        if self.name is not None:
            store(self, name=None if self.name == "" else check.identifier(self.name, "name"))
        if self.horizon is not None:
            store(self, horizon=check.time(self.horizon, "horizon"))
        store(
            self,
            resources=by_name(self.resources, "resources", units),
            fleet=check.all_of_type(self.fleet, Truck, "fleet", limits.MAX_TRUCK_KINDS),
        )
        if self.site is not None:
            store(self, site=check.built(self.site, Site, "site"))
        if self.distances_km is not None:
            store(self, distances_km=distance_table(self.distances_km, len(self.customers)) or None)
        if self.location is not None:
            store(self, location=coordinates(self.location, "location"))
        if self.currency is not None:
            store(self, currency=check.identifier(self.currency, "currency"))

    def _start_clock(self) -> None:
        if self.start is not None:
            clock = Clock.starting(self.start, self.timezone)
            zone_name = getattr(clock.zone, "key", None)
            store(self, _clock=clock, start=clock.to_datetime(0), timezone=zone_name)
        elif self.timezone is not None:
            raise InputError("timezone is given without a start")
