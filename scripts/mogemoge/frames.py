"""Runs compiled code: the frame that holds one call's variables, and the methods that scripts define."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, Protocol

from scripts.errors import Place, ScriptError
from scripts.mogemoge.instance import Instance
from scripts.mogemoge.library import LIBRARY
from scripts.mogemoge.runtime import MISSING, Cell, Method, Receiver, Run, Value, fit, store

_UNDECLARED = Cell(None)  # fills a slot until its `my` runs, before which no code can name it


class Frame:
    """The variables and the `self` of one call.

    Parameters and locals are indexed from the start of `cells`, and captured variables from the end.
    """

    __slots__ = ("cells", "instance", "receiver", "result", "run")

    def __init__(self, run: Run, instance: Instance, receiver: Receiver, cells: list[Cell]) -> None:
        self.run = run
        self.instance = instance
        self.receiver = receiver
        self.cells = cells
        self.result: Value = None

    def find(self, name: str, local_names: Iterable[Iterable[str]]) -> tuple[Value, Receiver | None]:
        """Look up a name that is not a local: in `self`, the globals, the host's names, then the library.

        Returns its value, and `self` if it was found there. `local_names` is only used to suggest a spelling.
        """
        if self.receiver.has(name):
            value = self.receiver.get(self.run, name)
            if value is not MISSING:
                return value, self.receiver
        instance = self.instance
        if name in instance.globals:
            return instance.globals[name], None
        value = instance.predefined(name)
        if value is not MISSING:
            return value, None
        if name in LIBRARY:
            return LIBRARY[name], None
        known = chain(
            *local_names, self.receiver.names(), instance.globals, instance.predefined_names(), LIBRARY
        )
        hint = instance.hints.get(name) or self.run.suggest(name, (other for other in known if other != name))
        raise ScriptError(f"'{name}' is not defined", hint=hint)

    def assign(self, name: str, value: Value) -> None:
        """Assign a name that is not a local: in `self` if it has that name, and otherwise as a global."""
        if self.receiver.has(name):
            self.receiver.set(self.run, name, value)
        else:
            store(self.run, self.instance.globals, name, value)


# An expression's code gives its value. A statement's gives None, or how control leaves it.
Code = Callable[[Frame], Any]


class WaitPoint(Protocol):
    """One `wait` in the body of a command or a handler, which waits.py compiles."""

    place: Place

    @property
    def is_in_while(self) -> bool:
        """Whether a `while` is round it, so that its code may never end."""

    def locals_in(self, frame: Frame) -> dict[str, Value]:
        """Return the locals that `resume` will need."""

    def resume(self, frame: Frame, saved: Mapping[str, Value]) -> None:
        """Run all that comes after this wait, on a new frame of the same routine."""


@dataclass(frozen=True, slots=True)
class Routine:
    """The compiled body of a method, a handler, a snippet or a script's top level."""

    place: Place
    statements: tuple[Code, ...]
    steps: int  # of the statements, without the blocks inside them
    parameters: int
    locals: int
    captures: tuple[int, ...]  # the slots of the enclosing frame that end this one's
    waits: Mapping[int, WaitPoint] = field(default_factory=dict, compare=False)  # by their offsets

    def capture(self, cells: list[Cell]) -> list[Cell]:
        """Pick the variables that this routine uses from the enclosing frame, and mark them shared."""
        captured = [cells[slot] for slot in self.captures]
        for cell in captured:
            cell.shared = True
        return captured


class Closure(Method):
    """A method that a script defined: a routine, with the variables, globals and `self` around it."""

    __slots__ = ("captured", "home", "instance", "routine")

    def __init__(self, routine: Routine, instance: Instance, home: Receiver, captured: list[Cell]) -> None:
        self.routine = routine
        self.instance = instance
        self.home = home
        self.captured = captured

    @property
    def place(self) -> Place:
        return self.routine.place

    def contents(self) -> Iterable[object]:
        return (self.home, *self.captured)

    def frame(self, run: Run, args: list[Value], receiver: Receiver | None) -> Frame:
        """Make the frame for one call, and pay for it."""
        routine = self.routine
        run.budget.charge(1 + routine.parameters + (routine.locals + len(self.captured)) // 16)
        run.touched[self.instance] = None
        cells = [*map(Cell, fit(args, routine.parameters)), *[_UNDECLARED] * routine.locals, *self.captured]
        return Frame(run, self.instance, self.home if receiver is None else receiver, cells)

    def invoke(self, run: Run, args: list[Value], receiver: Receiver | None) -> Value:
        # Not through `execute`: every Python frame saved here lets scripts recurse deeper.
        frame = self.frame(run, args, receiver)
        run.budget.charge(self.routine.steps)
        for statement in self.routine.statements:
            if statement(frame):
                break
        return frame.result


def execute(routine: Routine, frame: Frame) -> None:
    """Pay for a routine, and run its statements on `frame`."""
    frame.run.budget.charge(routine.steps)
    for statement in routine.statements:
        if statement(frame):
            break
