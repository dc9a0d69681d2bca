"""What scripts and builders can ask of the world."""

import pytest

from db.sqlite_file import open_database
from tests.support.harness import COMMANDS


@pytest.fixture
def ann(harness):
    return harness.join(role="builder")


@pytest.mark.parametrize(
    ("code", "value"),
    [
        (
            "[room.id, room.name, room.kind, zone.id, player.id, player.facing]",
            '["manor/yard", "Yard", "room", "manor", "ann", "north"]',
        ),
        ("[price, tags, room._secret, open, player.unset]", '[4, ["a", 2], 7, true, nil]'),
        ("room.contents()", "[tin lamp, red lamp, oak chest, iron key, groom]"),
        (
            '[find("2.lamp").id, find("manor/key"), find("ANN"), find("moon"), find("groom").kind]',
            '["manor/red_lamp", iron key, Ann, nil, "npc"]',
        ),
        (
            'my c = find("chest"); [c.latch, c.contents()[0].holder == c, c.contents()[0].room]',
            '["closed", true, Yard]',
        ),
        (
            '[exits(), exit("s").zone.id, exit("w"), door("n"), zone.room("hall").door("e").latch]',
            '[["north", "south"], "farm", nil, nil, "locked"]',
        ),
        ("[players(), zone.players(), now()]", "[[Ann], [Ann], 1000000]"),
        (
            "player.l = [1]; my a = player.l; push(player.l, [2]); push(a[1], room); a[0] = 0; player.l",
            "[0, [2, Yard]]",
        ),
        (
            "my l = [1]; player.l = l; push(l, 2); my old = player.l; player.l = [5]; push(old, 3); player.l",
            "[5]",
        ),
        ('player.x = 1; player.x = nil; price = nil; [has(player, "x"), price]', "[false, nil]"),
        ('player.pet = spawn("groom"); player.pet.destroy(); player.pet', "nil"),
        (
            'player.throw("t", 1); my had = player.exist("t"); player.dispose("t"); [had, player.exist("t")]',
            "[true, false]",
        ),
    ],
    ids=lambda text: text[:24],
)
def test_values(ann, code, value):
    assert ann.type(f"@eval {code}") == value


@pytest.mark.parametrize(
    ("code", "why"),
    [
        ('player.tel("x")', "Did you mean 'tell'?"),
        ('player.name = "Root"', "cannot be assigned"),
        ("room.description = 5", "a description is a text"),
        ("player.x = object { }", "cannot be stored"),
        ('player.throw("t", method() { })', "cannot be stored"),
        ("my l = []; push(l, l); player.x = l", "nest 8 deep"),
        ("player.x = range(2000)", "4,096 characters"),
        ('player.throw("two words")', "one word"),
        ('for (n in range(200)) { player.throw("t" + n); }', "100 tokens"),
        ('for (n in range(40)) { after(1, "t" + n); }', "32 timers"),
        ('after("soon", 1)', "from 0.1 seconds"),
        ('spawn("lmap")', "Did you mean 'manor/lamp'?"),
        ('player.spawn("groom")', "there is no item 'groom'"),
        ('find("key").spawn("coin")', "not a container"),
        ('player.move("hal")', "Did you mean 'manor/hall'?"),
        ('player.move(find("chest"))', "cannot use the item oak chest"),
        ('find("chest").move(find("chest"))', "inside itself"),
        ('player.give("lamp")', "receiver.spawn(id)"),
        ('player.give(find("key"), find("groom"))', "does not have"),
        ('find("key").open()', "has no lid"),
        ('my k = find("key"); k.destroy(); k.move(player)', "iron key no longer exists"),
        ('zone.room("hall").door("e").x = 1', "a door has no vars"),
        ('player.save_program("2(f")', "at character 2: this parenthesis is never closed"),
        ('refuse("no")', "is for commands"),
        ("description = 5", "a description is a text"),
        ("player.__class__.x", "nil"),
        ("new player", "only on objects that a script made"),
    ],
    ids=lambda text: text[:24],
)
def test_mistakes_are_placed_and_leave_nothing_behind(ann, code, why):
    before = [ann.type(line) for line in ("look", "@inspect", "@inspect me", "@tokens")]
    ann.harness.changes.clear()
    answer = ann.type(f"@eval {code}")
    assert answer.startswith("typed:1:") and why in answer
    assert [ann.type(line) for line in ("look", "@inspect", "@inspect me", "@tokens")] == before
    assert not ann.harness.changes


def test_what_scripts_change_is_seen_and_survives_a_crash(harness, ann):
    bob = harness.join("Bob")
    bob.type("north")
    ann.type(
        '@eval my bag = player.spawn("bag"); bag.spawn("coin").worth = 3; bag.close(); player.bag = bag',
        '@eval find("tin").destroy(); find("chest").destroy(); find("red").move("hall"); find("groom").move("hall")',
        '@eval room.description = "Swept."; exit("n").door("e").open(); tell("not you", [player]); player.description = "Tall."',
    )
    assert bob.heard() == "The groom appears out of thin air.\nThe iron door opens."
    harness.crash()
    harness.join(role="builder").play("""
        > look
        Yard Swept. You see an iron key. Exits: north, south.
        > look me
        Tall. Ann is facing north, and carries a bag.
        > @eval [player.bag.latch, player.bag.find("coin").worth]
        ["closed", 3]
        > north
        Hall About Hall. You see a red lamp. A groom is here. Exits: north, east, south, west, up.
    """)


def test_spawning_and_destroying_leave_no_rows_behind(harness, ann):
    ann.type('@eval c = spawn("chest"); c.x = 1; c.throw("t"); c.after(9, "t"); c.find("coin").destroy()')
    ann.type("@eval c.destroy()")
    harness.crash()
    with open_database(harness.folder / "game.db") as saved:
        assert saved.things == saved.vars == saved.tokens == saved.timers == []


def test_a_spawned_things_script_is_loaded_at_once_and_other_zones_are_hidden(build):
    harness = build(
        {"items/coin": 'flip = method() { result "heads " + name; };', "farm/field": "secret = 1;"}
    )
    assert (
        harness.join(role="builder").type('@eval [spawn("coin").flip(), exit("s").secret]')
        == '["heads coin", nil]'
    )


def test_builders_commands_are_unknown_to_players(harness, ann):
    bob = harness.join("Bob")
    for name in (command.name for command in COMMANDS.values() if command.role != "player"):
        assert bob.type(f"{name} 1").startswith("Unknown command") and "@" not in bob.type("help")


def test_teleport_and_inspect(build):
    harness = build({"items/key": 'n = [1]; throw shiny(2); every(5, "glint");\njoin *p.use { }'})
    ann, bob = harness.join(role="builder"), harness.join("Bob")
    assert ann.type("@teleport vault").startswith("Vault") and ann.type("@teleport farm/field").startswith(
        "Field"
    )
    assert "Did you mean 'manor/hall'?" in ann.type("@teleport manor/hal")
    bob.type("take key")
    ann.play("""
        > @teleport bob
        Yard ...
        > @eval find("bob").find("key").owner = player; find("bob").find("key").move(room)
        nil
        > @inspect key
        iron key: the item manor/key
        held by: Yard
        var owner = Ann
        token iron key.shiny(2)
        timer glint in 5.0 s, then every 5
        global n = [1]
        handler ...key.moge:2: join *p.use
    """)


def test_why(build):
    script = """\
join *p.say(text) where text == "friend" { }
join p.take(item) { }
join *p.take(item) { }
join *a.plate *b.plate { }
join *p.emote { p.gold = p.gold + 1; }
"""
    ann = build({"yard": script}).join(role="builder")
    ann.type("say Friend", "take key", '@eval player.throw("plate")', "emote x")
    before = ann.type("@tokens")
    ann.play("""
        > @why say
        ...yard.moge:1: join *p.say(text) where text == "friend"
        Tried with the latest event here: Ann.say("Friend")
        The guard is false for p = Ann, text = "Friend".
        > @why yard.moge:3
        ... That event was consumed by ...yard.moge:2:1, which hid it from later handlers. ...
        > @why plate
        ... It needs 2 'plate' tokens, and sees only 1.
        > @why emote
        ... It has failed before: ...yard.moge:5:...
        > @why drop
        No handler, interval or NPC here is called 'drop'.
    """)
    assert ann.type("@tokens") == before


def test_scripts_see_a_players_ap(build):
    script = """
    join *who.say { room.tell("driven: " + who.is_driven() + ", reg: " + who.ap_value("reg")); }
    join *who.ap_on(events) { room.tell("events: " + events); }
    join *who.ap_finish where !who.encored { who.encored = true; who.save_program("t(encore)"); }
    """
    ann = build({"yard": script}).join()
    assert ann.type("ap s(7)M(say a)", wait=1).endswith("driven: true, reg: 7\nProgram finished.\nencore")
    assert ann.type("say a").endswith("driven: false, reg: 7")
    assert ann.type("ap on i^t(x)").endswith("events: i^t(x)")


def test_the_hour_follows_the_worlds_day_and_atmosphere_follows_the_description(build):
    harness = build()
    harness.edit({"world.toml": 'name = "M"\nstart = "manor/yard"\nday = 240'})
    ann = harness.join(role="builder")
    assert [ann.type("@eval hour()", wait=10 * hours) for hours in (1, 7, 0)] == ["16", "17", "0"]
    ann.type('@eval for (each in zone.rooms()) { each.atmosphere = "It rains."; }')
    assert ann.type("n").startswith("Hall\nAbout Hall.\nIt rains.\n")


def test_several_scripts_share_their_globals_and_take_turns_in_order(build):
    harness = build()
    ann = harness.join()
    first = 'word = "one";\n\njoin *who.say { who.tell("first"); }'
    harness.edit(
        {
            "lib/first.moge": first,
            "manor/second.moge": 'join *who.say { who.tell("second " + more); } more = word + " two";',
            "manor/zone.toml": 'script = ["../lib/first.moge", "second.moge"]',
        }
    )
    assert ann.type("say a").endswith("first\nsecond one two")
    harness.edit({"lib/first.moge": first.replace("one", "uno")})
    assert ann.type("say a").endswith("first\nsecond uno two")


def test_source_shows_only_what_is_open(build):
    harness = build({"yard": "# mine\n", "items/key": "# the key's\n", "zone": "# hidden\n"})
    ann = harness.join()
    assert ann.type("source") == "No script here is open to players."
    for name in ("yard", "items/key"):
        path = harness.rooms / f"manor/{name}.toml"
        harness.edit(
            {f"manor/{name}.toml": f"open_source = true\n{path.read_text()}\n[commands]\nhum = 'print 1;'"}
        )
    ann.play("""
        > source
        Scripts that you can read here: manor/yard.moge (1 line) manor/yard.toml (2 lines)
        manor/items/key.moge (1 line) manor/items/key.toml (2 lines) 'source yard.moge' shows one.
        > source YARD.moge
        manor/yard.moge # mine
        > source yard.toml
        manor/yard.toml # command hum print 1;
        > source iron
        Scripts that you can read here: manor/items/key.moge (1 line) manor/items/key.toml ...
        > source zone.moge
        No open script here is called 'zone.moge'. 'source' lists them.
    """)
