"""Linking only what an edit touches gives the same definition as linking everything."""

from random import Random

import pytest

from server.content.faults import FileFaults
from server.content.file_index import FileIndex
from server.content.linking import link
from server.content.live_folder import LiveFolder
from server.content.reading import read_files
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
            {"z/s.moge": f"n = {chance.randrange(9)};"},
            {"z/zone.toml": f'[ap.commands]\nW = "{chance.randint(1, 9)}f"'},
            {f"z/items/{chance.choice('xy')}.toml": thing("t", f"container = true\nitems = {chance.choice([[], ['x'], ['y']])}")},
        ]
    )  # fmt: skip


@pytest.mark.parametrize("seed", range(10))
def test_random_edits(tmp_path, seed):
    chance = Random(seed)
    files = {f"z/{name}.toml": room("R") for name in ROOMS} | {
        f"z/items/{name}.toml": thing("t") for name in "xy"
    }
    live_folder = LiveFolder(
        write(tmp_path, files | {"world.toml": 'name = "W"\nstart = "z/a"', "z/s.moge": ""})
    )
    whole = 0
    for _ in range(40):
        write(tmp_path, edit := any_file(chance))
        live_folder.refresh({str(tmp_path / name) for name in edit})
        try:
            assert (
                link(FileIndex(tmp_path, read_files(tmp_path, live_folder._on_disk)))
                == live_folder.definition
            )
            assert not live_folder.faults
            whole += 1
        except FileFaults:
            assert live_folder.faults
            assert link(FileIndex(tmp_path, live_folder.files)) == live_folder.definition
    assert whole
