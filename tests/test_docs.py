"""Each page's Python runs from top to bottom, in a folder that ``tousched init`` has filled."""

import re
import subprocess
import sys
from pathlib import Path

import pytest

from tousched._cli import main

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
_PYTHON_BLOCK = re.compile(r"^( *)```python\n(.*?)^ *```", re.DOTALL | re.MULTILINE)


def python_in(page):
    """The page with its prose blanked out, so that a traceback gives the page's own lines."""
    text, script = page.read_text(encoding="utf-8"), ""
    for block in _PYTHON_BLOCK.finditer(text):
        script += "\n" * (text.count("\n", 0, block.start(2)) - script.count("\n"))
        script += re.sub(f"(?m)^{block[1]}", "", block[2])
    return script


@pytest.mark.parametrize("page", list(filter(python_in, PAGES)), ids=lambda page: page.name)
def test_python_blocks_run(page, tmp_path):
    assert main(["init", str(tmp_path)]) == 0
    script = tmp_path / f"{page.stem}_page.py"
    script.write_text(python_in(page), encoding="utf-8")
    done = subprocess.run([sys.executable, "-X", "utf8", script], cwd=tmp_path, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()


def test_links_between_pages_lead_somewhere():
    links = [
        page.parent / target
        for page in PAGES
        for target in re.findall(r"\]\((?!\w+:)([^)#\s]+)", page.read_text(encoding="utf-8"))
    ]
    assert links
    assert [link for link in links if not link.exists()] == []
