"""After an edit, the checks look at no more than it can affect, and still find all that is new."""

import pytest

from server.content.live_folder import LiveFolder
from server.tools.check import misread_files
from server.tools.check.findings import Checker
from server.tools.check.script_references import ReferenceChecker
from tests.support.worlds import room, thing, write

WORLD = {
    "world.toml": 'name = "W"\nstart = "z/a"',
    "z/a.toml": room("A", '[commands]\nring = "player.chime();"'),
    "z/b.toml": room("B", 'script = "b.moge"\n[vars]\nnorth = "c"'),
    "z/b.moge": 'chime = method() { spawn("bell"); print self.id == "a"; };',
    "z/d.toml": room("D", '[exits]\na = { to = "a", door = "hatch" }'),
    "z/heir.toml": 'like = "d"\n[exits]\na = "a"',
    "z/items/bell.toml": thing("bell"),
}


@pytest.fixture
def advice_after(tmp_path):
    folder, checker = LiveFolder(write(tmp_path, WORLD)), Checker()
    assert not checker.advice(folder)

    def advice_after(files):
        write(tmp_path, files)
        folder.refresh({str(tmp_path / name) for name in files})
        assert not folder.faults
        return [fault.message for fault in checker.advice(folder)]

    return advice_after


@pytest.mark.parametrize(
    "files, start",
    [
        ({"z/b.moge": ""}, "nothing has a method 'chime'"),
        ({"z/items/bell.toml": None}, "there is no item or npc 'bell'"),
        ({"z/d.toml": room("D")}, "an id includes its zone"),
        ({"z/c.toml": room("C")}, "'north' is only a var here"),
        ({"z/c.toml.txt": room("C")}, "this file is not read"),
    ],
)
def test_an_edit_can_put_another_file_in_doubt(advice_after, files, start):
    (message,) = advice_after(files)
    assert message.startswith(start)
    assert not advice_after({name: WORLD.get(name) for name in files})


def test_only_what_has_changed_or_is_in_doubt_is_looked_at(advice_after, monkeypatch):
    seen = []
    monkeypatch.setattr(ReferenceChecker, "faults_of", lambda _, entity: seen.append(entity.kind) or ())
    monkeypatch.setattr(misread_files, "_misspelt_directions", lambda entry: seen.append(entry.name) or ())
    advice_after({"z/d.toml": WORLD["z/d.toml"].replace('"D"', '"Den"')})
    assert sorted(seen) == ["z/b.toml", "z/d.toml", "z/heir.toml"]
