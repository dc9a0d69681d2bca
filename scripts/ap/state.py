"""The data that an avatar's AP keeps between runs, and how it is saved and loaded."""

from dataclasses import dataclass, field, fields
from decimal import Decimal
from operator import attrgetter
from typing import Annotated, Any, Literal

from pydantic import Field, FiniteFloat, TypeAdapter
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from scripts.ap import limits
from scripts.ap.host import Guide
from scripts.ap.parser import parse_stored
from scripts.ap.program_queue import ProgramQueue, nodes, prepend
from scripts.ap.syntax import Events, Handler, spell
from scripts.ap.values import Value, as_text, from_number

_Number = Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]
_Pair = Annotated[list[str], Field(min_length=2, max_length=2)]


class _Stored(TypedDict):
    """The shape of a saved state, against which it is checked on loading."""

    active: str
    held: str
    held_facing: Literal["F", "R", "B", "L"]
    typed: bool
    stepping: bool
    wake_at: FiniteFloat | None
    question: str | None
    held_question: str | None
    events: list[_Pair]
    guides: dict[str, list[_Pair]]
    accepts_guides: bool
    tracing: bool
    recorder: str
    recording: str
    reg: str | list[str]
    cnt: _Number
    pace: _Number
    variables: dict[str, str | list[str]]


_STORED = TypeAdapter(_Stored)


@dataclass(slots=True)
class State:
    """One avatar's program, events, registers and variables.

    The program is `active` followed by `held`. Pausing moves the first onto the second, which lets the event
    programs of a typed move run while the paused program waits behind them.

    A field's value is replaced and never changed in place, so a shallow copy is a snapshot.
    """

    active: ProgramQueue = None
    held: ProgramQueue = None
    held_facing: str = "F"
    typed: bool = False  # the player started it, so its end is announced
    stepping: bool = False  # pause again after one command
    wake_at: float | None = None  # when a `w` ends
    question: str | None = None  # asked by the `@` at the head of `active`
    held_question: str | None = None  # likewise for `held`
    events: Events = ()
    guides: tuple[Guide, ...] = ()  # the events that rooms installed, newest first
    accepts_guides: bool = True
    tracing: bool = False
    recorder: str = ""  # H or T while it records
    recording: str = ""
    reg: Value = ""
    cnt: Decimal = Decimal(0)
    pace: Decimal = Decimal(limits.DEFAULT_PACE_MS)
    variables: dict[str, Value] = field(default_factory=dict)
    variables_length: int = 0

    def copy(self) -> "State":
        return State(*_every_field(self))

    def all_events(self) -> Events:
        """The handlers that rooms installed, followed by the player's own."""
        return tuple(handler for guide in self.guides for handler in guide.events) + self.events

    def to_data(self) -> dict[str, Any]:
        """The state as data for JSON. Databases hold this form, so later versions must still read it."""
        return {
            "active": spell(nodes(self.active), stored=True),
            "held": spell(nodes(self.held), stored=True),
            "held_facing": self.held_facing,
            "typed": self.typed,
            "stepping": self.stepping,
            "wake_at": self.wake_at,
            "question": self.question,
            "held_question": self.held_question,
            "events": _events_data(self.events),
            "guides": {guide.room: _events_data(guide.events) for guide in self.guides},
            "accepts_guides": self.accepts_guides,
            "tracing": self.tracing,
            "recorder": self.recorder,
            "recording": self.recording,
            "reg": self.reg,
            "cnt": from_number(self.cnt),
            "pace": from_number(self.pace),
            "variables": self.variables,
        }

    @classmethod
    def from_data(cls, data: Any) -> "State":
        """Load a state that `to_data` saved. Raises ValueError or ScriptError if `data` is damaged."""
        _STORED.validate_python(data, strict=True)
        variables = {name: _value(value) for name, value in data["variables"].items()}
        return cls(
            active=prepend(parse_stored(data["active"]), None),
            held=prepend(parse_stored(data["held"]), None),
            held_facing=data["held_facing"],
            typed=data["typed"],
            stepping=data["stepping"],
            wake_at=data["wake_at"],
            question=data["question"],
            held_question=data["held_question"],
            events=_events(data["events"]),
            guides=tuple(Guide(room, events=_events(events)) for room, events in data["guides"].items()),
            accepts_guides=data["accepts_guides"],
            tracing=data["tracing"],
            recorder=data["recorder"],
            recording=data["recording"],
            reg=_value(data["reg"]),
            cnt=Decimal(data["cnt"]),
            pace=Decimal(data["pace"]),
            variables=variables,
            variables_length=sum(len(as_text(value)) for value in variables.values()),
        )


_every_field = attrgetter(*(each.name for each in fields(State)))


def _value(data: str | list[str]) -> Value:
    return data if isinstance(data, str) else tuple(data)


def _events(data: list[list[str]]) -> Events:
    return tuple(Handler(event, parse_stored(program)) for event, program in data)


def _events_data(events: Events) -> list[list[str]]:
    return [[handler.event, spell(handler.program)] for handler in events]
