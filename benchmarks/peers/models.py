"""Which of a peer's models takes an instance, and what comes of it."""

import importlib
import math
from collections.abc import Iterable
from dataclasses import MISSING, dataclass, fields

import tousched as ts

BASIC = {"release", "due", "machines", "speed_factor", "power_factor", "weight_kg", "customer"}
PLAIN = BASIC | {"production", "delivery", "downtime", "dock_closed", "trip_cost"}
SHOP = BASIC | {
    *("production", "downtime", "late_cost_per_hour", "defer_cost", "holding_cost_per_hour"),
    *("after", "wait", "durations", "powers_kw", "pausable", "family", "needs", "resources"),
    *("setups", "setup_minutes", "setup_kw", "setup_cost_per_hour", "initial_family", "max_wait"),
}
BATCHES = BASIC | {
    *("production", "downtime", "family", "late_fee", "sizes", "max_duration", "capacity_kg"),
    *("capacities", "setups", "setup_minutes", "setup_costs", "initial_family"),
}
SITE = (BASIC - {"release", "due"}) | {
    *("production", "durations", "powers_kw", "idle_kw", "sleep", "rests_in", "site")
}
ROUTES = BASIC | {
    *("delivery", "in_stock", "distances_km", "closed", "service_minutes", "trip_cost", "count"),
    *("returns", "loading_minutes", "cost_per_km", "cost_per_hour", "back_by", "fleet"),
}
# By peer: its modules, and the features that each models.
MODELS = {
    "cpsat": {"cpsat": PLAIN, "cpsat_shop": SHOP, "cpsat_batches": BATCHES},
    "highs": {"highs": PLAIN, "highs_site": SITE},
    "pyvrp": {"vrp": ROUTES},
}
PEERS = tuple(MODELS)
NOT_FEATURES = {
    *("id", "name", "start", "timezone", "horizon", "dispatch", "customers", "truck", "fuel"),
    *("notes", "priority", "location", "latitude", "longitude", "currency", "_clock"),
}


class CannotTakeError(Exception):
    """The peer has no model for the instance. The message says so in a few words."""


@dataclass(frozen=True)
class Answer:
    plan: ts.Plan | None
    seconds: float  # The solver's own. Building the model is not counted.
    start: ts.Plan | None = None  # The plan that it was given to start from.


def features(instance: ts.Instance) -> set[str]:
    """The optional fields in use, and whether there is "production" and "delivery"."""
    parts = [instance, *instance.jobs, *instance.machines, *instance.customers, *instance._fleet]
    used = {
        each.name
        for part in parts
        for each in fields(part)
        if each.default is not MISSING and getattr(part, each.name) != each.default
    }
    if instance.customers:
        used.add("delivery")
    if not all(job.in_stock for job in instance.jobs):
        used.add("production")
    return used - NOT_FEATURES


def model_for(peer: str, instance: ts.Instance) -> str | None:
    used = features(instance)
    return next((module for module, takes in MODELS[peer].items() if used <= takes), None)


def solve(peer: str, instance: ts.Instance, seconds: float, seed: int) -> Answer:
    module = importlib.import_module(f"{__package__}.{model_for(peer, instance)}")
    return module.solve(instance, seconds, seed)


def common_unit(times: Iterable[float | None]) -> int:
    """The most minutes that divide all of these."""
    given = [time for time in times if time]
    if any(time != round(time) for time in given):
        raise CannotTakeError("its model needs whole minutes")
    return math.gcd(*map(round, given))
