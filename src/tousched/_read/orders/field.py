"""How a heading is matched to a field, and the unit found in it."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from functools import cached_property, lru_cache
from itertools import product
from typing import Any, NamedTuple

from tousched._tables.cells import folded, key, split_heading, words
from tousched._tables.units import Measure, respelled

_UMLAUTS = str.maketrans({"ä": "ae", "ö": "oe", "ü": "ue"})
_PER_PIECE = re.compile(
    r"(?:/|(?<![a-z])(?:per|je|pro)) ?(?:pieces?|pcs?|unit|part|item|each|ea|stück|stueck|stk|st)"
    r"(?![a-z])\.?|[/每][件个只]|单件"
)
_UNIT_IN_NAME = re.compile("(?:hours|hrs|minutes|mins|stunden|minuten)$")
_IN_HINDSIGHT = {"actual", "act", "ist", "实际"}


class Match(NamedTuple):
    rank: int
    unit: str
    tentative: bool


@dataclass(frozen=True)
class Field:
    """A column to look for. Its ``ranks`` and ``further`` headings are as in `Column`.

    ``read`` gives the values from a sheet and the field's name, and ``fills`` is what they become.
    An ``extra`` field is read only if all its cells fit, unless the user has named its column.
    """

    ranks: tuple[str, ...] = ()
    further: tuple[str, ...] = ()
    measure: Measure | None = None
    but_not: Measure | None = None
    holds_dates: bool = False
    closing: bool = False
    is_rate: bool = False
    instead_of: str | None = None
    whole: Field | None = None
    read: Callable[[Any, str], list[Any]] | None = None
    fills: str | None = None
    extra: bool = False

    def per_piece(self, instead_of: str, own: str = "", *, further: str) -> Field:
        """The field for one piece of what this one holds for the whole order."""
        return replace(self, ranks=(own,), further=(further,), instead_of=instead_of, whole=self)

    @cached_property
    def _rank_of(self) -> dict[str, int]:
        ranks: dict[str, int] = {}
        for rank, patterns in enumerate((*self.ranks, *self.further)):
            for pattern in patterns.casefold().translate(_UMLAUTS).split():
                for parts in product(*(part.split("|") for part in pattern.split("+"))):
                    ranks.setdefault("".join(parts), rank)
        return ranks

    def match(self, heading: str) -> Match | None:
        """The heading's rank, and the unit in it, as in "Power (kW)" or "power_kw"."""
        for_all = without_per_piece(heading)
        if self.whole and for_all and (match := self.whole.match(for_all)):
            return Match(2 + match.rank, match.unit, True)
        if for_all or not (found := self._find(heading)):
            return None
        rank, unit = found
        tentative = rank >= len(self.ranks)
        if self.but_not and key(unit) in self.but_not.factors:
            return None
        if tentative and _IN_HINDSIGHT & set(words(unit)):
            return None
        return Match(rank, unit, tentative)

    def unit_in(self, heading: str) -> str:
        """The unit in a heading that the user has named."""
        if match := self.match(heading):
            return match.unit
        heading = (self.whole and without_per_piece(heading)) or heading
        units = {*(self.measure.factors if self.measure else ())}
        units.update(self.but_not.factors if self.but_not else ())
        return _bracketed(heading) or "".join(w for w in words(heading)[-1:] if w in units)

    def resembles(self, heading: str) -> bool:
        plain = " ".join(self.ranks).split()
        names = [n for n in plain if (len(n) > 2 or not n.isascii()) and not n.endswith("*")]
        parts = [key(split_heading(heading)[0]), *words(heading)]
        in_chinese = any(name in heading for name in names if not name.isascii())
        return in_chinese or any(get_close_matches(part, names, 1, 0.85) for part in parts)

    def _find(self, heading: str) -> tuple[int, str] | None:
        name, bracketed, rank_of = name_in(heading), _bracketed(heading), self._rank_of
        units = self.measure.factors if self.measure else {}
        if name in rank_of:
            own = name if name in units else "".join(_UNIT_IN_NAME.findall(name))
            return rank_of[name], bracketed or own
        if f"{name}*" in rank_of and key(bracketed) in units:
            return rank_of[f"{name}*"], bracketed
        for unit in filter(name.endswith, units):
            # One letter is a unit only as a word of its own: "times" is not in seconds.
            if len(unit.encode()) > 1 or words(heading)[-1] == unit:
                stem = name.removesuffix(unit)
                for known in (stem, stem.removesuffix("in"), f"{stem}*"):
                    if known in rank_of:
                        return rank_of[known], unit
        return None


@lru_cache(maxsize=1024)
def name_in(heading: str) -> str:
    """The letters before any brackets, with umlauts spelled out."""
    return key(split_heading(heading)[0]).translate(_UMLAUTS)


@lru_cache(maxsize=1024)
def without_per_piece(heading: str) -> str:
    """What is left of "Time per piece (s)" or "Time (s/pc)"; nothing for other headings."""
    spaced = folded(re.sub(r"(?<=[a-z]{2})(?=[A-Z])|_", " ", heading[:200]))
    rest, count = _PER_PIECE.subn("", spaced)
    return re.sub(r"[(\[]\s*[)\]]", "", rest) if count else ""


@lru_cache(maxsize=1024)
def _bracketed(heading: str) -> str:
    return respelled(split_heading(heading)[1].removeprefix("in "))
