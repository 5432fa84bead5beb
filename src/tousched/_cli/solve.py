"""``tousched solve``."""

from __future__ import annotations

import argparse
from collections.abc import Iterator
from pathlib import Path

from tousched._cli import inputs, outputs
from tousched._model.fields import non_negative
from tousched._model.result import Result
from tousched._read.plans.formats import read_plan
from tousched._solve.bounds import tightened
from tousched._solve.optimize import optimize
from tousched._tables.documents import load_document
from tousched._tables.text import FilePath


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [INSTANCE] [options]"
    add = parser.add_argument_group("search").add_argument
    add("--method", default="avns", metavar="M", help="avns (default), paper, two-stage or exact")
    add("--time-limit", type=float, metavar="S", help="stop after S seconds")
    add("--max-iterations", type=int, metavar="N", help="stop after N iterations; repeatable runs")
    add("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    add("--workers", type=int, default=1, metavar="N", help="search on N threads (default: 1)")
    add("--initial", metavar="PLAN", help="start from this plan file or sheet")
    add("--bound-time", type=float, metavar="S", help="spend up to S more seconds on the bound")
    outputs.add_arguments(parser)
    inputs.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    instance = inputs.load_instance(args)
    initial = None if args.initial is None else read_plan(args.initial, instance)
    if args.bound_time is not None:
        non_negative(args.bound_time, "--bound-time")
    paths = outputs.checked_paths(args, _files_read(args))

    def search() -> Result:
        result = optimize(
            instance,
            seed=args.seed,
            method=args.method,
            time_limit=args.time_limit,
            max_iterations=args.max_iterations,
            workers=args.workers,
            initial=initial,
            progress=True,
        )
        return result if args.bound_time is None else tightened(result, args.bound_time)

    return outputs.search_and_deliver(search, paths)


def _files_read(args: argparse.Namespace) -> Iterator[FilePath]:
    yield from filter(None, (args.instance, args.jobs, args.prices, args.traffic, args.initial))
    # A pipe cannot be read again.
    if (args.out or args.report) and args.instance and Path(args.instance).is_file():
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
