"""What a heading says of the times under it."""

from __future__ import annotations

import re
from collections.abc import Callable

from tousched._read.timeline.labels import HOUR_WORD
from tousched._tables.cells import key, split_heading, words
from tousched._tables.money import price_divisor

_MARKET = (
    "(?:delivery|trad(?:e|ing)|settlement|market|opr|oper(?:ating)?|pric(?:e|ing)|time|liefer)?"
)


def among_words(pattern: str) -> Callable[[str], bool]:
    """A test for the pattern in a heading's words, which are in lower case and a space apart."""
    return lambda heading: bool(re.search(pattern, " ".join(words(heading))))


def _named(pattern: str) -> Callable[[str], bool]:
    return lambda heading: (
        bool(re.fullmatch(pattern, key(split_heading(heading)[0]))) and not price_divisor(heading)
    )


# A large number under such a heading may be a spreadsheet's date or Unix time.
is_time = among_words(
    r"time|date|unix|epoch|utc|start|begin|end|from|mtu|datum|zeit|时间|日期|^t[so]?$|^$|^column 1$"
)
is_start = among_words(r"start|begin|anfang|inici|inizio|d[ée]but|\b(from|von|van|fra|hb)\b|开始")
is_end = among_words(
    r"\b(end|ending|he|to|until|till?|bis|ende|tot|eind|fin|fine|slut)\b|结束|截止"
    r"|(\b|interval|period|hour)end(ing|s|time|date|zeit)|(interval|period|hour)l?end"
)
is_of_delivery = among_words("mtu|delivery|settlement|trading")
is_about_the_file = among_words(
    "publi|creat|updat|modif|changed|issued|download|fetch|retriev|version|revis|erstellt"
)
# Numbers under such a heading name something, and measure nothing.
is_id = among_words(
    r"\b(id|ptid|mrid|code|no|nr|num|number|position|version|pnode|mpan( core)?|mprn|nmi|ean|prm"
    r"|serial|account)$"
)
is_hour = _named(
    rf"{_MARKET}(?:{HOUR_WORD})(?:end(?:ing)?|beginning|start(?:ing)?|ofday|no|number)?"
)
is_period = _named(
    rf"{_MARKET}(?:period[eo]?|interval|block|slot|quarter(?:hour)?|halfhour|viertelstunde|[st]p)"
    r"(?:index|id|no|nr|number)?|时段|时点|时刻|時刻コード|コマ"
)
is_flag = _named(r"(is)?(dst|repeat(ed)?hour|duplicatehour|summertime|sommerzeit)(flag)?")
is_zone = _named(r".*timezone|tz|zeitzone(von)?|时区")
