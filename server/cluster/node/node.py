"""Puts the parts of a node together round a game, for as long as it holds its zones."""

import asyncio
import logging
from collections.abc import Coroutine, Sequence
from typing import Any

from db.node_store import LOBBY, Claim, NodeStore
from db.rows import Change, NodeMessageRow
from db.store import DatabaseError, DatabaseLost
from server.cluster import messages as bus
from server.cluster.bus import BEAT_SECONDS, Bus, BusHealth
from server.cluster.node import stored_messages as stored
from server.cluster.node.avatars import Avatars
from server.cluster.node.directory import Directory
from server.cluster.node.foreign_rows import ForeignRows
from server.cluster.node.handovers import Handovers
from server.cluster.node.inbox import Inbox
from server.cluster.node.other_nodes import OtherNodes
from server.cluster.node.partition import Part
from server.cluster.node.passwords import RemoteLogins, answer_request
from server.cluster.node.presence import Presences
from server.cluster.node.presenting import Presenting
from server.cluster.node.remote_commands import RemoteCommands
from server.cluster.node.remote_output import RemoteOutput
from server.cluster.node.requests import Requests
from server.cluster.node.sender import Addressed, Sender
from server.cluster.node.sessions import NodeSessions
from server.cluster.peers import Peer, Peers
from server.game import Game
from server.protocol import Page
from server.sessions.admission import Admission
from server.sessions.build_page.analyst import Analyst
from server.sessions.login import Logins
from server.sessions.login_worker import LoginWorker
from server.sessions.screen import Screen

log = logging.getLogger(__name__)


class Node:
    def __init__(
        self,
        game: Game,
        part: Part,
        claim: Claim,
        store: NodeStore,
        transport: Bus,
        health: BusHealth,
        admission: Admission,
        analyst: Analyst | None = None,
    ) -> None:
        """`game` must have been made from `part`."""
        self.game, self._world, self._store, self._health, self._claim = (
            game,
            game.world,
            store,
            health,
            claim,
        )
        self.lost: asyncio.Future[DatabaseLost] = asyncio.get_running_loop().create_future()
        self.is_lobby = is_lobby = LOBBY in claim.zones
        self._zones = sorted(claim.zones if part.share.zones is None else part.share.zones)
        self._tasks: set[asyncio.Task[None]] = set()
        self._is_leaving = False
        home_zone = min(claim.zones)

        self._peers = peers = Peers(transport, health, f"node-{store.epoch}", self)
        self._sender = sender = Sender(game.world, peers, store.epoch, self.flush_soon)
        self.others = OtherNodes(game.world, peers, store)
        self._presences = presences = Presences(game, admission, sender, home_zone)
        requests, avatars = Requests(), Avatars(game)

        def new_logins(worker: LoginWorker) -> Logins:
            if is_lobby:
                return Logins(game, admission, worker)
            return RemoteLogins(
                game, admission, worker, sender, requests, lambda each: self._handovers.deletions.add(each)
            )

        self._sessions = sessions = NodeSessions(
            game, part.saved, self, admission, analyst, sender, presences, home_zone, new_logins
        )
        sessions.outbox.batches = self
        self._directory = directory = Directory(game, sessions.services.rooms, presences, sender, is_lobby)
        self._foreign = ForeignRows(game, avatars, presences, sender, is_lobby)
        self._output = RemoteOutput(game, presences, sender)
        self._inbox = Inbox(store, part.share.zones, game.world.journal, sender, self._open)
        self._commands = commands = RemoteCommands(
            sessions.services, presences, sender, self._inbox, requests, is_lobby, self._start
        )
        self._handovers: Handovers = Handovers(
            game, sessions, avatars, presences, directory, commands, sender, is_lobby
        )
        self._presenting = Presenting(sessions, store, self._inbox, sender, is_lobby, self._start)
        avatars.forget_the_homeless()
        self._go_on_from(part)

    def _go_on_from(self, part: Part) -> None:
        self._presences.learn(part.presence)
        were_in_homes = {row.player for row in part.saved.home_stays}
        for row in part.sessions:
            session = self._sessions.restore(row)
            if row.player:
                session.has_lost_output = row.player in were_in_homes  # so they are shown where they are
                session.resume(self._world.players[row.player], None)
            else:
                session.end()
        self._avatars_at_start: dict[str, stored.Avatar] | None = part.avatars
        self._inbox.take(part.messages)
        self._avatars_at_start = None

    async def begin(self) -> None:
        """Tell the database and the other processes that it is ready. Raises DatabaseError."""
        await self._store.beat()
        await self.others.look()
        self._peers.beat()
        self._start(self._keep_beating())
        self._start(self._keep_looking())
        self.flush_soon()

    def flush_soon(self) -> None:
        self._sessions.outbox.flush_soon()

    def stop_others(self) -> None:
        for node in self._peers.nodes:
            self._sender.send(node, bus.Stop())

    async def stop(self, seconds: float) -> bool:
        """Commit and send everything, and tell the gateways to wait. False if that takes too long."""
        is_saved = await self._sessions.stop(seconds)
        await self._peers.drain(1.0)
        self._is_leaving = True
        self._peers.beat()
        return is_saved

    def forget(self) -> None:
        """Stop at once. Nothing more is committed or sent."""
        self._peers.close()
        self._sessions.forget()
        for task in self._tasks:
            task.cancel()

    # Batches

    async def commit(self, changes: Sequence[Change]) -> None:
        try:
            await self._store.commit(changes)
        except DatabaseLost as error:
            self._lose(error)
            raise

    @property
    def has_work(self) -> bool:
        return bool(self._sender.queued) or self._directory.has_work or self._handovers.has_work

    def begin_batch(self) -> list[Change]:
        self._sessions.finish_ending()
        changes = self._foreign.take_own_changes()
        self._handovers.send_all()
        return changes + self._foreign.take_own_changes(after_handovers=True)

    def end_batch(self, changes: list[Change], pages: list[tuple[Screen, Page]]) -> list[Addressed]:
        sorter = self._sessions.outbox.sorter
        outgoing = self._sessions.number(pages)
        changes += self._foreign.take_own_changes()
        changes += self._foreign.take_own_changes()  # the messages that passed any on
        changes += self._sessions.take_rows(is_committing=bool(changes))
        zones = dict.fromkeys(each.zone for each in changes if type(each) is NodeMessageRow)
        outgoing += [
            (node, bus.MessagesStored()) for node in dict.fromkeys(map(self._peers.node_of, zones)) if node
        ]
        outgoing += (
            self._directory.updates(changes) + self._output.addressed(sorter.remote) + self._sender.queued
        )
        sorter.remote, self._sender.queued = [], []
        return outgoing

    def fail(self) -> None:
        log.exception("the node met a fault in the server, so it starts again from the database")
        self._lose(DatabaseLost("after a fault"))

    # Messages

    def beat(self) -> bus.Beat:
        return bus.Beat(
            sender=self._peers.id,
            epoch=self._store.epoch,
            zones=self._zones,
            is_whole=self._claim.is_whole,
            is_leaving=self._is_leaving,
            stamp=self._sender.stamp(),
            files=self.others.own_files,
            unserved=len(self.others.unserved),
            status=self._sessions.status(),
        )

    def found(self, peer: Peer, was_lost: bool) -> None:
        if peer.is_node:
            self._sender.see(peer.beat.stamp)
            self.others.meet(peer)
            self._directory.meet(peer)
            self._output.send_held()
            self._commands.forget_unanswered()
        elif was_lost:
            self._sender.send(peer, bus.Forgotten())

    def replaced(self, peer: Peer, undelivered: list[bus.OnLink]) -> None:
        for message in undelivered:
            if isinstance(message, bus.Told):
                self._output.pass_on(message)

    def receive(self, peer: Peer, message: bus.OnLink) -> None:
        match message:
            case bus.Lines() | bus.Present() | bus.Passed():
                self._presenting.receive(peer, message)
            case bus.MessagesStored():
                self._start(self._inbox.read())
            case bus.Told():
                peer.link.acknowledge()  # before it is shown, or our successor would be sent it again
                if rest := self._output.deliver(message):
                    self._start(self._pass_on(rest))
            case bus.DirectoryUpdate():
                self._directory.receive(message)
            case bus.Answer():
                self._commands.hear(message)
            case bus.PasswordRequest() if self.is_lobby:
                self._start(self._answer(peer, message))
            case bus.Stop():
                self.game.shutdown.on_due()

    async def _pass_on(self, told: bus.Told) -> None:
        await self._inbox.read()  # they may be on their way here
        self._output.pass_on(told)

    async def _answer(self, peer: Peer, request: bus.PasswordRequest) -> None:
        self._sender.send(peer, await answer_request(self._sessions.services, request))

    def _open(self, body: str) -> None:
        try:
            self._act(stored.decode_stored(body))
        except Exception:
            if self._avatars_at_start is None:
                self.fail()
            else:  # or it would fail at every start
                log.exception("a message from another node met a fault in the server, and is dropped")

    def _act(self, message: stored.Stored) -> None:
        if self._avatars_at_start and isinstance(message, stored.Handover | stored.Logout):
            message.avatar = self._avatars_at_start[message.player]
        match message:
            case stored.Handover():
                self._handovers.take_player(message)
            case stored.Logout():
                self._handovers.take_logout(message)
            case stored.Takeover():
                self._handovers.take_session(message)
            case stored.Quit():
                self._handovers.take_quit(message)
            case stored.RunCommand():
                self._commands.receive(message)
            case stored.Rows():
                self._foreign.receive(message)
            case stored.NameChanged():
                self._foreign.follow(message)
        self._presenting.release_arrived()

    # Beats and tasks

    async def _keep_beating(self) -> None:
        while True:
            await asyncio.sleep(BEAT_SECONDS)
            self._sessions.cut_off(not self._health.works)
            self._peers.beat()
            self._sessions.beat()
            if self._world.is_split:
                self._directory.beat()

    async def _keep_looking(self) -> None:
        """It is apart from the beats on the bus, which must go on while the database is slow."""
        while True:
            await asyncio.sleep(BEAT_SECONDS)
            await self._guarded(self._look())

    async def _look(self) -> None:
        if self._health.works:
            await self._store.beat()
        await self.others.look()
        await self._inbox.read()
        self._presenting.look_soon()

    def _start(self, work: Coroutine[Any, Any, None]) -> None:
        task = asyncio.create_task(self._guarded(work))
        self._tasks.add(task)
        task.add_done_callback(self._tasks.discard)
        task.add_done_callback(lambda _: work.close())  # in case it was cancelled before it began

    async def _guarded(self, work: Coroutine[Any, Any, None]) -> None:
        try:
            await work
        except DatabaseLost as error:
            self._lose(error)
        except DatabaseError:
            pass  # the next beat tries again, and the next commit reports it
        except Exception:
            log.exception("the node met a fault in the server")

    def _lose(self, error: DatabaseLost) -> None:
        if not self.lost.done():
            self.lost.set_result(error)
            self.forget()
