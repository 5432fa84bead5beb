"""Zip archives: those that are workbooks, and those that hold one download."""

from __future__ import annotations

import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import PurePosixPath

from tousched._model.errors import InputError
from tousched._model.limits import MAX_FILE_BYTES, MAX_UNPACKED_BYTES

ZIP, OLD_OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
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
    """The one file in a zip, and a name that ends as that file's does. Other data is unchanged."""
    if not data.startswith(ZIP) or is_workbook(data):
        return data, name
    with opened(data, name) as archive:
        files = [member for member in archive.infolist() if _is_content(member)]
        if len(files) != 1:
            listed = ", ".join(repr(member.filename) for member in files[:10]) or "none"
            raise InputError(
                f"{name} must hold one file, but has {len(files)} ({listed}); "
                "unpack it and name the one to read"
            )
        name = f"{name}/{files[0].filename}"
        if files[0].file_size > MAX_FILE_BYTES:
            raise InputError(f"{name} is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
        content = member_bytes(archive, files[0])
    if content.startswith(ZIP) and not is_workbook(content):
        raise InputError(f"{name} is an archive inside an archive; unpack it")
    return content, name


@contextmanager
def opened(data: bytes, name: str) -> Iterator[zipfile.ZipFile]:
    """The archive, if it is within the size limit."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = archive.infolist()
            if sum(member.file_size for member in members) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // 10**6
                raise InputError(f"{name} unpacks to more than the limit of {limit} MB")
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
    own_name = PurePosixPath(member.filename).name.lower()
    return not (member.is_dir() or own_name.startswith(_CLUTTER))
