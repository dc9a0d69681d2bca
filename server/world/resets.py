"""Puts a zone back as its files describe it, without making a second copy of anything."""

from collections.abc import Callable

from server.world import latches
from server.world.clock import Timer
from server.world.model import Player, Room, Thing, Zone
from server.world.things import listed_in
from server.world.world import World


def reset(world: World, zone: Zone) -> None:
    """What a player carries stays with them, and is not replaced."""
    world.variables.forget(zone, zone.behaviour.vars)
    for room in zone.rooms.values():
        for exit in room.exits.values():
            latches.reset_door(world, exit)
        _restock(world, room)
    world.observer.happened("reset", zone, None)


def _restock(world: World, home: Room | Thing) -> None:
    things = world.things
    world.variables.forget(home, home.behaviour.vars)
    if not home.plan.contents:
        return
    for id, _ in listed_in(home):
        if id not in things.by_id and not things.is_held_by_player(id):
            things.revive(id)
    absent = {id for id, _ in listed_in(home) if id not in things.by_id}
    if absent:
        things.furnish(home)
    for id, _ in listed_in(home):
        thing = things.by_id.get(id)
        if thing is None or isinstance(thing.outermost(), Player):
            continue
        if displaced := thing.arrival or thing.changed_latch:
            things.send_home(thing, home)
            things.sort(home)
        if displaced or id in absent:
            world.observer.placed(thing)
        _restock(world, thing)


class ResetTimers:
    """Each zone with a `reset` time has one timer, which counts from the start or from the edit."""

    def __init__(self, world: World, do: Callable[[Zone], object]) -> None:
        self._world = world
        self._do = do
        self._timers: dict[Zone, tuple[float, Timer]] = {}

    def update(self) -> None:
        wanted = {zone: zone.plan.reset_seconds for zone in self._world.zones.values()}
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
