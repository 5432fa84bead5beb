"""The chart's panels for delivery: the speed on the road, and a lane for each vehicle."""

from __future__ import annotations

from collections import defaultdict
from itertools import cycle
from typing import Any

from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.patches import Patch

from tousched._model.fields import minute_intervals, minute_list
from tousched._rules.account import Account
from tousched._write.features import has_routes
from tousched._write.layout import Lane
from tousched._write.plots.bars import CLOSED_STYLE, Band, Bar, draw_bands, draw_bars, name_rows
from tousched._write.plots.canvas import DISTINCT_COLOURS, TimeAxis, add_key, literal

_SHARED_ROAD_COLOUR = "#6b7280"
_MOST_ROADS, _MOST_STOPS = 50, 250


class TruckPanels:
    """Trips take their customer's colour where each has one of a few, and else their kind's."""

    def __init__(self, account: Account) -> None:
        self.account, self.instance = account, account.instance
        customers = [customer.id for customer in self.instance.customers]
        self.by_customer = len(customers) <= len(DISTINCT_COLOURS) and all(
            len(trip._calls) == 1 for trip in account.plan.shipments
        )
        kinds = [kind.id or "Trip" for kind in self.instance._fleet]
        names = customers if self.by_customer else kinds
        self.colours = dict(zip(names, cycle(DISTINCT_COLOURS)))

    def draw_speeds(self, axes: Axes, time: TimeAxis) -> None:
        roads = defaultdict(list)
        for customer in self.instance.customers:
            roads[customer.traffic].append(customer.id)
        for traffic, names in list(roads.items())[:_MOST_ROADS]:
            # The last speed holds for ever.
            *ends, last = minute_list(traffic.ends)
            steps = time.steps([0.0, *ends, max(time.end, last)], traffic.speeds_kmh)
            is_own = self.by_customer and len(names) == 1
            colour = self.colours[names[0]] if is_own else _SHARED_ROAD_COLOUR
            axes.plot(*steps, color=colour, linewidth=1.2 if len(roads) < 3 or is_own else 0.6)
        axes.set_ylabel("Road,\nkm/h")
        axes.margins(y=0.2)

    def draw(self, lanes: list[Lane], axes: Axes, time: TimeAxis) -> None:
        rows = max(1, len(lanes))
        closed = minute_intervals(self.instance.dock_closed)
        dock = [Band((rows - 1) / 2, rows, *span) for span in closed]
        key: dict[str, Artist] = {
            literal(name, 16): Patch(color=colour) for name, colour in self.colours.items()
        }
        key |= draw_bands(axes, time, dock, "Dock closed", **CLOSED_STYLE)
        bars, loading, calls = [], [], []
        for row, lane in enumerate(lanes):
            for number, trip in lane.trips:
                departure, customer = trip.shipment.departure, trip.shipment._calls[0].customer
                colour = self.colours[customer if self.by_customer else trip.truck.id or "Trip"]
                bars.append(Bar(row, departure, trip.end, colour, str(number)))
                if trip.loading < departure:
                    loading.append(Band(row, 0.5, trip.loading, departure))
                calls += [(leg.unloading, row - 0.4) for leg in trip.legs if leg.customer]
        key |= draw_bands(axes, time, loading, "Loading", facecolor="#aab2bd")
        draw_bars(axes, time, bars, rows=rows)
        if 0 < len(calls) <= _MOST_STOPS and has_routes(self.instance):
            times, tops = zip(*calls, strict=True)
            style: dict[str, Any] = {"color": "black", "markersize": 4.5, "markeredgewidth": 0}
            (key["Stop"],) = axes.plot(time(times), tops, "v", scalex=False, scaley=False, **style)
        name_rows(axes, [lane.name for lane in lanes if any(lane.name for lane in lanes)])
        axes.set_ylabel("Trucks")
        add_key(axes, key)
