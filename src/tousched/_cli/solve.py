"""``tousched solve``."""

from __future__ import annotations

import argparse
from typing import Any

from tousched._cli import inputs, outputs
from tousched._cli.entries import given
from tousched._cli.now import minutes_of
from tousched._model.fields import non_negative
from tousched._model.result import Result
from tousched._read.plans.formats import read_plan
from tousched._solve.bounds import tightened
from tousched._solve.optimize import optimize


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [INSTANCE] [options]"
    add = parser.add_argument_group("search").add_argument
    add("--method", default="avns", metavar="M", help="avns (default), paper, two-stage or exact")
    add("--time-limit", type=float, metavar="S", help="stop after S seconds")
    add("--max-iterations", type=int, metavar="N", help="stop after N iterations; repeatable runs")
    add("--seed", type=int, default=0, metavar="N", help="the random seed (default: 0)")
    add("--workers", type=int, default=1, metavar="N", help="search on N threads (default: 1)")
    add("--bound-time", type=float, metavar="S", help="spend up to S more seconds on the bound")
    add(
        "--allow-late",
        action="store_true",
        help="let jobs be late or left out if they must, and list them",
    )
    add = parser.add_argument_group("replanning").add_argument
    add("--initial", metavar="PLAN", help="start from this plan file or sheet, and keep its pins")
    add(
        "--now",
        metavar="TIME",
        help='keep what began earlier: "2026-03-03 10:00", "tue 10:00", now',
    )
    add(
        "--move-cost",
        type=float,
        metavar="COST",
        help="with --initial: what moving a job must save",
    )
    outputs.add_arguments(parser)
    inputs.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    instance = inputs.load_instance(args)
    initial = None if args.initial is None else read_plan(args.initial, instance)
    if args.bound_time is not None:
        non_negative(args.bound_time, "--bound-time")
    replanning: dict[str, Any] = given(
        allow_late=args.allow_late or None,
        now=None if args.now is None else minutes_of(args.now, instance, args.date_order),
        move_cost=args.move_cost,
    )
    paths = outputs.checked_paths(args.out, args.report, outputs.files_read(args, args.initial))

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
            **replanning,
        )
        return result if args.bound_time is None else tightened(result, args.bound_time)

    return outputs.search_and_deliver(search, paths)
