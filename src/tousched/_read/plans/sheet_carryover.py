"""What a plan sheet holds beside its rows: the carry-over, and the trips that have left."""

from __future__ import annotations

import warnings
from dataclasses import replace
from operator import attrgetter
from typing import Any

from tousched._model.errors import InputError
from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._read.plans.carryover import carryover_from_dict, unpacked
from tousched._read.plans.file import shipments_from_dict
from tousched._read.plans.sheet_cells import column_named
from tousched._read.plans.sheet_layout import CARRYOVER_COLUMN
from tousched._solve.replan.times import shifted
from tousched._tables.cells import text
from tousched._tables.documents import check_keys
from tousched._tables.table import Table


def carried_document(table: Table) -> Any:
    """None for a sheet that has no such column."""
    places = [k for k, name in enumerate(table.header) if column_named(name) == CARRYOVER_COLUMN]
    return unpacked(map(text, table.column(places[0]))) if places else None


def with_what_is_carried(plan: Plan, table: Table, instance: Instance) -> Plan:
    try:
        if (document := carried_document(table)) is None:
            return plan
        given = check_keys(document, "it", ["carryover"], ["shipments"])
        written, trips = carryover_from_dict(given["carryover"]), shipments_from_dict(given)
    except InputError as error:
        warnings.warn(
            f"{table.name}: the column {CARRYOVER_COLUMN!r} cannot be read, as {error}; the plan "
            "is read without what it knew of finished orders and breakdowns",
            stacklevel=4,
        )
        return plan
    carryover = written.on_clock(instance._clock)
    shift = carryover.horizon - written.horizon
    trips = list(shifted(Plan((), trips), shift).shipments)
    whole = {frozenset(trip.jobs): trip for trip in trips if trip.jobs}
    shipments = [
        replace(trip, customer=full.customer, stops=full.stops, end=full.end)
        if (full := whole.get(frozenset(trip.jobs))) and abs(full.departure - trip.departure) < 1
        else trip
        for trip in plan.shipments
    ]
    if unlisted := [trip for trip in trips if not trip.jobs]:
        shipments = sorted([*shipments, *unlisted], key=attrgetter("departure"))
    return replace(plan, shipments=shipments, _carryover=carryover)
