import io
import sys

from tousched._solve.progress import ProgressBar


class Terminal(io.StringIO):
    def isatty(self):
        return True


def test_a_terminal_sees_cost_and_gap_and_is_left_clean(monkeypatch):
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with ProgressBar() as bar:
        bar.update(0, None, None)
        bar.update(0.5, 1234.5, 0.031)
        bar.update(0.5, 1234.5, 0.031)
    _, first, second, wiped, last = terminal.getvalue().split("\r")
    assert first.endswith("0%  no plan yet")
    assert second == "[############............]  50%  best 1,234.50  gap 3.10%"
    assert (wiped, last) == (" " * len(second), "")


def test_a_pipe_sees_nothing(capsys):
    with ProgressBar() as bar:
        bar.update(0.5, 1.0, 0.1)
    assert capsys.readouterr() == ("", "")
