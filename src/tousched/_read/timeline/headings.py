"""What a heading says of the times under it."""

from __future__ import annotations

import re

from tousched._read.timeline.labels import HOUR_WORD
from tousched._tables.cells import key, split_heading, words
from tousched._tables.money import price_divisor

_END = re.compile(
    r"\b(end|ending|he|to|until|till|bis|ende|tot|fin|fine|slut)\b|结束|截止"
    r"|(\b|interval|period|hour)end(ing|s|time|date)|(interval|period|hour)end"
)
_START = re.compile(r"start|begin|anfang|inici|inizio|début|\b(from|von|van|hb)\b|开始")
_DELIVERY = re.compile(r"mtu|delivery|settlement|trading")
_TIME = re.compile(
    r"time|date|unix|epoch|utc|start|begin|end|from|mtu|datum|zeit|时间|日期|^t[so]?$|^$|^column 1$"
)
_ABOUT_THE_FILE = re.compile(
    r"publi|creat|updat|modif|changed|issued|download|fetch|retriev|version"
)
_MARKET = (
    "(?:delivery|trad(?:e|ing)|settlement|market|opr|oper(?:ating)?|pric(?:e|ing)|time|liefer)?"
)
_HOUR = re.compile(
    rf"{_MARKET}(?:{HOUR_WORD})(?:end(?:ing)?|beginning|start(?:ing)?|ofday|no|number)?"
)
_PERIOD = re.compile(
    rf"{_MARKET}(?:period[eo]?|interval|block|slot|quarter(?:hour)?|halfhour|viertelstunde|[st]p)"
    r"(?:index|id|no|nr|number)?|时段|时点|时刻|時刻コード|コマ"
)
_FLAG = re.compile(r"(is)?(dst|repeat(ed)?hour|duplicatehour|summertime|sommerzeit)(flag)?")
_ID = re.compile(r"\b(id|ptid|mrid|code|no|nr|num|number|position|version|pnode)$")
_ZONE = re.compile(r".*timezone|tz|zeitzone(von)?|时区")


def _spaced(heading: str) -> str:
    return " ".join(words(heading))


def _counts(kind: re.Pattern[str], heading: str) -> bool:
    return bool(kind.fullmatch(key(split_heading(heading)[0]))) and not price_divisor(heading)


def is_time(heading: str) -> bool:
    """Whether a large number under it may be a spreadsheet's date or Unix time."""
    return bool(_TIME.search(_spaced(heading)))


def is_start(heading: str) -> bool:
    return bool(_START.search(_spaced(heading)))


def is_end(heading: str) -> bool:
    return bool(_END.search(_spaced(heading)))


def is_of_delivery(heading: str) -> bool:
    return bool(_DELIVERY.search(_spaced(heading)))


def is_about_the_file(heading: str) -> bool:
    return bool(_ABOUT_THE_FILE.search(key(heading)))


def is_hour(heading: str) -> bool:
    return _counts(_HOUR, heading)


def is_period(heading: str) -> bool:
    return _counts(_PERIOD, heading)


def is_flag(heading: str) -> bool:
    return bool(_FLAG.fullmatch(key(heading)))


def is_zone(heading: str) -> bool:
    return bool(_ZONE.fullmatch(key(heading)))


def is_id(heading: str) -> bool:
    """Whether numbers under it name something, and measure nothing."""
    return bool(_ID.search(_spaced(heading)))
