"""`run FILE.val`. docs/builders/languages/val.md shows more, and is run too."""

import pytest

from server.cli.main import main
from tests.scripts.val.helpers import ability
from tests.support.worlds import write

LIGHT = ability("light(L)", "lamp(L)", "+ lit(L)")
COUNT = ability("count", "n(A)", "B is A + 1, - n(A), + n(B)")
FILES = {
    "one.val": f"agent a {{ abilities {{ {LIGHT} {COUNT} }} goals {{ lamp(_). lit(sun). lit('Tall One'). }} }}",
    "two.val": "agent a { } agent b { }",
    "w.pl": "lamp('Tall One'). n(0).",
    "bad.pl": "lamp(a).\nlamp(b",
}


@pytest.mark.parametrize(
    ("args", "status", "out", "err"),
    [
        ("one.val --facts w.pl", 0, "light('Tall One')\n", ""),
        ("one.val --state w.pl --goal n(2) --fast", 0, "count\ncount\n", ""),
        ("one.val --facts w.pl --goal n(0)", 0, "", ""),
        ("one.val --facts w.pl --goal lit(sun)", 1, "no plan\n", "light(sun) needs lamp(sun)"),
        (
            "one.val --facts w.pl --goal lits(sun)",
            1,
            "no plan\n",
            "--goal:1:1: nothing can ever assert 'lits'",
        ),
        ("one.val --facts w.pl --goal n(-1) --steps 9000", 1, "", "ran out of budget"),
        ("one.val --facts bad.pl", 1, "", "bad.pl:2:5: this '(' is never closed"),
        ("one.val --facts none.pl", 1, "", "none.pl:1: cannot read this file"),
        ("two.val --goal true", 1, "", "several agents"),
        ("two.val --agent b", 1, "", "has no goals"),
    ],
)
def test_run(tmp_path, monkeypatch, capsys, args, status, out, err):
    monkeypatch.chdir(write(tmp_path, FILES))
    assert main(["run", *args.split()]) == status
    printed = capsys.readouterr()
    assert printed.out == out and err in printed.err and bool(err) == bool(printed.err)
