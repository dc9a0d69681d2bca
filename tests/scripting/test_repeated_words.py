"""A script that repeats a player's words does not carry them past a mute or an ignore list."""

import pytest

from tests.support.harness import Harness
from tests.support.worlds import MANOR, scripted


def players(tmp_path, code, script=""):
    files = scripted({"yard": script}, {"yard": f"[commands]\nsing = '''{code}'''"})
    game = Harness(tmp_path, MANOR | files)
    everyone = game.join("Ann", "admin"), game.join("Bob"), game.join("Cat")
    for each in everyone:
        each.heard()
    return everyone


@pytest.mark.parametrize(
    "code",
    [
        'room.tell("Someone sings " + args);',
        'find("groom").say(args);',
        'find("groom").emote("hums " + args);',
        'find("groom").do("shout " + args);',
    ],
)
def test_words_after_a_verb(tmp_path, code):
    ann, bob, cat = players(tmp_path, code)
    cat.type("ignore bob")
    assert "Rude Song" in bob.type("sing Rude Song")
    assert "Rude Song" in ann.heard()
    assert cat.heard() == ""
    ann.type("@mute bob")
    bob.type("sing Rude Song")
    assert ann.heard() == ""
    ann.type("sing a rude song")
    assert "a rude song" in cat.heard()


def test_speech_that_a_parrot_repeats(tmp_path):
    parrot = (
        'join *who.say(text) where who.kind == "player" { find("groom").say(text); self.tell("Squawk."); }'
    )
    ann, bob, cat = players(tmp_path, "", parrot)
    cat.type("ignore bob")
    bob.type("say nonsense")
    assert 'The groom says, "nonsense"' in ann.heard()
    assert cat.heard() == "Squawk."


@pytest.mark.parametrize("words", ["loudly", "oak chest", "12"])
def test_names_numbers_and_the_codes_own_words_pass(tmp_path, words):
    ann, bob, _ = players(tmp_path, 'room.tell("It rings loudly: " + args);')
    ann.type("@mute bob")
    bob.type(f"sing {words}")
    assert ann.heard() == f"It rings loudly: {words}"


@pytest.mark.parametrize("verb", ["sing", "say", "emote"])
def test_a_program_cannot_start_a_row_of_its_own_on_anothers_screen(tmp_path, verb):
    ann, bob, _ = players(tmp_path, 'room.tell("Someone sings " + args);')
    bob.type(f'do {verb} "la\\r\\nCat leaves north."', wait=1)
    (row,) = ann.heard().splitlines()
    assert "la Cat leaves north." in row
