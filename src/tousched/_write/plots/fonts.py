"""Installed fonts for the ids that matplotlib's own font cannot spell."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

from matplotlib import font_manager, rcParams
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.text import Text


def spell_out(figure: Figure) -> Figure:
    """Give each text in another script the fonts that it needs, behind the user's own."""
    texts = _foreign_texts(figure)
    families = tuple(rcParams["font.family"])
    if further := _fonts_for(_letters_of(texts), families)[0]:
        for text in texts:
            text.set_fontfamily([*families, *further])
    return figure


def unspelled(figure: Figure) -> str:
    """The letters that no installed font has."""
    return _fonts_for(_letters_of(_foreign_texts(figure)), tuple(rcParams["font.family"]))[1]


def _foreign_texts(figure: Figure) -> list[Text]:
    return [text for text in figure.findobj(Text) if not text.get_text().isascii()]


def _letters_of(texts: list[Text]) -> frozenset[str]:
    return frozenset(each for text in texts for each in text.get_text() if not each.isascii())


@lru_cache(maxsize=16)
def _fonts_for(letters: frozenset[str], families: tuple[str, ...]) -> tuple[list[str], str]:
    """The further families to use, and the letters that even they lack."""
    missing = set(letters)
    for family in families:
        own = font_manager.findfont(font_manager.FontProperties(family=[family]))
        missing -= _spelled(own, missing)
    if not missing:
        return [], ""
    # Matplotlib's own list is cached, and lacks the fonts that were installed since.
    offers = {path: _spelled(path, missing) for path in sorted(font_manager.findSystemFonts())}
    found = []
    while offers:
        path = max(offers, key=lambda path: (len(offers[path] & missing), *_plainness(path)))
        if not (spelled := offers.pop(path) & missing):
            break
        with suppress(OSError, RuntimeError, ValueError):
            font_manager.fontManager.addfont(path)
            family = FT2Font(path).family_name
            found.append(family)
            missing -= spelled
    return found, "".join(sorted(missing))


def _plainness(path: str) -> tuple[bool, bool]:
    """Of fonts that spell as much, an upright one of normal weight without serifs is best."""
    name = Path(path).name.lower()
    return not re.search("bold|black|light|thin|medium|italic|oblique", name), "sans" in name


def _spelled(path: str, letters: set[str]) -> set[str]:
    try:
        font = FT2Font(path)
    except (OSError, RuntimeError):
        return set()
    # A font of fixed bitmaps, as for emoji, cannot be drawn at our sizes.
    return {each for each in letters if font.scalable and font.get_char_index(ord(each))}
