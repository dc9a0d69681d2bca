"""`interspace check` finds every fault and warning in one run, and raises no false alarm."""

import json

import pytest

from server.cli.main import main
from server.cli.settings import SHIPPED_WORLD
from server.tools.check.script_checker import ScriptChecker
from tests.support.harness import Harness
from tests.support.manual import files_of
from tests.support.worlds import MANOR, room, scripted, thing, write

TIDY = MANOR | {"manor/attic.toml": room("Attic", down="hall")}
WALKER = (
    "agent a { abilities { go(B) { preconditions { at(A), connects(A, B) } effects { - at(A), + at(B) } } } }"
)


@pytest.fixture
def check(tmp_path, capsys, monkeypatch):
    """Gives the exit status, and each fault as `FILE:LINE: message`."""
    monkeypatch.chdir(tmp_path)

    def check(files, *flags):
        write(tmp_path, TIDY | files)
        status, (*lines, last) = main(["check", ".", *flags]), capsys.readouterr().out.splitlines()
        assert flags or last.split()[1] == "rooms,"
        return status, [line for line in lines if line[0] != " "] if not flags else json.loads(last)

    return check


def groom(**scripts):
    keys = "".join(f'{"script" if ending == "moge" else ending} = "g.{ending}"\n' for ending in scripts)
    return {
        "manor/npcs/groom.toml": thing("groom", keys),
        **{f"manor/g.{end}": text for end, text in scripts.items()},
    }


@pytest.mark.parametrize(
    ("code", "fault"),
    [
        ("join *who.say { count = cuont + 1; }", "'cuont' is not defined. Did you mean 'count'?"),
        ("f = method(player) { }; join *who.say { player.tell(1); }", "'player' is not defined. It exists only in commands."),
        ("join *who.entered { }", "no event is called 'entered', and nothing throws it. Did you mean 'enter'?"),
        ("join *who.say { room.tel(1); }", "nothing has a method 'tel'. Did you mean 'tell'?"),
        ('join *who.say { spawn("kye"); }', "there is no item or npc 'kye'. Did you mean 'key'?"),
        ('join *who.say { who.move("farm/feild"); }', "there is no room 'farm/feild'."),
        ('join *who.say { zone.room("cellar"); }', "there is no room 'cellar'"),
        ('join *who.say { who.save_program("2(f"); }', "in '2(f': this parenthesis is never closed"),
        ('join *who.say { pursue("at("); }', "in 'at(':"),
        ('join *who.say { pursue("at(towr)"); }', "there is no room 'towr'. Did you mean 'tower'?"),
        ("x = 1 / 0;", "zero"),
    ],
)  # fmt: skip
def test_what_leads_nowhere_in_a_script(check, code, fault):
    status, (line,) = check(groom(moge=f"\n{code}", val=WALKER))
    assert status == 1 and line.startswith("manor/g.moge:2: ") and fault in line


@pytest.mark.parametrize(
    "code",
    [
        "join *who.say { if (mood) { } } join *who.emote { self.mood = 1; }",
        "Box = object { size = 1; grow = method() { size = size + 1; }; }; (new Box).grow();",
        'every(5, "tick"); join a.tick { throw tock; } join a.tock { }',
        'names = ["ping"]; join *a.say { after(1, names[0]); } join a.ping { }',
        "join *who.say { for (n in range(2)) { my twice = n * 2; print twice + len(name); } }",
        'move = method(how) { }; move("sideways"); join *a.say { a.zone.room("field"); }',
    ],
)
def test_no_false_alarm(check, code):
    assert check(groom(moge=code)) == (0, [])


def test_every_fault_in_one_run_and_none_that_only_follows(check):
    files = scripted(
        {"zone": "pay = method( { };"}, {"yard": "[commands]\nbuy = '''\nzone.pay();\nplyer.tell(1);'''"}
    )
    files |= groom(isl='"a" = { START: execute [> spek(1); <]. }.', val=WALKER.replace("connects", "connect"))
    files |= {"manor/stray.pdl": "function pdl_main() {\nadd_sensor('s', 0, 1, 0); }", "manor/tower.toml": room("Tower", "sise = 1", south="hal")}  # fmt: skip
    status, lines = check(files)
    line_of_buy = files["manor/yard.toml"].split("\n").index("plyer.tell(1);'''") + 1
    assert status == 1 and [line.split(": ")[0] for line in lines] == [
        *("manor/g.val:1", "manor/g.isl:1", "manor/stray.pdl:2", "manor/tower.toml:3", "manor/tower.toml:5"),
        *(f"manor/yard.toml:{line_of_buy}", "manor/zone.moge:1"),
    ]
    assert "warning: no fact, rule or effect has 'connect'" in lines[0] and "Did you mean 'speak'" in lines[1]


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ({"manor/attic.toml": MANOR["manor/attic.toml"]}, "manor/attic.toml:6: warning: 'chute' is a one-way exit"),
        ({"manor/crypt.toml": room("Crypt")}, "manor/crypt.toml:1: warning: this room is unreachable"),
        ({"manor/items/hat.toml": thing("hat")}, "manor/items/hat.toml:1: warning: this item is unused"),
        ({"manor/old.moge": ""}, "manor/old.moge:1: warning: this script is unused"),
        (
            {"manor/yard.toml": MANOR["manor/yard.toml"].replace(', "key"]', "]"), "manor/vault.toml": room("Vault", 'items = ["key"]', west="hall")},
            "warning: the key 'manor/key' is locked behind this door",
        ),
        (
            {"manor/items/chest.toml": thing("chest", 'container = true\nlocked = true\nkey = "coin"\nitems = ["coin"]')},
            "chest.toml:5: warning: its key 'manor/coin' is locked away",
        ),
    ],
)  # fmt: skip
def test_warnings(check, files, warning):
    status, (line,) = check(files)
    assert status == 0 and warning in line


def test_many_warnings_are_cut_short_except_in_json(check):
    files = {f"manor/items/hat{number}.toml": thing("hat") for number in range(30)}
    assert check(files)[1][20:] == ["and 10 more unused files, which --json lists"]
    status, report = check(files | groom(moge="nothing;"), "--json")
    assert (status, report["rooms"], len(report["faults"])) == (1, 7, 31)
    assert report["faults"][0] == {"file": "manor/g.moge", "line": 1, "severity": "error", "message": "'nothing' is not defined"}  # fmt: skip


@pytest.mark.parametrize("page", ["scripting.md", "isl.md", "val.md", "pdl.md", None])
def test_the_manuals_worlds_and_the_shipped_one_have_no_error(tmp_path, capsys, page):
    files = (
        {name: text for name, text in files_of(page).items() if "/" in name or name == "world.toml"}
        if page
        else {}
    )
    assert main(["check", str(write(tmp_path, files) if page else SHIPPED_WORLD)]) == 0
    assert page or capsys.readouterr().out.endswith("0 errors, 0 warnings\n")


def test_builders_in_the_game_are_advised_once(tmp_path):
    harness = Harness(tmp_path, TIDY | groom(moge="join *who.entre { }"))
    ann = harness.join(role="builder")
    harness.game.reloader.advise(ScriptChecker().faults(harness.world.definition))
    assert ann.heard().startswith(
        "This is in play, but will not work:\nmanor/g.moge:1: no event is called 'entre'"
    )
    harness.game.reloader.advise(ScriptChecker().faults(harness.world.definition))
    assert ann.heard() == ""


def ability(name, effect):
    return f"{name} {{\npreconditions {{ at(A) }}\neffects {{ {effect} }}\n}}\n"


@pytest.mark.parametrize(
    ("ending", "text", "lines"),
    [
        ("moge", "a = ;\nf = method() {\n  b = 1 1;  # why\n  c = * 2;\n};", [1, 3, 4]),
        ("moge", "f = method( {\n  b = 1;\n};", [1]),
        ("isl", '"a" = timer(1, 1).\nbetter-if "a" meet "b".\nwhen "c" tryto start "a".', [2, 3]),
        ("isl", '"a" = timer(1 1).\nwhen true tryto start "a".\nwhen true tryto start "z".', [1, 3]),
        ("val", f"agent a {{ abilities {{\n{ability('x', '+ at(B)')}{ability('y', '+ at(C)')}}} }}", [4, 8]),
        ("pdl", "function pdl_main() {\n  var a = ;\n  a = a + 1;\n  add_process('none');\n}", [2, 4]),
    ],
)  # fmt: skip
def test_it_goes_on_past_a_fault_and_makes_none_of_its_own(check, ending, text, lines):
    status, faults = check(groom(**{ending: text}))
    assert status == 1 and [int(fault.split(":")[1]) for fault in faults] == lines


def test_it_does_not_go_on_into_a_script_outside_the_world(check, tmp_path, tmp_path_factory):
    outside = write(tmp_path_factory.mktemp("outside"), {"it.moge": "a = ;\nb = ;"}) / "it.moge"
    (tmp_path / "link.moge").symlink_to(outside)
    assert check({})[1][-1:] == ["link.moge:1: this script is a link that leads out of the world's folder"]
