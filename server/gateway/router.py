"""The gateway's end of the protocol: gives each connection a session id, and routes the game's messages."""

from collections.abc import Callable
from itertools import count
from typing import Protocol

from server.protocol import (
    Connected,
    Disconnected,
    HoldInput,
    Notice,
    Page,
    ServerStatus,
    ShuttingDown,
    StatusWanted,
    ToGame,
    ToGateway,
)
from server.text.addresses import normal_address

LARGEST_BACKLOG = 1024 * 1024  # bytes that a client may leave unread before it is dropped
SECONDS_TO_HANG_UP = 5.0  # for a client to read its last page


class Connection(Protocol):
    """One client, over telnet or a WebSocket. Each method acts on one of the game's messages."""

    def show(self, page: Page) -> None: ...

    def show_notice(self, text: str) -> None: ...

    def hold_input(self, held: bool) -> None: ...


class Router:
    send: Callable[[ToGame], None]  # to the game; it must be set before the first socket is accepted

    def __init__(self, first_session: int = 1) -> None:
        self.connections: dict[int, Connection] = {}  # by session id
        self.is_shutting_down = False
        self._ids = count(first_session)
        self._awaiting_status: list[Callable[[ServerStatus], None]] = []

    def connect(self, connection: Connection, address: str, ticket: str | None = None) -> int:
        """Open a session in the game, and return its id. `disconnect` must follow."""
        session = next(self._ids)
        self.connections[session] = connection
        self.send(Connected(session, normal_address(address), ticket))
        return session

    def disconnect(self, session: int) -> None:
        del self.connections[session]
        self.send(Disconnected(session))

    def ask_status(self, on_answer: Callable[[ServerStatus], None]) -> None:
        self._awaiting_status.append(on_answer)
        self.send(StatusWanted())

    def receive(self, message: ToGateway) -> None:
        """Act on a message from the game."""
        if type(message) is Page:  # as nearly always, and quicker than `match`
            if connection := self.connections.get(message.session):
                connection.show(message)
            return
        match message:
            case Notice(session, text) if session in self.connections:
                self.connections[session].show_notice(text)
            case HoldInput(session, held) if session in self.connections:
                self.connections[session].hold_input(held)
            case ShuttingDown():
                self.is_shutting_down = True
            case ServerStatus():
                waiting, self._awaiting_status = self._awaiting_status, []
                for on_answer in waiting:
                    on_answer(message)
