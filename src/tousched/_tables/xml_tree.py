"""XML as the dicts and lists that JSON would give."""

from __future__ import annotations

import re
from typing import Any
from xml.parsers import expat

from tousched._model.errors import InputError
from tousched._model.limits import MAX_CELLS
from tousched._tables.text import decode

_MAX_DEPTH = 100
_DECLARED = re.compile(rb"""<\?xml[^>]{0,100}encoding=["']([\w.-]+)""")


def parse_xml(data: bytes, name: str, encoding: str | None = None) -> dict[str, Any]:
    """Attributes and children are an element's entries; any text beside them has the key "".

    A document type is refused. With none there are no entities, to expand or to fetch.
    """
    declared = _DECLARED.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        encoding = encoding or declared[1].decode()
    content = decode(data, name, encoding).lstrip()
    if content.count("<") + content.count("=") > MAX_CELLS:
        raise InputError(f"{name} has more tags than the limit of {MAX_CELLS:,}")

    def refuse_doctype(*_: object) -> None:
        raise InputError(f"{name} has a DOCTYPE, which is not read, as it can define entities")

    tree, parser = _Tree(name), expat.ParserCreate("utf-8")
    parser.buffer_text = True
    parser.StartDoctypeDeclHandler = refuse_doctype
    parser.StartElementHandler, parser.EndElementHandler = tree.open, tree.close
    parser.CharacterDataHandler = tree.texts.append
    try:
        parser.Parse(content.encode(errors="replace"), True)
    except expat.ExpatError as error:
        raise InputError(f"{name} is not valid XML: {error}") from None
    return tree.root()


class _Tree:
    def __init__(self, name: str) -> None:
        self.texts: list[str] = []
        self._name = name
        self._open: list[dict[str, Any]] = [{}]
        self._repeated: set[str] = set()
        self._with_branches: list[tuple[dict[str, Any], str]] = []

    def open(self, _: str, attributes: dict[str, str]) -> None:
        if len(self._open) > _MAX_DEPTH:
            raise InputError(f"{self._name}: the XML is nested too deeply")
        self.texts.clear()
        if attributes:
            attributes = {k: v for k, v in attributes.items() if ":" not in k and k != "xmlns"}
        self._open.append(attributes)

    def close(self, tag: str) -> None:
        entries, text = self._open.pop(), ""
        if self.texts:
            text = "".join(self.texts).strip()
            self.texts.clear()
            if entries and text:
                entries[""] = text
        if ":" in tag:
            tag = tag.rpartition(":")[2]
        parent, value = self._open[-1], entries or text
        if tag not in parent:
            parent[tag] = value
            if entries:
                self._with_branches.append((parent, tag))
        elif isinstance(parent[tag], list):
            parent[tag].append(value)
        else:
            parent[tag] = [parent[tag], value]
            self._repeated.add(tag)

    def root(self) -> dict[str, Any]:
        """An element that repeats anywhere is a list everywhere, also where it is alone."""
        for parent, tag in self._with_branches:
            if tag in self._repeated and not isinstance(parent[tag], list):
                parent[tag] = [parent[tag]]
        return self._open[0]
