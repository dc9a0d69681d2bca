"""Loops, rest, the end, and what is saved."""

import json
import math

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.scripts.pdl.helpers import RunningScript, compiled, fault, program

FOLLOW = "add_value('sail', 2 * value('wind') - actuator_value('sail'))"


def test_readings_are_clamped_and_kept():
    running = RunningScript(program(FOLLOW))
    assert running.loop(wind=99) == ["wind", "sail"]
    assert running.loop() == running.loop(wind=math.inf) == []
    assert running.values == {"wind": 10, "sail": 20, "wear": 0}
    assert "not a number" in fault(running.loop, wind=math.nan).message


def test_proposals_are_summed_exactly_and_clamped_once():
    running = RunningScript(
        program(
            "for (var x of [1e30, 1, -1e30, true]) add_value('sail', x); add_value('wear', value('sail') - 1)"
        )
    )
    running.loop()
    assert running.values == {"wind": 0, "sail": 2, "wear": 0}


def test_an_initial_value_is_clamped():
    assert RunningScript(program("", "add_quantity('x', 5, 1, 0)")).values["x"] == 1


def test_machines_of_one_script_share_nothing():
    script = compiled(program("add_value('sail', gusts[0])", "gusts.push(Math.random())", "var gusts = []"))
    first, second, again = (RunningScript(script, seed) for seed in (1, 2, 1))
    for running in (first, second, again):
        running.loop()
    assert first.values == again.values != second.values


def test_connections_are_known_with_and_without_running():
    running = RunningScript(
        program("", "\nconnect_sensor('wind', 'room.wind')\nconnect_actuator('sail', 'self.' + 'sail')")
    )
    assert [(each.kind, each.path, each.place.line) for each in running.machine.script.connections] == [
        ("sensor", "room.wind", 3)
    ]
    assert [(each.path, each.place.line) for each in running.machine.quantities.values()] == [
        ("room.wind", 3),
        ("self.sail", 4),
        (None, 2),
    ]


def test_a_count_runs_down_and_is_no_rest():
    running = RunningScript(program("", "run_pdl(2)"))
    states = [(running.loop(), running.machine.loops_left, running.machine.at_rest)[1:] for _ in range(3)]
    assert states == [(1, False), (0, True), (0, True)]
    assert RunningScript(program(FOLLOW, "run_pdl(0)")).loop(wind=1) == []


def test_quit_runs_once_and_may_propose():
    running = RunningScript(
        program(FOLLOW, top="var done; function pdl_quit() { done = 1; add_value('sail', -1) }")
    )
    assert [quantity.name for quantity in running.machine.quit(running.run)] == ["sail"]
    assert running.machine.quit(running.run) == running.loop(wind=4) == []
    assert running.values["sail"] == -1


def loops_until_rest(running, **readings):
    return next(
        (count for count in range(1, 2000) if (running.loop(**readings), running.machine.at_rest)[1]), None
    )


def test_rest():
    assert loops_until_rest(RunningScript(program(FOLLOW)), wind=3) == 2
    assert loops_until_rest(RunningScript(program("Math.random()"))) is None
    assert loops_until_rest(RunningScript(program("add_value('wear', 1e-9)"))) is None


def test_a_decay_comes_to_rest_and_can_grow_again():
    running = RunningScript(
        program("add_value('x', value('x') * (value('wind') ? .05 : -.1))", "add_quantity('x', 1, 0, 1)")
    )
    assert 200 < loops_until_rest(running) < 300
    assert loops_until_rest(running, wind=1) and running.values["x"] == 1


def test_a_damped_spring_comes_to_rest():
    running = RunningScript(
        program(
            "add_value('x', value('sail')); add_value('sail', (50 - value('x')) / 10 - value('sail') / 5)",
            "add_quantity('x', 99, 0, 0)",
        )
    )
    assert loops_until_rest(running) and math.isclose(running.values["x"], 50)


def test_what_is_saved_fits_an_edited_program():
    old = RunningScript(program(FOLLOW, "run_pdl(5)"))
    old.loop(wind=8)
    data = json.loads(json.dumps(old.machine.save()))
    same = RunningScript(program(FOLLOW, "run_pdl(5)"))
    edited = RunningScript(
        "function pdl_main() { add_quantity('new', 9, 0, 3); add_quantity('sail', 12, 0, 0); run_pdl(7) }"
    )
    for running in (same, edited):
        running.machine.restore(data)
    assert (same.values, same.machine.loops_left) == (old.values, 4)
    assert (edited.values, edited.machine.loops_left) == ({"new": 3, "sail": 12}, 7)


def test_a_program_that_has_ended_stays_ended():
    text = program("", "run_pdl(1)", "function pdl_quit() { add_value('wear', 1) }")
    old, new = RunningScript(text), RunningScript(text)
    old.loop()
    old.machine.quit(old.run)
    new.machine.restore(old.machine.save())
    assert (new.machine.quit(new.run), new.machine.loops_left, new.values["wear"]) == ([], 0, 1)


def bodies(*terms):
    term = st.sampled_from(
        ["value('wind')", "value('sail')", "value('x')", "0.1", "-0.7", "1e16", "-1e16", *terms]
    )
    proposal = st.builds(
        "add_value('{}', {} {} {});".format,
        st.sampled_from(["sail", "x"]),
        term,
        st.sampled_from("+-*<"),
        term,
    )
    return st.lists(st.lists(proposal, min_size=1, max_size=3).map(" ".join), min_size=2, max_size=5)


def history(processes, order):
    adds = "".join(f"add_process('p{number}');" for number in order)
    functions = "".join(f"function p{number}() {{ {processes[number]} }}" for number in order)
    running = RunningScript(program("", f"add_quantity('x', 1e20, -1e20, 0.3); {adds}", functions))
    return [(running.loop(wind=wind), running.values) for wind in (0.3, 7, 7, 2)]


@settings(max_examples=25)
@given(bodies("Math.random()"), st.data())
def test_the_order_in_which_processes_are_added_never_matters(processes, data):
    order = range(len(processes))
    assert history(processes, order) == history(processes, data.draw(st.permutations(order)))


@settings(max_examples=25)
@given(bodies(), st.data())
def test_the_order_in_which_processes_run_never_matters(processes, data):
    """They run in order of name, so here they swap bodies."""
    order = range(len(processes))
    assert history(processes, order) == history(data.draw(st.permutations(processes)), order)
