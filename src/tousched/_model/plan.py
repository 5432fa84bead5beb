"""A plan and its cost. Times are minutes; the ``*_time`` fields give them as dates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, field
from datetime import datetime
from typing import Any

from tousched._model import fields as check
from tousched._model.fields import store


@dataclass(frozen=True)
class Operation:
    """One job's run on a machine."""

    job: str
    machine: str
    start: float
    end: float
    _: KW_ONLY
    start_time: datetime | None = field(default=None, compare=False, repr=False)
    end_time: datetime | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        job = check.identifier(self.job, "operation job")
        store(
            self,
            job=job,
            machine=check.identifier(self.machine, f"operation {job!r}: machine"),
            start=check.number(self.start, f"operation {job!r}: start"),
            end=check.number(self.end, f"operation {job!r}: end"),
        )


@dataclass(frozen=True)
class Shipment:
    """One truck's trip. In a plan of your own, `evaluate` works out the figures left as None."""

    customer: str
    jobs: Sequence[str]
    departure: float
    arrival: float | None = None
    load_kg: float | None = None
    fuel_litres: float | None = None
    _: KW_ONLY
    departure_time: datetime | None = field(default=None, compare=False, repr=False)
    arrival_time: datetime | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        jobs = check.listed(self.jobs, "shipment jobs")
        store(
            self,
            customer=check.identifier(self.customer, "shipment customer"),
            jobs=tuple(check.identifier(job, "shipment jobs") for job in jobs),
            departure=check.number(self.departure, "shipment departure"),
        )
        for name in ("arrival", "load_kg", "fuel_litres"):
            if (figure := getattr(self, name)) is not None:
                store(self, **{name: check.number(figure, f"shipment {name}")})


@dataclass(frozen=True)
class Plan:
    """What runs when, and which truck takes it."""

    operations: Sequence[Operation]
    shipments: Sequence[Shipment] = ()

    def __post_init__(self) -> None:
        store(
            self,
            operations=check.all_of_type(self.operations, Operation, "operations"),
            shipments=check.all_of_type(self.shipments, Shipment, "shipments"),
        )

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Plan:
        """Build a plan from the contents of a plan file."""
        from tousched._read.plans.file import plan_from_dict

        return plan_from_dict(data)


@dataclass(frozen=True)
class Cost:
    """Money, in the instance's currency. ``trips`` is the trucks' fixed cost."""

    electricity: float
    fuel: float
    trips: float

    @property
    def total(self) -> float:
        return self.electricity + self.fuel + self.trips
