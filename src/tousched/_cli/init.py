"""``tousched init``: example input files to edit."""

from __future__ import annotations

import argparse
import os
import shlex
from importlib import resources
from pathlib import Path

from tousched._cli.console import Exit, say
from tousched._model.errors import InputError
from tousched._write.atomic import write_atomically

_TEMPLATES = ("plant.toml", "orders.csv", "prices.csv", "traffic.csv")
_FILES = (*(f"_cli/templates/{name}" for name in _TEMPLATES), "instance.schema.json")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(), metavar="FOLDER", help="default: this one"
    )


def run(args: argparse.Namespace) -> int:
    paths = [args.folder / Path(name).name for name in _FILES]
    if present := [str(path) for path in paths if os.path.lexists(path)]:
        raise InputError(
            f"nothing was written, as that would overwrite {', '.join(present)}; "
            "name another folder, as in 'tousched init example'"
        )
    try:
        args.folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"cannot make the folder {args.folder}: {error.strerror}") from None
    for path, name in zip(paths, _FILES, strict=True):
        write_atomically(path, (resources.files("tousched") / name).read_bytes())
    say(f"Wrote {', '.join(map(str, paths))}.")
    say(f"Edit them, then run: tousched solve {shlex.quote(paths[0].as_posix())}")
    return Exit.SUCCESS
