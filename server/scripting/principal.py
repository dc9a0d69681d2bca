"""The authority with which a script runs, which is that of whoever wrote it.

Code from the world's files may do anything, and has no principal. Code that a builder types has that
builder as its principal. A method that such code makes keeps the principal, whoever calls it later, and
all that the method calls is held to it too.
"""

from dataclasses import dataclass
from typing import cast

from scripts.errors import ScriptError
from scripts.mogemoge import Run
from server.accounts.roles import Roles
from server.world.entities import Entity, Exit, Player, Zone
from server.world.world import World


@dataclass(frozen=True, slots=True)
class Principal:
    """A builder who is confined to some zones. Their role is asked each time, so taking it away counts."""

    builder: Player
    roles: Roles

    def may_change(self, zone: Zone | None) -> bool:
        return self.roles.may_build_in(self.builder, zone)


def require_permission(world: World, run: Run, subject: Entity | Exit) -> None:
    """Raise ScriptError unless every principal of the running code may change the subject."""
    if not run.principals:
        return
    if isinstance(subject, Entity):
        zones = [world.zone_of(subject)]
    else:
        sides = subject.door.definition.sides if subject.door else [("", "")]
        zones = [room.zone if (room := world.rooms.get(address)) else None for address, _ in sides]
    if not all(
        each.may_change(zone) for each in cast(tuple[Principal, ...], run.principals) for zone in zones
    ):
        raise ScriptError("that is outside the zones in which you can build")
