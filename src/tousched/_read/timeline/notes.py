"""What a file says of itself outside its table: in a title, a comment, a legend or a field."""

from __future__ import annotations

import re
from datetime import timedelta, timezone, tzinfo

from tousched._read.timeline.headings import is_about_the_file
from tousched._tables import dates
from tousched._tables.table import Table

_ZONE = r"([^\s,]+(?: [A-Z][a-z]+)?)"
_NAMED_ZONE = re.compile(
    r"(?i:time[ _]?zone|time ?stamps?|\btimes?|\btz|zeit\w*|utc offset)"
    rf'[ \t:=",]+(?:are |is |in |sind )*{_ZONE}'
)
# A zone that follows a time of day is only that of the printing.
_MENTIONED_ZONE = re.compile(rf"(?m)(?:\bin |(?<![\dM] )\(|^# )(?=UTC|GMT|[CM]ES?[TZ]|Eur){_ZONE}")
# Windows calls a local time, summer time included, "(UTC+01:00) Amsterdam".
_WINDOWS_ZONE = r"UTC[-+][\d:]+\) [A-Z]\w+"
_SPAN = "(?:half.hour|hour|interval|period)s?"
_STAMPS_ARE_ENDS = re.compile(
    rf"(?i)(?:{_SPAN}[ -]ending|\b(?:times?|\w*stamps?)\b.{{0,30}}\b(?:end of (?:the |each |\w+ )?"
    rf"{_SPAN}|{_SPAN}[ -]end)|preceding {_SPAN}|intervallende|ende des intervalls)\b(?!\W*\d)"
)


def about(table: Table, heading: str) -> list[str]:
    """What is said of one column, as in "time in UTC", "P: power (W)" or "P.units: W"."""
    lines = [line for line in table.notes if heading and heading in line]
    said = rf'(?<!\w){re.escape(heading)}(?:\.\w+)?"?(?::| in| =) ([^,;:]+)'
    return [label.strip(' "}') for line in lines for label in re.findall(said, line)]


def _about_the_data(table: Table) -> list[str]:
    """Without lines such as "Printed (UTC): 10:00" and "Report time (UTC): 10:00"."""
    lines = (line for line in table.notes if not re.search(r"\): \d+[-./:]\d", line))
    return [line for line in lines if not is_about_the_file(line.partition(":")[0][-20:])]


def zones(table: Table) -> list[tzinfo]:
    """Those that the notes name for the whole table, the surest first."""
    # Open-Meteo shifts all its times by this, also those beyond a clock change.
    seconds = re.findall(r"utc_offset_seconds: (-?[0-5]?\d{1,4})\b", "\n".join(table.notes))
    said = "\n".join(_about_the_data(table))
    labels = [*_NAMED_ZONE.findall(said), *_MENTIONED_ZONE.findall(said)]
    labels = [re.sub(r"^(?=[-+]\d)|^0$", "UTC", label) for label in labels]
    named = (dates.zone_in_heading(each) for each in labels if not re.search(_WINDOWS_ZONE, each))
    return [*(timezone(timedelta(seconds=int(s))) for s in seconds), *filter(None, named)]


def unclear_zone(table: Table, heading: str) -> str | None:
    """Publishers write "EST" both for the local time and for standard time all year."""
    labels = _NAMED_ZONE.findall("\n".join(_about_the_data(table)))
    said = ", ".join([heading, *about(table, heading), *labels])
    match = re.search(rf"\b(?!DST)[A-Z]{{1,2}}[SDP][TK]\b|{_WINDOWS_ZONE}", said)
    return match[0] if match else None


def say_that_stamps_are_ends(table: Table) -> bool:
    return any(map(_STAMPS_ARE_ENDS.search, table.notes))
