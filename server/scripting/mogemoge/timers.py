"""The timers that scripts set. Each raises an event of its own name, and an owner has one of each name.

Code that has stopped at a `wait` is a timer too, under a name that no script can give.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

from db.rows import Row, TimerRow
from scripts.errors import ScriptError
from server.scripting import limits
from server.scripting.home_meters import Meters
from server.scripting.principal import Zones, is_within
from server.world.clock import Timer
from server.world.entities import Entity, Zone
from server.world.name_change import NameChange
from server.world.stored import StoredGroups
from server.world.transaction import transact
from server.world.world import World

_SECONDS_AFTER_A_RUNAWAY = 5.0
_WAIT = "wait "


def is_wait(name: str) -> bool:
    return name.startswith(_WAIT)


@dataclass(slots=True, eq=False)
class Alarm:
    row: TimerRow
    script: object = None  # the runner that set it while loading. It is not stored then, and ends with that
    zones: Zones = None  # of the confined builder who set it. It is not stored then, and rings only there
    ticking: Timer | None = None


class Timers:
    """A timer ticks only while its owner is in play. One that fell due meanwhile rings once, on return."""

    def __init__(
        self,
        world: World,
        meters: Meters,
        rows: Iterable[TimerRow],
        on_ring: Callable[[Entity, TimerRow], None],
    ) -> None:
        self._world, self._meters, self._on_ring = world, meters, on_ring
        self.alarms: StoredGroups[str, str, Alarm] = StoredGroups(  # by the owner's id, and then by name
            world.journal,
            lambda owner, name, alarm: alarm.row if alarm.script is None and alarm.zones is None else None,
            (),
            from_row=lambda row: (row.owner, row.name, Alarm(row)),
        )
        self._set_by: dict[object, dict[Alarm, None]] = {}
        self._last_wait = 0
        for row in rows:
            self.load(row)

    def load(self, row: TimerRow) -> None:
        self.alarms.load(row)
        if is_wait(row.name):
            self._last_wait = max(self._last_wait, int(row.name.removeprefix(_WAIT)))

    def unload(self, owner_id: str) -> list[Row]:
        """Forget the timers of an owner that has left play, and return those that are stored."""
        return self.alarms.unload(owner_id)

    def set(
        self, owner: Entity, name: str, seconds: float, repeats: bool, script: object, zones: Zones, args: str
    ) -> None:
        journal = self._world.journal
        self.cancel(owner.id, name)
        if self._is_full(owner, limits.TIMERS, of_waits=False):
            raise ScriptError(f"one thing can have {limits.TIMERS} timers")
        alarm = Alarm(
            TimerRow(owner.id, name, self._world.clock.now() + seconds, seconds if repeats else None, args),
            script,
            zones,
        )
        self.alarms.set(owner.id, name, alarm)
        if script is not None:
            journal.put(journal.inner(self._set_by, script), alarm, None)
        self._switch(alarm, self._is_in_play(owner))

    def set_wait(self, owner: Entity, seconds: float, state: str) -> None:
        if self._is_full(owner, limits.WAITS, of_waits=True):
            raise ScriptError(f"the code of one thing can be waiting {limits.WAITS:,} times at once")
        self._last_wait += 1
        # Padded, so that waits which are due together keep their order over a restart.
        name = f"{_WAIT}{self._last_wait:012}"
        alarm = Alarm(TimerRow(owner.id, name, self._world.clock.now() + seconds, None, state))
        self.alarms.set(owner.id, name, alarm)
        self._switch(alarm, self._is_in_play(owner))

    def cancel(self, owner_id: str, name: str) -> None:
        if alarm := self.alarms.of(owner_id).get(name):
            self._switch(alarm, False)
            self.alarms.remove(owner_id, name)
            if alarm.script is not None:
                self._world.journal.remove(self._set_by[alarm.script], alarm)

    def cancel_set_by(self, script: object) -> None:
        """Cancel the timers that a script set while it loaded."""
        if script in self._set_by:
            for alarm in list(self._set_by[script]):
                self.cancel(alarm.row.owner, alarm.row.name)
            self._world.journal.remove(self._set_by, script)

    def update(self, owner: Entity) -> None:
        """Start or stop the timers of an owner that may have entered or left play."""
        in_play = self._is_in_play(owner)
        for alarm in self.alarms.of(owner.id).values():
            self._switch(alarm, in_play)

    def follow(self, change: NameChange) -> None:
        for owner in change.affected(self.alarms.groups):
            for name, alarm in list(self.alarms.of(owner).items()):
                if change.new_id is None:
                    self.cancel(owner, name)
                else:
                    self.alarms.remove(owner, name)
                    self._world.journal.assign(alarm, "row", alarm.row._replace(owner=change.new_id))
                    self.alarms.set(change.new_id, name, alarm)
        for owner, name, alarm in self.alarms.entries():
            if change.old_id in alarm.row.args:
                self._world.journal.assign(
                    alarm, "row", alarm.row._replace(args=change.in_json(alarm.row.args))
                )
                self.alarms.set(owner, name, alarm)

    def _is_in_play(self, owner: Entity) -> bool:
        return self._world.zone_of(owner) is not None and not self._world.is_guest(owner)

    def _is_full(self, owner: Entity, most: int, of_waits: bool) -> bool:
        names = self.alarms.of(owner.id)
        return len(names) >= most and sum(is_wait(name) == of_waits for name in names) >= most

    def _switch(self, alarm: Alarm, on: bool) -> None:
        if on != (alarm.ticking is not None):
            self._world.journal.record(self._tick, alarm, not on)
            self._tick(alarm, on)

    def _tick(self, alarm: Alarm, on: bool) -> None:
        self._world.clock.cancel(alarm.ticking)
        alarm.ticking = self._world.clock.at(alarm.row.due, lambda: self._ring(alarm)) if on else None

    def _ring(self, alarm: Alarm) -> None:
        world, row = self._world, alarm.row
        owner = world.find(row.owner)
        assert owner is not None
        rung = alarm.ticking

        def retry() -> None:
            if alarm.ticking is rung:  # or it has been cancelled meanwhile
                self._ring(alarm)

        if owner.home and not self._meters[owner.home].admits((row.owner, row.name), retry):
            return
        if not is_within(world, alarm.zones, owner):
            transact(world, "a timer", self.cancel, row.owner, row.name)
            return
        if row.period is None:
            self.cancel(row.owner, row.name)
        else:
            self._again(alarm, row.period)
        is_heard = (
            is_wait(row.name)
            or isinstance(owner, Zone)
            or is_within(world, owner.behaviour.confined_to, owner)
        )
        ran_away = is_heard and not transact(world, "a script", self._on_ring, owner, row)
        if ran_away and alarm.ticking and row.period:
            self._again(alarm, max(row.period, _SECONDS_AFTER_A_RUNAWAY))
        if alarm.ticking and (row.period or 0) >= 1:  # a faster one would ring at once after a restart anyway
            self.alarms.set(row.owner, row.name, alarm)

    def _again(self, alarm: Alarm, seconds: float) -> None:
        alarm.row = alarm.row._replace(due=self._world.clock.now() + seconds)
        self._tick(alarm, True)
