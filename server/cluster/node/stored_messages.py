"""The messages between nodes that must be acted on exactly once, whoever dies.

Each is a row, which is committed with whatever caused it. None holds output, or a password.
"""

import json
from typing import cast

import msgspec
from msgspec import Struct

from db.encoding import as_json
from db.rows import SessionRow
from server.cluster.messages import NamedRow, as_plain_text
from server.world.share import Arrival, RemoteThing


class StoredMessage(Struct, tag=True):
    """The base of them all."""


class Avatar(Struct):
    """All that is stored of a player and their things. The rows are also in their tables."""

    rows: list[NamedRow]
    taken_things: list[str]  # that their containers list, and that are somewhere else
    remote_things: dict[str, RemoteThing]  # that their rows name, and that are somewhere else


class RunCommand(StoredMessage):
    """A command that only another node can do."""

    id: int
    sender: str  # the node that waits for the Answer
    actor: str
    room: str
    function: str
    word: str
    args: str
    last_speaker: str | None


class Handover(StoredMessage):
    """A player comes, with their session."""

    player: str
    avatar: Avatar
    session: SessionRow
    arrival: Arrival
    account: list[NamedRow]  # in case the lobby's news of a new player comes later than they do
    away: str | None
    leader: str | None
    last_speaker: str | None
    last_line: str
    errand: RunCommand | None  # for the lobby to do, which may lead into a home


class Logout(StoredMessage):
    """A player has logged out, and so is the lobby's again."""

    player: str
    avatar: Avatar
    ends_ticket: bool
    is_deleted: bool


class Takeover(StoredMessage):
    """A session has logged in as a player whom another node has."""

    player: str
    session: SessionRow


class Quit(StoredMessage):
    player: str
    farewell: str


class Rows(StoredMessage):
    """Rows that came about on one node and are another's: a destroyed thing, an offer, a line of the log."""

    rows: list[NamedRow]
    taken_things: list[str] = []  # that a destroyed container lists, and must come back without


class NameChanged(StoredMessage):
    old_name: str
    new_name: str | None


Stored = RunCommand | Handover | Logout | Takeover | Quit | Rows | NameChanged


def encode_stored(message: Stored) -> str:
    return as_json(msgspec.to_builtins(message, enc_hook=as_plain_text))


def decode_stored(body: str) -> Stored:
    """Raises ValueError."""
    return cast(Stored, msgspec.convert(json.loads(body), Stored))
