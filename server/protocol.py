"""The messages between the gateway, which holds the sockets, and the game.

Every message is plain data that would survive JSON, and names its session by an integer that the gateway
chooses. In one process a message is passed as it is, so neither side may change one after sending it. An
answer may arrive before the call that sent the question returns. A message for a session that has gone is
ignored.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple, final

LONGEST_LINE = 16_384  # bytes that a client may type in one line
DEFAULT_WIDTH = 80
DEFAULT_PROMPT = "> "

# A style goes beside the text, so users' text stays text. Inside it there may be the marks of a builder's
# colours (text/colours.py), which no player can type. A drawing is two messages: the picture as "art", and
# then its description in words as "alt", which is for screen readers.
Style = Literal[
    "plain",
    "title",
    "exits",
    "things",
    "people",
    "speech",
    "quoted",  # a player's own words that are not speech, such as an emote or a description
    "private",
    "program",
    "problem",
    "art",
    "alt",
]
Message = tuple[str, Style]
# The styles of messages that quote players. Only their first row starts at the margin, so that no words of
# one player can pass for a line from another.
HANGING_STYLES: frozenset[Style] = frozenset({"speech", "quoted", "private", "people"})

RefusalReason = Literal[
    "connections",
    "connections_per_address",
    "sockets",
    "accounts_per_hour",
    "password",
    "guesses",
    "backlog",
    "origin",
    "proxy",
]

Colours = Literal[0, 16, 256, 0x1000000]
TRUE_COLOUR: Colours = 0x1000000


class Terminal(NamedTuple):
    """How text must be rendered for one client."""

    width: int = DEFAULT_WIDTH
    colours: Colours = 0
    encoding: str = "utf-8"
    screen_reader: bool = False


@final
class GuessedLine(NamedTuple):
    """A line from telnet that is not ASCII. The session reads it again if the player chose an encoding."""

    text: str  # in the encoding that the gateway agreed or guessed
    raw: str  # the bytes, as Latin-1


TypedLine = str | GuessedLine | None  # None stands for a line that was longer than LONGEST_LINE


# From the gateway to the game.


@dataclass(slots=True)
class Connected:
    """Opens a session. It has the default Terminal, no height and no GMCP until later messages say so."""

    session: int
    address: str  # the player's own, also behind a proxy
    ticket: str | None  # None for a client that has no use for a ticket, and empty if it has none yet


@dataclass(slots=True)
class LinesTyped:
    """Lines from the client, decoded and free of control characters."""

    session: int
    lines: Sequence[TypedLine]


@dataclass(slots=True)
class TerminalChanged:
    """The client has said more about itself, or its window has a new size."""

    session: int
    terminal: Terminal
    height: int  # 0 if the client has not said, or scrolls by itself


@dataclass(slots=True)
class GmcpSwitched:
    """The client has turned GMCP on or off."""

    session: int
    on: bool
    all_packages: bool = False  # start with every package, and not just the usual ones


@dataclass(slots=True)
class GmcpReceived:
    """One GMCP message from the client, not yet parsed."""

    session: int
    text: str


@dataclass(slots=True)
class InputEnded:
    """The client will send no more, but still wants the answers to the lines that it has sent."""

    session: int


@dataclass(slots=True)
class Disconnected:
    """The socket has closed. This is the last message of every session."""

    session: int


@dataclass(slots=True)
class Refused:
    """The gateway has turned a client away. The game counts and logs that with its own refusals."""

    reason: RefusalReason
    address: str
    detail: str = ""


@dataclass(slots=True)
class StatusWanted:
    """Asks for a ServerStatus."""


ToGame = (
    Connected
    | LinesTyped
    | TerminalChanged
    | GmcpSwitched
    | GmcpReceived
    | InputEnded
    | Disconnected
    | Refused
    | StatusWanted
)


# From the game to the gateway.


@dataclass(slots=True)
class Page:
    """Everything that one committed batch has for one session, to be sent in one write."""

    session: int
    messages: Sequence[Message]
    terminal: Terminal  # the client's own, with the player's settings applied
    prompt: str | None  # None if there is only GMCP, which leaves the screen as it is
    secret: int  # not 0 if the answer is to be hidden; each such question has its own number
    last: bool  # hang up after this page
    gmcp: Sequence[str] = ()


@dataclass(slots=True)
class Notice:
    """A line to show at once, ahead of any page that is waiting for a commit."""

    session: int
    text: str


@dataclass(slots=True)
class HoldInput:
    """Stop reading from the client, because enough of its lines are waiting; or read again."""

    session: int
    held: bool


@dataclass(slots=True)
class ShuttingDown:
    """Every session is about to end because the game is stopping, so browsers should come back later."""


@dataclass(slots=True)
class ServerStatus:
    """The answer to StatusWanted: the figures for MSSP, /healthz and /metrics, and the web page's title."""

    name: str
    started: int  # in seconds since 1970
    paused: bool  # because nothing can be saved
    shutting_down: bool
    players: int
    connections: int
    accounts: int
    zones: int
    rooms: int
    npcs: int
    items: int
    # Since the start.
    lines: int
    logins: int
    commits: int
    commit_seconds: float
    failed_commits: int
    refusals: dict[str, int]  # by reason


ToGateway = Page | Notice | HoldInput | ShuttingDown | ServerStatus
