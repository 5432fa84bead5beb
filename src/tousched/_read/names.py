"""Names of families, machines, customers and tools, which files spell in more than one way."""

from __future__ import annotations

import logging
import re
import warnings
from collections import Counter
from collections.abc import Callable, Collection, Iterable
from difflib import get_close_matches
from functools import cache, lru_cache

from tousched._model.listing import some
from tousched._tables.cells import folded, key


@lru_cache(maxsize=4096)
def plain(name: object) -> str:
    """Without its letter case and its spaces, but for those that keep two numbers apart."""
    return re.sub(r"(?<!\d) | (?!\d)", "", " ".join(folded(name).split()))


def distinct(names: Iterable[str]) -> list[str]:
    """The first spelling of each name."""
    spellings: dict[str, str] = {}
    for name in dict.fromkeys(names):
        spellings.setdefault(plain(name), name)
    return list(spellings.values())


def speller(known: Collection[str]) -> Callable[[str], str]:
    """Gives a name as it is ``known``, or else as it was first asked for."""
    spellings = {plain(name): name for name in reversed(list(known))}
    exact = set(known)
    return cache(lambda name: name if name in exact else spellings.setdefault(plain(name), name))


def matched(names: Iterable[str], known: Collection[str], source: str) -> Callable[[str], str]:
    """A `speller`, once it has been said which of these names it changes."""
    spelled = speller(known)
    if changed := [f"{n!r} as {spelled(n)!r}" for n in dict.fromkeys(names) if spelled(n) != n]:
        logging.getLogger("tousched").info("%s: read %s", source, some(changed))
    return spelled


def warn_of_strangers(names: Collection[str], known: Collection[str], source: str, of: str) -> None:
    """Where a name is nearly one of those ``known``, or where none of them is one."""

    def loose(name: str) -> str:
        return re.sub(r"(?<!\d)0+", "", key(name))

    nearly, exact = {loose(name): name for name in known}, set(known)
    strangers = [name for name in names if name not in exact]
    if pairs := [f"{n!r} is not {nearly[loose(n)]!r}" for n in strangers if loose(n) in nearly]:
        warnings.warn(f"{source}: {some(pairs)} of {of}; if it is, spell them alike", stacklevel=2)
    elif known and names and len(strangers) == len(names):
        mine, theirs = (some([*map(repr, side)]) for side in (names, known))
        warnings.warn(f"{source} names {mine}, but none of {of}: {theirs}", stacklevel=2)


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
