"""Imports a small zone with scripts, and plays what they have become."""

import pytest

from server.tools.check.script_checker import ScriptChecker
from server.tools.importer.report import Kept, Lost
from tests.support.harness import Harness
from tests.tools.importer.samples import imported

MOBILE, OBJECT, ROOM = 0, 1, 2


def mill(*triggers, unused=()):
    """A trigger is its kind of owner, its events and number, its argument and its body."""
    numbered = list(enumerate([*triggers, *unused], 700))
    has = [
        "".join(f"T {n}\n" for n, each in numbered[: len(triggers)] if each[0] == kind) for kind in range(3)
    ]
    yard = f"#700\nMill Yard~\nDusty.\n~\n7 0 0 0 0 0\nD0\n~\n~\n0 0 701\nS\n{has[ROOM]}"
    loft = "#701\nLoft~\nDustier.\n~\n7 0 0 0 0 0\nD2\n~\n~\n0 0 700\nS\n"
    miller = "#700\nmiller~\nthe miller~\nA miller waits.\n~\nFloury.\n~\n10 0 0 0 0 0 0 0 0 E\n"
    item = "#{0}\n{1}~\na {1}~\nA {1} lies here.~\n~\n12 0 0 0 0 a 0 0 0 0 0 0 0\n0 0 0 0\n1 40 0 0 2\n"
    texts = (
        f"#{n}\nSample~\n{kind} {events}\n{arg}~\n{body}\n~\n" for n, (kind, events, arg, body) in numbered
    )
    return {
        "7.wld": f"{yard}{loft}$~\n",
        "7.mob": f"{miller}2 19 9 1d1+30 1d1+0\n10 100\n8 8 1\nE\n{has[MOBILE]}$\n",
        "7.obj": f"{item.format(700, 'sieve')}{has[OBJECT]}{item.format(701, 'loaf')}$~\n",
        "7.zon": "#7\nNobody~\nMill~\n700 799 30 2\nM 0 700 1 700\nO 0 700 1 700\nS\n$\n",
        "7.trg": f"{''.join(texts)}$~\n",
    }


def rom_mill(*programs, special="", inline=""):
    """A program is its event, its argument and its body."""
    uses = "".join(f"M {event} {n} {arg}~\n" for n, (event, arg, _) in enumerate(programs, 700))
    bodies = "".join(f"#{n}\n{body}\n~\n" for n, (_, _, body) in enumerate(programs, 700))
    return {
        "mill.are": f"""#AREA\nmill.are~\nMill~\nNobody~\n700 799\n#MOBILES
#3027\nmiller~\nthe miller~\nA miller waits.\n~\nFloury.\n~\nhuman~\nAB 0 0 0\n2 0 1d1+900 1d1+9 1d1+0 punch
9 9 9 9\n0 0 0 0\nstand stand male 0\n0 0 medium 0\n{uses}{inline}#0\n#OBJECTS
#700\nsieve~\na sieve~\nA sieve lies here.~\nwood~\ntrash 0 A\n0 0 0 0 0\n0 1 1 P\n#0\n#ROOMS
#700\nMill Yard~\nDusty.\n~\n0 0 0\nD0\n~\n~\n0 -1 701\nD1\n~\n~\n0 -1 3022\nS
#701\nLoft~\nDustier.\n~\n0 0 0\nD2\n~\n~\n0 -1 700\nS\n#3022\nThe Guild Bar~\nLoud.\n~\n0 0 0\nS\n#0
#RESETS\nM 0 3027 1 700 1\nO 0 700 1 700\nS\n#SPECIALS\n{special and f"M 3027 spec_{special}"}\nS
#MOBPROGS\n{bodies}#0\n#$\n"""
    }


@pytest.fixture
def play(tmp_path, caplog):
    """Gives a builder in the yard. All must have been translated, pass `check`, and never fail."""

    def play(files):
        result = imported(tmp_path, files)
        assert (result.warnings, result.damage, ScriptChecker().faults(result.world)) == ([], [], [])
        ann = Harness(tmp_path, rooms=result.out).join("Ann", "admin")
        ann.type("@teleport 700", wait=0.5)
        return ann

    yield play
    assert "failed" not in caplog.text


@pytest.mark.parametrize(
    ("body", "shown"),
    [
        ("eval n 9 - 3 - 1\n%echo% %n%", "7"),  # DG groups to the right
        ("eval n %arg.strlen% * 5 / 2 + %unset%\n%echo% %n%", "17"),
        ("eval n 4 / %arg%\n%echo% %n%", "0"),
        ("%echo% %arg.cdr%-%arg.car% 5%% %actor.name%", "Oat-Rye 5% Ann"),
        ("if %arg% == RYE OAT && !(%actor.level% > 3\n%echo% a\nelse\n%echo% b", "A"),
        ("if %arg% /= oat\n%echo% a\nend\nend\nif oat /= %arg%\n%echo% b\nend", "A"),
        (
            "switch %arg.car%\ncase oat\n%echo% a\ncase rye\n%echo% b\ncase x\n%echo% c\nbreak\ndefault\n%echo% d",
            "B\nC",
        ),
        ("set i 0\nwhile %i% < 9\neval i %i% + 2\nif %i% == 4\nbreak\nend\ndone\n%echo% %i%", "4"),
        ("set rye 3\nset oat 4\neval n %%%arg.car%%%\n%echo% %n%", "3"),
        ("set t[1] one\nset t[2] two\nset i 2\nset n %%t[%i%]%%\neval n %n%\n%echo% is %n%", "Is two"),
        (
            "set p %self.people%\nwhile %p%\nset q %p.next_in_room%\n%echo% %p.name%\nset p %q%\ndone",
            "Ann\nThe miller",
        ),
        ("set n 2\nremote n %actor.id%\neval m %actor.n% + 1\n%echo% %m% %actor.varexists(z)%", "3 0"),
        ("nop %actor.gold(-9999)%\nnop %actor.gold(7)%\n%echo% %actor.gold% %actor.str%", "7 13"),
        (
            "%load% obj 701 %actor%\n%echo% %actor.has_item(701)% %actor.has_item(700)% %findobj.700(700)%",
            "1 0 1",
        ),
        ("set x %actor.inventory(701)%\n%purge% %x%\n%send% %x% no\n%echo% %x.room.vnum%", "0"),
        ("%load% obj 9999\n%damage% %actor% 5\n%damage% %actor% -2\n%echo% %actor.hitp%", "17"),
        ('%echo% a "b" \\ c', 'A "b" \\ c'),
    ],
)
def test_the_language_means_what_it_did(play, body, shown):
    assert play(mill((ROOM, "c 100", "grind", body))).type("grind Rye Oat") == shown


def test_a_name_is_found_in_another_room(play):
    ann = play(mill((ROOM, "d 1", "come", "%teleport% miller %self.vnum%\n%force% miller say Here.")))
    ann.type('@eval room.find("miller").move("701")')
    assert ann.type("say come").endswith('The miller says, "Here."')


def test_an_object_has_the_timer_of_its_file(play):
    ann = play(mill((OBJECT, "f 100", "", "%echo% It rusts away.\n%purge% %self%")))
    assert ann.type("say tick", wait=140) == 'You say, "tick"'
    assert ann.type("say tock", wait=15).endswith("It rusts away.")


def test_a_guard_speaks_blocks_and_waits(play):
    body = (
        "if %direction% == north && %actor.class% != Thief\nsay Halt.\nreturn 0\nwait 2 s\nemote nods.\nend"
    )
    ann = play(mill((MOBILE, "q 100", "", body)))
    assert ann.type("north", wait=3) == 'The miller says, "Halt."\nThe miller nods.'
    ann.type('@eval player.class = "thief";', "north")
    assert ann.room == "loft"


def test_a_gift_is_kept_or_handed_back(play):
    body = "if %object.vnum% == 700\n%purge% %object%\n%load% obj 701 %actor%\nelse\nsay No.\nreturn 0\nend"
    ann = play(mill((MOBILE, "j 100", "", body)))
    ann.type("take sieve", "give sieve to miller", wait=1)
    assert ann.type("give loaf to miller") == 'The miller says, "No."'
    assert [thing.label for thing in ann.player.things] == ["loaf"]


def test_speech_is_matched_by_words_and_not_while_the_trigger_waits(play):
    ann = play(mill((MOBILE, "d 1", 'flour "good day"', "eval n %n% + 1\nglobal n\nwait 2 s\nsay %n%")))
    ann.type("say flourish", "say Good day!", "say flour")
    assert ann.type("say flour", wait=9).endswith('"flour"\nThe miller says, "1"')
    assert ann.type("say flour", wait=9).endswith('"2"')


def test_commands_pass_to_each_other_and_then_to_the_game(play):
    first = "if %cmd.mudcommand% == get && moon /= %arg%\n%echo% Too far.\nelse\nreturn 0\nend"
    ann = play(
        mill((ROOM, "c 100", "*", first), (ROOM, "c 100", "ge", "return 0\nwait 1 s\n%echo% Got %arg%."))
    )
    assert ann.type("take moon", wait=2) == "Too far."
    assert ann.type("take sieve", wait=2) == "You take the sieve.\nGot sieve."


def test_a_command_can_force_its_own_verb(play):
    ann = play(mill((ROOM, "c 100", "take", "%echo% Creak.\n%force% %actor% take %arg%")))
    assert ann.type("take sieve") == "Creak.\nYou take the sieve."


def test_triggers_are_attached_and_detached(play):
    first = (ROOM, "d 0", "hush", "%echo% First.\nattach 701 %self.id%\ndetach 700 %self.id%")
    ann = play(mill(first, unused=[(ROOM, "c 100", "sift", "%echo% Second.")]))
    heard = [ann.type(line).splitlines()[-1] for line in ("sift", "say hush", "say hush", "sift")]
    assert heard == ["You can't do that here.", "First.", 'You say, "hush"', "Second."]


def test_random_triggers_rest_in_an_empty_zone(play):
    ann = play(mill((ROOM, "b 100", "", "%load% obj 701")))
    ann.harness.wait(27)
    ann.leave()
    ann.harness.wait(130)
    assert len(ann.harness.world.things.copies_of("item:mill/loaf")) == 2


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ("dg_cast 'sleep' %actor%", "the spell 'sleep'"),
        ("if 1\n" * 50, "blocks more than 40 deep"),
        ("if 1) + (\nend", "the expression 1) + ("),
    ],
)
def test_a_trigger_that_cannot_be_translated_is_a_comment(tmp_path, body, cause):
    result = imported(tmp_path, mill((ROOM, "g 100", "", f"%echo% Hello.\n{body}")))
    assert result.warnings == [f"7.trg:1: trigger 700 is left as a comment, because of {cause}."]
    assert (result.counts[Kept.PROGRAM], result.counts[Lost.PROGRAM]) == (0, 1)
    lines = (result.out / "scripts/700_sample.moge").read_text().splitlines()
    assert "# %echo% Hello." in lines
    assert all(line.startswith("#") for line in lines)


def test_no_script_fails_as_people_come_go_and_vanish(play):
    busy = """wait 1 s\n%send% %actor% Hm.\n%echoaround% %actor% %actor.name% is here.\n%damage% %actor% 1
        nop %actor.gold(1)%\nset seen %actor.room.vnum%\nremote seen %actor.id%\n%purge% %object%
        set other %random.char%\nwait 1 s\n%force% %other% smile\n%teleport% %other% %seen%\n%load% obj 700"""
    events = {MOBILE: "bdfgjkq", OBJECT: "bghi", ROOM: "dghq"}
    ann = play(mill(*((kind, f"{letters} 100", "*", busy) for kind, letters in events.items())))
    for line in (
        "say hi",
        "take all",
        "give sieve to miller",
        "drop all",
        "north",
        "south",
        "kill miller",
    ) * 2:
        ann.type(line, wait=0.7)
    ann.leave()
    ann.harness.wait(60)
    assert ann.harness.world.variables.has(ann.player, "seen")


def test_rom_programs(play):
    asked = "if level $n > 5\nor ispc $n\nand carries $n 700\nmob echoat $n $I bows.\nelse\nsay 5% off, $n.\nendif"
    gift = "mob junk sieve\nmob remember $n\nmob delay 1"
    ann = play(
        rom_mill(
            ("speech", "how much", asked), ("give", "700", gift), ("delay", "100", "mob transfer $q 701")
        )
    )
    assert ann.type("say How much?").endswith('The miller says, "5% off, Ann."')
    assert ann.type("take sieve", "say how much").endswith("The miller bows.")
    ann.type("give sieve to miller", wait=5)
    assert ann.room == "loft"


def test_merc_programs(play):
    inline = ">speech_prog rye oat~\nif ispc($n)\nif level($n) == 1\nmpecho $I eyes $n.\nbreak\nendif\nendif\nsay No.\n~\n|\n"
    assert play(rom_mill(inline=inline)).type("say oat").endswith('"oat"\nThe miller eyes Ann.')


def test_a_guild_of_midgaard_has_its_guard(play):
    ann = play(rom_mill())
    assert ann.type("east") == "The miller bars your way. Only a warrior may pass."
    ann.type('@eval player.class = "warrior";', "east")
    assert ann.room == "guild_bar"


@pytest.mark.parametrize(
    ("special", "lines", "shown"),
    [
        ("janitor", ["take sieve", "drop sieve"], "picks up some litter"),
        ("fido", ['@eval room.spawn("3027").hurt(9999)'], "wolfs down the corpse"),
        ("thief", ["look"], "a hand in your purse"),
        ("guard", ["@eval player.is_thief = 1;"], "in the name of the law"),
        ("breath_frost", ["kill miller"], "breathes frost at Ann"),
        ("cast_mage", ["kill miller"], "a bolt of force strikes Ann"),
        ("cast_adept", ["@eval player.hurt(900)"], "murmurs a prayer"),
    ],
)
def test_specials(play, special, lines, shown):
    ann = play(rom_mill(special=special))
    ann.type("@eval player.max_health = 999; player.health = 999;")
    assert shown in ann.type(*lines, wait=400)
