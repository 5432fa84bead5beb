"""Names that are spelled in more than one way."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable
from difflib import get_close_matches
from functools import cache

from tousched._tables.cells import folded


def distinct(names: Iterable[str]) -> list[str]:
    """The first spelling of each name, whatever its letter case."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(names):
        spellings.setdefault(folded(name), name)
    return list(spellings.values())


def speller(names: Iterable[str]) -> Callable[[str], str]:
    """Gives a name as ``names`` spell it, or as it is if they lack it."""
    known = list(names)
    spellings = {folded(name): name for name in known} | {name: name for name in known}

    @cache
    def spelled(name: str) -> str:
        return spellings.get(name) or spellings.get(folded(name), name)

    return spelled


def likely_slips(names: Iterable[str]) -> dict[str, str]:
    """Of names that come once, those that look like a commoner one mistyped, or like several."""
    uses = Counter(names)
    usual = {name: _marks(name) for name, times in uses.items() if times > 1}
    slips = {}
    for name in [name for name, times in uses.items() if times == 1]:
        parts = [part.strip() for part in re.split(r"[/+&]| or ", name)]
        marks = _marks(name)
        alike = [other for other in usual if usual[other] == marks]
        if len(parts) > 1 and all(part in uses for part in parts):
            slips[name] = ", ".join(parts)
        elif nearest := get_close_matches(name, alike, n=1, cutoff=0.8):
            slips[name] = nearest[0]
    return slips


def _marks(name: str) -> list[str]:
    """What tells like things apart on purpose: numbers, and letters that stand alone or last."""
    return re.findall(r"\d+|\b\w\b|[A-Z]+$|[^\x00-\u024f]", name)
