"""Narrowing a table to one series: its column and its rows, or the registers that add up to it."""

from __future__ import annotations

import re
import warnings
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tousched._model.errors import InputError
from tousched._model.listing import some
from tousched._read.series.options import Options
from tousched._read.series.quantities import are_registers, narrowed
from tousched._read.timeline import notes
from tousched._read.timeline.headings import among_words, is_id
from tousched._tables.cells import folded, key, split_heading, text
from tousched._tables.numbers import amount, is_figure
from tousched._tables.table import Table

# ENTSO-E's mark on the days when an area had one auction only.
_ONLY_AUCTION = "withoutsequence"
# Choosing one such label would take one hour's price for the whole day's.
_LIKE_A_TIME = re.compile(
    r"^\W*\d\d?[a-z]? ?[-:.hu时点] ?\d\d?\b|^\d{4} ?- ?\d{4}$|^\d\d? ?[h时点]"
    r"|\b\d\d?\W+(\w+\W+){0,3}20\d\d$"
)
# More of the times than this must repeat before a label is taken to tell series apart.
_CLOCK_CHANGE_SHARE = 0.05
_tells_the_kind = among_words(r"type$|register|channel|direction|^list$")


def names_of(label: str) -> set[str]:
    """What a user may call "Belgien [€/MWh]", "BZN|FI", "SE3 Price" or "Sequence Sequence 1"."""
    parts, bare = folded(label).split(), split_heading(label)[0]
    names = [label, bare, _without_unit(label), re.sub(r"\([^()]*\)\W*$", "", label)]
    names += [label.rpartition("|")[2], " ".join(dict.fromkeys(parts))]
    names.append(re.sub(r"\bprices?\b|エリアプライス", "", bare))
    if re.fullmatch(r"\w+(\.\w+)+", label):  # A field of a nested document.
        names += label.split(".")
    if parts and parts[-1].isdigit():
        names.append(parts[-1])
    return set(map(key, names)) - {""}


def _listing(labels: Iterable[str]) -> str:
    return some([*map(repr, labels)], 60)


class Terms:
    """What the user selects. Each term is used once."""

    def __init__(self, options: Options, source: str) -> None:
        self.unused, self._source = list(options.select), source
        self.option, self._add_up = options.quantity.option("select"), options.quantity.is_power
        self.on_offer: list[str] = []

    def take(self, labels: Sequence[str]) -> list[str]:
        """The label that a term names; or of powers, which add up, all that the terms name."""
        taken: list[str] = []
        self.on_offer += labels[:30]
        for term in [*self.unused]:
            exact = [label for label in labels if label and folded(label) == folded(term)]
            fits = exact or [label for label in labels if key(term) in names_of(label)]
            if len(fits) > 1:
                raise InputError(f"{self._source}: {term!r} fits several: {_listing(fits)}")
            if fits and fits[0] not in taken and (self._add_up or not taken):
                self.unused.remove(term)
                taken += fits
        return taken

    def undecided(self, what: str, labels: Sequence[str]) -> InputError:
        unmatched = f", none of them {_listing(self.unused)}" if self.unused else ""
        return InputError(
            f"{self._source} has several {what}{unmatched}; set {self.option} to one of "
            f"{_listing(labels)}"
        )


class Selection:
    """Keeps the rows of one series in the table. ``identifying`` are the columns of its times."""

    def __init__(
        self, table: Table, options: Options, times: Collection[int], identifying: Sequence[int]
    ) -> None:
        self.table, self.all_rows, self.options = table, replace(table), options
        self._quantity, self._terms = options.quantity, Terms(options, table.name)
        self.row_labels: list[str] = []
        # The column whose labels part the rows that add up; and whether the parts take turns.
        self.parted_by: int | None = None
        self.are_registers = False

        others = [k for k in range(len(table.header)) if k not in times]
        numeric = [k for k in others if table.is_mostly(k, is_figure)]
        self.columns = self._columns(numeric, [k for k in others if k not in numeric])
        labelled = [k for k in others if k not in numeric or is_id(table.header[k])]
        self._keep_one_series([k for k in labelled if k not in self.columns], identifying)
        self._terms.take([name for name in table.header if "|" in name])  # ENTSO-E's "BZN|FI".
        if unused := self._terms.unused:
            offer = _listing(filter(None, dict.fromkeys(self._terms.on_offer)))
            raise InputError(f"{table.name} has no {_listing(unused)} to select; it has {offer}")

    def __str__(self) -> str:
        columns = " + ".join(repr(self.table.header[k] or k + 1) for k in self.columns)
        rows = (", " if self.parted_by is None else " + ").join(map(repr, self.row_labels))
        return f"column {columns}, rows {rows}" if rows else f"column {columns}"

    def _columns(self, numeric: list[int], others: list[int]) -> list[int]:
        table, header, quantity = self.table, self.table.header, self._quantity
        # A column with the right heading counts even if it is empty, lest another stand in for it.
        named = [k for k in others if quantity.is_named(header[k]) and not self._holds_words(k)]
        empty = [k for k in others if k in named or quantity.unit_in(header[k])]
        if taken := self._terms.take([header[k] for k in (*numeric, *empty)]):
            self.are_registers = are_registers(taken)
            return [*map(header.index, taken)]
        pool = [k for k in (*numeric, *empty) if not (is_id(header[k]) or _is_a_bill(k, header))]
        labels, unfilled = [header[k] for k in pool], {header[k] for k in empty}
        known = self.options.publisher.known(quantity, labels)
        best, rivals = (known, []) if known else self._likeliest(labels, unfilled)
        if len(best) == 2 and _are_kw_and_its_kwh(table, best):
            best = [max(best, key=lambda label: key(label).endswith("wh"))]
        self.are_registers = are_registers(best)
        if not best and quantity.is_power and len(pool) == 1:
            self._warn(labels, "though it seems to be something else")
            return pool
        if not best:
            offer = _listing(labels) or table.headings()
            raise InputError(
                f"{table.name} has no column of {quantity.plural} that is headed as the "
                f"{quantity.noun}; set {self._terms.option} to one of {offer}"
            )
        if len(best) > 1 and len(set(best) - {""}) < len(best):
            problem = f"several columns that may be the {quantity.noun}"
            raise InputError(f"{table.name} has {problem}; give each a heading of its own")
        if len(best) > 1 and not (quantity.is_power and (known or self.are_registers)):
            short = [*dict.fromkeys(map(_without_unit, best))]
            names = short if len(short) == len(best) else best
            raise self._terms.undecided(f"{quantity.noun} columns", names)
        if rivals := [*filter(quantity.is_marked, rivals)]:
            self._warn(best, f"and {_listing(rivals)} left out")
        return [k for k in pool if header[k] in best]

    def _likeliest(self, labels: list[str], empty: set[str]) -> tuple[list[str], list[str]]:
        said = {label: " ".join([label, *notes.about(self.table, label)]) for label in labels}
        return self._quantity.likeliest(labels, said, empty)

    def _holds_words(self, index: int) -> bool:
        return self.table.is_mostly(index, lambda cell: text(cell)[:1].isalpha())

    def _keep_one_series(self, labelled: list[int], times: Sequence[int]) -> None:
        """A series is named in a publisher's column, or in one that explains repeated times."""
        header, publisher = self.table.header, self.options.publisher
        known = [k for k in labelled if key(header[k]) in publisher.series]
        for index in dict.fromkeys([*known, *labelled]):
            if self._terms.unused and (taken := self._terms.take(self._labels(index))):
                self._keep(index, taken)
                labelled.remove(index)
        for index in labelled if publisher.labels else ():
            labels = self._labels(index)
            if labels[1:] and (usual := publisher.known(self._quantity, labels)):
                self._keep(index, usual)
        for index in filter(labelled.__contains__, known):
            self._choose_rows(index)
        while times and (best := self._best_at_explaining(labelled, times)) is not None:
            self._choose_rows(best)
            labelled.remove(best)
        kinds = [self._labels(k) for k in labelled if _tells_the_kind(header[k])]
        for labels in filter(None, kinds if self._quantity.is_power else ()):
            if all(map(self._quantity.is_other, labels)):
                self._warn(labels, "though it seems to be something else")

    def _choose_rows(self, index: int) -> None:
        heading, quantity, labels = self.table.header[index], self._quantity, self._labels(index)
        if len(labels) < 2:
            return
        if all(_LIKE_A_TIME.search(folded(label[:80])) for label in labels):
            raise InputError(
                f"{self.table.name}, column {heading or index + 1!r}: "
                f"{labels[0]!r} is not a date or a time such as '2026-03-02' or '06:00'"
            )
        best = narrowed(labels, quantity.unit_in)  # Rows of volumes may stand among the prices.
        if quantity.is_power:
            best, rivals = self._likeliest(labels, set())
            best = best if not rivals and any(map(quantity.is_marked, best)) else []
        if len(best) != 1 and not (quantity.is_power and are_registers(best)):
            under = f" under {heading!r}" if heading else ""
            raise self._terms.undecided(f"series{under}", best or labels)
        self._keep(index, best)

    def _best_at_explaining(self, labelled: Sequence[int], times: Sequence[int]) -> int | None:
        """The column that tells most of the repeated times apart, and with the fewest labels."""
        column = self.table.column
        varying = {k: count for k in labelled if (count := len(set(column(k)))) > 1}
        apart = [*times, *([] if self.parted_by is None else [self.parted_by])]
        moments = list(zip(*map(column, apart), strict=True)) if varying else []
        distinct = len(set(moments))
        by_chance = max(_CLOCK_CHANGE_SHARE * distinct, min(distinct - 1, 1))
        if not varying or len(moments) - distinct <= by_chance:
            return None
        gains = {k: len(set(zip(moments, column(k), strict=True))) - distinct for k in varying}
        best = max(varying, key=lambda k: (gains[k], -varying[k]))
        return best if gains[best] > by_chance else None

    def _labels(self, index: int) -> list[str]:
        distinct = dict.fromkeys(self.table.column(index))
        return list({folded(cell): text(cell) for cell in distinct if text(cell)}.values())

    def _keep(self, index: int, labels: Sequence[str]) -> None:
        cells, wanted = self.table.column(index), set(map(folded, labels))
        fits = {c: folded(c) in wanted or key(c) == _ONLY_AUCTION for c in set(cells)}
        self.table.keep([fits[cell] for cell in cells])
        self.row_labels += labels
        self.are_registers |= are_registers(labels)
        self.parted_by = index if len(labels) > 1 else self.parted_by

    def _warn(self, taken: Sequence[str], doubt: str) -> None:
        said = f"{_listing(taken)} is taken as the {self._quantity.noun}, {doubt}"
        warnings.warn(f"{self.table.name}: {said}; {self._terms.option} settles it", stacklevel=2)


def _are_kw_and_its_kwh(table: Table, labels: Sequence[str]) -> bool:
    """By their figures too, as the one could be a peak, and the other a day's running total."""
    shorter, longer = sorted(map(key, labels), key=len)
    if not (shorter.endswith("w") and longer == f"{shorter}h"):
        return False
    columns = [(table.filled(k, 200), table.decimal(k)) for k in map(table.header.index, labels)]
    with suppress(InputError, ValueError):
        a, b = np.array([[amount(cell, mark)[0] for cell in cells] for cells, mark in columns])
        return np.allclose(a * b.sum(), b * a.sum(), rtol=0.02) and bool(a.any() and b.any())
    return False


def _is_a_bill(index: int, header: Sequence[str]) -> bool:
    """Beside a consumption, a cost is that of the consumption."""
    is_cost = re.fullmatch("(?!.*(unit|wh)).*cost.*", key(header[index]))
    return bool(is_cost and re.search("consum|usage|verbrauch", key(" ".join(header[:200]))))


def _without_unit(heading: str) -> str:
    return heading.partition("[")[0].strip() or heading
