"""Lists in messages, cut short where they are long."""

from __future__ import annotations

from collections.abc import Sequence

PROBLEMS_SHOWN = 100


def bulleted(headline: str, lines: Sequence[str], shown: int = PROBLEMS_SHOWN) -> str:
    more = [f"and {len(lines) - shown} more"] if len(lines) > shown else []
    return "\n  - ".join([headline, *lines[:shown], *more])


def some(items: Sequence[object], shown: int = 5) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - shown:,} more" if len(items) > shown else ""
    return ", ".join(map(str, items[:shown])) + more
