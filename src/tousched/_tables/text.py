"""A file's bytes, and the text in them, whatever encoding it was saved in."""

from __future__ import annotations

import codecs
import os
import re
import warnings
from itertools import islice
from pathlib import Path
from typing import TypeAlias

from tousched._model.errors import InputError
from tousched._model.limits import MAX_FILE_BYTES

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
_OPTION = "encoding (--encoding)"
_SAMPLE_BYTES = 20_000
_BINARY = re.compile(rb"[\x01-\x08\x0e-\x19]")
# Western text has its accents in ones and twos, and no symbols inside words.
_UNLIKE_WESTERN = re.compile(
    r"[À-ÿ]{4}|[¡-¿][À-ÿ]{2}|[¡-¿]{3}|[^\W\d][¡-©«-±¹»-¿][^\W\d]|[ƒ†‡‰]|[^\x00-\x7f]{5}"
)
# Two Western letters can spell a Chinese character, but it then sits inside a Latin word.
_UNLIKE_CHINESE = re.compile(
    r"[a-z][^\x00-\x7f](?![^\x00-\x7f])|(?<![^\x00-\x7f])[^\x00-\x7f][a-z]"
)
# Korean and Russian bytes also spell Chinese characters, but not these words.
_CHINESE_HEADING = re.compile("时间|时长|时段|工时|功率|重量|电价|价格|速度|订单|编号|客户|日期")


def _path(path: FilePath) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a file, not {type(path).__name__}")
    return Path(path)


def suffix_of(path: FilePath) -> str:
    return _path(path).suffix.lower()


def read_bytes(path: FilePath) -> bytes:
    source = _path(path)
    try:
        with source.open("rb") as file:
            size = os.fstat(file.fileno()).st_size if source.is_file() else 0  # A pipe has none.
            data = b"" if size > MAX_FILE_BYTES else file.read(size or MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"cannot read {path}: {reason}") from None
    if max(size, len(data)) > MAX_FILE_BYTES:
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
        raise InputError(
            f"{name}, line {line}: the encoding is not {codec}; "
            f"save the file as UTF-8, or set {_OPTION}"
        ) from None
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
    sample = b"\n".join(islice((line for line in data.splitlines() if not line.isascii()), 200))
    western, chinese = _decoded(sample, "cp1252"), _decoded(sample, "gb18030")
    if chinese and _CHINESE_HEADING.search(chinese):
        return "gb18030"
    if _decoded(sample, "gb2312") and not _UNLIKE_CHINESE.search(chinese or ""):
        codec = "gb18030"
    elif _is_mostly_utf8(sample):
        return "utf-8"  # Decoding then names the line with the stray byte.
    elif western and not _UNLIKE_WESTERN.search(western):
        return "cp1252"
    else:
        codec = _detector_pick(sample, name)
    warnings.warn(
        f"{name} is not UTF-8, and is read as {codec}; if names look wrong, set {_OPTION}",
        stacklevel=2,
    )
    return codec


def _is_mostly_utf8(sample: bytes) -> bool:
    foreign = [char for char in sample.decode(errors="replace") if not char.isascii()]
    return 2 * foreign.count("\ufffd") <= len(foreign)


def _detector_pick(sample: bytes, name: str) -> str:
    from charset_normalizer import from_bytes

    if (best := from_bytes(sample, cp_isolation=_CODE_PAGES).best()) is None:
        raise InputError(f"{name}: the encoding is unclear; save it as UTF-8, or set {_OPTION}")
    return best.encoding
