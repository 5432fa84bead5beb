"""The marks of the sheets in an .xls file: a stream of records inside a compound file."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from struct import iter_unpack, unpack_from

from tousched._tables.workbook.marks import BUILT_IN_FORMATS, Marks, telling

_END, _DATE_MODE, _SHEET, _FORMAT, _STYLE = 0x0A, 0x22, 0x85, 0x41E, 0xE0
_SIZE, _ROW, _FORMULA, _FLAG_OR_ERROR, _NUMBERS = 0x200, 0x208, 0x06, 0x205, 0xBD
_CELLS = (_FORMULA, _FLAG_OR_ERROR, _NUMBERS, 0x203, 0x27E, 0x204, 0xFD)
_ERRORS = {7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!", 42: "#N/A"}
_NO_SECTOR = 0xFFFFFFFA
_SMALL_STREAM, _SMALL_SECTOR = 4096, 64


def xls_marks(data: bytes) -> list[Marks]:
    """In the order of the sheets."""
    stream = _workbook_stream(data)
    codes, styles, starts, from_1904 = dict(BUILT_IN_FORMATS), [], [], False
    for kind, body in _records(stream, 0, len(stream)):
        if kind == _SHEET:
            starts.append(unpack_from("<I", body)[0])
        elif kind == _DATE_MODE:
            from_1904 = bool(body[0])
        elif kind == _FORMAT:
            code = body[5:].decode("utf-16-le" if body[4:5] == b"\1" else "latin-1", "replace")
            codes[unpack_from("<H", body)[0]] = telling(code)
        elif kind == _STYLE:
            styles.append(codes.get(unpack_from("<H", body, 2)[0], ""))
    if len(set(starts)) < len(starts):
        raise ValueError("its sheets overlap")
    stops = dict(zip(sorted(starts), [*sorted(starts)[1:], len(stream)], strict=False))
    return [_sheet(_records(stream, at, stops[at]), styles, from_1904) for at in starts]


def _sheet(records: Iterator[tuple[int, bytes]], styles: Sequence[str], from_1904: bool) -> Marks:
    marks = Marks(from_1904=from_1904)
    marks.formats = {}
    for kind, body in records:
        if kind == _ROW and body[12] & 0x20:
            marks.hidden_rows.add(unpack_from("<H", body)[0])
        elif kind == _SIZE and len(body) == 14:
            # Some versions of calamine reserve the stated size, and end the process if that fails.
            top, bottom, left, right = unpack_from("<IIHH", body)
            if max(top, bottom) > 65_536 or max(left, right) > 256:
                raise ValueError("a sheet states an impossible size")
        elif kind in _CELLS:
            row, first = unpack_from("<HH", body)
            offsets = range(4, len(body) - 2, 6) if kind == _NUMBERS else [4]
            for column, offset in enumerate(offsets, first):
                marks.include(row, column)
                if (style := unpack_from("<H", body, offset)[0]) < len(styles) and styles[style]:
                    marks.formats[row, column] = styles[style]
            if kind == _FLAG_OR_ERROR and body[7]:
                marks.errors[row, first] = _ERRORS.get(body[6], "#NULL!")
            elif kind == _FORMULA and body[12:14] == b"\xff\xff" and body[6] == 2:
                marks.errors[row, first] = _ERRORS.get(body[8], "#NULL!")
    return marks


def _records(stream: bytes, at: int, stop: int) -> Iterator[tuple[int, bytes]]:
    while at + 4 <= stop:
        kind, size = unpack_from("<HH", stream, at)
        if kind == _END:
            return
        yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(data: bytes) -> bytes:
    size = 4096 if data[30] == 12 else 512
    sectors = memoryview(data)[size:]
    directory_at, _, _, small_links_at, _, more_at, _ = unpack_from("<7I", data, 48)
    link_sectors = _numbers(data[76:512])
    while more_at < _NO_SECTOR:
        *more, more_at = _numbers(sectors[more_at * size :][:size])
        link_sectors += more
        if len(link_sectors) > 4096:  # Enough for a file past the size limit.
            raise ValueError("its sectors form a loop")
    links = _numbers(b"".join(sectors[k * size :][:size] for k in link_sectors))

    def chain(at: int, links: Sequence[int] = links, pool: memoryview = sectors) -> bytes:
        step, pieces = size if pool is sectors else _SMALL_SECTOR, []
        while at < _NO_SECTOR:
            pieces.append(pool[at * step :][:step])
            at = links[at]
            if len(pieces) > len(pool) // step + 1:
                raise ValueError("its sectors form a loop")
        return b"".join(pieces)

    directory = chain(directory_at)
    for entry in range(0, len(directory), 128):
        name = directory[entry : entry + 64].decode("utf-16-le", "replace").partition("\0")[0]
        if name.lower() in ("workbook", "book"):
            at, length = unpack_from("<II", directory, entry + 116)
            if length >= _SMALL_STREAM:
                return chain(at)
            small_sectors = memoryview(chain(unpack_from("<I", directory, 116)[0]))
            return chain(at, _numbers(chain(small_links_at)), small_sectors)
    raise ValueError("it has a password, or is another kind of document")


def _numbers(packed: bytes | memoryview) -> list[int]:
    return [number for (number,) in iter_unpack("<I", packed)]
