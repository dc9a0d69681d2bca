import pytest

from server.actions import inventory
from tests.support.harness import Harness
from tests.support.worlds import MANOR, room, thing


@pytest.mark.parametrize(
    ("phrase", "taken"),
    [
        ("lamp", "a tin lamp"),
        ("LAMP", "a tin lamp"),
        ("la", "a tin lamp"),
        ("the red lamp", "a red lamp"),
        ("lamp red", "a red lamp"),
        ("2.lamp", "a red lamp"),
        ("the 2.la", "a red lamp"),
        ("rêd", "a red lamp"),
        ("all.lamp", "a tin lamp and a red lamp"),
        ("all the lamp", "a tin lamp and a red lamp"),
        ("all", "a tin lamp, a red lamp and an iron key"),
        *(
            (phrase, "nothing")
            for phrase in ("3.lamp", "0.lamp", "amp", "the", "2.", "chest", "groom", "well", "!")
        ),
    ],
)
def test_naming(ann, phrase, taken):
    ann.type(f"get {phrase}")
    assert ann.type("i") == f"You are carrying {taken}."


def test_a_whole_word_beats_a_prefix_and_keywords_add_to_the_name(tmp_path):
    files = {
        "manor/yard.toml": room("Yard", 'items = ["keyring", "key", "orb"]'),
        "manor/items/keyring.toml": thing("keyring"),
        "manor/items/orb.toml": thing("An Orb of Note", 'keywords = ["ball"]'),
    }
    Harness(tmp_path, MANOR | files).join().play("""
        > take key
        You take the iron key.
        > take orb
        You take the Orb of Note.
        > drop note
        You drop the Orb of Note.
        > pick up ball
        You take the Orb of Note.
    """)


def test_handling_is_seen_by_the_room(ann, bob):
    ann.play("""
        > take tin
        You take the tin lamp.
        > use lamp
        It glows.
        > give lamp to ann
        You have it already.
        > give bob the lamp
        You give the tin lamp to Bob.
        > drop lamp
        You aren't carrying anything.
        > take key
        ...
        > give key groom
        You give the iron key to the groom.
        > look at groom
        About groom. The groom carries an iron key.
        > take key from groom
        The groom is not a container.
        > look bob
        Bob is facing north, and carries a tin lamp.
    """)
    assert bob.heard().splitlines() == [
        "Ann takes a tin lamp.",
        "Ann uses a tin lamp.",
        "Ann gives you a tin lamp.",
        "Ann takes an iron key.",
        "Ann gives an iron key to the groom.",
    ]
    bob.type("drop all")
    assert ann.heard() == "Bob drops a tin lamp."


def test_containers(ann):
    ann.play("""
        > take coin
        You don't see 'coin' here.
        > look in chest
        The oak chest is closed.
        > open chest
        You open the oak chest.
        > look chest
        About oak chest. It holds a coin (x2).
        > take coin
        You take the coin from the oak chest.
        > take all from chest
        You take the coin from the oak chest.
        > take coin from chest
        There is no 'coin' in the oak chest.
        > put coin in lamp
        The tin lamp is not a container.
        > put all in chest
        You put the coin in the oak chest. You put the coin in the oak chest.
        > ap M(take key)M(close chest)M(use key)
        ... You lock the oak chest with the iron key. Program finished.
        > open chest
        The oak chest is locked.
        > ap FLM(take all)
        ...
        > put sack in sack
        You put the bag in the bag.
        > put bag in bag
        You can't put the bag inside itself.
        > put all in bag
        You put the iron key in the bag.
        > inventory
        You are carrying a bag.
    """)


def test_limits_on_packing_and_carrying(tmp_path, monkeypatch):
    ann = Harness(tmp_path, MANOR | {"manor/yard.toml": room("Yard", f"items = {['bag'] * 12}")}).join()
    monkeypatch.setattr(inventory, "MOST_HELD", 10)
    assert ann.type("take all").endswith("You take the bag.\nYou can't carry any more.")
    ann.type("drop all", "take bag")
    for _ in range(8):
        assert ann.type("put bag in bag") == "You put the bag in the bag."
        ann.type("take bag")
    assert "packed 8 deep" in ann.type("put bag in bag")


def test_a_door_has_one_state_for_both_sides(ann, bob):
    ann.play("""
        > ap M(take key)M(take lamp)F
        ... Exits: north, east (locked), south, west, up. Program finished.
        > exits
        Exits: north: Tower east: the iron door is locked south: Yard west: Study up: Attic
        > east
        The iron door is locked.
        > open door
        The iron door is locked.
        > unlock e with lamp
        The tin lamp does not fit the iron door.
        > unlock iron door with key
        You unlock the iron door with the iron key.
        > e
        The iron door is closed.
        > open north
        There is no door that way.
        > open
        You open the iron door.
        > open east
        The iron door is already open.
        > e
        Vault ... Exits: west.
        > lock door
        Close the iron door first.
    """)
    bob.type("north")
    ann.type("close west", "lock west")
    assert bob.heard() == "The iron door closes.\nThe iron door locks with a click."
    assert bob.type("unlock east") == "You don't have the key to the iron door."
