"""Linking only what an edit touches gives the same definition as linking everything."""

from pathlib import Path
from random import Random

import pytest

from server.content.faults import FileFaults
from server.content.file_index import FileIndex
from server.content.linking import link
from server.content.live_folder import LiveFolder
from tests.support.worlds import room, thing, write

ROOMS = "abcde"


def any_file(chance):
    def some_room():
        ways = chance.sample(["north", "south", "east", "hole"], chance.randint(0, 3))
        doors = ["", "", ', door = "gate"', ', door = "gate", locked = true, key = "x"']
        exits = "".join(
            f'{way} = {{ to = "{chance.choice(ROOMS)}"{chance.choice(doors)} }}\n' for way in ways
        )
        return room("R", chance.choice(["", 'script = "s.moge"', 'items = ["y"]']) + f"\n[exits]\n{exits}")

    return chance.choice(
        [
            *[{f"z/{chance.choice(ROOMS)}.toml": some_room()}] * 5,
            *[{f"z/{chance.choice('cde')}.toml": f'like = "{chance.choice(ROOMS)}"'}] * 2,
            {"z/s.moge": f"n = {chance.randrange(9)};"},
            {"z/zone.toml": f'[ap.commands]\nW = "{chance.randint(1, 9)}f"'},
            {f"z/items/{chance.choice('xy')}.toml": thing("t", f"container = true\nitems = {chance.choice([[], ['x'], ['y']])}")},
        ]
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(6))
def test_random_edits(tmp_path, seed):
    chance = Random(seed)
    files = {f"z/{name}.toml": room("R") for name in ROOMS} | {
        f"z/items/{name}.toml": thing("t") for name in "xy"
    }
    live_folder = LiveFolder(
        write(tmp_path, files | {"world.toml": 'name = "W"\nstart = "z/a"', "z/s.moge": ""})
    )
    whole = 0
    for turn in range(1, 41):
        write(tmp_path, edit := any_file(chance) if turn % 20 else files)  # which mends every fault
        live_folder.refresh({str(tmp_path / name) for name in edit})
        try:
            assert link(FileIndex(tmp_path, live_folder._disk.files)) == live_folder.definition
            assert not live_folder.faults
            whole += 1
        except FileFaults:
            assert live_folder.faults
            assert link(FileIndex(tmp_path, live_folder.files)) == live_folder.definition
    assert whole


def test_a_save_through_a_temporary_file_does_not_search_the_folder(tmp_path):
    live_folder = LiveFolder(
        write(tmp_path, {"world.toml": 'name = "W"\nstart = "z/a"', "z/a.toml": room("A")})
    )
    write(tmp_path, {"z/a.toml": room("New"), "z/unannounced.toml": room("B")})
    assert live_folder.refresh({str(tmp_path / "z/a.toml"), str(tmp_path / "z/sedX4")}) == ["z/a.toml"]
    assert live_folder.refresh() == ["z/unannounced.toml"]


def test_in_the_working_folder_a_fault_holds_back_only_its_own_file(tmp_path, monkeypatch):
    files = {"world.toml": 'name = "W"\nstart = "z/a"', "z/a.toml": room("A"), "z/b.toml": room("B")}
    monkeypatch.chdir(write(tmp_path, files))
    live_folder = LiveFolder(Path())
    write(tmp_path, edit := {"z/a.toml": "[", "z/b.toml": room("New")})
    assert live_folder.refresh(edit) == ["z/b.toml"]
    assert [fault.file for fault in live_folder.faults] == ["z/a.toml"]
