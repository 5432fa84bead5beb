"""A field's declaration is all that its checks, its dates and its reading need."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import tousched as ts
from tousched._model import kinds
from tousched._model.clock import Clock
from tousched._model.dates import in_minutes
from tousched._model.declared import check_fields, check_periods, declare, in_use, record
from tousched._model.lookup import EMPTY
from tousched._model.rolling import starting_at
from tousched._read.horizon import Calendar
from tousched._read.instance.parts import PartReader

CLOCK = Clock.starting("2026-03-02 06:00", "Europe/Berlin")


@record("rota")
class Rota:
    ends: Sequence[float] = declare(kinds.ENDS)
    people: Sequence[float] = declare(kinds.figures(kinds.UNITS))

    def __post_init__(self):
        check_periods(self)


@record("kiln")
class Kiln:
    id: str = declare(kinds.TEXT)
    cooling: float = declare(kinds.LENGTH, default=0.0, feature=True)
    cold_by: float | None = declare(kinds.DEADLINE, default=None, feature=True)
    rotas: Mapping[str, Rota] = declare(kinds.by("crew", kinds.part(Rota)), default=EMPTY)

    def __post_init__(self):
        check_fields(self)


def test_a_new_field_is_checked_and_named():
    assert Kiln(7, timedelta(hours=2)) == Kiln("7", 120)
    with pytest.raises(ts.InputError, match="kiln 'K': cooling must not be negative"):
        Kiln("K", -1)
    with pytest.raises(ts.InputError, match="rota people has 1 entries for 2 ends"):
        Rota([1, 2], [3])


def test_a_new_field_is_a_feature_only_away_from_its_default():
    assert list(in_use([Kiln("K", 0), Kiln("L", cold_by=0)], "feature")) == ["cold_by"]


def test_the_dates_of_a_new_field_become_minutes():
    kiln = Kiln("K", 0, datetime(2026, 3, 2, 8), {"day": Rota([datetime(2026, 3, 2, 7)], [2])})
    dated = replace(kiln, **in_minutes(kiln, lambda _: CLOCK))
    assert dated == Kiln("K", 0, 120, {"day": Rota([60], [2])})


def test_a_new_field_is_read_as_people_write_it():
    rotas = {"day": {"ends": ["2026-03-02 07:00"], "people": [2]}}
    entry = {"id": "K", "cooling": "1:30", "cold_by": "2026-03-02", "rotas": rotas}
    kiln = PartReader(Calendar(CLOCK), Path()).part(Kiln, entry, "kiln")
    assert kiln == Kiln("K", 90, 18 * 60, {"day": Rota([60], [2])})


def test_every_time_moves_with_the_start():
    def plant(start, t):
        """Its times count from ``t``."""
        spans, road = [(t + 100, t + 200)], ts.Traffic([t + 100], [50])
        prices = ts.Tariff([t + 100, t + 900], [1, 2], estimated_from=t + 100)
        return ts.Instance(
            [ts.Job("A", 30, 1, release=t + 1, due=t + 500, fixed_start=t + 2, wait=5)],
            prices,
            machines=[ts.Machine("M", downtime=spans)],
            customers=[ts.Customer("C", 10, road, closed=spans)],
            fleet=[ts.Truck(1000, 2, back_by=t + 800)],
            site=ts.Site(
                solar=ts.PowerProfile([t + 100], [9]),
                export_prices=prices,
                demand_charges=[ts.DemandCharge(5, windows=spans)],
            ),
            dock_closed=spans,
            dispatch="staged",
            horizon=t + 700,
            start=start,
        )

    assert starting_at(plant("2026-03-02 06:00Z", 60), 60) == plant("2026-03-02 07:00Z", 0)


def test_a_subclass_keeps_the_checks_and_the_defaults():
    @dataclass(frozen=True)
    class Order(ts.Job):
        colour: str = "red"

    assert (Order.priority, Order("A", timedelta(hours=1), 1).duration) == (1, 60)
    with pytest.raises(ts.InputError, match="job 'A': priority must be positive"):
        Order("A", 1, 1, priority=0)
