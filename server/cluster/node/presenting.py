"""Takes gateways' messages to their sessions, and finds the sessions that are presented and are not here."""

from collections.abc import Callable, Coroutine
from typing import Any

from db.node_store import LOBBY, NodeStore
from server.cluster.messages import Lines, Moved, Passed, Present
from server.cluster.node.inbox import Inbox
from server.cluster.node.sender import Sender
from server.cluster.node.sessions import NodeSessions
from server.cluster.peers import Peer
from server.protocol import Connected, Disconnected, LinesTyped, Refused, StatusWanted, ToGame

_ForSession = Present | Lines | ToGame


class Presenting:
    """The database says where a session is. Its messages wait here until that has been read."""

    def __init__(
        self,
        sessions: NodeSessions,
        store: NodeStore,
        inbox: Inbox,
        sender: Sender,
        is_lobby: bool,
        start: Callable[[Coroutine[Any, Any, None]], None],
    ) -> None:
        self._sessions, self._store, self._inbox, self._sender = sessions, store, inbox, sender
        self._is_lobby, self._start = is_lobby, start
        self._unknown: dict[int, tuple[Peer, Present, list[_ForSession]]] = {}
        self._is_looking = False

    def receive(self, gateway: Peer, wrapped: Present | Lines | Passed) -> None:
        message = wrapped.open() if isinstance(wrapped, Passed) else wrapped
        if isinstance(message, Refused):
            self._sessions.receive(message)
        elif not isinstance(message, StatusWanted | Connected | LinesTyped):  # which no gateway passes on
            self._take(gateway, message.session, message)

    def look_soon(self) -> None:
        if self._unknown and not self._is_looking:
            self._is_looking = True
            self._start(self._look())

    def release_arrived(self) -> None:
        for id in [id for id in self._unknown if id in self._sessions.by_id]:
            self._release(id)

    def _take(self, gateway: Peer, id: int, message: _ForSession) -> None:
        if id in self._unknown:
            self._unknown[id][2].append(message)
        elif session := self._sessions.by_id.get(id):
            # Whatever comes before a Present was meant for an earlier stay of the session on this node.
            if session.gateway or isinstance(message, Present | Disconnected):
                self._sessions.take(gateway, session, message)
        elif isinstance(message, Present):
            if message.stage == "new" and self._is_lobby:
                self._sessions.take(gateway, self._sessions.open(message), message)
            else:
                self._unknown[id] = gateway, message, []
                self.look_soon()

    def _release(self, id: int) -> None:
        gateway, present, rest = self._unknown.pop(id)
        for message in (present, *rest):
            self._take(gateway, id, message)

    async def _look(self) -> None:
        try:
            while self._unknown:
                await self._inbox.read()  # which nearly always brings them
                if ids := list(self._unknown):
                    zones = {row.id: row.zone for row in await self._store.sessions(ids)}
                    await self._inbox.read()  # for those that were handed to us between the two
                    for id in filter(self._unknown.__contains__, ids):
                        self._settle(id, zones.get(id))
        finally:
            self._is_looking = False

    def _settle(self, id: int, zone: str | None) -> None:
        gateway, present, rest = self._unknown[id]
        latest = [each for each in (present, *rest) if isinstance(each, Present)][-1]
        if zone is None and self._is_lobby:
            self._sessions.open(latest)
            self._release(id)
        else:
            del self._unknown[id]
            self._sender.send(gateway, Moved(id, zone or LOBBY, latest.number))
