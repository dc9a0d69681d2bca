"""No exit is missing from a map, and no line on one is false."""

import random
from types import SimpleNamespace

import pytest

from server.actions.maps.axis import StepBudget
from server.actions.maps.grid import COMPASS
from server.actions.maps.layout import REACH, lay_out
from server.actions.maps.nearby import MOST_ROOMS, Stub, nearby
from server.content.definitions import ExitDefinition
from server.text.directions import OPPOSITE, exit_name


def rooms_with(two_way, one_way=()):
    """From (room, direction, room). A layout reads only the exits."""
    rooms = {}
    both = [*two_way, *((to, OPPOSITE[exit_name(way)], start) for start, way, to in two_way), *one_way]
    for start, way, to in both:
        for address in (start, to):
            rooms.setdefault(str(address), SimpleNamespace(exits={}))
        rooms[str(start)].exits[exit_name(way)] = ExitDefinition(exit_name(way), str(to), None)
    return rooms


def walk(ways):
    return [(step, way, step + 1) for step, way in enumerate(ways.split())]


def square(side):
    cells = [(x, y) for x in range(side) for y in range(side)]
    return rooms_with(
        [((x, y), "e", (x + 1, y)) for x, y in cells] + [((x, y), "s", (x, y + 1)) for x, y in cells]
    )


def assert_true(grid, rooms):
    """Walks each line from its room, a cell at a time, as a reader would."""
    at = {cell: address for address, cell in grid.cells.items()}
    assert len(at) == len(grid.cells)
    ports = []
    for link in grid.links:
        (x, y), (east, south) = grid.cells[link.room], COMPASS[link.exit]
        met = next(filter(None, (at.get((x + east * far, y + south * far)) for far in range(1, 999))))
        assert met == link.to == rooms[link.room].exits[link.exit].to
        back = rooms[link.to].exits.get(OPPOSITE[link.exit])
        assert (back and (back.name, back.to)) == (link.back and (link.back, link.room))
        ports += [(link.room, link.exit), (link.to, OPPOSITE[link.exit])]
    assert len(set(ports)) == len(ports)


@pytest.mark.parametrize("budget", [0, 300, 100_000])
def test_every_room_of_a_maze_is_drawn_once_and_every_line_is_true(budget):
    chance = random.Random(budget)
    for size in [*range(2, 40)] * 3:
        ways = list(COMPASS)[: chance.choice((4, 8))]
        exits = [
            (chance.randrange(size), chance.choice(ways), chance.randrange(size)) for _ in range(2 * size)
        ]
        rooms = rooms_with(exits[:size], exits[size:])
        pieces = list(lay_out(rooms, StepBudget(budget)))
        assert sorted(address for piece in pieces for address in piece.cells) == sorted(rooms)
        for piece in pieces:
            assert_true(piece, rooms)


@pytest.mark.parametrize(
    ("exits", "size"),
    [
        ([*walk("e e e s"), (4, "w", 5), (5, "n", 0)], (4, 2)),  # a loop with one long side
        (walk("n e s w"), (3, 2)),  # a walk that would end on top of its start
        ([*walk("ne se"), (0, "e", 2)], (3, 2)),
    ],
)
def test_exits_are_stretched_no_more_than_they_need(exits, size):
    rooms = rooms_with(exits)
    (piece,) = lay_out(rooms, StepBudget(10_000))
    assert_true(piece, rooms)
    assert len(piece.links) == len(exits) and sorted(piece.size) == sorted(size)


def test_a_grid_is_a_grid_and_a_long_road_is_cut_to_fit():
    (piece,) = lay_out(square(30), StepBudget(100_000))
    assert (piece.size, len(piece.links)) == ((31, 31), 1800)
    assert [piece.size[0] for piece in lay_out(rooms_with(walk("e " * 200)), StepBudget(100_000))] == [
        REACH + 1,
        200 - REACH,
    ]


def test_the_map_round_a_player_reads_few_rooms_of_a_large_world():
    class Watched(dict):
        def __getitem__(self, address):
            read.add(address)
            return super().__getitem__(address)

    read, rooms = set(), square(60)
    near = nearby(Watched(rooms), "(30, 30)", rooms, 7, 3)
    assert len(read) == len(near.grid.cells) == MOST_ROOMS
    assert near.grid.cells["(32, 29)"] == (2, -1)
    assert len(near.grid.drawn) + len(near.stubs) == 4 * MOST_ROOMS


def test_a_room_that_was_not_visited_is_only_a_stub():
    near = nearby(rooms_with(walk("e e e")), "0", {"0", "1", "3"}, 7, 3)
    assert (near.grid.cells, near.stubs) == ({"0": (0, 0), "1": (1, 0)}, [Stub("1", "east", False)])
