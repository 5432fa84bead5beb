"""The chart's panel for the machines: jobs, set-ups, pauses, rests and downtime."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.colors import ListedColormap, Normalize

from tousched._model.fields import minute_intervals
from tousched._model.result import Changes
from tousched._rules.account import Account
from tousched._rules.work import Work
from tousched._write.columns import Row, job_columns, rows_of
from tousched._write.layout import label_of
from tousched._write.plots.bars import CLOSED_STYLE, Band, Bar, draw_bands, draw_bars, name_rows
from tousched._write.plots.canvas import ALERT_COLOUR, TimeAxis, add_key, literal
from tousched._write.summary import width_of
from tousched._write.wording import natural

_BANDS: dict[str, dict[str, Any]] = {
    "Downtime": CLOSED_STYLE,
    "Unstaffed": {"facecolor": "#efe9da"},
    "Resting": {"facecolor": "#9cc3a5"},
    "Warming up": {"facecolor": "#2f7d46"},
    "Set-up": {"facecolor": "#f0a330"},
    "Paused": {"facecolor": "#33618f"},
}
# Each is a strip along the edge of a job's bar: its offset from the middle, and its colour.
_MARKS = {
    "Late": (0.44, ALERT_COLOUR),
    "Pinned": (-0.44, "black"),
    "Moved or new": (-0.44, "#c026d3"),
}


class MachinePanel:
    def __init__(self, account: Account, changes: Changes | None) -> None:
        self.account, self.instance = account, account.instance
        self.names = sorted(account.work, key=natural)
        self.rows = {name: row for row, name in enumerate(self.names)}
        self.facts: dict[str, Row] = {r["job"]: r for r in rows_of(job_columns(account, changes))}
        self.works = [work for work in account.all_work if work.leads]
        powers = [work.power_kw for work in self.works]
        lowest, highest = min(powers, default=0.0), max(powers, default=0.0)
        # The palest blues are left out, as they would pass for idle time.
        self.norm = Normalize(lowest, highest) if highest > lowest else Normalize(0, highest or 1)
        self.shades = ListedColormap(colormaps["Blues"](np.linspace(0.25, 1, 128)))
        self.colours = self.shades(self.norm(np.array(powers, dtype=float)))
        # Tall enough for the longest label to stand upright.
        longest = max((width_of(literal(job)) for job in account.runs), default=0)
        self.row_inches = min(max(0.45, 0.085 * longest), 1.2)

    def draw(self, axes: Axes, time: TimeAxis) -> None:
        key = dict[str, Artist]()
        for name, style in _BANDS.items():
            key |= draw_bands(axes, time, self._bands[name], name, **style)
        draw_bars(axes, time, list(self._bars(time)), rows=len(self.names))
        for name, (_, colour) in _MARKS.items():
            key |= draw_bands(axes, time, self._bands[name], name, facecolor=colour)
        name_rows(axes, self.names)
        add_key(axes, key)
        share = min(0.92, 5 / len(self.names) + 0.1)
        scale = axes.inset_axes((1.012, 0.96 - share, 0.012, share))
        shades = ScalarMappable(self.norm, self.shades)
        axes.figure.colorbar(shades, cax=scale, label="Job's power, kW")

    def _bars(self, time: TimeAxis) -> Iterator[Bar]:
        for work, colour in zip(self.works, self.colours, strict=True):
            row, label = self.rows[work.machine.id], literal(label_of(work))
            for start, end in work.working:
                if time.shows(start, end):
                    yield Bar(row, start, end, tuple(colour), label)

    @cached_property
    def _bands(self) -> dict[str, list[Band]]:
        bands: dict[str, list[Band]] = {name: [] for name in (*_BANDS, *_MARKS)}

        def add(name: str, height: float, start: float, end: float) -> None:
            if end > start:
                bands[name].append(Band(row, height, start, end))

        for machine in self.instance.machines:
            row = self.rows[machine.id]
            for name, spans in (("Downtime", machine.downtime), ("Unstaffed", machine.unstaffed)):
                bands[name] += [Band(row, 1, *span) for span in minute_intervals(spans)]
            for rest, _, _, waking in self.account.sleeps[machine.id]:
                add("Resting", 0.25, rest.start, waking)
                add("Warming up", 0.45, waking, rest.end)
            for work in self.account.work[machine.id]:
                for span in work.setup:
                    add("Set-up", 0.55, *span)
                for (_, stops), (resumes, _) in pairwise(work.working):
                    add("Paused", 0.08, stops, resumes)
                for mark in self._marks(work):
                    middle = row + _MARKS[mark][0]
                    bands[mark] += [Band(middle, 0.1, *span) for span in work.working]
        return bands

    def _marks(self, work: Work) -> Iterator[str]:
        facts = self.facts[work.job.id]
        if facts.get("late_minutes"):
            yield "Late"
        if work.run.pinned:
            yield "Pinned"
        elif facts.get("change") in ("moved", "added"):
            yield "Moved or new"
