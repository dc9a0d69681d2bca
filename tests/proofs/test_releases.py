"""A database made by any release still opens, with nothing lost, and play goes on from it.

Each folder in releases/ has such a database, game.sqlite, and the world that it was made in, rooms/.
`python -m tests.proofs.test_releases NAME` makes a new folder. Never change an old one.
"""

import shutil
import sqlite3
import sys
from contextlib import closing
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from db.rows import NodeMessageRow, RoomNumberRow, Saved, SessionRow
from db.sqlite_file import open_database
from server.accounts.passwords import HASHER
from server.cluster.node.stored_messages import Quit, encode_stored
from server.sessions.tickets import Tickets
from tests.support.harness import Harness
from tests.support.live import PASSWORD
from tests.support.proofs import FIVE
from tests.support.worlds import room, thing

RELEASES = sorted((Path(__file__).parent / "releases").iterdir())


SINCE_0_2 = {
    "world.toml": FIVE["world.toml"] + 'homes = true\nkits = ["light"]\n',
    "farm/field.toml": room("Field", 'items = ["torch", "straw"]', north="manor/yard"),
    "farm/barn.toml": room("Barn"),
    "farm/items/torch.toml": thing("torch", "[light]\nburns = 600"),
    "farm/items/straw.toml": thing("straw"),
}


def play_since_0_2(harness):
    """Eve lights a torch and changes the field. Dan loses a room and a thing. Eve stays in her home."""
    eve, dan = harness.join("Eve", "builder"), harness.join("Dan", "builder")
    eve.type("s", "take torch", "light torch", '@eval room.link("up", "manor/tower"); room.name = "Meadow";')
    dan.type("s", "take straw", "@teleport farm/barn")
    field = room("Field", 'items = ["torch"]', north="manor/yard")
    harness.edit({"farm/barn.toml": None, "farm/items/straw.toml": None, "farm/field.toml": field})
    dan.leave()
    eve.type("home", "@describe here = Snug.")
    harness.world.journal.write(SessionRow(1 << 32, "", "eve", "192.0.2.1", 6, 6, ""))
    harness.world.journal.write(NodeMessageRow("", 1, 1, encode_stored(Quit("eve", "Goodbye."))))


def make(folder):
    with TemporaryDirectory() as name:
        groom = FIVE["manor/groom.isl"].replace(
            '"at(vault)", "seen(tower)", "holding([lamp])"', '"seen(tower)"'
        )
        clock = FIVE["manor/clock.pdl"].replace("add_process", "run_pdl(1000000); add_process")
        harness = Harness(Path(name), FIVE | SINCE_0_2 | {"manor/groom.isl": groom, "manor/clock.pdl": clock})
        play_since_0_2(harness)
        ann, bob = harness.join(role="admin"), harness.join("Bob")
        harness.game.accounts.of(ann.player).password_hash = HASHER.hash(PASSWORD)
        harness.wait(7)
        ann.type(
            "take key",
            "make",
            "n",
            "unlock door",
            "s",
            "ap save home j(yard)",
            "alias hi say Hello",
            "set brief on",
        )
        ann.type(
            "chat Remember me",
            "mail bob Kept for you",
            "@mute bob Too loud",
            "@ban 192.0.2.128/25",
            "ignore bob",
        )
        bob.type("ap on i^t(Here)", "ap s(41)w(60000)+(1)v(reg)")
        Tickets(harness.world, harness.game.accounts, ()).issue(ann.player)
        harness.world.journal.write(RoomNumberRow("manor/yard", 1))
        ann.type("take tin", wait=1.5)
        harness.game.store_everything()
        harness.commit()
        harness.crash()
        shutil.copytree(harness.rooms, folder / "rooms")
        with closing(sqlite3.connect(harness.folder / "game.db")) as connection:
            connection.execute("VACUUM INTO ?", [str(folder / "game.sqlite")])


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def harness(request, tmp_path):
    shutil.copy(request.param / "game.sqlite", tmp_path / "game.db")
    harness = Harness(tmp_path, rooms=shutil.copytree(request.param / "rooms", tmp_path / "rooms"))
    harness.crash(down_for=8.5)
    return harness


def test_the_newest_has_every_kind_of_state(tmp_path):
    path = Path(shutil.copy(RELEASES[-1] / "game.sqlite", tmp_path))
    with closing(sqlite3.connect(path)) as connection:
        had = {name for (name,) in connection.execute("SELECT name FROM sqlite_master")}
    with open_database(path) as saved:
        assert [table for table in vars(Saved()) if table in had and not getattr(saved, table)] == []
        assert {row.language for row in saved.performers} == {"isl", "val", "pdl"}


def test_play_goes_on_from_every_kind_of_state(harness):
    assert HASHER.verify(harness.game.accounts.of(harness.world.players["ann"]).password_hash, PASSWORD)
    ann, bob = harness.join(), harness.join("Bob")
    assert "You have 1 message" in bob.greeting and "Your program goes on." in bob.greeting
    assert ann.type("i") == "You are carrying an iron key, a clock and a tin lamp."
    ann.play("""
        > hi
        You say, "Hello"
        > ap list
        Your macros: home: j(yard)
        > history
        ... [chat] Ann: Remember me
        > @bans
        192.0.2.128/25 is banned. bob is muted: Too loud
        > @eval [player.steps, player.exist("walked"), player.find("lamp").taker, player.find("lamp").cool]
        [2, true, Ann, nil]
        > @inspect groom
        ... fact seen(tower) ...
        > n
        Hall Exits: north, east (closed), south, west, up.
    """)
    story = ann.type("", wait=10)
    assert "The clock tocks." in story and "ticks" not in story
    assert ann.type('@eval player.find("lamp").cool') == "true"
    assert "reg = 42" in bob.type("", wait=60)


@pytest.mark.parametrize("harness", RELEASES[1:], indirect=True, ids=lambda folder: folder.name)
def test_play_goes_on_from_the_kinds_of_state_that_0_2_added(harness):
    eve = harness.join("Eve")
    assert eve.greeting.startswith("Meadow") and "Exits: north, up." in eve.greeting
    assert "Snug." in eve.type("home")
    assert "torch" in eve.type("home leave", wait=600)
    harness.edit(SINCE_0_2)
    dan = harness.join("Dan")
    assert dan.room == "barn" and dan.type("i") == "You are carrying a straw."


if __name__ == "__main__":
    make(Path(__file__).parent / "releases" / sys.argv[1])
