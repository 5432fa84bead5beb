"""``tousched check``."""

from __future__ import annotations

import argparse

from tousched._cli import inputs
from tousched._cli.console import Exit, say
from tousched._model.errors import InputError
from tousched._read.plans.formats import read_plan
from tousched._rules.evaluate import evaluate
from tousched._write.summary import caveats, cost_table, count, lay_out


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [INSTANCE] PLAN [options]"
    inputs.add_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="a .json, .csv or .xlsx plan, edited or not")


def run(args: argparse.Namespace) -> int:
    if args.instance is None and args.jobs is None:
        raise InputError("give the instance and then the plan: tousched check plant.toml plan.csv")
    instance = inputs.load_instance(args)
    plan = read_plan(args.plan, instance)
    evaluation = evaluate(instance, plan)
    verdict = "The plan is valid."
    if faults := evaluation.violations:
        verdict = "\n  - ".join([f"The plan breaks {count(len(faults), 'rule')}:", *faults])
    cost = lay_out(cost_table(instance, {"Cost": evaluation.cost}))
    say("\n\n".join([verdict, cost, *caveats(instance, plan)]))
    return Exit.SUCCESS if evaluation.feasible else Exit.NO_VALID_PLAN
