"""The nodes of a parsed ISL script."""

from __future__ import annotations

from dataclasses import dataclass

from scripts.errors import Source
from scripts.mogemoge.syntax import Block


@dataclass(frozen=True, slots=True)
class Node:
    at: int  # the offset in the source that an error points to


@dataclass(frozen=True, slots=True)
class Name(Node):
    """An interval's name, in quotes."""

    text: str


@dataclass(frozen=True, slots=True)
class Code(Node):
    """Embedded Mogemoge, written between [> and <]."""

    source: Source
    block: Block


@dataclass(frozen=True, slots=True)
class Tag(Node):
    """A state that is written out, such as NOW."""

    state: int


@dataclass(frozen=True, slots=True)
class OwnState(Node):
    """`current-state` or `expanded-state`: the state of the enclosing interval."""

    expanded: bool


State = Name | Code | Tag | OwnState


@dataclass(frozen=True, slots=True)
class Is(Node):
    """A test of a state."""

    subject: State
    states: frozenset[int]  # it is true for each of these


@dataclass(frozen=True, slots=True)
class Not(Node):
    operand: Condition


@dataclass(frozen=True, slots=True)
class All(Node):
    """Conditions joined by `and`. With none, it is `true`."""

    operands: tuple[Condition, ...]


@dataclass(frozen=True, slots=True)
class AnyOf(Node):
    """Conditions joined by `or`."""

    operands: tuple[Condition, ...]


Condition = Is | Not | All | AnyOf | Code


@dataclass(frozen=True, slots=True)
class Bounds(Node):
    """The least and the most seconds of a duration. As a step of a function, it is `set-duration`."""

    least: float | Code
    most: float | Code


@dataclass(frozen=True, slots=True)
class Request(Node):
    """A request to start, stop or forget some intervals."""

    verb: str  # start, stop or forget
    names: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class SetState(Node):
    state: State


@dataclass(frozen=True, slots=True)
class If(Node):
    condition: Condition
    then: tuple[Step, ...]
    otherwise: tuple[Step, ...]


Step = Request | SetState | Bounds | Code | If


@dataclass(frozen=True, slots=True)
class Function(Node):
    kind: str  # START, STOP, STATE or FORGET
    steps: tuple[Step, ...]


@dataclass(frozen=True, slots=True)
class Declare(Node):
    code: Code


@dataclass(frozen=True, slots=True)
class Data(Node):
    code: Code


@dataclass(frozen=True, slots=True)
class When(Node):
    condition: Condition
    requests: tuple[Request, ...]


@dataclass(frozen=True, slots=True)
class BetterIf(Node):
    """A constraint: each of `firsts` must lie to each of `seconds` by one of `relations`."""

    firsts: tuple[Name, ...]
    relations: tuple[str, ...]
    seconds: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class Cycle(Node):
    repeated: Name


@dataclass(frozen=True, slots=True)
class Sequence(Node):
    members: tuple[Name, ...]


@dataclass(frozen=True, slots=True)
class Interval(Node):
    name: str
    display: bool
    body: tuple[Declaration, ...]


Declaration = Interval | Function | Declare | Data | When | BetterIf | Bounds | Cycle | Sequence


OWN_STATES = {"current-state": False, "currentstate": False, "expanded-state": True, "expandedstate": True}
