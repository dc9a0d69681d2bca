"""Files are edited while the game runs, and zones reset."""

import random

import pytest

from server.content.faults import FileFaults
from tests.support.worlds import MANOR, room, scripted, thing

HALL = MANOR["manor/hall.toml"]


def test_an_edit_keeps_the_item_the_door_the_program_and_one_of_each_npc_and_timer(build):
    ticker = 'every(1, "t"); join r.t where r == self { room.tell("%s"); }'
    harness = build({"hall": ticker % "tick"})
    ann = harness.join()
    ann.type("take key", "n", "unlock e", "open e", "drop key", "ap w(1500)t(still here)")
    for version in ("Repainted", "Papered"):
        files = scripted({"hall": ticker % version})
        files["manor/hall.toml"] = 'npcs = ["groom"]\n' + files["manor/hall.toml"].replace(
            "About Hall", version
        )
        harness.edit(files)
    assert ann.type("look", wait=1.6).split("\n") == [
        "Hall",
        "Papered.",
        "You see an iron key.",
        "A groom is here.",
        "Exits: north, east, south, west, up.",
        "Papered",
        "still here",
        "Program finished.",
    ]
    harness.edit({"manor/hall.toml": HALL})
    assert "groom" not in ann.type("look", wait=5) and harness.clock.next_due() is None


def test_only_what_changed_is_loaded_again(build):
    counter = "n = 0; join *p.say { n = n + 1; p.tell(name + n); }"
    harness = build({"yard": counter, "zone": counter})
    ann = harness.join(role="builder")
    ann.type("say x")
    old = harness.world.definition
    harness.edit({"manor/zone.moge": counter + " ", "manor/hall.toml": HALL + "# a comment"})
    assert ann.heard() == "Reloaded manor/hall.toml and manor/zone.moge."
    assert ann.type("say x").split("\n")[1:] == ["Yard2", "manor1"]
    assert all(plan is old.rooms[address] for address, plan in harness.world.definition.rooms.items())


def test_tokens_of_a_scripts_own_objects_go_with_it(build):
    script = "(object { go = method() { throw own; }; }).go(); throw stored;"
    harness = build({"yard": script})
    harness.edit({"manor/yard.moge": script + " "})
    assert harness.join(role="builder").type("@tokens").split("\n")[1:] == [
        "  <object>.own()",
        "  Yard.stored()",
    ]


@pytest.mark.parametrize(
    ("files", "fault"),
    [
        ({"manor/yard.toml": 'name = "Yard"\ndescription ='}, "yard.toml:2: not valid TOML"),
        ({"manor/yard.toml": room("Yard", north="nowhere")}, "yard.toml:5: there is no room"),
        ({"manor/yard.toml": room("Yard", "\n[commands]\nx = '''\n1;\n2 +;'''")}, "yard.toml:8:"),
        ({"manor/yard.moge": "\njoin p.say {"}, "yard.moge:2:"),
        ({"manor/yard.moge": '\ntell("half");\noops();'}, "yard.moge:3:"),
        ({"manor/yard.moge": None}, "yard.toml:1: there is no script"),
        ({"manor/items/key.toml": None}, "there is no item 'key'"),
        ({"farm/field.toml": None}, "there is no room 'farm/field'"),
        ({"world.toml": None}, "world.toml:1: this file is missing"),
        ({"manor/new.toml": "name = 1"}, "new.toml:1:"),
    ],
    ids=lambda value: str(value)[:30],
)
def test_a_fault_keeps_the_last_good_version_and_lets_other_edits_in(build, files, fault):
    good = scripted({"yard": 'join *p.say { p.tell("old rule"); }'})
    harness = build({"yard": good["manor/yard.moge"]})
    builder, ann = harness.join("Builder", role="builder"), harness.join()
    before = ann.type("look")
    harness.edit(files | {"manor/hall.toml": HALL.replace("About Hall", "Repainted")})
    assert fault in builder.heard() and ann.heard() == ""
    assert fault in builder.type("@faults") and fault in harness.join("Late", role="builder").greeting
    harness.actors["late"].leave()
    assert (ann.type("look"), ann.type("say x")) == (before, 'You say, "x"\nold rule')
    assert "Repainted" in ann.type("n")
    harness.edit({name: (MANOR | good).get(name) for name in files})
    assert builder.type("@faults") == "Every file is in play as it was saved."


def test_a_room_can_wait_for_the_room_that_it_leads_to(harness, ann):
    harness.edit({"manor/hall.toml": HALL.replace('north = "tower"', 'north = "cave/mouth"')})
    harness.edit({"cave/mouth.toml": room("Mouth")})
    assert ann.type("n", "n").startswith("Mouth")


def test_a_deleted_room_and_item_and_their_return(harness, ann, bob):
    ann.type("take key", "take tin", "s", "drop key")
    bob.type("s")
    bob.leave()
    ann.heard()
    yard = MANOR["manor/yard.toml"].replace("farm/field", "hall").replace('"lamp", ', "")
    harness.edit({"farm/field.toml": None, "manor/items/lamp.toml": None, "manor/yard.toml": yard})
    news = ann.heard()
    assert (
        "no longer exists: the tin lamp" in news and "back at the start.\nYard" in news and "key" not in news
    )
    assert "back at the start" in harness.join("Bob").greeting
    harness.edit(MANOR)
    assert "so you are back in it.\nField\nAbout Field.\nYou see an iron key." in ann.heard()
    assert ann.type("i") == "You are carrying a tin lamp."


def test_a_room_that_shrinks_keeps_its_players_inside(harness, ann):
    ann.type("ap 2K(t)")
    harness.edit({"manor/yard.toml": MANOR["manor/yard.toml"].replace("[3, 4]", "[1, 1]")})
    assert (ann.player.x, ann.player.y) == (0, 0)


@pytest.mark.parametrize(
    ("toml", "fault"),
    [
        ('script = "../../outside.moge"', "inside the world's folder"),
        ('script = "/etc/passwd"', "inside the world's folder"),
        ('script = "link.moge"', "leads out of the world's folder"),
        ('script = "print 1;"', "ends in .moge"),
        ('script = "yrd.moge"', "Did you mean 'yard.moge'?"),
        ('commands = { quit = "" }', "belongs to the server"),
        ('commands = { "quit now" = "" }', "belongs to the server"),
        ('commands = { n = "", north = "" }', "two commands called 'north'"),
        ('ap = { commands = { W = { mog = "" } } }', "Did you mean 'moge'?"),
    ],
)
def test_faults_in_naming_scripts(build, tmp_path, toml, fault):
    (tmp_path / "rooms/manor").mkdir(parents=True)
    (tmp_path / "outside.moge").write_text("")
    (tmp_path / "rooms/manor/link.moge").symlink_to(tmp_path / "outside.moge")
    with pytest.raises(FileFaults, match=fault.replace("?", r"\?")):
        build({"yard": ""}, {"zone": toml})


def test_a_reset_restores_and_never_duplicates(build):
    harness = build({"zone": 'join *z.reset { tell("Dawn."); }'}, {"zone": "reset = 60"})
    ann, bob = harness.join(role="builder"), harness.join("Bob")
    bob.type("take tin")
    bob.leave()
    fresh = ann.type("look")
    ann.type('@eval price = 1; room.score = 9; find("groom").destroy()')
    ann.type("ap M(open chest)M(take coin)M(take all)BM(drop red)FFM(unlock e)M(drop key)B")
    assert ann.type("", wait=120) == "Dawn.\nDawn."
    for _ in range(2):
        assert ann.type("look") == fresh and ann.type("i") == "You are carrying a coin."
        assert (
            ann.type(
                '@eval [price, score, find("chest").latch, find("chest").contents(), exit("n").door("e").latch]'
            )
            == '[4, 9, "closed", [coin], "locked"]'
        )
        harness.crash()
        ann = harness.join(role="builder")
    assert ann.type("@reset") == "The zone manor has been reset.\nDawn."


def picture(world):
    """All that a start must find as it was."""

    def inside(holder):
        return [(thing.id, thing.latch, world.variables.all(thing), inside(thing)) for thing in holder.things]

    places = {holder.id: inside(holder) for holder in (*world.rooms.values(), *world.players.values())}
    doors = {
        (room.id, name): exit.door.latch
        for room in world.rooms.values()
        for name, exit in room.exits.items()
        if exit.door
    }
    return places, doors


@pytest.mark.parametrize("seed", range(3))
def test_after_any_play_edits_and_resets_memory_is_what_a_start_would_load(build, seed):
    rng = random.Random(seed)
    harness = build(
        {"items/coin": 'every(3, "t"); join *p.take(item) where item == self { self.n = (self.n || 0) + 1; }'}
    )
    no_bags = {"manor/items/bag.toml": None, "manor/study.toml": room("Study", east="hall")}
    edits = [
        {name: MANOR[name] for name in no_bags},
        no_bags,
        {"manor/items/bag.toml": thing("bag")},
        {"manor/items/bag.toml": thing("bag", 'container = true\nitems = ["coin"]')},
        {"manor/items/chest.toml": thing("chest", 'container = true\nitems = ["coin", "lamp"]')},
        {"manor/study.toml": None, "manor/hall.toml": HALL.replace('west = "study"', "")},
        {name: MANOR[name] for name in (*no_bags, "manor/hall.toml")},
        {"manor/yard.toml": room("Yard", 'items = ["key", "coin", "chest"]', north="hall")},
        {"manor/yard.toml": MANOR["manor/yard.toml"]},
    ]
    nouns = ["all", "bag", "coin", "chest", "lamp", "key"]
    for _ in range(4):
        ann = harness.join(role="builder")
        for _ in range(120):
            noun, other = rng.choice(nouns), rng.choice(["bag", "chest"])
            lines = [
                f"take {noun}",
                f"drop {noun}",
                f"put {noun} in {other}",
                f"take all from {other}",
                f"open {other}",
            ] * 3
            lines += ["@teleport yard", "@teleport study", "@teleport hall", "unlock e", "@reset"]
            lines += [
                f'@eval spawn("{other}")',
                f'@eval find("{noun}").destroy()',
                f'@eval player.find("{noun}").destroy()',
            ]
            ann.type(rng.choice(lines), wait=0.2)
            if rng.random() < 0.1:
                harness.edit(
                    {
                        name: text
                        for name, text in rng.choice(edits).items()
                        if text or (harness.rooms / name).exists()
                    }
                )
        harness.edit(edits[6])
        assert not harness.live_folder.faults
        before = picture(harness.world)
        assert sorted(harness.world.things.by_id) == sorted(
            thing.id
            for holder in (*harness.world.rooms.values(), ann.player)
            for thing in holder.all_things()
        )
        harness.crash()
        assert picture(harness.world) == before


def test_a_broken_script_that_is_named_later_blocks_no_other_edit(harness):
    ann = harness.join(role="builder")
    harness.edit({"manor/hall.moge": "join"})
    assert ann.heard().startswith(
        "These faults keep edits out of play, or have stopped scripts:\nmanor/hall.moge:1:"
    )
    harness.edit({"manor/hall.toml": f'script = "hall.moge"\n{HALL}', "manor/yard.toml": room("Swept")})
    assert "manor/hall.toml:1: this change waits" in ann.heard() and ann.type("look").startswith("Swept")


def test_an_npc_that_has_wandered_is_not_doubled_by_moving_its_listing(harness):
    ann = harness.join(role="builder")
    ann.type("take key", "give key to groom", '@eval find("groom").do("north")', "north")
    yard = MANOR["manor/yard.toml"].replace('npcs = ["groom"]', "")
    harness.edit({"manor/yard.toml": yard, "manor/hall.toml": f'npcs = ["groom"]\n{HALL}'})
    assert "Hall.\nA groom is here." in ann.type("look")
    harness.crash()
    ann = harness.join()
    assert "Hall.\nA groom is here." in ann.greeting
    harness.edit(MANOR)
    assert "iron key" in ann.type("look groom")


def test_doors_and_rooms_that_a_script_holds_outlast_edits(build):
    harness = build({"zone": 'gate = zone.room("hall").door("east"); study = zone.room("study");'})
    ann = harness.join(role="builder")
    ann.type('@eval player.throw("home", zone.study)')
    harness.edit({"manor/study.toml": None, "manor/hall.toml": HALL.replace('west = "study"', "")})
    harness.edit({name: MANOR[name] for name in ("manor/study.toml", "manor/hall.toml")})
    assert ann.type("@eval player.move(zone.study)").startswith("Study")
    assert ann.type('@eval [zone.gate == exit("e").door("e"), zone.study == room]') == "[true, true]"


def test_many_copies_of_a_costly_script_load_by_turns(build):
    harness = build({"items/coin": ""})
    harness.edit({"manor/yard.toml": room("Yard", f"items = {['coin'] * 100}")})
    harness.edit({"manor/items/coin.moge": "for (i in range(1000)) { } room.n = (room.n || 0) + 1;"})
    ann = harness.join(role="builder")
    assert 0 < int(ann.type("@eval n")) < 5
    harness.wait(5)
    assert ann.type("@eval n") == "100"


def test_a_script_that_failed_hides_no_other_file_whose_name_ends_alike(harness):
    ann = harness.join(role="builder")
    harness.edit(
        {"old_manor/ruin.toml": room("Ruin", 'script = "it.moge"'), "old_manor/it.moge": "x = 1 / 0;"}
    )
    ann.heard()
    harness.edit({"manor/it.moge": "x = 1;"})
    assert ann.heard() == "Reloaded manor/it.moge."
