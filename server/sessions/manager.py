"""The game's end of the protocol: keeps the open sessions, and acts on the gateway's messages."""

import asyncio
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from db.rows import Saved
from db.store import Committer
from server.game import Game
from server.protocol import (
    Connected,
    Disconnected,
    GmcpReceived,
    GmcpSwitched,
    InputEnded,
    LinesTyped,
    Notice,
    Page,
    Refused,
    ShuttingDown,
    StatusWanted,
    Terminal,
    TerminalChanged,
    ToGame,
    ToGateway,
)
from server.sessions.admission import Admission
from server.sessions.build_page.analyst import Analyst
from server.sessions.build_page.requests import BuildRequests
from server.sessions.counters import Counters
from server.sessions.gmcp.jobs import Jobs
from server.sessions.gmcp.packages import ALL_PACKAGES, USUAL_PACKAGES
from server.sessions.gmcp.rooms import RoomMessages
from server.sessions.login import Logins
from server.sessions.login_worker import LoginWorker
from server.sessions.outbox import Outbox
from server.sessions.session import Services, Session
from server.sessions.status import StatusReporter
from server.sessions.tickets import Tickets
from server.world.events import Move
from server.world.refusal import Refusal

_PAUSED = "The server cannot save just now, so play is paused. Nothing that you were told is lost."
_RESUMED = "The server can save again, and play goes on."
_SHUTTING_DOWN = "The server is shutting down. Goodbye."


class SessionManager:
    def __init__(
        self,
        game: Game,
        saved: Saved,
        store: Committer,
        admission: Admission,
        send: Callable[[ToGateway], None],
        analyst: Analyst | None = None,
    ) -> None:
        """`saved` is what `game` was loaded from, and `send` takes a message to the gateway."""
        world = self._world = game.world
        self._game = game
        self._admission = admission
        self._send = send
        self._counters = counters = Counters()
        self.outbox = self._new_outbox(store)
        worker = LoginWorker(admission)
        self._services = Services(
            game=game,
            outbox=self.outbox,
            logins=self._new_logins(worker),
            worker=worker,
            tickets=Tickets(world, game.accounts, saved.tickets),
            rooms=RoomMessages(world, saved.room_numbers),
            jobs=Jobs(world.clock),
            building=BuildRequests(game, analyst, self.outbox.flush_soon),
            counters=counters,
            send=send,
        )
        self._status = StatusReporter(world, counters, admission.refusals)
        self._sessions: dict[int, Session] = {}
        self._is_shutting_down = False
        self._all_closed = asyncio.Event()

    def receive(self, message: ToGame) -> None:
        """Act on a message from the gateway."""
        if type(message) is LinesTyped:  # as nearly always, and quicker than `match`
            session = self._sessions.get(message.session)
            if session and session.screen.farewell is None:
                self._counters.lines += len(message.lines)
                session.input.add(message.lines)
            return
        match message:
            case Connected(id, address, ticket):
                self._open(id, address, ticket)
            case TerminalChanged(id, terminal, height) if session := self._sessions.get(id):
                session.screen.set_terminal(terminal, height)
            case GmcpSwitched(id, on, all_packages) if session := self._sessions.get(id):
                self._follow_moves()
                session.set_gmcp((ALL_PACKAGES if all_packages else USUAL_PACKAGES) if on else None)
            case GmcpReceived(id, text) if (session := self._sessions.get(id)) and session.screen.gmcp:
                session.screen.gmcp.receive(text, session.player if session.screen.has_avatar else None)
            case InputEnded(id) if (session := self._sessions.get(id)) and not session.is_over:
                session.input.finish(partial(session.quit, ""))
            case Disconnected(id) if id in self._sessions:
                self._close(self._sessions.pop(id))
            case Refused(reason, address, detail):
                self._admission.refusals.note(reason, address, detail)
            case StatusWanted():
                self._send(self._status.report(len(self._sessions), self._is_shutting_down))

    async def shut_down(self, seconds: float) -> bool:
        """Say goodbye to everyone and commit. Returns False if that commit is not done within `seconds`."""
        self._is_shutting_down = True
        self._send(ShuttingDown())
        self._world.clock.stop(True)
        for session in self._sessions.values():
            session.quit("The server is shutting down. Everything is saved. Goodbye.", keep_ticket=True)
        for session in self._sessions.values():
            session.end()
        await self._services.building.finish_writes()
        self._game.store_everything()
        saved = await self.outbox.drain(seconds)
        if not saved:
            for id in self._sessions:
                self._send(Notice(id, _SHUTTING_DOWN))
        elif self._sessions:
            with suppress(TimeoutError):  # a client that does not read its goodbye is not waited for
                await asyncio.wait_for(self._all_closed.wait(), 1.0)
        return saved

    # A node of a cluster has its own kinds of these three.

    def _new_outbox(self, store: Committer) -> Outbox:
        return Outbox(self._world.journal, store, self._send, self._counters, self._pause)

    def _new_logins(self, worker: LoginWorker) -> Logins:
        return Logins(self._game, self._admission, worker)

    def _new_session(self, id: int, address: str, ticket: str | None) -> Session:
        return Session(self._services, id, address, ticket)

    def _open(self, id: int, address: str, ticket: str | None) -> None:
        session = self._sessions[id] = self._new_session(id, address, ticket)
        self._all_closed.clear()
        if self._world.clock.stopped:
            self._send(Notice(id, _PAUSED))
        try:
            self._admission.admit(address)
            if self._is_shutting_down:
                raise Refusal(_SHUTTING_DOWN)
        except Refusal as refusal:
            self._send(Page(id, [(str(refusal), "problem")], Terminal(), "", 0, last=True))
            session.end()
        else:
            session.begin(self._admission.limits.login_seconds)

    def _close(self, session: Session) -> None:
        self._admission.leave(session.address)
        if not self._sessions:
            self._all_closed.set()
        session.end()
        session.set_gmcp(None)

    def _pause(self, paused: bool) -> None:
        """Stop the world while commits fail, so that the work waiting for the database cannot grow."""
        self._world.clock.stop(paused)
        for id, session in list(self._sessions.items()):
            self._send(Notice(id, _PAUSED if paused else _RESUMED))
            session.input.run()

    def _follow_moves(self) -> None:
        """Start telling subscriptions of moves. Until the first client uses GMCP, a move need not pay."""
        if self._note_move not in self._world.hooks.after_move:
            self._world.hooks.after_move.append(self._note_move)

    def _note_move(self, move: Move) -> None:
        session = self._game.clients[move.player]
        if isinstance(session, Session) and session.screen.gmcp and not move.is_step:
            session.screen.gmcp.note_room_entered(move.player.room)
