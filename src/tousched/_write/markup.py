"""A result as HTML: the tables that a notebook and the report share."""

from __future__ import annotations

from collections.abc import Mapping
from html import escape

from tousched._model.lookup import EMPTY
from tousched._model.result import Result
from tousched._rules.account import Account
from tousched._write import sentences
from tousched._write.saving import saving_in_brief
from tousched._write.tables import TextTable, cost_table, news_tables, plan_tables

_NOTEBOOK_ROWS = 60


def table_html(
    table: TextTable, *, most_rows: int | None = None, links: Mapping[str, int] = EMPTY
) -> str:
    """A job that is among the ``links`` becomes a button for that entry of the report."""
    sides = [f' style="text-align:{"right" if numeric else "left"}">' for numeric in table.numeric]
    linked = table.headings.index("Job") if links and "Job" in table.headings else None

    def row_html(tag: str, cells: list[str]) -> str:
        texts = list(map(escape, cells))
        if tag == "td" and linked is not None and cells[linked] in links:
            texts[linked] = f'<button data-entry="{links[cells[linked]]}">{texts[linked]}</button>'
        parts = [f"<{tag}{side}{text}</{tag}>" for side, text in zip(sides, texts, strict=True)]
        return f"<tr>{''.join(parts)}</tr>"

    rows = [row_html("td", row) for row in table.rows[:most_rows]]
    if hidden := len(table.rows) - len(rows):
        rows.append(f'<tr><td colspan="{len(table.headings)}">and {hidden:,} more</td></tr>')
    body = "\n".join(rows)
    return f"<table><thead>{row_html('th', table.headings)}</thead>\n<tbody>{body}</tbody></table>"


def caveats_html(account: Account) -> list[str]:
    caveats = sentences.caveats(account)
    return [f'<p class="caveat"><strong>{escape(caveat)}</strong></p>' for caveat in caveats]


def notebook_html(result: Result) -> str:
    account = Account(result.instance, result.plan)
    tables = news_tables(account, result.changes) | plan_tables(account)
    lines = [
        sentences.scope(result),
        *sentences.findings(account, result.changes),
        *saving_in_brief(result, account),
        f"{sentences.verdict(result)} {sentences.effort(result)}",
    ]
    return "\n".join(
        [
            # Without these classes, a notebook would set an id such as $x$ as a formula.
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><strong>{escape(sentences.title(result))}</strong>:",
            f"{'<br>'.join(map(escape, lines))}</p>",
            *caveats_html(account),
            table_html(cost_table(result.instance, {"Cost": result.cost})),
            *(
                f"<p><strong>{heading}</strong></p>{table_html(table, most_rows=_NOTEBOOK_ROWS)}"
                for heading, table in tables.items()
            ),
            "</div>",
        ]
    )
