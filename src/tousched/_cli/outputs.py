"""Where a result goes: the arguments, their check before the search, and the writing."""

from __future__ import annotations

import argparse
import os
import tempfile
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from itertools import count, filterfalse, product
from pathlib import Path

from tousched._cli.console import Exit, complain, say
from tousched._model.errors import InputError
from tousched._model.result import Interrupted, Result
from tousched._read.plans.formats import REPORT_SUFFIXES
from tousched._tables.documents import load_document
from tousched._tables.text import FilePath
from tousched._write.files import require_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--out",
        action="append",
        default=[],
        metavar="FILE",
        help="the plan as .json, .csv or .xlsx, or its chart as .png, .svg or .pdf; repeatable",
    )
    group.add_argument("--report", metavar="FILE.html", help="write a page to search and zoom in")


def checked_paths(out: list[str], report: str | None, inputs: Iterable[FilePath]) -> list[str]:
    paths = list(out)
    if report is not None:
        if Path(report).suffix.lower() not in REPORT_SUFFIXES:
            raise InputError(f"--report {report}: the name must end in .html")
        paths.append(report)
    for source in inputs if paths else ():
        for path in filter(os.path.exists, paths):
            if Path(source).exists() and Path(source).samefile(path):
                raise InputError(f"cannot write {path}: it is an input; choose another name")
    for path in paths:
        require_output(path)
        _warn_if_open(Path(path))
    return paths


def _warn_if_open(path: Path) -> None:
    """Where Excel and LibreOffice cannot lock a file, they leave a mark beside it."""
    marks = (f"~${path.name}", f".~lock.{path.name}#")
    if any(map(os.path.exists, map(path.with_name, marks))):
        warnings.warn(
            f"{path} seems to be open in a spreadsheet program; close it there without saving, "
            "or that will overwrite the new plan",
            stacklevel=2,
        )


def files_read(args: argparse.Namespace, plan: str | None) -> Iterator[FilePath]:
    yield from filter(None, (args.instance, args.jobs, args.prices, plan))
    yield from (value for value in vars(args).values() if isinstance(value, Path))
    # A pipe cannot be read again.
    if args.instance and Path(args.instance).is_file():
        for name in _files_named_in(load_document(args.instance)):
            yield Path(args.instance).parent / name.replace("\\", "/")


def _files_named_in(entry: object) -> Iterator[str]:
    if isinstance(entry, dict):
        if isinstance(entry.get("file"), str):
            yield entry["file"]
        entry = list(entry.values())
    if isinstance(entry, list):
        for part in entry:
            yield from _files_named_in(part)


def search_and_deliver(search: Callable[[], Result], paths: list[str]) -> Exit:
    """Write every file that can be written, then print: no one mishap loses the plan."""
    try:
        result, status = search(), Exit.SUCCESS
    except Interrupted as interrupt:
        if interrupt.result is None:
            complain("interrupted before any plan was found")
            return Exit.INTERRUPTED
        complain("interrupted; this is the best plan so far")
        result, status = interrupt.result, Exit.INTERRUPTED
    for path in paths:
        try:
            result.write(path)
        except Exception as error:  # A fault in drawing a chart must not lose the plan either.
            known = isinstance(error, InputError)
            complain(f"error: {error}" if known else f"error: cannot write {path}: {error!r}")
            if other := _saved_elsewhere(result, Path(path)):
                complain(f"it is saved as {other} instead")
            status = Exit.BAD_INPUT
    say(str(result))
    return status


def _saved_elsewhere(result: Result, path: Path) -> Path | None:
    """Under a free name beside it, or else among the temporary files; if need be, as JSON."""

    def beside(wanted: Path) -> Path:
        names = (wanted.with_stem(f"{wanted.stem}-{number}") for number in count(2))
        return next(filterfalse(os.path.lexists, names))

    def temporary(wanted: Path) -> Path:
        return Path(tempfile.mkdtemp(prefix="tousched-"), wanted.name)

    for place, wanted in product((beside, temporary), (path, path.with_suffix(".json"))):
        with suppress(Exception):
            result.write(other := place(wanted))
            return other
    return None
