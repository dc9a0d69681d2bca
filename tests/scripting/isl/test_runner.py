"""ISL in the world."""

import pytest

from server.content.faults import FileFaults
from tests.support.worlds import MANOR

VISITOR = '"visitor" = { STATE: set-state pnf-expression [> len(room.players()) > 0 ? _N_ : P_F <]. }.\n'
GREETING = f"""{VISITOR}
"greeting" = {{ START: execute [> speak(["One.", ":bows.", "Three."]); <]. }}.
better-if "greeting" only-during "visitor".
when "visitor" tryto start "greeting".
when "visitor" is past tryto forget "visitor", "greeting".
"""
WHOLE_GREETING = 'The groom says, "One."\nThe groom bows.\nThe groom says, "Three."'


def once(code, more=""):
    return f'"a" = {{ START: execute [> {code} <]. }}. when true tryto start "a". {more}'


def test_a_speech_takes_time_is_cut_off_and_plays_again(with_scripts):
    harness = with_scripts(isl=GREETING)
    ann = harness.join()
    assert [ann.type("", wait=2) for _ in range(4)] == [*WHOLE_GREETING.split("\n"), ""]
    ann.type("n", wait=1)
    assert ann.type("s", wait=1).endswith('"One."')
    ann.type("n", wait=10)
    assert ann.type("s", wait=10).endswith(f"Exits: north, south.\n{WHOLE_GREETING}")


def test_a_second_visitor_does_not_start_it_again(with_scripts):
    harness = with_scripts(isl=GREETING)
    ann = harness.join()
    harness.wait(1)
    bob = harness.join("Bob")
    ann.type("n")
    assert bob.type("", wait=20) == 'The groom bows.\nThe groom says, "Three."'


@pytest.mark.parametrize("seconds", [0.1, 1, 2.1, 3, 4.1, 9])
def test_a_crash_neither_repeats_nor_loses_a_line(with_scripts, seconds):
    harness = with_scripts(isl=GREETING)
    before = harness.join().type("", wait=seconds + 0.01)
    harness.crash()
    harness.wait(20)  # before anyone is back
    assert f"{before}\n{harness.join().type('', wait=10)}".strip() == WHOLE_GREETING


def test_it_waits_for_its_audience_for_a_minute_and_no_longer(with_scripts):
    harness = with_scripts(isl=GREETING)
    harness.join().type("", wait=1)
    harness.crash()
    harness.wait(61)
    assert harness.join().type("", wait=10) == WHOLE_GREETING


@pytest.mark.parametrize(
    ("more", "ends"),
    [
        ('"b" = { }. better-if "b" equal "a".', True),
        ('"b" = { }. better-if "b" only-during "a". when "a" tryto start "b".', True),
        ('"c" = timer(1, 1). "s" = sequence "a", "c". "b" = { }. better-if "b" only-during "s". when "s" tryto start "b".', True),
        (f'{VISITOR} better-if "a" finish or equal "visitor".', False),
    ],
)  # fmt: skip
def test_what_depends_on_an_interval_ends_with_its_task_but_a_sensor_holds_it(with_scripts, more, ends):
    harness = with_scripts(isl=once('speak("Hi");', more))
    harness.join().type("", wait=9)
    (runner,) = harness.game.scripts.scheduler
    assert set(runner.machine.states().values()) == {"P" if ends else "N"}


def test_an_edit_keeps_states_and_changed_variables_and_takes_new_constants(with_scripts):
    script = """declare [> WORD = "old"; count = 0; <].
    "tick" = { START: execute [> count = count + 1; say(WORD + count); <]. duration(1, 1). }.
    "ticking" = cycle "tick". "hello" = { START: execute [> say("Hello"); <]. }.
    when true tryto start "ticking", "hello"."""
    harness = with_scripts(isl=script)
    ann = harness.join()
    assert "Hello" in ann.type("", wait=2)
    harness.edit({"manor/it.isl": script.replace("old", "new")})
    assert ann.type("", wait=1) == 'The groom says, "new3"'
    harness.crash()
    assert harness.join().type("", wait=1.3) == 'The groom says, "new4"'


def test_silent_progress_is_stored_within_five_seconds_and_at_a_shutdown(with_scripts):
    harness = with_scripts(isl='declare [> n = 0; <]. "s" = { STATE: execute [> n = n + 1; <]. }.')

    def after_a_restart():
        harness.crash()
        harness.wait(0.11)
        (runner,) = harness.game.scripts.scheduler
        return runner.machine.variables()["n"]

    harness.wait(60)
    assert len(harness.changes) < 20 and 550 <= (count := after_a_restart()) <= 601
    harness.wait(1)
    harness.game.store_everything()
    harness.commit()
    assert after_a_restart() == count + 11


def test_it_walks_opens_doors_and_acts_through_commands_and_events(with_scripts):
    hall = {"manor/zone.toml": 'script = "z.moge"', "manor/z.moge": 'join *who.enter { zone.tell(who.name + " in " + who.room.id); }'}  # fmt: skip
    harness = with_scripts(
        isl=once('act("take key"); walk("vault"); act(["drop key", "say Done"], 0.5);'), files=hall
    )
    assert harness.join().type("", wait=10).split("\n") == [
        "The groom takes an iron key.",
        "The groom leaves north.",
        "groom in manor/hall",
        "groom in manor/vault",
    ]
    assert [thing.name for thing in harness.world.rooms["manor/vault"].things] == [
        "the groom",
        "the iron key",
    ]


@pytest.mark.parametrize(
    ("code", "reason"), [('walk("vault");', "no way there"), ('act("take moon");', "don't see 'moon'")]
)
def test_what_cannot_be_done_fails_the_rest(with_scripts, code, reason):
    more = '"b" = { START: execute [> say(failed("a")); <]. }. better-if "a" meet "b".'
    ann = with_scripts(isl=once(f'{code} speak("never");', more)).join(role="builder")
    assert ann.type("", wait=5) == 'The groom says, "true"' and reason in ann.type("@why a")


def test_state_can_read_progress_and_stop_can_have_the_last_word(with_scripts):
    script = f"""{VISITOR} "song" = {{
      START: execute [> speak(["la", "la", "la"]); <].
      STOP: execute [> speak("Well!"); <].
      STATE: set-state pnf-expression [> progress() <].
    }}. "sulk" = {{ START: execute [> emote("sulks."); <]. }}.
    better-if "song" meet "sulk".
    when "visitor" tryto start "song".
    when bool-expression [> room.hush <] tryto stop "song"."""
    ann = with_scripts(isl=script).join(role="builder")
    assert ann.type("", wait=1) == 'The groom says, "la"'
    assert ann.type("@eval room.hush = true", wait=9) == 'nil\nThe groom sulks.\nThe groom says, "Well!"'


def test_a_start_that_is_repeated_speaks_once(with_scripts):
    script = '"a" = { START: execute [> speak("Hi"); <]. STATE: set-state P_F. }. when true tryto start "a".'
    assert with_scripts(isl=script).join().type("", wait=9) == 'The groom says, "Hi"'


def test_a_room_narrates_and_changes_are_events(with_scripts):
    rules = 'join *who.interval(name, state) { tell(who.name + " " + name + " " + state); } thunder = method() { result "Boom."; };'
    harness = with_scripts("yard", isl=once("speak(thunder());"), moge=rules)
    assert harness.join().type("", wait=5) == "Boom.\nYard a now\nYard a past"


@pytest.mark.parametrize(
    ("condition", "change"),
    [
        ("room.lit", "@eval room.lit = true"),
        ("contains(room.tags, 3)", "@eval push(room.tags, 3)"),
        ("!room.find('key')", "take key"),
        ("room.find('chest').latch == 'open'", "open chest"),
        ("len(room.find('chest').contents()) == 1", "ap M(open chest)M(take coin from chest)"),
        ("zone.room('hall').door('east').latch == 'open'", "@eval zone.room('hall').door('east').open()"),
        ("room.id == 'manor/hall'", "@eval room.find('groom').move('hall')"),
        ("room.players()[0].facing == 'east'", "ap K(h)"),
        ("room.players()[0].exist('ill')", "@eval player.throw('ill')"),
        ("len(zone.players()) == 0", "south"),
        ("room.is_armed()", "arm"),
        ("room.armed", "arm"),
        ("room.description == 'New.'", "@eval room.description = 'New.'"),
        ("hour() == 14", ""),
    ],
)
def test_it_sleeps_until_what_it_reads_changes(with_scripts, condition, change):
    yard = {
        "manor/yard.toml": f'script = "y.moge"\n{MANOR["manor/yard.toml"]}\n[commands]\narm = "armed = true;"',
        "manor/y.moge": "armed = false; is_armed = method() { result armed; };",
    }
    script = f'"a" = {{ START: execute [> zone.fired = true; <]. }}. when bool-expression [> {condition} <] tryto start "a".'
    harness = with_scripts(isl=script.replace("'", '"'), files=yard)
    ann, zone = harness.join(role="builder"), harness.world.zones["manor"]
    harness.wait(1)
    assert (harness.clock.next_due() or 2e6) > harness.clock.now() + 60 and not harness.world.variables.get(
        zone, "fired"
    )
    ann.type(change.replace("'", '"'), wait=0.2 if change else 3600)
    assert harness.world.variables.get(zone, "fired")


@pytest.mark.parametrize("condition", ["now() > 1000030", "random(1, 50) == 1", "room.lucky()"])
def test_time_and_chance_keep_it_awake(with_scripts, condition):
    yard = {"manor/yard.toml": f'script = "y.moge"\n{MANOR["manor/yard.toml"]}', "manor/y.moge": "lucky = method() { result random() < 0.02; };"}  # fmt: skip
    script = f'"a" = {{ START: execute [> say("Now"); <]. }}. when bool-expression [> {condition} <] tryto start "a".'
    assert with_scripts(isl=script, files=yard).join().type("", wait=60) == 'The groom says, "Now"'


@pytest.mark.parametrize("fault", ["nothing;", "while (true) { }", 'walk("nowhere");', 'speak("x", 0);'])
def test_a_fault_is_undone_reported_once_and_stops_that_script_alone(with_scripts, caplog, fault):
    other = {"manor/yard.toml": f'isl = "y.isl"\n{MANOR["manor/yard.toml"]}', "manor/y.isl": once('speak(["a", "b"], 30);')}  # fmt: skip
    harness = with_scripts(isl=once(f'\nsay("Hi"); {fault}'), files=other)
    ann = harness.join(role="builder")
    story = ann.type("", wait=60)
    assert story.count("manor/it.isl:2:") == 1 == len(caplog.records) and "groom says" not in story
    assert story.endswith("\nb") and "manor/it.isl:2:" in ann.type("@faults")
    assert "stays stopped" in ann.type("@resume groom", wait=1)
    harness.edit({"manor/it.isl": once('say("Mended");')})
    assert ann.type("", wait=1) == 'The groom says, "Mended"' and "Every file" in ann.type("@faults")


def test_a_bad_script_is_a_load_error(with_scripts):
    with pytest.raises(FileFaults, match=r"it\.isl:2: there is no interval .visiter.*Did you mean 'visitor'"):
        with_scripts(isl=f'{VISITOR}when "visiter" tryto forget "visitor".')


def test_a_carried_script_rests_while_its_player_is_away_and_goes_with_its_thing(with_scripts):
    harness = with_scripts("items/key", isl=once('speak([":ticks.", ":tocks.", ":rings."], 10);'))
    ann = harness.join(role="builder")
    assert ann.type("take key", wait=1).endswith("ticks.")
    ann.leave()
    harness.wait(100)
    assert not list(harness.game.scripts.scheduler)
    ann = harness.join()
    assert ann.type("", wait=1) == "The iron key tocks."
    assert ann.type('@eval player.find("key").destroy()', wait=60) == "nil"
    harness.crash()
    assert not harness.game.scripts.states._out_of_play and not list(harness.game.scripts.scheduler)


def test_a_script_can_destroy_its_own_thing(with_scripts):
    harness = with_scripts(isl=once('say("Farewell"); speak("never"); destroy();'))
    assert harness.join().type("", wait=5) == 'The groom says, "Farewell"'
    harness.crash()
    assert not harness.game.scripts.states._out_of_play


def test_builders_watch_ask_why_and_pause(with_scripts):
    script = (
        GREETING
        + '"nap" = timer(1, 1). better-if "nap" not-during "greeting". when "visitor" tryto start "nap".'
    )
    ann = with_scripts(isl=script).join(role="builder")
    ann.play(
        """
        > look groom
        About groom. The groom says, "One."
        > @why NAP
        "nap" of groom: "nap" is future. ... "greeting" ... line 7 ...
        > @pause groom
        Paused groom. '@resume' goes on.
        > @why groom: nap
        "nap" of groom: The script is paused.
        > @watch groom
        Watching groom, until '@watch off'. ISL, paused: seconds ... visitor ###... greeting >##... has still to speak: :bows.
        > @watch chest
        Oak chest runs no ISL, VAL or PDL.
        """,
        wait=0.9,
    )
    assert ann.type("", wait=60) == ""
    assert 's: stop "greeting", start "nap"' in ann.type("@resume groom", wait=9)
    assert ann.type("@watch off", "n", wait=9).endswith("west, up.")
