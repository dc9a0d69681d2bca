"""How players and NPCs come and go, and how an avatar steps and turns inside a room."""

from db.rows import LostPlaceRow
from server.actions.action import perform
from server.actions.descriptions import show_room
from server.actions.perception import notify, show_others
from server.text.directions import STEPS, arriving, leaving
from server.text.english import sentence, the
from server.world.entities import Actor, Exit, Player, Room
from server.world.events import Event, Move
from server.world.refusal import Refusal, Unreachable
from server.world.share import Arrival
from server.world.world import World

_ROOM_IS_GONE = "The place where you were no longer exists, so you are back at the start."
_ROOM_IS_BACK = "The place where you were exists again, so you are back in it."


# Logging in and out, and edits to the room


def appear(world: World, player: Player) -> None:
    """Put a player who logs in back where they were."""
    world.journal.assign(player, "is_online", True)
    world.journal.put(world.online, player.key, player)
    _resume(world, player, *_place_to_resume(world, player))
    if player in world.leaving:
        world.journal.put(world.leaving, player, Arrival(player.room.address, None, "appears.", "login"))
    else:
        _announce_login(world, player)


def _announce_login(world: World, player: Player) -> None:
    show_others(world, player, f"{player.name} appears.")
    notify(world, Event("enter", player, player.room))
    world.hooks.observer.placed(player)


def vanish(world: World, player: Player) -> None:
    """Take a player who logs out, or is handed to another process, from their room."""
    world.journal.remove(player.room.players, player)
    world.journal.remove(world.online, player.key)
    world.journal.assign(player, "is_online", False)
    world.subscriptions.changed(player, player.room, player.room.zone, "players")
    if player in world.leaving:
        world.journal.remove(world.leaving, player)
    else:
        show_others(world, player, f"{player.name} fades away.")
        notify(world, Event("leave", player, player.room))
    world.hooks.observer.placed(player)


def follow_edit(world: World, player: Player) -> bool:
    """Move a player whose room has gone, returned or shrunk. True if they are now in another room."""
    is_in_order = world.rooms.get(player.last_address) is player.room
    if is_in_order and player.room.contains(player.x, player.y) and not world.lost_places.of(player.key):
        return False
    room, x, y = _place_to_resume(world, player)
    if room is player.room:
        player.x, player.y = x, y
        return False
    if player.room.address in world.rooms:
        show_others(world, player, f"{player.name} vanishes.")

    def arrive() -> None:
        move = Move(player, player.room, player.facing, None, None)
        _resume(world, player, room, x, y)
        if not room.zone.is_remote:
            show_room(world, player)
        _after_move(world, move)
        world.hooks.observer.placed(player)

    if room.zone.is_remote:
        arrive()
    else:
        event = Event("enter", player, room, (None,))
        perform(world, event, arrive, to_others=f"{player.name} appears.", is_forced=True)
    return True


def _place_to_resume(world: World, player: Player) -> tuple[Room, int, int]:
    """Choose a player's room and spot as the files now stand, and tell them if it is not where they were.

    If their room is missing, they go to the latest place that they lost and that is back, or to the start.
    """
    lost, address = world.lost_places.of(player.key), player.last_address
    is_back = sorted((row for row in lost.values() if row.room in world.rooms), key=lambda row: row.number)
    room, spot = world.rooms.get(address), (player.x, player.y)
    if room is None and address not in lost:
        number = max((row.number for row in lost.values()), default=0) + 1
        world.lost_places.set(player.key, address, LostPlaceRow(player.key, address, number, *spot))
        if not is_back:
            world.tell(player, _ROOM_IS_GONE)
            room, spot = world.start, world.start.middle
    if is_back and (room is None or address in lost):
        place = lost[address] if room else is_back[-1]
        world.tell(player, _ROOM_IS_BACK)
        room, spot = world.rooms[place.room], (place.x, place.y)
    for row in is_back:
        world.lost_places.remove(player.key, row.room)
        if row.room == (room and room.address):
            player.last_address = row.room
    room = room or world.start
    return room, *(spot if room.contains(*spot) else room.middle)


def _resume(world: World, player: Player, room: Room, x: int, y: int) -> None:
    address = player.last_address
    _place(world, player, room, x, y)
    player.last_address = address  # which may be that of a missing room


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
            _place(world, actor, room, *_entrance(room, heading))
            actor.facing = heading or actor.facing
            show_room(world, actor, is_passing=True)
            _after_move(world, move)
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


def _place(world: World, player: Player, room: Room, x: int, y: int) -> None:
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


def _after_move(world: World, move: Move) -> None:
    for hook in world.hooks.after_move:
        hook(move)


# To and from the rooms that other processes run


def _depart(
    world: World, actor: Actor, room: Room, exit: Exit | None, departure: str, arrival: str, is_forced: bool
) -> None:
    """Do the near half of a move into a remote room. `arrive` does the far half, and cannot be refused."""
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
        _place(world, actor, room, *_entrance(room, heading))
        actor.facing = heading or actor.facing
        world.journal.put(world.leaving, actor, Arrival(room.address, origin.address, arrival))
        _after_move(world, move)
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


def arrive(world: World, player: Player, arrival: Arrival | None) -> None:
    """Put a player who never logged out into play: after a handover, or with no `arrival` after a restart."""
    world.journal.assign(player, "is_online", True)
    world.journal.put(world.online, player.key, player)
    if room := world.rooms.get(arrival.room if arrival else player.last_address):
        _resume(
            world, player, room, *((player.x, player.y) if room.contains(player.x, player.y) else room.middle)
        )
    else:
        _resume(world, player, *_place_to_resume(world, player))
    if player in world.leaving:
        return
    if arrival is None:
        world.hooks.observer.placed(player)
    elif arrival.event == "login":
        _announce_login(world, player)
        show_room(world, player)
        world.raise_event("login", player)
    else:
        show_room(world, player, is_passing=True)
        world.hooks.observer.placed(player)
        event = Event("enter", player, player.room, (world.rooms.get(arrival.origin or ""),))
        perform(world, event, None, "", f"{player.name} {arrival.text}", is_forced=True)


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
    _after_move(world, Move(player, player.room, player.facing, heading, None, is_step=True))
