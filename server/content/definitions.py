"""The checked and linked contents of a world's files: its zones, rooms, exits, items and NPCs.

Definitions never change. An entity whose name or exits a script changes gets a changed copy.
"""

import os
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from scripts.ap.host import Guide
from scripts.ap.letter_definitions import LetterDefinitions
from scripts.ap.syntax import Program
from scripts.isl import Script as IslScript
from scripts.mogemoge import Script, Snippet
from scripts.pdl import Script as PdlScript
from scripts.val import Agent, Goal
from server.content.event_names import STANDARD_EVENTS, EventNames
from server.content.kit_catalog import KitContent
from server.content.socials import Social
from server.protocol import Message
from server.text.matching import words_of
from server.text.verb_phrases import Part

Latch = Literal["open", "closed", "locked"]
LATCHES: tuple[Latch, ...] = ("open", "closed", "locked")

DEEPEST_PACKING = 8  # containers inside containers

# The predicates that VAL reads from the world, with their arities
WORLD_FACTS = (
    ("at", 1),
    ("connects", 2),
    ("is_at", 2),
    ("holding", 1),
    ("key", 1),
    ("lock", 1),
    ("locks_key_is", 2),
    ("var", 3),
)


@dataclass(frozen=True, slots=True)
class Verb:
    """One entry of a [commands] table."""

    name: str  # as `Behaviour.commands` has it
    code: Snippet
    object: tuple[Part, ...] = ()  # what the rest of the line must name
    is_of_world: bool = False

    def turn(self) -> tuple[bool, int]:
        """The key that orders one owner's code for a verb: the world's last, and the longest object first."""
        return self.is_of_world, -sum(map(len, self.object))


@dataclass(frozen=True, slots=True)
class Behaviour:
    """The vars, commands and scripts that a room, a zone, an item or an NPC can have."""

    vars: Mapping[str, Any] = field(default_factory=dict)
    scripts: tuple[Script, ...] = ()
    commands: Mapping[str, Snippet] = field(default_factory=dict)
    verbs: Mapping[str, tuple[Verb, ...]] = field(default_factory=dict)  # the commands, by their verb
    like: tuple[str, ...] = ()  # the addresses of its parent, of the parent of that, and so on
    vnum: int | None = None
    foreign_code: Mapping[str, str] = field(default_factory=dict)  # by file, the zone of inherited code
    script_files: tuple[str, ...] = ()  # the names of those that its file names, in any language
    confined_to: frozenset[str] | None = None  # the only zones that its code can reach, if it is confined
    open_source: tuple[tuple[str, str], ...] = ()  # the name and text of each script that players may read
    isl: IslScript | None = None
    pdl: PdlScript | None = None
    pdl_pace: float = 1.0  # seconds between loops
    val: Agent | None = None  # this and the rest are for NPCs
    goals: tuple[Goal, ...] = ()
    pace: float = 1.0  # seconds between steps
    kit_tables: Mapping[type, Any] = field(default_factory=dict)  # by their models

    @property
    def performs(self) -> bool:
        """Whether it has an ISL, PDL or VAL script. Those run on the clock, without waiting for an event."""
        return bool(self.isl or self.pdl or self.val)


@dataclass(frozen=True, slots=True)
class ScriptedLetter:
    """An AP letter that is defined in Mogemoge."""

    code: Snippet
    of_zone: bool


Letter = Program | ScriptedLetter


@dataclass(frozen=True, slots=True)
class ThingDefinition:
    """A kind of item or NPC, of which the world may hold many copies."""

    id: str  # "item:town/lamp" or "npc:town/baker"
    name: str
    description: str
    keywords: tuple[str, ...]
    contents: tuple[str, ...]  # definitions
    behaviour: Behaviour
    is_npc: bool = False
    portable: bool = False
    container: bool = False
    latch: Latch | None = None  # None if it has no lid
    key: str | None = None
    use: str = ""
    here: str = ""
    coloured_name: str = ""  # for lists of things, if its name has markup

    @property
    def can_hold(self) -> bool:
        return self.container or self.is_npc

    def renamed(self, name: str) -> "ThingDefinition":
        """Keywords that were only the words of the old name go with it."""
        keywords = words_of(name) if self.keywords == words_of(self.name) else self.keywords
        return replace(self, name=name, keywords=keywords, coloured_name="")


@dataclass(frozen=True, slots=True)
class DoorDefinition:
    """A door's starting state and key. The exits on its two sides have equal definitions."""

    sides: tuple[tuple[str, str], ...]  # each is a room and an exit
    latch: Latch
    key: str | None


@dataclass(frozen=True, slots=True)
class ExitDefinition:
    """A way from one room to another, perhaps through a door."""

    name: str
    to: str
    back: str | None  # the exit of that room that leads back here
    door: DoorDefinition | None = None
    door_name: str = ""
    is_hidden: bool = False


@dataclass(frozen=True, slots=True)
class Detail:
    """A part of a room that can be looked at but is not an item."""

    keywords: tuple[str, ...]
    description: str
    name_words: tuple[str, ...] = ()


@dataclass(frozen=True, slots=True)
class ZoneDefinition:
    """A group of rooms that share a folder, scripts and resets."""

    id: str
    name: str
    reset_seconds: float | None
    behaviour: Behaviour
    credits: str = ""
    confined_to: frozenset[str] | None = None  # as its own file records it

    def renamed(self, name: str) -> "ZoneDefinition":
        return replace(self, name=name)


class _WithDict:
    """Gives a class that has slots the dict which `cached_property` needs."""


@dataclass(frozen=True, slots=True)
class RoomDefinition(_WithDict):
    """A room, with its exits and the things that start in it."""

    address: str
    zone: str
    name: str
    keywords: tuple[str, ...]
    description: str
    size: tuple[int, int]
    landmark: bool
    contents: tuple[str, ...]
    exits: Mapping[str, ExitDefinition]
    details: tuple[Detail, ...]
    behaviour: Behaviour
    guide: Guide | None
    letters: Mapping[str, Letter]  # its own AP letters, over its zone's
    coloured_name: str = ""  # for its title, if its name has markup

    def renamed(self, name: str) -> "RoomDefinition":
        return replace(self, name=name, keywords=words_of(name), coloured_name="")

    @cached_property
    def heading(self) -> tuple[Message, Message]:
        """Its title and its description, ready to be shown."""
        return (self.coloured_name or self.name, "title"), (self.description, "plain")

    @cached_property
    def fixed_exits_line(self) -> Message | None:
        """The ready-made "Exits:" line, if no exit has a door or is hidden."""
        is_fixed = self.exits and not any(exit.door or exit.is_hidden for exit in self.exits.values())
        return (f"Exits: {', '.join(self.exits)}.", "exits") if is_fixed else None

    @cached_property
    def meanings(self) -> LetterDefinitions:
        """The room's letters that are defined in AP, in the form that the AP machine takes."""
        return LetterDefinitions({letter: ap for letter, ap in self.letters.items() if isinstance(ap, tuple)})


@dataclass(frozen=True)
class WorldDefinition:
    """Everything that a world's folder defines."""

    root: str
    name: str
    start: str
    day_seconds: float
    zones: Mapping[str, ZoneDefinition]
    rooms: Mapping[str, RoomDefinition]
    things: Mapping[str, ThingDefinition]
    description: str = ""  # for visitors who have not logged in
    recall: str = ""  # the address to which `recall` leads, if the world has that command
    socials: Mapping[str, Social] = field(default_factory=dict)  # its own, by their words
    help_pages: Mapping[str, str] = field(default_factory=dict)  # its own, by topic
    has_markup: bool = False
    has_homes: bool = False
    asks_which: bool = False  # when a name fits several things
    events: EventNames = STANDARD_EVENTS
    kits: Mapping[str, KitContent] = field(default_factory=dict)  # those that are on, by name
    kit_tables: Mapping[type, Any] = field(default_factory=dict)  # of world.toml, by their models
    behaviour: Behaviour = field(default_factory=Behaviour)  # the script and commands that every zone has

    # In a running game, the zones, rooms and things above include those of the homes that are in play.
    homes: "Mapping[str, WorldDefinition]" = field(default_factory=dict)  # by their zones' ids
    without_homes: "WorldDefinition | None" = None  # if there are any

    def part(self, home: str = "") -> "WorldDefinition":
        """Return the definition of one home, or with "" that of the world's own files."""
        return self.homes.get(home) or self.without_homes or self

    def with_homes(self, homes: "Mapping[str, WorldDefinition]") -> "WorldDefinition":
        own = self.part()
        if not homes:
            return own
        zones, rooms, things = dict(own.zones), dict(own.rooms), dict(own.things)
        for home in homes.values():
            zones |= home.zones
            rooms |= home.rooms
            things |= home.things
        return replace(own, zones=zones, rooms=rooms, things=things, homes=homes, without_homes=own)

    def behaviours(self) -> Iterator[Behaviour]:
        """Yield the behaviour of every zone, room and thing."""
        return (each.behaviour for table in (self.zones, self.rooms, self.things) for each in table.values())

    def address_of_vnum(self, kind: str, written: str, zone: str) -> str | None:
        """Finds the "room", "item" or "npc" with a vnum. Of several, it is the first in `zone`, if any."""
        found = self.part(zone)._by_vnum.get((kind, written), [])
        return next((each for each in found if each.startswith(f"{zone}/")), found[0] if found else None)

    @cached_property
    def _by_vnum(self) -> dict[tuple[str, str], list[str]]:
        owners = [(f"room:{address}", room.behaviour) for address, room in self.rooms.items()]
        owners += [(id, thing.behaviour) for id, thing in self.things.items()]
        index: dict[tuple[str, str], list[str]] = {}
        owners.sort(key=lambda owner: len(owner[1].like))  # a parent before its heirs
        for id, behaviour in owners:
            if behaviour.vnum is not None:
                kind, _, address = id.partition(":")
                index.setdefault((kind, str(behaviour.vnum)), []).append(address)
        return index

    def with_short_paths(self, report: str) -> str:
        """Removes the world's folder from the paths in a report, since builders know where it is."""
        return report if self.root == "." else report.replace(f"{self.root}{os.sep}", "")


NO_WORLD = WorldDefinition("", "", "", 0, {}, {}, {})
