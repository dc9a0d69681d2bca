"""VAL in the world."""

import pytest

from scripts.val import Machine
from server.content.faults import FileFaults
from server.scripting.val import limits
from tests.support.worlds import MANOR

ABILITIES = """agent servant { abilities {
  go(To) { preconditions { at(From), connects(From, To) } effects { - at(From), + at(To) } }
  lift(It) { preconditions { at(Here), is_at(It, Here) } effects { - is_at(It, Here) } }
  turn(Lock) {
    preconditions { holding(Load), member(Key, Load), locks_key_is(Lock, Key), at(Here), is_at(Lock, Here) }
    effects { - is_at(Lock, Here) }
  }
  note { preconditions { at(tower) } effects { \\+ seen(tower), + rumour(tower) } }
} }"""
TO_THE_VAULT = 'goals = ["at(vault)"]'
HERALD = """join *who.reached(goal) { zone.tell("reached " + goal); }
join *who.gave_up(goal) { zone.tell("gave up " + goal); }"""


def places(harness):
    return [
        thing.room.address[6:] for thing in harness.world.things.by_id.values() if thing.definition.is_npc
    ]


def trail(harness, seconds):
    """Where the first NPC is after each second."""
    harness.wait(0.2)
    return " ".join(harness.wait(1) or places(harness)[0] for _ in range(seconds))


def test_it_steps_at_its_pace_with_nobody_watching_and_then_sleeps(with_scripts):
    harness = with_scripts(val=ABILITIES, more=f"{TO_THE_VAULT}\npace = 2000")
    assert trail(harness, 9) == "yard yard yard hall hall hall hall vault vault"
    assert harness.clock.next_due() is None


def test_it_plans_anew_when_its_key_is_taken_and_sleeps_without_a_plan(with_scripts):
    harness = with_scripts(val=ABILITIES, more=TO_THE_VAULT)
    ann = harness.join(role="builder")
    harness.wait(0.5)
    assert ann.type("take key", wait=30) == "You take the iron key." and harness.clock.next_due() is None
    why = ann.type("@why groom")
    assert (
        "goal at(vault): no plan" in why
        and "lift(key) was spoiled: is_at(key, yard) fails, at manor/it.val:3:" in why
    )
    assert ann.type("n", "w", "drop key", wait=0) and ann.type("", wait=9).split("\n") == [
        "The groom arrives from the east.",
        "The groom takes an iron key.",
        "The groom leaves east.",
    ]
    assert places(harness) == ["vault"]


def test_it_unlocks_a_door_again_that_is_locked_in_its_face(with_scripts):
    harness = with_scripts(val=ABILITIES, more=TO_THE_VAULT)
    ann = harness.join(role="builder")
    assert ann.type("n", wait=3.5).endswith("The groom unlocks the iron door.")
    story = ann.type('@eval door("east").lock()', wait=9)
    assert story.endswith(
        "The groom unlocks the iron door.\nThe groom opens the iron door.\nThe groom leaves east."
    )


def test_two_that_want_one_key_do_not_both_get_it(with_scripts):
    yard = {"manor/yard.toml": MANOR["manor/yard.toml"].replace('["groom"]', '["groom", "groom"]')}
    harness = with_scripts(val=ABILITIES, more='goals = "holding([key])"', files=yard)
    assert harness.join().type("", wait=60) == "The groom takes an iron key."
    assert harness.clock.next_due() is None


@pytest.mark.parametrize("seconds", [0.5, 1.5, 2.5, 3.5, 4.5])
def test_a_pursuit_goes_on_after_a_crash_and_is_reached_once(with_scripts, seconds):
    harness = with_scripts(val=ABILITIES, moge=HERALD)
    story = harness.join(role="builder").type('@eval room.find("groom").pursue("at(vault)")', wait=seconds)
    harness.crash()
    story += harness.join().type("", wait=10)
    assert story.count("takes an iron key") == story.count("reached at(vault)") == 1 and places(harness) == [
        "vault"
    ]


def test_a_pursuit_is_given_up_when_patience_ends_or_it_is_replaced(with_scripts):
    ann = with_scripts(val=ABILITIES, moge=HERALD).join(role="builder")
    ann.type("take key", '@eval zone.groom = room.find("groom")')
    assert ann.type('@eval zone.groom.pursue("at(vault)", 5)', wait=4.9) == "nil"
    assert ann.type("@eval zone.groom.pursuit()", wait=0.5) == '"at(vault)"\ngave up at(vault)'
    ann.type('@eval zone.groom.pursue("at(attic)")')
    assert ann.type('@eval zone.groom.pursue("at(tower)")') == "nil\ngave up at(attic)"
    assert ann.type("@eval zone.groom.pursue(nil)", wait=9) == "nil\ngave up at(tower)"
    assert "in this goal: nothing can ever assert 'att'" in ann.type('@eval zone.groom.pursue("att(tower)")')
    assert "nothing" in ann.type('@eval zone.groom.pursue("at(tower)"); nothing', wait=9)
    assert places(ann.harness) == ["yard"]


def test_the_first_unmet_goal_with_a_plan_is_pursued(with_scripts):
    harness = with_scripts(val=ABILITIES, more='goals = ["holding([lamp]), at(vault)", "seen(tower)"]')
    ann = harness.join()
    ann.type("take key", wait=9)
    assert places(harness) == ["tower"]
    ann.type("ap FM(unlock door)", wait=9)
    assert places(harness) == ["vault"]


def test_goals_that_undo_each_other_make_a_patrol(with_scripts):
    harness = with_scripts(val=ABILITIES, more='goals = ["at(tower)", "at(yard)"]')
    assert trail(harness, 8) == "hall tower hall yard hall tower hall yard"


def test_an_earlier_goal_that_others_undo_comes_first_at_once(with_scripts):
    goals = 'goals = ["not(var(self, alarmed, true)) ; at(yard)", "at(tower)"]'
    harness = with_scripts(val=ABILITIES, more=goals)
    ann = harness.join(role="builder")
    ann.type("n", wait=1.5)
    assert ann.type('@eval room.find("groom").alarmed = true', wait=1) == "nil\nThe groom leaves south."


def test_kept_facts_outlast_a_crash_and_go_with_the_npc(with_scripts):
    harness = with_scripts(val=ABILITIES, more='goals = ["seen(tower), at(yard)"]')
    harness.wait(9)
    harness.crash()
    ann = harness.join(role="builder")
    assert ann.type("@inspect groom", wait=9).endswith(
        "goal seen(tower), at(yard): met\n    fact seen(tower)"
    )
    ann.type('@eval room.find("groom").destroy()')
    harness.crash()
    assert list(harness.game.scripts.facts._by_owner) == ["zone:manor"]


def test_a_rooms_handlers_bind_it_too_and_it_finds_another_way(with_scripts):
    attic = {"manor/attic.toml": MANOR["manor/attic.toml"] + "[commands]\nchute = 'if (!room.greased) { refuse(\"Stuck.\"); } result false;'"}  # fmt: skip
    harness = with_scripts(val=ABILITIES, files=attic)
    ann = harness.join(role="builder")
    ann.type('@eval my it = room.find("groom"); it.move("attic"); it.pursue("at(yard)")')
    assert trail(harness, 3) == "attic hall yard" and "handlers have refused" in ann.type("@why groom")


def test_a_deed_that_is_always_refused_ends_in_giving_up(with_scripts):
    key = {"manor/items/key.toml": MANOR["manor/items/key.toml"] + "[commands]\ntake = 'refuse(\"Hot!\");'"}
    ann = with_scripts(val=ABILITIES, moge=HERALD, files=key).join(role="builder")
    assert ann.type('@eval room.find("groom").pursue("at(vault)")', wait=40) == "nil\ngave up at(vault)"
    assert "it was refused: Hot!" in ann.type("@why groom")


@pytest.mark.parametrize("handler", ['refuse("Nailed down.");', 'room.tell("Hands off.");'])
def test_it_fetches_another_copy_when_a_handler_keeps_one_from_it(with_scripts, handler):
    files = {
        "manor/yard.toml": f"{MANOR['manor/yard.toml']}\n[commands]\ntake = '{handler}'",
        "manor/tower.toml": f'items = ["key"]\n{MANOR["manor/tower.toml"]}',
    }
    harness = with_scripts(val=ABILITIES, more=TO_THE_VAULT, files=files)
    harness.wait(12)
    assert places(harness) == ["vault"]


@pytest.mark.parametrize(
    ("abilities", "goal", "reason"),
    [
        (ABILITIES.replace("is_at(It, Here) } effects", "fail } effects").replace("lift(It)", "lift").replace("- is_at(It, Here)", ""), "at(vault)", "the iron door of manor/hall is locked, and its key is key"),
        (ABILITIES.replace("connects(From", "connect(From"), "at(hall)", "go cannot be done: connect(yard, To) fails, at manor/it.val:2:"),
        (ABILITIES, "at(towr)", "there is no room towr. Did you mean 'tower'?"),
        (ABILITIES, "holding([chest])", "chest to be something that can be picked up"),
    ],
)  # fmt: skip
def test_why_names_what_is_in_the_way(with_scripts, abilities, goal, reason):
    ann = with_scripts(val=abilities).join(role="builder")
    ann.type(f'@eval room.find("groom").pursue("{goal}")', wait=1)
    assert reason in ann.type("@why groom")


def test_an_interval_pursues_and_learns_how_it_went(with_scripts):
    script = """"errand" = { START: execute [> pursue("holding([key])", 3); pursue("at(tower)"); <]. }.
    "report" = { START: execute [> zone.tell("failed: " + failed("errand") + " in " + room.name); <]. }.
    better-if "errand" meet "report". when true tryto start "errand"."""
    harness = with_scripts(val=ABILITIES, isl=script)
    harness.wait(2.5)
    harness.crash()
    assert harness.join().type("", wait=9).endswith("failed: false in Tower")
    harness.edit(
        {
            "manor/it.isl": script.replace('"errand"', '"other"')
            .replace('"report"', '"r"')
            .replace("[key]", "[chest]")
        }
    )
    assert harness.join().type("", wait=9) == "failed: true in Tower"


def test_stopping_the_interval_gives_its_goal_up(with_scripts):
    script = (
        '"a" = { START: execute [> pursue("at(tower)"); <]. duration(0, 1.5). }. when true tryto start "a".'
    )
    harness = with_scripts(val=ABILITIES, isl=script, moge=HERALD)
    assert harness.join().type("", wait=9) == "The groom leaves north.\ngave up at(tower)" and places(
        harness
    ) == ["hall"]


def test_a_huge_search_ends_at_the_budget_in_slices_and_is_reported(with_scripts, monkeypatch, caplog):
    monkeypatch.setattr(limits, "SEARCH_STEPS", 100_000)
    counter = """agent counter { abilities { up { preconditions { n(X) } effects { Y is X + 2, \\- n(X), \\+ n(Y) } } }
    knowledge { n(0). } goals { n(1). } }"""
    harness, turns = with_scripts(val=counter), 0
    while harness.clock.skip_to_next():
        turns += 1
    assert turns > 30 and len(caplog.records) == 1 and "it.val:1:" in caplog.text
    assert "ran out of budget" in harness.join(role="builder").type("@why groom")


def test_only_a_few_long_searches_go_on_at_once(with_scripts, monkeypatch):
    monkeypatch.setattr(limits, "SEARCH_STEPS", 20_000)
    counter = "agent c { abilities { up { preconditions { n(X) } effects { Y is X + 2, \\- n(X), \\+ n(Y) } } } knowledge { n(0). } goals { n(1). } }"
    yard = {"manor/yard.toml": MANOR["manor/yard.toml"].replace('["groom"]', str(["groom"] * 9))}
    harness, most = with_scripts(val=counter, files=yard), 0
    while harness.clock.skip_to_next():
        most = max(most, len(harness.game.scripts.long_searches))
    assert most == limits.LONG_SEARCHES and all(
        "no plan" in each.describe(80)[0] for each in harness.game.scripts.scheduler
    )


def test_a_search_that_is_dropped_is_freed_in_later_slices(with_scripts, monkeypatch):
    freed = []
    free = Machine.free
    monkeypatch.setattr(Machine, "free", lambda *args: freed.append(free(*args)) or freed[-1])
    counter = """agent counter { abilities { up { preconditions { n(X) } effects { Y is X + 2, \\- n(X), \\+ n(Y) } } }
    knowledge { n(0). } goals { n(1). } }"""
    harness = with_scripts(val=counter)
    harness.clock.advance(0.5)
    next(iter(harness.game.scripts.scheduler)).retire()
    assert freed == [False]
    harness.clock.advance(1)
    assert freed[-1] and freed.count(True) == 1


def test_an_edit_keeps_the_pursuit(with_scripts):
    harness = with_scripts(val=ABILITIES)
    harness.join(role="builder").type('@eval room.find("groom").pursue("at(vault)")', wait=1.5)
    harness.edit({"manor/it.val": ABILITIES.replace("go(", "stroll(")})
    harness.wait(9)
    assert places(harness) == ["vault"]


@pytest.mark.parametrize(
    ("more", "fault"),
    [
        ('goals = [\n"at(yard)",\n"at(vault"]', r"groom\.toml:4: "),
        ('goals = ["seem(tower)"]', r"groom\.toml:2: nothing can ever assert 'seem'.*Did you mean 'seen'"),
        ('agent = "savant"', r"groom\.toml:2: it\.val has no agent 'savant'.*Did you mean 'servant'"),
        ("pace = 0", r"groom\.toml:2: 'pace' must be at least 50(?!\.0)"),
    ],
)
def test_faults_in_an_npcs_file(with_scripts, more, fault):
    with pytest.raises(FileFaults, match=fault):
        with_scripts(val=ABILITIES, more=more)


def test_goals_need_abilities(with_scripts):
    with pytest.raises(FileFaults, match="'goals' needs abilities"):
        with_scripts(more=TO_THE_VAULT)
