import errno
import os
import sys

import pytest

import tousched as ts
from tousched._write.atomic import write_atomically


def test_a_failed_write_leaves_the_old_file_and_no_litter(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    path = tmp_path / "plan.json"
    write_atomically(path, b"old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(ts.InputError, match=r"plan\.json: no space left"):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old"
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize(("name", "reason"), [(".", "is a folder"), ("no/x", "does not exist")])
def test_an_unwritable_path_is_explained(tmp_path, name, reason):
    with pytest.raises(ts.InputError, match=reason):
        write_atomically(tmp_path / name, b"")


@pytest.mark.skipif(sys.platform == "win32", reason="POSIX links and permissions")
def test_links_and_permissions_are_kept(tmp_path):
    target, link = tmp_path / "target", tmp_path / "link"
    target.touch(mode=0o600)
    link.symlink_to(target)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert target.read_bytes() == b"new"
    assert target.stat().st_mode & 0o777 == 0o600
