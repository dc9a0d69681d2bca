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


def test_a_speech_takes_time_is_cut_off_and_plays_again(cast):
    stage = cast(isl=GREETING)
    ann = stage.join()
    assert [ann.type("", wait=2) for _ in range(4)] == [*WHOLE_GREETING.split("\n"), ""]
    ann.type("n", wait=1)
    assert ann.type("s", wait=1).endswith('"One."')
    ann.type("n", wait=10)
    assert ann.type("s", wait=10).endswith(f"Exits: north, south.\n{WHOLE_GREETING}")


def test_a_second_visitor_does_not_start_it_again(cast):
    stage = cast(isl=GREETING)
    ann = stage.join()
    stage.wait(1)
    bob = stage.join("Bob")
    ann.type("n")
    assert bob.type("", wait=20) == 'The groom bows.\nThe groom says, "Three."'


@pytest.mark.parametrize("seconds", [0.1, 1, 2.1, 3, 4.1, 9])
def test_a_crash_neither_repeats_nor_loses_a_line(cast, seconds):
    stage = cast(isl=GREETING)
    before = stage.join().type("", wait=seconds + 0.01)
    stage.crash()
    stage.wait(20)  # before anyone is back
    assert f"{before}\n{stage.join().type('', wait=10)}".strip() == WHOLE_GREETING


def test_it_waits_for_its_audience_for_a_minute_and_no_longer(cast):
    stage = cast(isl=GREETING)
    stage.join().type("", wait=1)
    stage.crash()
    stage.wait(61)
    assert stage.join().type("", wait=10) == WHOLE_GREETING


@pytest.mark.parametrize(
    ("more", "ends"),
    [
        ('"b" = { }. better-if "b" equal "a".', True),
        ('"b" = { }. better-if "b" only-during "a". when "a" tryto start "b".', True),
        ('"c" = timer(1, 1). "s" = sequence "a", "c". "b" = { }. better-if "b" only-during "s". when "s" tryto start "b".', True),
        (f'{VISITOR} better-if "a" finish or equal "visitor".', False),
    ],
)  # fmt: skip
def test_what_depends_on_an_interval_ends_with_its_task_but_a_sensor_holds_it(cast, more, ends):
    stage = cast(isl=once('speak("Hi");', more))
    stage.join().type("", wait=9)
    (scene,) = stage.game.rules.troupe
    assert set(scene.engine.states().values()) == {"P" if ends else "N"}


def test_an_edit_keeps_states_and_changed_variables_and_takes_new_constants(cast):
    script = """declare [> WORD = "old"; count = 0; <].
    "tick" = { START: execute [> count = count + 1; say(WORD + count); <]. duration(1, 1). }.
    "ticking" = cycle "tick". "hello" = { START: execute [> say("Hello"); <]. }.
    when true tryto start "ticking", "hello"."""
    stage = cast(isl=script)
    ann = stage.join()
    assert "Hello" in ann.type("", wait=2)
    stage.edit({"manor/it.isl": script.replace("old", "new")})
    assert ann.type("", wait=1) == 'The groom says, "new3"'
    stage.crash()
    assert stage.join().type("", wait=1.3) == 'The groom says, "new4"'


def test_silent_progress_is_stored_within_five_seconds_and_at_a_shutdown(cast):
    stage = cast(isl='declare [> n = 0; <]. "s" = { STATE: execute [> n = n + 1; <]. }.')

    def after_a_restart():
        stage.crash()
        stage.wait(0.11)
        (scene,) = stage.game.rules.troupe
        return scene.engine.variables()["n"]

    stage.wait(60)
    assert len(stage.changes) < 20 and 550 <= (count := after_a_restart()) <= 601
    stage.wait(1)
    stage.game.shut_down()
    stage.commit()
    assert after_a_restart() == count + 11


def test_it_walks_opens_doors_and_acts_through_commands_and_events(cast):
    hall = {"manor/zone.toml": 'script = "z.moge"', "manor/z.moge": 'join *who.enter { zone.tell(who.name + " in " + who.room.id); }'}  # fmt: skip
    stage = cast(isl=once('act("take key"); walk("vault"); act(["drop key", "say Done"], 0.5);'), files=hall)
    assert stage.join().type("", wait=10).split("\n") == [
        "The groom takes an iron key.",
        "The groom leaves north.",
        "groom in manor/hall",
        "groom in manor/vault",
    ]
    assert [thing.name for thing in stage.world.rooms["manor/vault"].things] == ["the groom", "the iron key"]


@pytest.mark.parametrize(
    ("code", "reason"), [('walk("vault");', "no way there"), ('act("take moon");', "don't see 'moon'")]
)
def test_what_cannot_be_done_fails_the_rest(cast, code, reason):
    more = '"b" = { START: execute [> say(failed("a")); <]. }. better-if "a" meet "b".'
    ann = cast(isl=once(f'{code} speak("never");', more)).join(role="builder")
    assert ann.type("", wait=5) == 'The groom says, "true"' and reason in ann.type("@why a")


def test_state_can_read_progress_and_stop_can_have_the_last_word(cast):
    script = f"""{VISITOR} "song" = {{
      START: execute [> speak(["la", "la", "la"]); <].
      STOP: execute [> speak("Well!"); <].
      STATE: set-state pnf-expression [> progress() <].
    }}. "sulk" = {{ START: execute [> emote("sulks."); <]. }}.
    better-if "song" meet "sulk".
    when "visitor" tryto start "song".
    when bool-expression [> room.hush <] tryto stop "song"."""
    ann = cast(isl=script).join(role="builder")
    assert ann.type("", wait=1) == 'The groom says, "la"'
    assert ann.type("@eval room.hush = true", wait=9) == 'nil\nThe groom sulks.\nThe groom says, "Well!"'


def test_a_start_that_is_repeated_speaks_once(cast):
    script = '"a" = { START: execute [> speak("Hi"); <]. STATE: set-state P_F. }. when true tryto start "a".'
    assert cast(isl=script).join().type("", wait=9) == 'The groom says, "Hi"'


def test_a_room_narrates_and_changes_are_events(cast):
    rules = 'join *who.interval(name, state) { tell(who.name + " " + name + " " + state); } thunder = method() { result "Boom."; };'
    stage = cast("yard", isl=once("speak(thunder());"), moge=rules)
    assert stage.join().type("", wait=5) == "Boom.\nYard a now\nYard a past"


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
def test_it_sleeps_until_what_it_reads_changes(cast, condition, change):
    yard = {
        "manor/yard.toml": f'script = "y.moge"\n{MANOR["manor/yard.toml"]}\n[commands]\narm = "armed = true;"',
        "manor/y.moge": "armed = false; is_armed = method() { result armed; };",
    }
    script = f'"a" = {{ START: execute [> zone.fired = true; <]. }}. when bool-expression [> {condition} <] tryto start "a".'
    stage = cast(isl=script.replace("'", '"'), files=yard)
    ann, zone = stage.join(role="builder"), stage.world.zones["manor"]
    stage.wait(1)
    assert (stage.clock.next_due() or 2e6) > stage.clock.now() + 60 and not stage.world.variables.get(
        zone, "fired"
    )
    ann.type(change.replace("'", '"'), wait=0.2 if change else 3600)
    assert stage.world.variables.get(zone, "fired")


@pytest.mark.parametrize("condition", ["now() > 1000030", "random(1, 50) == 1", "room.lucky()"])
def test_time_and_chance_keep_it_awake(cast, condition):
    yard = {"manor/yard.toml": f'script = "y.moge"\n{MANOR["manor/yard.toml"]}', "manor/y.moge": "lucky = method() { result random() < 0.02; };"}  # fmt: skip
    script = f'"a" = {{ START: execute [> say("Now"); <]. }}. when bool-expression [> {condition} <] tryto start "a".'
    assert cast(isl=script, files=yard).join().type("", wait=60) == 'The groom says, "Now"'


@pytest.mark.parametrize("fault", ["nothing;", "while (true) { }", 'walk("nowhere");', 'speak("x", 0);'])
def test_a_fault_is_undone_reported_once_and_stops_that_script_alone(cast, caplog, fault):
    other = {"manor/yard.toml": f'isl = "y.isl"\n{MANOR["manor/yard.toml"]}', "manor/y.isl": once('speak(["a", "b"], 30);')}  # fmt: skip
    stage = cast(isl=once(f'\nsay("Hi"); {fault}'), files=other)
    ann = stage.join(role="builder")
    story = ann.type("", wait=60)
    assert story.count("manor/it.isl:2:") == 1 == len(caplog.records) and "groom says" not in story
    assert story.endswith("\nb") and "manor/it.isl:2:" in ann.type("@faults")
    assert "stays stopped" in ann.type("@resume groom", wait=1)
    stage.edit({"manor/it.isl": once('say("Mended");')})
    assert ann.type("", wait=1) == 'The groom says, "Mended"' and "Every file" in ann.type("@faults")


def test_a_bad_script_is_a_load_error(cast):
    with pytest.raises(FileFaults, match=r"it\.isl:2: there is no interval .visiter.*Did you mean 'visitor'"):
        cast(isl=f'{VISITOR}when "visiter" tryto forget "visitor".')


def test_a_carried_script_rests_while_its_player_is_away_and_goes_with_its_thing(cast):
    stage = cast("items/key", isl=once('speak([":ticks.", ":tocks.", ":rings."], 10);'))
    ann = stage.join(role="builder")
    assert ann.type("take key", wait=1).endswith("ticks.")
    ann.leave()
    stage.wait(100)
    assert not list(stage.game.rules.troupe)
    ann = stage.join()
    assert ann.type("", wait=1) == "The iron key tocks."
    assert ann.type('@eval player.find("key").destroy()', wait=60) == "nil"
    stage.crash()
    assert not stage.game.rules.troupe._resting and not list(stage.game.rules.troupe)


def test_a_script_can_destroy_its_own_thing(cast):
    stage = cast(isl=once('say("Farewell"); speak("never"); destroy();'))
    assert stage.join().type("", wait=5) == 'The groom says, "Farewell"'
    stage.crash()
    assert not stage.game.rules.troupe._resting


def test_builders_watch_ask_why_and_pause(cast):
    script = (
        GREETING
        + '"nap" = timer(1, 1). better-if "nap" not-during "greeting". when "visitor" tryto start "nap".'
    )
    ann = cast(isl=script).join(role="builder")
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
