"""What the plots share: the figure, the colours, and the time axis."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from io import BytesIO
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from tousched._model.clock import Clock
from tousched._model.fields import of_type
from tousched._tables.cells import printable

PRICE_COLOUR = "#b5541c"
ROAD_COLOURS = ("#1b7f79", "#7b4fa3", "#c2410c", "#4d7c0f", "#be185d", "#a16207", "#475569")
DISTINCT_COLOURS = (*ROAD_COLOURS, "#1d4ed8", "#e879a6", "#38bdf8", "#84cc16", "#f59e0b")
ALERT_COLOUR = "#d61f1f"
GRID_COLOUR = "#e3e6ea"
_LONGEST_NAME = 24


class _Figure(Figure):
    """Shows in a notebook by itself, without pyplot and its global list of figures."""

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := BytesIO(), format="png")
        return buffer.getvalue()


def prepare(figure: Figure | None, width: float, height: float) -> Figure:
    if figure is None:
        return _Figure(figsize=(width, height), layout="constrained")
    of_type(figure, Figure, "figure").set_layout_engine("constrained")
    return figure


def literal(text: str, longest: int = _LONGEST_NAME) -> str:
    """An id as a label: cut to a length that leaves room for the plot, and never a formula."""
    text = printable(text)
    return (text if len(text) <= longest else f"{text[: longest - 1]}…").replace("$", r"\$")


def tidy(axes: Axes, grid: Any) -> None:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis=grid, color=GRID_COLOUR)
    axes.set_axisbelow(True)


def legend(axes: Axes, entries: Sequence[tuple[str, Artist]], **style: Any) -> None:
    """The labels are set afterwards, since matplotlib may drop one that begins with "_"."""
    drawn = axes.legend([key for _, key in entries], [" "] * len(entries), **style)
    for text, (label, _) in zip(drawn.get_texts(), entries, strict=True):
        text.set_text(label)


def add_key(axes: Axes, entries: Mapping[str, Artist]) -> None:
    """A legend above the panel, where it hides nothing."""
    if entries:
        legend(
            axes,
            list(entries.items()),
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=min(len(entries), 10),
            frameon=False,
            fontsize=8,
            borderaxespad=0,
            borderpad=0.1,
            columnspacing=1.2,
        )


class TimeAxis:
    """The minutes in view, on an axis of real dates, or of hours where there are no dates."""

    def __init__(self, clock: Clock | None, start: float, end: float) -> None:
        self._clock, self.start, self.end = clock, start, end

    def shows(self, start: float, end: float) -> bool:
        return end >= self.start and start <= self.end

    def steps(self, edges: ArrayLike, values: ArrayLike) -> tuple[Any, Any]:
        """The corners of a step function in view, so that the rest does not set the scale."""
        edges = np.asarray(edges)
        shown = np.flatnonzero((edges[1:] > self.start) & (edges[:-1] < self.end))
        corners = np.column_stack([edges[shown], edges[shown + 1]]).ravel()
        return self(corners), np.repeat(np.asarray(values)[shown], 2)

    def __call__(self, minutes: ArrayLike) -> NDArray[np.float64]:
        values = np.asarray(minutes, dtype=np.float64)
        if self._clock is None:
            return values / 60
        return values / 1440 + np.asarray(dates.date2num(self._clock.origin), dtype=np.float64)

    def label(self, axes: Axes) -> None:
        start, end = self.start, self.end
        axes.set_xlim(*self([start, end]))
        if self._clock is None:
            hours = (end - start) / 60
            shifts = [step for step in (1, 2, 3, 6, 12, 24, 48, 168) if 4 <= hours / step <= 16]
            if shifts:
                axes.xaxis.set_major_locator(ticker.MultipleLocator(shifts[0]))
            axes.set_xlabel("Hours from the start")
            return
        zone = self._clock.zone
        locator = dates.AutoDateLocator(zone, minticks=4, maxticks=11)
        day = "%a %d %b"
        formatter = dates.ConciseDateFormatter(
            locator,
            zone,
            formats=["%Y", "%b %Y", day, "%H:%M", "%H:%M", "%H:%M:%S"],
            zero_formats=["%Y", "%b %Y", day, day, "%H:%M", "%H:%M:%S"],
            show_offset=False,
        )
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(formatter)
        first, last = (f"{self._clock.to_datetime(edge):%d %b %Y}" for edge in (start, end))
        axes.set_xlabel(f"{first if first == last else f'{first} to {last}'}, {zone}")
