"""What a veto can do with `block` and `allow`, and the functions for talking about the world."""

import pytest


def test_a_veto_that_blocks_keeps_what_it_did_once_and_can_wait(with_scripts):
    game = with_scripts(
        moge="""join *who.before_say(text) where text == "psst" {
          self.times = (self.times || 0) + 1;
          say("Hush " + self.times + ".");
          block();
          wait(2);
          emote("glares.");
        }"""
    )
    ann = beside_the_groom(game)
    assert ann.type("say psst") == 'The groom says, "Hush 1."'
    game.wait(2)
    assert ann.heard() == "The groom glares."


def test_a_veto_that_blocks_by_chance_always_takes_effect(with_scripts):
    game = with_scripts(
        moge='join *who.before_say(text) { if (random(0, 1) == 1) { block(); who.tell("No."); } }'
    )
    ann = beside_the_groom(game)
    assert {ann.type("say hi") for _ in range(30)} == {"No.", 'You say, "hi"'}


def test_a_program_pauses_when_it_is_blocked(with_scripts):
    ann = beside_the_groom(with_scripts(moge='join *who.before_say(text) { block(); who.tell("No."); }'))
    assert "Program paused: that was blocked." in ann.type('do say "hi"', wait=1)


def test_a_veto_that_allows_can_wait_and_knows_that_it_does(with_scripts):
    game = with_scripts(
        moge='join *who.before_say(text) where !is_waiting() { allow(); wait(2); who.tell("Heard " + text); }'
    )
    ann = beside_the_groom(game)
    assert ann.type("say one") == 'You say, "one"'
    ann.type("say two")
    game.wait(3)
    assert ann.heard() == "Heard one"


@pytest.mark.parametrize(
    ("code", "value"),
    [
        ('mentions("Yes, PLEASE!", ["no", "yes please"])', "true"),
        ('mentions("eyes", ["yes", "?"])', "false"),
        ('sentence(the(room.find("groom"))) + ", " + the(nil)', '"The groom, someone"'),
        (
            '[len(room.people()), room.count("manor/groom"), player.vnum(), id_of("room", 5)]',
            "[2, 1, nil, nil]",
        ),
        (
            '[room.find("groom").is_a("manor/groom"), player.is_called("ann"), player.is_called("")]',
            "[true, true, false]",
        ),
        ("[room.way_to(room.exit(room.exits()[0])) == room.exits()[0], room.way_to(nil)]", "[true, nil]"),
    ],
)
def test_functions_for_talking_about_the_world(with_scripts, code, value):
    assert beside_the_groom(with_scripts(moge="")).type(f"@eval {code}") == value


def beside_the_groom(game):
    ann = game.join("Ann", "admin")
    ann.type(f"@teleport {game.world.things.copies_of('npc:manor/groom')[0].room.address}")
    return ann
