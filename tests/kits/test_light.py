import re

import pytest

from tests.support.worlds import room


def test_the_dark_hides_all_but_what_one_carries(ann):
    bob = ann.harness.join("Bob")
    bob.type("d")
    ann.play("""
        > buy pie; d
        ... Cellar It is pitch dark. You can only feel for the ways out. Exits: up.
        > look mould
        You don't see 'mould' here.
        > give pie to bob
        You don't see 'bob' here.
        > take all
        There is nothing to take.
        > look pie
        About pie.
    """)
    assert bob.heard() == ""
    assert "Cellar" in ann.type("u", "goto cellar", wait=3)


def test_a_lamp_lights_the_room_for_all_unless_it_is_shut_away(ann):
    bob = ann.harness.join("Bob")
    ann.type("take bag", "buy lamp", "light lamp", "put lamp in bag", "d")
    assert "ruby" in bob.type("d")
    assert "ruby" not in (ann.type("close bag", "look") + bob.type("look"))
    assert "ruby" in ann.type("open bag", "look")
    ann.leave()
    assert "ruby" not in bob.type("look")


def test_a_lamp_burns_only_while_it_is_lit_and_in_play(ann):
    harness = ann.harness
    ann.type("buy lamp", "d")
    ann.type("light lamp", wait=30)
    ann.type("put out lamp", wait=1000)
    ann.type("light lamp", wait=30)
    ann.leave()
    harness.wait(1000)
    harness.join()
    harness.crash()
    ann = harness.join()
    assert ann.type("", wait=39) == "The lamp flickers, and burns low."
    assert ann.type("", wait=2) == "The lamp goes out.\nDarkness closes in."
    assert ann.type("light lamp") == "The lamp has burnt out."
    assert "ruby" in ann.type('@eval player.find("lamp").lit = true', "look")


def test_a_light_that_was_undone_shows_nothing(town):
    verb = """[commands]\nflash = 'player.spawn("lamp").lit = true; player.do("look"); refuse("No.");'"""
    assert "ruby" not in town({"town/zone.toml": verb}).type("d", "flash", "look")


def test_a_script_darkens_a_room_until_a_reset(ann):
    assert ann.type("@eval room.dark = true").startswith("Darkness closes in.")
    assert "grocer" not in ann.type("look") and "grocer" in ann.type("@reset", "look")


def test_a_follower_goes_into_the_dark_but_not_on_through_it(ann):
    bob = ann.harness.join("Bob")
    bob.type("follow ann")
    ann.type("d", wait=1)
    assert bob.room == "cellar"
    ann.harness.edit(
        {
            "town/cellar.toml": room("Cellar", "\n[light]\ndark = true", up="shop", down="pit"),
            "town/pit.toml": room("Pit", "\n[light]\ndark = true", up="cellar"),
        }
    )
    ann.type("d", wait=1)
    assert (ann.room, bob.room) == ("pit", "cellar")


@pytest.mark.parametrize("verb", ["say", "shout"])
def test_a_program_hears_speech_in_the_dark(ann, verb):
    bob = ann.harness.join("Bob")
    bob.type("d", 'do when someone says anything: show "got {heard}"')
    ann.type("d", f"{verb} boo", wait=1)
    assert "got boo" in bob.heard()


@pytest.mark.parametrize("gesture", ["wave", "emote waves.", "ap M(:waves.)"])
def test_a_social_or_an_emote_is_not_seen_in_the_dark(ann, gesture):
    bob = ann.harness.join("Bob")
    bob.type("d")
    assert re.search("You wave.|Ann waves.", ann.type("buy lamp", "d", gesture, wait=1))
    ann.type("say here")
    assert bob.heard() == 'Ann says, "here"'
    ann.type("light lamp", gesture, wait=1)
    assert bob.heard().endswith("Ann waves.")
