"""Damage costs little and is named, and nothing is ever overwritten or left half written."""

import random
from contextlib import suppress

import pytest

from server.cli.main import main
from server.tools.importer.converter import Converter
from server.tools.importer.report import ImportAborted, Kept
from tests.support.worlds import write
from tests.tools.importer.samples import CIRCLE, ROM, WORLDS, area, imported, room


def line_of(text, part):
    return text[: text.index(part)].count("\n") + 1


@pytest.mark.parametrize(
    ("good", "bad", "at", "message", "rooms", "items"),
    [
        ("0 -1 102", "0 -1 x102", "x102", "room #100: expected the number of an exit's room, but found 'x102'. The rest of it is kept.", 3, 4),
        ("tar.\n~", "tar.", "0 D 0", "room #101: its description has no ~ to end it. The rest of it is kept.", 3, 4),
        ("D3", "D77", "D77", "room #102: there is no direction 77. The rest of it is kept.", 3, 4),
        ("loner~\nS", "loner~", "#102\nThe Mole", "room #101: expected S to end it, but found '#102'. The rest of it is kept.", 3, 4),
        ("cloth~", "cloth", "cloth", "object #102: its material or action text has no ~ to end it. It is left out.", 3, 3),
        ("O 0 101 1 101", "O 0 101", "O 0 101", "the reset 'O 0 101' has too few numbers. It is left out.", 3, 4),
        ("#ROOMS", "#", "#\n#100", f"expected a section such as #ROOMS, but found '#'. Reading goes on at line {line_of(ROM, '#ROOMS') + 1}.", 3, 4),
        ("#101\nThe Shed", "101\nThe Shed", "101\nThe Shed", "expected # and the number of the next room, but found '101'.", 2, 4),
        ("#103\nflask", "?103\nflask", "?103", "expected # and the number of the next object, but found '?103'.", 3, 3),
    ],
)  # fmt: skip
def test_damage_is_named_with_its_line(tmp_path, good, bad, at, message, rooms, items):
    text = ROM.replace(good, bad)
    result = imported(tmp_path, {"a.are": text})
    assert result.damage == [f"a.are:{line_of(text, at)}: {message}"]
    assert (len(result.rooms), result.counts[Kept.ITEM]) == (rooms, items)


def test_a_file_that_was_cut_short_between_entries(tmp_path):
    files = {"a.are": ROM[: ROM.index("#102\nThe Mole")], **CIRCLE, "wld/1.wld": room(1)}
    assert [fault.partition(": ")[2] for fault in imported(tmp_path, files).damage] == [
        "the file ends without #$, so it may have been cut short.",
        "the file ends without $, so it may have been cut short.",
    ]


def test_files_that_are_no_areas_cost_only_themselves(tmp_path):
    result = imported(
        tmp_path, {"a.are": b"\x7fELF\0\0", "b.are": "", "c.are": ROM, "d.are": "#ROOMS\n" + "#1\n" * 1500}
    )
    assert len(result.rooms) == 3
    assert result.damage[:2] == [
        "a.are:1: this is not a text file: it holds NUL bytes",
        "b.are:1: this is not an area: it has no section such as #AREA or #ROOMS.",
    ]
    assert result.damage[-1].endswith("That makes 1,000 faults, so the rest of this file was not read.")


@pytest.mark.parametrize("kind", WORLDS)
def test_whatever_is_damaged_the_result_loads(tmp_path, kind):
    chance = random.Random(kind)
    junk = ["", "~", "#", "#0", "#100", "-1", "S", "E", "D9", "$", "9" * 30, '"\\', "é\x1b", "*", "|", "²"]
    loaded = 0
    for attempt in range(16):
        files = dict(WORLDS[kind])
        for name in chance.choices([name for name in files if "index" not in name], k=3):
            at = chance.randrange(len(files[name]))
            files[name] = (
                files[name][:at] + chance.choice(junk) + files[name][at + chance.choice((0, 1, 9)) :]
            )
        with suppress(ImportAborted):
            loaded += bool(imported(tmp_path / str(attempt), files).rooms)
    assert loaded > 13


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(write(tmp_path, {"a.are": ROM, "none.are": area(), "bad.are": area(room(1, (77, 1)))}))
    return lambda *args: (main(["import", *args]), "".join(capsys.readouterr()))


@pytest.mark.parametrize(
    ("args", "message"),
    [
        (("a.are", "--out", "."), ". already has files. Give --out a new or empty folder."),
        (("a.are", "--out", "bad.are"), "bad.are is not a folder. Give --out a new or empty one."),
        (("a.are", "b.are", "--out", "new"), "there is no file or folder b.are"),
        (("none.are", "--out", "new"), "these files hold no room that can be read, so nothing was written"),
    ],
)
def test_refusals_write_nothing(tmp_path, run, args, message):
    before = sorted(tmp_path.rglob("*"))
    status, said = run(*args)
    assert (status, said.splitlines()[-1], sorted(tmp_path.rglob("*"))) == (
        1,
        f"interspace: {message}",
        before,
    )


@pytest.mark.parametrize("is_there", [False, True])
def test_an_interrupted_import_leaves_nothing_in_the_way(tmp_path, run, monkeypatch, is_there):
    def interrupt(self):
        raise KeyboardInterrupt

    if is_there:
        (tmp_path / "new").mkdir()
    before = sorted(tmp_path.rglob("*"))
    with monkeypatch.context() as patch:
        patch.setattr(Converter, "world_files", interrupt)
        assert run("a.are", "--out", "new")[0] == 130
    assert sorted(tmp_path.rglob("*")) == before
    assert run("a.are", "--out", "new")[0] == main(["check", "new"]) == 0


def test_damage_gives_status_1_and_a_world_all_the_same(run):
    status, said = run("a.are", "bad.are", "--out", "deep/new")
    assert (status, main(["check", "deep/new"])) == (1, 0)
    assert "bad.are:10: room #1: there is no direction 77." in said and "1 damaged file: see above." in said
