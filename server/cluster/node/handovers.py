"""Hands players and their sessions to other nodes, and takes them in."""

import logging

from db.node_store import LOBBY
from db.rows import SessionRow
from server.cluster.node.avatars import Avatars
from server.cluster.node.directory import Directory
from server.cluster.node.presence import Presences
from server.cluster.node.remote_commands import RemoteCommands
from server.cluster.node.rows import from_named, named
from server.cluster.node.sender import Sender
from server.cluster.node.session import NodeSession
from server.cluster.node.sessions import NodeSessions
from server.cluster.node.stored_messages import Handover, Logout, Quit, Takeover
from server.game import Game
from server.world.entities import Player
from server.world.refusal import Refusal
from server.world.transaction import transact

log = logging.getLogger(__name__)


class Handovers:
    """A player is handed over as a batch begins, so the move and the handover are in one commit."""

    def __init__(
        self,
        game: Game,
        sessions: NodeSessions,
        avatars: Avatars,
        presences: Presences,
        directory: Directory,
        commands: RemoteCommands,
        sender: Sender,
        is_lobby: bool,
    ) -> None:
        self.deletions: set[Player] = set()  # of those who are logging out
        self._game, self._world, self._sessions, self._due = game, game.world, sessions, sessions.due
        self._avatars, self._presences, self._directory = avatars, presences, directory
        self._commands, self._sender, self._is_lobby = commands, sender, is_lobby

    @property
    def has_work(self) -> bool:
        return bool(
            self._due.logouts or self._due.takeovers or (self._world.leaving and self._ready_to_leave())
        )

    # Sending

    def send_all(self) -> None:
        while self._due.logouts:
            player, ends_ticket = self._due.logouts.popitem()
            if not (self._is_lobby or player.is_online):
                avatar, is_deleted = self._avatars.unload(player), player in self.deletions
                self.deletions.discard(player)
                self._presences.hand_over(player, None)
                self._sender.store(LOBBY, Logout(player.key, avatar, ends_ticket, is_deleted))
        while self._due.takeovers:
            session, player = self._due.takeovers.popitem()
            zone = self._presences.zone_of(player.key)
            self._pass_on(Takeover(player.key, self._with_last_page(session, session.row(zone))), zone)
            self._sessions.send_on(session, zone)
        for player, session in self._ready_to_leave():
            self._send(player, session)

    def _ready_to_leave(self) -> list[tuple[Player, NodeSession]]:
        """One who has not been presented yet, or is busy, stays. Their output or command would be lost."""
        pairs = [(player, self._game.clients.get(player)) for player in self._world.leaving]
        return [
            (player, each)
            for player, each in pairs
            if isinstance(each, NodeSession) and each.gateway and not each.is_busy
        ]

    def _send(self, player: Player, session: NodeSession) -> None:
        game, arrival = self._game, self._world.leaving[player]
        zone = LOBBY if session.errand else player.room.definition.zone
        row = session.row(zone)
        memory, leader = game.dispatcher.memory_of(player), game.following.release(player)
        last_speaker = game.replies.last_speaker(player)
        game.release(player)
        row = self._with_last_page(session, row)
        self._sessions.send_on(session, zone)
        message = Handover(
            player=player.key,
            avatar=self._avatars.unload(player),
            session=row,
            arrival=arrival,
            account=named(self._directory.rows_of(player)),
            away=game.profiles.away.get(player),
            leader=leader.key if isinstance(leader, Player) else None,
            last_speaker=last_speaker.key if last_speaker else None,
            # For `again`, and only a move, since no other typed line may be stored.
            last_line=memory.line if " " not in memory.line and memory.room is not player.room else "",
            errand=session.errand,
        )
        self._presences.hand_over(player, zone, session.address)
        self._pass_on(message, zone)

    def _with_last_page(self, session: NodeSession, row: SessionRow) -> SessionRow:
        """Count, in the row with which a session leaves, the page that this batch has for it."""
        sorter = self._sessions.outbox.sorter
        sorter.collect()
        return row._replace(pages=row.pages + bool(sorter.sorted.get(session.screen)))

    def _pass_on(self, message: Handover | Takeover, zone: str) -> None:
        message.session = message.session._replace(zone=zone)
        self._world.journal.write(message.session)
        self._sender.store(zone, message)

    # Receiving

    def take_player(self, message: Handover) -> None:
        game, players = self._game, self._world.players
        if message.player not in players:
            self._directory.load(from_named(message.account))
        player, session = players[message.player], self._sessions.restore(message.session)
        self._presences.take_over(player)
        self._avatars.load(player, message.avatar)
        if message.away is not None:
            game.profiles.away[player] = message.away
        if speaker := players.get(message.last_speaker or ""):
            game.replies.note(speaker, player)
        memory = game.dispatcher.memory_of(player)
        memory.line, memory.previous_room = (
            message.last_line,
            self._world.rooms.get(message.arrival.origin or ""),
        )
        session.resume(player, message.arrival)
        leader = players.get(message.leader or "")
        if leader and self._world.room_of(leader) and not game.following.is_refusing(leader):
            game.following.link(player, leader)
        if message.errand:
            self._commands.run(player, message.errand)

    def take_logout(self, message: Logout) -> None:
        player = self._world.players[message.player]
        self._presences.take_over(player)
        self._avatars.load(player, message.avatar)
        self._presences.note_login_or_logout(player)
        if message.ends_ticket:
            self._sessions.services.tickets.revoke(player)
        if message.is_deleted and transact(self._world, "a deletion", self._game.accounts.delete, player):
            log.info("%s deleted their character", player.name)

    def take_session(self, message: Takeover) -> None:
        player = self._world.players.get(message.player)
        if player.is_remote if player else not self._is_lobby:
            self._pass_on(message, self._presences.zone_of(message.player))
            return
        session = self._sessions.restore(message.session)
        try:
            if player is None or player in self.deletions:
                raise Refusal("That character has just been renamed or deleted.")
            self._game.sanctions.require_unbanned(session.address, player)  # a ban can overtake a login
        except Refusal as refusal:
            session.quit(str(refusal))
        else:
            session.take_avatar(player, None)

    def take_quit(self, message: Quit) -> None:
        if player := self._world.online.get(message.player):
            self._game.clients[player].quit(message.farewell)  # which for a remote one passes it on
