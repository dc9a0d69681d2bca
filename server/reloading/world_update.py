"""Moves a running world to a new definition. Only what changed is touched, and play is not undone."""

from server.actions import movement
from server.content.definitions import WorldDefinition
from server.world.entities import Entity, Room, Zone
from server.world.things import is_dismissed
from server.world.world import World


def update_world(world: World, definition: WorldDefinition) -> list[Entity]:
    """Return every entity that may have appeared, gone or changed.

    A definition that is the same object as before has not changed.
    """
    old, world.definition = world.definition, definition
    things = world.things
    before = dict(things.by_id)
    zones = _update_zones(world, definition)
    gone = [world.rooms.pop(address) for address in old.rooms if address not in definition.rooms]
    edited = [
        _update_room(world, address)
        for address, room in definition.rooms.items()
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

    things.definitions = definition.things
    redefined = [
        thing
        for thing in before.values()
        if thing.definition is not definition.things.get(thing.definition.id)
    ]
    for thing in redefined:
        if thing.holder is None:
            continue
        if new := definition.things.get(thing.definition.id):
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
    things.restore_absent(world.find_place)

    left = [thing for thing in before.values() if thing.holder is None]
    came = [thing for id, thing in things.by_id.items() if before.get(id) is not thing]
    evicted = [player for room in gone for player in room.players]
    for player in evicted:
        movement.evict(world, player)
    return [*left, *gone, *zones, *edited, *redefined, *came, *evicted]


def _update_zones(world: World, definition: WorldDefinition) -> list[Zone]:
    changed = [world.zones.pop(id) for id in list(world.zones) if id not in definition.zones]
    for id, zone_definition in definition.zones.items():
        if id not in world.zones or world.zones[id].definition is not zone_definition:
            zone = world.zones.setdefault(id, Zone(zone_definition))
            zone.definition = zone_definition
            changed.append(zone)
    return changed


def _update_room(world: World, address: str) -> Room:
    definition = world.definition.rooms[address]
    room = world.rooms.get(address) or world.add_room(definition)
    room.definition = definition
    return room
