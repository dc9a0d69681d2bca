"""Scripts that go wrong end in a placed error, are undone, and leave the game as it was."""

import re

import pytest

RUNAWAYS = {
    "loop": "while (true) { }",
    "recursion": "my f = method() { f(); }; f();",
    "text": 'my s = "x"; while (true) { s = s + s; }',
    "list": "my l = [1]; while (true) { l = l + l; }",
    "number": "my n = 9; while (true) { n = n * n; }",
    "tokens": "while (true) { (object { go = method() { throw t; }; }).go(); }",
    "spawns": 'while (true) { room.spawn("chest"); }',
    "speech": 'while (true) { room.tell("spam"); }',
    "moves": 'while (true) { player.move("hall"); player.move("yard"); }',
    "commands": 'player.do("boom"); player.do("say again"); while (true) { }',
    "resets": "while (true) { zone.reset(); }",
    "mistake": "1 / 0;",
}
CHANGES = (
    'price = 0; n = 1; player.throw("mark"); player.spawn("coin"); room.tell("spam"); room.after(1, "t");'
)
STATE = ("look", "i", "@inspect", "@inspect me", "@tokens")


@pytest.mark.parametrize("line", ["boom", "say boom"])
@pytest.mark.parametrize("name", RUNAWAYS)
def test_a_runaway_is_undone_and_reported(build, caplog, name, line):
    script = f"n = 0;\nboom = method(player) {{\n{CHANGES} {RUNAWAYS[name]} }};\njoin *p.say {{ boom(p); }}"
    harness = build({"yard": script}, {"yard": '[commands]\nboom = "boom(player)"'})
    builder, ann = harness.join("Builder", role="builder"), harness.join()
    before = [builder.type(each) for each in STATE]
    harness.changes.clear()
    answer = ann.type(line, wait=2)
    assert answer == (
        'You say, "boom"'
        if " " in line
        else "That did not work: a script here has a fault, which has been reported."
    )
    report = builder.heard()
    assert re.search(r"yard\.(moge|toml):\d+:\d+: ", report) and "spam" not in report.split("\n")
    assert len(caplog.records) == 1 and "yard." in caplog.text
    assert not harness.changes and [builder.type(each) for each in STATE] == before


def test_an_exploding_join_ends(build):
    script = """T = object { go = method() { throw t; }; }; for (i in range(200)) { (new T).go(); }
    join *p.say *a.t *b.t *c.t *d.t { price = price + 1; }"""
    ann = build({"yard": script}).join(role="builder")
    assert "yard.moge:2:" in ann.type("say x") and ann.shown("v(price)") == ["price = 4"]


def test_npcs_that_answer_each_other_are_capped_and_undone_but_the_innocent_stand(build):
    echo = 'join *p.say where p != self { room.echoes = (room.echoes || 0) + 1; say("What?"); }'
    harness = build(
        {
            "items/key": 'join *p.say where p.kind == "player" { p.tell("fine"); }',
            "items/lamp": echo,
            "npcs/groom": echo,
        }
    )
    ann = harness.join(role="builder")
    answer = ann.type("say hi")
    assert answer.startswith('You say, "hi"\nfine\nA script of manor/') and 'says, "What?"' not in answer
    assert ann.type("@eval room.echoes") == "nil" and "no such tokens" in ann.type("@tokens")


def test_a_handler_that_feeds_itself_is_capped_but_a_countdown_is_not(build):
    script = "join *p.say(n) { throw t(to_number(n)); }\njoin r.t(n) where n > 0 { price = price + 1; throw t(n - 1); }"
    ann = build({"yard": script}).join(role="builder")
    assert "yard.moge:2:1: events have caused each other 100 times" in ann.type("say 500")
    assert ann.type("say 50") == 'You say, "50"' and ann.shown("v(price)") == ["price = 54"]


def test_one_failing_handler_leaves_the_others_and_gives_the_event_back(build):
    script = (
        'join *p.say { p.tell("one"); } join p.say { p.tell("two"); oops(); } join p.say { p.tell("three"); }'
    )
    assert build({"yard": script}).join().type("say x") == 'You say, "x"\none\nthree'


def test_a_failing_timer_rests_and_is_not_reported_at_every_ring(build, caplog):
    harness = build({"yard": 'every(0.1, "t"); join r.t { while (true) { } }'})
    rings = 0
    while harness.clock.next_due() < 1_000_020:
        rings += harness.clock.skip_to_next()
    assert rings == 4 and len(caplog.records) == 2


def test_a_traveller_arrives_whole_even_if_leaving_ran_away(build):
    scripts = {"yard": "join *p.leave { while (true) { } }", "items/key": "join *p.say { p.tell(room); }"}
    assert build(scripts).join().type("take key", "s", "say x").endswith("\nField")


def test_a_program_cannot_hide_behind_a_costly_handler(build):
    harness = build({"yard": "join *p.emote { for (i in range(4000)) { } }"})
    assert harness.join().type("ap *M(emote x)") == "Ann x"
