"""What is special to each publisher's table. The descriptions are in publishers.toml."""

from __future__ import annotations

import re
import tomllib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files

from tousched._read.series.quantities import Quantity
from tousched._tables.cells import key
from tousched._tables.table import Table


@dataclass(frozen=True, kw_only=True)
class Publisher:
    """Patterns are matched with a label's `key`: its letters and digits, in lower case."""

    name: str = ""
    # Any one of these sets of patterns. Each pattern is found in a heading or a note.
    known_by: Sequence[str] = ()
    # By quantity, the patterns of its columns or rows, the best first.
    labels: Mapping[str, str] = field(default_factory=dict)
    # Options that its files leave unsaid. The zone "standard" is the plant's, with no summer time.
    defaults: Mapping[str, str] = field(default_factory=dict)
    # For a file that has none.
    headings: Sequence[str] = ()
    # Columns that tell one series from another.
    series: Sequence[str] = ()
    period_seconds: float | None = None
    # Rows that lie at most this far apart are stamped at their end.
    ends_up_to_seconds: float = 0.0
    has_wrong_ends: bool = False
    # An hourly price stands on the full hour, with dashes on the other three quarters.
    dashes_fill_hours: bool = False
    # The patterns of a meter's running totals; of figures that hold at their stamp or since the
    # one before; and of the status of a row whose empty cell means 0.
    running_totals: str = "(?!)"
    samples: str = "(?!)"
    zero_status: str | None = None

    def known(self, quantity: Quantity, labels: Sequence[str]) -> list[str]:
        """Those that fit the first of its patterns that any fits."""
        patterns = self.labels.get(quantity.noun.split()[0], "").split()
        fits = ([label for label in labels if re.fullmatch(p, key(label))] for p in patterns)
        return next(filter(None, fits), [])


UNKNOWN = Publisher()


@cache
def _described() -> dict[str, list[Publisher]]:
    kinds = tomllib.loads((files(__package__) / "publishers.toml").read_text("utf-8"))
    return {
        kind: [Publisher(name=name.partition(",")[0], **each) for name, each in entries.items()]
        for kind, entries in kinds.items()
    }


def recognise(table: Table, quantity: Quantity) -> Publisher:
    """A table with no header is known by its first row."""
    header = table.header if any(table.header) else table.rows[0]
    keys = "\n".join(map(key, (*header[:500], *table.notes)))
    for publisher in _described().get("power" if quantity.is_power else quantity.noun, ()):
        for signature in publisher.known_by:
            if all(re.search(part, keys, re.MULTILINE) for part in signature.split()):
                return publisher
    return UNKNOWN
