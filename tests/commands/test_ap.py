"""The `ap` command: the debugger, macros, `goto`, pace and rate."""

import pytest

from server.limits import Limits
from server.scripting.ap.macros import MOST_MACROS, MOST_OFFERS
from server.scripting.ap.scheduler import SLICE_STEPS
from tests.support.harness import Harness
from tests.support.worlds import MANOR


def test_a_syntax_error_leaves_the_old_program(ann):
    ann.type("ap w(1000)t(old)")
    assert ann.type("ap ff2(f") == "Syntax error: this parenthesis is never closed.\nff2(f\n   ^"
    assert "Did you mean 'ap stop'?" in ann.type("ap stpo")
    ann.harness.wait(1)
    assert (ann.heard(), ann.room) == ("old\nProgram finished.", "yard")


def test_a_new_program_keeps_registers_and_variables(ann):
    ann.play("""
        > ap s(5)S(n)iHw(9000)t(never)
        > ap on o^d
        Event program set.
        > ap L
        Program paused: You can't go west from here.
        It is at 'L'...
        > ap
        Program (paused): L
        Events: o^d
        Recording the way there:
        reg = 5  cnt = 1  pace = 400  n = 5
        You face north in manor/yard.
        You are on step 2 of 3 going east, 2 of 4 north.
        > ap stop
        Program stopped.
        > ap resume
        No program is paused.
    """)
    ann.harness.wait(10)
    assert ann.heard() == ""


def test_stepping_and_tracing(ann):
    ann.play("""
        > ap on m^d
        ...
        > ap step 2(i)w(9000)K(t)s(x)
        Did i. reg = , cnt = 1
        Next: '1(i)w(9000)K(t)s(x)'
        > ap step
        Did i. reg = , cnt = 2 ...
        > ap step
        Did w(9000)...
        > ap step
        Did K(t). reg = , cnt = 2
        Next: 'ds(x)'
        > ap trace
        Trace is on...
        > ap resume
        Program resumed.
        [d] reg = , cnt = 1
        [s(x)] reg = x, cnt = 1
        Program finished.
        > ap trace
        Trace is off.
        > ap step i
        Did i. reg = x, cnt = 2
        Program finished.
    """)


def test_pace_separates_moves_and_nothing_else(paced):
    ann = paced.join()
    assert ann.type("ap fK(h)K(f)t(at once)fP(100)bM(south)").endswith("at once")
    for wait, room in [(0.39, "hall"), (0.02, "tower"), (0.08, "tower"), (0.02, "hall"), (0.1, "yard")]:
        paced.wait(wait)
        assert ann.room == room


def test_a_new_program_does_not_escape_the_pace(paced):
    ann = paced.join()
    ann.type("ap F", "ap F", "ap step")
    assert ann.room == "hall"


def test_chat_does_not_pause_and_resume_restores_the_facing(paced):
    ann = paced.join()
    ann.type("ap ff", "say wait", "look", "west", "east")
    paced.wait(5)
    assert (ann.room, ann.player.facing) == ("hall", "east")
    ann.type("ap resume")
    assert ann.room == "tower"


def test_pause_holds_everything(paced):
    ann = paced.join()
    ann.type("ap ff")
    assert ann.type("ap pause", wait=5).startswith("Program paused:")
    assert ann.room == "hall"


@pytest.mark.parametrize("program", ["*t(x)", "*M(say x)", "*v(reg)"])
def test_output_obeys_the_command_rate_and_leaves_some_for_typing(paced, program):
    ann = paced.join()
    ann.type(f"ap {program}", wait=5)
    paced.wait(10)
    assert len(ann.heard().splitlines()) == pytest.approx(10 * paced.limits.commands_per_second, abs=2)
    assert ann.harness.game.rates.of(ann.player).commands.wait(paced.clock.now()) == 0


def test_endless_programs_share_one_slice_fairly(harness):
    spinners = [harness.join(f"Spin{number}") for number in range(10)]
    for spinner in spinners:
        spinner.type("ap *i")

    def counts():
        return [int(harness.game.programs.of(spinner.player).state.cnt) for spinner in spinners]

    before = counts()
    harness.clock.skip_to_next()
    assert 0 < sum(counts()) - sum(before) < SLICE_STEPS
    harness.wait(0.2)
    assert min(counts()) > 0.7 * max(counts()) > 1000


def test_an_idle_world_has_no_timers(ann):
    ann.type("ap *i", "ap w(86400000)", "ap stop", wait=0.1)
    assert ann.harness.clock.next_due() is None


def test_macros(ann):
    ann.play("""
        > ap save Hi t(hello)
        Saved...
        > ap save bad 2(
        Syntax error...
        > ap list
        Your macros: hi: t(hello)
        > ap run HI
        hello Program finished.
        > ap explain hi
        show "hello"
        > ap run hii
        You have no macro 'hii'. Did you mean 'hi'?
        > ap delete hi
        Deleted 'hi'.
        > ap list
        You have no macros...
    """)


def test_a_shared_macro_is_explained_and_waits_for_its_receiver(ann, bob):
    bob.type("ap save go t(mine)")
    ann.type("ap save go 2F", "ap share go bob", "ap save go M(drop all)", wait=5)
    assert "macro 'go-ann'. It would:\n  repeat 2 times:\n    go north\n" in bob.heard()
    assert bob.room == "yard"
    assert "of that name already" in ann.type("ap share go bob")
    bob.type("yes")
    assert bob.room == "yard"
    bob.type("ap run go-ann")
    assert bob.room == "tower"
    assert bob.type("ap list") == "Your macros:\n  go: t(mine)\n  go-ann: 2F"


def test_limits_on_macros_and_offers(ann, bob):
    for number in range(MOST_MACROS):
        ann.type(f"ap save m{number} i")
    assert "You can keep 100" in ann.type("ap save more i")
    assert "Saved" in ann.type("ap save m0 d")
    for number in range(MOST_OFFERS):
        ann.type(f"ap share m{number} bob")
    assert "no more offers" in ann.type("ap share m9 bob")
    assert bob.type("ap delete m1") == "Declined 'm1'."


def test_goto(ann):
    ann.play("""
        > goto tower
        You have not been to a room called 'tower'.
        > ap M(take key)2FBM(unlock east)M(open east)RLM(close east)M(lock east)M(up)M(chute)
        ...
        > goto the tow
        Walking to Tower with: ap 2F ...
        > goto manor/attic
        Walking to Attic with: ap BM(up) ...
        > goto vault
        Walking to Vault with: ap M(down)M(unlock east)M(open east)R ... Program finished.
        > goto vault
        You are there already.
        > ap LM(close east)M(lock east)M(drop key)
        ...
        > goto vault
        There is no way to walk to Vault from here.
    """)


def test_words_that_are_not_meant_as_programs_change_nothing(ann):
    ann.type("ap on i^i", "ap w(9000)")
    before = ann.type("ap")
    assert ann.type("ap end") == "That is not an ap command. Did you mean 'ap stop'?"
    assert ann.type("ap") == before


def test_long_explanations_are_cut_and_not_forced_on_anyone(ann, bob):
    assert ann.type(f"ap save m {'i' * 250}", "ap explain m").endswith("add 1 to cnt\n...and 50 more lines.")
    assert "can't be shared" in ann.type("ap share m bob") and bob.heard() == ""


@pytest.mark.parametrize("limits", [Limits(), Limits(commands_per_second=4, command_burst=2)])
def test_a_chatty_program_never_keeps_its_player_waiting_long(tmp_path, limits):
    harness = Harness(tmp_path, MANOR, limits=limits)
    ann = harness.join()
    ann.type("ap *t(x)", wait=9)
    assert ann.harness.game.rates.of(ann.player).commands.wait(harness.clock.now()) == 0
    ann.type("ap trace off")
    assert (
        ann.harness.game.rates.of(ann.player).commands.wait(harness.clock.now())
        <= 5 / limits.commands_per_second
    )


def test_a_long_text_in_reg_is_parsed_over_many_slices(harness, ann):
    ann.type("ap s(i)11(Z(#reg))Z(v\\(cnt\\))")
    assert ann.type("ap X") == ""
    harness.crash()
    assert harness.join().type("", wait=1) == "cnt = 2048\nProgram finished."
