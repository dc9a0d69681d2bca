"""Puts a zone back as its files describe it, without making a second copy of anything."""

from collections.abc import Callable

from server.actions import latches
from server.actions.alterations import undo_alterations
from server.actions.perception import show_others
from server.text.english import a, sentence
from server.world.entities import Entity, Player, Room, Thing, Zone
from server.world.things import listed_in
from server.world.world import World


def reset(world: World, zone: Zone, pay: Callable[[int], None] = lambda listed: None) -> None:
    """Reset a zone's exits, doors, names, things and declared vars. What a player carries stays as it is.

    `pay` charges a script's budget: it hears how many things each room or container lists.
    """
    reset_zone_itself(world, zone)
    for room in zone.rooms.values():
        reset_room(world, room, pay)
    world.raise_event("reset", zone)


def bring_back(world: World, origin: Room | Thing, id: str) -> None:
    """Make one listed thing again that was destroyed, as a reset would."""
    things = world.things
    if id not in things.by_id and not things.is_held_by_player(id):
        things.forget_absent(id)
        things.furnish(origin)
        if thing := things.by_id.get(id):
            show_others(world, thing, sentence(f"{a(thing.label)} appears."))
            world.hooks.observer.placed(thing)


def reset_zone_itself(world: World, zone: Zone) -> None:
    _forget_state(world, zone)
    undo_alterations(world, zone)


def reset_room(world: World, room: Room, pay: Callable[[int], None]) -> None:
    undo_alterations(world, room)  # first, so that the doors of the exits that return are reset too
    for exit in room.exits.values():
        latches.reset_door(world, exit)
    _restock(world, room, pay)


def _forget_state(world: World, owner: Entity) -> None:
    world.variables.forget(owner, owner.behaviour.vars)
    for hook in world.hooks.on_reset:
        hook(owner)


def _restock(world: World, origin: Room | Thing, pay: Callable[[int], None]) -> None:
    pay(len(origin.definition.contents))
    things = world.things
    _forget_state(world, origin)
    listed = [id for id, _ in listed_in(origin)]
    absent = {id for id in listed if id not in things.by_id and not things.is_held_by_player(id)}
    absent = {id for id in absent if not any(rule(origin, id) for rule in world.hooks.reset_skips)}
    for id in sorted(absent):
        things.forget_absent(id)
    if absent:
        things.furnish(origin)
    present = [things.by_id[id] for id in listed if id in things.by_id]
    present = [thing for thing in present if not isinstance(thing.outermost(), Player)]
    displaced = [thing for thing in present if thing.arrival or thing.changed_latch or thing.id in absent]
    for thing in displaced:
        is_seen_to_go = thing.definition.is_npc and thing.holder is not origin
        if is_seen_to_go:
            show_others(world, thing, sentence(f"{thing.name} vanishes."))
        things.put_back(thing, origin)
        if is_seen_to_go:
            show_others(world, thing, sentence(f"{thing.name} appears out of thin air."))
        world.hooks.observer.placed(thing)
    if displaced:
        things.sort(origin)
    for thing in present:
        undo_alterations(world, thing)
        _restock(world, thing, pay)
