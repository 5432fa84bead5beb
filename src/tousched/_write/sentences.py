"""What is said of a result in words."""

from __future__ import annotations

from collections.abc import Iterator

from tousched._model.instance import Instance
from tousched._model.result import Changes, Result
from tousched._rules.account import Account
from tousched._rules.wording import job_list
from tousched._tables.cells import printable
from tousched._write.estimates import estimated_cost, estimated_from
from tousched._write.features import has_routes, has_site_load
from tousched._write.wording import count, money, rounded, when

_STOP_REASONS = {
    "running": "is still running",
    "optimal": "ended with a proof",
    "finished": "ran to its end",
    "max_iterations": "stopped at its iteration limit",
    "time_limit": "stopped at its time limit",
    "callback": "was stopped by the callback",
    "interrupted": "was interrupted",
}


def title(result: Result) -> str:
    return printable(result.instance.name or "Plan")


def scope(result: Result) -> str:
    instance, plan = result.instance, result.plan
    text = f"{count(len(instance.jobs), 'job')} on {count(len(instance.machines), 'machine')}"
    if instance.customers:
        text += f", {count(len(plan.shipments), 'trip' if has_routes(instance) else 'truck')}"
    if (clock := instance._clock) is None:
        text += ". Times are minutes from the start."
    else:
        text += f", from {clock.to_datetime(0):%Y-%m-%d %H:%M}. Times are in {clock.zone}."
    if plan.now is not None:
        text += f" Replanned at {when(instance, plan.now)}; what began earlier stays as it was."
    return text


def verdict(result: Result) -> str:
    if result.status == "optimal":
        return "Optimal: no plan costs less."
    return f"Feasible, gap {result.gap:.2%}: no plan costs less than {money(result.lower_bound)}."


def effort(result: Result) -> str:
    method = "" if result.method == "avns" else f"{result.method} "
    return f"The {method}search {_STOP_REASONS[result.stop_reason]}."


def peak_time(account: Account) -> str:
    meter = account.meter
    return when(account.instance, max(0.0, float(meter.edges[meter.net_kw.argmax()])))


def findings(account: Account, changes: Changes | None = None) -> list[str]:
    """What goes beside the cost, where there is something to say."""
    said = []
    if has_site_load(account.instance):
        energy, peak = rounded(account.meter.energy_kwh, "kWh"), account.meter.peak_kw
        said.append(f"Energy {energy}; peak {rounded(peak, 'kW')} at {peak_time(account)}.")
    if account.late or account.deferred:
        orders, on_time = punctuality(account)
        said.append(f"{on_time:,} of {count(orders, 'order')} on time; {shortfall(account)}.")
    if changes is not None:
        said += what_changed(changes, account.instance)
    return said


def punctuality(account: Account) -> tuple[int, int]:
    """How many orders there are, and how many are on time. An order is its last step."""
    orders = account.jobs.keys() - account.steps
    return len(orders), len((orders & account.ends.keys()) - account.late.keys())


def shortfall(account: Account) -> str:
    late, steps = account.late.keys(), account.steps
    missed = {
        "late": late - steps,
        "left out": account.jobs.keys() - account.ends.keys() - steps,
        f"earlier step{'s' * (len(late & steps) > 1)} late": late & steps,
    }
    told = ", ".join(f"{len(jobs):,} {how}" for how, jobs in missed.items() if jobs)
    return told or "none late or left out"


def what_changed(changes: Changes, instance: Instance) -> Iterator[str]:
    kinds = {"moved": changes.moved, "added": changes.added, "dropped": changes.dropped}
    kinds["delivered differently"] = changes.trucks
    told = ", ".join(f"{count(len(jobs), 'job')} {how}" for how, jobs in kinds.items() if jobs)
    yield f"Since the last plan: {told or 'nothing has changed'}."
    if changes.unfrozen:
        yield f"Changed although frozen: {printable(job_list(changes.unfrozen))}."
    if changes.further_moves:
        more, saving = count(changes.further_moves, "more job"), changes.further_saving
        yield f"Moving {more} would save {money(saving, instance)}: --move-cost 0."


def caveats(account: Account) -> list[str]:
    """What a reader must know before trusting the cost."""
    instance, said = account.instance, []
    if (begin := estimated_from(instance)) is not None:
        cost = money(estimated_cost(account, begin), instance)
        said.append(
            f"Prices from {when(instance, begin)} on are estimated; {cost} of the cost rests on "
            "them."
        )
    if instance.tariff.omits_demand_charges and not (
        instance.site and instance.site.demand_charges
    ):
        said.append(
            "This rate also charges for the peak load, and the cost leaves that out. To count "
            "it and plan for it, use --demand-charges."
        )
    return said
