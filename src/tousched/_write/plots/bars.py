"""Rows of bars on a time axis that stay legible however many there are."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.text import Text

from tousched._write.plots.canvas import TimeAxis

_HALF_HEIGHT = 0.4
_FONT_POINTS = 8
_LEAST_FONT_POINTS = 6
_CLOSED_STYLE: dict[str, Any] = {"facecolor": "#f1f1f1", "edgecolor": "#c4c4c4", "hatch": "////"}


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    colour: Any
    label: str


class _FittedLabel(Text):
    """Drawn across its bar or upright, smaller if need be, or not at all."""

    def __init__(self, bar: Bar, left: float, right: float) -> None:
        is_dark = np.dot(to_rgb(bar.colour), (0.3, 0.59, 0.11)) < 0.55
        super().__init__(
            (left + right) / 2,
            bar.row,
            bar.label,
            color="white" if is_dark else "black",
            fontsize=_FONT_POINTS,
            ha="center",
            va="center_baseline",
            rotation_mode="anchor",
            in_layout=False,
        )
        self._corners = [(left, bar.row - _HALF_HEIGHT), (right, bar.row + _HALF_HEIGHT)]

    def draw(self, renderer: RendererBase) -> None:
        width, height = np.ptp(self.get_transform().transform(self._corners), axis=0)
        self.set_rotation(0)
        self.set_fontsize(_FONT_POINTS)
        box = self.get_window_extent(renderer)
        length = max(box.width, 1)
        across = min(1, 0.9 * width / length, height / box.height)
        upright = min(1, 0.9 * height / length, width / box.height)
        if (scale := max(across, upright)) * _FONT_POINTS >= _LEAST_FONT_POINTS:
            self.set_rotation(90 if upright > across else 0)
            self.set_fontsize(round(2 * scale * _FONT_POINTS) / 2)
            super().draw(renderer)


def _boxes(time: TimeAxis, spans: Sequence[tuple[float, float, float, float]]) -> Any:
    """The corners of rectangles given as (top, bottom, start, end)."""
    top, bottom, start, end = np.array(spans, dtype=float).reshape(-1, 4).T
    left, right = time(start), time(end)
    return np.transpose([(left, top), (right, top), (right, bottom), (left, bottom)], (2, 0, 1))


def draw_bars(axes: Axes, time: TimeAxis, bars: Sequence[Bar], *, rows: int) -> None:
    boxes = _boxes(
        time, [(b.row - _HALF_HEIGHT, b.row + _HALF_HEIGHT, b.start, b.end) for b in bars]
    )
    left, right = axes.get_xlim()
    points = (boxes[:, 1, 0] - boxes[:, 0, 0]) / (right - left) * axes.bbox.width
    points *= 72 / axes.figure.dpi
    # A white edge parts neighbours, but would wash out a thin bar: that gets its own colour.
    edges = ["white" if wide else bar.colour for bar, wide in zip(bars, points > 3, strict=True)]
    colours = [bar.colour for bar in bars]
    shapes = PolyCollection(boxes, facecolors=colours, edgecolors=edges, linewidths=0.4)
    axes.add_collection(shapes, autolim=False)
    # Where most bars are too thin for a label, a few stray ones would only be noise.
    if bars and np.quantile(points, 0.75) >= _LEAST_FONT_POINTS:
        for bar, box in zip(bars, boxes, strict=True):
            axes.add_artist(_FittedLabel(bar, box[0, 0], box[1, 0]))
    axes.set_ylim(rows - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def draw_closures(
    axes: Axes, time: TimeAxis, spans: Sequence[tuple[float, float, float, float]], name: str
) -> None:
    """Hatch the spans, given as (top, bottom, start, end), and name them above the panel."""
    if not spans:
        return
    shapes = PolyCollection(_boxes(time, spans), linewidths=0, **_CLOSED_STYLE)
    axes.add_collection(shapes, autolim=False)
    add_key(axes, [(name, Patch(linewidth=0, **_CLOSED_STYLE))])


def add_key(axes: Axes, entries: Sequence[tuple[str, Patch]]) -> None:
    """A legend in one line above the panel, where it hides nothing."""
    axes.legend(
        [patch for _, patch in entries],
        [name for name, _ in entries],
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=len(entries),
        frameon=False,
        fontsize=_FONT_POINTS,
        borderaxespad=0,
        borderpad=0.1,
    )
