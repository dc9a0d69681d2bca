"""`interspace run FILE.pdl`."""

from pathlib import Path

import pytest

from server.cli.main import main
from tests.scripts.pdl.helpers import program

FOLLOW = program("add_value('sail', value('wind') - value('sail'))")


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(text, inputs=None, *flags):
        Path("t.pdl").write_text(text)
        if inputs is not None:
            Path("in.csv").write_text(inputs)
            flags += ("--inputs", "in.csv")
        status = main(["run", "t.pdl", *flags])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return run


def test_an_empty_cell_keeps_the_reading_and_other_columns_are_ignored(run):
    assert run(FOLLOW, "when;WIND\ndawn;1,5\nnoon;\ndusk;TRUE\n") == (
        0,
        ["sail,wear", "1.5,0", "1.5,0", "1,0"],
        "",
    )


def test_a_sensor_with_no_column_is_warned_of(run):
    warning = (
        "in.csv: warning: no column is named 'wind', so that sensor stays at 0. Is it the column 'wnid'?\n"
    )
    assert run(FOLLOW, "wnid\n4\n") == (0, ["sail,wear", "0,0"], warning)


def test_a_column_feeds_the_sensor_that_it_names_exactly(run):
    status, out, err = run(
        program("add_value('sail', value('wind') + value('Wind'))", "add_sensor('Wind', 9, 0, 0)"),
        "Wind\n4\n",
    )
    assert (status, out[1]) == (0, "4,0") and "'wind'" in err


def test_a_cell_that_is_no_number_stops_the_run_before_it_begins(run):
    assert run(FOLLOW, "wind\n1\ncalm\n") == (
        1,
        [],
        "in.csv:3: the sensor 'wind' needs a number, not 'calm'\n",
    )


@pytest.mark.parametrize(
    ("process", "count", "inputs", "flags", "loops"),
    [
        ("add_value('wear', 50)", -1, None, (), 3),
        ("", 1200, None, (), 1200),
        ("", 0, None, (), 0),
        ("", -1, None, ("--cycles", "4"), 4),
        ("", 2, None, ("--cycles", "4"), 2),
        ("", 2, "wind\n1\n2\n3\n", (), 2),
        ("", -1, "wind\n1\n2\n3\n", ("--cycles", "1"), 1),
    ],
)
def test_how_many_loops(run, process, count, inputs, flags, loops):
    status, out, err = run(program(process, f"run_pdl({count})"), inputs, *flags)
    assert (status, len(out) - 1, err) == (0, loops, "")


def test_a_restless_program_is_cut_short(run):
    status, out, err = run(program("Math.random()"))
    assert (status, len(out)) == (0, 1001) and "--cycles" in err


def test_the_log_stays_out_of_the_table(run):
    text = program("", "add_actuator('a, b', 1, 0, 1)", "function pdl_quit() { console.log('bye', 1) }")
    assert run(text) == (0, ['sail,"a, b",wear', "0,1,0"], "bye 1\n")


def test_rows_before_a_fault_are_printed(run):
    status, out, err = run(program("add_value('sail', 1 / value('wind'))"), "wind\n2\n0\n")
    assert (status, out) == (1, ["sail,wear", "0.5,0"]) and err.startswith("t.pdl:3:39: this divides by zero")


def test_steps(run):
    text = program("for (var i = 0; i < 9000; i++);")
    status, _, err = run(text)
    assert status == 0 and "a world allows 40,000" in err
    status, _, err = run(text, None, "--steps", "1000")
    assert status == 1 and "budget of 1,000 steps" in err


def test_nothing_to_plot(run):
    assert "nothing to plot" in run(program("", "run_pdl(0)"), None, "--plot")[1][0]
