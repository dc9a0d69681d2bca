"""The authority with which a script runs, which is that of whoever wrote it.

Code from the world's files may do anything, and has no principal, unless a zone's `confined_to` holds it.
Such code lies still while its owner is outside those zones. Code that a builder types has that builder as
its principal. A method that such code makes keeps the principal, whoever calls it later, and
all that the method calls is held to it too. Work that goes on by itself, such as a timer or an NPC's goal,
keeps the zones that `allowed_zones` gave when it was set.

A home's code is confined to the home, and there to what is a part of it. Its *guests*, which are the players
and all that they bring, are outside for it, though a few functions may be aimed at a player. The guests' own
scripts, timers and tokens lie still meanwhile, so that the home cannot work through those either.
"""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import cast

from scripts.errors import ScriptError
from scripts.mogemoge import Run, Script
from scripts.mogemoge.frames import Routine
from server.accounts.roles import Roles
from server.content.definitions import Behaviour
from server.text.home_ids import is_home
from server.world.entities import Entity, Exit, Player, Room, Zone
from server.world.events import Event
from server.world.refusal import Refusal
from server.world.world import World

Zones = Collection[str] | None  # the ids of some zones, or None for the whole world


class OutsideZones(Refusal):
    """An action would reach beyond the zones of the builder who set it off."""

    def __init__(self) -> None:
        super().__init__("That would reach outside the zones of the builder who asked for it.")


@dataclass(frozen=True, slots=True)
class Principal:
    """The builder who typed some code. Their role is asked each time, so taking it away counts."""

    builder: Player
    roles: Roles

    @property
    def zones(self) -> Zones:
        return self.roles.zones_of(self.builder) or None if self.roles.has(self.builder, "builder") else ()


@dataclass(frozen=True, slots=True)
class Confinement:
    """The principal of code in the files of a builder with zones."""

    zones: frozenset[str]


def principals_of(behaviour: Behaviour) -> tuple[object, ...]:
    """Return the principals of the code that a file gives its owner."""
    return () if behaviour.confined_to is None else (Confinement(behaviour.confined_to),)


def behaviour_with(world: World, owner: Entity, code: Script | Routine) -> Behaviour:
    """Return the behaviour that gave an owner some code. A zone has the world's as well as its own."""
    shared = world.definition.behaviour
    if isinstance(owner, Zone) and owner.behaviour.confined_to != shared.confined_to:
        routines = (
            *(each.routine for each in shared.commands.values()),
            *(rule.body for script in shared.scripts for rule in script.rules),
        )
        if any(code is each for each in (*shared.scripts, *routines)):
            return shared
    return owner.behaviour


def may_run(world: World, principals: tuple[object, ...], owner: Entity) -> bool:
    """Whether an owner is where its files' code may run. Elsewhere that hears, refuses and does nothing."""
    return not world.is_guest(owner) and all(
        is_within(world, each.zones, owner) for each in cast(tuple[Confinement, ...], principals)
    )


def shared_zones(first: Zones, second: Zones) -> Zones:
    """Return the zones that are in both, in a form that can be stored."""
    return first if second is None else sorted(zone for zone in second if first is None or zone in first)


def allowed_zones(run: Run, acting_for: Entity | None = None) -> Zones:
    """Return the zones that all principals of the running code share.

    Builders need no permission for what they do to their own avatar, so `acting_for` is not counted.
    """
    allowed: Zones = None
    for principal in cast(tuple[Principal | Confinement, ...], run.principals):
        if not (isinstance(principal, Principal) and principal.builder is acting_for):
            allowed = shared_zones(allowed, principal.zones)
    return allowed


def is_within(world: World, zones: Zones, subject: Entity | Exit, or_visitor: bool = False) -> bool:
    """Whether the subject is in play in those zones. A door must have both its sides there.

    In a home it must be a part of the home, or if `or_visitor` a player.
    """
    if zones is None:
        return True
    if isinstance(subject, Exit):
        sides = subject.door.definition.sides if subject.door else [("", "")]
        return all(address.partition("/")[0] in zones for address, _ in sides)
    # A player can be moved to a remote room, although it is not in play here.
    zone = subject.zone if type(subject) is Room and subject.zone.is_remote else world.zone_of(subject)
    if zone is None or zone.definition.id not in zones:
        return False
    return subject.home == zone.home or (or_visitor and isinstance(subject, Player))


def require_permission(world: World, run: Run, subject: Entity | Exit, or_visitor: bool = False) -> None:
    """Raise ScriptError unless the running code may change the subject."""
    if run.principals and not is_within(world, allowed_zones(run), subject, or_visitor):
        if any(map(is_home, allowed_zones(run) or ())):
            raise ScriptError(
                "a home's scripts cannot do that to a player, to their things, or outside the home"
            )
        raise ScriptError("that is outside the zones in which you can build")


def require_own_files(world: World, run: Run, definition: str) -> None:
    """Raise ScriptError unless the running code may make a thing of that kind, and all that starts in it."""
    if (zones := allowed_zones(run)) is None:
        return
    address = definition.partition(":")[2]
    if address.partition("/")[0] not in zones:
        raise ScriptError(f"the file of {address} is outside the zones in which you can build")
    for inner in set(world.things.definitions[definition].contents):
        require_own_files(world, run, inner)


@contextmanager
def actions_within(world: World, zones: Zones) -> Iterator[None]:
    """Refuse, for this block, each action that involves anything outside those zones."""

    def object_to(event: Event) -> None:
        involved = (each for each in (event.doer, *event.args) if isinstance(each, Entity | Exit))
        if not all(is_within(world, zones, each, or_visitor=each is not event.doer) for each in involved):
            raise OutsideZones

    if zones is None:
        yield
        return
    world.hooks.before_action.append(object_to)
    try:
        yield
    finally:
        world.hooks.before_action.remove(object_to)
