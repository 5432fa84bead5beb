"""``tousched solve``."""

from __future__ import annotations

import argparse

from tousched._cli import inputs, outputs
from tousched._cli.morning import morning_of
from tousched._cli.times import length_of
from tousched._model.errors import InputError
from tousched._model.fields import non_negative
from tousched._model.result import Interrupted, Result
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
    add("--freeze", metavar="LENGTH", help='keep what begins so soon after --now, as "6h"')
    add(
        "--trust-status",
        action="store_true",
        help="an open job has not begun, even if the old plan has it under way",
    )
    outputs.add_arguments(parser)
    inputs.add_arguments(parser)


def run(args: argparse.Namespace) -> int:
    if args.bound_time is not None:
        non_negative(args.bound_time, "--bound-time")
    if args.freeze is not None and None in (args.initial, args.now):
        raise InputError("--freeze needs the old plan and the time: give --initial and --now")
    freeze = None if args.freeze is None else length_of(args.freeze, "--freeze")
    morning = morning_of(args, args.initial, args.now)
    paths = outputs.checked_paths(args.out, args.report, outputs.files_read(args, args.initial))

    def search() -> Result:
        try:
            result = optimize(
                morning.instance,
                seed=args.seed,
                method=args.method,
                time_limit=args.time_limit,
                max_iterations=args.max_iterations,
                workers=args.workers,
                initial=morning.plan,
                progress=True,
                allow_late=args.allow_late,
                now=morning.now,
                move_cost=args.move_cost,
                freeze=freeze,
                trust_status=args.trust_status,
            )
            if args.bound_time is not None:
                result = tightened(result, args.bound_time)
        except Interrupted as interrupt:
            raise Interrupted(interrupt.result and morning.noted_in(interrupt.result)) from None
        return morning.noted_in(result)

    return outputs.search_and_deliver(search, paths)
