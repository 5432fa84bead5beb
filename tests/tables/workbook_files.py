"""Workbooks in the forms that openpyxl does not write, made from their bare parts."""

import zipfile
from struct import pack


def rewritten(path, *changes):
    """The .xlsx file with each (old, new) replaced in all its parts."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name).decode() for name in archive.namelist()}
    for old, new in changes:
        assert any(old in xml for xml in parts.values()), old
        parts = {name: xml.replace(old, new) for name, xml in parts.items()}
    return zipped(path, parts)


def zipped(path, parts):
    with zipfile.ZipFile(path, "w") as archive:
        for name, xml in parts.items():
            archive.writestr(name, xml)
    return path


def ods_cell(shown, kind="string", more=""):
    given = f'office:value-type="{kind}" {more}'
    return f"<table:table-cell {given}><text:p>{shown}</text:p></table:table-cell>"


def ods(path, rows):
    """Each row is its attributes and its cells."""
    body = "".join(
        f"<table:table-row {given}>{''.join(cells)}</table:table-row>" for given, cells in rows
    )
    content = (
        "<office:document-content><office:body><office:spreadsheet>"
        f'<table:table table:name="Orders">{body}</table:table>'
        "</office:spreadsheet></office:body></office:document-content>"
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    manifest = "<manifest:manifest></manifest:manifest>"
    return zipped(
        path, {"mimetype": kind, "META-INF/manifest.xml": manifest, "content.xml": content}
    )


def _record(kind, body=b""):
    return pack("<HH", kind, len(body)) + body


def _xls_cell(row, column, value):
    """A pair is a number and its style: 1 for a date, 2 for a date with its time."""
    if value == "#DIV/0!":
        return _record(0x205, pack("<HHHBB", row, column, 0, 7, 1))
    if value == "=1/0":
        result = b"\2\0\7\0\0\0\xff\xff"
        return _record(0x06, pack("<HHH8s6xHBB", row, column, 0, result, 2, 0x1C, 7))
    if isinstance(value, str):
        text = pack("<HB", len(value), 1) + value.encode("utf-16-le")
        return _record(0x204, pack("<HHH", row, column, 0) + text)
    number, style = value if isinstance(value, tuple) else (value, 0)
    return _record(0x203, pack("<HHHd", row, column, style, number))


def xls(path, rows, hidden=(), merged=()):
    """``merged`` holds (first row, last row, first column, last column)."""
    book = _record(0x809, pack("<HH12x", 0x600, 5))
    book += b"".join(_record(0xE0, pack("<HH16x", 0, code)) for code in (0, 14, 22))
    book += _record(0x85, pack("<IBBBB", len(book) + 17, 0, 0, 1, 0) + b"S") + _record(0x0A)
    book += _record(0x809, pack("<HH12x", 0x600, 0x10))
    book += b"".join(_record(0x208, pack("<H10xI", row, 0x20)) for row in hidden)
    for row, cells in enumerate(rows):
        book += b"".join(_xls_cell(row, k, cell) for k, cell in enumerate(cells))
    book += b"".join(_record(0xE5, pack("<5H", 1, *span)) for span in merged) + _record(0x0A)

    def entry(name, kind, child, first, size):
        spelled = f"{name}\0".encode("utf-16-le")
        return pack("<64sHBB3i36xiQ", spelled, len(spelled), kind, 1, -1, -1, child, first, size)

    # Sector 0 links the sectors, 1 is the directory, and 2 to 9 hold the records.
    head = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + pack("<16x5H6x", 0x3E, 3, 0xFFFE, 9, 6)
    head += pack("<10i", 0, 1, 1, 0, 4096, -2, 0, -2, 0, 0)
    links = pack("<10i", -3, -2, *range(3, 10), -2)
    directory = entry("Root Entry", 5, 1, -2, 0) + entry("Workbook", 2, -1, 2, 4096)
    sectors = [head.ljust(512, b"\xff"), links.ljust(512, b"\xff"), directory.ljust(512, b"\0")]
    path.write_bytes(b"".join(sectors) + book.ljust(4096, b"\0"))
    return path
