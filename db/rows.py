"""Declares everything that is stored. tables.py derives the database's tables from this file.

A column is a field of a row class: a `str`, an `int`, a `float` or a `bool`, with `| None` if it may be null.
The fields of the primary key come first, and are marked `Key`. A table is a row class and the field of
`Saved` that gives it its name. Every change here needs a migration in migrations/versions.
"""

from dataclasses import dataclass, field
from typing import Annotated, Any, NamedTuple, TypeVar

_Value = TypeVar("_Value")

Key = Annotated[_Value, "part of the primary key"]
Row = tuple[Any, ...]  # an instance of one of the row classes below


class AccountRow(NamedTuple):
    """A player's name, password and role.

    `player`, here and in other rows, is the name in lower case, which keeps names unique whatever their case.
    """

    player: Key[str]
    name: str
    password_hash: str
    role: str


class AvatarRow(NamedTuple):
    """Where a player stands. It is kept narrow, because every move rewrites it."""

    player: Key[str]
    room: str
    x: int
    y: int
    facing: str


class ProgramRow(NamedTuple):
    """A player's AP program and its memory. `state` is JSON."""

    player: Key[str]
    state: str


class VisitRow(NamedTuple):
    """A room that a player has been in. The first move there adds it."""

    player: Key[str]
    room: Key[str]


class LostPlaceRow(NamedTuple):
    """Where a player stood in a room that has gone from the files. The latest has the highest `number`."""

    player: Key[str]
    room: Key[str]
    number: int
    x: int
    y: int


class MissedThingRow(NamedTuple):
    """An absent thing of a player's, of which they have been told."""

    player: Key[str]
    thing: Key[str]


class MacroRow(NamedTuple):
    """A saved AP program, or one that another player has offered."""

    player: Key[str]
    name: Key[str]
    program: str
    offered_by: str | None


class ThingRow(NamedTuple):
    """An item or an NPC that play has changed. Others have no row, and None means "as the files say"."""

    id: Key[str]
    definition: str
    holder: str | None
    arrival: int
    latch: str | None


class DoorRow(NamedTuple):
    """One side of a door that play has changed. Other doors have no row."""

    room: Key[str]
    exit: Key[str]
    latch: str


class ExitRow(NamedTuple):
    """An exit that a script has made or changed, or with no destination removed."""

    room: Key[str]
    exit: Key[str]
    destination: str | None
    is_hidden: bool


class NameRow(NamedTuple):
    """The name that a script has given to a thing, a room or a zone."""

    owner: Key[str]
    name: str


class VarRow(NamedTuple):
    """A script's variable. `value` is JSON.

    `owner`, here and in other rows, is the id of a player, a thing, a room or a zone.
    """

    owner: Key[str]
    name: Key[str]
    value: str


class TokenRow(NamedTuple):
    """A token that a Mogemoge script has thrown and no handler has yet taken. `args` is JSON."""

    owner: Key[str]
    name: Key[str]
    age: int
    args: str


class TimerRow(NamedTuple):
    """A script's timer. It repeats if it has a `period`. `args` is JSON."""

    owner: Key[str]
    name: Key[str]
    due: float
    period: float | None
    args: str = "[]"


class RunnerRow(NamedTuple):
    """How far an ISL script, a VAL agent or a PDL program has got. `state` is JSON."""

    owner: Key[str]
    language: Key[str]
    state: str


class FactRow(NamedTuple):
    """A fact that VAL's effects have asserted or retracted, and that the world itself has no place for."""

    owner: Key[str]
    fact: Key[str]
    holds: bool


class KitStateRow(NamedTuple):
    """A value that a kit keeps. `name` starts with the kit's own, and `value` is JSON."""

    owner: Key[str]
    name: Key[str]
    value: str


class KitTimerRow(NamedTuple):
    """A kit's timer. `name` starts with the kit's own."""

    owner: Key[str]
    name: Key[str]
    due: float


class HomeRow(NamedTuple):
    """A player's home, by its zone's id. It has no player once it has been cleared or they are deleted."""

    zone: Key[str]
    player: str | None
    access: str


class HomeFilesRow(NamedTuple):
    """All the files of a home. `files` is JSON, with each one's text by its path."""

    zone: Key[str]
    files: str


class HomeStayRow(NamedTuple):
    """The home that a player is in, and where they came from."""

    player: Key[str]
    zone: str
    room: str
    x: int
    y: int


class RoomNumberRow(NamedTuple):
    """The number by which clients' mappers know a room. It is never given to another room."""

    room: Key[str]
    number: int


class TicketRow(NamedTuple):
    """Lets a browser back in without the password. Only a digest is kept, as with a password."""

    player: Key[str]
    digest: str
    expires: float


class PreferenceRow(NamedTuple):
    """One of a player's settings, aliases, ignored players, channels, zones to build in, or profile."""

    player: Key[str]
    kind: Key[str]
    name: Key[str]
    value: str


class PostRow(NamedTuple):
    """A dated line. `box` is "channel NAME", "mail PLAYER", "log", "news" or "reports"."""

    box: Key[str]
    number: Key[int]
    at: float
    author: str
    text: str


class SanctionRow(NamedTuple):
    """A mute or a ban. With no `until`, it lasts until it is lifted."""

    kind: Key[str]
    target: Key[str]
    until: float | None
    reason: str


class ClockRow(NamedTuple):
    """What a clock said at about the last commit. It shows a later start that the clock has been set back."""

    name: Key[str]
    time: float


class SessionRow(NamedTuple):
    """How far a session in a cluster has got. The node that runs `zone` has the session, and its player.

    It has no player once it is over. `unfinished` is JSON, or empty if no line is half done.
    """

    id: Key[int]
    zone: str
    player: str | None
    address: str
    lines: int
    pages: int
    unfinished: str


class NodeMessageRow(NamedTuple):
    """A message for the node that runs `zone`, from the node with that `epoch`. `body` is JSON.

    The sender's commit stores it, and the commit that acts on it deletes it. So it is acted on exactly once.
    """

    zone: Key[str]
    stamp: Key[int]
    epoch: Key[int]
    body: str


class Deletion(NamedTuple):
    """Deletes the stored row that has the same key as `row`."""

    row: Row


Change = Row | Deletion


@dataclass
class Saved:
    """The contents of a whole database. Each field has the name of its table."""

    accounts: list[AccountRow] = field(default_factory=list)
    avatars: list[AvatarRow] = field(default_factory=list)
    programs: list[ProgramRow] = field(default_factory=list)
    visits: list[VisitRow] = field(default_factory=list)
    macros: list[MacroRow] = field(default_factory=list)
    things: list[ThingRow] = field(default_factory=list)
    doors: list[DoorRow] = field(default_factory=list)
    exits: list[ExitRow] = field(default_factory=list)
    names: list[NameRow] = field(default_factory=list)
    vars: list[VarRow] = field(default_factory=list)
    tokens: list[TokenRow] = field(default_factory=list)
    timers: list[TimerRow] = field(default_factory=list)
    performers: list[RunnerRow] = field(default_factory=list)
    facts: list[FactRow] = field(default_factory=list)
    room_numbers: list[RoomNumberRow] = field(default_factory=list)
    tickets: list[TicketRow] = field(default_factory=list)
    choices: list[PreferenceRow] = field(default_factory=list)
    posts: list[PostRow] = field(default_factory=list)
    sanctions: list[SanctionRow] = field(default_factory=list)
    lost_places: list[LostPlaceRow] = field(default_factory=list)
    missed_things: list[MissedThingRow] = field(default_factory=list)
    clocks: list[ClockRow] = field(default_factory=list)
    kit_states: list[KitStateRow] = field(default_factory=list)
    kit_timers: list[KitTimerRow] = field(default_factory=list)
    homes: list[HomeRow] = field(default_factory=list)
    home_files: list[HomeFilesRow] = field(default_factory=list)
    home_stays: list[HomeStayRow] = field(default_factory=list)
    sessions: list[SessionRow] = field(default_factory=list)
    node_messages: list[NodeMessageRow] = field(default_factory=list)
