"""What a sheet says beside its values. Rows and columns count from 0."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import TypeAlias
from xml.parsers import expat

from tousched._tables.grid import Merge

Place: TypeAlias = tuple[int, int]

# Stands for every number format that shows a time of day. The other telling ones are "00", "000"...
CLOCK = "h"
BUILT_IN_FORMATS = dict.fromkeys((18, 19, 20, 21, 22, 46), CLOCK)
_LITERALS = re.compile(r'"[^"]*"|\\.|\[[$A-Z][^\]]{2,}\]')


@dataclass
class Marks:
    """``errors`` holds cells that calamine reads as empty or 0, though they are neither."""

    height: int = 0
    width: int = 0
    hidden_rows: set[int] = field(default_factory=set)
    merges: list[Merge] = field(default_factory=list)
    errors: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, str] | None = None
    from_1904: bool = False

    def include(self, row: int, column: int) -> None:
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


def telling(number_format: str) -> str:
    """What a format adds to a value's meaning: leading zeros, a time of day, or nothing."""
    if re.fullmatch("00+", number_format):
        return number_format[:40]
    return CLOCK if "h" in _LITERALS.sub("", number_format[:300]).lower() else ""


def scan(
    xml: bytes,
    begin: Callable[[str, dict[str, str]], None],
    end: Callable[[str], None] | None = None,
    characters: Callable[[str], None] | None = None,
) -> None:
    """Tags keep their prefix. With no document type, there is no entity to expand."""

    def refuse(*_: object) -> None:
        raise ValueError("it declares a document type")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse
    parser.StartElementHandler, parser.EndElementHandler = begin, end
    parser.CharacterDataHandler = characters
    parser.Parse(xml, True)
