"""What the translator knows: of the whole import, of one trigger, and at the line that it has reached."""

import re
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from typing import Literal

from scripts.mogemoge.library import LIBRARY
from scripts.mogemoge.parser import KEYWORDS
from server.scripting.interface.members import FUNCTIONS, INTERFACE
from server.tools.importer.records import Entry
from server.tools.importer.triggers.parser import Block
from server.tools.importer.triggers.values import OBJECTS, Type, Value, all_of, bound, common_type

OwnerKind = Literal["mobile", "object", "room"]
WAYS = ("north", "east", "south", "west", "up", "down")  # by their numbers
TABLE = "table"  # the map of the variables that are looked up by a computed name

# Facts that are no code
ANSWERED = "#the veto has answered"
IN_SAME_ROOM = "#a command's `room` is still its owner's"

_OF_KITS = "coins dark experience foe health hurt level lit max_health value wearing worn"
_MEMBERS = {*_OF_KITS.split(), *(name for members in INTERFACE.values() for name in members)}
_PREDEFINED = "do emote say room zone wait player args"
_OUR_OWN = f"{TABLE} each from to who door damage item text timer delay"
_TAKEN = {*LIBRARY, *FUNCTIONS, *KEYWORDS, *f"{_PREDEFINED} {_OUR_OWN}".split()}


def _name(written: str, taken: set[str], prefix: str) -> str:
    name = re.sub(r"[^a-z0-9]+", "_", written.lower()).strip("_")[:50] or "value"
    return f"{prefix}_{name}" if name in taken or name[0].isdigit() else name


def var_name(written: str) -> str:
    return _name(written, _MEMBERS | _TAKEN, "saved")


def local_name(written: str) -> str:
    return _name(written, _TAKEN, "the")


@dataclass
class Survey:
    """What the triggers of an import do to each other."""

    stored: dict[str, Type] = field(default_factory=dict)  # the variables that any of them keeps
    switched: set[int] = field(default_factory=set)  # the triggers that are attached or detached in play
    detached: set[int | None] = field(default_factory=set)  # those whose owner may `detach all`
    of_items: set[str] = field(default_factory=set)  # the figures of items that are read
    performed: set[str] = field(default_factory=set)  # the commands that NPCs are made to give


@dataclass(frozen=True)
class Setting:
    """What a trigger is translated for."""

    survey: Survey
    kind: OwnerKind
    name: str  # for its timers and vars
    find: Callable[[type[Entry], int], Entry | None]
    address: Callable[[Entry], str]
    named: Callable[[str], Entry | None]  # the only mobile or object with a keyword


@dataclass
class Locals:
    """What is learnt of a trigger's variables. Its body is written again until nothing more is."""

    types: dict[str, Type] = field(default_factory=dict)
    hoisted: set[str] = field(default_factory=set)  # those that must be declared at the top
    read: set[str] = field(default_factory=set)
    has_table: bool = False


@dataclass
class Scope:
    setting: Setting
    given: dict[str, Value]  # what the event supplies, by DG's names
    mode: Literal["handler", "veto", "command"]
    locals: Locals = field(default_factory=Locals)
    assigned: frozenset[str] = frozenset()  # the names that the trigger sets
    own: frozenset[str] = frozenset()  # those of them that it makes `global`
    declared: set[str] = field(default_factory=set)  # the locals in reach
    facts: set[str] = field(default_factory=set)  # tests that are known to hold here
    following: Block = ()  # all that comes after this statement
    effects: list[str] = field(default_factory=list)  # of fields such as gold(5), for the line in hand
    elsewhere: Value | None = None  # the room of an %at%
    handlers: list[str] = field(default_factory=list)  # further ones, for the script's file
    is_passing: bool = False  # a command has returned 0
    repeats_command: bool = False  # it makes someone give the very command that it handles

    @property
    def owner(self) -> Value:
        types: dict[OwnerKind, Type] = {"mobile": "person", "object": "item", "room": "room"}
        return Value("self", types[self.setting.kind])

    @property
    def here(self) -> Value:
        if self.elsewhere:
            return self.elsewhere
        if self.mode == "command" and self.setting.kind != "room" and IN_SAME_ROOM not in self.facts:
            return Value("self.room", "room", may_be_nil=True)
        return Value("room", "room")

    def unknown(self, *tests: str) -> tuple[str, ...]:
        return tuple(test for test in dict.fromkeys(tests) if test not in self.facts)

    def to_read(self, subject: Value) -> tuple[str, ...]:
        """Returns the tests to make before reading a property."""
        return self.unknown(*subject.needs, *[subject.code] * subject.may_be_nil)

    def to_use(self, subject: Value) -> tuple[str, ...]:
        """Returns the tests to make before calling a method, which fails on a thing that is destroyed."""
        if subject.type == "room" or subject.is_found:
            return self.to_read(subject)
        return self.unknown(*self.to_read(subject), f"{bound(subject.code)}.room")

    def member(self, subject: Value, member: str, type: Type, may_be_nil: bool = False) -> Value:
        needs = self.to_use(subject) if "(" in member else self.to_read(subject)
        return Value(f"{bound(subject.code)}.{member}", type, needs, may_be_nil)

    def room_of(self, subject: Value) -> Value:
        if subject.type == "room":
            return subject
        if subject.code == "self" and not self.elsewhere:
            return self.here
        return self.member(subject, "room", "room", may_be_nil=not subject.is_found)

    def is_player(self, subject: Value) -> bool:
        return f'{subject.code}.kind == "player"' in self.facts

    def guarded(self, tests: tuple[str, ...], *lines: str) -> list[str]:
        if not (tests := self.unknown(*tests)):
            return list(lines)
        return [f"if ({all_of(*tests)}) {{", *indented(lines), "}"]

    def forget(self, code: str) -> None:
        """Drops what is known of a variable, as it changes."""
        mention = re.compile(rf"(?<![\w.]){re.escape(code)}(?!\w)")
        self.facts = {fact for fact in self.facts if fact == IN_SAME_ROOM or not mention.search(fact)}

    def forget_finds(self) -> None:
        """Drops what is known of where things are, as the world changes."""
        self.facts = {fact for fact in self.facts if re.fullmatch(r'#.*|\w+(\.room|\.kind == "\w+")?', fact)}

    def pass_time(self) -> None:
        """Keeps only what a wait cannot change: players and rooms stay, and a thing may be gone."""
        self.forget_finds()
        kinds = {fact for fact in self.facts if ".kind == " in fact}
        lasting = {fact.partition(".")[0] for fact in kinds if fact.endswith('"player"')}
        lasting |= {local_name(name) for name, type in self.locals.types.items() if type == "room"}
        self.facts = self.facts & {ANSWERED, *kinds, *lasting} | {"self.room"}

    def note_type(self, name: str, type: Type) -> None:
        self.locals.types[name] = common_type(self.locals.types.get(name, "nil"), type)

    def stored(self, owner: Value, name: str) -> Value:
        type = self.setting.survey.stored.get(name, "any")
        return self.member(owner, var_name(name), "any" if type == "nil" else type, may_be_nil=True)

    def variable(self, name: str) -> Value | None:
        """Returns one of the trigger's variables, or else one that its owner keeps."""
        if name in self.own or (name not in self.assigned and name not in self.given):
            return self.stored(self.owner, name) if name in self.setting.survey.stored else None
        if name not in self.assigned:
            return self.given[name]
        self.locals.read.add(name)
        if name not in self.declared:
            self.locals.hoisted.add(name)
        type = self.locals.types.get(name, "nil")
        value = Value(local_name(name), type, may_be_nil=type in (*OBJECTS, "any"))
        return replace(value, constant="") if type == "nil" else value


def indented(lines: tuple[str, ...] | list[str]) -> list[str]:
    return [f"  {line}" for line in lines]
