"""Plan when each job runs and each truck leaves, for the least electricity and fuel cost."""

import importlib as _importlib
import typing as _typing

from tousched import _old_names
from tousched._model.errors import InfeasibleError, InputError, NoPlanFoundError, TouschedError
from tousched._model.explanation import Explanation
from tousched._model.fleet import Customer, FuelModel, Traffic, Truck
from tousched._model.instance import Instance
from tousched._model.jobs import Job
from tousched._model.machines import Headcount, Machine, SleepState
from tousched._model.plan import Cost, Operation, Plan, Rest, Shipment, Stop
from tousched._model.result import Changes, Interrupted, NeighbourhoodStats, Result, Stats
from tousched._model.site import DemandCharge, PowerProfile, Site, Tariff
from tousched._read.generate import generate
from tousched._read.instance.file import read
from tousched._read.orders.sheet import read_jobs
from tousched._read.plans.formats import read_plan
from tousched._read.prices.tariff import read_tariff
from tousched._read.traffic import read_traffic
from tousched._rules.evaluate import Evaluation, evaluate
from tousched._solve.bounds import lower_bound
from tousched._solve.many import optimize_many
from tousched._solve.optimize import optimize

__version__ = "0.2.0"

__all__ = [
    "Changes",
    "Cost",
    "Customer",
    "DemandCharge",
    "Evaluation",
    "Explanation",
    "FuelModel",
    "Headcount",
    "InfeasibleError",
    "InputError",
    "Instance",
    "Interrupted",
    "Job",
    "Machine",
    "NeighbourhoodStats",
    "NoPlanFoundError",
    "Operation",
    "Plan",
    "PowerProfile",
    "Rest",
    "Result",
    "Shipment",
    "Site",
    "SleepState",
    "Stats",
    "Stop",
    "Tariff",
    "TouschedError",
    "Traffic",
    "Truck",
    "evaluate",
    "generate",
    "lower_bound",
    "optimize",
    "optimize_many",
    "read",
    "read_jobs",
    "read_plan",
    "read_tariff",
    "read_traffic",
]

_old_names.register({name: globals()[name] for name in __all__})

if _typing.TYPE_CHECKING:
    from tousched import plot as plot
else:

    def __getattr__(name: str) -> object:
        """Load ``tousched.plot``, and matplotlib with it, on first use."""
        if name == "plot":
            return _importlib.import_module("tousched.plot")
        raise AttributeError(f"module 'tousched' has no attribute {name!r}")
