"""What compiled code runs on: frames, their variables, and methods that close over them."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from itertools import chain
from typing import TYPE_CHECKING, Any

from scripts.errors import Place, ScriptError
from scripts.mogemoge.library import LIBRARY
from scripts.mogemoge.run import Run
from scripts.mogemoge.values import MISSING, Container, Method, Receiver, Value, fit, store

if TYPE_CHECKING:
    from scripts.mogemoge.instance import Instance


class Cell(Container):
    """A local variable. Once `shared` with a method it can outlive its call, so its changes are recorded."""

    __slots__ = ("shared", "value")

    def __init__(self, value: Value) -> None:
        self.value = value
        self.shared = False

    def contents(self) -> Iterable[object]:
        return (self.value,)

    def put(self, value: Value) -> None:
        self.value = value


_UNDECLARED = Cell(None)  # fills a slot until its `my` runs, before which no code can name it


class Frame:
    """One call. Parameters and locals count from the start of `cells`, captured ones from the end."""

    __slots__ = ("cells", "instance", "receiver", "result", "run")

    def __init__(self, run: Run, instance: Instance, receiver: Receiver, cells: list[Cell]) -> None:
        self.run = run
        self.instance = instance
        self.receiver = receiver
        self.cells = cells
        self.result: Value = None

    def find(self, name: str, local_names: Iterable[Iterable[str]]) -> tuple[Value, Receiver | None]:
        """The value of a name that is not a local, and the receiver if it was found there."""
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
        """Assign a name that is not a local."""
        if self.receiver.has(name):
            self.receiver.set(self.run, name, value)
        else:
            store(self.run, self.instance.globals, name, value)


# An expression's code gives its value. A statement's gives None, or how control leaves it.
Code = Callable[[Frame], Any]


@dataclass(frozen=True, slots=True)
class Routine:
    """The compiled body of a method, a handler, a snippet or a script's top level."""

    place: Place
    statements: tuple[Code, ...]
    steps: int  # of the statements, without the blocks inside them
    parameters: int
    locals: int
    captures: tuple[int, ...]  # the slots of the enclosing frame that end this one's

    def capture(self, cells: list[Cell]) -> list[Cell]:
        captured = [cells[slot] for slot in self.captures]
        for cell in captured:
            cell.shared = True
        return captured


class Closure(Method):
    """A routine with the variables, the globals and the `self` of where it was written."""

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
    frame.run.budget.charge(routine.steps)
    for statement in routine.statements:
        if statement(frame):
            break
