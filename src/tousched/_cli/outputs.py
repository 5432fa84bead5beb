"""Where a result goes: the arguments, their check before the search, and the writing."""

from __future__ import annotations

import argparse
import os
from collections.abc import Callable, Iterable
from pathlib import Path

from tousched._cli.console import Exit, complain, say
from tousched._model.errors import InputError
from tousched._model.result import Interrupted, Result
from tousched._read.plans.formats import REPORT_SUFFIXES
from tousched._tables.text import FilePath
from tousched._write.files import require_output


def add_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("output")
    group.add_argument(
        "--out",
        action="append",
        default=[],
        metavar="FILE",
        help="write the plan as .json, .csv or .xlsx; may be repeated",
    )
    group.add_argument("--report", metavar="FILE.html", help="write a page with the chart")


def checked_paths(args: argparse.Namespace, inputs: Iterable[FilePath]) -> list[str]:
    paths: list[str] = list(args.out)
    if args.report is not None:
        if Path(args.report).suffix.lower() not in REPORT_SUFFIXES:
            raise InputError(f"--report {args.report}: the name must end in .html")
        paths.append(args.report)
    for source in inputs:
        for path in filter(os.path.exists, paths):
            if Path(source).exists() and Path(source).samefile(path):
                raise InputError(f"cannot write {path}: it is an input; choose another name")
    for path in paths:
        require_output(path)
    return paths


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
        except InputError as error:
            complain(f"error: {error}")
            status = Exit.BAD_INPUT
    say(str(result))
    return status
