"""Connects a PDL sensor or actuator to the var or the count that its path names."""

from collections.abc import Callable, Hashable
from typing import Any

from scripts.errors import ScriptError, quote
from scripts.pdl import Quantity
from server.content.pdl_paths import split_path
from server.world.entities import Entity, Holder, Room, Thing, Zone
from server.world.refusal import Refusal
from server.world.variables import is_map
from server.world.world import World


def _count(holder: Entity, npcs: bool) -> int:
    return (
        sum(thing.definition.is_npc == npcs for thing in holder.things) if isinstance(holder, Holder) else 0
    )


def _players(world: World, place: Entity) -> int:
    if isinstance(place, Zone):
        return sum(player.room.zone is place for player in world.online.values())
    return len(place.players) if isinstance(place, Room) else 0


_COUNTS: dict[str, Callable[[World, Any], int]] = {
    "players": _players,
    "items": lambda world, holder: _count(holder, npcs=False),
    "npcs": lambda world, holder: _count(holder, npcs=True),
}


class Connection:
    def __init__(self, world: World, owner: Entity, quantity: Quantity) -> None:
        """`quantity` must still have its initial value, which is what a var that is not set reads as."""
        assert quantity.path is not None
        self._world, self._owner, self._initial = world, owner, quantity.value
        self.quantity = quantity
        self._scope, self._name = split_path(quantity.kind, quantity.path, quantity.place)
        if self._scope == "room" and isinstance(owner, Zone):
            raise ScriptError("a zone is in no room", quantity.place, f"Write 'zone.{self._name}'.")

    def read(self, room: Room | None) -> float:
        """Read the value from the world. `room` is where the owner is."""
        world, name = self._world, self._name
        if self._scope == "world":
            return world.hour() if name == "hour" else len(world.online)
        if name in _COUNTS:
            return _COUNTS[name](world, self._subject(room))
        value = world.variables.read(self._subject(room), name)
        if isinstance(value, (int, float)):
            return value
        if value is None:
            return self._initial
        held = "a map" if is_map(value) else quote(str(value))
        message = f"the var {quote(name)} holds {held}, and a sensor needs a number, true or false"
        raise ScriptError(message, self.quantity.place)

    def write(self, room: Room | None) -> None:
        try:
            self._world.variables.write(self._subject(room), self._name, plain(self.quantity.value))
        except Refusal as refusal:
            raise ScriptError(str(refusal).removesuffix("."), self.quantity.place) from None

    def depends_on(self, room: Room | None) -> list[Hashable]:
        """List the topics whose change would call for reading or writing again. The hour is not one."""
        if self._scope == "world":
            return ["players"] if self._name == "players" else []
        owner, subject = self._owner, self._subject(room)
        moves = isinstance(owner, Thing) and subject is not owner
        carriers = owner.holders() if isinstance(owner, Thing) else ()
        whereabouts = [owner, *(each for each in carriers if not isinstance(each, Room))] if moves else []
        own = [subject] if self._name in _COUNTS else self._world.variables.topics(subject, self._name)
        return [*whereabouts, *own]

    def _subject(self, room: Room | None) -> Entity:
        if self._scope == "self" or room is None:  # only a zone is in no room
            return self._owner
        return room if self._scope == "room" else room.zone


def plain(number: float) -> float:
    """Make a whole number an int, so that it is shown without a point."""
    return int(number) if number % 1 == 0 and abs(number) < 1e15 else number
