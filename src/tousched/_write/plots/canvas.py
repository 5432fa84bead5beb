"""What the plots share: the figure, the colours, and the time axis."""

from __future__ import annotations

from io import BytesIO
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike, NDArray

from tousched._model.clock import Clock
from tousched._model.fields import of_type
from tousched._tables.cells import printable

PRICE_COLOUR = "#b5541c"
ROAD_COLOURS = ("#1b7f79", "#7b4fa3", "#c2410c", "#4d7c0f", "#be185d", "#a16207", "#475569")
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


class TimeAxis:
    """Places minutes on an axis of real dates, or of hours where there are no dates."""

    def __init__(self, clock: Clock | None) -> None:
        self._clock = clock

    def __call__(self, minutes: ArrayLike) -> NDArray[np.float64]:
        values = np.asarray(minutes, dtype=np.float64)
        if self._clock is None:
            return values / 60
        return values / 1440 + np.asarray(dates.date2num(self._clock.origin), dtype=np.float64)

    def label(self, axes: Axes, start: float, end: float) -> None:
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
            formats=["%Y", "%b %Y", "%d %b", "%H:%M", "%H:%M", "%H:%M:%S"],
            zero_formats=["%Y", "%b %Y", "%d %b", day, "%H:%M", "%H:%M:%S"],
            show_offset=False,
        )
        axes.xaxis.set_major_locator(locator)
        axes.xaxis.set_major_formatter(formatter)
        first, last = (f"{self._clock.to_datetime(edge):%d %b %Y}" for edge in (start, end))
        axes.set_xlabel(f"{first if first == last else f'{first} to {last}'}, {zone}")
