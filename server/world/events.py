"""Descriptions of what goes on in the world, for the parts that object to it or answer it."""

from dataclasses import dataclass

from server.world.entities import Entity, Exit, Player, Room, Zone

Argument = str | float | Entity | Exit | None


@dataclass(slots=True)
class Event:
    """Something that is about to happen or has happened. Scripts see it as `doer.name(args)`."""

    name: str
    doer: Entity
    room: Room | None  # None if the doer is a zone
    args: tuple[Argument, ...] = ()

    @property
    def zone(self) -> Zone:
        zone = self.room.zone if self.room else self.doer
        assert isinstance(zone, Zone)
        return zone


@dataclass(slots=True)
class Move:
    """A player's step inside a room, walk through an exit, or jump."""

    player: Player
    origin: Room
    facing: str  # before the move
    heading: str | None  # north, east, south or west, if it went one of those ways
    exit: Exit | None
    is_step: bool = False
