"""All that an AP machine knows of the world. Directions are the absolute letters `F R B L`."""

from dataclasses import dataclass
from typing import Protocol

from scripts.ap.syntax import Events, Program
from scripts.ap.values import Value


@dataclass(frozen=True, slots=True)
class Guide:
    """What a room puts before a visitor's program and events."""

    room: str
    program: Program = ()
    events: Events = ()


@dataclass(frozen=True, slots=True)
class Hop:
    """A move from one room to another."""

    there: str  # the AP that makes this hop
    back: str | None  # the AP that undoes it, if any does
    left_zone: bool = False
    guide: Guide | None = None


class Host(Protocol):
    """A method that cannot do as it is asked raises ScriptError, and changes nothing.

    The host reports every move to `Machine.moved`, whether the machine asked for it or not.
    """

    facing: str

    def now(self) -> float:
        """In seconds."""

    def address(self) -> str: ...

    def room_variable(self, name: str) -> Value | None: ...

    def meaning(self, letter: str, argument: str) -> Program | None:
        """What `letter` stands for in this room, or None if it has its standard meaning.

        A room may act on the letter by itself, and give back only what is left to do.
        """

    def can_hop(self, heading: str) -> bool: ...

    def can_step(self) -> bool:
        """Whether a step ahead stays in the room."""

    def hop(self, heading: str) -> None: ...

    def step(self, heading: str) -> None:
        """One step, which keeps the facing. Past the edge of the room it takes that side's exit."""

    def jump(self, address: str) -> None: ...

    def perform(self, line: str) -> None:
        """Do a world command as if it were typed."""

    def await_pace(self) -> None:
        """Raise NotYet if the last move was too recent for another."""

    def await_output(self) -> None:
        """Raise NotYet if the player may not be shown another line yet."""

    def show(self, text: str) -> None: ...

    def ask(self, question: str) -> None: ...


class NotYet(Exception):
    """The command at the head of the program must be tried again at a later time."""

    def __init__(self, until: float) -> None:
        self.until = until
