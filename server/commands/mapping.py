"""The map of what a player has seen."""

from __future__ import annotations

from typing import TYPE_CHECKING

from server.actions.maps.grid import COMPASS
from server.actions.maps.nearby import Nearby, nearby
from server.actions.maps.text import NEARBY_PITCH, draw_nearby
from server.commands.table import command
from server.world.entities import Player
from server.world.messages import Drawing

if TYPE_CHECKING:
    from server.game import Game

_FURTHEST_ACROSS = 7
_FURTHEST_DOWN = 3  # so that it about fits a window of 24 lines


@command("Looking", "map", reach="typed")
def map_(game: Game, player: Player, args: str) -> None:
    """Draws the rooms round you that you have visited, with north at the top."""
    if player.link is None:
        return
    world, room, width = game.world, player.room, player.link.width
    across = min(_FURTHEST_ACROSS, (width // NEARBY_PITCH - 1) // 2)
    near = nearby(world.definition.rooms, room.address, player.visited, across, _FURTHEST_DOWN)
    picture, key = draw_nearby(near, world.definition.rooms)
    world.tell(player, room.definition.name, "title")
    drawing = Drawing("\n".join([*picture, *_rows(key, width)]), _in_words(game, near))
    world.journal.tell((player.link,), (drawing,))
    if others := [name for name in room.exits if name not in COMPASS]:
        world.tell(player, f"Also from here: {', '.join(others)}.", "exits")


def _in_words(game: Game, near: Nearby) -> str:
    lines = []
    for address, (x, y) in sorted(
        near.grid.cells.items(), key=lambda cell: abs(cell[1][0]) + abs(cell[1][1])
    ):
        ways = ((-y, "north"), (y, "south"), (x, "east"), (-x, "west"))
        place = ", ".join(f"{far} {way}" for far, way in ways if far > 0) or "here"
        plan = game.world.definition.rooms[address]
        lines.append(f"{plan.name}: {place}. Exits: {', '.join(plan.exits) or 'none'}.")
    return "\n".join(lines)


def _rows(entries: list[str], width: int) -> list[str]:
    """Broken between entries, so that no sign is parted from its meaning."""
    rows = entries[:1]
    for entry in entries[1:]:
        if len(joined := f"{rows[-1]}   {entry}") <= width:
            rows[-1] = joined
        else:
            rows.append(entry)
    return rows
