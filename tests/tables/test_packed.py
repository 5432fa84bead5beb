"""Tables packed with gzip."""

import gzip
import io
import json
import tarfile

import pytest

import tousched as ts

START = {"start": "2026-03-02", "timezone": "UTC"}
CSV = b"Time,EUR/MWh\n2026-03-02 00:00,40\n2026-03-02 01:00,50\n"
FEED = json.dumps({"EUR/MWh": {"2026-03-02 00:00": 40, "2026-03-02 01:00": 50}}).encode()


def tar_of(content):
    with tarfile.open(fileobj=(buffer := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("a.csv")
        member.size = len(content)
        archive.addfile(member, io.BytesIO(content))
    return buffer.getvalue()


@pytest.mark.parametrize("content", [CSV, FEED])
def test_a_gzip_is_read_as_the_file_in_it(tmp_path, content):
    (tmp_path / "a.gz").write_bytes(gzip.compress(content))
    assert ts.read_tariff(tmp_path / "a.gz", **START) == ts.Tariff([60, 120], [0.04, 0.05])


@pytest.mark.parametrize(
    ("packed", "message"),
    [
        (gzip.compress(CSV)[:-12], "not a readable gzip"),
        (gzip.compress(gzip.compress(CSV)), "archive inside an archive"),
        (gzip.compress(tar_of(CSV)), "archive inside an archive"),
        # Its last member is small, and that is the size which a gzip states.
        (gzip.compress(b" " * 10**6) + gzip.compress(CSV), "more than the limit of 1 MB"),
    ],
    ids=["cut short", "twice", "tar", "too large"],
)
def test_a_gzip_that_is_damaged_nested_or_too_large(tmp_path, monkeypatch, packed, message):
    monkeypatch.setattr("tousched._tables.archive.MAX_FILE_BYTES", 10**6)
    (tmp_path / "a.gz").write_bytes(packed)
    with pytest.raises(ts.InputError, match=message):
        ts.read_tariff(tmp_path / "a.gz", **START)
