"""What wins over what, what a world's own code is shown, questions, and the limits of a line."""

import pytest

from server.commands.dispatcher import MOST_COMMANDS_IN_A_LINE


def verbs(**code):
    return {"port/quay.toml": "[commands]\n" + "".join(f"{verb} = '{text}'\n" for verb, text in code.items())}


@pytest.mark.parametrize(
    "word", ["grab", "exa", "again", "g", "search", "please", "stop", "log", "logoff", "nor"]
)
def test_a_worlds_verb_or_exit_and_an_alias_win_over_a_new_word(harbour, word):
    ann = harbour(verbs(**{word: 'player.tell("<" + args + ">");'}, take='refuse("Not this one.");'))
    assert ann.type(f"{word} out; and then up, please.") == "<out; and then up, please.>"
    assert ann.type(f"ap M({word} it)").startswith("<it>")
    ann = harbour({"port/beach.toml": f'{word} = "garret"'})
    assert ann.type("south", word).startswith("Garret")
    assert ann.type(f"alias {word} say mine", word) == 'You say, "mine"'


GUARD = 'if (room.find(args) == self) { refuse("It is nailed down."); } result false;'


@pytest.mark.parametrize(
    "line",
    [
        "pick up pine oar", "pick the pine oar up", "grab pine", "tak pine", "please take pine oar, thanks", "x pine; take it",
        "take the second oar", "take oars", "take rope and pine", "take 2 oars", "take all but rope", "take pine then east",
        "set questions on | take oar | pine",
    ],
)  # fmt: skip
def test_no_wording_gets_round_a_worlds_code(harbour, line):
    ann = harbour({"port/items/pine_oar.toml": f"[commands]\ntake = '{GUARD}'"})
    assert ann.type(*line.split(" | ")).endswith("It is nailed down.")
    assert "pine" not in ann.type("inventory")


@pytest.mark.parametrize("line", ["take rope", "Take the rope.", "pick rope up; i", "x rope; take it"])
def test_code_that_passes_has_its_effect_once(harbour, line):
    answer = harbour(verbs(take='player.tell("A gull watches."); result false;')).type(line)
    assert (answer.count("A gull watches."), answer.count("You take the tarred rope.")) == (1, 1)


def test_a_name_is_read_before_a_wording(harbour):
    ann = harbour(
        verbs(fetch='player.spawn("quilt");')
        | {"port/items/quilt.toml": 'name = "down quilt"\ndescription = "Soft."'}
    )
    assert ann.type("fetch", "put down basket") == "You put the down quilt in the basket."


def test_the_first_match_is_taken_until_the_world_or_the_player_wants_questions(harbour):
    assert harbour().type("take oar") == "You take the ash oar."
    ann = harbour({"world.toml": "questions = true"})
    ann.play("""
        > take penny
        You take the penny.
        > take oar and key; i
        Which one: the ash oar or the pine oar?
        > the pine one
        Which one: the iron key or the brass key?
        > key
        Which one: the iron key or the brass key?
        > 2
        You take the pine oar. You take the brass key. You are carrying a penny, a pine oar and a brass key.
        > drop all
        ...
        > take key; east
        Which one: the iron key or the brass key?
        > i
        You are carrying nothing.
        > brass
        Unknown command...
        > take key
        ...
        > both
        You take the iron key. You take the brass key.
        > ap M(take oar)
        You take the ash oar. Program finished.
        > set questions off
        ...
        > drop key
        You drop the iron key.
    """)


def test_private_words_and_gifts_do_not_go_astray(harbour):
    ann = harbour()
    bonnie, ferryman, bobby = map(ann.harness.join, ("Bonnie", "Ferryman", "Bobby"))
    ann.play("""
        > whisper bo it is under the net; hush
        Which one: Bob, Bonnie or Bobby?
        > bon
        You whisper to Bonnie, "it is under the net; hush"
        > take rope; give it to ferryman
        You take the tarred rope. You give the tarred rope to the old ferryman.
    """)
    ann.harness.actors["bob"].leave()
    assert ann.type("whisper bob hush") == "You don't see 'bob' here."
    assert ["hush" in each.heard() for each in (bonnie, ferryman, bobby)] == [True, False, False]


def test_each_command_of_a_line_is_done_or_undone_alone(harbour):
    ann = harbour(verbs(trip='player.spawn("net"); refuse("You trip.");'))
    assert ann.type("take rope; trip; east") == "You take the tarred rope.\nYou trip."
    assert (ann.type("i"), ann.room) == ("You are carrying a tarred rope.", "quay")
    assert ann.type("quit; east").startswith("Goodbye") and ann.room == "quay"


def test_aliases_in_a_chain(harbour):
    ann = harbour()
    ann.type("alias up2 east; up", "alias hi say Hello", "alias loop i; loop", "alias twice again; again")
    assert ann.type("up2; hi").endswith('You say, "Hello"') and ann.room == "garret"
    assert "Unknown command 'loop'" in ann.type("loop")
    assert ann.type("i", "twice").count("You are carrying") == 2


def test_a_line_has_a_limit(harbour):
    answer = harbour().type(";".join(["i"] * 200))
    assert answer.count("You are carrying") == MOST_COMMANDS_IN_A_LINE and answer.endswith("was not done.")


def test_a_long_program_may_end_a_chain(harbour):
    answer = harbour().type("take rope; ap " + "s(1)" * 900 + "t(done)", wait=5)
    assert answer == "You take the tarred rope.\ndone\nProgram finished."


def test_a_program_gets_wordings_but_no_chains_or_abbreviations(harbour):
    ann = harbour()
    assert ann.type("ap M(pick the rope up)").startswith("You take the tarred rope.")
    assert "Unknown command 'exa'" in ann.type("ap M(exa rope)")
    assert "You don't see 'penny; east'" in ann.type("ap M(take penny; east)")
    assert "can't use 'quit'" in ann.type("ap M(log out)")


def test_y_and_n_answer_a_program_only_while_it_asks(harbour):
    ann = harbour()
    assert ann.type("south", "ap @(Well?)(t(aye)):(t(nay))", "n").startswith("nay")
    assert ann.type("n").startswith("Quay")


@pytest.mark.parametrize(
    ("slip", "meant"),
    [("loko", "look"), ("lookk", "look"), ("tske", "take"), ("dorp", "drop"), ("inventroy", "inventory"),
     ("exmaine", "examine"), ("wset", "west"), ("hlep", "help"), ("gangwya", "gangway"), ("opne", "open"),
     *((word, None) for word in ("eat", "kill", "sell", "cast", "jump", "wear", "book", "kick", "swim", "xyzzy", "cook", "make"))],
)  # fmt: skip
def test_a_command_is_suggested_only_for_a_slip(harbour, slip, meant):
    hint = f"Did you mean '{meant}'?" if meant else "Type 'help' for the commands."
    assert harbour().type(slip) == f"Unknown command '{slip}'. {hint}"


def test_a_scripts_word_is_not_taken_for_another_name_of_a_new_command(harbour):
    ann = harbour(
        verbs(ask='player.tell("asked");')
        | {"port/npcs/ferryman.toml": "[commands]\ntalk = 'player.tell(\"talked\");'"}
    )
    assert [ann.type(line).split()[0] for line in ("ask", "ap M(ask)", "speak")] == [
        "asked",
        "asked",
        "talked",
    ]


@pytest.mark.parametrize(
    ("typed", "kept"),
    [
        ("Myself, I prefer tea.", "Myself, I prefer tea."),
        ("me and my oar", "me and my oar"),
        ("me=Tall.", "Tall."),
        ("me Tall.", "Tall."),
        ("Me as Tall.", "Tall."),
    ],
)
def test_describe_drops_only_the_words_that_say_whom(ann, typed, kept):
    assert ann.type(f"describe {typed}") == f"Others now see: {kept}"
