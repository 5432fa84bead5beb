"""The public names, signatures and flags of the installed tousched, as plain data.

Run at a release, it prints the surface.json that later versions are held to.
"""

import inspect
import json

import tousched as ts
import tousched.plot
from tousched._cli import _parsers


def _parameters(function):
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def public_objects():
    found = {name: getattr(ts, name) for name in ts.__all__}
    found |= {f"plot.{name}": getattr(tousched.plot, name) for name in tousched.plot.__all__}
    for name, kind in list(found.items()):
        if inspect.isclass(kind):
            members = (member for member in vars(kind) if not member.startswith("_"))
            found |= {f"{name}.{member}": getattr(kind, member) for member in members}
    return found


def surface():
    objects = public_objects()
    errors = {
        name: [base.__name__ for base in kind.__mro__ if not base.__name__.startswith("_")]
        for name, kind in objects.items()
        if inspect.isclass(kind) and issubclass(kind, BaseException)
    }
    return {
        "names": sorted(objects),
        "errors": errors,
        "signatures": {
            name: _parameters(each)
            for name, each in objects.items()
            if callable(each) and name not in errors
        },
        "flags": {
            f"{command} {flag}": [action.nargs, repr(action.default)]
            for command, parser in _parsers()[1].items()
            for action in parser._actions
            for flag in action.option_strings or [action.metavar]
        },
    }


if __name__ == "__main__":
    sections = (
        f'"{name}": {json.dumps(section)}'.replace(']], "', ']],\n"')
        for name, section in surface().items()
    )
    print("{", ",\n".join(sections), "}", sep="\n")
