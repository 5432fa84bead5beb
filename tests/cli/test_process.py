"""What only a real process shows: pipes, encodings, terminals and signals."""

import json
import os
import signal
import subprocess
import sys
from contextlib import suppress

import pytest

import tousched as ts
from tests import samples

TOUSCHED = [sys.executable, "-m", "tousched"]


@pytest.fixture(autouse=True)
def _in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def solve_command(tmp_path, instance, *flags):
    (tmp_path / "plant.json").write_text(json.dumps(instance.to_dict()))
    return [*TOUSCHED, "solve", "plant.json", "--out", "plan.json", *flags]


def test_a_closed_pipe_is_no_error(tmp_path):
    command = solve_command(tmp_path, samples.instance(), "--max-iterations", "10")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE)
    os.close(writer)
    assert (done.returncode, done.stderr) == (0, b"")
    assert (tmp_path / "plan.json").exists()


def test_a_console_that_cannot_show_an_id_gets_its_code(tmp_path):
    command = solve_command(tmp_path, samples.result_named("炉").instance, "--max-iterations", "10")
    out = subprocess.check_output(command, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert out.startswith(rb"\u7089: 3 jobs")


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_ctrl_c_on_a_terminal_prints_and_writes_the_best_plan(tmp_path):
    command = solve_command(tmp_path, instance := ts.generate(40), "--time-limit", "60")
    screen, terminal = os.openpty()
    # A shell that runs the tests in the background passes Ctrl-C on as ignored.
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, text=True) as process:
        signal.signal(signal.SIGINT, previous)
        os.close(terminal)
        shown = b""
        while b"gap" not in shown and process.poll() is None:
            with suppress(OSError):
                shown += os.read(screen, 1024)
        process.send_signal(signal.SIGINT)
        out, _ = process.communicate()
    os.close(screen)
    assert process.returncode == 130
    assert "was interrupted" in out
    data = json.loads((tmp_path / "plan.json").read_text())
    assert (data["status"], data["stop_reason"]) == ("feasible", "interrupted")
    assert ts.evaluate(instance, ts.Plan.from_dict(data)).feasible
