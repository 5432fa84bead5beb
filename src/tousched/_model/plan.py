"""A plan and its cost. Times are minutes; the ``*_time`` fields give them as dates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from typing import Any

from tousched._model import fields as check
from tousched._model.carryover import Carryover
from tousched._model.fields import store, unchecked
from tousched._model.limits import MAX_JOBS


@dataclass(frozen=True)
class Operation:
    """One job's run on a machine. In an ``initial`` plan, a ``pinned`` one is not moved."""

    job: str
    machine: str
    start: float
    end: float
    _: KW_ONLY
    start_time: datetime | None = field(default=None, compare=False, repr=False)
    end_time: datetime | None = field(default=None, compare=False, repr=False)
    pinned: bool = field(default=False, repr=False)

    def __post_init__(self) -> None:
        job = check.identifier(self.job, "operation job")
        store(
            self,
            job=job,
            machine=check.identifier(self.machine, f"operation {job!r}: machine"),
            start=check.number(self.start, f"operation {job!r}: start"),
            end=check.number(self.end, f"operation {job!r}: end"),
        )
        check.optional(self, f"operation {job!r}:", check.flag, "pinned")


@dataclass(frozen=True)
class Rest:
    """A machine's stay in a state of its ``sleep``, from switching off until it is awake again."""

    machine: str
    state: str
    start: float
    end: float
    _: KW_ONLY
    start_time: datetime | None = field(default=None, compare=False, repr=False)
    end_time: datetime | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        store(
            self,
            machine=check.identifier(self.machine, "rest machine"),
            state=check.identifier(self.state, "rest state"),
            start=check.number(self.start, "rest start"),
            end=check.number(self.end, "rest end"),
        )


@dataclass(frozen=True)
class Stop:
    """A call at a customer: ``load_kg`` is left there, and ``distance_km`` is the leg to it."""

    customer: str
    jobs: Sequence[str]
    _: KW_ONLY
    arrival: float | None = None
    load_kg: float | None = None
    distance_km: float | None = None
    arrival_time: datetime | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        store(
            self,
            customer=check.identifier(self.customer, "stop customer"),
            jobs=check.identifiers(self.jobs, "stop jobs"),
        )
        check.optional(self, "stop", check.number, "arrival", "load_kg", "distance_km")


@dataclass(frozen=True)
class Shipment:
    """One truck's trip. In a plan of your own, `evaluate` works out the figures left as None.

    Where the instance has routes or a fleet, ``stops`` lists the calls in order; ``customer`` and
    ``arrival`` are the first one's. ``truck`` is the kind, and ``vehicle`` numbers the trucks of a
    counted kind from 1. ``distance_km`` and ``end`` include the way home, if it returns.
    """

    customer: str
    jobs: Sequence[str]
    departure: float
    arrival: float | None = None
    load_kg: float | None = None
    fuel_litres: float | None = None
    _: KW_ONLY
    departure_time: datetime | None = field(default=None, compare=False, repr=False)
    arrival_time: datetime | None = field(default=None, compare=False, repr=False)
    truck: str | None = None
    stops: Sequence[Stop] = ()
    vehicle: int | None = None
    distance_km: float | None = None
    end: float | None = None
    end_time: datetime | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        store(
            self,
            customer=check.identifier(self.customer, "shipment customer"),
            jobs=check.identifiers(self.jobs, "shipment jobs"),
            departure=check.number(self.departure, "shipment departure"),
            stops=check.all_built(self.stops, Stop, "shipment stops"),
        )
        figures = ("arrival", "load_kg", "fuel_litres", "distance_km", "end")
        check.optional(self, "shipment", check.number, *figures)
        check.optional(self, "shipment", check.identifier, "truck")
        check.optional(self, "shipment", lambda n, at: check.whole(n, at, 1, MAX_JOBS), "vehicle")

    @property
    def _calls(self) -> Sequence[Stop]:
        """Its stops, also where it has just the one and lists none."""
        return self.stops or (
            unchecked(
                Stop,
                customer=self.customer,
                jobs=self.jobs,
                arrival=self.arrival,
                load_kg=self.load_kg,
                arrival_time=self.arrival_time,
            ),
        )


@dataclass(frozen=True)
class Plan:
    """What runs when, and which truck takes it.

    ``deferred`` names the jobs left out. In a plan made at ``now``, what began earlier is history:
    it is priced, but breaks no rule. A plan that was found or read also keeps what the next one
    must know of its jobs, so change it with ``dataclasses.replace``.
    """

    operations: Sequence[Operation]
    shipments: Sequence[Shipment] = ()
    _: KW_ONLY
    deferred: Sequence[str] = ()
    rests: Sequence[Rest] = ()
    now: float | None = None
    _carryover: Carryover | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        store(
            self,
            operations=check.all_of_type(self.operations, Operation, "operations"),
            shipments=check.all_of_type(self.shipments, Shipment, "shipments"),
            deferred=check.identifiers(self.deferred, "deferred"),
            rests=check.all_built(self.rests, Rest, "rests"),
        )
        check.optional(self, "plan", check.number, "now")

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Plan:
        """Build a plan from the contents of a plan file."""
        from tousched._read.plans.file import plan_from_dict

        return plan_from_dict(data)


@dataclass(frozen=True)
class Cost:
    """Money, in the instance's currency. ``trips`` is every cost of the trucks but fuel."""

    electricity: float
    fuel: float
    trips: float
    _: KW_ONLY
    demand: float = 0.0
    setups: float = 0.0
    lateness: float = 0.0
    holding: float = 0.0
    deferred: float = 0.0

    @property
    def total(self) -> float:
        shop = self.setups + self.lateness + self.holding + self.deferred
        return self.electricity + self.fuel + self.trips + self.demand + shop
