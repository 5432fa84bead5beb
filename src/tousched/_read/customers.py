"""Customers from a table, each as the entry that an instance file would list."""

from __future__ import annotations

import logging
import re
import warnings
from collections.abc import Callable, Mapping, Sequence
from functools import cache
from typing import Any

from tousched._model import fields as check
from tousched._model.errors import InputError
from tousched._model.limits import MAX_CUSTOMERS
from tousched._model.listing import some
from tousched._read.distances import DISTANCE_FIELD, ROAD
from tousched._read.orders.field import Field
from tousched._read.orders.wishes import headed, text_by_field
from tousched._read.patterns import notation
from tousched._tables import dates, numbers, units
from tousched._tables.cells import Cell, CellError, folded, is_blank, key, printable, text
from tousched._tables.loading import headed_by, read_table
from tousched._tables.table import Hints, Source, Table

_FIELDS = {
    "id": Field((
        "customer client kunde 客户",
        "id customer|cust+id|no|nr|number|code kunden+nr|nummer 客户+编号|编码|代码",
        "name customername kundenname shipto destination 客户名称 名称",
    )),
    "distance": DISTANCE_FIELD,
    "latitude": Field(("latitude lat breite breitengrad 纬度",)),
    "longitude": Field(("longitude lon lng long länge längengrad 经度",)),
    "hours": Field((
        "|opening|open|delivery|receiving|business+hours opening|delivery+times "
        "|time|delivery+window öffnungszeit+|en warenannahme annahmezeit+|en anlieferzeit+|en "
        "zeitfenster 营业时间 收货时间 时间窗",
    )),
    "opens": Field(("opens open opensat openfrom openingtime from von öffnet 开门时间 收货开始",)),
    "closes": Field((
        "closes close closesat open+until|to closingtime to until bis schließt 关门时间 收货结束",
    )),
    "days": Field(("|open|opening|delivery+days weekdays tage liefertage wochentage 收货日 星期",)),
    "service": Field((
        "unloading|unload|service|stop+|time|duration entlade|ablade+zeit|dauer entladen "
        "entladung 卸货+|时间|时长 服务时间",
    ), measure=units.TIME),
    "speed": Field(("|average|avg+speed geschwindigkeit 车速 速度 kmh mph",), measure=units.SPEED),
    "road": Field(("road traffic road|traffic+profile verkehr verkehrsprofil 路况",)),
}  # fmt: skip
_DAYS_THEN_HOURS = re.compile(
    r"([^\d]*?)[\s:]*(\d[^a-z周星]*(?:(?:[ap]m|to|bis|uhr|h)(?![a-z])[^a-z周星]*)*)"
)
_CLOSED_DAYS = re.compile(r"[;,][^;\d]*(?:closed|geschlossen|休息)\W*?(?=;|$)")
_TELLTALES = re.compile("hour|open|clos|window|unload|zeit|öffn|entlad|时间")


def customers_in(
    source: Source, hints: Hints, columns: object = None, units: object = None
) -> list[dict[str, Any]]:
    headings, given_units = _by_field(columns, "columns"), _by_field(units, "units")
    named = set(map(key, headings.values()))

    def is_known(heading: str) -> bool:
        return key(heading) in named or any(field.match(heading) for field in _FIELDS.values())

    table = read_table(source, headed_by(is_known), hints)
    if not table.rows:
        raise InputError(f"{table.name} has no customers under its header")
    if len(table.rows) > MAX_CUSTOMERS:
        raise InputError(f"{table.name} has more customers than the limit of {MAX_CUSTOMERS:,}")
    return _CustomerSheet(table, _columns(table, headings), given_units).entries()


def _by_field(option: object, where: str) -> dict[str, str]:
    return text_by_field(option, f"customers {where}", list(_FIELDS), "id", {})


def _columns(table: Table, headings: Mapping[str, str]) -> dict[str, int]:
    found = {}
    for name, heading in headings.items():
        if heading:
            if not (fits := headed(table, heading)):
                hint = check.suggestion(heading, table.header)
                raise InputError(f"{table.name} has no column {heading!r}; {hint}")
            found[name] = fits[0]
    for name, field in _FIELDS.items():
        ranked = [
            (match.rank, k)
            for k, heading in enumerate(table.header[:200])
            if heading and k not in found.values() and (match := field.match(heading))
        ]
        if ranked and name not in headings:
            found[name] = min(ranked)[1]
    missing = ["id"] * ("id" not in found)
    for pair in (("latitude", "longitude"), ("opens", "closes")):
        missing += [
            name for name in pair if name not in found and not found.keys().isdisjoint(pair)
        ]
    if missing:
        raise InputError(
            f"{table.name} has no column for {missing[0]}; its headings are {table.headings()}. "
            f'Name one with columns = {{ {missing[0]} = "HEADING" }}'
        )
    _describe(table, found, warn=not headings)
    return found


def _describe(table: Table, found: Mapping[str, int], *, warn: bool) -> None:
    read = "; ".join(f"{name} = {table.header[k]!r}" for name, k in found.items())
    ignored = [repr(h) for k, h in enumerate(table.header[:200]) if h and k not in found.values()]
    said = f"{table.name}: {read}" + (f"; ignored {some(ignored, 40)}" if ignored else "")
    logging.getLogger("tousched").info("%s", printable(said))
    if warn and (alike := [h for h in ignored if _TELLTALES.search(folded(h))]):
        warnings.warn(
            f"{table.name}: {some(alike)} is not read, but may hold opening hours or unloading "
            "times; if so, name it as hours or service in columns",
            stacklevel=2,
        )


class _CustomerSheet:
    def __init__(self, table: Table, columns: Mapping[str, int], units: Mapping[str, str]) -> None:
        self.table, self.columns, self.units = table, columns, units

    def entries(self) -> list[dict[str, Any]]:
        """A blank cell is left out, so that the defaults for customers can fill it."""
        fields = {
            "id": self._ids(),
            "distance_km": self._amounts("distance", ROAD.read),
            "service_minutes": self._amounts("service", units.duration),
            "latitude": self._each("latitude", lambda cell: _degrees(cell, "ns", 90)),
            "longitude": self._each("longitude", lambda cell: _degrees(cell, "ew", 180)),
            "hours": self._hours(),
        }
        roads = zip(self._each("road", text), self._amounts("speed", units.SPEED.read), strict=True)
        fields["traffic"] = [road or speed for road, speed in roads]
        self.table.raise_problems()
        return [
            {name: value for name, value in zip(fields, row, strict=True) if value is not None}
            for row in zip(*fields.values(), strict=True)
        ]

    def _each(self, name: str, read: Callable[[Cell], Any]) -> list[Any]:
        if name not in self.columns:
            return [None] * len(self.table.rows)
        return self.table.parse(
            self.columns[name], cache(lambda c: None if is_blank(c) else read(c))
        )

    def _ids(self) -> list[Any]:
        table, index, first_rows = self.table, self.columns["id"], dict[str, int]()
        ids = list(map(text, table.column(index)))
        for row, name in enumerate(ids):
            if not name:
                table.report(row, index, "the id is empty")
            elif first_rows.setdefault(name, row) != row:
                table.report(
                    row, index, f"{name!r} is repeated from {table.place(first_rows[name])}"
                )
        return ids

    def _amounts(self, name: str, read: Callable[[Cell, str, str | None], float]) -> list[Any]:
        if name not in self.columns:
            return self._each(name, text)
        table, index, measure = self.table, self.columns[name], _FIELDS[name].measure
        assert measure is not None
        stated = _FIELDS[name].unit_in(table.header[index])
        unit = self.units.get(name, stated)
        factor = measure.factors.get(key(unit))
        if unit and (factor is None or measure.factors.get(key(stated), factor) != factor):
            raise InputError(
                f"{table.name}, column {table.header[index]!r}: the unit {unit!r} is not the "
                f"heading's, or is not one of {', '.join(measure.usual)}"
            )
        if not unit and any(map(numbers.is_bare_number, table.column(index))):
            warnings.warn(
                f"{table.name}, column {table.header[index]!r}: no unit is given, so it is read in "
                f"{measure.usual[0]}; see units",
                stacklevel=2,
            )
        decimal = table.decimal(index, [k for n, k in self.columns.items() if _FIELDS[n].measure])
        unit = unit or measure.usual[0]
        return self._each(name, lambda cell: check.non_negative(read(cell, unit, decimal), name))

    def _hours(self) -> list[Any]:
        """Each customer's windows, with a column of days for those that name none."""
        written, days = self._each("hours", _windows), self._each("days", _days)
        opens, closes = (self._each(name, _clock) for name in ("opens", "closes"))
        hours: list[Any] = []
        for row, (windows, on_days, *edges) in enumerate(
            zip(written, days, opens, closes, strict=True)
        ):
            if windows is None and (any(edges) or on_days):
                windows = [{"hours": f"{edges[0] or '00:00'}-{edges[1] or '24:00'}"}]
            elif any(edges):
                self.table.report(
                    row, self.columns["hours"], "give hours or opens and closes, not both"
                )
            hours.append(windows and [{"days": on_days} | window for window in windows])
        return hours


def _days(cell: Cell) -> str:
    notation.days(cell)
    return text(cell)


def _clock(cell: Cell) -> str:
    minute = round(dates.time_of_day(cell).total_seconds() / 60)
    return f"{minute // 60:02}:{minute % 60:02}"


def _windows(cell: Cell) -> Sequence[dict[str, str]]:
    """From "08:00-16:00", or "Mon-Fri 8-12, 13-17; Sat 8-12"."""
    if key(cell) in ("247", "24h", "always", "immer", "全天"):
        return [{"hours": "00:00-24:00"}]
    typed = _CLOSED_DAYS.sub("", folded(cell)[:500].replace("\n", ";"))
    windows, position = [], 0
    while position < len(typed):
        if not (match := _DAYS_THEN_HOURS.match(typed, position)):
            raise CellError(f"{text(cell)[:80]!r} is not hours such as 'Mon-Fri 08:00-16:00'")
        days, hours = (part.strip(" ,;") for part in match.groups())
        notation.hours(hours)
        windows.append({"hours": hours} | ({"days": _days(days)} if days else {}))
        position = match.end()
    return windows


def _degrees(cell: Cell, sides: str, most: float) -> float:
    """No coordinate has thousands, so either mark is the decimal one."""
    value, beside = numbers.amount(cell, "," if "," in text(cell) else ".")
    side = beside.strip("° ")
    if side not in ("", *sides) or abs(value) > most:
        raise CellError(f"{text(cell)!r} is not decimal degrees up to {most}, such as 48.137")
    return -abs(value) if side == sides[1] else value
