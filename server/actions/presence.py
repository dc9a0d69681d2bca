"""Puts players into play and takes them out: at a login, a logout, a handover or an edit of their room."""

from db.rows import LostPlaceRow
from server.actions.action import perform
from server.actions.descriptions import show_room
from server.actions.movement import after_move, place
from server.actions.perception import notify, show_others
from server.world.entities import Player, Room
from server.world.events import Event, Move
from server.world.share import Arrival
from server.world.world import World

_ROOM_IS_GONE = "The place where you were no longer exists, so you are back at the start."
_ROOM_IS_BACK = "The place where you were exists again, so you are back in it."


def appear(world: World, player: Player) -> None:
    """Put a player who logs in back where they were."""
    _mark_online(world, player)
    _resume(world, player, *_place_to_resume(world, player))
    if player in world.leaving:
        world.journal.put(world.leaving, player, Arrival(player.room.address, None, "appears.", "login"))
    else:
        _announce_login(world, player)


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


def arrive(world: World, player: Player, arrival: Arrival | None) -> None:
    """Put a player who never logged out into play: after a handover, or with no `arrival` after a restart."""
    _mark_online(world, player)
    if room := world.rooms.get(arrival.room if arrival else player.last_address):
        spot = (player.x, player.y) if room.contains(player.x, player.y) else room.middle
        _resume(world, player, room, *spot)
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

    def change() -> None:
        move = Move(player, player.room, player.facing, None, None)
        _resume(world, player, room, x, y)
        if not room.zone.is_remote:
            show_room(world, player)
        after_move(world, move)
        world.hooks.observer.placed(player)

    if room.zone.is_remote:
        change()
    else:
        event = Event("enter", player, room, (None,))
        perform(world, event, change, to_others=f"{player.name} appears.", is_forced=True)
    return True


def _mark_online(world: World, player: Player) -> None:
    world.journal.assign(player, "is_online", True)
    world.journal.put(world.online, player.key, player)


def _announce_login(world: World, player: Player) -> None:
    show_others(world, player, f"{player.name} appears.")
    notify(world, Event("enter", player, player.room))
    world.hooks.observer.placed(player)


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
    place(world, player, room, x, y)
    player.last_address = address  # which may be that of a missing room
