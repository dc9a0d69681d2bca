"""The properties of zones, rooms, things, players and doors."""

from server.actions import latches
from server.scripting.interface.table import ACTORS, HOLDERS, OWNERS, THINGS, property_
from server.scripting.mogemoge.proxies import kind_of
from server.scripting.runtime import Runtime
from server.world.entities import Actor, Entity, Exit, Holder, Player, Room, Thing, Zone


@property_(f"{OWNERS} door", "id")
def identity(runtime: Runtime, subject: Entity | Exit) -> str:
    return subject.name if isinstance(subject, Exit) else subject.public_id


@property_(f"{OWNERS} door")
def name(runtime: Runtime, subject: Entity | Exit) -> str:
    return subject.definition.door_name if isinstance(subject, Exit) else subject.label


@property_(f"{OWNERS} door")
def kind(runtime: Runtime, subject: Entity | Exit) -> str:
    return kind_of(subject)


@property_(HOLDERS)
def description(runtime: Runtime, subject: Player | Thing | Room) -> str:
    return runtime.world.variables.description(
        subject, "" if isinstance(subject, Player) else subject.definition.description
    )


@property_(ACTORS)
def room(runtime: Runtime, actor: Actor) -> Room | None:
    return runtime.world.room_of(actor)


@property_(OWNERS)
def zone(runtime: Runtime, owner: Entity) -> Zone | None:
    return runtime.world.zone_of(owner)


@property_(THINGS)
def holder(runtime: Runtime, thing: Thing) -> Holder | None:
    return thing.holder


@property_("player")
def facing(runtime: Runtime, player: Player) -> str:
    return player.facing


@property_("item door")
def latch(runtime: Runtime, target: latches.Latched) -> str | None:
    return latches.latch_of(target)
