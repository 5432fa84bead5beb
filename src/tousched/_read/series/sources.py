"""A series from whichever source the user has."""

from __future__ import annotations

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any, TypeAlias

from tousched._read.patterns.weekly import Weekly
from tousched._read.series.coded import coded_table
from tousched._read.series.feeds import feed_table
from tousched._read.series.options import Options
from tousched._read.series.reading import TableReader
from tousched._read.series.series import Series
from tousched._read.timeline.header import find_header
from tousched._tables.archive import is_workbook, unzipped
from tousched._tables.documents import naming, parse_json, parse_toml
from tousched._tables.loading import read_table, table_in
from tousched._tables.markup import is_markup
from tousched._tables.table import Hints, Table
from tousched._tables.text import decode, read_bytes
from tousched._tables.xml_tree import parse_xml

Values: TypeAlias = Series | Weekly[float | None]

_JSON_OPENING = re.compile(rb'"?(\{|\[\s*[\[{])')
_XML_OPENING = re.compile(rb"<[?!]|<[\w:.-]+(\s+[\w:]+=|>\s*<)")


def content_of(source: Any, hints: Hints) -> tuple[Any, str]:
    """A `Table` or a nested document, and its name."""
    if isinstance(source, Mapping | list):
        return source, "the source"
    if hasattr(source, "reset_index"):
        return read_table(source, find_header, hints), "the table"
    data, name = unzipped(read_bytes(source), str(source))
    suffix = Path(name).suffix.lower()
    opening = data[:400].replace(b"\0", b"").lstrip(b"\xff\xfe\xef\xbb\xbf \t\r\n")
    if _XML_OPENING.match(opening) and not is_markup(data):
        return parse_xml(data, name, hints.encoding), name
    if is_workbook(data) or not (suffix in (".json", ".toml") or _JSON_OPENING.match(opening)):
        return table_in(data, name, find_header, hints, formats=False), name
    content = decode(data, name, hints.encoding)
    with naming(name):
        document = parse_toml(content) if suffix == ".toml" else parse_json(content)
        # Some tools save a response as one JSON string.
        return parse_json(document) if isinstance(document, str) else document, name


def reader_of(content: object, name: str, options: Options) -> TableReader:
    table = content if isinstance(content, Table) else coded_table(content, name, options.hints)
    return TableReader(*((table, options) if table else feed_table(content, name, options)))
