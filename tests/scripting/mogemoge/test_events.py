"""Room events, tokens and timers."""

import pytest

from server.content.event_names import STANDARD_EVENTS
from tests.support.worlds import MANOR, room

RECORDER = "".join(
    f'join *p.{name}(a, b) {{ push(seen, p + " {name} " + a + " " + b); }}\n'
    for name in (*STANDARD_EVENTS.actions, *STANDARD_EVENTS.others)
)
DEEDS = [
    ("say Hi", "say Hi nil"),
    ("emote nods", "emote nods nil"),
    ("take key", "take iron key nil"),
    ("open chest", "open oak chest nil"),
    ("take tin", "take tin lamp nil"),
    ("put tin in chest", "put tin lamp oak chest"),
    ("take red", "take red lamp nil"),
    ("use red", "use red lamp nil"),
    ("give red to bob", "give red lamp Bob"),
    ("north", "leave Hall nil|enter Yard nil"),
    ("unlock east", "unlock iron door nil"),
    ("lock east", "lock iron door nil"),
    ("drop key", "drop iron key nil"),
    ("take moon", ""),
]


@pytest.mark.parametrize(
    ("doer", "how"), [("Ann", "{}"), ("Ann", "ap M({})"), ("groom", '@eval zone.groom.do("{}")')]
)
def test_every_deed_is_an_event_whoever_does_it(build, doer, how):
    harness = build({"zone": f"seen = [];\n{RECORDER}"})
    ann, _ = harness.join(role="builder"), harness.join("Bob")
    ann.type('@eval zone.groom = room.find("groom")')
    for line, events in DEEDS:
        ann.type("@eval while (pop(zone.seen)) { }", how.format(line))
        if how.startswith("ap"):
            events = f"ap_start M({line}) nil|{events}|ap_{'finish' if events else 'fail'} nil nil"
        expected = "|".join(f"{doer} {event}" for event in events.split("|") if event)
        assert ann.type('@eval join_text(zone.seen, "|")') == f'"{expected}"'


def test_login_and_logout_but_not_a_takeover(build):
    harness = build({"yard": 'join *p.login { tell("in " + p); } join *p.logout { tell("out " + p.room); }'})
    bob = harness.join("Bob")
    harness.join("Ann")
    harness.join("Ann").leave()
    assert bob.heard() == "Ann appears.\nin Ann\nout Yard\nAnn fades away."


def test_turns_scope_and_consuming(build):
    names = ["zone", "yard", "hall", "npcs/groom", "items/lamp", "items/key", "farm/zone"]
    scripts = {name: f'join *p.say {{ p.tell("{name}"); }}' for name in names}
    scripts["npcs/groom"] += ' join p.say(text) where text == "hush" { }'
    ann = build(scripts).join()
    assert ann.type("say x").split("\n")[1:] == ["items/key", "items/lamp", "npcs/groom", "yard", "zone"]
    assert ann.type("say hush").split("\n")[1:] == ["items/key", "items/lamp", "npcs/groom"]
    assert ann.type("take lamp", "n", "say x").split("\n")[1:] == ["items/lamp", "hall", "zone"]
    assert ann.type("s", "s", "say x").split("\n")[1:] == ["items/lamp", "farm/zone"]


CURSE = 'join *p.%s *q.cursed(by, n) where p == q { p.tell("%s " + by + n); }'


def test_a_token_travels_between_zones_and_over_a_crash(build):
    harness = build(
        {
            "yard": 'join *p.take(item) { p.throw("cursed", item, [1]); item.throw("warm"); }'
            + CURSE % ("leave", "left"),
            "farm/zone": CURSE % ("enter", "came") + CURSE % ("say", "said"),
        }
    )
    ann = harness.join(role="builder")
    assert ann.type("take key", "south").endswith("\nleft iron key[1]\ncame iron key[1]")
    assert ann.type("@tokens manor") == "There are no such tokens in manor."
    harness.crash()
    ann = harness.join(role="builder")
    assert ann.type("say x").endswith("said iron key[1]")
    assert ann.type("@tokens").split("\n")[1:] == ["  Ann.cursed(iron key, [1])", "  iron key.warm()"]
    bob = harness.join("Bob", role="builder")
    ann.leave()
    assert "no such tokens" in bob.type("@tokens farm")


def test_a_consumed_token_stays_consumed_and_age_is_kept(build):
    harness = build(
        {"yard": 'join *p.emote { p.throw("queued"); } join p.say q.queued { tell("next: " + q); }'}
    )
    for name in ("Cy", "Ann", "Bob"):
        harness.join(name).type("emote waits")
    assert harness.join("Ann").type("say go").endswith("next: Cy")
    harness.crash()
    players = [harness.join(name) for name in ("Cy", "Ann", "Bob")]
    assert [players[0].type("say go").split("\n")[1:] for _ in range(3)] == [["next: Ann"], ["next: Bob"], []]


def test_throws_that_wait_together_share_an_ignition_and_unrelated_handlers_stay_quiet(build):
    script = """
    join *p.say { throw a; throw b; }
    join *r.a *s.b { tell("both"); }
    join *p.emote { throw c; }
    """
    ann = build({"yard": script}).join()
    assert ann.type("say x") == 'You say, "x"\nboth'
    assert ann.type("emote x") == "Ann x"


def test_an_explicit_ignition_fires_at_once_and_only_once(build):
    toml = {"yard": """[commands]\npull = 'throw lever; ignition; tell("after");'"""}
    assert build({"yard": 'join *r.lever { tell("clunk"); }'}, toml).join().type("pull") == "clunk\nafter"


def test_timers_survive_a_crash_and_wait_for_their_player(build):
    harness = build(
        {"zone": 'join *p.say { p.after(10, "ding"); p.after(20, "ding"); } join p.ding { p.tell("ding"); }'}
    )
    harness.join().type("say x", wait=15)
    harness.crash(down_for=3)
    ann = harness.join()
    assert ann.type("north", wait=1.9).endswith("up.")
    assert ann.type("", wait=0.2) == "ding"
    ann.type("say x")
    ann.leave()
    harness.wait(100)
    assert harness.clock.next_due() is None
    assert harness.join().type("", wait=100) == "ding"
    harness.crash()
    assert harness.join().type("", wait=100) == ""


def test_a_repeating_timer_of_an_npc(build):
    script = 'n = 0; every(2, "tick"); join who.tick where who == self { n = n + 1; say(n); if (n == 3) { cancel("tick"); } }'
    assert build({"npcs/groom": script}).join().type("", wait=60).split("\n") == [
        f'The groom says, "{n}"' for n in (1, 2, 3)
    ]


def test_a_handler_that_moves_a_programmed_avatar(build):
    ann = build({"hall": 'join *p.enter { p.move("tower"); }'}).join()
    assert ann.shown("s(i^i)eHFQv(reg)uv(reg)v(cnt)") == [
        "reg = Fj(manor/tower)",
        "reg = manor/tower",
        "cnt = 2",
    ]


def test_a_thing_that_is_moved_and_dropped_in_one_command_listens_in_its_new_room(build):
    toml = {"yard": """[commands]\nfly = 'player.move("farm/field"); player.do("drop key");'"""}
    ann = build({"items/key": "join *p.say { p.tell(room); }"}, toml).join()
    assert ann.type("take key", "fly", "say x").endswith("\nField")
    assert ann.type("north", "say x") == 'You say, "x"'


def test_a_carried_script_keeps_its_objects_tokens_and_ids_follow_the_author(build):
    key = """cell = object { on = method() { throw charged; }; }; cell.on();
    join *p.say *c.charged { p.tell(zone.reward(p).id); }"""
    harness = build({"items/key": key, "farm/zone": 'reward = method(p) { result p.spawn("coin"); };'})
    harness.edit({"farm/items/coin.toml": MANOR["manor/items/coin.toml"]})
    assert harness.join().type("take key", "south", "say x").endswith("\nfarm/coin")


@pytest.mark.parametrize(("work", "commands"), [(0, 1), (300, 7)])
def test_taking_many_things_fires_the_handler_of_each(build, work, commands):
    script = (
        f"join *p.take(item) where item == self {{ p.n = (p.n || 0) + 1; for (i in range({work})) {{ }} }}"
    )
    harness = build({"items/coin": script})
    harness.edit({"manor/yard.toml": room("Yard", f"items = {['coin'] * 70}")})
    harness.wait(1)
    ann = harness.join(role="builder")
    assert ("in one go" in ann.type("take all")) == (commands > 1)
    ann.type(*["take all"] * (commands - 1), "")
    assert ann.type("@eval [player.n, len(player.contents())]") == "[70, 70]"


def test_a_handler_can_end_a_take_all_by_moving_the_taker(build):
    ann = build({"yard": 'join *p.take { p.move("tower"); }'}).join()
    assert ann.type("take all", "i") == "You are carrying a tin lamp."
