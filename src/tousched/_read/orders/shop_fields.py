"""From the values of the shop's columns to the fields of jobs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from tousched._model.listing import some
from tousched._read.names import distinct, speller
from tousched._read.orders.remarks import LOG
from tousched._read.orders.shop_columns import people_in
from tousched._read.orders.steps import Rows
from tousched._read.orders.vocabulary import GONE
from tousched._read.orders.wishes import Wishes

# A set-up table grows with the square of this.
MAX_FAMILIES = 1_000
_AS_THEY_ARE = {
    **{name: name for name in ("priority", "wait", "pausable", "fixed_start", "in_stock")},
    "defer_cost": "defer_cost",
    "late_cost": "late_cost_per_hour",
    "holding_cost": "holding_cost_per_hour",
}


def add_shop_fields(
    rows: Rows, values: Mapping[str, Sequence[Any]], wishes: Wishes
) -> tuple[list[str], dict[int, float]]:
    """Returns the tools, and by row the set-up minutes that are left for the machines to hold."""
    rows.fields |= {
        field: [*values[name]] for name, field in _AS_THEY_ARE.items() if name in values
    }
    if "status" in values:
        _add_statuses(rows, values["status"])
    if "remaining" in values:
        _add_remaining(rows, values["remaining"])
    tools = _add_needs(rows, values, wishes)
    families = values.get("family")
    if families is None and "tool" in values and ("setup" in values or wishes.has_setups):
        families = [names and ", ".join(sorted(names)) for names in values["tool"]]
        LOG.info("%s: with no column of families, each tool is one", rows.table.name)
    if families is not None:
        spelled = speller(distinct(filter(None, families)))
        rows.fields["family"] = [spelled(family) if family else None for family in families]
    return tools, _setups(rows, values["setup"], wishes) if "setup" in values else {}


def _add_statuses(rows: Rows, statuses: Sequence[str | None]) -> None:
    rows.fields["status"] = [None if status == GONE else status for status in statuses]
    if gone := [row for row, status in enumerate(statuses) if status == GONE]:
        for row in gone:
            rows.counts[row] = 0
        numbers = some([rows.table.row_numbers[row] for row in gone])
        rows.warn("status", f"left out as cancelled or shipped: row {numbers}")


def _add_remaining(rows: Rows, remaining: Sequence[float | None]) -> None:
    """Exports fill the column on every row: with 0, or with the whole duration."""
    statuses = rows.fields.get("status", [None] * len(remaining))
    kept, doubtful = [], []
    for row, (minutes, status) in enumerate(zip(remaining, statuses, strict=True)):
        is_whole = minutes == rows.fields["duration"][row] and status != "running"
        kept.append(None if status == "done" or is_whole else minutes or None)
        if minutes == 0 and status not in ("open", "done") and rows.counts[row]:
            doubtful.append(rows.table.row_numbers[row])
    if doubtful:
        rows.warn(
            "remaining",
            f"0 is read as not stated in row {some(doubtful)}; a finished job needs the status "
            "'done'",
        )
    rows.fields["remaining"] = kept


def _add_needs(rows: Rows, values: Mapping[str, Sequence[Any]], wishes: Wishes) -> list[str]:
    if "tool" not in values and "people" not in values:
        return []
    nothing = [None] * len(rows.counts)
    tools, people = values.get("tool", nothing), values.get("people", nothing)
    in_use = [
        t for names, count in zip(tools, rows.counts, strict=True) if count for t in names or ()
    ]
    listed = list(wishes.resources or ())
    spelled = speller([*distinct([*listed, *in_use]), *listed])
    crew, of_all = people_in(wishes) or "people", wishes.defaults.get("needs", {})
    needs = []
    for names, count in zip(tools, people, strict=True):
        own = dict.fromkeys(map(spelled, names or ()), 1.0) | (
            {} if count is None else {crew: count}
        )
        needs.append({name: units for name, units in {**of_all, **own}.items() if units})
    rows.fields["needs"] = needs
    return distinct(map(spelled, in_use))


def _setups(rows: Rows, minutes: Sequence[float | None], wishes: Wishes) -> dict[int, float]:
    """A set-up that no table of the machines can hold lengthens its job."""
    families = rows.fields.get("family", [None] * len(minutes))
    if wishes.resources is None:
        reason, families = "read_jobs has no machines to give it to", [None] * len(minutes)
    elif len(set(families) - {None}) > MAX_FAMILIES:
        reason, families = f"there are over {MAX_FAMILIES:,} families", [None] * len(minutes)
    else:
        reason = "they have no family or tool"
    durations, powers = rows.fields["duration"], rows.fields["power_kw"]
    added = [
        row for row, time in enumerate(minutes) if time and durations[row] and not families[row]
    ]
    for row in added:
        longer = durations[row] + minutes[row]
        if "power" not in rows.columns and powers[row]:  # The sheet gave the job's energy.
            powers[row] *= durations[row] / longer
        durations[row] = longer
    if added:
        LOG.info(
            "%s: the set-up time is added to the duration of %s of the rows, as %s",
            *(rows.table.name, f"{len(added):,}", reason),
        )
    return {row: time for row, time in enumerate(minutes) if time is not None and families[row]}
