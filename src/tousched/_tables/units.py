"""Units of time, power, weight and the like, and their worth in the library's own."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from reprlib import repr as brief

from tousched._tables.cells import Cell, CellError, folded, key
from tousched._tables.money import PRICE_WORD, money_divisor, price_divisor
from tousched._tables.numbers import amount


@dataclass(frozen=True)
class Measure:
    """The units of one kind of quantity. Each factor converts to the first of ``usual``."""

    usual: tuple[str, ...]
    factors: Mapping[str, float]

    @classmethod
    def of(cls, *units: tuple[float, str]) -> Measure:
        """From each unit's factor and its spellings, the usual one first."""
        factors = {key(name): factor for factor, names in units for name in names.split()}
        return cls(tuple(names.split()[0] for _, names in units), factors)

    def factor(self, unit: str) -> float:
        if key(unit) not in self.factors:
            raise CellError(f"the unit {brief(unit)} is not one of {', '.join(self.usual)}")
        return self.factors[key(unit)]

    def name_of(self, unit: str) -> str:
        """The usual spelling."""
        return next(name for name in self.usual if self.factor(name) == self.factor(unit))

    def read(self, cell: Cell, unit: str, decimal: str | None = None) -> float:
        """The cell in the library's unit. A unit typed in the cell outranks the column's."""
        value, own_unit = amount(cell, decimal)
        return value * self.factor(own_unit or unit)


TIME = Measure.of(
    (1, "min m mins minute minutes minuten 分 分钟"),
    (60, "h hr hrs hour hours std stunde stunden hur 时 小时 h:mm hh:mm h:mm:ss hh:mm:ss h:min"),
    (1 / 60, "s sec secs second seconds sek sekunde sekunden 秒 mm:ss m:ss min:sec"),
    (1440, "d day days tag tage 天"),
)
POWER = Measure.of(
    (1, "kW kilowatt kilowatts kwt kWh/h 千瓦"),
    (1000, "MW megawatt megawatts MWh/h 兆瓦"),
    (0.001, "W watt watts 瓦"),
)
ENERGY = Measure.of(
    (1, "kWh kilowatt-hour kilowatt-hours kilowattstunden 千瓦时 度"),
    (1000, "MWh megawatt-hour megawatt-hours 兆瓦时"),
    (0.001, "Wh watt-hour watt-hours wattstunden 瓦时"),
    (1 / 3.6, "MJ"),
)
# "ton" is left out: it is 907, 1000 or 1016 kg.
WEIGHT = Measure.of(
    (1, "kg kgs kilo kilos kilogram kilograms kilogramm kgm 千克 公斤"),
    (1000, "t tonne tonnes tonnen to tne metric-ton metric-tons 吨"),
    (0.45359237, "lb lbs pound pounds 磅"),
    (0.001, "g gram grams gramm 克"),
    (907.18474, "short-ton short-tons"),
    (1016.0469088, "long-ton long-tons"),
)
DISTANCE = Measure.of(
    (1, "km kilometre kilometres kilometer kilometers 公里 千米"),
    (1.609344, "mi mile miles 英里"),
)
# In an instance file, "75 m" could be meant as miles; in a heading it is metres.
ROAD = Measure(
    (*DISTANCE.usual, "m"),
    {**DISTANCE.factors, **dict.fromkeys(("m", "meter", "meters", "metre", "metres", "米"), 0.001)},
)
SPEED = Measure.of(
    (1, "km/h kph km/hr kmph 公里/小时 千米/小时 公里/时 千米/时"),
    (1.609344, "mph mi/h 英里/小时"),
    (3.6, "m/s"),
)

_ELAPSED = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}) ?(?:h|hrs?|hours?|小时) ?(\d\d?) ?(?:m|mins?|分钟?)?")


def respelled(unit: str) -> str:
    """Units are compared by their letters alone, and "min:s" must not pass for "mins"."""
    return "mm:ss" if folded(unit) == "min:s" else unit


def is_clock_like(cell: Cell) -> bool:
    if not isinstance(cell, str) or (cell.isascii() and ":" not in cell):
        return False
    return bool(_ELAPSED.fullmatch(folded(cell)))


def duration(cell: Cell, unit: str = "min", decimal: str | None = None) -> float:
    """Minutes, from "90", "1.5 h", "1:30", "1h30" or a spreadsheet's time."""
    if isinstance(cell, datetime) and cell.year <= 1900:
        cell = cell - datetime(1899, 12, 31)  # A spreadsheet's 25:30 lies in its day 1.
    if isinstance(cell, timedelta):
        return cell / timedelta(minutes=1)
    if isinstance(cell, time):
        return 60 * cell.hour + cell.minute + (cell.second + cell.microsecond / 1e6) / 60
    if match := _ELAPSED.fullmatch(folded(cell)):
        total = 60 * int(match[1]) + int(match[2]) + float(match[3] or 0) / 60
        return total / 60 if TIME.factor(unit) < 1 and not match[3] else total
    if match := _HOURS_AND_MINUTES.fullmatch(folded(cell)):
        return 60.0 * int(match[1]) + int(match[2])
    return TIME.read(cell, unit, decimal)


def is_unit(cell: Cell) -> bool:
    """Whether the cell could stand in a row of units under a header."""
    typed = folded(cell)
    label = typed.strip("()[] ")
    if label in ("w/m2", "°c", "hz", "kva", "kvar", "kvarh", "m3", "pcs", "%", "km"):
        return True
    # These spell units, but more often they head a column.
    if label in ("to", "tag", "stunde") or re.search(r"\d", label) or PRICE_WORD.search(label):
        return False
    measures = any(key(label) in measure.factors for measure in (TIME, POWER, WEIGHT, SPEED))
    others = label in ("mwh", "kwh", "wh") or typed.startswith(("(", "["))
    return bool(measures or others or money_divisor(label) or price_divisor(label))
