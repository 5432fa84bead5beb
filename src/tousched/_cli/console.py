"""Printing that survives a closed pipe or a narrow encoding, and the exit statuses."""

from __future__ import annotations

import errno
import logging
import os
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from enum import IntEnum
from typing import TextIO

from tousched._model.errors import InputError


class Exit(IntEnum):
    SUCCESS = 0
    NO_VALID_PLAN = 1
    BAD_INPUT = 2
    INTERRUPTED = 130  # What shells report after Ctrl-C.


def say(text: str, end: str = "\n") -> None:
    """Print a result. A reader that has seen enough, such as ``head``, is no error."""
    try:
        _write(sys.stdout, text + end)
    except OSError as error:
        # Windows reports a closed pipe as an invalid argument.
        if error.errno not in (errno.EPIPE, errno.EINVAL):
            raise InputError(f"cannot write the output: {error.strerror}") from None


def complain(text: str) -> None:
    with suppress(OSError):
        _write(sys.stderr, f"tousched: {text}\n")


class _Remarks(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        complain(record.getMessage())


@contextmanager
def remarks_on_stderr() -> Iterator[None]:
    """Print the library's warnings and what it understood, then leave the process as it was."""
    logger, handler = logging.getLogger("tousched"), _Remarks(logging.INFO)
    level, show = logger.level, warnings.showwarning
    logger.setLevel(min(logger.getEffectiveLevel() or logging.INFO, logging.INFO))
    logger.addHandler(handler)
    warnings.showwarning = lambda message, *_, **__: complain(f"warning: {message}")
    try:
        yield
    finally:
        warnings.showwarning = show
        logger.removeHandler(handler)
        logger.setLevel(level)


def _write(stream: TextIO | None, text: str) -> None:
    if stream is None:
        return
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, "backslashreplace").decode(encoding))
        stream.flush()
    except OSError:
        # Python flushes once more at exit, and would report the same failure again.
        with open(os.devnull, "w") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), stream.fileno())
        raise
