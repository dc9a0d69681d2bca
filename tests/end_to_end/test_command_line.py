"""The calls that need no server."""

import io

import pytest

from server.cli.main import main
from tests.support.live import cli
from tests.support.worlds import MANOR, write


@pytest.fixture
def call(tmp_path, monkeypatch, capsys):
    def call(*args, files=None, stdin=""):
        monkeypatch.chdir(write(tmp_path, files or {}))
        monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(stdin.encode())))
        return main(args), *capsys.readouterr()

    write(tmp_path / "manor", MANOR)
    return call


def test_run_ap_takes_no_real_time_and_reads_answers(call):
    program = "w(86400000)\r\n@(Up?)(2F)\r\nuv(reg)\r\n".encode("utf-16")
    status, out, _ = call("run", "x.AP", "--rooms", "manor", files={"x.AP": program}, stdin="hm\nY\n")
    assert status == 0 and out.startswith("Up? (yes or no)\nPlease answer yes or no.\nHall\n")
    assert out.endswith("reg = manor/tower\nProgram finished.\n")


def test_run_ap_uses_the_shipped_world_by_default(call):
    assert call("run", "x.ap", files={"x.ap": "uv(reg)"}) == (0, "reg = town/square\nProgram finished.\n", "")


@pytest.mark.parametrize(
    ("name", "text", "why"),
    [
        ("x.ap", "f\n 2(f", "x.ap:2:3: Syntax error: this parenthesis is never closed\n  2(f\n   ^"),
        ("x.ap", "+(a)", "Program paused: 'a' is not a number."),
        ("x.ap", "*i", "still running after 50,000 steps"),
        ("x.ap", "*w(1000)", "still running after 50,000 steps"),
        ("x.ap", "@(Eh?)(f)", "no yes or no"),
        ("x.txt", "f", "ends in .do, .ap"),
        ("absent.ap", None, "absent.ap:1: cannot read this file"),
    ],
)
def test_run_fails_with_a_cause(call, name, text, why):
    status, out, err = call("run", name, "--steps", "50000", files={name: text} if text else None)
    assert status == 1 and why in out + err


def test_run_mogemoge(call):
    assert call("run", "x.moge", files={"x.moge": "print 1 / 4;\nprint two;"})[:2] == (1, "0.25\n")
    assert call("run", "x.moge")[2].startswith("x.moge:2:7: 'two' is not defined")


def test_check(call):
    status, out, _ = call("check", "manor")
    assert status == 0 and out.endswith("\n7 rooms, 6 items, 1 NPC, 0 errors, 1 warning\n")
    status, out, _ = call("check", "manor", files={"manor/farm/field.toml": 'name = "F"\nsise = 1'})
    assert status == 1 and out.splitlines() == [
        "manor/farm/field.toml:1: 'description' is missing",
        "manor/farm/field.toml:2: unknown key 'sise'. Did you mean 'size'?",
        "7 rooms, 6 items, 1 NPC, 2 errors, 0 warnings",
    ]


@pytest.mark.parametrize(
    ("files", "flags", "why"),
    [
        (
            {"manor/farm/field.toml": "name ="},
            ["--rooms", "manor"],
            "manor/farm/field.toml:1: not valid TOML",
        ),
        (
            {"c.toml": "[limits]\nconections = 5"},
            ["--config", "c.toml"],
            "c.toml:2: unknown key 'limits.conections'",
        ),
    ],
)
def test_a_server_with_faulty_files_does_not_start(tmp_path, files, flags, why):
    write(tmp_path / "manor", MANOR)
    done = cli(*flags, "--port", 0, cwd=write(tmp_path, files))
    assert done.returncode == 1 and why in done.stderr and not (tmp_path / "interspace.db").exists()
