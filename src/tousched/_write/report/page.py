"""The page, from the key figures down to the tables."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from html import escape
from importlib.resources import files

from tousched._model.result import Result
from tousched._rules.account import Account
from tousched._solve.baseline import price_blind
from tousched._tables.cells import printable
from tousched._write import sentences
from tousched._write.features import has_map
from tousched._write.markup import caveats_html, table_html
from tousched._write.plots.export import inline_svg
from tousched._write.plots.gantt import Chart, whole_span
from tousched._write.plots.routes import routes
from tousched._write.report import comparison
from tousched._write.report.closeups import close_up_spans
from tousched._write.report.comparison import BASELINE, Card
from tousched._write.saving import PRICE_BLIND, Saving
from tousched._write.tables import TextTable, news_tables, plan_tables
from tousched._write.wording import count, money, period, rounded

# Longer parts are folded away, and open with a click.
_MOST_OPEN_NEWS, _MOST_OPEN_ROWS, _MOST_OPEN_CLOSE_UPS = 15, 150, 7
_WIDEST_TELLING_GAP = 0.5


def report_html(result: Result) -> str:
    account = Account(result.instance, result.plan)
    plans, baseline = {"This plan": account}, price_blind(account)
    cards = list(comparison.plant_cards(account, baseline, "if prices are ignored"))
    if baseline:
        plans[BASELINE] = baseline
        cards.insert(0, comparison.saving_card(Saving(account, baseline), PRICE_BLIND))
    remarks = [comparison.about_the_baseline(account, baseline), _room_left(result)]
    return _page(
        result,
        [
            *_lead(result, account, cards),
            *_news(result, account),
            *_charts(result, "The plan"),
            *_costs(plans, remarks),
            *_details(result, account),
        ],
    )


def checked_plan_html(own: Result, faults: Sequence[str], found: Result | str) -> str:
    """A plan of the user's own, beside the one that a search found or the reason for none."""
    account = Account(own.instance, own.plan)
    plans, cards, remarks = {"Your plan": account}, list(comparison.plant_cards(account)), []
    if isinstance(found, Result):
        best = plans["Optimised plan"] = Account(found.instance, found.plan)
        if faults or best.deferred != account.deferred:
            reason = "your plan breaks rules" if faults else "the two plans make different orders"
            remarks.append(f"No saving is shown, as {reason}.")
        else:
            cards = list(comparison.plant_cards(account, best, "in the optimised plan"))
            card = comparison.saving_card(Saving(best, account), "your plan")
            cards.insert(0, card._replace(name=f"{card.name}, if optimised"))
        remarks.append(_room_left(found))
        beside = list(_charts(found, "The optimised plan", close_ups=False))
    else:
        beside = [f"<h2>No optimised plan</h2>{_paragraph(found)}"]
    verdict = "<p>Your plan keeps every rule.</p>"
    if faults:
        items = "".join(f"<li>{escape(printable(fault))}</li>" for fault in faults)
        heading = f"Your plan breaks {count(len(faults), 'rule')}"
        verdict = _folded(heading, f"<ul>{items}</ul>", len(faults) <= _MOST_OPEN_NEWS)
    return _page(
        own,
        [
            *_lead(own, account, cards),
            verdict,
            *_news(own, account),
            *_costs(plans, remarks),
            *_charts(own, "Your plan"),
            *beside,
            *_details(own, account),
        ],
    )


def _page(result: Result, sections: Iterable[str]) -> str:
    style = files(__package__).joinpath("page.css").read_text(encoding="utf-8")
    body = "\n".join(sections)
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(sentences.title(result))}</title>
<style>
{style}</style>
</head>
<body>
{body}
</body>
</html>
"""


def _lead(result: Result, account: Account, cards: Iterable[Card]) -> Iterator[str]:
    yield f"<h1>{escape(sentences.title(result))}</h1>"
    yield _paragraph(sentences.scope(result))
    yield '<div class="figures">'
    for name, value, note, tone in cards:
        figure = f"{name}<strong>{escape(value)}</strong><small>{escape(note)}</small>"
        yield f'<div class="{tone}">{figure}</div>'
    yield "</div>"
    yield from caveats_html(account)


def _news(result: Result, account: Account) -> Iterator[str]:
    if result.changes is not None:
        yield _paragraph(" ".join(sentences.what_changed(result.changes, result.instance)))
    for heading, table in news_tables(account, result.changes).items():
        yield _listed(heading, table, _MOST_OPEN_NEWS)


def _charts(result: Result, heading: str, *, close_ups: bool = True) -> Iterator[str]:
    chart, (first, last) = Chart(result), whole_span(result)
    hint = '<p class="on-screen">Point at a bar for its details.</p>'
    yield f"<h2>{heading}</h2>{hint}{_figure(inline_svg(partial(chart.draw, first, last)))}"
    spans = close_up_spans(chart.account, last - first) if close_ups else []
    for start, end in spans:
        margin = (end - start) / 100
        svg = inline_svg(partial(chart.draw, start - margin, end + margin, close_up=True))
        name = f"Close-up: hour {rounded(start / 60)} to {rounded(end / 60)}"
        if result.instance._clock:
            name = f"Close-up: {period(result.instance, start, end)}"
        yield _folded(name, _figure(svg), len(spans) <= _MOST_OPEN_CLOSE_UPS, tag="h3")


def _costs(plans: dict[str, Account], remarks: Iterable[str]) -> Iterator[str]:
    table = table_html(comparison.side_by_side(plans))
    table = table.replace('<tr><td style="text-align:left">Total<', '<tr class="total"><td>Total<')
    yield f'<h2>Cost, and what it is compared with</h2><div class="wide">{table}</div>'
    yield from map(_paragraph, remarks)


def _room_left(result: Result) -> str:
    if result.status == "optimal":
        return "It is proved that no plan costs less."
    if round(result.cost.total - result.lower_bound, 2) <= 0:
        return "No plan costs noticeably less."
    if result.gap > _WIDEST_TELLING_GAP:
        return "A longer search may find a cheaper plan."
    least = money(result.lower_bound, result.instance)
    return f"A longer search may find a cheaper plan, but none can cost less than {least}."


def _details(result: Result, account: Account) -> Iterator[str]:
    if has_map(result.instance) and result.plan.shipments:
        yield f"<h2>Routes</h2>{_figure(inline_svg(partial(routes, result)), 'map')}"
    for heading, table in plan_tables(account, in_full=True).items():
        yield _listed(heading, table, _MOST_OPEN_ROWS)


def _listed(heading: str, table: TextTable, most_open: int) -> str:
    content = f'<div class="wide">{table_html(table)}</div>'
    if len(table.rows) <= most_open:
        return f"<h2>{heading}</h2>{content}"
    return _folded(f"{heading} ({len(table.rows):,})", content, False)


def _folded(heading: str, content: str, is_open: bool, *, tag: str = "h2") -> str:
    summary = f"<summary><{tag}>{escape(heading)}</{tag}></summary>"
    return f"<details{' open' * is_open}>{summary}{content}</details>"


def _figure(svg: str, kind: str = "chart") -> str:
    return f'<figure class="wide {kind}">{svg}</figure>'


def _paragraph(text: str) -> str:
    return f"<p>{escape(text)}</p>"
