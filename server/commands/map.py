"""The command that draws the rooms which a player has visited."""

from collections.abc import Mapping

from server.accounts.clients import Client
from server.actions import perception
from server.actions.maps.grid import COMPASS
from server.actions.maps.nearby import Nearby, nearby
from server.actions.maps.text import NEARBY_PITCH, draw_nearby
from server.commands.context import Context
from server.commands.table import command
from server.content.definitions import RoomDefinition
from server.world.entities import Player

_FURTHEST_ACROSS = 7
_FURTHEST_DOWN = 3  # so that it about fits a window of 24 lines


@command("Looking", "map", reach="typed", takes="nothing")
def map_(ctx: Context[Player], client: Client) -> None:
    """Draws the rooms round you that you have visited, with north at the top."""
    world, room, width = ctx.world, ctx.actor.room, client.width
    across = min(_FURTHEST_ACROSS, (width // NEARBY_PITCH - 1) // 2)
    rooms = perception.RoomsAsSeen(world, ctx.actor)
    near = nearby(rooms, room.address, perception.known_rooms(world, ctx.actor), across, _FURTHEST_DOWN)
    picture, key = draw_nearby(near, rooms)
    ctx.tell(room.definition.name, "title")
    ctx.tell_together([("\n".join([*picture, *_rows(key, width)]), "art"), (_in_words(rooms, near), "alt")])
    if others := [exit.name for exit in perception.exits(world, ctx.actor) if exit.name not in COMPASS]:
        ctx.tell(f"Also from here: {', '.join(others)}.", "exits")


def _in_words(rooms: Mapping[str, RoomDefinition], near: Nearby) -> str:
    """Describe the map for a screen reader."""
    lines = []
    for address, (x, y) in sorted(
        near.grid.cells.items(), key=lambda cell: abs(cell[1][0]) + abs(cell[1][1])
    ):
        ways = ((-y, "north"), (y, "south"), (x, "east"), (-x, "west"))
        place = ", ".join(f"{far} {way}" for far, way in ways if far > 0) or "here"
        room = rooms[address]
        lines.append(f"{room.name}: {place}. Exits: {', '.join(room.exits) or 'none'}.")
    return "\n".join(lines)


def _rows(entries: list[str], width: int) -> list[str]:
    """Wrap the key of the map between its entries, so that no sign is parted from its meaning."""
    rows = entries[:1]
    for entry in entries[1:]:
        if len(joined := f"{rows[-1]}   {entry}") <= width:
            rows[-1] = joined
        else:
            rows.append(entry)
    return rows
