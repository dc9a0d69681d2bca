"""Moves a running world to a new plan. Only what changed is touched, and what play did stays done."""

from server.actions import movement
from server.content.definitions import WorldDefinition
from server.world.entities import Entity, Room, Zone
from server.world.things import is_dismissed
from server.world.world import World


def adopt(world: World, plan: WorldDefinition) -> list[Entity]:
    """Gives all that may have appeared, gone or changed. Plans that are the same object have not."""
    old, world.definition = world.definition, plan
    things = world.things
    before = dict(things.by_id)
    zones = _adopt_zones(world, plan)
    gone = [world.rooms.pop(address) for address in old.rooms if address not in plan.rooms]
    edited = [
        _adopt_room(world, address)
        for address, room in plan.rooms.items()
        if room is not old.rooms.get(address)
    ]
    for room in edited:
        world.connect(room)
        for player in room.players:
            movement.keep_inside(world, player)
    for room in gone:
        del room.zone.rooms[room.address]
        for thing in room.things.copy():
            things.withdraw(thing)

    things.definitions = plan.things
    redefined = [
        thing for thing in before.values() if thing.definition is not plan.things.get(thing.definition.id)
    ]
    for thing in redefined:
        if thing.holder is None:
            continue
        if new := plan.things.get(thing.definition.id):
            thing.definition = new
            if not new.can_hold:
                for inner in thing.things.copy():
                    things.withdraw(inner)
        else:
            if (owner := thing.outermost()) and not isinstance(owner, Room):
                world.tell(
                    owner, f"Something of yours no longer exists: {thing.name}. It returns if it is rebuilt."
                )
            things.withdraw(thing)
    for room in edited:
        things.furnish(room)
    for thing in redefined:
        if thing.holder:
            things.furnish(thing)
    homes = {room.id for room in (*edited, *gone)}
    for id, thing in before.items() if homes else ():
        if (
            thing.definition.is_npc
            and thing.holder
            and id.rpartition(">")[0] in homes
            and is_dismissed(id, world.find_place)
        ):
            things.withdraw(thing)
    things.wake(world.find_place)

    left = [thing for thing in before.values() if thing.holder is None]
    came = [thing for id, thing in things.by_id.items() if before.get(id) is not thing]
    evicted = [player for room in gone for player in room.players]
    for player in evicted:
        movement.evict(world, player)
    return [*left, *gone, *zones, *edited, *redefined, *came, *evicted]


def _adopt_zones(world: World, plan: WorldDefinition) -> list[Zone]:
    changed = [world.zones.pop(id) for id in list(world.zones) if id not in plan.zones]
    for id, zone_plan in plan.zones.items():
        if id not in world.zones or world.zones[id].definition is not zone_plan:
            zone = world.zones.setdefault(id, Zone(zone_plan))
            zone.definition = zone_plan
            changed.append(zone)
    return changed


def _adopt_room(world: World, address: str) -> Room:
    plan = world.definition.rooms[address]
    room = world.rooms.get(address) or world.add_room(plan)
    room.definition = plan
    return room
