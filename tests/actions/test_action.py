"""Players, programs, scripts and NPCs all meet the same objections."""

import pytest

from server.world.refusal import Refusal


def forbid(harness, name):
    def objection(event):
        if event.name == name:
            raise Refusal("Not today.")

    harness.world.hooks.before_action.append(objection)


@pytest.mark.parametrize(
    "line", ["take tin lamp", "ap M(take tin lamp)", '@eval player.do("take tin lamp");']
)
def test_an_objection_stops_an_action_however_it_was_asked_for(harness, bob, line):
    builder = harness.join("Cy", "builder")
    bob.heard()
    forbid(harness, "take")
    assert "Not today" in builder.type(line)
    assert (builder.player.things, bob.heard()) == ([], "")


@pytest.mark.parametrize("name", ["leave", "enter"])
def test_an_objection_to_either_half_of_a_move_stops_all_of_it(harness, ann, bob, name):
    forbid(harness, name)
    assert (ann.type("north"), ann.room, bob.heard()) == ("Not today.", "yard", "")


def test_an_objection_stops_an_npcs_plan(with_scripts):
    walk = "agent groom { abilities { walk(B) { preconditions { at(A), connects(A, B) } effects { - at(A), + at(B) } } } }"
    harness = with_scripts(more='goals = ["at(hall)"]', val=walk)
    (groom,) = [each for each in harness.world.things.by_id.values() if each.definition.is_npc]
    forbid(harness, "leave")
    harness.wait(20)
    assert groom.room.address == "manor/yard"
    harness.world.hooks.before_action.pop()
    harness.wait(20)
    assert groom.room.address == "manor/hall"


def test_a_move_that_a_script_forces_is_not_asked_about(harness):
    builder = harness.join("Cy", "builder")
    forbid(harness, "leave")
    builder.type('@eval player.move("attic");')
    assert builder.room == "attic"
