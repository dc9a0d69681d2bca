"""Runs one PDL program for one owner: its start, its loops and its end."""

import math
from collections.abc import Iterable, Mapping
from typing import Any

from scripts.errors import ScriptError, quote
from scripts.mogemoge.runtime import Run
from scripts.pdl.limits import STILLNESS
from scripts.pdl.script import Script
from scripts.pdl.state import Function, Phase, Quantity, State


class Machine:
    """One running PDL program. Call `start`, perhaps `restore`, then `loop` repeatedly, and last `quit`.

    After a ScriptError its quantities are as they were before the call. It never uses `run.undo`.
    """

    def __init__(self, script: Script) -> None:
        self.script = script
        self._state = State(script.functions)
        self.quantities = self._state.quantities  # in order of declaration
        self.loops_left: int | None = None  # None is for ever
        self.at_rest = False  # further loops on the same readings would change nothing, or next to nothing
        self._processes: list[Function] = []
        self._driven: list[Quantity] = []
        self._motion = 0.0  # the largest change in the last loop

    def start(self, run: Run) -> None:
        """Run the top level, and then pdl_main."""
        state = self._state
        self._call(run, (self.script.top_level, self.script.functions["pdl_main"]))
        state.seal()
        # Processes share only the random numbers and the budget. Sorting them by name makes even those
        # independent of the order in which they were added.
        self._processes = [state.processes[name] for name in sorted(state.processes)]
        self._driven = [quantity for quantity in self.quantities.values() if quantity.kind != "sensor"]
        self.loops_left = state.count
        self.at_rest = state.count == 0

    def loop(self, run: Run, readings: Mapping[str, float]) -> list[Quantity]:
        """Set the sensors in `readings`, run every process once, and apply their proposals.

        Returns the quantities that changed: sensors first, then the rest in order of declaration.
        """
        state = self._state
        if self.loops_left == 0:
            return []
        sensed: dict[Quantity, float] = {}  # with their old values
        state.used_chance = False
        try:
            for name, reading in readings.items():
                sensor = self.quantities[name]
                if reading != sensor.value and (new := sensor.clamp(reading)) != sensor.value:
                    if math.isnan(new):
                        raise ScriptError(f"the reading for {quote(name)} is not a number", sensor.place)
                    sensed[sensor], sensor.value = sensor.value, new
            self._call(run, self._processes)
        except ScriptError:
            for sensor, old in sensed.items():
                sensor.value = old
            raise
        before, changed = self._motion, list(sensed)
        self._settle(changed)
        if self.loops_left is None:
            dying_away = self._motion < STILLNESS and self._motion < before and not sensed
            self.at_rest = (dying_away or not self._motion) and not state.used_chance
        else:
            self.loops_left -= 1
            self.at_rest = not self.loops_left
        return changed

    def quit(self, run: Run) -> list[Quantity]:
        """End the loops, and call pdl_quit if that has not been done. Returns the quantities it changed."""
        changed: list[Quantity] = []
        was_looping = self._state.phase is Phase.LOOPING
        self._state.phase, self.loops_left, self.at_rest = Phase.QUITTING, 0, True
        if was_looping and (function := self.script.functions.get("pdl_quit")):
            self._call(run, (function,))
            self._settle(changed)
        return changed

    def save(self) -> dict[str, Any]:
        """The quantities' values and the count of loops, as data for JSON."""
        return {
            "values": {name: quantity.value for name, quantity in self.quantities.items()},
            "count": self._state.count,
            "left": self.loops_left,
            "quit": self._state.phase is Phase.QUITTING,
        }

    def restore(self, data: Mapping[str, Any]) -> None:
        """Continue from data that `save` returned. Call it after `start`.

        The count of loops goes on where it was, unless the program now asks for a different count.
        """
        for name, value in data["values"].items():
            if quantity := self.quantities.get(name):
                quantity.value = quantity.clamp(value)
        if self._state.count and data["count"] == self._state.count:
            self.loops_left = data["left"]
            if data["quit"]:
                self._state.phase = Phase.QUITTING
        self.at_rest = self.loops_left == 0

    def _call(self, run: Run, functions: Iterable[Function]) -> None:
        self._state.proposals = {}
        caller, run.caller = run.caller, self._state
        try:
            run.enter(self.script.top_level.routine.place, _invoke_each, run, functions)
        finally:
            run.caller = caller

    def _settle(self, changed: list[Quantity]) -> None:
        """Add the proposals to their quantities, and append the ones that changed to `changed`."""
        proposals, motion = self._state.proposals, 0.0
        for quantity in self._driven:
            if changes := proposals.get(quantity):
                old = quantity.value
                if (new := quantity.clamp(old + math.fsum(changes))) != old:
                    quantity.value = new
                    changed.append(quantity)
                    if (distance := abs(new - old)) > motion:
                        motion = distance
        self._motion = motion


def _invoke_each(run: Run, functions: Iterable[Function]) -> None:
    for function in functions:
        function.invoke(run, [], None)
