"""Players and NPCs come and go, and avatars step and turn."""

from db.rows import VisitRow
from server.actions.descriptions import show_room
from server.text import english
from server.text.directions import STEPS, arriving, leaving
from server.world.entities import Actor, Exit, Player, Room
from server.world.messages import Link, Refusal
from server.world.world import Move, World

_ROOM_IS_GONE = "The place where you were no longer exists, so you are back at the start."


def appear(world: World, player: Player, link: Link) -> None:
    """Put a player who logs in back where they were."""
    room = world.rooms.get(player.last_address)
    world.journal.assign(player, "link", link)
    world.journal.put(world.online, player.key, player)
    if room is None:
        world.tell(player, _ROOM_IS_GONE)
    spot = (player.x, player.y) if room and room.contains(player.x, player.y) else None
    room = room or world.start
    _place(world, player, room, *(spot or room.middle), player.facing)
    world.tell_of(player, "appears.")
    world.observer.placed(player)


def vanish(world: World, player: Player) -> None:
    world.journal.remove(player.room.players, player)
    world.journal.remove(world.online, player.key)
    world.journal.assign(player, "link", None)
    world.changes.changed(player, player.room, player.room.zone, "players")
    world.tell_of(player, "fades away.")
    world.observer.placed(player)


def evict(world: World, player: Player) -> None:
    """From a room that has been deleted."""
    world.tell(player, _ROOM_IS_GONE)
    _place(world, player, world.start, *world.start.middle, player.facing)
    world.tell_of(player, "appears.")
    show_room(world, player)
    world.observer.placed(player)
    world.observer.happened("enter", player, player.room, None)


def keep_inside(world: World, player: Player) -> None:
    """In a room that may have shrunk."""
    if not player.room.contains(player.x, player.y):
        _place(world, player, player.room, *player.room.middle, player.facing)


def walk(world: World, actor: Actor, exit: Exit) -> None:
    if exit.door and not exit.passable:
        raise Refusal(english.sentence(f"{english.the(exit.definition.door_name)} is {exit.door.latch}."))
    world.tell_of(actor, leaving(exit.name))
    _travel(world, actor, exit.to, exit, arriving(exit.definition.back))


def jump(world: World, actor: Actor, room: Room) -> None:
    world.tell_of(actor, "vanishes.")
    _travel(world, actor, room, None, "appears out of thin air.")


def _travel(world: World, actor: Actor, room: Room, exit: Exit | None, arrival: str) -> None:
    origin = actor.room
    if isinstance(actor, Player):
        heading = exit.name if exit and exit.name in STEPS else None
        move = Move(actor, origin, actor.facing, heading, exit)
        _place(world, actor, room, *_entrance(room, heading), heading or actor.facing)
        show_room(world, actor, is_passing=True)
        _announce(world, move)
    else:
        world.things.move(actor, room)
    world.tell_of(actor, arrival)
    # In this order, so that what the traveller carries is still in the old room for `leave`.
    world.observer.happened("leave", actor, origin, room)
    world.observer.placed(actor)
    world.observer.happened("enter", actor, room, origin)


def can_step(player: Player, heading: str) -> bool:
    east, north = STEPS[heading]
    return player.room.contains(player.x + east, player.y + north)


def step(world: World, player: Player, heading: str) -> None:
    """Only if `can_step`."""
    east, north = STEPS[heading]
    _place(world, player, player.room, player.x + east, player.y + north, player.facing)
    _announce(world, Move(player, player.room, player.facing, heading, None, is_step=True))


def turn(world: World, player: Player, facing: str) -> None:
    if facing != player.facing:
        _place(world, player, player.room, player.x, player.y, facing)


def _entrance(room: Room, heading: str | None) -> tuple[int, int]:
    """The middle of the edge that one comes in by."""
    (x, y), (width, depth) = room.middle, room.definition.size
    match heading:
        case "north":
            return x, 0
        case "south":
            return x, depth - 1
        case "east":
            return 0, y
        case "west":
            return width - 1, y
    return x, y


def _place(world: World, player: Player, room: Room, x: int, y: int, facing: str) -> None:
    journal = world.journal
    present = player in player.room.players
    journal.record(_stand, player, player.room, player.x, player.y, player.facing, present)
    if room is player.room and present:
        world.changes.changed(player)
    else:
        world.changes.changed(player, player.room, player.room.zone, room, room.zone, "players")
    _stand(player, room, x, y, facing, player.link is not None)
    journal.touch(player)
    if room.address not in player.visited:
        player.visited.add(room.address)
        journal.record(player.visited.remove, room.address)
        journal.write(VisitRow(player.key, room.address))


def _stand(player: Player, room: Room, x: int, y: int, facing: str, present: bool) -> None:
    if room is not player.room or not present:
        player.room.players.pop(player, None)
    if present and player.link is not None:
        room.players[player] = player.link
    player.room, player.last_address, player.x, player.y, player.facing = room, room.address, x, y, facing


def _announce(world: World, move: Move) -> None:
    for listener in world.on_move:
        listener(move)
