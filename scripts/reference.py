"""The tables of the data classes in docs/api.md, from the declarations of their fields."""

from __future__ import annotations

from dataclasses import MISSING, is_dataclass

import tousched as ts
from tousched._model.declared import Declaration, declared

CLASSES = (
    *(ts.Instance, ts.Job, ts.Machine, ts.SleepState, ts.Headcount, ts.Tariff, ts.Site),
    ts.PowerProfile,
    *(ts.DemandCharge, ts.Customer, ts.Traffic, ts.Truck, ts.FuelModel),
    *(ts.Plan, ts.Operation, ts.Rest, ts.Shipment, ts.Stop, ts.Cost, ts.Changes),
)
MARK = "<!-- The rest is written by `python -m scripts.generate`. -->\n"


def with_tables(page: str) -> str:
    return page[: page.index(MARK)] + MARK + "".join(map(_table, CLASSES))


def _table(kind: type) -> str:
    rows = [
        f"| `{name}` | {each.kind.unit} | {_default(each)} | {_meaning(each)}".rstrip() + " |\n"
        for name, each in declared(kind).items()
    ]
    header = "| field | unit | default | meaning |\n|---|---|---|---|\n"
    return f"\n### {kind.__name__}\n\n{header}{''.join(rows)}"


def _default(each: Declaration) -> str:
    default = each.default
    if each.required:
        return "required"
    if default is MISSING:
        return f"`{each.kind.part.__name__}()`"
    if default in ((), {}) or is_dataclass(default):
        return "empty"
    if isinstance(default, str):
        return f'`"{default}"`'
    return f"{default:.9g}" if isinstance(default, float) else str(default)


def _meaning(each: Declaration) -> str:
    kind, sentences = each.kind, [each.help]
    if kind.choices:
        *others, last = (f'`"{choice}"`' for choice in kind.choices)
        sentences.insert(0, f"{', '.join(others)} or {last}.")
    if kind.form == "profile":
        sentences.append(f"A number or a `{kind.part.__name__}`.")
    if not each.in_files:
        sentences.append("No instance file holds it.")
    return " ".join(filter(None, sentences))
