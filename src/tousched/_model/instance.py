"""The instance: a whole planning problem, checked and expressed in minutes."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from datetime import datetime, timedelta
from typing import Any, Literal

from tousched._model import fields as check
from tousched._model import limits
from tousched._model.clock import Clock
from tousched._model.errors import InputError
from tousched._model.fields import Intervals, Time, minutes, store
from tousched._model.fleet import Customer, Truck
from tousched._model.jobs import Job
from tousched._model.machines import Machine
from tousched._model.site import Tariff


@dataclass(frozen=True)
class Instance:
    """Jobs, prices and the plant. With no customers, only electricity is planned.

    With a ``start``, any time may be given as a date. The instance stores all of them as minutes
    from the start. ``horizon`` defaults to the end of the tariff.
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
    _clock: Clock | None = field(default=None, init=False, repr=False, compare=False)

    def __post_init__(self) -> None:
        self._check_types()
        self._start_clock()
        self._convert_dates()
        self._check_times()
        self._check_references()
        self._check_delivery()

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

    def _start_clock(self) -> None:
        if self.start is not None:
            clock = Clock.starting(self.start, self.timezone)
            zone_name = getattr(clock.zone, "key", None)
            store(self, _clock=clock, start=clock.to_datetime(0), timezone=zone_name)
        elif self.timezone is not None:
            raise InputError("timezone is given without a start")

    def _convert_dates(self) -> None:
        def convert(value: Any, where: str) -> Any:
            if isinstance(value, datetime):
                return self._clock_for(f"{where}: a date").to_minutes(value, where)
            if isinstance(value, tuple):
                items = tuple(v if type(v) is float else convert(v, where) for v in value)
                return value if items == value else items
            return value

        def in_minutes(part: Any, where: str, *names: str) -> Any:
            """The part itself where it holds no date, to spare checking it again."""
            fields = {name: convert(getattr(part, name), f"{where} {name}") for name in names}
            same = all(value is getattr(part, name) for name, value in fields.items())
            return part if same else replace(part, **fields)

        store(
            self,
            jobs=tuple(in_minutes(j, f"job {j.id!r}:", "release", "due") for j in self.jobs),
            machines=tuple(in_minutes(m, f"machine {m.id!r}:", "downtime") for m in self.machines),
            customers=tuple(
                replace(c, traffic=in_minutes(c.traffic, f"customer {c.id!r}: traffic", "ends"))
                for c in self.customers
            ),
            tariff=in_minutes(self.tariff, "tariff", "ends", "estimated_from"),
            dock_closed=check.intervals(convert(self.dock_closed, "dock_closed"), "dock_closed"),
            horizon=convert(self.horizon, "horizon"),
        )

    def _check_times(self) -> None:
        priced_until = minutes(self.tariff.ends[-1])
        if check.positive(self._end, "horizon") > priced_until + limits.TIME_TOLERANCE:
            raise InputError(
                f"horizon is minute {self._end:g}, but the tariff ends at minute {priced_until:g}"
            )
        if self._end > limits.MAX_HORIZON:
            raise InputError(
                f"horizon is {self._end:g} minutes; the limit is {limits.MAX_HORIZON:,.0f}, or ten "
                "years (the horizon defaults to the last of the tariff ends)"
            )
        if self.jobs:
            job = min(self.jobs, key=lambda job: minutes(job.duration))
            machine = max(self.machines, key=lambda machine: machine.speed_factor)
            where = f"job {job.id!r}: duration at the speed_factor of machine {machine.id!r}"
            check.positive(minutes(job.duration) / machine.speed_factor, where, limits.MIN_DURATION)

    def _check_references(self) -> None:
        check.require_unique((job.id for job in self.jobs), "jobs")
        check.require_unique((machine.id for machine in self.machines), "machines")
        check.require_unique((customer.id for customer in self.customers), "customers")
        machines = dict.fromkeys(machine.id for machine in self.machines)
        customers = dict.fromkeys(customer.id for customer in self.customers)
        for job in self.jobs:
            for name in job.machines or ():
                if name not in machines:
                    check.one_of(name, list(machines), f"job {job.id!r}: machine")
            if job.customer is None and len(customers) > 1:
                raise InputError(f"job {job.id!r}: customer is needed, as there are several")
            if job.customer is not None and job.customer not in customers:
                check.one_of(job.customer, list(customers), f"job {job.id!r}: customer")

    def _check_delivery(self) -> None:
        if not self.customers:
            return
        if self.truck is None:
            raise InputError("truck is needed, as the instance has customers")
        if self.dispatch == "immediate" and len(self.machines) > 1:
            raise InputError(
                f"dispatch 'immediate' takes one machine, but there are {len(self.machines)} "
                "machines; use dispatch 'staged'"
            )
        fuel = self.truck.fuel
        for customer in self.customers:
            slowest, fastest = min(customer.traffic.speeds_kmh), max(customer.traffic.speeds_kmh)
            for speed in (slowest, fastest):
                if fuel.economy_base + fuel.economy_per_kmh * speed < limits.MIN_POSITIVE:
                    raise InputError(
                        f"customer {customer.id!r}: the fuel formula breaks down at {speed:g} "
                        "km/h: economy_base + economy_per_kmh * speed must be positive"
                    )
            if 60 * customer.distance_km / slowest > limits.MAX_HORIZON:
                raise InputError(
                    f"customer {customer.id!r}: distance_km {customer.distance_km:g} at "
                    f"speeds_kmh {slowest:g} takes longer than the limit of ten years"
                )
