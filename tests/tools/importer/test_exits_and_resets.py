"""Exits, doors, keys and resets, where the old games allow what ours does not."""

import random

import pytest

from server.tools.importer.report import Changed, Kept, Lost
from tests.tools.importer.samples import CIRCLE, ROM, area, imported, item, room

BOX = "15 0 1\n10 0 -1 0"


def test_exits_that_lead_nowhere_are_counted_and_can_still_be_looked_at(tmp_path):
    result = imported(
        tmp_path, {"a.are": area(room(1, (0, -1), (1, 999)).replace("D0\n", "D0\nOnly sea.\n"))}
    )
    assert (result.counts[Lost.DEAD_END], result.counts[Lost.EXIT_TO_MISSING_ROOM]) == (1, 1)
    assert (result.rooms["r1"].exits, result.rooms["r1"].details[0].description) == ({}, "Only sea.")


@pytest.mark.parametrize(
    ("there", "back", "resets", "latch", "key", "counted"),
    [
        ((1,), (1,), "", "open", None, Kept.DOOR),
        ((1, 5), (0,), "D 0 1 0 2\n", "locked", "t5", Changed.ONE_SIDED_DOOR),
        ((1,), (1, 5), "D 0 1 0 1\nD 0 2 2 2\n", "locked", "t5", Changed.UNEVEN_DOOR),
        ((1, 5), (1, 6), "D 0 1 0 1\nD 0 2 2 1\n", "closed", "t5", Changed.UNEVEN_DOOR),
        ((1, 99), (1, 6), "D 0 1 0 2\n", "locked", "t6", Kept.KEYHOLE),
        ((1, 99), (1, 99), "D 0 1 0 2\n", "closed", None, Changed.PICKED),
        ((2, 99), (2, 99), "D 0 1 0 2\n", "locked", None, Lost.KEY),
        ((0,), (0,), "D 0 1 0 1\n", "closed", None, Kept.DOOR),
    ],
)
def test_the_two_sides_of_a_door(tmp_path, there, back, resets, latch, key, counted):
    text = area(room(1, (0, 2, *there)), room(2, (2, 1, *back)), objects=item(5) + item(6), resets=resets)
    result = imported(tmp_path, {"a.are": text})
    door = result.rooms["r2"].exits["south"].door
    assert (door.latch, door.key, result.counts[counted]) == (latch, key and f"item:moor/{key}", 1)


def test_no_tangle_of_doors_makes_a_world_that_will_not_load(tmp_path):
    chance = random.Random(1)
    rooms, resets = [], ""
    for vnum in range(3, 300):
        ways = chance.sample(range(12), chance.randint(1, 7))
        exits = [
            (way, vnum // 3 * 3 + chance.randrange(3), chance.randrange(3), chance.choice((-1, 5, 6)))
            for way in ways
        ]
        rooms.append(room(vnum, *exits))
        resets += "".join(
            f"D 0 {vnum} {way} {chance.randrange(3)}\n" for way in ways if chance.random() < 0.4
        )
    result = imported(tmp_path, {"a.are": area(*rooms, objects=item(5) + item(6), resets=resets)})
    assert sum(len(each.exits) for each in result.rooms.values()) == "".join(rooms).count("\nD")


@pytest.mark.parametrize(
    ("file", "there", "back", "text", "names"),
    [
        ("1.wld", 6, 8, "Bare.", ("northwest", "southeast")),
        ("1.wld", 7, 9, "Bare.", ("northeast", "southwest")),
        ("a.are", 6, 9, "Bare.", ("northeast", "southwest")),
        ("a.are", 6, 8, "Bare.", ("northwest", "southeast")),
        ("a.are", 6, 9, "A path leads north-west.", ("northwest", "southeast")),
    ],
)
def test_diagonals_are_numbered_as_the_area_shows(tmp_path, file, there, back, text, names):
    rooms = room(1, (there, 2), text=text) + room(2, (back, 1))
    result = imported(tmp_path, {file: area(rooms) if file == "a.are" else f"{rooms}$\n"})
    assert (*result.rooms["r1"].exits, *result.rooms["r2"].exits) == names


def test_resets_reach_into_other_areas_and_later_ones(tmp_path):
    first = area(room(1, (1, 2)), objects=item(5), resets="P 0 5 1 6\nO 0 5 1 2\nO 0 5 1 99\nG 0 5 1\n")
    result = imported(
        tmp_path,
        {"a.are": first, "b.are": area(room(2), objects=item(6, BOX), resets="O 0 6 1 1\n", name="Fen")},
    )
    assert result.rooms["r1"].exits["east"].to == "fen/r2"
    assert (result.rooms["r1"].contents, result.rooms["r2"].contents) == (("item:fen/t6",), ("item:moor/t5",))
    assert (result.things["t6"].contents, result.counts[Lost.RESET]) == (("item:moor/t5",), 2)


def test_the_things_of_a_missing_mobile_go_to_no_other(tmp_path):
    result = imported(tmp_path, {"a.are": ROM.replace("O 0 101", "M 0 999 1 100\nG 1 103 1\nO 0 101")})
    assert {thing.contents for thing in result.things.values() if thing.is_npc} == {
        (),
        ("item:salt_harbour/tarred_key",),
    }


def test_rom_can_ask_for_several_in_a_container(tmp_path):
    result = imported(tmp_path, {"a.are": ROM.replace("P 1 103 1 102 1", "P 1 103 9 102 3")})
    assert result.things["pouch"].contents == ("item:salt_harbour/flask",) * 3


def test_packing_stops_at_the_limits(tmp_path):
    resets = "O 0 5 1 1\n" + "P 0 5 1 5\n" * 10 + "O 0 6 1 2\n" * 502
    result = imported(
        tmp_path, {"a.are": area(room(1), room(2), objects=item(5, BOX) + item(6), resets=resets)}
    )
    assert (result.counts[Lost.OVERFLOW], result.counts[Kept.PLACED_ITEM]) == (4, 509)


def test_a_vnum_used_twice_loses_no_room(tmp_path):
    files = {
        "a.are": area(room(1, (0, 2)), room(2), room(2)),
        "b.are": area(room(1, (0, 2)), room(2), name="Fen"),
    }
    result = imported(tmp_path, files)
    assert set(result.world.rooms) == {"moor/r1", "moor/r2_2", "moor/r2_2.2", "fen/r1", "fen/r2"}
    assert [result.world.rooms[f"{zone}/r1"].exits["north"].to for zone in ("moor", "fen")] == [
        "moor/r2_2",
        "fen/r2",
    ]
    assert result.warnings[0] == "a.are:21: room #2 is also at a.are:15. Both are kept."


def test_two_worlds_with_the_same_numbers_stay_apart(tmp_path):
    result = imported(
        tmp_path, {"rom/harbour.are": ROM} | {f"circle/{name}": text for name, text in CIRCLE.items()}
    )
    assert (list(result.world.zones), result.warnings) == (["salt_harbour_1", "salt_harbour_harbour"], [])
    assert all(
        exit.to.startswith(f"{each.zone}/")
        for each in result.world.rooms.values()
        for exit in each.exits.values()
    )


def test_the_start_is_the_temple_or_else_where_most_can_be_reached(tmp_path):
    rooms = room(1), room(2, (0, 3)), room(3, (0, 4)), room(4)
    assert imported(tmp_path / "a", {"a.are": area(*rooms)}).world.start == "moor/r2"
    assert (
        imported(tmp_path / "b", {"a.are": area(*rooms, room(3001, name="A Temple"))}).world.start
        == "moor/temple"
    )
