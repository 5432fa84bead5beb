"""A plan's key figures, beside those of the plans that it is compared with."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from tousched._rules.account import Account
from tousched._write import sentences
from tousched._write.features import has_routes
from tousched._write.saving import PRICE_BLIND, Saving, late_orders, running_cost, running_cost_name
from tousched._write.tables import TextTable, cost_table
from tousched._write.wording import count, duration, money, rounded

BASELINE = "Ignoring prices"


class Card(NamedTuple):
    name: str
    value: str
    note: str
    tone: str = ""


def saving_card(saving: Saving, against: str) -> Card:
    plan, what = saving.plan, running_cost_name(saving.plan).lower()
    side = "more than" if saving.amount < 0 else "less than" if saving.amount else "the same as"
    note = " ".join([f"{saving.share} {side} {against}.".lstrip(), *saving.other_costs()])
    value = money(abs(saving.amount), plan.instance)
    if saving.amount < 0:
        return Card(f"Extra cost of {what}", value, note)
    return Card(f"Saving on {what}", value, note, "good" * bool(saving.amount))


def plant_cards(account: Account, other: Account | None = None, whose: str = "") -> Iterator[Card]:
    """``whose`` follows each figure of the ``other`` plan."""
    instance, meter = account.instance, account.meter
    note = f"for {rounded(meter.energy_kwh, 'kWh')}"
    if sun := float(meter.solar_kw.sum()) * meter.minutes / 60:
        note += f" after {rounded(sun, 'kWh')} of solar"
    if instance.customers:
        note += f", and {count(len(account.plan.shipments), 'trip')}"
    if round(account.cost.total - running_cost(account), 2):
        note += f". With all other costs, {money(account.cost.total, instance)}"
    yield Card(running_cost_name(account), money(running_cost(account), instance), note + ".")

    note = f"at {sentences.peak_time(account)}"
    if other:
        note += f"; {rounded(other.meter.peak_kw, 'kW')} {whose}"
    yield Card("Peak load", rounded(meter.peak_kw, "kW"), note + ".")

    orders, on_time = sentences.punctuality(account)
    note = sentences.shortfall(account)
    if on_time == orders and all(job.due is None for job in instance.jobs):
        note = "none has a due date"
    elif other:
        note += f"; {sentences.punctuality(other)[1]:,} on time {whose}"
    tone = "bad" * (on_time < orders)
    yield Card("Orders on time", f"{on_time:,} of {orders:,}", note + ".", tone)


def side_by_side(plans: Mapping[str, Account]) -> TextTable:
    """The cost in its parts, and under it the other figures."""
    instance = next(iter(plans.values())).instance
    table = cost_table(instance, {name: account.cost for name, account in plans.items()})
    demands = {round(account.cost.demand, 2) for account in plans.values()}
    if BASELINE in plans and len(demands) > 1:
        # The difference of these totals would set a whole bill's peak against a few days.
        table.rows[-1][-1] = ""
    figures = [dict(_figures(account)) for account in plans.values()]
    for name in figures[0]:
        if any(each[name] != "0" for each in figures):
            table.rows.append([name, *(each[name] for each in figures)])
    return table


def _figures(account: Account) -> Iterator[tuple[str, str]]:
    yield "Energy", rounded(account.meter.energy_kwh, "kWh")
    yield "Peak load", rounded(account.meter.peak_kw, "kW")
    yield "Orders on time", f"{sentences.punctuality(account)[1]:,}"
    late = late_orders(account).values()
    worst = f", the worst by {duration(max(late))}" if late else ""
    yield "Orders late", f"{len(late):,}{worst}"
    yield "Orders left out", f"{len(account.jobs.keys() - account.ends.keys() - account.steps):,}"
    yield "Number of set-ups", f"{sum(bool(work.setup) for work in account.all_work):,}"
    yield "Number of trips", f"{len(account.plan.shipments):,}"
    if has_routes(account.instance):
        yield "Distance driven", rounded(sum(trip.km for trip in account.trips if trip), "km")


def about_the_baseline(account: Account, baseline: Account | None) -> str:
    if baseline is None:
        return f"No saving is shown, as {PRICE_BLIND} was not found for the same orders."
    said = [
        "The plan that ignores prices makes the same orders, under the same hours and limits. The "
        "same search made it, as if electricity cost the same at all times and peaks were free, "
        "and it is billed at the real prices. It may keep some of this plan's cheap hours, so the "
        "saving errs low."
    ]
    if account.plan.now is not None or any(run.pinned for run in account.plan.operations):
        said.append("What is past or pinned is the same in both.")
    if round(baseline.cost.demand - account.cost.demand, 2):
        said.append(
            "Demand charges are no part of the saving: they are set by the highest peak of the "
            "whole bill, which may fall outside this plan."
        )
    return " ".join(said)
