"""Plan when each job runs and each truck leaves, for the least electricity and fuel cost."""

import importlib as _importlib
import typing as _typing

from tousched._bounds import lower_bound
from tousched._errors import (
    InfeasibleError,
    InputError,
    Interrupted,
    NoPlanFoundError,
    TouschedError,
)
from tousched._evaluate import Evaluation, evaluate
from tousched._generate import generate
from tousched._instance import Instance
from tousched._io.instance_file import read
from tousched._io.orders import read_jobs
from tousched._io.plans import read_plan
from tousched._io.prices.tariff import read_tariff
from tousched._io.traffic import read_traffic
from tousched._many import optimize_many
from tousched._optimize import optimize
from tousched._parts import Customer, FuelModel, Job, Machine, Tariff, Traffic, Truck
from tousched._plan import Cost, Operation, Plan, Shipment
from tousched._result import NeighbourhoodStats, Result, Stats

__version__ = "0.1.0"

__all__ = [
    "Cost",
    "Customer",
    "Evaluation",
    "FuelModel",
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
    "Result",
    "Shipment",
    "Stats",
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

if _typing.TYPE_CHECKING:
    from tousched import plot as plot
else:

    def __getattr__(name: str) -> object:
        """Load ``tousched.plot``, and matplotlib with it, on first use."""
        if name == "plot":
            return _importlib.import_module("tousched.plot")
        raise AttributeError(f"module 'tousched' has no attribute {name!r}")
