"""Each format gives the same harbour, however it was saved and however it is named."""

import re

import pytest

from server.text.colours import without_colour
from server.tools.importer.report import Kept, Lost
from tests.support.harness import Harness
from tests.tools.importer.samples import CIRCLE, MERC, ROM, TBA, WORLDS, area, imported, item, room


def texts(result):
    return {str(path.relative_to(result.out)): path.read_text() for path in result.out.rglob("*.toml")}


@pytest.mark.parametrize("kind", WORLDS)
def test_the_harbour_plays_alike(tmp_path, kind):
    result = imported(tmp_path, WORLDS[kind])
    assert result.damage == result.warnings == []
    Harness(tmp_path, rooms=result.out).join().play("""
        > look
        The Quay
        Nets hang drying along the sea wall, and the tide has left a line of weed across the cobbles.
        A watchman leans on his pole.
        Exits: north (locked), east.
        > look guard
        He is mostly coat.
        The watchman carries a tarred key.
        > look net
        Much mended.
        > open oak door
        The heavy oak door is locked.
        > credits
        Salt Harbour ... Wren...
        > east
        The Mole ... A watchman leans on his pole. Exits: west...
        > look watchman
        He is mostly coat.
    """)
    chest, door = result.things["sea_chest"], result.rooms["shed"].exits["south"].door
    assert (without_colour(chest.description), chest.latch, chest.portable) == (
        "Rope handles, red paint.",
        "locked",
        False,
    )
    assert chest.key == door.key == "item:salt_harbour/tarred_key"
    assert result.rooms["shed"].contents == (chest.id,)
    assert chest.contents == ("item:salt_harbour/pouch",)
    pouch = result.things["pouch"]
    assert (pouch.contents, pouch.latch, pouch.portable) == (("item:salt_harbour/flask",), None, True)
    assert result.world.zones["salt_harbour"].reset_seconds == 900
    assert [result.counts[kind] for kind in (Kept.ROOM, Kept.EXIT, Kept.DOOR, Kept.PLACED_NPC)] == [
        3,
        4,
        1,
        2,
    ]
    programs = {"rom": (1, 0), "merc": (1, 1), "circle": (0, 0), "tba": (1, 1)}[kind]
    assert (result.counts[Kept.PROGRAM], result.counts[Lost.ATTACHMENT]) == programs


def test_a_room_is_written_as_a_person_would(tmp_path):
    assert texts(imported(tmp_path, WORLDS["rom"]))["salt_harbour/quay.toml"] == (
        "# From harbour.are\nvnum = 100\n"
        'name = "The Quay"\n'
        'description = "Nets hang drying along the sea wall, and the tide has left a line of weed across the cobbles."\n'
        'landmark = true\nnpcs = ["watchman"]\n\n[exits]\n'
        'north = { to = "shed", door = "heavy oak door", key = "tarred_key", locked = true }\neast = "mole"\n\n'
        '[details]\n"nets net" = "Much mended."\nnorth = "A shed leans there."\n\n[wandering]\nbarred = true\n'
    )


def test_a_vnum_works_as_an_id(tmp_path):
    ann = Harness(tmp_path, rooms=imported(tmp_path, WORLDS["rom"]).out).join(role="builder")
    assert "The Mole" in ann.type("@teleport 102")
    assert "salt_harbour/flask" in ann.type('@eval room.spawn("103").id')
    ann.type('@eval player.move("101")')
    assert ann.room == "shed"
    assert "There is no room or player '104'" in ann.type("@teleport 104")


def test_an_ap_program_walks_an_imported_area(tmp_path):
    files = {"harbour.are": ROM.replace("G 1 100 -1", "O 0 100 1 102")}
    ann = Harness(tmp_path, rooms=imported(tmp_path, files).out).join()
    program = "M(east)M(take key)M(west)M(unlock door)M(open door)M(north)M(unlock chest)M(open chest)M(take pouch from chest)"
    assert ann.type(f"ap {program}", wait=10).endswith(
        "You take the pouch from the sea chest.\nProgram finished."
    )
    assert ann.room == "shed"


SAVED = {
    "CR LF": lambda text: text.replace("\n", "\r\n").encode(),
    "LF CR": lambda text: text.replace("\n", "\n\r").encode(),
    "CR": lambda text: text.replace("\n", "\r").encode(),
    "Latin-1": lambda text: text.encode("latin-1"),
    "BOM": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "padded with NULs": lambda text: text.encode() + b"\0" * 9 * (len(text) > 200),
    "trailing blanks": lambda text: text.replace("\n", " \n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


@pytest.mark.parametrize("way", SAVED)
@pytest.mark.parametrize("kind", ["rom", "tba"])
def test_files_as_they_were_saved(tmp_path, kind, way):
    files = {name: text.replace("tar.", "café.") for name, text in WORLDS[kind].items()}
    result = imported(tmp_path / "odd", {name: SAVED[way](text) for name, text in files.items()})
    assert result.damage == []
    assert texts(result) == texts(imported(tmp_path / "clean", files))
    assert result.rooms["shed"].description == "It smells of café."


@pytest.mark.parametrize("text", ["北", "北京", "A 门 here."])
def test_a_few_words_of_gbk_get_a_warning(tmp_path, text):
    result = imported(tmp_path, {"a.are": area(room(1, text=text)).encode("gbk")})
    assert result.warnings[0].startswith("a.are:7: this is not UTF-8")


def test_doubtful_latin_1_is_read_with_a_warning(tmp_path):
    result = imported(tmp_path, {"a.are": area(room(1, text="ÄÖÜ")).encode("latin-1")})
    assert result.rooms["r1"].description == "ÄÖÜ"
    assert result.warnings[0].startswith("a.are:7: this is not UTF-8, and was read as Latin-1.")


def test_a_stray_byte_spoils_no_other_letter(tmp_path):
    data = area(room(1, text="Café ?")).encode().replace(b"?", b"\xfc")
    assert imported(tmp_path, {"a.are": data}).rooms["r1"].description == "Café ü"


def test_an_area_can_be_larger_than_a_room_file(tmp_path):
    assert len(imported(tmp_path, {"a.are": area(room(1), ("*" * 999 + "\n") * 1100, room(2))}).rooms) == 2


@pytest.mark.parametrize(
    "path", [".", "lib/world", "lib/world/wld", "lib/world/wld/index", "lib/world/wld/1.wld"]
)
def test_any_part_of_a_circle_world_brings_the_rest(tmp_path, path):
    files = {f"lib/world/{name}": text for name, text in CIRCLE.items()} | {"src/comm.obj": b"\0\1"}
    result = imported(tmp_path, files, path)
    assert (len(result.rooms), len(result.things), result.damage) == (3, 6, [])


def test_circle_files_side_by_side_in_upper_case_and_named_twice(tmp_path):
    files = {name[4:].upper(): text for name, text in TBA.items() if "index" not in name}
    result = imported(tmp_path, files, "1.WLD", "1.MOB", ".")
    assert (len(result.rooms), len(result.things), result.warnings) == (3, 6, [])


def test_a_list_says_which_areas_are_part_of_the_world(tmp_path):
    helps = "#HELPS\n0 DIKU~\nMade by five.\n~\n-1 'MAKING AREAS'~\n#ROOMS\nstarts the rooms.\n~\n0 $~\n#$\n"
    files = {"area/area.lst": "help.are\nHARBOUR.ARE\ngone.are\nsocial.are\n$\n", "area/harbour.are": MERC}
    files |= {"area/help.are": helps, "area/draft.are": area(room(1)), "area/old/harbour.are": MERC}
    files |= {"area/social.are": "#SOCIALS\n\nnod\nYou nod.\n#\n\nhum 0 0\nYou hum.\n$\n#\n\n#0\n#$\n"}
    result = imported(tmp_path, files)
    assert (list(result.world.zones), result.damage) == (["salt_harbour"], [])
    assert result.warnings == [
        "area/area.lst:3: there is no file 'gone.are'",
        "area/draft.are:1: area.lst does not list this file. Name it too, to import it.",
    ]
    assert (result.counts[Kept.HELP], result.counts[Kept.SOCIAL]) == (1, 2)
    assert (result.out / "CREDITS.txt").read_text() == "DIKU\n\nMade by five.\n"
    both = imported(tmp_path / "again", files, "area", "area/draft.are")
    assert (len(both.world.zones), len(both.warnings), both.counts[Lost.UNLISTED]) == (2, 1, 0)


def test_the_header_that_online_building_writes(tmp_path):
    header = "#AREADATA\nName {cSalt{x Harbour~\nBuilders Wren Pike~\nVNUMs 100 199\nCredits [ 1 10] Wren The Harbour~\nSecurity 9\nEnd\n\n"
    zone = imported(tmp_path, {"a.are": header + ROM[ROM.index("#MOBILES") :]}).world.zones["salt_harbour"]
    assert zone.credits == "Built by Wren Pike.\n\nThe Harbour, by Wren. For levels 1 to 10."


def test_a_tilde_inside_text_and_strings_that_share_a_line(tmp_path):
    rooms = (
        room(1, text="Waves ~~~ and ~ more."),
        "#2\nR2~ Bare.~ 0 0 0\nD 0 ~ ~ 0 -1 1\nE sign~ Hello.~\nS\n",
    )
    result = imported(tmp_path, {"a.are": area(*rooms)})
    assert (result.rooms["r1"].description, result.damage) == ("Waves ~~~ and ~ more.", [])
    assert (result.rooms["r2"].exits["north"].to, result.rooms["r2"].details[0].description) == (
        "moor/r1",
        "Hello.",
    )


def test_a_name_can_have_a_tilde_in_it(tmp_path):
    result = imported(tmp_path, {"1.wld": room(1, name="~ Weir ~ Pool") + "$\n"})
    assert (result.rooms["weir_pool"].name, result.damage) == ("~ Weir ~ Pool", [])


def test_only_circle_has_a_room_0_to_go_to(tmp_path):
    rooms = room(0, (4, 1)) + room(1, (5, 0)) + "$\n"
    assert list(imported(tmp_path / "circle", {"0.wld": rooms}).rooms["r1"].exits) == ["down"]
    assert (
        not imported(tmp_path / "tba", {"0.wld": rooms.replace("0 0 0\nD", "0 0 0 0 0 0\nD")})
        .rooms["r1"]
        .exits
    )


def test_a_circle_note_shows_what_is_written_on_it(tmp_path):
    note = "#1\nnote~\na note~\nA note lies here.~\nGone fishing.\n~\n16 0 1\n0 0 0 0\n1 1 0\n$\n"
    result = imported(tmp_path, {"1.wld": room(1) + "$\n", "1.obj": note})
    assert result.things["note"].description == "Gone fishing."


def test_a_fixed_portal_is_also_an_exit(tmp_path):
    text = area(room(1), room(2), objects=item(5, "portal 0 0\n0 0 0 2 0"), resets="O 0 5 1 1\n")
    assert imported(tmp_path, {"a.are": text}).rooms["r1"].exits["thing"].to == "moor/r2"


@pytest.mark.parametrize("text", [ROM, MERC], ids=["rom", "merc"])
@pytest.mark.parametrize("spell", [str.lower, str.title])
def test_sections_are_read_in_any_case(tmp_path, text, spell):
    respelt = re.sub(r"(?m)^#[A-Z]+", lambda name: spell(name[0]), text)
    usual, result = (
        imported(tmp_path / name, {"a.are": each}) for name, each in (("a", text), ("b", respelt))
    )
    assert result.damage == [] and texts(result) == texts(usual) != {}
