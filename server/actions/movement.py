"""How players and NPCs go from room to room, and how an avatar steps inside a room."""

from server.actions.action import perform
from server.actions.descriptions import show_room
from server.text.directions import STEPS, arriving, leaving
from server.text.english import sentence, the
from server.world.entities import Actor, Exit, Player, Room
from server.world.events import Event, Move
from server.world.refusal import Refusal, Unreachable
from server.world.share import Arrival
from server.world.world import World

# From room to room


def walk(world: World, actor: Actor, exit: Exit) -> None:
    if actor in world.departures:  # so the exit is one of a room that they have left
        raise Refusal("You are on your way to another node, and can go no further until you are there.")
    if exit.door and not exit.passable:
        raise Refusal(sentence(f"{the(exit.definition.door_name)} is {exit.door.latch}."))
    _travel(world, actor, exit.to, exit, leaving(exit.name), arriving(exit.definition.back), False)


def jump(world: World, actor: Actor, room: Room, is_forced: bool = False) -> None:
    """Move an actor to any room, by no exit."""
    _travel(world, actor, room, None, "vanishes.", "appears out of thin air.", is_forced)


def _travel(
    world: World, actor: Actor, room: Room, exit: Exit | None, departure: str, arrival: str, is_forced: bool
) -> None:
    if room.zone.is_remote:
        _depart(world, actor, room, exit, departure, arrival, is_forced)
        return
    origin, name = actor.room, sentence(actor.name)
    crosses = origin.home != room.home  # then no home is asked, or it could keep anyone in or its owner out

    def arrive() -> None:
        if crosses:
            for hook in world.hooks.at_border:
                hook(actor, origin, room)
        if isinstance(actor, Player):
            heading = exit.name if exit and exit.name in STEPS else None
            move = Move(actor, origin, actor.facing, heading, exit)
            place(world, actor, room, *_entrance(room, heading))
            actor.facing = heading or actor.facing
            show_room(world, actor, is_passing=True)
            after_move(world, move)
        else:
            world.things.move(actor, room)
        # Between the two events, so that the scripts of what is carried hear `leave` in the old room.
        world.hooks.observer.placed(actor)

    perform(
        world,
        Event("leave", actor, origin, (room,)),
        None,
        "",
        f"{name} {departure}",
        is_forced=is_forced or (crosses and origin.home != ""),
    )
    perform(
        world,
        Event("enter", actor, room, (origin,)),
        arrive,
        "",
        f"{name} {arrival}",
        is_forced=is_forced or (crosses and room.home != ""),
    )
    for hook in world.hooks.after_travel:
        hook(actor, origin, exit)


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


def place(world: World, player: Player, room: Room, x: int, y: int) -> None:
    """Put a player on a spot of a room, with nothing asked and nobody told."""
    journal, old = world.journal, player.room
    was_present = player in old.players
    if room is not old or not was_present:
        if was_present:
            journal.remove(old.players, player)
        journal.put(room.players, player, None)
        journal.assign(player, "room", room)
        world.subscriptions.changed(player, old, old.zone, room, room.zone, "players")
    if player.is_sitting:
        journal.assign(player, "is_sitting", False)
    if world.is_split:
        _note_leaving(world, player, room)
    player.last_address = room.address
    if x != player.x or y != player.y:
        player.x, player.y = x, y
    if room.address not in world.visits.of(player.key):
        world.visits.set(player.key, room.address, None)


def after_move(world: World, move: Move) -> None:
    for hook in world.hooks.after_move:
        hook(move)


# To and from the rooms that other processes run


def _depart(
    world: World, actor: Actor, room: Room, exit: Exit | None, departure: str, arrival: str, is_forced: bool
) -> None:
    """Do the near half of a move into a remote room. `presence.arrive` does the far half."""
    origin = actor.room
    if not isinstance(actor, Player):
        raise Refusal(f"Only players can go to {room.label}, because another node runs it.")
    if not (origin.home or world.hooks.is_reachable(room.zone)):  # nothing keeps anyone in a home
        raise Unreachable(
            f"The way to {room.label} is closed just now: nobody is running that part of the game."
        )

    def go() -> None:
        heading = exit.name if exit and exit.name in STEPS else None
        move = Move(actor, actor.room, actor.facing, heading, exit)
        place(world, actor, room, *_entrance(room, heading))
        actor.facing = heading or actor.facing
        world.journal.put(world.leaving, actor, Arrival(room.address, origin.address, arrival))
        after_move(world, move)
        world.hooks.observer.placed(actor)
        for hook in world.hooks.after_travel:
            hook(actor, origin, exit)

    event = Event("leave", actor, origin, (room,))
    perform(world, event, None, "", f"{actor.name} {departure}", is_forced=is_forced or origin.home != "")
    if origin.home:  # which may be about to leave play
        for hook in world.hooks.at_border:
            hook(actor, origin, room)
        go()
    else:
        world.journal.put(world.departures, actor, go)


def set_out(world: World, player: Player) -> None:
    """Have a player leave for a place that only another process knows, such as a home."""

    def go() -> None:
        world.journal.put(world.leaving, player, Arrival(player.room.address, None, "appears."))

    perform(world, Event("leave", player, player.room, (world.start,)), None, "", f"{player.name} vanishes.")
    world.journal.put(world.departures, player, go)


def _note_leaving(world: World, player: Player, room: Room) -> None:
    for undecided in (world.departures, world.leaving):
        if player in undecided:  # the later move wins
            world.journal.remove(undecided, player)
    if room.zone.is_remote:
        world.journal.put(world.leaving, player, Arrival(room.address, None, "appears."))


# Inside a room


def can_step(player: Player, heading: str) -> bool:
    east, north = STEPS[heading]
    return player.room.contains(player.x + east, player.y + north)


def step(world: World, player: Player, heading: str) -> None:
    """Move an avatar one step inside its room. Ask `can_step` first."""
    east, north = STEPS[heading]
    if player.is_sitting:
        world.journal.assign(player, "is_sitting", False)
    player.x += east
    player.y += north
    after_move(world, Move(player, player.room, player.facing, heading, None, is_step=True))
