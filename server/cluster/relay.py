"""A gateway's end of the cluster: passes each session's messages to the node that has it, and back.

It keeps every line until a node has committed it as done, and all that a client has said of itself. So it can
present a session to another node at any time.
"""

import asyncio
import logging
import secrets
from collections.abc import Callable
from dataclasses import dataclass, field, replace

from db.node_store import LOBBY
from server.cluster.bus import BEAT_SECONDS, SILENT_SECONDS, Bus, BusHealth
from server.cluster.messages import (
    Beat,
    Closed,
    Forgotten,
    Lines,
    Moved,
    Noticed,
    OnLink,
    Passed,
    Present,
    Shown,
    Stage,
    Waiting,
    gateway_of,
)
from server.cluster.peers import Peer, Peers
from server.protocol import (
    Connected,
    Disconnected,
    GmcpReceived,
    GmcpSwitched,
    HoldInput,
    InputEnded,
    LinesTyped,
    Notice,
    Page,
    Refused,
    ServerStatus,
    ShuttingDown,
    StatusWanted,
    Terminal,
    TerminalChanged,
    ToGame,
    ToGateway,
    TypedLine,
)

log = logging.getLogger(__name__)

PLEASE_WAIT = "The game is not answering just now. Please wait: whatever you type is kept, and will be done."
GOES_ON = "The game goes on."
_GOODBYE = "This gateway is shutting down. Please connect again."

_MOST_KEPT_LINES = 200  # past this the client is not read, so the rest of a paste waits there
_MOST_KEPT_CHOICES = 20  # of GMCP packages
_MOST_PASSED_WHILE_WAITING = 100  # messages other than lines, such as GMCP's
_NO_STATUS = ServerStatus("Interspace", 0, True, False, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0.0, 0, {})


@dataclass(slots=True, eq=False)
class _Session:
    opening: Connected
    zone: str = LOBBY
    node: Peer | None = None  # to which it has been presented
    times_presented: int = 0
    presented_at: float = 0.0
    stage: Stage = "new"
    lines: list[TypedLine] = field(default_factory=list)  # those that are not done
    lines_done: int = 0
    pages: int = 0
    terminal: TerminalChanged | None = None
    gmcp: list[ToGame] = field(default_factory=list)  # its switch, and the client's choices since
    endings: list[ToGame] = field(default_factory=list)
    is_held: bool = False
    is_told_to_wait: bool = False
    passed_while_waiting: int = 0


def new_first_session() -> int:
    """Choose where a gateway's session ids start, so that they are unlike those of any other."""
    return (secrets.randbits(31) << 32) + 1


class Relay:
    """It stands where the single process has its SessionManager."""

    def __init__(self, bus: Bus, send: Callable[[ToGateway], None], first_session: int) -> None:
        """`send` takes a message to the Router, whose session ids start at `first_session`."""
        self._send = send
        self._sessions: dict[int, _Session] = {}
        self._health = BusHealth(bus)
        self._peers = Peers(bus, self._health, gateway_of(first_session), self)
        self._loop = asyncio.get_running_loop()
        self._tick()

    async def wait_for_lobby(self) -> None:
        """Wait a moment at the start, so that the first clients need not be told to wait."""
        end = self._loop.time() + 2 * BEAT_SECONDS
        while self._peers.node_of(LOBBY) is None and self._loop.time() < end:
            await asyncio.sleep(0.02)
        if self._peers.node_of(LOBBY) is None:
            log.warning("no node serves the start room yet, so players are asked to wait")

    # From the router

    def take(self, message: ToGame) -> None:
        match message:
            case LinesTyped(id, lines):
                session = self._sessions[id]
                if session.node:
                    session.node.send(Lines(id, session.lines_done + len(session.lines) + 1, lines))
                session.lines += lines
                self._hold_if_full(session)
            case Connected(id):
                self._sessions[id] = _Session(message)
                self._present(self._sessions[id])
            case StatusWanted():
                self._send(self._status())
            case Refused():
                if (lobby := self._peers.node_of(LOBBY)) and self._peers.is_answering(lobby):
                    lobby.send(Passed.of(message))
            case _ if message.session in self._sessions:
                self._pass_on(self._sessions[message.session], message)

    async def shut_down(self) -> None:
        """Disconnect everyone, and wait a moment for the nodes to log them out."""
        self._send(ShuttingDown())
        for id in list(self._sessions):
            self._send(Page(id, [(_GOODBYE, "plain")], Terminal(), "", 0, last=True))
        end = self._loop.time() + SILENT_SECONDS
        while self._sessions and self._loop.time() < end:
            await asyncio.sleep(0.01)
        self.close()

    def close(self) -> None:
        self._timer.cancel()
        self._peers.close()
        self._health.close()

    def _pass_on(self, session: _Session, message: ToGame) -> None:
        match message:
            case TerminalChanged():
                session.terminal = message
            case GmcpSwitched():
                session.gmcp = [message]
            case GmcpReceived(_, text) if text.lstrip()[:14].lower() == "core.supports." and session.gmcp:
                session.gmcp[1:] = [*session.gmcp[1:], message][-_MOST_KEPT_CHOICES:]
            case Disconnected(id) if session.stage == "new":
                del self._sessions[id]
            case InputEnded() | Disconnected():
                session.endings.append(message)
                session.passed_while_waiting = 0  # so it is always passed on
        session.passed_while_waiting = session.passed_while_waiting + 1 if session.is_told_to_wait else 0
        if session.node and session.passed_while_waiting <= _MOST_PASSED_WHILE_WAITING:
            session.node.send(Passed.of(message))

    def _hold_if_full(self, session: _Session) -> None:
        if session.is_held != (len(session.lines) > _MOST_KEPT_LINES):
            session.is_held = not session.is_held
            self._send(HoldInput(session.opening.session, session.is_held))

    def _status(self) -> ServerStatus:
        """The lobby's figures, with the counts of all nodes."""
        peers, lobby = self._peers, self._peers.node_of(LOBBY)
        if lobby is None or lobby.beat.status is None:
            return _NO_STATUS
        all_nodes = [node.beat.status for node in peers.nodes if node.beat.status]
        is_paused = lobby.beat.unserved > 0 or not all(map(peers.is_answering, peers.nodes))
        return replace(
            lobby.beat.status,
            paused=is_paused or any(each.paused for each in all_nodes),
            connections=sum(each.connections for each in all_nodes),
            lines=sum(each.lines for each in all_nodes),
            commits=sum(each.commits for each in all_nodes),
            commit_seconds=sum(each.commit_seconds for each in all_nodes),
            failed_commits=sum(each.failed_commits for each in all_nodes),
        )

    # From the nodes

    def beat(self) -> Beat:
        return Beat(self._peers.id)

    def found(self, peer: Peer, was_lost: bool) -> None:
        if peer.is_node:
            log.info("%s is answering", peer.id)
            for session in self._sessions.values():
                if self._peers.node_of(session.zone) is peer and (was_lost or session.node is not peer):
                    self._present(session)

    def replaced(self, peer: Peer, undelivered: list[OnLink]) -> None:
        for session in self._sessions.values():
            if session.node is peer:
                self._present(session)

    def receive(self, peer: Peer, message: OnLink) -> None:
        match message:
            case Shown(page, number, lines) if session := self._sessions.get(page.session):
                # A node that was silent for a while can have pages for a session that was offered elsewhere.
                is_current = session.node is peer and (not number or number == session.pages)
                if number > session.pages or (is_current and not (number and page.messages)):
                    self._show(session, page, number, lines)
            case Noticed(id, text) if self._session_on(peer, id):
                self._send(Notice(id, text))
            case Moved(id, zone, answers) if session := self._session_on(peer, id):
                if answers == session.times_presented:
                    session.zone, session.node = zone, None
                    if self._peers.node_of(zone) is not peer:  # which is asked again at the next beat
                        self._present(session)
            case Closed(id) if self._session_on(peer, id):
                del self._sessions[id]
            case Waiting(ids, zone):
                for id in ids:
                    self._offer(peer, id, zone)
            case Forgotten():
                for session in self._sessions.values():
                    if session.node is peer:
                        self._present(session, may_be_logged_out=True)

    def _session_on(self, peer: Peer, id: int) -> _Session | None:
        session = self._sessions.get(id)
        return session if session and session.node is peer else None

    def _show(self, session: _Session, page: Page, number: int, lines: int) -> None:
        if number or lines:
            session.pages = number
            session.stage = "playing"
        if session.is_told_to_wait:
            session.is_told_to_wait = False
            self._send(Notice(page.session, GOES_ON))
        self._send(page)
        if lines > session.lines_done:
            del session.lines[: lines - session.lines_done]
            session.lines_done = lines
            self._hold_if_full(session)

    def _offer(self, peer: Peer, id: int, zone: str) -> None:
        """Present a session to the node that says it has it, if the one that could say so has gone."""
        if (session := self._sessions.get(id)) is None:
            peer.send(Passed.of(Disconnected(id)))
        elif session.node is not peer and not self._peers.is_answering(session.node):
            session.zone = zone
            self._present(session)

    def _present(self, session: _Session, may_be_logged_out: bool = False) -> None:
        node = self._peers.node_of(session.zone)
        if node is None or (session.stage == "new" and not self._peers.is_answering(node)):
            session.node = None
            return
        may_be_logged_out = may_be_logged_out or self._health.may_seem_lost_since(session.presented_at)
        if session.stage == "logging in" and session.lines and may_be_logged_out:
            session.stage = "playing"  # for all we know, so its lines must not be done again from the first
        session.node, session.presented_at = node, self._loop.time()
        session.times_presented += 1
        id, address, ticket = session.opening.session, session.opening.address, session.opening.ticket
        settings = [Passed.of(each) for each in (session.terminal, *session.gmcp) if each]
        node.send(
            Present(id, session.times_presented, address, ticket, session.stage, session.pages, settings)
        )
        if session.stage == "new":
            session.stage = "logging in"
        if session.lines:
            node.send(Lines(id, session.lines_done + 1, session.lines.copy()))
        for ending in session.endings:
            node.send(Passed.of(ending))

    def _tick(self) -> None:
        self._timer: asyncio.TimerHandle = self._loop.call_later(BEAT_SECONDS, self._tick)
        self._peers.beat()
        answering = {node for node in self._peers.nodes if self._peers.is_answering(node)}
        for id, session in list(self._sessions.items()):
            if session.node is None:
                self._present(session)
            must_wait = session.node not in answering
            if must_wait != session.is_told_to_wait:
                session.is_told_to_wait = must_wait
                self._send(Notice(id, PLEASE_WAIT if must_wait else GOES_ON))
