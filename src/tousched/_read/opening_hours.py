"""When a customer takes deliveries, from the columns of its row."""

from __future__ import annotations

import re
from functools import partial
from typing import Any

from tousched._read.orders import looks
from tousched._read.orders.cells import Sheet
from tousched._read.orders.field import Field
from tousched._read.patterns import notation
from tousched._tables import dates, numbers
from tousched._tables.cells import Cell, CellError, folded, key, text
from tousched._tables.units import TIME, Measure

_DAYS_THEN_HOURS = re.compile(
    r"([^\d]*?)[\s:]*(\d[^a-z周星]*(?:(?:[ap]m|to|bis|uhr|h)(?![a-z])[^a-z周星]*)*)"
)
_CLOSED = re.compile(r"(?:^|[;,])([^;\d]*?)[\s:]*(?:closed|off|geschlossen|休息)\W*?(?=[;,]|$)")


def _days(cell: Cell) -> str:
    notation.days(cell)
    return text(cell)


def _windows(cell: Cell) -> list[dict[str, Any]]:
    """From "08:00-16:00", or "Mon-Fri 8-12, 13-17; Sat 8-12; Sun closed"."""
    if key(cell) in ("247", "24h", "always", "immer", "全天"):
        return [{"hours": "00:00-24:00"}]
    typed = re.sub(r"(?<=\d)\.(?=\d\d)", ":", folded(cell)[:500].replace("\n", ";"))
    typed = re.sub(r"(?<=\d) ?(?:[/&|]|[au]nd) ?(?=\d)", ",", typed)
    closed, typed = _CLOSED.findall(typed), _CLOSED.sub("", typed)
    windows, position = list[dict[str, Any]](), 0
    while position < len(typed):
        if not (match := _DAYS_THEN_HOURS.match(typed, position)):
            raise CellError(f"{text(cell)[:80]!r} is not hours such as 'Mon-Fri 08:00-16:00'")
        days, hours = (part.strip(" ,;") for part in match.groups())
        notation.hours(hours)
        windows.append({"hours": hours} | ({"days": _days(days)} if days else {}))
        position = match.end()
    for days in closed:
        try:
            windows.append({"open": False} | ({"days": _days(days)} if days.strip() else {}))
        except CellError:  # Such as "otherwise closed", which adds nothing to days that are named.
            if not (windows and all("days" in window for window in windows)):
                raise
    return windows


def _times_of_day(sheet: Sheet, name: str) -> list[str | None]:
    """A number counts from midnight: in the column's unit, or else in whole hours."""
    column, decimal = sheet.columns[name], sheet.decimal(name)
    if column.tentative and "hours" in sheet.columns:
        raise CellError(f"the hours stand under {sheet.heading('hours')!r}")

    def read(cell: Cell) -> str:
        if not (looks.is_time_unit(column.unit) and numbers.is_number(cell)):
            minute = round(dates.time_of_day(cell).total_seconds() / 60)
        elif not 0 <= (minute := round(TIME.read(cell, column.unit, decimal))) <= 1440:
            raise CellError(f"{text(cell)} {column.unit} from midnight is no time of day")
        return f"{minute // 60:02}:{minute % 60:02}"

    times, is_stated = sheet.each(name, read), name in sheet.wishes.units
    is_doubtful = (column.tentative or column.unit) and not (is_stated or sheet.table.problems)
    if is_doubtful and any(map(numbers.is_bare_number, sheet.of(name))):
        unit = column.unit if looks.is_time_unit(column.unit) else "h"
        sheet.warn(name, f"read in {unit} from midnight, every day; confirm it in units")
    return times


_WINDOW = "tw|timewindow|window|slot|delivery|deliverywindow|receiving|service|zeitfenster|annahme"
_WINDOW += "|warenannahme|anlieferung|geöffnet|时间窗"
_hours = partial(Field, read=partial(Sheet.each, read=_windows))
_edge = partial(Field, measure=Measure(("h", "min", "s"), TIME.factors), read=_times_of_day)
_WEEK = zip(notation.DAY_NAMES, ["mo", "di", "mi", "do", "fr", "sa", "so"], strict=True)
FIELDS = {
    "hours": _hours((
        "|opening|open|delivery|receiving|business+hours opening|delivery+times "
        "|time|delivery+window öffnungszeit+|en warenannahme annahmezeit+|en anlieferzeit+|en "
        "zeitfenster 营业时间 收货时间 时间窗",
    ), (
        "working|operating|store|dock+hours |delivery+timewindow|timeslot|slot+|s tw "
        "lieferzeit+|en lieferfenster horaire+|s horario openingstijden venstertijd",
    )),
    "opens": _edge(("opens open opensat openfrom openingtime from von öffnet 开门时间 收货开始",), (
        f"{_WINDOW}+start|begin|from|open|early|earliest|von|ab|开始+|time|1 "
        "earliest+|time|arrival|delivery|start|arrivaltime|deliverytime ready|open|start|from+time "
        "start opening openhour openinghour notbefore frühestens ouverture apertura "
        "früheste+|anlieferung|ankunft|zeit 最早+|到达|送达+|时间",
    )),
    "closes": _edge((
        "closes close closesat open+until|to closingtime to until bis schließt 关门时间 收货结束",
    ), (
        f"{_WINDOW}+end|to|until|close|late|latest|bis|ende|结束+|time|1 "
        "latest+|time|arrival|delivery|start|arrivaltime|deliverytime due|close|end|to+time "
        "end closing closehour closinghour due duedate deadline notafter spätestens fermeture "
        "cierre späteste+|anlieferung|ankunft|zeit 最晚+|到达|送达+|时间",
    )),
    "days": Field(
        ("|open|opening|delivery+days weekdays tage liefertage wochentage 收货日 星期",),
        read=partial(Sheet.each, read=_days),
    ),
    **{day: _hours(further=(f"{day}|{day[:3]}|{short}+|hours",)) for day, short in _WEEK},
}  # fmt: skip


def by_row(sheet: Sheet) -> list[list[dict[str, Any]] | None]:
    """Each customer's windows, with the column of days for those that name none."""
    hours = []
    columns = map(sheet.__getitem__, FIELDS)
    for row, (windows, opens, closes, days, *week) in enumerate(zip(*columns, strict=True)):
        if windows and (opens or closes):
            sheet.report(row, "hours", "give hours or opens and closes, not both")
        elif not windows and (opens or closes or days):
            windows = [{"hours": f"{opens or '00:00'}-{closes or '24:00'}"}]
        has_usual, windows = bool(windows), [{"days": days} | window for window in windows or ()]
        for day, own in zip(notation.DAY_NAMES, week, strict=True):
            if own:  # They stand in place of that day's usual hours.
                windows += [{"days": day, "open": False}] * has_usual
                windows += [{"days": day} | window for window in own]
        hours.append(windows or None)
    return hours
