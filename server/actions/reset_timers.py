"""Resets each zone that has a `reset` time, in slices so that a large one holds nobody up."""

from collections import deque

from server.actions.resets import reset_room, reset_zone_itself
from server.world.clock import Timer
from server.world.entities import Room, Zone
from server.world.transaction import transact
from server.world.world import World

_SLICE_STEPS = 3000  # one for each room and each change, and two for each listed thing


class ResetTimers:
    """A timer for each such zone, which counts from the start or from the last change of its time."""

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

    def _set(self, zone: Zone, seconds: float, resetting: "_SlicedReset") -> None:
        def on_due() -> None:
            self._set(zone, seconds, resetting)
            transact(self._world, "a reset", resetting.begin)

        clock = self._world.clock
        self._timers[zone] = seconds, clock.at(clock.now() + seconds, on_due)


class _SlicedReset:
    """Resets a zone a few rooms to a transaction, so that players are served in between."""

    def __init__(self, world: World, zone: Zone) -> None:
        self._world, self._zone = world, zone
        self._rooms: deque[Room] = deque()  # that are still to be done
        self._steps = 0

    def begin(self) -> None:
        """Do the first slice in the caller's transaction, unless the last reset is still under way."""
        if not self._rooms:
            reset_zone_itself(self._world, self._zone)
            self._rooms += self._zone.rooms.values()
            self._do_slice()

    def _do_slice(self) -> None:
        world, zone, rooms = self._world, self._zone, self._rooms
        world.journal.record(rooms.clear)  # a slice that fails ends the reset
        end, self._steps = world.journal.mark() + _SLICE_STEPS, 0
        while rooms and world.journal.mark() + self._steps < end:
            if world.room_of(room := rooms.popleft()):  # or an edit has removed it meanwhile
                reset_room(world, room, self._count)
        if rooms:
            world.clock.at(world.clock.now(), self._go_on)
        elif world.zone_of(zone):
            world.raise_event("reset", zone)

    def _count(self, listed: int) -> None:
        self._steps += 1 + listed

    def _go_on(self) -> None:
        if self._rooms:
            transact(self._world, "a reset", self._do_slice)
