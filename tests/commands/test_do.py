"""Programs in words, as a player meets them: running, sensing, reacting, calling and debugging."""

import json

import pytest

from scripts.ap import limits
from server.actions import perception
from server.cli.main import main
from server.sessions.gmcp import messages
from server.world.transaction import transact
from tests.support.harness import Harness
from tests.support.worlds import room, thing, write


def runner_of(actor):
    return actor.harness.game.programs.of(actor.player)


def do(actor, words, wait=1.0):
    """The lines that a program shows, less its last."""
    *lines, last = actor.type(f"do {words}", wait=wait).split("\n")
    assert last == "Program finished.", last
    return lines


@pytest.mark.parametrize(
    ("words", "shown"),
    [
        ("show 1 + 2 * 3, show (1 + 2) / 4, show 0.1 + 0.2, show 2 / 3", ["7", "0.75", "0.3", "0.66666666666666666667"]),
        ("set n to 2, repeat n times: repeat n - 1 times: show n end, add 1 to n", ["2", "3", "3"]),
        ("until n is 2: add 1 to n, show n end, repeat 0 times: show 0", ["1", "2"]),
        ('collect "a" in s, collect 1 in s, collect 1.0 in s, for each x in s: discard x from s, collect 5 in s, show x end, show s, show x', ["a", "1", "{5}", ""]),
        ('if "Hello" contains "ELL" and not here.exits contains "nor" and here.exits contains "North": show 1', ["1"]),
        ('try: try: show 1 / 0 otherwise: up end otherwise: show "outer" end, try: up end, show 2', ["outer", "2"]),
        ("show the last of here.exits, show the last of none, show a random one of none, show the length of here.name + 1", ["south", "", "", "5"]),
        ("repeat for ever: show 1, stop end, show 2", ["1"]),
        ("show here.name, show here.exits, show here.people, show here.price, show here._secret", ["Yard", "{north, south}", "{groom}", "4", ""]),
        ("show me.name, show me.rooms_visited, show here.back, show me.nothing", ["Ann", "1", "", ""]),
        ("if I see well and I see groom and not I see coin and not I see ann and not I can go up: show 1", ["1"]),
    ],
)  # fmt: skip
def test_what_a_program_shows(ann, words, shown):
    assert do(ann, words) == shown


@pytest.mark.parametrize("step", ['do the command "say hi"', 'the command "say hi"', "The command “say hi”"])
def test_do_the_command_needs_only_one_do_at_the_start_of_a_line(ann, step):
    assert do(ann, f"{step}, show 1") == ['You say, "hi"', "1"]


def test_no_step_changes_a_register_unless_it_says_so(ann):
    ann.type("ap s(5)cs(r)")
    do(
        ann,
        "to f with a: set a to 1 end, repeat 2 times: for each w in here.exits: run f with w, if w is 1: stop",
    )
    assert do(ann, "show reg, show cnt, add 2 to cnt, set reg to cnt + 1, show reg") == ["r", "5", "8"]


def test_letters_read_senses_after_every_other_name(ann):
    assert ann.shown("v(here.name)s(mine)S(here.name)v(here.name)") == [
        "here.name = Yard",
        "here.name = mine",
    ]
    assert ann.type("ap s(x)S(here)t(#here.name)M(say #here.name)").startswith(
        '#here.name\nYou say, "x.name"'
    )


def test_senses_keep_to_what_is_seen(harness, ann, bob):
    harness.world.hooks.hides.append(
        lambda viewer, target: getattr(target, "name", "") in ("Bob", "north", "the iron key")
    )
    shown = do(ann, "show here.people, show here.exits, show here.items, if I see key or I see bob: show 1")
    assert shown == ["{groom}", "{south}", "{tin lamp, red lamp, oak chest}"]


def test_things_with_one_name_are_numbered_and_can_all_be_taken(ann):
    ann.type("north", "west")
    assert do(ann, "show here.back, for each it in here.items: show it") == ["east", "bag", "2.bag"]
    assert do(ann, "for each it in here.items: take {it} end, show me.items")[-1] == "{bag, 2.bag}"


def test_go_to_finds_its_way_from_wherever_the_avatar_is(ann):
    do(ann, "north, west, go to yard, go to yard, south, go to manor/study")
    assert ann.room == "study"
    assert "You have not been to a room called 'tower'" in ann.type("do go to tower")


def test_a_room_gives_words_the_meaning_of_their_letters(build):
    ann = build(toml={"yard": '[ap.commands]\nF = "t(No.)"'}).join()
    assert do(ann, "north") == ["No."]


def test_a_worlds_own_do_and_an_alias_win_and_no_program_reaches_do(build):
    ann = build(toml={"hall": "[commands]\ndo = 'player.tell(\"Re, mi.\");'"}).join()
    assert "A program can't use 'do'" in ann.type('do do the command "do north"')
    assert ann.type("north", "do south") == "Re, mi."
    assert ann.type("south", "alias do say", "do north") == 'You say, "north"'


# Macros


def test_locals_belong_to_one_call(ann):
    ann.type(
        "do to inner: show n, set n to 9",
        "do to outer with n: add 1 to n, run inner, show n",
        "ap save old t(#n)",
    )
    assert do(ann, "set n to 7, run outer with 1, show n, run old") == ["7", "2", "9", "9"]
    assert "outer takes 1 value, not 0. Write: run outer with N" in ann.type("do run outer")
    assert "Did you mean 'outer'" in ann.type("do run outre")


def test_calls_go_100_deep_whatever_they_have_left_and_try_passes_no_limit(ann):
    ann.type(f"do to dive with n: if n is more than 1: run dive with n - 1 end, {'add 1 to sum, ' * 30}")
    assert do(ann, "run dive with 100, show sum") == ["3000"]
    assert "paused: macros can call each other 100 deep" in ann.type("do try: run dive with 101", wait=1)
    assert "paused: a value can be" in ann.type(
        'do set s to "x", try: repeat 20 times: set s to "{s}{s}"', wait=1
    )
    ann.type("do to hold with s: run hold with s")
    assert "paused: local names can hold" in ann.type("do run hold with s", wait=1)


def test_a_deep_call_goes_on_after_a_crash_and_is_shown_as_written(harness, ann):
    ann.type(
        "do edit dive with n",
        "if n is 3:",
        "  wait 1 minute  # rest",
        "otherwise:",
        "  run dive with n + 1",
        "show n",
        ".",
    )
    ann.type("do run dive with 1, show 0")
    harness.crash()
    ann = harness.join()
    assert ann.type("do").split("\n") == [
        "Program (running):",
        "> run dive with 1, show 0",
        "  ^^^^^^^^^^^^^^^",
        "In the macro dive, 3 calls deep:",
        "  to dive with n:",
        "    if n is 3:",
        ">     wait 1 minute  # rest",
        "      ^^^^^^^^^^^^^",
        "    otherwise:",
        "      run dive with n + 1",
        "    show n",
        "It is at 'wait 1 minute', on line 3 of dive.",
        "n = 3",
    ]
    report = json.loads(messages.program(runner_of(ann).machine).partition(" ")[2])
    assert (report["source_name"], report["source"][slice(*report["span"])]) == ("dive", "wait 1 minute")
    assert ann.type("", wait=60) == "3\n2\n1\n0\nProgram finished."


def test_a_draft_with_an_error_is_shown_again_and_not_saved(ann):
    answer = ann.type("do edit walk", "north", "repaet 2 times:", "  south", ".")
    assert answer.startswith("Syntax error on line 2: 'repaet'") and answer.endswith(
        "north\nrepaet 2 times:\n  south"
    )
    assert ann.room == "yard" and "You have no macros" in ann.type("ap list")
    assert ann.type("do edit walk", "north", "@cancel") == "Nothing was saved."
    assert ann.type("do edit walk", ".") == "Nothing was saved."
    assert "can be 16,384" in ann.type("do edit walk", *["say " + "x" * 900] * 20, "north", ".")
    assert ann.room == "yard"


def corridor(tmp_path, length, prefix):
    """A newcomer at the west end of a row of rooms, with a gem at the east end."""
    files = {"world.toml": f'name = "Row"\nstart = "row/{prefix}0"', "row/items/gem.toml": thing("gem")}
    for at in range(length):
        ways = {way: f"{prefix}{to}" for way, to in (("west", at - 1), ("east", at + 1)) if 0 <= to < length}
        files[f"row/{prefix}{at}.toml"] = room(f"Room {at}", 'items = ["gem"]' * (at == length - 1), **ways)
    return Harness(tmp_path, files).join("Ann")


def test_a_search_goes_deeper_than_calls_can_and_past_the_size_of_a_variable(tmp_path):
    ann = corridor(tmp_path, 300, "a_long_way_down_")
    assert do(ann, 'run find with "gem"', wait=300)[-1] == "Found gem in Room 299."


def test_a_search_that_can_remember_no_more_comes_back_and_says_so(tmp_path):
    prefix = "x" * 190
    ann = corridor(tmp_path, 330, prefix)
    count, reason = do(ann, "run explore", wait=400)[-2:]
    assert count.startswith("You have been through 30") and "as many as one search can remember" in reason
    assert ann.room == f"{prefix}0"


def test_a_search_leaves_the_players_variables_alone(ann):
    do(ann, "set rooms_searched to 7, set seen to 8, set room to 9, run explore", wait=5)
    assert runner_of(ann).machine.state.variables == {"rooms_searched": "7", "seen": "8", "room": "9"}


def test_a_random_member_can_be_any_of_them(ann):
    assert set(do(ann, "repeat 30 times: show a random one of here.exits")) == {"north", "south"}


@pytest.mark.parametrize(
    ("typed", "answer"),
    [
        ("help scripting", "'do' programs your avatar"),
        ("help find", "These are ready-made"),
        ("help random", "a random one of"),
        ("repeat 3 north", "see 'help repeat'"),
        ("help repeat", "Loops and choices"),
        ("find lamp", "see 'help find'"),
        ("do 3 times: north, south", "Did you mean: repeat 3 times:"),
        ("do go random", "a random one of here.exits"),
        ("do go to a random exit", "a random one of here.exits"),
        ("do for each way in here.exits: go way", "braces: {way}"),
        ("do go here.back", "braces: {here.back}"),
        ("do run find with lamp", "Put the thing in quotes"),
        ("do run patrol with yard and hall", "Put the rooms in quotes"),
    ],
)
def test_a_first_try_at_scripting_leads_on(ann, typed, answer):
    assert answer in ann.type(typed, wait=1) and ann.room == "yard"


def test_the_ready_made_macros(harness, ann):
    assert do(ann, "run explore", wait=5)[-1] == "You have been through 6 rooms." and ann.room == "yard"
    assert do(ann, 'run find with "sack", take sack', wait=5)[-2:] == [
        "Found sack in Study.",
        "You take the bag.",
    ]
    assert "There is no moon" in do(ann, 'run find with "moon"', wait=5)[-1]
    assert "Hall" in do(ann, "run tour", wait=5) and ann.room == "study"
    assert ann.type('do run patrol with "tower" and "yard"', wait=12).count("About Tower") == 2
    ann.type("do go to yard, run greet", wait=1)
    assert 'Ann says, "Welcome, Bob!"' in harness.join("Bob").greeting + harness.actors["bob"].type(
        "", wait=1
    )
    assert "to find with thing:" in ann.type("ap list find")
    assert do(ann, "to tour with a and b: show a end, run tour with 1 and 2")[-1] == "1"
    listed = [
        (each.name, each.parameters, each.is_ready_made)
        for each in harness.game.programs.macros.runnable(ann.player)
    ]
    assert listed[:3] == [("tour", ("a", "b"), False), ("explore", (), True), ("find", ("thing",), True)]


def test_an_offered_macro_is_not_called_until_it_is_accepted(ann, bob):
    ann.type("do to hi: show 1", "ap share hi bob")
    assert "to hi: show 1" in bob.heard()
    assert "only an offer" in bob.type("do run hi")
    assert bob.type("ap run hi") == "1\nProgram finished."


# Events


@pytest.mark.parametrize(
    ("header", "lines", "shown"),
    [
        ('someone says "HELP me"', ["say no", "say oh, help ME!"], "Bob oh, help ME! "),
        ("someone tells me anything", ["say no", "whisper groom no", "tell ann psst"], "Bob psst "),
        ("someone gives me something", ["take key", "give key to ann"], "Bob  iron key"),
        ("someone leaves", ["north", "south"], "Bob  "),
        ("someone arrives", ["north", "north", "south", "south"], "Bob  "),
    ],
)
def test_each_event_fires_once_with_its_names(ann, bob, header, lines, shown):
    ann.type(f'do when {header}: show "={{who}} {{heard}} {{gift}}"', "say help me", "north", "south", wait=1)
    bob.type(*lines, wait=1)
    assert [line[1:] for line in ann.heard().split("\n") if line[0] == "="] == [shown]


def test_being_hurt_is_an_event(harness, ann, bob):
    ann.type('do when I am hurt: show "Ow, {who}"')
    transact(harness.world, "a blow", perception.notify_hurt, harness.world, ann.player, bob.player)
    assert ann.type("", wait=1) == "Ow, Bob"


def test_nobody_whom_one_ignores_is_someone(ann, bob):
    ann.type("ignore bob", "do when someone says anything: show 1 end, when someone arrives: show 2")
    bob.type("say hi", "north", "south", wait=1)
    assert ann.heard() == ""


def test_heard_text_stays_text(ann, bob):
    ann.type("take key", "alias x drop key", "do when someone says anything: say {heard}")
    for text in ("x; drop key, drop key then drop key", '{who} #who ")M(drop key', "x"):
        assert bob.type(f"say {text}", wait=1).endswith(f'Ann says, "{text}"')
    assert ann.player.things


def test_an_event_replaces_its_like_and_leaves_the_program_and_its_locals_alone(ann, bob):
    ann.type(
        'do to f with who: try: wait 10 seconds, show who otherwise: show "caught"', 'do run f with "mine"'
    )
    ann.type(
        'do when someone says "a": show 1',
        'do when someone says "b": show who',
        'do when someone says "A": show 2',
    )
    bob.type("say a b", wait=11)
    assert ann.heard().split("\n")[1:] == ["Bob", "2", "mine", "Program finished."]
    assert ann.type("do").endswith(
        'Events:\n  when someone says "b": show who\n  when someone says "A": show 2'
    )


def test_an_event_can_stop_another_that_never_ends(ann, bob):
    ann.type('do when someone says "go": repeat for ever: add 1 to n end end, when someone says "halt": stop')
    bob.type("say go", "say halt", wait=0.05)
    assert not runner_of(ann).machine.running and int(runner_of(ann).state.variables["n"]) > 0


def test_events_that_cannot_be_kept_up_with_are_dropped(ann, bob):
    ann.type("do when someone says anything: wait 1 second, collect heard in all")
    bob.type(*(f"say {number}" for number in range(50)), wait=0.01)
    ann.harness.wait(60)
    assert runner_of(ann).state.variables["all"] == tuple(map(str, range(limits.WAITING_EVENTS + 1)))


def test_an_event_that_fails_pauses_and_does_not_pile_up(ann):
    assert ann.type("do every 1 second: up", wait=50.5).count("It is at 'up'. 'do resume'") == 50
    assert runner_of(ann).machine.memory.read("program") == "M(up)"


def test_an_event_that_moves_can_go_on_for_ever(paced):
    ann = paced.join()
    ann.type("do when I enter a room: try: go back", "north", wait=200)
    assert runner_of(ann).machine.running and len(runner_of(ann).row().state) < 1000


def test_two_avatars_that_answer_each_other_keep_to_the_noise_rate(paced):
    ann, bob = paced.join(), paced.join("Bob")
    for each in (ann, bob):
        each.type("do when someone says anything: say yes, say no")
    said = ann.type("say hi", wait=30).count("Bob says")
    assert 30 < said <= (paced.limits.noise_burst + 30 * paced.limits.noise_per_second) / 3 + 1


def test_a_timer_is_stored_and_ends_with_do_off(harness, ann):
    ann.type("do every 1 minute: show 1", wait=50)
    harness.crash()
    ann = harness.join()
    assert ann.type("", wait=11) == "1"
    assert ann.type("do off", wait=200) == "Event program cleared." and not harness.world.hooks.listeners


def test_letters_that_a_room_could_plant_hear_no_tells(ann, bob):
    ann.type("ap on [told]^t(=#heard)&[says]^t(#heard)")
    bob.type("tell ann secret", "say open", wait=1)
    assert ann.heard() == 'Bob tells you, "secret"\nBob says, "open"\nopen'


# The debugger


def test_the_debugger_speaks_in_the_players_words(ann):
    ann.play("""
        > do step Set N to 2, repeat N times: show "hi"
        Did 'Set N to 2'. Next: 'repeat N times'
        > do step
        hi Did 'show "hi"'. Next: 'repeat N times'
        > do trace on
        Trace is on...
        > do resume
        Program resumed. hi [show "hi"] Program finished.
        > do add 1 to N, step back, wait 9 seconds
        [add 1 to N] N = 3 [step back] [wait 9 seconds]
        > do pause
        Program paused: you asked. 'do resume' goes on, and 'do step' does one command.
        > do stop
        Program stopped.
    """)


@pytest.mark.parametrize(
    ("typed", "offered"),
    [("north", "north"), ("repeat 2 look", "repeat 2 times: look"), ("take lamp, up", "take lamp, up"), ("3 south", "repeat 3 times: south"), ("save x take lamp", "to x: take lamp")],
)  # fmt: skip
def test_ap_offers_do_for_words(ann, typed, offered):
    assert f"type:\n  do {offered}\n" in ann.type(f"ap {typed}")


@pytest.mark.parametrize(
    ("typed", "advice"),
    [("explore", "write: run explore"), ("up then down", "Put a comma"), ("show 1; show 2", "Put a comma"), ("help", "'help do'")],
)  # fmt: skip
def test_a_newcomers_guesses_get_advice(ann, typed, advice):
    assert advice in ann.type(f"do {typed}")


def test_a_file_runs_and_converts_both_ways(tmp_path, capsys):
    write(tmp_path, {"a.do": "repeat 2 times:\r\n\tadd 2 to n # twice\rshow n".encode("utf-16")})
    outputs = []
    for name, flags, saved in (
        ("a.do", ["--letters"], "b.ap"),
        ("b.ap", ["--words"], "c.do"),
        ("c.do", [], "d"),
    ):
        assert main(["run", str(tmp_path / name), *flags]) == 0
        outputs.append(capsys.readouterr().out)
        write(tmp_path, {saved: outputs[-1]})
    assert outputs == [
        "2=+(n)(2)t(#n)\n",
        "repeat 2 times:\n  add 2 to n\nshow the value of n\n",
        "4\nProgram finished.\n",
    ]
