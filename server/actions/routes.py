"""Finds a way from where someone stands to another room."""

from collections import deque
from collections.abc import Container
from typing import Literal

from server.actions.latches import carried_key
from server.actions.perception import known_rooms
from server.text.matching import address_in, matching, words_of
from server.world.entities import Actor, Exit, Player, Room
from server.world.world import World

Route = list[tuple[Room, Exit]]


def find_route(world: World, actor: Actor, goal: Room) -> Route | None:
    """Find a shortest route that the actor can open. A player keeps to known rooms if that is possible.

    Only a player takes a hidden exit: as a last resort, and between rooms where they have been. Likewise
    only a player goes through remote rooms, and last of all tries those doors there that start locked.
    """
    if not isinstance(actor, Player):
        return _search(actor, goal, None)
    known = known_rooms(world, actor)
    route = _search(actor, goal, known)
    route = _search(actor, goal, None) if route is None else route
    route = _search(actor, goal, known, takes_hidden=True) if route is None else route
    return _search(actor, goal, None, minds_locks="local") if route is None and world.is_split else route


def visited_rooms_called(world: World, player: Player, phrase: str) -> list[Room]:
    """Find the rooms where a player has been that a phrase fits best, as an address or words of a name."""
    rooms, known = world.rooms, known_rooms(world, player)
    address = address_in(player.room.definition.zone, phrase)
    if address in known and address in rooms:
        return [rooms[address]]
    words = words_of(phrase)
    near = matching(words, [rooms[address] for address in sorted(known) if address in rooms]) if words else []
    return [room for room in near if room.keywords == words] or near


def route_through_locks(actor: Actor, goal: Room) -> Route | None:
    """Find a shortest route as if the actor had every key."""
    return _search(actor, goal, None, minds_locks="none")


def _search(
    actor: Actor,
    goal: Room,
    within: Container[str] | None,
    minds_locks: Literal["all", "local", "none"] = "all",
    takes_hidden: bool = False,
) -> Route | None:
    came_by: dict[Room, tuple[Room, Exit] | None] = {actor.room: None}
    frontier = deque([actor.room])
    while frontier and goal not in came_by:
        room = frontier.popleft()
        for exit in room.exits.values():
            if exit.to in came_by or (within is not None and exit.to.address not in within):
                continue
            if exit.definition.is_hidden and not takes_hidden:
                continue
            if exit.to.zone.is_remote and not isinstance(actor, Player):
                continue
            is_barred = exit.door and exit.door.latch == "locked" and not carried_key(actor, exit)
            if is_barred and (minds_locks == "all" or (minds_locks == "local" and not room.zone.is_remote)):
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
