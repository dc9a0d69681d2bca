"""The analysis must find what `check` finds, whatever edits led to the files."""

import json
import random
from pathlib import Path

import pytest

from server.cli.main import main
from server.content.file_search import name_in
from server.tools.analysis.world_analysis import WorldAnalysis
from tests.support.worlds import write

ROOM = 'name = "A"\ndescription = "B"\n'
VERSIONS = {
    "world.toml": ['name = "W"\nstart = "z/a"', 'name = "W"\nstart = "z/c"'],
    "z/a.toml": [
        ROOM
        + 'script = "a.moge"\nitems = ["key"]\n[exits]\nnorth = { to = "b", door = "gate", locked = true }',
        ROOM + '[exits]\neast = "c"\n[commands]\nring = "bell();"',
        ROOM + "[exits",
    ],
    "z/b.toml": [
        ROOM + '[exits]\nsouth = "a"',
        ROOM + '[exits]\nsouth = { to = "a", door = "gate", locked = false }',
        ROOM + '[exits]\nsuoth = "a"\n[commands]\nx = "y = ("',
        None,
    ],
    "z/c.toml": [None, 'like = "b"', ROOM + '[exits]\nwest = "a"', 'like = "c"'],
    "z/d.toml": ['like = "c"', 'like = "b"\nsize = 1', ROOM + '[vars]\nwest = "c"\nlandmark = true'],
    "z/e.toml": [ROOM + '[commands]\nx = \'player.bell(); spawn("key"); player.move("c");\'', 'like = "d"'],
    "z/a.moge": ["bell = method() { };", "x = (;\ny = );", "x = 1 / 0;", "room.tel(1);", None],
    "z/items/key.toml": [ROOM, ROOM + 'container = true\nitems = ["key"]', "name = ", None],
    "socials.toml": [None, '[look]\nalone.you = "Hm."', "[wave"],
}
FIRST = {name: versions[0] for name, versions in VERSIONS.items() if versions[0] and name[2] not in "de"}


def listed(snapshot):
    root = snapshot.index.root
    return {
        (name_in(root, each.file), each.line, each.message.partition("\n")[0]) for each in snapshot.faults()
    }


@pytest.mark.parametrize("seed", range(4))
def test_after_any_edits_it_agrees_with_check(tmp_path, capsys, seed):
    chance, analysis = random.Random(seed), WorldAnalysis(tmp_path, FIRST)
    write(tmp_path, FIRST)
    for _ in range(40):
        name = chance.choice(list(VERSIONS))
        text = chance.choice([VERSIONS[name][0], chance.choice(VERSIONS[name])])
        analysis.set_saved({name: text})
        (tmp_path / name).unlink(missing_ok=True) if text is None else write(tmp_path, {name: text})
        main(["check", str(tmp_path), "--json"])
        faults = json.loads(capsys.readouterr().out)["faults"]
        expected = {(name_in(tmp_path, each["file"]), each["line"], each["message"]) for each in faults}
        assert listed(analysis.check().finish()) == expected


def test_a_draft_hides_the_saved_file_until_it_is_dropped(tmp_path):
    write(tmp_path, FIRST)
    analysis = WorldAnalysis(tmp_path)
    analysis.read_folder()
    analysis.set_draft("z/A.moge", "\ufeffx = 1;\r\nprint vanished;")
    assert listed(analysis.check()) == {("z/A.moge", 2, "'vanished' is not defined")}
    analysis.set_draft("z/A.moge", None)
    assert not listed(analysis.check().finish())


def test_changes_on_disk_are_taken_by_their_paths(tmp_path):
    write(tmp_path, FIRST)
    analysis = WorldAnalysis(tmp_path)
    analysis.read_folder()
    before = analysis.check()
    analysis.read_folder([str(tmp_path / "z/a.toml~")])
    assert analysis.check() is before
    (tmp_path / "z/items").rename(tmp_path / "z/.items")
    analysis.read_folder([str(tmp_path / "z/items")])
    assert listed(analysis.check()) == {("z/a.toml", 4, "there is no item 'key'.")}


def test_files_that_the_server_would_skip_are_skipped():
    analysis = WorldAnalysis(Path("nowhere"), FIRST | {"pyproject.toml": "["})
    for name in ("z/a copy.toml", ".git/x.toml", "../z/a.toml", "z/notes.txt"):
        analysis.set_draft(name, "[")
    assert not listed(analysis.check().finish())


def test_a_slow_warning_stays_while_its_line_does():
    analysis = WorldAnalysis(Path("nowhere"), FIRST | {"z/d.toml": ROOM})
    warnings = listed(analysis.check().finish())
    assert [name for name, _, _ in warnings] == ["z/d.toml"]
    analysis.set_draft("z/d.toml", ROOM + "landmark = true")
    assert listed(analysis.check().finish(is_outdated=lambda: True)) == warnings
    assert not listed(analysis.check().finish())


def test_a_draft_has_the_limit_of_a_file():
    analysis = WorldAnalysis(Path("nowhere"), FIRST | {"z/a.moge": "é" * 600_000})
    assert listed(analysis.check()) == {("z/a.moge", 1, "this file is over the limit of 1,048,576 bytes")}
