"""The data that an avatar's AP keeps between runs, and how it is saved and loaded."""

from dataclasses import dataclass, field, fields
from decimal import Decimal
from operator import attrgetter
from typing import Annotated, Any, Literal, NamedTuple, NotRequired

from pydantic import Field, FiniteFloat, TypeAdapter
from typing_extensions import TypedDict  # pydantic needs this one before Python 3.12

from scripts.ap import limits
from scripts.ap.host import Guide
from scripts.ap.parser import parse_stored
from scripts.ap.program_queue import ProgramQueue, nodes, prepend
from scripts.ap.syntax import Events, Handler, Span, spell
from scripts.ap.values import Value, as_text, from_number
from scripts.errors import Source

_Number = Annotated[str, Field(pattern=r"^-?[0-9]+(\.[0-9]+)?$")]
_Pair = Annotated[list[str], Field(min_length=2, max_length=2)]
_Handler = Annotated[list[str], Field(min_length=2, max_length=4)]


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
    events: list[_Handler]
    guides: dict[str, list[_Handler]]
    accepts_guides: bool
    tracing: bool
    recorder: str
    recording: str
    reg: str | list[str]
    cnt: _Number
    pace: _Number
    variables: dict[str, str | list[str]]
    sources: NotRequired[dict[str, _Pair]]
    last_step: NotRequired[str]
    occurrences: NotRequired[list["_StoredOccurrence"]]
    due: NotRequired[dict[str, FiniteFloat]]
    came_from: NotRequired[str]


class _StoredOccurrence(TypedDict):
    header: str
    variables: dict[str, str]


_STORED = TypeAdapter(_Stored)


class Occurrence(NamedTuple):
    """An event that has happened, and whose handler has yet to begin."""

    header: str
    variables: dict[str, Value]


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
    sources: dict[str, Source] = field(default_factory=dict)  # the words to which spans refer
    last_step: Span | None = None  # the step in words that was begun last
    occurrences: tuple[Occurrence, ...] = ()
    due: dict[str, float] = field(default_factory=dict)  # when each `every` is next due, by its header
    came_from: str = ""  # the address of the room before this one

    def copy(self) -> "State":
        return State(*_every_field(self))

    def all_events(self) -> Events:
        """The handlers that rooms installed, followed by the player's own."""
        return tuple(handler for guide in self.guides for handler in guide.events) + self.events

    def words_at(self, span: Span | None) -> str:
        """The words that a span covers, or empty text if there is no span."""
        source = self.sources.get(span.source) if span else None
        return source.text[span.start : span.end] if span and source else ""

    def keep_source(self, key: str, source: Source) -> None:
        """Keep a text in words for the debugger, and forget those that are no longer in use."""
        if key not in self.sources:
            kept = self.sources_in_use()
            if kept and sum(len(each.text) for each in (source, *kept.values())) > limits.KEPT_WORDS_LENGTH:
                raise limits.LimitReached(
                    f"the words of your program, events and calls would be over "
                    f"{limits.KEPT_WORDS_LENGTH:,} characters"
                )
            self.sources = kept | {key: source}

    def sources_in_use(self) -> dict[str, Source]:
        """The texts in words that some part of the program or of the events was compiled from."""
        if not self.sources:
            return {}
        spans = [node.span for queue in (self.active, self.held) for node in nodes(queue)]
        keys = {
            span.source for span in (*spans, *(each.span for each in self.events), self.last_step) if span
        }
        return {key: source for key, source in self.sources.items() if key in keys}

    def to_data(self) -> dict[str, Any]:
        """The state as data for JSON. Databases hold this form, so later versions must still read it."""
        if_any = {
            "sources": {key: [source.name, source.text] for key, source in self.sources_in_use().items()},
            "last_step": str(self.last_step or ""),
            "occurrences": [each._asdict() for each in self.occurrences],
            "due": self.due,
            "came_from": self.came_from,
        }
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
        } | {key: value for key, value in if_any.items() if value}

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
            sources={key: Source(*pair) for key, pair in data.get("sources", {}).items()},
            last_step=Span.parse(data["last_step"]) if "last_step" in data else None,
            occurrences=tuple(Occurrence(**each) for each in data.get("occurrences", ())),
            due=data.get("due", {}),
            came_from=data.get("came_from", ""),
        )


_every_field = attrgetter(*(each.name for each in fields(State)))


def _value(data: str | list[str]) -> Value:
    return data if isinstance(data, str) else tuple(data)


def _events(data: list[list[str]]) -> Events:
    return tuple(_handler(*each) for each in data)


def _handler(event: str, program: str, detail: str = "", span: str = "") -> Handler:
    return Handler(event, parse_stored(program), detail, Span.parse(span) if span else None)


def _events_data(events: Events) -> list[list[str]]:
    return [
        [each.event, spell(each.program, stored=True)]
        + ([each.detail, str(each.span or "")] if each.detail or each.span else [])
        for each in events
    ]
