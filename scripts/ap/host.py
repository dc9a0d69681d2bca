"""The interface through which an AP machine sees and changes the world.

Directions here are the absolute letters `F R B L`.
"""

from dataclasses import dataclass
from typing import Protocol

from scripts.ap.syntax import Events, Program
from scripts.ap.values import Value


@dataclass(frozen=True, slots=True)
class Guide:
    """AP that a room gives to its visitors. It runs ahead of their own program and events."""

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
    """The avatar and its surroundings, as a machine needs them.

    A method that cannot do as it is asked raises ScriptError, and changes nothing. The host reports every
    move to `Moves.moved`, whether the machine asked for it or not.
    """

    facing: str

    def now(self) -> float:
        """The current time, in seconds."""

    def pick(self, members: tuple[str, ...]) -> str:
        """One member of a set that is not empty, chosen at random."""

    def address(self) -> str:
        """The address of the avatar's room."""

    def room_variable(self, name: str) -> Value | None: ...

    def sense(self, name: str) -> Value | None:
        """The value of a name such as `here.exits`, or None if it is no sense."""

    def ids_in(self, sense: str) -> tuple[str, ...]:
        """The ids of the things that a sense names, in its order. Empty if it is no set of things."""

    def name_in(self, sense: str, id: str) -> str | None:
        """What that sense calls a thing now, or None if it no longer has the thing."""

    def sees(self, words: str) -> bool:
        """Whether the words name a thing, a person or a detail in the room."""

    def carries(self, words: str) -> bool: ...

    def can_go(self, way: str) -> bool:
        """Whether the room has an open exit of that name."""

    def route_to(self, room: str) -> Program:
        """The program that walks to a room which the player has visited."""

    def macro(self, name: str) -> str:
        """The text of the macro that a program calls by this name."""

    def meaning(self, letter: str, argument: str) -> Program | None:
        """The program that `letter` stands for in this room, or None if it has its standard meaning.

        A room may also act on the letter itself, and return only the commands that are left to do.
        """

    def can_hop(self, heading: str) -> bool: ...

    def can_step(self) -> bool:
        """Whether a step ahead stays in the room."""

    def hop(self, heading: str) -> None:
        """Take the exit in that direction."""

    def step(self, heading: str) -> None:
        """Take one step without turning. A step past the edge of the room takes that side's exit."""

    def jump(self, address: str) -> None:
        """Go straight to the landmark with this address."""

    def perform(self, line: str) -> None:
        """Do a world command as if it were typed."""

    def await_pace(self) -> None:
        """Raise NotYet if the last move was too recent for another."""

    def await_output(self) -> None:
        """Raise NotYet if the player may not be shown another line yet."""

    def show(self, text: str) -> None: ...

    def ask(self, question: str) -> None: ...


class NotYet(Exception):
    """Raised when a command must wait. The machine tries it again at the time `until`."""

    def __init__(self, until: float) -> None:
        self.until = until
