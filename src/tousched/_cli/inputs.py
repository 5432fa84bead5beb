"""The arguments that describe an instance, shared by the commands that take one."""

from __future__ import annotations

import argparse

from tousched._errors import InputError
from tousched._instance import Instance
from tousched._io.instance_file import read


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("instance", nargs="?", metavar="INSTANCE", help="a JSON or TOML file")


def load_instance(args: argparse.Namespace) -> Instance:
    if args.instance is None:
        raise InputError("give an instance file")
    return read(args.instance)
