"""The command line. Each command is a module with ``add_arguments`` and ``run``."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from tousched import __version__
from tousched._cli import check, demo, explain, init, solve
from tousched._cli.console import Exit, complain, remarks_on_stderr, say
from tousched._model.errors import InfeasibleError, NoPlanFoundError, TouschedError

_COMMANDS = {
    "solve": (solve, "search for the cheapest plan"),
    "check": (check, "price a plan and list the rules that it breaks"),
    "explain": (explain, "say why a job is where it is in a plan"),
    "init": (init, "write example input files to start from"),
    "demo": (demo, "plan a made-up day"),
}


def main(argv: Sequence[str] | None = None) -> int:
    with remarks_on_stderr():
        try:
            return _run(sys.argv[1:] if argv is None else argv)
        except (InfeasibleError, NoPlanFoundError) as error:
            complain(str(error))
            return Exit.NO_VALID_PLAN
        except TouschedError as error:
            complain(f"error: {error}")
            return Exit.BAD_INPUT
        except MemoryError:
            complain("error: out of memory; plan fewer jobs or a shorter horizon")
            return Exit.NO_VALID_PLAN
        except KeyboardInterrupt:
            complain("interrupted")
            return Exit.INTERRUPTED


def _run(argv: Sequence[str]) -> int:
    parser, commands = _parsers()
    if not argv:
        parser.print_help(sys.stderr)
        return Exit.BAD_INPUT
    try:
        if argv[0] in commands:
            # Only a command's own parser can take flags between its files.
            args = commands[argv[0]].parse_intermixed_args(argv[1:])
        else:
            args = parser.parse_args(argv)
    except SystemExit as stop:
        say("", end="")  # Flushes --help, which may have gone to a closed pipe.
        return Exit.BAD_INPUT if stop.code else Exit.SUCCESS
    return int(args.run(args))


def _parsers() -> tuple[argparse.ArgumentParser, dict[str, argparse.ArgumentParser]]:
    # Abbreviated flags are off: each new flag would break a script that relied on one.
    parser = argparse.ArgumentParser(
        prog="tousched",
        description="Plan jobs and truck departures for the least electricity and fuel cost.",
        epilog="New here? Try 'tousched demo', then 'tousched init'.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"tousched {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, (module, purpose) in _COMMANDS.items():
        command = commands.add_parser(
            name, help=purpose, description=f"{purpose.capitalize()}.", allow_abbrev=False
        )
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    return parser, commands.choices
