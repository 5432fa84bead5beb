"""``tousched explain``."""

from __future__ import annotations

import argparse

from tousched._cli import inputs
from tousched._cli.console import Exit, say
from tousched._cli.morning import morning_of
from tousched._model.errors import InputError
from tousched._write.reasons import explanation_of


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [INSTANCE] PLAN JOB [options]"
    inputs.add_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="a .json, .csv or .xlsx plan")
    parser.add_argument("job", metavar="JOB", help="the id of an order or a step")


def run(args: argparse.Namespace) -> int:
    if args.instance is None and args.jobs is None:
        raise InputError(
            "give the instance, the plan and the job: tousched explain plant.toml plan.json A-17"
        )
    morning = morning_of(args, args.plan, None)
    assert morning.plan is not None
    say(str(explanation_of(morning.instance, morning.plan, args.job)))
    return Exit.SUCCESS
