"""How players and NPCs come and go, and how an avatar steps and turns inside a room."""

from server.actions.action import perform
from server.actions.descriptions import show_room
from server.actions.perception import show_others
from server.text.directions import STEPS, arriving, leaving
from server.text.english import sentence, the
from server.world.entities import Actor, Exit, Player, Room
from server.world.events import Event, Move
from server.world.refusal import Refusal
from server.world.world import World

_ROOM_IS_GONE = "The place where you were no longer exists, so you are back at the start."


# Logging in and out, and edits to the room


def appear(world: World, player: Player) -> None:
    """Put a player who logs in back where they were."""
    room = world.rooms.get(player.last_address)
    world.journal.assign(player, "is_online", True)
    world.journal.put(world.online, player.key, player)
    if room is None:
        world.tell(player, _ROOM_IS_GONE)
    spot = (player.x, player.y) if room and room.contains(player.x, player.y) else None
    room = room or world.start
    _place(world, player, room, *(spot or room.middle))
    show_others(world, player, f"{player.name} appears.")
    world.hooks.observer.placed(player)


def vanish(world: World, player: Player) -> None:
    """Take a player who logs out from their room."""
    world.journal.remove(player.room.players, player)
    world.journal.remove(world.online, player.key)
    world.journal.assign(player, "is_online", False)
    world.subscriptions.changed(player, player.room, player.room.zone, "players")
    show_others(world, player, f"{player.name} fades away.")
    world.hooks.observer.placed(player)


def evict(world: World, player: Player) -> None:
    """Move a player to the start, because their room has been deleted."""
    world.tell(player, _ROOM_IS_GONE)

    def arrive() -> None:
        _place(world, player, world.start, *world.start.middle)
        show_room(world, player)
        world.hooks.observer.placed(player)

    event = Event("enter", player, world.start, (None,))
    perform(world, event, arrive, to_others=f"{player.name} appears.", is_forced=True)


def keep_inside(world: World, player: Player) -> None:
    """Move a player to the middle of their room, if an edit has shrunk it past where they stand."""
    if not player.room.contains(player.x, player.y):
        player.x, player.y = player.room.middle


# From room to room


def walk(world: World, actor: Actor, exit: Exit) -> None:
    if exit.door and not exit.passable:
        raise Refusal(sentence(f"{the(exit.definition.door_name)} is {exit.door.latch}."))
    _travel(world, actor, exit.to, exit, leaving(exit.name), arriving(exit.definition.back), False)


def jump(world: World, actor: Actor, room: Room, is_forced: bool = False) -> None:
    """Move an actor to any room, by no exit."""
    _travel(world, actor, room, None, "vanishes.", "appears out of thin air.", is_forced)


def _travel(
    world: World, actor: Actor, room: Room, exit: Exit | None, departure: str, arrival: str, is_forced: bool
) -> None:
    origin, name = actor.room, sentence(actor.name)

    def arrive() -> None:
        if isinstance(actor, Player):
            heading = exit.name if exit and exit.name in STEPS else None
            move = Move(actor, origin, actor.facing, heading, exit)
            _place(world, actor, room, *_entrance(room, heading))
            actor.facing = heading or actor.facing
            show_room(world, actor, is_passing=True)
            _after_move(world, move)
        else:
            world.things.move(actor, room)
        # Between the two events, so that the scripts of what is carried hear `leave` in the old room.
        world.hooks.observer.placed(actor)

    perform(
        world, Event("leave", actor, origin, (room,)), None, "", f"{name} {departure}", is_forced=is_forced
    )
    perform(
        world, Event("enter", actor, room, (origin,)), arrive, "", f"{name} {arrival}", is_forced=is_forced
    )


def _entrance(room: Room, heading: str | None) -> tuple[int, int]:
    """Return the middle of the edge by which one comes in with that heading."""
    width, depth = room.definition.size
    if width == depth == 1:
        return 0, 0
    x, y = room.middle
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


def _place(world: World, player: Player, room: Room, x: int, y: int) -> None:
    journal, old = world.journal, player.room
    was_present = player in old.players
    if room is not old or not was_present:
        if was_present:
            journal.remove(old.players, player)
        journal.put(room.players, player, None)
        journal.assign(player, "room", room)
        world.subscriptions.changed(player, old, old.zone, room, room.zone, "players")
    player.last_address = room.address
    if x != player.x or y != player.y:
        player.x, player.y = x, y
    if room.address not in world.visits.of(player.key):
        world.visits.set(player.key, room.address, None)


def _after_move(world: World, move: Move) -> None:
    for hook in world.hooks.after_move:
        hook(move)


# Inside a room


def can_step(player: Player, heading: str) -> bool:
    east, north = STEPS[heading]
    return player.room.contains(player.x + east, player.y + north)


def step(world: World, player: Player, heading: str) -> None:
    """Move an avatar one step inside its room. Ask `can_step` first."""
    east, north = STEPS[heading]
    player.x += east
    player.y += north
    _after_move(world, Move(player, player.room, player.facing, heading, None, is_step=True))
