"""Rows of bars on a time axis that stay legible however many there are."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.patches import Patch
from matplotlib.text import Text

from tousched._write.plots.canvas import TimeAxis, literal

_HALF_HEIGHT = 0.4
_FONT_POINTS = 8
_LEAST_FONT_POINTS = 6
MOST_ROW_NAMES = 60
CLOSED_STYLE: dict[str, Any] = {"facecolor": "#f4f4f4", "edgecolor": "#d4d4d4", "hatch": "////"}


class Bar(NamedTuple):
    row: int
    start: float
    end: float
    colour: Any
    label: str


class Band(NamedTuple):
    """A stretch of time with no label, centred on ``row``."""

    row: float
    height: float
    start: float
    end: float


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
            shown = max(box[0, 0], left), min(box[1, 0], right)
            if bar.label and shown[0] < shown[1]:
                axes.add_artist(_FittedLabel(bar, *shown))
    axes.set_ylim(rows - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)


def draw_bands(
    axes: Axes, time: TimeAxis, bands: Sequence[Band], name: str, **style: Any
) -> dict[str, Artist]:
    """Draw those in view, and give their entry for the legend."""
    if not (shown := [band for band in bands if time.shows(band.start, band.end)]):
        return {}
    spans = [(b.row - b.height / 2, b.row + b.height / 2, b.start, b.end) for b in shown]
    shapes = PolyCollection(_boxes(time, spans), linewidths=0, **style)
    axes.add_collection(shapes, autolim=False)
    return {name: Patch(linewidth=0, **style)}


def name_rows(axes: Axes, names: Sequence[str]) -> None:
    named = range(0, len(names), ceil(max(1, len(names)) / MOST_ROW_NAMES))
    size = 10 if len(names) <= 12 else 8
    axes.set_yticks(named, [literal(names[row]) for row in named], fontsize=size)
