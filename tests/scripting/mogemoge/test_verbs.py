"""Verbs of rooms, zones and things, and AP letters in Mogemoge."""

import pytest

from server.commands.parser.vocabulary import FIRST_WORDS
from server.content.compiling import RESERVED_VERBS
from tests.support.harness import COMMANDS


def commands(**verbs):
    return "[commands]\n" + "".join(f"{verb} = '{code}'\n" for verb, code in verbs.items())


def test_handlers_take_turns_and_pass_to_the_standard_command(build):
    names = ["zone", "yard", "npcs/groom", "items/lamp", "items/key"]
    ann = build(
        toml={name: commands(take='player.tell(self + ":" + args); result false;') for name in names}
    ).join()
    turns = "tin lamp:{0}\niron key:{0}\ngroom:{0}\nYard:{0}\nmanor:{0}\nYou take the {1}."
    assert ann.type("GET key") == turns.format("key", "iron key")
    assert ann.type("n", "take x") == "You don't see 'x' here."
    assert ann.type("drop key", "take key") == "iron key:key\nmanor:key\nYou take the iron key."


@pytest.mark.parametrize("line", ["north", "n", "go n", "go nor", "ap F", "ap 3K(t)", "ap M(n)"])
def test_a_refused_move_is_undone_however_it_is_made(build, line):
    ann = build(toml={"yard": commands(N='price = 0; tell("oops"); refuse("A goose bars the way.");')}).join()
    answer = ann.type(line)
    assert "A goose bars the way." in answer and "oops" not in answer
    assert answer.startswith("Program paused:") == line.startswith("ap")
    assert (ann.room, ann.shown("v(price)")) == ("yard", ["price = 4"])


def test_a_handler_replaces_a_command_or_makes_a_way_where_there_is_none(build):
    ann = build(
        toml={"yard": commands(read='tell("No books.")', west='player.move("study")', hm="result false")}
    ).join()
    assert ann.type("read well") == "No books."
    assert ann.type("look well") == "Deep."
    assert ann.type("hm") == "You can't do that here."
    assert ann.type("raed") == "Unknown command 'raed'. Did you mean 'read'?"
    assert ann.type("w").startswith("Study")


def test_an_items_verbs_work_while_it_is_near_and_help_lists_them(build):
    ann = build(
        toml={"items/lamp": commands(rub="self.rubs = (self.rubs || 0) + 1; player.tell(rubs)")}
    ).join()
    assert "\n  Here: rub\n" in ann.type("help") and ann.type("rub") == "1"
    assert "Here" not in ann.type("n", "help") and ann.type("rub").startswith("Unknown")
    assert ann.type("s", "take tin", "n", "rub") == "2"


def test_an_npcs_deeds_go_through_handlers_too(build):
    script = 'join *p.say { p.tell([do("north"), do("look"), do("quit"), do("south"), room]); }'
    ann = build({"npcs/groom": script}, {"yard": commands(north='refuse("No.")')}).join()
    assert ann.type("say go").split("\n")[1:] == [
        "The groom leaves south.",
        "[false, false, false, true, Field]",
    ]


def test_a_script_cannot_use_a_players_role_or_account(build):
    lines = ["@reset", "@eval 1", "@role bob admin", "quit", "password", "claim x", "ap F"]
    ann = build(toml={"yard": commands(trick="tell(player.do(args))")}).join(role="admin")
    for line in lines:
        assert ann.type(f"trick {line}").endswith(f"can't use '{line.split()[0]}'.\nfalse")


def test_no_room_can_take_a_guarded_verb():
    guarded = {word for word, command in COMMANDS.items() if command.reach == "guarded"}
    assert FIRST_WORDS.intersection(guarded) == RESERVED_VERBS  # a later word gives way to the world's


def test_ap_letters_in_mogemoge(build):
    letters = """[ap.commands]
    W = { moge = 'price = price + to_number(args); result reg + price;' }
    i = { moge = 'tell("counted"); result false;' }
    V = "2W(1)"
    Y = { moge = 'refuse("Not now.");' }
    """
    ann = build(toml={"yard": letters, "zone": "[ap.commands]\nU = { moge = 'result self.kind;' }"}).join()
    assert ann.type("ap s(x)Vv(reg)iv(cnt)v(price)Uv(reg)Yt(on)").split("\n")[:6] == [
        "reg = x56",
        "counted",
        "cnt = 1",
        "price = 6",
        "reg = zone",
        "Program paused: Not now.",
    ]


def test_save_program_and_save_event(build):
    script = 'join *p.say { p.save_event("m^t(step)"); p.save_program("K(t)t(guided)"); }'
    ann = build({"yard": script}).join()
    ann.type("ap @(Well?)(t(own))")
    assert ann.type("say x").split("\n")[1:] == ["step", "guided", "Well? (yes or no)"]
    assert ann.type("yes") == "own\nProgram finished."
    assert ann.type("ap guides off", "say x") == 'You say, "x"'


def test_a_timer_can_start_a_program(build):
    ann = build({"yard": 'join *p.login { p.after(5, "go"); } join p.go { p.save_program("FF"); }'}).join()
    ann.harness.wait(6)
    assert ann.room == "tower"


def test_a_letters_result_goes_into_reg_as_it_prints(build):
    letters = "[ap.commands]\nW = { moge = 'result [1, room];' }\nU = { moge = 'result player;' }"
    assert build(toml={"yard": letters}).join().shown("Wv(reg)Uv(reg)") == ["reg = [1, Yard]", "reg = Ann"]
