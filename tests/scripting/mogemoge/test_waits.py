"""`wait` stops a command or a handler, and the rest runs later."""

from random import Random

import pytest

from server.scripting import limits
from tests.support.harness import Harness
from tests.support.worlds import MANOR, scripted


def verb(code, owner="yard"):
    return {owner: f"[commands]\nscene = '''{code}'''"}


def random_block(chance, depth, in_loop=False):
    def statement():
        inner = lambda loops: random_block(chance, depth - 1, loops)  # noqa: E731
        name = chance.choice("ab")
        simple = ["wait(1);", "wait(1);", "push(log, [a, b]);", f"{name} = a + b + 1;", f"my {name} = a + 2;"]
        simple += ["if (a % 3 == 0) { break; }", "if (b % 2 == 0) { continue; }"] * in_loop
        nested = [
            lambda: (
                f"if (a % 2 == 0) {{ {inner(in_loop)} }} else if (b > 9) {{ result; }} else {{ {inner(in_loop)} }}"
            ),
            lambda: f"for ({name} in [b, 2, a]) {{ {inner(True)} }}",
            lambda: f"my n = 0; while (n < 2) {{ n = n + 1; {inner(True)} }}",
        ]
        return chance.choice(nested)() if depth and chance.random() < 0.5 else chance.choice(simple)

    return " ".join(statement() for _ in range(chance.randint(2, 4)))


def test_waiting_changes_only_the_timing(build):
    """Each random program is also run in a room whose own `wait` does nothing."""
    programs = [f"my a = 1; my b = 2; {random_block(Random(seed), 3)} push(log, a);" for seed in range(40)]
    commands = "[commands]\n" + "".join(f"p{n} = '{code}'\n" for n, code in enumerate(programs))
    scripts = {"tower": "log = [];", "attic": "log = []; wait = method() { };"}
    harness = build(scripts, dict.fromkeys(scripts, commands))
    ann, bob, waited = harness.join(role="builder"), harness.join("Bob", "builder"), 0
    ann.type("@teleport tower"), bob.type("@teleport attic")
    for number, code in enumerate(programs):
        assert ann.type("@eval log = [];", f"p{number}") == bob.type("@eval log = [];", f"p{number}") == ""
        waited += bool(harness.game.scripts.timers.alarms.groups)
        harness.wait(1000)
        assert ann.type("@eval log") == bob.type("@eval log"), code
    assert waited > 20


def test_a_handler_goes_on_after_a_crash_with_its_locals(build):
    script = """my top = "top";
      join *who.unlock(door) { my a = [1]; my b = {"same": a}; my unused = method() { };
        for (n in [1, 2]) { if (n > 0) { wait(5); push(a, n); } }
        door.lock(); who.tell([b, top]); }"""
    harness = build({"hall": script})
    harness.join().type("take key", "n", "unlock east")
    harness.wait(6)
    harness.crash()
    ann = harness.join(role="builder")
    assert "hall.moge:3 for 4.0 s, who = Ann, door = iron door, a = [1, 1]" in ann.type("@inspect")
    assert "It is waiting at" in ann.type("@why unlock")
    harness.wait(5)
    assert ann.heard() == 'The iron door locks with a click.\n[{"same": [1, 1, 2]}, "top"]'


@pytest.mark.parametrize(
    ("end", "said"), [('refuse("Too late.");', "Too late."), ("print 1 / 0;", "by zero")]
)
def test_only_the_part_after_a_wait_is_undone(build, end, said):
    ann = build(toml=verb(f"player.n = 1; wait(1); player.n = 2; {end}")).join(role="builder")
    assert said in ann.type("scene", wait=2)
    assert ann.type("@eval player.n") == "1"


def test_a_wait_is_undone_with_the_command_that_began_it(build):
    ann = build(toml=verb('wait(1); tell("Later.");')).join(role="builder")
    assert "Later." not in ann.type('@eval player.do("scene"); print 1 / 0;', wait=3)


def test_it_ends_with_its_owner_and_rests_while_that_is_out_of_play(build):
    harness = build(toml=verb('wait(5); player.tell("Tick.");', "items/key"))
    ann = harness.join(role="builder")
    ann.type("take key", "scene")
    ann.leave()
    harness.wait(60)
    ann = harness.join(role="builder")
    assert ann.type("", wait=0.1) == "Tick."
    assert ann.type("scene", '@eval player.find("key").destroy();', "", wait=2) == ""
    assert not harness.game.scripts.timers.alarms.groups


def test_it_goes_on_without_a_player_who_has_left(build):
    harness = build(toml=verb('my key = find("key"); key.destroy(); wait(5); tell([player.room, key]);'))
    ann, bob = harness.join(), harness.join("Bob")
    ann.type("scene")
    ann.leave()
    assert bob.type("", wait=6) == "[nil, nil]"


@pytest.mark.parametrize("is_live", [True, False])
def test_an_edit_ends_the_waits_of_that_code_alone(build, is_live):
    script = 'join *p.say { wait(5); tell("Handler."); }'
    harness = build({"yard": script}, verb('wait(5); tell("Command.");'))
    harness.join().type("say hi", "scene")
    (harness.edit if is_live else harness.crash)({"manor/yard.moge": script.replace("Handler", "Changed")})
    if is_live:
        harness.edit({"manor/yard.moge": script})
    assert harness.join().type("", wait=6) == "Command."


def test_it_keeps_its_principals(build):
    harness = build(toml=verb('wait(1); zone.room("farm/field").n = 1; tell("Done.");'))
    bob = harness.join("Bob")
    harness.game.roles.grant(bob.player, "builder", ["manor"])
    bob.type('@eval player.do("scene");')
    harness.crash()
    bob = harness.join("Bob")
    assert "outside the zones" in bob.type("", wait=2)
    assert bob.type("scene", wait=2) == "Done."


@pytest.mark.parametrize(
    ("code", "why"),
    [
        ("my f = method() { }; wait(1); f();", "cannot keep 'f': a method cannot be stored"),
        ("for (o in [1, object { }]) { wait(1); }", "the rest of this loop's list"),
        ("my l = range(5000); wait(1); print l;", "16,384 characters"),
        ("my f = method() { wait(1); }; f();", "cannot work here"),
        ("my x = wait(1);", "cannot work here"),
        ('wait("soon");', "seconds to a year"),
        ("wait(-1);", "seconds to a year"),
    ],
)
def test_mistakes_are_reported_at_once(build, code, why):
    answer = build(toml=verb(code)).join(role="builder").type("scene")
    assert why in answer and "yard.toml:" in answer


def test_what_only_the_wait_itself_uses_is_not_kept(build):
    ann = build(toml=verb('my o = object { n = 0; }; wait(o.n); tell("On.");')).join()
    assert ann.type("scene", wait=0.2) == "On."


def test_vetoes_and_letters_cannot_wait(build):
    letter = {"yard": '[ap.commands]\nW = { moge = "wait(1);" }'}
    ann = build({"yard": "join *p.before_take { wait(1); }"}, letter).join(role="builder")
    assert "cannot be kept waiting" in ann.type("take key")
    assert "cannot work here" in ann.type("ap W", wait=1)


def test_waits_are_limited_apart_from_timers(build, monkeypatch):
    monkeypatch.setattr(limits, "WAITS", 40)
    ann = build(toml=verb("wait(60);")).join(role="builder")
    assert ann.type(*["scene"] * 40) == ""
    assert "waiting 40 times at once" in ann.type("scene")
    assert ann.type('@eval after(1, "x")') == "nil"


@pytest.mark.parametrize("start", ["throw start();", 'after(15, "start");'])
def test_a_loop_that_a_load_starts_is_not_doubled_by_a_restart(tmp_path, start):
    loop = 'join x.start() { while (true) { wait(10); self.tell("tick"); } }'
    game = Harness(tmp_path, MANOR | scripted({"yard": loop + start}))
    for _ in range(3):
        ann = game.join()
        game.wait(21)
        ann.heard()
        game.wait(30)
        assert ann.heard().count("tick") == 3
        game.crash()


def test_a_loop_that_a_load_starts_only_once_outlives_a_restart(tmp_path):
    code = """
        join x.start() { my n = 0; while (true) { wait(10); n = n + 1; self.tell("tick " + n); } }
        if (!self.begun) { self.begun = true; throw start(); }
    """
    game = Harness(tmp_path, MANOR | scripted({"yard": code}))
    game.wait(11)
    game.crash()
    ann = game.join()
    game.wait(10)
    assert ann.heard() == "tick 2"
