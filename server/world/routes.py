"""Finds a way from where a player stands to another room."""

from collections import deque

from server.world.latches import carried_key
from server.world.model import Exit, Player, Room

Route = list[tuple[Room, Exit]]


def find_route(player: Player, goal: Room) -> Route | None:
    """A shortest one, through rooms that the player knows if that is possible."""
    route = _search(player, goal, known_only=True)
    return _search(player, goal, known_only=False) if route is None else route


def _search(player: Player, goal: Room, known_only: bool) -> Route | None:
    came_by: dict[Room, tuple[Room, Exit] | None] = {player.room: None}
    frontier = deque([player.room])
    while frontier and goal not in came_by:
        room = frontier.popleft()
        for exit in room.exits.values():
            if exit.to in came_by or (known_only and exit.to.address not in player.visited):
                continue
            if exit.door and exit.door.latch == "locked" and not carried_key(player, exit):
                continue
            came_by[exit.to] = (room, exit)
            frontier.append(exit.to)
    if goal not in came_by:
        return None
    route: Route = []
    while leg := came_by[goal]:
        route.append(leg)
        goal = leg[0]
    return route[::-1]
