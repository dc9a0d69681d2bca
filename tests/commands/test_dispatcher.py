"""Looking, moving, talking, help, roles, and the way from a line to its command."""

import random

import pytest

from server.actions import inventory
from server.commands.help import TOPICS
from tests.support.harness import COMMANDS, Harness
from tests.support.worlds import MANOR, room


def test_looking(ann, bob):
    ann.play("""
        > l
        Yard
        About Yard.
        You see a tin lamp, a red lamp, an oak chest and an iron key.
        A groom and Bob are here.
        Exits: north, south.
        > look at the old WELL
        Deep.
        > look n
        North: Hall.
        > look west
        There is no way west from here.
        > look me
        Ann is facing north, and carries nothing.
        > who
        2 players online: Ann, Bob.
    """)


def test_moves_and_who_sees_them(ann, bob):
    for line, where in [
        ("N", "hall"),
        ("go up", "attic"),
        ("go the chu", "yard"),
        ("go n", "hall"),
        ("u", "attic"),
    ]:
        ann.type(line)
        assert ann.room == where
    ann.type("d", "south")
    assert bob.heard().splitlines() == [
        "Ann leaves north.",
        "Ann arrives.",
        "Ann leaves north.",
        "Ann arrives from the north.",
    ]
    assert ann.type("ne") == "You can't go northeast from here."


def test_any_word_can_be_an_exit_but_none_hides_quit(tmp_path):
    yard = room(
        "Yard",
        '\n[exits]\n"Trap Door" = "hall"\nlook = "hall"\nquit = "hall"\nyes = "hall"\n"enter cave" = "hall"',
    )
    ann = Harness(tmp_path, MANOR | {"manor/yard.toml": yard}).join()
    for line in ("trap  door", "look", "go quit", "go qu", "enter cave", "go the door", "yes", "ap M(yes)"):
        assert ann.type(line).startswith("Hall\n")
        ann.type("south")
    assert ann.type("quit").startswith("Goodbye")
    assert ann.type("ap @(Well?)(t(answered))", "yes") == "answered\nProgram finished."


def test_talking(harness, ann, bob):
    cy, far = harness.join("Cy"), harness.join("Far")
    far.type("north")
    bob.heard(), cy.heard()
    ann.play("""
        > say {0} %s $n |r
        You say, "{0} %s $n |r"
        > :waves.
        Ann waves.
        > whisper b psst
        You whisper to Bob, "psst"
        > tell FAR hello
        You tell Far, "hello"
        > whisper far psst
        You don't see 'far' here.
        > tell nobody hi
        Nobody called 'nobody' is playing...
    """)
    public = 'Ann says, "{0} %s $n |r"\nAnn waves.\n'
    assert bob.heard() == public + 'Ann whispers to you, "psst"'
    assert cy.heard() == public + "Ann whispers to Bob."
    assert far.heard() == 'Ann tells you, "hello"'


def test_a_tell_never_goes_to_a_longer_name_in_place_of_someone_away(harness, ann, bob):
    harness.join("Bobby")
    bob.leave()
    assert (
        ann.type("tell bob secret") == 'Bob is not playing right now.\nYou leave a message for Bob: "secret"'
    )


def test_unknown_commands_get_a_suggestion(ann):
    assert ann.type("lok") == "Unknown command 'lok'. Did you mean 'look'?"
    assert ann.type("nroth") == "Unknown command 'nroth'. Did you mean 'north'?"
    assert ann.type("zzz my password") == "Unknown command 'zzz'. Type 'help' for the commands."
    assert ann.type("   ") == ""


@pytest.mark.logs_errors
@pytest.mark.parametrize("line", ["take all", "ap M(take all)"])
def test_a_command_that_breaks_half_way_leaves_nothing(harness, ann, bob, monkeypatch, line):
    take = inventory.take
    monkeypatch.setattr(inventory, "take", lambda world, player, thing: take(world, player, thing) or 1 / 0)
    before = ann.type("look")
    assert "went wrong in the server" in ann.type(line)
    assert (ann.type("look"), ann.player.things, bob.heard()) == (before, [], "")


def test_help(ann):
    overview = ann.type("help")
    for entry in COMMANDS.values():
        listed = entry.role == "player" and entry.name not in ("recall", "home", "visit")
        assert (f" {entry.name}" in overview) == listed
        assert ann.type(f"help {entry.name}").startswith(("There is no help", "Help that")) != listed
    for topic, text in TOPICS.items():
        assert ann.type(f"help {topic.upper()}") == text
    assert "Did you mean 'take'?" in ann.type("help taek")


def test_claim_and_roles(harness, ann, bob):
    code = harness.game.roles.claim_code
    assert bob.type("@role bob admin").startswith("Unknown command")
    assert "not the code" in bob.type("claim é")
    assert ann.type(f"claim {code}") == "You are now an admin."
    assert "has an admin already" in bob.type(f"claim {code}")
    assert "another admin" in ann.type("@role ann player")
    ann.type("@role BOB builder")
    harness.crash()
    assert harness.game.roles.claim_code is None
    harness.join("Bob")
    assert harness.join("Ann").type("who") == "2 players online: Ann (admin), Bob (builder)."


def test_no_line_breaks_a_command_or_loses_a_thing(harness, ann, bob):
    rng = random.Random(1)
    verbs = [*(word for word in COMMANDS if word != "password"), *"nswe", "ap save", "ap share", "ap on"]
    words = "all the in to from with on at lamp 2.lamp bag chest key coin door e bob ann me groom . ( é 9 f"
    everything = sorted(harness.world.things.by_id)
    for _ in range(6000):
        line = " ".join([rng.choice(verbs), *rng.choices(words.split(), k=rng.randint(0, 4))])
        rng.choice([ann, bob]).type(line)
    holders = [*harness.world.rooms.values(), ann.player, bob.player]
    assert sorted(thing.id for holder in holders for thing in holder.all_things()) == everything
