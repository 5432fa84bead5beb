"""A sheet's cells before its header is known, with what the sheet says about them."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from tousched._tables.cells import Cell
from tousched._tables.delimited import require_modest

Row: TypeAlias = Sequence[Cell]


class Merge(NamedTuple):
    """A cell that spans rows. One that spans columns too stays in the first of them."""

    column: int
    first_row: int
    last_row: int


@dataclass
class Grid:
    """Rows and columns count from 0."""

    rows: Sequence[Row]
    merges: list[Merge] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    delimiter: str | None = None
    from_1904: bool = False

    def rows_at(self, indices: Sequence[int], name: str) -> list[Row]:
        """These rows, in rising order, each with the merged cells that reach down into it."""
        rows, filled = [self.rows[k] for k in indices], 0
        for column, first, last in self.merges:
            if first >= len(self.rows) or column >= len(self.rows[first]):
                continue
            for at in range(bisect_right(indices, first), bisect_left(indices, last + 1)):
                row = rows[at] = [*rows[at], *[None] * (column + 1 - len(rows[at]))]
                row[column] = self.rows[first][column]
                filled += 1 + len(row) // 50
                require_modest(0, filled, name)
        return rows
