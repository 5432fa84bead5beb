"""``tousched check``."""

from __future__ import annotations

import argparse
import math

from tousched._cli import inputs, outputs
from tousched._cli.console import Exit, say
from tousched._cli.morning import morning_of
from tousched._model.errors import InfeasibleError, InputError, NoPlanFoundError
from tousched._model.fields import non_negative
from tousched._model.instance import Instance
from tousched._model.plan import Plan
from tousched._model.result import Result
from tousched._rules.account import Account
from tousched._rules.evaluate import Evaluation, evaluate
from tousched._solve.optimize import optimize
from tousched._write.atomic import write_atomically
from tousched._write.summary import news_and_cost
from tousched._write.wording import count


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [INSTANCE] PLAN [options]"
    add = parser.add_argument_group("check").add_argument
    add("--allow-late", action="store_true", help="late and left-out jobs break no rule")
    add("--report", metavar="FILE.html", help="write a page with this plan beside an optimised one")
    add("--time-limit", type=float, metavar="S", help="search S seconds for the optimised one")
    inputs.add_arguments(parser)
    parser.add_argument("plan", metavar="PLAN", help="a .json, .csv or .xlsx plan, edited or not")


def run(args: argparse.Namespace) -> int:
    if args.instance is None and args.jobs is None:
        raise InputError("give the instance and then the plan: tousched check plant.toml plan.csv")
    if args.time_limit is not None:
        non_negative(args.time_limit, "--time-limit")
    morning = morning_of(args, args.plan, None)
    instance, plan = morning.instance, morning.plan
    assert plan is not None
    outputs.checked_paths([], args.report, outputs.files_read(args, args.plan))
    evaluation = evaluate(instance, plan, allow_late=args.allow_late)
    verdict = "The plan is valid."
    if faults := evaluation.violations:
        verdict = "\n  - ".join([f"The plan breaks {count(len(faults), 'rule')}:", *faults])
        if evaluate(instance, plan, allow_late=True).feasible:
            verdict += "\nWith --allow-late, it is valid."
    say("\n\n".join([verdict, *news_and_cost(Account(instance, evaluation.plan))]))
    if args.report is not None:
        _write_report(instance, evaluation, args)
    return Exit.SUCCESS if evaluation.feasible else Exit.NO_VALID_PLAN


def _write_report(instance: Instance, own: Evaluation, args: argparse.Namespace) -> None:
    from tousched._write.report.page import checked_plan_html

    # Only to be drawn: it was not searched for, and may break rules.
    drawn = Result(
        instance=instance,
        plan=own.plan,
        cost=own.cost,
        lower_bound=-math.inf,
        status="feasible",
        method="",
        stop_reason="finished",
        late=own.late,
    )
    found = _optimised(instance, own.plan, args.time_limit, args.allow_late)
    write_atomically(args.report, checked_plan_html(drawn, own.violations, found).encode())


def _optimised(
    instance: Instance, plan: Plan, seconds: float | None, allow_late: bool
) -> Result | str:
    """It keeps the plan's history and pins. Where there is none, the reason."""
    try:
        return optimize(
            instance,
            initial=plan,
            time_limit=seconds,
            progress=True,
            allow_late=allow_late,
            now=plan.now,
            move_cost=None if plan.now is None else 0,
        )
    except (InfeasibleError, NoPlanFoundError, InputError) as error:
        return str(error)
