"""Moves a running world to a new definition. Only what changed is touched, and play is not undone.

Every change goes through the journal, so that an edit which meets a fault is undone whole.
"""

from collections.abc import Iterable

from server.actions import presence
from server.content.changes import changed_keys
from server.content.definitions import NO_WORLD, WorldDefinition
from server.reloading.missing import tell_of_missing_things
from server.world.entities import Entity, Player, Room, Thing, Zone
from server.world.things import listed_in
from server.world.world import World


def update_world(
    world: World, definition: WorldDefinition, home: str = "", players: Iterable[Player] = ()
) -> list[Entity]:
    """Return every entity that may have appeared, gone or changed.

    If only a `home` differs, no more is looked at than it and the `players` in it.
    """
    journal, old = world.journal, world.definition
    before, after = (each.homes.get(home, NO_WORLD) if home else each for each in (old, definition))
    addresses = changed_keys(before.rooms, after.rooms)
    were_listed = [id for each in addresses if each in old.rooms for id, _ in listed_in(world.rooms[each])]
    gone = [world.rooms[address] for address in addresses if address not in definition.rooms]

    journal.assign(world, "definition", definition)
    zones = [_update_zone(world, id) for id in changed_keys(before.zones, after.zones)]
    for room in gone:
        journal.remove(world.rooms, room.address)
        journal.remove(room.zone.rooms, room.address)
    edited = [_update_room(world, address) for address in addresses if address in definition.rooms]
    for room in edited:
        world.reconnect(room)
    world.apply_alterations(home)

    with world.things.noting_changes() as noted:
        redefined = _update_things(
            world, changed_keys(before.things, after.things), edited, gone, were_listed
        )
    left = [thing for thing in noted if thing.holder is None]
    came = [thing for thing in noted if thing.holder]

    moved = []
    names = {thing.id: thing.name for thing in left}
    for player in list(players if home else world.online.values()):
        if player.is_remote:
            continue
        if presence.follow_edit(world, player):
            moved.append(player)
        if noted and not home:
            tell_of_missing_things(world, player, names)
    return [*left, *gone, *zones, *edited, *redefined, *came, *moved]


def _update_zone(world: World, id: str) -> Zone:
    zone, definition = world.zones.get(id), world.definition.zones.get(id)
    if definition is None:
        assert zone is not None
        world.journal.remove(world.zones, id)
    elif zone is None:
        world.journal.put(world.zones, id, zone := Zone(definition, world.share.is_remote(id)))
    else:
        world.journal.assign(zone, "definition", definition)
    return zone


def _update_room(world: World, address: str) -> Room:
    definition = world.definition.rooms[address]
    if room := world.rooms.get(address):
        world.journal.assign(room, "definition", definition)
    else:
        room = world.add_room(definition)
        world.journal.record(world.rooms.pop, address)
        world.journal.record(room.zone.rooms.pop, address)
    return room


def _update_things(
    world: World, kinds: list[str], edited: list[Room], gone: list[Room], were_listed: list[str]
) -> list[Thing]:
    """Follow the edits to rooms, and to the definitions that `kinds` names. Returns the redefined things."""
    things, definitions = world.things, world.definition.things
    added = {kind for kind in kinds if kind not in things.definitions}
    world.journal.assign(things, "definitions", definitions)
    copies = [thing for kind in kinds for thing in things.copies_of(kind)]
    redefined = [thing for thing in copies if thing.definition.id in definitions]
    leaving = [thing for thing in copies if thing.definition.id not in definitions]
    carriers = dict.fromkeys(thing.holder for thing in leaving if isinstance(thing.holder, Player))

    for thing in redefined:
        world.journal.assign(thing, "definition", things.definition_for(thing.id, thing.definition.id))
        if not thing.definition.can_hold:
            leaving += thing.things
    leaving += [thing for room in gone for thing in room.things]
    leaving += [things.by_id[id] for id in were_listed if id in things.by_id and things.is_dismissed(id)]
    for thing in leaving:
        if thing.holder:
            things.withdraw(thing)

    for holder in (*edited, *redefined, *carriers):
        if not isinstance(holder, Thing) or holder.holder:
            things.furnish(holder)
    if added:
        things.furnish_with(added)
    return redefined
