"""Narrowing a price table to one price column and one zone or auction."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from itertools import islice

from tousched._model.errors import InputError
from tousched._model.listing import some
from tousched._read.prices.load_cells import unit_in
from tousched._read.prices.options import PRICES, Subject
from tousched._read.prices.publishers import Publisher
from tousched._read.timeline.headings import is_id
from tousched._tables.cells import folded, is_blank, key, split_heading, text, words
from tousched._tables.money import PRICE_WORD, price_divisor
from tousched._tables.numbers import is_number
from tousched._tables.table import Table

_OPTION = "select (--select)"
# ENTSO-E's mark on the days when an area had one auction only.
_ONLY_AUCTION = "withoutsequence"
_QUANTITY = re.compile(
    r"volum|quantity|demand|consumption|verbrauch|menge|\bload\b(?! zone)|generat|量|负荷"
)
_CONSUMPTION = re.compile(r"consum|usage|verbrauch")
_OTHER_RATE = re.compile(r"(exchange|fx|tax|vat) ?rate")
# Choosing one such label would take one hour's price for the whole day's.
_LIKE_A_TIME = re.compile(
    r"^\W*\d\d?[a-z]? ?[-:.hu时点] ?\d\d?\b|^\d{4} ?- ?\d{4}$|^\d\d? ?[h时点]"
    r"|\b\d\d?\W+(\w+\W+){0,3}20\d\d$"
)
# More of the times than this must repeat before a label is taken to tell series apart.
_CLOCK_CHANGE_SHARE = 0.05


def _names_of(label: str) -> set[str]:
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


def take(terms: list[str], labels: Sequence[str], source: str) -> str | None:
    """The one label that a term names. That term is used up."""
    labels = [label for label in labels if label]
    for term in terms:
        exact = [label for label in labels if folded(label) == folded(term)]
        fits = exact or [label for label in labels if key(term) in _names_of(label)]
        if len(fits) > 1:
            raise InputError(f"{source}: {term!r} fits several: {_listing(fits)}")
        if fits:
            terms.remove(term)
            return fits[0]
    return None


def undecided(source: str, what: str, labels: Sequence[str], terms: Sequence[str]) -> InputError:
    unmatched = f", none of them {_listing(terms)}" if terms else ""
    return InputError(
        f"{source} has several {what}{unmatched}; set {_OPTION} to one of {_listing(labels)}"
    )


class Selection:
    """The user's terms. Each must find its column or its rows."""

    def __init__(
        self, table: Table, publisher: Publisher, terms: Sequence[str], subject: Subject
    ) -> None:
        self.table, self.publisher, self.subject = table, publisher, subject
        self.unused = list(terms)
        self.on_offer: list[str] = []
        # The column and the series, for the user to read.
        self.chosen = ""

    def narrow(self, times: Collection[int], identifying: Sequence[int]) -> int:
        """Keep the rows of one series, and return the place of its prices."""
        table = self.table
        others = [k for k in range(len(table.header)) if k not in times]
        numeric = [k for k in others if self._holds_numbers(k)]
        price = (self._price_column if self.subject is PRICES else self._load_column)(
            others, numeric
        )
        self.chosen = f"column {table.header[price] or price + 1!r}"
        named = [k for k in others if k != price and k not in numeric]
        coded = [k for k in numeric if k != price and is_id(table.header[k])]
        self._keep_one_series(named + coded, identifying)
        zones = [heading for heading in table.header if "|" in heading]  # Old ENTSO-E's "BZN|FI".
        take(self.unused, zones, table.name)
        if self.unused:
            offer = _listing([*self.on_offer, *zones])
            raise InputError(
                f"{table.name} has no {_listing(self.unused)} to select; it has {offer}"
            )
        return price

    def _price_column(self, others: Sequence[int], numeric: Sequence[int]) -> int:
        """The one named; else the publisher's, the one headed as a price, or the only numbers."""
        table, header = self.table, self.table.header
        others = [k for k in others if not _is_a_bill(header[k], header)]
        headed = [k for k in others if _is_price_heading(header[k])]
        empty = [k for k in headed if k not in numeric and not self._holds_words(k)]
        if label := take(self.unused, [header[k] for k in (*numeric, *empty)], table.name):
            return header.index(label)
        candidates = (
            [k for k in others if self.publisher.is_price(header[k])]
            or [k for k in headed if k in numeric and not is_id(header[k])]
            or empty
            or [k for k in others if k in numeric and _may_be_price(header[k])]
        )
        return self._the_only(candidates)

    def _load_column(self, others: Sequence[int], numeric: Sequence[int]) -> int:
        """The one named; else by its unit and its heading's words; else the only numbers."""
        header, telltale = self.table.header, self.subject.headings
        if label := take(self.unused, [header[k] for k in numeric], self.table.name):
            return header.index(label)
        figures = [k for k in numeric if not (is_id(header[k]) or _is_price_heading(header[k]))]
        figures = [k for k in others if unit_in(header[k])] or figures
        named = [k for k in figures if telltale and telltale.search(" ".join(words(header[k])))]
        return self._the_only(named or figures)

    def _the_only(self, candidates: Sequence[int]) -> int:
        table, header, noun = self.table, self.table.header, self.subject.noun
        if not candidates:
            raise InputError(
                f"{table.name} has no column of {self.subject.plural}; it has {table.headings()}"
            )
        labels = [_without_unit(header[k]) for k in candidates]
        if len(candidates) > 1:
            if len(set(labels) - {""}) < len(labels):
                labels = [header[k] for k in candidates]
            if len(set(labels) - {""}) < len(labels):
                raise InputError(
                    f"{table.name} has several columns that may be the {noun}; give each a "
                    "heading of its own"
                )
            raise undecided(table.name, f"{noun} columns", labels, self.unused)
        self.on_offer += labels
        return candidates[0]

    def _sample(self, index: int) -> list[object]:
        top = [cell for cell in self.table.column(index, 30) if not is_blank(cell)]
        filled = top or (c for c in dict.fromkeys(self.table.column(index)) if not is_blank(c))
        return list(islice(filled, 30))

    def _holds_numbers(self, index: int) -> bool:
        sample = self._sample(index)
        return 2 * sum(map(is_number, sample)) > len(sample)

    def _holds_words(self, index: int) -> bool:
        """Whether it holds labels, where a column of prices would be blank or badly written."""
        sample = self._sample(index)
        has_unit = price_divisor(self.table.header[index])
        return not has_unit and 2 * sum(text(c)[:1].isalpha() for c in sample) > len(sample)

    def _keep_one_series(self, labelled: Sequence[int], times: Sequence[int]) -> None:
        """A series is named in a publisher's column, or in one that explains repeated times."""
        known = [k for k in labelled if key(self.table.header[k]) in self.publisher.series]
        for index in (*known, *labelled):
            if self.unused and (label := take(self.unused, self._labels(index), self.table.name)):
                self._keep(index, label)
                known = [k for k in known if k != index]
        for index in labelled if self.publisher.usual_rows else ():
            labels = self._labels(index)
            usual = [label for label in labels if key(label) == self.publisher.usual_rows]
            if usual and len(labels) > 1:
                self._keep(index, usual[0])
        for index in (*known, *self._best_at_explaining(labelled, times)):
            labels = self._labels(index)
            # Rows of volumes may stand among those of prices.
            offer = [label for label in labels if price_divisor(label)] or labels
            if len(offer) > 1 and all(_LIKE_A_TIME.search(folded(label[:80])) for label in offer):
                raise InputError(
                    f"{self.table.name}, column {self.table.header[index] or index + 1!r}: "
                    f"{offer[0]!r} is not a date or a time such as '2026-03-02' or '06:00'"
                )
            if len(offer) > 1:
                under = f" under {heading!r}" if (heading := self.table.header[index]) else ""
                raise undecided(self.table.name, f"series{under}", offer, self.unused)
            if len(labels) > 1:
                self._keep(index, offer[0])
            self.on_offer += offer

    def _best_at_explaining(self, labelled: Sequence[int], times: Sequence[int]) -> list[int]:
        """The column that tells most of the repeated times apart, and with the fewest labels."""
        column = self.table.column
        moments = list(zip(*map(column, times), strict=True)) if labelled else []
        distinct = len(set(moments))
        by_chance = max(_CLOCK_CHANGE_SHARE * distinct, min(distinct - 1, 1))
        if len(moments) - distinct <= by_chance:
            return []
        varying = {k: len(set(column(k))) for k in labelled}
        gains = {k: len(set(zip(moments, column(k), strict=True))) - distinct for k in labelled}
        best = max(varying, key=lambda k: (gains[k], -varying[k]))
        return [best] if gains[best] > by_chance else []

    def _labels(self, index: int) -> list[str]:
        distinct = dict.fromkeys(self.table.column(index))
        return list({folded(cell): text(cell) for cell in distinct if text(cell)}.values())

    def _keep(self, index: int, label: str) -> None:
        cells = self.table.column(index)
        fits = {c: folded(c) == folded(label) or key(c) == _ONLY_AUCTION for c in set(cells)}
        self.table.keep([fits[cell] for cell in cells])
        self.chosen += f", rows {label!r}"


def _is_price_heading(heading: str) -> bool:
    spaced = " ".join(words(heading))
    return bool(price_divisor(heading) or PRICE_WORD.search(_OTHER_RATE.sub("", spaced)))


def _is_a_bill(heading: str, header: Sequence[str]) -> bool:
    """Beside a consumption, a cost is that of the consumption."""
    is_cost = "cost" in key(heading) and "unit" not in key(heading) and not price_divisor(heading)
    return is_cost and any(_CONSUMPTION.search(key(name)) for name in header[:200])


def _may_be_price(heading: str) -> bool:
    spaced = " ".join(words(heading))
    return not (is_id(heading) or _QUANTITY.search(spaced) or _OTHER_RATE.search(spaced))


def _without_unit(heading: str) -> str:
    return heading.partition("[")[0].strip() or heading
