"""One rule of perception holds everywhere that something is shown or named."""

from scripts.budget import Budget
from scripts.val import holds
from server.scripting.val.world_facts import WorldFacts
from tests.scripts.val.helpers import agent_of, goal_of


def hide(harness, *targets):
    harness.world.hooks.hides.append(lambda viewer, target: target in targets)


def thing(harness, id):
    return next(each for each in harness.world.things.by_id.values() if each.public_id == f"manor/{id}")


def test_a_hidden_thing_is_neither_shown_nor_named(harness, ann):
    assert "iron key" in ann.type("look")
    hide(harness, thing(harness, "key"))
    assert "key" not in ann.type("look")
    assert ann.type("look key") == ann.type("take key") == "You don't see 'key' here."
    assert "key" not in ann.type("take all")


def test_a_hidden_player_is_heard_but_not_seen(harness, ann, bob):
    hide(harness, bob.player)
    assert "Bob" not in ann.type("look")
    assert ann.type("whisper bob hi") == "You don't see 'bob' here."
    bob.type("take key", "say hi", "north")
    assert ann.heard() == 'Bob says, "hi"'


def test_a_hidden_exit_is_not_listed_but_can_be_walked(harness, ann):
    drawn = ann.type("map")
    hide(harness, ann.player.room.exits["north"])
    assert (drawn.count(" ?\n"), ann.type("map").count(" ?\n")) == (2, 1)
    assert ann.type("look").endswith("Exits: south.")
    assert ann.type("exits") == "Exits:\n  south: Field"
    ann.type("north")
    assert ann.room == "hall"


def test_a_hidden_room_is_off_the_map(harness, ann):
    ann.type("north", "south")
    before = ann.type("map")
    hide(harness, harness.world.rooms["manor/hall"])
    assert ann.type("map") != before
    assert ann.type("goto hall") == "You have not been to a room called 'hall'."
    assert "Hall" not in ann.type("look north")


def test_an_npc_does_not_plan_with_what_it_cannot_see(harness):
    def knows(goal):
        facts = WorldFacts(harness.world, thing(harness, "groom"), harness.game.scripts.facts)
        return holds(agent_of(), facts, goal_of(goal), Budget(100_000))

    assert knows("is_at(key, yard)") and knows("is_at(key, Place)")
    hide(harness, thing(harness, "key"))
    assert not knows("is_at(key, yard)") and not knows("is_at(key, Place)")
