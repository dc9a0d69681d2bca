"""`before_` handlers are asked about every action, and may refuse it."""

from dataclasses import replace

import pytest

from server.actions.action import perform
from server.content.event_names import STANDARD_EVENTS
from server.world.events import Event
from server.world.refusal import Refusal

DEEDS = {
    "say": ((), "say hi"),
    "emote": ((), "emote nods"),
    "take": ((), "pick up key"),
    "drop": (("take key",), "drop key"),
    "use": (("take tin",), "use tin"),
    "give": (("take key",), "give key to bob"),
    "unlock": (("take key", "north"), "unlock east"),
    "lock": (("take key", "north", "unlock east"), "lock east"),
    "open": ((), "open chest"),
    "close": (("open chest",), "close chest"),
    "put": (("take key", "open chest"), "put key in chest"),
    "leave": ((), "go north"),
    "enter": ((), "n"),
}


@pytest.mark.parametrize("action", STANDARD_EVENTS.actions)
@pytest.mark.parametrize("how", ["{}", "ap M({})", '@eval player.do("{}");'])
def test_every_action_can_be_refused(build, action, how):
    veto = f'join *p.before_{action} {{ p.tried = 1; refuse("Not so."); }} join *p.{action} {{ p.did = 1; }}'
    harness = build({"zone": veto})
    ann, bob = harness.join(role="builder"), harness.join("Bob")
    before, line = DEEDS[action]
    ann.type("", *before)
    bob.heard()
    assert "Not so." in ann.type(how.format(line), wait=1)
    assert (ann.type("@eval [player.tried, player.did]"), bob.heard()) == ("[nil, nil]", "")


def test_a_handler_that_lets_it_pass_runs_first_and_is_kept(build):
    ann = build({"yard": 'join *p.before_take(it) { p.tell("With " + it.holder); }'}).join()
    assert ann.type("take key") == "With Yard\nYou take the iron key."


def test_a_list_passes_over_what_is_refused(build):
    ann = build(
        {"yard": 'join *p.before_take(it) where contains(it.name, "lamp") { refuse("Hot."); }'}
    ).join()
    assert ann.type("take all") == "Hot.\nYou take the iron key."
    assert "Program paused: Hot." in ann.type("ap M(take all)")


def test_a_follower_is_asked_for_themselves(build):
    harness = build({"yard": 'join *p.before_leave where p.name == "Bob" { refuse("Not you."); }'})
    ann, bob = harness.join(), harness.join("Bob")
    bob.type("follow ann")
    ann.type("north", wait=2)
    assert (ann.room, bob.room) == ("hall", "yard") and "Not you." in bob.heard()


def test_who_is_asked_about_a_move(build):
    names = ["zone", "yard", "hall", "npcs/groom", "items/key"]
    both = 'join *p.before_leave {{ p.tell("out {0}"); }} join *p.before_enter {{ p.tell("in {0}"); }}'
    ann = build({name: both.format(name) for name in names}).join()
    assert ann.type("take key", "n").split("\n")[:7] == [
        *("out items/key", "out npcs/groom", "out yard", "out zone"),
        *("in items/key", "in hall", "in zone"),
    ]


def test_scripts_moves_and_teleports_are_not_asked(build):
    ann = build({"zone": 'join *p.before_leave { refuse("Stay."); }'}).join(role="builder")
    assert (ann.type('@eval player.move("attic")') != "Stay.", ann.room) == (True, "attic")
    assert (ann.type("@teleport tower") != "Stay.", ann.room) == (True, "tower")


def test_a_handlers_do_is_asked_about_also_just_after_a_move(build):
    groom = 'join *p.say { do("take key"); do("south"); p.tell(do("drop key")); }'
    key = 'join *p.before_drop(it) where it == self { refuse("It sticks."); }'
    ann = build({"npcs/groom": groom, "items/key": key}).join()
    assert ann.type("say go").endswith("\nfalse")


def test_a_handler_is_not_asked_about_its_own_do(build):
    ann = build({"npcs/groom": 'join *p.before_say { do("say Hush."); }'}).join()
    assert ann.type("say hi") == 'The groom says, "Hush."\nYou say, "hi"'


def test_an_npc_plans_round_a_refusal(with_scripts):
    walk = "go(B) { preconditions { at(A), connects(A, B) } effects { - at(A), + at(B) } }"
    files = {
        "manor/zone.toml": 'script = "zone.moge"',
        "manor/zone.moge": 'join *p.before_leave(to) where p.room.id == "manor/yard" '
        '&& to.id == "manor/hall" { refuse("No."); }',
        "manor/yard.toml": 'name = "Yard"\ndescription = "Y."\nnpcs = ["groom"]\n'
        '[exits]\nnorth = "hall"\nup = "attic"',
    }
    harness = with_scripts(
        more='goals = ["at(hall)"]', files=files, val=f"agent groom {{ abilities {{ {walk} }} }}"
    )
    harness.wait(10)
    (groom,) = [each for each in harness.world.things.by_id.values() if each.definition.is_npc]
    assert groom.room.address == "manor/hall"


@pytest.mark.parametrize(
    ("body", "why"), [("p.tell(1 / 0);", "divides by zero"), ("it.destroy();", "the action is about")]
)
def test_a_faulty_handler_is_undone_and_the_action_goes_on(build, body, why):
    ann = build({"yard": f"join *p.before_take(it) {{ p.n = 1; {body} }}"}).join(role="builder")
    answer = ann.type("take key")
    assert "You take the iron key." in answer and why in answer
    assert ann.type('@eval [player.n, player.find("key")]') == "[nil, iron key]"


def test_a_spent_budget_is_no_way_past_a_veto(build):
    ann = build({"yard": "join *p.before_take { while (true) { } }"}).join()
    assert "has a fault" in ann.type("take key") and not ann.player.things


@pytest.mark.parametrize(
    "throw", ["throw before_take;", 'player.throw("before_" + args);', 'after(1, "before_take");']
)
def test_a_worlds_own_token_of_such_a_name_is_left_alone(build, throw):
    scripts = {"yard": 'join x.before_take { tell("Mine."); }', "hall": "join *p.before_take { refuse(); }"}
    ann = build(scripts, {"yard": f"[commands]\nmark = '{throw}'"}).join()
    assert ann.type("take key") == "You take the iron key."
    assert ann.type("mark take", wait=2) == "Mine."
    assert ann.type("n", "drop key", "take key") == "You can't do that."


def test_the_hook_is_there_only_once_a_script_needs_it(build):
    harness = build({"yard": "join *p.take { }"})
    hooks, ann = list(harness.world.hooks.before_action), harness.join(role="builder")
    harness.edit({"manor/yard.moge": 'join *p.before_take(it) { refuse("Hot."); }'})
    assert ann.type("take key") == "Hot."
    assert harness.world.hooks.before_action[:-1] == hooks
    why = ann.type("@why before_take")
    assert "Ann.before_take(iron key)" in why and 'It has refused before: "Hot."' in why


def test_further_actions_can_be_added(build):
    harness = build({"yard": 'join *p.before_dance(step) { refuse("No " + step + "."); }'})
    world, ann = harness.world, harness.join().player
    world.definition = replace(world.definition, events=STANDARD_EVENTS.plus(actions=["dance"]))
    with pytest.raises(Refusal, match="No jig"):
        perform(world, Event("dance", ann, ann.room, ("jig",)))
