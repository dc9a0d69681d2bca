"""NPCs that roam. docs/builders/kits.md has the rules.

They roam only in zones that are awake, which a zone is while a player is in it and for a while after.
"""

from pydantic import Field

from server.kits.api import Actor, Keys, Kit, KitWorld, Room, Thing, Zone

SECONDS_AWAKE = 60  # between two looks for players in a zone


class Wanderer(Keys):
    """How an NPC roams."""

    every: float = Field(default=30, ge=0.5, le=86_400, description="Seconds between its moves, on average.")
    leaves_zone: bool = Field(default=False, description="Whether it may walk into another zone.")


class Barrier(Keys):
    """What a room does to wanderers."""

    barred: bool = Field(default=False, description="Whether wanderers keep out.")


kit = Kit("wandering", npc=Wanderer, room=Barrier)


@kit.timer
def stay_awake(world: KitWorld, zone: Zone) -> None:
    if any(room.players for room in zone.rooms.values()):
        world.set_timer(zone, stay_awake, SECONDS_AWAKE)


def _is_awake(world: KitWorld, zone: Zone) -> bool:
    return world.time_left(zone, stay_awake) is not None


@kit.timer
def wander(world: KitWorld, npc: Thing) -> None:
    if (keys := Wanderer.of(npc)) is None or not _is_awake(world, npc.room.zone):
        return
    _plan_a_move(world, npc)
    if ways := [way for way, room in world.exits(npc).items() if _may_enter(npc, keys, room)]:
        world.attempt(lambda: world.do(npc, world.random.choice(ways)))


def _may_enter(npc: Thing, keys: Wanderer, room: Room) -> bool:
    barrier = Barrier.of(room)
    return not (barrier and barrier.barred) and (keys.leaves_zone or room.zone is npc.room.zone)


def _plan_a_move(world: KitWorld, npc: Thing) -> None:
    if keys := Wanderer.of(npc):
        left = world.time_left(npc, wander)
        if left is None or left > keys.every * 1.25 + 1:  # or an edit has quickened it
            world.set_timer(npc, wander, keys.every * world.random.uniform(0.75, 1.25))


@kit.on_placed
def _placed(world: KitWorld, actor: Actor) -> None:
    if isinstance(actor, Thing):
        if Wanderer.of(actor) and _is_awake(world, actor.room.zone):
            _plan_a_move(world, actor)
    elif not _is_awake(world, zone := actor.room.zone):
        world.set_timer(zone, stay_awake, SECONDS_AWAKE)
        for room in zone.rooms.values():
            for thing in room.things:
                _plan_a_move(world, thing)
