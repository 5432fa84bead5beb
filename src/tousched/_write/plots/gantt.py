"""The plan as a picture: machines under the price curve, and trucks under the road speed."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from itertools import cycle
from math import ceil
from typing import Any, NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Time, minute_intervals, minute_list
from tousched._model.result import Result
from tousched._write.columns import job_columns
from tousched._write.estimates import estimated_from
from tousched._write.plots.bars import Bar, add_key, draw_bars, draw_closures
from tousched._write.plots.canvas import (
    PRICE_COLOUR,
    ROAD_COLOURS,
    TimeAxis,
    literal,
    prepare,
    tidy,
)
from tousched._write.summary import money, title

_MOST_ROW_NAMES = 40
_SHARED_ROAD_COLOUR = "#6b7280"
_ESTIMATE_STYLE: dict[str, Any] = {
    "facecolor": "none",
    "edgecolor": "#e0b9a1",
    "hatch": "...",
    "linewidth": 0,
}


class _Trip(NamedTuple):
    number: int
    customer: str
    departure: float
    arrival: float


def gantt(
    result: Result,
    *,
    start: float | datetime | None = None,
    end: float | datetime | None = None,
    figure: Figure | None = None,
) -> Figure:
    """The whole plan, or the part of it from ``start`` to ``end``, in minutes or as dates."""
    chart = _Chart(check.of_type(result, Result, "result"), start, end)
    machines, lanes = len(result.instance.machines), len(chart.lanes)
    panels = [(chart.prices, 1.3), (chart.machines, _height(machines, 0.45, least=1.2))]
    if result.instance.customers:
        panels += [(chart.speeds, 0.9), (chart.trucks, _height(lanes, 0.25, least=0.7))]
    heights = [height for _, height in panels]
    figure = prepare(figure, 12, sum(heights) + 1.2)
    column = figure.subplots(len(panels), sharex=True, height_ratios=heights)
    chart.time.label(column[-1], chart.start, chart.end)
    for axes, (draw, _) in zip(column, panels, strict=True):
        tidy(axes, grid="x")
        draw(axes)
    heading = f"{literal(title(result), 80)}: total cost {money(result.cost.total)}"
    if estimated_from(result.instance) is not None:
        heading += ", with estimated prices"
    column[0].set_title(heading, loc="left")
    return figure


def whole_span(result: Result) -> tuple[float, float]:
    """The horizon, or the plan's own part of it where most of the horizon is unused."""
    plan, horizon = result.plan, result.instance._end
    first = min((run.start for run in plan.operations), default=0.0)
    ends = [run.end for run in plan.operations] + [trip.arrival or 0.0 for trip in plan.shipments]
    last = max(ends, default=horizon)
    margin = max(last - first, 720.0)
    return max(0.0, first - margin), max(last, min(horizon, last + margin))


def _height(rows: int, each: float, least: float) -> float:
    """Inches for a panel. Rows get thinner once there are many."""
    roomy, tight = min(rows, 7) * each, min(rows, _MOST_ROW_NAMES) * each * 0.4
    return max(least, roomy, tight)


def _in_lanes(trips: Sequence[_Trip]) -> list[list[_Trip]]:
    """Trips that are on the road together go in different rows."""
    lanes: list[list[_Trip]] = []
    for trip in sorted(trips, key=lambda trip: trip.departure):
        free = next((lane for lane in lanes if lane[-1].arrival <= trip.departure), None)
        if free is None:
            lanes.append([trip])
        else:
            free.append(trip)
    return lanes


class _Chart:
    def __init__(self, result: Result, start: Time | None, end: Time | None) -> None:
        self.result, self.instance = result, result.instance
        self.time = TimeAxis(self.instance._clock)
        first, last = whole_span(result)
        self.start = first if start is None else self._minutes(start, "start")
        self.end = last if end is None else self._minutes(end, "end")
        if self.end <= self.start:
            raise InputError(f"end (minute {self.end:g}) must be after start ({self.start:g})")
        trips = [
            _Trip(number, trip.customer, trip.departure, trip.arrival or trip.departure)
            for number, trip in enumerate(result.plan.shipments, start=1)
        ]
        self.lanes = _in_lanes([t for t in trips if self._in_view(t.departure, t.arrival)])
        self.colours = dict(zip((c.id for c in self.instance.customers), cycle(ROAD_COLOURS)))

    def _minutes(self, given: Time, where: str) -> float:
        time = check.time(given, where)
        return self.instance.to_minutes(time) if isinstance(time, datetime) else time

    def _in_view(self, begin: float, end: float) -> bool:
        return end >= self.start and begin <= self.end

    def _steps(self, ends: Sequence[float], values: Sequence[float]) -> tuple[Any, Any]:
        """The corners of a step function in view, so that the rest does not set the scale."""
        edges = np.array([0.0, *ends])
        shown = np.flatnonzero((edges[1:] > self.start) & (edges[:-1] < self.end))
        corners = np.column_stack([edges[shown], edges[shown + 1]]).ravel()
        return self.time(corners), np.repeat(np.asarray(values)[shown], 2)

    def prices(self, axes: Axes) -> None:
        tariff = self.instance.tariff
        times, prices = self._steps(minute_list(tariff.ends), tariff.prices)
        axes.plot(times, prices, color=PRICE_COLOUR, linewidth=1.2)
        axes.fill_between(times, prices, color=PRICE_COLOUR, alpha=0.12, linewidth=0)
        axes.set_ylabel("Price per kWh")
        if (begin := estimated_from(self.instance)) is not None and begin < self.end:
            axes.axvspan(*self.time([begin, self.end]), **_ESTIMATE_STYLE)
            add_key(axes, [("Estimated prices", Patch(**_ESTIMATE_STYLE))])

    def machines(self, axes: Axes) -> None:
        machines = self.instance.machines
        rows = {machine.id: row for row, machine in enumerate(machines)}
        powers = job_columns(self.instance, self.result.plan)["power_kw"]
        lowest, highest = min(powers, default=0.0), max(powers, default=0.0)
        # The palest blues are left out, as they would pass for idle time.
        shades = ScalarMappable(
            Normalize(lowest, highest) if highest > lowest else Normalize(0, highest or 1),
            ListedColormap(colormaps["Blues"](np.linspace(0.25, 1, 128))),
        )
        colours = shades.to_rgba(np.array(powers, dtype=float))
        bars = [
            Bar(rows[run.machine], run.start, run.end, tuple(colour), literal(run.job))
            for run, colour in zip(self.result.plan.operations, colours, strict=True)
            if self._in_view(run.start, run.end)
        ]
        downtime = [
            (row - 0.5, row + 0.5, *span)
            for row, machine in enumerate(machines)
            for span in minute_intervals(machine.downtime)
        ]
        draw_closures(axes, self.time, downtime, "Downtime")
        draw_bars(axes, self.time, bars, rows=len(machines))
        named = range(0, len(machines), ceil(len(machines) / _MOST_ROW_NAMES))
        size = 10 if len(machines) <= 12 else 8
        axes.set_yticks(named, [literal(machines[row].id) for row in named], fontsize=size)
        scale = axes.inset_axes((1.012, 0.04, 0.012, 0.92))
        axes.figure.colorbar(shades, cax=scale, label="Power, kW")

    def speeds(self, axes: Axes) -> None:
        customers = self.instance.customers
        roads = defaultdict(list)
        for customer in customers:
            roads[customer.traffic].append(customer.id)
        for traffic, names in roads.items():
            # The last speed holds for ever.
            ends = [*minute_list(traffic.ends)[:-1], max(self.end, minute_list(traffic.ends)[-1])]
            colour = self.colours[names[0]] if len(names) == 1 else _SHARED_ROAD_COLOUR
            axes.plot(*self._steps(ends, traffic.speeds_kmh), color=colour, linewidth=1.2)
        axes.set_ylabel("Road, km/h")
        axes.margins(y=0.2)
        if 1 < len(customers) <= len(ROAD_COLOURS):
            add_key(axes, [(literal(c, 16), Patch(color=ink)) for c, ink in self.colours.items()])

    def trucks(self, axes: Axes) -> None:
        rows = max(1, len(self.lanes))
        closed = [(-0.5, rows - 0.5, *span) for span in minute_intervals(self.instance.dock_closed)]
        draw_closures(axes, self.time, closed, "Dock closed")
        bars = [
            Bar(row, trip.departure, trip.arrival, self.colours[trip.customer], str(trip.number))
            for row, lane in enumerate(self.lanes)
            for trip in lane
        ]
        draw_bars(axes, self.time, bars, rows=rows)
        axes.set(yticks=[], ylabel="Trucks")
