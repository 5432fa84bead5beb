"""The errors that tousched raises on purpose."""

from __future__ import annotations

from tousched._model.listing import bulleted


class TouschedError(Exception):
    """Base class of every error below."""


class InputError(TouschedError, ValueError):
    """The input is malformed. The message names the field, or the file and row."""


class _ExplainedError(TouschedError):
    """An error with a headline and a list of ``reasons``, one sentence each."""

    def __init__(self, headline: str, reasons: tuple[str, ...] = ()) -> None:
        super().__init__(headline, reasons)
        self.reasons = reasons

    def __str__(self) -> str:
        return bulleted(str(self.args[0]), self.reasons)


class InfeasibleError(_ExplainedError):
    """No plan can exist. ``reasons`` holds each proof, with its numbers."""


class NoPlanFoundError(_ExplainedError):
    """No plan was found, though one may exist. ``reasons`` is what the best attempt broke."""
