"""Verbs with an object, and the verbs and script of the whole world."""

import pytest

from tests.support.harness import Harness
from tests.support.worlds import MANOR, scripted, thing


def commands(*names, more=""):
    return "[commands]\n" + "".join(f'"{name}" = \'player.tell("{name}!");{more}\'\n' for name in names)


@pytest.mark.parametrize(
    ("line", "answer"),
    [
        ("sound well", "sound well!"),
        ("Sound THE old well.", "sound well!"),
        ("sound old", "sound well!"),
        ("sound well with a stone", "sound well!"),
        ("sound new well", "sound!"),
        ("sound well badly", "sound!"),
        ("sound " + "well " * 3000, "sound!"),
        ("sound", "sound!"),
        ("sound myself", "sound me!"),
        ("pull lever a", "pull lever A!"),
        ("pull", "Pull what?"),
        ("pull lever a; look well", "pull lever A!\nDeep."),
        ("pull lever a and then look well", "pull lever A!\nDeep."),
        ("pull lever", "You can't do that here."),
        ("look under the bed", "look under bed!"),
        ("x under bed", "look under bed!"),
        ("look well", "Deep."),
        ("greet the groom", "greet me!"),
        ("greet groom about oats", "greet me!"),
        ("greet key", "You greet the iron key warmly."),
        ("hand the iron key to groom", "hand key to me!"),
        ("hand lamp to groom", "You aren't carrying anything."),
        ("rub red", "rub me!"),
        ("rub the second lamp", "rub me!"),
        ("rub lamp", "You can't do that here."),
        ("look red lamp|rub it", "rub me!"),
        ("look key|rub it", "You can't do that here."),
        ("get red lamp", "take me!"),
        ("pick the red lamp up", "take me!"),
        ("take tin lamp", "You take the tin lamp."),
        ("take lamps", "You take the tin lamp.\ntake me!"),
    ],
    ids=lambda text: text[:30],
)
def test_which_code_a_line_reaches(build, line, answer):
    toml = {
        "yard": commands("sound", "sound well", "sound me", "pull lever A", "look under bed"),
        "npcs/groom": commands("greet me", "hand key to me"),
        "items/red_lamp": commands("rub me", "take me"),
    }
    assert build(toml=toml).join().type(*line.split("|")) == answer


def with_world(tmp_path, keys, files):
    return Harness(tmp_path, MANOR | files | {"world.toml": MANOR["world.toml"] + keys})


def test_the_worlds_verbs_come_after_the_zones(tmp_path):
    zone = scripted({}, {"zone": commands("pray", more=" result false;")})
    harness = with_world(tmp_path, commands("pray hard") + "pray = 'player.tell(zone.id);'", zone)
    ann = harness.join(role="builder")
    assert ann.type("pray") == "pray!\nmanor"
    assert ann.type("pray hard") == "pray!\npray hard!"
    assert ann.type("@why pray").splitlines()[::2] == [
        "manor/zone.toml:3: command pray",
        "world.toml:4: command pray hard (of the world)",
        "world.toml:5: command pray (of the world)",
    ]
    assert ann.type("s", "pray") == "farm"


def test_each_zone_loads_the_worlds_script_first_and_follows_its_edits(tmp_path):
    files = {"all.moge": 'word = "one";'} | scripted({"zone": 'word = word + " more";'})
    harness = with_world(tmp_path, "script = 'all.moge'\n[commands]\nword = 'player.tell(word);'", files)
    ann = harness.join()
    assert [ann.type("word"), ann.type("s", "word")] == ["one more", "one"]
    harness.edit({"all.moge": 'word = "two";'})
    assert [ann.type("word"), ann.type("n", "word")] == ["two", "two more"]
    harness.edit({"world.toml": MANOR["world.toml"] + "script = 'all.moge'"})
    assert ann.type("word").startswith("Unknown command")


def test_a_wait_in_the_worlds_code_or_in_inherited_code_outlasts_a_restart(tmp_path):
    code = """[commands]\n"{0} well" = 'wait(50); room.tell("{0}!");'"""
    files = {
        "farm/items/base.toml": thing("base", code.format("rub")),
        "manor/items/key.toml": 'like = "farm/base"',
    }
    harness = with_world(tmp_path, code.format("ring"), files)
    harness.join().type("ring well", "rub well")
    harness.crash()
    assert sorted(harness.join().type("look", wait=60).splitlines()[-2:]) == ["ring!", "rub!"]
