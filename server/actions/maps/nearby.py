"""Lays out the visited rooms round a player, as plain data for any client to draw."""

from collections.abc import Container, Mapping
from typing import NamedTuple

from server.actions.maps.axis import StepBudget
from server.actions.maps.grid import COMPASS, Grid
from server.actions.maps.layout import lay_out
from server.content.definitions import RoomDefinition

MOST_ROOMS = 80

_LAYOUT_STEPS = 3000  # a few milliseconds


class Stub(NamedTuple):
    """An exit that is marked beside its room, because it is not drawn as a line."""

    room: str
    exit: str
    is_explored: bool


class Nearby(NamedTuple):
    """The map of a player's surroundings."""

    grid: Grid  # with the player's room at (0, 0)
    stubs: list[Stub]


def nearby(
    rooms: Mapping[str, RoomDefinition], here: str, visited: Container[str], across: int, down: int
) -> Nearby:
    """Maps the visited rooms within `across` cells to either side of `here`, and `down` above or below.

    It reads no other rooms, so the size of the world does not matter.
    """
    known = {here: rooms[here]}
    queue = [(here, 0, 0)]
    for address, x, y in queue:
        for name, (east, south) in COMPASS.items():
            exit = known[address].exits.get(name)
            is_near = abs(x + east) <= across and abs(y + south) <= down and len(known) < MOST_ROOMS
            if exit and is_near and exit.to in visited and exit.to not in known:
                known[exit.to] = rooms[exit.to]
                queue.append((exit.to, x + east, y + south))
    piece = next(lay_out(known, StepBudget(_LAYOUT_STEPS)))
    piece = piece.moved(-piece.cells[here][0], -piece.cells[here][1])
    cells = {room: (x, y) for room, (x, y) in piece.cells.items() if abs(x) <= across and abs(y) <= down}
    grid = Grid(cells, [link for link in piece.links if link.room in cells and link.to in cells])
    stubs = [
        Stub(room, name, exit.to in visited)
        for room in cells
        for name, exit in known[room].exits.items()
        if (room, name) not in grid.drawn
    ]
    return Nearby(grid, stubs)
