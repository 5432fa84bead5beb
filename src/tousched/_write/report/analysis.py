"""What the page concludes: why orders are late, the bottlenecks, and how busy machines are."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from typing import NamedTuple

from tousched._model.explanation import Explanation
from tousched._model.machines import Machine
from tousched._rules.account import Account
from tousched._rules.closures import Closures, Span
from tousched._rules.evaluate import keeps_the_rules
from tousched._rules.explain import Explainer, Thing
from tousched._tables.cells import printable
from tousched._write.reasons import Teller, name_of
from tousched._write.tables import TextTable
from tousched._write.wording import duration, listing, machines_in_order, rounded

# So that a very large plan is written in seconds. `tousched explain` has no such limits.
_MOST_EXPLAINED, _MOST_JOBS_IN_THE_WAY = 5_000, 2_000_000
# To put in a left-out job, or to hasten a late one, takes a pass over the whole plan.
_MOST_PASSES, _JOBS_PER_PASS_LESS, _PASSES_FOR_LEFT_OUT = 400, 5, 20
_MOST_BOTTLENECKS = 8


class Reasons:
    """The explanations of a plan's jobs. One that breaks rules has none."""

    def __init__(self, account: Account) -> None:
        self.account, self.found = account, dict[str, Explanation]()
        self.in_full: set[str] = set()
        self.is_valid = keeps_the_rules(account, allow_late=True)
        if self.is_valid:
            self.explainer = Explainer(account)
            self.teller = Teller(self.explainer)
            self._explain()

    def _explain(self) -> None:
        account, explain = self.account, self.explainer.explain
        late = sorted(account.late, key=self.explainer.late.__getitem__, reverse=True)
        made = [name for name in account.jobs if name not in account.deferred]
        soonest = sorted(made, key=account.ends.__getitem__)
        names_left = _MOST_JOBS_IN_THE_WAY
        for name in list(dict.fromkeys([*late, *soonest]))[:_MOST_EXPLAINED]:
            self.found[name] = found = explain(name, hasten=False)
            if (names_left := names_left - sum(len(cause.jobs) for cause in found.causes)) < 0:
                break
        passes = _MOST_PASSES - len(account.jobs) // _JOBS_PER_PASS_LESS
        if account.deferred and len(made) <= _MOST_EXPLAINED:
            passes = max(passes, _PASSES_FOR_LEFT_OUT)
        for name in (*account.plan.deferred, *late):
            passes -= 2 + (len(self.found[name].chain) if name in self.found else 0)
            if passes < 0:
                break
            self.found[name] = explain(name)
            self.in_full.add(name)

    def paragraphs(self, job: str) -> list[str]:
        if job in self.found:
            return self.teller.paragraphs(self.found[job])
        if self.is_valid:
            return ["This plan is too large to explain every job here; use tousched explain."]
        return ["Jobs are explained once the plan keeps every rule."]

    def in_brief(self, job: str) -> str:
        """What being on time would cost, or else what its chain waits for the longest."""
        if (found := self.found.get(job)) is None:
            return ""
        if found.extra_if_made:
            return f"It could be made {self.teller.if_made(found)}"
        if found.hastened:
            return f"It could be {self.teller.hastened(found)}"
        waits = Counter[Thing]()
        for link in (found, *found.chain):
            for thing, length in self.explainer.waits(link):
                # Where moving up was tried and did not help, money is not the reason.
                if thing[0] != "cost" or job not in self.in_full:
                    waits[thing] += round(length)
        if told := [f"{name_of(*thing)} ({duration(n)})" for thing, n in waits.most_common(2)]:
            return "It waits for " + ", and for ".join(each[0].lower() + each[1:] for each in told)
        first = found.chain[-1] if found.chain else found
        if first.state in ("pinned", "fixed", "begun"):
            return f"{printable(first.job)} can no longer be moved"
        return (
            ""
            if found.state == "left out" or job not in self.in_full
            else "Moving up its steps would not help"
        )

    def bottleneck_table(self) -> TextTable:
        found = self.explainer.bottlenecks(self.found.values()) if self.found else []
        rows = [
            [name_of(each.kind, each.name), rounded(each.minutes / 60), listing(each.orders, 6)]
            for each in found[:_MOST_BOTTLENECKS]
        ]
        headings = ["Jobs wait for", "Hours in all", "Late or left-out orders among them"]
        width = 2 + any(row[2] for row in rows)
        return TextTable(headings[:width], [r[:width] for r in rows], [False, True, False][:width])


class Use(NamedTuple):
    """A machine's minutes from now to the horizon."""

    open: float
    running: float
    setting_up: float

    @property
    def share(self) -> str:
        return f"{(self.running + self.setting_up) / self.open:.0%}" if self.open else ""


def use_of(account: Account, machine: Machine) -> Use:
    since, until = max(0.0, account.history.now), account.instance._end

    def length(spans: Iterable[Span]) -> float:
        return sum(max(0.0, min(end, until) - max(start, since)) for start, end in spans)

    works = [work for work in account.work[machine.id] if work.leads]
    return Use(
        length(Closures(machine.downtime).free_spans(since, until)),
        length(span for work in works for span in work.working),
        length(span for work in works for span in work.setup),
    )


def utilisation_table(account: Account) -> TextTable:
    uses = {machine.id: use_of(account, machine) for machine in machines_in_order(account.instance)}
    rows = [
        [printable(name), use.share, *(rounded(minutes / 60) for minutes in use)]
        for name, use in uses.items()
    ]
    headings = ["Machine", "Utilisation", "Hours open", "Running", "Setting up"]
    width = 4 + any(use.setting_up for use in uses.values())
    return TextTable(
        headings[:width], [row[:width] for row in rows], [False] + [True] * (width - 1)
    )
