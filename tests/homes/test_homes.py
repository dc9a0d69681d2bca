"""Coming and going, building, storage, and what admins can do."""

import zipfile
from io import BytesIO

import pytest

from db.rows import HomeFilesRow
from server.content.loading import load_world
from server.limits import HomeQuotas, Limits
from tests.support.homes import TOWN, entrance, rows_of_homes, stored_rows, town, write


def carried(actor):
    return sorted(thing.label for thing in actor.player.all_things())


def test_a_home_is_built_with_no_role_and_outlives_a_crash(harness, ann):
    ann.type("@dig up Attic", "up", "@item kite", "@name here = Loft")
    harness.crash()
    assert list(harness.world.zones) == ["town"]
    bob = harness.join("Bob")
    assert "| Loft" in (seen := bob.type("visit ann", "up")) and "kite" in seen
    assert "Unknown command" in bob.type("@name here = Mine")
    assert not list(harness.rooms.glob("~*"))


def test_building_stops_at_the_door(ann):
    assert "only in your home" in ann.type("@edit town/square.toml")
    ann.type(".")
    assert "only in your home" in ann.type("@files world.toml")
    assert "no room" in ann.type("@link east town/square")
    assert "Unknown command" in ann.type("@teleport town/lane")
    assert "Unknown command" in ann.type("home leave", "@dig up Sky")


def test_leaving_returns_to_the_very_spot_also_after_a_second_home(harness, ann, bob):
    bob.type("north", "south")
    spot = bob.player.room, bob.player.x, bob.player.y
    assert spot[1:] != spot[0].middle
    bob.type("visit ann", "home", "home leave")
    assert (bob.player.room, bob.player.x, bob.player.y) == spot
    assert bob.type("home leave") == "You are not in a home."


def test_a_home_is_closed_until_it_is_opened_and_closing_sends_visitors_out(ann, bob):
    bob.type("home", "home leave")
    assert "no home that is open" in ann.type("visit bob")
    bob.type("visit ann")
    ann.type("home close")
    assert (bob.room, ann.room) == ("square", "entrance")
    assert "no home that is open" in bob.type("visit ann")


def test_no_visit_to_one_who_is_muted_or_ignores_you(harness, ann, bob):
    ann.type("ignore bob")
    assert "no home that is open" in bob.type("visit ann")
    ann.type("unignore bob")
    harness.join("Root", role="admin").type("@mute ann")
    assert "no home that is open" in bob.type("visit ann")


def test_homes_are_off_by_default_and_turning_them_off_empties_them(harness, ann):
    harness.edit({"world.toml": TOWN["world.toml"].replace("homes = true", "")})
    assert ann.room == "square" and list(harness.world.zones) == ["town"]
    assert "Unknown command" in ann.type("home")


def test_an_edit_of_the_world_leaves_a_home_in_play(harness, ann):
    harness.edit({"town/lane.toml": TOWN["town/lane.toml"].replace("Narrow", "Muddy")})
    assert "Ann's Home" in ann.type("look")
    assert "Muddy" in ann.type("home leave", "north")


def test_the_worlds_own_words_win_outside(tmp_path):
    square = TOWN["town/square.toml"] + 'home = "lane"\n[commands]\nvisit = \'player.tell("Closed.");\'\n'
    ann = town(tmp_path, {"town/square.toml": square}).join()
    assert ann.type("visit ann") == "Closed."
    assert "Narrow" in ann.type("home")


def test_a_home_is_no_way_out_of_a_fight(bob):
    assert "in a fight" in bob.type("north", "kill rat", "home")
    assert bob.room == "lane"


@pytest.mark.parametrize("way", ["home leave", "recall", "home", "logout", "crash", "closed", "teleport"])
def test_what_is_made_in_a_home_stays_in_it(harness, ann, bob, way):
    ann.type("@item box", "@set box container = true", "@item kite")
    bob.type("visit ann", "take box", "take kite", "put kite in box")
    assert carried(bob) == ["bag", "box", "charm", "gem", "kite"]
    if way == "logout":
        bob.leave()
    elif way == "crash":
        harness.crash()
        ann = harness.join("Ann")
    elif way == "closed":
        ann.type("home close")
    elif way == "teleport":
        harness.game.roles.grant(bob.player, "builder")
        bob.type("@teleport town/square")
    else:
        bob.type(way)
    if way in ("logout", "crash"):
        bob = harness.join("Bob")
        assert "no longer exists" not in bob.greeting and bob.room == "square"
    assert carried(bob) == ["bag", "charm", "gem"]
    assert "kite" in ann.type("home", "look box")


def test_nothing_changes_sides(ann, bob):
    ann.type("@item box", "@set box container = true", "@item kite", "@npc cat")
    bob.type("visit ann", "take kite")
    for line in ("drop gem", "put gem in box", "give gem to cat", "drop bag"):
        assert "can't be left in a home" in bob.type(line)
    assert "stays with the things" in bob.type("put kite in bag")
    assert "You put" in bob.type("put gem in bag")
    assert "You give" in bob.type("give charm to ann")


def test_nothing_else_leads_in(harness, ann):
    staff = harness.join("Root", role="admin")
    assert "lead into a home" in staff.type("@teleport ann")
    assert staff.room == "square"


def test_deleting_a_room_or_a_thing_under_a_visitor(harness, ann, bob):
    ann.type("@dig up Attic", "up", "@item kite", "@eval room.n = 1")
    bob.type("visit ann", "up", "take kite")
    ann.type("@delete here")
    assert bob.room == ann.room == "entrance"
    assert not [row for row in rows_of_homes(harness) if row[0] in ("vars", "lost_places")]


def test_an_empty_home_runs_nothing_and_goes_on_where_it_stopped(tmp_path):
    harness = town(
        tmp_path,
        {
            "world.toml": 'name = "T"\nstart = "town/lane"\nhomes = true\n',
            "town/npcs/rat.toml": 'name = "rat"\ndescription = "Grey."\n',
        },
    )
    ann = harness.join()
    ann.type("home")
    script = 'every(1, "tick"); join x.tick { room.n = room.n + 1; }'
    assert "wrote" in write(ann, {"t.moge": script} | entrance('script = "t.moge"\n[vars]\nn = 0'))
    harness.wait(3.5)
    ann.type("home leave", wait=10)
    assert harness.clock.next_due() is None and "~1" not in harness.world.zones
    assert ann.type("home", "@eval room.n") == "| 3"


@pytest.mark.parametrize(
    ("quota", "lines", "refusal"),
    [
        ({"rooms": 2}, ["@dig up A", "@dig down B"], "can have 2 rooms"),
        ({"things": 1}, ["@item a1", "@item b1"], "can have 1 things"),
        (
            {"things": 2},
            ["@item a1", '@eval room.spawn("a1")', '@eval room.spawn("a1")'],
            "can have 2 things",
        ),
        ({"bytes": 1000}, ["@name here = A", "@describe here = " + "a" * 700], "1,000 bytes"),
    ],
)
def test_quotas(tmp_path, quota, lines, refusal):
    ann = town(tmp_path, quotas=HomeQuotas(**quota)).join()
    assert "can have" not in ann.type("home", *lines[:-1])
    assert refusal in ann.type(lines[-1])


def test_scripts_that_store_too_much_stop_until_a_reset(tmp_path):
    harness = town(tmp_path, quotas=HomeQuotas(stored_bytes=5000))
    ann = harness.join()
    ann.type("home", '@verb here hi = player.tell("Hello.");')
    for number in range(150):
        ann.type(f'@eval room.v{number} = "{"a" * 400}"', wait=1)
    assert "stored too much" in ann.type("hi")
    assert ann.type("home reset", "home", "hi") == "| Hello."


def test_entries_and_writes_have_a_rate(tmp_path):
    ann = town(tmp_path, limits=Limits()).join()
    assert "too much at once" in ann.type("home", *(f"@name here = N{n}" for n in range(70)))
    assert "Square" in ann.type("home leave")


def test_renaming_keeps_a_home_and_deleting_leaves_nothing_of_it(harness, ann, bob):
    ann.type(
        "@item kite", "take kite", '@eval room.n = 1; room.throw("t"); room.after(99, "t"); room.name = "X"'
    )
    ann.leave()
    root = harness.join("Root", role="admin")
    root.type("@rename ann Zoe")
    assert "kite" in bob.type("visit zoe")
    assert "no player" in root.type("visit ann")
    bob.type("take kite")
    root.type("@erase zoe forever")
    assert bob.room == "square" and "kite" not in carried(bob)
    assert rows_of_homes(harness) == set()
    assert not [row for row in stored_rows(harness) if row[0] == "home_files"]
    assert "kite" not in harness.join("Zoe").type("home")


def test_an_admin_closes_and_clears_a_home(harness, ann):
    ann.type("@item kite")
    root = harness.join("Root", role="admin")
    root.type("@home close ann")
    assert ann.room == "square"
    assert ann.type("home") == ann.type("home open") == "An admin has closed your home."
    assert "kite" in root.type("visit ann")
    root.type("@home clear ann")
    assert root.room == "square" and "closed" in ann.type("home")
    root.type("@home open ann")
    assert "kite" not in (seen := ann.type("home")) and "Ann's Home" in seen
    assert "cleared Ann's home" in root.type("@log")


@pytest.mark.parametrize(
    "files",
    [
        "not json",
        "[]",
        '{"entrance.toml": "name = ", "b.toml": "size = 3"}',
        '{"../x.toml": 3, "x/y/z/a.toml": ""}',
    ],
)
def test_a_home_that_no_longer_loads_can_be_entered(harness, ann, files):
    harness.changes.append(HomeFilesRow("~1", files))
    harness.crash()
    ann = harness.join()
    assert "do not load" in ann.type("home")
    assert "Square" in ann.type("home leave")


def test_a_broken_home_is_mended_file_by_file(harness, ann):
    harness.changes.append(HomeFilesRow("~1", '{"entrance.toml": "name = ", "b.toml": "size = 3"}'))
    harness.crash()
    ann = harness.join()
    ann.type("home")
    assert "wrote" in write(ann, entrance(""))
    assert "Porch" in ann.type("@delete b.toml", "look")


def test_a_download_is_a_world(harness, ann, tmp_path):
    ann.type("@dig up Attic", "@item kite")
    zipfile.ZipFile(BytesIO(harness.game.homes.download(ann.player))).extractall(tmp_path / "copy")
    world = load_world(tmp_path / "copy")
    assert (sorted(world.rooms), list(world.things)) == (["home/attic", "home/entrance"], ["item:home/kite"])


def test_an_editor_writes_a_home_whose_owner_is_elsewhere(harness, ann):
    ann.type("home leave")
    homes = harness.game.homes
    author, loaded = homes.author_of(ann.player), homes.loader(ann.player)()
    version = loaded.editor.open(author, "~1/entrance.toml").version
    loaded.editor.save(author, "~1/entrance.toml", entrance("")["entrance.toml"], version)
    harness.game.finish_command(ann.player, lambda: homes.put_into_play(loaded))
    harness.commit()
    harness.crash()
    assert "Porch" in harness.join().type("home")
