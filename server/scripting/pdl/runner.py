"""One owner's PDL program: a loop at its pace while anything moves, and none otherwise."""

from __future__ import annotations

import math
from collections import deque
from typing import TYPE_CHECKING

from scripts.pdl import Machine, Quantity
from scripts.pdl.plot import sparkline
from server.content.definitions import Behaviour
from server.scripting.pdl.connections import Wire, plain
from server.scripting.timed_runner import Performer, State, beat_after
from server.world.entities import Entity, Room
from server.world.subscriptions import Reading

if TYPE_CHECKING:
    from server.scripting.runtime import Rules

_REMEMBERED_LOOPS = 40
_SECONDS_BETWEEN_REPORTS = 3.0


class Device(Performer):
    language = "pdl"

    def __init__(self, rules: Rules, owner: Entity, saved: State) -> None:
        super().__init__(rules, owner, saved)
        assert owner.behaviour.pdl is not None
        self.machine = Machine(owner.behaviour.pdl)
        self._sensors: list[Wire] = []
        self._actuators: list[Wire] = []
        self._history: deque[list[float]] = deque(maxlen=_REMEMBERED_LOOPS)
        self._reported_at = -math.inf

    @staticmethod
    def written_in(behaviour: Behaviour) -> object:
        return behaviour.pdl

    def begin(self) -> None:
        self.machine.start(self.rules.run)
        for quantity in self.machine.quantities.values():
            if quantity.path is not None:
                wires = self._sensors if quantity.kind == "sensor" else self._actuators
                wires.append(Wire(self.world, self.owner, quantity))
        if "machine" in self.saved:
            self.machine.restore(self.saved["machine"])
            before, quantities = self.saved["machine"]["values"], self.machine.quantities.values()
            clamped = [each for each in quantities if each.value != before.get(each.name, each.value)]
            self._announce(clamped, self.world.room_of(self.owner))

    def state(self) -> State:
        return {"machine": self.machine.save()}

    def next_beat(self, now: float) -> float:
        return beat_after(now, self.owner.behaviour.pdl_pace)

    def turn(self, now: float) -> float:
        rules, machine, journal = self.rules, self.machine, self.world.journal
        room, is_counting, effects = self.world.room_of(self.owner), machine.loops_left, journal.effects
        changed = machine.loop(rules.run, {wire.quantity.name: wire.read(room) for wire in self._sensors})
        if machine.loops_left == 0:
            changed += machine.quit(rules.run)
        self._history.append([quantity.value for quantity in machine.quantities.values()])
        for wire in self._actuators:
            wire.write(room)
        is_heard = self._announce(changed, room)
        has_caused = is_heard or journal.effects != effects
        if (
            has_caused or changed or is_counting or len(self._history) == 1
        ):  # its first loop may follow an edit
            rules.troupe.store(self, at_once=has_caused)
        if self.watchers and (machine.at_rest or now - self._reported_at >= _SECONDS_BETWEEN_REPORTS):
            self._reported_at = now
            self.report("\n".join([self._condition(), *self._sparklines(72)]))
        if machine.at_rest and not any(wire.quantity in changed for wire in self._actuators):
            return math.inf if machine.loops_left == 0 else self._fall_asleep(room)
        return self.next_beat(now)

    def describe(self, width: int) -> list[str]:
        return [f"It is {self._condition()}.", *self._sparklines(width)] if self._history else []

    def _announce(self, changed: list[Quantity], room: Room | None) -> bool:
        """True if a handler may hear of it."""
        rules, owner = self.rules, self.owner
        if (room.zone if room else owner, "actuator") not in rules.cast.listeners:
            return False
        for quantity in dict.fromkeys(changed):
            if quantity.kind == "actuator":
                rules.happened("actuator", owner, room, quantity.name, plain(quantity.value))
        return bool(rules.chain.jobs)

    def _fall_asleep(self, room: Room | None) -> float:
        changes = self.world.changes
        reading = changes.reading = Reading()
        for wire in self._sensors:
            wire.read(room)  # for the time until which the hour stays the same
        changes.watch(
            self, {key for wire in (*self._sensors, *self._actuators) for key in wire.depends_on(room)}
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
