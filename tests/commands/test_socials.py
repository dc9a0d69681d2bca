"""Socials, sitting and shouting, and a world's own socials and help."""

import pytest

from server.cli.main import main
from server.content.socials import standard_socials
from server.limits import Limits
from tests.support.harness import Harness
from tests.support.worlds import MANOR, room, write

HAIL = '[hail]\nat.you = "You hail {target}."\nat.others = "{actor} hails {target}."\n'


def test_each_audience_has_its_line(harness, ann, bob):
    cy = harness.join("Cy")
    bob.heard()
    for line, own, target, others in [
        ("wave", "You wave.", "Ann waves.", "Ann waves."),
        ("wave at bob", "You wave to Bob.", "Ann waves to you.", "Ann waves to Bob."),
        (
            "poke the chest",
            "You poke the oak chest with one finger.",
            *["Ann pokes the oak chest with one finger."] * 2,
        ),
        ("laugh at me", "You laugh at your own folly.", *["Ann laughs at their own folly."] * 2),
    ]:
        assert [ann.type(line), bob.heard(), cy.heard()] == [own, target, others]
    assert "don't see" in ann.type("hug zed") and bob.heard() == ""


def test_every_standard_social_works_in_every_form(ann, bob):
    listed = ann.type("socials")
    for word in standard_socials():
        assert word in listed
        for rest in ("", " bob", " myself"):
            assert ann.type(word + rest).startswith("You ")
            seen = bob.heard()
            assert seen.startswith("Ann ") and "{" not in seen and ("you" in seen) == (rest == " bob")


@pytest.mark.parametrize("line", ["smile", "hug bob", "shout hello"])
def test_mutes_and_ignoring_hold(harness, ann, bob, line):
    bob.type("ignore ann")
    assert ann.type(line).startswith("You ") and bob.heard() == ""
    harness.game.sanctions.impose("mute", "ann", None, "")
    assert ann.type(line) == "You are muted."


@pytest.mark.parametrize("line", ["smile", "shout hello"])
def test_a_program_is_held_to_its_noise_rate(paced, line):
    ann, bob = paced.join(), paced.join("Bob")
    ann.type(f"ap 100M({line})", wait=5)
    limits = Limits()
    assert 5 < len(bob.heard().splitlines()) <= (limits.noise_burst + 5 * limits.noise_per_second) / 3 + 1


def test_a_shout_fills_the_zone_and_no_more(harness, ann, bob):
    cy = harness.join("Cy")
    bob.type("north"), cy.type("south")
    assert ann.type("yell Fire; then run!") == 'You shout, "Fire; then run!"'
    assert (bob.heard(), cy.heard()) == ('Ann shouts, "Fire; then run!"', "")
    assert "1,000" in ann.type("shout " + "a" * 1001)


def test_sitting_is_only_for_show(ann, bob):
    assert ann.type("sit down by the well") == "You sit down by the well."
    assert "Ann is sitting" in bob.type("look ann")
    assert ann.type("sit") == "You are sitting already."
    assert ann.type("stand up") == "You stand up."
    assert ann.type("sit", "north").startswith("Hall")
    assert ann.type("stand") == "You are standing already."


def test_the_worlds_own_words_win_and_no_handler_fires(tmp_path):
    more = (
        """script = "a.moge"\n[commands]\nsit = 'player.tell("A throne!");'\nnod = 'player.tell("Zzz.");'"""
    )
    tokens = ("emote(w)", "say(w)", "stand()", "follow(w)", "smile()")
    files = {
        "world.toml": 'name = "W"\nstart = "z/a"',
        "z/a.toml": room("Deck", more, bow="b"),
        "z/b.toml": room("Prow", time="a"),
        "z/a.moge": "\n".join(f'join p.{each} {{ p.tell("Fired."); }}' for each in tokens),
    }
    harness = Harness(tmp_path, files)
    ann, _ = harness.join(), harness.join("Bob")
    assert "Fired." in ann.type("emote hops.")
    assert all("Fired." not in ann.type(line) for line in ("smile", "shout hi", "follow bob"))
    assert (ann.type("sit"), ann.type("nod")) == ("A throne!", "Zzz.")
    assert "Here: bow, nod, sit" in ann.type("help")
    assert ann.type("bow").startswith("Prow") and ann.type("time").startswith("Deck")
    assert ann.type("alias wave say hi", "wave").startswith('You say, "hi"')


def test_a_worlds_socials_and_help_follow_their_files(harness, ann, bob):
    page = "# Tides\r\nHigh at\r\nnoon.\r\n- one\r\n- two\r\n".encode("utf-16")
    harness.edit({"socials.toml": HAIL + '[nod]\nalone.you = "You doze."', "help/Neap_Tides.md": page})
    assert (ann.type("hail bob"), bob.heard()) == ("You hail Bob.", "Ann hails Bob.")
    assert "Type: hail PERSON" in ann.type("hail") and "hail" in ann.type("socials")
    assert ann.type("nod") == "You doze." and "not done to anyone" in ann.type("nod bob")
    assert ann.type("help neap tides") == "Tides\nHigh at noon.\n- one\n- two"
    assert "neap tides" in ann.type("help") and "help neap tides" in ann.type("help search noon")
    harness.edit({"socials.toml": "[hail"})
    assert ann.type("hail bob") == "You hail Bob." and harness.live_folder.faults
    harness.edit({"socials.toml": None, "help/Neap_Tides.md": None})
    assert "Unknown" in ann.type("hail bob") and "no help" in ann.type("help neap tides")


def test_a_zone_can_be_called_help(tmp_path):
    harness = Harness(tmp_path, MANOR | {"help/desk.toml": room("Desk"), "help/desk.md": "Ask here."})
    assert "help/desk" in harness.world.rooms and harness.join().type("help desk") == "Ask here."


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (
            HAIL + 'alone.you = "Hi, {target}."',
            ":4: warning: 'hail.alone.you' can have {actor}, but not {target}",
        ),
        (HAIL + 'at.othres = "x"', ":4: warning: unknown key 'hail.at.othres'. Did you mean 'others'?"),
        ('[hail]\nat.others = "x"', "'hail.at.you' is missing"),
        ('hail = "x"', ":1: warning: 'hail' must be a table"),
        ("[hail]", "'hail' needs 'alone.you' or 'at.you'"),
        ('["Big hail"]\nalone.you = "x"', "cannot be a social's name"),
        (HAIL + '[look]\nalone.you = "x"', "'look' is a standard command"),
    ],
)
def test_faulty_socials_are_warnings(tmp_path, capsys, text, warning):
    assert main(["check", str(write(tmp_path, MANOR | {"socials.toml": text}))]) == 0
    assert warning in capsys.readouterr().out


def test_socials_take_pronouns_and_chains(ann, bob):
    assert ann.type("look groom", "bow to him; smile") == "You bow to the groom.\nYou smile."
