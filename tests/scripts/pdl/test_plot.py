"""The text charts of a quantity's history."""

from scripts.pdl.plot import plot, sparkline


def test_sparklines():
    assert sparkline([-5, 0, 1, 4, 7, 99], 0, 7) == "▁▁▂▅██"
    assert sparkline([2, 2], 2, 2) == "▁▁"


def test_a_long_run_fits_and_keeps_its_spike():
    history = [0.0] * 100_000
    history[50_001] = -1.23456789e-50
    lines = plot(history, width=40)
    assert max(map(len, lines)) < 40
    assert lines[-3] == "-1.235e-50 |" + " " * 13 + "*"
    assert lines[-1].split() == ["loop", "1", "100000"]


def test_a_flat_history_takes_one_line():
    assert plot([3], width=23) == ["         3 |**********", "           +----------", "      loop  1"]
