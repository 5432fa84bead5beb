"""A result laid out for a terminal."""

from __future__ import annotations

from collections.abc import Iterator
from unicodedata import category, east_asian_width

from tousched._model.result import Changes, Result
from tousched._rules.account import Account
from tousched._write import sentences
from tousched._write.saving import saving_in_brief
from tousched._write.tables import TextTable, cost_table, news_tables, plan_tables


def width_of(text: str) -> int:
    """Columns taken on a terminal: two for an East Asian character, none for an accent."""
    if text.isascii():
        return len(text)
    return sum(1 + (east_asian_width(char) in "WF") for char in text if category(char) != "Mn")


def lay_out(table: TextTable) -> str:
    rows = [table.headings, *table.rows]
    widths = [max(map(width_of, column)) for column in zip(*rows, strict=True)]

    def padded(row: list[str]) -> Iterator[str]:
        for cell, width, numeric in zip(row, widths, table.numeric, strict=True):
            gap = " " * (width - width_of(cell))
            yield gap + cell if numeric else cell + gap

    return "\n".join("  ".join(padded(row)).rstrip() for row in rows)


def summary(result: Result) -> str:
    """The cost comes last, where it stays in sight however long the plan is."""
    account = Account(result.instance, result.plan)
    paragraphs = [f"{sentences.title(result)}: {sentences.scope(result)}"]
    for heading, table in plan_tables(account).items():
        # The first column tells what the other tables are.
        paragraphs.append("Rests:\n" * (heading == "Rests") + lay_out(table))
    paragraphs += news_and_cost(account, result.changes)
    if saving := saving_in_brief(result, account):
        paragraphs.append("\n  ".join(saving))
    return "\n\n".join([*paragraphs, f"{sentences.verdict(result)}\n{sentences.effort(result)}"])


def news_and_cost(account: Account, changes: Changes | None = None) -> Iterator[str]:
    for heading, table in news_tables(account, changes).items():
        yield f"{heading}:\n{lay_out(table)}"
    yield lay_out(cost_table(account.instance, {"Cost": account.cost}))
    if findings := sentences.findings(account, changes):
        yield "\n".join(findings)
    yield from sentences.caveats(account)
