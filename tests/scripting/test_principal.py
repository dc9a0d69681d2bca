"""Code keeps the authority of the builder who typed it, whoever calls it later."""

import pytest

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
