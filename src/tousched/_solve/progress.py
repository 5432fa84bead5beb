"""A one-line progress bar for a terminal."""

from __future__ import annotations

import os
import sys
from contextlib import suppress
from typing import Self

_BAR_WIDTH = 24


class ProgressBar:
    """Draws on stderr if that is a terminal, and wipes its line when the search ends."""

    def __init__(self) -> None:
        self._stream = sys.stderr
        self._shown = ""
        self._columns = 0
        # Without a console, stderr is None; it may also be closed.
        with suppress(AttributeError, OSError, ValueError):
            if self._stream.isatty():
                self._columns = 80
                self._columns = os.get_terminal_size(self._stream.fileno()).columns or 80

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._shown:
            self._draw("")
            self._write("\r")

    def update(self, fraction: float, cost: float | None, gap: float | None) -> None:
        """Show the share of the work done, and the best plan's cost and gap if there is one."""
        if not self._columns:
            return
        fraction = min(1.0, max(0.0, fraction))
        text = f"{fraction:4.0%}  " + ("no plan yet" if cost is None else f"best {cost:,.2f}")
        if gap is not None:
            text += f"  gap {gap:.2%}"
        # A line that reaches the last column wraps, and could not be drawn over.
        room = self._columns - 1
        if (width := min(_BAR_WIDTH, room - len(text) - 3)) > 0:
            text = f"[{'#' * int(fraction * width):.<{width}}] {text}"
        self._draw(text[:room])

    def _draw(self, line: str) -> None:
        if line != self._shown:
            self._write("\r" + line.ljust(len(self._shown)))
            self._shown = line

    def _write(self, text: str) -> None:
        # A terminal that has gone away must not end the search.
        with suppress(OSError, ValueError):
            self._stream.write(text)
            self._stream.flush()
