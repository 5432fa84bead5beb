"""What a plan gains over another with the same orders.

Only this period's energy and delivery count as a saving. A demand charge is a month's or a year's,
and the price of lateness is a planner's weight, so peaks and orders are told in their own units.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from tousched._model.result import Result
from tousched._rules.account import Account
from tousched._solve.baseline import price_blind
from tousched._write.features import has_site_load
from tousched._write.sentences import punctuality
from tousched._write.wording import duration, money, rounded

PRICE_BLIND = "a plan that ignores prices"
# Above this, the search for that plan would keep a summary waiting for seconds.
_MOST_JOBS_IN_A_SUMMARY = 3_000


def running_cost(account: Account) -> float:
    return account.cost.electricity + account.cost.fuel + account.cost.trips


def running_cost_name(account: Account) -> str:
    return "Energy and delivery" if account.instance.customers else "Electricity"


def late_orders(account: Account) -> dict[str, float]:
    return {job: minutes for job, minutes in account.late.items() if job not in account.steps}


@dataclass(frozen=True)
class Saving:
    plan: Account
    other: Account

    @property
    def amount(self) -> float:
        return round(running_cost(self.other) - running_cost(self.plan), 2)

    @property
    def share(self) -> str:
        """Empty where prices are so negative that a share of the cost means nothing."""
        ours, its = running_cost(self.plan), running_cost(self.other)
        return f"{abs(self.amount) / its:.1%}" if self.amount and min(ours, its) > 0 else ""

    def lines(self) -> Iterator[str]:
        plan, other = self.plan, self.other
        share = self.share and f" ({self.share})"
        yield f"{running_cost_name(plan)}: {self._less_or_more(self.amount, share)}."
        yield from self.other_costs()
        if has_site_load(plan.instance):
            peaks = (rounded(each.meter.peak_kw, "kW") for each in (plan, other))
            yield "Peak load: {} against {}.".format(*peaks)
        if any(job.due is not None for job in plan.instance.jobs):
            yield f"Orders on time: {_on_time(plan)} against {_on_time(other)}."

    def other_costs(self) -> Iterator[str]:
        """Where they differ, since a saving on energy may have been paid for here."""
        for part, name in (("setups", "Set-ups"), ("holding", "Holding")):
            less = round(getattr(self.other.cost, part) - getattr(self.plan.cost, part), 2)
            if less:
                yield f"{name}: {self._less_or_more(less)}."

    def _less_or_more(self, less: float, share: str = "") -> str:
        if not less:
            return "the same cost"
        return f"{money(abs(less), self.plan.instance)}{share} {'less' if less > 0 else 'more'}"


def saving_in_brief(result: Result, account: Account) -> list[str]:
    """For a summary: a heading and its lines, or nothing."""
    is_cut_short = result.stop_reason in ("running", "interrupted")
    if is_cut_short or len(account.jobs) > _MOST_JOBS_IN_A_SUMMARY:
        return []
    if (baseline := price_blind(account)) is None:
        return []
    return [f"Against {PRICE_BLIND}, with the same orders:", *Saving(account, baseline).lines()]


def _on_time(account: Account) -> str:
    late = late_orders(account)
    in_all = f" ({len(late):,} late, by {duration(sum(late.values()))} in all)" if late else ""
    return f"{punctuality(account)[1]:,}{in_all}"
