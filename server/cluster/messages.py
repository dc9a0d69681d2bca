"""Everything that gateways and nodes send each other on the bus, and how it is encoded and validated.

Raise VERSION with any change here, in protocol.py or in node/stored_messages.py.
"""

from collections.abc import Sequence
from typing import Annotated, Any, Literal, Self, cast, get_args

import msgspec
from msgspec import Struct, msgpack

from server.protocol import Page, ServerStatus, Style, ToGame, TypedLine

VERSION = 1

_TO_GAME = {kind.__name__: kind for kind in get_args(ToGame)}

ProcessId = Annotated[str, msgspec.Meta(pattern=r"^[a-z]+-[0-9]{1,20}\Z")]
Stage = Literal["new", "logging in", "playing"]  # a session is new until it has been presented once
NamedRow = tuple[str, list[Any]]  # the name of a table, and the values of a row


class Message(Struct, tag=True, array_like=True):
    """The base of all messages."""


# What the bus carries.


class Beat(Message):
    """Tells everyone, twice a second, that a process is there. A gateway has no epoch, and no more."""

    sender: ProcessId
    epoch: int = 0
    zones: Sequence[str] = ()
    is_whole: bool = False
    is_leaving: bool = False
    stamp: int = 0  # keeps the nodes' stamps in step
    files: str = ""  # a digest of the world's files
    unserved: int = 0  # the number of zones that nobody runs
    status: ServerStatus | None = None


class Frame(Message):
    """A numbered piece of a link's stream, and an acknowledgement of the stream that runs the other way."""

    sender: ProcessId
    stream: int
    number: int  # 0 if it only acknowledges
    data: bytes
    has_more: bool  # whether the data goes on in the next frame
    acknowledged: tuple[int, int]  # a stream, and a number in it


# From a gateway to a node.


class Passed(Message):
    """One of protocol.py's messages to the game."""

    kind: str
    body: Any

    @classmethod
    def of(cls, message: ToGame) -> Self:
        return cls(type(message).__name__, message)

    def open(self) -> ToGame:
        if self.kind not in _TO_GAME:
            raise msgspec.ValidationError(f"there is no message {self.kind[:40]!r}")
        return cast(ToGame, msgspec.convert(self.body, _TO_GAME[self.kind]))


class Lines(Message):
    """A session's lines are numbered from 1, so that a node can skip those that have been done."""

    session: int
    first: int
    lines: Sequence[TypedLine]


class Present(Message):
    """Introduces a session to the node that has it, or to the lobby. Its waiting lines come next."""

    session: int
    number: int  # counts the times that it has been presented
    address: str
    ticket: str | None
    stage: Stage
    pages: int  # the number of the last page that it was shown
    settings: list[Passed]  # what the client has said of itself


# From a node to a gateway.


class Shown(Message):
    """A page. Both numbers are 0 until a login, so a new lobby is given the whole login again."""

    page: Page
    number: int
    lines: int  # the number of the last line that is done, and committed as done


class Noticed(Message):
    session: int
    text: str


class Moved(Message):
    """A session is to be presented to the node that runs this zone."""

    session: int
    zone: str
    answers: int  # the number of a Present. If there has been a later one, that gets its own answer


class Waiting(Message):
    """A node has these sessions, and they have not been presented to it."""

    sessions: list[int]
    zone: str


class Closed(Message):
    """A session that has disconnected is logged out, so the gateway can forget it."""

    session: int


class Forgotten(Message):
    """The node had taken the gateway for lost, and has ended its sessions."""


# From a node to a node. Whatever must survive a crash is in node/stored_messages.py.


class MessagesStored(Message):
    """A hint that the database has messages for the receiver."""


class Presence(Struct, array_like=True):
    """Where a player is. Of two, the one with the higher stamp is the later."""

    key: str
    stamp: int
    zone: str | None  # whose node has them. None if they are logged out
    room: str = ""
    address: str = ""
    away: str | None = None


class DirectoryUpdate(Message):
    """The lobby's news for the other nodes' caches. To the lobby, it brings only presence."""

    presence: list[Presence]
    rows: list[NamedRow] = []
    deleted: list[NamedRow] = []
    whole_at: int = 0  # a stamp, if this replaces all that is cached


class Line(Struct, array_like=True):
    text: str
    style: Style
    speech: tuple[str, str] | None = None  # its channel and its speaker


class Told(Message):
    """Output for players whom another node has."""

    players: list[str]
    lines: list[Line]
    hops: int = 0


class PasswordRequest(Message):
    """Asks the lobby to check a password, or to store the hash of a new one."""

    id: int
    player: str
    address: str
    password: str
    new_hash: str = ""
    wants_ticket: bool = False  # since a new password ends the old one


class Answer(Message):
    """Ends the wait for a command that another node has run, or for a PasswordRequest."""

    id: int
    refusal: str = ""
    must_come: bool = False  # the command needs the avatar on the lobby
    ticket: str = ""


class Stop(Message):
    """An admin's `@shutdown` has fallen due."""


OnLink = (
    Passed | Lines | Present | Shown | Noticed | Moved | Waiting | Closed | Forgotten
    | MessagesStored | DirectoryUpdate | Told | PasswordRequest | Answer | Stop
)  # fmt: skip


def as_plain_text(value: object) -> str:
    """Convert a subclass of str, such as a parser's token, which msgspec would refuse."""
    if not isinstance(value, str):
        raise NotImplementedError(f"a {type(value).__name__} cannot be sent")
    return "".join(value)


_PREFIX = VERSION.to_bytes(2)
_encoder = msgpack.Encoder(enc_hook=as_plain_text)
_packets = msgpack.Decoder(Beat | Frame)
_batches = msgpack.Decoder(list[OnLink])


class OtherVersion(Exception):
    """Its argument is the version."""


def encode_packet(packet: Beat | Frame) -> bytes:
    return _PREFIX + encode(packet)


def decode_packet(payload: bytes) -> Beat | Frame:
    """Raises OtherVersion or msgspec.DecodeError."""
    if payload[:2] != _PREFIX:
        raise OtherVersion(int.from_bytes(payload[:2]))
    return _packets.decode(memoryview(payload)[2:])


def decode_batch(data: bytes) -> list[OnLink]:
    return _batches.decode(data)


def encode(value: object) -> bytes:
    try:
        return _encoder.encode(value)
    except UnicodeEncodeError:  # a script can make half of a surrogate pair, which no client could be shown
        return _encoder.encode(_without_surrogates(msgspec.to_builtins(value, enc_hook=as_plain_text)))


def _without_surrogates(value: object) -> object:
    match value:
        case str():
            return value.encode(errors="replace").decode()
        case list() | tuple():
            return [_without_surrogates(each) for each in value]
        case dict():
            return {key: _without_surrogates(each) for key, each in value.items()}
    return value


def gateway_of(session: int) -> str:
    """Return the id of the gateway that has a session. The upper half of a session's id is its number."""
    return f"gateway-{session >> 32}"
