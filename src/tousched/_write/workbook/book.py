"""The workbook: the plan to edit, a summary, and a list for each machine and each driver."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from io import BytesIO

from openpyxl import Workbook
from openpyxl.utils import get_column_letter

from tousched._model.instance import Instance
from tousched._model.plan import JOB_COSTS
from tousched._model.result import Result
from tousched._read.plans.sheet_layout import CARRYOVER_COLUMN, EXACT_COLUMN, READ_COLUMNS
from tousched._rules.account import Account
from tousched._write import sentences
from tousched._write.columns import TIME_COLUMNS, Columns, note_columns, with_free_headings
from tousched._write.sheet import sheet_columns, shown_time
from tousched._write.tables import cost_parts, news_columns
from tousched._write.wording import currency_of, due_in_table, rounded, when
from tousched._write.workbook.handouts import Handout, driver_lists, machine_lists
from tousched._write.workbook.pages import Column, Page

_MOST_TABS = 40
_MONEY, _WHOLE = "#,##0.00", "#,##0"
# Columns that are read back have no heading here: theirs must stay their name.
_STYLES = {
    "power_kw": ("Power (kW)", "#,##0.0"),
    "weight_kg": ("Weight (kg)", _WHOLE),
    "distance_km": ("Distance (km)", "#,##0.0"),
    "setup_minutes": ("Set-up (min)", _WHOLE),
    "paused_minutes": ("Paused (min)", _WHOLE),
    "late_minutes": ("Late (min)", _WHOLE),
    "setup_start": ("Set-up from", ""),
    "warm_up": ("Warm up from", ""),
    **dict.fromkeys(("cost", *JOB_COSTS.values()), ("", _MONEY)),
    "electricity_cost": ("Electricity", _MONEY),
    "setup_cost": ("Set-up cost", _MONEY),
    "defer_cost": ("Left-out cost", _MONEY),
    **dict.fromkeys(("truck", "vehicle", "stop", "batch"), ("", "General")),
}
_ON_A_LIST = {"start": "From", "end": "Until"}
# The plan's columns that are printed, with the orders' notes after the job. The others follow.
_PRINTED = (
    *("start", "end", "job", "activity", "machine", "batch", "pinned", "due", "late_minutes"),
    *("truck", "customer", "departure", "electricity_cost", "status", "change"),
)


def xlsx_bytes(result: Result) -> bytes:
    account, book = Account(result.instance, result.plan), Workbook()
    book.remove(book.worksheets[0])
    _plan(Page(book, "Plan", editable=True), account, result)
    _summary(Page(book, "Summary"), account, result)
    vehicles, other_trips = driver_lists(account)
    machines = list(machine_lists(account, result.changes))
    for title, handouts in (("Machines", machines), ("Vehicles", vehicles)):
        if len(handouts) > _MOST_TABS:
            _hand_out(Page(book, title), handouts, result)
        else:
            for handout in handouts:
                _hand_out(Page(book, handout.title), [handout], result)
    if other_trips:
        _hand_out(Page(book, "Other trucks" if vehicles else "Trucks"), other_trips, result)
    book.save(buffer := BytesIO())
    return buffer.getvalue()


def _plan(page: Page, account: Account, result: Result) -> None:
    columns = sheet_columns(account, result.changes)
    printed = {name: columns[name] for name in _PRINTED if name in columns}
    columns = printed | columns
    table = [
        column._replace(is_grey=name not in READ_COLUMNS or name == "customer")
        for name, column in zip(columns, _styled(result.instance, columns, exact=True), strict=True)
    ]
    taken = [*columns, *(column.heading for column in table)]
    notes = with_free_headings(note_columns(account, columns["job"]), taken)
    table[3:3] = [Column(heading, cells, is_grey=True) for heading, cells in notes.items()]
    page.table(table)
    sheet = page.sheet
    for place, name in enumerate(columns, start=len(notes) + 1):
        if name in (EXACT_COLUMN, CARRYOVER_COLUMN):
            sheet.column_dimensions[get_column_letter(place)].hidden = True
    sheet.freeze_panes, sheet.print_title_rows = "D2", "1:1"
    sheet.auto_filter.ref = sheet.dimensions
    sheet.print_area = f"A1:{get_column_letter(len(printed) + len(notes))}{sheet.max_row}"


def _summary(page: Page, account: Account, result: Result) -> None:
    instance, meter = result.instance, account.meter
    page.line(sentences.title(result), size=16, bold=True)
    orders, on_time = sentences.punctuality(account)
    lines = [
        *sentences.scope(result).replace(". ", ".\n").splitlines(),
        f"Energy {rounded(meter.energy_kwh, 'kWh')}; peak {rounded(meter.peak_kw, 'kW')}.",
        f"Orders on time: {on_time:,} of {orders:,}; {sentences.shortfall(account)}.",
        *([] if result.changes is None else sentences.what_changed(result.changes, instance)),
        *sentences.caveats(account),
        "Only the sheet Plan is read back. Edit its black columns; an x under Pinned keeps a row.",
    ]
    for line in lines:
        page.line(line)
    page.row += 1
    parts = cost_parts(instance, result.cost) | {"Total": result.cost.total}
    page.table(_styled(instance, {"part": list(parts), "cost": list(parts.values())}))
    for heading, columns in news_columns(account, result.changes).items():
        page.line(heading, size=13, bold=True)
        page.table(_styled(instance, columns))


def _hand_out(page: Page, handouts: Sequence[Handout], result: Result) -> None:
    instance, now = result.instance, result.plan.now
    about = sentences.title(result) + ("" if now is None else f", from {when(instance, now)}")
    if instance._clock is None:
        about += ". Times are minutes from the start."
    for title, columns, notes in handouts:
        page.break_page()
        page.line(title, size=16, bold=True)
        page.line(about if columns else f"{about.rstrip('.')}. Nothing is planned here.")
        table = _styled(instance, columns)
        after_job = list(columns).index("job") + 1 if "job" in columns else 0
        table[after_job:after_job] = [Column(heading, cells) for heading, cells in notes.items()]
        page.table(table)
    if len(handouts) == 1:
        page.sheet.freeze_panes, page.sheet.print_title_rows = "A4", "1:3"


def _styled(instance: Instance, columns: Columns, *, exact: bool = False) -> list[Column]:
    """``exact`` times keep their seconds, and show in a form that survives saving as CSV."""
    step = timedelta(seconds=1 if exact else 60)
    date_format = "yyyy-mm-dd hh:mm" if exact else "ddd dd mmm hh:mm"
    styled = []
    for name, cells in columns.items():
        heading, number_format = _STYLES.get(name, ("", "@"))
        heading = (
            heading
            or ({} if exact else _ON_A_LIST).get(name)
            or name.replace("_", " ").capitalize()
        )
        if name == "due" and instance._clock and not exact:
            cells = [None if due is None else due_in_table(instance, due) for due in cells]
        elif name in TIME_COLUMNS:
            cells = [shown_time(instance, minutes, step) for minutes in cells]
            number_format = date_format if instance._clock else "0.00" if exact else "#,##0"
        elif number_format == _MONEY and currency_of(instance):
            heading += f" ({currency_of(instance)})"
        styled.append(Column(heading, cells, number_format))
    return styled
