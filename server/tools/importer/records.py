"""The contents of the old files, as plain data. Text is as it was written, except for colour codes."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal, NamedTuple

from server.tools.importer.script_records import Attachment, Program, Script, Trigger

HOUR = 75  # seconds, in the old games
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


SOMEWHERE = 100  # exits from this number on have no direction, and are taken by their keywords


class Exit(NamedTuple):
    direction: int
    description: str
    keywords: str
    flags: frozenset[str]  # SMAUG's names: isdoor, closed, locked, pickproof, secret, hidden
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
    flags: frozenset[str] = frozenset()  # as dialects.py names them

    def add_exit(self, exit: Exit, somewhere: int | None) -> None:
        direction = SOMEWHERE + len(self.exits) if exit.direction == somewhere else exit.direction
        self.exits[direction] = exit._replace(direction=direction)


@dataclass(eq=False, kw_only=True)
class Thing(Entry):
    keywords: str = ""
    presence: str = ""  # the line that shows it in a room


class Dice(NamedTuple):
    number: int = 0
    sides: int = 0
    bonus: int = 0

    @property
    def average(self) -> int:
        return (self.number * (self.sides + 1) // 2 if self.sides else 0) + self.bonus


@dataclass(eq=False, kw_only=True)
class Mobile(Thing):
    flags: frozenset[str] = frozenset()  # as dialects.py names them
    level: int = 1
    health: Dice = Dice()  # noqa: RUF009 (it is immutable)
    damage: Dice = Dice()  # noqa: RUF009
    armour_class: int | None = None  # 10 is none, and less is better
    coins: int = 0


@dataclass(eq=False, kw_only=True)
class Object(Thing):
    kind: str = ""  # as dialects.py names it
    wear: tuple[str, ...] = ()  # "take", and the places where it is worn
    values: tuple[int, ...] = (0, 0, 0, 0)  # whose meanings depend on its kind
    level: int = 0
    cost: int = 0
    timer: int = 0  # hours until its timer trigger fires

    @property
    def portable(self) -> bool:
        return "take" in self.wear

    @property
    def container(self) -> bool:
        return self.kind == "container"

    @property
    def lid(self) -> int:
        """A container's bits, which are named below."""
        return max(self.values[1], 0) if self.container else 0

    @property
    def key(self) -> int | None:
        return as_vnum(self.values[2]) if self.container else None

    @property
    def portal_to(self) -> int | None:
        return as_vnum(self.values[3]) if self.kind == "portal" else None


def as_vnum(number: int, lowest: int = 1) -> int | None:
    return number if number >= lowest and number != 65535 else None  # which is -1, in 16 bits


CLOSEABLE, PICKPROOF, CLOSED, LOCKED = 1, 2, 4, 8


class Reset(NamedTuple):
    """One of the commands with which the old games fill an area.

    `M`, `O` and `P` put `subject` in `target`, and `G` gives it to the last mobile, as does `E`, to wear.
    `R` takes it out of the room `target`.
    `D` sets that room's door in direction `subject` to the state `number`.
    """

    command: str
    subject: int
    target: int = 0
    number: int = 1


class Shop(NamedTuple):
    keeper: int
    goods: tuple[int, ...] | None  # None if they are whatever resets give the keeper
    buys: bool
    sell_rate: float
    buy_rate: float


class Social(NamedTuple):
    name: str
    lines: list[str]  # in the order that socials.py gives


class Help(NamedTuple):
    keywords: str
    text: str
    level: int  # the lowest that may read it


@dataclass(eq=False)
class Area:
    """Everything that was read for one area, which becomes one zone."""

    source: Source
    name: str
    credits: list[str] = field(default_factory=list)  # paragraphs
    notices: list[Extra] = field(default_factory=list)  # help entries that credit the whole game
    reset_minutes: int = 0
    start: int | None = None  # the vnum that the game's settings give
    has_weapon_dice: bool = True
    shops: list[Shop] = field(default_factory=list)
    socials: list[Social] = field(default_factory=list)
    helps: list[Help] = field(default_factory=list)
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
