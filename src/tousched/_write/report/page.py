"""The page, from the key figures down to the lists."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from html import escape

from tousched._model.extras import MissingExtraError, require
from tousched._model.result import Result
from tousched._rules.account import Account
from tousched._solve.baseline import price_blind
from tousched._tables.cells import printable
from tousched._write import sentences
from tousched._write.features import has_map
from tousched._write.markup import caveats_html, table_html
from tousched._write.report import comparison
from tousched._write.report.analysis import Reasons, utilisation_table
from tousched._write.report.comparison import BASELINE, Card
from tousched._write.report.entries import Entries
from tousched._write.report.lanes import chart_data
from tousched._write.report.timeline import resource, scripts_html, timeline_html
from tousched._write.saving import PRICE_BLIND, Saving
from tousched._write.tables import CHANGES, SHORTFALL, TextTable, as_text, news_tables, plan_tables
from tousched._write.wording import count, money
from tousched._write.workbook.handouts import machine_lists

# Longer parts are folded away, and open with a click.
_MOST_OPEN_FAULTS, _MOST_OPEN_ROWS = 15, 40
_WIDEST_TELLING_GAP = 0.5


def report_html(result: Result) -> str:
    page = _Page(result)
    account = page.account
    plans, baseline = {"This plan": account}, price_blind(account)
    cards = list(comparison.plant_cards(account, baseline, "if prices are ignored"))
    if baseline:
        plans[BASELINE] = baseline
        cards.insert(0, comparison.saving_card(Saving(account, baseline), PRICE_BLIND))
    remarks = [comparison.about_the_baseline(account, baseline), _room_left(result)]
    return page.html(cards, "", {"The plan": result}, _costs(plans, remarks))


def checked_plan_html(own: Result, faults: Sequence[str], found: Result | str) -> str:
    """A plan of the user's own, beside the one that a search found or the reason for none."""
    page = _Page(own)
    account = page.account
    plans, charts = {"Your plan": account}, {"Your plan": own}
    cards = list(comparison.plant_cards(account))
    if isinstance(found, Result):
        best = plans["Optimised plan"] = Account(found.instance, found.plan)
        charts["The optimised plan"], remarks = found, [_room_left(found)]
        if faults or best.deferred != account.deferred:
            reason = "your plan breaks rules" if faults else "the two plans make different orders"
            remarks.insert(0, f"No saving is shown, as {reason}.")
        else:
            card = comparison.saving_card(Saving(best, account), "your plan")
            cards = [card._replace(name=f"{card.name}, if optimised")]
            cards += comparison.plant_cards(account, best, "in the optimised plan")
    else:
        remarks = [f"There is no optimised plan: {found}"]
    verdict = "<p>Your plan keeps every rule. The explanations and lists below are of it.</p>"
    if faults:
        items = "".join(f"<li>{escape(printable(fault))}</li>" for fault in faults)
        heading = f"Your plan breaks {count(len(faults), 'rule')}"
        verdict = _folded(heading, f"<ul>{items}</ul>", len(faults) <= _MOST_OPEN_FAULTS)
    return page.html(cards, verdict, charts, _costs(plans, remarks))


class _Page:
    def __init__(self, result: Result) -> None:
        self.result, self.account = result, Account(result.instance, result.plan)
        self.entries, self.reasons = Entries(self.account, result.changes), Reasons(self.account)
        self.links = {printable(name): k for name, k in self.entries.of_job.items()}

    def html(
        self, cards: Iterable[Card], verdict: str, charts: Mapping[str, Result], costs: str
    ) -> str:
        data = self.entries.data(self.reasons)
        data["charts"] = [chart_data(each, self._entries_of(each)) for each in charts.values()]
        scripts, policy = scripts_html(data)
        timeline = timeline_html(list(charts), has_now=self.result.plan.now is not None)
        sections = [*self._lead(cards), verdict, *self._news(), timeline, *self._analysis(), costs]
        body = "\n".join([*sections, *self._map(), *self._lists()])
        return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(sentences.title(self.result))}</title>
<link rel="icon" href="data:,">
<style>
{resource("page.css")}</style>
</head>
<body>
{body}
{scripts}
</body>
</html>
"""

    def _entries_of(self, result: Result) -> Entries:
        if result is self.result:
            return self.entries
        # Its jobs are those of the page, but its trucks are others.
        entries = Entries(Account(result.instance, result.plan), result.changes)
        entries.of_truck = {}
        return entries

    def _lead(self, cards: Iterable[Card]) -> Iterator[str]:
        yield f"<h1>{escape(sentences.title(self.result))}</h1>"
        yield _paragraph(sentences.scope(self.result))
        yield '<div class="figures">'
        for name, value, note, tone in cards:
            figure = f"{name}<strong>{escape(value)}</strong><small>{escape(note)}</small>"
            yield f'<div class="{tone}">{figure}</div>'
        yield "</div>"
        yield from caveats_html(self.account)

    def _news(self) -> Iterator[str]:
        changes = self.result.changes
        news = news_tables(self.account, changes)
        if table := news.get(SHORTFALL):
            names = {printable(name): name for name in self.account.jobs}
            whys = [self.reasons.in_brief(names[row[0]]) for row in table.rows]
            if any(whys):
                rows = [[*row, why] for row, why in zip(table.rows, whys, strict=True)]
                headings = [*table.headings, "Why"]
                table = TextTable(headings, rows, [*table.numeric, False])
            yield f"<h2>{SHORTFALL} ({len(table.rows):,})</h2>{self._table(table, 'scrolls')}"
        if changes is not None:
            told = _paragraph(" ".join(sentences.what_changed(changes, self.result.instance)))
            if table := news.get(CHANGES):
                told += _folded(f"{CHANGES} ({len(table.rows):,})", self._table(table), False)
            yield told

    def _analysis(self) -> Iterator[str]:
        yield '<div class="abreast">'
        if (bottlenecks := self.reasons.bottleneck_table()).rows:
            yield f"<section><h2>Bottlenecks</h2>{self._table(bottlenecks)}</section>"
        table = self._table(utilisation_table(self.account), "scrolls")
        since = ", from now on" * (self.result.plan.now is not None)
        yield f"<section><h2>Utilisation{since}</h2>{table}</section></div>"

    def _map(self) -> Iterator[str]:
        if not (has_map(self.result.instance) and self.result.plan.shipments):
            return
        try:
            require("matplotlib", extra="plot", purpose="The map of the routes")
        except MissingExtraError as error:
            yield _paragraph(f"{error}.")
            return
        from tousched._write.plots.export import inline_svg
        from tousched._write.plots.routes import routes

        svg = inline_svg(partial(routes, self.result))
        yield f'<h2>Routes</h2><figure class="wide map">{svg}</figure>'

    def _lists(self) -> Iterator[str]:
        for heading, table in plan_tables(self.account, in_full=True).items():
            # The machines' lists hold these too, so a long one is printed only if it is opened.
            kind = "optional" * (heading in ("Jobs", "Rests"))
            is_open = len(table.rows) <= _MOST_OPEN_ROWS
            yield _folded(f"{heading} ({len(table.rows):,})", self._table(table), is_open, kind)
        yield '<h2 class="on-screen">Lists for the machines</h2>'
        for title, columns, notes in machine_lists(self.account, self.result.changes):
            if columns:
                table = as_text(self.result.instance, columns, notes)
                content = f'<button class="print">Print this list</button>{self._table(table)}'
                yield _folded(printable(title), content, False, "handout", tag="h3")

    def _table(self, table: TextTable, kind: str = "") -> str:
        return f'<div class="wide {kind}">{table_html(table, links=self.links)}</div>'


def _costs(plans: dict[str, Account], remarks: Iterable[str]) -> str:
    table = table_html(comparison.side_by_side(plans))
    table = table.replace('<tr><td style="text-align:left">Total<', '<tr class="total"><td>Total<')
    told = "".join(map(_paragraph, remarks))
    return f'<h2>Cost, and what it is compared with</h2><div class="wide">{table}</div>{told}'


def _room_left(result: Result) -> str:
    if result.status == "optimal":
        return "It is proved that no plan costs less."
    if round(result.cost.total - result.lower_bound, 2) <= 0:
        return "No plan costs noticeably less."
    if result.gap > _WIDEST_TELLING_GAP:
        return "A longer search may find a cheaper plan."
    least = money(result.lower_bound, result.instance)
    return f"A longer search may find a cheaper plan, but none can cost less than {least}."


def _folded(heading: str, content: str, is_open: bool, kind: str = "", *, tag: str = "h2") -> str:
    summary = f"<summary><{tag}>{escape(heading)}</{tag}></summary>"
    return f'<details class="{kind}"{" open" * is_open}>{summary}{content}</details>'


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"
