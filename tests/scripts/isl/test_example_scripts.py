"""Small scripts of the kinds that builders write, checked cycle by cycle.

Rows are drawn as in a timeline: `>` started, `#` now, `|` stopped, `_` past.
"""

import pytest

from tests.scripts.isl.helpers import RunningScript, sensors


def check(text, **rows):
    """The rows in capitals are played as sensors, and the others are expected."""
    tracks = {name.lower(): row for name, row in rows.items() if name.isupper()}
    running = RunningScript(sensors(*tracks) + text)
    running.play(**tracks).wait(max(map(len, rows.values())) - running.tick)
    expected = {name: row for name, row in rows.items() if not name.isupper()}
    assert {name: running.row(name) for name in expected} == expected
    return running


def speech(name, cycles):
    """An action that the world carries out, a cycle at a time."""
    return f'''"{name}" = {{
      DATA: [> left = nil <].
      START: execute [> left = {cycles}; print "+{name}"; <].
      STOP: execute [> left = 0; print "-{name}"; <].
      STATE: set-state pnf-expression [> if (left) {{ left = left - 1; }} left && left >= 0 ? _N_ : P_F <].
    }}.'''


def test_an_ending_sensor_starts_what_it_meets():
    check('"echo" = timer(0.2, 0.2). better-if "bell" meet "echo".', BELL=".##.....", echo="...>#|__")


def test_a_tour_plays_again_whether_or_not_the_guest_stayed_to_its_end():
    check(
        """"tour" = sequence "hall", "attic". "hall" = timer(0.3, 0.3). "attic" = timer(0.2, 0.2).
        better-if "tour" only-during "guest".
        when "guest" tryto start "tour".
        when "guest" is past tryto forget "guest", "tour".""",
        GUEST=".#########..##..########",
        tour=".>####|____.>#|.>####|__",
        hall=".>##|______.>#|.>##|____",
        attic="....>#|____..._....>#|__",
    )


def test_speeches_in_a_sequence_follow_each_other_and_are_cut_off():
    running = check(
        speech("one", 2)
        + speech("two", 3)
        + """"talk" = sequence "one", "two". better-if "talk" only-during "guest".
        when "guest" tryto start "talk". when "guest" is past tryto forget "guest", "talk".""",
        GUEST="#####..##########",
        one=">##___.>##_______",
        two="...>#|....>###___",
        talk=">####|.>######|__",
    )
    assert running.printed == ["+one", "+two", "-two", "+one", "+two"]


def test_a_scene_plays_again_even_if_its_sensor_is_never_forgotten():
    running = check(
        """"bow" = { duration(0, 0.2). FORGET: execute [> print "ready" <]. }. better-if "bow" only-during "guest".
        when "guest" tryto start "bow". when not "guest" tryto forget "bow".""",
        GUEST="..####....####....",
        bow="..>#|_____>#|_____",
    )
    assert running.printed == ["ready", "ready"] and running.machine.at_rest


def test_nested_intervals_wait_for_their_parent_and_end_with_it():
    check(
        """"feast" = { duration(0, 0.4). "toast" = timer(0, 9). "cake" = timer(0, 9). when true tryto start "toast". }.
        "nap" = timer(0, 9). better-if "feast" meet "nap". when "gong" tryto start "feast".""",
        GONG="..#......",
        feast="..>###|__",
        toast="...>##|__",
        cake=".......__",
        nap="......>##",
    )


def test_stopping_a_sequence_drops_the_rest_but_stopping_a_member_moves_it_on():
    text = """"a" = {}. "b" = {}. "all" = sequence "a", "b". when true tryto start "all". when "cue" tryto stop """
    check(text + '"all".', CUE="..#...", a=">#|___", b="...___", all=">#|___")
    check(text + '"a", "b".', CUE="..#.#.", a=">#|___", b="..>#|_", all=">###|_")


def test_a_sequence_can_wait_for_a_sensor_and_be_stopped_before_it():
    text = """"ask" = timer(0.2, 0.2). "thank" = timer(0, 9). "all" = sequence "ask", "nod", "thank".
        when true tryto start "all". when "cue" tryto stop "all"."""
    check(text, NOD=".....##..", CUE=".........", ask=">#|______", thank=".......>#", all=">########")
    check(text, NOD=".........", CUE=".....#...", ask=">#|______", thank="......___", all=">####|___")


def test_a_cycle_repeats_a_sequence_while_it_is_now():
    check(
        """"in" = timer(0.1, 0.1). "out" = timer(0.2, 0.2). "breath" = sequence "in", "out". "rest" = cycle "breath".
        better-if "rest" equal "night". better-if "breath" only-during "rest".
        when "night" is past tryto forget "night", "rest".""",
        NIGHT=".########..######",
        rest=".>#######|.>#####",
        breath="..>##|_>#|..>##|_",
        out="...>#|_.>|...>#|_",
    )


def test_the_turn_under_way_outlasts_its_cycle():
    check(
        '"drip" = timer(0, 0.4). "leak" = cycle "drip". when true tryto start "leak". when "plug" tryto stop "leak".',
        PLUG="...#......",
        leak=">##|______",
        drip=".>###|____",
    )


def test_wishes_are_weighed_in_source_order_and_wait_their_turn():
    check(
        """"x" = timer(0, 0.2). "y" = timer(0, 0.2). "z" = timer(0, 0.2).
        better-if "x", "y", "z" not-during "x", "y", "z". when true tryto start "z", "x"; start "y".""",
        z=">#|_____",
        x="..>#|___",
        y="....>#|_",
    )


def test_a_wish_stops_nothing_else():
    text = '"sit" = {}. "sip" = {}. better-if "sip" only-during "sit". when true tryto start "sit", "sip".'
    check(text + 'when "cue" tryto stop "sit".', CUE="..##", sit=">###", sip=">###")
    check(text + 'when "cue" tryto stop "sit", "sip".', CUE="..#.", sit=">#|_", sip=">#|_")


def test_a_granted_start_does_not_hold_up_a_later_stop():
    check(
        """"a" = {}. "b" = {}. better-if "a" different "b".
        when true tryto start "a". when "cue" tryto start "b"; stop "a".""",
        CUE="..#.",
        a=">#|_",
        b="..>#",
    )


def test_the_least_time_beats_a_wish_but_not_a_sensor():
    text = '"hum" = timer(0.4, 9). when true tryto start "hum".'
    check(text + 'when "cue" tryto stop "hum".', CUE=".#####", hum=">###|_")
    check(text + 'better-if "hum" not-during "cue".', CUE="..####", hum=">#|___")


def test_sensors_win_over_a_forced_start():
    check(
        '"wave" = timer(0, 9). better-if "wave" equal "ship". better-if "wave" not-during "fog".',
        SHIP=".########",
        FOG="###...#..",
        wave="...>##|__",
    )


def test_a_conflict_stays_in_its_part():
    check(
        """"wave" = timer(0, 9). better-if "wave" equal "ship". better-if "wave" not-during "fog".
        "a" = timer(0.2, 0.2). "b" = timer(0, 9). better-if "a" meet "b". when true tryto start "a".""",
        SHIP="#####",
        FOG="#####",
        wave=".....",
        b="..>##",
    )


def test_with_no_way_on_nothing_is_granted_until_time_makes_one():
    running = check(
        """"act" = { duration(0, 0.2). "aria" = timer(0.6, 9). }. "bow" = timer(0, 9). better-if "act" before "bow".
        when true tryto start "aria", "bow".""",
        act=">#|_____",
        aria=">#####|_",
        bow=".......>",
    )
    assert running.history[3].desired == {"act": "P", "aria": "N", "bow": "NF"}


def test_start_is_repeated_until_the_state_follows():
    running = check(
        """"lift" = { START: execute [> print "heave" <]; STATE: set-state pnf-expression [> world.up ? _N_ : P_F <];
        duration(0, 0.3). }. when true tryto start "lift".""",
        UP="...####.",
        lift=">>>##||_",
    )
    assert running.printed == ["heave"] * 3


def test_wishes_in_functions_are_for_the_next_cycle_and_forget_for_this():
    check(
        """"tick" = { duration(0, 0.1). STOP: start "tock"; forget "tick". }.
        "tock" = { duration(0, 0.1). STOP: forget "tock"; start "tick". }. when "key" tryto start "tick".""",
        KEY="#.......",
        tick=">|..>|..",
        tock="..>|..>|",
    )


def test_an_action_can_be_over_at_once():
    check(
        '"wink" = { START: set-state past. }. "grin" = {}. "both" = sequence "wink", "grin". when true tryto start "both".',
        wink=">___",
        grin=".>##",
    )


def test_durations_from_code_are_worked_out_at_each_start():
    check(
        """"toll" = { DATA: [> n = 0 <]. START: execute [> n = n + 1 <]. duration(0, [> n / 10 <]). }.
        "peal" = cycle "toll". when true tryto start "peal".""",
        toll=".>|_>#|_>##|_",
    )


def test_set_duration_replaces_the_bounds():
    check(
        '"nap" = { duration(9, 9). START: if "tea" set-duration(0, 0.2). }. when true tryto start "nap".',
        TEA="#...",
        nap=">#|_",
    )


@pytest.mark.parametrize("origin", [0, 1.8e9, 1.8e9 + 0.0335])
def test_timers_are_exact(origin):
    for tenths in range(1, 40, 3):
        running = RunningScript(
            f'"t" = timer({tenths / 10}, {tenths / 10}). when true tryto start "t".', origin
        )
        running.tick = tenths * 7
        assert running.wait(tenths + 2).row("t") == ">" + "#" * (tenths - 1) + "|_"
