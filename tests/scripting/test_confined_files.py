"""Code in the files of a confined zone reaches only that zone, in every language and however it is set off."""

import pytest

from server.content.faults import FileFaults
from tests.support.harness import Harness
from tests.support.worlds import room, thing

MAR = 'zone.room("keep/vault").marred = true;'
OUTSIDE = "outside the zones"
ISL = """
"now" = { STATE: set-state pnf-expression [> _N_ <]. }.
"deed" = { START: execute [> CODE <]. }.
when "now" tryto start "deed".
"""
VAL = """agent hen { abilities { walk(To) {
  preconditions { at(From), connects(From, To) } effects { - at(From), + at(To) }
} } }"""
PDL = "function pdl_main() { add_actuator('glow', 1, 0, 1); connect_actuator('glow', 'room.glow'); }"
both_ways = pytest.mark.parametrize("is_confined", [True, False])


def world(tmp_path, is_confined=True, yard="", files=(), zone=""):
    """Ann, an admin, starts in the yard of a farm. North of it is the vault of another zone."""
    base = {
        "world.toml": 'name = "W"\nstart = "farm/yard"\n',
        "farm/zone.toml": 'confined_to = ["farm"]\n' * is_confined + zone,
        "farm/yard.toml": room("Yard", yard, north="keep/vault", east="barn"),
        "farm/barn.toml": room("Barn", west="yard"),
        "keep/vault.toml": room("Vault", 'landmark = true\nitems = ["gem"]', south="farm/yard"),
        "keep/items/gem.toml": thing("gem"),
    }
    harness = Harness(tmp_path, base | dict(files))
    return harness, harness.join(role="admin")


def var(harness, name="marred", address="keep/vault"):
    return harness.world.variables.get(harness.world.rooms[address], name)


SCRIPTS = {
    "top level": MAR,
    "handler": f"join p.say(t) {{ {MAR} }}",
    "guard": f"f = method() {{ {MAR} }}; join p.say(t) where f() {{ }}",
    "veto": f"join p.before_say(t) {{ {MAR} }}",
    "timer": f'after(1, "ring"); join x.ring {{ {MAR} }}',
    "wait": f"join p.say(t) {{ wait(1); {MAR} }}",
    "token": f'join p.say(t) {{ p.throw("coin"); }} join p.coin {{ {MAR} }}',
}


@both_ways
@pytest.mark.parametrize("script", SCRIPTS)
@pytest.mark.parametrize("owner", ["room", "zone", "item", "heir", "borrower"])
def test_scripts(tmp_path, is_confined, script, owner):
    key = 'script = "a.moge"'
    files = {
        "farm/a.moge": SCRIPTS[script],
        "farm/items/bell.toml": thing("bell", key),
        "keep/items/heir.toml": 'like = "farm/bell"',
        "keep/items/borrower.toml": thing("gong", 'script = "../farm/a.moge"'),
    }
    yard = {"room": key, "zone": "", "item": 'items = ["bell"]'}.get(owner, f'items = ["keep/{owner}"]')
    harness, ann = world(tmp_path, is_confined, yard, files, key * (owner == "zone"))
    ann.type("say hello", wait=2)
    assert var(harness) is (None if is_confined else True)


@both_ways
@pytest.mark.parametrize(
    ("yard", "line"),
    [
        (f"\n[commands]\nmar = '{MAR}'", "mar"),
        (f"\n[commands]\nmar = '{MAR}'", '@eval player.do("mar")'),
        (f"\n[commands]\nlook = 'f = method() {{ {MAR} }};'", "@eval f()"),
        (f"\n[ap.commands]\nW = {{ moge = '{MAR}' }}", "ap W"),
    ],
)
def test_embedded_code_and_the_methods_that_it_leaves(tmp_path, is_confined, yard, line):
    harness, ann = world(tmp_path, is_confined, yard)
    assert (OUTSIDE in " ".join(ann.type("look", line, wait=1).split())) is is_confined
    assert var(harness) is (None if is_confined else True)


def test_a_record_that_arrives_later_holds_loaded_scripts(tmp_path):
    harness, ann = world(tmp_path, False, 'script = "a.moge"', {"farm/a.moge": SCRIPTS["handler"]})
    harness.edit({"farm/zone.toml": 'confined_to = "farm"'})
    ann.type("say hello")
    assert var(harness) is None
    harness.edit({"farm/zone.toml": ""})
    ann.type("say hello")
    assert var(harness) is True


def test_the_worlds_own_rules_keep_their_authority_but_do_not_lend_it(tmp_path):
    files = {
        "world.toml": f'name = "W"\nstart = "farm/yard"\nscript = "w.moge"\n[commands]\npray = \'{MAR}\'',
        "w.moge": f'mar = method() {{ {MAR} }}; join p.say(t) {{ zone.room("keep/vault").heard = t; }}',
    }
    harness, ann = world(tmp_path, True, "\n[commands]\na = 'player.do(\"pray\");'\nb = 'zone.mar();'", files)
    ann.type("a", "b")
    assert var(harness) is None
    ann.type("pray", "say hello")
    assert (var(harness), var(harness, "heard")) == (True, "hello")


def test_a_carried_thing_lies_still_outside_and_wakes_at_home(tmp_path):
    charm = 'script = "a.moge"\npdl = "a.pdl"\n[vars]\nticks = 0\n[commands]\nsouth = \'refuse("Stay.");\''
    files = {
        "farm/items/charm.toml": thing("charm", charm),
        "farm/a.moge": 'heard = []; every(1, "tick"); join *x.tick { ticks = ticks + 1; }'
        'join p.say(t) { heard = heard + [t]; } join p.before_drop(i) { refuse("Cursed."); }',
        "farm/a.pdl": PDL,
        "keep/vault.toml": room("Vault", 'script = "b.moge"', south="farm/yard"),
        "keep/b.moge": "join x.tick { self.marred = true; }",
    }
    harness, ann = world(tmp_path, True, 'items = ["charm"]', files)
    assert "Cursed." in ann.type("take charm", "drop charm", wait=1)
    assert var(harness, "glow", "farm/yard") == 1
    assert "You drop" in ann.type("north", "say secret", "drop charm", wait=2)
    harness.crash()
    ann = harness.join()
    assert "Yard" in ann.type("take charm", "south", wait=2)
    assert (var(harness), var(harness, "glow")) == (None, None)
    assert ann.type("say hello", '@eval player.find("charm").heard') == '["hello"]'


@both_ways
@pytest.mark.parametrize("line", ["slow", "ask"])
def test_a_wait_keeps_its_authority_over_a_restart(tmp_path, is_confined, line):
    files = {"world.toml": f'name = "W"\nstart = "farm/yard"\n[commands]\npray = \'wait(9); {MAR}\''}
    commands = (
        f"\n[commands]\nslow = 'wait(9); room.woke = true; wait(1); {MAR}'\nask = 'player.do(\"pray\");'"
    )
    harness, ann = world(tmp_path, is_confined, commands, files)
    ann.type(line)
    harness.crash()
    harness.wait(12)
    assert var(harness) is (None if is_confined else True)
    assert var(harness, "woke", "farm/yard") is (True if line == "slow" else None)


@both_ways
def test_a_wanderer(tmp_path, is_confined):
    files = {
        "world.toml": 'name = "W"\nstart = "farm/yard"\nkits = ["wandering"]',
        "farm/npcs/hen.toml": thing("hen", "[wandering]\nevery = 5\nleaves_zone = true"),
    }
    harness, _ = world(tmp_path, is_confined, 'npcs = ["hen"]', files)
    (hen,), zones = harness.world.rooms["farm/yard"].things, set()
    for _ in range(100):
        harness.wait(3)
        zones.add(hen.room.definition.zone)
    assert zones == ({"farm"} if is_confined else {"farm", "keep"})


def test_a_goal_that_it_sets_is_stored_with_its_zones(tmp_path):
    files = {"keep/npcs/hen.toml": thing("hen", 'val = "a.val"'), "keep/a.val": VAL}
    shoo = """shoo = '''room.find("hen").pursue("at('keep/vault')");'''"""
    harness, ann = world(tmp_path, True, f'npcs = ["keep/hen"]\n[commands]\n{shoo}', files)
    ann.type("shoo")
    harness.crash()
    harness.wait(5)
    assert "keep/vault" in harness.join().type('@eval room.find("hen").pursuit()')


@both_ways
@pytest.mark.parametrize("letter", ["W", "i"])
def test_ap_cannot_use_the_letters_of_a_room_outside(tmp_path, is_confined, letter):
    vault = room("Vault", f'items = ["gem"]\nap.commands.{letter} = "M(take gem)d"', south="farm/yard")
    _, ann = world(tmp_path, is_confined, f"ap.events = 'o^{letter}'", {"keep/vault.toml": vault})
    ann.type("east", "ap stop", "west", "ap stop", "north", wait=1)
    assert bool(ann.player.things) is not is_confined


def test_a_things_timer_outlives_a_restart(tmp_path):
    files = {
        "farm/items/egg.toml": thing("egg", 'script = "a.moge"\n[commands]\nwarm = \'after(60, "hatch");\''),
        "farm/a.moge": "join x.hatch { room.hatched = true; }",
    }
    harness, ann = world(tmp_path, True, 'items = ["egg"]', files)
    ann.type("warm")
    harness.crash()
    harness.wait(61)
    assert var(harness, "hatched", "farm/yard") is True


@both_ways
@pytest.mark.parametrize("code", [MAR, 'act("north");', 'walk("keep/vault");'])
def test_isl(tmp_path, is_confined, code):
    files = {"farm/npcs/hen.toml": thing("hen", 'isl = "a.isl"'), "farm/a.isl": ISL.replace("CODE", code)}
    harness, _ = world(tmp_path, is_confined, 'npcs = ["hen"]', files)
    harness.wait(5)
    assert (var(harness) is None and len(harness.world.rooms["keep/vault"].things) == 1) is is_confined


@both_ways
def test_val(tmp_path, is_confined):
    files = {
        "farm/npcs/hen.toml": thing("hen", 'val = "a.val"\ngoals = "at(\'keep/vault\')"'),
        "farm/a.val": VAL,
    }
    harness, _ = world(tmp_path, is_confined, 'npcs = ["hen"]', files)
    harness.wait(10)
    assert len(harness.world.rooms["keep/vault"].things) == (1 if is_confined else 2)


@both_ways
@pytest.mark.parametrize(
    "program", ["F", "M(north)", "j(keep/vault)", "s(keep/vault)J", "1(?F(F))", "M(go north)"]
)
@pytest.mark.parametrize("key", ["commands.W", "program", "events"])
def test_ap_cannot_lead_a_visitor_out(tmp_path, is_confined, program, key):
    _, ann = world(tmp_path, is_confined, f"ap.{key} = '{'i^' * (key == 'events')}{program}'")
    ann.type("east", "west", *["ap W"] * (key == "commands.W"), wait=1)
    assert ann.room == ("yard" if is_confined else "vault")


def test_ap_works_inside_and_not_once_its_visitor_has_left(tmp_path):
    harness, ann = world(
        tmp_path,
        True,
        "ap.commands.W = 'R'\nap.commands.V = 'w(5000)M(take gem)'\nap.events = 'o^?F():(M(take gem))'",
    )
    ann.type("east", "west", "ap W", wait=1)
    assert ann.room == "barn"
    ann.type("ap stop", "@teleport farm/yard", "ap V")
    harness.crash()
    ann = harness.join()
    ann.type("north", "ap resume", wait=6)
    assert ann.room == "vault" and not ann.player.things


@pytest.mark.parametrize("program", ["s(F)X", ">(vault)", "|(home)", "s(i^F)e", "2(s(i^F)E)"])
def test_ap_cannot_make_ap_that_has_no_marks(tmp_path, program):
    with pytest.raises(FileFaults, match=r"yard\.toml:3: a confined zone's AP cannot use"):
        world(tmp_path, True, f"ap.program = '{program}'")


@both_ways
@pytest.mark.parametrize(
    "code",
    ['spawn("keep/gem");', 'spawn("box");', 'player.move("keep/vault");', 'player.do("north");', 'room.unlink("north");',
     'room.link("up", "keep/vault");', 'room.link("north", "barn");', 'player.save_program("F");'],
)  # fmt: skip
def test_the_interface(tmp_path, is_confined, code):
    files = {"farm/items/box.toml": thing("box", 'container = true\nitems = ["keep/gem"]')}
    _, ann = world(tmp_path, is_confined, f"\n[commands]\ntry = '{code}'", files)
    assert (OUTSIDE in " ".join(ann.type("try").split())) is is_confined
