"""A node's end of its links to gateways: takes the sessions that they present, and stores how far each is."""

import logging
from collections.abc import Callable, Iterable

from db.rows import Change, Deletion, Saved, SessionRow
from db.store import Committer
from server.cluster.messages import Closed, Lines, Moved, Noticed, Present, Shown, Waiting, gateway_of
from server.cluster.node.outbox import NodeOutbox
from server.cluster.node.presence import Presences
from server.cluster.node.sender import Addressed, Sender
from server.cluster.node.session import Due, NodeSession
from server.cluster.peers import Peer
from server.game import Game
from server.protocol import (
    Connected,
    Disconnected,
    Notice,
    Page,
    ServerStatus,
    ToGame,
    ToGateway,
)
from server.sessions.admission import Admission
from server.sessions.build_page.analyst import Analyst
from server.sessions.login import Logins
from server.sessions.login_worker import LoginWorker
from server.sessions.manager import SessionManager
from server.sessions.screen import Screen
from server.sessions.session import Services

log = logging.getLogger(__name__)


class NodeSessions(SessionManager):
    outbox: NodeOutbox

    def __init__(
        self,
        game: Game,
        saved: Saved,
        store: Committer,
        admission: Admission,
        analyst: Analyst | None,
        sender: Sender,
        presences: Presences,
        home_zone: str,
        new_logins: Callable[[LoginWorker], Logins],
    ) -> None:
        self.due = Due()
        self.by_id: dict[int, NodeSession] = {}
        self._sender, self._presences, self._home_zone, self._logins = (
            sender,
            presences,
            home_zone,
            new_logins,
        )
        self._gone: dict[Screen, NodeSession] = {}  # to other nodes, and due a last page
        self._cannot_save = self._is_cut_off = self._is_stopping = False
        super().__init__(game, saved, store, admission, self._send_now, analyst)
        self._sessions = self.by_id  # type: ignore[assignment]

    @property
    def services(self) -> Services:
        return self._services

    def status(self) -> ServerStatus:
        return self._status.report(len(self.by_id), shutting_down=False)

    # Sessions that come and go

    def open(self, message: Present) -> NodeSession:
        """Begin a session's login, or hang up on one that has been playing and is no longer anywhere."""
        if message.stage in ("new", "logging in"):
            self.receive(Connected(message.session, message.address, message.ticket))
            return self.by_id[message.session]
        session = self.restore(SessionRow(message.session, self._home_zone, None, message.address, 0, 0, ""))
        session.quit("You have been logged out. Please connect again.")
        return session

    def restore(self, row: SessionRow) -> NodeSession:
        """Take a session that has logged in before. The caller gives it its player, or ends it."""
        if old := self.by_id.get(row.id):
            self._close(old)
        session = self.by_id[row.id] = NodeSession(
            self._services, self._presences, self.due, row.id, row.address, None
        )
        session.restore(row)
        self._admission.count(row.address)
        return session

    def send_on(self, session: NodeSession, zone: str) -> None:
        """Give up a session that the batch in hand hands to the node of `zone`."""
        session.let_go()
        del self.by_id[session.id]
        self._admission.leave(session.address)
        self._gone[session.screen] = session
        self.due.changed.pop(session, None)
        self._sender.send(session.gateway, Moved(session.id, zone, session.times_presented))

    def take(self, gateway: Peer, session: NodeSession, message: Present | Lines | ToGame) -> None:
        match message:
            case Lines():
                self._counters.lines += session.take(message)
            case Present():
                for setting in message.settings:
                    self.receive(setting.open())
                session.present(gateway, message)
            case Disconnected():
                self.disconnect(session)
                self._sender.send(gateway, Closed(session.id))
            case _:
                self.receive(message)

    def disconnect(self, session: NodeSession) -> None:
        self.receive(Disconnected(session.id))
        self.due.changed.pop(session, None)
        if session.stored:
            self._world.journal.write(Deletion(session.stored))
        self.outbox.flush_soon()

    def beat(self) -> None:
        """Log out the players of lost gateways, and ask the others to present the sessions that wait."""
        by_gateway: dict[str, list[NodeSession]] = {}
        for session in self.by_id.values():
            by_gateway.setdefault(gateway_of(session.id), []).append(session)
        peers = self._sender.peers
        for id, sessions in by_gateway.items():
            if peers.is_lost(id):
                log.warning("%s is lost, so its players are logged out", id)
                for session in sessions:
                    self.disconnect(session)
            elif waiting := [session.id for session in sessions if session.gateway is None]:
                self._sender.send(peers.by_id.get(id), Waiting(waiting, self._home_zone))

    # A batch

    def finish_ending(self) -> None:
        while self.due.ending:
            self.due.ending.popitem()[0].end()

    def number(self, pages: Iterable[tuple[Screen, Page]]) -> list[Addressed]:
        """Turn a batch's pages into messages. Their sessions' rows must be taken after this."""
        gone, self._gone, told = self._gone, {}, list[Addressed]()
        for screen, page in pages:
            session = gone.get(screen) or self.by_id.get(page.session)
            if screen in gone:  # the next node's first page has the prompt
                page.prompt = "" if page.messages else None
            if session and session.screen is screen and (page.prompt is not None or page.gmcp):
                if (shown := session.shown(page)) and session.gateway:
                    told.append((session.gateway, shown))
                if screen not in gone:
                    self.due.changed[session] = None
        return told

    def take_rows(self, is_committing: bool) -> list[Change]:
        """Return the rows that have changed. A new page alone is no reason for a commit."""
        changed = [
            each for each in self.due.changed if each.has_logged_in and self.by_id.get(each.id) is each
        ]
        self.due.changed.clear()
        rows = {each: row for each in changed if (row := each.row(self._home_zone)) != each.stored}
        if not is_committing and all(
            each.stored and row == each.stored._replace(pages=row.pages) for each, row in rows.items()
        ):
            return []
        for session, row in rows.items():
            session.stored = row
        return list(rows.values())

    # Pausing and stopping

    def cut_off(self, is_cut_off: bool) -> None:
        """Stop the world while the bus is down, so that nothing piles up for players who cannot be told."""
        if is_cut_off != self._is_cut_off:
            self._is_cut_off = is_cut_off
            self._stop_or_go()

    async def stop(self, seconds: float) -> bool:
        """Commit everything, and leave the players logged in. False if that takes over `seconds`."""
        self._is_stopping = True
        self._stop_or_go()
        await self._services.building.finish_writes()
        self._game.store_everything()
        return await self.outbox.drain(seconds)

    def forget(self) -> None:
        """Make sure that nothing more happens, and that nothing more is committed or sent."""
        self._is_stopping = True
        self._stop_or_go()
        self.outbox.close()
        for session in self.by_id.values():
            session.let_go()

    def _pause(self, paused: bool) -> None:
        self._cannot_save = paused
        super()._pause(paused)
        self._stop_or_go()

    def _stop_or_go(self) -> None:
        self._world.clock.stop(self._cannot_save or self._is_cut_off or self._is_stopping)
        for session in list(self.by_id.values()):
            session.input.run()

    def _send_now(self, message: ToGateway) -> None:
        """Send what needs no commit. The gateway itself holds a client's input."""
        if (
            isinstance(message, Notice | Page)
            and (session := self.by_id.get(message.session))
            and session.gateway
        ):
            session.gateway.send(
                Noticed(session.id, message.text) if isinstance(message, Notice) else Shown(message, 0, 0)
            )

    def _new_outbox(self, store: Committer) -> NodeOutbox:
        return NodeOutbox(self._world.journal, store, self._send, self._counters, self._pause)

    def _new_logins(self, worker: LoginWorker) -> Logins:
        return self._logins(worker)

    def _new_session(self, id: int, address: str, ticket: str | None) -> NodeSession:
        session = NodeSession(self._services, self._presences, self.due, id, address, ticket)
        session.gateway = self._sender.peers.by_id[gateway_of(id)]
        return session
