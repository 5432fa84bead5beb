"""The plan as a picture: machines under the price and the load, and trucks under the road speed."""

from __future__ import annotations

from collections.abc import Callable
from datetime import datetime
from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.fields import Time
from tousched._model.instance import Instance
from tousched._model.result import Result
from tousched._rules.account import Account
from tousched._write.estimates import estimated_from
from tousched._write.features import has_site_load
from tousched._write.layout import truck_lanes, whole_span
from tousched._write.plots.bars import MOST_ROW_NAMES
from tousched._write.plots.canvas import TimeAxis, literal, prepare, tidy
from tousched._write.plots.fonts import spell_out
from tousched._write.plots.machines import MachinePanel
from tousched._write.plots.power import draw_load, draw_prices
from tousched._write.plots.trucks import TruckPanels
from tousched._write.sentences import title
from tousched._write.wording import money

WIDTH = 12


def gantt(
    result: Result,
    *,
    start: float | datetime | None = None,
    end: float | datetime | None = None,
    figure: Figure | None = None,
) -> Figure:
    """The whole plan, or the part of it from ``start`` to ``end``, in minutes or as dates."""
    instance = check.of_type(result, Result, "result").instance
    first, last = whole_span(result)
    first = first if start is None else _minutes(instance, start, "start")
    last = last if end is None else _minutes(instance, end, "end")
    if last <= first:
        raise InputError(f"end (minute {last:g}) must be after start ({first:g})")
    figure = Chart(result).draw(first, last, figure)
    heading = f"{literal(title(result), 80)}: total cost "
    heading += literal(money(result.cost.total, instance), 60)
    if estimated_from(instance) is not None:
        heading += ", with estimated prices"
    figure.axes[0].set_title(heading, loc="left")
    return spell_out(figure)


def _minutes(instance: Instance, given: Time, where: str) -> float:
    time = check.time(given, where)
    return instance.to_minutes(time) if isinstance(time, datetime) else time


class Chart:
    """Draws any part of one plan."""

    def __init__(self, result: Result) -> None:
        self.account = Account(result.instance, result.plan)
        self.machines = MachinePanel(self.account, result.changes)
        self.trucks = TruckPanels(self.account)

    def draw(self, start: float, end: float, figure: Figure | None) -> Figure:
        instance = self.account.instance
        time = TimeAxis(instance._clock, start, end)
        panels: list[tuple[Callable[[Axes, TimeAxis], None], float]] = [
            (partial(draw_prices, instance), 1.3)
        ]
        if has_site_load(instance):
            panels.append((partial(draw_load, self.account), 1.5))
        machines, row = len(instance.machines), self.machines.row_inches
        panels.append((self.machines.draw, max(1.2, _height(machines, row))))
        if instance.customers:
            lanes = truck_lanes(self.account, time.shows)
            panels.append((self.trucks.draw_speeds, 0.9))
            height = max(0.7, _height(len(lanes), 0.3))
            panels.append((partial(self.trucks.draw, lanes), height))
        heights = [height for _, height in panels]
        figure = prepare(figure, WIDTH, sum(heights) + 0.7 + 0.2 * len(panels))
        column = figure.subplots(len(panels), sharex=True, height_ratios=heights)
        time.label(column[-1])
        for axes, (draw, _) in zip(column, panels, strict=True):
            tidy(axes, grid="x")
            draw(axes, time)
        self._mark_now(list(column), time)
        return figure

    def _mark_now(self, column: list[Axes], time: TimeAxis) -> None:
        now = self.account.plan.now
        if now is None or now < time.start:
            return
        for axes in column:
            past = time([time.start, min(now, time.end)])
            axes.axvspan(*past, color="#64748b", alpha=0.13, linewidth=0, zorder=0)
            if now <= time.end:
                axes.axvline(past[1], color="black", linewidth=1.2, zorder=0.9)
        if now <= time.end:
            top = float(time(now)), 1
            where = ("data", "axes fraction")
            column[0].annotate("Now", top, (3, -9), where, "offset points", fontweight="bold")


def _height(rows: int, each: float) -> float:
    """Inches for a panel. Rows get thinner once there are many."""
    return max(min(rows, 8) * each, min(rows, MOST_ROW_NAMES) * 0.17)
