"""From the values of an order sheet's columns to the fields of each row's job."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from itertools import compress
from typing import Any, NamedTuple

from tousched._model.listing import some
from tousched._read.names import matched, speller, warn_of_strangers
from tousched._read.orders.cells import LOG, Sheet
from tousched._read.orders.headings import SIZE
from tousched._read.orders.vocabulary import GONE

# A set-up table grows with the square of this.
MAX_FAMILIES = 1_000


class Setup(NamedTuple):
    """The time to change to a family, as a row states it for the machines that can run it."""

    family: str
    minutes: float
    machines: Sequence[str] | None


class Rows:
    """``fields`` has a value for each row, by the name of `Job`'s field; None is not stated.

    ``counts`` is the number of jobs that each row gives.
    """

    def __init__(self, sheet: Sheet) -> None:
        self.sheet, self.orders, self.operations = sheet, sheet["id"], sheet["operation"]
        self.fields: dict[str, list[Any]] = {}
        copies, pieces = (
            [count or 0 if name in sheet.columns else 1 for count in sheet[name]]
            for name in ("quantity", "pieces")
        )
        self.counts = [int(n) if made else 0 for n, made in zip(copies, pieces, strict=True)]
        for name in sheet.columns:
            field = sheet.wishes.fields[name]
            if field.fills:
                pairs = zip(sheet[name], pieces, strict=True)
                self.fields[field.fills] = [v * n if v and field.whole else v for v, n in pairs]
        if "power" not in sheet.columns:
            pairs = zip(self["power_kw"], self["duration"], strict=True)
            self.fields["power_kw"] = [kwh and time and 60 * kwh / time for kwh, time in pairs]

    def __getitem__(self, name: str) -> list[Any]:
        return self.fields.get(name) or [None] * len(self.counts)

    def add_progress(self) -> None:
        """Exports fill the remaining time on every row: with 0, or with the whole duration."""
        sheet, remaining, gone, doubtful = self.sheet, self["remaining"], [], []
        for row, (minutes, status) in enumerate(zip(remaining, self["status"], strict=True)):
            if status == GONE:
                self.counts[row] = 0
                gone.append(sheet.table.row_numbers[row])
            elif minutes == 0 and status not in ("open", "done") and self.counts[row]:
                doubtful.append(sheet.table.row_numbers[row])
            is_whole = minutes == self.fields["duration"][row] and status != "running"
            remaining[row] = None if status == "done" or is_whole else minutes or None
        if gone:
            sheet.warn("status", f"left out as cancelled or shipped: row {some(gone)}")
        if doubtful:
            advice = "a finished job needs the status 'done'"
            sheet.warn("remaining", f"0 is read as not stated in row {some(doubtful)}; {advice}")

    def add_needs(self) -> list[str]:
        """Returns the tools."""
        sheet, wishes = self.sheet, self.sheet.wishes
        if "tool" not in sheet.columns and "people" not in sheet.columns:
            return []
        in_use = [tool for own in compress(sheet["tool"], self.counts) for tool in own or ()]
        spelled = matched(in_use, wishes.resources or (), sheet.table.name)
        crew = wishes.crew or "people"
        of_all = {spelled(name): n for name, n in wishes.defaults.get("needs", {}).items()}
        needs = self.fields["needs"] = []
        for tools, people in zip(sheet["tool"], sheet["people"], strict=True):
            own = dict.fromkeys(map(spelled, tools or ()), 1.0)
            own |= {} if people is None else {crew: people}
            needs.append({name: units for name, units in (of_all | own).items() if units})
        in_use = [*dict.fromkeys(map(spelled, in_use))]
        counted = [name for name in wishes.resources or () if name != crew and name not in of_all]
        warn_of_strangers(in_use, counted, sheet.table.name, "the resources")
        return in_use

    def add_sizes(self) -> None:
        sheet, wishes = self.sheet, self.sheet.wishes
        of_all = wishes.defaults.get("sizes", {})
        for name in (name for name in wishes.fields if name.startswith(SIZE)):
            unit = name.removeprefix(SIZE)
            if name in sheet.columns:
                pairs = zip(self["sizes"], sheet[name], strict=True)
                self.fields["sizes"] = [
                    own if size is None else {**(own or of_all), unit: size} for own, size in pairs
                ]
            elif unit not in of_all and name not in wishes.headings:
                warnings.warn(
                    f"{sheet.table.name} has no column for {unit!r}, so that capacity limits "
                    f"nothing; name one with {wishes.option('columns', f'{name}=HEADING')}",
                    stacklevel=2,
                )

    def add_families(self) -> None:
        sheet, families = self.sheet, self.sheet["family"]
        changes_over = "setup" in sheet.columns or sheet.wishes.has_setups
        if "family" not in sheet.columns and "tool" in sheet.columns and changes_over:
            families = [names and ", ".join(sorted(names)) for names in sheet["tool"]]
            LOG.info("%s: with no column of families, each tool is one", sheet.table.name)
        if any(families):
            spelled = speller(())
            self.fields["family"] = [spelled(family) if family else None for family in families]

    def setups(self) -> list[Setup]:
        """Those for the machines' tables. One that no table can hold lengthens its job."""
        sheet, minutes, families = self.sheet, self.sheet["setup"], self["family"]
        if sheet.wishes.resources is None:
            reason, families = "read_jobs has no machines to give it to", [None] * len(minutes)
        elif len(set(families) - {None}) > MAX_FAMILIES:
            reason, families = f"there are over {MAX_FAMILIES:,} families", [None] * len(minutes)
        else:
            reason = "they have no family or tool"
        durations, powers = self["duration"], self["power_kw"]
        added = [k for k, time in enumerate(minutes) if time and durations[k] and not families[k]]
        for row in added:
            longer = durations[row] + minutes[row]
            if "power" not in sheet.columns and powers[row]:  # The sheet gave the job's energy.
                powers[row] *= durations[row] / longer
            durations[row] = longer
        if added:
            sheet.tell("setup", f"added to the duration of {len(added):,} of the rows, as {reason}")
        usual = sheet.wishes.defaults.get("machines")
        machines = [usual if own is None else own for own in self["machines"]]
        stated = compress(map(Setup, families, minutes, machines), self.counts)
        return [setup for setup in stated if setup.family and setup.minutes is not None]
