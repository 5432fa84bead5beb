"""A file's bytes, and the text in them, whatever encoding it was saved in."""

from __future__ import annotations

import codecs
import os
import re
import warnings
from pathlib import Path
from typing import TypeAlias

from tousched._errors import InputError
from tousched._limits import MAX_FILE_BYTES

FilePath: TypeAlias = str | os.PathLike[str]

# UTF-32 comes first because its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_CODE_PAGES = ["cp1252", "gb18030", "cp1250", "cp1251", "cp932", "cp949", "big5", "cp850"]
_SAMPLE_BYTES = 20_000
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
# Western text has its accents in ones and twos, and no symbols inside words.
_UNLIKE_WESTERN = re.compile(r"[À-ÿ]{4}|[¡-¿][À-ÿ]{2}|[^\W\d][¡-©«-±¹»-¿][^\W\d]|[¡-¿]{3}")
# Two Western letters can spell a Chinese character, but it then sits inside a Latin word.
_UNLIKE_CHINESE = re.compile(
    r"[a-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]"
)


def read_bytes(path: FilePath) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    try:
        with Path(path).open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > MAX_FILE_BYTES
            data = b"" if too_large else file.read(MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {path}: {reason}") from None
    if too_large or len(data) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    return data


def decode(data: bytes, name: str, encoding: str | None = None) -> str:
    """The text, without a byte-order mark. A mark outranks ``encoding``."""
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    codec = marked or encoding or _detect(data, name)
    try:
        text = data.decode(codec)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{name}, line {line}: the text is not valid {codec}") from None
    except (LookupError, TypeError, ValueError):
        raise InputError(f"encoding {codec!r} is unknown; try 'cp1252' or 'gbk'") from None
    # Old Windows tools end a file with Ctrl-Z, and fixed-width exports pad with zeros.
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")


def _decoded(data: bytes, codec: str) -> str | None:
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        return None


def _detect(data: bytes, name: str) -> str:
    head = data[:_SAMPLE_BYTES].rstrip(b"\0")
    even, odd = head[::2].count(0), head[1::2].count(0)
    if abs(even - odd) > len(head) / 10:
        return "utf-16-le" if odd > even else "utf-16-be"
    if len(_BINARY.findall(head)) > len(head) / 100:
        raise InputError(f"{name} is not a text file")
    if _decoded(data, "utf-8") is not None:
        return "utf-8"
    return _code_page(data, name)


def _code_page(data: bytes, name: str) -> str:
    """Detectors err on a few accents among numbers, so the two usual cases are tested first."""
    lines = [line for line in data.splitlines() if not line.isascii()]
    if any(_decoded(line, "utf-8") for line in lines) and not _decoded(data, "gb2312"):
        broken = next(line for line in lines if not _decoded(line, "utf-8"))
        if 2 * sum(bool(_decoded(line, "utf-8")) for line in lines) >= len(lines):
            raise InputError(
                f"{name}, line {data.splitlines().index(broken) + 1}: UTF-8 is mixed with "
                "another encoding; save the file as UTF-8, or give its encoding"
            )
    sample = b"\n".join(lines[:200])
    western, chinese = _decoded(sample, "cp1252"), _decoded(sample, "gb2312")
    if chinese and not _UNLIKE_CHINESE.search(chinese):
        return "gb18030"
    if western and not _UNLIKE_WESTERN.search(western):
        return "cp1252"

    from charset_normalizer import from_bytes

    best = from_bytes(sample, cp_isolation=_CODE_PAGES).best()
    if best is None:
        raise InputError(f"{name}: the encoding is unclear; save it as UTF-8, or give its encoding")
    warnings.warn(
        f"{name} is not UTF-8 and was read as {best.encoding}; "
        "if names look wrong, give its encoding",
        stacklevel=2,
    )
    return best.encoding
