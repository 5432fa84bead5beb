"""Saying what was made of a sheet's columns, and which were left out."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Sequence

from tousched._model.listing import some
from tousched._read.orders import looks
from tousched._read.orders.cells import LOG, Sheet
from tousched._read.orders.columns import indices_of
from tousched._read.orders.field import name_in, without_per_piece
from tousched._read.orders.headings import FIELDS
from tousched._read.orders.wishes import Wishes
from tousched._tables import numbers
from tousched._tables.cells import key, split_heading, words
from tousched._tables.table import Table

# For each kind of column: the fields that it could fill, and the words that give it away.
_KINDS = {"dates": ("due", "release"), "machines": ("machines",), "durations": ("duration",)}
_TELLTALES = {
    "dates": r"\b(dates?|due|deadline|week|wk|promised?|ship|needed|finish|start|eta)\b"
    r"|termin\b|datum|frist|fällig|woche|日期|交期|周次|完工|开工",
    "machines": r"\b(machines?|resources?|(work ?)?(station|cent(er|re))s?|equipment)\b"
    r"|^(line|cell|asset|presse?|oven|ofen)$|\bwc\b|maschine|anlage|arbeitspl|linie|ressource"
    r"|设备|机台|机器|机床|产线|工作中心|工位",
    "durations": r"\b(time|duration|hours|hrs|minutes|mins)\b|dauer|zeit\b|stunden|工时|时长|时间",
}
_PERHAPS_PER_PIECE = re.compile("cycle|takt|zyklus|stueck|piece|节拍|周期")
# Business Central's run time, which is per piece, is known by the heading of its unit.
_RUN_TIME_UNIT = "runtimeunitofmeascode"


def describe(sheet: Sheet, summary: str = "", also_read: Collection[int] = ()) -> list[int]:
    """Log what was read, and what not. Returns the columns that may yet deserve a warning."""
    table, wishes, used = sheet.table, sheet.wishes, {*indices_of(sheet.columns), *also_read}
    ignored = [k for k in range(min(len(table.header), 200)) if k not in used]
    ignored = [k for k in ignored if table.header[k] or looks.sample(table, k)]
    read = [summary] * bool(summary) + [f"{n} = {_source(sheet, n)}" for n in sheet.columns]
    LOG.info("%s: %s", table.name, "; ".join(read))
    if ignored:
        LOG.info("%s: ignored %s", table.name, some([_named(table, k) for k in ignored], 40))
    declined = [f for n, f in wishes.fields.items() if f.extra and wishes.headings.get(n) == ""]
    unexplained = (k for k in ignored if k not in sheet.explained)
    return [k for k in unexplained if not any(f.match(table.header[k]) for f in declined)]


def _named(table: Table, index: int) -> str:
    return repr(table.header[index][:60]) if table.header[index] else f"column {index + 1}"


def _source(sheet: Sheet, name: str) -> str:
    table, column, field = sheet.table, sheet.columns[name], sheet.wishes.fields[name]
    source, measure = _named(table, column.index), field.measure
    cells = looks.sample(table, column.index)
    if column.time_of_day is not None:
        return f"{source} with {_named(table, column.time_of_day)}"
    if column.unit_column is not None:
        return f"{source} in the unit under {_named(table, column.unit_column)}"
    if measure is None or not cells:
        return source
    factor = measure.factors.get(key(column.unit))
    if field.holds_dates and any(
        looks.is_date(cell) or (factor is None and looks.is_serial(cell)) for cell in cells
    ):
        return f"{source} as dates"
    if all(map(looks.is_clock, cells)):
        in_seconds = (factor or 1) < 1 and isinstance(cells[0], str) and cells[0].count(":") == 1
        return f"{source} in {'mm:ss' if in_seconds else 'h:mm'}"
    if any(map(numbers.is_number, cells)) and not any(map(numbers.is_bare_number, cells)):
        return f"{source} in the unit in each cell"
    unit = measure.name_of(column.unit) if factor else column.unit or measure.usual[0]
    return f"{source} in {unit}{' from the start' if field.holds_dates else ''}"


def _kind_of(table: Table, index: int, wishes: Wishes) -> str | None:
    heading, cells = table.header[index], looks.sample(table, index)
    if not cells:
        return None
    if 2 * sum(map(looks.is_date, cells)) > len(cells):
        return "dates"
    if looks.names_any(cells, wishes.names.get("machines", ())):
        return "machines"
    bracketed = split_heading(heading)[1]
    if all(map(looks.is_clock, cells)) or (bracketed != "m" and looks.is_time_unit(bracketed)):
        return "durations"
    if all(looks.is_time_unit(cell) and key(cell) not in ("m", "s") for cell in cells):
        return "durations"
    spaced = " ".join(words(heading))
    for kind, names in _KINDS.items():
        if re.search(_TELLTALES[kind], spaced) or any(FIELDS[n].match(heading) for n in names):
            return kind
    return None


def warn_of_lookalikes(sheet: Sheet, ignored: Sequence[int]) -> None:
    """Extra columns are usual, but one that was meant as a limit must not vanish unseen."""
    table, wishes = sheet.table, sheet.wishes
    filled = set(map(wishes.role_of, sheet.columns))
    kinds = {k: _kind_of(table, k, wishes) for k in ignored}
    for kind, names in _KINDS.items():
        unsaid = [name for name in names if wishes.leaves_open(name)]
        is_settled = len(unsaid) < len(names) and filled.issuperset(unsaid)
        if not is_settled and (alike := [k for k in ignored if kinds[k] == kind]):
            name = next((name for name in unsaid if name not in filled), unsaid[0])
            warn_unread(table, alike, f", but may hold {kind}; {_advice(sheet, name, alike)}")
    for name in ("weight", "customer", "release", "due", "machines"):
        alike = [k for k in ignored if not kinds[k] and FIELDS[name].resembles(table.header[k])]
        if alike and name not in filled and wishes.leaves_open(name):
            warn_unread(table, alike, f"; {_advice(sheet, name, alike)}")


def warn_unread(table: Table, indices: Sequence[int], more: str) -> None:
    headings = some([_named(table, k) for k in indices], 10)
    which = f"columns {headings} are" if indices[1:] else f"column {headings} is"
    warnings.warn(f"{table.name}: the {which} not read{more}", stacklevel=2)


def _advice(sheet: Sheet, name: str, alike: Sequence[int]) -> str:
    table, known = sheet.table, sheet.wishes.names.get(name)
    if name == "duration" and all(FIELDS["setup"].match(table.header[k]) for k in alike):
        name = "setup"
    if known is not None and not any(looks.names_any(table.column(k), known) for k in alike):
        return "no name there is one that the instance lists"
    if FIELDS[name].holds_dates and all(looks.counts_weeks(table.header[k]) for k in alike):
        return f"a week's number cannot be read, so give dates under {name.capitalize()!r}"
    return f"if the field {name!r} stands there, say so with columns (--column {name}=HEADING)"


def warn_of_a_time_per_piece(sheet: Sheet, ignored: Sequence[int]) -> None:
    """A cycle time may be that of a whole batch in an oven, or of one piece in a press."""
    table, found, wishes = sheet.table, sheet.columns, sheet.wishes
    if "duration" not in found or "quantity" in found or "time_per_piece" in wishes.headings:
        return
    column = found["duration"]
    heading = table.header[column.index]
    unit_heading = "" if column.unit_column is None else name_in(table.header[column.unit_column])
    is_doubtful = _PERHAPS_PER_PIECE.search(name_in(heading)) or unit_heading == _RUN_TIME_UNIT
    if not (without_per_piece(heading) or (is_doubtful and "duration" not in wishes.headings)):
        return
    if "pieces" in found or any(FIELDS["pieces"].match(table.header[k]) for k in ignored):
        advice = (
            f'if it is for one piece, say so with columns (--column "time_per_piece={heading}")'
        )
        sheet.warn("duration", f"it is read as the time of a whole order; {advice}")
