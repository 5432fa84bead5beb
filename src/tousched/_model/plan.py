"""A plan and its cost. Times are minutes; the ``*_time`` fields give them as dates."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, field, replace
from datetime import datetime
from functools import reduce
from operator import add, attrgetter
from typing import Any

from tousched._model import kinds
from tousched._model.carryover import Carryover
from tousched._model.declared import Column, check_fields, declare, declared, record
from tousched._model.fields import unchecked
from tousched._model.limits import MAX_JOBS

MINUTE = replace(kinds.number("minutes"), form="time")


@record("operation")
class Operation:
    """One job's run on a machine. In an ``initial`` plan, a ``pinned`` one is not moved."""

    job: str = declare(kinds.ID)
    machine: str = declare(kinds.ID)
    start: float = declare(MINUTE, "After its set-up.")
    end: float = declare(MINUTE)
    _: KW_ONLY
    start_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)
    end_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)
    pinned: bool = declare(kinds.FLAG, "In `initial`, it is not moved.", default=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self, key="job")


@record("rest")
class Rest:
    """A machine's stay in a state of its ``sleep``, from switching off until it is awake again."""

    machine: str = declare(kinds.ID)
    state: str = declare(kinds.ID)
    start: float = declare(MINUTE, "The machine is switched off.")
    end: float = declare(MINUTE, "It is awake again.")
    _: KW_ONLY
    start_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)
    end_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self)


@record("stop")
class Stop:
    """A call at a customer: ``load_kg`` is left there, and ``distance_km`` is the leg to it."""

    customer: str = declare(kinds.ID)
    jobs: Sequence[str] = declare(kinds.ids(), "Those left there.")
    _: KW_ONLY
    arrival: float | None = declare(MINUTE, "Before any wait for it to open.", default=None)
    load_kg: float | None = declare(kinds.number("kg"), "Left there.", default=None)
    distance_km: float | None = declare(kinds.number("km"), "Of the leg to it.", default=None)
    arrival_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self)


@record("shipment")
class Shipment:
    """One truck's trip. In a plan of your own, `evaluate` works out the figures left as None.

    Where the instance has routes or a fleet, ``stops`` lists the calls in order; ``customer`` and
    ``arrival`` are the first one's. ``truck`` is the kind, and ``vehicle`` numbers the trucks of a
    counted kind from 1. ``distance_km`` and ``end`` include the way home, if it returns.
    """

    # fmt: off
    customer: str = declare(kinds.ID, "The first stop's.")
    jobs: Sequence[str] = declare(kinds.ids(), "All on board.")
    departure: float = declare(MINUTE)
    arrival: float | None = declare(
        MINUTE, "At the first stop. `evaluate` works out the figures left as None.", default=None)
    load_kg: float | None = declare(kinds.number("kg"), default=None)
    fuel_litres: float | None = declare(kinds.number("litres"), default=None)
    _: KW_ONLY
    departure_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)
    arrival_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)
    truck: str | None = declare(kinds.ID, "Its kind.", default=None)
    stops: Sequence[Stop] = declare(
        kinds.parts(Stop, or_mappings=True), "In order. These and the fields below are filled only "
        "where the instance has [routes or a fleet](model.md#routes-and-the-fleet).", default=())
    vehicle: int | None = declare(
        kinds.whole("number", 1, MAX_JOBS), "From 1, within a counted kind.", default=None)
    distance_km: float | None = declare(
        kinds.number("km"), "With the way home, if it returns.", default=None)
    end: float | None = declare(MINUTE, default=None)
    end_time: datetime | None = declare(kinds.DATE, default=None, compare=False, repr=False)
    # fmt: on

    def __post_init__(self) -> None:
        check_fields(self)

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


@record()
class Plan:
    """What runs when, and which truck takes it.

    ``deferred`` names the jobs left out. In a plan made at ``now``, what began earlier is history:
    it is priced, but breaks no rule. A plan that was found or read also keeps what the next one
    must know of its jobs, so change it with ``dataclasses.replace``.
    """

    operations: Sequence[Operation] = declare(kinds.parts(Operation))
    shipments: Sequence[Shipment] = declare(kinds.parts(Shipment), default=())
    _: KW_ONLY
    deferred: Sequence[str] = declare(kinds.ids(), "The jobs left out.", default=())
    rests: Sequence[Rest] = declare(kinds.parts(Rest, or_mappings=True), default=())
    now: float | None = declare(MINUTE, "When it was made. Before it is history.", default=None)
    _carryover: Carryover | None = field(default=None, compare=False, repr=False)

    def __post_init__(self) -> None:
        check_fields(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Plan:
        """Build a plan from the contents of a plan file."""
        from tousched._read.plans.file import plan_from_dict

        return plan_from_dict(data)


@record()
class Cost:
    """Money, in the instance's currency. ``trips`` is every cost of the trucks but fuel."""

    # fmt: off
    electricity: float = declare(kinds.MONEY, "Net of solar and export.")
    fuel: float = declare(kinds.MONEY)
    trips: float = declare(kinds.MONEY, "Every cost of the trucks but fuel.")
    _: KW_ONLY
    demand: float = declare(kinds.MONEY, default=0.0)
    setups: float = declare(
        kinds.MONEY, "Their electricity is in `electricity`.", default=0.0,
        column=Column("setup_cost"))
    lateness: float = declare(kinds.MONEY, default=0.0, column=Column("lateness_cost"))
    holding: float = declare(kinds.MONEY, default=0.0, column=Column("holding_cost"))
    deferred: float = declare(kinds.MONEY, default=0.0, column=Column("defer_cost"))
    # fmt: on

    @property
    def total(self) -> float:
        # Not `sum`, whose rounding differs from one Python to the next.
        total: float = reduce(add, _of_the_plant(self)) + reduce(add, _of_jobs(self))
        return total


# The parts that are shared out among the jobs, each with its column in a plan's tables.
JOB_COSTS = {name: each.column.name for name, each in declared(Cost).items() if each.column}
_of_jobs = attrgetter(*JOB_COSTS)
_of_the_plant = attrgetter(*(name for name in declared(Cost) if name not in JOB_COSTS))
