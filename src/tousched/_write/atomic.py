"""Writing a file so that a failure leaves the old one as it was."""

from __future__ import annotations

import os
import shutil
from contextlib import suppress
from pathlib import Path

from tousched._model.errors import InputError


def require_writable(path: str | os.PathLike[str]) -> None:
    """Refuse a path that cannot be written, so that a long search is not spent for nothing."""
    try:
        target = Path(os.path.realpath(path))
        if target.is_dir():
            reason = "it is a folder"
        elif not target.parent.is_dir():
            reason = f"the folder {target.parent} does not exist"
        elif target.exists() and not target.is_file():
            reason = "it is not a regular file"
        elif target.exists() and not os.access(target, os.W_OK):
            reason = "it is read-only"
        elif target.exists() and _is_held(target):
            reason = "it is open in another program; close it, or choose another name"
        else:
            # Only trying tells: permission bits miss full disks, quotas and Windows' rules.
            probe = _scratch_beside(target)
            probe.touch(exist_ok=False)
            probe.unlink()
            return
    except (OSError, ValueError) as error:
        reason = _reason(error)
    raise InputError(f"cannot write {path}: {reason}")


def write_atomically(path: str | os.PathLike[str], data: bytes) -> None:
    """Replace the file in one step. A link is followed, and permissions are kept."""
    require_writable(path)
    target = Path(os.path.realpath(path))
    scratch = _scratch_beside(target)
    try:
        with scratch.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        with suppress(OSError):
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        hint = "; is it open in another program?" if isinstance(error, PermissionError) else ""
        raise InputError(f"cannot write {path}: {_reason(error)}{hint}") from None
    finally:
        with suppress(OSError):
            scratch.unlink()


def _is_held(target: Path) -> bool:
    """Windows lets no one write or rename a file that Excel has open. Neither try changes it."""
    try:
        target.open("r+b").close()
        target.replace(target)
    except PermissionError:
        return True
    return False


def _scratch_beside(target: Path) -> Path:
    return target.with_name(f".tousched-{os.urandom(6).hex()}.tmp")


def _reason(error: Exception) -> str:
    return str(getattr(error, "strerror", None) or error).lower()
