"""Lets the pickles of release 0.1.0 load: they name the modules that it kept its classes in."""

import sys
from types import ModuleType

from tousched._model.clock import Clock
from tousched._model.extras import MissingExtraError

_MODULES = (
    "_bounds _clock _errors _evaluate _extras _generate _instance _many _optimize _parts _plan "
    "_result _io _io.instance_file _io.orders _io.plans _io.prices _io.prices.tariff _io.traffic"
)


def register(public: dict[str, object]) -> None:
    stand_in = ModuleType(__name__)
    vars(stand_in).update(public, Clock=Clock, MissingExtraError=MissingExtraError)
    sys.modules.update({f"tousched.{name}": stand_in for name in _MODULES.split()})
