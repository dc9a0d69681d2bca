"""Puts a zone back as its files describe it, without making a second copy of anything."""

from collections import deque
from collections.abc import Callable

from server.actions import latches
from server.actions.alterations import undo_alterations
from server.actions.perception import show_others
from server.text.english import a, sentence
from server.world.clock import Timer
from server.world.entities import Entity, Player, Room, Thing, Zone
from server.world.refusal import Refusal
from server.world.things import listed_in
from server.world.transaction import transact
from server.world.world import World

_SLICE_STEPS = 3000  # one for each room and each change, and two for each listed thing


def reset(world: World, zone: Zone, pay: Callable[[int], None] = lambda listed: None) -> None:
    """Reset a zone's exits, doors, names, things and declared vars. What a player carries stays as it is.

    `pay` charges a script's budget: it hears how many things each room or container lists.
    """
    if zone.is_remote:
        raise Refusal(f"Another node runs {zone.label}. Go there to reset it.")
    _reset_zone_itself(world, zone)
    for room in zone.rooms.values():
        _reset_room(world, room, pay)
    world.raise_event("reset", zone)


def bring_back(world: World, home: Room | Thing, id: str) -> None:
    """Make one listed thing again that was destroyed, as a reset would."""
    things = world.things
    if id not in things.by_id and not things.is_held_by_player(id):
        things.forget_absent(id)
        things.furnish(home)
        if thing := things.by_id.get(id):
            show_others(world, thing, sentence(f"{a(thing.label)} appears."))
            world.hooks.observer.placed(thing)


def _reset_zone_itself(world: World, zone: Zone) -> None:
    _forget_state(world, zone)
    undo_alterations(world, zone)


def _reset_room(world: World, room: Room, pay: Callable[[int], None]) -> None:
    undo_alterations(world, room)  # first, so that the doors of the exits that return are reset too
    for exit in room.exits.values():
        latches.reset_door(world, exit)
    _restock(world, room, pay)


def _forget_state(world: World, owner: Entity) -> None:
    world.variables.forget(owner, owner.behaviour.vars)
    for hook in world.hooks.on_reset:
        hook(owner)


def _restock(world: World, home: Room | Thing, pay: Callable[[int], None]) -> None:
    pay(len(home.definition.contents))
    things = world.things
    _forget_state(world, home)
    listed = [id for id, _ in listed_in(home)]
    absent = {id for id in listed if id not in things.by_id and not things.is_held_by_player(id)}
    absent = {id for id in absent if not any(rule(home, id) for rule in world.hooks.holds_back)}
    for id in sorted(absent):
        things.forget_absent(id)
    if absent:
        things.furnish(home)
    present = [things.by_id[id] for id in listed if id in things.by_id]
    present = [thing for thing in present if not isinstance(thing.outermost(), Player)]
    displaced = [thing for thing in present if thing.arrival or thing.changed_latch or thing.id in absent]
    for thing in displaced:
        is_seen_to_go = thing.definition.is_npc and thing.holder is not home
        if is_seen_to_go:
            show_others(world, thing, sentence(f"{thing.name} vanishes."))
        things.send_home(thing, home)
        if is_seen_to_go:
            show_others(world, thing, sentence(f"{thing.name} appears out of thin air."))
        world.hooks.observer.placed(thing)
    if displaced:
        things.sort(home)
    for thing in present:
        undo_alterations(world, thing)
        _restock(world, thing, pay)


class _SlicedReset:
    """Resets a zone a few rooms to a transaction, so that players are served in between."""

    def __init__(self, world: World, zone: Zone) -> None:
        self._world, self._zone = world, zone
        self._rooms: deque[Room] = deque()  # that are still to be done
        self._steps = 0

    def begin(self) -> None:
        """Do the first slice in the caller's transaction, unless the last reset is still under way."""
        if not self._rooms:
            _reset_zone_itself(self._world, self._zone)
            self._rooms += self._zone.rooms.values()
            self._do_slice()

    def _do_slice(self) -> None:
        world, zone, rooms = self._world, self._zone, self._rooms
        world.journal.record(rooms.clear)  # a slice that fails ends the reset
        end, self._steps = world.journal.mark() + _SLICE_STEPS, 0
        while rooms and world.journal.mark() + self._steps < end:
            if world.room_of(room := rooms.popleft()):  # or an edit has removed it meanwhile
                _reset_room(world, room, self._count)
        if rooms:
            world.clock.at(world.clock.now(), self._go_on)
        elif world.zone_of(zone):
            world.raise_event("reset", zone)

    def _count(self, listed: int) -> None:
        self._steps += 1 + listed

    def _go_on(self) -> None:
        if self._rooms:
            transact(self._world, "a reset", self._do_slice)


class ResetTimers:
    """Resets each zone that has a `reset` time, counting from the start or from the last change of it."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._timers: dict[Zone, tuple[float, Timer]] = {}

    def update(self) -> None:
        """Set and cancel timers to match the zones as they are now defined."""
        wanted = {
            zone: zone.definition.reset_seconds for zone in self._world.zones.values() if not zone.is_remote
        }
        for zone, (seconds, timer) in list(self._timers.items()):
            if wanted.get(zone) != seconds:
                self._world.clock.cancel(timer)
                del self._timers[zone]
        for zone, period in wanted.items():
            if period and zone not in self._timers:
                self._set(zone, period, _SlicedReset(self._world, zone))

    def _set(self, zone: Zone, seconds: float, resetting: _SlicedReset) -> None:
        def ring() -> None:
            self._set(zone, seconds, resetting)
            transact(self._world, "a reset", resetting.begin)

        clock = self._world.clock
        self._timers[zone] = seconds, clock.at(clock.now() + seconds, ring)
