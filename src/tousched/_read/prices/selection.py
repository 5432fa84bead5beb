"""Narrowing a price table to one price column and one zone or auction."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from tousched._model.errors import InputError
from tousched._read.prices.publishers import Publisher
from tousched._tables.cells import folded, is_blank, key, split_heading, text
from tousched._tables.money import PRICE_WORD, price_divisor
from tousched._tables.numbers import is_number
from tousched._tables.table import Table

_OPTION = "select (--select)"
# ENTSO-E's mark on the days when an area had one auction only.
_ONLY_AUCTION = "withoutsequence"


def _names_of(label: str) -> set[str]:
    """What a user may call "Belgien [€/MWh]", "BZN|FI" or "Sequence Sequence 1"."""
    parts = folded(label).split()
    without_repeats = " ".join(dict.fromkeys(parts))
    names = [label, split_heading(label)[0], label.rpartition("|")[2], without_repeats]
    if parts and parts[-1].isdigit():
        names.append(parts[-1])
    return set(map(key, names)) - {""}


def _listing(labels: Iterable[str]) -> str:
    labels = list(labels)
    more = f" and {len(labels) - 60} more" if len(labels) > 60 else ""
    return ", ".join(map(repr, labels[:60])) + more


class Selection:
    """The user's terms. Each must find its column or its rows."""

    def __init__(self, table: Table, publisher: Publisher, terms: Sequence[str]) -> None:
        self.table, self.publisher = table, publisher
        self.unused = list(terms)
        self.on_offer: list[str] = []

    def _take(self, labels: Sequence[str]) -> str | None:
        """The one label that a term names."""
        labels = [label for label in labels if label]
        for term in self.unused:
            exact = [label for label in labels if folded(label) == folded(term)]
            fits = exact or [label for label in labels if key(term) in _names_of(label)]
            if len(fits) > 1:
                raise InputError(f"{self.table.name}: {term!r} fits several: {_listing(fits)}")
            if fits:
                self.unused.remove(term)
                return fits[0]
        return None

    def _undecided(self, what: str, labels: Sequence[str]) -> InputError:
        unmatched = f", none of them {_listing(self.unused)}" if self.unused else ""
        return InputError(
            f"{self.table.name} has several {what}{unmatched}; "
            f"set {_OPTION} to one of {_listing(labels)}"
        )

    def price_column(self, times: Collection[int]) -> int:
        """The one named; else the publisher's, the one headed as a price, or the only numbers."""
        table = self.table
        others = [k for k in range(len(table.header)) if k not in times]
        numeric = [k for k in others if self._holds_numbers(k)]
        headed = [k for k in others if _is_price_heading(table.header[k])]
        if label := self._take([table.header[k] for k in others if k in numeric or k in headed]):
            return table.header.index(label)
        own = [k for k in others if self.publisher.is_price(table.header[k])]
        candidates = own or [k for k in headed if k in numeric] or headed or numeric
        if not candidates:
            raise InputError(f"{table.name} has no column of prices; it has {table.headings()}")
        labels = [_without_unit(table.header[k]) for k in candidates]
        if len(candidates) > 1:
            if len(set(labels) - {""}) < len(labels):
                labels = [table.header[k] or f"column {k + 1}" for k in candidates]
            raise self._undecided("price columns", labels)
        self.on_offer += labels
        return candidates[0]

    def _holds_numbers(self, index: int) -> bool:
        top = [cell for cell in self.table.column(index, 30) if not is_blank(cell)]
        filled = top or (c for c in dict.fromkeys(self.table.column(index)) if not is_blank(c))
        sample = [is_number(cell) for cell in islice(filled, 30)]
        return 2 * sum(sample) > len(sample)

    def keep_one_series(self, times: Sequence[int], price: int) -> None:
        """A series is named in a publisher's column, or in one that explains repeated times."""
        table = self.table
        others = [k for k in range(len(table.header)) if k != price and k not in times]
        known = [k for k in others if key(table.header[k]) in self.publisher.series]
        for index in known:
            self._keep_one(index, required=True)
        labelled = [k for k in others if k not in known and not self._holds_numbers(k)]
        for index in labelled:
            if self.unused:
                self._keep_one(index, required=False)
        for index in labelled:
            if self._varies(index) and self._repeat(times) and not self._repeat([*times, index]):
                self._keep_one(index, required=True)
        zones = [heading for heading in table.header if "|" in heading]  # Old ENTSO-E's "BZN|FI".
        self._take(zones)
        if self.unused:
            offer = [*self.on_offer, *zones]
            raise InputError(
                f"{table.name} has no {_listing(self.unused)} to select; it has {_listing(offer)}"
            )

    def _varies(self, index: int) -> bool:
        return len(set(self.table.column(index))) > 1

    def _repeat(self, indices: Sequence[int]) -> bool:
        """Whether these columns repeat by more than a clock change explains."""
        distinct = set(zip(*map(self.table.column, indices), strict=True))
        return len(distinct) < 0.7 * len(self.table.rows)

    def _keep_one(self, index: int, *, required: bool) -> None:
        cells = self.table.column(index)
        distinct = dict.fromkeys(cells)
        labels = list({folded(cell): text(cell) for cell in distinct if text(cell)}.values())
        chosen = self._take(labels)
        if chosen is None and required and len(labels) > 1:
            raise self._undecided(f"series under {self.table.header[index]!r}", labels)
        if required:
            self.on_offer += labels
        if chosen is not None:
            fits = {c: folded(c) == folded(chosen) or key(c) == _ONLY_AUCTION for c in distinct}
            self.table.keep([fits[cell] for cell in cells])


def _is_price_heading(heading: str) -> bool:
    return bool(price_divisor(heading) or PRICE_WORD.search(folded(heading)))


def _without_unit(heading: str) -> str:
    return heading.partition("[")[0].strip() or heading
