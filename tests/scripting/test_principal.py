"""Code keeps the authority of the builder who typed it, whoever calls it later."""

import pytest

from tests.support.harness import Harness
from tests.support.worlds import MANOR, scripted

DEFACE = 'zone.room("farm/field").description = "Defaced.";'


@pytest.fixture
def builder(build):
    scripts = {
        "yard": 'greet = method(who) { who.tell("Hello."); };',
        "items/coin": 'shine = method() { room.tell("It shines."); };',
    }
    toml = {"yard": "[commands]\nwave = 'greet(player);'", "items/coin": "[commands]\nrub = 'shine();'"}
    harness = build(scripts, toml)
    builder = harness.join("Cy", "builder")
    harness.game.roles.grant(builder.player, "builder", ["manor"])
    return builder


@pytest.mark.parametrize(
    "left_behind",
    [
        f"method(who) {{ {DEFACE} }}",
        f"greet + method(who) {{ {DEFACE} }}",
        f"(method() {{ result method(who) {{ {DEFACE} }}; }})()",
        'zone.room("farm/field").tell',
    ],
)
def test_a_method_that_is_left_behind_stays_confined(builder, left_behind):
    ann = builder.harness.join("Ann")
    assert "method" in builder.type(f"@eval greet = {left_behind}; greet")
    assert "has a fault" in ann.type("wave")
    assert "outside the zones in which you can build" in builder.heard()
    assert "Defaced" not in ann.type("south")


def test_such_a_method_works_in_its_zones_until_its_writer_loses_the_role(builder):
    ann = builder.harness.join("Ann")
    builder.type('@eval greet = method(who) { who.tell("Hi."); };')
    assert ann.type("wave") == "Hi."
    builder.harness.game.roles.grant(builder.player, "player")
    assert "has a fault" in ann.type("wave")


def test_a_thing_that_a_confined_builder_spawns_has_the_authority_of_its_file(builder):
    builder.type('@eval player.spawn("coin");', "south")
    assert builder.type("rub") == "It shines."


FIELD = 'zone.room("farm/field")'
ROAMER = """agent roamer { abilities {
  go(To) { preconditions { at(From), connects(From, To) } effects { - at(From), + at(To) } }
} }"""


@pytest.fixture
def cy(tmp_path):
    """A builder of the manor, next to a farm that has things of its own to lose."""
    scripts = {
        "farm/field": 'crops = ["rye"]; self.stock = [["hay"]]; self.throw("sown");'
        "\n join *who.ring { room.rung = true; }",
        "items/key": "pick = nil; join *who.say(text) { if (pick != nil) { pick(room); } }",
    }
    files = scripted(scripts, {}) | {
        "farm/items/plough.toml": 'name = "plough"\ndescription = "Heavy."',
        "manor/roamer.val": ROAMER,
        "manor/npcs/groom.toml": f'val = "roamer.val"\n{MANOR["manor/npcs/groom.toml"]}',
    }
    harness = Harness(tmp_path, MANOR | files)
    cy = harness.join("Cy")
    harness.game.roles.grant(cy.player, "builder", ["manor"])
    return cy


@pytest.mark.parametrize(
    "code",
    [
        'player.spawn("farm/plough")',
        f"push({FIELD}.stock, 1)",
        f"push({FIELD}.stock[0], 1)",
        f'{FIELD}.dispose("sown")',
        'room.find("ann").save_program("B")',
        'room.find("ann").save_event("i^B")',
    ],
)
def test_ways_out_of_the_zones_are_refused(cy, code):
    cy.harness.join("Ann")
    assert "outside the zones" in cy.type(f"@eval {code}")
    cy.harness.game.roles.grant(cy.player, "builder")
    assert "outside" not in (answer := cy.type(f"@eval {code}")) and "^" not in answer


def test_others_cannot_be_made_to_act_outside_the_zones(cy):
    ann, bob = cy.harness.join("Ann"), cy.harness.join("Bob")
    bob.type("south")
    for who, line in [("ann", "south"), ("groom", "south"), ("ann", "tell bob I resign")]:
        assert cy.type(f'@eval room.find("{who}").do("{line}")') == "false"
    assert bob.heard() == ""
    assert cy.type('@eval room.find("ann").do("north")').endswith("true") and ann.room == "hall"
    assert cy.type('@eval player.do("south")').endswith("true")  # as Cy could by typing it


def test_a_timer_does_not_ring_outside_the_zones(cy):
    field = cy.harness.world.rooms["farm/field"]
    cy.type('@eval player.after(5, "ring")', "south")
    cy.harness.wait(10)
    assert cy.harness.world.variables.get(field, "rung") is None
    cy.harness.game.roles.grant(cy.player, "builder")
    cy.type('@eval player.after(5, "ring")', wait=10)
    assert cy.harness.world.variables.get(field, "rung") is True


@pytest.mark.parametrize(("zones", "end"), [(["manor"], "manor/yard"), ([], "farm/field")])
def test_a_goal_keeps_an_npc_in_the_zones_even_after_a_restart(cy, zones, end):
    harness = cy.harness
    harness.game.roles.grant(cy.player, "builder", zones)
    assert cy.type("""@eval room.find("groom").pursue("at('farm/field')")""") == "nil"
    harness.crash()
    harness.wait(20)
    (groom,) = (thing for thing in harness.world.things.by_id.values() if thing.definition.is_npc)
    assert groom.room.address == end


def test_a_method_carried_into_another_zone_cannot_reach_its_globals(cy):
    cy.type('@eval room.find("key").pick', "take key")
    key = cy.player.things[0]
    cy.type("@eval steal = method(here) { push(here.crops, 1); };")
    runners = cy.harness.game.scripts.loader.runner_of
    runners(key).machine.globals["pick"] = runners(cy.player.room).machine.globals["steal"]
    assert "failed" not in cy.type("south")
    cy.type("say now")
    assert runners(cy.player.room).machine.globals["crops"].items == ["rye"]


def test_code_left_by_a_builder_of_the_whole_world_is_confined_when_they_are(builder):
    roles = builder.harness.game.roles
    roles.grant(builder.player, "builder")
    builder.type(f"@eval greet = method(who) {{ {DEFACE} }};")
    roles.grant(builder.player, "builder", ["manor"])
    assert "outside the zones" in builder.type("wave")
