"""The contents of the old files, as plain data. Text is as it was written, except for colour codes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from server.tools.importer.script_records import Attachment, Program, Script, Trigger

Family = Literal["rom", "circle"]  # Merc is of the first, and tbaMUD of the second


@dataclass(frozen=True)
class Source:
    """The files of one area: one for ROM and Merc, and one of each kind for CircleMUD."""

    family: Family
    home: Path  # the folder of the world that it is part of
    files: tuple[Path, ...]


class Extra(NamedTuple):
    """An extra description: text that is shown on looking at one of its keywords."""

    keywords: str
    text: str


class Exit(NamedTuple):
    direction: int
    description: str
    keywords: str
    lock: int  # 0 is no door; 2 and 4 cannot be picked
    key: int | None
    to: int | None


@dataclass(eq=False, kw_only=True)
class Entry:
    """What the records of a room, a mobile and an object have in common."""

    area: "Area" = field(repr=False)
    file: Path
    line: int
    vnum: int
    name: str = ""
    description: str = ""
    extras: list[Extra] = field(default_factory=list)
    scripts: list[Script] = field(default_factory=list)
    attachments: list[Attachment] = field(default_factory=list)  # these are looked up, and join `scripts`


@dataclass(eq=False, kw_only=True)
class Room(Entry):
    exits: dict[int, Exit] = field(default_factory=dict)


@dataclass(eq=False, kw_only=True)
class Thing(Entry):
    keywords: str = ""
    presence: str = ""  # the line that shows it in a room


class Mobile(Thing):
    pass


@dataclass(eq=False, kw_only=True)
class Object(Thing):
    portable: bool = False
    container: bool = False
    lid: int = 0  # the bits below
    key: int | None = None
    portal_to: int | None = None


CLOSEABLE, PICKPROOF, CLOSED, LOCKED = 1, 2, 4, 8


class Reset(NamedTuple):
    """One of the commands with which the old games fill an area.

    `M`, `O` and `P` put `subject` in `target`, and `G` gives it to the last mobile. `R` takes it out of the
    room `target`. `D` sets that room's door in direction `subject` to the state `number`.
    """

    command: str
    subject: int
    target: int = 0
    number: int = 1


@dataclass(eq=False)
class Area:
    """Everything that was read for one area, which becomes one zone."""

    source: Source
    name: str
    credits: list[str] = field(default_factory=list)  # paragraphs
    notices: list[Extra] = field(default_factory=list)  # help entries that credit the whole game
    reset_minutes: int = 0
    rooms: list[Room] = field(default_factory=list)
    mobiles: list[Mobile] = field(default_factory=list)
    objects: list[Object] = field(default_factory=list)
    resets: list[Reset] = field(default_factory=list)
    # By vnum. Programs are numbered apart for each kind of owner, and triggers (None) all together.
    code: dict[tuple[type[Entry] | None, int], Trigger | Program] = field(default_factory=dict)
    # Scripts that are given to an owner from outside its own entry, with its kind and vnum.
    assignments: list[tuple[type[Entry], int, Script | Attachment]] = field(default_factory=list)

    @property
    def entries(self) -> tuple[Entry, ...]:
        return *self.rooms, *self.mobiles, *self.objects
