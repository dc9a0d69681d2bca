import json

import pytest

from server.cli.main import main

LAMP = """"dark" = { STATE: set-state pnf-expression [> input.light < 0.5 ? _N_ : P_F <]. }.
"lamp" = { START: execute [> print "click" <]. }. better-if "lamp" equal "dark"."""


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(script, *args, sheet=None):
        (tmp_path / "x.isl").write_text(script)
        if sheet:
            (tmp_path / "in.csv").write_bytes(sheet)
        status = main(["run", "x.isl", *args, *(["--inputs", "in.csv"] if sheet else [])])
        return status, *capsys.readouterr()

    return run


def test_json_is_alone_on_standard_output(run):
    status, out, err = run(LAMP, "--json", sheet="LIGHT;note\r\n0,9;\r\n;\r\n0,2;dusk\r\n".encode("utf-16"))
    assert (status, err) == (0, "click\n")
    assert [json.loads(line) for line in out.splitlines()] == [
        {
            "cycle": 0,
            "state": {"dark": "F", "lamp": "F"},
            "desired": {"dark": "F", "lamp": "F"},
            "started": [],
            "stopped": [],
        },
        {
            "cycle": 1,
            "state": {"dark": "N", "lamp": "F"},
            "desired": {"dark": "N", "lamp": "N"},
            "started": ["lamp"],
            "stopped": [],
        },
    ]


def test_the_last_row_stays_for_further_cycles(run):
    assert "lamp    .>###\n" in run(LAMP, "--cycles", "5", sheet=b"light\n1\n0\n")[1]


def test_a_missing_column_is_named(run):
    status, _, err = run(LAMP, sheet=b"lihgt\n1\n")
    assert status == 1
    assert err.startswith(
        "x.isl:1:53: the inputs have no column 'light' (in cycle 0, on line 2 of in.csv). Did you mean 'lihgt'?\n"
    )
    assert "Name a CSV file with --inputs." in run(LAMP)[2]


def test_with_no_inputs_it_runs_until_nothing_more_can_happen(run):
    timer = '"t" = timer(0.3, 0.3). when true tryto start "t".'
    assert "t       >##|_\n" in run(timer)[1]
    status, _, err = run(timer + '"loop" = cycle "t". when true tryto start "loop".')
    assert (status, err) == (0, "It was still going after 6,000 cycles; --cycles says how many.\n")


@pytest.mark.parametrize(
    ("name", "hint"),
    [("hour", "only in a world"), ("walk", "only in a world"), ("say", "only in a world"), ("Past", "P__")],
)
def test_a_name_that_code_lacks_here(run, name, hint):
    status, _, err = run(f"declare [> x = {name} <].")
    assert status == 1 and hint in err
