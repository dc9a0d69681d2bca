"""Runs one owner's PDL program: a loop at its pace while any quantity moves, and none otherwise."""

import math
from collections import deque

from scripts.pdl import Machine, Quantity
from scripts.pdl.plot import sparkline
from server.content.definitions import Behaviour
from server.scripting.pdl.connections import Connection, plain
from server.scripting.runtime import Runtime
from server.scripting.timed_runner import State, TimedRunner, beat_after
from server.world.entities import Entity, Room
from server.world.subscriptions import Reading

_REMEMBERED_LOOPS = 40
_SECONDS_BETWEEN_REPORTS = 3.0


class PdlRunner(TimedRunner):
    language = "pdl"

    def __init__(self, runtime: Runtime, owner: Entity, saved: State) -> None:
        super().__init__(runtime.world, owner, saved, runtime.scheduler.run_turn)
        self.runtime = runtime
        assert owner.behaviour.pdl is not None
        self.machine = Machine(owner.behaviour.pdl)
        self._sensors: list[Connection] = []
        self._actuators: list[Connection] = []
        self._history: deque[list[float]] = deque(maxlen=_REMEMBERED_LOOPS)
        self._reported_at = -math.inf

    @staticmethod
    def script_in(behaviour: Behaviour) -> object:
        return behaviour.pdl

    def begin(self) -> None:
        self.machine.start(self.runtime.run)
        for quantity in self.machine.quantities.values():
            if quantity.path is not None:
                connections = self._sensors if quantity.kind == "sensor" else self._actuators
                connections.append(Connection(self.world, self.owner, quantity))
        if "machine" in self.saved:
            self.machine.restore(self.saved["machine"])
            before, quantities = self.saved["machine"]["values"], self.machine.quantities.values()
            clamped = [each for each in quantities if each.value != before.get(each.name, each.value)]
            self._announce(clamped)

    def state(self) -> State:
        machine = self.machine.save()
        if "machine" in self.saved:  # a quantity that has gone is kept: the file may only have been cut short
            machine["values"] = self.saved["machine"]["values"] | machine["values"]
        return {"machine": machine}

    def next_beat(self, now: float) -> float:
        return beat_after(now, self.owner.behaviour.pdl_pace)

    def turn(self, now: float) -> float:
        runtime, machine, journal = self.runtime, self.machine, self.world.journal
        room, is_counting, pending = self.world.room_of(self.owner), machine.loops_left, journal.pending
        changed = machine.loop(
            runtime.run, {connection.quantity.name: connection.read(room) for connection in self._sensors}
        )
        if machine.loops_left == 0:
            changed += machine.quit(runtime.run)
        self._history.append([quantity.value for quantity in machine.quantities.values()])
        for connection in self._actuators:
            connection.write(room)
        is_heard = self._announce(changed)
        has_caused = is_heard or journal.pending != pending
        is_first = len(self._history) == 1  # which may follow an edit
        if has_caused or changed or is_counting or is_first:
            runtime.states.store(self, at_once=has_caused)
        if self.watchers and (machine.at_rest or now - self._reported_at >= _SECONDS_BETWEEN_REPORTS):
            self._reported_at = now
            self.report("\n".join([self._condition(), *self._sparklines(72)]))
        if machine.at_rest and not any(connection.quantity in changed for connection in self._actuators):
            return math.inf if machine.loops_left == 0 else self._fall_asleep(room)
        return self.next_beat(now)

    def describe(self, width: int) -> list[str]:
        return [f"It is {self._condition()}.", *self._sparklines(width)] if self._history else []

    def _announce(self, changed: list[Quantity]) -> bool:
        """Raise an event for each actuator that has changed. True if a handler may hear of one."""
        runtime, owner = self.runtime, self.owner
        if not ((zone := self.world.zone_of(owner)) and runtime.listeners.any_for(zone, "actuator")):
            return False
        for quantity in dict.fromkeys(changed):
            if quantity.kind == "actuator":
                self.world.raise_event("actuator", owner, quantity.name, plain(quantity.value))
        return bool(runtime.events.jobs)

    def _fall_asleep(self, room: Room | None) -> float:
        subscriptions = self.world.subscriptions
        reading = subscriptions.reading = Reading()
        for connection in self._sensors:
            connection.read(room)  # for the time until which the hour stays the same
        subscriptions.subscribe(
            self,
            {key for connection in (*self._sensors, *self._actuators) for key in connection.depends_on(room)},
        )
        return reading.until

    def _condition(self) -> str:
        if self.machine.loops_left == 0:
            return "finished"
        return "at rest" if self.machine.at_rest else f"looping every {self.owner.behaviour.pdl_pace:g} s"

    def _sparklines(self, width: int) -> list[str]:
        quantities = self.machine.quantities.values()
        margin = max((len(quantity.name) for quantity in quantities), default=0)
        history = list(self._history)[-max(width - margin - 32, 5) :]
        lines = []
        for at, quantity in enumerate(quantities):
            line = sparkline([values[at] for values in history], quantity.lower, quantity.upper)
            lines.append(f"{quantity.name:<{margin}} {quantity.kind:<8} {line} {quantity.value:.6g}")
        return lines
