"""Exits and names that scripts change, and hidden exits."""

import pytest

from server.cli.main import main
from tests.support.harness import Harness
from tests.support.worlds import MANOR, room, scripted, thing, write


@pytest.fixture
def builder(harness):
    return harness.join(role="builder")


def test_a_link_is_stored_and_undone_by_a_reset(harness, builder):
    builder.type(
        '@eval room.link("D", "attic"); room.unlink("south"); room.link("hole", zone.room("study"));'
    )
    harness.crash()
    ann = harness.join()
    assert ann.type("look").endswith("Exits: north, down, hole.")
    assert "exit down: linked to manor/attic by a script\n" in ann.type("@inspect")
    assert ann.type("south") == "You can't go south from here."
    assert ann.type("down").startswith("Attic")
    ann.type("@teleport yard", "@reset")
    harness.crash()
    assert harness.join().type("look").endswith("Exits: north, south.")
    assert not harness.world.exit_changes.rows.groups


def test_a_refused_command_leaves_exits_and_names_alone(build):
    code = """[commands]\ntry = 'unlink("north"); link("up", "attic"); self.name = "X"; refuse("No.");'"""
    ann = build(toml={"yard": code}).join()
    before = ann.type("look")
    assert ann.type("try") == "No."
    assert ann.type("look") == before


def test_arrivals_are_told_by_the_way_back_that_there_is_now(harness, builder):
    bob = harness.join("Bob")
    builder.type("n", "n", '@eval room.link("down", "yard"); zone.room("yard").link("up", room);', "d")
    assert bob.heard().endswith("Ann arrives from above.")
    builder.type("up", '@eval zone.room("yard").unlink("up")', "d")
    assert bob.heard().endswith("Ann arrives.")


def test_a_link_waits_for_a_missing_room_and_outlasts_edits(harness, builder):
    harness.edit({"manor/pit.toml": room("Pit")})
    builder.type('@eval room.link("down", "pit"); room.name = "Dug Yard";')
    harness.edit({"manor/pit.toml": None})
    assert builder.type("look").endswith("Exits: north, south.")
    assert "but that room is missing" in builder.type("@inspect")
    harness.crash()
    harness.edit({"manor/pit.toml": room("Pit"), "manor/yard.toml": room("Court", north="hall")})
    assert harness.join().type("look") == "Dug Yard\nAbout Court.\nExits: north, down."


def test_an_exit_that_is_linked_again_has_its_door(builder):
    builder.type("n", '@eval room.link("east", "attic"); zone.room("vault").door("west").unlock();')
    assert builder.type("east").startswith("Attic")
    builder.type("d", '@eval room.unlink("east"); room.link("east", "vault");')
    assert builder.type("east") == "The iron door is closed."


def test_goto_takes_a_new_way(builder):
    builder.type("n", "w", "@teleport yard", '@eval room.link("down", "study"); room.unlink("north");')
    builder.type('@eval zone.room("study").name = "Library";', "goto library", wait=3)
    assert builder.room == "study"


def test_an_npc_that_was_stuck_takes_a_new_way(with_scripts):
    harness = with_scripts(
        val="agent a { abilities { go(To) { preconditions { at(From), connects(From, To) }"
        " effects { - at(From), + at(To) } } } }",
        more='goals = ["at(pit)"]',
        files={"manor/pit.toml": room("Pit")},
    )
    ann, (groom,) = harness.join(role="builder"), harness.world.things.copies_of("npc:manor/groom")
    ann.type('@eval zone.room("tower").link("down", "pit", true);', wait=30)
    assert groom.room.address == "manor/yard"
    ann.type('@eval zone.room("tower").link("down", "pit");', wait=6)
    assert groom.room.address == "manor/pit"


def test_a_renamed_thing_answers_to_its_name_until_a_reset(harness, builder):
    builder.type('@eval room.find("key").name = "bent nail"; room.find("tin").name = " old\\n relic ";')
    harness.edit({"manor/items/key.toml": thing("steel key")})
    assert builder.type("take key") == "You don't see 'key' here."
    harness.crash()
    ann = harness.join()
    assert ann.type("take nail") == "You take the bent nail."
    assert "an old relic" in ann.type("look")
    assert "a tin lamp" in ann.type("@reset", "look")
    assert "a bent nail" in ann.type("i")
    assert "a steel key" in ann.type('@eval player.find("nail").name = nil;', "i")
    ann.type('@eval my it = player.find("key"); it.name = "dust"; it.destroy();')
    assert not harness.world.names


@pytest.mark.parametrize(
    ("code", "problem"),
    [
        ('room.link("", "hall")', "an exit's name is a text of 1 to 200 characters"),
        ("room.unlink(3)", "an exit's name is a text"),
        ('room.link("up", "atic")', "there is no room 'atic'"),
        ('room.link("up", player)', "link() cannot use the player Ann"),
        ('room.link("up", "hall", "yes")', "true for a hidden exit"),
        ('room.name = " "', "a name is a text of 1 to 200 characters"),
        ('player.name = "Bob"', "the name of Ann cannot be assigned"),
    ],
)
def test_bad_arguments(builder, code, problem):
    assert problem in builder.type(f"@eval {code};")


def test_a_room_has_only_so_many_changes(builder):
    answers = [builder.type(f'@eval room.link("way{n}", "hall")') for n in range(101)]
    assert answers[99] == "nil" and "can change 100 exits of one room" in answers[100]


def test_a_confined_builder_changes_only_their_zones(harness, builder):
    harness.game.roles.grant(builder.player, "builder", ["manor"])
    field = 'room.exit("south")'
    for code in ('room.link("up", "farm/field")', f'{field}.unlink("north")', f'{field}.name = "Mine"'):
        assert "outside the zones in which you can build" in builder.type(f"@eval {code};")
    assert builder.type('@eval room.link("up", "attic")', "up").startswith("Attic")


def test_a_worlds_own_names_win(build):
    script = 'name = "global"; unlink = 7; colour = "teal";'
    code = 'if (!room.link) { room.link = "set"; } zone.name = "var"; player.tell([name, self.name, '
    code += "room.link, room.unlink, zone.name, colour]);"
    toml = {"yard": f"[commands]\ntry = '{code}'", "zone": '[vars]\nname = "old"\nhere = 1'}
    harness = build({"yard": script}, toml)
    assert harness.join().type("try") == '["global", "Yard", "set", 7, "var", "teal"]'
    assert not harness.world.names


SECRET = {
    "manor/yard.toml": room(
        "Yard",
        '\n[exits.flue]\nto = "attic"\nhidden = true\n[exits.west]\nto = "pit"\ndoor = "ivy screen"\nhidden = true'
        "\n[commands]\nflue = 'result false;'",
        north="hall",
        south="farm/field",
    ),
    "manor/pit.toml": room("Pit", east="yard"),
}


def test_a_hidden_exit_works_and_is_never_shown(tmp_path):
    ann = Harness(tmp_path, MANOR | SECRET).join(role="builder")
    for line in ("look", "exits", "map", "help", "flu", "go fl", "open door", "scan"):
        answer = ann.type(line)
        assert ann.room == "yard" and not any(word in answer for word in ("flue", "ivy", "Pit")), line
    assert ann.type("flue").startswith("Attic")
    assert "flue" not in ann.type("chute", "goto attic", wait=3)
    assert ann.type("chute", "open screen") == "You open the ivy screen."
    ann.type("west", "east", "goto pit", wait=3)
    assert ann.room == "pit"
    assert ann.type("east", '@eval room.link("flue", "attic")', "look").endswith("north, south, flue.")


def test_check_knows_links(tmp_path, capsys):
    code = """[commands]\npull = 'room.link("down", "pit"); room.link("up", "atic");'"""
    files = scripted({}, {"yard": code}) | {"manor/pit.toml": room("Pit", up="yard")}
    assert main(["check", str(write(tmp_path, MANOR | files))]) == 1
    report = capsys.readouterr().out
    assert "there is no room 'atic'" in report and "pit.toml" not in report
