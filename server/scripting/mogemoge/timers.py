"""Timers, each of which makes an event of its name. An owner has one timer of each name."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from db.rows import Deletion, TimerRow
from scripts.errors import ScriptError
from server.scripting import limits
from server.world.clock import Timer
from server.world.entities import Entity

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

_SECONDS_AFTER_A_RUNAWAY = 5.0


@dataclass(slots=True, eq=False)
class Alarm:
    row: TimerRow
    script: object = None  # that set it while loading. It is not stored then, and ends with that script
    ticking: Timer | None = None


class Timers:
    """A timer ticks only while its owner is in play. One that fell due meanwhile rings once, on return."""

    def __init__(self, rules: "Rules", rows: Iterable[TimerRow]) -> None:
        self._rules = rules
        self._world = rules.world
        self.alarms: dict[str, dict[str, Alarm]] = {}  # by the owner's id, and then by name
        self._set_by: dict[object, dict[Alarm, None]] = {}
        for row in rows:
            self.alarms.setdefault(row.owner, {})[row.name] = Alarm(row)

    def set(self, owner: Entity, name: str, seconds: float, repeats: bool, script: object) -> None:
        journal = self._world.journal
        self.cancel(owner.id, name)
        own = journal.inner(self.alarms, owner.id)
        if len(own) >= limits.TIMERS:
            raise ScriptError(f"one thing can have {limits.TIMERS} timers")
        alarm = Alarm(
            TimerRow(owner.id, name, self._world.clock.now() + seconds, seconds if repeats else None), script
        )
        journal.put(own, name, alarm)
        if script is None:
            journal.write(alarm.row)
        else:
            journal.put(journal.inner(self._set_by, script), alarm, None)
        self.update(owner)

    def cancel(self, owner_id: str, name: str) -> None:
        journal = self._world.journal
        if alarm := self.alarms.get(owner_id, {}).get(name):
            self._switch(alarm, False)
            journal.remove(self.alarms[owner_id], name)
            journal.prune(self.alarms, owner_id)
            if alarm.script is None:
                journal.write(Deletion(alarm.row))
            else:
                journal.remove(self._set_by[alarm.script], alarm)

    def cancel_set_by(self, script: object) -> None:
        if script in self._set_by:
            for alarm in list(self._set_by[script]):
                self.cancel(alarm.row.owner, alarm.row.name)
            self._world.journal.remove(self._set_by, script)

    def update(self, owner: Entity) -> None:
        """After it has come into play or left it."""
        in_play = self._world.zone_of(owner) is not None
        for alarm in self.alarms.get(owner.id, {}).values():
            self._switch(alarm, in_play)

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
        if row.period is None:
            self.cancel(row.owner, row.name)
        else:
            self._again(alarm, row.period)
        ran_away = not self._rules.act(self._rules.happened, row.name, owner, world.room_of(owner))
        if ran_away and alarm.ticking and row.period:
            self._again(alarm, max(row.period, _SECONDS_AFTER_A_RUNAWAY))
        if alarm.ticking and alarm.script is None and (row.period or 0) >= 1:
            world.journal.write(alarm.row)  # a faster one would ring at once after a restart anyway

    def _again(self, alarm: Alarm, seconds: float) -> None:
        alarm.row = alarm.row._replace(due=self._world.clock.now() + seconds)
        self._tick(alarm, True)
