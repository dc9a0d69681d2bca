"""Renaming and deleting a character reach every table, in the game and from a shell."""

import re
from dataclasses import asdict
from typing import get_type_hints

import pytest

from db.rows import FactRow, NameRow, RunnerRow
from db.seeding import seed
from db.sqlite_file import open_database
from db.tables import TABLES
from server.cli.main import main
from server.sessions.tickets import Tickets

# A new table fails these tests until it follows a change of name, or is listed here.
NEVER_A_PLAYERS = {"doors", "exits", "room_numbers", "clocks", "home_files"}
NEVER_A_PLAYERS |= {"home_stays"}  # which end before a character can be renamed
NEVER_A_PLAYERS |= {"sessions", "node_messages"}  # which are a cluster's, and tested with it
ONLY_THEIR_THINGS = {RunnerRow, FactRow, NameRow}
MENTION = re.compile(r"(?i)\bbob\b")


def stored(harness):
    """All that is committed. The staff's log keeps its words, so it is left out."""
    harness.commit()
    with open_database(database(harness)) as saved:
        saved.posts = [post for post in saved.posts if post.box != "log"]
        return saved


def database(harness):
    harness.commit()
    seed(harness.folder / "game.db", harness.changes)
    harness.changes = []
    return harness.folder / "game.db"


def made_up(kind, owner):
    """A row of a table that play has not filled, from its declaration alone."""
    plain = {str: "x", int: 1, float: 1.0, bool: True}
    values = {name: plain.get(hint) for name, hint in get_type_hints(kind).items()}
    own = {"player": "bob", "owner": owner, "state": "{}", "value": "1"}
    return kind(**values | {name: value for name, value in own.items() if name in values})


@pytest.fixture
def lived_in(build):
    """A game in which Bob has left a mark on every table that can bear one, and has logged out."""
    harness = build()
    ann, bob = harness.join("Ann", "admin"), harness.join("Bob", "builder")
    eve = harness.join("Eve")
    bob.type("ap save jig f", "ap share jig eve", "chat Hi", "mail eve Hi", "alias x look", "ignore eve")
    bob.type(
        '@eval player.gold = 3; player.throw("t", player); player.after(99, "ding"); room.all = [player]'
    )
    bob.type('@eval room.throw("met", player); player.spawn("coin").mint = 1', "take key")
    bob.type("n", "w", "take bag", "put key in bag", "ap *(w(1000))")
    ann.type("mail bob Hi", "@mute bob")
    eve.type("ignore bob")
    bob.leave()
    coin = next(thing.id for thing in bob.player.things if thing.label == "coin")
    saved = asdict(stored(harness))
    for kind, table in TABLES.items():
        if table.name not in NEVER_A_PLAYERS and not MENTION.search(repr(saved[table.name])):
            assert {"player", "owner"} & set(kind._fields), f"have Bob leave a row in {table.name}"
            harness.changes.append(made_up(kind, coin if kind in ONLY_THEIR_THINGS else "player:bob"))
    harness.crash()
    Tickets(harness.world, harness.game.accounts, stored(harness).tickets)
    return harness


def change(harness, way, new_name):
    if way == "game":
        line = f"@rename bob {new_name}" if new_name else "@erase bob forever"
        assert harness.join("Ann").type(line).startswith("You ")
    else:
        words = ["rename", "bob", new_name] if new_name else ["delete", "bob"]
        assert main(["account", *words, "--db", str(database(harness))]) == 0
        harness.crash()


@pytest.mark.parametrize("way", ["game", "shell"])
def test_a_renamed_character_keeps_every_row(lived_in, way):
    def rows(saved, name):
        tables = {table: rows for table, rows in asdict(saved).items() if table != "tickets"}
        return sorted(
            f"{table} {re.sub(name, 'NAME', repr(row), flags=re.I)}"
            for table, own in tables.items()
            for row in own
            if re.search(name, repr(row), re.I)
        )

    before = rows(stored(lived_in), r"\bbob\b")
    change(lived_in, way, "rob")
    after = stored(lived_in)
    assert rows(after, r"\brob\b") == before and not MENTION.search(repr(after))
    rob, eve = lived_in.join("Rob"), lived_in.join("Eve")
    assert rob.room == "study" and "key" in rob.type("look in bag") and "From Ann" in rob.type("mail")
    assert rob.type("@eval player.gold") == "3" and "muted" in rob.type("say Hi")
    rob.type("e", "s")
    assert eve.heard() == ""


@pytest.mark.parametrize("way", ["game", "shell"])
def test_a_deleted_character_leaves_no_row(lived_in, way):
    change(lived_in, way, None)
    after = repr(stored(lived_in))
    assert not MENTION.search(after) and "spawned:" not in after
    ann = lived_in.join("Ann")
    assert "key" not in ann.type("look") and "deleted Bob" in ann.type("@log")
    assert "key" in ann.type("@reset", "look") and "bag (x2)" in ann.type("n", "w")
    heir = lived_in.join("Bob")
    assert "message" not in heir.greeting and heir.type("say Hi") == 'You say, "Hi"'
    assert ann.type("e", "s", "@eval room.all") == "[nil]"


def test_a_script_that_holds_a_deleted_character_does_not_get_the_next_of_that_name(harness, bob):
    ada = harness.join("Ada", "admin")
    ada.type('@eval friend = room.find("bob")')
    bob.type("tell ada Hi")
    bob.leave()
    ada.type("@erase bob forever")
    harness.join("Bob")
    assert ada.type('@eval room.kept = friend; [friend == room.find("bob"), room.kept]') == "[false, nil]"
    assert ada.type("reply Secret") == "Nobody has told you anything yet."


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("@rename bob ann", "That name is taken."),
        ("@rename bob groom", "can't be a name"),
        ("@rename bob", "To which name?"),
        ("@rename ada Ida", "cannot be done to an admin"),
        ("@erase bob", "cannot be undone"),
        ("account delete", "An admin cannot be deleted"),
        ("@rename bob BOB", "You renamed Bob to BOB."),
    ],
)
def test_what_is_refused_leaves_the_character(harness, bob, line, answer):
    bob.leave()
    assert answer in harness.join("Ada", "admin").type(line)
    harness.crash()
    assert "bob" in harness.world.players
