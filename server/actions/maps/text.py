"""Draws the rooms round a player in ASCII, for the `map` command."""

from collections.abc import Mapping

from server.actions.maps.ascii_canvas import canvas_with_links, other_exits_sign
from server.actions.maps.grid import COMPASS
from server.actions.maps.nearby import Nearby
from server.content.definitions import RoomDefinition

NEARBY_PITCH = 5  # columns for each room


_NEARBY_KEY = {
    "@": "@ you",
    "?": "? unexplored",
    "*": "* not drawn",
    "+": "+ door",
    "^]": "[^] up",
    "v]": "[v] down",
    "%": "[%] up and down",
    "&": "[&] other exit",
}


def draw_nearby(near: Nearby, rooms: Mapping[str, RoomDefinition]) -> tuple[list[str], list[str]]:
    """Returns the lines of the picture, and the entries of a key to the signs that it uses."""
    canvas = canvas_with_links(near.grid, NEARBY_PITCH - 2, rooms, lambda exit: "+" if exit.door else "")
    for address, cell in near.grid.cells.items():
        canvas.room(address, "@" if cell == (0, 0) else other_exits_sign(rooms[address].exits))
    for stub in near.stubs:
        if stub.exit in COMPASS:
            canvas.port(stub.room, stub.exit, "*" if stub.is_explored else "?")
    picture = canvas.lines()
    key = [entry for sign, entry in _NEARBY_KEY.items() if any(sign in line for line in picture)]
    return picture, key + (["> < ^ v one way"] if any(link.back is None for link in near.grid.links) else [])
