"""A mistake that `run` refuses is only a warning in a world, which still loads."""

import pytest

from server.cli.main import main
from tests.support.worlds import MANOR, thing, write

SCRIPTS = [
    ("val", "agent a { abilities { go { preconditions { \\+ succ(1, 2) } effects { + on } } } goals { on. } }", "not built in"),
    ("isl", '"a" = timer(1, 1). "b" = timer(2, 2). better-if "a" equal "b".', "contradict"),
    ("isl", '"a" = timer(1, 1). when "a" is PAST or FUTURE tryto start "a".', "never true"),
    ("pdl", "function pdl_main() { add_quantity('q', 1, 0, 0); if ('q' == 1) { } }", "value('q')"),
]  # fmt: skip


@pytest.mark.parametrize(("ending", "text", "words"), SCRIPTS)
def test_run_refuses_and_check_warns(tmp_path, monkeypatch, capsys, ending, text, words):
    monkeypatch.chdir(tmp_path)
    name = f"manor/g.{ending}"
    write(
        tmp_path, MANOR | {"manor/npcs/groom.toml": thing("groom", f'{ending} = "g.{ending}"\n'), name: text}
    )
    assert main(["run", name]) == 1
    assert words in capsys.readouterr().err
    assert main(["check", "."]) == 0
    [line] = [line for line in capsys.readouterr().out.splitlines() if line.startswith(name)]
    assert ":1: warning: " in line and words in line
