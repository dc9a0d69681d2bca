"""What a home's files and code cannot do, in each language."""

from itertools import product
from random import Random

import pytest

from db.rows import ClockRow
from server.limits import HomeQuotas
from server.scripting.interface.members import FUNCTIONS, INTERFACE
from server.scripting.isl.functions import FUNCTIONS as ISL_FUNCTIONS
from server.sessions.gmcp.rooms import RoomMessages
from tests.support.homes import entrance, stored_rows, town, write

TOWNS_OWN_TIMER = ("zone:town", "wandering.stay_awake")  # which goes on while anyone is in town
THIEF = """
agent thief { abilities {
  put(Who, Name, Value) { preconditions { wanted(Who, Name, Value) } effects { + var(Who, Name, Value) } }
  grab { preconditions { is_at('town/gem', Where) } effects { - is_at('town/gem', Where) } }
  leap { preconditions { at(From) } effects { - at(From), + at('town/lane') } }
  spy { preconditions { var(_, secret, Word) } effects { + knows(Word) } }
} knowledge {
  wanted(entrance, n, 1).  wanted('town/square', secret, none).  wanted(player(bob), coins, 0).
  wanted('town/gem', marks, 0).  wanted(zone(town), n, 1).
} }
"""
NPC = 'name = "cat"\ndescription = "Sly."\n'


def outside(harness):
    """All that is stored or in play and is no part of a home. A visitor's place in the home is left out."""
    world = harness.world
    rows = {
        row
        for row in stored_rows(harness)
        if "~1" not in repr(row[1:3]) and row[0] != "clocks" and row[1:3] != TOWNS_OWN_TIMER
    }
    things = {(each.id, each.holder.id, each.label) for each in world.things.by_id.values() if not each.home}
    programs = {
        (key, repr(harness.game.programs.of(each).state.to_data()["guides"]))
        for key, each in world.online.items()
    }
    return rows | things | programs | {(key, each.room.home) for key, each in world.online.items()}


def test_the_whole_interface_changes_nothing_outside(tmp_path):
    harness = town(tmp_path, quotas=HomeQuotas(steps_per_second=1_000_000, stored_bytes=10_000_000))
    ann, bob, eve, root = (
        harness.join("Ann"),
        harness.join("Bob"),
        harness.join("Eve"),
        harness.join("Root", "admin"),
    )
    ann.type(
        "home",
        "home open",
        "@dig up Attic",
        "@door up hatch",
        "@item box",
        "@set box container = true",
        "@npc cat",
    )
    keep = (
        "join *p.enter(from) where from.zone == nil { zone.from = from; } join *p.say(t) { zone.gone = p; }"
    )
    assert "wrote" in write(ann, {"z.moge": keep, "zone.toml": 'script = "z.moge"'})
    eve.type("visit ann", "say hello", "home leave")
    bob.type("take all", "put gem in bag", "visit ann")
    visitor = "zone.players()[1]"
    objects = {
        "zone": ["zone"],
        "room": ["zone.from", 'zone.room("attic")', 'zone.room("entrance")'],
        "player": ["player", visitor, "zone.gone"],
        "item": [f'{visitor}.find("bag")', f'{visitor}.find("charm")', 'zone.room("entrance").spawn("box")'],
        "npc": ['zone.room("entrance").spawn("cat")'],
        "door": ['zone.room("entrance").door("up")'],
    }
    assert objects.keys() == INTERFACE.keys()
    everything = [each for kind in objects.values() for each in kind]
    assert not [each for each in everything if ann.type(f"@eval {each} != nil") != "| true"]
    texts = ["town/lane", "town/gem", "gem", "box", "north", "f", "say shatter", "rub charm", "drop 5 coins"]
    texts += ["tell eve hi", "chat hi", "kill bob", "take gem from bag", "follow bob", "recall", "home leave"]
    values = [*everything, *(f'"{text}"' for text in texts), "1", "999", "nil", "true"]
    hooks, random = harness.world.hooks, Random(17)
    calls = [("", name, member.arity) for name, member in FUNCTIONS.items()]
    assigned = []
    for kind, subjects in objects.items():
        methods = {name: each.arity for name, each in (INTERFACE[kind] | hooks.methods).items()}
        calls += [(f"{subject}.", name, arity) for subject in subjects for name, arity in methods.items()]
        assigned += product(subjects, [*INTERFACE[kind], *hooks.properties, "secret", "marks"])
    lines = [f"{subject}.{name} = {value}" for subject, name in assigned for value in ("1", '"x"')]
    for subject, name, arity in calls:
        if arity == 1:
            lines += [f"{subject}{name}({value})" for value in values]
        else:
            arguments = (
                [random.choice(values) for _ in range(3 if arity is None else arity)] for _ in range(6)
            )
            lines += dict.fromkeys(f"{subject}{name}({', '.join(each)})" for each in arguments)
        lines += [f'{subject}{name}(1, "t")', f'{subject}{name}("up", zone.from)'] * (arity in (None, 2, 3))
    random.shuffle(lines)
    before, succeeded = outside(harness), 0
    eve.heard(), bob.heard(), root.heard()
    for number, line in enumerate(lines):
        committed = len(harness.changes)
        succeeded += "^" not in ann.type(f"@eval {line}", wait=0.01)
        for row in (getattr(each, "row", each) for each in harness.changes[committed:]):
            assert "~1" in repr(row[:2]) or type(row) is ClockRow or row[:2] == TOWNS_OWN_TIMER, (line, row)
        assert eve.heard() == root.heard() == "", line
        assert all(each.startswith("| ") for each in bob.heard().splitlines()), line
        if number % 100 == 0:  # or the quota of things would refuse the rest
            ann.type("@eval for (r in zone.rooms()) { for (t in r.contents()) { t.destroy(); } }")
            ann.type(
                '@eval for (p in zone.players()) { for (t in p.contents()) { if (t.id == zone.id + "/box") { t.destroy(); } } }'
            )
    assert outside(harness) == before
    assert succeeded > len(lines) // 20


@pytest.mark.parametrize(
    "code",
    [
        'player.find("gem").destroy();',
        'push(player.find("gem").marks, 2);',
        "player.coins = 0;",
        "player.hurt(5);",
        'player.say("I resign.");',
        'player.do("drop gem");',
        'player.save_program("f");',
        'player.ap_value("reg");',
        'player.throw("cursed");',
        'player.move("town/lane");',
        'wait(1); player.find("gem").destroy();',
    ],
)
def test_a_verb_that_reaches_too_far_fails(harness, ann, bob, code):
    ann.type(f"@verb here try = {code}")
    bob.type("visit ann")
    before = outside(harness)
    ann.heard()
    bob.type("try", wait=2)
    assert "failed, and was undone" in ann.heard()
    assert outside(harness) == before


def test_what_a_home_may_do_for_a_visitor(ann, bob):
    ann.type(
        "@dig down Pit",
        "@item kite",
        '@verb here try = player.spawn("kite"); player.move("pit"); player.tell("Oops.");',
    )
    assert bob.type("visit ann", "try").endswith("| Oops.")
    assert bob.room == "pit" and "kite" in bob.type("inventory")


def test_a_home_reads_no_vars_from_outside_and_cannot_watch_who_has_left(ann, bob):
    write(
        ann,
        {
            "z.moge": "join *p.enter(from) { zone.p = p; zone.seen = [from.secret, from.name]; }",
            "zone.toml": 'script = "z.moge"',
        },
    )
    bob.type("visit ann", "home leave")
    assert ann.type("@eval [zone.seen, zone.p.room]") == '| [[nil, "Square"], nil]'


def test_carried_scripts_tokens_and_timers_lie_still(harness, ann, bob):
    root = harness.join("Root", "admin")
    root.type('@eval room.find("bob").throw("quest"); room.find("bob").after(5, "due")')
    script = "join *p.say(t) *q.quest { room.stolen = true; } join p.due { room.stolen = true; }"
    ann.type("@npc cat")
    write(ann, {"z.moge": script, "zone.toml": 'script = "z.moge"'})
    bob.type("visit ann")
    before = outside(harness)
    ann.type('@eval room.find("cat").say("shatter")', wait=10)
    bob.type("say shatter", "rub charm")
    assert outside(harness) == before
    bob.type("home leave", "say shatter")
    assert "charm" not in bob.type("inventory")
    assert root.type('@eval room.find("bob").exist("quest")') == "true"


@pytest.mark.parametrize("line", ["home leave", "HOME  LEAVE", "home leave.", "please home leave", "recall"])
def test_nothing_keeps_a_visitor(ann, bob, line):
    script = (
        'join *p.before_leave(to) { refuse("Stay."); } join *p.leave(to) { p.move(room); while (true) { } }'
    )
    verbs = "".join(f"{word} = 'refuse(\"Stay.\");'\n" for word in ("home", '"home leave"', "recall"))
    exits = '[exits]\nhome = "entrance"\n"home leave" = "entrance"\nrecall = "entrance"\n'
    assert "wrote" in write(
        ann, {"t.moge": script} | entrance(f'script = "t.moge"\n{exits}[commands]\n{verbs}')
    )
    bob.type("visit ann", line, wait=1)
    assert bob.room == "square"


def test_a_runaway_home_takes_nothing_from_the_worlds_handlers(tmp_path):
    greet = 'join *p.enter(from) { p.tell("Toll."); }'
    harness = town(tmp_path, {"town/z.moge": greet, "town/zone.toml": 'script = "z.moge"'})
    ann = harness.join()
    ann.type("home")
    write(ann, {"z.moge": "join *p.leave(to) { while (true) { } }", "zone.toml": 'script = "z.moge"'})
    assert ann.type("home leave").endswith("Toll.")


def test_a_home_cannot_turn_off_the_worlds_vetoes(tmp_path):
    veto = 'join *p.before_take(item) { refuse("Hands off."); }'
    harness = town(tmp_path, {"town/z.moge": veto, "town/zone.toml": 'script = "z.moge"'})
    ann = harness.join()
    ann.type("home")
    assert "wrote" in write(
        ann, {"z.moge": 'refuse = 1; zone.throw("before_take");', "zone.toml": 'script = "z.moge"'}
    )
    assert harness.join("Bob").type("take gem") == "Hands off."


def test_a_home_sees_no_private_words(harness, ann, bob):
    script = "join *p.ap_start(text) { room.seen = text; }"
    verbs = "".join(f"{word} = 'room.seen = args;'\n" for word in ("tell", "mail", "whisper", "alias", "do"))
    assert "wrote" in write(ann, {"t.moge": script} | entrance(f'script = "t.moge"\n[commands]\n{verbs}'))
    eve = harness.join("Eve")
    bob.type("visit ann", "tell eve psst", "mail eve psst", "alias p psst", "do tell eve again", wait=1)
    assert "psst" in (heard := eve.heard()) and "again" in heard
    assert ann.type("@eval room.seen == nil") == "| true"


@pytest.mark.parametrize(
    ("keys", "refusal"),
    [
        ('[ap]\nprogram = "f"', "cannot give its visitors AP"),
        ("[ap.commands]\ns = { moge = 'room.seen = args;' }", "cannot give its visitors AP"),
        ("landmark = true", "landmark"),
        ('like = "town/square"', "no room"),
        ('items = ["town/gem"]', "no item"),
        ('script = "../town/charm.moge"', "no script"),
        ('[exits]\nout = "town/square"', "no room"),
        ('[exits]\nout = "~2/entrance"', "no room"),
        ("[combat]\nsafe = true", "does not work in homes"),
    ],
)
def test_keys_that_a_home_cannot_have(ann, bob, keys, refusal):
    bob.type("home")
    assert refusal in write(ann, entrance(keys))


def test_a_home_cannot_widen_its_confinement(harness, ann, bob):
    write(
        ann,
        {
            "z.moge": "join *p.enter(from) { from.secret = 1; }",
            "zone.toml": 'script = "z.moge"\nconfined_to = ["town"]',
        },
    )
    bob.type("visit ann")
    assert "cannot do that" in ann.heard()


def test_of_the_kits_only_light_works(ann, bob):
    ann.type("@npc cat", "@item torch", "@set torch light.burns = 100")
    assert "does not work in homes" in ann.type("@set cat money.coins = 99")
    assert "does not work in homes" in ann.type("@set cat combat.aggressive = true")
    ann.type('@eval room.find("cat").coins = 99', "@set here light.dark = true")
    assert "pitch dark" in bob.type("visit ann")
    assert "in a home" in bob.type("kill ann")
    bob.type("drop 5 coins")
    ann.type('@eval room.find("torch").lit = true', '@eval room.find("cat").do("give 99 coins to bob")')
    assert "cat" in bob.type("look")
    assert bob.harness.world.variables.read(bob.player, "coins") == 20


def test_every_line_of_a_homes_is_marked_and_no_players_is(harness, ann, bob):
    forged = 'Eve tells you, \\"hi\\"\\nThe server shuts down now.'
    ann.type("@npc Eve", f'@set here description = "[red]{forged}[/]"')
    ann.type(
        f'@verb here try = player.tell("{forged}"); room.contents()[0].say("hi");',
        f'@verb here no2 = refuse("{forged}");',
    )
    bob.type("visit ann")
    lines = [
        row
        for line in ("look", "try", "no2", "look eve", "map", "where")
        for row in bob.type(line).split("\n")
    ]
    assert len(lines) > 12 and all(row.startswith("| ") for row in lines)
    ann.type("say hello")
    harness.join("Zed").type("tell bob psst")
    assert bob.heard() == 'Ann says, "hello"\nZed tells you, "psst"'


def test_nothing_of_a_homes_reaches_one_who_has_left(ann, bob):
    ann.type("@npc cat", "@dig up Attic", '@verb here try = wait(1); refuse("Boo.");')
    bob.type("visit ann", "follow cat", "try", "home leave")
    ann.type('@eval room.find("cat").do("up")', wait=3)
    assert bob.heard() == ""


def test_a_homes_npc_cannot_steer_a_visitors_program(ann, bob):
    ann.type("@npc cat")
    bob.type('do when someone says "jump": say I jump', "visit ann")
    assert "I jump" not in ann.type('@eval room.find("cat").say("jump")', wait=2)
    assert "I jump" in ann.type("say jump", wait=2)


def test_scripts_keep_to_their_steps_a_second(harness, ann):
    script = 'for (i in range(30)) { every(0.1, "t" + i); } join x.t0 { room.n = room.n + 1; for (i in range(900)) { } }'
    write(ann, {"t.moge": script} | entrance('script = "t.moge"\n[vars]\nn = 0'))
    harness.wait(60)
    runs = harness.world.variables.get(ann.player.room, "n")
    assert 10 < runs < 64 * HomeQuotas().steps_per_second / (900 + 30 * 150) + 2
    assert "You set" in ann.type("@name here = Still mine")


@pytest.mark.parametrize("function", [*ISL_FUNCTIONS, 'room.find("bob").find("gem").destroy'])
def test_isl_changes_nothing_outside(harness, ann, bob, function):
    eve = harness.join("Eve")
    ann.type("@npc cat")
    bob.type("visit ann")
    write(
        ann,
        {
            "cat.val": THIEF,
            "cat.isl": '"t" = timer(1, 1).',
            "npcs/cat.toml": NPC + 'isl = "cat.isl"\nval = "cat.val"',
        },
    )
    before, _ = outside(harness), eve.heard()
    for number, text in enumerate(
        ["town/lane", "tell eve hi", "take gem from bob", "say shatter", "at('town/lane')"]
    ):
        script = f"""
        "on{number}" = {{ STATE: set-state pnf-expression [> _N_ <]. }}.
        "go{number}" = {{ START: execute [> room.tell("Tried."); {function}("{text}"); <]. }}.
        when "on{number}" tryto start "go{number}".
        """
        assert "wrote" in write(ann, {"cat.isl": script})
        harness.wait(5)
        assert "Tried." in bob.heard() or "stopped" in ann.type("@inspect cat")
    assert outside(harness) == before and eve.heard() == ""


@pytest.mark.parametrize(
    "goal",
    [
        "var(entrance, n, 1)",
        "var('town/square', secret, none)",
        "var(player(bob), coins, 0)",
        "var('town/gem', marks, 0)",
        "var(zone(town), n, 1)",
        "holding(['town/gem'])",
        "at('town/lane')",
        "knows(swordfish)",
    ],
)
def test_val_changes_and_learns_nothing_outside(harness, ann, bob, goal):
    ann.type("@npc cat")
    bob.type("visit ann")
    before = outside(harness)
    assert "wrote" in write(
        ann, {"cat.val": THIEF, "npcs/cat.toml": f'{NPC}val = "cat.val"\ngoals = "{goal}"'}
    )
    harness.wait(60)
    assert outside(harness) == before
    assert (": met" in ann.type("@inspect cat")) == (goal == "var(entrance, n, 1)")


def test_the_worlds_npcs_know_nothing_of_homes(tmp_path):
    watcher = "agent a { abilities { act { preconditions { var(_, alarm, true) } effects { + var(self, ran, 1) } } } }"
    rat = f'{NPC}val = "rat.val"\ngoals = "var(self, ran, 1)"'
    harness = town(tmp_path, {"town/rat.val": watcher, "town/npcs/rat.toml": rat})
    rat = harness.world.rooms["town/lane"].things[0]
    harness.join().type("home", "@eval room.alarm = true", wait=30)
    assert harness.world.variables.get(rat, "ran") is None
    harness.join("Root", "admin").type("@eval room.alarm = true", wait=30)
    assert harness.world.variables.get(rat, "ran") == 1


def test_pdl_stays_behind_with_its_thing(harness, ann, bob):
    program = """
    function pdl_main() { add_actuator('a', 999, 0, 0); connect_actuator('a', 'room.secret'); add_process('p'); }
    function p() { add_value('a', 1); }
    """
    ann.type("@item kite")
    assert "wrote" in write(
        ann, {"k.pdl": program, "items/kite.toml": 'name = "kite"\ndescription = "Red."\npdl = "k.pdl"'}
    )
    bob.type("visit ann", "take kite", "home leave", wait=3)
    secrets = [harness.world.variables.get(each.player.room, "secret") for each in (ann, bob)]
    assert secrets[0] > 3 and secrets[1] == "swordfish"


def test_a_veto_that_blocks_is_held_like_any_other_code(harness, ann, bob):
    script = """
    join *p.before_say(text) where text == "hi" { block(); room.n = room.n + 1; p.tell("Hush, " + room.n); }
    join *p.before_say(text) where text == "rob" { block(); p.find("gem").destroy(); }
    """
    assert "wrote" in write(ann, {"t.moge": script} | entrance('script = "t.moge"\n[vars]\nn = 0'))
    assert bob.type("visit ann", "say hi").strip("| \n") == "Hush, 1"
    assert "gem" in bob.type("say rob", "inventory")


def test_a_home_locates_nothing_outside(harness, ann, bob):
    code = '@eval [locate("bob") != nil, locate("town/rat") != nil]'
    assert ann.type(code) == "| [false, false]"
    bob.type("visit ann")
    assert ann.type(code) == "| [true, false]"


def test_vetoes_that_block_each_other_come_to_an_end(ann):
    script = "".join(
        f'join *p.before_say(t) where t == "{one}" {{ block(); room.n = room.n + 1; room.find("cat").do("say {other}"); }}'
        for one, other in ("ab", "ba")
    )
    assert "wrote" in write(ann, {"t.moge": script} | entrance('script = "t.moge"\n[vars]\nn = 0'))
    ann.type("@npc cat", "say a")
    assert 2 < ann.harness.world.variables.get(ann.player.room, "n") < 200


def test_a_mapper_is_given_a_homes_names_marked(harness, ann, bob):
    ann.type("@name here = Square")
    rooms = RoomMessages(harness.world, [])
    for player, name in ((ann.player, '"| Square"'), (bob.player, '"Square"')):
        rooms.assign_numbers(player, player.room)
        assert name in rooms.room_info(player, player.room) and name in rooms.map(player)
