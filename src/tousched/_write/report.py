"""The report: one HTML page that needs nothing beside it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from html import escape
from importlib.resources import files
from io import StringIO
from math import ceil
from threading import Lock
from typing import cast

from matplotlib import rc_context

from tousched._model.plan import Cost
from tousched._model.result import Result
from tousched._write import summary
from tousched._write.baseline import as_they_come
from tousched._write.markup import caveats_html, table_html
from tousched._write.plots.gantt import gantt, whole_span
from tousched._write.summary import money

_JOBS_PER_CLOSE_UP = 50
_MOST_CLOSE_UPS = 10
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
# Matplotlib's SVG options and Python's warning filters belong to the whole process.
_SETTINGS_LOCK = Lock()
_MISSING_GLYPH = "Glyph .* missing|Matplotlib currently does not support"


def report_html(result: Result) -> str:
    baseline = as_they_come(result.instance)
    body = "\n".join(_sections(result, baseline.cost if baseline.feasible else None))
    style = files(__package__).joinpath("report.css").read_text(encoding="utf-8")
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(summary.title(result))}</title>
<style>
{style}</style>
</head>
<body>
{body}
</body>
</html>
"""


def _sections(result: Result, baseline: Cost | None) -> Iterator[str]:
    yield f"<h1>{escape(summary.title(result))}</h1>"
    yield f"<p>{escape(summary.scope(result))}</p>"
    yield from caveats_html(result)
    yield f'<div class="figures">{"".join(_key_figures(result, baseline))}</div>'
    yield _chart(result, *whole_span(result))
    if close_ups := list(_close_ups(result)):
        yield f"<details><summary>Close-ups</summary>{''.join(close_ups)}</details>"

    costs = {"This plan": result.cost} | ({"As they come": baseline} if baseline else {})
    yield f"<h2>Cost</h2>{table_html(summary.cost_table(result.instance, costs))}"
    if baseline:
        loading = ", and trucks are filled in that order" if result.plan.shipments else ""
        yield f"<p>As they come: each order runs in turn, as early as possible{loading}.</p>"
    yield f"<p>{escape(summary.verdict(result))} {escape(summary.effort(result))}</p>"
    tables = {"Trucks": summary.truck_table(result), "Jobs": summary.job_table(result)}
    for heading, table in tables.items():
        if table.rows:
            yield f'<h2>{heading}</h2><div class="wide">{table_html(table)}</div>'


def _key_figures(result: Result, baseline: Cost | None) -> Iterator[str]:
    def card(name: str, value: str, note: str) -> str:
        return f"<div>{name}<strong>{value}</strong><small>{note}</small></div>"

    parts = summary.cost_parts(result.instance, result.cost)
    split = ", ".join(f"{part.lower()} {money(amount)}" for part, amount in parts.items())
    yield card("Total cost", money(result.cost.total), split)
    if baseline:
        saving = baseline.total - result.cost.total
        # Where prices are negative, a share of the cost means nothing.
        share = f" ({abs(saving) / baseline.total:.1%})" if baseline.total > 0 else ""
        name = "Saving" if round(saving, 2) >= 0 else "Extra cost"
        yield card(name, money(abs(saving)) + share, "against running the orders as they come")
    proof = "proved optimal" if result.status == "optimal" else "the most that is left to save"
    yield card("Gap", f"{result.gap:.2%}", proof)


def _close_ups(result: Result) -> Iterator[str]:
    """A long plan again, a few days at a time, so that its jobs can be told apart."""
    runs = result.plan.operations
    per_machine = len(runs) / max(1, len({run.machine for run in runs}))
    pieces = min(ceil(per_machine / _JOBS_PER_CLOSE_UP), _MOST_CLOSE_UPS)
    if pieces < 2:
        return
    first, last = min(run.start for run in runs), max(run.end for run in runs)
    length = (last - first) / pieces
    for start in (first + k * length for k in range(pieces)):
        yield _chart(result, start, start + length)


def _chart(result: Result, start: float, end: float) -> str:
    """Inline SVG. Its text stays text, so the browser's fonts show ids in any script."""
    settings = rc_context({"svg.fonttype": "none", "svg.hashsalt": "tousched"})
    with _SETTINGS_LOCK, settings, _no_word_of_missing_glyphs():
        figure = gantt(result, start=start, end=end)
        figure.savefig(buffer := StringIO(), format="svg", metadata=_NO_METADATA)
    svg = buffer.getvalue()
    return f'<figure class="wide">{svg[svg.index("<svg") :]}</figure>'


@contextmanager
def _no_word_of_missing_glyphs() -> Iterator[None]:
    """Adds one filter and removes it. `catch_warnings` would undo other threads' changes too."""
    filters = cast(list[object], warnings.filters)
    ours = ("ignore", re.compile(_MISSING_GLYPH), Warning, None, 0)
    filters.insert(0, ours)
    try:
        yield
    finally:
        with suppress(ValueError):
            filters.remove(ours)
