"""Keeps every node's copy of the lobby's names, roles, shared preferences, sanctions and room numbers."""

from collections.abc import Iterable
from itertools import filterfalse

from db.node_store import LOBBY
from db.rows import AccountRow, Change, Deletion, PreferenceRow, RoomNumberRow, Row, SanctionRow
from db.tables import key_of
from server.cluster.messages import DirectoryUpdate
from server.cluster.node.presence import Presences
from server.cluster.node.rows import as_cached, from_named, is_cached, is_private, named
from server.cluster.node.sender import Addressed, Sender
from server.cluster.peers import Peer
from server.game import Game
from server.sessions.gmcp.rooms import RoomMessages
from server.world.entities import Player


class Directory:
    def __init__(
        self, game: Game, rooms: RoomMessages, presences: Presences, sender: Sender, is_lobby: bool
    ) -> None:
        self._game, self._world, self._rooms, self._presences = game, game.world, rooms, presences
        self._sender, self._is_lobby = sender, is_lobby
        self._newcomers: dict[Peer, None] = {}  # nodes that are due all of it
        if is_lobby and game.world.is_split:
            game.reloader.after_update.append(lambda changed: self._number_rooms())
            self._number_rooms()

    @property
    def has_work(self) -> bool:
        return bool(self._newcomers) or self._presences.is_urgent

    def meet(self, node: Peer) -> None:
        """Start afresh with a node that is new, or may have missed something."""
        if self._is_lobby or LOBBY in node.beat.zones:
            self._newcomers[node] = None
            self._sender.flush_soon()

    def beat(self) -> None:
        self._presences.note_changes()
        if self._presences.news:
            self._presences.is_urgent = True
            self._sender.flush_soon()

    def updates(self, changes: Iterable[Change]) -> list[Addressed]:
        """Return what other nodes must be told once these changes are committed."""
        presences, peers = self._presences, self._sender.peers
        newcomers, self._newcomers = self._newcomers, {}
        update = self._update_for(changes) if self._is_lobby else DirectoryUpdate([])
        if presences.is_urgent:
            update.presence, presences.news, presences.is_urgent = list(presences.news.values()), {}, False
        told: list[Addressed] = []
        if update.presence or update.rows or update.deleted:
            told += [(node, update) for node in peers.nodes if self._is_lobby or LOBBY in node.beat.zones]
        if newcomers:
            whole = self._whole() if self._is_lobby else DirectoryUpdate(presences.everyone())
            told += [(node, whole) for node in newcomers]
        return told

    def receive(self, update: DirectoryUpdate) -> None:
        rows, deleted = from_named(update.rows), from_named(update.deleted)
        if update.whole_at:
            kept = {(type(row), key_of(row)) for row in rows}
            deleted = [row for row in self._rows() if (type(row), key_of(row)) not in kept]
        for row in deleted:
            self._drop(row)
        self.load(rows)
        if update.whole_at:
            self._presences.learn_all(update.presence, update.whole_at)
        else:
            self._presences.learn(update.presence)

    def rows_of(self, player: Player) -> list[Row]:
        """Return what a node needs in order to know a player."""
        preferences = filterfalse(is_private, self._game.preferences.rows_of(player.key))
        return [as_cached(self._game.accounts.of(player).row()), *preferences]

    def load(self, rows: Iterable[Row]) -> None:
        game = self._game
        for row in rows:
            if isinstance(row, AccountRow):
                self._load_account(row)
            elif isinstance(row, PreferenceRow):
                game.preferences.load(row)
                game.ignoring.note(row)
            elif isinstance(row, SanctionRow):
                game.sanctions.load(row)
            elif isinstance(row, RoomNumberRow):
                self._rooms.load(row)

    def _load_account(self, row: AccountRow) -> None:
        if (player := self._world.players.get(row.player)) is None:
            player = self._world.players[row.player] = Player(
                self._world.journal, row.name, self._presences.nowhere
            )
            player.is_remote = True
        elif row.role != self._game.roles.of(player):
            self._game.scripts.scheduler.stop_watching(player)
        player.name = row.name
        self._game.accounts.load(row)

    def _drop(self, row: Row) -> None:
        if (
            isinstance(row, AccountRow)
            and (player := self._world.players.get(row.player))
            and player.is_remote
        ):
            self._presences.forget(player)
            del self._world.players[player.key]
            player.id = "player:"  # as after a deletion here: no script takes it for a later namesake
        elif isinstance(row, PreferenceRow):
            self._game.preferences.unload(row.player, lambda each: key_of(each) == key_of(row))
        elif isinstance(row, SanctionRow):
            self._game.sanctions.stored.unload((row.kind, row.target))

    def _update_for(self, changes: Iterable[Change]) -> DirectoryUpdate:
        latest: dict[object, Change] = {}
        for change in changes if self._world.is_split else ():
            if is_cached(row := change.row if isinstance(change, Deletion) else change):
                latest[type(row), key_of(row)] = change
        deleted = [as_cached(each.row) for each in latest.values() if isinstance(each, Deletion)]
        rows = [as_cached(each) for each in latest.values() if not isinstance(each, Deletion)]
        return DirectoryUpdate([], named(rows), named(deleted))

    def _whole(self) -> DirectoryUpdate:
        numbers = [RoomNumberRow(*each) for each in self._rooms.numbers.items()]
        presence = self._presences.everyone()
        return DirectoryUpdate(presence, named([*self._rows(), *numbers]), whole_at=self._sender.stamp())

    def _rows(self) -> list[Row]:
        rows = [row for player in self._world.players.values() for row in self.rows_of(player)]
        return [*rows, *self._game.sanctions.stored.values()]

    def _number_rooms(self) -> None:
        """Number every room now, since other nodes cannot wait to ask when they first show one."""
        self._rooms.number(room for room in self._world.rooms.values() if not room.home)
