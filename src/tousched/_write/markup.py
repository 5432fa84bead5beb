"""A result as HTML: the tables that a notebook and the report share."""

from __future__ import annotations

from html import escape

from tousched._model.result import Result
from tousched._write import summary
from tousched._write.summary import TextTable

_NOTEBOOK_ROWS = 60


def table_html(table: TextTable, *, most_rows: int | None = None) -> str:
    def row_html(tag: str, cells: list[str]) -> str:
        sides = ("right" if numeric else "left" for numeric in table.numeric)
        return "<tr>{}</tr>".format(
            "".join(
                f'<{tag} style="text-align:{side}">{escape(cell)}</{tag}>'
                for cell, side in zip(cells, sides, strict=True)
            )
        )

    rows = [row_html("td", row) for row in table.rows[:most_rows]]
    if hidden := len(table.rows) - len(rows):
        rows.append(f'<tr><td colspan="{len(table.headings)}">and {hidden:,} more</td></tr>')
    body = "\n".join(rows)
    return f"<table><thead>{row_html('th', table.headings)}</thead>\n<tbody>{body}</tbody></table>"


def caveats_html(result: Result) -> list[str]:
    caveats = summary.caveats(result.instance, result.plan)
    return [f"<p><strong>{escape(caveat)}</strong></p>" for caveat in caveats]


def notebook_html(result: Result) -> str:
    tables = (
        summary.cost_table(result.instance, {"Cost": result.cost}),
        summary.job_table(result),
        summary.truck_table(result),
    )
    return "\n".join(
        [
            # Without these classes, a notebook would set an id such as $x$ as a formula.
            '<div class="tex2jax_ignore mathjax_ignore">',
            f"<p><strong>{escape(summary.title(result))}</strong>: {escape(summary.scope(result))}",
            f"<br>{escape(summary.verdict(result))} {escape(summary.effort(result))}</p>",
            *caveats_html(result),
            *(table_html(table, most_rows=_NOTEBOOK_ROWS) for table in tables if table.rows),
            "</div>",
        ]
    )
