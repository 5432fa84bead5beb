"""Figures as the bytes of a picture, or as SVG within a page."""

from __future__ import annotations

import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from io import BytesIO, StringIO
from threading import Lock
from typing import cast

from matplotlib import rc_context
from matplotlib.figure import Figure

from tousched._model.result import Result
from tousched._write.plots.fonts import spell_out, unspelled
from tousched._write.plots.gantt import gantt

_DOTS_PER_INCH = 160
_NO_METADATA = dict.fromkeys(["Creator", "Date", "Format", "Type"])
# Matplotlib's SVG options and Python's warning filters belong to the whole process.
_SETTINGS_LOCK = Lock()
_MISSING_GLYPH = "Glyph .* missing|Matplotlib currently does not support"


def picture_bytes(result: Result, kind: str) -> bytes:
    with _SETTINGS_LOCK, _no_word_of_missing_glyphs():
        figure = gantt(result)
        figure.savefig(buffer := BytesIO(), format=kind, dpi=_DOTS_PER_INCH)
    if letters := unspelled(figure):
        warnings.warn(
            f"no installed font has {letters[:10]!r}, so the chart shows boxes; install one that "
            "does, such as a Noto font",
            stacklevel=4,
        )
    return buffer.getvalue()


def inline_svg(draw: Callable[[], Figure]) -> str:
    """Its text stays text, so the browser's fonts show any script."""
    settings = rc_context({"svg.fonttype": "none", "svg.hashsalt": "tousched"})
    with _SETTINGS_LOCK, settings, _no_word_of_missing_glyphs():
        figure = spell_out(draw())
        # Left to `savefig`, the layout would cost a whole second drawing.
        if layout := figure.get_layout_engine():
            layout.execute(figure)
            figure.set_layout_engine(None)
        figure.savefig(buffer := StringIO(), format="svg", metadata=_NO_METADATA)

    svg = buffer.getvalue()
    return svg[svg.index("<svg") :]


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
