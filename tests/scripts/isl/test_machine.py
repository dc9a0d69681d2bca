"""What a host relies on: changes, rest, failure, saving, `why` and the timeline."""

import pytest
from wcwidth import wcswidth

from scripts.errors import ScriptError
from scripts.isl import draw_timeline
from scripts.mogemoge import Builtin
from tests.scripts.isl.helpers import RunningScript, sensors

PAIR = '"a" = timer(0.2, 0.5). "b" = timer(1, 1). better-if "a" meet "b". when true tryto start "a".'


def test_changes_are_told_once():
    running = RunningScript(
        '"t" = timer(0, 0.2). when "t" is future tryto start "t". when "t" is past tryto forget "t".'
    ).wait(6)
    assert [cycle.changes for cycle in running.history] == [
        [],
        [("t", "now")],
        [],
        [("t", "past")],
        [("t", "future")],
        [("t", "now")],
    ]


def test_current_names_the_interval_whose_function_runs():
    running = RunningScript(
        '"a" = { STATE: execute [> note() <]; START: execute [> note() <]. }. when bool-expression [> note() <] tryto start "a".'
    )
    seen = []
    running.machine.set_variables(
        {"note": Builtin("note", lambda run, args: seen.append(running.machine.current) or True, 0)}
    )
    running.cycle()
    assert [*seen, running.machine.current] == ["a", None, "a", None]


def test_it_rests_between_deadlines():
    running = RunningScript(PAIR).wait(2)
    assert running.machine.at_rest and running.machine.next_deadline == pytest.approx(0.2, abs=0.001)
    assert running.wait(1).machine.next_deadline == pytest.approx(0.5, abs=0.001)
    assert running.wait(20).machine.at_rest and running.machine.next_deadline is None


@pytest.mark.parametrize(
    ("code", "rests"),
    [
        ("n = 1", True),
        ("own = 1", True),
        ("n = n + 1", False),
        ("own = own + 1", False),
        ("l[0] = l[0] + 1", False),
        ("random() < 0", False),
    ],
)
def test_code_that_would_go_on_differently_is_not_at_rest(code, rests):
    running = RunningScript(
        f'declare [> n = 0; l = [0]; <]. "a" = {{ DATA: [> own = 0 <]. STATE: execute [> {code} <]. }}.'
    )
    assert running.wait(3).machine.at_rest == rests


def test_a_failed_cycle_leaves_the_last_good_state():
    running = RunningScript(
        PAIR.replace("timer(1, 1)", "{ DATA: [> n = 0 <]. START: execute [> n = 1; oops; <]. }")
    ).wait(5)
    before = running.machine.save(), running.machine.variables(), running.machine.states()
    with pytest.raises(ScriptError, match="oops"):
        running.cycle()
    running.run.undo.roll_back(0)
    assert (running.machine.save(), running.machine.variables(), running.machine.states()) == before
    assert running.machine.current is None


def test_data_cannot_grow_for_ever():
    running = RunningScript('"a" = { DATA: [> l = [] <]. STATE: execute [> l = [l, range(1000)] <]. }.')
    with pytest.raises(ScriptError, match="keeps more than"):
        running.wait(100)


def edited(running, text):
    after = RunningScript(text)
    after.tick = running.tick
    after.machine.restore(running.machine.save())
    return after


def test_an_edit_keeps_what_it_can():
    running = edited(
        RunningScript(PAIR).wait(7), '"new" = {}. "b" = timer(0.4, 0.4). when true tryto start "b".'
    ).wait(4)
    assert (running.row("new"), running.row("b")) == ("....", "##|_")
    assert [cycle.changes for cycle in running.history] == [[], [], [], [("b", "past")]]


def test_a_part_that_an_edit_leaves_no_way_on_begins_again():
    text = """"a" = timer(0, 0.1). "b" = timer(0, 0.3). "x" = timer(0, 0.1). "y" = {}. "apart" = {}.
        when true tryto start "a", "b", "apart"."""
    ties = 'better-if "a" meet "x". better-if "b" meet "y". better-if "x" not-during "y".'
    running = edited(RunningScript(text).wait(6), text + ties).wait(5)
    assert [running.row(name) for name in ("a", "b", "x", "y", "apart")] == [
        ">|___",
        ">##|_",
        ".>|__",
        "...>#",
        "#####",
    ]


def test_why():
    running = RunningScript(
        sensors("guest", "noise")
        + """
        "song" = timer(0.5, 9). "tale" = timer(0, 9). "idle" = {}.
        "show" = { "verse" = {}. when true tryto start "verse". }.
        "bow" = timer(0, 9).
        better-if "song" not-during "tale".
        better-if "show" not-during "noise".
        better-if "song" meet "bow".
        when "guest" tryto start "song", "tale", "verse".
        when "guest" is past tryto stop "song"; forget "idle"."""
    )
    assert running.machine.why("song") == ["The script has not run a cycle yet."]
    running.cycle(noise=True)
    assert running.machine.why("song") == [
        '"song" is future.',
        "The `when` on line 8 would start it, but its condition is false.",
    ]
    running.cycle(guest=True)
    assert running.machine.why("song") == ['"song" is being started.']
    running.cycle()
    assert {name: running.machine.why(name)[1:] for name in ("tale", "verse", "bow", "idle", "song")} == {
        "tale": [
            "The wish on line 8 to start it was refused.",
            'It cannot start while "song" is now: "song" not-during "tale" (line 5).',
        ],
        "verse": [
            'The `when` on line 3 would start it, but "show" is not now.',
            "The wish on line 8 to start it was refused.",
            'It cannot start while "noise" is now: "verse" only-during "show" (line 3, by nesting), "show" not-during "noise" (line 6).',
        ],
        "bow": [
            'It is to start when "song" ends: "song" meet "bow" (line 7).',
            'It cannot start while "song" is now: "song" meet "bow" (line 7).',
        ],
        "idle": ["Nothing asks to start it."],
        "song": [
            "It runs for at least 0.5 s, and they are not over.",
            "It is stopped 9 s after its start.",
            "The `when` on line 9 would stop it, but its condition is false.",
            'It is to stop when "bow" starts: "song" meet "bow" (line 7).',
        ],
    }
    running.play(guest="......")
    assert running.machine.why("song") == [
        '"song" is past until it is forgotten.',
        "Nothing asks to forget it.",
        'Even if it is forgotten, it is skipped while "bow" is now: "song" meet "bow" (line 7).',
    ]
    with pytest.raises(ScriptError) as caught:
        running.machine.why("sung")
    assert caught.value.summary() == "there is no interval 'sung'. Did you mean 'song'?"


def test_a_timeline_fills_in_the_cycles_that_were_slept_through():
    history = list(enumerate(RunningScript(PAIR).wait(18).history))
    awake = [history[number] for number in (0, 1, 5, 6, 15, 16, 17)]
    assert draw_timeline(awake, ["a", "b"])[:3] == [
        "seconds 0         1",
        "a       >####|____________",
        "b       .....>#########|__",
    ]


@pytest.mark.parametrize("width", [20, 40, 80])
@pytest.mark.parametrize("seconds", ["0.1", "30"])
def test_a_long_timeline_fits(width, seconds):
    name = "長い名前" * 10
    running = RunningScript(
        f'"{name}" = timer(0, {seconds}). "loop" = cycle "{name}". when true tryto start "loop".'
    ).wait(700)
    rows = draw_timeline(enumerate(running.history), running.script.names, width, most_bands=2)
    assert max(map(wcswidth, rows)) <= width and sum(row.startswith("loop") for row in rows) <= 2
    assert ">" in rows[1] and rows[1].startswith("長い")
