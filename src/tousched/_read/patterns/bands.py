"""The hours of a tariff's band, where they stand in its name: "高峰时段(10:00-15:00)"."""

from __future__ import annotations

import re

from tousched._read.patterns import notation
from tousched._read.patterns.weekly import DAY, YEAR
from tousched._tables import dates
from tousched._tables.cells import Cell, CellError, folded, text

_FILLERS = re.compile("[次翌每当]日|每天")
_CLOCK = r"\d\d?(?::\d\d){1,2}"
_SPAN = re.compile(rf"(?<![\d:])({_CLOCK})\s*(?:-+|~|至|到|to|bis)\s*({_CLOCK})")
_MONTHS = re.compile(r"(?<![\d:])(?:\d\d?(?:月份?)? ?[-~至、,和] ?){0,11}\d\d?月份?")
_THE_REST = re.compile("其[余他它]时[段间]")
# What would limit a band to some days, or move its hours.
_CONDITION = re.compile(
    r"(?<![a-z])\d|[周期日月季夏冬节]|week|holiday|summer|sommer|winter|werktag"
    rf"|\b(?:[ap]m|mo|sa|so|(?:mon|tue|wed|thu|fri|sat|sun)\w*|{'|'.join(dates.MONTHS)})\b"
)
# The sharp peak and the deep valley lie inside the peak and the valley, wherever they are listed.
_INNER_BAND = re.compile("尖|深谷")


def _plain(cell: Cell) -> str:
    typed = _FILLERS.sub("", folded(cell)[:500])
    return re.sub(r"(?<=\d)[时点](?:(\d\d)分?)?", lambda match: f":{match[1] or '00'}", typed)


def has_hours(cell: Cell) -> bool:
    return bool(_SPAN.search(_plain(cell)))


def names_hours(cell: Cell) -> bool:
    """Whether it has hours, or stands for all those that no other band has."""
    return has_hours(cell) or bool(_THE_REST.search(text(cell)))


def hours(cell: Cell) -> list[tuple[float, float]]:
    try:
        return notation.hours(cell)
    except CellError:
        if _THE_REST.search(text(cell)):
            return [(0.0, DAY)]
        if not has_hours(cell):
            raise
    if condition := _CONDITION.search(_MONTHS.sub("", _SPAN.sub("", _plain(cell)))):
        raise CellError(
            f"{condition[0]!r} in {text(cell)[:80]!r} is not understood; give hours such as "
            "'22:00-06:00', with any days and months in columns of their own"
        )
    months_beside(cell)
    return [notation.between(*span) for span in _SPAN.findall(_plain(cell))]


def months(cell: Cell) -> frozenset[int]:
    if text(cell) == "全年":
        return YEAR
    return notation.months(re.sub("月份?", "", folded(cell)).replace("和", ","))


def months_beside(cell: Cell) -> frozenset[int]:
    """The months that are named with the hours, or else all."""
    named = _MONTHS.findall(_SPAN.sub("", _plain(cell)))
    if len(named) > 1:
        raise CellError(f"{text(cell)[:80]!r} has several sets of months; give each its own row")
    return months(named[0]) if named else YEAR


def layer(labels: str) -> int:
    """A row of a higher layer lies over those of a lower one."""
    return -1 if _THE_REST.search(labels) else int(bool(_INNER_BAND.search(labels)))
