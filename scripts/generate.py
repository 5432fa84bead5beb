"""Writes the files that follow from the fields' declarations: python -m scripts.generate"""

from __future__ import annotations

import json
from pathlib import Path
from typing import Any

from scripts.reference import with_tables
from scripts.schema import instance_schema

ROOT = Path(__file__).parents[1]


def contents() -> dict[Path, str]:
    page = ROOT / "docs" / "api.md"
    return {
        page: with_tables(page.read_text(encoding="utf-8")),
        ROOT / "src" / "tousched" / "instance.schema.json": _laid_out(instance_schema()) + "\n",
    }


def _laid_out(node: Any, indent: str = "", *, has_keys: bool = False) -> str:
    """JSON with a line for each key of the instance file, so that a change shows as one."""
    if not (isinstance(node, dict) and (has_keys or "properties" in node)):
        return json.dumps(node, ensure_ascii=False)
    inner = indent + "  "
    lines = [
        f"{inner}{json.dumps(key, ensure_ascii=False)}: "
        + _laid_out(value, inner, has_keys=key.lower().endswith(("properties", "definitions")))
        for key, value in node.items()
    ]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    for path, text in contents().items():
        path.write_text(text, encoding="utf-8", newline="\n")
