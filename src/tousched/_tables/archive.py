"""Packed files: zip archives that are workbooks, and a zip or gzip of one download."""

from __future__ import annotations

import gzip
import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePath

from tousched._model.errors import InputError
from tousched._model.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

ZIP, GZIP, OLD_OFFICE = b"PK\x03\x04", b"\x1f\x8b", b"\xd0\xcf\x11\xe0"
_WORKBOOK_PARTS = {"[content_types].xml", "xl/workbook.xml", "meta-inf/manifest.xml"}
_CLUTTER = (".", "thumbs.db", "desktop.ini")


def is_workbook(data: bytes) -> bool:
    """A damaged archive counts as one, for the workbook's reader to report."""
    if not data.startswith(ZIP):
        return data.startswith(OLD_OFFICE)
    try:
        names = zipfile.ZipFile(io.BytesIO(data)).namelist()
    except Exception:
        return True
    return not _WORKBOOK_PARTS.isdisjoint(name.lower().replace("\\", "/") for name in names)


def unzipped(data: bytes, name: str) -> tuple[bytes, str]:
    """The one file in a zip or gzip, and a name that ends as its does. Other data is unchanged."""
    if data.startswith(GZIP):
        data, name = _gunzipped(data, name), f"{name}/{PurePath(name).stem}"
    elif data.startswith(ZIP) and not is_workbook(data):
        data, name = _only_member(data, name)
    else:
        return data, name
    is_tar = data[257:262] == b"ustar"
    if is_tar or (data.startswith((ZIP, GZIP)) and not is_workbook(data)):
        raise InputError(f"{name} is an archive inside an archive; unpack it")
    return data, name


def _gunzipped(data: bytes, name: str) -> bytes:
    """The size that a gzip states may be false, so it is measured first, with nothing kept."""
    try:
        with gzip.open(io.BytesIO(data)) as file:
            _require_within(file.seek(MAX_FILE_BYTES + 1), MAX_FILE_BYTES, name)
            file.seek(0)
            return file.read()
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{name} is not a readable gzip file ({error})") from None


def _only_member(data: bytes, name: str) -> tuple[bytes, str]:
    with opened(data, name) as archive:
        files = [member for member in archive.infolist() if _is_content(member)]
        if len(files) != 1:
            listed = ", ".join(repr(member.filename) for member in files[:10]) or "none"
            raise InputError(
                f"{name} must hold one file, but has {len(files)} ({listed}); "
                "unpack it and name the one to read"
            )
        _require_within(files[0].file_size, MAX_FILE_BYTES, name)
        return member_bytes(archive, files[0]), f"{name}/{files[0].filename}"


def _require_within(size: int, limit: int, name: str) -> None:
    if size > limit:
        raise InputError(f"{name} unpacks to more than the limit of {limit // 10**6} MB")


@contextmanager
def opened(data: bytes, name: str) -> Iterator[zipfile.ZipFile]:
    """The archive, if it is within the size limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            _require_within(sum(m.file_size for m in members), MAX_UNPACKED_BYTES, name)
            if any(member.flag_bits & 1 for member in members):
                raise InputError(f"{name} has a password; unpack it first")
            # Python cannot bound what the other methods unpack to.
            if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise InputError(f"{name} is packed by an unusual method; unpack it first")
            yield archive
    except InputError:
        raise
    except Exception as error:  # A damaged archive raises errors of many classes.
        raise InputError(f"{name} is not a readable .xlsx workbook or zip ({error})") from None


def member_bytes(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    """No more is unpacked than the archive states, and a false size fails the checksum."""
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def _is_content(member: zipfile.ZipInfo) -> bool:
    own_name = PurePath(member.filename).name.lower()
    return not (member.is_dir() or own_name.startswith(_CLUTTER))
