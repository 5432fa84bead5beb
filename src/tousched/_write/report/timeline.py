"""The part of the page that scripts bring to life: the charts, the search and their data."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Sequence
from hashlib import sha256
from importlib.resources import files
from typing import Any

_SCRIPTS = ("looks.js", "axis.js", "chart.js", "page.js")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; img-src data:; script-src 'sha256-{}'"
_NO_SCRIPT = """<noscript><p class="caveat">The chart and the search need scripts: save this file,
and open it in a browser.</p></noscript>"""
_FINDER = """<aside aria-label="Search and details">
<input id="search" type="search" placeholder="Find an order or a customer ( / )"
 aria-label="Find an order or a customer" autocomplete="off">
<div id="status" role="status"></div><div id="details"></div>
</aside>"""


def resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def timeline_html(headings: Sequence[str], *, has_now: bool) -> str:
    """A chart under each heading, beside one search."""
    charts = "".join(_chart(heading, "Now" if has_now else "Start") for heading in headings)
    return f'{_NO_SCRIPT}<div class="timeline"><div>{charts}</div>{_FINDER}</div>'


def _chart(heading: str, home: str) -> str:
    keys = {
        "ArrowLeft": ("Earlier", "&larr;"),
        "ArrowRight": ("Later", "&rarr;"),
        "+": ("Zoom in", "+"),
        "-": ("Zoom out", "&minus;"),
        "Home": (home, home),
        "0": ("Whole plan", "Whole plan"),
    }
    buttons = "".join(
        f'<button data-key="{key}" aria-label="{name}" title="{name}">{face}</button>'
        for key, (name, face) in keys.items()
    )
    return f"""<figure class="chart">
<div class="head"><div class="tools"><h2>{heading}</h2>{buttons}<output></output></div>
<canvas class="ruler"></canvas></div>
<div class="lanes" tabindex="0" role="img" aria-label="{heading} as a chart. The arrow keys pan, \
and plus and minus zoom. The lists below hold the same plan."></div>
<figcaption><div class="legend"></div><small class="on-screen">Drag or use the arrow keys to pan.
Ctrl and the wheel, or + and &minus;, zoom. Click a bar to see why it is there.</small></figcaption>
</figure>"""


def scripts_html(data: dict[str, Any]) -> tuple[str, str]:
    """The scripts, and a policy under which a browser runs only them and fetches nothing."""
    # With no "<" in it, no text of a user's can end the element.
    packed = json.dumps(data, separators=(",", ":"), allow_nan=False).replace("<", "\\u003c")
    code = '"use strict";\n' + "\n".join(map(resource, _SCRIPTS))
    digest = b64encode(sha256(code.encode()).digest()).decode()
    return (
        f'<div id="tip" hidden></div>\n<script id="data" type="application/json">{packed}</script>'
        f"\n<script>{code}</script>",
        _POLICY.format(digest),
    )
