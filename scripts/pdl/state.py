"""The data of one running PDL program: its quantities, functions and globals."""

from __future__ import annotations

from dataclasses import dataclass
from enum import Enum
from typing import Literal

from scripts.errors import Place, ScriptError
from scripts.mogemoge.frames import Frame, Routine
from scripts.mogemoge.instance import Instance
from scripts.mogemoge.runtime import Cell, List, Method, Receiver, Run, Value, fit

Kind = Literal["sensor", "actuator", "inner"]


@dataclass(eq=False, slots=True)
class Quantity:
    """A named number that stays between two bounds. `path` says what it is connected to in the world."""

    name: str
    kind: Kind
    upper: float
    lower: float
    value: float
    place: Place  # of the call that connected it, or else of its declaration
    path: str | None = None

    def clamp(self, number: float) -> float:
        return self.upper if number > self.upper else self.lower if number < self.lower else float(number)


class Phase(Enum):
    """The stage that a program has reached, which decides what its code may do."""

    STARTING = "starting"
    LOOPING = "looping"
    QUITTING = "quitting"


class Function(Method):
    """A function that a program defines.

    It captures no variables and runs on its caller's state, so all the machines of a script share it.
    """

    __slots__ = ("name", "routine")

    routine: Routine  # set once its body is compiled, which may be after calls to it are

    def __init__(self, name: str) -> None:
        self.name = name

    @property
    def place(self) -> Place:
        return self.routine.place

    def invoke(self, run: Run, args: list[Value], receiver: Receiver | None) -> Value:
        routine, state = self.routine, run.caller
        assert isinstance(state, State)
        size = routine.parameters + routine.locals
        try:
            run.budget.charge(routine.steps + size)
        except ScriptError as error:
            error.place = routine.place
            raise
        cells = [*map(Cell, fit(args[: routine.parameters], size))] if size else []
        frame = Frame(run, state, state.receiver, cells)
        for statement in routine.statements:
            if statement(frame):
                break
        return frame.result


class State(Instance):
    """One machine's globals, quantities, processes and pending proposals.

    Its globals cannot grow once it has started. One budget therefore bounds their size, and they are never
    checked against Mogemoge's memory limit.
    """

    def __init__(self, functions: dict[str, Function]) -> None:
        super().__init__()
        self.functions = functions
        self.phase = Phase.STARTING
        self.quantities: dict[str, Quantity] = {}
        self.processes: dict[str, Function] = {}
        self.count: int | None = None  # of loops, as run_pdl gave it; None is for ever
        self.proposals: dict[Quantity, list[float]] = {}
        self.used_chance = False

    def seal(self) -> None:
        """End the starting phase, and make the global arrays read-only to processes."""
        self.phase = Phase.LOOPING
        waiting: list[object] = list(self.globals.values())
        while waiting:
            array = waiting.pop()
            if isinstance(array, List) and array.on_change is None:
                array.on_change = self._refuse_in_a_process
                waiting += array.items

    def _refuse_in_a_process(self, run: Run) -> None:
        if self.phase is Phase.LOOPING:
            hint = "Keep what must last in a quantity, or change a copy made with slice()."
            raise ScriptError("a process may not change a global array", hint=hint)


def assigned_in_a_process(name: str, place: Place) -> ScriptError:
    hint = f"Keep what must last in a quantity (add_quantity), or declare a local with 'var {name}'."
    return ScriptError(f"a process may not assign the global '{name}'", place, hint)
