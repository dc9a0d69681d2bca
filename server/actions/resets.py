"""Puts a zone back as its files describe it, without making a second copy of anything."""

from collections.abc import Callable

from server.actions import latches
from server.world.clock import Timer
from server.world.entities import Player, Room, Thing, Zone
from server.world.things import listed_in
from server.world.world import World


def reset(world: World, zone: Zone, pay: Callable[[int], None] = lambda listed: None) -> None:
    """What a player carries stays with them, and is not replaced.

    `pay` hears how many things each room or container lists, before they are dealt with.
    """
    world.variables.forget(zone, zone.behaviour.vars)
    for room in zone.rooms.values():
        for exit in room.exits.values():
            latches.reset_door(world, exit)
        _restock(world, room, pay)
    world.observer.happened("reset", zone, None)


def _restock(world: World, home: Room | Thing, pay: Callable[[int], None]) -> None:
    pay(len(home.definition.contents))
    things = world.things
    world.variables.forget(home, home.behaviour.vars)
    listed = [id for id, _ in listed_in(home)]
    absent = {id for id in listed if id not in things.by_id and not things.is_held_by_player(id)}
    for id in sorted(absent):
        things.revive(id)
    if absent:
        things.furnish(home)
    present = [things.by_id[id] for id in listed if id in things.by_id]
    present = [thing for thing in present if not isinstance(thing.outermost(), Player)]
    displaced = [thing for thing in present if thing.arrival or thing.changed_latch or thing.id in absent]
    for thing in displaced:
        is_seen_to_go = thing.definition.is_npc and thing.holder is not home
        if is_seen_to_go:
            world.tell_of(thing, "vanishes.")
        things.send_home(thing, home)
        if is_seen_to_go:
            world.tell_of(thing, "appears out of thin air.")
        world.observer.placed(thing)
    if displaced:
        things.sort(home)
    for thing in present:
        _restock(world, thing, pay)


class ResetTimers:
    """Each zone with a `reset` time has one timer, which counts from the start or from the edit."""

    def __init__(self, world: World, do: Callable[[Zone], object]) -> None:
        self._world = world
        self._do = do
        self._timers: dict[Zone, tuple[float, Timer]] = {}

    def update(self) -> None:
        wanted = {zone: zone.definition.reset_seconds for zone in self._world.zones.values()}
        for zone, (seconds, timer) in list(self._timers.items()):
            if wanted.get(zone) != seconds:
                self._world.clock.cancel(timer)
                del self._timers[zone]
        for zone, period in wanted.items():
            if period and zone not in self._timers:
                self._set(zone, period)

    def _set(self, zone: Zone, seconds: float) -> None:
        def ring() -> None:
            self._set(zone, seconds)
            self._do(zone)

        clock = self._world.clock
        self._timers[zone] = seconds, clock.at(clock.now() + seconds, ring)
