"""The trips on a map without a background: straight lines between the places."""

from __future__ import annotations

import math
from itertools import cycle, pairwise
from typing import Any

from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from tousched._model.errors import InputError
from tousched._model.fields import of_type
from tousched._model.instance import Instance
from tousched._model.result import Result
from tousched._write.features import has_map
from tousched._write.plots.canvas import DISTINCT_COLOURS, legend, literal, prepare
from tousched._write.plots.fonts import spell_out
from tousched._write.wording import natural, vehicle_name

_KM_PER_DEGREE = 111.2
_MOST_NAMES = 60
_MOST_ARROWS = 150


def routes(result: Result, *, figure: Figure | None = None) -> Figure:
    """Each trip from the plant through its stops, where the customers have coordinates."""
    instance, trips = of_type(result, Result, "result").instance, result.plan.shipments
    if not has_map(instance):
        raise InputError("a map needs customers with a latitude and a longitude")
    plant, places = _in_km(instance)
    figure = prepare(figure, 9, 6.5)
    axes = figure.subplots()
    names = [f"Truck {k}" for k in range(1, len(trips) + 1)]
    if len(names) > len(DISTINCT_COLOURS):
        names = [vehicle_name(trip) or "Trucks" for trip in trips]
    if len(set(names)) > len(DISTINCT_COLOURS):
        names = [trip.truck or "Trucks" for trip in trips]
    colours = dict(zip(sorted(set(names), key=natural), cycle(DISTINCT_COLOURS)))
    returning = {kind.id for kind in instance._fleet if kind._comes_back}
    has_arrows = sum(len(trip._calls) for trip in trips) <= _MOST_ARROWS
    for trip, name in zip(trips, names, strict=True):
        path = plant + [places[stop.customer] for stop in trip._calls if stop.customer in places]
        ink: dict[str, Any] = {
            "color": colours[name],
            "linewidth": 1.4 if has_arrows else 0.6,
            "alpha": 0.8,
        }
        axes.plot(*zip(*path, strict=True), **ink)
        if plant and (trip.truck in returning or None in returning):
            axes.plot(*zip(path[-1], path[0], strict=True), linestyle=":", **ink)
        for (x, y), (to_x, to_y) in pairwise(path) if has_arrows else ():
            tail, head = ((x + part * (to_x - x), y + part * (to_y - y)) for part in (0.55, 0.6))
            arrow = {"arrowstyle": "-|>", "shrinkA": 0, "shrinkB": 0, **ink}
            axes.annotate("", head, tail, arrowprops=arrow)
    axes.plot(*zip(*places.values(), strict=True), "o", color="#1f2933", markersize=4)
    for name, place in places.items() if len(places) <= _MOST_NAMES else ():
        axes.annotate(literal(name), place, (4, 4), textcoords="offset points", fontsize=8)
    keys = [Line2D([], [], color=ink, label=literal(name)) for name, ink in colours.items()]
    if plant:
        keys += axes.plot(*plant[0], "s", color="black", markersize=9, label="Plant")
    if plant and returning:
        keys.append(Line2D([], [], color="black", linestyle=":", label="The way home"))
    entries = [(str(key.get_label()), key) for key in keys[-20:]]
    legend(axes, entries, loc="upper left", bbox_to_anchor=(1, 1), frameon=False)
    axes.set_aspect("equal", adjustable="datalim")
    axes.set(xlabel="km east", ylabel="km north")
    axes.spines[["top", "right"]].set_visible(False)
    return spell_out(figure)


_Point = tuple[float, float]


def _in_km(instance: Instance) -> tuple[list[_Point], dict[str, _Point]]:
    """The plant, if its place is known, and the customers, on a plane around it."""
    known = {
        customer.id: (customer.latitude, customer.longitude)
        for customer in instance.customers
        if customer.latitude is not None and customer.longitude is not None
    }
    north, east = instance.location or next(iter(known.values()))
    across = _KM_PER_DEGREE * math.cos(math.radians(north))
    places = {
        name: (((longitude - east + 180) % 360 - 180) * across, (latitude - north) * _KM_PER_DEGREE)
        for name, (latitude, longitude) in known.items()
    }
    return [(0.0, 0.0)] if instance.location else [], places
