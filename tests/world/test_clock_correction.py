"""Waits keep their length when the machine's clock is set back between two runs."""

import pytest

ISL = """"nap" = { DURATION(20, 20). START: execute [> speak(["One", "Two", "Three"], 8); <]. }.
"rise" = { START: execute [> say("Up"); <]. }.
when true tryto start "nap". when "nap" is past tryto start "rise".
"""


@pytest.mark.parametrize("restarts", [1, 2])
def test_timers_programs_and_mutes_have_as_long_to_go_as_before(build, restarts):
    harness = build({"yard": 'join r.ring { tell("Ding"); }'})
    ann, bob = harness.join(role="admin"), harness.join("Bob")
    ann.type('@eval room.after(30, "ring")', "ap w(30000)t(Awake)")
    harness.game.sanctions.impose("mute", "bob", 30, "")
    harness.wait(10)
    bob.type("n")
    for down_for in (-86_400, 0)[:restarts]:
        harness.crash(down_for=down_for)
        harness.commit()
    ann, bob = harness.join(), harness.join("Bob")
    assert ann.type("", wait=19) == "" and "muted" in bob.type("say hi")
    story = ann.type("", wait=2)
    assert "Ding" in story and "Awake" in story and bob.type("say hi") == 'You say, "hi"'


def test_an_isl_script_goes_on_as_if_nothing_had_happened(with_scripts):
    harness = with_scripts(isl=ISL)
    harness.wait(9)
    harness.crash(down_for=-86_400)
    ann = harness.join()
    assert [ann.type("", wait=seconds) for seconds in (6, 2, 4)] == [
        "",
        'The groom says, "Three"',
        'The groom says, "Up"',
    ]
